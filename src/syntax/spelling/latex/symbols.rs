//! The commands of LaTeX that stand for a letter, an operator, a bracket or a space.

pub(super) const GREEK: [&str; 39] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "vartheta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "rho",
    "varrho",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "varphi",
    "chi",
    "psi",
    "omega",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
    "ell",
    "hbar",
    "varsigma",
    "varkappa",
];

/// Commands that size the bracket after them, and say whether it opens or closes.
pub(super) const OPENING_SIZES: [&str; 5] = ["left", "bigl", "Bigl", "biggl", "Biggl"];
pub(super) const CLOSING_SIZES: [&str; 5] = ["right", "bigr", "Bigr", "biggr", "Biggr"];

/// Further commands that only affect the layout.
pub(super) const STYLES: [&str; 6] = ["big", "Big", "bigg", "Bigg", "displaystyle", "limits"];

/// What an author writes to set two things apart.
pub(super) const SPACES: [&str; 7] = ["\\,", "\\;", "\\:", "\\ ", "~", "\\quad", "\\qquad"];

/// What starts and ends a formula, and the space that draws two things together.
pub(super) const UNSEEN: [&str; 6] = ["$", "\\[", "\\]", "\\(", "\\)", "\\!"];

pub(super) const FRACTIONS: [&str; 4] = ["frac", "dfrac", "tfrac", "cfrac"];

/// Commands that set a word upright or in italics.
pub(super) const FONTS: [&str; 4] = ["mathrm", "operatorname", "text", "mathit"];

pub(super) const OPERATORS: [(&str, &str); 13] = [
    ("cdot", "*"),
    ("times", "*"),
    ("div", "/"),
    ("le", "<="),
    ("leq", "<="),
    ("leqslant", "<="),
    ("ge", ">="),
    ("geq", ">="),
    ("geqslant", ">="),
    ("lt", "<"),
    ("gt", ">"),
    ("mapsto", "->"),
    ("infty", "inf"),
];

/// What opens a group, what closes it, and the function that it stands for.
pub(super) const BRACKETS: [(&str, &str, &str); 6] = [
    ("(", ")", ""),
    ("[", "]", ""),
    ("{", "}", ""),
    ("\\{", "\\}", ""),
    ("\\lfloor", "\\rfloor", "floor"),
    ("\\lceil", "\\rceil", "ceil"),
];
