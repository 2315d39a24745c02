//! Lets one of the twelve methods, which name one point at a time, start from known trials and pass failed ones.

use std::collections::{BTreeMap, BTreeSet};

use crate::number::{Float, Ordered};
use crate::search::Search;
use crate::trial::Trial;

/// A failed trial stands this many halvings of the highest value above it, so that it is never the best.
const STAND_IN_HALVINGS: i32 = 20;

#[derive(Clone)]
pub(super) struct Detour<F: Float> {
    /// Trials that wait until the method asks for their points, with whether they have been counted.
    waiting: BTreeMap<Ordered<F>, (Trial<F>, bool)>,
    pub(super) failed: BTreeSet<Ordered<F>>,
    /// The search as it was before the first trial, for as long as only failures have followed.
    fresh: Option<Box<Search<F>>>,
}

impl<F: Float> Detour<F> {
    pub(super) fn new() -> Self {
        Self { waiting: BTreeMap::new(), failed: BTreeSet::new(), fresh: None }
    }

    pub(super) fn keep(&mut self, trial: Trial<F>) {
        self.waiting.entry(Ordered(trial.x.clone())).or_insert((trial, false));
    }

    pub(super) fn has_only_failures(&self) -> bool {
        self.fresh.is_some()
    }

    fn stand_in(&self, search: &Search<F>, failed: &Trial<F>) -> Trial<F> {
        let real = search.trials().filter(|trial| !self.failed.contains(&Ordered(trial.x.clone())));
        let values = real
            .chain(self.waiting.values().filter(|(_, is_counted)| *is_counted).map(|(trial, _)| trial))
            .map(|trial| trial.f.clone());
        let highest = Some(values.fold(-F::infinity(), F::greater))
            .filter(F::is_finite)
            .unwrap_or_else(|| failed.x.sub_near(&failed.x));
        let value = highest.abs().scaled(-STAND_IN_HALVINGS).greater(F::tiny()) + highest;
        Trial::new(failed.x.clone(), value, Some(F::zero()), failed.step)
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
            search.tell(self.stand_in(search, &trial), &mut |_| None);
        } else if let Some(fresh) = self.fresh.take() {
            // The stand-ins so far were chosen blindly, so the search starts again with a value to go by.
            let failures = self.failed.iter().map(|x| Trial::new(x.0.clone(), F::nan(), None, step));
            self.waiting.extend(
                failures.chain([trial.clone()]).map(|trial| (Ordered(trial.x.clone()), (trial, true))),
            );
            *search = *fresh;
        } else {
            search.tell(trial.clone(), &mut |_| None);
        }
        Some((!is_counted).then_some(trial))
    }
}
