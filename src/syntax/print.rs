//! Prints a syntax tree with just the parentheses that it needs.

use std::fmt;

use super::ast::{Arguments, Constant, Operator, Term, TermKind};

/// How tightly a term holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

enum Piece<'a> {
    Text(&'a str),
    /// A term, in parentheses unless it binds at least this tightly.
    Term(Term<'a>, Binding),
}

fn binding(kind: TermKind<'_>) -> Binding {
    match kind {
        TermKind::Binary(Operator::Add | Operator::Subtract, ..) => Binding::Sum,
        TermKind::Binary(Operator::Multiply | Operator::Divide, ..) => Binding::Product,
        TermKind::Negate(_) => Binding::Sign,
        TermKind::Binary(Operator::Power, ..) => Binding::Power,
        _ => Binding::Atom,
    }
}

fn listed<'a>(open: [&'a str; 2], items: Arguments<'a>, close: &'a str) -> Vec<Piece<'a>> {
    let items = items.iter().flat_map(|item| [Piece::Text(", "), Piece::Term(item, Binding::Sum)]).skip(1);
    open.map(Piece::Text).into_iter().chain(items).chain([Piece::Text(close)]).collect()
}

fn pieces(term: Term<'_>) -> Vec<Piece<'_>> {
    use Binding::{Atom, Product, Sign, Sum};
    use Piece::{Term, Text};
    // A constant whose name the formula has taken is spelled another way.
    let spelled = |names: [&'static str; 2]| vec![Text(names[usize::from(term.tree.shadows(names[0]))])];
    match term.kind() {
        TermKind::Apply(name, arguments) => listed([name, "("], arguments, ")"),
        TermKind::List(items) => listed(["", "["], items, "]"),
        TermKind::Literal(text) | TermKind::Name(text) => vec![Text(text)],
        TermKind::Constant(Constant::Pi) => spelled(["pi", "π"]),
        TermKind::Constant(Constant::E) => spelled(["e", "E"]),
        TermKind::Negate(operand) => vec![Text("-"), Term(operand, Sign)],
        TermKind::Call(function, argument) => {
            vec![Text(function.name()), Text("("), Term(argument, Sum), Text(")")]
        }
        TermKind::Binary(operator, left, right) => match operator {
            Operator::Add => vec![Term(left, Sum), Text(" + "), Term(right, Product)],
            Operator::Subtract => vec![Term(left, Sum), Text(" - "), Term(right, Product)],
            Operator::Multiply => vec![Term(left, Product), Text("*"), Term(right, Sign)],
            Operator::Divide => vec![Term(left, Product), Text("/"), Term(right, Sign)],
            Operator::Power => vec![Term(left, Atom), Text("^"), Term(right, Sign)],
            Operator::Min | Operator::Max => {
                let (mut backwards, mut first) = (vec![Text(")"), Term(right, Sum), Text(", ")], left);
                while let TermKind::Binary(inner, left, right) = first.kind()
                    && inner == operator
                {
                    backwards.extend([Term(right, Sum), Text(", ")]);
                    first = left;
                }
                backwards.extend([
                    Term(first, Sum),
                    Text(if operator == Operator::Min { "min(" } else { "max(" }),
                ]);
                backwards.reverse();
                backwards
            }
        },
        TermKind::If { left, comparison, right, then, otherwise } => {
            let parts = [("if(", left), (comparison.spaced(), right), (", ", then), (", ", otherwise)];
            parts
                .into_iter()
                .flat_map(|(before, part)| [Text(before), Term(part, Sum)])
                .chain([Text(")")])
                .collect()
        }
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Piece::Term(*self, Binding::Sum)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => out.write_str(text)?,
                Piece::Term(term, needed) => {
                    if binding(term.kind()) < needed {
                        out.write_str("(")?;
                        pending.push(Piece::Text(")"));
                    }
                    pending.extend(pieces(term).into_iter().rev());
                }
            }
        }
        Ok(())
    }
}
