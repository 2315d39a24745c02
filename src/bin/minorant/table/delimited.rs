//! Splits CSV into cells. Unlike a general reader, it confines the damage of a stray quote to one row.

use std::io;

use super::lines::{Line, Lines};

/// A quoted cell may span this many lines.
const MOST_LINES: usize = 64;

pub enum Flaw {
    /// The text ends inside quotes.
    OpenQuote,
    /// Something follows a closing quote.
    StrayQuote,
}

pub fn split(text: &str, delimiter: char) -> Result<Vec<String>, Flaw> {
    let is_padding = |c: char| c.is_whitespace() && c != delimiter;
    if delimiter == ' ' {
        return Ok(text.split_whitespace().map(|cell| cell.trim_matches('"').to_owned()).collect());
    }
    let (mut cells, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start_matches(is_padding);
        let mut cell = String::new();
        if rest.starts_with('"') {
            // Two quotes in a row close and reopen the cell, and stand for one.
            let mut separator = "";
            while let Some(inside) = rest.strip_prefix('"') {
                let (part, after) = inside.split_once('"').ok_or(Flaw::OpenQuote)?;
                cell.extend([std::mem::replace(&mut separator, "\""), part]);
                rest = after;
            }
            rest = rest.trim_start_matches(is_padding);
        } else {
            let (plain, after) = rest.split_at(rest.find(delimiter).unwrap_or(rest.len()));
            (cell, rest) = (plain.to_owned(), after);
        }
        cells.push(if cell.trim().len() == cell.len() { cell } else { cell.trim().to_owned() });
        match rest.strip_prefix(delimiter) {
            Some(after) => rest = after,
            None if rest.is_empty() => return Ok(cells),
            None => return Err(Flaw::StrayQuote),
        }
    }
}

/// The cells of the row that starts at `first`, or `None` if its quotes do not match. In that case the lines
/// after it are left to be read as rows of their own.
pub fn row(first: &Line, lines: &mut Lines, delimiter: char) -> io::Result<Option<Vec<String>>> {
    let (mut text, mut borrowed) = (std::borrow::Cow::from(&first.text), Vec::new());
    loop {
        let next = match split(&text, delimiter) {
            Ok(cells) => return Ok(Some(cells)),
            Err(Flaw::OpenQuote) if borrowed.len() < MOST_LINES => lines.next()?,
            Err(_) => None,
        };
        let Some(next) = next else {
            borrowed.into_iter().rev().for_each(|line| lines.returned.push_front(line));
            return Ok(None);
        };
        text.to_mut().extend(["\n", &next.text]);
        borrowed.push(next);
    }
}
