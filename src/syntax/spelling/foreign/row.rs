//! The form of an entry in the table of other languages' functions.

use crate::syntax::dialect::{Language, Languages};

/// The parameters of a call, and its formula in minorant's own syntax. The first form that fits a call holds.
///
/// A parameter in lower case takes any argument, and a number only itself. These take some arguments alone:
///
/// | | |
/// |---|---|
/// | `N` | a whole number without a sign |
/// | `P` | a positive constant, as far as that shows at a glance |
/// | `C` | the same with either sign |
/// | `V` | a term that varies |
pub(crate) type Form = (&'static str, &'static str);

/// In place of a formula: the call means what it does in minorant.
pub(crate) const SAME: &str = "";

/// Where a function may have a real value, though its formula here has none.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Beyond {
    /// A curve that extrapolates.
    Data,
    /// An incomplete function that is continued analytically, as Γ(2, u) = (1 + u) exp(-u) is below 0.
    Support,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sense {
    Forms(&'static [Form]),
    Continued(Beyond, &'static [Form]),
    /// It has several meanings there, or one that is not read: what to write in its place.
    Refused(&'static str),
}

impl Sense {
    pub(super) fn forms(self) -> &'static [Form] {
        match self {
            Self::Forms(forms) | Self::Continued(_, forms) => forms,
            Self::Refused(_) => &[],
        }
    }
}

pub(crate) struct Row {
    /// With spaces between them. Letter case matters, and a name with a module comes before the bare one.
    pub(super) names: &'static str,
    pub(super) languages: Languages,
    pub(super) sense: Sense,
}

pub(super) const fn row(names: &'static str, languages: &[Language], forms: &'static [Form]) -> Row {
    Row { names, languages: Languages::of(languages), sense: Sense::Forms(forms) }
}

pub(super) const fn continued(
    beyond: Beyond,
    names: &'static str,
    languages: &[Language],
    forms: &'static [Form],
) -> Row {
    Row { sense: Sense::Continued(beyond, forms), ..row(names, languages, &[]) }
}

pub(super) const fn refused(names: &'static str, languages: &[Language], advice: &'static str) -> Row {
    Row { sense: Sense::Refused(advice), ..row(names, languages, &[]) }
}
