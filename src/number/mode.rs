//! Detects a floating-point mode in which outward rounding does not hold.
//!
//! The mode belongs to the thread, and any foreign code may have changed it. It is only read here, by its effect on
//! a few sums. `black_box` keeps the compiler from working them out in the default mode.

use std::hint::black_box;

/// How the calling thread's arithmetic departs from the default of IEEE 754, if it does.
#[inline]
pub(crate) fn departure() -> Option<&'static str> {
    if !rounds_to_nearest() {
        Some("does not round to nearest")
    } else if !keeps_subnormals() {
        Some("flushes subnormal numbers to zero")
    } else {
        None
    }
}

/// Each directed mode rounds both sums to the same side.
#[inline]
fn rounds_to_nearest() -> bool {
    let [nearer_below, nearer_above] = [0.25, 0.75].map(|share| black_box(1.0) + share * f64::EPSILON);
    black_box(nearer_below) == 1.0 && black_box(nearer_above) == 1.0 + f64::EPSILON
}

/// Flush-to-zero loses a subnormal result, and denormals-are-zero loses a subnormal operand.
#[inline]
fn keeps_subnormals() -> bool {
    let normal = 1.5 * f64::MIN_POSITIVE;
    let subnormal = black_box(normal) - f64::MIN_POSITIVE;
    black_box(subnormal) + f64::MIN_POSITIVE == normal
}
