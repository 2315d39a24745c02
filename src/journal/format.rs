//! The lines of a journal. docs/black-boxes.md has the format.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::method::Sense;
use crate::number::Float;

/// The key of the first line that holds the version of the format.
const FORMAT: &str = "minorant_journal";
const VERSION: u64 = 1;

/// Any line may have this key, and the last such line counts.
const FINGERPRINT: &str = "fingerprint";

/// A digest of each named part of an objective, such as its code and its data.
pub type Fingerprint = BTreeMap<String, String>;

/// A finished trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// The point.
    pub x: f64,
    /// f and perhaps f' there, or why there is no value.
    pub outcome: Result<(f64, Option<f64>), String>,
}

pub fn header(objective: &[String], [a, b]: [f64; 2], sense: Sense) -> Value {
    let sense = if sense == Sense::Maximum { "max" } else { "min" };
    json!({FORMAT: VERSION, "a": a.to_text(), "b": b.to_text(), "sense": sense, "objective": objective})
}

pub fn trial(entry: &Entry) -> Value {
    let x = entry.x.to_text();
    match &entry.outcome {
        Ok((f, Some(df))) if f.is_finite() && df.is_finite() => {
            json!({"x": x, "f": f.to_text(), "df": df.to_text()})
        }
        Ok((f, _)) if f.is_finite() => json!({"x": x, "f": f.to_text()}),
        Ok((f, _)) => json!({"x": x, "failed": format!("its value is {}", f.to_text())}),
        Err(cause) => json!({"x": x, "failed": cause}),
    }
}

pub fn with_fingerprint(mut line: Value, fingerprint: &Fingerprint) -> String {
    if !fingerprint.is_empty() {
        line[FINGERPRINT] = json!(fingerprint);
    }
    line.to_string()
}

/// Null if it is no JSON.
pub fn parsed(line: &[u8]) -> Value {
    serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).unwrap_or_default()
}

fn number(value: &Value) -> Option<f64> {
    value
        .as_str()
        .map_or_else(|| value.as_f64(), |text| text.parse().ok())
        .filter(|number| number.is_finite())
}

pub fn entry_in(line: &Value) -> Option<Entry> {
    let outcome = match (line.get("failed"), line.get("df")) {
        (Some(cause), _) => Err(cause.as_str()?.to_owned()),
        (None, Some(df)) => Ok((number(&line["f"])?, Some(number(df)?))),
        (None, None) => Ok((number(&line["f"])?, None)),
    };
    Some(Entry { x: number(&line["x"])?, outcome })
}

pub fn fingerprint_in(line: &Value) -> Option<Fingerprint> {
    serde_json::from_value(line.get(FINGERPRINT)?.clone()).ok()
}

/// The objective that a first line names, or why its interval or its sense is not that of the `wanted` one.
pub fn objective_in(found: &Value, wanted: &Value) -> Result<Vec<String>, String> {
    let no_journal = || "its first line is not that of a journal".to_owned();
    let version = found[FORMAT].as_u64().ok_or_else(no_journal)?;
    if version != VERSION {
        return Err(format!("it has version {version}, and this program reads version {VERSION}"));
    }
    let other_end = ["a", "b"].into_iter().find(|&end| number(&found[end]) != number(&wanted[end]));
    let other_sense = (found["sense"] != wanted["sense"]).then_some("sense");
    match other_end.or(other_sense) {
        Some(key) => Err(another_problem(key, &found[key], &wanted[key])),
        None => serde_json::from_value(found["objective"].clone()).map_err(|_| no_journal()),
    }
}

pub fn another_problem(key: &str, found: &Value, wanted: &Value) -> String {
    format!("it is of another problem: its {key} is {found}, not {wanted}")
}
