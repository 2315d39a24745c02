//! The values that options take, and how each is read.

use std::time::Duration;

use clap::ValueEnum;
use encoding_rs::Encoding;
use minorant::{LocalSide, LocalStop, Method};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    #[value(alias = "jsonl")]
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Hansen,
    Pinter,
}

impl Family {
    pub fn problems(self) -> Vec<minorant::problems::Problem> {
        match self {
            Self::Hansen => minorant::problems::hansen(),
            Self::Pinter => minorant::problems::pinter(),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Side {
    Alternate,
    Lower,
}

impl From<Side> for LocalSide {
    fn from(side: Side) -> Self {
        match side {
            Side::Alternate => Self::Alternate,
            Side::Lower => Self::Lower,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Stop {
    Local,
    Global,
}

impl From<Stop> for LocalStop {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Local => Self::Local,
            Stop::Global => Self::Global,
        }
    }
}

/// What stands before decimals.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Totals {
    Skip,
    Keep,
}

/// A name for a column.
#[derive(Clone)]
pub struct Choice {
    pub name: String,
    /// Its header, or its place in digits.
    pub column: String,
}

pub fn choice(text: &str) -> Result<Choice, &'static str> {
    let (name, column) = text.split_once('=').unwrap_or_default();
    match (name.trim(), column.trim()) {
        ("", _) | (_, "") => Err("expected NAME=HEADER or NAME=PLACE, as in y=Height or y=2"),
        (_, "0") => Err("places count from 1"),
        (name, column) => Ok(Choice { name: name.to_owned(), column: column.to_owned() }),
    }
}

/// One or more methods.
#[derive(Clone)]
pub struct Methods(pub Vec<Method>);

pub fn methods(list: &str) -> Result<Methods, minorant::Error> {
    if list.eq_ignore_ascii_case("all") {
        return Ok(Methods(Method::PAPER.into_iter().chain([Method::Prove]).collect()));
    }
    list.split(',').map(str::parse).collect::<Result<_, _>>().map(Methods)
}

pub fn count(text: &str) -> Result<u32, String> {
    text.trim().parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => {
            format!("this is past the limit of {} bits", minorant::MAX_BITS)
        }
        _ => "expected a whole number".to_owned(),
    })
}

/// A whole number, also as 1e6 or 1_000_000.
pub fn trials(text: &str) -> Result<u64, &'static str> {
    let plain = text.trim().replace('_', "");
    let is_whole = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
    plain
        .parse()
        .ok()
        .or_else(|| plain.parse().ok().filter(is_whole).map(|number| number as u64))
        .ok_or("expected a whole number")
}

pub fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("expected an encoding such as utf-8, windows-1251 or shift_jis")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().filter(|&seconds| seconds > 0.0).map(Duration::try_from_secs_f64);
    duration.and_then(Result::ok).ok_or("expected a positive, finite number of seconds")
}

pub fn binding(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in k=2.5")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}
