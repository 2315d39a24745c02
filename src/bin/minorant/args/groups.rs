//! The groups of options that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use encoding_rs::Encoding;
use minorant::{Method, Setting};

use super::values::{
    Choice, DateOrder, Format, Mark, Side, Stop, Totals, binding, choice, count, encoding, seconds, trials,
};

/// Everything that configures a run, apart from the method.
#[derive(Args, Clone, Default)]
pub struct Settings {
    /// Accuracy in x, relative to B - A [default: 1e-6]
    #[arg(long, value_name = "E", allow_hyphen_values = true, help_heading = "Accuracy")]
    pub eps: Option<String>,
    #[command(flatten)]
    pub precision: Precision,
    #[command(flatten)]
    pub proof: ProofOptions,
    /// Audit the answer of one of the twelve methods with a proof
    #[arg(long, help_heading = "The twelve methods")]
    pub verify: bool,
    #[command(flatten)]
    pub tuning: Tuning,
    /// List every trial in order
    #[arg(long, help_heading = "Output")]
    pub trace: bool,
}

impl Settings {
    /// The settings for one of several methods, without those that only the others use. A setting that none of
    /// them uses stays, so that the solver refuses it.
    pub fn for_one_of(&self, method: Method, all: &[Method]) -> Self {
        let keeps = |setting| method.uses(setting) || !all.iter().any(|other| other.uses(setting));
        let Tuning { r, xi, delta, lipschitz, improvement, .. } = self.tuning.clone();
        let tuning = Tuning {
            r: r.filter(|_| keeps(Setting::Reliability)),
            xi: xi.filter(|_| keeps(Setting::Xi)),
            delta: delta.filter(|_| keeps(Setting::Delta)),
            lipschitz: lipschitz.filter(|_| keeps(Setting::Lipschitz)),
            improvement: if keeps(Setting::Side) { improvement } else { Improvement::default() },
            ..self.tuning
        };
        let proof = ProofOptions {
            strict: self.proof.strict && (self.verify || keeps(Setting::Strict)),
            ..self.proof.clone()
        };
        Self { tuning, proof, verify: self.verify && keeps(Setting::Verify), ..self.clone() }
    }
}

#[derive(Args, Clone, Copy, Default)]
pub struct Precision {
    /// Working precision, up to 1048576; 53 is f64 [default: what the accuracy needs]
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Accuracy")]
    pub bits: Option<u32>,
    /// Correct significant digits
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Accuracy")]
    pub digits: Option<u32>,
}

#[derive(Args, Clone, Default)]
pub struct Tuning {
    /// Factor above 1 on an estimated Lipschitz constant [default: 2]
    #[arg(long, allow_hyphen_values = true, help_heading = "The twelve methods")]
    pub r: Option<String>,
    /// Least estimate of a Lipschitz constant [default: the lesser of 1e-8 and eps/100]
    #[arg(long, allow_hyphen_values = true, help_heading = "The twelve methods")]
    pub xi: Option<String>,
    /// Shortest interval for local improvement, relative like eps [default: eps]
    #[arg(long, allow_hyphen_values = true, help_heading = "The twelve methods")]
    pub delta: Option<String>,
    /// L for pkc or M for dkc [default: derived from the formula, with a proof]
    #[arg(long, value_name = "K", allow_hyphen_values = true, help_heading = "The twelve methods")]
    pub lipschitz: Option<String>,
    #[command(flatten)]
    pub improvement: Improvement,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Budgets {
    /// Stop after N trials [default: 1000000 in f64, at most 100000 above]
    #[arg(long, value_name = "N", value_parser = trials, help_heading = "Budgets")]
    pub max_trials: Option<u64>,
    /// Stop the whole command after S seconds; in a batch, each row
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = seconds, help_heading = "Budgets")]
    pub timeout: Option<Duration>,
}

#[derive(Args, Clone, Default)]
pub struct ProofOptions {
    /// A constraint such as "x^2 <= 2" or "1 <= exp(x) <= 2"; may be repeated
    #[arg(long = "where", value_name = "COMPARISON", allow_hyphen_values = true, help_heading = "The proof")]
    pub constraints: Vec<String>,
    /// Take every bound from MPFR
    #[arg(long, help_heading = "The proof")]
    pub strict: bool,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Improvement {
    /// Which neighbour of the best point local improvement takes [default: alternate]
    #[arg(long, value_name = "SIDE", ignore_case = true, help_heading = "The twelve methods")]
    pub li_side: Option<Side>,
    /// Which steps may end the run; local is fast but voids the guarantee [default: local]
    #[arg(long, value_name = "STEP", ignore_case = true, help_heading = "The twelve methods")]
    pub li_stop: Option<Stop>,
}

#[derive(Args, Clone)]
pub struct Parameters {
    /// Bind a name in the formula; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = binding, help_heading = "Formula")]
    pub bindings: Vec<(String, String)>,
    /// A table whose columns the formula sums over by name
    #[arg(long, value_name = "FILE", help_heading = "Formula")]
    pub data: Option<PathBuf>,
    #[command(flatten)]
    pub tables: Tables,
}

/// What a table does not show by itself.
#[derive(Args, Clone)]
pub struct Tables {
    /// Name a column by its header, or by its place from 1; may be repeated
    #[arg(long = "column", value_name = "NAME=HEADER", value_parser = choice, help_heading = "Tables")]
    pub choices: Vec<Choice>,
    /// Leave out each row in which a cell that is used is empty, NA, NaN or #N/A
    #[arg(long, help_heading = "Tables")]
    pub skip_missing: bool,
    /// The decimal mark, for numbers such as 1,000 [default: what the other numbers show]
    #[arg(long, value_name = "MARK", ignore_case = true, help_heading = "Tables")]
    pub decimal: Option<Mark>,
    /// The order of day, month and year in data [default: what the dates show]
    #[arg(long, value_name = "ORDER", ignore_case = true, requires = "data", help_heading = "Tables")]
    pub dates: Option<DateOrder>,
    /// What becomes of rows of data with labels such as Total or Mean [default: they are refused]
    #[arg(long, value_name = "WHAT", ignore_case = true, requires = "data", help_heading = "Tables")]
    pub totals: Option<Totals>,
    /// In data, read (5) as -5, and an empty amount or a dash as 0
    #[arg(long, requires = "data", help_heading = "Tables")]
    pub accounting: bool,
    /// The encoding, such as windows-1251 [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Tables")]
    pub encoding: Option<&'static Encoding>,
}

#[derive(Args, Clone, Copy)]
pub struct Layout {
    /// How to print the rows
    #[arg(long, default_value = "table", ignore_case = true, help_heading = "Output")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format", help_heading = "Output")]
    json: bool,
    /// The same as --format csv
    #[arg(long, conflicts_with_all = ["format", "json"], help_heading = "Output")]
    csv: bool,
}

impl Layout {
    pub fn format(self) -> Format {
        match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => self.format,
        }
    }
}
