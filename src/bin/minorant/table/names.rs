//! The names by which a formula knows the columns.

use super::dates::YEARS;
use super::quotes::{quoted, shortened};
use crate::args::Choice;

const OPENERS: [char; 3] = ['(', '[', '（'];
const CLOSERS: [char; 3] = [')', ']', '）'];

/// Whether a number that is no column's place may be a header, as years often are.
pub fn may_be_year(number: usize) -> bool {
    u16::try_from(number).is_ok_and(|number| YEARS.contains(&number))
}

/// How many more brackets the text opens than it closes.
fn opened(text: &str) -> isize {
    text.matches(OPENERS).count() as isize - text.matches(CLOSERS).count() as isize
}

/// Joins the cells of a header that a separator has cut inside a unit, or between a name and its unit.
pub fn with_units_joined(cells: Vec<String>, joint: &str) -> Vec<String> {
    let (mut joined, mut open) = (Vec::<String>::new(), 0);
    for cell in &cells {
        match joined.last_mut() {
            Some(last) if open > 0 || (joint == " " && cell.starts_with(OPENERS)) => {
                last.extend([joint, cell])
            }
            _ => joined.push(cell.clone()),
        }
        open = (open + opened(cell)).max(0);
    }
    if open == 0 { joined } else { cells }
}

/// The header without what it has in brackets, and with `_` for each run of what cannot be in a name.
pub fn derived(header: &str) -> String {
    let mut depth = 0_usize;
    let is_outside = |c: &char| {
        depth += usize::from(OPENERS.contains(c));
        let is_outside = depth == 0;
        depth = depth.saturating_sub(usize::from(CLOSERS.contains(c)));
        is_outside
    };
    let bare: String = header.chars().filter(is_outside).collect();
    // Such endings mark a unit or an abbreviation. Others may change the meaning, as in y' and y².
    let bare = bare.trim().trim_end_matches(|c: char| c.is_whitespace() || ".%$€£".contains(c));
    let mut name = String::new();
    for c in bare.chars() {
        if c.is_alphabetic() || c.is_ascii_digit() || c == '_' {
            name.push(c);
        } else if !name.ends_with('_') {
            name.push('_');
        }
    }
    name
}

/// The columns for a message, each with its name if that differs from its header.
pub fn described(header: &[String]) -> String {
    let describe = |cell: &String| match derived(cell) {
        name if name == *cell || !name.starts_with(char::is_alphabetic) => quoted(cell),
        name => format!("{} as {}", quoted(cell), quoted(&name)),
    };
    shortened(header.iter().map(describe))
}

/// The option that gives `name` to a column, ready for a shell.
pub fn option_for(name: &str, header: &[String], place: usize) -> String {
    let cell = &header[place];
    let is_plain = cell.starts_with(char::is_alphabetic)
        && !cell.contains(|c: char| c.is_control() || "\"$`\\!".contains(c))
        && header.iter().filter(|other| *other == cell).count() == 1;
    match is_plain {
        true if cell.chars().all(|c| c.is_alphanumeric() || "_.".contains(c)) => {
            format!("--column {name}={cell}")
        }
        true => format!("--column \"{name}={cell}\""),
        false => format!("--column {name}={}", place + 1),
    }
}

impl Choice {
    /// The place that it gives in digits, counted from 0.
    pub fn given_place(&self) -> Option<usize> {
        self.column.parse::<usize>().ok()?.checked_sub(1)
    }

    /// The place of the column in a header, or what the header lacks.
    pub fn place_in(&self, header: &[String]) -> Result<usize, String> {
        let wanted = &self.column;
        match self.given_place() {
            Some(place) if place < header.len() => return Ok(place),
            Some(place) if !may_be_year(place + 1) => return Err(format!("has no column number {wanted}")),
            _ => {}
        }
        let places_where = |is_meant: &dyn Fn(&String) -> bool| -> Vec<usize> {
            (0..header.len()).filter(|&place| is_meant(&header[place])).collect()
        };
        let mut places = places_where(&|cell| cell.trim() == wanted);
        if places.is_empty() {
            places = places_where(&|cell| derived(cell) == *wanted);
        }
        match places[..] {
            [place] => Ok(place),
            [] => Err(format!("has no column {}, which --column names", quoted(wanted))),
            [first, ..] => Err(format!(
                "has several columns {}, so choose one as in {}",
                quoted(wanted),
                option_for(&self.name, header, first)
            )),
        }
    }
}

pub fn check_choices(choices: &[Choice]) -> Result<(), String> {
    let is_repeated =
        |&place: &usize| choices[..place].iter().any(|earlier| earlier.name == choices[place].name);
    match (0..choices.len()).find(is_repeated) {
        Some(place) => Err(format!("--column {} is given twice", choices[place].name)),
        None => Ok(()),
    }
}
