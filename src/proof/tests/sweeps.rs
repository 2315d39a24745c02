//! Whatever is suggested to a sweep, its answer is true.

use super::hostile::Dice;
use super::known::{Known, problems};
use crate::enclosure::Side;
use crate::formula::Formula;
use crate::interval::Interval;
use crate::method::Sense;
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::{Answer, Goal, Reach, Rounding, Sweep, Task};

/// The variable `HOSTILE_RUNS` asks for another number.
const QUICK_RUNS: u64 = 12_000;

/// As the table in `known.rs`. Most offer a false answer: a later root, one outside, or a shallower well.
const DECOYS: &str = "
(x - 1)*(x - 2)*(x - 3)        | 0, 4   | -6   | 0       |   | 1, 2, 3 |
(x - 1)^2*(x - 3)              | 0, 4   | -3   | 0       |   | 1, 3    |
x*(x - 2)                      | 0, 3   | -1   | 1       |   | 0, 2    |
3*x^4 - 4*x^3 - 12*x^2         | -2, 3  | -32  | 2       |   | (2 - sqrt(40))/3, 0, (2 + sqrt(40))/3 |
x^3 - 3*x                      | -2.125, 3 | -3.220703125 | -2.125 | | -sqrt(3), 0, sqrt(3) |
1 - x^2                        | -1.5, 2 | -3  | 2       |   | -1, 1   |
(x + 1)*(x - 3)                | 0, 2.5 | -4   | 1       |   |         |
x + 2^-40 - 1                  | 1, 4   | 2^-40 | 1      |   |         |
-(x - 1)^2 - 1                 | 0, 2   | -2   | 0, 2    |   |         |
sqrt(x) - x/2                  | 0.25, 9 | -1.5 | 9      |   | 4       |
if(x < 1, 1/2, x - 2)          | 0, 3   | -1   | 1       |   | 2       |
if(x < 1, x - 1/2, x - 2)      | 0, 3   | -1   | 1       |   | 1/2, 2  |
";

/// Points at which those decoys lie.
const LURES: [f64; 5] = [-1.0, 1.0, 2.0, 3.0, 4.0];

fn any_point(dice: &Dice, places: &[f64]) -> f64 {
    let nudge = 0.5_f64.powi(dice.pick(&[25, 35, 45, 52]));
    match dice.below(12) {
        0 => dice.pick(&[f64::NAN, f64::INFINITY, f64::MIN, -0.0, f64::MIN_POSITIVE]),
        1 => (dice.below(33) as f64 - 16.0) / 4.0,
        _ => dice.pick(places) + dice.pick(&[-nudge, 0.0, 0.0, nudge]),
    }
}

fn call_at_random(sweep: &mut Sweep<'_>, dice: &Dice, ends: [f64; 2], places: &[f64]) {
    let (side, rounding) = (dice.pick(&Side::BOTH), dice.pick(&[Rounding::Quick, Rounding::Tight]));
    let share = dice.pick(&[1.0, 1.0, 0.9, 0.5, 0.5, 0.25, 0.1, 0.01, 0.0, -0.5, 1.5, f64::NAN]);
    let Some(edge) = sweep.edge(side).filter(|_| !dice.one_in(100)) else {
        let x = any_point(dice, places);
        return match dice.below(4) {
            0 => _ = sweep.probe(x),
            1 => _ = sweep.seat_at(side, rounding),
            _ => _ = sweep.seat_near(x, x.abs() * dice.pick(&[0.0, -1e-9, 1e-14, 1e-9, 1e-7, 0.5]), rounding),
        };
    };
    let to = match dice.below(8) {
        0 => any_point(dice, places),
        _ if share == 1.0 => ends[side as usize],
        _ => edge + share * (ends[side as usize] - edge),
    };
    if matches!(sweep.reach(side, to), Reach::Short(_)) || dice.one_in(8) {
        _ = sweep
            .bridge((to - edge).abs() * dice.pick(&[0.0, 0.01, 0.3, 0.5, 0.9, 1.0, 2.0, -1.0, f64::NAN]));
    }
}

/// Its ends, if they are floats.
fn float_ends(known: &Known) -> Option<[f64; 2]> {
    let [start, end] = known.ends.each_ref().map(|end| end.enclose::<f64>(DOUBLE_BITS).range);
    [&start, &end].iter().all(|end| end.is_point() && end.is_bounded()).then_some([start.lo, end.lo])
}

#[test]
fn a_hostile_guide_gets_no_false_answer() {
    let runs = std::env::var("HOSTILE_RUNS").map_or(QUICK_RUNS, |runs| runs.parse().unwrap());
    let has_float_ends =
        |known: &Known| known.ends.iter().all(|end| end.infinity().is_none()) && float_ends(known).is_some();
    let (usual, decoys) =
        (problems().into_iter().filter(has_float_ends).collect::<Vec<_>>(), Known::all_in(DECOYS));
    let mut tally = [0; 3];
    for seed in 0..runs {
        let dice = Dice(seed.into());
        let table = if dice.one_in(2) { &usual } else { &decoys };
        let known = &table[dice.below(table.len())];
        let tasks = [Task::Optimum(Sense::Minimum), Task::Optimum(Sense::Maximum), Task::FirstRoot];
        let task = dice.pick(if known.has_known_roots() { &tasks } else { &tasks[..2] });
        // The formula is compiled with another value of its parameter than it is posed with.
        let formula =
            Formula::parse_with(&format!("(k/2)*({})", known.formula), [("k", dice.pick(&[0, 5]))]).unwrap();
        let (ends, places) = (float_ends(known).unwrap(), [known.places(), LURES.to_vec()].concat());
        let mut sweep = Sweep::new(&formula.program, &[None, Some(0)], task, Goal::new(None, None));
        let earlier = sweep.pose([-1.0, 5.0], &[0.0, -3.0]).unwrap();
        (0..dice.below(8)).for_each(|_| call_at_random(&mut sweep, &dice, ends, &places));
        let Some(posed) = sweep.pose(ends, &[7.0, task.sense().signed(2.0)]) else { continue };
        for _ in 0..dice.pick(&[10, 60, 200]) {
            call_at_random(&mut sweep, &dice, ends, &places);
            let wishes = [any_point(&dice, &places), any_point(&dice, &places)];
            let Some(swept) = sweep.conclude(posed, wishes[0], wishes[1]) else { continue };
            assert!(sweep.conclude(earlier, wishes[0], wishes[1]).is_none());
            let (kind, is_true) = match swept.answer() {
                Answer::NoRoot => (0, known.has_first_root(None)),
                Answer::FirstRoot(root) => {
                    (1, known.has_first_root(Some(root.bounds())) && root.bounds().contains(root.x()))
                }
                Answer::Optimum { x, f, enclosure } => {
                    let least =
                        if task.sense() == Sense::Maximum { enclosure.neg() } else { enclosure.clone() };
                    let place = sweep.place().unwrap();
                    (2, known.has_only_minimum(place, &least) && enclosure.contains(f) && place.contains(x))
                }
            };
            assert!(is_true, "seed {seed}, {formula}: {:?}", swept.answer());
            tally[kind] += 1;
            break;
        }
    }
    // A guide that never got far would show nothing.
    assert!(tally.iter().all(|&count| count > runs / 200), "{tally:?}");
}

#[test]
fn a_seat_that_lacks_digits_is_refused() {
    let formula = Formula::parse("exp(x) - 3").unwrap();
    let mut sweep = Sweep::new(&formula.program, &[], Task::FirstRoot, Goal::new(None, None));
    sweep.pose([0.0, 2.0], &[]).unwrap();
    assert!(sweep.seat_near(3_f64.ln() + 1e-9, 1e-8, Rounding::Quick));
    assert!(sweep.place().is_some_and(|place: &Interval<f64>| place.width() < 1e-14));

    let formula = Formula::parse("(x + 1e7) - 10000001.1").unwrap();
    let mut sweep = Sweep::new(&formula.program, &[], Task::FirstRoot, Goal::new(None, None));
    sweep.pose([0.0, 2.0], &[]).unwrap();
    assert!(!sweep.seat_near(1.1, 1e-7, Rounding::Tight));
}

#[test]
fn a_newton_step_counts_only_inside_its_window() {
    let formula = Formula::parse("x^2 - 2").unwrap();
    let mut sweep = Sweep::new(&formula.program, &[], Task::FirstRoot, Goal::new(None, None));
    sweep.pose([0.0, 2.0], &[]).unwrap();
    assert!(!sweep.seat_near(1.5, 0.0, Rounding::Quick));
}
