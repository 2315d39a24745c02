//! The square root and the real cube root.

use super::shared::{ANY, INF, NON_NEGATIVE, dual_by, image, routines, square};
use crate::functions::calculus::{Calculus, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Elementary, Rules};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Pair, Shape};

/// IEEE 754 rounds a square root correctly, so its square shows on which side the true root lies.
fn bounds_of_root(x: f64, root: f64) -> [f64; 2] {
    let (may_be_short, may_be_over) = (root.mul_down(&root) < x, root.mul_up(&root) > x || x.is_infinite());
    [if may_be_over { root.next_down() } else { root }, if may_be_short { root.next_up() } else { root }]
}

fn is_exact_cube_root(x: f64, root: f64) -> bool {
    let cube = Interval::point(root).powi(3);
    cube.is_point() && cube.lo == x
}

#[derive(Clone, Copy)]
pub(crate) struct Sqrt;

impl Elementary for Sqrt {
    const ENTRY: Entry = Entry {
        names: &["sqrt"],
        domain: Domain::Closed(0.0, INF),
        shape: Shape::Rising,
        range: NON_NEGATIVE,
        breaks: Breaks::VerticalAtZero,
        routines: routines!(f64::sqrt, rug::Float::sqrt_round),
        accuracy: Accuracy::Checked(bounds_of_root),
    };
}

impl Rules for Sqrt {
    /// num-dual's slope is NaN at 0.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Sqrt, u, |_, value| F::one() / value.abs().scaled(1))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Sqrt, u);
        let first = image.range.double_loose().recip_out();
        Outer::with_ratio(image, first, &u.double_loose().recip_out().neg())
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        let divisor = with.times(2, value)?;
        with.inverse(divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.power_of(u, &with.fraction(1, 2))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cbrt;

impl Elementary for Cbrt {
    const ENTRY: Entry = Entry {
        names: &["cbrt"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::VerticalAtZero,
        routines: routines!(pxfm::f_cbrt, rug::Float::cbrt_round),
        accuracy: Accuracy::ExactIf(is_exact_cube_root),
    };
}

impl Rules for Cbrt {
    /// num-dual takes 1/3 from `f64`, which leaves 16 correct digits.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Cbrt, u, |_, value| F::one() / (square(value) * F::int(3)))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let (image, three) = (image(Function::Cbrt, u), Interval::int(3));
        let first = image.range.square_loose().mul_loose(&three).recip_out();
        Outer::with_ratio(image, first, &Interval::int(-2).div_out(&u.mul_loose(&three)))
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        let square = with.square(value)?;
        let divisor = with.times(3, square)?;
        with.inverse(divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.odd_of_one_sign(u, |u| with.power_of(u, &with.fraction(1, 3)))
    }
}
