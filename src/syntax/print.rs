//! Prints a syntax tree with just the parentheses that it needs.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::ast::{
    Arguments, Builtin, Callee, ComplexFunction, Constant, Expression, Node, Operator, Term, TermKind,
};
use super::names::callable_name;

/// Both forms parse to the same tree.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// What `Display` gives, in which `E -> ` and `np.sinc` are borrowed.
    Usual,
    /// With nothing borrowed from another language.
    Own,
}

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
    /// The name in a call.
    Callee(Cow<'a, str>),
    /// A term, in parentheses unless it binds at least this tightly.
    Term(Term<'a>, Binding),
}

/// The digits and the letter, if the term prints as an imaginary number.
fn as_imaginary(term: Term<'_>) -> Option<[&str; 2]> {
    let (tree, unit) = (term.tree, term.tree.unit?);
    let Node::Apply(index) = tree.nodes[term.id as usize] else { return None };
    let application = &tree.applications[index as usize];
    if application.callee != Callee::Builtin(Builtin::Complex(ComplexFunction::FromParts)) {
        return None;
    }
    match [0, 1].map(|place| tree.term(application.arguments[place]).kind()) {
        [TermKind::Literal("0"), TermKind::Literal(digits)] => Some([digits, unit]),
        _ => None,
    }
}

fn binding(term: Term<'_>) -> Binding {
    match term.kind() {
        // As the base of a power it gets parentheses, which keep `(2i)^2` from looking like 2 i^2.
        _ if as_imaginary(term).is_some() => Binding::Power,
        TermKind::Binary(Operator::Add | Operator::Subtract, ..) => Binding::Sum,
        TermKind::Binary(Operator::Multiply | Operator::Divide, ..) => Binding::Product,
        TermKind::Negate(_) => Binding::Sign,
        TermKind::Binary(Operator::Power, ..) => Binding::Power,
        _ => Binding::Atom,
    }
}

fn listed<'a>(start: Piece<'a>, items: Arguments<'a>, [open, close]: [&'a str; 2]) -> Vec<Piece<'a>> {
    let items = items.iter().flat_map(|item| [Piece::Text(", "), Piece::Term(item, Binding::Sum)]).skip(1);
    [start, Piece::Text(open)].into_iter().chain(items).chain([Piece::Text(close)]).collect()
}

/// The name under which a call reaches its function, even if the formula has taken the usual one.
fn callee<'a>(call: Term<'a>, name: &'a str, style: Style) -> Cow<'a, str> {
    let tree = call.tree;
    let Node::Apply(index) = tree.nodes[call.id as usize] else { return name.into() };
    let is_taken = |name: &str| tree.taken.iter().any(|taken| taken == name);
    match tree.applications[index as usize].callee {
        Callee::Builtin(Builtin::Named(notation)) if style == Style::Own => {
            callable_name(notation.name, is_taken)
        }
        Callee::Builtin(_) => callable_name(name, is_taken),
        Callee::Defined(_) | Callee::List => name.into(),
    }
}

fn pieces(term: Term<'_>, style: Style) -> Vec<Piece<'_>> {
    use Binding::{Atom, Product, Sign, Sum};
    use Piece::{Term, Text};
    if let Some(words) = as_imaginary(term) {
        return words.map(Text).into();
    }
    // A constant whose name the formula has taken is spelled another way.
    let spelled = |names: [&'static str; 2], otherwise| {
        vec![Text(names.into_iter().find(|name| !term.tree.shadows(name)).unwrap_or(otherwise))]
    };
    match term.kind() {
        TermKind::Apply(name, arguments) => {
            listed(Piece::Callee(callee(term, name, style)), arguments, ["(", ")"])
        }
        TermKind::List(items) => listed(Text(""), items, ["[", "]"]),
        TermKind::Literal(text) | TermKind::Name(text) => vec![Text(text)],
        TermKind::Constant(Constant::Pi) => spelled(["pi", "π"], "acos(-1)"),
        TermKind::Constant(Constant::E) => spelled(["e", "E"], "exp(1)"),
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

fn write_term(out: &mut dyn Write, term: Term<'_>, style: Style) -> fmt::Result {
    let mut pending = vec![Piece::Term(term, Binding::Sum)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => out.write_str(text)?,
            Piece::Callee(name) => out.write_str(&name)?,
            Piece::Term(term, needed) => {
                if binding(term) < needed {
                    out.write_str("(")?;
                    pending.push(Piece::Text(")"));
                }
                pending.extend(pieces(term, style).into_iter().rev());
            }
        }
    }
    Ok(())
}

impl Expression {
    fn write(&self, out: &mut dyn Write, header: &str, style: Style) -> fmt::Result {
        for (name, parameters, body) in self.definitions() {
            let parameters =
                if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
            write!(out, "{name}{parameters} = ")?;
            write_term(out, body, style)?;
            out.write_str("; ")?;
        }
        out.write_str(header)?;
        let Some((&first, later)) = self.sides.split_first() else {
            return write_term(out, self.root(), style);
        };
        write_term(out, self.term(first), style)?;
        self.comparisons.iter().zip(later).try_for_each(|(comparison, &side)| {
            out.write_str(comparison.spaced())?;
            write_term(out, self.term(side), style)
        })
    }

    /// The formula with nothing in it that is borrowed from another language. A header declares its variable if
    /// that needs one, or if it is given as `variable`.
    pub(crate) fn in_own_syntax(&self, parameters: &[&str], variable: Option<&str>) -> String {
        let declared =
            self.declared.map(|word| self.text(word)).or(variable).filter(|name| self.depends_on(name));
        let header = declared.map_or_else(String::new, |variable| {
            let is_free = |name: &String| {
                !parameters.contains(&name.as_str()) && !self.shadows(name) && !self.uses_parameter(name)
            };
            let names = std::iter::once("f".to_owned()).chain((1..).map(|number| format!("f{number}")));
            names.into_iter().find(is_free).map(|name| format!("{name}({variable}) = ")).unwrap_or_default()
        });
        let mut text = String::new();
        self.write(&mut text, &header, Style::Own).expect("a string takes any text");
        text
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header =
            self.declared.map_or_else(String::new, |variable| format!("{} -> ", self.text(variable)));
        self.write(out, &header, Style::Usual)
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_term(out, *self, Style::Usual)
    }
}
