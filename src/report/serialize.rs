//! `Serialize` for results. Real numbers are decimal strings, so that no reader rounds them.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::digits::Audience::Programs;
use super::{Decision, Note, Roots, Solution, Trace, Verdict};
use crate::interval::Interval;
use crate::method::{Method, Sense};
use crate::number::{Float, digits_for_bits};
use crate::proof::RootKind;
use crate::status::Status;
use crate::trial::{Step, Trial};

macro_rules! as_text {
    ($($Type:ident $(<$F:ident>)?),*) => {$(
        impl$(<$F: Float>)? Serialize for $Type$(<$F>)? {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    )*};
}

as_text!(Status, Verdict, Method, Step, RootKind, Note<F>);

impl Serialize for Sense {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(if *self == Self::Minimum { "min" } else { "max" })
    }
}

impl<F: Float> Serialize for Interval<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_texts(digits_for_bits(self.lo.bits().max(self.hi.bits()))).serialize(serializer)
    }
}

impl<F: Float> Serialize for Trial<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("x", &self.x.to_text())?;
        map.serialize_entry("f", &self.f.to_text())?;
        if let Some(df) = self.df() {
            map.serialize_entry("df", &df.to_text())?;
        }
        map.serialize_entry("step", &self.step)?;
        map.end()
    }
}

impl<F: Float> Serialize for Trace<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.trials())
    }
}

impl<F: Float> Serialize for Solution<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", &self.status())?;
        map.serialize_entry("sense", &self.sense)?;
        map.serialize_entry("method", &self.method)?;
        map.serialize_entry("bits", &self.bits)?;
        map.serialize_entry("x", &self.x_text(Programs))?;
        map.serialize_entry("f", &self.f_text(Programs))?;
        map.serialize_entry("trials", &self.trials)?;
        self.failed.map(|failed| map.serialize_entry("failed", &failed)).transpose()?;
        if let Some(proof) = self.proof() {
            map.serialize_entry("limit", &proof.is_limit())?;
            if !proof.active.is_empty() {
                map.serialize_entry("active", &proof.active)?;
            }
            map.serialize_entry("boxes", &proof.boxes)?;
            map.serialize_entry("enclosure", &self.resolution.bounds_text(proof.enclosure(), Programs))?;
            for (key, places) in
                [("minimizers", proof.minimizers()), ("gaps", proof.gaps()), ("undefined", proof.undefined())]
            {
                map.serialize_entry(
                    key,
                    &places
                        .iter()
                        .map(|place| self.resolution.bounds_text(place, Programs))
                        .collect::<Vec<_>>(),
                )?;
            }
        }
        for (key, number) in [("lipschitz", self.lipschitz()), ("place", self.place())] {
            number.map(|number| map.serialize_entry(key, &number.to_text())).transpose()?;
        }
        self.bits_needed().map(|bits| map.serialize_entry("bits_needed", &bits)).transpose()?;
        if !self.notes.is_empty() {
            map.serialize_entry("notes", &self.notes)?;
        }
        if let Some((verdict, audit)) = self.audit.as_deref() {
            map.serialize_entry("verdict", verdict)?;
            map.serialize_entry("proof", audit)?;
        }
        self.trace().map(|trace| map.serialize_entry("trace", trace)).transpose()?;
        map.end()
    }
}

impl<F: Float> Serialize for Roots<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Entry {
            x: String,
            #[serde(rename = "box")]
            bounds: [String; 2],
            kind: RootKind,
        }
        let texts = |place| self.resolution.bounds_text(place, Programs);
        let entries = self.roots().iter().map(|root| Entry {
            x: self.resolution.place_text(root.x(), root.bounds(), Programs),
            bounds: texts(root.bounds()),
            kind: root.kind(),
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", &self.status())?;
        map.serialize_entry("bits", &self.bits())?;
        map.serialize_entry("trials", &self.trials)?;
        map.serialize_entry("boxes", &self.boxes)?;
        map.serialize_entry("roots", &entries.collect::<Vec<_>>())?;
        map.serialize_entry("gaps", &self.gaps().iter().map(texts).collect::<Vec<_>>())?;
        if !self.notes.is_empty() {
            map.serialize_entry("notes", &self.notes)?;
        }
        map.end()
    }
}

impl<F: Float> Serialize for Decision<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Entry {
            x: Option<String>,
            #[serde(rename = "box")]
            bounds: [String; 2],
            proven: bool,
        }
        let texts =
            |places: &[Interval<F>]| places.iter().map(|place| self.bounds_text(place)).collect::<Vec<_>>();
        let entries = self.equalities().iter().map(|equality| Entry {
            x: equality.exact().map(ToString::to_string),
            bounds: self.bounds_text(equality.bounds()),
            proven: equality.is_proven(),
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", &self.status())?;
        self.counterexample().map(|x| map.serialize_entry("x", &x.to_string())).transpose()?;
        map.serialize_entry("bits", &self.bits())?;
        map.serialize_entry("trials", &self.trials)?;
        map.serialize_entry("boxes", &self.boxes)?;
        map.serialize_entry("gaps", &texts(self.gaps()))?;
        if !self.gaps().is_empty() {
            map.serialize_entry("reasons", &self.reasons())?;
        }
        map.serialize_entry("undefined", &texts(self.undefined()))?;
        map.serialize_entry("equal", &entries.collect::<Vec<_>>())?;
        if !self.notes.is_empty() {
            map.serialize_entry("notes", &self.notes)?;
        }
        map.end()
    }
}
