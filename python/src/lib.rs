//! The native part of the Python package: a thin layer on the public API. `_native.pyi` documents it.

mod claim;
mod column;
mod convert;
mod elementwise;
mod formula;
mod graph;
mod sampling;
mod solve;
mod survey;
mod watch;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::claim::{Claim, prove};
    #[pymodule_export]
    use super::column::Column;
    #[pymodule_export]
    use super::elementwise::solve_each;
    #[pymodule_export]
    use super::formula::Formula;
    #[pymodule_export]
    use super::sampling::{Journal, Stepper};
    #[pymodule_export]
    use super::solve::{optimize, roots};
    #[pymodule_export]
    use super::watch::CutShort;
}
