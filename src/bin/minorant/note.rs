//! What the user should know of how a table was read.

use std::fmt;

use serde::ser::{Error, Serialize, Serializer};
use serde_json::Value;

use crate::fault;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Note {
    /// Something that was done to the table.
    Fact(String),
    /// Something that the table may have meant otherwise.
    Doubt(String),
}

impl Note {
    pub fn print(&self) {
        match self {
            Self::Fact(text) => fault::inform(text),
            Self::Doubt(text) => fault::warn(text),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Fact(text) | Self::Doubt(text)) = self;
        out.write_str(text)
    }
}

/// A result whose JSON has these notes after its own.
pub struct Noted<'a, T>(pub T, pub &'a [Note]);

impl<T: Serialize> Serialize for Noted<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(result, notes) = self;
        if notes.is_empty() {
            return result.serialize(serializer);
        }
        let mut json = serde_json::to_value(result).map_err(S::Error::custom)?;
        let own = json["notes"].as_array().into_iter().flatten().cloned();
        json["notes"] = own.chain(notes.iter().map(|note| Value::from(note.to_string()))).collect();
        json.serialize(serializer)
    }
}

/// Counts the rows that something befalls, for one note on them all.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    rows: u64,
    first_line: u64,
}

impl Tally {
    pub fn add(&mut self, line: u64) {
        self.merge(Self { rows: 1, first_line: line });
    }

    /// Adds rows that come later in the file.
    pub fn merge(&mut self, later: Self) {
        if self.rows == 0 {
            self.first_line = later.first_line;
        }
        self.rows += later.rows;
    }

    /// A sentence such as "3 rows are left out for `reason`; the first is on line 7", unless there are none.
    pub fn left_out(self, reason: &str) -> Option<String> {
        let Self { rows, first_line } = self;
        match rows {
            0 => None,
            1 => Some(format!("1 row is left out {reason}, on line {first_line}")),
            _ => Some(format!("{rows} rows are left out {reason}, the first on line {first_line}")),
        }
    }
}

pub fn on_line(line: u64, cause: &str) -> String {
    format!("line {line}: {cause}")
}
