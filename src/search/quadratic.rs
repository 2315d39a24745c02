//! Quadratic local tuning: a search from values alone, whose support functions are parabolas.
//!
//! It takes trials in any order, so it can hand out several points at once, start from known trials, and go on
//! around those that failed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Unbounded};

use super::parabola::{Levels, Neighbourhood, Offer, Support};
use crate::number::{DOUBLE_BITS, Float, Function, Ordered, Round};
use crate::trial::{Step, Trial};

/// The first points: the ends, and the golden-ratio sequence between them.
const FIRST_POINTS: u32 = 21;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_894_9;

/// One of those is passed over if a known trial lies within this many halvings of the interval.
const CROWDED_HALVINGS: i32 = 8;

/// A jump has no slope. What is steep only within this many halvings of the interval counts less for the rest.
const FINEST_HALVINGS: i32 = 12;

/// f is rough if its greatest bend would turn its greatest slope around this often across the interval.
const ROUGH_TURNS: i32 = 160;

/// The levels rise in this many steps for each doubling, so that the queue is seldom rebuilt.
const LEVEL_STEPS: f64 = 16.0;

#[derive(Clone)]
struct Point<F> {
    /// NaN if the trial failed.
    f: F,
    /// For the span to its right.
    offer: Option<Offer<F>>,
}

#[derive(Clone)]
pub(crate) struct Quadratic<F> {
    ends: [F; 2],
    accuracy: F,
    /// The factor on the second differences.
    reliability: F,
    points: BTreeMap<Ordered<F>, Point<F>>,
    /// The left ends of the spans, by characteristic and by width.
    queue: BTreeSet<(Ordered<F>, Ordered<F>)>,
    widths: BTreeSet<(Ordered<F>, Ordered<F>)>,
    trials: Vec<Trial<F>>,
    best: Option<usize>,
    highest: F,
    top_slope: F,
    top_bend: F,
    levels: Levels<F>,
    /// The points that are handed out and not yet answered.
    pending: Vec<F>,
    first_points_seen: u32,
    next: Option<(F, Step)>,
}

impl<F: Float> Quadratic<F> {
    pub(crate) fn new(ends: [F; 2], accuracy: F, reliability: F) -> Self {
        let (points, queue, widths, trials, pending) = Default::default();
        let (highest, top_slope, top_bend) = (-F::infinity(), F::zero(), F::zero());
        let levels = Levels { slope: F::zero(), bend: F::zero(), is_rough: false };
        let next = Some((ends[0].clone(), Step::Global));
        Self {
            ends,
            accuracy,
            reliability,
            points,
            queue,
            widths,
            trials,
            best: None,
            highest,
            top_slope,
            top_bend,
            levels,
            pending,
            first_points_seen: 0,
            next,
        }
    }

    /// The point to try next. With none, the search has ended unless some are pending.
    pub(crate) fn ask(&self) -> Option<(&F, Step)> {
        self.next.as_ref().map(|(x, step)| (x, *step))
    }

    /// Sets the next point aside for a trial that is told later.
    pub(crate) fn hand_out(&mut self) {
        self.pending.extend(self.next.take().map(|(x, _)| x));
        self.choose();
    }

    pub(crate) fn ends(&self) -> &[F; 2] {
        &self.ends
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.next.is_none() && self.pending.is_empty()
    }

    pub(crate) fn knows(&self, x: &F) -> bool {
        self.points.contains_key(&Ordered(x.clone()))
    }

    pub(crate) fn trials(&self) -> &[Trial<F>] {
        &self.trials
    }

    pub(crate) fn best(&self) -> Option<&Trial<F>> {
        self.best.map(|index| &self.trials[index])
    }

    /// Half of it, which cannot overflow.
    fn half_span(&self) -> F {
        self.ends[1].half() - self.ends[0].half()
    }

    /// Up to `count` points on either side of `x`, nearest first, with their values.
    fn beside(&self, x: &F, count: usize) -> [Vec<(F, F)>; 2] {
        let (key, pair) =
            (Ordered(x.clone()), |(x, point): (&Ordered<F>, &Point<F>)| (x.0.clone(), point.f.clone()));
        [
            self.points.range(..&key).rev().take(count).map(pair).collect(),
            self.points.range((Excluded(&key), Unbounded)).take(count).map(pair).collect(),
        ]
    }

    /// The span right of the trial at `x`, with a further point on either side.
    fn neighbourhood(&self, x: &F) -> Option<Neighbourhood<F>> {
        let [left, right] = self.beside(x, 2);
        let own = (x.clone(), self.points.get(&Ordered(x.clone()))?.f.clone());
        Some(Neighbourhood::new([left.first(), Some(&own), Some(right.first()?), right.get(1)]))
    }

    fn renew(&mut self, x: &F) {
        let near = self.neighbourhood(x).filter(|near| near.width > self.accuracy);
        let offer = near.and_then(|near| {
            near.offer(&near.support(&self.levels, &self.reliability, &self.half_span()), &self.accuracy)
        });
        let entry = |offer: &Offer<F>| (Ordered(offer.characteristic.clone()), Ordered(x.clone()));
        if let Some(point) = self.points.get_mut(&Ordered(x.clone())) {
            point.offer.iter().for_each(|old| _ = self.queue.remove(&entry(old)));
            self.queue.extend(offer.as_ref().map(entry));
            point.offer = offer;
        }
    }

    /// Takes a trial at a new point. One whose value is not finite has failed.
    pub(crate) fn tell(&mut self, trial: Trial<F>) {
        let (x, f) = (trial.x.clone(), if trial.f.is_finite() { trial.f.clone() } else { F::nan() });
        if f.is_finite() && self.best().is_none_or(|best| f < best.f) {
            self.best = Some(self.trials.len());
        }
        self.highest = self.highest.clone().greater(f.clone());
        self.trials.push(trial);
        self.pending.retain(|pending| *pending != x);
        self.points.insert(Ordered(x.clone()), Point { f, offer: None });
        let [left, right] = self.beside(&x, 2);
        let span = |from: &F, to: &F| (Ordered(to.sub_near(from)), Ordered(from.clone()));
        left.first()
            .zip(right.first())
            .into_iter()
            .for_each(|(before, after)| _ = self.widths.remove(&span(&before.0, &after.0)));
        self.widths.extend(
            left.first()
                .map(|before| span(&before.0, &x))
                .into_iter()
                .chain(right.first().map(|after| span(&x, &after.0))),
        );
        let changed: Vec<F> =
            left.into_iter().chain(right.into_iter().take(1)).map(|(x, _)| x).chain([x]).collect();
        let finest = self.half_span().scaled(1 - FINEST_HALVINGS);
        for near in changed.iter().filter_map(|x| self.neighbourhood(x)).collect::<Vec<_>>() {
            let [slope, bend] = near.coarse_rates(&finest);
            (self.top_slope, self.top_bend) =
                (self.top_slope.clone().greater(slope), self.top_bend.clone().greater(bend));
        }
        let levels = self.current_levels();
        let renewed =
            if levels == self.levels { changed } else { self.points.keys().map(|x| x.0.clone()).collect() };
        self.levels = levels;
        renewed.iter().for_each(|x| self.renew(x));
        self.choose();
    }

    fn current_levels(&self) -> Levels<F> {
        let longest = self.widths.last().map_or_else(F::one, |(width, _)| width.0.clone());
        let stepped = |rate: &F| {
            let exponent = (rate.div_near(&longest).log2_size() * LEVEL_STEPS).ceil() / LEVEL_STEPS;
            F::from_double(exponent, DOUBLE_BITS.min(longest.bits()), Round::Up).apply(Function::Exp2)
        };
        let is_rough =
            self.top_bend.mul_near(&self.half_span()).scaled(1) > F::int(ROUGH_TURNS) * &self.top_slope;
        Levels { slope: stepped(&self.top_slope), bend: stepped(&self.top_bend), is_rough }
    }

    /// Whether `x` lies strictly inside a span in which no trial is under way.
    fn is_free(&self, x: &F) -> bool {
        let [left, right] = self.beside(x, 1);
        let is_clear = |(from, to): (&(F, F), &(F, F))| {
            !self.pending.iter().any(|pending| from.0 < *pending && *pending < to.0)
        };
        !self.knows(x) && left.first().zip(right.first()).is_some_and(is_clear)
    }

    fn first_point(&mut self) -> Option<F> {
        let near = self.half_span().scaled(1 - CROWDED_HALVINGS);
        while self.first_points_seen < FIRST_POINTS {
            let (x, reach) = match self.first_points_seen {
                end @ 0..2 => (self.ends[end as usize].clone(), F::zero()),
                count => {
                    let share = F::from_double(
                        (f64::from(count - 1) * GOLDEN_RATIO).fract(),
                        self.ends[0].bits(),
                        Round::Nearest,
                    );
                    (((self.half_span() * share) + self.ends[0].half()).scaled(1), near.clone())
                }
            };
            let others =
                self.beside(&x, 1).into_iter().flatten().map(|(x, _)| x).chain(self.pending.iter().cloned());
            if !self.knows(&x) && others.into_iter().all(|other| other.sub_near(&x).abs() > reach) {
                return Some(x);
            }
            self.first_points_seen += 1;
        }
        None
    }

    /// The lowest span that may beat the best value by more than the share eps of all that f varies by.
    fn global_point(&self, best: &Trial<F>) -> Option<F> {
        let margin = (self.highest.half() - best.f.half()) * self.accuracy.div_near(&self.half_span());
        let level = best.f.sub_near(&margin);
        let promising = self.queue.iter().take_while(|(characteristic, _)| characteristic.0 < level);
        promising
            .filter_map(|(_, left)| self.points[left].offer.as_ref())
            .map(|offer| &offer.x)
            .find(|x| self.is_free(x))
            .cloned()
    }

    /// A step of Brent's kind, until the best trial has a neighbour close by on either side.
    fn local_point(&self, best: &Trial<F>) -> Option<F> {
        let [left, right] = self.beside(&best.x, 2);
        let own = (best.x.clone(), best.f.clone());
        let steps = super::parabola::polishing_steps(
            [left.get(1), left.first(), Some(&own), right.first(), right.get(1)],
            &self.accuracy,
        );
        steps.into_iter().map(|step| step + &best.x).find(|x| self.is_free(x))
    }

    fn choose(&mut self) {
        self.next = self.first_point().map(|x| (x, Step::Global)).or_else(|| {
            let best = self.best()?;
            self.global_point(best)
                .map(|x| (x, Step::Global))
                .or_else(|| Some((self.local_point(best)?, Step::Local)))
        });
    }

    /// Whether f fails to rise next to the best trial, so that rounding may have chosen it.
    pub(crate) fn is_level_at_best(&self) -> bool {
        self.best().is_some_and(|best| self.beside(&best.x, 1).iter().flatten().any(|(_, f)| *f == best.f))
    }

    /// Each span between two trials that have values, with its support function.
    pub(crate) fn spans(&self) -> impl Iterator<Item = ([Trial<F>; 2], Support<F>)> {
        let neighbourhoods = self.points.keys().filter_map(|x| self.neighbourhood(&x.0));
        neighbourhoods.map(|near| {
            (
                near.ends.clone().map(|(x, f)| Trial::new(x, f, None, Step::Global)),
                near.support(&self.levels, &self.reliability, &self.half_span()),
            )
        })
    }
}
