//! The list of the language's functions. Each line names a type in `functions/`, which has all of its rules.
//!
//! Each list is a macro that hands its lines to another. Here that makes an enum of them, and in
//! `functions/dispatch.rs` a `match` on that enum.

use super::bessel::BesselMember;

/// The functions of one argument that both pxfm and MPFR have.
macro_rules! elementary_functions {
    ($then:ident $($before:tt)*) => {
        $then! {
            $($before)*
            /// The sine.
            Sin in elementary::trigonometric;
            /// The cosine.
            Cos in elementary::trigonometric;
            /// The tangent.
            Tan in elementary::trigonometric;
            /// The secant.
            Sec in elementary::trigonometric;
            /// The cosecant.
            Csc in elementary::trigonometric;
            /// The cotangent.
            Cot in elementary::trigonometric;
            /// The inverse sine.
            Asin in elementary::inverse_trigonometric;
            /// The inverse cosine.
            Acos in elementary::inverse_trigonometric;
            /// The inverse tangent.
            Atan in elementary::inverse_trigonometric;
            /// The hyperbolic sine.
            Sinh in elementary::hyperbolic;
            /// The hyperbolic cosine.
            Cosh in elementary::hyperbolic;
            /// The hyperbolic tangent.
            Tanh in elementary::hyperbolic;
            /// The hyperbolic secant.
            Sech in elementary::hyperbolic;
            /// The inverse hyperbolic sine.
            Asinh in elementary::inverse_hyperbolic;
            /// The inverse hyperbolic cosine.
            Acosh in elementary::inverse_hyperbolic;
            /// The inverse hyperbolic tangent.
            Atanh in elementary::inverse_hyperbolic;
            /// e to the power x.
            Exp in elementary::exponential;
            /// 2 to the power x.
            Exp2 in elementary::exponential;
            /// `exp(x) - 1`, accurate near zero.
            Expm1 in elementary::exponential;
            /// The natural logarithm.
            Ln in elementary::logarithm;
            /// The logarithm to base 2.
            Log2 in elementary::logarithm;
            /// The logarithm to base 10.
            Log10 in elementary::logarithm;
            /// `ln(1 + x)`, accurate near zero.
            Log1p in elementary::logarithm;
            /// The square root.
            Sqrt in elementary::roots;
            /// The real cube root.
            Cbrt in elementary::roots;
            /// The absolute value.
            Abs in elementary::piecewise;
            /// The error function.
            Erf in elementary::error_function;
            /// `1 - erf(x)`, accurate for large x.
            Erfc in elementary::error_function;
            /// -1, 0 or 1.
            Sign in elementary::piecewise;
            /// The greatest integer not above x.
            Floor in elementary::piecewise;
            /// The least integer not below x.
            Ceil in elementary::piecewise;
        }
    };
}

/// The special functions that have a Taylor series and an asymptotic expansion of their own.
macro_rules! special_primitives {
    ($then:ident $($before:tt)*) => {
        $then! {
            $($before)*
            LogGamma in special::gamma;
            Polygamma(order: u16) in special::gamma;
            Bessel(member: BesselMember) in special::bessel;
            Lambert(branch: Branch) in special::lambert;
            Omega in special::omega;
            InverseErf in special::inverse_error;
            InverseErfc in special::inverse_error;
        }
    };
}

/// All special functions: those above, and these, whose series follow from those of others.
macro_rules! special_functions {
    ($then:ident $($before:tt)*) => {
        $crate::number::special_primitives! {
            $then $($before)*
            Gamma in special::gamma;
            Round in special::round;
            StirlingError in special::stirling;
            ScaledErfc in special::scaled_error;
        }
    };
}

/// All functions with series of their own: these elementary ones, and the special ones above.
macro_rules! primitive_functions {
    ($then:ident $($before:tt)*) => {
        $crate::number::special_primitives! {
            $then $($before)*
            Exp in elementary::exponential;
            Ln in elementary::logarithm;
            Sin in elementary::trigonometric;
            Cos in elementary::trigonometric;
            Atan in elementary::inverse_trigonometric;
            Erf in elementary::error_function;
            Erfc in elementary::error_function;
            RepeatedErfc(order: u16) in special::scaled_error;
        }
    };
}

/// The functions that are formulas in the others.
macro_rules! composite_functions {
    ($then:ident $($before:tt)*) => {
        $then! {
            $($before)*
            Beta in composite::beta;
            LogBeta in composite::beta;
            NormalCdf in composite::distributions;
            NormalPdf in composite::distributions;
            NormalQuantile in composite::distributions;
            Logistic in composite::distributions;
            Hypot in composite::geometry;
            Sinc in composite::geometry;
            Angle in composite::geometry;
            Modulo in composite::counting;
            Factorial in composite::counting;
            Binomial in composite::counting;
        }
    };
}

pub(crate) use {
    composite_functions, elementary_functions, primitive_functions, special_functions, special_primitives,
};

/// A real branch of Lambert's W.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Branch {
    /// The branch 0, from -1 up.
    Principal,
    /// The branch -1, from -1 down.
    Lower,
}

/// A regularised incomplete function. Its shapes are operands, so it is in none of the lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Incomplete {
    LowerGamma,
    UpperGamma,
    Beta,
}

macro_rules! as_enum {
    (
        $(#[$attribute:meta])* $visibility:vis enum $Enum:ident;
        $($(#[$doc:meta])* $Name:ident $(($order:ident: $Order:ty))? in $($file:ident)::+;)*
    ) => {
        $(#[$attribute])*
        $visibility enum $Enum {
            $($(#[$doc])* $Name $(($Order))?,)*
        }
    };
}

elementary_functions! { as_enum
    /// A function of one argument in the formula language.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum Function;
}

special_functions! { as_enum
    /// A special function of one argument, with its order if it has one.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(crate) enum Special;
}

primitive_functions! { as_enum
    /// An analytic function to which others are reduced for exact points, Taylor series and expansions.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) enum Primitive;
}

composite_functions! { as_enum
    /// A function that is written out when a formula is compiled.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Composite;
}
