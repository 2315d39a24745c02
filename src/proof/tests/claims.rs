//! Whatever a strategy does to a cover, its signs and its ruling are true.

use std::cell::Cell;
use std::f64::consts::PI;

use super::hostile::{Dice, Hostile};
use crate::enclosure::{Equation, Exact, Identities, Level, Signs};
use crate::formula::{Claim, Constrained, Number};
use crate::interval::{Endpoint, Interval};
use crate::meter::Halt;
use crate::number::{DOUBLE_BITS, Round};
use crate::proof::kernel::claim::{ClaimProblem, Cover, Expansion, Gauge, Landmark, Method, Place, Ruling};
use crate::proof::kernel::{Ledger, Located, Probe};
use crate::status::Status;

/// The variable `HOSTILE_RUNS` asks for another number.
const QUICK_RUNS: u64 = 3000;

/// A margin in plain floats has the sign that it shows if it is beyond this.
const NOISE: f64 = 1e-9;

const NAMES: [&str; 12] =
    ["0", "1", "-1", "1/2", "1/3", "0.3", "pi", "pi/2", "sqrt(2)", "1e-30", "sqrt(-1)", "1/0"];

/// A claim whose status is known from calculus.
struct Known {
    claim: &'static str,
    constraint: Option<&'static str>,
    ends: [&'static str; 2],
    status: Status,
    /// The links and then the constraint, with NaN where one is undefined.
    margins: &'static [fn(f64) -> f64],
    /// What floats cannot show: a point, a margin, and its sign there.
    facts: &'static [(&'static str, usize, Signs)],
}

fn known() -> Vec<Known> {
    use Status::{Infeasible, Proven, Refuted, Undefined};
    let plain =
        |claim, ends, status, margins, facts| Known { claim, constraint: None, ends, status, margins, facts };
    let constrained = |constraint, known| Known { constraint: Some(constraint), ..known };
    const ZERO_AT_0: &[(&str, usize, Signs)] = &[("0", 0, Signs::ZERO)];
    vec![
        plain("sin(x) <= x", ["0", "inf"], Proven, &[|x| x - x.sin()], ZERO_AT_0),
        plain("sin(x) < x", ["0", "1"], Refuted, &[|x| x - x.sin()], ZERO_AT_0),
        plain("sin(x) <= x", ["-1", "1"], Refuted, &[|x| x - x.sin()], ZERO_AT_0),
        plain(
            "sin(x) <= (1 - 1e-20)*x",
            ["0", "1"],
            Refuted,
            &[|x| x - x.sin()],
            &[("1e-30", 0, Signs::NEGATIVE)],
        ),
        plain("x^2 > 0", ["-1", "2"], Refuted, &[|x| x * x], ZERO_AT_0),
        plain("x^2 >= 3*x^8", ["0", "1"], Refuted, &[|x| x * x - 3.0 * x.powi(8)], ZERO_AT_0),
        plain("1/x >= 5/x^3", ["2", "inf"], Refuted, &[|x| 1.0 / x - 5.0 / x.powi(3)], &[]),
        plain(
            "x*(1 - x)^2 < 4/27",
            ["0", "1"],
            Refuted,
            &[|x| 4.0 / 27.0 - x * (1.0 - x).powi(2)],
            &[("1/3", 0, Signs::ZERO)],
        ),
        plain(
            "2*x/pi <= sin(x)",
            ["0", "pi/2"],
            Proven,
            &[|x| x.sin() - 2.0 * x / PI],
            &[("pi/2", 0, Signs::ZERO)],
        ),
        plain("sin(x)/x < 1", ["-1", "1"], Proven, &[|x| 1.0 - x.sin() / x], &[("0", 0, Signs::UNDEFINED)]),
        plain("max(x, 0) > 0", ["0", "1"], Refuted, &[|x| x.max(0.0)], ZERO_AT_0),
        plain(
            "max(x - 1/2, 0) > 0",
            ["0", "1"],
            Refuted,
            &[|x| (x - 0.5).max(0.0)],
            &[("1/3", 0, Signs::ZERO)],
        ),
        plain("floor(x) < 1", ["0", "1"], Refuted, &[|x| 1.0 - x.floor()], &[("1", 0, Signs::ZERO)]),
        plain("abs(x) <= x", ["-1", "1"], Refuted, &[|x| x - x.abs()], &[("1/2", 0, Signs::ZERO)]),
        plain(
            "exp(x)^2 >= exp(3*x)",
            ["-1", "1"],
            Refuted,
            &[|x| (2.0 * x).exp() - (3.0 * x).exp()],
            ZERO_AT_0,
        ),
        plain("sin(x) > -0.9", ["0", "inf"], Refuted, &[|x| x.sin() + 0.9], &[]),
        plain("sin(x)*cos(x) < 0.6", ["-inf", "inf"], Proven, &[|x| 0.6 - x.sin() * x.cos()], &[]),
        plain("1 + sin(x) >= 1/x", ["1", "inf"], Refuted, &[|x| 1.0 + x.sin() - 1.0 / x], &[]),
        plain(
            "1/(x - 0.3) < 9",
            ["0", "1"],
            Refuted,
            &[|x| 9.0 - 1.0 / (x - 0.3)],
            &[("0.3", 0, Signs::UNDEFINED)],
        ),
        plain("0 <= x < 1 + sqrt(x)", ["-1", "1"], Proven, &[|x| x, |x| 1.0 + x.sqrt() - x], ZERO_AT_0),
        plain("0 < x < x^2 + 1/8", ["0.1", "2"], Refuted, &[|x| x, |x| x * x + 0.125 - x], &[]),
        plain("floor(x) < x", ["0.5", "1.5"], Refuted, &[|x| x - x.floor()], &[("1", 0, Signs::ZERO)]),
        plain("x - floor(x) > 1/4", ["0.5", "1.5"], Refuted, &[|x| x - x.floor() - 0.25], &[]),
        plain("x^2*(x - 1/16) >= 0", ["0", "1"], Refuted, &[|x| x * x * (x - 0.0625)], ZERO_AT_0),
        plain(
            "exp(x) <= 1 + x + 0.7*x^2",
            ["0", "1"],
            Refuted,
            &[|x| 1.0 + x + 0.7 * x * x - x.exp()],
            ZERO_AT_0,
        ),
        plain("x <= 1", ["1", "1 + 1e-30"], Refuted, &[|x| 1.0 - x], &[("1", 0, Signs::ZERO)]),
        plain("sqrt(x) >= 0", ["-2", "-1"], Undefined, &[f64::sqrt], &[]),
        plain("sqrt(x - x^2 - 0.3) >= 0", ["0", "1"], Undefined, &[|x| (x - x * x - 0.3).sqrt()], &[]),
        plain("x > 1", ["sqrt(2)^2/2", "1"], Refuted, &[|x| x - 1.0], &[("1", 0, Signs::ZERO)]),
        constrained("x > 0", plain("sin(x) < x", ["-1", "1"], Proven, &[|x| x - x.sin(), |x| x], ZERO_AT_0)),
        constrained(
            "x >= 0",
            plain("sin(x) < x", ["-1", "1"], Refuted, &[|x| x - x.sin(), |x| x], ZERO_AT_0),
        ),
        constrained("x^2 > 2", plain("x > -1", ["0", "1"], Infeasible, &[|x| x + 1.0, |x| x * x - 2.0], &[])),
        constrained(
            "x^3 + x <= 1",
            plain("cos(x) > x", ["0", "2"], Proven, &[|x| x.cos() - x, |x| 1.0 - x.powi(3) - x], &[]),
        ),
    ]
}

fn sign_in_floats(value: f64) -> Option<Signs> {
    match value {
        _ if value.is_nan() => Some(Signs::UNDEFINED),
        _ if value.abs() <= NOISE || value.abs() > 1.0 / NOISE => None,
        _ => Some(if value > 0.0 { Signs::POSITIVE } else { Signs::NEGATIVE }),
    }
}

/// Every place allows what is the case at each sample and each fact that it holds.
fn check_signs<E: Endpoint>(known: &Known, cover: &Cover<'_, E>) {
    for place in cover.places() {
        let (x, signs) = (cover.hull(place).convert::<f64>(DOUBLE_BITS), cover.signs(place));
        let (low, high) = (x.lo.max(x.hi.min(0.0) - 50.0), x.hi.min(x.lo.max(0.0) + 50.0));
        let shares = if matches!(place, Place::Cell(_)) { 1..40 } else { 0..1 };
        let holds = |at: &Interval<E>| match place {
            Place::Cell(cell) => cover.surrounds(cell, at),
            Place::Point(id) => cover.x(id) == at && at.is_point(),
        };
        for at in shares.map(|share| low + (high - low) * f64::from(share) / 40.0) {
            for (margin, function) in known.margins.iter().enumerate() {
                let sign = sign_in_floats(function(at))
                    .filter(|_| holds(&Interval::point(at).convert(cover.bits())));
                assert!(
                    sign.is_none_or(|sign| signs[margin].allows(sign)),
                    "{}: {signs:?} at {at}",
                    known.claim
                );
            }
        }
        for &(name, margin, sign) in known.facts {
            let is_named = matches!(place, Place::Point(id) if cover.name(id).is_some_and(|own| own.to_string() == name));
            let is_there = is_named || holds(&Number::from(name).enclose(cover.bits()).range);
            assert!(!is_there || signs[margin].allows(sign), "{}: {signs:?} at {name}", known.claim);
        }
    }
}

fn check_ruling(known: &Known, ruling: &Ruling<f64>, links: usize) {
    let status = ruling.status();
    assert!(
        matches!(status, Status::Undecided | Status::Budget) || status == known.status,
        "{}: {status}",
        known.claim
    );
    let margins_at =
        |x: f64| known.margins.iter().map(|margin| sign_in_floats(margin(x))).collect::<Vec<_>>();
    let is_spoken_of = |signs: &[Option<Signs>]| {
        !signs.contains(&Some(Signs::UNDEFINED)) && !signs[links..].contains(&Some(Signs::NEGATIVE))
    };
    if let Some(x) = ruling.counterexample() {
        let signs = margins_at(x.nearest(DOUBLE_BITS));
        let holds = signs[..links].iter().all(|sign| *sign == Some(Signs::POSITIVE));
        return assert!(is_spoken_of(&signs) && !holds, "{} does not fail at {x}", known.claim);
    }
    let [start, end] = known.ends.map(|end| Number::from(end).nearest::<f64>(DOUBLE_BITS).clamp(-60.0, 60.0));
    for x in (1..500).map(|share| start + (end - start) * f64::from(share) / 500.0) {
        let (signs, is_in) =
            (margins_at(x), |places: &[Interval<f64>]| places.iter().any(|place| place.contains(&x)));
        let fails =
            is_spoken_of(&signs) && !signs[links..].contains(&None) && signs.contains(&Some(Signs::NEGATIVE));
        assert!(!fails || is_in(ruling.gaps()), "{} fails at {x}, in no gap", known.claim);
        assert!(
            !signs[..links].contains(&Some(Signs::UNDEFINED)) || is_in(ruling.undefined()),
            "{} at {x}",
            known.claim
        );
    }
}

/// The zero of some part of a problem's joint tape.
fn solution<E: Endpoint>(
    problem: &ClaimProblem<'_>,
    dice: &Dice,
    ends: [&Interval<E>; 2],
    bits: u32,
) -> Option<Located<E>> {
    let register = dice.below(problem.joint().program.tape.instructions.len());
    let equation = Equation { register, level: Level::Number(Exact::int(dice.pick(&[0, 0, 1]))) };
    Ledger::whole(Probe::new(problem.joint(), bits, &mut super::meter(), None)).guide().solve(&equation, ends)
}

fn play<E: Endpoint>(cover: &mut Cover<'_, E>, stranger: &ClaimProblem<'_>, dice: &Dice) {
    let (bits, margins) = (cover.bits(), cover.problem().margins().len());
    let float = |value: f64| E::from_double(value, bits, Round::Nearest);
    for _ in 0..dice.below(dice.pick(&[10, 40, 120])) {
        let points: Vec<_> = cover.point_ids().collect();
        let (point, margin) = (dice.pick(&points), dice.below(margins));
        let cell = dice.pick(&points[..(points.len() - 1).max(1)]);
        let Some(right) = cover.next(cell) else { return cover.evaluate_exactly(point, margin) };
        let x = cover.hull(Place::Cell(cell)).convert::<f64>(DOUBLE_BITS);
        let (low, high) = (x.lo.max(x.hi.min(0.0) - 8.0), x.hi.min(x.lo.max(0.0) + 8.0));
        let inside =
            low + (high - low) * dice.pick(&[0.5, 0.5, 0.25, 0.9, 1e-3, 1.0 - 1e-9, 0.0, 1.5, f64::NAN]);
        let terms = dice.pick(&[0, 3, 4, 6, 9]);
        match dice.below(20) {
            0..3 => _ = cover.split(cell, float(inside)),
            3..5 => _ = cover.split_at_number(cell, dice.pick(&NAMES).into()),
            5 => {
                let owner = if dice.one_in(3) { stranger } else { cover.problem() };
                let found = solution(owner, dice, [&cover.x(cell).clone(), &cover.x(right).clone()], bits);
                found.inspect(|found| _ = cover.split_at_solution(dice.pick(&[cell, point]), found));
            }
            6 => cover.sample(point, margin),
            #[cfg(feature = "mp")]
            7 => cover.evaluate_finely(point, margin, dice.pick(&[2, 64, 200])),
            7..9 => cover.evaluate_exactly(point, margin),
            9 => {
                _ = cover.build_model(
                    margin,
                    float(inside),
                    &float(dice.pick(&[high - low, 0.1, -1.0])),
                    terms,
                )
            }
            10..14 => {
                let gauge = dice.pick(&[Gauge::Plain, Gauge::ByEnds, Gauge::Model(dice.below(3))]);
                cover.measure(cell, margin, gauge);
            }
            14..18 => {
                let landmarks = [cell, right, point].map(Landmark::Point);
                let landmark = dice.pick(&[&landmarks[..], &[Landmark::Zero, Landmark::Infinity]].concat());
                let method = dice.pick(&[Method::Taylor(terms), Method::Taylor(1), Method::Asymptotic]);
                let series = Expansion {
                    method,
                    terms,
                    identities: dice.pick(&[Identities::Ignored, Identities::Sought]),
                };
                cover.look_closely(cell, margin, landmark, series);
                cover.expand(cell, margin, landmark, series);
            }
            18 => _ = cover.mark_if_repeating(cell),
            _ => {
                let window = dice.pick(&[
                    x.clone(),
                    Interval::new(low, high),
                    Interval::new(low.min(inside), high.min(inside)),
                ]);
                cover.bound_by_minimum(margin, &window, |problem, meter| {
                    let ledger = Ledger::whole(Probe::new(problem, bits, meter, None));
                    Hostile { ledger, dice, places: &[0.0, 0.3, 1.0], strays: &[] }.play(dice.below(60))
                });
            }
        }
    }
}

fn run(known: &Known, seed: u64) -> Status {
    let margins_of = |text, constraint: Option<&str>| {
        let (claim, constraints) =
            (Claim::parse(text).unwrap(), Vec::from_iter(constraint.map(str::to_owned)));
        let margins = Constrained::new(&claim.formula, &constraints).unwrap().margins().unwrap();
        (margins, claim.comparisons().len())
    };
    let ((margins, links), (others, _)) =
        (margins_of(known.claim, known.constraint), margins_of("cos(3*x) > x/2", None));
    let (ends, dice, mut meter) = (known.ends.map(Number::from), Dice(Cell::new(seed)), super::meter());
    let [problem, stranger] =
        [&margins, &others].map(|margins| ClaimProblem::new(margins, ends.each_ref(), false));
    let mut cover = Cover::<f64>::whole(&problem, DOUBLE_BITS, &mut meter).unwrap();
    let halt = dice.one_in(4).then_some(Halt::Trials);
    play(&mut cover, &stranger, &dice);
    check_signs(known, &cover);
    let ruling = Ruling::new(&problem, &cover, halt, DOUBLE_BITS);
    check_ruling(known, &ruling, links);
    #[cfg(feature = "mp")]
    if dice.one_in(6) {
        let mut cover = cover.refined::<crate::number::Mp>(96);
        play(&mut cover, &stranger, &dice);
        check_signs(known, &cover);
        check_ruling(known, &Ruling::new(&problem, &cover, halt, DOUBLE_BITS), links);
    }
    ruling.status()
}

#[test]
fn a_hostile_strategy_gets_no_false_ruling() {
    let runs = std::env::var("HOSTILE_RUNS").map_or(QUICK_RUNS, |runs| runs.parse().unwrap());
    let known = known();
    let statuses: Vec<_> =
        (0..runs).zip(known.iter().cycle()).map(|(seed, known)| run(known, seed)).collect();
    for status in [Status::Proven, Status::Refuted, Status::Undecided, Status::Undefined, Status::Infeasible]
    {
        assert!(statuses.contains(&status), "no run was {status}");
    }
}

#[test]
#[should_panic(expected = "another problem")]
fn a_cover_gets_no_ruling_on_another_claim() {
    let claim = Claim::parse("x < 2").unwrap();
    let (margins, ends) =
        (Constrained::new(&claim.formula, &[]).unwrap().margins().unwrap(), [0, 1].map(Number::from));
    let ([own, other], mut meter) =
        ([(); 2].map(|()| ClaimProblem::new(&margins, ends.each_ref(), false)), super::meter());
    Ruling::<f64>::new(
        &other,
        &Cover::<f64>::whole(&own, DOUBLE_BITS, &mut meter).unwrap(),
        None,
        DOUBLE_BITS,
    );
}
