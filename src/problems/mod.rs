//! The two families of test problems in Lera and Sergeyev (2013).

mod hansen;
mod pinter;

use std::ops::RangeInclusive;

pub use hansen::hansen;
pub use pinter::pinter;

use crate::method::Method;

/// A function to minimise on an interval, with its known answers.
///
/// ```
/// for problem in minorant::problems::hansen() {
///     let best = minorant::minimize(problem.formula(), problem.range())?;
///     assert!(problem.miss(*best.x()) < 1e-6);
/// }
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    number: usize,
    formula: String,
    ends: [&'static str; 2],
    /// Of f and of f'.
    constants: [&'static str; 2],
    minimizers: Vec<f64>,
}

impl Problem {
    /// Its number in the family, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The function.
    pub fn formula(&self) -> &str {
        &self.formula
    }

    /// The interval, as exact decimals.
    pub fn range(&self) -> RangeInclusive<&'static str> {
        self.ends[0]..=self.ends[1]
    }

    /// The constant that `method` takes in the paper's tables: M if it uses f', else L.
    pub fn lipschitz(&self, method: Method) -> &'static str {
        self.constants[usize::from(method.uses_derivative())]
    }

    /// Every global minimiser, to the nearest `f64`.
    pub fn minimizers(&self) -> &[f64] {
        &self.minimizers
    }

    /// The distance from `x` to the nearest global minimiser, relative to the interval's width.
    pub fn miss(&self, x: f64) -> f64 {
        let [start, end] = self.ends.map(|end| end.parse().unwrap_or(f64::NAN));
        self.minimizers.iter().map(|best| (x - best).abs()).fold(f64::INFINITY, f64::min) / (end - start)
    }
}
