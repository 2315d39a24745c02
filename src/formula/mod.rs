//! [`Formula`], [`Number`] and [`Evaluator`]: the public face of the syntax, the tape and the enclosures.

mod evaluator;
mod number;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

pub use evaluator::{Enclosure, Evaluator};
pub use number::Number;

use crate::error::Error;
use crate::method::Setting;
use crate::number::{DEFAULT_MP_BITS, Float, MAX_BITS};
use crate::syntax::{self, Expression, ParseError};
use crate::tape::{self, Program};

/// The most that a formula's operations times the precision may come to, which keeps a proof under 1.5 GB.
const MAX_REGISTER_BITS: usize = 1 << 29;

/// The lowest precision. Below it the small integers in the methods' own formulas would be rounded.
const MIN_BITS: u64 = 8;

/// `bits`, if `F` can have that precision.
pub(crate) fn allowed_bits<F: Float>(bits: u64) -> Result<u32, Error> {
    match (u32::try_from(bits).ok().filter(|&bits| bits <= MAX_BITS), F::FIXED_BITS) {
        (None, _) => Err(Error::TooManyBits(bits)),
        _ if bits < MIN_BITS => Err(Error::out_of_range(Setting::Bits, "at least 8", bits)),
        (Some(bits), Some(fixed)) if bits != fixed => Err(Error::FixedPrecision { bits, fixed }),
        (Some(bits), _) => Ok(bits),
    }
}

/// A compiled function of one variable. It is cheap to clone, and threads can share it.
///
/// ```
/// use minorant::Formula;
///
/// let mut bowl = Formula::parse_with("(x - k)^2 + k", [("k", 1)])?;
/// for k in [0.5, 1.5] {
///     bowl.set("k", k)?;
///     assert_eq!(*minorant::minimize(&bowl, -4..=4)?.x(), k);
/// }
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    code: Arc<Code>,
    /// The values of `code.parameters`.
    values: Vec<Number>,
    pub(crate) program: Program,
}

struct Code {
    tree: Expression,
    /// Its name and its first place in the text.
    variable: Option<(String, Range<usize>)>,
    parameters: Vec<String>,
}

impl Formula {
    /// Reads a formula with at most one free name, which is its variable.
    ///
    /// # Errors
    /// If the text is not such a formula.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::compile(text, Vec::new(), Vec::new())?)
    }

    /// Reads a formula in which the given names are parameters.
    ///
    /// # Errors
    /// As [`parse`](Self::parse), and if a parameter has a name that is taken or a value that is no constant.
    pub fn parse_with(
        text: &str,
        parameters: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
    ) -> Result<Self, Error> {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for (name, value) in parameters {
            let (name, value): (String, Number) = (name.into(), value.into());
            if !syntax::can_name_parameter(&name) || names.contains(&name) {
                return Err(Error::ParameterName(name));
            }
            values.push(value.checked(Setting::Parameter)?);
            names.push(name);
        }
        Ok(Self::compile(text, names, values)?)
    }

    fn compile(text: &str, parameters: Vec<String>, values: Vec<Number>) -> Result<Self, ParseError> {
        let names: Vec<&str> = parameters.iter().map(String::as_str).collect();
        let (tree, variable) = syntax::parse(text, &names)?;
        let tape = Arc::new(tape::compile(&tree, &names));
        let program =
            Program { tape, parameters: values.iter().map(|value| value.scalar().clone()).collect() };
        let variable = variable.map(|span| (text[span.clone()].to_owned(), span));
        Ok(Self { code: Arc::new(Code { tree, variable, parameters }), values, program })
    }

    /// Gives a parameter a new value, without parsing again.
    ///
    /// # Errors
    /// If there is no such parameter, or the value is not a finite constant.
    pub fn set(&mut self, name: &str, value: impl Into<Number>) -> Result<(), Error> {
        let place = self.code.parameters.iter().position(|known| known == name);
        let place = place.ok_or_else(|| Error::UnknownParameter(name.to_owned()))?;
        self.values[place] = value.into().checked(Setting::Parameter)?;
        self.program.parameters[place] = self.values[place].scalar().clone();
        Ok(())
    }

    /// The name of the variable, unless the formula is constant.
    pub fn variable(&self) -> Option<&str> {
        self.code.variable.as_ref().map(|(name, _)| name.as_str())
    }

    /// The syntax tree.
    pub fn expression(&self) -> &Expression {
        &self.code.tree
    }

    /// An evaluator at the precision of `F`, or at 128 bits for `Mp`.
    pub fn evaluator<F: Float>(&self) -> Evaluator<'_, F> {
        Evaluator::new(self, F::FIXED_BITS.unwrap_or(DEFAULT_MP_BITS))
    }

    /// An evaluator at a chosen precision.
    ///
    /// # Errors
    /// If `F` cannot have that precision, or it is past the limit.
    pub fn evaluator_with_bits<F: Float>(&self, bits: u32) -> Result<Evaluator<'_, F>, Error> {
        Ok(Evaluator::new(self, self.fitting(allowed_bits::<F>(bits.into())?)?))
    }

    pub(crate) fn operations(&self) -> usize {
        self.program.tape.instructions.len()
    }

    /// The highest precision at which the registers fit in memory.
    pub(crate) fn most_bits(&self) -> u32 {
        (MAX_REGISTER_BITS / self.operations()) as u32
    }

    pub(crate) fn fitting(&self, bits: u32) -> Result<u32, Error> {
        let limit = self.most_bits();
        if bits <= limit { Ok(bits) } else { Err(Error::FormulaTooLarge { bits, limit }) }
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.tree.fmt(out)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Formula({self}")?;
        self.code
            .parameters
            .iter()
            .zip(&self.values)
            .try_for_each(|(name, value)| write!(out, ", {name} = {value}"))?;
        out.write_str(")")
    }
}

/// A [`Formula`], or text that parses to one.
pub trait ToFormula {
    /// The compiled formula.
    ///
    /// # Errors
    /// If the text does not parse.
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error>;
}

impl ToFormula for Formula {
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error> {
        Ok(Cow::Borrowed(self))
    }
}

impl ToFormula for str {
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error> {
        Formula::parse(self).map(Cow::Owned)
    }
}

impl ToFormula for String {
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error> {
        self.as_str().to_formula()
    }
}

impl<T: ToFormula + ?Sized> ToFormula for &T {
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error> {
        (**self).to_formula()
    }
}
