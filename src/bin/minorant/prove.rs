//! `prove`: whether an inequality holds on an interval.

use std::io::Write;
use std::ops::RangeInclusive;

use minorant::{Bindings, Claim, Decision, Float, Method, Number};

use crate::answer::Decided;
use crate::args::{Prove, Settings};
use crate::certificate;
use crate::fault::{self, Fault};
use crate::note::{Note, Noted};
use crate::output::{self, Outcome};
use crate::redirect;
use crate::solve::{self, Source};
use crate::watch::{self, Progress};

/// A claim with its interval.
pub struct Assertion {
    pub claim: Claim,
    pub ends: [Number; 2],
    /// How the data were read.
    pub notes: Vec<Note>,
}

impl Assertion {
    pub fn new((claim, notes): (Claim, Vec<Note>), ends: [&String; 2]) -> Self {
        Self { ends: ends.map(|end| claim.constant(end)), claim, notes }
    }

    pub fn range(&self) -> RangeInclusive<&Number> {
        &self.ends[0]..=&self.ends[1]
    }

    fn decide_in<F: Float>(
        &self,
        method: Method,
        settings: &Settings,
        progress: Option<&Progress>,
    ) -> Result<Decision<F>, Fault> {
        let mut solver = solve::configure::<F>(method, settings).observer(|_| watch::on_trial(progress));
        if let Some(timeout) = watch::time_left().or(settings.tuning.budgets.timeout) {
            solver = solver.timeout(timeout);
        }
        Ok(solver.prove(&self.claim, self.range())?)
    }

    /// The proof raises its own precision. The type of the result need only tell the ends apart.
    pub fn decide(
        &self,
        method: Method,
        settings: &Settings,
        progress: Option<&Progress>,
    ) -> Result<Decided, Fault> {
        match solve::first_bits(method, settings, self.range())? {
            #[cfg(feature = "mp")]
            bits if bits != solve::DOUBLE_BITS => {
                self.decide_in(method, settings, progress).map(Decided::Multiple)
            }
            _ => self.decide_in(method, settings, progress).map(Decided::Double),
        }
    }
}

pub fn compile(text: &str, bindings: &Bindings) -> Result<Claim, Fault> {
    Claim::parse_in(text, bindings).map_err(|error| Fault::in_formula(text, error))
}

/// A result that leaves the whole line undecided.
fn write_cut_short(out: &mut dyn Write, is_json: bool) -> Result<Outcome, Fault> {
    let note = output::CUT_SHORT;
    if is_json {
        let json = serde_json::json!({
            "status": "budget", "bits": solve::DOUBLE_BITS, "trials": 0, "boxes": 0, "gaps": [["-inf", "inf"]],
            "reasons": [note], "undefined": [], "equal": [], "notes": [note],
        });
        output::json_line(out, &json)?
    } else {
        writeln!(out, "budget     {note}")?
    }
    Ok(Outcome::FellShort)
}

pub fn run(args: &Prove, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let (settings, is_json) = (args.settings(), args.json);
    watch::leave_last_word(move |out| write_cut_short(out, is_json));
    let others: Vec<&str> =
        [&args.a, &args.b].into_iter().chain(&settings.proof.constraints).map(String::as_str).collect();
    let Source { text, bindings, notes } = Source::read(&args.claim, &args.parameters, &others)?;
    let claim = compile(&text, &bindings).map_err(|fault| redirect::from_claim(fault, &text, &bindings))?;
    let assertion = Assertion::new((claim, notes), [&args.a, &args.b]);
    args.certificate.as_deref().map(certificate::check_path).transpose()?;
    let decided = assertion.decide(Method::Prove, &settings, Some(&Progress::of("trials")))?;
    decided.warnings().iter().for_each(|warning| fault::warn(warning));
    let (outcome, mut text) = (Outcome::reached_if(decided.status().is_success()), Vec::new());
    let reading = assertion.claim.read_as();
    if args.json {
        output::json_line(&mut text, &output::with_reading(reading, Noted(&decided, &assertion.notes)))?
    } else {
        output::write_reading(&mut text, reading)?;
        writeln!(text, "{decided}")?
    }
    watch::publish(out, &text, outcome, args.certificate.as_ref().map(|_| certificate::UNFINISHED))?;
    let Some(path) = &args.certificate else { return Ok(outcome) };
    certificate::write(path, certificate::of_claim(&decided, &assertion.claim, assertion.range(), &settings))
}
