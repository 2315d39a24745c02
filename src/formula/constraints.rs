//! A formula together with constraints: it is undefined wherever one of them fails.

use std::sync::Arc;

use super::Formula;
use crate::error::Error;
use crate::method::Setting;
use crate::syntax::{Comparison, Doubts, Expression, Form, ParseError, ParseErrorKind};
use crate::tape::{self, Margins, Program, Target};

pub(crate) struct Constrained<'f> {
    formula: &'f Formula,
    pub(super) tree: Expression,
    /// The text of the constraint that each of the tree's conditions comes from.
    sources: Vec<&'f str>,
    /// That of the formula, or else of a constraint.
    pub(crate) variable: Option<String>,
    /// About how the constraints were read.
    pub(crate) doubts: Doubts,
}

impl<'f> Constrained<'f> {
    pub(crate) fn new(formula: &'f Formula, constraints: &'f [String]) -> Result<Self, Error> {
        let (mut tree, mut sources) = (formula.code.tree.clone(), Vec::new());
        let (mut variable, mut doubts) = (formula.variable().map(str::to_owned), Doubts::default());
        for text in constraints {
            let refusal = |error| Error::Constant { setting: Setting::Constraint, text: text.clone(), error };
            let reading = formula.bindings.read(text, Form::Constraint(&tree)).map_err(refusal)?;
            match (&variable, reading.variable) {
                (Some(own), Some((other, span))) if *own != other => {
                    let error = ParseError::new(ParseErrorKind::TwoVariables(own.clone(), other), span);
                    return Err(refusal(error.with_hint("a constraint has the formula's variable")));
                }
                (None, Some((name, _))) => variable = Some(name),
                _ => {}
            }
            tree = reading.tree;
            doubts.warnings.extend(reading.doubts.warnings);
            doubts.extensions.extend(reading.doubts.extensions);
            tape::compile(&tree, &formula.resolved, Target::Feasibility).map_err(refusal)?;
            sources.resize(tree.conditions.len(), text.as_str());
        }
        Ok(Self { formula, tree, sources, variable, doubts })
    }

    pub(crate) fn program(&self, target: Target) -> Result<Program, Error> {
        let tape = tape::compile(&self.tree, &self.formula.resolved, target)
            .map_err(ParseError::without_place)?
            .tape;
        Ok(Program { tape: Arc::new(tape), parameters: self.formula.program.parameters.clone() })
    }

    /// For a formula that stands for a claim.
    pub(crate) fn margins(&self) -> Result<Margins, Error> {
        Ok(tape::margins(&self.tree, &self.formula.resolved).map_err(ParseError::without_place)?)
    }

    /// Each comparison, with the difference of its sides as it was written.
    pub(crate) fn as_written(&self) -> impl Iterator<Item = Result<(Comparison, Program), Error>> {
        self.tree.conditions.iter().enumerate().map(|(index, condition)| {
            let difference = tape::as_written(&self.tree, &self.formula.resolved, Target::Slack(index));
            Ok((condition.comparison, difference.map_err(ParseError::without_place)?))
        })
    }

    /// Each comparison as text, with the program of the difference of its sides.
    pub(crate) fn comparisons(&self) -> impl Iterator<Item = Result<(String, Program), Error>> {
        self.tree.conditions.iter().zip(&self.sources).enumerate().map(|(index, (condition, &source))| {
            let [left, right] = [condition.left, condition.right].map(|side| self.tree.term(side));
            let is_alone =
                self.tree.conditions.iter().filter(|other| other.start == condition.start).count() == 1;
            let text = if is_alone {
                source.trim().to_owned()
            } else {
                format!("{left}{}{right}", condition.comparison.spaced())
            };
            Ok((text, self.program(Target::Slack(index))?))
        })
    }
}
