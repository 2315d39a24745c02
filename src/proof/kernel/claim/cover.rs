//! A cover holds the domain as points and the open cells between them, each with the signs that every margin may have.
//!
//! Nothing ever leaves it. A rule can only narrow signs, and a split hands those of a cell down to its parts.

use std::cell::OnceCell;

use super::problem::{ClaimProblem, Standing};
use crate::enclosure::{Adaptive, ExactPoint, Extent, Signs, TaylorModel};
use crate::formula::Number;
use crate::interval::{Endpoint, Interval};
use crate::meter::Meter;
use crate::method::Setting;
use crate::proof::kernel::cell::Node;
use crate::proof::kernel::probe::Located;

/// The left end of the domain is 0. A cell has the number of the point at its left.
pub(crate) type PointId = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Point(PointId),
    Cell(PointId),
}

/// Which real number a point is.
#[derive(Clone)]
pub(super) enum Site<E> {
    /// Its bounds are the number.
    Float,
    Named(Number),
    /// The solution of an equation on the joint tape.
    Solved(ExactPoint<E>),
    /// No number: it only ends a cell.
    Infinite,
}

pub(super) struct Point<E> {
    pub(super) x: Interval<E>,
    pub(super) site: Site<E>,
    /// By margin: at the point, and on the open cell to its right.
    pub(super) signs: Vec<Signs>,
    pub(super) cell: Vec<Signs>,
    /// By margin, its bounds at the point, once they are needed.
    pub(super) samples: Vec<Option<Node<E>>>,
    pub(super) next: Option<PointId>,
    /// Whether the margins take no values on that cell but those that they take on cells and points without this mark.
    pub(super) repeats: bool,
}

impl<E: Endpoint> Point<E> {
    fn new(x: Interval<E>, site: Site<E>, signs: Vec<Signs>, cell: Vec<Signs>) -> Self {
        Self { x, site, samples: vec![None; signs.len()], signs, cell, next: None, repeats: false }
    }
}

pub(crate) struct Cover<'a, E> {
    pub(super) problem: &'a ClaimProblem<'a>,
    pub(super) bits: u32,
    /// The highest precision that has contributed.
    pub(super) highest_bits: u32,
    pub(super) meter: &'a mut Meter,
    pub(super) points: Vec<Point<E>>,
    /// The right end of the domain.
    last: PointId,
    /// An upper bound on a period of all the margins, once that has been asked.
    pub(super) period: OnceCell<Option<E>>,
    /// By margin.
    pub(super) enclosers: Vec<Adaptive<'a, E>>,
    /// Each with its margin.
    pub(super) models: Vec<(usize, TaylorModel<E>)>,
}

/// Bounds on a number, if it is proven to be real and this type can hold it.
fn bounds_of<E: Endpoint>(number: &Number, bits: u32) -> Option<Interval<E>> {
    number.bounded(Setting::Start, bits).ok()
}

/// How points come about.
impl<'a, E: Endpoint> Cover<'a, E> {
    fn of_points(
        problem: &'a ClaimProblem<'a>,
        bits: u32,
        meter: &'a mut Meter,
        mut points: Vec<Point<E>>,
    ) -> Self {
        assert!(
            !problem.joint().is_strict || E::FIXED_BITS.is_none(),
            "a strict proof takes no bound from f64"
        );
        (1..points.len()).for_each(|next| points[next - 1].next = Some(next));
        let enclosers = problem.margins().iter().map(|margin| Adaptive::new(&margin.program, bits)).collect();
        Self {
            problem,
            bits,
            highest_bits: bits,
            meter,
            last: points.len() - 1,
            points,
            period: OnceCell::new(),
            enclosers,
            models: Vec::new(),
        }
    }

    /// The whole domain, of which nothing is known yet. `None` if this type cannot hold an end.
    pub(crate) fn whole(problem: &'a ClaimProblem<'a>, bits: u32, meter: &'a mut Meter) -> Option<Self> {
        let everywhere = |signs| vec![signs; problem.margins().len()];
        let as_point = |end: &Number| {
            let (x, site, signs) = match end.infinity() {
                Some(infinity) => (Interval::point(infinity).convert(bits), Site::Infinite, Signs::UNDEFINED),
                None => (bounds_of(end, bits)?, Site::Named(end.clone()), Signs::UNKNOWN),
            };
            Some(Point::new(x, site, everywhere(signs), everywhere(Signs::UNKNOWN)))
        };
        let ends = vec![as_point(problem.ends[0])?, as_point(problem.ends[1])?];
        let mut cover = Self::of_points(problem, bits, meter, ends);
        if cover.are_same(0, 1) {
            cover.points.truncate(1);
            (cover.points[0].next, cover.last) = (None, 0);
        }
        Some(cover)
    }

    fn are_same(&self, first: PointId, second: PointId) -> bool {
        let (x, other) = (self.x(first), self.x(second));
        let have_one_form =
            || self.exact_point(first).zip(self.exact_point(second)).is_some_and(|(a, b)| a.is_same_as(&b));
        x.touches(other) && ((x.is_point() && other.is_point()) || have_one_form())
    }

    /// The same knowledge at a precision that is no lower. A point that only parts two like cells is left out.
    #[cfg(feature = "mp")]
    pub(crate) fn refined<T: Endpoint>(self, bits: u32) -> Cover<'a, T> {
        assert!(bits >= self.bits && T::FIXED_BITS.is_none(), "a float must stay the same number");
        let mut points: Vec<Point<T>> = Vec::new();
        for id in self.point_ids() {
            let Point { x, site, signs, cell, next, repeats, .. } = &self.points[id];
            let is_like =
                |before: &Point<T>| before.cell == *signs && cell == signs && before.repeats == *repeats;
            let is_plain = matches!(site, Site::Float) || self.problem.standing(signs).is_settled();
            if next.is_some() && is_plain && points.last().is_some_and(is_like) {
                continue;
            }
            let x = x.convert::<T>(bits);
            let (x, site) = match site {
                Site::Float => (x, Site::Float),
                Site::Infinite => (x, Site::Infinite),
                Site::Solved(point) => (x, Site::Solved(point.convert(bits))),
                Site::Named(number) => (
                    bounds_of(number, bits).map_or(x.clone(), |own| own.meet(&x)),
                    Site::Named(number.clone()),
                ),
            };
            points.push(Point { repeats: *repeats, ..Point::new(x, site, signs.clone(), cell.clone()) });
        }
        Cover {
            highest_bits: self.highest_bits.max(bits),
            ..Cover::of_points(self.problem, bits, self.meter, points)
        }
    }

    /// Puts a point into a cell, if it is sure to lie inside. It starts with what is known of the cell.
    fn insert(&mut self, cell: PointId, x: Interval<E>, site: Site<E>) -> Option<PointId> {
        let (id, left) = (self.points.len(), &self.points[cell]);
        if !self.surrounds(cell, &x) || left.repeats {
            return None;
        }
        let point = Point { next: left.next, ..Point::new(x, site, left.cell.clone(), left.cell.clone()) };
        self.points.push(point);
        self.points[cell].next = Some(id);
        Some(id)
    }

    pub(crate) fn split(&mut self, cell: PointId, x: E) -> Option<PointId> {
        self.insert(cell, Interval::point(x), Site::Float)
    }

    pub(crate) fn split_at_number(&mut self, cell: PointId, number: Number) -> Option<PointId> {
        self.insert(cell, bounds_of(&number, self.bits)?, Site::Named(number))
    }

    pub(crate) fn split_at_solution(&mut self, cell: PointId, solution: &Located<E>) -> Option<PointId> {
        let point = solution.point_in(self.problem.joint())?;
        self.insert(cell, point.x().clone(), Site::Solved(point.clone()))
    }

    pub(super) fn exact_point(&self, id: PointId) -> Option<ExactPoint<E>> {
        let Point { x, site, .. } = &self.points[id];
        match site {
            Site::Float => Some(ExactPoint::of_point(&x.lo, self.bits)),
            Site::Named(number) => Some(ExactPoint::of_scalar(number.scalar(), x.clone(), self.bits)),
            Site::Solved(point) => Some(point.clone()),
            Site::Infinite => None,
        }
    }

    /// The one way in which knowledge grows.
    pub(super) fn narrow(&mut self, place: Place, margin: usize, signs: Signs) {
        let known = match place {
            Place::Point(id) if matches!(self.points[id].site, Site::Infinite) => return,
            Place::Point(id) => &mut self.points[id].signs[margin],
            Place::Cell(id) => &mut self.points[id].cell[margin],
        };
        *known = known.meet(signs);
    }
}

/// What anyone may read.
impl<'a, E: Endpoint> Cover<'a, E> {
    pub(crate) fn problem(&self) -> &'a ClaimProblem<'a> {
        self.problem
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    pub(crate) fn meter(&mut self) -> &mut Meter {
        self.meter
    }

    pub(crate) fn x(&self, id: PointId) -> &Interval<E> {
        &self.points[id].x
    }

    pub(crate) fn domain_ends(&self) -> [&Interval<E>; 2] {
        [self.x(0), self.x(self.last)]
    }

    /// The number as it was given, unless the point is a mere float or a solution.
    pub(crate) fn name(&self, id: PointId) -> Option<&Number> {
        if let Site::Named(number) = &self.points[id].site { Some(number) } else { None }
    }

    pub(crate) fn next(&self, id: PointId) -> Option<PointId> {
        self.points[id].next
    }

    /// The points at the two ends of a cell.
    pub(crate) fn ends(&self, cell: PointId) -> [PointId; 2] {
        [cell, self.next(cell).expect("the last point has no cell")]
    }

    /// From left to right.
    pub(crate) fn point_ids(&self) -> impl Iterator<Item = PointId> {
        std::iter::successors(Some(0), |&id| self.next(id))
    }

    /// The finite points and the cells, from left to right. Together they are the domain.
    pub(crate) fn places(&self) -> impl Iterator<Item = Place> {
        let with_cell = |id: PointId| {
            let is_number = !matches!(self.points[id].site, Site::Infinite);
            [is_number.then_some(Place::Point(id)), self.next(id).map(|_| Place::Cell(id))]
        };
        self.point_ids().flat_map(with_cell).flatten()
    }

    /// A closed interval that holds the place.
    pub(crate) fn hull(&self, place: Place) -> Interval<E> {
        match place {
            Place::Point(id) => self.x(id).clone(),
            Place::Cell(id) => self.x(id).hull(self.x(self.ends(id)[1])),
        }
    }

    pub(crate) fn surrounds(&self, cell: PointId, x: &Interval<E>) -> bool {
        self.next(cell).is_some_and(|right| self.x(cell).hi < x.lo && x.hi < self.x(right).lo)
    }

    /// Whether the place is sure to hold a point. A cell between ends that cannot be told apart may hold none.
    pub(super) fn is_inhabited(&self, place: Place) -> bool {
        let Place::Cell(cell) = place else { return true };
        self.x(cell).hi < self.x(self.ends(cell)[1]).lo
    }

    /// By margin.
    pub(crate) fn signs(&self, place: Place) -> &[Signs] {
        match place {
            Place::Point(id) => &self.points[id].signs,
            Place::Cell(id) => &self.points[id].cell,
        }
    }

    pub(crate) fn standing(&self, place: Place) -> Standing {
        self.problem.standing(self.signs(place))
    }

    pub(crate) fn repeats(&self, place: Place) -> bool {
        matches!(place, Place::Cell(id) if self.points[id].repeats)
    }

    /// Whether some point is proven to meet the constraints and to have all sides defined.
    pub(crate) fn has_subject(&self) -> bool {
        self.places().any(|place| self.is_inhabited(place) && self.problem.speaks_of(self.signs(place)))
    }

    /// Bounds on a margin at a point, if it has been sampled there.
    pub(crate) fn sample_of(&self, id: PointId, margin: usize) -> Option<&Node<E>> {
        self.points[id].samples[margin].as_ref()
    }

    /// Bounds on a margin at `x`, with which the strategy may guide itself.
    pub(crate) fn estimate(&mut self, margin: usize, x: Interval<E>, extent: Extent) -> Node<E> {
        self.meter.boxes += 1;
        let jet = self.enclosers[margin].over(&x, extent);
        Node::of_jet(x, jet, extent)
    }
}
