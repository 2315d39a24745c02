//! `roots`: every root, or the first.

use std::io::Write;

use minorant::{Method, Sense};

use crate::args::FindRoots;
use crate::fault::{self, Fault};
use crate::note::Noted;
use crate::output::{self, Outcome};
use crate::plot;
use crate::solve::{self, Kind, Problem, Wanted};
use crate::watch::{self, Progress};

pub fn run(args: &FindRoots, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let settings = args.settings();
    let others: Vec<&str> =
        [&args.a, &args.b].into_iter().chain(&settings.proof.constraints).map(String::as_str).collect();
    let formula = solve::read_formula(&args.formula, &args.parameters, &others, Kind::Equation)?;
    let problem = Problem::new(formula, [&args.a, &args.b], Sense::Minimum);
    args.plot.as_deref().map(plot::check_path).transpose()?;
    solve::first_bits(Method::Prove, &settings, problem.range())?;
    let is_json = args.json;
    watch::leave_last_word(move |out| {
        let note = output::CUT_SHORT;
        let json = serde_json::json!({"status": "budget", "trials": 0, "boxes": 0, "roots": [], "gaps": [["-inf", "inf"]], "notes": [note]});
        if is_json {
            output::json_line(out, &json)?
        } else {
            writeln!(out, "budget     {note}")?
        }
        Ok(Outcome::FellShort)
    });
    let wanted = if args.first { Wanted::FirstRoot } else { Wanted::AllRoots };
    let found = solve::roots(&problem, wanted, &settings, Some(&Progress::of("trials")))?;
    found.warnings().iter().for_each(|warning| fault::warn(warning));
    let (outcome, mut text) = (Outcome::reached_if(found.status().is_success()), Vec::new());
    if args.json {
        output::json_line(
            &mut text,
            &output::with_reading(problem.formula.read_as(), Noted(&found, &problem.notes)),
        )?
    } else {
        output::write_reading(&mut text, problem.formula.read_as())?;
        writeln!(text, "{found}")?
    }
    watch::publish(out, &text, outcome, args.plot.as_ref().map(|_| plot::UNFINISHED))?;
    args.plot
        .as_deref()
        .map(|path| plot::roots(path, &plot::Subject::new(&problem, &args.parameters, &settings), &found))
        .transpose()?;
    Ok(outcome)
}
