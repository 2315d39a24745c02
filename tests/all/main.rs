//! Every test that needs only the public API, in one binary.

#[cfg(feature = "cli")]
mod batch;
mod blackbox;
mod certificates;
mod claims;
#[cfg(feature = "cli")]
mod command;
mod complex;
mod curves;
mod derivatives;
mod edges;
mod elementwise;
mod engineering;
#[cfg(all(feature = "cli", unix))]
mod external;
mod float_mode;
mod foreign;
mod fuzzed;
mod generic;
mod grammar;
mod language;
mod laws;
mod layers;
mod library;
#[cfg(feature = "cli")]
mod manual;
mod naive;
#[cfg(feature = "mp")]
mod precision;
#[cfg(feature = "cli")]
mod program;
mod proofs;
mod properties;
#[cfg(feature = "cli")]
mod prove;
mod roots;
mod sequences;
mod singular;
#[cfg(feature = "mp")]
mod special;
mod spellings;
mod sums;
#[cfg(feature = "cli")]
mod tables;
#[cfg(all(feature = "mp", target_os = "linux"))]
mod threads;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(2013), failure_persistence: None, ..Config::with_cases(cases) }
}
