//! The operators, numbers and lists on which languages differ. The parser reports each here as it reads it.

use super::facts::Whole;
use super::language::Language::*;
use super::{Checked, Difference, Languages, Theirs, Verdict};
use crate::syntax::ast::NodeId;
use crate::syntax::lexer::{Symbol, Token};
use crate::syntax::parser::{Reader, Tokens, between};
use crate::syntax::{diagnosis, names, spelling};

/// The quotient of two integers is an integer.
const INTEGER_DIVISION: Languages = Languages::of(&[C, Java, Fortran]);

/// `a^b^c` is `(a^b)^c`.
const POWERS_FROM_THE_LEFT: Languages = Languages::of(&[Matlab, Spreadsheet]);

/// `010` is 8.
const OCTAL: Languages = Languages::of(&[C, Java, JavaScript]);

/// `2^3` is the exclusive or.
const BITWISE_CARET: Languages = Languages::of(&[C, Java, JavaScript, Python, SymPy]);

/// `a(b)` is a call or an index, and never a product.
const NO_IMPLIED_PRODUCT: Languages = Languages::all_but(&[Own, Mathematica]);

/// `2i` or `2j` is one number.
const IMAGINARY_NUMBERS: Languages = Languages::of(&[Python, SymPy, R, Matlab]);

/// The letters that give a number a type or make it imaginary, and the languages in which they do.
const SUFFIXES: [(&[&str], Languages); 4] = [
    (&["f", "F", "l", "u", "U"], Languages::of(&[C, Java])),
    (&["L"], Languages::of(&[C, Java, R])),
    (&["j", "J"], Languages::of(&[Python, SymPy, Matlab])),
    (&["i"], Languages::of(&[R, Matlab])),
];

impl<'t> Reader<'t> {
    pub(super) fn differ(
        &mut self,
        languages: Languages,
        difference: impl FnOnce() -> Difference,
    ) -> Checked {
        self.doubts.rule(self.text, self.dialect.verdict(languages), difference)
    }

    /// `places` are the starts of the dividend, of the sign, and of what follows the divisor.
    pub(in crate::syntax) fn check_quotient(
        &mut self,
        nodes: [NodeId; 2],
        places: [Tokens<'t>; 3],
    ) -> Checked {
        if self.dialect.is_own() {
            return Ok(());
        }
        let [start, sign, end] = places;
        let (text, span) = (self.text, between(start, end));
        let [above, below] = [between(start, sign), between(&sign[1..], end)].map(|part| &text[part]);
        let quotient = || format!("{above}/{below}");
        let truncated = |quotient: String| format!("(sign({quotient})*floor(abs({quotient})))");
        if &text[sign[0].span()] == "÷" {
            return self.differ(Languages::of(&[Julia]), || Difference {
                span,
                theirs: Theirs::Formula(truncated(quotient())),
                ours: quotient(),
            });
        }
        let is_elementwise = text[..sign[0].span().end].ends_with("./");
        if !is_elementwise && nodes.iter().all(|&id| self.facts(id).is_list) {
            return self.differ(Languages::of(&[Matlab, Julia]), || Difference {
                span,
                theirs: Theirs::Words(
                    "solves a least-squares problem",
                    "write ./ to divide row by row".into(),
                ),
                ours: format!("{above} ./ {below}"),
            });
        }
        let rounded = match nodes.map(|id| self.facts(id).whole) {
            [Some(Whole::Known(a)), Some(Whole::Known(b))]
                if a.checked_rem(b).is_none_or(|rest| rest == 0) =>
            {
                return Ok(());
            }
            [Some(Whole::Known(a)), Some(Whole::Known(b))] => Some(a / b),
            [Some(_), Some(_)] => None,
            _ => return Ok(()),
        };
        self.differ(INTEGER_DIVISION, || {
            let ours = if above.parse::<i64>().is_ok() {
                format!("{above}.0/{below}")
            } else {
                format!("1.0*{}", quotient())
            };
            let theirs = rounded.map_or_else(|| truncated(ours.clone()), |whole| whole.to_string());
            Difference { span, theirs: Theirs::Formula(theirs), ours }
        })
    }

    /// `a^b^c`. `places` are the starts of `a`, of `b`, of the second caret, and of what follows.
    pub(in crate::syntax) fn check_power_chain(&mut self, places: [Tokens<'t>; 4]) -> Checked {
        let [start, middle, caret, end] = places;
        let (text, span) = (self.text, between(start, end));
        let (middle, first_end) = (middle[0].span().start, between(start, caret).end);
        // In `2.^3` the point belongs to the operator.
        let first_end = first_end - usize::from(text[..first_end].ends_with('.'));
        self.differ(POWERS_FROM_THE_LEFT, || Difference {
            theirs: Theirs::Formula(format!(
                "({}){}",
                &text[span.start..first_end],
                &text[first_end..span.end]
            )),
            ours: format!("{}({})", &text[span.start..middle], &text[middle..span.end]),
            span,
        })
    }

    /// `-a^b`. `places` are the starts of the sign, of `a`, of the caret, and of what follows.
    pub(in crate::syntax) fn check_negated_power(&mut self, places: [Tokens<'t>; 4]) -> Checked {
        let [sign, base, caret, end] = places;
        let part = |from, to| &self.text[between(from, to)];
        let [signs, base, exponent] = [part(sign, base), part(base, caret), part(caret, end)];
        self.differ(Languages::of(&[Spreadsheet]), || Difference {
            span: between(sign, end),
            theirs: Theirs::Formula(format!("({signs}{base}){exponent}")),
            ours: format!("{signs}({base}{exponent})"),
        })
    }

    /// `(2^3)`. On floats the bitwise `^` is an error, so anywhere else it can only mean a power. Even here
    /// that is the likelier wish, so this is never more than a warning.
    pub(in crate::syntax) fn check_caret_between_integers(&mut self, group: Tokens<'t>) {
        let (text, [_, base, caret, exponent, close, ..]) = (self.text, group) else { return };
        let Verdict::Differs(language) = self.dialect.verdict(BITWISE_CARET) else { return };
        let [Ok(a), Ok(b)] = [base, exponent].map(|number| text[number.span()].parse::<u64>()) else {
            return;
        };
        if &text[caret.span()] == "^" && close.symbol == Symbol::Close {
            self.doubts.warn(|| {
                format!("`{a}^{b}` was read as `pow({a}, {b})`, but {language} means `{}`; write the one that you mean", a ^ b)
            });
        }
    }

    /// The imaginary number with which `input` starts. In print, the letter is a factor of its own: it alone is raised
    /// in `2i^2`, and it stands outside the operation in `√2i`, `x^2i` and `1/2i`.
    pub(in crate::syntax) fn check_imaginary(&mut self, input: Tokens<'t>) -> Checked {
        let [digits, letter] = [0, 1].map(|place| &self.text[input[place].span()]);
        if digits == "1" || matches!(self.dialect.verdict(IMAGINARY_NUMBERS), Verdict::Differs(_)) {
            return Ok(());
        }
        let readings = [format!("({digits}{letter})"), format!("{digits}*1{letter}")];
        let mut before = self.all[..self.all.len() - input.len()].iter().rev().map(|token| token.symbol);
        match (before.next(), before.next(), input[2].symbol) {
            (Some(Symbol::Root), ..) => {
                return Err(diagnosis::two_readings(between(input, &input[2..]), readings));
            }
            (Some(Symbol::Caret), ..)
            | (Some(Symbol::Divide), Some(Symbol::Number), _)
            | (.., Symbol::Caret | Symbol::Superscript) => self.doubts.warn(|| {
                format!(
                    "`{digits}{letter}` was taken as a whole; write {} for that, or {}",
                    readings[0], readings[1]
                )
            }),
            _ => {}
        }
        Ok(())
    }

    pub(in crate::syntax) fn check_number(&mut self, number: Token, next: Token) -> Checked {
        if self.dialect.is_own() {
            return Ok(());
        }
        let (digits, suffix) = (&self.text[number.span()], &self.text[next.span()]);
        if let Some(&(_, languages)) = SUFFIXES.iter().find(|(letters, _)| letters.contains(&suffix))
            && !next.spaced
        {
            let advice = format!("write {digits} for the real number, or {digits}*{suffix} for a product");
            self.differ(languages, || Difference {
                span: number.span().start..next.span().end,
                theirs: Theirs::Words("is one number, of another type", advice),
                ours: format!("{digits}*{suffix}"),
            })?;
        }
        match (digits.starts_with('0'), u64::from_str_radix(digits, 8), digits.parse::<u64>()) {
            (true, Ok(octal), Ok(decimal)) if octal != decimal => self.differ(OCTAL, || Difference {
                span: number.span(),
                theirs: Theirs::Formula(octal.to_string()),
                ours: decimal.to_string(),
            }),
            _ => Ok(()),
        }
    }

    /// A variable, a parameter or a defined value with `(` after it, which minorant reads as a product.
    pub(in crate::syntax) fn check_name_before_group(&mut self, id: NodeId, input: Tokens<'t>) -> Checked {
        let (text, name) = (self.text, &self.text[input[0].span()]);
        if spelling::look_up(name).is_some() {
            let function = names::callable_name(name, |spelling| spelling == name).into_owned();
            return self.differ(NO_IMPLIED_PRODUCT, || Difference {
                span: input[0].span(),
                theirs: Theirs::Formula(function),
                ours: format!("{name}*"),
            });
        }
        let (is_list, indexing) = (self.facts(id).is_list, Languages::of(&[Matlab, Fortran]));
        let index = match input {
            [_, open, index, close, next, ..] if !open.spaced && close.symbol == Symbol::Close => {
                text[index.span()].parse::<u64>().ok().map(|index| (index, next.symbol))
            }
            _ => None,
        };
        let verdict = match index {
            // The first element of a number is that number, and so is its product with 1.
            Some((1, next)) if !is_list && !matches!(next, Symbol::Caret | Symbol::Superscript) => {
                Verdict::Agreed
            }
            Some(_) if is_list => Verdict::Differs(Matlab),
            Some(_) => self.dialect.verdict_among(indexing.with(Own), indexing),
            None if is_list => self.dialect.verdict(indexing),
            None => Verdict::Agreed,
        };
        // A whole number is quoted with its parentheses, and a longer index is left out.
        let end = input[if index.is_some() { 3 } else { 1 }].span().end;
        self.doubts.rule(text, verdict, || {
            let product = format!("{name}*{}", &text[input[1].span().start..end]);
            let advice = format!("write out the element that you mean, or {product} for a product");
            Difference {
                span: input[0].span().start..end,
                theirs: Theirs::Words("picks an element", advice),
                ours: product,
            }
        })
    }

    /// MATLAB and Julia part the items of a list by spaces, so that `[1 -2]` has two. `input` starts with the list.
    pub(in crate::syntax) fn check_list(&mut self, input: Tokens<'t>) -> Checked {
        self.has_written_list = true;
        let (mut depth, mut partings, mut has_comma, mut end) = (1_usize, Vec::new(), false, None);
        for window in input.windows(3) {
            let [before, token, next] = [window[0], window[1], window[2]];
            let starts_item = match token.symbol {
                Symbol::Plus | Symbol::Minus => !next.spaced,
                Symbol::Open => !names::is_function(&self.text[before.span()]),
                symbol => matches!(symbol, Symbol::Number | Symbol::Name | Symbol::Root),
            };
            if depth == 1 && token.spaced && before.ends_operand() && starts_item {
                partings.push((before.span().end, token));
            }
            has_comma |= depth == 1 && token.symbol == Symbol::Comma;
            depth += usize::from(matches!(token.symbol, Symbol::Open | Symbol::OpenList));
            depth -= usize::from(matches!(token.symbol, Symbol::Close | Symbol::CloseList));
            if depth == 0 {
                end = Some(token.span().end);
                break;
            }
        }
        let Some(end) = end else { return Ok(()) };
        let has_lone_number = partings.iter().any(|(_, token)| token.symbol == Symbol::Number);
        let verdict = match self.dialect.verdict(Languages::of(&[Matlab, Julia])) {
            _ if partings.is_empty() => Verdict::Agreed,
            // A list of one item has no use, so the spaces themselves show the language.
            _ if !has_comma || has_lone_number => Verdict::Differs(Matlab),
            verdict => verdict,
        };
        let (text, span) = (self.text, input[0].span().start..end);
        let rewritten = |joint: fn(Symbol) -> &'static str| {
            let (mut written, mut done) = (String::new(), span.start);
            for (end, token) in &partings {
                let is_sign = matches!(token.symbol, Symbol::Plus | Symbol::Minus);
                written.extend([&text[done..*end], joint(token.symbol)]);
                done = if is_sign && joint(token.symbol) != ", " {
                    token.span().end
                } else {
                    token.span().start
                };
            }
            written + &text[done..span.end]
        };
        self.doubts.rule(text, verdict, || Difference {
            theirs: Theirs::Formula(rewritten(|_| ", ")),
            ours: rewritten(|symbol| match symbol {
                Symbol::Plus => " + ",
                Symbol::Minus => " - ",
                _ => "*",
            }),
            span: span.clone(),
        })
    }
}
