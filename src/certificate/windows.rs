//! Gives Coq a narrow window around each optimiser, and wider pieces beside it, in place of a deep bisection.

use super::imitation::{Imitator, Limits, Method, Tactic};
use super::margin::{MOST_SECONDS, point_beside};
use super::piece::{Piece, Point, Real, SIDES, Side};
use super::plan::{Part, Reason};
use super::statement::Inequality;
use crate::number::Kernel;

/// A bisection of less than this depth is left to Coq.
const DEEP: u32 = 7;

/// The degree for a window, where the piece as a whole needed no Taylor model.
const LEAST_DEGREE: usize = 4;

/// Each piece beside a window reaches at least 2 to this power times as far as the one before it.
const LEAST_GROWTH: i32 = 2;

struct Windows<'a> {
    imitator: &'a Imitator,
    wanted: &'a Inequality,
    method: Method,
    bits: u32,
    /// How often the piece was halved without windows.
    depth: i32,
}

/// The same part in several, if that saves Coq time. Each call of `interval` reads the term anew, so for a long term
/// the windows alone may be faster than with the pieces beside them.
pub(super) fn around(imitator: &Imitator, wanted: &Inequality, part: Part, centres: &[Real]) -> Vec<Part> {
    let Reason::Interval(Tactic { method, bits, depth: Some(depth @ DEEP..), .. }) = part.reason else {
        return vec![part];
    };
    let Some(inside) = part.piece.interior() else { return vec![part] };
    let method =
        if let Method::Taylor { .. } = method { method } else { Method::Taylor { degree: LEAST_DEGREE } };
    let windows = Windows { imitator, wanted, method, bits, depth: depth as i32 };
    let cuts_near =
        |centre: &Real| windows.cuts(&part.piece, &inside.clamp(centre.to_owned()), &inside.width());
    let outward: Vec<Vec<Point>> = centres.iter().flat_map(cuts_near).collect();
    let innermost = outward.iter().filter_map(|cuts| cuts.first().cloned()).collect();
    let as_part = |(piece, tactic)| Part { piece, aim: part.aim, reason: Reason::Interval(tactic) };
    let with_cuts = |cuts| Some(windows.pieces(&part.piece, cuts)?.into_iter().map(as_part).collect());
    let choices: Vec<Vec<Part>> = [innermost, outward.concat()].into_iter().filter_map(with_cuts).collect();
    let seconds = |parts: &[Part]| parts.iter().map(|part| part.reason.seconds()).sum::<f64>();
    choices
        .into_iter()
        .fold(vec![part], |best, parts| if seconds(&parts) < seconds(&best) { parts } else { best })
}

impl Windows<'_> {
    fn pieces(&self, whole: &Piece, mut cuts: Vec<Point>) -> Option<Vec<(Piece, Tactic)>> {
        cuts.sort_by(|a, b| a.place().order(&b.place()));
        let (mut pieces, mut rest) = (Vec::new(), whole.clone());
        for cut in &cuts {
            if rest.surrounds(cut) {
                let [piece, beyond] = rest.cut(cut, Side::Left);
                pieces.push(piece);
                rest = beyond;
            }
        }
        let planned = |piece: Piece| {
            let tactic = self.in_one_cell(&piece);
            Some((
                piece.clone(),
                tactic.or_else(|| self.imitator.cheapest(self.wanted, &piece, MOST_SECONDS).ok())?,
            ))
        };
        pieces.into_iter().chain([rest]).map(planned).collect()
    }

    fn in_one_cell(&self, piece: &Piece) -> Option<Tactic> {
        self.imitator.check_budget().ok()?;
        self.imitator
            .run(self.wanted, piece, self.method, self.bits, Limits { seconds: MOST_SECONDS, depth: 0 })
            .ok()
    }

    /// For each side, the end of the widest window that one cell settles, and of the widest such pieces beyond it.
    fn cuts(&self, whole: &Piece, centre: &Real, width: &Real) -> [Vec<Point>; 2] {
        let cut_at = |side, halvings: i32| {
            point_beside(self.imitator, centre, side, &width.scaled(-halvings))
                .filter(|cut| whole.surrounds(cut))
        };
        let up_to = |piece: Piece, side: Side, halvings| match cut_at(side, halvings) {
            Some(cut) => piece.cut(&cut, side.opposite())[0].clone(),
            None => piece,
        };
        let window =
            |halvings| SIDES.into_iter().fold(whole.clone(), |piece, side| up_to(piece, side, halvings));
        let is_settled = |piece: Piece| self.in_one_cell(&piece).is_some();
        let Some(innermost) = fewest(self.depth + LEAST_GROWTH, |halvings| is_settled(window(halvings)))
        else {
            return Default::default();
        };
        SIDES.map(|side| {
            let (mut cuts, mut halvings) = (Vec::new(), Some(innermost));
            while let Some((count, cut)) = halvings.and_then(|count| Some((count, cut_at(side, count)?))) {
                let [beyond, _] = whole.cut(&cut, side);
                halvings = fewest(count - LEAST_GROWTH, |halvings| {
                    is_settled(up_to(beyond.clone(), side, halvings))
                });
                cuts.push(cut);
            }
            cuts
        })
    }
}

/// The least count from 1 to `most` that suffices, on the guess that all greater ones do too.
fn fewest(most: i32, suffices: impl Fn(i32) -> bool) -> Option<i32> {
    let counts: Vec<i32> = (1..=most).collect();
    counts.get(counts.partition_point(|&count| !suffices(count))).copied()
}
