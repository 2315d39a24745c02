//! Every test that needs only the public API, in one binary.

#[cfg(feature = "cli")]
mod batch;
#[cfg(feature = "cli")]
mod command;
mod fuzzed;
mod generic;
mod grammar;
mod laws;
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
mod sequences;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(2013), failure_persistence: None, ..Config::with_cases(cases) }
}
