//! A solution in whichever number type the run chose.

use std::fmt;

use minorant::{Decision, Float, Interval, Method, Number, Roots, Solution, Status, Verdict};
use serde::{Serialize, Serializer};

#[derive(Clone)]
pub enum Answer {
    Double(Solution<f64>),
    #[cfg(feature = "mp")]
    Multiple(Solution<minorant::Mp>),
}

/// The same for roots.
pub enum Found {
    Double(Roots<f64>),
    #[cfg(feature = "mp")]
    Multiple(Roots<minorant::Mp>),
}

/// The same for a claim.
pub enum Decided {
    Double(Decision<f64>),
    #[cfg(feature = "mp")]
    Multiple(Decision<minorant::Mp>),
}

/// Runs the same generic code on either kind of solution.
macro_rules! either {
    ($answer:expr, $solution:ident => $body:expr) => {
        match $answer {
            Self::Double($solution) => $body,
            #[cfg(feature = "mp")]
            Self::Multiple($solution) => $body,
        }
    };
}

/// What a table shows of a solution.
pub struct Summary {
    pub method: Method,
    pub status: Status,
    pub verdict: Option<Verdict>,
    pub bits: u32,
    pub trials: u64,
    pub boxes: Option<u64>,
    pub is_limit: bool,
}

impl Summary {
    pub fn is_success(&self) -> bool {
        self.status.is_success() && self.verdict.is_none_or(|verdict| verdict == Verdict::Confirmed)
    }
}

/// The optimisers as `(x, f)`, for a picture.
fn optimizers<F: Float>(solution: &Solution<F>) -> Vec<(f64, f64)> {
    let centre = |place: &Interval<F>| {
        if place.contains(solution.x()) {
            solution.x().to_f64()
        } else {
            place.low().to_f64().midpoint(place.high().to_f64())
        }
    };
    let places = match solution.proof() {
        _ if matches!(solution.status(), Status::Unbounded) || solution.f().is_nan() => Vec::new(),
        Some(proof) if solution.status().is_success() => proof.minimizers().iter().map(centre).collect(),
        _ => vec![solution.x().to_f64()],
    };
    places.into_iter().map(|x| (x, solution.f().to_f64())).collect()
}

impl Answer {
    pub fn summary(&self) -> Summary {
        either!(self, solution => Summary {
            method: solution.method(),
            status: solution.status(),
            verdict: solution.verdict(),
            bits: solution.bits(),
            trials: solution.trials(),
            boxes: solution.proof().map(|proof| proof.boxes()),
            is_limit: solution.proof().is_some_and(|proof| proof.is_limit()),
        })
    }

    /// x and f with the digits that mean something.
    pub fn texts(&self) -> (String, String) {
        either!(self, solution => solution.to_texts())
    }

    /// x and f exactly.
    pub fn numbers(&self) -> [Number; 2] {
        either!(self, solution => [solution.x(), solution.f()].map(|number| number.to_owned().into()))
    }

    pub fn x(&self) -> f64 {
        either!(self, solution => solution.x().to_f64())
    }

    pub fn bits_needed(&self) -> Option<u32> {
        either!(self, solution => solution.bits_needed())
    }

    pub fn trace(&self) -> Option<&dyn fmt::Display> {
        either!(self, solution => solution.trace().map(|trace| trace as _))
    }

    pub fn trials(&self) -> Vec<(f64, f64)> {
        either!(self, solution => {
            let trials = solution.trace().into_iter().flat_map(|trace| trace.trials());
            trials.map(|trial| (trial.x().to_f64(), trial.f().to_f64())).collect()
        })
    }

    pub fn optimizers(&self) -> Vec<(f64, f64)> {
        either!(self, solution => optimizers(solution))
    }

    /// The points with which an audit refuted the answer.
    pub fn better_points(&self) -> Vec<(f64, f64)> {
        either!(self, solution => solution.audit().filter(|_| solution.verdict() == Some(Verdict::Refuted)).map_or_else(Vec::new, optimizers))
    }

    /// The other proven optimisers, briefly.
    pub fn ties(&self) -> Vec<String> {
        const DIGITS: usize = 7;
        let others = self.optimizers().into_iter().map(|(x, _)| x).filter(|x| *x != self.x());
        others.map(|x| x.to_digits(DIGITS)).collect()
    }

    pub fn support_at(&self, x: f64) -> Option<f64> {
        either!(self, solution => Some(solution.trace()?.support_at(&num_traits::FromPrimitive::from_f64(x)?)?.to_f64()))
    }

    pub fn without_trace(self) -> Self {
        match self {
            Self::Double(solution) => Self::Double(solution.without_trace()),
            #[cfg(feature = "mp")]
            Self::Multiple(solution) => Self::Multiple(solution.without_trace()),
        }
    }
}

impl Found {
    pub fn status(&self) -> Status {
        either!(self, found => found.status())
    }

    pub fn trials(&self) -> u64 {
        either!(self, found => found.trials())
    }

    pub fn texts(&self) -> Vec<String> {
        either!(self, found => found.to_texts())
    }

    pub fn places(&self) -> Vec<f64> {
        either!(self, found => found.roots().iter().map(|root| root.x().to_f64()).collect())
    }
}

fn nearest<F: Float>(place: &Interval<F>) -> [f64; 2] {
    [place.low().to_f64(), place.high().to_f64()]
}

impl Decided {
    pub fn status(&self) -> Status {
        either!(self, decision => decision.status())
    }

    pub fn trials(&self) -> u64 {
        either!(self, decision => decision.trials())
    }

    pub fn counterexample(&self) -> Option<&Number> {
        either!(self, decision => decision.counterexample())
    }

    pub fn gaps(&self) -> Vec<[f64; 2]> {
        either!(self, decision => decision.gaps().iter().map(nearest).collect())
    }

    /// The finite ends of the places at which two sides are proven to be equal.
    pub fn equalities(&self) -> Vec<f64> {
        either!(self, decision => {
            let proven = decision.equalities().iter().filter(|equality| equality.is_proven());
            proven.flat_map(|equality| nearest(equality.bounds())).filter(|x| x.is_finite()).collect()
        })
    }

    /// What the status leaves out, briefly: the gaps, and the places at which a side may be undefined.
    pub fn exceptions(&self) -> [Vec<String>; 2] {
        const DIGITS: usize = 7;
        // Any other run has not looked for all the points at which a side is undefined.
        let is_mapped = matches!(self.status(), Status::Proven | Status::Undecided);
        either!(self, decision => [decision.gaps(), if is_mapped { decision.undefined() } else { &[] }].map(|places| {
            places.iter().map(|place| format!("{place:.DIGITS$}")).collect()
        }))
    }
}

macro_rules! reported {
    ($($Result:ty),*) => {$(
        impl $Result {
            pub fn notes(&self) -> Vec<String> {
                either!(self, solution => solution.notes().iter().map(ToString::to_string).collect())
            }

            pub fn warnings(&self) -> Vec<String> {
                either!(self, solution => solution.notes().iter().filter(|note| note.is_warning()).map(ToString::to_string).collect())
            }
        }

        impl fmt::Display for $Result {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                either!(self, solution => solution.fmt(out))
            }
        }

        impl Serialize for $Result {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                either!(self, solution => solution.serialize(serializer))
            }
        }
    )*};
}

reported!(Answer, Found, Decided);
