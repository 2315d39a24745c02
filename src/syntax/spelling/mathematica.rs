//! Mathematica's calls, lists and definitions, as plain text.

use std::collections::BTreeSet;

use super::translation::{Cursor, Nesting, Translation};
use crate::syntax::ParseError;
use crate::syntax::dialect::Language;

/// Whether a capitalised name or a pattern stands in square brackets' company, as in `Sin[x]` or `f[x_]`.
pub(super) fn has_call(line: &str) -> bool {
    let is_head = |before: &str| {
        before.rsplit(|c: char| !c.is_alphanumeric()).next().is_some_and(|word| {
            word.trim_start_matches(|c: char| c.is_ascii_digit())
                .starts_with(|c: char| c.is_ascii_uppercase())
        })
    };
    line.contains("_]") || line.match_indices('[').any(|(place, _)| is_head(&line[..place]))
}

struct Mathematica<'t> {
    source: Cursor<'t>,
    called: BTreeSet<String>,
}

impl<'t> Nesting<'t> for Mathematica<'t> {
    fn cursor(&mut self) -> &mut Cursor<'t> {
        &mut self.source
    }
}

pub(super) fn translate(text: &str) -> Result<Translation, ParseError> {
    let mut translator = Mathematica { source: Cursor::new(text), called: BTreeSet::new() };
    let plain = translator.nested(Mathematica::until_delimiter)?;
    if !translator.source.rest().is_empty() {
        return Err(translator.source.unexpected("an operator"));
    }
    Ok(Translation {
        has_gap_in_chain: false,
        plain,
        language: Some(Language::Mathematica),
        called: translator.called,
        warnings: Vec::new(),
    })
}

impl Mathematica<'_> {
    fn until_delimiter(&mut self) -> Result<String, ParseError> {
        let mut plain = String::new();
        while let Some(next) = self.source.peek().filter(|c| !matches!(c, ',' | ']' | '}')) {
            if self.source.take("{") {
                plain += &format!("[{}]", self.items("}", "`}`")?.join(", "));
            } else if self.source.take(":=") {
                plain.push('=');
            } else if next == '#' {
                self.skip_comment()?;
            } else if next.is_alphabetic() {
                let part = self.named()?;
                // Without a sign, `beta (ln(x)/ln(2))` would be a call.
                let is_factor = part.starts_with('(') && plain.trim_end().ends_with(char::is_alphabetic);
                plain.extend([if is_factor { "*" } else { "" }, &part]);
            } else {
                plain.extend(self.source.take_char());
            }
        }
        Ok(plain)
    }

    /// Mathematica's own `#` is the argument of a function that ends with `&`.
    fn skip_comment(&mut self) -> Result<(), ParseError> {
        if self.source.rest().lines().next().is_some_and(|line| line.contains('&')) {
            return Err(self
                .source
                .unexpected("a name")
                .with_hint("write x for each `#`, and leave out the `&`"));
        }
        self.source.take_while(|c| c != '\n');
        Ok(())
    }

    /// A name, a pattern such as `x_`, or a call.
    fn named(&mut self) -> Result<String, ParseError> {
        let name = self.source.take_while(|c| c.is_alphanumeric() || c == '_');
        if !self.source.take("[") {
            return Ok(name.trim_end_matches('_').to_owned());
        }
        let written = call(name, &self.items("]", "`]`")?);
        if written.strip_prefix(name).is_some_and(|rest| rest.starts_with('(')) {
            self.called.insert(name.to_owned());
        }
        Ok(written)
    }

    fn items(&mut self, close: &str, expected: &'static str) -> Result<Vec<String>, ParseError> {
        let mut items = vec![self.nested(Self::until_delimiter)?];
        while self.source.take(",") {
            items.push(self.nested(Self::until_delimiter)?);
        }
        if self.source.take(close) {
            Ok(items.iter().map(|item| item.trim().to_owned()).collect())
        } else {
            Err(self.source.unexpected(expected))
        }
    }
}

fn call(name: &str, arguments: &[String]) -> String {
    let unlisted =
        |list: &str| list.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::to_owned);
    // A capital letter keeps these apart from symbols such as `sum`.
    let name = match name {
        "CubeRoot" => "cbrt",
        "Total" => "Sum",
        "Product" => "Prod",
        "D" => "Diff",
        _ => name,
    };
    match (name, arguments) {
        ("Log", [base, u]) => format!("(ln({u})/ln({base}))"),
        ("Sinc", [u]) => format!("np.sinc(({u})/pi)"),
        ("PolyGamma", [u]) => format!("Digamma({u})"),
        ("Sum" | "Prod" | "Diff", [u, range]) => {
            match unlisted(range).map(|range| (range.matches(", ").count(), range)) {
                Some((1, range)) if name != "Diff" => {
                    format!("{name}({u}, {})", range.replacen(", ", ", 1, ", 1))
                }
                Some((_, range)) => format!("{name}({u}, {range})"),
                None => format!("{name}({u}, {range})"),
            }
        }
        _ => format!("{name}({})", arguments.join(", ")),
    }
}
