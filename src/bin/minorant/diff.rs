//! `diff`: the derivative as a formula.

use std::io::Write;

use crate::args::Diff;
use crate::fault::{self, Fault};
use crate::output::{self, Outcome};
use crate::solve::{self, Kind};

pub fn run(args: &Diff, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let (formula, _) = solve::read_formula(&args.formula, &args.parameters, &[], Kind::Function)?;
    formula.warnings().iter().for_each(|warning| fault::warn(warning));
    let derivative = formula.derivative()?.to_string();
    if args.json {
        output::json_line(out, &std::collections::BTreeMap::from([("derivative", derivative)]))?;
    } else {
        writeln!(out, "{derivative}")?;
    }
    Ok(Outcome::Reached)
}
