//! Tells a decimal mark from one between thousands, and refuses numbers that could mean two things.

use std::borrow::Cow;

use super::amounts::Amount;
use super::delimited::Separator;
use crate::args::Mark;

/// These stand between thousands, and never before decimals.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

impl Mark {
    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a comma stands directly between two digits.
fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|three| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit())
}

/// Whether the cell is a number, or a little arithmetic such as `0,5*pi`, whose commas cannot part arguments.
fn has_comma_in_number(cell: &str) -> bool {
    has_decimal_comma(cell) && !cell.contains(['(', '[', '.'])
}

/// Whether `text` is a whole number with `mark` between its thousands, or between its lakhs as in `12,34,567`.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((before, last)) = text.split_at_checked(text.len().saturating_sub(3)) else { return false };
    let Some(leading) = before.strip_suffix(mark) else { return false };
    let leading = leading.trim_start_matches(['-', '+', '−']);
    let groups_have = |size: usize| {
        let mut groups = leading.split(mark);
        let is_first = |group: &str| (1..=size).contains(&group.len()) && !group.starts_with('0');
        groups.next().is_some_and(is_first) && groups.all(|group| group.len() == size)
    };
    is_digits(last)
        && leading.split(mark).all(is_digits)
        && (groups_have(3) || (mark == ',' && groups_have(2)))
}

/// Whether the cell is like `12` or `2.5e-3`, which every convention reads alike. Most are.
fn is_plain(cell: &str) -> bool {
    let count = |is_counted: fn(&u8) -> bool| cell.bytes().filter(is_counted).count();
    count(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-')) == 0
        && count(|byte| *byte == b'.') <= 1
        && !is_grouped(cell, '.')
}

/// The mark in a number such as `1,234` or `1.234`, which shows nothing by itself.
fn lone_mark(cell: &str) -> Option<Mark> {
    let is_lone =
        |mark: &Mark| is_grouped(cell, mark.character()) && cell.matches(mark.character()).count() == 1;
    [Mark::Point, Mark::Comma].into_iter().find(is_lone)
}

/// A number with one of the `marks` between its thousands, without them and with a decimal point.
fn ungrouped(cell: &str, decimal: Mark, marks: &[char]) -> Option<String> {
    let (whole, fraction) = cell.split_once(decimal.character()).unwrap_or((cell, ""));
    let mark = marks.iter().find(|&&mark| is_digits(fraction) && is_grouped(whole, mark))?;
    Some(cell.replace(*mark, "").replace(',', "."))
}

/// Whether `text` is a bare number in parentheses, which is how accountants write a negative one.
fn is_bracketed(text: &str) -> bool {
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.map(str::trim).is_some_and(|inside| {
        may_be_number(inside) || inside.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
    })
}

/// Whether these are the digits of a number with either decimal mark.
pub fn may_be_number(digits: &str) -> bool {
    let is_number = |mark| {
        let convention = Convention::new(Separator::Tab, Some(mark));
        convention.with_point(digits).is_ok_and(|plain| plain.parse::<f64>().is_ok())
    };
    digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && (is_number(Mark::Point) || is_number(Mark::Comma))
}

/// How firmly the cells have shown that a mark stands before decimals.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Shown {
    Not,
    /// `1,234` between semicolons, which are what a spreadsheet with decimal commas writes.
    Likely,
    /// `1,5`.
    Decimals,
    /// `1.234,5`, which also shows the other mark between thousands.
    Thousands,
}

/// How a delimited file writes its numbers.
#[derive(Clone, Copy, PartialEq)]
pub struct Convention {
    pub(super) separator: Separator,
    chosen: Option<Mark>,
    points: Shown,
    commas: Shown,
    /// Whether the separator, or a column that is not used, hints at decimal commas.
    leans_to_commas: bool,
    /// Whether a currency, or a column that is not used, hints at decimal points.
    leans_to_points: bool,
}

impl Convention {
    pub(super) fn new(separator: Separator, chosen: Option<Mark>) -> Self {
        let leans_to_commas = separator == Separator::Semicolon;
        Self {
            separator,
            chosen,
            points: Shown::Not,
            commas: Shown::Not,
            leans_to_commas,
            leans_to_points: false,
        }
    }

    /// What a cell shows of which mark.
    fn evidence(self, cell: &str) -> Option<(Mark, Shown)> {
        let digits =
            Some(cell).filter(|cell| cell.contains(['.', ','])).map(|cell| Amount::of(cell).digits)?;
        if let Some(mark) = lone_mark(digits) {
            return (mark == Mark::Comma && self.separator == Separator::Semicolon)
                .then_some((mark, Shown::Likely));
        }
        let groups_with_other = |mark: &Mark| ungrouped(digits, *mark, &[mark.other().character()]).is_some();
        if let Some(mark) = [Mark::Point, Mark::Comma].into_iter().find(groups_with_other) {
            return Some((mark, Shown::Thousands));
        }
        let is_arithmetic =
            |c: char| c.is_ascii_digit() || ",+-−eE*/".contains(c) || GROUP_MARKS.contains(&c);
        if has_comma_in_number(digits) && digits.trim_end_matches("pi").chars().all(is_arithmetic) {
            return Some((Mark::Comma, Shown::Decimals));
        }
        let has_point =
            digits.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction));
        has_point.then_some((Mark::Point, Shown::Decimals))
    }

    /// Takes in a cell of a column that holds numbers.
    pub(super) fn learn(&mut self, cell: &str) {
        if self.points >= Shown::Decimals && is_plain(cell) {
            return;
        }
        match self.evidence(cell) {
            Some((Mark::Point, shown)) => self.points = self.points.max(shown),
            Some((Mark::Comma, shown)) => self.commas = self.commas.max(shown),
            None => {}
        }
    }

    /// Takes in a cell that may be text.
    pub(super) fn glimpse(&mut self, cell: &str) {
        match self.evidence(cell) {
            // Money seldom has three decimals.
            Some((Mark::Comma, Shown::Likely)) if Amount::of(cell).has_currency() => {
                self.leans_to_points = true
            }
            Some((Mark::Comma, _)) => self.leans_to_commas = true,
            // `1.` is an ordinal.
            Some((Mark::Point, _)) => self.leans_to_points |= !cell.ends_with('.'),
            None => {}
        }
    }

    /// Whether only the separator speaks for decimal commas, so that any cell may still speak against them.
    pub(super) fn rests_on_separator(self) -> bool {
        self.commas == Shown::Likely
    }

    /// The decimal mark of the file, as far as it takes to read a number whose only mark is `lone`.
    fn decimal_mark(self, lone: Mark) -> Option<Mark> {
        use Shown::{Decimals, Likely, Not, Thousands};
        self.chosen.or(match (lone, self.points, self.commas) {
            (Mark::Point, _, Not) | (Mark::Comma, Thousands, Not | Likely) => Some(Mark::Point),
            (Mark::Comma, Not, Likely) if self.leans_to_points => None,
            (_, Not, Thousands) | (Mark::Comma, Not, Likely | Decimals) => Some(Mark::Comma),
            (Mark::Comma, Decimals, Decimals | Thousands) => Some(Mark::Comma),
            _ => None,
        })
    }

    /// The mark of a number that is read one way or another according to the rest of the file.
    pub fn unsettled_mark(self, digits: &str) -> Option<Mark> {
        lone_mark(digits).filter(|_| self.chosen.is_none())
    }

    /// A warning for a number such as `1.000`, where only its point speaks against decimal commas.
    pub fn doubt(self, cell: &str) -> Option<String> {
        if (self.points, self.commas) != (Shown::Not, Shown::Not) {
            return None;
        }
        let amount = Amount::of(cell);
        let is_suspect = (self.leans_to_commas || amount.has_currency())
            && self.unsettled_mark(amount.digits) == Some(Mark::Point);
        is_suspect.then(|| {
            format!("the point in `{cell}` is taken for a decimal point; if it parts thousands, give --decimal comma")
        })
    }

    /// The number with a decimal point, and nothing between its thousands.
    pub fn with_point(self, cell: &str) -> Result<Cow<'_, str>, String> {
        if is_plain(cell) {
            return Ok(cell.into());
        }
        if is_bracketed(cell) {
            return Err(format!(
                "`{cell}` is ambiguous: its parentheses could mark a negative number; write it without them"
            ));
        }
        let chosen = match lone_mark(cell) {
            None => self.chosen,
            Some(lone) => Some(self.decimal_mark(lone).ok_or_else(|| {
                let name = if lone == Mark::Point { "point" } else { "comma" };
                format!(
                    "`{cell}` is ambiguous: its {name} could mark decimals or thousands; \
                     give --decimal point or --decimal comma"
                )
            })?),
        };
        // In a lone column, a space may just as well part a second one that the header does not name.
        let is_alone = self.separator == Separator::Absent && self.chosen.is_none();
        let neutral = &GROUP_MARKS[usize::from(is_alone)..];
        let is_allowed = |mark: &Mark| chosen.is_none_or(|chosen| chosen == *mark);
        let without_groups = |mark: Mark| {
            ungrouped(cell, mark, &[mark.other().character()]).or_else(|| ungrouped(cell, mark, neutral))
        };
        if let Some(plain) =
            [Mark::Point, Mark::Comma].into_iter().filter(is_allowed).find_map(without_groups)
        {
            return Ok(plain.into());
        }
        if has_comma_in_number(cell) && is_allowed(&Mark::Comma) {
            return Ok(cell.replace(',', ".").into());
        }
        self.check_formula(cell).map(|()| cell.into())
    }

    pub fn check_formula(self, formula: &str) -> Result<(), String> {
        let has_commas = self.chosen.map_or(self.commas != Shown::Not, |mark| mark == Mark::Comma);
        if !has_commas || !has_decimal_comma(formula) {
            return Ok(());
        }
        Err("the formula is ambiguous: the file has decimal commas, but in a formula a comma separates arguments; \
             write decimals with a point and put a space after each comma"
            .to_owned())
    }
}
