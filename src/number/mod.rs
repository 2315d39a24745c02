//! Number types: the [`Float`] trait, its three implementations, decimals, and the list of functions.

mod bessel;
#[cfg(feature = "mp")]
pub(crate) mod caches;
mod decimal;
mod dual;
mod entry;
mod float;
mod function;
pub(crate) mod mode;
#[cfg(feature = "mp")]
mod mp;
mod ordered;
mod power;
mod primitive;
mod rational;
mod round;
mod whole;

pub(crate) use bessel::{BesselKind, BesselMember, Parity};
pub(crate) use decimal::{Decimal, bits_for_digits, digits_for_bits};
pub(crate) use dual::{Pair, Real, chain, pair};
pub(crate) use entry::{Accuracy, Breaks, Domain, Entry, Routines, Shape, SpecialValue, Table, Wave};
pub use float::Float;
pub(crate) use float::Kernel;
pub use function::Function;
pub(crate) use function::{
    Branch, Composite, Incomplete, Primitive, Special, composite_functions, elementary_functions,
    primitive_functions, special_functions, special_primitives,
};
#[cfg(feature = "mp")]
pub use mp::Mp;
pub(crate) use ordered::Ordered;
pub(crate) use power::{MAX_MULTIPLIED_POWER, multiplied_power};
pub(crate) use rational::Rational;
pub(crate) use round::Round;
pub(crate) use whole::Whole;

/// The highest working precision, in bits: about 315,000 decimal digits.
pub const MAX_BITS: u32 = 1 << 20;

/// The precision of `Mp` where nothing asks for another.
pub(crate) const DEFAULT_MP_BITS: u32 = 128;

/// The precision of `f64`.
pub(crate) const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;
