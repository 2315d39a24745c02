//! The `minorant` command.

mod answer;
mod args;
mod batch;
mod bench;
mod certificate;
mod data;
mod diff;
mod eval;
mod external;
mod fault;
mod note;
mod optimize;
mod output;
mod plot;
mod prove;
mod redirect;
mod roots;
mod signals;
mod solve;
mod study;
mod table;
mod tables;
mod terminal;
mod typos;
mod watch;

use std::io::Write;
use std::process::ExitCode;

use clap::CommandFactory;
use minorant::Sense;

use args::{Cli, Command};
use fault::Fault;
use output::Outcome;

fn execute(command: Command, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let outcome = match command {
        Command::Min(args) => optimize::run(&args, Sense::Minimum, out)?,
        Command::Max(args) => optimize::run(&args, Sense::Maximum, out)?,
        Command::Roots(args) => roots::run(&args, out)?,
        Command::Prove(args) => prove::run(&args, out)?,
        Command::Run(args) => external::run(&args, out)?,
        Command::Eval(args) => eval::run(&args, out)?,
        Command::Diff(args) => diff::run(&args, out)?,
        Command::Bench(args) => bench::run(&args, out)?,
        Command::Study(args) => study::run(&args, out)?,
        Command::Batch(args) => batch::run(args, out)?,
        Command::Completions { shell } => {
            // The generator panics on a write error, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "minorant", &mut script);
            out.write_all(&script)?;
            Outcome::Reached
        }
    };
    out.flush()?;
    Ok(outcome)
}

fn main() -> ExitCode {
    let command = typos::parse().command;
    watch::supervise(command.timeout(), move |out| execute(command, out))
}
