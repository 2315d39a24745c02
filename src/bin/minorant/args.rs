//! The commands and their options.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use encoding_rs::Encoding;
use minorant::{LocalSide, LocalStop, Method, Setting};

const EXAMPLES: &str = "\
Examples:
  minorant min \"sin(x) + sin(10*x/3)\" 2.7 7.5
  minorant max \"x*exp(-k*x)\" 0 10 --param k=0.5 --digits 50
  minorant roots \"x = 3*sin(x)\" -inf inf
  minorant run 0 10 --jobs 4 -- ./simulate {x}
  minorant eval \"x^x\" 1/e
  minorant study \"x*sin(x)\" 0 8 --eps 1e-6,1e-12,1e-30
  minorant batch problems.csv --format csv

Exit codes: 0 on success, 2 on bad input, 3 if a run stopped early or found no optimum.";

const OPTIMIZE_EXAMPLES: &str = "\
Examples:
  minorant min \"sin(x) + sin(10*x/3)\" 2.7 7.5
  minorant min \"cos(x)*cos(2x)\" -pi/2 3pi/2 --digits 100
  minorant max \"x*sin(x)\" 0 10 --method dlt_li --verify
  minorant min \"x*sin(x)\" 0 8 --method all --plot methods.svg";

/// The global minimum of a function of one variable, with a proof, at any precision
#[derive(Parser)]
#[command(name = "minorant", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the global minimum of a formula on an interval
    #[command(after_help = OPTIMIZE_EXAMPLES)]
    Min(Optimize),
    /// Find the global maximum of a formula on an interval
    #[command(after_help = OPTIMIZE_EXAMPLES)]
    Max(Optimize),
    /// Find every root of a formula on an interval, with a proof that there is no other
    #[command(
        after_help = "Examples:\n  minorant roots \"x = 3*sin(x)\" -inf inf\n  minorant roots \"j0(x)\" 0 inf --first --digits 50"
    )]
    Roots(FindRoots),
    /// Minimise what a program prints
    #[command(
        after_help = "{x} in an argument stands for the point. The last line of the output is f, or f and f'.\n\n\
                            Example:\n  minorant run 0 10 --jobs 4 --journal run.jsonl -- ./simulate --rate {x}"
    )]
    Run(Run),
    /// Print the derivative of a formula as a formula
    #[command(after_help = "Example:\n  minorant diff \"x^x\"")]
    Diff(Diff),
    /// Print the value and the derivative of a formula at a point
    #[command(after_help = "Example:\n  minorant eval \"x^x\" 1/e --digits 40")]
    Eval(Eval),
    /// Print the paper's tables beside this build's counts
    #[command(after_help = "Example:\n  minorant bench hansen --li-side lower")]
    Bench(Bench),
    /// Measure trials and true errors as eps shrinks, by method and precision
    #[command(after_help = "Examples:\n  minorant study \"x*sin(x)\" 0 8 --bits 53,256\n  \
                            minorant study hansen --method lt,dlt --eps 1e-12,1e-30 --plot study.svg")]
    Study(Study),
    /// Solve one problem a row, from CSV or JSON
    #[command(
        after_help = "The columns are formula, a and b, and optionally id, where, and sense (min, max, roots or first).\n\
                            A column with the name of a parameter gives its value.\n\n\
                            Example:\n  minorant batch problems.csv --format csv"
    )]
    Batch(Batch),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(minorant completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The time that the whole command may take.
    pub fn timeout(&self) -> Option<Duration> {
        match self {
            Self::Min(args) | Self::Max(args) => args.settings.tuning.budgets.timeout,
            Self::Roots(args) => args.budgets.timeout,
            Self::Run(args) => args.tuning.budgets.timeout,
            Self::Study(args) => args.tuning.budgets.timeout,
            Self::Eval(args) => args.timeout,
            Self::Diff(_) | Self::Bench(_) | Self::Batch(_) | Self::Completions { .. } => None,
        }
    }
}

#[derive(Args)]
pub struct FindRoots {
    /// The function, or an equation such as "x = cos(x)", or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// The left end: a number, a constant formula, or -inf
    #[arg(allow_hyphen_values = true)]
    pub a: String,
    /// The right end
    #[arg(allow_hyphen_values = true)]
    pub b: String,
    /// Stop at the leftmost root
    #[arg(long)]
    pub first: bool,
    /// Accuracy in x, relative to B - A [default: 1e-6]
    #[arg(long, value_name = "E", allow_hyphen_values = true, help_heading = "Accuracy")]
    eps: Option<String>,
    #[command(flatten)]
    precision: Precision,
    #[command(flatten)]
    proof: ProofOptions,
    #[command(flatten)]
    budgets: Budgets,
    #[command(flatten)]
    pub parameters: Parameters,
    /// Draw f and its roots
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

impl FindRoots {
    pub fn settings(&self) -> Settings {
        let tuning = Tuning { budgets: self.budgets, ..Tuning::default() };
        Settings {
            eps: self.eps.clone(),
            precision: self.precision,
            proof: self.proof.clone(),
            tuning,
            ..Settings::default()
        }
    }
}

#[derive(Args)]
pub struct Run {
    /// The left end: a number or a constant formula
    #[arg(allow_hyphen_values = true)]
    pub a: String,
    /// The right end
    #[arg(allow_hyphen_values = true)]
    pub b: String,
    /// The program and its arguments. No shell is involved
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    pub program: Vec<String>,
    /// Find the maximum
    #[arg(long)]
    pub max: bool,
    /// qlt, or one of pkc ge lt dkc dge dlt, each also with _li
    #[arg(long, value_name = "NAME", default_value = "qlt")]
    pub method: Method,
    /// Run up to N trials at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: u16,
    /// Keep each trial in this file, and resume from it
    #[arg(long, value_name = "FILE")]
    pub journal: Option<PathBuf>,
    /// Accuracy in x, relative to B - A [default: 1e-6]
    #[arg(long, value_name = "E", allow_hyphen_values = true, help_heading = "Accuracy")]
    pub eps: Option<String>,
    #[command(flatten)]
    pub tuning: Tuning,
    /// Count a trial as failed after S seconds
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = seconds, help_heading = "Budgets")]
    pub trial_timeout: Option<Duration>,
    /// List every trial in order
    #[arg(long, help_heading = "Output")]
    pub trace: bool,
    /// Draw the trials and the support function
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Args)]
pub struct Diff {
    /// The function, or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    #[command(flatten)]
    pub parameters: Parameters,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Optimize {
    /// The function, such as "x*sin(x)", or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// The left end: a number, a constant formula such as -pi/2, or -inf
    #[arg(allow_hyphen_values = true)]
    pub a: String,
    /// The right end
    #[arg(allow_hyphen_values = true)]
    pub b: String,
    /// prove, qlt, or one of pkc ge lt dkc dge dlt, each also with _li; a list or "all" compares them
    #[arg(long, value_name = "NAME", default_value = "prove", value_parser = methods)]
    pub method: Methods,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub parameters: Parameters,
    /// Draw f, the support function, the trials and the optimisers
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Args)]
pub struct Eval {
    /// The function, or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// The point: a number or a constant formula
    #[arg(allow_hyphen_values = true)]
    pub x: String,
    /// Stop after S seconds
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub precision: Precision,
    #[command(flatten)]
    pub parameters: Parameters,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Bench {
    /// hansen for Tables 1 to 4, pinter for Tables 5 and 6; both if absent
    pub family: Option<Family>,
    #[command(flatten)]
    pub precision: Precision,
    #[command(flatten)]
    pub improvement: Improvement,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Study {
    /// The function, or "hansen" or "pinter" without an interval for a whole family
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// The left end
    #[arg(allow_hyphen_values = true, requires = "b")]
    pub a: Option<String>,
    /// The right end
    #[arg(allow_hyphen_values = true)]
    pub b: Option<String>,
    /// The methods, or "all"
    #[arg(long, value_name = "LIST", default_value = "lt,dlt,prove", value_parser = methods)]
    pub method: Methods,
    /// The accuracies [default: from 1e-4 to 1e-30, or to 1e-6 in a build without mp]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    pub eps: Vec<String>,
    /// Numbers of correct digits, in place of the accuracies
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "eps", value_parser = count)]
    pub digits: Vec<u32>,
    /// The precisions [default: what each accuracy needs]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = count)]
    pub bits: Vec<u32>,
    #[command(flatten)]
    pub tuning: Tuning,
    #[command(flatten)]
    pub parameters: Parameters,
    /// Draw trials against accuracy
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub layout: Layout,
}

#[derive(Args)]
pub struct Batch {
    /// The file, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Carry the other columns through to the output
    #[arg(long, help_heading = "Output")]
    pub keep: bool,
    /// prove, qlt, or one of pkc ge lt dkc dge dlt, each also with _li
    #[arg(long, value_name = "NAME", default_value = "prove")]
    pub method: Method,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub parameters: Parameters,
    #[command(flatten)]
    pub layout: Layout,
}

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
    /// The encoding of the tables that are read, such as windows-1251 [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Formula")]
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

/// One or more methods.
#[derive(Clone)]
pub struct Methods(pub Vec<Method>);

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

fn methods(list: &str) -> Result<Methods, minorant::Error> {
    if list.eq_ignore_ascii_case("all") {
        return Ok(Methods(Method::PAPER.into_iter().chain([Method::Prove]).collect()));
    }
    list.split(',').map(str::parse).collect::<Result<_, _>>().map(Methods)
}

fn count(text: &str) -> Result<u32, String> {
    text.trim().parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => {
            format!("this is past the limit of {} bits", minorant::MAX_BITS)
        }
        _ => "expected a whole number".to_owned(),
    })
}

/// A whole number, also as 1e6 or 1_000_000.
fn trials(text: &str) -> Result<u64, &'static str> {
    let plain = text.trim().replace('_', "");
    let is_whole = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
    plain
        .parse()
        .ok()
        .or_else(|| plain.parse().ok().filter(is_whole).map(|number| number as u64))
        .ok_or("expected a whole number")
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("expected an encoding such as utf-8, windows-1251 or shift_jis")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().filter(|&seconds| seconds > 0.0).map(Duration::try_from_secs_f64);
    duration.and_then(Result::ok).ok_or("expected a positive, finite number of seconds")
}

fn binding(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in k=2.5")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}
