//! Reads and compiles a constant formula, such as the `2*pi/k` of a parameter or of an end of the interval.

use std::sync::Arc;

use crate::syntax::{self, Form, ParseError, Scope};
use crate::tape::{self, Binding, Program, Scalar, Target};

/// The tree of a text in which every name is one of the `parameters`.
pub(super) fn constant_tree(text: &str, parameters: &[&str]) -> Result<syntax::Expression, ParseError> {
    let reading = syntax::read(text, Scope { parameters, lists: &[] }, Form::Constant)?;
    let Some((name, span)) = reading.variable else { return Ok(reading.tree) };
    let is_infinity = ["inf", "infinity", "nan"].contains(&name.to_lowercase().as_str());
    let error = ParseError::new(syntax::ParseErrorKind::NotConstant(name), span);
    Err(if is_infinity { error.with_hint("numbers must be finite") } else { error })
}

pub(super) fn computed(
    tree: &syntax::Expression,
    bindings: &[(String, Binding)],
) -> Result<Scalar, ParseError> {
    let tape = Arc::new(tape::compile(tree, bindings, Target::Value)?.tape);
    Ok(Scalar::Computed(Program { tape, parameters: tape::scalars(bindings) }))
}
