//! Formulas that are built by ordinary code.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::{Bindings, Code, Formula, List, Number};
use crate::error::Error;
use crate::functions::composite::{beta, counting, distributions, geometry};
use crate::functions::incomplete;
use crate::functions::special::{bessel, gamma, inverse_error, lambert, omega, round, scaled_error};
use crate::functions::{Notation, curve};
use crate::method::Setting;
use crate::number::{Float, Function, Kernel, Rational};
use crate::syntax::parts::{self, Part, PartId, Shape};
use crate::syntax::{self, Builtin, Comparison, ComplexFunction, Constant, Expression, Operator};

/// The variable is the first part.
const VARIABLE: PartId = 0;

#[derive(Default)]
struct Arena {
    variable: String,
    parts: Vec<Part>,
    known: HashMap<Part, PartId>,
    bindings: Bindings,
    /// The first thing that went wrong, which an operator cannot return.
    error: Option<Error>,
}

/// A part of a formula under construction: see [`Formula::from_fn`]. Copies share it.
#[derive(Clone, Copy)]
#[must_use]
pub struct Expr<'a> {
    arena: &'a RefCell<Arena>,
    id: PartId,
}

/// A comparison of two parts, for a choice or a claim.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Condition<'a>(pub(super) Expr<'a>, pub(super) Comparison, pub(super) Expr<'a>);

mod sealed {
    pub trait Sealed<'a> {
        fn beside(self, other: super::Expr<'a>) -> super::Expr<'a>;
    }
}

/// An [`Expr`], or an `f64` that stands for its exact binary value.
pub trait Operand<'a>: sealed::Sealed<'a> {}

impl<'a> Operand<'a> for Expr<'a> {}

impl<'a> sealed::Sealed<'a> for Expr<'a> {
    fn beside(self, _: Self) -> Self {
        self
    }
}

impl Operand<'_> for f64 {}

impl<'a> sealed::Sealed<'a> for f64 {
    fn beside(self, other: Expr<'a>) -> Expr<'a> {
        other.constant(self)
    }
}

/// A literal that is exactly this float, which must be finite and not negative.
fn literal(size: f64) -> String {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let short = size.to_text();
    if Rational::of_literal(&short).is_some_and(|exact| Some(exact) == Rational::of_double(size)) {
        return short;
    }
    // A subnormal number has the least exponent, and no leading one.
    let exponent = (size.to_bits() >> FRACTION_BITS).max(1) as i32 + f64::MIN_EXP - 2 - FRACTION_BITS as i32;
    format!("{:#x}p{exponent}", size.scaled(-exponent) as u64)
}

fn named(notation: &'static Notation) -> Shape {
    Shape::Apply(Builtin::Named(notation))
}

macro_rules! functions {
    ($shape:path: $($method:ident $name:expr;)*) => {$(
        #[doc = concat!("The language's `", stringify!($method), "`.")]
        pub fn $method(self) -> Self {
            self.node($shape($name), &[self])
        }
    )*};
}

macro_rules! binary {
    ($($(#[$doc:meta])* $method:ident $shape:expr;)*) => {$(
        $(#[$doc])*
        pub fn $method(self, other: impl Operand<'a>) -> Expr<'a> {
            self.node($shape, &[self, other.beside(self)])
        }
    )*};
}

macro_rules! comparisons {
    ($($(#[$doc:meta])* $method:ident $comparison:ident;)*) => {$(
        $(#[$doc])*
        pub fn $method(self, other: impl Operand<'a>) -> Condition<'a> {
            Condition(self, Comparison::$comparison, other.beside(self))
        }
    )*};
}

impl<'a> Expr<'a> {
    fn node(self, shape: Shape, operands: &[Self]) -> Self {
        let part = Part { shape, operands: operands.iter().map(|operand| operand.id).collect() };
        let arena = &mut *self.arena.borrow_mut();
        let id = *arena.known.entry(part).or_insert_with_key(|part| {
            arena.parts.push(part.clone());
            arena.parts.len() - 1
        });
        Self { id, ..self }
    }

    fn failed(self, error: Error) -> Self {
        self.arena.borrow_mut().error.get_or_insert(error);
        self
    }

    /// A float's exact binary value, as a part of the same formula.
    pub fn constant(self, value: f64) -> Self {
        if !value.is_finite() {
            return self.failed(Error::out_of_range(Setting::Parameter, "finite", value));
        }
        let size = self.exact(&literal(value.abs()));
        if value < 0.0 { -size } else { size }
    }

    /// A number with the exact value of its digits, such as `"0.1"` or `"-0x1.8p3"`.
    pub fn exact(self, digits: &str) -> Self {
        let unsigned = digits.strip_prefix('-').unwrap_or(digits);
        let Some(decimal) = syntax::decimal_of_literal(unsigned) else {
            let expected = "a number within the limits of a literal";
            return self.failed(Error::out_of_range(Setting::Parameter, expected, format!("`{digits}`")));
        };
        let size = self.node(Shape::Literal(decimal), &[]);
        if unsigned == digits { size } else { -size }
    }

    /// Pi itself, where `std::f64::consts::PI` is a little less.
    pub fn pi(self) -> Self {
        self.node(Shape::Constant(Constant::Pi), &[])
    }

    /// A parameter, which [`Formula::set`] can change. Give each once. As text, such as `"0.1"`, its value is exact.
    pub fn parameter(self, name: &str, value: impl Into<Number>) -> Self {
        self.bind(name, |bindings| bindings.number(name, value))
    }

    /// A column of data for [`sum`](Self::sum), [`mean`](Self::mean) and [`prod`](Self::prod). Give each once.
    pub fn list(self, name: &str, values: impl Into<List>) -> Self {
        self.bind(name, |bindings| bindings.list(name, values))
    }

    fn bind(self, name: &str, add: impl FnOnce(Bindings) -> Bindings) -> Self {
        let mut arena = self.arena.borrow_mut();
        arena.bindings = add(std::mem::take(&mut arena.bindings));
        if name == arena.variable {
            arena.error.get_or_insert(Error::ParameterName(name.to_owned()));
        }
        drop(arena);
        self.node(Shape::Name(name.to_owned()), &[])
    }

    /// Any of the elementary functions.
    pub fn apply(self, function: Function) -> Self {
        self.node(Shape::Call(function), &[self])
    }

    /// A whole power, for which the base may be negative.
    pub fn powi(self, exponent: i32) -> Self {
        self.pow(f64::from(exponent))
    }

    /// The polygamma function of this order.
    pub fn polygamma(self, order: u16) -> Self {
        self.node(named(&gamma::POLYGAMMA), &[self.constant(order.into()), self])
    }

    /// The regularised lower incomplete gamma function of this part, with a constant shape.
    pub fn gammap(self, shape: impl Operand<'a>) -> Self {
        self.node(named(&incomplete::LOWER_GAMMA), &[shape.beside(self), self])
    }

    /// The upper one.
    pub fn gammaq(self, shape: impl Operand<'a>) -> Self {
        self.node(named(&incomplete::UPPER_GAMMA), &[shape.beside(self), self])
    }

    /// The regularised incomplete beta function of this part, with constant shapes.
    pub fn betareg(self, a: impl Operand<'a>, b: impl Operand<'a>) -> Self {
        self.node(named(&incomplete::BETA), &[a.beside(self), b.beside(self), self])
    }

    /// The branch -1 of Lambert's W.
    pub fn lambertw_lower(self) -> Self {
        self.node(named(&lambert::LAMBERT_W), &[self, self.constant(-1.0)])
    }

    /// Bessel's J of this order.
    pub fn besselj(self, order: i32) -> Self {
        self.node(named(&bessel::BESSEL_J), &[self.constant(order.into()), self])
    }

    /// Bessel's Y of this order.
    pub fn bessely(self, order: i32) -> Self {
        self.node(named(&bessel::BESSEL_Y), &[self.constant(order.into()), self])
    }

    /// The modified Bessel function I of this order.
    pub fn besseli(self, order: i32) -> Self {
        self.node(named(&bessel::BESSEL_I), &[self.constant(order.into()), self])
    }

    /// The modified Bessel function K of this order.
    pub fn besselk(self, order: i32) -> Self {
        self.node(named(&bessel::BESSEL_K), &[self.constant(order.into()), self])
    }

    /// The spherical Bessel function j of this order.
    pub fn sphericalj(self, order: i32) -> Self {
        self.node(named(&bessel::SPHERICAL_J), &[self.constant(order.into()), self])
    }

    /// The spherical Bessel function y of this order.
    pub fn sphericaly(self, order: i32) -> Self {
        self.node(named(&bessel::SPHERICAL_Y), &[self.constant(order.into()), self])
    }

    /// The straight lines between the points (`xs`, `ys`), which are [lists](Self::list), at this argument. Like the
    /// other curves it is undefined outside the data, and the `xs` must increase.
    ///
    /// ```
    /// use minorant::Formula;
    ///
    /// let lines = Formula::from_fn(|x| x.interp(x.list("t", &[0.0, 1.0, 3.0]), x.list("y", &[5.0, 3.0, 4.0])))?;
    /// assert_eq!(*minorant::minimize(&lines, 0..=3)?.x(), 1.0);
    /// # Ok::<(), minorant::Error>(())
    /// ```
    pub fn interp(self, xs: Self, ys: Self) -> Self {
        self.node(named(&curve::INTERP), &[self, xs, ys])
    }

    /// The same lines, with the end values held outside the data.
    pub fn interpheld(self, xs: Self, ys: Self) -> Self {
        self.node(named(&curve::INTERP_HELD), &[self, xs, ys])
    }

    /// The cubic spline through the points, with not-a-knot ends.
    pub fn spline(self, xs: Self, ys: Self) -> Self {
        self.node(named(&curve::SPLINE), &[self, xs, ys])
    }

    /// The cubics through the points that are monotone from one to the next, with SciPy's slopes.
    pub fn pchip(self, xs: Self, ys: Self) -> Self {
        self.node(named(&curve::PCHIP), &[self, xs, ys])
    }

    /// The cubics through the points with these slopes there.
    pub fn hermite(self, xs: Self, ys: Self, slopes: Self) -> Self {
        self.node(named(&curve::HERMITE), &[self, xs, ys, slopes])
    }

    functions! {
        Shape::Call:
        sin Function::Sin; cos Function::Cos; tan Function::Tan; sec Function::Sec; csc Function::Csc; cot Function::Cot;
        asin Function::Asin; acos Function::Acos; atan Function::Atan;
        sinh Function::Sinh; cosh Function::Cosh; tanh Function::Tanh; sech Function::Sech;
        asinh Function::Asinh; acosh Function::Acosh; atanh Function::Atanh;
        exp Function::Exp; exp2 Function::Exp2; expm1 Function::Expm1;
        ln Function::Ln; log2 Function::Log2; log10 Function::Log10; log1p Function::Log1p;
        sqrt Function::Sqrt; cbrt Function::Cbrt; abs Function::Abs; erf Function::Erf; erfc Function::Erfc;
        sign Function::Sign; floor Function::Floor; ceil Function::Ceil;
    }

    functions! {
        named:
        gamma &gamma::GAMMA; lgamma &gamma::LOG_GAMMA; digamma &gamma::DIGAMMA; j0 &bessel::J0; j1 &bessel::J1;
        normcdf &distributions::NORMAL_CDF; normpdf &distributions::NORMAL_PDF; logistic &distributions::LOGISTIC;
        round &round::ROUND; factorial &counting::FACTORIAL;
        lambertw &lambert::LAMBERT_W; wrightomega &omega::OMEGA; erfcx &scaled_error::SCALED_ERFC;
        erfinv &inverse_error::ERF_INVERSE; erfcinv &inverse_error::ERFC_INVERSE; norminv &distributions::NORMAL_QUANTILE;
    }

    functions! {
        Shape::Apply:
        sum Builtin::Sum; mean Builtin::Mean; prod Builtin::Product; diff Builtin::Derivative;
        re Builtin::Complex(ComplexFunction::Re); im Builtin::Complex(ComplexFunction::Im);
        arg Builtin::Complex(ComplexFunction::Arg); conj Builtin::Complex(ComplexFunction::Conj);
    }

    binary! {
        /// This part to the power `other`.
        pow Shape::Binary(Operator::Power);
        /// The lesser of the two.
        min Shape::Binary(Operator::Min);
        /// The greater of the two.
        max Shape::Binary(Operator::Max);
        /// The root of the sum of the squares.
        hypot named(&geometry::HYPOT);
        /// This part plus `other` times the imaginary unit.
        complex Shape::Apply(Builtin::Complex(ComplexFunction::FromParts));
        /// The beta function.
        beta named(&beta::BETA);
        /// The logarithm of its magnitude.
        lbeta named(&beta::LOG_BETA);
        /// The angle of the point (`other`, `self`), from above -pi to pi.
        atan2 named(&geometry::ATAN2);
        /// The language's `mod`: the remainder with the sign of `other`.
        modulo named(&counting::MOD);
        /// The language's `choose`: the binomial coefficient.
        binomial named(&counting::CHOOSE);
    }

    comparisons! {
        /// `self < other`
        lt Less;
        /// `self <= other`
        le LessOrEqual;
        /// `self > other`
        gt Greater;
        /// `self >= other`
        ge GreaterOrEqual;
    }
}

impl<'a> Condition<'a> {
    /// `then` where the comparison holds, and `otherwise` elsewhere.
    pub fn choose(self, then: impl Operand<'a>, otherwise: impl Operand<'a>) -> Expr<'a> {
        let Self(left, comparison, right) = self;
        left.node(Shape::If(comparison), &[left, right, then.beside(left), otherwise.beside(left)])
    }
}

macro_rules! operators {
    ($($Trait:ident $method:ident $operator:ident;)*) => {$(
        impl<'a, T: Operand<'a>> $Trait<T> for Expr<'a> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.node(Shape::Binary(Operator::$operator), &[self, other.beside(self)])
            }
        }

        impl<'a> $Trait<Expr<'a>> for f64 {
            type Output = Expr<'a>;

            fn $method(self, other: Expr<'a>) -> Expr<'a> {
                other.constant(self).$method(other)
            }
        }
    )*};
}

operators! {
    Add add Add;
    Sub sub Subtract;
    Mul mul Multiply;
    Div div Divide;
}

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.node(Shape::Negate, &[self])
    }
}

impl Arena {
    fn tree(&self, root: PartId) -> Expression {
        parts::assemble(&self.parts, root, &self.variable, &self.bindings.names())
    }
}

impl fmt::Debug for Expr<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Expr({})", self.arena.borrow().tree(self.id))
    }
}

impl Formula {
    /// Builds a formula by running `build` once on its variable. Floats stand for their exact binary values.
    ///
    /// ```
    /// use minorant::Formula;
    ///
    /// let waves = Formula::from_fn(|x| x.sin() + (10.0 * x / 3.0).sin())?;
    /// assert_eq!(waves.to_string(), "sin(x) + sin(10*x/3)");
    ///
    /// let huber = Formula::from_fn(|m| {
    ///     let miss = (m.list("y", &[1.0, 2.5, 40.0]) - m).abs();
    ///     miss.lt(1.0).choose(miss.powi(2) / 2.0, miss - 0.5).sum()
    /// })?;
    /// assert!((minorant::minimize(&huber, 0..=50)?.x() - 2.5).abs() < 1e-6);
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a float is not finite, a parameter is bad, or the formula is past a limit on its size.
    pub fn from_fn(build: impl for<'a> FnOnce(Expr<'a>) -> Expr<'a>) -> Result<Self, Error> {
        Self::from_fn_in("x", build)
    }

    /// The same in a variable of another name, which constraints then use too.
    ///
    /// # Errors
    /// The same, and if `variable` is no name or that of an elementary function.
    pub fn from_fn_in(
        variable: &str,
        build: impl for<'a> FnOnce(Expr<'a>) -> Expr<'a>,
    ) -> Result<Self, Error> {
        chain_of(variable, |x| (build(x), Vec::new()))
    }
}

/// The formula that `build` gives first, or the claim that it starts if later sides follow.
pub(super) fn chain_of(
    variable: &str,
    build: impl for<'a> FnOnce(Expr<'a>) -> (Expr<'a>, Vec<(Comparison, Expr<'a>)>),
) -> Result<Formula, Error> {
    if !syntax::can_name_variable(variable) {
        return Err(Error::ParameterName(variable.to_owned()));
    }
    let arena = RefCell::new(Arena { variable: variable.to_owned(), ..Arena::default() });
    let x = Expr { arena: &arena, id: VARIABLE }.node(Shape::Name(variable.to_owned()), &[]);
    let (first, later) = build(x);
    let (comparisons, later): (Vec<_>, Vec<_>) = later.into_iter().unzip();
    let root =
        if later.is_empty() { first.id } else { x.node(Shape::List, &[&[first], &later[..]].concat()).id };
    let arena = arena.into_inner();
    arena.error.clone().map_or(Ok(()), Err)?;
    let has_variable = parts::uses(&arena.parts, root)[VARIABLE] > 0;
    let tree =
        if comparisons.is_empty() { arena.tree(root) } else { arena.tree(root).into_chain(&comparisons) };
    let resolved = arena.bindings.resolved()?;
    let code = Code::built(tree, variable, has_variable);
    Formula::compile(Arc::new(code), arena.bindings, resolved).map_err(Error::without_place)
}
