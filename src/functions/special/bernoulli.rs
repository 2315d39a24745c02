//! The sizes |B_2j|/(2j)! of Bernoulli's numbers, which weigh the corrections of Euler and Maclaurin.

use super::field::Field;
use crate::functions::calculus::{Calculus, Constant};

/// |B_4/B_2|, |B_6/B_4| and so on.
const FIRST_RATIOS: [(i32, i32); 7] =
    [(1, 5), (5, 7), (7, 5), (25, 11), (7601, 2275), (3185, 691), (3617, 595)];

/// In the asymptotic series of ψ_n, and of ln gamma for n = -1, the sizes of the coefficients
/// B_2k (2k + n - 1)!/(2k)!, each over the one before: DLMF 5.11.1 and 5.15.9.
pub(super) fn stirling_ratios<C: Calculus>(with: C, n: i32) -> impl Iterator<Item = C::Constant> {
    (2..).step_by(2).zip(FIRST_RATIOS).map(move |(even, (above, below))| {
        let of_factorials = with.fraction(even + n, even + 1).mul(&with.fraction(even + n + 1, even + 2));
        with.fraction(above, below).mul(&of_factorials)
    })
}

/// Those for j = 1, 2, 3 and so on, computed as they are needed.
pub(super) struct Sizes<T> {
    pub(super) bits: u32,
    known: Vec<T>,
}

impl<T: Field> Sizes<T> {
    pub(super) fn new(bits: u32) -> Self {
        Self { bits, known: Vec::new() }
    }

    pub(super) fn at(&mut self, j: usize) -> &T {
        while self.known.len() < j {
            self.known.push(self.following());
        }
        &self.known[j - 1]
    }

    fn following(&self) -> T {
        let (j, bits) = (self.known.len() + 1, self.bits);
        #[cfg(feature = "mp")]
        if bits > crate::number::DOUBLE_BITS {
            return table::with_size(j, bits, |size| T::of_mp(size, bits));
        }
        // 2j + 1 times each is the convolution of those before it.
        let products = self.known.iter().zip(self.known.iter().rev()).map(|(a, b)| a.mul(b));
        match products.reduce(|total, product| total.add(&product)) {
            Some(convolution) => convolution.div(&T::int(2 * j as i32 + 1, bits)),
            None => T::int(1, bits).div(&T::int(12, bits)),
        }
    }
}

/// At a high precision thousands are needed, so each thread keeps them. They come from the tangent numbers T_j, whose
/// recurrence multiplies by small integers alone: Brent and Harvey, *Fast computation of Bernoulli, tangent and secant
/// numbers* (2011).
#[cfg(feature = "mp")]
mod table {
    use std::cell::RefCell;

    use rug::float::Round;
    use rug::ops::{AddAssignRound, AssignRound, MulAssignRound};

    use crate::interval::Interval;
    use crate::number::{Kernel, Mp};

    /// A table has this many more bits than were asked for, against its rounding.
    const SPARE_BITS: u32 = 32;

    /// Precisions are rounded up to one of this many in each doubling, so that those close together share a table.
    const TABLES_PER_DOUBLING: u32 = 4;

    /// The last column of the triangle whose diagonal is T_j. All of its terms are positive, and each is rounded down.
    struct Column {
        entries: Vec<rug::Float>,
    }

    impl Column {
        /// Moves on to column j, and gives T_j. Entry k becomes j - k times itself plus j - k + 2 times the one above.
        ///
        /// A path through the triangle has fewer than 2j steps, each with two roundings that lose at most 2^(1 - bits)
        /// of the value. By Bernoulli's inequality, they keep 1 - 8j 2^-bits of it at least.
        fn advance(&mut self, bits: u32) -> Interval<Mp> {
            let (j, mut share) = (self.entries.len() + 1, rug::Float::new(bits));
            self.entries.push(rug::Float::with_val(bits, u8::from(j == 1)));
            for k in 1..=j {
                let distance = (j - k) as u32;
                if distance > 0 {
                    self.entries[k - 1].mul_assign_round(distance, Round::Down);
                }
                if k > 1 {
                    share.assign_round(&self.entries[k - 2] * (distance + 2), Round::Down);
                    self.entries[k - 1].add_assign_round(&share, Round::Down);
                }
            }
            let low = Mp(self.entries[j - 1].clone());
            let lost = Interval::point(Mp::int(8 * j as i32).scaled(-(bits as i32))).convert::<Mp>(bits);
            let high = Interval::point(low.clone()).div_out(&Interval::int(1).sub_out(&lost)).hi;
            Interval::new(low, high)
        }
    }

    struct Table {
        bits: u32,
        column: Column,
        /// (2j - 1)! for the next j.
        factorial: Interval<Mp>,
        sizes: Vec<Interval<Mp>>,
    }

    impl Table {
        fn new(bits: u32) -> Self {
            let column = Column { entries: Vec::new() };
            Self { bits, column, factorial: Interval::<Mp>::int(1).convert(bits), sizes: Vec::new() }
        }

        /// |B_2j|/(2j)! = T_j/(4^j (4^j - 1) (2j - 1)!): DLMF 24.15.4.
        fn extend(&mut self) {
            let tangent = self.column.advance(self.bits);
            let twice_j = 2 * (self.sizes.len() as i32 + 1);
            let power: Interval<Mp> = Interval::point(Mp::int(1).scaled(twice_j)).convert(self.bits);
            let divisor = power.mul_out(&power.sub_out(&Interval::int(1))).mul_out(&self.factorial);
            self.sizes.push(tangent.div_out(&divisor));
            self.factorial =
                self.factorial.mul_out(&Interval::int(twice_j)).mul_out(&Interval::int(twice_j + 1));
        }
    }

    thread_local!(static TABLES: RefCell<Vec<Table>> = const { RefCell::new(Vec::new()) });

    /// The table is chosen by the precision alone, so no result depends on what was computed before.
    pub(super) fn with_size<T>(j: usize, bits: u32, read: impl FnOnce(&Interval<Mp>) -> T) -> T {
        let bits = (bits + SPARE_BITS).next_multiple_of(bits.next_power_of_two() / (2 * TABLES_PER_DOUBLING));
        TABLES.with_borrow_mut(|tables| {
            let place = tables.iter().position(|table| table.bits == bits).unwrap_or_else(|| {
                tables.push(Table::new(bits));
                tables.len() - 1
            });
            let table = &mut tables[place];
            while table.sizes.len() < j {
                table.extend();
            }
            read(&table.sizes[j - 1])
        })
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        /// T_j = 2 (4^j - 1) (2j - 1)! ζ(2j)/pi^(2j): DLMF 24.15.4 and 25.6.2.
        #[test]
        fn a_short_column_holds_the_tangent_numbers() {
            use rug::ops::Pow;
            let mut column = Column { entries: Vec::new() };
            for j in 1..=60_u32 {
                let fine = |value: u32| rug::Float::with_val(400, value);
                let turn = rug::Float::with_val(400, rug::float::Constant::Pi).pow(2 * j);
                let exact = (fine(4).pow(j) - 1_u8) * fine(2 * j).gamma() * fine(2 * j).zeta() * 2_u8 / turn;
                // The first few are exact, and the reference is not.
                let exact = exact.round();
                assert!(column.advance(40).contains(&Mp(exact)), "T_{j}");
            }
        }
    }
}
