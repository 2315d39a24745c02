//! The commands and their own options.

mod groups;
mod values;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use minorant::Method;

use groups::{Budgets, Improvement, Layout, ProofOptions};
pub use groups::{Parameters, Precision, Settings, Tables, Tuning};
pub use values::{Choice, DateOrder, Family, Format, Mark, Totals};
use values::{Methods, count, methods, seconds};

const EXAMPLES: &str = "\
Examples:
  minorant min \"sin(x) + sin(10*x/3)\" 2.7 7.5
  minorant max \"x*exp(-k*x)\" 0 10 --param k=0.5 --digits 50
  minorant roots \"x = 3*sin(x)\" -inf inf
  minorant prove \"sin(x) <= x\" 0 inf
  minorant run 0 10 --jobs 4 -- ./simulate {x}
  minorant eval \"x^x\" 1/e
  minorant study \"x*sin(x)\" 0 8 --eps 1e-6,1e-12,1e-30
  minorant batch problems.csv --format csv

Exit codes: 0 on success, 2 on bad input, 3 if a run stopped early, found no optimum or did not prove its claim.";

const OPTIMIZE_EXAMPLES: &str = "\
Examples:
  minorant min \"sin(x) + sin(10*x/3)\" 2.7 7.5
  minorant min \"cos(x)*cos(2x)\" -pi/2 3pi/2 --digits 100
  minorant max \"x*sin(x)\" 0 10 --method dlt_li --verify
  minorant min \"x*sin(x)\" 0 8 --method all --plot methods.svg";

const PROVE_EXAMPLES: &str = "\
The claim speaks of each point of [A, B] that meets the constraints and at which its sides are defined.

Examples:
  minorant prove \"sin(x) <= x\" 0 inf
  minorant prove \"x/(1 + x) < ln(1 + x) < x\" 0 inf --where \"x > 0\"

Exit codes: 0 if the claim is proven, 2 on bad input, 3 if it is refuted or not decided.";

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
    /// Prove an inequality on an interval, or find a point at which it fails
    #[command(after_help = PROVE_EXAMPLES)]
    Prove(Prove),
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
        after_help = "The columns are formula, a and b, and optionally id, where, and sense (min, max, roots, first or prove).\n\
                            A column named claim in place of formula holds inequalities to prove.\n\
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
            Self::Prove(args) => args.budgets.timeout,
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
pub struct Prove {
    /// An inequality with <, <=, > or >=, a chain such as "0 < sin(x) < x", or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    pub claim: String,
    /// The left end: a number, a constant formula, or -inf
    #[arg(allow_hyphen_values = true)]
    pub a: String,
    /// The right end
    #[arg(allow_hyphen_values = true)]
    pub b: String,
    #[command(flatten)]
    proof: ProofOptions,
    /// Working precision, up to 1048576; 53 is f64 [default: what the claim needs]
    #[arg(long, value_name = "N", value_parser = count, help_heading = "The proof")]
    bits: Option<u32>,
    #[command(flatten)]
    budgets: Budgets,
    #[command(flatten)]
    pub parameters: Parameters,
    /// Draw the sides and their difference
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Write a proof of the claim that Coq checks
    #[arg(long, value_name = "FILE.v", help_heading = "Output")]
    pub certificate: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

impl Prove {
    pub fn settings(&self) -> Settings {
        Settings {
            precision: Precision { bits: self.bits, digits: None },
            proof: self.proof.clone(),
            tuning: Tuning { budgets: self.budgets, ..Tuning::default() },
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
    /// Try the journal's failed trials again
    #[arg(long, requires = "journal")]
    pub retry_failed: bool,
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
    /// Write a proof of the enclosure that Coq checks
    #[arg(long, value_name = "FILE.v", help_heading = "Output")]
    pub certificate: Option<PathBuf>,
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
