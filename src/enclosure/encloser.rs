//! Runs a formula on jets, at points and over boxes.

use super::branches::Branches;
use super::jet::{Extent, Jet, Jets};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::tape::{Instruction, Machine, Program};

pub(crate) struct Encloser<'f, E> {
    machine: Machine<'f, Jet<E>>,
    branches: Branches<E>,
    bits: u32,
    /// The registers at the two ends of a box, made when first needed.
    ends: Option<Box<[Machine<'f, Jet<E>>; 2]>>,
}

fn run<'m, E: Endpoint>(
    machine: &'m mut Machine<'_, Jet<E>>,
    x: &Interval<E>,
    extent: Extent,
    bits: u32,
    mut revise: impl FnMut(&Instruction, &[Jet<E>], &mut Jet<E>),
) -> &'m Jet<E> {
    machine.variable().value.clone_from(x);
    machine.variable().raise_to(bits);
    machine.run(Jets::over(extent), |instruction, done, jet| {
        revise(instruction, done, jet);
        jet.raise_to(bits);
    })
}

/// Bounds on a continuous function over a box, from its values at the ends and its difference quotients.
fn between<E: Endpoint>(
    [left, right]: [&Interval<E>; 2],
    slope: &Interval<E>,
    width: &Interval<E>,
) -> Interval<E> {
    if !slope.lo.below_zero() || !slope.hi.above_zero() {
        return left.hull(right);
    }
    let change = slope.mul_out(width);
    left.add_out(&change).meet(&right.sub_out(&change))
}

impl<'f, E: Endpoint> Encloser<'f, E> {
    pub(crate) fn new(program: &'f Program, bits: u32) -> Self {
        Self {
            machine: Machine::new(program, Jets::over(Extent::Box), bits, Jet::variable()),
            branches: Branches::new(),
            bits,
            ends: None,
        }
    }

    /// The jet of a formula without a variable.
    pub(super) fn constant(&self) -> &Jet<E> {
        self.machine.result()
    }

    pub(crate) fn over(&mut self, x: &Interval<E>, extent: Extent) -> &Jet<E> {
        run(&mut self.machine, x, extent, self.bits, |instruction, done, jet| {
            self.branches.narrow(instruction, done, jet)
        })
    }

    /// The jet of the box between two points, at three times the cost. Each intermediate result is narrowed
    /// by its values at those points, which undoes most of the overestimate in `x - x^2` before a square
    /// root or a division can make much of it.
    pub(crate) fn anchored(&mut self, left: &Interval<E>, right: &Interval<E>) -> &Jet<E> {
        let bits = self.bits;
        let [at_left, at_right] =
            &mut **self.ends.get_or_insert_with(|| Box::new([self.machine.clone(), self.machine.clone()]));
        for (machine, x) in [(&mut *at_left, left), (&mut *at_right, right)] {
            run(machine, x, Extent::Point, bits, |_, _, _| {});
        }
        let x = left.hull(right);
        let width = Interval::new(E::zero(), x.hi.sub_up(&x.lo));
        run(&mut self.machine, &x, Extent::Box, bits, |instruction, done, jet| {
            self.branches.narrow(instruction, done, jet);
            let (left, right) = (at_left.register(done.len()), at_right.register(done.len()));
            let at_ends = left.regularity.min(right.regularity);
            if jet.regularity.min(at_ends) == Regularity::Smooth {
                jet.slope = jet.slope.meet(&between([&left.slope, &right.slope], &jet.curvature, &width));
            }
            if jet.regularity >= Regularity::Continuous && at_ends >= Regularity::Defined {
                jet.value = jet.value.meet(&between([&left.value, &right.value], &jet.slope, &width));
            }
        })
    }
}
