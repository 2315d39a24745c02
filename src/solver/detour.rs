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
    /// The values that the search has been told, stand-ins among them.
    told: BTreeMap<Ordered<F>, F>,
    /// The value that made the search start again.
    first_value: Option<F>,
}

impl<F: Float> Detour<F> {
    pub(super) fn new() -> Self {
        Self {
            waiting: BTreeMap::new(),
            failed: BTreeSet::new(),
            fresh: None,
            told: BTreeMap::new(),
            first_value: None,
        }
    }

    pub(super) fn keep(&mut self, trial: Trial<F>) {
        self.waiting.entry(Ordered(trial.x.clone())).or_insert((trial, false));
    }

    pub(super) fn has_only_failures(&self) -> bool {
        self.fresh.is_some()
    }

    /// A point on the chord between its neighbours. A wall there would pass for a huge Lipschitz constant.
    fn stand_in(&self, failed: &Trial<F>) -> Trial<F> {
        let (x, key) = (&failed.x, Ordered(failed.x.clone()));
        let lifted = |f: &F, halvings: i32| f.abs().scaled(-halvings).greater(F::tiny()) + f;
        let (value, slope) = match (self.told.range(..&key).next_back(), self.told.range(&key..).next()) {
            (Some((a, left)), Some((b, right))) => {
                let slope = right.sub_near(left) / b.0.sub_near(&a.0);
                let least = lifted(&left.clone().lesser(right.clone()), STAND_IN_HALVINGS);
                (least.greater(x.sub_near(&a.0) * &slope + left), slope)
            }
            (Some((_, f)), None) | (None, Some((_, f))) => (lifted(f, 0), F::zero()),
            (None, None) => {
                (self.first_value.as_ref().map_or_else(|| x.sub_near(x), |f| lifted(f, 0)), F::zero())
            }
        };
        Trial::new(x.clone(), value, Some(slope), failed.step)
    }

    fn catch_up(&mut self, search: &Search<F>) {
        let new = search.trials().skip(self.told.len());
        self.told.extend(new.map(|trial| (Ordered(trial.x.clone()), trial.f.clone())));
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
            self.catch_up(search);
            search.tell(self.stand_in(&trial), &mut |_| None);
        } else if let Some(fresh) = self.fresh.take() {
            // The stand-ins so far were chosen blindly, so the search starts again with a value to go by.
            let failures = self.failed.iter().map(|x| Trial::new(x.0.clone(), F::nan(), None, step));
            self.waiting.extend(
                failures.chain([trial.clone()]).map(|trial| (Ordered(trial.x.clone()), (trial, true))),
            );
            *search = *fresh;
            self.told.clear();
            self.first_value = Some(trial.f.clone());
        } else {
            search.tell(trial.clone(), &mut |_| None);
        }
        Some((!is_counted).then_some(trial))
    }
}
