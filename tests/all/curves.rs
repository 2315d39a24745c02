//! Curves through data, against SciPy's values and against the textbook's formulas in MPFR.

use minorant::{Bindings, Formula, RootKind, Status, maximize, minimize, roots};

const KINDS: [&str; 4] = ["interp", "interpheld", "spline", "pchip"];

/// No float equals any of these knots, and the third piece is level.
const DATA: &str = "xs = [0.1, 0.3, 0.7, 1.1, 1.3, 1.9]; ys = [0.2, 0.9, 0.4, 0.4, 1.7, 0.3];";

fn on_data(text: &str) -> Formula {
    Formula::parse(&format!("{DATA} {text}")).unwrap()
}

fn value(text: &str, x: f64) -> f64 {
    on_data(text).evaluator::<f64>().value(&x)
}

fn assert_close(found: f64, expected: f64, what: &str) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs().max(1.0), "{what}: {found}, not {expected}");
}

#[test]
fn values_and_slopes_are_those_of_scipy() {
    for (text, x, expected, expected_slope) in [
        ("interp(x, xs, ys)", 0.45, 0.7124999999999999, -1.25),
        ("spline(x, xs, ys)", 0.15, 0.4701129872311828, 4.703195004480286),
        ("spline(x, xs, ys)", 0.7, 0.4, -2.337365591397851),
        ("spline(x, xs, ys)", 1.8, 2.033137320788528, -12.977878584229392),
        ("pchip(x, xs, ys)", 0.15, 0.45234374999999993, 4.890625),
        ("pchip(x, xs, ys)", 0.9, 0.4, 0.0),
        ("pchip(x, xs, ys)", 1.8, 0.8898148148148143, -4.861111111111114),
        ("pchip(x, xs, xs^3)", 0.15, 0.0031239513422818784, 0.08163171140939594),
        ("pchip(x, xs, xs^3)", 0.8, 0.5038837496200538, 1.9893917370213459),
        ("hermite(x, xs, ys, -xs)", 0.45, 0.748828125, -1.5046874999999997),
        ("spline(x, [0, 1, 3], [5, 3, 4])", 2.5, 3.125, 1.3333333333333335),
        ("spline(x, [0, 2], [5, 3])", 0.5, 4.5, -1.0),
        ("spline(x^2, xs, ys)", 1.1, 1.0393445060483866, 15.225999663978493),
    ] {
        let (found, slope) = on_data(text).evaluator::<f64>().value_and_derivative(&x);
        assert_close(found, expected, text);
        assert_close(slope, expected_slope, text);
        assert_eq!(value(text, x), found, "{text}");
        assert_close(value(&format!("diff({text})"), x), expected_slope, text);
        let printed = Formula::parse(&on_data(text).derivative().unwrap().to_string()).unwrap();
        assert_close(printed.evaluator::<f64>().value(&x), expected_slope, text);
    }
}

#[test]
fn a_curve_meets_its_points_exactly_and_ends_with_them() {
    for kind in KINDS {
        let text = format!("{kind}(x, xs, ys)");
        for (x, y) in [(0.1, 0.2), (0.3, 0.9), (1.3, 1.7), (1.9, 0.3)] {
            assert_eq!(value(&text, x), y, "{kind}");
            assert_eq!(on_data(&text).evaluator::<f32>().value(&(x as f32)), y as f32, "{kind}");
        }
        let outside = [0.1_f64.next_down(), 1.9_f64.next_up()].map(|x| value(&text, x));
        assert!(if kind == "interpheld" {
            outside == [0.2, 0.3]
        } else {
            outside.iter().all(|y| y.is_nan())
        });
    }
}

#[test]
fn the_float_next_to_an_end_is_not_taken_for_it() {
    let formula = on_data("spline(x, xs, ys)");
    let mut evaluator = formula.evaluator::<f64>();
    for outside in [0.1_f64.next_down(), 1.9_f64.next_up()] {
        assert!(evaluator.enclose(outside, outside).unwrap().is_none_or(|bounds| !bounds.is_defined()));
    }
    assert!(evaluator.enclose(0.1, 1.9).unwrap().unwrap().is_defined());
    assert!(evaluator.enclose(2, 3).unwrap().is_none());
}

#[test]
fn a_derivative_exists_at_a_knot_just_if_both_sides_agree() {
    for (text, x) in [
        ("diff(interp(x, xs, ys))", 0.3),
        ("diff(pchip(x, xs, ys), x, 2)", 0.3),
        ("diff(spline(x, xs, ys), x, 3)", 0.7),
    ] {
        assert!(value(text, x).is_nan(), "{text}");
    }
    assert_eq!(value("diff(pchip(x, xs, ys))", 0.3), 0.0);
    assert_eq!(value("diff(interp(x, [0, 1, 2], [0, 3, 6]))", 1.0), 3.0);
    // The slope jumps from 1 to -1, and is nowhere 0.
    let found = roots("diff(interp(x, [0, 1, 3], [0, 1, -1]))", 0..=3).unwrap();
    assert!(found.status() == Status::Proven && found.roots().is_empty(), "{found}");
    // The root of the curve has a kink where the level piece ends.
    let found = roots("diff(sqrt(hermite(x, [0, 1, 2], [0, 0, 1], [0, 0, 2])))", 1..=2).unwrap();
    assert!(found.roots().iter().all(|root| root.kind() == RootKind::Possible), "{found}");
}

#[test]
fn peaks_are_proven_at_knots_and_between_them() {
    for (kind, x, peak) in
        [("interp", 1.3, 1.7), ("pchip", 1.3, 1.7), ("spline", 1.602101336436518, 3.2123570245293362)]
    {
        let found = maximize(on_data(&format!("{kind}(x, xs, ys)")), 0..=2).unwrap();
        assert_eq!(found.status(), Status::Proven, "{kind}");
        assert_close(*found.x(), x, kind);
        assert!(found.proof().unwrap().minimizers().iter().all(|place| place.width() < 1e-11), "{found}");
        assert_close(*found.f(), peak, kind);
    }
}

#[test]
fn a_level_piece_is_a_plateau_and_a_range_of_roots() {
    for kind in ["interp", "pchip"] {
        let found = minimize(on_data(&format!("{kind}(x, xs, ys)")), 0.5..=1.25).unwrap();
        assert_eq!(found.status(), Status::Proven, "{kind}");
        for x in [0.701, 0.9, 1.099] {
            assert!(found.proof().unwrap().minimizers().iter().any(|place| place.contains(&x)), "{found}");
        }
        let found = roots(on_data(&format!("{kind}(x, xs, ys) - 0.4")), 0..=2).unwrap();
        let kinds: Vec<_> = found.roots().iter().map(|root| root.kind()).collect();
        assert_eq!(kinds, [RootKind::Unique, RootKind::Exists, RootKind::Unique], "{found}");
    }
}

#[test]
fn held_ends_reach_infinity() {
    let found = roots("interpheld(x, [0, 1, 3], [5, 3, 4]) = x^2/10", "-inf"..="inf").unwrap();
    assert_eq!((found.status(), found.roots().len()), (Status::Proven, 2), "{found}");
    assert_close(*found.roots()[0].x(), -50_f64.sqrt(), "left");
    assert_close(*found.roots()[1].x(), 40_f64.sqrt(), "right");
}

#[test]
fn a_hole_at_a_knot_has_the_slope_as_its_limit() {
    // The spline is x^3, so this is x^2 + x + 1.
    let found = minimize("(spline(x, [0, 1, 3, 4, 6], [0, 1, 27, 64, 216]) - 1)/(x - 1)", 1..=5).unwrap();
    assert_eq!(found.status(), Status::Proven);
    assert_close(*found.f(), 3.0, "limit");
}

#[test]
fn lists_may_be_computed_and_follow_their_parameters() {
    let bindings = Bindings::new().list("t", &[1.0, 2.0, 4.0]).number("a", 2);
    let mut formula = Formula::parse_in("interp(x, a*t, t^2/sum(t))", &bindings).unwrap();
    assert_close(formula.evaluator::<f64>().value(&6.0), 10.0 / 7.0, "a = 2");
    formula.set("a", 3).unwrap();
    assert_close(formula.evaluator::<f64>().value(&6.0), 4.0 / 7.0, "a = 3");
    let shifted = Formula::parse_in("sum(interpheld(t + x, t, t^2))", &bindings).unwrap();
    assert_close(shifted.evaluator::<f64>().value(&1.0), 4.0 + 10.0 + 16.0, "by row");
}

#[test]
fn bad_data_are_refused_with_their_cause() {
    for (text, cause) in [
        ("interp(x, [0, 2, 1], [1, 2, 3])", "number 3 is not above number 2"),
        ("spline(x, [0, 0.1, 0.10, 2], [1, 2, 3, 4])", "number 3 is not above number 2"),
        ("pchip(x, [1, 1.00000000000000000001], [1, 2])", "agree to 15 digits"),
        ("interp(x, [0, 1, 2], [1, 2])", "3 xs and 2 ys"),
        ("hermite(x, [0, 1], [1, 2], [1, 2, 3])", "2 xs and 3 slopes"),
        ("interp(x, one, one)", "at least two"),
        ("interp(x, 1, [1, 2])", "must be a list"),
        ("spline(x, [0, 1], x*[1, 2])", "must not depend on the variable"),
        ("spline([0, 1], [1, 2], x)", "must not depend on the variable"),
        ("spline(x, [0, 1], ln([1, 0]))", "number 2 in the ys"),
        ("spline(x, [0, 1e999], [1, 0])", "number 2 in the xs"),
    ] {
        let error = Formula::parse_in(text, &Bindings::new().list("one", &[1.0])).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_peak_among_many_knots_takes_few_trials() {
    let knots: Vec<f64> = (0..100_000).map(f64::from).collect();
    let mut values: Vec<f64> = knots.iter().map(|knot| (knot * knot).sin()).collect();
    values[61_803] = 1.25;
    let formula = Formula::from_fn(|x| x.pchip(x.list("t", knots), x.list("y", values))).unwrap();
    let found = maximize(&formula, 0..=99_999).unwrap();
    assert_eq!((found.status(), *found.x(), *found.f()), (Status::Proven, 61_803.0, 1.25));
    assert!(found.trials() < 500, "{found}");
}

/// The curves at a far higher precision, by the textbook's formulas: the spline from its second derivatives, by dense elimination.
#[cfg(feature = "mp")]
mod oracle {
    use minorant::rug::Float as Big;
    use minorant::{Float, Interval, List, Mp};
    use proptest::prelude::*;

    use super::*;

    /// The data are in tenths, and the arguments in 1024ths.
    const DATA_UNIT: i32 = 10;
    const ARGUMENT_UNIT: i32 = 1024;

    /// The oracle's precision, and how much of it survives its rounding. No bound under test has half as many bits.
    const ORACLE_BITS: u32 = 768;
    const TRUSTED_BITS: u32 = 640;

    fn big(number: impl Into<f64>) -> Big {
        Big::with_val(ORACLE_BITS, number.into())
    }

    struct Curve {
        knots: Vec<Big>,
        /// For each piece, in powers of the distance from its start.
        cubics: Vec<[Big; 4]>,
    }

    /// Each row ends with its right side.
    fn solved(mut rows: Vec<Vec<Big>>) -> Vec<Big> {
        let count = rows.len();
        for column in 0..count {
            let pivot = (column..count).find(|&row| rows[row][column] != 0).unwrap();
            rows.swap(column, pivot);
            let pivot = rows[column].clone();
            for row in rows[column + 1..].iter_mut().filter(|row| row[column] != 0) {
                let factor = row[column].clone() / &pivot[column];
                row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor.clone() * above);
            }
        }
        let mut solution = vec![big(0); count];
        for row in (0..count).rev() {
            let known: Big = (row + 1..count)
                .fold(big(0), |sum, column| sum + rows[row][column].clone() * &solution[column]);
            solution[row] = (rows[row][count].clone() - known) / &rows[row][row];
        }
        solution
    }

    fn spline_slopes(h: &[Big], m: &[Big]) -> Vec<Big> {
        let n = h.len();
        let mut rows = vec![vec![big(0); n + 2]; n + 1];
        for i in 1..n {
            rows[i][i - 1..=i + 1].clone_from_slice(&[
                h[i - 1].clone(),
                (h[i - 1].clone() + &h[i]) * 2,
                h[i].clone(),
            ]);
            rows[i][n + 1] = (m[i].clone() - &m[i - 1]) * 6;
        }
        for (row, i) in [(0, 1), (n, n - 1)] {
            let same_third = [h[i].clone(), -(h[i - 1].clone() + &h[i]), h[i - 1].clone()];
            rows[row][i - 1..=i + 1].clone_from_slice(&same_third);
        }
        if n == 2 {
            rows[0] = [1, -1, 0, 0].map(big).to_vec();
        }
        let second = solved(rows);
        let mut slopes: Vec<Big> =
            (0..n).map(|i| m[i].clone() - (second[i].clone() * 2 + &second[i + 1]) * &h[i] / 6).collect();
        slopes.push(m[n - 1].clone() + (second[n].clone() * 2 + &second[n - 1]) * &h[n - 1] / 6);
        slopes
    }

    fn pchip_slopes(h: &[Big], m: &[Big]) -> Vec<Big> {
        let end = |outer: usize, inner: usize| {
            let weighted: Big = (h[outer].clone() * 2 + &h[inner]) * &m[outer] - h[outer].clone() * &m[inner];
            let (slope, steepest): (Big, Big) =
                (weighted / (h[outer].clone() + &h[inner]), m[outer].clone() * 3);
            match slope.cmp0() == m[outer].cmp0() {
                false => big(0),
                true if m[outer].cmp0() != m[inner].cmp0()
                    && slope.clone().abs() > steepest.clone().abs() =>
                {
                    steepest
                }
                true => slope,
            }
        };
        let inside = |i: usize| {
            if m[i - 1].clone() * &m[i] <= 0 {
                return big(0);
            }
            let (first, second): (Big, Big) = (h[i].clone() * 2 + &h[i - 1], h[i - 1].clone() * 2 + &h[i]);
            (first.clone() + &second) / (first / &m[i - 1] + second / &m[i])
        };
        let n = h.len();
        [end(0, 1)].into_iter().chain((1..n).map(inside)).chain([end(n - 1, n - 2)]).collect()
    }

    impl Curve {
        fn new(kind: &str, [knots, values, given]: &[Vec<Big>; 3]) -> Self {
            let h: Vec<_> = knots.windows(2).map(|pair| pair[1].clone() - &pair[0]).collect();
            let m: Vec<_> =
                values.windows(2).zip(&h).map(|(pair, h)| (pair[1].clone() - &pair[0]) / h).collect();
            let slopes = match kind {
                "spline" if h.len() > 1 => Some(spline_slopes(&h, &m)),
                "pchip" if h.len() > 1 => Some(pchip_slopes(&h, &m)),
                "hermite" => Some(given.clone()),
                _ => None,
            };
            let cubic = |i: usize| {
                let [start, end] =
                    [i, i + 1].map(|knot| slopes.as_ref().map_or(&m[i], |slopes| &slopes[knot]));
                let quadratic = (m[i].clone() * 3 - start.clone() * 2 - end) / &h[i];
                let cubic = (start.clone() + end - m[i].clone() * 2) / &h[i] / &h[i];
                [values[i].clone(), start.clone(), quadratic, cubic]
            };
            Self { knots: knots.clone(), cubics: (0..h.len()).map(cubic).collect() }
        }

        fn holds(&self, x: &Big) -> bool {
            self.knots[0] <= *x && *x <= self.knots[self.cubics.len()]
        }

        /// The value and three derivatives, with the ends held.
        fn at(&self, x: &Big) -> [Big; 4] {
            let inside = &x.clone().clamp(&self.knots[0], &self.knots[self.cubics.len()]);
            let piece = (0..self.cubics.len()).rfind(|&piece| self.knots[piece] <= *inside).unwrap();
            let (t, mut terms) = (inside.clone() - &self.knots[piece], self.cubics[piece].to_vec());
            std::array::from_fn(|order| {
                let value = terms.iter().rev().fold(big(0), |sum, term| sum * &t + term);
                terms = (1..terms.len()).map(|power| terms[power].clone() * power as u32).collect();
                if order == 0 || self.holds(x) { value } else { big(0) }
            })
        }
    }

    /// A curve and its formula, from each point's step, value and slope. `outer` has `@` for the curve.
    fn curve_and_formula(kind: &str, outer: &str, points: &[[i32; 3]]) -> (Curve, Formula) {
        let mut tenths = [0, 1, 2].map(|list| points.iter().map(|point| point[list]).collect::<Vec<_>>());
        (1..points.len()).for_each(|knot| tenths[0][knot] += tenths[0][knot - 1]);
        let bindings =
            ["t", "y", "d"].into_iter().zip(&tenths).fold(Bindings::new(), |bindings, (name, numbers)| {
                let mut list = List::new();
                numbers.iter().for_each(|number| list.push(&format!("{number}e-1")).unwrap());
                bindings.list(name, list)
            });
        let call = format!("{kind}(x, t, y{})", if kind == "hermite" { ", d" } else { "" });
        let lists = tenths.map(|list| list.into_iter().map(|number| big(number) / DATA_UNIT).collect());
        (Curve::new(kind, &lists), Formula::parse_in(&outer.replace('@', &call), &bindings).unwrap())
    }

    fn has<F: Float>(bounds: &Interval<F>, number: &Big, widened: fn(&F) -> Big) -> bool {
        let slack = big(1) >> TRUSTED_BITS;
        widened(bounds.low()) <= number.clone() + &slack && widened(bounds.high()) >= number.clone() - slack
    }

    /// Checks the bounds on the derivative of this `order`, at points from `a` to `b` and at the knots there.
    fn check<F: Float>(
        kind: &str,
        order: usize,
        points: &[[i32; 3]],
        [a, b]: [i32; 2],
        widened: fn(&F) -> Big,
    ) {
        let (curve, formula) = curve_and_formula(kind, ["@", "diff(@)"][order], points);
        let [start, end] = [a, b].map(|end| f64::from(end) / f64::from(ARGUMENT_UNIT));
        let bounds = formula.evaluator::<F>().enclose(start, end).unwrap();
        let knots = curve.knots.iter().filter(|&knot| order == 0 && *knot >= start && *knot <= end).cloned();
        for x in (0..=16).map(|step| big(16 * a + step * (b - a)) / (16 * ARGUMENT_UNIT)).chain(knots) {
            if !curve.holds(&x) && kind != "interpheld" {
                assert!(bounds.as_ref().is_none_or(|bounds| !bounds.is_defined()), "{x}: {bounds:?}");
                continue;
            }
            if order > 0 && curve.knots.contains(&x) {
                continue;
            }
            let (bounds, exact) = (bounds.as_ref().unwrap(), curve.at(&x));
            assert!(has(bounds.value(), &exact[order], widened), "{x}: {bounds:?}");
            if let Some((first, second)) = bounds.derivative().zip(bounds.second_derivative()) {
                // At an end of the interval, the derivatives may be those of its other side.
                let are_held =
                    has(first, &exact[order + 1], widened) && has(second, &exact[order + 2], widened);
                assert!(are_held || curve.knots.contains(&x), "{x}: {bounds:?}");
                let is_kink = |knot: &Big| *knot > start && *knot < end;
                assert!(!curve.knots.iter().any(is_kink), "a smooth box follows one piece");
            }
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(1500))]

        #[test]
        fn enclosures_hold_the_exact_curve(
            kind in prop::sample::select(&["interp", "interpheld", "spline", "pchip", "hermite"][..]),
            points in prop::collection::vec([1..9, -4..5, -40..40], 2..14),
            order in 0..2_usize,
            start in -50..3000,
            length in prop_oneof![Just(0), 1..300, 1..6000],
        ) {
            check::<f64>(kind, order, &points, [start, start + length], |end| Big::with_val(53, end));
            check::<Mp>(kind, order, &points, [start, start + length], |end| end.as_rug().clone());
        }
    }

    #[test]
    fn every_block_of_a_long_curve_has_all_its_digits() {
        const BITS: u32 = 120;
        let points: Vec<_> = (0..260).map(|k| [1 + k * k % 7, k * k * k % 23 - 11, k % 5]).collect();
        let tolerance = Big::with_val(BITS, 1) >> (BITS - 16);
        for kind in ["interp", "spline", "pchip", "hermite"] {
            let (curve, formula) = curve_and_formula(kind, "@", &points);
            let mut evaluator = formula.evaluator_with_bits::<Mp>(BITS).unwrap();
            for pair in curve.knots.windows(2) {
                let x = pair[0].to_f64().midpoint(pair[1].to_f64());
                let [exact, exact_slope, ..] = curve.at(&big(x));
                let bounds = evaluator.enclose(x, x).unwrap().unwrap();
                assert!(has(bounds.value(), &exact, |end| end.as_rug().clone()), "{kind} at {x}");
                assert!(*bounds.value().width().as_rug() < tolerance, "{kind} at {x}: {bounds:?}");
                let (value, slope) = evaluator.value_and_derivative(&Big::with_val(BITS, x).into());
                for (found, exact) in [(value, exact), (slope, exact_slope)] {
                    assert!((Big::from(found) - exact).abs() < tolerance, "{kind} at {x}");
                }
            }
        }
    }
}
