//! Lets one of the twelve methods, which name one point at a time, start from known trials and pass failed ones.

use std::collections::{BTreeMap, BTreeSet};

use crate::number::{Float, Ordered};
use crate::search::Search;
use crate::trial::Trial;

/// A failed trial stands at least this many halvings of its neighbour's value above that, so it is never the best.
const STAND_IN_HALVINGS: i32 = 20;

#[derive(Clone)]
pub(super) struct Detour<F: Float> {
    /// Trials that wait until the method asks for their points, with whether they have been counted.
    waiting: BTreeMap<Ordered<F>, (Trial<F>, bool)>,
    pub(super) failed: BTreeSet<Ordered<F>>,
    /// The search as it was before the first trial, for as long as only failures have followed.
    fresh: Option<Box<Search<F>>>,
    /// The trials that gave a value, and the steepest slope between two of them.
    values: BTreeMap<Ordered<F>, F>,
    steepest: Option<F>,
}

impl<F: Float> Detour<F> {
    pub(super) fn new() -> Self {
        Self {
            waiting: BTreeMap::new(),
            failed: BTreeSet::new(),
            fresh: None,
            values: BTreeMap::new(),
            steepest: None,
        }
    }

    pub(super) fn keep(&mut self, trial: Trial<F>) {
        self.waiting.entry(Ordered(trial.x.clone())).or_insert((trial, false));
    }

    pub(super) fn has_only_failures(&self) -> bool {
        self.fresh.is_some()
    }

    /// The distance to each of the two nearest trials with a value, and that value.
    fn neighbours(&self, x: &F) -> impl Iterator<Item = (F, &F)> {
        let key = Ordered(x.clone());
        let nearest = [self.values.range(..&key).next_back(), self.values.range(&key..).next()];
        nearest.into_iter().flatten().map(move |(place, f)| (place.0.sub_near(&key.0).abs(), f))
    }

    fn note(&mut self, trial: &Trial<F>) {
        let slopes = self.neighbours(&trial.x).map(|(distance, f)| f.sub_near(&trial.f).abs() / distance);
        self.steepest = slopes.filter(F::is_finite).chain(self.steepest.clone()).reduce(F::greater);
        self.values.insert(Ordered(trial.x.clone()), trial.f.clone());
    }

    /// As high as f could have risen from its neighbours. A higher wall would pass for a huge Lipschitz constant.
    fn stand_in(&self, failed: &Trial<F>) -> Trial<F> {
        let risen = |(distance, f): (F, &F)| {
            let rise = self.steepest.as_ref().map_or_else(|| f.abs(), |slope| distance * slope);
            rise.greater(f.abs().scaled(-STAND_IN_HALVINGS)).greater(F::tiny()) + f
        };
        let value = self.neighbours(&failed.x).map(risen).reduce(F::lesser);
        Trial::new(
            failed.x.clone(),
            value.unwrap_or_else(|| failed.x.sub_near(&failed.x)),
            Some(F::zero()),
            failed.step,
        )
    }

    /// Tells the search the trial that it asks for, if that is known. Gives the trial unless it was counted before.
    pub(super) fn feed(&mut self, search: &mut Search<F>) -> Option<Option<Trial<F>>> {
        let (x, step) = search.ask()?;
        let (trial, is_counted) = self.waiting.remove(&Ordered(x.clone()))?;
        let trial = Trial { step, ..trial };
        if !trial.f.is_finite() || !trial.df.is_finite() {
            if search.trials().next().is_none() && !is_counted {
                self.fresh = Some(Box::new(search.clone()));
            }
            self.failed.insert(Ordered(trial.x.clone()));
            if self.values.is_empty() && self.fresh.is_none() {
                search.trials().for_each(|told| self.note(told));
            }
            search.tell(self.stand_in(&trial), &mut |_| None);
        } else if let Some(fresh) = self.fresh.take() {
            // The stand-ins so far were chosen blindly, so the search starts again with a value to go by.
            let failures = self.failed.iter().map(|x| Trial::new(x.0.clone(), F::nan(), None, step));
            self.waiting.extend(
                failures.chain([trial.clone()]).map(|trial| (Ordered(trial.x.clone()), (trial, true))),
            );
            *search = *fresh;
            self.note(&trial);
        } else {
            self.note(&trial);
            search.tell(trial.clone(), &mut |_| None);
        }
        Some((!is_counted).then_some(trial))
    }
}
