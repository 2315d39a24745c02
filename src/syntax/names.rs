//! What a name in a formula stands for.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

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
    let of = |&function: &Function| {
        function.entry().names.iter().map(move |&name| (name, Meaning::Function(function)))
    };
    Function::ALL.iter().flat_map(of).chain(KEYWORDS)
}

/// The two cases of a letter differ by this much.
const INITIALS: usize = (b'a' - b'A') as usize;

fn initial(name: &str) -> usize {
    name.bytes().next().map_or(0, |byte| usize::from(byte) % INITIALS)
}

static BY_INITIAL: LazyLock<[Vec<(&str, Meaning)>; INITIALS]> = LazyLock::new(|| {
    std::array::from_fn(|wanted| known_names().filter(|(name, _)| initial(name) == wanted).collect())
});

pub(super) fn meaning(name: &str) -> Meaning {
    if name.len() == 1 && !name.eq_ignore_ascii_case("e") {
        return Meaning::Free;
    }
    let name = spelling::without_prefix(name);
    let alike = &BY_INITIAL[initial(name)];
    alike.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map_or(Meaning::Free, |known| known.1)
}

fn function_names() -> impl Iterator<Item = &'static str> {
    let known = known_names().filter(|(_, meaning)| !matches!(meaning, Meaning::Constant(_)));
    known.map(|(name, _)| name).chain(spelling::all_names())
}

/// The function that `name` can only be a misspelling of.
pub(super) fn misspelled_function(name: &str) -> Option<&'static str> {
    spelling::meant(&name.to_lowercase(), function_names())
}

pub(super) fn unknown_function(name: &str, span: Range<usize>) -> ParseError {
    let error = ParseError::new(ParseErrorKind::UnknownFunction(name.to_owned()), span);
    let bare = spelling::without_prefix(name);
    let after_variable =
        bare.strip_prefix('x').filter(|rest| !matches!(meaning(rest), Meaning::Free | Meaning::Constant(_)));
    error.with_hint(if let Some(function) = after_variable {
        format!("write x*{function}(...) for a product")
    } else if let Some(advice) = spelling::advice_on(bare) {
        advice.to_owned()
    } else if let Some(formula) = spelling::as_formula(bare) {
        format!("define it first: {bare}(u) = {formula};")
    } else if let Some(function) = misspelled_function(bare) {
        format!("did you mean `{function}`?")
    } else if bare.contains(['.', ':']) {
        "only minorant's own functions are read, and only from modules such as math, np and scipy.special"
            .to_owned()
    } else {
        format!("define it first, as in {bare}(u) = ...; for a product with a parameter, give it a value")
    })
}

/// Refuses `sinx`, `cos2x` and `pix`, which would otherwise pass for the variable.
pub(super) fn run_together(name: &str, token: Token) -> Option<ParseError> {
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
    // The usual case, in which none of the doubts below can arise.
    if parameters.is_empty() && uses.iter().all(|(token, _)| text.as_bytes()[token.span()] == *b"x") {
        return Ok(uses.first().map(|(token, _)| *token));
    }
    let free = || uses.iter().filter(|(token, _)| !parameters.contains(&name_of(token)));
    // `x(x - 1)` and `theta(theta - 1)` are products, but `sinn(x)` is a call.
    let plain = free().find(|(_, next)| *next != Symbol::Open).map(|(token, _)| name_of(token));
    for (token, next) in free() {
        let name = name_of(token);
        let is_call = *next == Symbol::Open && name.chars().nth(1).is_some() && Some(name) != plain;
        if is_call || name.contains(['.', ':']) {
            return Err(unknown_function(name, token.span()));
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
                false if [one, other].iter().any(|name| matches!(*name, "i" | "j")) => {
                    let name = if matches!(one, "i" | "j") { one } else { other };
                    format!("give `{name}` a value as a parameter, or write 1{name} for the imaginary unit")
                }
                false if [one, other].contains(&"I") => {
                    "give `I` a value as a parameter, or write 1i for the imaginary unit".to_owned()
                }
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

/// Unlike a parameter, a variable may take the name of a constant.
pub(crate) fn can_name_variable(name: &str) -> bool {
    super::lexer::is_name(name) && matches!(meaning(name), Meaning::Free | Meaning::Constant(_))
}

/// Whether `name` may be called, in any spelling.
pub(super) fn is_function(name: &str) -> bool {
    let is_spelled =
        || spelling::look_up(name).is_some_and(|spelled| !matches!(spelled, Spelled::Constant(_)));
    !matches!(meaning(name), Meaning::Free | Meaning::Constant(_)) || is_spelled()
}

/// Whether `name` is another word for one of the elementary functions, as `arcsin` is. `log` is as common as `ln`.
pub(super) fn is_printed_alias(name: &str) -> bool {
    const SHORTEST_ALIAS: usize = "arsinh".len();
    let is_alias = || matches!(meaning(name), Meaning::Function(function) if function.name() != name);
    name == "sgn" || (name.len() >= SHORTEST_ALIAS && is_alias())
}

/// A spelling of a function's name that is not taken. Letter case tells `Gamma(gamma)` from a product.
pub(crate) fn callable_name(name: &str, is_taken: impl Fn(&str) -> bool) -> Cow<'_, str> {
    if !is_taken(name) {
        return name.into();
    }
    let spellings = [name[..1].to_uppercase() + &name[1..], name.to_lowercase()];
    spellings.into_iter().find(|other| !is_taken(other)).unwrap_or_else(|| format!("special.{name}")).into()
}

/// Whether a variable of this name is one only if a header says so.
pub(super) fn needs_declaring(name: &str) -> bool {
    meaning(name) != Meaning::Free || spelling::look_up(name).is_some()
}

/// Whether `name` is what programs and spreadsheets write where a formula is missing.
pub(crate) fn is_placeholder(name: &str) -> bool {
    const PLACEHOLDERS: [&str; 12] =
        ["null", "nan", "none", "nil", "na", "undefined", "true", "false", "missing", "todo", "tbd", "error"];
    PLACEHOLDERS.iter().any(|placeholder| placeholder.eq_ignore_ascii_case(name))
}
