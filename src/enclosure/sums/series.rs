//! Truncated Taylor series whose coefficients are the terms of a plan.
//!
//! Coefficient k bounds the derivative of order k over k!, at a point or throughout a box. The rules are those of
//! Griewank and Walther, *Evaluating Derivatives* (2008), chapter 13. A result is as long as its shortest operand.

use super::plan::{Planner, Rising, Term, Unvectorised};
use crate::functions::Extent;
use crate::interval::Interval;

pub(super) type Series = Vec<Term>;

/// A value, a slope and half a curvature.
pub(super) const JET_TERMS: usize = 3;

fn fraction(above: f64, below: usize) -> Term {
    Term::Common(Interval::point(above).div_out(&Interval::point(below as f64)))
}

impl Planner {
    pub(super) fn termwise(
        &mut self,
        a: &[Term],
        b: &[Term],
        operation: impl Fn(&mut Self, &Term, &Term) -> Term,
    ) -> Series {
        a.iter().zip(b).map(|(a, b)| operation(self, a, b)).collect()
    }

    pub(super) fn scaled(&mut self, a: &[Term], factor: &Term) -> Series {
        a.iter().map(|term| self.multiply(term, factor)).collect()
    }

    /// The sum of the products of the first terms of `a` with the last of `b`.
    fn convolved(&mut self, a: &[Term], b: &[Term]) -> Term {
        a.iter().zip(b.iter().rev()).fold(Term::int(0), |sum, (a, b)| {
            let product = self.multiply(a, b);
            self.add(&sum, &product)
        })
    }

    pub(super) fn product(&mut self, a: &[Term], b: &[Term]) -> Series {
        (0..a.len().min(b.len())).map(|k| self.convolved(a, &b[..=k])).collect()
    }

    /// Each mixed product is taken once, and each square is known not to be negative.
    pub(super) fn squared(&mut self, a: &[Term]) -> Series {
        let coefficient = |k: usize| {
            let mixed = self.convolved(&a[..k.div_ceil(2)], &a[..=k]);
            let both_orders = self.add(&mixed, &mixed);
            let middle = if k.is_multiple_of(2) { self.square(&a[k / 2]) } else { Term::int(0) };
            self.add(&both_orders, &middle)
        };
        (0..a.len()).map(coefficient).collect()
    }

    /// From a = q b.
    pub(super) fn quotient(&mut self, a: &[Term], b: &[Term]) -> Option<Series> {
        let (inverse, mut quotient) = (self.reciprocal(&b[0])?, Series::new());
        for term in a.iter().take(b.len()) {
            let taken = self.convolved(&b[1..], &quotient);
            let rest = self.subtract(term, &taken);
            quotient.push(self.multiply(&rest, &inverse));
        }
        Some(quotient)
    }

    /// g(u), as the sum of g_k (u - u_0)^k. `outer` has the coefficients of g at u_0. Those that it lacks must be 0, or
    /// else u a constant.
    pub(super) fn composed(&mut self, outer: &[Term], u: &[Term]) -> Series {
        let mut step = u.to_vec();
        step[0] = Term::int(0);
        let mut sum = vec![Term::int(0); u.len()];
        sum[0] = outer[0].clone();
        let mut powers: Vec<Series> = Vec::new();
        for (k, coefficient) in outer.iter().enumerate().take(u.len()).skip(1) {
            let power = match k {
                1 => step.clone(),
                _ if k.is_multiple_of(2) => self.squared(&powers[k / 2 - 1]),
                _ => self.product(&powers[k - 2], &step),
            };
            let term = self.scaled(&power, coefficient);
            sum = self.termwise(&sum, &term, Self::add);
            powers.push(power);
        }
        sum
    }

    fn whole_power(&mut self, u: &Term, exponent: usize) -> Term {
        match exponent {
            0 => Term::int(1),
            1 => u.clone(),
            _ => {
                let root = self.whole_power(u, exponent / 2);
                let even = self.square(&root);
                if exponent.is_multiple_of(2) { even } else { self.multiply(&even, u) }
            }
        }
    }

    // Each of the rest gives the first `count` coefficients of a function at u.

    /// Of u^n, for any whole n but 0: the binomial coefficient times u^(n - k).
    pub(super) fn of_whole_power(&mut self, u: &Term, n: i32, count: usize) -> Option<Series> {
        let base = if n < 0 { self.reciprocal(u)? } else { u.clone() };
        let (mut binomial, mut outer) = (Interval::int(1), Series::new());
        for k in (0..count as i32).take_while(|&k| n < 0 || k <= n) {
            let power = self.whole_power(&base, (n - k).unsigned_abs() as usize);
            outer.push(self.multiply(&power, &Term::Common(binomial.clone())));
            binomial = binomial.mul_out(&Interval::int(n - k)).div_out(&Interval::int(k + 1));
        }
        Some(outer)
    }

    /// Continues the coefficients of u^c. Each is the last times (c - k + 1)/(k u).
    fn continued_power(&mut self, mut outer: Series, u: &Term, c: &Term, count: usize) -> Option<Series> {
        if outer.len() < count {
            let inverse = self.reciprocal(u)?;
            for k in outer.len()..count {
                let lowered = self.subtract(c, &Term::int(k as i32 - 1));
                let weight = self.multiply(&lowered, &fraction(1.0, k));
                let factor = self.multiply(&weight, &inverse);
                outer.push(self.multiply(&outer[k - 1], &factor));
            }
        }
        Some(outer)
    }

    /// Of u^c for a positive u. Those of a jet take an exponential each, which is tighter on a wide box.
    pub(super) fn of_power(&mut self, u: &Term, c: &Term, count: usize) -> Option<Series> {
        let logarithm = self.rising(Rising::Ln, u)?;
        let (mut binomial, mut outer) = (Term::int(1), Series::new());
        for k in 0..count.min(JET_TERMS) {
            let lowered = self.subtract(c, &Term::int(k as i32));
            let exponent = self.multiply(&lowered, &logarithm);
            let power = self.rising(Rising::Exp, &exponent)?;
            outer.push(self.multiply(&binomial, &power));
            let weight = self.multiply(&lowered, &fraction(1.0, k + 1));
            binomial = self.multiply(&binomial, &weight);
        }
        self.continued_power(outer, u, c, count)
    }

    pub(super) fn of_rising(&mut self, function: Rising, u: &Term, count: usize) -> Option<Series> {
        let mut outer = vec![self.rising(function, u)?];
        match function {
            _ if count == 1 => {}
            Rising::Exp | Rising::Expm1 => {
                let is_exp = matches!(function, Rising::Exp);
                let slope = if is_exp { outer[0].clone() } else { self.rising(Rising::Exp, u)? };
                outer = self.over_factorials(outer.remove(0), count, |_| slope.clone());
            }
            Rising::Ln | Rising::Log1p => {
                let is_ln = matches!(function, Rising::Ln);
                let argument = if is_ln { u.clone() } else { self.add(u, &Term::int(1)) };
                let inverse = self.reciprocal(&argument)?;
                let mut power = Term::int(1);
                for k in 1..count {
                    power = if k == 2 { self.square(&inverse) } else { self.multiply(&power, &inverse) };
                    outer.push(
                        self.multiply(&power, &fraction(if k.is_multiple_of(2) { -1.0 } else { 1.0 }, k)),
                    );
                }
            }
            Rising::Sqrt => {
                let inverse = self.reciprocal(&outer[0])?;
                outer.push(self.multiply(&inverse, &fraction(1.0, 2)));
                return self.continued_power(outer, u, &fraction(1.0, 2), count);
            }
        }
        Some(outer)
    }

    /// The value, and then each derivative over the factorial of its order.
    fn over_factorials(&mut self, value: Term, count: usize, derivative: impl Fn(usize) -> Term) -> Series {
        let (mut outer, mut weight) = (vec![value], Term::int(1));
        for k in 1..count {
            weight = self.multiply(&weight, &fraction(1.0, k));
            outer.push(self.multiply(&derivative(k), &weight));
        }
        outer
    }

    /// Of the sine, with the angle advanced by this many quarter turns.
    pub(super) fn of_wave(&mut self, u: &Term, quarters: usize, count: usize) -> Series {
        let [sine, cosine] = self.sin_cos(u);
        let turn = [sine.clone(), cosine.clone(), self.negate(&sine), self.negate(&cosine)];
        self.over_factorials(turn[quarters].clone(), count, |k| turn[(quarters + k) % turn.len()].clone())
    }

    /// Of any function, as far as a jet goes.
    pub(super) fn of_unvectorised(
        &mut self,
        function: Unvectorised,
        u: &Term,
        count: usize,
        extent: Extent,
    ) -> Option<Series> {
        let is_known = count < JET_TERMS || (count == JET_TERMS && extent != Extent::Point);
        let derivatives = is_known.then(|| self.row_by_row(function, u, extent))?;
        Some(self.over_factorials(derivatives[0].clone(), count, |k| derivatives[k].clone()))
    }
}
