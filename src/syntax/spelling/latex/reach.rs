//! How far a function without parentheses reaches, as in `\sin 2x \cos x`, and how far a sum or a product does.

use std::collections::HashSet;

use super::symbols::{BRACKETS, FONTS, FRACTIONS, GREEK, OPERATORS};
use super::{Latex, Plain, could_mean, invalid, is_number, leading_letters, stripped};
use crate::syntax::diagnosis::quoted;
use crate::syntax::lexer::is_name;
use crate::syntax::names::{self, Meaning};
use crate::syntax::spelling::translation::Nesting;
use crate::syntax::{ParseError, ParseErrorKind};

/// The words of a plain text that are neither numbers nor functions.
fn names_in(plain: &str) -> impl Iterator<Item = &str> {
    let words = plain.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| is_name(word) && !matches!(names::meaning(word), Meaning::Function(_)))
}

fn is_logarithm(function: &str) -> bool {
    matches!(function, "ln" | "log")
}

/// Letters that stand for a whole angle more often than for a frequency.
const ANGLES: [&str; 5] = ["theta", "vartheta", "phi", "varphi", "psi"];

/// Whether a factor belongs to the argument before it.
#[derive(Clone, Copy, PartialEq)]
enum Link {
    Sure,
    /// It is taken in, with a warning.
    Likely,
    Unclear,
}

/// Where a function and its argument start in the source.
#[derive(Clone, Copy)]
struct Places {
    function: usize,
    argument: usize,
}

/// What comes next.
impl Latex<'_> {
    /// Whether any factor does, after an operand.
    pub(super) fn starts_factor(&self) -> bool {
        let rest = self.source.rest();
        let is_operator = |name| OPERATORS.iter().any(|(known, _)| *known == name);
        match self.command() {
            _ if self.bar().is_some() => self.starts_absolute_value(),
            _ if BRACKETS.iter().any(|(open, ..)| rest.starts_with(open)) => true,
            _ if BRACKETS.iter().any(|(_, close, _)| rest.starts_with(close)) => false,
            Some(name) => !is_operator(name),
            None => rest.starts_with(|c: char| c.is_alphanumeric() || c == '.'),
        }
    }

    /// The function, the sum or the product that does, if one does.
    fn next_function(&self) -> Option<&str> {
        let rest = self.source.rest();
        let name = match self.command() {
            Some(font) if FONTS.contains(&font) => {
                leading_letters(rest["\\".len() + font.len()..].strip_prefix('{')?)
            }
            Some(letter) if GREEK.contains(&letter) => return None,
            Some(name) => name,
            None => Some(leading_letters(rest)).filter(|word| self.is_written_function(word))?,
        };
        Some(name).filter(|name| *name != "sqrt" && self.is_function(name))
    }

    /// Whether a number, a letter, a fraction or a root does.
    fn starts_simple_factor(&self) -> bool {
        let is_symbol = |name| {
            [&GREEK[..], &FRACTIONS, &FONTS, &["pi", "sqrt"]].iter().any(|known| known.contains(&name))
        };
        let is_plain = || self.source.rest().starts_with(|c: char| c.is_alphanumeric() || c == '.');
        self.next_function().is_none() && self.command().map_or_else(is_plain, is_symbol)
    }

    /// Takes the sign of a product or a quotient, and gives its plain form.
    fn take_product_sign(&mut self) -> Option<&'static str> {
        match self.command() {
            Some("cdot" | "times" | "div") => self.operator(),
            _ => ["*", "/"].into_iter().find(|sign| self.source.take(sign)),
        }
    }

    fn is_constant(&self, plain: &str) -> bool {
        names_in(plain).all(|name| {
            matches!(names::meaning(name), Meaning::Constant(_))
                || self.parameters.contains(&name)
                || self.indices.iter().any(|index| index == name)
        })
    }
}

impl Latex<'_> {
    /// The readings of a function whose argument may end at `end`, or may take in all that has been read since.
    fn shorter_and_longer(&self, places: Places, end: usize) -> [String; 2] {
        let text = self.source.text;
        let (function, following) = (&text[places.function..places.argument], self.since(end));
        let argument = text[places.argument..end].trim();
        let joint =
            if following.trim_start().starts_with(|c: char| c.is_ascii_digit()) { " \\cdot" } else { "" };
        [
            format!("({function}({argument})){joint}{following}"),
            format!("{function}({argument}{joint}{following})"),
        ]
    }

    /// Refuses an argument that may end at `end`, or may go on to the end of the simple factors that come next.
    fn unclear_end(&mut self, places: Places, end: usize) -> ParseError {
        while self.starts_simple_factor() {
            if let Err(error) = self.nested(Self::factor) {
                return error;
            }
        }
        self.ambiguous(places.function, self.shorter_and_longer(places, end))
    }

    /// The same for an argument that may or may not take in the factor that comes next, whatever that is.
    fn unclear_reach(&mut self, places: Places) -> ParseError {
        let end = self.symbol_end();
        self.take_product_sign();
        self.skip_layout();
        self.nested(Self::factor).map_or_else(|error| error, |_| self.unclear_end(places, end))
    }

    /// Whether the simple factor that comes next belongs to a constant `argument` before it.
    fn link_to_constant(&self, function: &str, argument: &str) -> Link {
        let is_spaced = !self.layout.is_empty();
        match (is_logarithm(function), is_number(argument)) {
            // The logarithm of 2 is a common factor, as in `\ln 2 \frac{t}{T}`.
            (true, true) if self.command().is_some_and(|name| FRACTIONS.contains(&name)) => Link::Unclear,
            (true, _) if self.is_set_apart => Link::Unclear,
            (true, true) if is_spaced => Link::Likely,
            _ if self.is_set_apart || ANGLES.contains(&argument.trim_matches(['(', ')'])) => Link::Likely,
            _ => Link::Sure,
        }
    }

    /// The factors after a function that has no brackets. As in `\sin 2\pi k x`, it takes constants and then one
    /// term in the variable, and after that other letters. Whatever else follows could as well be a new factor.
    fn bare_argument(&mut self, function: &str, places: Places) -> Plain {
        let is_call = self.next_function().is_some();
        let mut argument = self.nested(Self::factor)?;
        let mut letters: HashSet<String> = names_in(&argument).map(str::to_owned).collect();
        let (mut varies, mut doubtful_end) = (!self.is_constant(&argument), None);
        while self.starts_simple_factor() {
            let end = self.symbol_end();
            let link = match (varies, self.is_set_apart) {
                _ if is_call => Link::Unclear,
                (false, _) => self.link_to_constant(function, &argument),
                (true, true) => Link::Unclear,
                (true, false) => Link::Sure,
            };
            let factor = self.nested(Self::factor)?;
            let base = factor.split('^').next().map(|base| base.trim_matches(['(', ')']));
            let letter = base.filter(|base| is_name(base) || *base == "π");
            let is_exponential = letter == Some("e") && factor.contains('^');
            let is_new_letter = letter.is_some_and(|letter| !letters.contains(letter));
            if link == Link::Unclear || is_exponential || (varies && !is_new_letter) {
                return Err(self.unclear_end(places, end));
            }
            doubtful_end = doubtful_end.or((link == Link::Likely).then_some(end));
            varies |= !self.is_constant(&factor);
            letters.extend(names_in(&factor).map(str::to_owned));
            argument += &format!(" {factor}");
        }
        if self.may_reach_further(function, &argument, is_call) {
            return Err(self.unclear_reach(places));
        }
        let written = self.since(places.function);
        if let Some(end) = doubtful_end {
            let [other, ours] = self.shorter_and_longer(places, end);
            self.doubts.warn(|| could_mean(written, &ours, &other));
        }
        let is_multiplied =
            self.source.peek() == Some('*') || matches!(self.command(), Some("cdot" | "times"));
        if is_multiplied && !varies && !is_logarithm(function) {
            self.doubts.warn(|| {
                format!(
                    "{} was taken to end at the product sign; put its argument in parentheses",
                    quoted(written)
                )
            });
        }
        Ok(format!("({argument})"))
    }

    /// Whether what comes after the simple factors of an argument could belong to it too.
    fn may_reach_further(&self, function: &str, argument: &str, is_call: bool) -> bool {
        let Some(next) = self.next_function() else {
            return self.source.peek() == Some('/') || self.command() == Some("div") || self.starts_factor();
        };
        // `\ln 2\cosh x` is often the logarithm of a product, where `\sin x\cos x` is a product of two functions.
        let is_wave = matches!(next, "sin" | "cos" | "sinh" | "cosh");
        is_call || (is_logarithm(function) && is_number(argument) && is_wave && !self.is_set_apart)
    }

    /// The group after a function, if one comes next.
    fn bracketed_argument(&mut self, function: &str, places: Places) -> Option<Plain> {
        let opening = self.source.rest();
        let group = match self.group()? {
            Ok(group) => group,
            Err(error) => return Some(Err(error)),
        };
        self.skip_layout();
        let is_in_parentheses = opening.starts_with(['(', '[']) || opening.starts_with("\\{");
        let inner =
            opening.strip_prefix('{').map(|rest| rest.trim_start().trim_start_matches("\\left").trim_start());
        // Braces do not show in print, so `\sin{x}^2` looks like the sine of a square. `\ln|x|^2` does too.
        let shows_parentheses = is_in_parentheses || inner.is_some_and(|inner| inner.starts_with(['(', '[']));
        if !shows_parentheses && self.source.peek() == Some('^') {
            let end = self.symbol_end();
            return Some(
                self.script("^")
                    .and_then(|_| Err(self.ambiguous(places.function, self.shorter_and_longer(places, end)))),
            );
        }
        // In a Fourier series, `\sin(2k + 1)x` is the sine of a product.
        let is_frequency =
            matches!(function, "sin" | "cos") && group.contains(['+', '-']) && self.is_constant(&group);
        // And `\cos{\omega}t` prints as the cosine of one.
        let is_unseen_factor = opening.starts_with('{')
            && !shows_parentheses
            && !is_logarithm(function)
            && self.is_constant(&group);
        if ((is_in_parentheses && is_frequency) || is_unseen_factor)
            && self.starts_simple_factor()
            && !self.is_set_apart
        {
            return Some(Err(self.unclear_reach(places)));
        }
        Some(Ok(if group.starts_with('(') { group } else { format!("({group})") }))
    }

    /// A function whose name, which starts at `start`, has been taken.
    pub(super) fn application(&mut self, start: usize, function: &str) -> Plain {
        // These must not be taken for the Greek letters, which may be in the same formula.
        let function = match function {
            "gamma" => "Gamma",
            "beta" => "Beta",
            "psi" => "digamma",
            _ => function,
        };
        let base = self.script("_")?;
        let (name_end, power) = (self.symbol_end(), self.script("^")?);
        self.skip_layout();
        let places = Places { function: start, argument: self.symbol_end() };
        let argument = self
            .bracketed_argument(function, places)
            .unwrap_or_else(|| self.bare_argument(function, places))?;
        let call = match base {
            Some(base) if function == "log" => format!("(ln{argument}/ln{base})"),
            Some(_) => {
                let name = self.source.text[start..name_end].to_owned();
                return Err(ParseError::new(ParseErrorKind::UnknownFunction(name), start..name_end));
            }
            None => format!("{function}{argument}"),
        };
        match power {
            Some(power) if power.contains(['-', '−']) => {
                Err(self.negative_power(function, name_end, places))
            }
            Some(power) => Ok(format!("({call}^{power})")),
            None => Ok(call),
        }
    }

    /// `\sin^{-1} x` is the inverse to some readers and the reciprocal to others.
    fn negative_power(&self, function: &str, name_end: usize, places: Places) -> ParseError {
        let (text, argument) = (self.source.text, self.since(places.argument));
        let (name, power) = (&text[places.function..name_end], &text[name_end..places.argument]);
        let raised = format!("({name} {}){power}", argument.trim_start());
        match names::meaning(&format!("a{function}")) {
            Meaning::Function(inverse) if power.replace(['{', '}', ' '], "") == "^-1" => {
                self.ambiguous(places.function, [format!("\\operatorname{{{inverse}}}{argument}"), raised])
            }
            _ => invalid(
                "a negative power of a function could mean its inverse",
                places.function..self.symbol_end(),
            )
            .with_hint(format!("write {raised} for the power")),
        }
    }

    /// `\sum_{k=1}^{n}` or `\prod`, which starts at `start`, takes in the product that follows.
    pub(super) fn range(&mut self, start: usize, name: &str) -> Plain {
        let (Some(lower), Some(last)) = (self.script("_")?, self.script("^")?) else {
            return Err(self.source.unexpected("limits such as _{k=1}^{5}"));
        };
        let limits = lower
            .strip_prefix("((")
            .and_then(|rest| rest.strip_suffix("))"))
            .and_then(|inside| inside.split_once('='));
        let (index, first) = limits.ok_or_else(|| self.source.unexpected("a lower limit such as _{k=1}"))?;
        let (index, places) = (stripped(index), Places { function: start, argument: self.symbol_end() });
        self.indices.push(index.clone());
        let (mut term, mut has_index) = (String::new(), false);
        loop {
            self.skip_layout();
            let (end, is_new) = (self.symbol_end(), self.is_set_apart || self.next_function().is_some());
            let sign = self.take_product_sign();
            self.skip_layout();
            if !self.starts_factor() {
                term.extend(sign);
                break;
            }
            let is_product = self.command() == Some("prod");
            let factor = self.nested(Self::factor)?;
            // A factor without the index is the same inside a sum or outside it, but not so for a product.
            let uses_index = names_in(&factor).any(|name| name == index);
            if name == "prod" && has_index && (is_product || !uses_index) && (is_new || sign.is_some()) {
                return Err(self.ambiguous(start, self.shorter_and_longer(places, end)));
            }
            has_index |= uses_index;
            term.extend([sign.unwrap_or(""), &factor, " "]);
        }
        self.indices.pop();
        Ok(format!("{name}({term}, {index}, {first}, {last})"))
    }
}
