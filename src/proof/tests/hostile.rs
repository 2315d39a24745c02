//! A strategy that calls all that the kernel offers, at random: in any order, with any arguments, and for any time.

use std::cell::Cell;

use crate::enclosure::{Effort, Equation, Exact, Extent, Level, Side};
use crate::functions::ExactForm;
use crate::interval::{Endpoint, Interval};
use crate::meter::Meter;
use crate::number::{Rational, Round};
use crate::proof::kernel::{
    Account, Care, CellId, Detail, Ledger, Located, NodeId, Part, Piece, Presentation, Probe, asymptotics,
    limits, periods,
};
use crate::trial::Step;

/// The generator SplitMix64 of Steele, Lea and Flood.
pub(super) struct Dice(pub(super) Cell<u64>);

impl Dice {
    pub(super) fn below(&self, count: usize) -> usize {
        let state = self.0.get().wrapping_add(0x9e37_79b9_7f4a_7c15);
        self.0.set(state);
        let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    pub(super) fn one_in(&self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub(super) fn pick<T: Clone>(&self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

/// Random wishes, for a ledger with this many nodes.
struct Whims<'d>(&'d Dice, usize);

impl<E> Presentation<E> for Whims<'_> {
    fn is_flat(&self, _: CellId) -> bool {
        self.0.one_in(4)
    }

    fn belong_together(&self, _: &Part<E>, _: &Part<E>) -> bool {
        self.0.one_in(8)
    }

    fn prefers(&self, _: NodeId, _: NodeId) -> bool {
        self.0.one_in(2)
    }

    fn best_node(&self, _: &[Part<E>], _: &Interval<E>) -> Option<NodeId> {
        (self.1 > 0).then(|| self.0.below(self.1) as NodeId)
    }
}

pub(super) struct Hostile<'h, 'a, E> {
    pub(super) ledger: Ledger<'a, E>,
    pub(super) dice: &'h Dice,
    /// Where the problem has its answers and its singular points, so that the rules for those come into play.
    pub(super) places: &'h [f64],
    /// Exact points that were found in another problem.
    pub(super) strays: &'h [Located<E>],
}

impl<E: Endpoint> Hostile<'_, '_, E> {
    fn number(&self, value: f64) -> E {
        E::from_double(value, self.ledger.bits(), Round::Nearest)
    }

    fn any_double(&self) -> f64 {
        let (dice, nudge) = (self.dice, 0.5_f64.powi(self.dice.below(60) as i32));
        match dice.below(8) {
            0 => dice.pick(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -0.0, f64::MIN_POSITIVE]),
            1 => dice.pick(&[-1.0, 1.0]) / nudge,
            2 => (dice.below(33) as f64 - 16.0) / 4.0,
            _ if self.places.is_empty() => nudge,
            _ => dice.pick(self.places) + dice.pick(&[-nudge, 0.0, nudge]),
        }
    }

    /// Mostly one that would split the cell well.
    fn point_for(&self, id: CellId) -> E {
        let place = self.ledger.cell(id).focus.clone().unwrap_or_else(|| self.ledger.view(id).place());
        let outward = |end: &E| end.abs().greater(E::one()) * self.number(self.dice.pick(&[1.0, 9.0, 1e6]));
        match (place.lo.is_finite(), place.hi.is_finite()) {
            _ if self.dice.one_in(4) => self.number(self.any_double()),
            (true, true) => {
                place.width() * self.number(self.dice.pick(&[0.5, 0.5, 0.3, 1e-3, 0.999])) + &place.lo
            }
            (true, false) => outward(&place.lo) + &place.lo,
            (false, true) => -outward(&place.hi) + &place.hi,
            (false, false) => self.number(0.0),
        }
    }

    fn any_exact(&self) -> Exact {
        let fraction = Rational::new(self.dice.below(13) as i128 - 4, self.dice.pick(&[1, 2, 3, 10]));
        let fraction = Exact::from(fraction.expect("a small fraction"));
        let other = match self.dice.below(6) {
            0 => fraction.mul(&Exact::pi()),
            1 => fraction.pow(&Rational::HALF.into()),
            2 => Some(Exact::int(0)),
            // The root of a negative number whose bounds in `f64` hold 0.
            3 => Exact::of_literal("3.14159265358979324")
                .and_then(|above_pi| Exact::pi().sum(&above_pi.neg())?.pow(&Rational::HALF.into())),
            _ => None,
        };
        other.unwrap_or(fraction)
    }

    /// A number, or the solution of any equation between the formula's parts.
    fn any_located(&mut self, id: CellId) -> Option<Located<E>> {
        let (dice, view) = (self.dice, self.ledger.view(id));
        if dice.one_in(2) {
            return Located::number(self.any_exact(), self.ledger.bits());
        }
        let registers = self.ledger.problem().program.tape.instructions.len() + 1;
        let level = if dice.one_in(3) {
            Level::Register(dice.below(registers))
        } else {
            Level::Number(self.any_exact())
        };
        let ends = if dice.one_in(4) {
            [self.any_window(), self.any_window()]
        } else {
            [view.left.x.clone(), view.right.x.clone()]
        };
        self.ledger.guide().solve(&Equation { register: dice.below(registers), level }, ends.each_ref())
    }

    /// Its ends may be reversed, or no numbers at all.
    fn any_window(&self) -> Interval<E> {
        Interval::new(self.number(self.any_double()), self.number(self.any_double()))
    }

    fn any_node(&self) -> NodeId {
        self.dice.below(self.ledger.nodes().len()) as NodeId
    }

    fn build_model(&mut self, id: CellId, end: Side) {
        let dice = self.dice;
        let piece = match dice.below(4) {
            0 => Piece::Around(self.point_for(id)),
            1 => Piece::Beside(self.any_node(), end),
            _ => Piece::Beside(self.ledger.point_at(id, end), end.opposite()),
        };
        let radius = if dice.one_in(4) {
            self.number(self.any_double())
        } else {
            self.ledger.view(id).width().scaled(1)
        };
        let effort = Effort {
            terms: dice.below(12),
            exact_terms: dice.below(6),
            bits: dice.pick(&[8, 53, 53, 53, 90]),
        };
        if dice.one_in(3) {
            self.ledger.draft_of_sums(
                &piece,
                &radius,
                effort.terms,
                dice.pick(&[Detail::Rows, Detail::Bins]),
            );
        } else {
            self.ledger.draft(&piece, &radius, effort);
        }
        if !dice.one_in(8) {
            self.ledger.adopt_draft();
        }
    }

    fn work_on_cell(&mut self, id: CellId) {
        let (dice, end) = (self.dice, self.dice.pick(&Side::BOTH));
        match dice.below(27) {
            0..5 => _ = self.ledger.measure(id, dice.pick(&[Care::Plain, Care::Plain, Care::ByEnds])),
            5..10 => {
                let (x, extent) =
                    (self.point_for(id), dice.pick(&[Extent::Point, Extent::CurvedPoint, Extent::Box]));
                self.ledger.split(id, x, extent, Step::Global);
            }
            10 | 11 => _ = self.ledger.focus(id),
            12 => _ = self.ledger.review(id) && self.ledger.outlasts_best(id),
            13 | 14 => _ = self.any_located(id).map(|place| self.ledger.split_at(id, &place)),
            15 => self.build_model(id, end),
            16 => _ = limits::continue_to(&mut self.ledger, id, end),
            17 => _ = limits::look_ahead(&mut self.ledger, id, end),
            18 => _ = limits::follow_tail(&mut self.ledger, id, end),
            19 => _ = limits::repeats(&mut self.ledger, id),
            20 => _ = asymptotics::measure(&mut self.ledger, id),
            21 => _ = asymptotics::may_vanish(&mut self.ledger, id),
            22 => _ = self.any_located(id).map(|place| asymptotics::look_for_pole(&mut self.ledger, &place)),
            23 => _ = periods::measure(&mut self.ledger, id),
            24 => _ = periods::follow_tail(&mut self.ledger, id, end),
            25 => _ = self.ledger.measure_in_logarithms(id) && self.ledger.measure_by_bins(id).is_some(),
            _ => {
                for stray in self.strays {
                    asymptotics::look_for_pole(&mut self.ledger, stray);
                    if self.ledger.is_open(id) {
                        self.ledger.split_at(id, stray);
                    }
                }
            }
        }
    }

    /// The searches of the parts are as hostile, but survey nothing themselves.
    fn survey(&mut self) {
        let (dice, places, bits) = (self.dice, self.places, self.ledger.bits());
        periods::survey(&mut self.ledger, |part| {
            let mut meter = Meter::new(u64::MAX, None, bits);
            let ledger = Ledger::whole(Probe::new(part, bits, &mut meter, None));
            Hostile { ledger, dice, places, strays: &[] }.work(dice.pick(&[5, 60, 400]))
        });
    }

    fn work_elsewhere(&mut self) {
        let (dice, node, other, window) = (self.dice, self.any_node(), self.any_node(), self.any_window());
        let gaps = self.ledger.gaps().len();
        match dice.below(40) {
            0..5 => self.ledger.tighten(node),
            5..10 => _ = self.ledger.exact_point(node),
            10..15 => asymptotics::exclude(&mut self.ledger, node),
            15..25 => {
                let limits = (0..).zip(self.ledger.nodes()).filter(|(_, node)| node.limit.is_some());
                let nodes: Vec<NodeId> = limits.map(|(id, _)| id).chain([node]).collect();
                let clear_beside = dice.pick(&[limits::clear_beside::<E>, periods::clear_beside::<E>]);
                clear_beside(&mut self.ledger, dice.pick(&nodes));
            }
            25..30 => asymptotics::look_for_pole_within(&mut self.ledger, &window),
            30..33 => {
                self.ledger.give_up([node, dice.pick(&[node, other])], (gaps > 0).then(|| dice.below(gaps)))
            }
            33 => _ = self.ledger.guide().over(&window),
            34 => _ = self.ledger.guide().registers_over(&window),
            35..38 => self.ledger.withdraw_gaps(|_| !dice.one_in(4)),
            38 => self.ledger.keep_closed_cells(),
            _ if dice.one_in(3) => self.ledger.turn_to_holes(),
            _ => self.ledger.guide().meter().stop(),
        }
    }

    /// Mostly surveys the periodic parts, and then works.
    pub(super) fn play(mut self, calls: usize) -> Account<E> {
        if !self.dice.one_in(4) {
            self.survey();
        }
        self.work(calls)
    }

    /// Makes this many calls, and takes an account.
    fn work(mut self, calls: usize) -> Account<E> {
        for _ in 0..calls {
            let cells: Vec<CellId> = self.ledger.open_cells().collect();
            if !cells.is_empty() && !self.dice.one_in(8) {
                self.work_on_cell(self.dice.pick(&cells));
            } else if !self.ledger.nodes().is_empty() {
                self.work_elsewhere();
            }
        }
        let whims = Whims(self.dice, self.ledger.nodes().len());
        let mut account = Account::of(&self.ledger, self.number(self.any_double()), &whims);
        if self.dice.one_in(2) {
            account.update_undefined(&self.ledger);
        }
        account
    }
}
