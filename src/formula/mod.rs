//! [`Formula`], [`Number`] and [`Evaluator`]: the public face of the syntax, the tape and the enclosures.

mod bindings;
mod claim;
mod constant;
mod constraints;
mod evaluator;
mod expr;
mod number;
mod reading;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use bindings::Value;
pub use bindings::{Bindings, List};
pub use claim::{Claim, ToClaim};
pub(crate) use constraints::Constrained;
pub use evaluator::{Enclosure, Evaluator};
pub use expr::{Condition, Expr, Operand};
pub use number::Number;

use crate::error::Error;
use crate::method::Setting;
use crate::number::{Float, MAX_BITS};
use crate::syntax::{self, Doubts, Expression, Form, Reading};
use crate::tape::{self, Binding, Program, Target};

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

/// The highest precision at which a program's registers fit in memory.
pub(crate) fn most_bits(program: &Program) -> u32 {
    (MAX_REGISTER_BITS / program.tape.instructions.len()) as u32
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
    bindings: Bindings,
    /// The same, as the compiler takes them.
    resolved: Vec<(String, Binding)>,
    pub(crate) program: Program,
    /// Whether the tape must be compiled again when a parameter changes.
    is_specialised: bool,
}

struct Code {
    tree: Expression,
    variable: Option<String>,
    has_joined_lines: bool,
    is_foreign: bool,
    doubts: Doubts,
}

impl Code {
    /// For a tree that was never a text, so that there is no doubt about how to read it.
    fn built(tree: Expression, variable: &str, has_variable: bool) -> Self {
        let variable = (has_variable || tree.declared.is_some()).then(|| variable.to_owned());
        Self { tree, variable, has_joined_lines: false, is_foreign: false, doubts: Doubts::default() }
    }
}

impl Formula {
    /// Reads a formula with at most one free name, which is its variable.
    ///
    /// # Errors
    /// If the text is not such a formula.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::read(text, Bindings::new(), Form::Function)
    }

    /// Reads a formula in which the given names are parameters.
    ///
    /// # Errors
    /// As [`parse`](Self::parse), and if a parameter has a name that is taken or a value that is no constant.
    pub fn parse_with(
        text: &str,
        parameters: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
    ) -> Result<Self, Error> {
        let bindings =
            parameters.into_iter().fold(Bindings::new(), |all, (name, value)| all.number(name, value));
        Self::read(text, bindings, Form::Function)
    }

    /// Reads a formula with parameters and data.
    ///
    /// # Errors
    /// As [`parse_with`](Self::parse_with).
    pub fn parse_in(text: &str, bindings: &Bindings) -> Result<Self, Error> {
        Self::read(text, bindings.clone(), Form::Function)
    }

    /// The same, where `u = v` stands for `u - v`.
    ///
    /// # Errors
    /// The same.
    pub fn parse_equation(text: &str, bindings: &Bindings) -> Result<Self, Error> {
        Self::read(text, bindings.clone(), Form::Equation)
    }

    fn read(text: &str, bindings: Bindings, form: Form<'_>) -> Result<Self, Error> {
        let resolved = bindings.resolved()?;
        let Reading { tree, variable, has_joined_lines, is_foreign, doubts } = bindings.read(text, form)?;
        let code =
            Code { tree, variable: variable.map(|(name, _)| name), has_joined_lines, is_foreign, doubts };
        Self::compile(Arc::new(code), bindings, resolved)
    }

    fn compile(code: Arc<Code>, bindings: Bindings, resolved: Vec<(String, Binding)>) -> Result<Self, Error> {
        let compiled = tape::compile(&code.tree, &resolved, Target::Value)?;
        let program = Program { tape: Arc::new(compiled.tape), parameters: tape::scalars(&resolved) };
        Ok(Self { code, bindings, resolved, program, is_specialised: compiled.is_specialised })
    }

    /// Gives a parameter a new value, without parsing again.
    ///
    /// # Errors
    /// If there is no such parameter, or the value is not a finite constant.
    pub fn set(&mut self, name: &str, value: impl Into<Number>) -> Result<(), Error> {
        let place = self.parameters().position(|known| known == name);
        let (place, value) = (place.ok_or_else(|| Error::UnknownParameter(name.to_owned()))?, value.into());
        if self.is_free(place) && value.unresolved_text().is_none() {
            let value = value.checked(Setting::Parameter)?;
            self.program.parameters[place] = value.scalar().clone();
            (self.resolved[place].1, self.bindings.0[place].1) =
                (Binding::Scalar(value.scalar().clone()), Value::Number(value));
            return Ok(());
        }
        let mut bindings = self.bindings.clone();
        bindings.0[place].1 = Value::Number(value);
        let resolved = bindings.resolved()?;
        *self = Self::compile(self.code.clone(), bindings, resolved)?;
        Ok(())
    }

    /// Whether the parameter at this place can take another number while the tape stays as it is.
    pub(crate) fn is_free(&self, place: usize) -> bool {
        let is_plain = |(_, binding): &(String, Binding)| !matches!(binding, Binding::Tree(_));
        matches!(self.resolved[place].1, Binding::Scalar(_))
            && !self.is_specialised
            && self.resolved.iter().all(is_plain)
    }

    /// Sets those of the named parameters that it has. They change together, since a mixture of old and new values
    /// may make no formula.
    pub(crate) fn set_floats<'a>(
        &mut self,
        values: impl Iterator<Item = (&'a str, f64)>,
    ) -> Result<(), Error> {
        let mut changed = None;
        for (name, value) in values {
            let Some(place) = self.parameters().position(|known| known == name) else { continue };
            match &mut changed {
                None if self.is_free(place) => self.set(name, value)?,
                _ => {
                    changed.get_or_insert_with(|| self.bindings.clone()).0[place].1 =
                        Value::Number(value.into())
                }
            }
        }
        if let Some(bindings) = changed {
            let resolved = bindings.resolved()?;
            *self = Self::compile(self.code.clone(), bindings, resolved)?;
        }
        Ok(())
    }

    /// The names of the parameters and of the data, in the order in which they were given.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = &str> {
        self.bindings.0.iter().map(|(name, _)| name.as_str())
    }

    /// A number whose text may use this formula's parameters, such as `"2*pi/k"`. A solver reads the ends of an
    /// interval this way.
    pub fn constant(&self, number: impl Into<Number>) -> Number {
        let number: Number = number.into();
        let Some(text) = number.unresolved_text().filter(|_| !self.resolved.is_empty()) else {
            return number;
        };
        let tree = constant::constant_tree(text, &self.bindings.names());
        match tree.and_then(|tree| constant::computed(&tree, &self.resolved)) {
            Ok(scalar) => number.with_scalar(scalar),
            Err(_) => number,
        }
    }

    /// The derivative, as a formula with the same parameters. It is right wherever each part of this one is
    /// smooth. At a kink, a jump, a join of pieces or an edge of the domain it may have any value or none, so for a
    /// proof about the derivative there, write `diff(...)` in the formula.
    ///
    /// ```
    /// let slope = minorant::Formula::parse("x^3 - sin(2x)")?.derivative()?;
    /// assert_eq!(slope.to_string(), "3*x^2 - 2*cos(2*x)");
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it would be past a limit on the size of formulas.
    pub fn derivative(&self) -> Result<Self, Error> {
        let variable = self.variable().unwrap_or("x");
        let (tree, has_variable) = tape::derivative_tree(&self.code.tree, &self.resolved, variable)?;
        let code = Code::built(tree, variable, has_variable);
        Self::compile(Arc::new(code), self.bindings.clone(), self.resolved.clone())
            .map_err(Error::without_place)
    }

    /// The parameters that neither the formula, nor another parameter, nor one of `texts` names.
    pub(crate) fn unused_parameters<'a>(&'a self, texts: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let values = || {
            self.bindings
                .0
                .iter()
                .filter_map(|(_, value)| if let Value::Number(number) = value { number.text() } else { None })
        };
        let is_elsewhere =
            move |name: &str| values().chain(texts.iter().copied()).any(|text| syntax::mentions(text, name));
        self.parameters().filter(move |name| !self.code.tree.uses_parameter(name) && !is_elsewhere(name))
    }

    pub(crate) fn as_written(&self) -> Result<Program, Error> {
        Ok(tape::as_written(&self.code.tree, &self.resolved, Target::Value)?)
    }

    pub(crate) fn has_joined_lines(&self) -> bool {
        self.code.has_joined_lines
    }

    /// The name of the variable, unless the formula is constant.
    pub fn variable(&self) -> Option<&str> {
        self.code.variable.as_deref()
    }

    /// The syntax tree.
    pub fn expression(&self) -> &Expression {
        &self.code.tree
    }

    pub(crate) fn fitting(&self, bits: u32) -> Result<u32, Error> {
        let limit = most_bits(&self.program);
        if bits <= limit { Ok(bits) } else { Err(Error::FormulaTooLarge { bits, limit }) }
    }
}

/// Formulas are equal if they print alike and their parameters were given alike.
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.code.tree == other.code.tree && self.bindings == other.bindings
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
        self.bindings.0.iter().try_for_each(|(name, value)| match value {
            Value::Number(number) => write!(out, ", {name} = {number}"),
            Value::List(list) => write!(out, ", {name} = {list:?}"),
        })?;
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

    /// The same, where text may be an equation.
    ///
    /// # Errors
    /// The same.
    fn to_equation(&self) -> Result<Cow<'_, Formula>, Error> {
        self.to_formula()
    }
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

    fn to_equation(&self) -> Result<Cow<'_, Formula>, Error> {
        Formula::read(self, Bindings::new(), Form::Equation).map(Cow::Owned)
    }
}

impl ToFormula for String {
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error> {
        self.as_str().to_formula()
    }

    fn to_equation(&self) -> Result<Cow<'_, Formula>, Error> {
        self.as_str().to_equation()
    }
}

impl<T: ToFormula + ?Sized> ToFormula for &T {
    fn to_formula(&self) -> Result<Cow<'_, Formula>, Error> {
        (**self).to_formula()
    }

    fn to_equation(&self) -> Result<Cow<'_, Formula>, Error> {
        (**self).to_equation()
    }
}
