//! [`Claim`]: an inequality, or a chain of them.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::expr::chain_of;
use super::{Bindings, Code, Condition, Expr, Formula, Number};
use crate::error::Error;
use crate::syntax::{Comparison, Form, ParseError, ParseErrorKind};

/// An inequality in one variable, or a chain such as `0 < u <= v`. It speaks of every point at which all its sides are
/// defined.
///
/// ```
/// use minorant::{Bindings, Claim};
///
/// let bernoulli = Claim::parse_in("(1 + x)^r ≥ 1 + r x", &Bindings::new().number("r", "5/2"))?;
/// assert_eq!(bernoulli.to_string(), "(1 + x)^r >= 1 + r*x");
/// assert_eq!(bernoulli.sides()?[1].to_string(), "1 + r*x");
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Claim {
    /// Its tree has the chain, and its value is the sum of the sides.
    pub(crate) formula: Formula,
}

impl Claim {
    /// Reads a claim with at most one free name, which is its variable.
    ///
    /// # Errors
    /// If the text is not such a claim.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_in(text, &Bindings::new())
    }

    /// Reads a claim with parameters and data.
    ///
    /// # Errors
    /// As [`parse`](Self::parse), and if a parameter has a name that is taken or a value that is no constant.
    pub fn parse_in(text: &str, bindings: &Bindings) -> Result<Self, Error> {
        Formula::read(text, bindings.clone(), Form::Claim).map(|formula| Self { formula })
    }

    /// Builds a claim by running `build` once on its variable, as [`Formula::from_fn`] does a formula.
    ///
    /// ```
    /// let claim = minorant::Claim::from_fn(|x| x.sin().le(x))?;
    /// assert_eq!(claim.to_string(), "sin(x) <= x");
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// The same.
    pub fn from_fn(build: impl for<'a> FnOnce(Expr<'a>) -> Condition<'a>) -> Result<Self, Error> {
        Self::chain_in("x", |x| {
            let Condition(left, comparison, right) = build(x);
            (left, vec![(comparison, right)])
        })
    }

    /// The same for a chain in a variable of any name. `build` gives the first side, and each later one with the
    /// comparison that stands before it.
    ///
    /// # Errors
    /// As [`Formula::from_fn_in`], and if there is no later side.
    pub fn chain_in(
        variable: &str,
        build: impl for<'a> FnOnce(Expr<'a>) -> (Expr<'a>, Vec<(Comparison, Expr<'a>)>),
    ) -> Result<Self, Error> {
        let formula = chain_of(variable, build)?;
        if formula.expression().comparisons.is_empty() {
            return Err(ParseError::new(ParseErrorKind::FormulaAsClaim, 0..0).into());
        }
        Ok(Self { formula })
    }

    /// The sides from left to right, each as a formula with the claim's parameters.
    ///
    /// # Errors
    /// If one would be past a limit on the size of formulas.
    pub fn sides(&self) -> Result<Vec<Formula>, Error> {
        let Formula { code, bindings, resolved, .. } = &self.formula;
        let as_formula = |&side| {
            let own = Code::built(
                code.tree.with_root(side),
                self.variable().unwrap_or("x"),
                code.variable.is_some(),
            );
            Formula::compile(Arc::new(own), bindings.clone(), resolved.clone())
        };
        code.tree.sides.iter().map(as_formula).collect()
    }

    /// What stands between each side and the next.
    pub fn comparisons(&self) -> &[Comparison] {
        &self.formula.expression().comparisons
    }

    /// The name of the variable, unless every side is constant.
    pub fn variable(&self) -> Option<&str> {
        self.formula.variable()
    }

    /// A number whose text may use this claim's parameters, as [`Formula::constant`] reads it.
    pub fn constant(&self, number: impl Into<Number>) -> Number {
        self.formula.constant(number)
    }

    /// The claim in minorant's own syntax, if its text used another language's.
    pub fn read_as(&self) -> Option<String> {
        self.formula.read_as()
    }
}

impl FromStr for Claim {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula.fmt(out)
    }
}

impl fmt::Debug for Claim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Claim({self})")
    }
}

/// A [`Claim`], or text that parses to one.
pub trait ToClaim {
    /// The compiled claim.
    ///
    /// # Errors
    /// If the text does not parse.
    fn to_claim(&self) -> Result<Cow<'_, Claim>, Error>;
}

impl ToClaim for Claim {
    fn to_claim(&self) -> Result<Cow<'_, Claim>, Error> {
        Ok(Cow::Borrowed(self))
    }
}

impl ToClaim for str {
    fn to_claim(&self) -> Result<Cow<'_, Claim>, Error> {
        Claim::parse(self).map(Cow::Owned)
    }
}

impl ToClaim for String {
    fn to_claim(&self) -> Result<Cow<'_, Claim>, Error> {
        self.as_str().to_claim()
    }
}

impl<T: ToClaim + ?Sized> ToClaim for &T {
    fn to_claim(&self) -> Result<Cow<'_, Claim>, Error> {
        (**self).to_claim()
    }
}
