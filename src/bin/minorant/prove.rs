//! `prove`: whether an inequality holds on an interval.

use std::io::Write;

use minorant::Method;

use crate::args::Prove;
use crate::certificate;
use crate::fault::{self, Fault};
use crate::note::Noted;
use crate::output::{self, Outcome};
use crate::plot;
use crate::redirect;
use crate::solve::{self, Assertion, Source};
use crate::watch::{self, Progress};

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
    let claim = solve::compile_claim(&text, &bindings)
        .map_err(|fault| redirect::from_claim(fault, &text, &bindings))?;
    let assertion = Assertion::new((claim, notes), [&args.a, &args.b]);
    args.plot.as_deref().map(plot::check_path).transpose()?;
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
    let unfinished = args.plot.as_ref().map(|_| plot::UNFINISHED);
    watch::publish(
        out,
        &text,
        outcome,
        unfinished.or(args.certificate.as_ref().map(|_| certificate::UNFINISHED)),
    )?;
    if let Some(path) = &args.plot {
        plot::claim(path, &assertion, &args.parameters, &settings, &decided)?;
    }
    let Some(path) = &args.certificate else { return Ok(outcome) };
    certificate::write(path, certificate::of_claim(&decided, &assertion.claim, assertion.range(), &settings))
}
