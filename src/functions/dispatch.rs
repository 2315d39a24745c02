//! Leads from a member of each enum of functions to the type that has its rules. Every call is static.

use std::fmt;

use super::calculus::{Asymptotics, Calculus, ExactForm, Limit, Maybe};
use super::notation::Notation;
use super::outer::{Extent, Outer};
use super::rules::{Analytic, Bounded, Elementary, Named, Rules, SpecialRules, WrittenOut};
use super::series::PowerSeries;
use super::symbols::{Built, Formulas, Symbols};
use crate::interval::{Endpoint, Image, Interval, SpecialBounds};
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{
    Breaks, Composite, Entry, Float, Function, Pair, Primitive, Special, SpecialValue, Table,
    composite_functions, elementary_functions, primitive_functions, special_functions,
};

/// Evaluates `$body` with `$rule` as the value of the type that `$member` names.
macro_rules! as_match {
    (
        $Enum:ident: $member:expr, $rule:ident => $body:expr;
        $($(#[$doc:meta])* $Name:ident $(($order:ident: $Order:ty))? in $($file:ident)::+;)*
    ) => {
        match $member {
            $($Enum::$Name $(($order))? => {
                let $rule = super::$($file::)+$Name $(($order))?;
                $body
            })*
        }
    };
}

/// Implements each of these methods by calling it on the type that `self` names.
macro_rules! forward {
    (
        $list:ident $Enum:ident;
        $($(#[$attribute:meta])* fn $method:ident $(<$T:ident: $Bound:ident>)? (self $(, $argument:ident: $Type:ty)*) -> $Result:ty;)*
    ) => {$(
        $(#[$attribute])*
        fn $method $(<$T: $Bound>)? (self $(, $argument: $Type)*) -> $Result {
            $list!(as_match $Enum: self, rule => rule.$method($($argument),*);)
        }
    )*};
}

macro_rules! as_tables {
    ($($(#[$doc:meta])* $Name:ident in $($file:ident)::+;)*) => {
        const FUNCTIONS: &[Function] = &[$(Function::$Name),*];
        const ENTRIES: &[&Entry] = &[$(&super::$($file::)+$Name::ENTRY),*];
        /// Apart from the entries, to spare the tape's values a step.
        const DOUBLE_ROUTINES: &[fn(f64) -> f64] = &[$(super::$($file::)+$Name::ENTRY.routines.double),*];
    };
}

macro_rules! as_notations {
    ($($Name:ident $(($order:ident: $Order:ty))? in $($file:ident)::+;)*) => {
        &[$(super::$($file::)+$Name::NOTATIONS),*]
    };
}

elementary_functions!(as_tables);

impl Function {
    /// Every function.
    pub const ALL: &'static [Self] = FUNCTIONS;

    /// The name that a formula prints.
    pub const fn name(self) -> &'static str {
        self.entry().names[0]
    }

    #[inline(always)]
    pub(crate) const fn entry(self) -> &'static Entry {
        ENTRIES[self as usize]
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl Table for Function {
    #[inline(always)]
    fn look_up(self) -> &'static Entry {
        self.entry()
    }

    #[inline(always)]
    fn of_double(self, x: f64) -> f64 {
        DOUBLE_ROUTINES[self as usize](x)
    }
}

impl Notation {
    /// Those of all special and composite functions, and of the curves.
    pub(crate) fn all() -> impl Iterator<Item = &'static Self> {
        const SPECIAL: &[&[&Notation]] = special_functions!(as_notations);
        const COMPOSITE: &[&[&Notation]] = composite_functions!(as_notations);
        SPECIAL
            .iter()
            .chain(COMPOSITE)
            .chain(&[super::curve::NOTATIONS, super::incomplete::NOTATIONS])
            .flat_map(|notations| notations.iter().copied())
    }
}

impl Rules for Function {
    forward! {
        elementary_functions Function;
        #[inline(always)]
        fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F>;
        #[inline(never)]
        fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E>;
        fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S>;
        fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value>;
    }
}

impl Rules for Special {
    forward! {
        special_functions Special;
        fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F>;
        fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E>;
        fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S>;
        fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value>;
    }
}

impl SpecialValue for Special {
    forward! {
        special_functions Special;
        fn of_double(self, x: f64) -> f64;
        #[cfg(feature = "mp")]
        fn of_mpfr(self, x: &rug::Float) -> rug::Float;
    }
}

impl SpecialBounds for Special {
    forward! {
        special_functions Special;
        fn around_double(self, x: f64) -> Interval<f64>;
        #[cfg(feature = "mp")]
        fn around_mp(self, x: &Mp) -> Interval<Mp>;
    }
}

impl Bounded for Special {
    forward! {
        special_functions Special;
        fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E>;
    }
}

impl SpecialRules for Special {
    forward! {
        special_functions Special;
        fn written(self) -> (&'static Notation, Option<u16>);
        fn breaks(self) -> Breaks;
    }
}

impl Bounded for Primitive {
    forward! {
        primitive_functions Primitive;
        fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E>;
    }
}

impl Analytic for Primitive {
    forward! {
        primitive_functions Primitive;
        fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool;
        fn is_costly(self) -> bool;
        fn exact<X: ExactForm>(self, u: &X) -> Option<X>;
        fn series<S: PowerSeries>(self, u: &S, count: usize) -> S;
        fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value>;
        fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value>;
        fn limit(self, of: Limit) -> Option<Limit>;
    }
}

impl WrittenOut for Composite {
    forward! {
        composite_functions Composite;
        fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S>;
    }
}
