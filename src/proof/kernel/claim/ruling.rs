//! The one place where a claim gets its status and its counterexample.

use super::cover::{Cover, Place, PointId, Site};
use super::problem::{ClaimProblem, Standing};
use crate::enclosure::{ExactPoint, Signs};
use crate::formula::Number;
use crate::interval::{Endpoint, Interval, united};
use crate::meter::Halt;
use crate::number::{Float, Round};
use crate::status::Status;

/// A float is not written out if its binary exponent is beyond this.
const MOST_WRITTEN_DOUBLINGS: f64 = 4096.0;

/// A point or an interval on which two neighbouring sides of a claim are equal, or may be.
#[derive(Clone, Debug)]
pub struct Equality<F = f64> {
    bounds: Interval<F>,
    exact: Option<Number>,
    is_proven: bool,
}

impl<F> Equality<F> {
    /// An interval that holds it.
    pub fn bounds(&self) -> &Interval<F> {
        &self.bounds
    }

    /// The point as an exact decimal or a constant formula, if it is one point and has such a form.
    pub fn exact(&self) -> Option<&Number> {
        self.exact.as_ref()
    }

    /// Whether the sides are proven to be equal there: at a point within the rounding of narrow bounds, or at each point
    /// inside wide ones. Otherwise they are only not proven to differ.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }
}

/// What is proven about a claim, in the caller's number type. Each list is sorted.
#[derive(Clone, Debug)]
pub(crate) struct Ruling<F> {
    status: Status,
    counterexample: Option<Number>,
    /// Unless the claim is refuted, it holds outside these.
    gaps: Vec<Interval<F>>,
    /// Outside these, the sides are defined wherever the constraints hold. Empty if the claim is refuted.
    undefined: Vec<Interval<F>>,
    /// Outside these and the gaps, neighbouring sides differ wherever the claim speaks. Empty if it is refuted.
    equalities: Vec<Equality<F>>,
    bits: u32,
}

/// A float has as many decimal places as binary ones, so these digits are all of it.
fn as_decimal<E: Float>(x: &E) -> Option<Number> {
    let doublings = if x.is_zero() { 0.0 } else { x.log2_size().abs() };
    let digits = (doublings <= MOST_WRITTEN_DOUBLINGS).then(|| x.bits() as usize + doublings as usize + 2)?;
    Some(x.to_decimal(digits, Round::Nearest).text().into())
}

impl<E: Endpoint> Cover<'_, E> {
    /// A named point by its exact form, which needs no parameter and no other language. The text is read again, and
    /// counts only if it has that form.
    fn in_own_words(&self, id: PointId) -> Option<Number> {
        let point = self.exact_point(id)?;
        let number = Number::from(point.form()?.written()?);
        let read = ExactPoint::of_scalar(number.scalar(), number.enclose::<E>(self.bits).range, self.bits);
        read.is_same_as(&point).then_some(number)
    }

    /// A point as a text that stands for just that number.
    pub(crate) fn written(&self, id: PointId) -> Option<Number> {
        match &self.points[id].site {
            Site::Named(number) if number.text().is_some() => {
                self.in_own_words(id).or_else(|| Some(number.clone()))
            }
            Site::Float | Site::Named(_) if self.x(id).is_point() => as_decimal(&self.x(id).lo),
            _ => None,
        }
    }

    /// Whether the claim may speak of a point of this place.
    fn is_relevant(&self, place: Place) -> bool {
        !matches!(self.standing(place), Standing::Infeasible | Standing::Undefined)
    }

    /// The places that are picked. What is true of any may be true of a cell that repeats the others.
    fn picked(&self, is_picked: impl Fn(Place) -> bool) -> Vec<Place> {
        let has_any = self.places().any(|place| !self.repeats(place) && is_picked(place));
        self.places().filter(|&place| has_any && is_picked(place)).collect()
    }

    fn hulls<F: Float>(&self, places: &[Place], bits: u32) -> Vec<Interval<F>> {
        united(places.iter().map(|&place| self.hull(place).convert(bits)).collect())
    }

    fn equalities<F: Float>(&self, bits: u32) -> Vec<Equality<F>> {
        let links = |place| self.problem.links(self.signs(place));
        let may_be_equal = |place| {
            self.standing(place) == Standing::Holds && links(place).any(|signs| signs.allows(Signs::ZERO))
        };
        let is_listed =
            |place| may_be_equal(place) || (self.repeats(place) && self.standing(place) == Standing::Open);
        let mut equalities: Vec<Equality<F>> = Vec::new();
        let (has_any, mut is_continued) = (!self.picked(is_listed).is_empty(), false);
        // Neighbouring places become one entry, unless only one of them is proven.
        for place in self.places() {
            if !(has_any && is_listed(place)) {
                is_continued = false;
                continue;
            }
            let is_equal = links(place).any(|signs| signs == Signs::ZERO);
            let is_proven = is_equal && self.is_inhabited(place) && self.problem.speaks_of(self.signs(place));
            let bounds = self.hull(place).convert(bits);
            match equalities.last_mut().filter(|last| is_continued && last.is_proven == is_proven) {
                Some(last) => (last.bounds, last.exact) = (last.bounds.hull(&bounds), None),
                None => {
                    let exact = if let Place::Point(id) = place { self.written(id) } else { None };
                    equalities.push(Equality { bounds, exact, is_proven });
                }
            }
            is_continued = true;
        }
        equalities
    }
}

impl<F: Float> Ruling<F> {
    /// `halt` is why the search ended before it was done, if it did. The numbers get at least `bits` bits.
    pub(crate) fn new<E: Endpoint>(
        problem: &ClaimProblem<'_>,
        cover: &Cover<'_, E>,
        halt: Option<Halt>,
        bits: u32,
    ) -> Self {
        assert!(cover.problem.joint().id == problem.joint().id, "the cover is of another problem");
        let bits = bits.max(cover.bits);
        let failures = cover.point_ids().filter(|&id| cover.standing(Place::Point(id)) == Standing::Fails);
        let counterexample =
            failures.filter_map(|id| cover.written(id)).min_by_key(|number| number.to_string().len());
        let mut open = cover.picked(|place| !cover.standing(place).is_settled());
        // A claim about no point at all is true, but that is not what anybody means by it.
        if open.is_empty() && !cover.has_subject() {
            open = cover.picked(|place| cover.is_relevant(place));
        }
        let is_infeasible = || cover.picked(|place| cover.standing(place) != Standing::Infeasible).is_empty();
        let status = match (&counterexample, open.is_empty()) {
            (Some(_), _) => Status::Refuted,
            (None, false) if halt.is_some() => Status::Budget,
            (None, false) => Status::Undecided,
            (None, true) if cover.has_subject() => Status::Proven,
            (None, true) if is_infeasible() => Status::Infeasible,
            (None, true) => Status::Undefined,
        };
        let may_be_undefined = |place| {
            cover.standing(place) != Standing::Infeasible
                && cover.problem.links(cover.signs(place)).any(|signs| signs.allows(Signs::UNDEFINED))
        };
        let is_refuted = status == Status::Refuted;
        let gaps = if is_refuted { Vec::new() } else { cover.hulls(&open, bits) };
        let mut equalities = if is_refuted { Vec::new() } else { cover.equalities(bits) };
        let is_in_gap = |place: &Interval<F>| {
            gaps.get(gaps.partition_point(|gap| gap.hi < place.lo)).is_some_and(|gap| gap.covers(place))
        };
        equalities.retain(|equality| equality.is_proven || !is_in_gap(&equality.bounds));
        Self {
            status,
            counterexample,
            gaps,
            undefined: if is_refuted {
                Vec::new()
            } else {
                cover.hulls(&cover.picked(may_be_undefined), bits)
            },
            equalities,
            bits: cover.highest_bits,
        }
    }
}

impl<F> Ruling<F> {
    pub(crate) fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn counterexample(&self) -> Option<&Number> {
        self.counterexample.as_ref()
    }

    pub(crate) fn gaps(&self) -> &[Interval<F>] {
        &self.gaps
    }

    pub(crate) fn undefined(&self) -> &[Interval<F>] {
        &self.undefined
    }

    pub(crate) fn equalities(&self) -> &[Equality<F>] {
        &self.equalities
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }
}
