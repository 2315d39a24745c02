//! LaTeX, as plain text. Each letter is a name of its own, and `^` takes one character or one group.

use super::{Cursor, Nesting, Translation};
use crate::syntax::names::is_function;
use crate::syntax::{ParseError, ParseErrorKind};

type Plain = Result<String, ParseError>;

const GREEK: [&str; 39] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "vartheta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "rho",
    "varrho",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "varphi",
    "chi",
    "psi",
    "omega",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
    "ell",
    "hbar",
    "varsigma",
    "varkappa",
];

/// Commands that only affect the layout.
const LAYOUT: [&str; 16] = [
    "left",
    "right",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "quad",
    "qquad",
    "displaystyle",
    "limits",
];

const OPERATORS: [(&str, &str); 11] = [
    ("cdot", "*"),
    ("times", "*"),
    ("div", "/"),
    ("le", "<="),
    ("leq", "<="),
    ("ge", ">="),
    ("geq", ">="),
    ("lt", "<"),
    ("gt", ">"),
    ("mapsto", "->"),
    ("infty", "inf"),
];

/// What opens a group, what closes it, and the function that it stands for.
const BRACKETS: [(&str, &str, &str); 8] = [
    ("(", ")", ""),
    ("[", "]", ""),
    ("{", "}", ""),
    ("\\{", "\\}", ""),
    ("|", "|", "abs"),
    ("\\lvert", "\\rvert", "abs"),
    ("\\lfloor", "\\rfloor", "floor"),
    ("\\lceil", "\\rceil", "ceil"),
];

pub(super) fn translate(text: &str, _parameters: &[&str]) -> Result<Translation, ParseError> {
    let plain = Cursor::new(text).nested(|cursor| cursor.sequence(None))?;
    Ok(Translation { plain, ..Translation::default() })
}

impl<'t> Nesting<'t> for Cursor<'t> {
    fn cursor(&mut self) -> &mut Self {
        self
    }
}

impl<'t> Cursor<'t> {
    /// The letters of the command that comes next, if one does.
    fn command(&self) -> Option<&'t str> {
        let rest = self.rest().strip_prefix('\\')?;
        Some(&rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())])
    }

    fn skip_layout(&mut self) {
        loop {
            self.take_while(|c| c.is_whitespace() || matches!(c, '$' | '~'));
            match self.command() {
                Some(name) if LAYOUT.contains(&name) => self.place += 1 + name.len(),
                _ if ["\\,", "\\;", "\\:", "\\!", "\\ ", "\\[", "\\]", "\\(", "\\)"]
                    .iter()
                    .any(|space| self.take(space)) => {}
                _ => return,
            }
        }
    }

    fn ambiguous(&self, start: usize, one: String, other: String) -> ParseError {
        ParseError::new(ParseErrorKind::Ambiguous(one, other), start..self.place)
            .with_hint("write the one that you mean")
    }

    /// Everything up to `close`, or to the end.
    fn sequence(&mut self, close: Option<&str>) -> Plain {
        let mut plain = String::new();
        loop {
            self.skip_layout();
            // A bar after an operator opens, and one after an operand closes.
            let follows_operand = plain.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')');
            if close.is_some_and(|close| (close != "|" || follows_operand) && self.take(close)) {
                return Ok(plain);
            }
            if let Some((name, sign)) = OPERATORS.iter().find(|(name, _)| self.command() == Some(name)) {
                self.place += 1 + name.len();
                plain += sign;
                continue;
            }
            match self.peek() {
                None if close.is_none() => return Ok(plain),
                None => return Err(self.unexpected("a closing bracket")),
                Some('+' | '-' | '−' | '*' | '/' | ',' | '=' | '<' | '>' | ';') => {
                    plain.extend(self.take_char())
                }
                _ => plain += &format!("{} ", self.nested(Self::factor)?),
            }
        }
    }

    fn group(&mut self) -> Option<Plain> {
        let (_, close, function) = BRACKETS.iter().find(|(open, ..)| self.take(open))?;
        Some(
            self.nested(|cursor| cursor.sequence(Some(close)))
                .map(|inside| format!("{function}({})", inside.trim())),
        )
    }

    /// What a command or a script takes: one group or one symbol.
    fn argument(&mut self) -> Plain {
        self.take_while(char::is_whitespace);
        match self.peek() {
            Some(c) if c.is_alphanumeric() => Ok(format!("({})", self.take_char().unwrap_or(c))),
            Some('{' | '\\' | '(') => Ok(format!("({})", self.nested(Self::atom)?)),
            _ => Err(self.unexpected("a group in braces")),
        }
    }

    fn script(&mut self, mark: &str) -> Result<Option<String>, ParseError> {
        self.skip_layout();
        self.take(mark).then(|| self.argument()).transpose()
    }

    fn factor(&mut self) -> Plain {
        let atom = self.atom()?;
        Ok(self.script("^")?.map_or(atom.clone(), |exponent| format!("{atom}^{exponent}")))
    }

    fn number(&mut self) -> Plain {
        let start = self.place;
        let digits = self.take_while(|c| c.is_ascii_digit() || c == '.');
        let exponent = self.rest().strip_prefix(['e', 'E']).map(|rest| rest.trim_start_matches(['+', '-']));
        if exponent.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
            return Err(self.ambiguous(
                start,
                format!("{digits} \\cdot 10^{{...}}"),
                format!("{digits} \\cdot e ..."),
            ));
        }
        let parts = self.rest().trim_start().strip_prefix("\\frac{").and_then(|rest| rest.split_once("}{"));
        let is_whole = |text: &str| text.parse::<u64>().is_ok();
        if parts.is_some_and(|(above, rest)| {
            is_whole(digits) && is_whole(above) && rest.split('}').next().is_some_and(is_whole)
        }) {
            return Err(self.ambiguous(
                start,
                format!("{digits} + \\frac..."),
                format!("{digits} \\cdot \\frac..."),
            ));
        }
        Ok(digits.to_owned())
    }

    fn subscripted(&mut self, name: &str) -> Plain {
        let index = self.script("_")?.map(|index| index.replace(['(', ')', ' '], ""));
        Ok(index.map_or(name.to_owned(), |index| format!("{name}_{index}")))
    }

    fn atom(&mut self) -> Plain {
        if let Some(group) = self.group() {
            return group;
        }
        let (start, word) =
            (self.place, self.rest().split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or(""));
        let Some(name) = self.command() else {
            return match self.peek() {
                Some('0'..='9' | '.') => self.number(),
                _ if self.take("pi") => Ok("pi".to_owned()),
                _ if is_function(word) && self.take(word) => self.application(word),
                Some(letter) if letter.is_alphabetic() && self.take_char().is_some() => {
                    self.subscripted(&letter.to_string())
                }
                _ => Err(self.unexpected("a number, a letter or a command")),
            };
        };
        self.place += 1 + name.len();
        match name {
            "pi" => Ok("pi".to_owned()),
            "frac" | "dfrac" | "tfrac" | "cfrac" => {
                Ok(format!("({}/{})", self.argument()?, self.argument()?))
            }
            "sqrt" => self.root(),
            "sum" | "prod" => self.range(name),
            "Gamma" => self.application("gamma"),
            "mathrm" | "operatorname" | "text" | "mathit" if self.take("{") => {
                let word = self.take_while(|c| c != '}').trim();
                self.take("}");
                if is_function(word) { self.application(word) } else { self.subscripted(word) }
            }
            // In parentheses it cannot be taken for the function of that name.
            _ if GREEK.contains(&name) => {
                self.subscripted(name).map(|name| if is_function(&name) { format!("({name})") } else { name })
            }
            _ if is_function(name) => self.application(name),
            _ => {
                Err(ParseError::new(ParseErrorKind::UnknownFunction(format!("\\{name}")), start..self.place))
            }
        }
    }

    fn root(&mut self) -> Plain {
        let degree = self.take("[").then(|| self.sequence(Some("]"))).transpose()?;
        let radicand = self.argument()?;
        Ok(match degree.as_deref().map(|degree| (degree, degree.trim().parse::<u64>())) {
            None => format!("sqrt{radicand}"),
            Some((_, Ok(3))) => format!("cbrt{radicand}"),
            Some((_, Ok(odd))) if odd % 2 == 1 => format!("(sign{radicand}*abs{radicand}^(1/{odd}))"),
            Some((degree, _)) => format!("({radicand}^(1/({degree})))"),
        })
    }

    /// `\sum_{k=1}^{n}` takes in the product that follows.
    fn range(&mut self, name: &str) -> Plain {
        let (Some(lower), Some(last)) = (self.script("_")?, self.script("^")?) else {
            return Err(self.unexpected("limits such as _{k=1}^{5}"));
        };
        let limits = lower
            .strip_prefix("((")
            .and_then(|rest| rest.strip_suffix("))"))
            .and_then(|inside| inside.split_once('='));
        let (index, first) = limits.ok_or_else(|| self.unexpected("a lower limit such as _{k=1}"))?;
        let mut term = String::new();
        loop {
            self.skip_layout();
            match self.peek() {
                _ if self.take("\\cdot") || self.take("\\times") => term.push('*'),
                Some('*' | '/') => term.extend(self.take_char()),
                _ if self.starts_simple_factor() || self.starts_group() || self.starts_call() => {
                    term += &format!("{} ", self.nested(Self::factor)?)
                }
                _ => return Ok(format!("{name}({term}, {index}, {first}, {last})")),
            }
        }
    }

    fn starts_group(&self) -> bool {
        BRACKETS.iter().any(|(open, close, _)| open != close && self.rest().starts_with(open))
    }

    fn starts_call(&self) -> bool {
        self.command()
            .is_some_and(|name| !GREEK.contains(&name) && (is_function(name) || name == "operatorname"))
    }

    fn starts_simple_factor(&self) -> bool {
        let is_symbol =
            |name| GREEK.contains(&name) || ["pi", "frac", "dfrac", "tfrac", "sqrt"].contains(&name);
        self.command().map_or_else(|| self.peek().is_some_and(|c| c.is_alphanumeric() || c == '.'), is_symbol)
    }

    /// A function takes a group, or else the simple factors that follow, as in `\sin 2x \cos x`.
    fn application(&mut self, function: &str) -> Plain {
        let (start, base, power) = (self.place, self.script("_")?, self.script("^")?);
        self.skip_layout();
        let argument = match self.group() {
            Some(group) => {
                group.map(|group| if group.starts_with('(') { group } else { format!("({group})") })?
            }
            None if self.starts_call() && !self.starts_simple_factor() => {
                format!("({})", self.nested(Self::factor)?)
            }
            None => {
                let mut factors = self.nested(Self::factor)?;
                while self.starts_simple_factor() {
                    factors += &format!(" {}", self.nested(Self::factor)?);
                }
                if self.starts_group() || self.peek() == Some('/') {
                    return Err(self.ambiguous(
                        start,
                        format!("{function}({factors}) ..."),
                        format!("{function}({factors} ...)"),
                    ));
                }
                format!("({factors})")
            }
        };
        let call = match base {
            Some(base) if function == "log" => format!("(ln{argument}/ln{base})"),
            Some(_) => {
                return Err(ParseError::new(
                    ParseErrorKind::UnknownFunction(format!("{function}_")),
                    start..self.place,
                ));
            }
            None => format!("{function}{argument}"),
        };
        match power {
            Some(power) if power.contains(['-', '−']) => {
                Err(self.ambiguous(start, format!("arc{function}"), format!("1/{function}")))
            }
            Some(power) => Ok(format!("({call}^{power})")),
            None => Ok(call),
        }
    }
}
