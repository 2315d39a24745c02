//! What a name in a formula stands for.

use super::ast::{Constant, Operator};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{Symbol, Token};
use super::spelling::{self, Spelled};
use crate::number::Function;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Constant(Constant),
    Function(Function),
    /// `pow`, `min` or `max`.
    Operator(Operator),
    If,
    /// The variable or a parameter.
    Free,
}

const KEYWORDS: [(&str, Meaning); 10] = [
    ("pi", Meaning::Constant(Constant::Pi)),
    ("π", Meaning::Constant(Constant::Pi)),
    ("e", Meaning::Constant(Constant::E)),
    ("if", Meaning::If),
    ("pow", Meaning::Operator(Operator::Power)),
    ("power", Meaning::Operator(Operator::Power)),
    ("min", Meaning::Operator(Operator::Min)),
    ("minimum", Meaning::Operator(Operator::Min)),
    ("max", Meaning::Operator(Operator::Max)),
    ("maximum", Meaning::Operator(Operator::Max)),
];

fn known_names() -> impl Iterator<Item = (&'static str, Meaning)> {
    let of =
        |&function: &Function| function.names().iter().map(move |&name| (name, Meaning::Function(function)));
    Function::ALL.iter().flat_map(of).chain(KEYWORDS)
}

pub(super) fn meaning(name: &str) -> Meaning {
    if name.len() == 1 && !name.eq_ignore_ascii_case("e") {
        return Meaning::Free;
    }
    let name = spelling::without_prefix(name);
    known_names()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map_or(Meaning::Free, |(_, meaning)| meaning)
}

/// The number of letters to add, drop or change to turn one word into the other.
fn edit_distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.chars().count()).collect();
    for (done, letter) in from.chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (place, other) in to.chars().enumerate() {
            let changed = diagonal + usize::from(letter != other);
            diagonal = row[place + 1];
            row[place + 1] = changed.min(diagonal + 1).min(row[place] + 1);
        }
    }
    row[row.len() - 1]
}

pub(super) fn unknown_function(name: &str, token: Token) -> ParseError {
    let error = ParseError::new(ParseErrorKind::UnknownFunction(name.to_owned()), token.span());
    let typed = spelling::without_prefix(name).to_lowercase();
    let functions = || known_names().filter(|(_, meaning)| !matches!(meaning, Meaning::Constant(_)));
    if let Some((function, _)) = functions().find(|(known, _)| typed.strip_prefix('x') == Some(known)) {
        return error.with_hint(format!("write x*{function}(...) for a product"));
    }
    match functions()
        .map(|(known, _)| known)
        .chain(spelling::all_names())
        .map(|known| (edit_distance(&typed, known), known))
        .min_by_key(|&(distance, _)| distance)
    {
        Some((distance, known)) if 3 * distance <= typed.len() + 1 => {
            error.with_hint(format!("did you mean `{known}`?"))
        }
        _ => error.with_hint(format!(
            "define it first, as in {}(u) = ...; for a product with a parameter, give it a value",
            spelling::without_prefix(name)
        )),
    }
}

/// Refuses `sinx`, `cos2x` and `pix`, which would otherwise pass for the variable.
fn run_together(name: &str, token: Token) -> Option<ParseError> {
    let stem = name.strip_suffix(['x', 'X']).filter(|stem| stem.len() > 1)?;
    let known = [stem, stem.trim_end_matches(|c: char| c.is_ascii_digit())];
    let known = known.into_iter().find(|known| known.len() > 1 && meaning(known) != Meaning::Free)?;
    let rest = &name[known.len()..];
    let fix = if matches!(meaning(known), Meaning::Constant(_)) {
        format!("{known}*{rest}")
    } else {
        format!("{known}({rest})")
    };
    let kind =
        ParseErrorKind::Unexpected { expected: "a function or the variable", found: format!("`{name}`") };
    Some(ParseError::new(kind, token.span()).with_hint(format!("write {fix}")))
}

/// Refuses `kx` where the parameter `k` is otherwise unused.
fn glued(name: &str, parameter: &str, token: Token) -> Option<ParseError> {
    let is_letter = |rest: &&str| rest.chars().count() == 1 && rest.chars().all(char::is_alphabetic);
    let before = name.strip_prefix(parameter).filter(is_letter).map(|letter| format!("{parameter}*{letter}"));
    let product = before.or_else(|| {
        name.strip_suffix(parameter).filter(is_letter).map(|letter| format!("{letter}*{parameter}"))
    })?;
    let error = ParseError::new(ParseErrorKind::Ambiguous(name.to_owned(), product.clone()), token.span());
    Some(error.with_hint(format!("the parameter `{parameter}` is not used; write {product}")))
}

/// A name that is neither a function nor a constant, and the symbol after it.
pub(super) type Use = (Token, Symbol);

/// The one free name that is not a parameter, and its first use.
pub(super) fn variable(text: &str, uses: &[Use], parameters: &[&str]) -> Result<Option<Token>, ParseError> {
    let name_of = |token: &Token| &text[token.span()];
    let free = || uses.iter().filter(|(token, _)| !parameters.contains(&name_of(token)));
    // `x(x - 1)` and `theta(theta - 1)` are products, but `sinn(x)` is a call.
    let plain = free().find(|(_, next)| *next != Symbol::Open).map(|(token, _)| name_of(token));
    for (token, next) in free() {
        let name = name_of(token);
        let is_call = *next == Symbol::Open && name.chars().nth(1).is_some() && Some(name) != plain;
        if is_call || name.contains(['.', ':']) {
            return Err(unknown_function(name, *token));
        }
        if let Some(error) = run_together(name, *token) {
            return Err(error);
        }
    }
    let Some((first, _)) = free().next() else { return Ok(None) };
    let unused =
        || parameters.iter().filter(|parameter| !uses.iter().any(|(token, _)| name_of(token) == **parameter));
    if let Some(error) =
        free().find_map(|(token, _)| unused().find_map(|parameter| glued(name_of(token), parameter, *token)))
    {
        return Err(error);
    }
    match free().find(|(token, _)| name_of(token) != name_of(first)) {
        None => Ok(Some(*first)),
        Some((second, _)) => {
            let (one, other) = (name_of(first), name_of(second));
            let hint = match one.to_lowercase() == other.to_lowercase() {
                true => "letter case matters in the variable's name".to_owned(),
                false => format!("give `{}` a value as a parameter", if other == "x" { one } else { other }),
            };
            Err(ParseError::new(ParseErrorKind::TwoVariables(one.into(), other.into()), second.span())
                .with_hint(hint))
        }
    }
}

/// Whether `name` is a name, and is not taken by a function or a constant.
pub(crate) fn can_name_parameter(name: &str) -> bool {
    super::lexer::is_name(name) && meaning(name) == Meaning::Free
}

/// Whether `name` may be called, in any spelling.
pub(super) fn is_function(name: &str) -> bool {
    let is_spelled =
        || spelling::look_up(name).is_some_and(|spelled| !matches!(spelled, Spelled::Constant(_)));
    !matches!(meaning(name), Meaning::Free | Meaning::Constant(_)) || is_spelled()
}

/// Whether a variable of this name is one only if a header says so.
pub(crate) fn needs_declaring(name: &str) -> bool {
    meaning(name) != Meaning::Free || spelling::look_up(name).is_some()
}

/// Whether `name` is what programs and spreadsheets write where a formula is missing.
pub(crate) fn is_placeholder(name: &str) -> bool {
    const PLACEHOLDERS: [&str; 12] =
        ["null", "nan", "none", "nil", "na", "undefined", "true", "false", "missing", "todo", "tbd", "error"];
    PLACEHOLDERS.iter().any(|placeholder| placeholder.eq_ignore_ascii_case(name))
}
