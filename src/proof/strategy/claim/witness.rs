//! Turns a point at which the claim fails into a short decimal at which it does.

use super::stage::{Stage, Task};
use crate::formula::Number;
use crate::interval::Endpoint;
use crate::number::digits_for_bits;
use crate::proof::kernel::claim::{Place, PointId, Standing};

/// Adds a number to the cover and evaluates the claim there, if it lies in a cell. Says how it stands there.
pub(super) fn try_number<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, number: Number) -> Option<Standing> {
    let x = number.enclose::<E>(stage.cover.bits()).range;
    let cell = stage.cover.point_ids().find(|&cell| stage.cover.surrounds(cell, &x));
    let id = stage.cover.split_at_number(cell?, number)?;
    stage.queue.push_back(Task { cell: id, ..Task::default() });
    stage.cover.meter().boxes += 1;
    stage.evaluate(id);
    stage.evaluate_finely(id);
    Some(stage.cover.standing(Place::Point(id)))
}

/// Says whether there is now a counterexample that can be written down.
pub(super) fn can_show<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, failure: PointId) -> bool {
    let (written, x) = (stage.cover.written(failure), stage.cover.x(failure).middle());
    let length = written.as_ref().map_or(usize::MAX, |number| number.to_string().len());
    let roundings = (1..=digits_for_bits(stage.cover.bits())).map(|digits| x.to_digits(digits));
    let mut shorter = roundings.take_while(|text| text.len() < length);
    let has_form = written.is_some() || stage.cover.x(failure).is_point();
    (has_form && shorter.any(|text| try_number(stage, text.into()) == Some(Standing::Fails)))
        || written.is_some()
}
