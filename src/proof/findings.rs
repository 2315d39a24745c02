//! Sums up a stage: the enclosure, one box for each minimiser, and the gaps.

use super::goal::{Goal, Scales, Sharpness};
use super::probe::{Node, typical};
use super::stage::Stage;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::Halt;
use crate::number::{Float, Round};
use crate::trial::{Step, Trial};

/// A part of the domain that may hold a minimiser.
pub(super) struct Piece<E> {
    pub(super) place: Interval<E>,
    pub(super) low: E,
    /// Its lowest node.
    pub(super) witness: Option<u32>,
    /// Whether it is wide by nature, as a plateau or a gap is, and not for lack of precision.
    pub(super) is_flat: bool,
}

/// The lower bound on f between two nodes, for pictures.
pub(crate) struct Leaf<F> {
    pub(crate) ends: [Trial<F>; 2],
    pub(crate) floor: F,
    /// The least second derivative, if f is smooth there.
    pub(crate) curvature: Option<F>,
}

/// What one or more stages have proven, about the function that is minimised.
pub(super) struct Findings<E> {
    pub(super) enclosure: Interval<E>,
    /// A point and its value, unless f was nowhere seen to be defined.
    pub(super) best: Option<(E, E)>,
    /// Sorted and disjoint, each with whether it is wide by nature.
    pub(super) boxes: Vec<(Interval<E>, bool)>,
    /// Whether several boxes may tie only because `f64` cannot tell their values apart.
    pub(super) has_rivals: bool,
    pub(super) gaps: Vec<Interval<E>>,
    pub(super) pole: Option<Interval<E>>,
    pub(super) scales: Scales<E>,
    pub(super) halt: Option<Halt>,
    pub(super) bits: u32,
}

/// Sorts intervals and joins those that touch.
pub(super) fn united<E: Float>(mut places: Vec<Interval<E>>) -> Vec<Interval<E>> {
    places.sort_by(|a, b| a.lo.order(&b.lo));
    places.dedup_by(|next, kept| {
        let touches = next.lo <= kept.hi;
        if touches {
            *kept = kept.hull(next);
        }
        touches
    });
    places
}

impl<E: Endpoint> Findings<E> {
    pub(super) fn sharpness(&self, goal: Goal) -> Sharpness {
        let narrow = self.boxes.iter().filter(|(_, is_flat)| !is_flat).map(|(place, _)| place);
        let most = if self.has_rivals { Sharpness::Enough } else { Sharpness::Met };
        goal.judge(&self.enclosure, narrow, &self.scales).min(most)
    }

    /// The same, rounded outward into another type.
    pub(super) fn convert<T: Endpoint>(&self, bits: u32) -> Findings<T> {
        let nearest = |number: &E| number.convert::<T>(bits, Round::Nearest);
        Findings {
            enclosure: self.enclosure.convert(bits),
            best: self.best.as_ref().map(|(x, f)| (nearest(x), nearest(f))),
            boxes: self.boxes.iter().map(|(place, is_flat)| (place.convert(bits), *is_flat)).collect(),
            gaps: self.gaps.iter().map(|gap| gap.convert(bits)).collect(),
            pole: self.pole.as_ref().map(|pole| pole.convert(bits)),
            scales: Scales { span: nearest(&self.scales.span), value: nearest(&self.scales.value) },
            has_rivals: self.has_rivals,
            halt: self.halt,
            bits: self.bits,
        }
    }
}

impl<E: Endpoint> Stage<'_, E> {
    /// Whether a node could itself be a minimiser, of f or of f outside the gaps.
    fn is_candidate(&self, node: &Node<E>) -> bool {
        node.is_defined()
            && node.value.lo <= self.ceiling
            && (node.slope.has_zero()
                || self.ends.iter().any(|end| end.touches(&node.x))
                || self.gaps.touching(&node.x).is_some())
    }

    /// Everything outside the gaps that may hold a minimiser, sorted.
    fn candidates(&mut self) -> Vec<Piece<E>> {
        let mut pieces = std::mem::take(&mut self.pieces);
        // A gap that was given up before the best point was known may have turned out not to matter.
        for gap in std::mem::take(&mut self.gaps.found) {
            if self.is_close(&gap.low) {
                pieces.push(Piece { place: gap.place, low: gap.low, witness: None, is_flat: false });
            } else {
                self.gaps.found.push(gap);
            }
        }
        pieces.retain(|piece| piece.low <= self.ceiling);
        for (id, node) in (0..).zip(&self.nodes).filter(|(_, node)| self.is_candidate(node)) {
            pieces.push(Piece {
                place: node.x.clone(),
                low: node.value.lo.clone(),
                witness: Some(id),
                is_flat: false,
            });
        }
        pieces.retain(|piece| {
            self.gaps
                .touching(&piece.place)
                .is_none_or(|gap| piece.place.lo <= gap.lo || gap.hi <= piece.place.hi)
        });
        // The best point that is known may lie anywhere in a gap.
        if let Some(best) = self.best
            && let Some(gap) = self.gaps.touching(&self.nodes[best as usize].x)
        {
            let low = self.nodes[best as usize].value.lo.clone();
            pieces.push(Piece { place: gap.clone(), low, witness: Some(best), is_flat: true });
        }
        pieces.sort_by(|a, b| a.place.lo.order(&b.place.lo));
        pieces
    }

    fn lower_of(&self, first: Option<u32>, second: Option<u32>) -> Option<u32> {
        let high = |id: &u32| &self.nodes[*id as usize].value.hi;
        first.into_iter().chain(second).min_by(|a, b| high(a).order(high(b)))
    }

    /// Joins the pieces that belong to one minimiser: those that touch, and those that are near each other with
    /// no ridge between them.
    fn joined(&self, mut pieces: Vec<Piece<E>>) -> Vec<Piece<E>> {
        let mut ridges = None;
        pieces.dedup_by(|next, kept| {
            let (end, start) = (&kept.place.hi, &next.place.lo);
            let own_size = (kept.place.width() + next.place.width()).scaled(2);
            let near = own_size.greater(self.goal.place_tolerance(&kept.place, &self.scales));
            let mut is_open = || {
                let ridges: &Vec<E> = ridges.get_or_insert_with(|| self.ridges());
                ridges.get(ridges.partition_point(|x| x < end)).is_none_or(|x| x > start)
            };
            // Boxes a few last places apart could overlap when they are printed.
            let is_one = start.sub_near(end) <= end.abs().scaled(3 - self.probe.bits as i32)
                || (start.sub_near(end) <= near && !(kept.is_flat && next.is_flat) && is_open());
            if is_one {
                kept.place = kept.place.hull(&next.place);
                kept.low = kept.low.clone().lesser(next.low.clone());
                kept.witness = self.lower_of(kept.witness, next.witness);
                kept.is_flat |= next.is_flat;
            }
            is_one
        });
        pieces
    }

    /// The sorted places where f is undefined or clearly above its minimum.
    fn ridges(&self) -> Vec<E> {
        let best = self.best.map_or_else(Interval::entire, |id| self.nodes[id as usize].value.clone());
        let level =
            self.goal.value_tolerance(&best, &self.scales).greater(best.width().scaled(3)) + &self.ceiling;
        let high = self
            .nodes
            .iter()
            .filter(|node| node.value.lo > level || node.regularity == Regularity::Undefined);
        let mut places: Vec<E> = high.map(|node| &node.x.lo).chain(&self.excluded).cloned().collect();
        places.sort_by(E::order);
        places
    }

    /// Whether the minimum has underflowed, or is blurred by a fair part of all that f varies by.
    fn hides_differences(&self, enclosure: &Interval<E>) -> bool {
        if E::FIXED_BITS.is_none() || enclosure.is_point() {
            return false;
        }
        let highest = self
            .nodes
            .iter()
            .filter(|node| node.is_defined())
            .map(|node| node.value.lo.clone())
            .fold(-E::infinity(), E::greater);
        enclosure.magnitude() < E::tiny() || enclosure.width() > (highest - &self.ceiling).scaled(-33)
    }

    /// Ends the stage. Cells that are still waiting count as pieces, so the bounds hold after a halt too.
    pub(super) fn conclude(&mut self) -> Findings<E> {
        let unfinished = self
            .waiting
            .drain()
            .map(|waiting| waiting.0)
            .chain(self.gaps.deferred.drain(..))
            .collect::<Vec<_>>();
        let halt = self.probe.meter.halt().filter(|_| unfinished.iter().any(|cell| cell.low <= self.ceiling));
        unfinished.into_iter().for_each(|cell| self.settle(cell));
        let pieces = self.candidates();
        let pieces = self.joined(pieces);

        let best = self.best.map(|id| &self.nodes[id as usize]);
        let lows = pieces.iter().map(|piece| &piece.low).chain(best.map(|node| &node.value.lo));
        let low = lows.cloned().reduce(E::lesser).unwrap_or_else(|| -E::infinity());
        let enclosure = Interval::new(low, self.ceiling.clone());
        // Among minimisers that tie, the leftmost is reported.
        let mut witnesses =
            pieces.iter().filter_map(|piece| piece.witness).map(|id| &self.nodes[id as usize]);
        let tolerance = self.goal.value_tolerance(&enclosure, &self.scales);
        let tied = witnesses.find(|node| node.value.hi.sub_near(&self.ceiling) <= tolerance.scaled(-6));
        let reported = if halt.is_some() { best } else { tied.or(best) };
        let has_rivals = pieces.len() > 1 && self.hides_differences(&enclosure);
        let shown = |value: &Interval<E>| match value.has_zero() && value.is_bounded() {
            true => E::from_double(0.0, self.probe.bits, Round::Nearest),
            false => typical(value),
        };
        Findings {
            has_rivals,
            best: reported.map(|node| (node.x.middle(), enclosure.clamp(shown(&node.value)))),
            enclosure,
            boxes: pieces.into_iter().map(|piece| (piece.place, piece.is_flat)).collect(),
            gaps: self.gaps.found.iter().map(|gap| gap.place.clone()).collect(),
            pole: self.gaps.pole.clone(),
            scales: self.scales.clone(),
            halt,
            bits: self.probe.bits,
        }
    }

    pub(super) fn leaves<F: Float>(&self, bits: u32) -> Vec<Leaf<F>> {
        let defined = self.leaves.iter().flatten().filter(|cell| cell.jet.regularity > Regularity::Undefined);
        let leaves = defined.map(|cell| {
            let view = self.view(cell);
            let has_slopes =
                cell.is_smooth() && view.left.regularity.min(view.right.regularity) == Regularity::Smooth;
            // A continuous f is least at an end or at a minimiser inside.
            let inside = view.bound().map_or_else(E::infinity, |(low, _)| low);
            let least = inside.lesser(view.left.value.lo.clone()).lesser(view.right.value.lo.clone());
            let floor = cell.jet.value.lo.clone();
            let floor = if cell.is_continuous() { floor.greater(least) } else { floor };
            Leaf {
                ends: [view.left, view.right].map(|node| node.to_trial(Step::Global).convert(bits)),
                floor: floor.convert(bits, Round::Down),
                curvature: has_slopes.then(|| cell.jet.curvature.lo.convert(bits, Round::Down)),
            }
        });
        leaves.collect()
    }
}
