//! How a formula's text was read, and why that may not be what was meant.

use std::sync::Arc;

use super::bindings::Value;
use super::{Constrained, Formula, Number};
use crate::error::Error;
use crate::syntax::{self, Expression, Extension, Form, ParseError, ParseErrorKind};
use crate::tape::{self, Program, Target};

/// The spellings of constants that a definition or a header is likely to take.
const CONSTANT_NAMES: [&str; 3] = ["e", "E", "pi"];

impl Formula {
    /// The formula in minorant's own syntax, if its text used another language's. Parsed with the same
    /// parameters, it has the same values.
    ///
    /// ```
    /// use minorant::Formula;
    ///
    /// assert_eq!(Formula::parse("Log[2, x]")?.read_as().as_deref(), Some("ln(x)/ln(2)"));
    /// assert_eq!(Formula::parse("2x + 1")?.read_as(), None);
    /// # Ok::<(), minorant::Error>(())
    /// ```
    pub fn read_as(&self) -> Option<String> {
        self.code.is_foreign.then(|| self.in_own_syntax())
    }

    fn in_own_syntax(&self) -> String {
        // The data may come from a table that also has a column of the variable's name.
        let has_data = self.bindings.0.iter().any(|(_, value)| matches!(value, Value::List(_)));
        self.code.tree.in_own_syntax(&self.bindings.names(), self.variable().filter(|_| has_data))
    }

    /// Other ways in which the text or a parameter could have been meant, each as a sentence. A solver gives them
    /// as notes.
    pub fn warnings(&self) -> Vec<String> {
        let values = self.bindings.0.iter().filter_map(|(_, value)| match value {
            Value::Number(number) => Some(number),
            Value::List(_) => None,
        });
        self.code
            .doubts
            .warnings
            .iter()
            .cloned()
            .chain(values.flat_map(|value| self.warnings_about(value)))
            .collect()
    }

    /// The same for a constant that goes with this formula, such as an end of its interval.
    pub(crate) fn warnings_about(&self, constant: &Number) -> Vec<String> {
        let has_name = |text: &&str| text.contains(char::is_alphabetic) && text.parse::<f64>().is_err();
        let Some(text) = constant.text().filter(has_name) else { return Vec::new() };
        let mut warnings = self
            .bindings
            .read(text, Form::Constant)
            .map_or_else(|_| Vec::new(), |reading| reading.doubts.warnings);
        let is_confused = |name: &&str| self.code.tree.shadows(name) && syntax::mentions(text, name);
        warnings.extend(CONSTANT_NAMES.into_iter().filter(is_confused).map(|name| {
            format!("in `{text}`, `{name}` is the constant, and not what the formula defines under that name")
        }));
        warnings
    }

    pub(crate) fn has_extensions(&self) -> bool {
        !self.code.doubts.extensions.is_empty()
    }

    /// The constructs in the formula and its constraints that have a value in their own language where an operand
    /// is undefined.
    pub(crate) fn suspects<'a>(
        &'a self,
        constrained: Option<&'a Constrained<'_>>,
    ) -> Result<Vec<Suspect<'a>>, Error> {
        let tree = constrained.map_or(&self.code.tree, |constrained| &constrained.tree);
        let program = |probe: Expression| {
            let tape =
                tape::compile(&probe, &self.resolved, Target::Value).map_err(ParseError::without_place)?.tape;
            Ok::<_, Error>(Program { tape: Arc::new(tape), parameters: self.program.parameters.clone() })
        };
        let (mut suspects, whole) = (Vec::new(), [tree.root.into()]);
        for extension in &self.code.doubts.extensions {
            // An operand may be undefined in a branch that is not taken, and the formula for another reason.
            let parts =
                [Some(&whole[..]), tree.can_isolate(&extension.operands).then_some(&extension.operands[..])];
            let probes = parts.into_iter().flatten().map(|terms| program(tree.where_feasible(terms)));
            let fix = format!("writing {}", syntax::quoted(&self.in_own_syntax()));
            suspects.push(Suspect { extension, probes: probes.collect::<Result<_, _>>()?, fix });
        }
        for extension in constrained.into_iter().flat_map(|constrained| &constrained.doubts.extensions) {
            let sides: Vec<_> = tree
                .conditions
                .iter()
                .flat_map(|condition| [condition.left.into(), condition.right.into()])
                .collect();
            let terms = if tree.can_isolate(&extension.operands) { &extension.operands } else { &sides };
            let fix = "writing the constraint in minorant's own syntax".to_owned();
            suspects.push(Suspect { extension, probes: vec![program(tree.sum_of(terms))?], fix });
        }
        Ok(suspects)
    }
}

/// A construct that may make a formula differ from its text.
pub(crate) struct Suspect<'a> {
    pub(crate) extension: &'a Extension,
    /// It does no harm on an interval on which one of these is defined.
    pub(crate) probes: Vec<Program>,
    /// How to leave out the points in question.
    fix: String,
}

impl Suspect<'_> {
    pub(crate) fn refusal_at(&self, place: &str) -> Error {
        let cause = format!("{}, which happens at x = {place}", self.extension.cause);
        let hint = format!(
            "give such points their value with if(u < v, then, else), or leave them out by {}",
            self.fix
        );
        ParseError::new(ParseErrorKind::Invalid(cause), 0..0).with_hint(hint).into()
    }
}
