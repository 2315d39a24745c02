//! Formulas that are built by ordinary code.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Bindings, Formula, List, Number};
use crate::error::Error;
use crate::method::Setting;
use crate::number::{Float, Function, Kernel, Rational};
use crate::syntax::{Builtin, Comparison, Fragment, Operator, Writer};

const VARIABLE: &str = "x";

type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Atom(String),
    Negate,
    Binary(Operator),
    Compare(Comparison),
    Call(&'static str),
}

#[derive(Default)]
struct Arena {
    /// Operands come first.
    nodes: Vec<(Shape, Vec<Id>)>,
    known: HashMap<(Shape, Vec<Id>), Id>,
    bindings: Bindings,
    /// The first thing that went wrong, which an operator cannot return.
    error: Option<Error>,
}

/// A part of a formula under construction: see [`Formula::from_fn`]. Copies share it.
#[derive(Clone, Copy)]
#[must_use]
pub struct Expr<'a> {
    arena: &'a RefCell<Arena>,
    id: Id,
}

/// A comparison of two parts, for a choice.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Condition<'a>(Expr<'a>);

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

macro_rules! functions {
    ($($method:ident $name:expr;)*) => {$(
        #[doc = concat!("The language's `", stringify!($method), "`.")]
        pub fn $method(self) -> Self {
            self.node(Shape::Call($name.name()), &[self])
        }
    )*};
}

macro_rules! binary {
    ($($(#[$doc:meta])* $method:ident -> $Out:ident: $wrap:expr, $shape:expr;)*) => {$(
        $(#[$doc])*
        pub fn $method(self, other: impl Operand<'a>) -> $Out<'a> {
            $wrap(self.node($shape, &[self, other.beside(self)]))
        }
    )*};
}

impl<'a> Expr<'a> {
    fn node(self, shape: Shape, operands: &[Self]) -> Self {
        let (arena, key) =
            (&mut *self.arena.borrow_mut(), (shape, operands.iter().map(|operand| operand.id).collect()));
        let id = *arena.known.entry(key).or_insert_with_key(|key| {
            arena.nodes.push(key.clone());
            arena.nodes.len() - 1
        });
        Self { id, ..self }
    }

    fn atom(self, text: impl Into<String>) -> Self {
        self.node(Shape::Atom(text.into()), &[])
    }

    /// A float's exact binary value, as a part of the same formula.
    pub fn constant(self, value: f64) -> Self {
        if !value.is_finite() {
            self.arena.borrow_mut().error.get_or_insert(Error::out_of_range(
                Setting::Parameter,
                "finite",
                value,
            ));
            return self;
        }
        let size = self.atom(literal(value.abs()));
        if value < 0.0 { -size } else { size }
    }

    /// Pi itself, where `std::f64::consts::PI` is a little less.
    pub fn pi(self) -> Self {
        self.atom("pi")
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
        if name == VARIABLE || crate::syntax::needs_declaring(name) {
            arena.error.get_or_insert(Error::ParameterName(name.to_owned()));
        }
        drop(arena);
        self.atom(name)
    }

    /// Any of the elementary functions.
    pub fn apply(self, function: Function) -> Self {
        self.node(Shape::Call(function.name()), &[self])
    }

    /// A whole power, for which the base may be negative.
    pub fn powi(self, exponent: i32) -> Self {
        self.pow(f64::from(exponent))
    }

    /// The polygamma function of this order.
    pub fn polygamma(self, order: u16) -> Self {
        self.node(Shape::Call(Builtin::Polygamma.name()), &[self.constant(order.into()), self])
    }

    /// Bessel's J of this order.
    pub fn besselj(self, order: i32) -> Self {
        self.node(Shape::Call(Builtin::BesselJ.name()), &[self.constant(order.into()), self])
    }

    functions! {
        sin Function::Sin; cos Function::Cos; tan Function::Tan; sec Function::Sec; csc Function::Csc; cot Function::Cot;
        asin Function::Asin; acos Function::Acos; atan Function::Atan;
        sinh Function::Sinh; cosh Function::Cosh; tanh Function::Tanh; sech Function::Sech;
        asinh Function::Asinh; acosh Function::Acosh; atanh Function::Atanh;
        exp Function::Exp; exp2 Function::Exp2; expm1 Function::Expm1;
        ln Function::Ln; log2 Function::Log2; log10 Function::Log10; log1p Function::Log1p;
        sqrt Function::Sqrt; cbrt Function::Cbrt; abs Function::Abs; erf Function::Erf; erfc Function::Erfc;
        sign Function::Sign; floor Function::Floor; ceil Function::Ceil;
        gamma Builtin::Gamma; lgamma Builtin::LogGamma; digamma Builtin::Digamma; j0 Builtin::J0; j1 Builtin::J1;
        normcdf Builtin::NormalCdf; normpdf Builtin::NormalPdf; logistic Builtin::Logistic;
        sum Builtin::Sum; mean Builtin::Mean; prod Builtin::Product; diff Builtin::Derivative;
    }

    binary! {
        /// This part to the power `other`.
        pow -> Expr: std::convert::identity, Shape::Binary(Operator::Power);
        /// The lesser of the two.
        min -> Expr: std::convert::identity, Shape::Binary(Operator::Min);
        /// The greater of the two.
        max -> Expr: std::convert::identity, Shape::Binary(Operator::Max);
        /// The root of the sum of the squares.
        hypot -> Expr: std::convert::identity, Shape::Call(Builtin::Hypot.name());
        /// The beta function.
        beta -> Expr: std::convert::identity, Shape::Call(Builtin::Beta.name());
        /// The logarithm of its magnitude.
        lbeta -> Expr: std::convert::identity, Shape::Call(Builtin::LogBeta.name());
        /// `self < other`
        lt -> Condition: Condition, Shape::Compare(Comparison::Less);
        /// `self <= other`
        le -> Condition: Condition, Shape::Compare(Comparison::LessOrEqual);
        /// `self > other`
        gt -> Condition: Condition, Shape::Compare(Comparison::Greater);
        /// `self >= other`
        ge -> Condition: Condition, Shape::Compare(Comparison::GreaterOrEqual);
    }
}

impl<'a> Condition<'a> {
    /// `then` where the comparison holds, and `otherwise` elsewhere.
    pub fn choose(self, then: impl Operand<'a>, otherwise: impl Operand<'a>) -> Expr<'a> {
        self.0.node(Shape::Call("if"), &[self.0, then.beside(self.0), otherwise.beside(self.0)])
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
    fn text(&self, root: Id) -> String {
        let mut uses = vec![0_usize; root + 1];
        uses[root] = 1;
        for id in (0..=root).rev() {
            let count = usize::from(uses[id] > 0);
            self.nodes[id].1.iter().for_each(|&operand| uses[operand] += count);
        }
        let (mut writer, mut parts) =
            (Writer::new(self.bindings.names().into_iter()), vec![None::<Fragment>; root + 1]);
        for (id, (shape, operands)) in self.nodes[..=root].iter().enumerate().filter(|(id, _)| uses[*id] > 0)
        {
            let mut of = |place: usize| {
                let part = &mut parts[operands[place]];
                (if uses[operands[place]] == 1 { part.take() } else { part.clone() })
                    .expect("operands come first")
            };
            let part = match shape {
                Shape::Atom(text) => Fragment::atom(text),
                Shape::Negate => of(0).negated(),
                Shape::Binary(operator) => of(0).binary(*operator, of(1)),
                Shape::Compare(comparison) => of(0).compared(*comparison, of(1)),
                Shape::Call(name) => writer.call(name, (0..operands.len()).map(of)),
            };
            parts[id] =
                Some(if let Shape::Compare(_) = shape { part } else { writer.shared(part, uses[id]) });
        }
        writer.finish("", parts[root].take().expect("the root is written last"))
    }
}

impl fmt::Debug for Expr<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Expr({})", self.arena.borrow().text(self.id))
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
        let arena = RefCell::new(Arena::default());
        let root = build(Expr { arena: &arena, id: 0 }.atom(VARIABLE)).id;
        let arena = arena.into_inner();
        arena.error.clone().map_or(Ok(()), Err)?;
        Self::parse_in(&arena.text(root), &arena.bindings).map_err(Error::without_place)
    }
}
