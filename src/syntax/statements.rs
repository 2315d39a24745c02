//! Prepares the tokens: parts them into statements, and finds what each statement's head defines.

use std::collections::BTreeSet;

use super::lexer::{Symbol, Token};

/// What stands before the body of a statement: `u =`, `g(v, w) =`, `@(x)`, `x ->`, `lambda x:` or `function(x)`.
#[derive(Default)]
pub(super) struct Head {
    pub(super) name: Option<Token>,
    pub(super) parameters: Option<Vec<Token>>,
    /// The number of its tokens.
    pub(super) length: usize,
}

/// `(v, w)`, and the number of its tokens.
fn listed(tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
    let mut names = Vec::new();
    for pair in tokens.get(1..).filter(|_| tokens[0].symbol == Symbol::Open)?.chunks_exact(2) {
        names.push(Some(pair[0]).filter(|name| name.symbol == Symbol::Name)?);
        match pair[1].symbol {
            Symbol::Comma => {}
            Symbol::Close => return Some((names.clone(), 1 + 2 * names.len())),
            _ => return None,
        }
    }
    None
}

/// The parameters of a function without a name, and the number of the head's tokens.
fn anonymous(text: &str, tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
    use Symbol::{Arrow, At, Colon, Name, Open};
    let symbol = |place: usize| tokens.get(place).map(|token| token.symbol);
    let after_keyword = || listed(&tokens[1..]).map(|(names, length)| (names, length + 1));
    match (symbol(0)?, &text[tokens[0].span()], symbol(1)?) {
        (At, ..) => after_keyword(),
        (Name, "function", Open) => after_keyword().filter(|(names, _)| &text[names[0].span()] != "function"),
        (Name, "lambda", Name) if symbol(2) == Some(Colon) => Some((vec![tokens[1]], 3)),
        (Name, _, Arrow) => Some((vec![tokens[0]], 2)),
        (Open, ..) => listed(tokens)
            .filter(|(_, length)| symbol(*length) == Some(Arrow))
            .map(|(names, length)| (names, length + 1)),
        _ => None,
    }
}

pub(super) fn head(text: &str, tokens: &[Token]) -> Head {
    let function = |name, start: usize| {
        anonymous(text, &tokens[start..]).map(|(names, length)| Head {
            name,
            parameters: Some(names),
            length: start + length,
        })
    };
    let named = || {
        let (name, next) =
            (tokens.first().copied().filter(|name| name.symbol == Symbol::Name), tokens.get(1)?);
        match (name?, next.symbol) {
            (_, Symbol::Equals) => function(name, 2).or(Some(Head { name, parameters: None, length: 2 })),
            // R's arrow, which could otherwise be a comparison.
            (_, Symbol::Compare(_)) if text[next.span().start..].starts_with("<-") => function(name, 3),
            _ => {
                let (names, length) = listed(&tokens[1..])?;
                (tokens.get(1 + length)?.symbol == Symbol::Equals).then_some(Head {
                    name,
                    parameters: Some(names),
                    length: length + 2,
                })
            }
        }
    };
    // `==` is always an equation's.
    let is_assignment =
        |head: &Head| tokens.get(head.length).is_none_or(|next| next.symbol != Symbol::Equals);
    function(None, 0).or_else(named).filter(is_assignment).unwrap_or_default()
}

/// The names that the statements before the last define, sorted.
pub(super) fn defined_names<'t>(text: &'t str, tokens: &[Token]) -> Vec<&'t str> {
    let mut statements = tokens.split(|token| token.symbol == Symbol::Separator);
    statements.next_back();
    let firsts = statements.filter_map(<[Token]>::first);
    let mut names: Vec<&str> = firsts.map(|name| &text[name.span()]).collect();
    names.sort_unstable();
    names
}

/// The names that stand anywhere without `(` after them.
pub(super) fn plain_names<'t>(text: &'t str, tokens: &[Token]) -> BTreeSet<&'t str> {
    let plain =
        tokens.windows(2).filter(|pair| pair[0].symbol == Symbol::Name && pair[1].symbol != Symbol::Open);
    plain.map(|pair| &text[pair[0].span()]).collect()
}

/// Python's `u if c else v`: each `else` takes the last `if` at its depth that is not a call's.
fn mark_infix_choices(text: &str, tokens: &mut [Token]) {
    let mut candidates = vec![Vec::new()];
    for place in 0..tokens.len() {
        match (tokens[place].symbol, &text[tokens[place].span()]) {
            (Symbol::Open, _) => candidates.push(Vec::new()),
            (Symbol::Close, _) if candidates.len() > 1 => drop(candidates.pop()),
            (Symbol::Name, "if") if place > 0 && tokens[place - 1].ends_operand() => {
                candidates.last_mut().into_iter().for_each(|open| open.push(place))
            }
            (Symbol::Name, "else") => {
                if let Some(start) = candidates.last_mut().and_then(Vec::pop) {
                    (tokens[start].symbol, tokens[place].symbol) = (Symbol::If, Symbol::Else);
                }
            }
            _ => {}
        }
    }
}

/// Drops parentheses that hold a whole condition and nothing else, as in `(x < 1) ? u : v`.
fn bare_conditions(tokens: &mut Vec<Token>) {
    use Symbol::*;
    let (mut open, mut dropped) = (Vec::new(), Vec::new());
    for (place, token) in tokens.iter().enumerate() {
        match (token.symbol, open.last_mut()) {
            (Open, _) => open.push((place, None)),
            (Compare(_), Some((_, is_condition))) => *is_condition = is_condition.or(Some(true)),
            (Comma | Question | If, Some((_, is_condition))) => *is_condition = Some(false),
            (Close, _) => {
                let start = open
                    .pop()
                    .filter(|(_, is_condition)| *is_condition == Some(true))
                    .map(|(start, _)| start);
                let stands_alone = |start: &usize| {
                    let is_led = *start == 0
                        || matches!(
                            tokens[start - 1].symbol,
                            Open | Comma | Colon | If | Equals | Separator | Question | Arrow
                        );
                    is_led && matches!(tokens[place + 1].symbol, Question | Else | Comma)
                };
                dropped.extend(start.filter(stands_alone).into_iter().flat_map(|start| [start, place]));
            }
            _ => {}
        }
    }
    dropped.sort_unstable();
    let mut places = 0..;
    tokens.retain(|_| places.next().is_some_and(|place| dropped.binary_search(&place).is_err()));
}

/// Whether a line break before this token ends a definition.
fn starts_statement(before: Token, token: Token) -> bool {
    let is_start =
        matches!(token.symbol, Symbol::Number | Symbol::Name | Symbol::Open | Symbol::Root | Symbol::At);
    token.starts_line && is_start && before.ends_operand()
}

/// Puts a separator at each line break that ends a definition, and drops those that part nothing.
/// Says whether such a break was left as a product, since the one name before it is never used.
fn separate(text: &str, tokens: &mut Vec<Token>) -> bool {
    let (mut parted, mut depth, mut is_definition) =
        (Vec::<Token>::with_capacity(tokens.len()), 0_usize, false);
    let lone_head = Some(head(text, tokens)).filter(|_| {
        tokens.iter().filter(|token| matches!(token.symbol, Symbol::Equals | Symbol::Separator)).count() == 1
    });
    let is_unused = |name: Token| !tokens[1..].iter().any(|token| text[token.span()] == text[name.span()]);
    let (is_header, mut has_joined) = (lone_head.and_then(|head| head.name).is_some_and(is_unused), false);
    for (place, &token) in tokens.iter().enumerate() {
        if depth == 0 && is_definition && parted.last().is_some_and(|&before| starts_statement(before, token))
        {
            has_joined |= is_header;
            parted.extend((!is_header).then(|| token.separator_before()));
        }
        if parted.last().is_none_or(|last| last.symbol == Symbol::Separator) {
            if token.symbol == Symbol::End && !parted.is_empty() {
                parted.pop();
            } else if token.symbol == Symbol::Separator {
                continue;
            }
            is_definition = head(text, &tokens[place..]).name.is_some();
        }
        match token.symbol {
            Symbol::Open | Symbol::OpenList => depth += 1,
            Symbol::Close | Symbol::CloseList => depth = depth.saturating_sub(1),
            _ => {}
        }
        parted.push(token);
    }
    *tokens = parted;
    has_joined
}

/// Readies the tokens for the grammar. Says whether a line break after a header was read as a product.
pub(super) fn prepare(text: &str, tokens: &mut Vec<Token>) -> bool {
    let has = |tokens: &[Token], wanted: fn(Symbol) -> bool| tokens.iter().any(|token| wanted(token.symbol));
    if !has(tokens, |symbol| matches!(symbol, Symbol::Compare(_) | Symbol::Equals | Symbol::Separator)) {
        return false;
    }
    mark_infix_choices(text, tokens);
    let has_joined = separate(text, tokens);
    bare_conditions(tokens);
    has_joined
}
