//! The table of the language's functions of one argument.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt;

/// Where a function is defined.
#[derive(Clone, Copy)]
pub(crate) enum Domain {
    Reals,
    /// Between two ends that belong to it, and at which the slope is infinite.
    Closed(f64, f64),
    /// Between two ends that do not belong to it.
    Open(f64, f64),
}

/// How a function's range follows from its values at the ends of an interval.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Rising,
    Falling,
    /// Even, and rising to the right of zero.
    Valley,
    /// Even, and falling to the right of zero.
    Hill,
    /// Rising in jumps.
    Steps,
    /// Built from the sine and the cosine.
    Periodic,
}

pub(crate) struct Entry {
    /// The name that is printed, then the others that are read.
    pub(crate) names: &'static [&'static str],
    pub(crate) domain: Domain,
    pub(crate) shape: Shape,
    /// Bounds on the values.
    pub(crate) range: (f64, f64),
}

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident: $names:expr, $domain:expr, $shape:ident, $range:expr, $double:expr, $mpfr:expr;)*) => {
        /// A function of one argument in the formula language.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Function {
            $($(#[$doc])* $name,)*
        }

        impl Function {
            /// Every function.
            pub const ALL: &'static [Self] = &[$(Self::$name,)*];

            #[inline]
            pub(crate) const fn entry(self) -> &'static Entry {
                use Domain::*;
                match self {
                    $(Self::$name => &const { Entry { names: &$names, domain: $domain, shape: Shape::$shape, range: $range } },)*
                }
            }

            #[inline(always)]
            pub(crate) fn of_double(self, x: f64) -> f64 {
                const TABLE: &[fn(f64) -> f64] = &[$($double,)*];
                TABLE[self as usize](x)
            }

            /// Replaces `x` by the function's value and says on which side of the exact value that lies.
            #[cfg(feature = "mp")]
            pub(crate) fn of_mpfr(self, x: &mut rug::Float, round: rug::float::Round) -> std::cmp::Ordering {
                use rug::Float as R;
                use super::mp::{exactly, reciprocal_of, cosine_over_sine, sign_in_place};
                super::caches::free_with_thread();
                match self {
                    $(Self::$name => ($mpfr)(x, round),)*
                }
            }
        }
    };
}

const INF: f64 = f64::INFINITY;
const ANY: (f64, f64) = (-INF, INF);
const UNIT: (f64, f64) = (-1.0, 1.0);
const NON_NEGATIVE: (f64, f64) = (0.0, INF);
const RIGHT_ANGLES: (f64, f64) = (-FRAC_PI_2.next_up(), FRAC_PI_2.next_up());

// The reciprocal functions round twice in both types, so that `Mp` at 53 bits matches `f64`.
functions! {
    /// The sine.
    Sin: ["sin"], Reals, Periodic, UNIT, pxfm::f_sin, R::sin_round;
    /// The cosine.
    Cos: ["cos"], Reals, Periodic, UNIT, pxfm::f_cos, R::cos_round;
    /// The tangent.
    Tan: ["tan"], Reals, Periodic, ANY, pxfm::f_tan, R::tan_round;
    /// The secant.
    Sec: ["sec"], Reals, Periodic, ANY, |x| 1.0 / pxfm::f_cos(x), reciprocal_of(R::cos_round);
    /// The cosecant.
    Csc: ["csc"], Reals, Periodic, ANY, |x| 1.0 / pxfm::f_sin(x), reciprocal_of(R::sin_round);
    /// The cotangent.
    Cot: ["cot"], Reals, Periodic, ANY, |x| pxfm::f_cos(x) / pxfm::f_sin(x), cosine_over_sine;
    /// The inverse sine.
    Asin: ["asin", "arcsin"], Closed(-1.0, 1.0), Rising, RIGHT_ANGLES, pxfm::f_asin, R::asin_round;
    /// The inverse cosine.
    Acos: ["acos", "arccos"], Closed(-1.0, 1.0), Falling, (0.0, PI.next_up()), pxfm::f_acos, R::acos_round;
    /// The inverse tangent.
    Atan: ["atan", "arctan"], Reals, Rising, RIGHT_ANGLES, pxfm::f_atan, R::atan_round;
    /// The hyperbolic sine.
    Sinh: ["sinh"], Reals, Rising, ANY, pxfm::f_sinh, R::sinh_round;
    /// The hyperbolic cosine.
    Cosh: ["cosh"], Reals, Valley, (1.0, INF), pxfm::f_cosh, R::cosh_round;
    /// The hyperbolic tangent.
    Tanh: ["tanh"], Reals, Rising, UNIT, pxfm::f_tanh, R::tanh_round;
    /// The hyperbolic secant.
    Sech: ["sech"], Reals, Hill, (0.0, 1.0), |x| 1.0 / pxfm::f_cosh(x), reciprocal_of(R::cosh_round);
    /// The inverse hyperbolic sine.
    Asinh: ["asinh", "arcsinh", "arsinh"], Reals, Rising, ANY, pxfm::f_asinh, R::asinh_round;
    /// The inverse hyperbolic cosine.
    Acosh: ["acosh", "arccosh", "arcosh"], Closed(1.0, INF), Rising, NON_NEGATIVE, pxfm::f_acosh, R::acosh_round;
    /// The inverse hyperbolic tangent.
    Atanh: ["atanh", "arctanh", "artanh"], Open(-1.0, 1.0), Rising, ANY, pxfm::f_atanh, R::atanh_round;
    /// e to the power x.
    Exp: ["exp"], Reals, Rising, NON_NEGATIVE, pxfm::f_exp, R::exp_round;
    /// 2 to the power x.
    Exp2: ["exp2"], Reals, Rising, NON_NEGATIVE, pxfm::f_exp2, R::exp2_round;
    /// `exp(x) - 1`, accurate near zero.
    Expm1: ["expm1"], Reals, Rising, (-1.0, INF), pxfm::f_expm1, R::exp_m1_round;
    /// The natural logarithm.
    Ln: ["ln", "log"], Open(0.0, INF), Rising, ANY, pxfm::f_log, R::ln_round;
    /// The logarithm to base 2.
    Log2: ["log2"], Open(0.0, INF), Rising, ANY, pxfm::f_log2, R::log2_round;
    /// The logarithm to base 10.
    Log10: ["log10"], Open(0.0, INF), Rising, ANY, pxfm::f_log10, R::log10_round;
    /// `ln(1 + x)`, accurate near zero.
    Log1p: ["log1p"], Open(-1.0, INF), Rising, ANY, pxfm::f_log1p, R::ln_1p_round;
    /// The square root.
    Sqrt: ["sqrt"], Closed(0.0, INF), Rising, NON_NEGATIVE, f64::sqrt, R::sqrt_round;
    /// The real cube root.
    Cbrt: ["cbrt"], Reals, Rising, ANY, pxfm::f_cbrt, R::cbrt_round;
    /// The absolute value.
    Abs: ["abs", "fabs"], Reals, Valley, NON_NEGATIVE, f64::abs, exactly(R::abs_mut);
    /// The error function.
    Erf: ["erf"], Reals, Rising, UNIT, pxfm::f_erf, R::erf_round;
    /// `1 - erf(x)`, accurate for large x.
    Erfc: ["erfc"], Reals, Falling, (0.0, 2.0), pxfm::f_erfc, R::erfc_round;
    /// -1, 0 or 1.
    Sign: ["sign", "sgn"], Reals, Steps, UNIT, |x: f64| if x == 0.0 { 0.0 } else { x.signum() }, exactly(sign_in_place);
    /// The greatest integer not above x.
    Floor: ["floor"], Reals, Steps, ANY, f64::floor, exactly(R::floor_mut);
    /// The least integer not below x.
    Ceil: ["ceil"], Reals, Steps, ANY, f64::ceil, exactly(R::ceil_mut);
}

impl Function {
    /// The name that a formula prints.
    pub const fn name(self) -> &'static str {
        self.entry().names[0]
    }

    /// Whether the function is constant between jumps.
    #[inline]
    pub(crate) const fn is_stepwise(self) -> bool {
        matches!(self.entry().shape, Shape::Steps)
    }

    /// Every name under which the parser knows the function.
    pub(crate) const fn names(self) -> &'static [&'static str] {
        self.entry().names
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
