//! Proves a pole whose place has no exact form, by the intermediate value theorem.
//!
//! The first part of the formula that is continuous on a window, with opposite signs at its ends, has a zero in it.
//! Between its last zero and the right end it keeps that end's sign, and likewise between the left end and its first.
//! This algebra follows f as x tends to that zero. Each value holds on all of the window until the zero is met, and
//! from then on close enough to the zero.

use std::cell::Cell;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::marker::PhantomData;

use crate::enclosure::algebra::Algebra;
use crate::enclosure::exact::{self, ExactPoint, Side, Tracked};
use crate::functions::{Analytic, Bounded, Constant as _, Integral, Lack, Limit, Maybe};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::Primitive;
use crate::tape::Program;

#[derive(Clone)]
enum Trend<E> {
    Constant(Tracked<E>),
    /// On the whole window, with these values at its ends.
    Continuous {
        range: Interval<E>,
        ends: [Interval<E>; 2],
    },
    Within(Interval<E>),
    /// It tends to 0, and has this sign on the way.
    Vanishing(Ordering),
    /// It tends to the infinity of this sign.
    Diverging(Ordering),
}

use Trend::{Constant, Continuous, Diverging, Vanishing, Within};

struct Trends<E> {
    /// The side of the zero on which x lies.
    side: Side,
    has_zero: Cell<bool>,
    bits: u32,
    end_type: PhantomData<E>,
}

/// The sign of the infinity that f tends to from `side` of some point inside `window`, if that can be shown.
pub(crate) fn divergence<E: Endpoint>(
    program: &Program,
    window: &Interval<E>,
    side: Side,
    bits: u32,
) -> Option<Ordering> {
    let trends = Trends { side, has_zero: Cell::new(false), bits, end_type: PhantomData };
    let x =
        trends.continuous(window.clone(), [&window.lo, &window.hi].map(|end| Interval::point(end.clone())));
    match exact::run(program, &trends, x, None::<&ExactPoint<E>>).result() {
        Ok(Diverging(sign)) => Some(*sign),
        _ => None,
    }
}

fn product(first: Ordering, second: Ordering) -> Ordering {
    if first == second { Greater } else { Less }
}

impl<E: Endpoint> Trend<E> {
    fn ends(&self) -> Option<[&Interval<E>; 2]> {
        match self {
            Constant(number) => Some([&number.bounds; 2]),
            Continuous { ends, .. } => Some(ends.each_ref()),
            _ => None,
        }
    }
}

impl<E: Endpoint> Trends<E> {
    /// Only one zero can be followed: that of a second part may lie elsewhere in the window.
    fn continuous(&self, range: Interval<E>, ends: [Interval<E>; 2]) -> Trend<E> {
        let signs = ends.each_ref().map(Interval::sign);
        let changes_sign = matches!(signs, [Some(Less), Some(Greater)] | [Some(Greater), Some(Less)]);
        match signs[self.side as usize] {
            Some(sign) if changes_sign && !self.has_zero.replace(true) => Vanishing(sign),
            _ => Continuous { range, ends },
        }
    }

    /// An operation that is continuous on the ranges of its operands.
    fn joined(
        &self,
        a: &Trend<E>,
        b: &Trend<E>,
        operation: impl Fn(&Interval<E>, &Interval<E>) -> Interval<E>,
    ) -> Trend<E> {
        let range = operation(&self.range(a), &self.range(b));
        match a.ends().zip(b.ends()) {
            Some((a, b)) => self.continuous(range, [operation(a[0], b[0]), operation(a[1], b[1])]),
            None => Within(range),
        }
    }

    fn mapped(&self, a: &Trend<E>, operation: impl Fn(&Interval<E>) -> Interval<E>) -> Trend<E> {
        self.joined(a, a, |operand, _| operation(operand))
    }

    /// The trend of a sum, if `leading` decides it.
    fn led_sum(&self, leading: &Trend<E>, other: &Trend<E>) -> Option<Trend<E>> {
        match leading {
            Diverging(Greater) if self.range(other).lo.is_finite() => Some(Diverging(Greater)),
            Diverging(Less) if self.range(other).hi.is_finite() => Some(Diverging(Less)),
            _ => None,
        }
    }

    /// The trend of a product, if `leading` decides it.
    fn led_product(&self, leading: &Trend<E>, other: &Trend<E>) -> Option<Trend<E>> {
        let (range, sign) = (self.range(other), self.sign(other).filter(|sign| sign.is_ne())?);
        match leading {
            Diverging(own) if !range.has_zero() => Some(Diverging(product(*own, sign))),
            Vanishing(own) if range.is_bounded() => Some(Vanishing(product(*own, sign))),
            _ => None,
        }
    }
}

impl<E: Endpoint> Algebra for Trends<E> {
    type End = E;
    type Value = Trend<E>;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn constant(&self, number: Tracked<E>) -> Trend<E> {
        Constant(number)
    }

    fn as_constant(&self, a: &Trend<E>) -> Option<Tracked<E>> {
        if let Constant(number) = a { Some(number.clone()) } else { None }
    }

    fn within(&self, range: Interval<E>) -> Maybe<Trend<E>> {
        Ok(Within(range))
    }

    fn range(&self, a: &Trend<E>) -> Interval<E> {
        let signed = |size: Interval<E>, sign: &Ordering| if *sign == Less { size.neg() } else { size };
        let mut range = match a {
            Constant(number) => number.bounds.clone(),
            Continuous { range, .. } | Within(range) => range.clone(),
            Vanishing(sign) => signed(Interval::new(E::zero(), E::one().scaled(-(self.bits as i32))), sign),
            Diverging(sign) => signed(Interval::new(E::one(), E::infinity()), sign),
        };
        range.raise_to(self.bits);
        range
    }

    fn sign(&self, a: &Trend<E>) -> Option<Ordering> {
        if let Vanishing(sign) = a { Some(*sign) } else { self.range(a).sign() }
    }

    fn neg(&self, a: &Trend<E>) -> Trend<E> {
        match a {
            Constant(number) => Constant(number.neg()),
            Vanishing(sign) => Vanishing(sign.reverse()),
            Diverging(sign) => Diverging(sign.reverse()),
            _ => self.mapped(a, Interval::neg),
        }
    }

    fn add(&self, a: &Trend<E>, b: &Trend<E>) -> Maybe<Trend<E>> {
        if let (Constant(a), Constant(b)) = (a, b) {
            return Ok(Constant(a.add(b)));
        }
        let led = self.led_sum(a, b).or_else(|| self.led_sum(b, a));
        Ok(led.unwrap_or_else(|| self.joined(a, b, Interval::add_out)))
    }

    fn mul(&self, a: &Trend<E>, b: &Trend<E>) -> Maybe<Trend<E>> {
        if let (Constant(a), Constant(b)) = (a, b) {
            return Ok(Constant(a.mul(b)));
        }
        let led = self.led_product(a, b).or_else(|| self.led_product(b, a));
        Ok(led.unwrap_or_else(|| self.joined(a, b, Interval::mul_out)))
    }

    fn div(&self, a: &Trend<E>, b: &Trend<E>) -> Maybe<Trend<E>> {
        let inverse = match b {
            Constant(number) => Constant(Tracked::int(1, self.bits).div(number)),
            Vanishing(sign) => Diverging(*sign),
            Diverging(sign) => Vanishing(*sign),
            _ => self.mapped(b, Interval::recip_out),
        };
        self.mul(a, &inverse)
    }

    fn pow(&self, a: &Trend<E>, exponent: &Tracked<E>) -> Maybe<Trend<E>> {
        Ok(match (a, exponent.sign()) {
            (Constant(base), _) => Constant(base.pow(exponent)),
            (Vanishing(_), Some(Greater)) | (Diverging(_), Some(Less)) => Vanishing(Greater),
            (Vanishing(_), Some(Less)) | (Diverging(_), Some(Greater)) => Diverging(Greater),
            (Vanishing(_) | Diverging(_), None | Some(Equal)) => return Err(Lack::Unknown),
            _ => self.mapped(a, |base| base.pow(&exponent.bounds).range),
        })
    }

    fn apply(&self, function: Primitive, a: &Trend<E>) -> Maybe<Trend<E>> {
        let limit = match a {
            Constant(number) => return Ok(Constant(number.apply(function))),
            Vanishing(sign) => function.limit(Limit::Zero(*sign)),
            Diverging(sign) => function.limit(Limit::Infinity(*sign)),
            Continuous { .. } | Within(_) => None,
        };
        match limit {
            Some(Limit::Zero(sign)) => Ok(Vanishing(sign)),
            Some(Limit::Infinity(sign)) => Ok(Diverging(sign)),
            None if function.image(&self.range(a)).regularity == Regularity::Smooth => {
                Ok(self.mapped(a, |operand| function.image(operand).range))
            }
            None => Err(Lack::Unknown),
        }
    }

    fn integral(&self, function: &impl Integral<E, Tracked<E>>, a: &Trend<E>) -> Maybe<Trend<E>> {
        match function.image(&self.range(a)).regularity {
            Regularity::Smooth => Ok(self.mapped(a, |operand| function.image(operand).range)),
            _ => Err(Lack::Unknown),
        }
    }

    fn head(&self, _: &Trend<E>) -> Option<Tracked<E>> {
        None
    }

    fn pin(&self, _: &mut Trend<E>, _: Tracked<E>) {}
}
