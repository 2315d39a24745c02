//! Runs a formula on jets, at points and over boxes.

use super::arithmetic::{Jets, machine_of_jets};
use super::bounds::Jet;
use super::branches::Branches;
use super::doubt;
use crate::enclosure::taylor::{Step, TaylorModel};
use crate::functions::Extent;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::tape::{Instruction, Machine, Program, Rebinding};

pub(crate) struct Encloser<'f, E> {
    machine: Machine<'f, Jet<E>>,
    branches: Branches<'f, E>,
    bits: u32,
    /// The registers at the two ends of a box, made when first needed.
    ends: Option<Box<[Machine<'f, Jet<E>>; 2]>>,
}

fn run<'m, E: Endpoint>(
    machine: &'m mut Machine<'_, Jet<E>>,
    x: &Interval<E>,
    extent: Extent,
    bits: u32,
    revise: impl FnMut(&Instruction, &[Jet<E>], &mut Jet<E>),
) -> &'m Jet<E> {
    machine.variable().value.clone_from(x);
    machine.variable().raise_to(bits);
    machine.run(Jets::over(extent), revise)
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
            machine: machine_of_jets(program, bits),
            branches: Branches::new(&program.tape, bits),
            bits,
            ends: None,
        }
    }

    pub(super) fn machine(&self) -> &Machine<'f, Jet<E>> {
        &self.machine
    }

    pub(crate) fn register(&self, place: usize) -> &Jet<E> {
        self.machine.register(place)
    }

    /// The jet over `x` by a model, in which `x` has the values `t`.
    pub(crate) fn through(
        &mut self,
        model: &TaylorModel<E>,
        x: &Interval<E>,
        t: &Interval<E>,
        extent: Extent,
    ) -> &Jet<E> {
        self.machine.variable().value.clone_from(x);
        self.machine.variable().raise_to(self.bits);
        for (place, step) in &model.steps {
            *self.machine.register_mut(*place) = match step {
                Step::Polynomial(terms) => model.jet(terms, t, extent, self.bits),
                Step::Ratio(level, parts) => model.jet_of_ratio(level, parts, t, extent, self.bits),
                Step::Undefined => Jet::level(Interval::entire(), Regularity::Undefined),
                Step::Run => {
                    self.machine.step(Jets::over(extent), *place);
                    continue;
                }
            };
        }
        self.machine.result()
    }

    pub(crate) fn over(&mut self, x: &Interval<E>, extent: Extent) -> &Jet<E> {
        run(&mut self.machine, x, extent, self.bits, |instruction, done, jet| {
            self.branches.narrow(instruction, done, jet)
        });
        self.result_over(x)
    }

    /// The same without the refinements at poles and at derivatives in doubt, which allocate.
    pub(super) fn plainly_over(&mut self, x: &Interval<E>, extent: Extent) -> &Jet<E> {
        run(&mut self.machine, x, extent, self.bits, |_, _, _| {})
    }

    pub(super) fn rebind(&mut self, rebinding: &Rebinding, values: &[f64]) {
        rebinding.apply(&mut self.machine, Jets::over(Extent::Box), values);
        self.ends = None;
    }

    /// The result of the last run, which was over `x`.
    #[inline(always)]
    fn result_over(&mut self, x: &Interval<E>) -> &Jet<E> {
        if self.machine.tape().has_guarded_derivative()
            && self.machine.result().regularity == Regularity::Partial
        {
            self.look_around(x);
        }
        self.machine.result()
    }

    /// Adds to the result what a slightly wider box shows. A derivative in doubt depends on the points next to `x`.
    #[cold]
    fn look_around(&mut self, x: &Interval<E>) {
        let (first, result) = (self.machine.result().clone(), self.machine.tape().result);
        self.machine.variable().value = doubt::neighbourhood(x, self.bits);
        self.machine
            .run(Jets::around(), |instruction, done, jet| self.branches.narrow(instruction, done, jet));
        self.machine.register_mut(result).meet(first);
    }

    /// The jet of the box between two points, at three times the cost. Each intermediate result is narrowed
    /// by its values at those points, which undoes most of the overestimate in `x - x^2` before a square
    /// root or a division can make much of it.
    pub(crate) fn narrowed_by_ends(&mut self, left: &Interval<E>, right: &Interval<E>) -> &Jet<E> {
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
        });
        self.result_over(&x)
    }
}
