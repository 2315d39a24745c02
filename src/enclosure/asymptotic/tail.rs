//! What f does on the way to a singular place, or to infinity.

use std::cmp::Ordering;

use super::arithmetic::Expansions;
use super::expansion::{Expansion, LeadingPart};
use crate::enclosure::algebra::Algebra;
use crate::enclosure::exact::{self, ExactPoint, Side};
use crate::functions::{Lack, Maybe};
use crate::interval::{Endpoint, Interval};
use crate::tape::Program;

/// An expansion is tried with few terms, and with more if those cancel.
const TERMS: [usize; 2] = [4, 10];

/// A limit is read where z is past 2 to this power, so that every sign has long settled.
const FAR_BITS: i32 = 400;

/// The values of z on which a limit is read.
pub(crate) fn far_out<E: Endpoint>() -> Interval<E> {
    Interval::new(E::one().scaled(FAR_BITS), E::infinity())
}

/// The point that a tail leads to.
#[derive(Clone)]
pub(crate) enum LimitPoint<E> {
    /// To an exact point, from this side. Then z is one over the distance.
    Place(ExactPoint<E>, Side),
    /// To the infinity on this side. Then z is the magnitude of x.
    Infinity(Side),
}

/// What f does in the limit.
#[derive(Clone, Debug)]
pub(crate) enum Behaviour<E> {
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

/// What is known of f on a tail. That there is one shows f to be defined throughout it.
#[derive(Clone, Debug)]
pub(crate) struct Tail<E> {
    pub(crate) range: Interval<E>,
    pub(crate) sign: Option<Ordering>,
    pub(crate) behaviour: Behaviour<E>,
    /// The side of its limit on which f ends up, however far out that is. It guides the search and bounds nothing.
    pub(crate) final_side: Option<Ordering>,
    pub(crate) oscillates: bool,
}

impl<E: Endpoint> Tail<E> {
    /// Reads off what the expansion of f says.
    fn of(f: &Expansion<E>, expansions: &Expansions<E>) -> Self {
        let (behaviour, final_side) = match f.leading_part() {
            None => (Behaviour::Unknown, None),
            Some(LeadingPart::Infinite(sign)) => (Behaviour::Infinite(sign), None),
            Some(LeadingPart::Level { level, rest }) if level.is_varying() => {
                (Behaviour::Wanders(level.bounds), rest.final_sign())
            }
            Some(LeadingPart::Level { level, rest }) => {
                (Behaviour::Limit { level: level.bounds, side: expansions.sign(&rest) }, rest.final_sign())
            }
        };
        let oscillates = expansions.has_oscillated.get();
        Self { range: expansions.range(f), sign: expansions.sign(f), behaviour, final_side, oscillates }
    }

    /// That of the function which `expand` computes. The other arguments are those of `LimitPoint::tail`.
    pub(super) fn by(
        z: &Interval<E>,
        phase: Option<i32>,
        bits: u32,
        products: &mut u64,
        expand: impl Fn(&Expansions<E>) -> Maybe<Expansion<E>>,
    ) -> Maybe<Self> {
        let mut with = |terms| {
            let expansions = Expansions::new(z.convert(bits), terms, phase, bits);
            let f = expand(&expansions);
            *products += expansions.products.get();
            Ok(Self::of(&f?, &expansions))
        };
        match with(TERMS[0]) {
            Ok(tail) if tail.has_cancelled() => with(TERMS[1]).or(Ok(tail)),
            Err(Lack::Unknown) => with(TERMS[1]),
            result => result,
        }
    }

    /// That of -f.
    pub(crate) fn neg(self) -> Self {
        let behaviour = match self.behaviour {
            Behaviour::Unknown => Behaviour::Unknown,
            Behaviour::Infinite(sign) => Behaviour::Infinite(sign.reverse()),
            Behaviour::Limit { level, side } => {
                Behaviour::Limit { level: level.neg(), side: side.map(Ordering::reverse) }
            }
            Behaviour::Wanders(range) => Behaviour::Wanders(range.neg()),
        };
        let [sign, final_side] = [self.sign, self.final_side].map(|side| side.map(Ordering::reverse));
        Self { range: self.range.neg(), sign, behaviour, final_side, ..self }
    }

    /// Whether only a remainder is left where the terms that decide should be, so that more terms may help.
    fn has_cancelled(&self) -> bool {
        let is_undecided = match self.behaviour {
            Behaviour::Unknown | Behaviour::Wanders(_) => true,
            Behaviour::Limit { .. } => self.final_side.is_none(),
            Behaviour::Infinite(_) => false,
        };
        is_undecided && !self.oscillates
    }
}

impl<E: Endpoint> LimitPoint<E> {
    /// The values of z over `x`, if they are all at least 2.
    pub(crate) fn z(&self, x: &Interval<E>) -> Option<Interval<E>> {
        let z = match self {
            Self::Infinity(Side::Right) => x.clone(),
            Self::Infinity(Side::Left) => x.neg(),
            Self::Place(exact_point, Side::Right) => x.sub_out(exact_point.x()).recip_out(),
            Self::Place(exact_point, Side::Left) => exact_point.x().sub_out(x).recip_out(),
        };
        (z.lo >= E::int(2)).then_some(z)
    }

    /// x as a function of z.
    pub(super) fn x(&self, expansions: &Expansions<E>) -> Maybe<Expansion<E>> {
        match self {
            Self::Infinity(side) => Ok(expansions.power_of_z(side.sign(), 1)),
            Self::Place(exact_point, side) => {
                let place = expansions.constant(exact_point.tracked(expansions.bits()));
                expansions.add(&place, &expansions.power_of_z(side.sign(), -1))
            }
        }
    }

    /// f where z is in `z`, which must start at 2 or above. The behaviour holds only if `z` has no end.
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
        let exact_point = if let Self::Place(exact_point, _) = self { Some(exact_point) } else { None };
        Tail::by(z, phase, bits, products, |expansions| {
            exact::run(program, expansions, self.x(expansions)?, exact_point).result().clone()
        })
    }

    /// The same with each sum over data bounded by the hull of its rows. That tells little but where f is defined.
    pub(crate) fn tail_by_hulls(&self, program: &Program, z: &Interval<E>, bits: u32) -> Option<Tail<E>> {
        let exact_point = if let Self::Place(exact_point, _) = self { Some(exact_point) } else { None };
        let tail = Tail::by(z, None, bits, &mut 0, |expansions| {
            expansions.takes_hulls.set(true);
            exact::run(program, expansions, self.x(expansions)?, exact_point).result().clone()
        });
        tail.ok()
    }
}
