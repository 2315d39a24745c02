//! The operations in which a rule writes a formula. The tape's graph implements them.

use crate::number::{Function, Special};

/// A formula, unless it is past a limit on its size.
pub(crate) type Built<S> = Result<<S as Symbols>::Id, <S as Symbols>::Error>;

/// The operations for a derivative. Sums, products and quotients are tidied: they drop zeros and ones and move signs
/// outward, so a result may be defined in more places than its plain form.
pub(crate) trait Symbols {
    type Id: Copy;
    type Error;

    fn int(&mut self, value: i64) -> Built<Self>;
    fn pi(&mut self) -> Built<Self>;
    fn call(&mut self, function: Function, u: Self::Id) -> Built<Self>;
    fn special(&mut self, function: Special, u: Self::Id) -> Built<Self>;
    fn square(&mut self, u: Self::Id) -> Built<Self>;
    /// `sign*u`
    fn signed(&mut self, u: Self::Id, sign: i64) -> Built<Self>;
    /// `a + sign*b`
    fn sum(&mut self, a: Self::Id, sign: i64, b: Self::Id) -> Built<Self>;
    fn product(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    fn quotient(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;

    fn negative(&mut self, u: Self::Id) -> Built<Self> {
        self.signed(u, -1)
    }

    fn plus(&mut self, u: Self::Id, whole: i64) -> Built<Self> {
        let whole = self.int(whole)?;
        self.sum(u, 1, whole)
    }

    fn times(&mut self, whole: i64, u: Self::Id) -> Built<Self> {
        let whole = self.int(whole)?;
        self.product(whole, u)
    }

    fn inverse(&mut self, u: Self::Id) -> Built<Self> {
        let one = self.int(1)?;
        self.quotient(one, u)
    }

    fn inverse_root(&mut self, u: Self::Id) -> Built<Self> {
        let root = self.call(Function::Sqrt, u)?;
        self.inverse(root)
    }

    /// `whole + sign*u^2`
    fn shifted_square(&mut self, whole: i64, sign: i64, u: Self::Id) -> Built<Self> {
        let (start, square) = (self.int(whole.abs())?, self.square(u)?);
        if whole < 0 { self.sum(square, -1, start) } else { self.sum(start, sign, square) }
    }
}

/// The further operations for a composite function. They are not tidied, so they keep the domain.
pub(crate) trait Formulas: Symbols {
    fn decimal(&mut self, digits: &str) -> Self::Id;
    /// A value that is defined nowhere.
    fn undefined(&mut self) -> Built<Self>;
    fn negated(&mut self, u: Self::Id) -> Built<Self>;
    fn added(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    fn subtracted(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    fn multiplied(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    fn divided(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    fn least(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    /// The angle of the point (u, v).
    fn angle(&mut self, v: Self::Id, u: Self::Id) -> Built<Self>;
    /// The condition `a < b`.
    fn below(&mut self, a: Self::Id, b: Self::Id) -> Built<Self>;
    fn choice(&mut self, condition: Self::Id, then: Self::Id, otherwise: Self::Id) -> Built<Self>;
    /// A choice between two formulas for one smooth function, each of which is right wherever it is defined.
    fn splice(&mut self, condition: Self::Id, then: Self::Id, otherwise: Self::Id) -> Built<Self>;
    /// c and t such that u is c exp(t), if an exponential is among its factors. Together they have the domain of u.
    fn as_exponential(&mut self, u: Self::Id) -> Result<Option<[Self::Id; 2]>, Self::Error>;
    /// Whether it is a short calculation on literals with a positive result.
    fn is_positive_fraction(&self, u: Self::Id) -> bool;
    /// Its value, if it is a short calculation on literals with a whole result.
    fn as_whole(&self, u: Self::Id) -> Option<i64>;
    /// Whether it depends on the variable.
    fn varies(&self, u: Self::Id) -> bool;

    /// `then` where `test` is positive, else `otherwise`.
    fn if_positive(&mut self, test: Self::Id, then: Self::Id, otherwise: Self::Id) -> Built<Self> {
        let zero = self.decimal("0");
        let condition = self.below(zero, test)?;
        self.choice(condition, then, otherwise)
    }

    /// `then` where `test` is not 0, else `otherwise`.
    fn if_nonzero(&mut self, test: Self::Id, then: Self::Id, otherwise: Self::Id) -> Built<Self> {
        let size = self.call(Function::Abs, test)?;
        self.if_positive(size, then, otherwise)
    }
}
