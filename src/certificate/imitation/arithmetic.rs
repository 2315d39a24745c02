//! Interval arithmetic that is no sharper than that of Coq's Interval library, and counts the time that Coq takes.
//!
//! `None` is Interval's NaN. Coq works with more bits, so its intervals lie inside these.

use std::cell::Cell;

use crate::interval::{Endpoint, Interval};
use crate::number::{Function, Round};

/// Coq's time for one operation on intervals of a machine word, in microseconds, as measured with Interval 4.6.
const SUM_COST: f64 = 12.0;
const PRODUCT_COST: f64 = 14.0;
const QUOTIENT_COST: f64 = 40.0;
/// The same for an elementary function at one point.
const FUNCTION_COST: f64 = 900.0;
const WORD_BITS: f64 = 64.0;

/// Coq adds exactly before it rounds, so after exp(u) a sum takes this long for each unit of |u|.
const SHIFT_COST: f64 = 0.5;
/// Below this |u|, that time is not counted.
const FREE_SHIFT: f64 = 700.0;

/// An elementary function may be off by 2 to this power of a last place.
const FUNCTION_ERROR_BITS: i32 = 2;

/// Interval's cosine gives up on a range that is wider than this, and reaches past one turn.
const WIDEST_ANGLE: i32 = 3;

/// A function that Interval has, with a Taylor series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Outer {
    Inverse,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    Power(u32),
}

pub(super) struct Arithmetic<E> {
    pub(super) bits: u32,
    pi: Interval<E>,
    /// The size of a last place, relative to the number.
    unit: E,
    cost: Cell<f64>,
    shift: Cell<f64>,
}

impl<E: Endpoint> Arithmetic<E> {
    pub(super) fn new(bits: u32) -> Self {
        let unit = E::from_double(1.0, bits, Round::Nearest).scaled(1 - bits as i32);
        Self { bits, pi: E::enclose_pi(bits), unit, cost: Cell::new(0.0), shift: Cell::new(0.0) }
    }

    /// Coq's time since the last call, in seconds.
    pub(super) fn take_cost(&self) -> f64 {
        self.shift.set(0.0);
        self.cost.take() * 1e-6
    }

    fn words(&self) -> f64 {
        (f64::from(self.bits) / WORD_BITS).max(1.0)
    }

    fn charge(&self, cost: f64) {
        self.cost.set(self.cost.get() + cost * self.words());
    }

    pub(super) fn pi(&self) -> Interval<E> {
        self.pi.clone()
    }

    pub(super) fn int(&self, value: i32) -> Interval<E> {
        let mut exact = Interval::int(value);
        exact.raise_to(self.bits);
        exact
    }

    /// Coq reads a decimal as a quotient of two integers, and rounds each.
    pub(super) fn number(&self, text: &str) -> Option<Interval<E>> {
        let size = text.trim_start_matches('-');
        let (whole, fraction) = size.split_once('.').unwrap_or((size, ""));
        let [above, below] = [format!("{whole}{fraction}"), format!("1e{}", fraction.len())].map(|digits| {
            let mut bounds = E::enclose_literal(&digits, self.bits);
            bounds.raise_to(self.bits);
            bounds
        });
        let size_bounds = self.quotient(&above, &below)?;
        Some(if size == text { size_bounds } else { size_bounds.neg() })
    }

    pub(super) fn sum(&self, a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
        self.charge(if a.is_zero() || b.is_zero() { 1.0 } else { SUM_COST + SHIFT_COST * self.shift.get() });
        a.add_out(b)
    }

    pub(super) fn difference(&self, a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
        self.sum(a, &b.neg())
    }

    pub(super) fn product(&self, a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
        self.charge(if a.is_zero() || b.is_zero() { 1.0 } else { PRODUCT_COST });
        a.mul_out(b)
    }

    pub(super) fn quotient(&self, a: &Interval<E>, b: &Interval<E>) -> Option<Interval<E>> {
        self.charge(QUOTIENT_COST);
        (!b.has_zero()).then(|| a.div_out(b))
    }

    /// By repeated squaring of each end.
    pub(super) fn power(&self, base: &Interval<E>, exponent: u32) -> Interval<E> {
        let of_end = |end: &E| {
            let (mut power, mut square) = (self.int(1), Interval::point(end.clone()));
            for place in 0..u32::BITS - exponent.leading_zeros() {
                if exponent >> place & 1 == 1 {
                    power = self.product(&power, &square);
                }
                square = square.square_out();
            }
            power
        };
        let rising = if exponent.is_multiple_of(2) { base.abs() } else { base.clone() };
        if exponent == 0 { self.int(1) } else { between(&rising, of_end, [-E::infinity(), E::infinity()]) }
    }

    /// Like Coq's, the square root takes a negative number for 0.
    pub(super) fn call(&self, function: Outer, u: &Interval<E>) -> Option<Interval<E>> {
        let rising = |function, limits| Some(between(u, |end| self.at(function, end), limits));
        match function {
            Outer::Inverse => self.quotient(&self.int(1), u),
            Outer::Power(exponent) => Some(self.power(u, exponent)),
            Outer::Sqrt if u.hi.below_zero() => None,
            Outer::Sqrt => {
                self.charge(2.0 * QUOTIENT_COST);
                Some(u.image(Function::Sqrt).range)
            }
            Outer::Exp => {
                let sizes =
                    [&u.lo, &u.hi].into_iter().filter(|end| end.is_finite()).map(|end| end.to_f64().abs());
                self.shift.set(sizes.filter(|&size| size > FREE_SHIFT).fold(self.shift.get(), f64::max));
                rising(Function::Exp, [E::zero(), E::infinity()])
            }
            Outer::Ln if !u.lo.above_zero() => None,
            Outer::Ln => rising(Function::Ln, [-E::infinity(), E::infinity()]),
            Outer::Atan => {
                let right_angle = self.padded(&self.pi).hi.half();
                rising(Function::Atan, [right_angle.negated(), right_angle])
            }
            Outer::Sin => Some(self.sine(u)),
            Outer::Cos => Some(self.cosine(u)),
        }
    }

    fn padded(&self, bounds: &Interval<E>) -> Interval<E> {
        let error = self.unit.scaled(FUNCTION_ERROR_BITS);
        bounds.mul_out(&self.int(1).add_out(&Interval::new(error.negated(), error)))
    }

    /// An elementary function at a finite point. It is exact at 0, or for the logarithm at 1.
    fn at(&self, function: Function, x: &E) -> Interval<E> {
        match function {
            Function::Exp | Function::Cos if x.is_zero() => return self.int(1),
            Function::Sin | Function::Atan if x.is_zero() => return self.int(0),
            Function::Ln if x.is_one() => return self.int(0),
            _ => self.charge(FUNCTION_COST * self.words()),
        }
        let mut point = Interval::point(x.clone());
        point.raise_to(self.bits);
        let value = self.padded(&point.image(function).range);
        let error = match function {
            Function::Cos => self.unit.clone(),
            // From 1/2 on, Interval takes the sine from the cosine, which loses digits near a multiple of pi.
            Function::Sin if x.abs().scaled(1) > E::one() => match value.mignitude() {
                size if size > self.unit => self.unit.div_up(&size),
                _ => E::one(),
            },
            _ => return value,
        };
        value.add_out(&Interval::new(error.negated(), error))
    }

    fn sine(&self, angle: &Interval<E>) -> Interval<E> {
        let right_angle = Interval::new(self.pi.lo.half(), self.pi.hi.half());
        if angle.is_point() || angle.magnitude() <= right_angle.lo {
            between(angle, |end| self.at(Function::Sin, end), [E::int(-1), E::one()])
        } else if angle.lo >= right_angle.lo.negated() {
            self.cosine(&self.difference(&right_angle, angle))
        } else {
            self.cosine(&self.sum(angle, &right_angle)).neg()
        }
    }

    /// Sharp within one turn of 0. Further out, it is the value at the middle, give or take the radius.
    fn cosine(&self, angle: &Interval<E>) -> Interval<E> {
        let (size, at) = (angle.abs(), |x: &E| self.at(Function::Cos, x));
        if size.is_point() {
            at(&size.lo)
        } else if size.hi <= self.pi.lo {
            Interval::new(at(&size.hi).lo, at(&size.lo).hi)
        } else if size.hi <= self.pi.lo.scaled(1) {
            let (first, last) = (at(&size.lo), at(&size.hi));
            Interval::new(
                if self.pi.hi <= size.lo { first.lo } else { E::int(-1) },
                first.hi.greater(last.hi),
            )
        } else if size.hi.sub_up(&size.lo) <= E::int(WIDEST_ANGLE) {
            let middle = Interval::point(size.middle());
            let radius = size.sub_out(&middle).magnitude();
            self.sum(&at(&middle.lo), &Interval::new(radius.negated(), radius)).meet(&Interval::unit())
        } else {
            Interval::unit()
        }
    }
}

/// The range of a rising function, which has these `limits` at infinite ends.
fn between<E: Endpoint>(u: &Interval<E>, at: impl Fn(&E) -> Interval<E>, limits: [E; 2]) -> Interval<E> {
    if u.is_point() {
        return at(&u.lo);
    }
    let [least, most] = limits;
    Interval::new(
        if u.lo.is_finite() { at(&u.lo).lo } else { least },
        if u.hi.is_finite() { at(&u.hi).hi } else { most },
    )
}
