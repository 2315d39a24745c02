//! Why a command could not run, as the user sees it.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use minorant::syntax::ParseError;
use minorant::{Error, Setting};

/// How much of a long formula is shown on each side of the fault, in characters.
const CONTEXT: usize = 48;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// Text that does not parse, under a title.
    #[error("{title}{}", error.hint().map_or_else(String::new, |hint| format!("; {hint}")))]
    Syntax { title: String, text: String, error: ParseError },
    /// A fault with what to do instead.
    #[error("{0}; {1}")]
    Advised(Box<Fault>, String),
    #[error("{0}")]
    Input(String),
    /// A row of a batch has no value in the column of this name.
    #[error("`{0}` is missing; --skip-missing leaves out such rows")]
    Missing(String),
    /// A file other than standard output.
    #[error("{0}")]
    Unwritable(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

/// The option for a setting that the library calls otherwise.
fn flag(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::Reliability => "r",
        Setting::Side => "li-side",
        Setting::Stop => "li-stop",
        Setting::MaxTrials => "max-trials",
        Setting::Constraint => "--where",
        Setting::Strict => "--strict",
        _ => return None,
    })
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Constant { setting, text, error, .. } => {
                Self::Syntax { title: format!("cannot read {setting}: {}", error.kind()), text, error }
            }
            Error::OutOfRange { setting, .. } | Error::Unused { setting, .. } | Error::NeedsMp(setting) => {
                let message = error.to_string();
                Self::Input(
                    flag(setting)
                        .map_or(message.clone(), |flag| message.replacen(&setting.to_string(), flag, 1)),
                )
            }
            Error::Formula(error) => Self::in_formula("", Error::Formula(error)),
            other => Self::Input(other.to_string()),
        }
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        Self::Output(error.into())
    }
}

impl Fault {
    pub fn in_formula(text: &str, error: Error) -> Self {
        match error {
            Error::Formula(error) => {
                Self::Syntax { title: error.kind().to_string(), text: text.to_owned(), error }
            }
            other => other.into(),
        }
    }

    pub fn no_thread(error: io::Error) -> Self {
        Self::Unwritable(format!("cannot start a thread: {error}"))
    }

    #[cfg(not(feature = "mp"))]
    pub fn needs_mp(bits: u32) -> Self {
        Self::Input(format!(
            "this takes {bits} bits of precision, but this build has only the 53 of f64; {HOW_TO_GET_MP}"
        ))
    }

    pub fn print(&self) {
        let (fault, advice) = match self {
            Self::Advised(fault, advice) => (&**fault, Some(advice)),
            fault => (fault, None),
        };
        let title = if let Self::Syntax { title, .. } = fault { title.clone() } else { fault.to_string() };
        let mut group = Group::with_title(Level::ERROR.primary_title(title));
        if let Self::Syntax { text, error, .. } = fault {
            if error.span().end > 0 && text.get(error.span()).is_some() {
                let (line, span) = excerpt(text, error.span());
                group = group.element(Snippet::source(line).annotation(AnnotationKind::Primary.span(span)));
            }
            let is_about_names = matches!(error.kind(), minorant::syntax::ParseErrorKind::TwoVariables(..));
            let flag = is_about_names.then_some("parameters are given as --param NAME=VALUE");
            group =
                group.elements(error.hint().into_iter().chain(flag).map(|hint| Level::HELP.message(hint)));
        }
        group = group.elements(advice.map(|advice| Level::HELP.message(advice)));
        say(&Renderer::styled().render(&[group]));
    }
}

#[cfg(not(feature = "mp"))]
pub const HOW_TO_GET_MP: &str = "for more, build with `--features mp`, as scripts/run does";

/// One line of text around `span`, and the span within it.
fn excerpt(text: &str, span: std::ops::Range<usize>) -> (String, std::ops::Range<usize>) {
    let blank = |part: &str| part.replace(char::is_control, " ");
    let head = |part: &str| match part.char_indices().nth(CONTEXT) {
        Some((cut, _)) => blank(&part[..cut]) + "…",
        None => blank(part),
    };
    let before = match text[..span.start].char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("…{}", blank(&text[cut..span.start])),
        None => blank(&text[..span.start]),
    };
    let (inside, after) = (head(&text[span.clone()]), head(&text[span.end..]));
    (format!("{before}{inside}{after}"), before.len()..before.len() + inside.len())
}

/// Writes to standard error, in colour only where that is wanted. If that fails, there is no one to tell.
fn say(message: &str) {
    crate::terminal::clear_progress();
    let _ = writeln!(anstream::stderr(), "{message}");
}

pub fn warn(message: &str) {
    say(&Renderer::styled().render(&[Group::with_title(Level::WARNING.primary_title(message))]));
}

pub fn inform(message: &str) {
    say(&Renderer::styled().render(&[Group::with_title(Level::NOTE.primary_title(message))]));
}
