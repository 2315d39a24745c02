//! What each language means by a name, from its manual. A language without a row for one of minorant's own names
//! agrees with minorant.

use super::row::Beyond::{Data, Support};
use super::row::{Form, Row, SAME, continued, refused, row};
use crate::syntax::dialect::Language::{self, *};

/// For a spelling that only one language has, wherever it stands.
const ANY: &[Language] = &Language::ALL;

/// The whole number nearest to a name, with halves to the even one. It counts the ties on either side of each even number.
macro_rules! even {
    ($u:literal) => {
        concat!("(ceil((", $u, " - 0.5)/2) + floor((", $u, " + 0.5)/2))")
    };
}

const ROUND_TO_EVEN: &[Form] = &[("u", even!("u")), ("u, d", concat!("q = u*10^d; ", even!("q"), "/10^d"))];
const TRUNCATED: &[Form] = &[("u", "if(u < 0, ceil(u), floor(u))")];

const FLOORED_REMAINDER: &[Form] = &[("u, v", "mod(u, v)")];
/// It has the sign of u.
const TRUNCATED_REMAINDER: &[Form] =
    &[("u, P", "if(u < 0, -mod(-u, P), mod(u, P))"), ("u, v", "if(u < 0, -mod(-u, abs(v)), mod(u, abs(v)))")];
/// That of IEEE 754, which is at most half of v in size.
const NEAREST_REMAINDER: &[Form] = &[("u, v", concat!("q = u/v; u - v*", even!("q")))];

const ROUNDING: &[Row] = &[
    row("round", &[Python, SymPy, R], ROUND_TO_EVEN),
    row("round", &[Julia], &[("u", even!("u"))]),
    row("round", &[Matlab], &[("u, d", "round(u*10^d)/10^d")]),
    row("round", &[Java, JavaScript], &[("u", "floor(u + 0.5)")]),
    row("np.around", &[Python], ROUND_TO_EVEN),
    row("rint nearbyint", &[C, Java, Python], &[("u", even!("u"))]),
    row("Round", &[Mathematica], &[("u", even!("u")), ("u, v", concat!("q = u/v; v*", even!("q")))]),
    refused("Round", &[Java], "C# rounds halves to even and Go away from 0: write rint or std::round"),
    row("trunc", &[C, JavaScript, Python, R, Julia], TRUNCATED),
    row("fix", &[Python, Matlab], TRUNCATED),
    row("IntegerPart", &[Mathematica], TRUNCATED),
];

const REMAINDERS: &[Row] = &[
    row("%", &[Python, SymPy], FLOORED_REMAINDER),
    row("%", &[C, Java, JavaScript, Julia], TRUNCATED_REMAINDER),
    row("%%", &[R], FLOORED_REMAINDER),
    row("np.remainder torch.remainder", &[Python], FLOORED_REMAINDER),
    row("mod", &[Matlab], &[("u, C", SAME), ("u, v", "if(abs(v) > 0, mod(u, v), u)")]),
    row("Mod", &[Mathematica], &[("u, v, d", "d + mod(u - d, v)")]),
    row("Mod", &[Java], TRUNCATED_REMAINDER),
    row("MOD", &[Fortran], TRUNCATED_REMAINDER),
    row("fmod", &[C, Python], TRUNCATED_REMAINDER),
    row("rem", &[Matlab, Julia], TRUNCATED_REMAINDER),
    row("math.remainder", &[Python], NEAREST_REMAINDER),
    row("remainder", &[C], NEAREST_REMAINDER),
    refused(
        "remainder",
        &[Python],
        "libraries differ on it: write np.remainder, math.remainder or std::remainder",
    ),
];

/// Most libraries give the origin the angle 0.
const ANGLE_OF_POINT: Form = ("v, u", "if(abs(v) + abs(u) > 0, atan2(v, u), 0)");
const ANGLE_RENAMED: &[Form] = &[("C, u", "atan2(C, u)"), ("v, C", "atan2(v, C)"), ANGLE_OF_POINT];
const PHASE: &[Form] = &[("z", "if(abs(z) > 0, arg(z), 0)")];

const ANGLES: &[Row] = &[
    row(
        "atan2 Atan2",
        &[C, Java, JavaScript, Python, SymPy, R, Matlab],
        &[("C, u", SAME), ("v, C", SAME), ANGLE_OF_POINT],
    ),
    row("arctan2", &[Python], ANGLE_RENAMED),
    row("atan", &[Julia], ANGLE_RENAMED),
    row("ArcTan", &[Mathematica], &[("u, v", "atan2(v, u)")]),
    row("ATAN2", &[Spreadsheet], &[("u, v", "atan2(v, u)")]),
    row("angle", &[Python, Matlab, Julia], PHASE),
    row("cmath.phase", &[Python], PHASE),
    row("arg", &[C, Matlab], PHASE),
    row("Arg", &[R, Mathematica], PHASE),
];

const COMPLEX_NUMBERS: &[Row] = &[
    row("real", &[C, Python, Matlab, Julia], &[("z", "re(z)")]),
    row("imag", &[C, Python, Matlab, Julia], &[("z", "im(z)")]),
    row("conjugate", &[Python, SymPy], &[("z", "conj(z)")]),
    row("Conjugate", &[Mathematica], &[("z", "conj(z)")]),
    row("Mod", ANY, &[("z", "abs(z)")]),
    row("complex", &[C, Python, SymPy, Matlab, Julia], &[("z", "complex(z, 0)")]),
    refused("complex", &[R], "its first argument is a length: write a + b*1i"),
    row("cmath.rect", &[Python], &[("r, t", "r*exp(complex(0, t))")]),
    row("cmath.exp", &[Python], &[("z", "exp(complex(z, 0))")]),
    row("cmath.sqrt", &[Python], &[("z", "sqrt(complex(z, 0))")]),
    row("cmath.log", &[Python], &[("z", "ln(complex(z, 0))")]),
    row("cmath.log10", &[Python], &[("z", "log10(complex(z, 0))")]),
    row("cmath.sin", &[Python], &[("z", "sin(complex(z, 0))")]),
    row("cmath.cos", &[Python], &[("z", "cos(complex(z, 0))")]),
    row("cmath.tan", &[Python], &[("z", "tan(complex(z, 0))")]),
    row("cmath.sinh", &[Python], &[("z", "sinh(complex(z, 0))")]),
    row("cmath.cosh", &[Python], &[("z", "cosh(complex(z, 0))")]),
    row("cmath.tanh", &[Python], &[("z", "tanh(complex(z, 0))")]),
    refused(
        "cmath.asin cmath.acos cmath.atan cmath.asinh cmath.acosh cmath.atanh",
        &[Python],
        "the inverse functions take real arguments only: write math. for cmath.",
    ),
];

const BINOMIAL: &[Form] = &[("u, v", "choose(u, v)")];

/// The second term takes away the values at the poles of Γ(u + 1).
const STRICT_BINOMIAL: &[Form] = &[("u, v", "choose(u, v) + 0*lgamma(u + 1)")];

/// R rounds v first, and has 0 for a negative one.
const ROUNDED_BINOMIAL: &[Form] = &[
    ("u, N", SAME),
    (
        "V, v",
        concat!(
            "k = ",
            even!("v"),
            "; if(V > -0.5, choose(V, k), if(k < 0, 0, (-1)^k*choose(k - V - 1, k)))"
        ),
    ),
    ("u, v", concat!("choose(u, ", even!("v"), ")")),
];

const COUNTING: &[Row] = &[
    row("math.factorial", &[Python], &[("u", SAME)]),
    row("factorial", &[Python], &[("P", SAME), ("u", "if(u < 0, 0, factorial(u))")]),
    refused("np.choose", &[Python], "it picks from a list: write special.binom for the binomial coefficient"),
    row("lfactorial", &[R], &[("u", "lgamma(u + 1)")]),
    row("binom", &[Python], STRICT_BINOMIAL),
    row("binomial", &[SymPy, Julia], BINOMIAL),
    row("Binomial", &[Mathematica], BINOMIAL),
    row("nchoosek", &[Matlab], BINOMIAL),
    row("comb", &[Python], &[("u, v", "if(min(v, u - v) < 0, 0, choose(u, v))")]),
    row("choose", &[R], ROUNDED_BINOMIAL),
];

const NORMAL_QUANTILE: &[Form] =
    &[("p", "norminv(p)"), ("p, m", "norminv(p, m)"), ("p, m, s", "norminv(p, m, s)")];
const BRANCH_FIRST: Form = ("k, u", "lambertw(u, k)");

const INVERSES: &[Row] = &[
    row("lambertw", &[Matlab], &[BRANCH_FIRST]),
    // Julia has the branch last, so this is MATLAB's in a text that could be in either.
    row("lambertw", &[Julia], &[("k, V", "lambertw(V, k)")]),
    row("ProductLog", &[Mathematica], &[("u", "lambertw(u)"), BRANCH_FIRST]),
    row("LambertW", &[Mathematica], &[BRANCH_FIRST]),
    row("lambertW0", &[R], &[("u", "lambertw(u)")]),
    row("lambertWm1", &[R], &[("u", "lambertw(u, -1)")]),
    row("InverseErf", &[Mathematica], &[("u", "erfinv(u)")]),
    row("InverseErfc", &[Mathematica], &[("u", "erfcinv(u)")]),
    row("ndtri", &[Python], &[("p", "norminv(p)")]),
    row("qnorm", &[R], NORMAL_QUANTILE),
    row("norm.ppf", &[Python], NORMAL_QUANTILE),
    row(
        "norm.isf",
        &[Python],
        &[("p", "-norminv(p)"), ("p, m", "m - norminv(p)"), ("p, m, s", "-norminv(p, -m, s)")],
    ),
    row(
        "norm.sf",
        &[Python],
        &[("u", "normcdf(-u)"), ("u, m", "normcdf(m - u)"), ("u, m, s", "normcdf(m, u, s)")],
    ),
];

const GAMMA_CDF: Form = ("u, a", "if(u > 0, gammap(a, u), 0)");
const UPPER_GAMMA: &[Form] = &[("a, u", "gamma(a)*gammaq(a, u)")];

const INCOMPLETE_FUNCTIONS: &[Row] = &[
    row("special.gammainc", &[Python], &[("a, u", "gammap(a, u)")]),
    // In PyTorch, JAX and TensorFlow, `igamma` is the other tail than in MATLAB, and is regularised.
    row("igamma", &[Python], &[("a, u", "gammap(a, u)")]),
    row("gammaincc igammac", &[Python], &[("a, u", "gammaq(a, u)")]),
    row("special.betainc", &[Python], &[("a, b, u", "betareg(a, b, u)")]),
    row("betaincc", &[Python], &[("a, b, u", "betareg(b, a, 1 - u)")]),
    continued(Support, "gammainc", &[Matlab], &[("u, a", "gammap(a, u)")]),
    row("betainc", &[Matlab], &[("u, a, b", "betareg(a, b, u)")]),
    continued(Support, "igamma", &[Matlab], UPPER_GAMMA),
    continued(Support, "uppergamma", &[SymPy], UPPER_GAMMA),
    continued(Support, "lowergamma", &[SymPy], &[("a, u", "gamma(a)*gammap(a, u)")]),
    continued(Support, "Gamma", &[Mathematica], UPPER_GAMMA),
    continued(
        Support,
        "GammaRegularized",
        &[Mathematica],
        &[("a, u", "gammaq(a, u)"), ("a, 0, u", "gammap(a, u)"), ("a, u, v", "gammaq(a, u) - gammaq(a, v)")],
    ),
    continued(Support, "Beta", &[Mathematica], &[("u, a, b", "beta(a, b)*betareg(a, b, u)")]),
    continued(Support, "BetaRegularized", &[Mathematica], &[("u, a, b", "betareg(a, b, u)")]),
    // A distribution function has values outside its support. R's third argument is a rate, and MATLAB's a scale.
    row("pgamma", &[R], &[GAMMA_CDF, ("u, a, r", "if(u > 0, gammap(a, r*u), 0)")]),
    row("gamcdf", &[Matlab], &[GAMMA_CDF, ("u, a, s", "if(u > 0, gammap(a, u/s), 0)")]),
    row("pchisq", &[R], CHI_SQUARE_CDF),
    row("chi2cdf", &[Matlab], CHI_SQUARE_CDF),
    row("pbeta", &[R], BETA_CDF),
    row("betacdf", &[Matlab], BETA_CDF),
];

const CHI_SQUARE_CDF: &[Form] = &[("u, d", "if(u > 0, gammap(d/2, u/2), 0)")];
const BETA_CDF: &[Form] = &[("u, a, b", "if(u > 0, if(u < 1, betareg(a, b, u), 1), 0)")];

const Y: &[Form] = &[("n, u", "bessely(n, u)")];
const I: &[Form] = &[("n, u", "besseli(n, u)")];
const K: &[Form] = &[("n, u", "besselk(n, u)")];
const SPHERICAL_J: &[Form] = &[("n, u", "sphericalj(n, u)")];
const SPHERICAL_Y: &[Form] = &[("n, u", "sphericaly(n, u)")];
const SCALED_I: &str = "exp(-abs(u))*besseli(n, u)";
const SCALED_K: &str = "exp(u)*besselk(n, u)";
const Y_ORDER_LAST: &[Form] = &[("u, n", "bessely(n, u)")];
const I_ORDER_LAST: &[Form] = &[("u, n", "besseli(n, u)")];
const K_ORDER_LAST: &[Form] = &[("u, n", "besselk(n, u)")];

const BESSEL_FUNCTIONS: &[Row] = &[
    row("yv", &[Python], Y),
    row("iv", &[Python], I),
    row("kv kn", &[Python], K),
    row("yn", &[C, Python], Y),
    row("cyl_neumann", &[C], Y),
    row("cyl_bessel_i", &[C], I),
    row("cyl_bessel_k", &[C], K),
    row("y0", &[C, Python], &[("u", "bessely(0, u)")]),
    row("y1", &[C, Python], &[("u", "bessely(1, u)")]),
    row("i0", &[Python], &[("u", "besseli(0, u)")]),
    row("i1", &[Python], &[("u", "besseli(1, u)")]),
    row("k0", &[Python], &[("u", "besselk(0, u)")]),
    row("k1", &[Python], &[("u", "besselk(1, u)")]),
    row("bessely0", &[Julia], &[("u", "bessely(0, u)")]),
    row("bessely1", &[Julia], &[("u", "bessely(1, u)")]),
    row("besselY", ANY, Y_ORDER_LAST),
    row("besselI", ANY, I_ORDER_LAST),
    row("besselK", ANY, K_ORDER_LAST),
    row("BESSELY", &[Spreadsheet], Y_ORDER_LAST),
    row("BESSELI", &[Spreadsheet], I_ORDER_LAST),
    row("BESSELK", &[Spreadsheet], K_ORDER_LAST),
    row("ive", &[Python], &[("n, u", SCALED_I)]),
    row("kve", &[Python], &[("n, u", SCALED_K)]),
    row("besselix", &[Julia], &[("n, u", SCALED_I)]),
    row("besselkx", &[Julia], &[("n, u", SCALED_K)]),
    row("besseli", &[Matlab], &[("n, u, 0", "besseli(n, u)"), ("n, u, 1", SCALED_I)]),
    row("besselk", &[Matlab], &[("n, u, 0", "besselk(n, u)"), ("n, u, 1", SCALED_K)]),
    row("i0e", &[Python], &[("u", "exp(-abs(u))*besseli(0, u)")]),
    row("i1e", &[Python], &[("u", "exp(-abs(u))*besseli(1, u)")]),
    row("k0e", &[Python], &[("u", "exp(u)*besselk(0, u)")]),
    row("k1e", &[Python], &[("u", "exp(u)*besselk(1, u)")]),
    row("spherical_jn", &[Python], SPHERICAL_J),
    row("spherical_yn", &[Python], SPHERICAL_Y),
    row("yn", &[SymPy], SPHERICAL_Y),
    row("sph_bessel", &[C], SPHERICAL_J),
    row("sph_neumann", &[C], SPHERICAL_Y),
    row("sphericalbesselj", &[Julia], SPHERICAL_J),
    row("sphericalbessely", &[Julia], SPHERICAL_Y),
    row("SphericalBesselJ", &[Mathematica], SPHERICAL_J),
    row("SphericalBesselY", &[Mathematica], SPHERICAL_Y),
];

const CURVES: &[Row] = &[
    row("interp", &[Python, SymPy], &[("u, xs, ys", "interpheld(u, xs, ys)")]),
    row("interp1", &[Matlab], &[("xs, ys, u", "interp(u, xs, ys)")]),
    continued(Data, "spline", &[Matlab], &[("xs, ys, u", "spline(u, xs, ys)")]),
    continued(Data, "pchip", &[Matlab], &[("xs, ys, u", "pchip(u, xs, ys)")]),
    // Julia has neither, so these are MATLAB's in a text that could be in either.
    continued(Data, "spline", &[Julia], &[("xs, ys, V", "spline(V, xs, ys)")]),
    continued(Data, "pchip", &[Julia], &[("xs, ys, V", "pchip(V, xs, ys)")]),
    refused("spline", &[R], "it makes a table, with other ends: for minorant's spline, leave out R's syntax"),
];

pub(super) const ROWS: [&[Row]; 9] = [
    ROUNDING,
    REMAINDERS,
    ANGLES,
    COMPLEX_NUMBERS,
    COUNTING,
    INVERSES,
    INCOMPLETE_FUNCTIONS,
    BESSEL_FUNCTIONS,
    CURVES,
];

/// Names that need their module, or another mark of their language. The short ones are more often parameters, and
/// mpmath has other functions under the long ones.
pub(super) const ONLY_WITH_MARK: [&str; 8] = ["y0", "y1", "i0", "i1", "k0", "k1", "gammainc", "betainc"];
