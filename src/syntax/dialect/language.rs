//! The languages that a formula may have been copied from.

use std::fmt;

/// Fortran and spreadsheets are not read as such. They are here because their texts can pass for minorant's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    /// Minorant's own syntax, and mathematics in print.
    Own,
    /// With C++.
    C,
    /// With C# and Go, whose arithmetic is the same.
    Java,
    JavaScript,
    /// With NumPy and SciPy.
    Python,
    SymPy,
    R,
    /// With Octave.
    Matlab,
    Julia,
    Mathematica,
    Fortran,
    Spreadsheet,
}

impl Language {
    pub(crate) const ALL: [Self; 12] = [
        Self::Own,
        Self::C,
        Self::Java,
        Self::JavaScript,
        Self::Python,
        Self::SymPy,
        Self::R,
        Self::Matlab,
        Self::Julia,
        Self::Mathematica,
        Self::Fortran,
        Self::Spreadsheet,
    ];
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Own => "minorant",
            Self::C => "C",
            Self::Java => "Java",
            Self::JavaScript => "JavaScript",
            Self::Python => "Python",
            Self::SymPy => "SymPy",
            Self::R => "R",
            Self::Matlab => "MATLAB",
            Self::Julia => "Julia",
            Self::Mathematica => "Mathematica",
            Self::Fortran => "Fortran",
            Self::Spreadsheet => "a spreadsheet",
        })
    }
}

/// A set of languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Languages(u16);

impl Languages {
    pub(crate) const ALL: Self = Self::of(&Language::ALL);

    pub(crate) const fn of(languages: &[Language]) -> Self {
        match languages {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u16 | Self::of(rest).0),
        }
    }

    pub(crate) const fn all_but(languages: &[Language]) -> Self {
        Self(Self::ALL.0 & !Self::of(languages).0)
    }

    pub(crate) fn with(self, language: Language) -> Self {
        Self(self.0 | Self::of(&[language]).0)
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn has(self, language: Language) -> bool {
        Self::of(&[language]).is_within(self)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Language> {
        Language::ALL.into_iter().filter(move |&language| self.has(language))
    }

    /// The languages that are in both sets, unless there is none.
    pub(crate) fn shared_with(self, other: Self) -> Option<Self> {
        Some(Self(self.0 & other.0)).filter(|shared| shared.0 != 0)
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn first(self) -> Language {
        Language::ALL[self.0.trailing_zeros() as usize]
    }
}
