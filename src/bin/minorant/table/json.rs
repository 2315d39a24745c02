//! Rows as JSON objects, one on each line or all in one array.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Cell;
use super::lines::{Line, MAX_LINE_BYTES};

#[derive(serde::Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

/// Unlike a map, it keeps a key that is given twice.
struct Entries<'a>(Vec<(Key<'a>, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::with_capacity(8)))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// An object's cells, and its flaw if it has one. `names` becomes its keys.
pub fn object(text: &str, names: &mut Arc<[String]>) -> (Vec<Cell>, Option<String>) {
    let (entries, flaw) = match serde_json::from_str::<Entries<'_>>(text) {
        Ok(Entries(entries)) => (entries, None),
        Err(error) => (Vec::new(), Some(format!("this is not one JSON object (column {})", error.column()))),
    };
    if !entries.iter().map(|(key, _)| &*key.0).eq(names.iter().map(String::as_str)) {
        *names = entries.iter().map(|(key, _)| key.0.to_string()).collect();
    }
    // A number is taken from its text, so it keeps every digit.
    let cell = |(_, value): &(Key<'_>, &RawValue)| match value.get() {
        "null" => Cell { text: String::new(), is_json: false },
        quoted if quoted.starts_with('"') => {
            Cell { text: serde_json::from_str(quoted).unwrap_or_else(|_| quoted.to_owned()), is_json: false }
        }
        other => Cell { text: other.to_owned(), is_json: true },
    };
    (entries.iter().map(cell).collect(), flaw)
}

/// Finds the objects in an array that arrives in pieces, each of which ends at a `}` or with its line.
#[derive(Default)]
pub struct Splitter {
    current: Option<Line>,
    depth: usize,
    is_quoted: bool,
    is_escaped: bool,
    is_closed: bool,
}

impl Splitter {
    pub fn feed(&mut self, piece: &Line) -> Result<Option<Line>, String> {
        for c in piece.text.chars() {
            match (&mut self.current, c) {
                (None, _) if c.is_whitespace() => {}
                (None, '[') if self.depth == 0 && !self.is_closed => self.depth = 1,
                (None, ',') if self.depth == 1 => {}
                (None, ']') if self.depth == 1 => (self.depth, self.is_closed) = (0, true),
                (None, '{') if self.depth == 1 => {
                    (self.current, self.depth) = (Some(Line { number: piece.number, text: c.into() }), 2)
                }
                (None, _) => {
                    return Err(format!(
                        "line {} has {c:?} where the array should have an object",
                        piece.number
                    ));
                }
                (Some(object), _) if object.text.len() > MAX_LINE_BYTES => {
                    return Err(format!(
                        "the object on line {} is longer than the limit of {MAX_LINE_BYTES} bytes",
                        object.number
                    ));
                }
                (Some(object), _) => {
                    object.text.push(c);
                    let is_escaped = std::mem::take(&mut self.is_escaped);
                    match (self.is_quoted, c) {
                        (true, '\\') => self.is_escaped = !is_escaped,
                        (_, '"') => self.is_quoted ^= !is_escaped,
                        (false, '{') => self.depth += 1,
                        (false, '}') => self.depth -= 1,
                        _ => {}
                    }
                }
            }
        }
        Ok(self.current.take_if(|_| self.depth == 1))
    }

    pub fn finish(&self) -> Result<(), String> {
        if self.is_closed { Ok(()) } else { Err("the JSON array is cut off before its `]`".to_owned()) }
    }
}
