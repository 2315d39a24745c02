//! How a formula's text was read, and why that may not be what was meant.

use super::bindings::Value;
use super::{Formula, Number};
use crate::error::Error;
use crate::syntax::{self, Extension, Form, ParseError, ParseErrorKind};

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
        self.code.is_foreign.then(|| self.code.tree.in_own_syntax(&self.bindings.names()))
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
        let has_name = |text: &&str| text.parse::<f64>().is_err() && text.contains(char::is_alphabetic);
        let Some(text) = constant.text().filter(has_name) else { return Vec::new() };
        let mut warnings = self
            .bindings
            .read(text, Form::Function)
            .map_or_else(|_| Vec::new(), |reading| reading.doubts.warnings);
        let is_confused = |name: &&str| self.code.tree.shadows(name) && syntax::mentions(text, name);
        warnings.extend(CONSTANT_NAMES.into_iter().filter(is_confused).map(|name| {
            format!("in `{text}`, `{name}` is the constant, and not what the formula defines under that name")
        }));
        warnings
    }

    /// The constructs that have a value in the text's language where the formula is undefined.
    pub(crate) fn extensions(&self) -> &[Extension] {
        &self.code.doubts.extensions
    }

    /// Refuses to call the formula undefined at `place`, where its own language may give it a value.
    pub(crate) fn refusal_at(&self, extension: &Extension, place: &str) -> Error {
        let cause = format!("{}, and a part of this formula is undefined at x = {place}", extension.cause);
        let own = self.code.tree.in_own_syntax(&self.bindings.names());
        let hint = format!(
            "give such points their value with if(u < v, then, else), or leave them out by writing {}",
            syntax::quoted(&own)
        );
        ParseError::new(ParseErrorKind::Invalid(cause), 0..0).with_hint(hint).into()
    }
}
