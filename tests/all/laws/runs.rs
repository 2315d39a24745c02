//! The laws of whole runs: no sample contradicts what was proven.

use std::time::Duration;

use minorant::{
    Enclosure, Error, Evaluator, Float, Formula, Interval, Number, RootKind, Sense, Solution, Solver, Status,
};

use super::Case;

/// Enough for most proofs, and few enough to keep a case quick.
const BUDGET: u64 = 600;

#[cfg(feature = "mp")]
const GRID_CELLS: u16 = 37;

/// Series and expansions may take minutes on a few cases, and would starve a fuzzer. The laws hold after a halt too.
const TIMEOUT: Duration = Duration::from_millis(500);

/// The type in which a sample is enclosed to test a proof.
#[cfg(feature = "mp")]
type Judge = minorant::Mp;
#[cfg(not(feature = "mp"))]
type Judge = f64;

/// A place, and the float nearest to it.
type Sample = (Number, f64);

fn solver() -> Solver<'static> {
    Solver::new().max_trials(BUDGET).timeout(TIMEOUT)
}

fn is_in(parts: &[Interval<f64>], x: f64) -> bool {
    parts.iter().any(|part| part.contains(&x))
}

fn at(judge: &mut Evaluator<'_, Judge>, place: impl Into<Number> + Clone) -> Option<Enclosure<Judge>> {
    judge.enclose(place.clone(), place).unwrap()
}

/// An end is a sample like any other.
fn samples(case: &Case, more: impl IntoIterator<Item = f64>) -> Vec<Sample> {
    let ends = case.range().into_iter().zip([case.a, case.b]).take(if case.holds(f64::MAX) { 1 } else { 2 });
    let inner = case.samples().into_iter().chain(more).filter(|&x| case.holds(x));
    ends.chain(inner.map(|x| (x.into(), x))).collect()
}

/// Every run ends within its budget and stays in the interval, and no sample contradicts the proof.
pub fn solving(case: &Case) {
    let (formula, [a, b]) = (Formula::parse(&case.formula).unwrap(), case.range());
    let prove = |a: &Number, b: &Number| solver().trace(true).solve(case.sense, &formula, a..=b).unwrap();
    let (proven, mut tried) = (prove(&a, &b), Vec::new());
    let estimate = match solver().trace(true).method(case.method).solve(case.sense, &formula, case.a..=case.b)
    {
        Err(Error::NoConstant { .. }) => None,
        result => Some(result.unwrap_or_else(|error| panic!("{case}: {error}"))),
    };
    // A proof rounds an end that is no float outward.
    let reach = case.a.next_down()..=if case.holds(f64::MAX) { f64::INFINITY } else { case.b.next_up() };
    for solution in estimate.iter().chain([&proven]) {
        let trials = solution.trace().unwrap().trials();
        assert!(trials.len() as u64 == solution.trials() && solution.trials() <= BUDGET, "{case}");
        let places = trials.iter().map(|trial| *trial.x()).chain([*solution.x()]);
        places.for_each(|x| assert!(reach.contains(&x), "{case}: a trial at {x}"));
        tried.extend(trials.iter().rev().take(8).map(|trial| *trial.x()).chain([*solution.x()]));
    }
    // A search of one part finds the best points there, which the whole proof may have skipped.
    if let Some(cut) = Some(case.points()[2]).filter(|&cut| case.holds(cut)).map(Number::from) {
        let halves = [prove(&a, &cut), prove(&cut, &b)];
        tried.extend(halves.iter().map(|half| *half.x()));
        halves_agree(case, &proven, &halves);
    }
    let samples = samples(case, tried);
    proof_withstands(case, &formula, &proven, &samples);
    // That judge shares its enclosures with the proof. This one shares nothing, and looks between the samples too.
    #[cfg(feature = "mp")]
    {
        let grid = (1..GRID_CELLS)
            .map(|place| case.a + (case.b - case.a) * f64::from(place) / f64::from(GRID_CELLS));
        let points = samples.iter().map(|(_, x)| *x).chain(grid);
        super::oracle::check_optimum(case, &formula, proven.proof().unwrap(), points);
    }
    let (mut judge, proof) = (formula.evaluator::<Judge>(), proven.proof().unwrap());
    for (place, x) in samples.into_iter().filter(|_| proven.status() != Status::Budget) {
        let is_reported = is_in(proof.undefined(), x) || is_in(proof.gaps(), x);
        assert!(is_reported || at(&mut judge, place).is_some(), "{case}: undefined at {x}\n{proven}");
    }
}

/// The optimum is the better of those of two halves.
fn halves_agree(case: &Case, whole: &Solution, halves: &[Solution; 2]) {
    let bounds = |solution: &Solution| {
        let proof = solution.proof().filter(|proof| proof.gaps().is_empty())?;
        let (low, high) = (*proof.enclosure().low(), *proof.enclosure().high());
        let is_bounded = matches!(solution.status(), Status::Proven | Status::Budget | Status::Precision);
        is_bounded.then_some(if case.sense == Sense::Minimum { (low, high) } else { (-high, -low) })
    };
    if let [Some(all), Some(left), Some(right)] = [whole, &halves[0], &halves[1]].map(bounds) {
        let do_meet = all.0 <= left.1.min(right.1) && left.0.min(right.0) <= all.1;
        assert!(do_meet, "{case}\n{whole}\n{}\n{}", halves[0], halves[1]);
    }
}

fn proof_withstands(case: &Case, formula: &Formula, solution: &Solution, samples: &[Sample]) {
    let proof = solution.proof().unwrap();
    assert!(proof.minimizers().windows(2).all(|pair| pair[0].high() < pair[1].low()), "{case}");
    assert!(solution.f().is_nan() || proof.enclosure().contains(solution.f()), "{case}: {solution}");
    if solution.status() == Status::Proven {
        assert!(proof.gaps().is_empty() && is_in(proof.minimizers(), *solution.x()), "{case}: {solution}");
    }
    let mut judge = formula.evaluator::<Judge>();
    let bound = match case.sense {
        Sense::Minimum => *proof.enclosure().low(),
        Sense::Maximum => *proof.enclosure().high(),
    };
    let Ok(bound) = judge.number(bound) else { return };
    for (place, x) in samples.iter().filter(|(_, x)| !is_in(proof.gaps(), *x)) {
        let Some(sample) = at(&mut judge, place).filter(Enclosure::is_defined) else { continue };
        let (beats, ties) = match case.sense {
            Sense::Minimum => (*sample.value().high() < bound, *sample.value().high() <= bound),
            Sense::Maximum => (*sample.value().low() > bound, *sample.value().low() >= bound),
        };
        assert!(!beats, "{case}: f({x}) = {} beats the proof\n{solution}", sample.value().low().to_text());
        assert!(!ties || is_in(proof.minimizers(), *x), "{case}: {x} is an optimiser\n{solution}");
    }
}

/// No feasible sample beats a constrained proof, and none exists where that says so.
pub fn constraints(case: &Case) {
    let ([formula, constraint], [a, b]) =
        ([&case.formula, &case.constraint].map(|text| Formula::parse(text).unwrap()), case.range());
    let solver = solver().constraint(format!("{} <= 0", case.constraint));
    let solution = solver.solve(case.sense, &formula, a..=b).unwrap();
    let (mut judge, mut feasible) = (constraint.evaluator::<Judge>(), samples(case, []));
    let zero = judge.number(0).unwrap();
    feasible.retain(|(place, _)| {
        at(&mut judge, place).is_some_and(|slack| slack.is_defined() && *slack.value().high() <= zero)
    });
    assert!(solution.status() != Status::Infeasible || feasible.is_empty(), "{case}\n{solution}");
    proof_withstands(case, &formula, &solution, &feasible);
}

/// No sampled root, and no sign change of a continuous f, lies outside the boxes and the gaps.
pub fn roots(case: &Case) {
    let (formula, [a, b]) = (Formula::parse(&case.formula).unwrap(), case.range());
    let found = solver().roots(&formula, a..=b).unwrap();
    let mut judge = formula.evaluator::<Judge>();
    let zero = judge.number(0).unwrap();
    let is_claimed = |from: f64, to: f64| {
        let mut places = found.roots().iter().map(|root| root.bounds()).chain(found.gaps());
        places.any(|place| *place.low() <= to && from <= *place.high())
    };
    let sign = |bounds: &Interval<Judge>| {
        let [low, high] = [bounds.low(), bounds.high()].map(|end| end.partial_cmp(&zero));
        low.filter(|_| low == high)
    };
    let signs: Vec<_> = (case.samples().into_iter())
        .filter_map(|x| Some((x, sign(at(&mut judge, x).filter(Enclosure::is_defined)?.value())?)))
        .collect();
    for &(x, sign) in &signs {
        assert!(sign.is_ne() || is_claimed(x, x), "{case}: a root at {x}\n{found}");
    }
    for pair in signs.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        let (from, to) = (pair[0].0, pair[1].0);
        let is_smooth = judge.enclose(from, to).unwrap().is_some_and(|bounds| bounds.derivative().is_some());
        assert!(!is_smooth || is_claimed(from, to), "{case}: a root between {from} and {to}\n{found}");
    }
    for root in found.roots().iter().filter(|root| root.kind() != RootKind::Possible) {
        if let Ok(bounds) = judge.enclose(*root.bounds().low(), *root.bounds().high()) {
            assert!(bounds.is_some_and(|bounds| bounds.value().contains(&zero)), "{case}: no root\n{found}");
        }
    }
}

/// A counterexample is one, and no sample outside the gaps is. Many formulas are 0 or 1 at round numbers, so claims
/// about those levels are often tight.
pub fn claims(case: &Case) {
    let ([formula, constraint], [a, b]) =
        ([&case.formula, &case.constraint].map(|text| Formula::parse(text).unwrap()), case.range());
    let (mut judge, mut of_constraint) = (formula.evaluator::<Judge>(), constraint.evaluator::<Judge>());
    let zero = judge.number(0).unwrap();
    for (comparison, level, is_constrained) in
        [(">=", 0, false), ("<", 1, false), ("<=", 0, true), (">", -1, true)]
    {
        let solver =
            if is_constrained { solver().constraint(format!("{} <= 0", case.constraint)) } else { solver() };
        let decision = solver.prove(format!("{} {comparison} {level}", case.formula), &a..=&b).unwrap();
        let (context, level) =
            (format!("{case}: {comparison} {level}\n{decision}"), judge.number(level).unwrap());
        let holds = |value: &Judge| match comparison {
            ">=" => *value >= level,
            ">" => *value > level,
            "<=" => *value <= level,
            _ => *value < level,
        };
        assert!(decision.trials() <= BUDGET, "{context}");
        if let Some(x) = decision.counterexample() {
            // A point beyond the range of the judge has no enclosure.
            let (Ok(f), Ok(slack)) = (judge.enclose(x, x), of_constraint.enclose(x, x)) else { continue };
            assert!(f.is_some_and(|f| !holds(f.value().low()) || !holds(f.value().high())), "{context}");
            assert!(!is_constrained || slack.is_some_and(|slack| *slack.value().low() <= zero), "{context}");
            continue;
        }
        for (place, x) in samples(case, []).into_iter().filter(|(_, x)| !is_in(decision.gaps(), *x)) {
            let is_feasible = |slack: Enclosure<Judge>| slack.is_defined() && *slack.value().high() <= zero;
            if is_constrained && !at(&mut of_constraint, &place).is_some_and(is_feasible) {
                continue;
            }
            let Some(f) = at(&mut judge, &place) else {
                assert!(is_in(decision.undefined(), x), "{context}\nundefined at {x}");
                continue;
            };
            let may_hold = holds(f.value().low()) || holds(f.value().high());
            let is_empty = matches!(decision.status(), Status::Undefined | Status::Infeasible);
            assert!(!f.is_defined() || (may_hold && !is_empty), "{context}\nfails at {x}");
        }
    }
}
