//! Small whole powers, by multiplication.

/// The highest power that is computed by multiplication. Beyond it the errors would add up to many ulps.
pub(crate) const MAX_MULTIPLIED_POWER: u8 = 6;

/// Turns `power`, a copy of `base`, into its `exponent`-th power, for an exponent of at least 1.
/// Values and bounds share this order of operations, so that the bounds hold for the rounded value too.
#[inline(always)]
pub(crate) fn multiplied_power<T>(power: &mut T, base: &T, exponent: u8, multiply: impl Fn(&mut T, &T)) {
    // A fixed number of rounds lets the compiler unroll the loop.
    for factors in 2..=MAX_MULTIPLIED_POWER {
        if factors <= exponent {
            multiply(power, base);
        }
    }
}
