//! Finds the names in a text that can be the imaginary unit: the letter of `2i` or `2j`, and the `I` or `im` of the
//! languages that have those. Each is the unit only where it has no value, and is not the variable.

use std::ops::Range;

use super::dialect::{Dialect, Language, Languages, Verdict};
use super::lexer::{Symbol, Token};
use super::{spelling, statements};

/// `I` is the unit.
const CAPITAL_UNIT: Languages = Languages::of(&[Language::Mathematica, Language::SymPy]);

/// Whether this name is the unit only as the end of a number.
pub(super) fn is_suffix(name: &str) -> bool {
    matches!(name, "i" | "j" | "J")
}

/// The stretches of tokens in which `name` is a function's parameter, or the index of a range.
fn scopes(text: &str, tokens: &[Token], name: &str) -> Vec<Range<usize>> {
    let is_name = |token: &Token| &text[token.span()] == name;
    let (mut scopes, mut start) = (Vec::new(), 0);
    let mut statements = tokens.split_inclusive(|token| token.symbol == Symbol::Separator);
    statements.next_back();
    for statement in statements {
        if statements::head(text, statement).parameters.iter().flatten().any(is_name) {
            scopes.push(start..start + statement.len());
        }
        start += statement.len();
    }
    // For each open bracket: its place, its commas so far, and whether the name is its index.
    let mut open: Vec<(usize, usize, bool)> = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        match (token.symbol, open.last_mut()) {
            (Symbol::Open | Symbol::OpenList, _) => open.push((place, 0, false)),
            (Symbol::Comma, Some((start, commas, has_index))) => {
                *commas += 1;
                let is_range = || *start > 0 && spelling::is_fold(&text[tokens[*start - 1].span()]);
                *has_index |= *commas == 2 && is_name(&tokens[place - 1]) && is_range();
            }
            (Symbol::Close | Symbol::CloseList, _) => {
                scopes
                    .extend(open.pop().filter(|(.., has_index)| *has_index).map(|(start, ..)| start..place));
            }
            _ => {}
        }
    }
    scopes
}

/// The places at which `name` is neither of those.
fn free_places(text: &str, tokens: &[Token], name: &str) -> Vec<usize> {
    let mut scopes = scopes(text, tokens, name);
    scopes.sort_unstable_by_key(|scope| scope.start);
    let (mut scopes, mut bound_until) = (scopes.into_iter().peekable(), 0);
    let mut is_free = |place: usize| {
        while let Some(scope) = scopes.next_if(|scope| scope.start <= place) {
            bound_until = bound_until.max(scope.end);
        }
        place >= bound_until
    };
    (0..tokens.len()).filter(|&place| &text[tokens[place].span()] == name && is_free(place)).collect()
}

fn ends_number(tokens: &[Token], place: usize) -> bool {
    place > 0 && !tokens[place].spaced && tokens[place - 1].symbol == Symbol::Number
}

/// The places, in order, of the names that are the unit if the text has another variable.
pub(super) fn units(
    text: &str,
    tokens: &[Token],
    dialect: &Dialect,
    has_value: impl Fn(&str) -> bool,
) -> Vec<usize> {
    let is_in = |languages| dialect.verdict(languages) != Verdict::Agreed;
    let is_candidate = |place: usize, name: &str| match name {
        "i" | "j" => ends_number(tokens, place),
        "J" => ends_number(tokens, place) && is_in(Languages::of(&[Language::Python, Language::SymPy])),
        "sympy.I" | "sp.I" => true,
        _ => {
            let is_constant = match name {
                // It is also a current or an intensity whose value was forgotten, so the language must be certain.
                "I" => matches!(dialect.verdict(CAPITAL_UNIT), Verdict::Differs(_)),
                "im" => is_in(Languages::of(&[Language::Julia])),
                _ => false,
            };
            // A definition or a header would give it a value, and `im(` is the function.
            let is_assigned =
                || matches!(tokens[place + 1].symbol, Symbol::Equals | Symbol::Arrow | Symbol::Colon);
            is_constant && !is_assigned() && (name == "I" || tokens[place + 1].symbol != Symbol::Open)
        }
    };
    let mut names = Vec::new();
    for (place, token) in tokens.iter().enumerate().filter(|(_, token)| token.symbol == Symbol::Name) {
        let name = &text[token.span()];
        if is_candidate(place, name) && !names.contains(&name) {
            names.push(name);
        }
    }
    let mut units = Vec::new();
    for name in names.into_iter().filter(|name| !has_value(name) && !is_declared(text, tokens, name)) {
        let places = free_places(text, tokens, name);
        if places.iter().all(|&place| is_candidate(place, name)) {
            units.extend(places);
        }
    }
    units.sort_unstable();
    units
}

/// Whether the header of the last statement has `name` as its variable.
fn is_declared(text: &str, tokens: &[Token], name: &str) -> bool {
    let last = tokens.rsplit(|token| token.symbol == Symbol::Separator).next().unwrap_or(tokens);
    statements::head(text, last).parameters.iter().flatten().any(|token| &text[token.span()] == name)
}

/// For a `1i` that is not among the `units`. Nobody writes that for a product.
pub(super) fn warning_as_product(text: &str, tokens: &[Token], units: &[usize]) -> Option<String> {
    let written = |place: usize| &text[tokens[place].span()];
    let is_like_unit = |&place: &usize| {
        ends_number(tokens, place)
            && matches!(written(place), "i" | "j")
            && written(place - 1).parse() == Ok(1.0)
    };
    let place = (0..tokens.len()).filter(is_like_unit).find(|place| units.binary_search(place).is_err())?;
    let (letter, other) = if written(place) == "i" { ("i", "j") } else { ("j", "i") };
    Some(format!(
        "`1{letter}` is a product, as `{letter}` is the variable or has a value; for the imaginary unit write 1{other}"
    ))
}
