//! The last statement of a claim: a chain of comparisons, such as `u <= v < w`.

use super::ast::{Comparison, Expression, Node, NodeId, Operator};
use super::diagnosis::two_inequalities;
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{Symbol, Token};
use super::names;
use super::parser::{Parsed, Reader, Tokens, checked, fail, starts_factor};
use super::spelling::Translation;

impl Expression {
    /// Makes this tree a claim. Its root becomes the sum of the sides, which is defined just where they all are.
    pub(super) fn set_chain(&mut self, sides: Vec<NodeId>, comparisons: Vec<Comparison>) {
        let add = |total, side| self.push(Node::Binary(Operator::Add, total, side));
        self.root = sides.iter().copied().reduce(add).expect("a chain has sides");
        (self.sides, self.comparisons) = (sides, comparisons);
    }

    /// The claim whose sides are the items of the list at this tree's root.
    pub(crate) fn into_chain(mut self, comparisons: &[Comparison]) -> Self {
        self.nodes.pop();
        let list = self.applications.pop().expect("the root is a list");
        self.set_chain(list.arguments, comparisons.to_vec());
        self
    }

    /// One side of a claim as a formula of its own.
    pub(crate) fn with_root(&self, side: NodeId) -> Self {
        let mut tree = self.clone();
        (tree.root, tree.sides, tree.comparisons) = (side, Vec::new(), Vec::new());
        tree
    }
}

/// The tokens that no bracket encloses.
fn outermost(tokens: Tokens<'_>) -> impl Iterator<Item = &Token> {
    let mut depth = 0_usize;
    tokens.iter().filter(move |token| {
        match token.symbol {
            Symbol::Open | Symbol::OpenList => depth += 1,
            Symbol::Close | Symbol::CloseList => depth = depth.saturating_sub(1),
            _ => return depth == 0,
        }
        false
    })
}

fn is_comparison(token: &Token) -> bool {
    matches!(token.symbol, Symbol::Compare(_))
}

/// Whether the statement is a chain in parentheses, as in `(u <= v)`.
fn is_enclosed(statement: Tokens<'_>) -> bool {
    statement[0].symbol == Symbol::Open
        && outermost(statement).all(|token| token.symbol == Symbol::End)
        && outermost(&statement[1..]).any(is_comparison)
}

/// Refuses an equation, and `=>` for `>=`, before the left side can pass for a header.
pub(super) fn check_start(text: &str, statement: Tokens<'_>) -> Result<(), ParseError> {
    if let Some(arrow) = outermost(statement).find(|token| &text[token.span()] == "=>") {
        let cause = "`=>` could be a comparison, an implication or the start of a function".to_owned();
        let hint = "write >= for the first, a constraint for the second, or -> for the third";
        return Err(ParseError::new(ParseErrorKind::Invalid(cause), arrow.span()).with_hint(hint));
    }
    let equals = outermost(statement).find(|token| token.symbol == Symbol::Equals);
    match equals.filter(|_| !outermost(statement).any(is_comparison)) {
        Some(equals) => Err(ParseError::new(ParseErrorKind::EquationAsClaim, equals.span())
            .with_hint("`roots` solves an equation; a claim has <, <=, > or >=")),
        None => Ok(()),
    }
}

/// Refuses a line break between two comparisons that would be read as a product, or as the `other` symbol's operation.
pub(super) fn check_is_one_chain(statement: Tokens<'_>, other: Option<Symbol>) -> Result<(), ParseError> {
    let mut comparisons =
        outermost(statement).filter(|token| is_comparison(token)).map(|token| token.span().start);
    let Some(middle) = comparisons.next().zip(comparisons.last()).map(|(first, last)| first..last) else {
        return Ok(());
    };
    let is_new_line = |pair: &&[Token]| {
        let is_start = starts_factor(&pair[1..]) || Some(pair[1].symbol) == other;
        pair[1].starts_line && is_start && pair[0].ends_operand() && middle.contains(&pair[1].span().start)
    };
    statement.windows(2).find(is_new_line).map_or(Ok(()), |pair| Err(two_inequalities(pair[1].span())))
}

/// Refuses a claim in which a space between two comparisons would be read as a product, as in `x <= 1 x <= 5`.
pub(super) fn check_spaces(
    text: &str,
    all: Tokens<'_>,
    translation: Option<&Translation>,
) -> Result<(), ParseError> {
    // A translation puts spaces between all its factors, so only the translator can tell.
    if let Some(translation) = translation {
        return if translation.has_gap_in_chain { Err(two_inequalities(0..0)) } else { Ok(()) };
    }
    let statement = all.rsplit(|token| token.symbol == Symbol::Separator).next().unwrap_or(all);
    let (mut depth, mut has_comparison, mut gap) = (0_usize, false, None);
    for pair in statement[usize::from(is_enclosed(statement))..].windows(2) {
        match (pair[0].symbol, gap.clone()) {
            (Symbol::Open | Symbol::OpenList, _) => depth += 1,
            (Symbol::Close | Symbol::CloseList, _) => depth = depth.saturating_sub(1),
            (Symbol::Compare(_), Some(gap)) if depth == 0 => return Err(two_inequalities(gap)),
            (Symbol::Compare(_), None) => has_comparison |= depth == 0,
            _ => {}
        }
        let is_function = names::is_function(&text[pair[0].span()]);
        let is_spaced_product =
            pair[0].ends_operand() && !is_function && pair[1].spaced && starts_factor(&pair[1..]);
        if has_comparison && depth == 0 && is_spaced_product {
            gap = Some(pair[1].span());
        }
    }
    Ok(())
}

impl<'t> Reader<'t> {
    pub(super) fn chain(&mut self, input: Tokens<'t>) -> Parsed<'t, ()> {
        let is_enclosed = is_enclosed(input);
        let inside = &input[usize::from(is_enclosed)..];
        checked(input, check_is_one_chain(inside, Some(Symbol::Minus)))?;
        let (mut rest, first) = self.sum(inside)?;
        let (mut sides, mut comparisons) = (vec![first], Vec::new());
        while let Symbol::Compare(comparison) = rest[0].symbol {
            let (after, side) = self.sum(&rest[1..])?;
            sides.push(side);
            comparisons.push(comparison);
            rest = after;
        }
        if comparisons.is_empty() && rest[0].symbol == Symbol::End {
            let hint = "add one such as `>= 0`, or let `min` or `max` bound the formula";
            return fail(ParseError::new(ParseErrorKind::FormulaAsClaim, rest[0].span()).with_hint(hint));
        }
        if is_enclosed {
            rest = self.expect(rest, Symbol::Close, "`)`")?.0;
        }
        let rises =
            |comparison: &Comparison| matches!(comparison, Comparison::Less | Comparison::LessOrEqual);
        if comparisons.iter().any(rises) && !comparisons.iter().all(rises) {
            self.doubts.warn(|| {
                "the chain changes direction; each comparison is between the two sides next to it".to_owned()
            });
        }
        self.tree.set_chain(sides, comparisons);
        Ok((rest, ()))
    }
}
