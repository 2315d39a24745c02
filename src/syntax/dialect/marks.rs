//! Decides which languages a text can be in, from the marks that it bears.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::language::Language::*;
use super::language::{Language, Languages};
use crate::syntax::lexer::{Symbol, Token};
use crate::syntax::spelling::foreign;
use crate::syntax::{names, spelling, statements};

/// What one token says about the language of its text.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    /// Minorant's own syntax, which only these languages share. It rules others out, but suggests none.
    Shared(Languages),
    /// A spelling from elsewhere that points to no language, as `√x` and `arcsin` do.
    Spelling,
    /// The name of a function in these languages. People also use such names in minorant's own syntax.
    Borrowed(Languages),
    /// Syntax or a module that only these languages have.
    Native(Languages),
}

/// What the marks say about a construct that some languages read otherwise than minorant does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// The text is in none of those languages.
    Agreed,
    /// It may be in this one, or in one that agrees with minorant.
    Open(Language),
    /// It is in this one, or in another that differs too.
    Differs(Language),
}

/// The languages that a text can be in.
#[derive(Default)]
pub(crate) struct Dialect {
    /// One set if all marks have a language in common. A text that mixes languages has a set for each.
    candidates: Vec<Languages>,
    /// Whether anything in the text is not minorant's own syntax.
    pub(crate) is_foreign: bool,
}

const LAMBDA: Languages = Languages::of(&[Python, SymPy]);
const TERNARY: Languages = Languages::of(&[C, Java, JavaScript, Julia]);
const ELEMENTWISE: Languages = Languages::of(&[Matlab, Julia]);
const CAPITALS: Languages = Languages::of(&[Own, Fortran, Spreadsheet]);
const CARET: Languages = Languages::all_but(&[C, Java, JavaScript, Python, SymPy, Fortran]);
const TWO_STARS: Languages = Languages::all_but(&[C, Java, Julia, Mathematica, Spreadsheet]);

fn only(language: Language) -> Option<Mark> {
    Some(Mark::Native(Languages::of(&[language])))
}

/// Whether `name` could be a spreadsheet's cell, as `A1` and `BC12` could.
fn is_cell(name: &str) -> bool {
    const MOST_COLUMN_LETTERS: usize = 2;
    let row = name.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let is_row = row.starts_with(|c| matches!(c, '1'..='9')) && row.bytes().all(|byte| byte.is_ascii_digit());
    is_row && (1..=MOST_COLUMN_LETTERS).contains(&(name.len() - row.len()))
}

/// Most tokens are one byte long, and few of those say anything.
fn may_be_mark(token: Token) -> bool {
    token.span().len() > 1 || matches!(token.symbol, Symbol::At | Symbol::Question | Symbol::Caret)
}

struct Survey<'t> {
    text: &'t str,
    tokens: &'t [Token],
    parameters: &'t [&'t str],
    /// The names that the text defines, which are therefore no marks.
    defined: Vec<&'t str>,
    /// Those that stand anywhere without `(` after them, once that has been asked.
    plain_names: OnceCell<BTreeSet<&'t str>>,
}

impl Survey<'_> {
    fn of_function(&self, name: &str) -> Option<Mark> {
        let is_called = |_: &Languages| {
            !self.plain_names.get_or_init(|| statements::plain_names(self.text, self.tokens)).contains(name)
        };
        if let Some(languages) =
            spelling::languages_of_name(name).or_else(|| foreign::as_mark(name).filter(is_called))
        {
            return Some(Mark::Borrowed(languages));
        }
        if !name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            // A spreadsheet shows its functions in capitals.
            let own = Mark::Shared(Languages::all_but(&[Spreadsheet]));
            return Some(if names::is_printed_alias(name) { Mark::Spelling } else { own });
        }
        let is_in_capitals = !name.bytes().any(|byte| byte.is_ascii_lowercase());
        names::is_function(name).then_some(if is_in_capitals {
            Mark::Native(CAPITALS)
        } else {
            Mark::Spelling
        })
    }

    fn of_name(&self, name: &str, following: &[Token]) -> Option<Mark> {
        let next = following[0].symbol;
        match name {
            _ if name.len() == 1 => None,
            // This is how minorant itself prints that function.
            "np.sinc" => Some(Mark::Spelling),
            _ if name.contains(['.', ':']) => {
                spelling::languages_of_module(name).or_else(|| foreign::as_mark(name)).map(Mark::Native)
            }
            "M_PI" | "M_E" => only(C),
            "π" => Some(Mark::Spelling),
            "lambda" if next == Symbol::Name && following[1].symbol == Symbol::Colon => {
                Some(Mark::Native(LAMBDA))
            }
            "function" if next == Symbol::Open => only(R),
            _ if self.parameters.contains(&name) || self.defined.binary_search(&name).is_ok() => None,
            _ if next == Symbol::Open => self.of_function(name),
            _ => is_cell(name).then_some(Mark::Borrowed(Languages::of(&[Own, Spreadsheet]))),
        }
    }

    fn at(&self, place: usize) -> Option<Mark> {
        let (token, following) = (self.tokens[place], &self.tokens[place + 1..]);
        let written = &self.text[token.span()];
        match (token.symbol, written) {
            (Symbol::Name, _) => self.of_name(written, following),
            (Symbol::At, _) => only(Matlab),
            (Symbol::Remainder, "%%") => only(R),
            (Symbol::If | Symbol::Part, _) => Some(Mark::Native(LAMBDA)),
            (Symbol::Question, _) => Some(Mark::Native(TERNARY)),
            // Minorant prints a declared variable with an arrow, too.
            (Symbol::Arrow, "->") => Some(Mark::Native(Languages::of(&[Own, Julia]))),
            (Symbol::Arrow, "=>") => Some(Mark::Native(Languages::of(&[Own, JavaScript]))),
            (Symbol::Caret | Symbol::Times | Symbol::Divide, ".^" | ".*" | "./") => {
                Some(Mark::Native(ELEMENTWISE))
            }
            (Symbol::Caret, "^") => Some(Mark::Shared(CARET)),
            (Symbol::Caret, "**") => Some(Mark::Shared(TWO_STARS)),
            // Julia rejects `2.^x`, in which the point could belong to either side.
            (Symbol::Number, _) if written.ends_with('.') && following[0].is_touching_operator() => {
                Some(Mark::Shared(Languages::all_but(&[Julia])))
            }
            _ => (!written.is_ascii()).then_some(Mark::Spelling),
        }
    }
}

impl Dialect {
    /// `notation` is the language of a text that has been turned into plain form.
    pub(crate) fn of(text: &str, tokens: &[Token], parameters: &[&str], notation: Option<Language>) -> Self {
        let defined = statements::defined_names(text, tokens);
        let survey = Survey { text, tokens, parameters, defined, plain_names: OnceCell::new() };
        let (mut dialect, mut sharing, mut suggestions) = (Self::default(), Languages::ALL, Vec::new());
        let places = (0..tokens.len() - 1).filter(|&place| may_be_mark(tokens[place]));
        let marks = places.filter_map(|place| survey.at(place));
        for mark in notation.and_then(only).into_iter().chain(marks) {
            match mark {
                Mark::Shared(languages) => sharing = sharing.shared_with(languages).unwrap_or(sharing),
                Mark::Spelling => dialect.is_foreign = true,
                _ if suggestions.contains(&mark) => {}
                _ => suggestions.push(mark),
            }
        }
        suggestions.into_iter().for_each(|mark| dialect.add(mark, sharing));
        dialect
    }

    /// `sharing` holds the languages that have all of minorant's own syntax in the text.
    fn add(&mut self, mark: Mark, sharing: Languages) {
        let (languages, is_foreign) = match mark {
            // A name such as `A1` is an ordinary variable too.
            Mark::Borrowed(languages) => (
                languages.shared_with(sharing).unwrap_or(languages.with(Own)),
                !Languages::of(&[Own]).is_within(languages),
            ),
            Mark::Native(languages) => (languages.shared_with(sharing).unwrap_or(languages), true),
            Mark::Shared(_) | Mark::Spelling => return,
        };
        self.is_foreign |= is_foreign;
        match self.candidates.iter_mut().find_map(|set| Some((set.shared_with(languages)?, set))) {
            Some((shared, set)) => *set = shared,
            None => self.candidates.push(languages),
        }
    }

    /// Whether nothing suggests any language but minorant's own.
    pub(crate) fn is_own(&self) -> bool {
        self.candidates.is_empty()
    }

    /// All that the text can be in, or those of them that a construct in it is `marked` with.
    pub(crate) fn narrowed(&self, marked: Option<Languages>) -> Languages {
        let all = self.candidates.iter().copied().reduce(Languages::joined).unwrap_or(Languages::of(&[Own]));
        marked.map_or(all, |marked| all.shared_with(marked).unwrap_or(marked))
    }

    /// For a construct that the languages in `differing` read otherwise.
    pub(crate) fn verdict(&self, differing: Languages) -> Verdict {
        let certain = self.candidates.iter().find(|set| set.is_within(differing));
        let possible = self.candidates.iter().find_map(|set| set.shared_with(differing));
        match (certain, possible) {
            (Some(set), _) => Verdict::Differs(set.first()),
            (None, Some(set)) => Verdict::Open(set.first()),
            (None, None) => Verdict::Agreed,
        }
    }

    /// The same for a construct that itself shows the text to be in one of the languages `marked`.
    pub(crate) fn verdict_among(&self, marked: Languages, differing: Languages) -> Verdict {
        let set = self.candidates.iter().find_map(|set| set.shared_with(marked)).unwrap_or(marked);
        match set.shared_with(differing) {
            Some(_) if set.is_within(differing) => Verdict::Differs(set.first()),
            Some(shared) => Verdict::Open(shared.first()),
            None => Verdict::Agreed,
        }
    }
}
