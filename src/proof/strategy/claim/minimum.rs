//! Hands a hard window to the search for a minimum, which knows periodic parts, logarithms and higher-order models.

use super::split::{self, Pace};
use super::stage::{Aim, Stage};
use super::witness;
use crate::interval::{Endpoint, Interval};
use crate::meter::Halt;
use crate::number::{DOUBLE_BITS, Float};
use crate::proof::kernel::Verdict;
use crate::proof::kernel::claim::{Place, PointId};
use crate::proof::strategy::ladder::{Reached, search};
use crate::proof::strategy::prover::Settings;
use crate::tape::Role;

/// The trials that one minimum may take. The bound that they reach holds in any case.
const MOST_TRIALS: u64 = 20_000;

/// Noise is handed over on a cell that is at most this many halvings narrower than x is large, until this many minima
/// have been in vain. On a narrower one it is more likely a tie, of which a minimum can tell nothing.
const WIDE_HALVINGS: i32 = 3;
const MOST_VAIN_MINIMA: u32 = 3;

/// Whether a cell whose ends are as `paces` say is of a kind that the search for a minimum does better.
pub(super) fn is_called_for<E: Endpoint>(
    stage: &Stage<'_, '_, '_, E>,
    cell: PointId,
    paces: [Pace; 2],
) -> bool {
    let (place, x) = (Place::Cell(cell), stage.cover.hull(Place::Cell(cell)));
    let is_noisy = || {
        let is_feasible = stage.doubtful(place).into_iter().all(|margin| stage.role(margin) == Role::Link);
        let is_wide = x.is_bounded() && x.width() >= x.magnitude().scaled(-WIDE_HALVINGS);
        paces.contains(&Pace::Faint) && is_wide && is_feasible && stage.context.vain_minima < MOST_VAIN_MINIMA
    };
    stage.aim == Aim::Verdict
        && ((paces.contains(&Pace::Blind) && split::is_worth_a_minimum(stage, cell)) || is_noisy())
}

/// Bounds each doubtful link on a window by its minimum, unless that has been tried. Says whether it sought any.
pub(super) fn bound<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, window: &Interval<E>) -> bool {
    let (window, bits) = (window.convert::<f64>(DOUBLE_BITS), stage.cover.bits());
    let margins = stage.cover.problem().margins();
    let is_unconstrained = margins.iter().all(|margin| margin.role == Role::Link);
    let sought = stage.context.minimised.len();
    for margin in 0..margins.len() {
        let is_tried =
            stage.context.minimised.iter().any(|(own, earlier)| *own == margin && earlier.covers(&window));
        let is_inside = |place| window.covers(&stage.cover.hull(place).convert(DOUBLE_BITS));
        let is_needed =
            || stage.cover.places().any(|place| is_inside(place) && stage.hinges_on(place, margin));
        if stage.role(margin) != Role::Link
            || is_tried
            || !is_needed()
            || !stage.cover.meter().has_room_for(2)
        {
            continue;
        }
        stage.context.minimised.push((margin, window.clone()));
        let (context, mut suspect) = (&mut *stage.context, None);
        stage.cover.bound_by_minimum(margin, &window, |problem, meter| {
            let mut own = meter.renewed(MOST_TRIALS.min(meter.max_trials - meter.trials));
            let settings = Settings {
                bits,
                most_bits: context.most_bits,
                choice: context.choice,
                maps_holes: false,
                keeps_leaves: false,
                meter: &mut own,
                listener: context.listener.as_mut().map(|listener| &mut **listener as _),
            };
            let (account, verdict) = match search(problem, settings, None) {
                Reached::Double(found) => {
                    (found.account.convert(bits), Verdict::<E>::new(problem, &found.account, None, bits))
                }
                #[cfg(feature = "mp")]
                Reached::Multiple(found) => {
                    (found.account.convert(bits), Verdict::new(problem, &found.account, None, bits))
                }
            };
            (meter.trials, meter.boxes) = (meter.trials + own.trials, meter.boxes + own.boxes);
            if own.halt() == Some(Halt::Stopped) {
                meter.stop();
            }
            context.is_doomed |= is_unconstrained && verdict.enclosure().hi.below_zero();
            context.vain_minima += u32::from(!verdict.enclosure().lo.above_zero());
            let fails = |(x, _): &&(E, E)| x.is_finite() && verdict.enclosure().hi.below_zero();
            suspect = verdict.best().filter(fails).map(|(x, _)| Float::to_text(x));
            account
        });
        if let Some(text) = suspect {
            witness::try_number(stage, text.into());
        }
    }
    stage.context.minimised.len() > sought
}
