//! Many problems that share a formula, and differ in their ends and parameters.

use std::fmt;
use std::ops::ControlFlow;

use crate::error::Error;
use crate::formula::Formula;
use crate::method::Setting;

/// An end or a parameter of an [`Elementwise`]. A float or a slice converts to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Values<'a> {
    /// One number for all problems.
    Same(f64),
    /// One for each.
    Each(&'a [f64]),
}

impl Values<'_> {
    #[inline]
    pub(super) fn at(self, index: usize) -> f64 {
        match self {
            Self::Same(value) => value,
            Self::Each(values) => values[index],
        }
    }
}

impl From<f64> for Values<'_> {
    fn from(value: f64) -> Self {
        Self::Same(value)
    }
}

impl<'a, T: AsRef<[f64]> + ?Sized> From<&'a T> for Values<'a> {
    fn from(values: &'a T) -> Self {
        Self::Each(values.as_ref())
    }
}

type Watcher<'a> = dyn Fn(usize) -> ControlFlow<()> + Sync + 'a;

/// An array of problems with one formula, for [`Solver::first_root_each`](crate::Solver::first_root_each) and its
/// like. Each float stands for its binary value.
#[must_use]
pub struct Elementwise<'a> {
    pub(super) formula: &'a Formula,
    pub(super) ends: [Values<'a>; 2],
    pub(super) parameters: Vec<(&'a str, Values<'a>)>,
    pub(super) guards: Vec<&'a Formula>,
    pub(super) watcher: Option<Box<Watcher<'a>>>,
}

impl<'a> Elementwise<'a> {
    /// The problems from `start` to `end`, which may be infinite.
    pub fn new(formula: &'a Formula, start: impl Into<Values<'a>>, end: impl Into<Values<'a>>) -> Self {
        let ends = [start.into(), end.into()];
        Self { formula, ends, parameters: Vec::new(), guards: Vec::new(), watcher: None }
    }

    /// Gives values to one of the formula's parameters. Any other keeps the value that it has in the formula.
    pub fn parameter(mut self, name: &'a str, values: impl Into<Values<'a>>) -> Self {
        self.parameters.push((name, values.into()));
        self
    }

    /// Adds a formula that ought to be defined wherever an answer rests on f: see
    /// [`Element::is_guarded`](crate::Element::is_guarded). Its parameters get their values by name.
    pub fn guard(mut self, guard: &'a Formula) -> Self {
        self.guards.push(guard);
        self
    }

    /// Tells `watcher` how many problems are done, from any thread that works on them, and also during a long proof.
    /// If it breaks, each problem that is not done ends with the status [`Budget`](crate::Status::Budget).
    pub fn watcher(mut self, watcher: impl Fn(usize) -> ControlFlow<()> + Sync + 'a) -> Self {
        self.watcher = Some(Box::new(watcher));
        self
    }

    /// Finds what is wrong with all of `count` problems alike.
    pub(super) fn check(&self, count: usize) -> Result<(), Error> {
        for (place, &(name, _)) in self.parameters.iter().enumerate() {
            if !self.formula.parameters().any(|known| known == name) {
                return Err(Error::UnknownParameter(name.to_owned()));
            }
            if self.parameters[..place].iter().any(|&(other, _)| other == name) {
                return Err(Error::ParameterName(name.to_owned()));
            }
        }
        let ends = [Setting::Start, Setting::End].into_iter().zip(self.ends);
        let ends = ends.map(|(setting, values)| (setting.to_string(), values));
        let parameters = self.parameters.iter().map(|&(name, values)| (format!("`{name}`"), values));
        ends.chain(parameters).try_for_each(|(name, values)| match values {
            Values::Each(values) if values.len() != count => {
                Err(Error::Lengths { name, length: values.len(), count })
            }
            _ => Ok(()),
        })
    }

    /// Where the formula, or a guard, has each of the parameters. `None` if its tape depends on their values.
    pub(super) fn slots(&self, formula: &Formula) -> Option<Vec<Option<usize>>> {
        let place = |&(name, _): &(&str, _)| formula.parameters().position(|known| known == name);
        let slots: Vec<_> = self.parameters.iter().map(place).collect();
        slots.iter().flatten().all(|&place| formula.is_free(place)).then_some(slots)
    }

    /// Gives a copy of the formula, or of a guard, the parameters of one problem.
    pub(super) fn bind(&self, formula: &mut Formula, index: usize) -> Result<(), Error> {
        for &(name, values) in &self.parameters {
            let value = values.at(index);
            if !value.is_finite() {
                return Err(Error::out_of_range(Setting::Parameter, "finite", format!("{name} = {value}")));
            }
        }
        formula.set_floats(self.parameters.iter().map(|&(name, values)| (name, values.at(index))))
    }
}

impl fmt::Debug for Elementwise<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Elementwise").field("formula", self.formula).finish_non_exhaustive()
    }
}
