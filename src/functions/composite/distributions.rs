//! The normal and the logistic distribution.

use crate::functions::notation::{Meaning, Notation};
use crate::functions::rules::{Named, WrittenOut};
use crate::functions::symbols::{Built, Formulas};
use crate::number::{Composite, Function, Special};

const WITH_SHAPE: (&[usize], &str) = (&[1, 2, 3], "an argument, and perhaps a mean and a standard deviation");

pub(crate) const NORMAL_CDF: Notation =
    Notation { name: "normcdf", arity: WITH_SHAPE, meaning: Meaning::Composite(Composite::NormalCdf) };
pub(crate) const NORMAL_PDF: Notation =
    Notation { name: "normpdf", arity: WITH_SHAPE, meaning: Meaning::Composite(Composite::NormalPdf) };
pub(crate) const NORMAL_QUANTILE: Notation =
    Notation { name: "norminv", arity: WITH_SHAPE, meaning: Meaning::Composite(Composite::NormalQuantile) };
pub(crate) const LOGISTIC: Notation = Notation::unary("logistic", Meaning::Composite(Composite::Logistic));

/// A function of the standard score z, which is undefined unless the standard deviation is positive. `of_score` is
/// given z, and that deviation if there is one.
fn standardised<S: Formulas>(
    with: &mut S,
    arguments: &[S::Id],
    of_score: impl FnOnce(&mut S, S::Id, Option<S::Id>) -> Built<S>,
) -> Built<S> {
    let (u, mean, spread) = (arguments[0], arguments.get(1).copied(), arguments.get(2).copied());
    let centred = mean.map_or(Ok(u), |mean| with.subtracted(u, mean))?;
    let z = spread.map_or(Ok(centred), |spread| with.divided(centred, spread))?;
    let value = of_score(with, z, spread)?;
    let undefined = with.undefined()?;
    spread.map_or(Ok(value), |spread| with.if_positive(spread, value, undefined))
}

/// erfc(-z/sqrt(2))/2, which keeps its digits in the lower tail.
#[derive(Clone, Copy)]
pub(crate) struct NormalCdf;

impl Named for NormalCdf {
    const NOTATIONS: &[&Notation] = &[&NORMAL_CDF];
}

impl WrittenOut for NormalCdf {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        standardised(with, arguments, |with, z, _| {
            let two = with.decimal("2");
            let (mirrored, root) = (with.negated(z)?, with.call(Function::Sqrt, two)?);
            let scaled = with.divided(mirrored, root)?;
            let doubled = with.call(Function::Erfc, scaled)?;
            with.divided(doubled, two)
        })
    }
}

/// exp(-z^2/2) over sqrt(2 pi) times the standard deviation.
#[derive(Clone, Copy)]
pub(crate) struct NormalPdf;

impl Named for NormalPdf {
    const NOTATIONS: &[&Notation] = &[&NORMAL_PDF];
}

impl WrittenOut for NormalPdf {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        standardised(with, arguments, |with, z, spread| {
            let (two, square, pi) = (with.decimal("2"), with.square(z)?, with.pi()?);
            let (mirrored, turn) = (with.negated(square)?, with.multiplied(two, pi)?);
            let (exponent, root) = (with.divided(mirrored, two)?, with.call(Function::Sqrt, turn)?);
            let bell = with.call(Function::Exp, exponent)?;
            let area = spread.map_or(Ok(root), |spread| with.multiplied(spread, root))?;
            with.divided(bell, area)
        })
    }
}

/// The mean less sqrt(2) erfcinv(2p) standard deviations, which must be positive.
#[derive(Clone, Copy)]
pub(crate) struct NormalQuantile;

impl Named for NormalQuantile {
    const NOTATIONS: &[&Notation] = &[&NORMAL_QUANTILE];
}

impl WrittenOut for NormalQuantile {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (p, mean, spread) = (arguments[0], arguments.get(1).copied(), arguments.get(2).copied());
        let two = with.decimal("2");
        let (doubled, root) = (with.multiplied(two, p)?, with.call(Function::Sqrt, two)?);
        let (inverse, factor) = (with.special(Special::InverseErfc, doubled)?, with.negated(root)?);
        let z = with.multiplied(factor, inverse)?;
        let scaled = spread.map_or(Ok(z), |spread| with.multiplied(spread, z))?;
        let value = mean.map_or(Ok(scaled), |mean| with.added(mean, scaled))?;
        let undefined = with.undefined()?;
        spread.map_or(Ok(value), |spread| with.if_positive(spread, value, undefined))
    }
}

/// 1/(1 + exp(-u))
#[derive(Clone, Copy)]
pub(crate) struct Logistic;

impl Named for Logistic {
    const NOTATIONS: &[&Notation] = &[&LOGISTIC];
}

impl WrittenOut for Logistic {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (one, mirrored) = (with.decimal("1"), with.negated(arguments[0])?);
        let decay = with.call(Function::Exp, mirrored)?;
        let divisor = with.added(one, decay)?;
        with.divided(one, divisor)
    }
}
