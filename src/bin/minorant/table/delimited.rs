//! Splits CSV into cells. Unlike a general reader, it confines the damage of a stray quote to one row.

use std::borrow::Cow;
use std::io;

use super::lines::{Line, Lines};

/// A quoted cell may span this many lines.
const MOST_LINES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    /// Any run of white space.
    Spaces,
    /// The table has one column.
    Absent,
}

impl Separator {
    /// The earlier one is the less likely to stand inside a cell, and so wins a tie.
    pub const ALL: [Self; 6] =
        [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::Spaces, Self::Absent];

    pub fn text(self) -> &'static str {
        match self {
            Self::Tab => "\t",
            Self::Semicolon => ";",
            Self::Bar => "|",
            Self::Comma => ",",
            Self::Spaces => " ",
            Self::Absent => "",
        }
    }

    pub fn is(self, c: char) -> bool {
        if self == Self::Spaces {
            c.is_whitespace()
        } else {
            self.text().bytes().next().map(char::from) == Some(c)
        }
    }

    pub fn is_punctuation(self) -> bool {
        matches!(self, Self::Semicolon | Self::Bar | Self::Comma)
    }
}

pub enum Flaw {
    /// The text ends inside quotes.
    OpenQuote,
    /// Something follows a closing quote.
    StrayQuote,
}

/// A quote inside a cell is doubled, or else has a backslash before it, as from R's `write.table`.
pub fn split(text: &str, separator: Separator) -> Result<Vec<String>, Flaw> {
    split_doubled(text, separator).or_else(|flaw| match text.contains(r#"\""#) {
        true => split_doubled(&text.replace(r#"\""#, r#""""#), separator).map_err(|_| flaw),
        false => Err(flaw),
    })
}

fn split_doubled(text: &str, separator: Separator) -> Result<Vec<String>, Flaw> {
    let is_padding = |c: char| c.is_whitespace() && !separator.is(c);
    let is_spaced = separator == Separator::Spaces;
    let (mut cells, mut rest) = (Vec::new(), if is_spaced { text.trim_end() } else { text });
    loop {
        rest = if is_spaced { rest.trim_start() } else { rest.trim_start_matches(is_padding) };
        let mut cell = String::new();
        if rest.starts_with('"') {
            // Two quotes in a row close and reopen the cell, and stand for one.
            let mut joint = "";
            while let Some(inside) = rest.strip_prefix('"') {
                let (part, after) = inside.split_once('"').ok_or(Flaw::OpenQuote)?;
                cell.push_str(std::mem::replace(&mut joint, "\""));
                cell.push_str(part);
                rest = after;
            }
            rest = rest.trim_start_matches(is_padding);
        } else {
            let (plain, after) = rest.split_at(rest.find(|c| separator.is(c)).unwrap_or(rest.len()));
            (cell, rest) = (plain.to_owned(), after);
        }
        cells.push(if cell.trim().len() == cell.len() { cell } else { cell.trim().to_owned() });
        match rest.strip_prefix(|c| separator.is(c)) {
            Some(after) => rest = after,
            None if rest.is_empty() => return Ok(cells),
            None => return Err(Flaw::StrayQuote),
        }
    }
}

/// The cells of the row that starts with `first`, or `None` if its quotes do not match. While a quote is open,
/// `append` adds the next line to the text and says whether there was one.
fn spanning(
    first: &str,
    separator: Separator,
    mut append: impl FnMut(&mut String) -> bool,
) -> Option<Vec<String>> {
    let mut text = Cow::from(first);
    for _ in 0..=MOST_LINES {
        match split(&text, separator) {
            Ok(cells) => return Some(cells),
            Err(Flaw::OpenQuote) if append(text.to_mut()) => {}
            Err(_) => break,
        }
    }
    None
}

/// The cells of the row that starts with `first`, and how many of the `later` lines it takes up.
pub fn row_among(first: &str, later: &[Line], separator: Separator) -> Option<(Vec<String>, usize)> {
    let mut rest = later.iter();
    let cells =
        spanning(first, separator, |text| rest.next().map(|line| text.extend(["\n", &line.text])).is_some())?;
    Some((cells, later.len() - rest.len()))
}

/// The cells of the row that starts at `first`, or `None` if its quotes do not match. In that case the lines
/// after it are left to be read as rows of their own.
pub fn row(first: &Line, lines: &mut Lines, separator: Separator) -> io::Result<Option<Vec<String>>> {
    let (mut borrowed, mut outcome) = (Vec::new(), Ok(()));
    let cells = spanning(&first.text, separator, |text| {
        let Ok(Some(next)) = lines.next().map_err(|error| outcome = Err(error)) else { return false };
        text.extend(["\n", &next.text]);
        borrowed.push(next);
        true
    });
    if cells.is_none() {
        borrowed.into_iter().rev().for_each(|line| lines.returned.push_front(line));
    }
    outcome.map(|()| cells)
}
