//! Writes an exact number as a constant formula. Nothing rests on that: whoever needs the number reads the text again.

use super::form::{Atom, Exact, Product};
use crate::number::{Decimal, Primitive, Rational};

/// A fraction is written as a decimal if that has this many places at most.
const MOST_PLACES: u32 = 18;

/// Whether a text can be a factor or a base without parentheses.
fn is_plain(text: &str) -> bool {
    text.chars().all(|character| character.is_ascii_alphanumeric() || character == '.')
}

fn as_decimal(value: Rational) -> Option<String> {
    let places = (0..=MOST_PLACES).find(|&places| 10_i128.pow(places) % value.denominator() == 0)?;
    let digits = value.numerator().checked_mul(10_i128.pow(places) / value.denominator())?;
    Some(Decimal::parse(&format!("{digits}e-{places}")).text())
}

fn of_atom(atom: &Atom) -> Option<String> {
    Some(match atom {
        Atom::Pi => "pi".to_owned(),
        Atom::Literal(text) => text.to_string(),
        Atom::Double(bits) => Decimal::exact(f64::from_bits(*bits)).text(),
        Atom::Place | Atom::Variable => return None,
        Atom::Root(base, Rational::HALF) => format!("sqrt({})", base.written()?),
        Atom::Root(base, share) => {
            let base = base.written()?;
            let base = if is_plain(&base) { base } else { format!("({base})") };
            format!("{base}^({}/{})", share.numerator(), share.denominator())
        }
        Atom::Of(function, argument) => {
            let name = match function {
                Primitive::Exp => "exp",
                Primitive::Ln => "ln",
                Primitive::Sin => "sin",
                Primitive::Atan => "atan",
                _ => return None,
            };
            format!("{name}({})", argument.written()?)
        }
        Atom::Whole(inner) => format!("({})", inner.written()?),
    })
}

/// A term without its sign.
fn of_term(product: &Product, coefficient: Rational) -> Option<String> {
    let size = coefficient.numerator().unsigned_abs();
    let (mut above, mut below) = (Vec::new(), Vec::new());
    above.extend((size != 1 || product.iter().all(|(_, power)| *power < 0)).then(|| size.to_string()));
    below.extend((coefficient.denominator() != 1).then(|| coefficient.denominator().to_string()));
    for (atom, power) in product {
        let factor =
            if power.abs() == 1 { of_atom(atom)? } else { format!("{}^{}", of_atom(atom)?, power.abs()) };
        if *power > 0 { above.push(factor) } else { below.push(factor) }
    }
    Some([above.join("*")].into_iter().chain(below).collect::<Vec<_>>().join("/"))
}

impl Exact {
    /// `None` if it holds a place without a form, or a special function.
    pub(crate) fn written(&self) -> Option<String> {
        if let Some(decimal) = self.rational().and_then(as_decimal) {
            return Some(decimal);
        }
        let mut text = String::new();
        for (product, coefficient) in self.terms() {
            text.push_str(match (text.is_empty(), coefficient.numerator() < 0) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            });
            text.push_str(&of_term(&product, coefficient)?);
        }
        Some(text)
    }
}
