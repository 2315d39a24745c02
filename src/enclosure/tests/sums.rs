//! Sums in lanes against the oracle, which is given the same sum written out.

use super::{functions, oracle};
use crate::enclosure::{
    Adaptive, Encloser, Exact, ExactPoint, Extent, Jet, LimitPoint, Origin, Side, TaylorModel,
};
use crate::formula::{Bindings, Formula, List};
use crate::interval::{Interval, Regularity};
use crate::number::DOUBLE_BITS;

/// The column repeats these. The last is no float.
const CELLS: [&str; 5] = ["0.25", "0.625", "1", "1.375", "0.9"];

/// Enough for lanes, and enough for a long tape. Neither fills its last block.
const REPEATS: [usize; 2] = [33, 2_001];

/// Terms with a kink, a jump, an edge or a hidden check in some row near x = 0.5.
const ROUGH: [&str; 13] = [
    "y*abs(2*x - 1)",
    "abs(2*x - y)*x",
    "abs(y - 1)*x^2 + max(y, 1)*x + min(y, 1)*x",
    "min(2*x^2, y/2)",
    "max(2*x^2, y/2)",
    "if(2*x <= y, x^2, -x)",
    "if(2*x < y, x^2, -x)",
    "if(y <= 1, x^2*y, ln(x))",
    "if(2*x > y + 0.01, 0/0, x*y)",
    "if(x > 0.9, 0/0, x*y) + if(y < 2, x*y^2, 0/0)",
    "0*ln(2*x - y) + x*y",
    "(x - x)*sqrt(y - x) + x*y",
    "sqrt((2*x - y)^2)",
];

const SMOOTH: [&str; 10] = [
    "y^x",
    "(x + y)^(x*y)",
    "(x + y)^y",
    "(x*y + 1)^-3",
    "(x - y)^5 + (x - y)^11",
    "(x^2 + y)^0.5 + (x^2 + y)^2.5",
    "y/(x^2 + y)",
    "(x + y)/(x^2 + y)",
    "sin(x^2*y)*cos(exp(x) + y)",
    "x*y - x*y + x^2",
];

/// The sum over a column, and the same sum without one.
fn sum_of(term: &str, repeats: usize) -> [Formula; 2] {
    let mut column = List::new();
    CELLS.repeat(repeats).into_iter().for_each(|cell| column.push(cell).unwrap());
    let is_name = |c: char| c.is_alphanumeric();
    let in_row = |cell: &str| {
        let word = |word: &str| {
            if word.trim_end_matches(|c| !is_name(c)) == "y" {
                word.replacen('y', cell, 1)
            } else {
                word.into()
            }
        };
        term.split_inclusive(|c| !is_name(c)).map(word).collect::<String>()
    };
    let written_out = format!("{repeats}*(({}))", CELLS.map(in_row).join(") + ("));
    let bindings = Bindings::new().list("y", column);
    [
        Formula::parse_in(&format!("sum({term} + 0*y)"), &bindings).unwrap(),
        Formula::parse(&written_out).unwrap(),
    ]
}

fn assert_holds(jet: &Jet<f64>, extent: Extent, written_out: &Formula, x: f64) {
    let tree = written_out.expression();
    let is_sound = match oracle::value_at(tree, x) {
        None => jet.regularity <= Regularity::Partial,
        Some(value) => {
            let has_derivatives = oracle::derivatives_at(tree, x).is_none_or(|[slope, curvature]| {
                (jet.regularity < Regularity::Continuous || slope.lies_in(&jet.slope))
                    && (jet.regularity < Regularity::Smooth
                        || extent == Extent::Point
                        || curvature.lies_in(&jet.curvature))
            });
            jet.regularity > Regularity::Undefined && value.lies_in(&jet.value) && has_derivatives
        }
    };
    assert!(is_sound, "{written_out} at {x}: {jet:?}");
}

fn terms() -> impl Iterator<Item = String> {
    let calls =
        functions().filter(|call| !call.starts_with("mod")).map(|call| call.replace('@', "x^2*y + x/4"));
    calls.chain(SMOOTH.into_iter().chain(ROUGH).map(String::from))
}

#[test]
fn the_jet_of_a_sum_holds_its_values_and_derivatives() {
    let places = [(0.5, 0.5), (0.45, 0.45), (0.45, 0.4501), (0.3, 0.7)];
    for (term, repeats) in
        terms().map(|term| (term, REPEATS[0])).chain(ROUGH.map(|term| (term.into(), REPEATS[1])))
    {
        let [sum, written_out] = sum_of(&term, repeats);
        for (lo, hi) in places {
            let extents: &[Extent] =
                if lo == hi { &[Extent::Point, Extent::CurvedPoint] } else { &[Extent::Box] };
            for &extent in extents {
                let jet =
                    Adaptive::<f64>::new(&sum.program, DOUBLE_BITS).over(&Interval::new(lo, hi), extent);
                let points = if lo == hi { vec![lo] } else { vec![lo + 1e-9, lo.midpoint(hi), hi - 1e-9] };
                points.into_iter().for_each(|x| assert_holds(&jet, extent, &written_out, x));
            }
        }
    }
}

/// Whether there is a model. Few terms leave a large remainder, which is what must be right.
fn check_model(term: &str, origin: &Origin<f64>, radius: f64, points: &[f64]) -> bool {
    let [sum, written_out] = sum_of(term, 1);
    let models =
        [6, 12].map(|terms| TaylorModel::of_sums(&sum.program, origin, &radius, terms, DOUBLE_BITS, None));
    let mut encloser = Encloser::new(&sum.program, DOUBLE_BITS);
    for model in models.iter().flatten() {
        for &x in points {
            let at = Interval::point(x);
            let jet = encloser.through(model, &at, &model.within(&at).unwrap(), Extent::CurvedPoint);
            assert_holds(jet, Extent::CurvedPoint, &written_out, x);
        }
    }
    models.iter().all(Option::is_some)
}

#[test]
fn a_model_of_a_sum_holds_its_values_and_derivatives() {
    let points = [0.44, 0.47, 0.5, 0.501, 0.56];
    for term in terms() {
        let has_model = check_model(&term, &Origin::Centre(0.5), 0.0625, &points);
        assert!(has_model || !SMOOTH.contains(&term.as_str()), "{term} has no model");
    }
}

#[test]
fn a_hole_in_a_sum_is_divided_out_and_a_pole_is_not() {
    let holes = [
        "(y^x - 1)/x",
        "sin(x*y)/(x*y)",
        "((exp(x*y) - 1)/x)^2",
        "y^x/x - 1/x",
        "(cos(x*y) - 1)*(1/x)^2",
        "x^3*y/x",
        "(y^(x + 1) - y)/x",
        "(1 + x*y)^(-1/x)",
    ];
    for side in Side::BOTH {
        let origin = Origin::Beside(ExactPoint::of_exact(Exact::int(0), DOUBLE_BITS), side);
        let points = [1e-6, 0.01, 0.24].map(|t| t * f64::from(side.sign()));
        for term in holes {
            assert!(check_model(term, &origin, 0.25, &points), "{term} has no model");
        }
        for term in ["(y^x - 1)/x^2", "(y^x - 0.99999999999999999999)/x", "y/x"] {
            assert!(!check_model(term, &origin, 0.25, &points), "{term} has a model");
        }
    }
    assert!(
        !check_model("(y^x - 1)/x", &Origin::Centre(0.0), 0.25, &[]),
        "a piece that holds the hole has a model"
    );
}

/// Numbers that spread over many doublings, in no order.
fn scattered(rows: usize) -> impl Iterator<Item = f64> {
    const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;
    (1..=rows).map(|row| ((row as f64 * GOLDEN_SHARE).fract() * 3.0 - 1.5).tan())
}

#[test]
fn bins_hold_the_sum_of_their_rows() {
    const ROWS: usize = 8_003;
    let columns: [Vec<f64>; 3] = [
        scattered(ROWS).collect(),
        scattered(ROWS).map(f64::exp).collect(),
        scattered(ROWS).map(f64::round).collect(),
    ];
    for column in columns {
        // The sum of (y - x)^2, and its slope, by MPFR.
        let (x, real) = (0.25_f64, |y: f64| crate::rug::Float::with_val(256, y));
        let value = column.iter().fold(real(0.0), |sum, &y| sum + (real(y) - x).square());
        let slope = column.iter().fold(real(0.0), |sum, &y| sum - (real(y) - x) * 2_u8);
        let formula = Formula::parse_in("sum((y - x)^2)", &Bindings::new().list("y", column)).unwrap();
        let mut adaptive = Adaptive::<f64>::new(&formula.program, DOUBLE_BITS);
        let by_bins = adaptive.binned(&Interval::point(x), Extent::CurvedPoint).unwrap();
        let model = TaylorModel::of_sums(
            &formula.program,
            &Origin::Centre(0.0),
            &1.0,
            4,
            DOUBLE_BITS,
            adaptive.bins(),
        );
        let (model, at) = (model.unwrap(), Interval::point(x));
        let by_model =
            adaptive.tight().through(&model, &at, &model.within(&at).unwrap(), Extent::CurvedPoint);
        for jet in [&by_bins, by_model] {
            assert!(
                jet.value.lo <= value && value <= jet.value.hi && jet.value.width() < jet.value.lo / 2.0,
                "{jet:?}"
            );
            assert!(jet.slope.lo <= slope && slope <= jet.slope.hi, "{jet:?}");
            assert!(jet.curvature.contains(&(2.0 * ROWS as f64)), "{jet:?}");
        }
    }
}

#[test]
fn bins_give_no_jet_where_one_row_has_none_or_two_columns_meet() {
    let data = Bindings::new().list("y", scattered(5_003).collect::<Vec<_>>()).list("z", vec![1.0; 5_003]);
    for text in ["sum(ln(x + y))", "sum(x*y*z)"] {
        let formula = Formula::parse_in(text, &data).unwrap();
        let mut adaptive = Adaptive::<f64>::new(&formula.program, DOUBLE_BITS);
        assert!(adaptive.binned(&Interval::point(13.5), Extent::Point).is_none(), "{text}");
    }
}

#[test]
fn the_hull_of_the_rows_shows_a_sum_defined_only_if_each_row_is() {
    let way = LimitPoint::Place(ExactPoint::of_exact(Exact::int(0), DOUBLE_BITS), Side::Right);
    let tail = |term: &str| {
        way.tail_by_hulls(&sum_of(term, 2)[0].program, &Interval::new(1e3, f64::INFINITY), DOUBLE_BITS)
    };
    assert!(
        tail("ln(x*(y - 0.2))").is_some()
            && tail("ln(x*(y - 0.3))").is_none()
            && tail("ln(x*(1.3 - y))").is_none()
    );
    // Twice the sum of the cells.
    assert!(tail("y + x*ln(x)").unwrap().range.contains(&8.3));
}
