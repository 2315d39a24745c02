//! What becomes of a construct that another language reads otherwise: a refusal, or a warning.

use std::ops::Range;

use super::{Language, Verdict};
use crate::syntax::diagnosis::{self, quoted};
use crate::syntax::probe::Probed;
use crate::syntax::{ParseError, ParseErrorKind};

/// A text that repeats a doubtful construct gets no more warnings than this.
const MOST_WARNINGS: usize = 8;

/// Another language's reading.
pub(crate) enum Theirs {
    /// A text that has this meaning in every language.
    Formula(String),
    /// What the construct does there, as the rest of a sentence, and what to write for that.
    Words(&'static str, String),
}

/// Two readings of a piece of text. Either can be pasted over it, and is then read without a doubt.
pub(crate) struct Difference {
    pub(crate) span: Range<usize>,
    pub(crate) theirs: Theirs,
    pub(crate) ours: String,
}

impl Difference {
    fn refusal(self, text: &str, language: Language) -> ParseError {
        match self.theirs {
            Theirs::Formula(theirs) => diagnosis::two_readings(self.span, [theirs, self.ours])
                .with_hint(format!("{language} means the first; write the one that you mean")),
            Theirs::Words(meaning, advice) => {
                let cause = format!("in {language}, {} {meaning}", quoted(&text[self.span.clone()]));
                ParseError::new(ParseErrorKind::Invalid(cause), self.span).with_hint(advice)
            }
        }
    }

    fn warning(self, text: &str, language: Language) -> String {
        let start = format!("{} was read as {}", quoted(&text[self.span]), quoted(&self.ours));
        match self.theirs {
            Theirs::Formula(theirs) => {
                format!("{start}, but {language} means {}; write the one that you mean", quoted(&theirs))
            }
            Theirs::Words(meaning, advice) => format!("{start}, but in {language} it {meaning}; {advice}"),
        }
    }
}

/// Which of the places where a formula is undefined can have a value in another language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Whole stretches. At a lone point the other language's value is a limit, which a proof takes into account.
    Stretches,
    /// Lone points too, as where 0/0 is passed over.
    Points,
}

/// A construct that has a value in its language where an operand is NaN or complex, and so undefined for minorant.
/// The reading is exact on an interval on which the formula is defined, which only a solver can tell.
#[derive(Clone, Debug)]
pub(crate) struct Extension {
    /// What the construct does, as a sentence.
    pub(crate) cause: String,
    pub(crate) reach: Reach,
    /// Whether the text is certain to be in such a language.
    pub(crate) is_certain: bool,
    /// Those of this construct, and of the later ones of the same reach and certainty.
    pub(crate) operands: Vec<Probed>,
}

impl Extension {
    /// For where it is not known whether the construct matters.
    pub(crate) fn as_warning(&self) -> String {
        format!("{}; minorant leaves such points out", self.cause)
    }
}

/// Why a reading may not be what was meant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    pub(crate) warnings: Vec<String>,
    pub(crate) extensions: Vec<Extension>,
}

impl Doubts {
    pub(crate) fn warn(&mut self, warning: impl FnOnce() -> String) {
        if self.warnings.len() < MOST_WARNINGS {
            let warning = warning();
            self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
        }
    }

    /// Refuses a construct if its language reads it otherwise, and warns if the language is open.
    pub(crate) fn rule(
        &mut self,
        text: &str,
        verdict: Verdict,
        difference: impl FnOnce() -> Difference,
    ) -> Result<(), ParseError> {
        match verdict {
            Verdict::Agreed => {}
            Verdict::Open(language) => self.warn(|| difference().warning(text, language)),
            Verdict::Differs(language) => return Err(difference().refusal(text, language)),
        }
        Ok(())
    }

    pub(super) fn extend(
        &mut self,
        verdict: Verdict,
        reach: Reach,
        operand: Probed,
        cause: impl FnOnce(Language) -> String,
    ) {
        let (Verdict::Open(language) | Verdict::Differs(language)) = verdict else { return };
        let is_certain = matches!(verdict, Verdict::Differs(_));
        match self.extensions.iter_mut().find(|known| known.reach == reach && known.is_certain == is_certain)
        {
            Some(known) => known.operands.push(operand),
            None => self.extensions.push(Extension {
                cause: cause(language),
                reach,
                is_certain,
                operands: vec![operand],
            }),
        }
    }
}
