//! The values of a formula's parameters, and its data.

use std::fmt;
use std::sync::Arc;

use super::Number;
use super::constant::{computed, constant_tree};
use crate::error::Error;
use crate::method::Setting;
use crate::syntax::{self, Form, ParseError, Reading, Scope};
use crate::tape::{Binding, Column, Decimals};

/// A list of numbers for `sum`, `mean` and `prod` to run over. It is cheap to clone.
///
/// Floats stand for their binary values. To keep decimals exact, [`push`](Self::push) their text.
#[derive(Clone)]
pub struct List(Arc<Column>);

impl List {
    /// An empty list.
    pub fn new() -> Self {
        Self(Arc::new(Column::Decimals(Decimals::default())))
    }

    /// Its numbers, if it was made from floats.
    #[must_use]
    pub fn floats(&self) -> Option<&[f64]> {
        if let Column::Doubles(values) = &*self.0 { Some(values) } else { None }
    }

    /// Adds a decimal number, such as `-2.5e3`, exactly.
    ///
    /// # Errors
    /// If the text is no such number, or the list was made from floats.
    pub fn push(&mut self, decimal: &str) -> Result<(), Error> {
        let text = decimal.trim();
        let is_added = match Arc::make_mut(&mut self.0) {
            Column::Decimals(decimals) => {
                decimals.push(text.strip_prefix('+').filter(|rest| !rest.starts_with('-')).unwrap_or(text))
            }
            _ => return Err(Error::out_of_range(Setting::Data, "all floats or all text", "both")),
        };
        if is_added {
            Ok(())
        } else {
            Err(Error::out_of_range(Setting::Data, "a finite decimal number", format!("`{text}`")))
        }
    }
}

impl Default for List {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Vec<f64>> for List {
    fn from(values: Vec<f64>) -> Self {
        Self(Arc::new(Column::Doubles(values)))
    }
}

impl<T: AsRef<[f64]> + ?Sized> From<&T> for List {
    fn from(values: &T) -> Self {
        values.as_ref().to_vec().into()
    }
}

impl fmt::Debug for List {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "[{} numbers]", self.0.len())
    }
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(Number),
    List(List),
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.is_same(b),
            (Self::List(a), Self::List(b)) => Arc::ptr_eq(&a.0, &b.0) || a.0.is_same(&b.0),
            _ => false,
        }
    }
}

/// Names with their values, for [`Formula::parse_in`](crate::Formula::parse_in). They are checked there.
///
/// ```
/// use minorant::{Bindings, Formula};
///
/// let bindings = Bindings::new().list("y", &[1.0, 2.5, 4.0]).number("w", "2*s").number("s", 3);
/// let misfit = Formula::parse_in("sum(((y - m)/w)^2)", &bindings)?;
/// assert_eq!(*minorant::minimize(&misfit, 0..=9)?.x(), 2.5);
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Bindings(pub(super) Vec<(String, Value)>);

impl Bindings {
    /// No names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a parameter. As text it may use the others, in any order, or be a list such as `"[1, 2.5]"`.
    pub fn number(mut self, name: impl Into<String>, value: impl Into<Number>) -> Self {
        self.0.push((name.into(), Value::Number(value.into())));
        self
    }

    /// Adds a column of data.
    pub fn list(mut self, name: impl Into<String>, values: impl Into<List>) -> Self {
        self.0.push((name.into(), Value::List(values.into())));
        self
    }

    pub(super) fn names(&self) -> Vec<&str> {
        self.0.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// Reads a text in which these names have values.
    pub(super) fn read(&self, text: &str, form: Form<'_>) -> Result<Reading, ParseError> {
        let is_list = |value: &Value| match value {
            Value::List(_) => true,
            Value::Number(number) => {
                number.text().is_some_and(|text| text.trim_start().starts_with(['[', '{']))
            }
        };
        let lists: Vec<&str> =
            self.0.iter().filter(|(_, value)| is_list(value)).map(|(name, _)| name.as_str()).collect();
        syntax::read(text, Scope { parameters: &self.names(), lists: &lists }, form)
    }

    /// Checks every name and value.
    pub(super) fn resolved(&self) -> Result<Vec<(String, Binding)>, Error> {
        let (names, mut resolved) = (self.names(), Vec::with_capacity(self.0.len()));
        for (place, (name, value)) in self.0.iter().enumerate() {
            if !syntax::can_name_parameter(name) || names[..place].contains(&name.as_str()) {
                return Err(Error::ParameterName(name.clone()));
            }
            let binding = match value {
                Value::List(List(column)) => match column.first_not_finite() {
                    Some(row) => {
                        return Err(Error::out_of_range(
                            Setting::Data,
                            "finite",
                            format!("not in row {} of `{name}`", row + 1),
                        ));
                    }
                    None => Binding::List(column.clone()),
                },
                Value::Number(number) => match number.unresolved_text() {
                    Some(text) => Binding::Tree(Arc::new(
                        constant_tree(text, &names).map_err(|error| refusal(text, error))?,
                    )),
                    None => Binding::Scalar(number.clone().checked(Setting::Parameter)?.scalar().clone()),
                },
            };
            resolved.push((name.clone(), binding));
        }
        for ((_, binding), (_, value)) in resolved.iter().zip(&self.0) {
            // A list has no one value to check. What is wrong with it shows where it is used.
            if let (Binding::Tree(tree), Value::Number(number)) = (binding, value)
                && let Ok(scalar) = computed(tree, &resolved)
            {
                number.with_scalar(scalar).checked(Setting::Parameter)?;
            }
        }
        Ok(resolved)
    }
}

fn refusal(text: &str, error: ParseError) -> Error {
    Error::Constant { setting: Setting::Parameter, text: text.to_owned(), error }
}
