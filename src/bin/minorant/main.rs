//! The `minorant` command.

mod answer;
mod args;
mod batch;
mod bench;
mod eval;
mod fault;
mod optimize;
mod output;
mod plot;
mod run;
mod study;
mod tables;
mod watch;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use minorant::Sense;

use args::{Cli, Command};
use fault::Fault;

/// Whether a command that ran got what it was asked for.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Reached,
    FellShort,
}

impl Outcome {
    fn reached_if(condition: bool) -> Self {
        if condition { Self::Reached } else { Self::FellShort }
    }
}

fn execute(command: Command, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let outcome = match command {
        Command::Min(args) => optimize::run(&args, Sense::Minimum, out)?,
        Command::Max(args) => optimize::run(&args, Sense::Maximum, out)?,
        Command::Eval(args) => eval::run(&args, out)?,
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
    let command = Cli::parse().command;
    match execute(command, &mut BufWriter::new(io::stdout())) {
        Ok(Outcome::Reached) => ExitCode::SUCCESS,
        Ok(Outcome::FellShort) => ExitCode::from(3),
        // The reader has all that it wants.
        Err(Fault::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(fault) => {
            fault.print();
            ExitCode::from(if matches!(fault, Fault::Output(_)) { 1 } else { 2 })
        }
    }
}
