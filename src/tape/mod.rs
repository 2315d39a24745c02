//! From a syntax tree to a flat list of instructions, and the machine that runs it on any kind of value.

mod adapter;
mod compile;
mod duals;
mod fused;
mod instruction;
mod machine;
mod program;
mod values;

pub(crate) use compile::compile;
pub(crate) use duals::{Duals, Pair, pair};
pub(crate) use fused::Fused;
pub(crate) use instruction::{Instruction, Register, Source, Tape, Tie};
pub(crate) use machine::{Arithmetic, Given, Machine, execute};
pub(crate) use program::{Program, Scalar};
pub(crate) use values::Values;
