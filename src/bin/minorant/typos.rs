//! Formulas and ends may start with a minus sign, so the parser would take a mistyped option for one.

use clap::{CommandFactory, Parser};

use crate::args::Cli;

/// Whether `word` has the shape of a long option. `--pi` and `--x` are formulas.
fn option_name(word: &str) -> Option<&str> {
    let name = word.strip_prefix("--")?.split('=').next()?;
    (name.len() > 2 && name.chars().all(|c| c.is_ascii_alphabetic() || matches!(c, '-' | '_')))
        .then_some(name)
}

/// Parses the command line, or ends the program with a message.
pub fn parse() -> Cli {
    let parsed = Cli::try_parse();
    let words: Vec<String> = std::env::args_os()
        .map(|word| word.to_string_lossy().into_owned())
        .take_while(|word| word != "--")
        .collect();
    // In a command line that parses, the first argument may be a formula with two minus signs.
    let skipped = if parsed.is_ok() { 3 } else { 2 };
    let mut suspects = words.iter().skip(skipped).filter_map(|word| option_name(word)).peekable();
    if suspects.peek().is_some()
        && let Some(command) = Cli::command().find_subcommand(&words[1])
        && let Some(typo) = suspects.find(|name| {
            *name != "help" && command.get_arguments().all(|known| known.get_long() != Some(name))
        })
    {
        let strict = command
            .clone()
            .bin_name(format!("minorant {}", words[1]))
            .mut_args(|argument| argument.allow_hyphen_values(false));
        strict.get_matches_from([words[1].clone(), format!("--{typo}")]);
    }
    parsed.unwrap_or_else(|error| error.exit())
}
