//! Whatever a strategy does, the kernel's verdict is true.

mod claims;
mod hostile;
mod known;
mod rewritten;
mod sweeps;

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;

use self::hostile::{Dice, Hostile};
use self::known::{COARSE_BITS, Fine, Known, problems};
use super::kernel::{Account, Care, End, Goal, Ledger, Located, Probe, Problem, Task, Verdict};
use crate::enclosure::{Equation, Exact, Extent, Level};
use crate::formula::{Formula, Number};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::{Halt, Meter};
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Kernel};
use crate::status::Status;
use crate::trial::Step;

/// The variable `HOSTILE_RUNS` asks for another number.
const QUICK_RUNS: u64 = 4000;

fn problem<'a>(formula: &'a Formula, ends: &'a [Number; 2], task: Task, digits: Option<u32>) -> Problem<'a> {
    let ends = ends
        .each_ref()
        .map(|end| if end.infinity().is_some() { End::Infinite } else { End::Finite(end.scalar()) });
    Problem::new(&formula.program, ends, task, Goal::new(None, digits))
}

fn meter() -> Meter {
    Meter::new(u64::MAX, None, DOUBLE_BITS)
}

/// The zero of each part of another formula, each of which is exact in that formula alone.
fn strays() -> Vec<Located<f64>> {
    let (formula, ends) = (Formula::parse("1/(exp(x) - 2*cos(x))").unwrap(), [0, 1].map(Number::from));
    let (problem, mut meter) = (problem(&formula, &ends, Task::AllRoots, None), meter());
    let mut ledger = Ledger::<f64>::whole(Probe::new(&problem, DOUBLE_BITS, &mut meter, None));
    let equations = (0..formula.program.tape.result)
        .map(|register| Equation { register, level: Level::Number(Exact::int(0)) });
    let ends = [Interval::point(0.25), Interval::point(1.0)];
    equations.filter_map(|equation| ledger.guide().solve(&equation, ends.each_ref())).collect()
}

fn calls(dice: &Dice) -> usize {
    dice.below(dice.pick(&[10, 60, 250, 500]))
}

/// A further stage on what an account has left.
fn resumed<E: Endpoint>(
    problem: &Problem<'_>,
    account: &Account<E>,
    bits: u32,
    dice: &Dice,
    places: &[f64],
) -> Account<E> {
    let mut meter = meter();
    let ledger =
        account.resume(Probe::new(problem, bits, &mut meter, None), |_| dice.one_in(3), dice.one_in(2));
    Hostile { ledger: ledger.expect("there is no budget"), dice, places, strays: &[] }.play(calls(dice))
}

fn hostile_verdict(
    problem: &Problem<'_>,
    dice: &Dice,
    places: &[f64],
    strays: &[Located<f64>],
) -> Verdict<Fine> {
    let (mut meter, halt) = (meter(), dice.one_in(16).then_some(Halt::Stopped));
    let ledger = Ledger::whole(Probe::new(problem, DOUBLE_BITS, &mut meter, None));
    let mut account = Hostile { ledger, dice, places, strays }.play(calls(dice));
    while dice.one_in(4) {
        account = resumed(problem, &account, DOUBLE_BITS, dice, places);
    }
    let mut verdict: Verdict<Fine> = if dice.one_in(12) {
        let bits = if cfg!(feature = "mp") { dice.pick(&[COARSE_BITS, 100]) } else { DOUBLE_BITS };
        let account = resumed(problem, &account.convert::<Fine>(bits), bits, dice, places);
        Verdict::new(problem, &account, halt, DOUBLE_BITS)
    } else {
        Verdict::new(problem, &account, halt, DOUBLE_BITS)
    };
    if let Some((x, f)) = verdict.best().cloned() {
        let moved = |number: Fine| {
            let shift = Fine::int(1).scaled(-(dice.below(70) as i32)) * Fine::int(dice.pick(&[-1, 0, 1]));
            if crate::Float::is_finite(&number) { number + shift } else { shift }
        };
        verdict.nudge_best(moved(x), moved(f));
    }
    verdict
}

fn any_task(known: &Known, dice: &Dice) -> Task {
    let tasks =
        [Task::Optimum(Sense::Minimum), Task::Optimum(Sense::Maximum), Task::AllRoots, Task::FirstRoot];
    dice.pick(if known.has_known_roots() { &tasks } else { &tasks[..2] })
}

#[test]
fn a_hostile_strategy_gets_no_false_verdict() {
    let runs = std::env::var("HOSTILE_RUNS").map_or(QUICK_RUNS, |runs| runs.parse().unwrap());
    let (known, strays, mut tally) = (problems(), strays(), HashMap::<Status, u64>::new());
    assert!(!strays.is_empty());
    let mut faults = Vec::new();
    for seed in 0..runs {
        let dice = Dice(seed.into());
        let known = &known[dice.below(known.len())];
        let task = any_task(known, &dice);
        let sign = if task.sense() == Sense::Maximum { "-" } else { "" };
        let formula = Formula::parse(&format!("{sign}({})", known.formula)).unwrap();
        let problem = problem(&formula, &known.ends, task, dice.one_in(8).then_some(10));
        let play = AssertUnwindSafe(|| hostile_verdict(&problem, &dice, &known.places(), &strays));
        let Ok(verdict) = std::panic::catch_unwind(play) else {
            faults.push(format!("seed {seed}, {formula}: a panic"));
            continue;
        };
        *tally.entry(verdict.status()).or_default() += 1;
        if let Err(fault) = known.check(&problem, &verdict) {
            faults.push(format!("seed {seed}, {formula}: {fault}: {verdict:?}"));
        }
    }
    println!("{tally:?}");
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(8)].join("\n"));
    // A strategy that never got far would show nothing.
    assert!(
        tally[&Status::Proven] > runs / 10 && tally[&Status::Partial] > 0 && tally[&Status::Unbounded] > 0
    );
}

/// A sum that is long enough for bins costs too much to be in the table.
#[test]
fn a_hostile_strategy_gets_no_false_verdict_from_bins() {
    const LINE: &str = "sum((x - k)^2, k, 1, 4001)/4001 - 1334001 | 1000, 3000 | -1 | 2001 | | 2000, 2002 |";
    let known = &Known::all_in(LINE)[0];
    let formula = Formula::parse(known.formula).unwrap();
    for seed in 0..16_u64 {
        let dice = Dice(seed.into());
        let task = dice.pick(&[Task::Optimum(Sense::Minimum), Task::AllRoots]);
        let (problem, mut meter) = (problem(&formula, &known.ends, task, None), meter());
        let ledger = Ledger::<f64>::whole(Probe::new(&problem, DOUBLE_BITS, &mut meter, None));
        assert!(ledger.has_bins());
        let account = Hostile { ledger, dice: &dice, places: &known.places(), strays: &[] }.play(40);
        let verdict: Verdict<Fine> = Verdict::new(&problem, &account, None, DOUBLE_BITS);
        assert_eq!(known.check(&problem, &verdict), Ok(()), "seed {seed}: {verdict:?}");
    }
}

/// The status after these calls alone.
fn status_after(text: &str, task: Task, calls: impl FnOnce(&mut Ledger<'_, f64>)) -> Status {
    let (formula, ends, mut meter) = (Formula::parse(text).unwrap(), [0, 2].map(Number::from), meter());
    let problem = problem(&formula, &ends, task, None);
    let mut ledger = Ledger::whole(Probe::new(&problem, DOUBLE_BITS, &mut meter, None));
    calls(&mut ledger);
    Verdict::<f64>::new(&problem, &Account::of(&ledger, 1.0, &()), None, DOUBLE_BITS).status()
}

#[test]
fn a_search_that_stops_early_proves_nothing() {
    let one_newton_step =
        |ledger: &mut Ledger<'_, f64>| _ = ledger.measure(0, Care::Plain) && ledger.focus(0).is_some();
    assert_eq!(status_after("exp(x) - 3", Task::AllRoots, |_| {}), Status::Precision);
    assert_eq!(status_after("sin(9*x)", Task::AllRoots, |_| {}), Status::Precision);
    assert_eq!(status_after("exp(x) - 3", Task::AllRoots, one_newton_step), Status::Precision);
    assert_eq!(
        status_after("1e9 + exp(x) - 3*x", Task::Optimum(Sense::Minimum), one_newton_step),
        Status::Precision
    );
}

#[test]
fn a_ledger_that_has_turned_to_holes_proves_nothing_else() {
    let turn = |ledger: &mut Ledger<'_, f64>| {
        ledger.measure(0, Care::Plain);
        ledger.split(0, 0.5, Extent::Point, Step::Global);
        ledger.turn_to_holes();
    };
    assert_eq!(status_after("x - 1", Task::AllRoots, turn), Status::Partial);
}

/// On the box [1, 1] this formula is smooth, with a slope that would rule its minimiser out.
#[test]
fn a_kink_is_no_smooth_node_whatever_extent_is_asked_for() {
    status_after("max(x - 1, 2 - 2*x)", Task::Optimum(Sense::Minimum), |ledger| {
        ledger.split(0, 1.0, Extent::Box, Step::Global);
        assert_eq!(ledger.nodes().last().unwrap().regularity, Regularity::Continuous);
    });
}

#[test]
#[should_panic(expected = "another problem")]
fn an_account_gives_no_verdict_on_another_problem() {
    let (formula, ends, mut meter) = (Formula::parse("x").unwrap(), [0, 2].map(Number::from), meter());
    let mut first_account = None;
    // Both problems stand at the same address.
    for sense in [Sense::Minimum, Sense::Maximum] {
        let problem = problem(&formula, &ends, Task::Optimum(sense), None);
        let ledger = Ledger::<f64>::whole(Probe::new(&problem, DOUBLE_BITS, &mut meter, None));
        let account = first_account.get_or_insert_with(|| Account::of(&ledger, 1.0, &()));
        Verdict::<f64>::new(&problem, account, None, DOUBLE_BITS);
    }
}

#[test]
#[should_panic(expected = "no bound from f64")]
fn a_strict_proof_cannot_run_in_f64() {
    let (formula, ends) = (Formula::parse("x").unwrap(), [0, 2].map(Number::from));
    let mut problem = problem(&formula, &ends, Task::AllRoots, None);
    problem.is_strict = true;
    Probe::<f64>::new(&problem, DOUBLE_BITS, &mut meter(), None);
}
