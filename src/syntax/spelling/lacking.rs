//! What to say of a function that the language does not have.
//!
//! Names that are one letter apart are often different functions, as `cot` and `coth` or `pnorm` and `qnorm` are.
//! So a name is offered only for a slip that makes no other name: a doubled letter, or two that changed places.

/// Words for functions that the language has under another name.
const SYNONYMS: [(&[&str], &str); 13] = [
    (&["sine", "sen"], "sin"),
    (&["cosine"], "cos"),
    (&["tangent", "tg"], "tan"),
    (&["cotangent", "cotan", "cotg", "ctg"], "cot"),
    (&["secant"], "sec"),
    (&["cosecant", "cosec"], "csc"),
    (&["arctg", "atn"], "atan"),
    (&["exponential"], "exp"),
    (&["squareroot", "sqroot"], "sqrt"),
    (&["cuberoot"], "cbrt"),
    (&["absolute"], "abs"),
    (&["signum"], "sign"),
    (&["product"], "prod"),
];

/// Functions of other languages that are short formulas in this one.
const FORMULAS: [(&[&str], &str); 11] = [
    (&["coth"], "1/tanh(u)"),
    (&["csch", "cosech"], "1/sinh(u)"),
    (&["asec", "arcsec"], "acos(1/u)"),
    (&["acsc", "arccsc"], "asin(1/u)"),
    (&["acoth", "arccoth", "arcoth"], "atanh(1/u)"),
    (&["logit", "qlogis"], "ln(u/(1 - u))"),
    (&["sind"], "sin(pi*u/180)"),
    (&["cosd"], "cos(pi*u/180)"),
    (&["tand"], "tan(pi*u/180)"),
    (&["probit"], "norminv(u)"),
    (&["softplus"], "log1p(exp(u))"),
];

/// Further well-known functions, whose names in an equation are surely calls. Those of the last line are read, but only
/// in the letter case of their languages.
const OTHERS: &str = "acot arccot asech acsch asind acosd atand sinpi cospi lg sqr erfi dawson dawsn zeta \
    gammainc betainc gammaincinv betaincinv qgamma qbeta qchisq rgamma expi expint airy airyai airybi ellipk ellipe \
    elliptick elliptice polylog fresnels fresnelc struve heaviside \
    arctan2 trunc fmod inverseerf inverseerfc qnorm ndtri productlog gammaincc";

/// Names that are read only with their module or another mark of their language, and what to write otherwise.
const UNMARKED: [(&[&str], &str); 5] = [
    (
        &["gammainc"],
        "libraries differ on it: write gammap(a, u) for the regularised lower function, or gammaq(a, u)",
    ),
    (&["betainc"], "libraries differ on it: write betareg(a, b, u) for the regularised function"),
    (&["y0", "y1"], "write bessely(n, u) for Bessel's Y; for a product with a parameter, give it a value"),
    (&["i0", "i1"], "write besseli(n, u) for Bessel's I; for a product with a parameter, give it a value"),
    (&["k0", "k1"], "write besselk(n, u) for Bessel's K; for a product with a parameter, give it a value"),
];

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether `typed` is `known` with a letter doubled or undoubled, or with two neighbours swapped.
fn is_slip(typed: &str, known: &str) -> bool {
    /// Shorter names are too close to each other, as `iv` and `vi` or `jn` and `nj` are.
    const LEAST_LETTERS: usize = 3;
    let (typed, known) = (typed.as_bytes(), known.as_bytes());
    let same = typed.iter().zip(known).take_while(|(a, b)| a == b).count();
    let repeats = |long: &[u8], short: &[u8]| {
        same > 0 && long.get(same) == Some(&long[same - 1]) && long[same + 1..] == short[same..]
    };
    let is_swap = match (&typed[same..], &known[same..]) {
        ([a, b, rest @ ..], [c, d, other @ ..]) => (a, b, rest) == (d, c, other),
        _ => false,
    };
    // A doubled digit makes another order or base, as in `log100`.
    let is_of_letters = typed.get(same).is_none_or(u8::is_ascii_alphabetic);
    known.len() >= LEAST_LETTERS
        && is_of_letters
        && (is_swap || repeats(typed, known) || repeats(known, typed))
}

/// The one among the `known` names that `typed`, in lower case, can only be a misspelling of.
pub(crate) fn meant(typed: &str, mut known: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    let synonym = SYNONYMS.iter().find(|(words, _)| is_among(typed, words)).map(|row| row.1);
    synonym.or_else(|| known.find(|known| !is_lacking(typed) && is_slip(typed, known)))
}

/// The function of this name as a formula in `u`.
pub(crate) fn as_formula(name: &str) -> Option<&'static str> {
    FORMULAS.iter().find(|(names, _)| is_among(name, names)).map(|row| row.1)
}

/// Whether other languages have a function of this name, and this one does not.
pub(crate) fn is_lacking(name: &str) -> bool {
    as_formula(name).is_some() || OTHERS.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
}

/// What to write for a name that is a function's only in a text of its own language.
pub(crate) fn advice_on(name: &str) -> Option<&'static str> {
    UNMARKED.iter().find(|(names, _)| is_among(name, names)).map(|row| row.1)
}
