//! Maps numbers of any size onto a range that plotters can divide into ticks.

use std::ops::Range;

pub struct Axis {
    /// A number is drawn as its distance from `origin`, in units of ten to the power `exponent`.
    origin: f64,
    exponent: i32,
    pub range: Range<f64>,
}

impl Axis {
    /// An axis from `low` to `high`, with these fractions of its length added below and above.
    pub fn new([low, high]: [f64; 2], padding: [f64; 2]) -> Self {
        let (size, half_length) = (low.abs().max(high.abs()), high / 2.0 - low / 2.0);
        let is_offset = half_length > 0.0 && half_length < size * 1e-5;
        let shown = if is_offset { half_length } else { size };
        let exponent = if shown > 0.0 && !(1e-3..1e6).contains(&shown) {
            (shown.log10().floor() as i32).max(-300)
        } else {
            0
        };
        let mut axis = Self { origin: if is_offset { low } else { 0.0 }, exponent, range: 0.0..1.0 };
        let (low, high) = (axis.place(low), axis.place(high));
        let length = high - low;
        axis.range = if length > 1e-9 {
            low - padding[0] * length..high + padding[1] * length
        } else {
            low - 1.0..high + 1.0
        };
        axis
    }

    pub fn place(&self, number: f64) -> f64 {
        (number - self.origin) / 10_f64.powi(self.exponent)
    }

    pub fn holds(&self, number: f64) -> bool {
        (self.range.start..=self.range.end).contains(&self.place(number))
    }

    pub fn label(&self, name: &str) -> String {
        let shifted = match self.origin {
            0.0 => name.to_owned(),
            origin => format!(
                "({name} {} {})",
                if origin < 0.0 { '+' } else { '−' },
                minorant::Float::to_text(&origin.abs())
            ),
        };
        if self.exponent == 0 { shifted } else { format!("{shifted} / 1e{}", self.exponent) }
    }
}

pub fn tick(value: &f64) -> String {
    minorant::Float::to_digits(&((value * 1e9).round() / 1e9), 9)
}
