//! From a syntax tree to a flat list of instructions, and the machine that runs it on any kind of value.

mod builtin;
mod compile;
mod complex;
mod curve;
mod data;
mod decimals;
mod differentiate;
mod duals;
mod folding;
mod fused;
mod graph;
mod guards;
mod instruction;
mod knots;
mod layout;
mod machine;
mod margins;
mod plain;
mod program;
mod rows;
mod tidy;
mod values;
mod written;

pub(crate) use compile::{Binding, Target, as_written, compile, derivative_tree, margins, scalars};
pub(crate) use curve::{Curve, CurvePart, Interpolant, Interpolation};
pub(crate) use data::{Data, Fit, Flaw};
pub(crate) use decimals::Decimals;
pub(crate) use duals::Duals;
pub(crate) use folding::Folding;
pub(crate) use fused::Fused;
pub(crate) use instruction::{Fold, Instruction, Jumps, Register, Source, Tie};
pub(crate) use machine::{Arithmetic, Given, Machine, execute, fold_rows, given_cell};
pub(crate) use margins::{Margin, Margins, Role};
pub(crate) use program::{Cell, Column, Program, Scalar, Tape, signed};
pub(crate) use values::Values;
