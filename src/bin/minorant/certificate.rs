//! `--certificate`: writes the file after the answer, or says why there is none.

use std::ops::RangeInclusive;
use std::path::Path;

use minorant::{Certificate, Claim, Error, Float, Method, Number, Solver};

use crate::answer::{Answer, Decided};
use crate::args::Settings;
use crate::fault::{self, Fault};
use crate::output::Outcome;
use crate::solve::{self, Problem};
use crate::watch;

pub const UNFINISHED: &str = "the time was up before the certificate was written";

fn refusal(path: &Path, cause: &dyn std::fmt::Display) -> String {
    format!("cannot write the certificate {}: {cause}", path.display())
}

/// Finds a bad path before a long run, not after it. Coq takes a file's name for that of a module.
pub fn check_path(path: &Path) -> Result<(), Fault> {
    let module = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".v"));
    let is_identifier = |name: &str| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
    };
    let cause = match (module, path.parent().filter(|folder| !folder.as_os_str().is_empty())) {
        (None, _) => "its name must end in .v",
        (_, Some(folder)) if !folder.is_dir() => {
            return Err(Fault::Unwritable(refusal(path, &"its folder does not exist")));
        }
        (Some(name), _) if !is_identifier(name) => {
            "coqc takes only a name of letters, digits and `_` that does not start with a digit"
        }
        _ => return Ok(()),
    };
    Err(Fault::Input(refusal(path, &cause)))
}

/// A solver with the run's constraints, and the time that is left.
fn solver<F: Float>(settings: &Settings) -> Solver<'static, F> {
    let solver = solve::configure(Method::Prove, settings);
    watch::time_left().into_iter().fold(solver, Solver::timeout)
}

pub fn of_claim(
    decided: &Decided,
    claim: &Claim,
    range: RangeInclusive<&Number>,
    settings: &Settings,
) -> Result<Certificate, Error> {
    match decided {
        Decided::Double(decision) => solver(settings).certify(claim, range, decision),
        #[cfg(feature = "mp")]
        Decided::Multiple(decision) => solver(settings).certify(claim, range, decision),
    }
}

pub fn of_optimum(answer: &Answer, problem: &Problem, settings: &Settings) -> Result<Certificate, Error> {
    let (formula, range) = (&problem.formula, problem.range());
    match answer {
        Answer::Double(solution) => solver(settings).certify_optimum(formula, range, solution),
        #[cfg(feature = "mp")]
        Answer::Multiple(solution) => solver(settings).certify_optimum(formula, range, solution),
    }
}

/// A run without its certificate has fallen short.
pub fn write(path: &Path, certificate: Result<Certificate, Error>) -> Result<Outcome, Fault> {
    match certificate {
        Ok(certificate) => {
            std::fs::write(path, certificate.to_string())
                .map_err(|error| Fault::Unwritable(refusal(path, &error)))?;
            Ok(Outcome::Reached)
        }
        Err(error @ Error::NoCertificate { .. }) => {
            Fault::Input(error.to_string()).print();
            if path.exists() {
                fault::warn(&format!("{} is left as it was, and is not from this run", path.display()));
            }
            Ok(Outcome::FellShort)
        }
        Err(error) => Err(error.into()),
    }
}
