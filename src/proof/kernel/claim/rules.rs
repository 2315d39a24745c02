//! The rules by which a cover learns signs. The strategy says where to apply which, and the kernel computes each bound.

use std::cmp::Ordering;

use super::cover::{Cover, Place, PointId, Site};
use crate::enclosure::{
    Effort, Exact, ExactPoint, Extent, Identities, Jet, LimitPoint, Origin, Outlook, Side, Signs,
    TaylorModel, far_out, period,
};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::Meter;
use crate::method::Sense;
use crate::proof::kernel::account::Account;
use crate::proof::kernel::cell::Node;
use crate::proof::kernel::goal::Goal;
use crate::proof::kernel::problem::{End, Problem, Task};
use crate::proof::kernel::rules::{Reason, View};
use crate::tape::Scalar;

/// A series needs a value, a slope and a remainder.
const FEWEST_TERMS: usize = 3;

/// A leading Taylor coefficient is read within this many halvings of the unit from its point.
const CLOSE_HALVINGS: i32 = 100;

/// A minimum is sought to this many bits, which are plenty for its sign.
const SIGN_BITS: i32 = 24;

pub(crate) type ModelId = usize;

/// How a margin is enclosed over a cell.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gauge {
    Plain,
    /// See `Encloser::narrowed_by_ends`.
    ByEnds,
    Model(ModelId),
}

/// What a series is taken about. It equals the margin on a cell whether or not the domain reaches that far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Landmark {
    Point(PointId),
    Zero,
    /// The one on the cell's side of 0.
    Infinity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// With this many coefficients that are tracked exactly.
    Taylor(usize),
    Asymptotic,
}

/// Which series of a margin to take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Expansion {
    pub(crate) method: Method,
    pub(crate) terms: usize,
    pub(crate) identities: Identities,
}

/// What a continuous cell shows of f inside it from below, if f has these signs at its ends.
fn from_below<E: Endpoint>(view: &View<'_, E>, [left, right]: [Signs; 2]) -> Signs {
    let is_upright = |end: Signs| end.meet(Signs::DEFINED).is_within(Signs::NOT_NEGATIVE);
    // f grows, or at least does not fall, with the distance from such an end.
    for (end, slope) in [(left, view.jet.slope.clone()), (right, view.jet.slope.neg())] {
        if is_upright(end) && (slope.lo.above_zero() || (slope.lo >= E::zero() && !end.allows(Signs::ZERO))) {
            return Signs::POSITIVE;
        }
    }
    if !is_upright(left) || !is_upright(right) {
        return Signs::UNKNOWN;
    }
    // A value inside that is no greater than those at both ends would make a local minimiser inside.
    match view.lower_bound() {
        Err(Reason::LeastAtAnEnd) => Signs::POSITIVE,
        Ok((low, _)) if low.above_zero() => Signs::POSITIVE,
        Ok((low, _)) if low >= E::zero() => Signs::NOT_NEGATIVE,
        _ => Signs::UNKNOWN,
    }
}

fn from_above<E: Endpoint>(view: &View<'_, E>, ends: [Signs; 2]) -> Signs {
    let upside_down = View { jet: &view.jet.neg(), left: &view.left.neg(), right: &view.right.neg() };
    from_below(&upside_down, ends.map(Signs::neg)).neg()
}

/// Rules for a point.
impl<E: Endpoint> Cover<'_, E> {
    /// Encloses a margin at a finite point, unless that has been done.
    pub(crate) fn sample(&mut self, id: PointId, margin: usize) {
        let point = &self.points[id];
        if point.samples[margin].is_none() && !matches!(point.site, Site::Infinite) {
            let jet = self.enclosers[margin].over(&point.x, Extent::Point);
            self.take_in(id, margin, jet);
        }
    }

    fn take_in(&mut self, id: PointId, margin: usize, jet: Jet<E>) {
        self.narrow(Place::Point(id), margin, Signs::of_image(&jet.value, jet.regularity));
        let node = Node::of_jet(self.x(id).clone(), jet, Extent::Point);
        match &mut self.points[id].samples[margin] {
            Some(known) => known.meet(node),
            unknown => *unknown = Some(node),
        }
    }

    /// Only exact arithmetic can show that the sides are equal at a point, or place it on its side of an edge.
    pub(crate) fn evaluate_exactly(&mut self, id: PointId, margin: usize) {
        let Some(point) = self.exact_point(id) else { return };
        self.meter.boxes += 1;
        let signs = point.signs(self.problem.program_at(margin, &point), self.bits);
        self.narrow(Place::Point(id), margin, signs);
    }

    /// The same for a point that has a name, at a higher precision than the cover's.
    #[cfg(feature = "mp")]
    pub(crate) fn evaluate_finely(&mut self, id: PointId, margin: usize, bits: u32) {
        let Some(number) = self.name(id).filter(|_| bits > self.bits) else { return };
        let point =
            ExactPoint::<crate::number::Mp>::of_scalar(number.scalar(), number.enclose(bits).range, bits);
        let signs = point.signs(self.problem.program_at(margin, &point), bits);
        (self.meter.boxes, self.highest_bits) = (self.meter.boxes + 1, self.highest_bits.max(bits));
        self.narrow(Place::Point(id), margin, signs);
    }
}

/// Rules from the jet of a cell.
impl<E: Endpoint> Cover<'_, E> {
    /// Builds a Taylor model of a margin that reaches `radius` to either side of `centre`.
    pub(crate) fn build_model(
        &mut self,
        margin: usize,
        centre: E,
        radius: &E,
        terms: usize,
    ) -> Option<ModelId> {
        if !centre.is_finite() || !radius.above_zero() || terms < FEWEST_TERMS {
            return None;
        }
        self.meter.boxes += 1;
        let (program, effort) =
            (&self.problem.margins()[margin].program, Effort { terms, exact_terms: 0, bits: self.bits });
        let model = TaylorModel::new::<E>(program, Origin::Centre(centre), radius, effort, self.bits)?;
        self.models.push((margin, model));
        Some(self.models.len() - 1)
    }

    /// `None` unless the model is of this margin and holds `x`.
    fn through_model(
        &mut self,
        model: ModelId,
        margin: usize,
        x: &Interval<E>,
        extent: Extent,
    ) -> Option<Jet<E>> {
        let (_, model) = self.models.get(model).filter(|(own, _)| *own == margin)?;
        Some(self.enclosers[margin].tight().through(model, x, &model.within(x)?, extent).clone())
    }

    /// Bounds on a margin at `x` by a model, with which the strategy may guide itself.
    pub(crate) fn estimate_by(
        &mut self,
        model: ModelId,
        margin: usize,
        x: &Interval<E>,
    ) -> Option<Interval<E>> {
        self.through_model(model, margin, x, Extent::Point).map(|jet| jet.value)
    }

    /// Encloses a margin over a cell with its ends. The jet is returned to guide the strategy.
    pub(crate) fn measure(&mut self, cell: PointId, margin: usize, gauge: Gauge) -> Jet<E> {
        let (ends, x) = (self.ends(cell), self.hull(Place::Cell(cell)));
        self.meter.boxes += 1;
        let jet = match gauge {
            Gauge::ByEnds if x.is_bounded() => {
                self.meter.boxes += 2;
                let [left, right] = ends.map(|end| &self.points[end].x);
                self.enclosers[margin].tight().narrowed_by_ends(left, right).clone()
            }
            Gauge::Plain | Gauge::ByEnds => self.enclosers[margin].over(&x, Extent::Box),
            Gauge::Model(model) => {
                self.through_model(model, margin, &x, Extent::Box).unwrap_or_else(Jet::unknown)
            }
        };
        let of_range = Signs::of_image(&jet.value, jet.regularity);
        for place in [Place::Point(ends[0]), Place::Cell(cell), Place::Point(ends[1])] {
            self.narrow(place, margin, of_range);
        }
        // The other rules lean on the values at the ends.
        if of_range.is_single() || jet.regularity < Regularity::Continuous || !x.is_bounded() {
            return jet;
        }
        ends.into_iter().for_each(|end| self.sample(end, margin));
        let [left, right] = ends.map(|end| self.sample_of(end, margin).expect("a finite point is sampled"));
        let (view, at_ends) =
            (View { jet: &jet, left, right }, ends.map(|end| self.points[end].signs[margin]));
        let inside = match from_below(&view, at_ends) {
            Signs::UNKNOWN => from_above(&view, at_ends),
            signs => signs,
        };
        self.narrow(Place::Cell(cell), margin, inside);
        jet
    }
}

/// Rules from series, for cells on which a margin tends to 0, has a hole, or runs to infinity.
impl<E: Endpoint> Cover<'_, E> {
    /// The way from a cell to a landmark, if the cell lies on one side of that.
    fn way_to(&self, landmark: Landmark, cell: PointId) -> Option<LimitPoint<E>> {
        let (ends, x) = (self.ends(cell), self.hull(Place::Cell(cell)));
        let point = match landmark {
            Landmark::Point(id) => self.exact_point(id)?,
            Landmark::Zero => ExactPoint::of_exact(Exact::int(0), self.bits),
            Landmark::Infinity => {
                return Some(LimitPoint::Infinity(if x.hi > -x.lo { Side::Right } else { Side::Left }));
            }
        };
        if landmark == Landmark::Point(ends[0]) || point.x().hi < x.lo {
            Some(LimitPoint::Place(point, Side::Right))
        } else if landmark == Landmark::Point(ends[1]) || x.hi < point.x().lo {
            Some(LimitPoint::Place(point, Side::Left))
        } else {
            None
        }
    }

    /// On a way to a point, `reach` holds the distances from it. On one to infinity it holds |x|. It must not be negative.
    fn outlook(
        &mut self,
        way: &LimitPoint<E>,
        reach: &Interval<E>,
        margin: usize,
        series: Expansion,
    ) -> Option<Outlook> {
        let (bits, terms) = (self.bits, series.terms.max(FEWEST_TERMS));
        self.meter.boxes += 1;
        let (program, z) = match (way, series.method) {
            (LimitPoint::Place(point, side), Method::Taylor(exact_terms)) => {
                let (program, effort) =
                    (self.problem.program_at(margin, point), Effort { terms, exact_terms, bits });
                let is_piece = reach.hi.is_finite() && reach.hi.above_zero();
                return is_piece
                    .then(|| point.signs_beside(program, *side, reach, effort, series.identities));
            }
            (LimitPoint::Place(point, _), Method::Asymptotic) => {
                let least = Interval::point(reach.hi.clone()).recip_out().lo;
                let most = if reach.lo.above_zero() { reach.recip_out().hi } else { E::infinity() };
                (self.problem.program_at(margin, point), Interval::new(least, most))
            }
            (LimitPoint::Infinity(_), Method::Asymptotic) => {
                (&self.problem.margins()[margin].program, reach.clone())
            }
            (LimitPoint::Infinity(_), Method::Taylor(_)) => return None,
        };
        (z.lo >= E::int(2)).then(|| way.signs(program, &z, terms, bits, series.identities))
    }

    /// What a series shows very close to a landmark, with which the strategy may guide itself.
    pub(crate) fn look_closely(
        &mut self,
        cell: PointId,
        margin: usize,
        landmark: Landmark,
        series: Expansion,
    ) -> Option<Outlook> {
        let way = self.way_to(landmark, cell)?;
        let reach = match (&way, series.method) {
            (LimitPoint::Infinity(_), _) => far_out(),
            (_, Method::Asymptotic) => Interval::new(E::zero(), far_out::<E>().recip_out().hi),
            (_, Method::Taylor(_)) => Interval::new(E::zero(), E::one().scaled(-CLOSE_HALVINGS)),
        };
        self.outlook(&way, &reach.convert(self.bits), margin, series)
    }

    /// Reads the signs of a margin on a cell off its series about a landmark.
    pub(crate) fn expand(&mut self, cell: PointId, margin: usize, landmark: Landmark, series: Expansion) {
        let Some(way) = self.way_to(landmark, cell) else { return };
        let distance = |x: &Interval<E>| match &way {
            LimitPoint::Place(point, Side::Right) => x.sub_out(point.x()),
            LimitPoint::Place(point, Side::Left) => point.x().sub_out(x),
            LimitPoint::Infinity(Side::Right) => x.clone(),
            LimitPoint::Infinity(Side::Left) => x.neg(),
        };
        // The series says nothing of the landmark itself. Each point of the open cell is apart from it.
        let reach = distance(&self.hull(Place::Cell(cell))).max(&Interval::int(0));
        let ends =
            self.ends(cell).map(|end| distance(self.x(end)).lo.above_zero().then_some(Place::Point(end)));
        if let Some(Outlook { signs, .. }) = self.outlook(&way, &reach, margin, series) {
            for place in ends.into_iter().flatten().chain([Place::Cell(cell)]) {
                self.narrow(place, margin, signs);
            }
        }
    }
}

/// Rules that rest on other proofs.
impl<E: Endpoint> Cover<'_, E> {
    /// Marks a cell if the margins have a common period, and a whole one lies between the cell and a base: a finite end
    /// of the domain, or else 0. No cell within a period of the base is ever marked, so that stretch answers for all.
    pub(crate) fn mark_if_repeating(&mut self, cell: PointId) -> bool {
        let base = self
            .domain_ends()
            .into_iter()
            .find(|end| end.is_bounded())
            .cloned()
            .unwrap_or_else(|| Interval::int(0));
        let room = self.hull(Place::Cell(cell)).sub_out(&base).mignitude();
        let (program, bits) = (self.problem.joint().program, self.bits);
        let repeats = self
            .period
            .get_or_init(|| period::<E>(program, bits))
            .as_ref()
            .is_some_and(|period| *period < room);
        self.points[cell].repeats |= repeats;
        repeats
    }

    /// Poses the minimum of a margin on `window`, and keeps what the account from `search` proves of its sign.
    pub(crate) fn bound_by_minimum(
        &mut self,
        margin: usize,
        window: &Interval<f64>,
        search: impl FnOnce(&Problem<'_>, &mut Meter) -> Account<E>,
    ) {
        if window.lo.partial_cmp(&window.hi) != Some(Ordering::Less) {
            return;
        }
        let scalars = [window.lo, window.hi].map(|end| end.is_finite().then_some(Scalar::Double(end)));
        let ends = scalars.each_ref().map(|end| end.as_ref().map_or(End::Infinite, End::Finite));
        let (program, joint) = (&self.problem.margins()[margin].program, self.problem.joint());
        let mut problem = Problem::new(
            program,
            ends,
            Task::Optimum(Sense::Minimum),
            Goal { value_bits: SIGN_BITS, ..joint.goal },
        );
        problem.is_strict = joint.is_strict;
        let account = search(&problem, self.meter);
        assert!(account.problem == problem.id, "the account is of another problem");
        // A gap may hide any lower value.
        if !account.gaps.is_empty() {
            return;
        }
        let regularity = if account.has_doubt() { Regularity::Partial } else { Regularity::Defined };
        let signs = Signs::of_image(&Interval::new(account.enclosure.lo, E::infinity()), regularity);
        let window = window.convert::<E>(self.bits.max(f64::MANTISSA_DIGITS));
        let inside: Vec<_> = self.places().filter(|&place| window.covers(&self.hull(place))).collect();
        inside.into_iter().for_each(|place| self.narrow(place, margin, signs));
    }
}
