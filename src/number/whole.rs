//! Whole numbers of any size, just enough to write a binary number out in decimal.

/// A limb holds this many decimal digits.
const LIMB_DIGITS: u32 = 9;
const LIMB: u64 = 10_u64.pow(LIMB_DIGITS);

/// 5 to this power times a limb still fits 64 bits.
const MOST_STEPS: u32 = 12;

/// The lowest limb comes first.
pub(crate) struct Whole(Vec<u64>);

impl Whole {
    pub(crate) fn new(value: u64) -> Self {
        Self(vec![value % LIMB, value / LIMB % LIMB, value / LIMB / LIMB])
    }

    /// Both must be less than a limb.
    pub(crate) fn multiply_and_add(&mut self, factor: u64, mut carry: u64) {
        for limb in &mut self.0 {
            carry += *limb * factor;
            (*limb, carry) = (carry % LIMB, carry / LIMB);
        }
        self.0.extend((carry > 0).then_some(carry));
    }

    /// This number times 2 to the power `exponent`, exactly: its significant digits, and the decimal exponent of the
    /// first. Zero has no digits.
    pub(super) fn scaled(mut self, exponent: i32) -> (String, i64) {
        // Halving is multiplying by 5 and moving the point.
        let (base, count) = (if exponent < 0 { 5_u64 } else { 2 }, exponent.unsigned_abs());
        for done in (0..count).step_by(MOST_STEPS as usize) {
            self.multiply_and_add(base.pow(MOST_STEPS.min(count - done)), 0);
        }
        let mut digits = String::with_capacity(self.0.len() * LIMB_DIGITS as usize);
        for limb in self.0.iter().rev() {
            let all =
                (0..LIMB_DIGITS).rev().map(|place| char::from(b'0' + (limb / 10_u64.pow(place) % 10) as u8));
            digits.extend(all);
        }
        digits.drain(..digits.len() - digits.trim_start_matches('0').len());
        let exponent = digits.len() as i64 - 1 + i64::from(exponent.min(0));
        digits.truncate(digits.trim_end_matches('0').len());
        (digits, exponent)
    }
}
