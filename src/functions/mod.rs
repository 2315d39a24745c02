//! The functions of the language. Each family has one file with all of its rules: names, domain, values, bounds,
//! derivatives, series and asymptotics. Trusted: a proof rests on every one of them.
//!
//! `rules.rs` says what a function must give, and `number/function.rs` lists the functions. The rules are written
//! against the traits of `symbols.rs`, `calculus.rs` and `series.rs`, which the tape and the enclosures implement.
//!
//! DLMF is the NIST Digital Library of Mathematical Functions, <https://dlmf.nist.gov>.

pub(crate) mod angle;
mod calculus;
pub(crate) mod composite;
pub(crate) mod curve;
mod dispatch;
pub(crate) mod elementary;
pub(crate) mod incomplete;
mod notation;
mod outer;
mod rules;
mod series;
pub(crate) mod special;
mod symbols;

pub(crate) use calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
pub(crate) use notation::{CurveKind, Meaning, Notation};
pub(crate) use outer::{Extent, Outer};
pub(crate) use rules::{Analytic, Bounded, Rules, SpecialRules, WrittenOut};
pub(crate) use series::{Family, Integral, PowerSeries, Term};
pub(crate) use symbols::{Formulas, Symbols};
