//! The short way to a proof, for one formula and many values of its parameters. It allocates nothing for a problem.
//!
//! A strategy names a *seat*: a simple root or optimum, or an end of the domain. The kernel encloses it, and then
//! clears the rest of the domain box by box, outward from there. Each side has a *front*, up to which the signed f is
//! proven to be defined and above the seat's level. There is an answer only when both have reached the ends. Like the
//! rest of the kernel, this is right whatever calls are made to it, in whatever order.

mod front;
mod seat;

pub(crate) use front::Parabola;

use self::front::Height;
use self::seat::{Seat, signed};
use super::goal::{Goal, Scales};
use super::problem::Task;
use super::root::{Root, RootKind};
use crate::enclosure::{Extent, Jet, Reusable, Side};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::Kernel;
use crate::tape::Program;

/// The window of a Newton step is at most this many halvings of its size, since it is enclosed as a point.
const WINDOW_HALVINGS: i32 = 20;

/// What is proven. Only a sweep makes one.
pub(crate) struct Swept(Answer);

#[derive(Debug)]
pub(crate) enum Answer {
    NoRoot,
    FirstRoot(Root),
    /// The only optimiser is within rounding of `x`.
    Optimum {
        x: f64,
        f: f64,
        enclosure: Interval<f64>,
    },
}

impl Swept {
    pub(crate) fn answer(&self) -> &Answer {
        &self.0
    }
}

/// Names one of the problems that a sweep has been posed. An answer is given to the last alone.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Posed(u64);

/// Which jets enclose a seat.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rounding {
    Quick,
    Tight,
}

/// What has come of a box.
pub(crate) enum Reach {
    /// Its own jet has cleared it.
    Plain,
    /// The parabola from its edge has.
    Curved,
    /// That parabola does not reach its far end.
    Short(Parabola),
    Failed,
}

/// Why the far end of a box has not cleared it.
pub(crate) enum Miss {
    /// f is not proven to be above the level there.
    Below,
    Apart,
}

struct Front {
    edge: f64,
    /// How a parabola starts from the edge, once that is known.
    start: Option<[f64; 2]>,
}

/// A smooth box that has not been cleared.
struct Pending {
    side: Side,
    to: f64,
    over: Height,
    from_edge: Parabola,
}

struct Progress {
    seat: Seat,
    has_root: bool,
    fronts: [Front; 2],
    pending: Option<Pending>,
}

pub(crate) struct Sweep<'f> {
    jets: Reusable<'f>,
    task: Task,
    goal: Goal,
    posed: Posed,
    /// `None` until a problem is posed.
    domain: Option<Interval<f64>>,
    /// The last point that was probed, with its jet.
    last: Option<(f64, Jet<f64>)>,
    progress: Option<Progress>,
    #[cfg(all(debug_assertions, feature = "mp"))]
    audit: super::audit::OfSweep,
}

impl<'f> Sweep<'f> {
    /// `slots` are as for [`Rebinding::new`](crate::tape::Rebinding::new).
    pub(crate) fn new(program: &'f Program, slots: &[Option<usize>], task: Task, goal: Goal) -> Self {
        assert!(task != Task::AllRoots, "a sweep finds one root");
        Self {
            jets: Reusable::new(program, slots),
            task,
            goal,
            posed: Posed(0),
            domain: None,
            last: None,
            progress: None,
            #[cfg(all(debug_assertions, feature = "mp"))]
            audit: super::audit::OfSweep::new(program, slots),
        }
    }

    /// Forgets the last problem. It takes this one only if all its numbers are finite.
    pub(crate) fn pose(&mut self, [start, end]: [f64; 2], values: &[f64]) -> Option<Posed> {
        self.posed.0 += 1;
        (self.domain, self.last, self.progress) = (None, None, None);
        if start < end && (end - start).is_finite() && values.iter().all(|value| value.is_finite()) {
            self.domain = Some(Interval::new(start, end));
            self.jets.bind(values);
            self.jets.quicken();
            #[cfg(all(debug_assertions, feature = "mp"))]
            self.audit.bind(values);
        }
        self.domain.is_some().then_some(self.posed)
    }

    /// The jet at a point of the domain, if f is smooth there.
    pub(crate) fn probe(&mut self, x: f64) -> Option<&Jet<f64>> {
        self.domain.as_ref().filter(|domain| domain.contains(&x))?;
        let (_, jet) = self.last.insert((x, self.jets.over(&Interval::point(x), Extent::CurvedPoint)));
        (jet.regularity == Regularity::Smooth).then_some(jet)
    }

    fn jet(&mut self, x: &Interval<f64>, extent: Extent, rounding: Rounding) -> Jet<f64> {
        match (rounding, &self.last) {
            (Rounding::Tight, _) => self.jets.tightly_over(x, extent),
            (_, Some((last, jet))) if x.lo == *last && x.hi == *last => jet.clone(),
            _ => self.jets.over(x, extent),
        }
    }

    /// Starts from a simple root or optimum within `radius` of `x`, if one is proven to be there.
    pub(crate) fn seat_near(&mut self, x: f64, radius: f64, rounding: Rounding) -> bool {
        let is_narrow = (0.0..=x.abs().scaled(-WINDOW_HALVINGS)).contains(&radius);
        if !is_narrow || !(x.abs() + radius).is_finite() || self.domain.is_none() {
            return false;
        }
        let (window, at_x) =
            (Interval::new(x - radius, x + radius), self.jet(&Interval::point(x), Extent::Point, rounding));
        let seat = match self.task {
            Task::Optimum(sense) => {
                Seat::of_optimum(sense, x, &at_x, &window, &self.jet(&window, Extent::CurvedPoint, rounding))
            }
            _ => Seat::of_root(x, &at_x, &window, &self.jet(&window, Extent::Point, rounding)),
        };
        self.start(seat, self.task == Task::FirstRoot)
    }

    /// Starts from an end of the domain: to show that the optimum is there, or that there is no root.
    pub(crate) fn seat_at(&mut self, side: Side, rounding: Rounding) -> bool {
        let Some(x) = self.domain.as_ref().map(|domain| end_of(domain, side)) else { return false };
        let at_x = self.jet(&Interval::point(x), Extent::Point, rounding);
        let seat = match self.task {
            Task::Optimum(sense) => Seat::of_point(sense, x, &at_x),
            _ => Seat::of_no_root(x, &at_x),
        };
        self.start(seat, false)
    }

    fn start(&mut self, seat: Option<Seat>, has_root: bool) -> bool {
        let (Some(seat), Some(domain)) = (seat, self.domain.clone()) else { return false };
        // An optimum that may be 0 is measured against the values at the ends, as in the general proof.
        let mut size = 0.0_f64;
        if seat.level.has_zero() && !seat.level.is_point() {
            for end in [domain.lo, domain.hi] {
                let jet = self.jets.over(&Interval::point(end), Extent::Point);
                size =
                    size.max(if jet.regularity >= Regularity::Defined { jet.value.mignitude() } else { 0.0 });
            }
        }
        if !domain.covers(&seat.place) || !seat.is_accurate(self.goal, &Scales::of(&domain, size)) {
            return false;
        }
        // What lies right of a first root does not matter.
        let edges = [seat.place.lo, if has_root { domain.hi } else { seat.place.hi }];
        let fronts = edges.map(|edge| Front { edge, start: seat.slope.map(|slope| [0.0, slope]) });
        self.progress = Some(Progress { seat, has_root, fronts, pending: None });
        true
    }

    /// How far one side is cleared.
    pub(crate) fn edge(&self, side: Side) -> Option<f64> {
        self.progress.as_ref().map(|progress| progress.fronts[side as usize].edge)
    }

    /// Tries to clear the box from one side's edge to `to`.
    pub(crate) fn reach(&mut self, side: Side, to: f64) -> Reach {
        let (Some(progress), Some(domain)) = (&mut self.progress, &self.domain) else { return Reach::Failed };
        let (front, Seat { sense, level, .. }) = (&mut progress.fronts[side as usize], &progress.seat);
        progress.pending = None;
        let place = if side == Side::Left { [to, front.edge] } else { [front.edge, to] };
        if !domain.contains(&to) || place[0] >= place[1] {
            return Reach::Failed;
        }
        let place = Interval::new(place[0], place[1]);
        let mut height =
            |x: &Interval<f64>, extent| Height::of(self.jets.over(x, extent), *sense, level.hi, side);
        let over = height(&place, Extent::Box);
        if over.is_positive() || over.rises() {
            self.clear(side, to, None);
            return Reach::Plain;
        }
        if front.start.is_none() && over.is_smooth() {
            front.start = height(&Interval::point(front.edge), Extent::Point).outward();
        }
        let Some([least, slope]) = front.start.filter(|_| over.is_smooth()) else { return Reach::Failed };
        let from_edge = over.parabola([least.max(0.0), slope]);
        if from_edge.stays_positive(place.hi.add_up_loose(&-place.lo)) {
            self.clear(side, to, None);
            return Reach::Curved;
        }
        progress.pending = Some(Pending { side, to, over, from_edge });
        Reach::Short(from_edge)
    }

    /// After [`Reach::Short`], tries again with the far end of that box. The parabolas from its two ends are to meet at
    /// the distance `meeting` from the edge.
    pub(crate) fn bridge(&mut self, meeting: f64) -> Result<(), Miss> {
        let progress = self.progress.as_mut().ok_or(Miss::Apart)?;
        let Pending { side, to, over, from_edge } = progress.pending.take().ok_or(Miss::Apart)?;
        let (edge, Seat { sense, level, .. }) = (progress.fronts[side as usize].edge, &progress.seat);
        let far = Height::of(self.jets.over(&Interval::point(to), Extent::Point), *sense, level.hi, side);
        if !far.is_positive() {
            return Err(Miss::Below);
        }
        let width = edge.max(to).add_up_loose(&-edge.min(to));
        let is_joined = |start| {
            (0.0..=width).contains(&meeting)
                && from_edge.stays_positive(meeting)
                && over.parabola(start).stays_positive(width.add_up_loose(&-meeting))
        };
        if over.follows_far_end() || far.inward().is_some_and(is_joined) {
            self.clear(side, to, far.outward());
            return Ok(());
        }
        Err(Miss::Apart)
    }

    fn clear(&mut self, side: Side, to: f64, start: Option<[f64; 2]>) {
        let Some(progress) = &mut self.progress else { return };
        let front = &mut progress.fronts[side as usize];
        #[cfg(all(debug_assertions, feature = "mp"))]
        self.audit.check([front.edge, to], progress.seat.sense, progress.seat.level.lo);
        *front = Front { edge: to, start };
    }

    /// The seat's box.
    pub(crate) fn place(&self) -> Option<&Interval<f64>> {
        self.progress.as_ref().map(|progress| &progress.seat.place)
    }

    /// The answer, if the whole domain is cleared. `x` and `f` are reported as far as the bounds allow.
    pub(crate) fn conclude(&self, posed: Posed, x: f64, f: f64) -> Option<Swept> {
        let (Progress { seat, has_root, fronts, .. }, domain) =
            (self.progress.as_ref()?, self.domain.as_ref()?);
        if posed != self.posed
            || Side::BOTH.into_iter().any(|side| fronts[side as usize].edge != end_of(domain, side))
        {
            return None;
        }
        let within =
            |bounds: &Interval<f64>, wish: f64| if bounds.contains(&wish) { wish } else { bounds.middle() };
        let x = within(&seat.place, x);
        Some(Swept(match self.task {
            Task::Optimum(sense) => {
                let enclosure = signed(sense, &seat.level);
                Answer::Optimum { x, f: within(&enclosure, f), enclosure }
            }
            _ if *has_root => Answer::FirstRoot(Root::new((seat.place.clone(), RootKind::Unique)).at(x)),
            _ => Answer::NoRoot,
        }))
    }
}

fn end_of(domain: &Interval<f64>, side: Side) -> f64 {
    if side == Side::Left { domain.lo } else { domain.hi }
}
