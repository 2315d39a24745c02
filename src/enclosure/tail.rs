//! What f does on the way to a singular place, or to infinity.

use std::cmp::Ordering;

use super::algebra::{Algebra, Lack};
use super::anchor::{self, Anchor, Side};
use super::germ::{Destiny, Germs};
use crate::interval::{Endpoint, Interval};
use crate::tape::Program;

/// A germ is tried with few terms, and with more if those cancel.
const TERMS: [usize; 2] = [4, 10];

/// A limit is read where z is past 2 to this power, so that every sign has long settled.
const FAR_BITS: i32 = 400;

/// The values of z on which a limit is read.
pub(crate) fn far_out<E: Endpoint>() -> Interval<E> {
    Interval::new(E::one().scaled(FAR_BITS), E::infinity())
}

/// Where a tail leads.
#[derive(Clone)]
pub(crate) enum Terminus<E> {
    /// To an anchor, from this side. Then z is one over the distance.
    Place(Anchor<E>, Side),
    /// To the infinity on this side. Then z is the magnitude of x.
    Infinity(Side),
}

#[derive(Clone, Debug)]
pub(crate) enum Fate<E> {
    Unknown,
    /// f passes every bound of this sign.
    Infinite(Ordering),
    /// f tends to a number in `level`, and stays on `side` of that number throughout the tail.
    Limit {
        level: Interval<E>,
        side: Option<Ordering>,
    },
    /// f ends up arbitrarily close to this range.
    Wanders(Interval<E>),
}

/// f is defined throughout a tail that has one of these.
#[derive(Clone, Debug)]
pub(crate) struct Tail<E> {
    pub(crate) range: Interval<E>,
    pub(crate) sign: Option<Ordering>,
    pub(crate) fate: Fate<E>,
    /// The side of its limit on which f ends up, however far out that is. It guides the search and bounds nothing.
    pub(crate) final_side: Option<Ordering>,
    pub(crate) oscillates: bool,
}

impl<E: Endpoint> Tail<E> {
    /// That of -f.
    pub(crate) fn neg(self) -> Self {
        let fate = match self.fate {
            Fate::Unknown => Fate::Unknown,
            Fate::Infinite(sign) => Fate::Infinite(sign.reverse()),
            Fate::Limit { level, side } => {
                Fate::Limit { level: level.neg(), side: side.map(Ordering::reverse) }
            }
            Fate::Wanders(range) => Fate::Wanders(range.neg()),
        };
        let [sign, final_side] = [self.sign, self.final_side].map(|side| side.map(Ordering::reverse));
        Self { range: self.range.neg(), sign, fate, final_side, ..self }
    }

    /// Whether only a remainder is left where the terms that decide should be.
    fn has_cancelled(&self) -> bool {
        let is_undecided = match self.fate {
            Fate::Unknown | Fate::Wanders(_) => true,
            Fate::Limit { .. } => self.final_side.is_none(),
            Fate::Infinite(_) => false,
        };
        is_undecided && !self.oscillates
    }
}

impl<E: Endpoint> Terminus<E> {
    /// The values of z over `x`, if they are all at least 2.
    pub(crate) fn z(&self, x: &Interval<E>) -> Option<Interval<E>> {
        let z = match self {
            Self::Infinity(Side::Right) => x.clone(),
            Self::Infinity(Side::Left) => x.neg(),
            Self::Place(anchor, Side::Right) => x.sub_out(anchor.x()).recip_out(),
            Self::Place(anchor, Side::Left) => anchor.x().sub_out(x).recip_out(),
        };
        (z.lo >= E::int(2)).then_some(z)
    }

    /// f where z is in `z`, which must start at 2 or above. The fate holds only if `z` has no end.
    /// With a `phase`, only the points count at which the first growing angle is that many eighths of a turn.
    /// The work done is added to `products`.
    pub(crate) fn tail(
        &self,
        program: &Program,
        z: &Interval<E>,
        phase: Option<i32>,
        bits: u32,
        products: &mut u64,
    ) -> Result<Tail<E>, Lack> {
        let mut with = |terms| {
            let germs = Germs::new(z.convert(bits), terms, phase, bits);
            let (x, anchor) = match self {
                Self::Infinity(side) => (germs.power_of_z(side.sign(), 1), None),
                Self::Place(anchor, side) => (
                    germs.add(&germs.constant(anchor.tracked(bits)), &germs.power_of_z(side.sign(), -1))?,
                    Some(anchor),
                ),
            };
            let f = anchor::run(program, &germs, x, anchor).result().clone();
            *products += germs.products.get();
            let f = f?;
            let destiny = f.destiny();
            let final_side = match &destiny {
                Some(Destiny::Level { rest, .. }) => rest.final_sign(),
                _ => None,
            };
            let fate = match destiny {
                None => Fate::Unknown,
                Some(Destiny::Infinite(sign)) => Fate::Infinite(sign),
                Some(Destiny::Level { level, .. }) if level.is_varying() => Fate::Wanders(level.bounds),
                Some(Destiny::Level { level, rest }) => {
                    Fate::Limit { level: level.bounds, side: germs.sign(&rest) }
                }
            };
            Ok(Tail {
                range: germs.range(&f),
                sign: germs.sign(&f),
                fate,
                final_side,
                oscillates: germs.has_oscillated.get(),
            })
        };
        match with(TERMS[0]) {
            Ok(tail) if tail.has_cancelled() => with(TERMS[1]).or(Ok(tail)),
            Err(Lack::Unknown) => with(TERMS[1]),
            result => result,
        }
    }
}
