//! Mathematica's calls, lists and definitions, as plain text.

use super::Cursor;
use crate::syntax::ParseError;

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

pub(super) fn translate(text: &str) -> Result<String, ParseError> {
    let mut cursor = Cursor::new(text);
    let plain = cursor.nested(until_delimiter)?;
    if cursor.rest().is_empty() { Ok(plain) } else { Err(cursor.unexpected("an operator")) }
}

fn until_delimiter(cursor: &mut Cursor<'_>) -> Result<String, ParseError> {
    let mut plain = String::new();
    while let Some(next) = cursor.peek().filter(|c| !matches!(c, ',' | ']' | '}')) {
        if cursor.take("{") {
            plain += &format!("[{}]", items(cursor, "}", "`}`")?.join(", "));
        } else if cursor.take(":=") {
            plain.push('=');
        } else if next == '#' {
            cursor.take_while(|c| c != '\n');
        } else if next.is_alphabetic() {
            let name = cursor.take_while(char::is_alphanumeric);
            cursor.take("_");
            plain +=
                &if cursor.take("[") { call(name, &items(cursor, "]", "`]`")?) } else { name.to_owned() };
        } else {
            plain.extend(cursor.take_char());
        }
    }
    Ok(plain)
}

fn items(cursor: &mut Cursor<'_>, close: &str, expected: &'static str) -> Result<Vec<String>, ParseError> {
    let mut items = vec![cursor.nested(until_delimiter)?];
    while cursor.take(",") {
        items.push(cursor.nested(until_delimiter)?);
    }
    if cursor.take(close) {
        Ok(items.iter().map(|item| item.trim().to_owned()).collect())
    } else {
        Err(cursor.unexpected(expected))
    }
}

fn call(name: &str, arguments: &[String]) -> String {
    let unlisted =
        |list: &str| list.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::to_owned);
    let name = match name {
        "CubeRoot" => "cbrt",
        "Total" => "sum",
        "Product" => "prod",
        "D" => "diff",
        _ => name,
    };
    match (name, arguments) {
        ("Log", [base, u]) => format!("(ln({u})/ln({base}))"),
        ("Sinc", [u]) => format!("np.sinc(({u})/pi)"),
        ("PolyGamma", [u]) => format!("digamma({u})"),
        ("Sum" | "prod" | "diff", [u, range]) => {
            match unlisted(range).map(|range| (range.matches(", ").count(), range)) {
                Some((1, range)) if name != "diff" => {
                    format!("{name}({u}, {})", range.replacen(", ", ", 1, ", 1))
                }
                Some((_, range)) => format!("{name}({u}, {range})"),
                None => format!("{name}({u}, {range})"),
            }
        }
        _ => format!("{name}({})", arguments.join(", ")),
    }
}
