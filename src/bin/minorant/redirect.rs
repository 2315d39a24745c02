//! A text that another command would take is refused with that command, ready to be pasted.

use clap::CommandFactory;
use minorant::{Bindings, Claim, Formula};

use crate::args::Cli;
use crate::fault::Fault;

/// A longer text from standard input is not repeated in a command.
const MOST_REPEATED_BYTES: usize = 400;

/// A word as a POSIX shell needs it, also one that expands `!`.
fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_./+-,:=".contains(c);
    if word.chars().all(is_plain) && !word.is_empty() && !word.starts_with('=') {
        word.to_owned()
    } else if word.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", word.replace('\'', r"'\''"))
    } else {
        format!("\"{word}\"")
    }
}

/// This program's command line for the command `name`, without the options that it lacks. `text` takes the place of
/// the first argument.
fn command_line(name: &str, mut text: Option<&str>) -> Option<String> {
    let mut words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let cli = Cli::command();
    let (given, wanted) = (cli.find_subcommand(words.next()?)?, cli.find_subcommand(name)?);
    let (mut kept, mut has_options) = (vec!["minorant".to_owned(), name.to_owned()], true);
    while let Some(word) = words.next() {
        let long = word.strip_prefix("--").filter(|_| has_options).and_then(|rest| rest.split('=').next());
        let is_meant = |option: &&clap::Arg| long.is_some() && option.get_long() == long;
        match given.get_arguments().find(is_meant) {
            Some(option) => {
                let is_shared = wanted.get_arguments().any(|other| is_meant(&other));
                let has_next = option.get_action().takes_values() && !word.contains('=');
                let value = has_next.then(|| words.next()).flatten();
                kept.extend([word].into_iter().chain(value).filter(|_| is_shared));
            }
            None if has_options && word == "--" => {
                has_options = false;
                kept.push(word);
            }
            None => {
                let is_repeated = |text: &&str| word != "-" || text.len() <= MOST_REPEATED_BYTES;
                kept.push(text.take().filter(is_repeated).map_or(word, str::to_owned));
            }
        }
    }
    let quoted = kept.iter().map(|word| shell_word(&word.replace(char::is_control, " ")));
    Some(quoted.collect::<Vec<_>>().join(" "))
}

/// `printed` is the text on one line, where a line break could not become a space.
fn advised(fault: Fault, purpose: &str, name: &str, text: &str, printed: &dyn ToString) -> Fault {
    let text = text.trim();
    let line = if text.contains(char::is_control) { printed.to_string() } else { text.to_owned() };
    match command_line(name, Some(&line)) {
        Some(command) => Fault::Advised(Box::new(fault), format!("{purpose}, run: {command}")),
        None => fault,
    }
}

/// For a text that is no claim.
pub fn from_claim(fault: Fault, text: &str, bindings: &Bindings) -> Fault {
    if let Ok(formula) = Formula::parse_in(text, bindings) {
        advised(fault, "for its minimum", "min", text, &formula)
    } else if let Ok(equation) = Formula::parse_equation(text, bindings) {
        advised(fault, "to solve it", "roots", text, &equation)
    } else {
        fault
    }
}

/// For a text that is no formula.
pub fn from_formula(fault: Fault, text: &str, bindings: &Bindings) -> Fault {
    match Claim::parse_in(text, bindings) {
        Ok(claim) => advised(fault, "to prove this inequality", "prove", text, &claim),
        Err(_) => fault,
    }
}
