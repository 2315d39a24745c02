//! Writes the term of a loop as a Taylor series in each row, and sums its coefficients.
//!
//! As in `taylor/forms.rs`, a hole is divided out: a series whose first coefficient is exactly 0 at t = 0 is t times the
//! series of its other coefficients.

use std::ops::Range;
use std::sync::Arc;

use super::block::Comparison;
use super::pass::{self, Hardware};
use super::plan::{Operation, Plan, Planner, Rising, Term, Unvectorised};
use super::series::Series;
use crate::functions::{Extent, SpecialRules};
use crate::interval::{Interval, Regularity};
use crate::number::Function;
use crate::tape::{Bins, Column, Fold, Folding, Instruction, Register, Source, Tape, Tie};

/// A higher whole power is left to the logarithm, and a deeper hole to the rows one by one.
const MOST_WHOLE_POWER: f64 = 64.0;
const MOST_SHIFT: i32 = 64;

/// t^shift times a smooth function, with that function's series in one view or more. The first view is at t = 0 if a
/// hole may be divided out.
#[derive(Clone)]
pub(in crate::enclosure) struct Shifted<T> {
    pub(in crate::enclosure) shift: i32,
    pub(in crate::enclosure) views: Vec<Vec<T>>,
}

/// A register from outside the loop.
pub(in crate::enclosure) type Outside = Shifted<Interval<f64>>;

pub(in crate::enclosure) struct Request<'r> {
    /// The length of a series, and the number of its views.
    pub(in crate::enclosure) terms: usize,
    pub(in crate::enclosure) views: usize,
    pub(in crate::enclosure) extent: Extent,
    /// On a piece that leaves t = 0 out: t itself, in each view.
    pub(in crate::enclosure) offset: Option<Vec<Interval<f64>>>,
    /// Those of the loop's one column, if they are to stand in for its rows.
    pub(in crate::enclosure) bins: Option<&'r Bins>,
    /// `None` for a register that is not known to be smooth.
    pub(in crate::enclosure) outside: &'r dyn Fn(usize) -> Option<Outside>,
}

pub(in crate::enclosure) struct Expanded {
    /// Of the rows that are not left out. Its slope means nothing below `Continuous`, and the rest below `Smooth`.
    pub(in crate::enclosure) sum: Outside,
    pub(in crate::enclosure) regularity: Regularity,
    pub(in crate::enclosure) left_out: Vec<Range<usize>>,
    /// Whether the term depends on the variable.
    pub(in crate::enclosure) varies: bool,
}

type Value = Shifted<Term>;

struct Body<'b> {
    folding: &'b Folding<'b>,
    request: &'b Request<'b>,
    planner: Planner,
    /// By place in the body. A value that is `None` is not known to exist.
    values: Vec<Option<Value>>,
    varies: Vec<bool>,
}

impl Value {
    /// Divides by t, if it vanishes at 0 and has a coefficient to spare.
    fn strip(&mut self) -> bool {
        let can = self.views[0].len() > 1 && self.views[0][0].is(0.0);
        if can {
            self.views.iter_mut().for_each(|series| _ = series.remove(0));
            self.shift += 1;
        }
        can
    }
}

impl Body<'_> {
    fn in_body(&self, register: Register) -> Option<usize> {
        (register as usize).checked_sub(self.folding.body.start)
    }

    fn varies(&self, register: Register) -> bool {
        self.in_body(register)
            .map_or(register as usize >= self.folding.tape.variable, |place| self.varies[place])
    }

    fn value(&self, register: Register) -> Option<Value> {
        if let Some(place) = self.in_body(register) {
            return self.values[place].clone();
        }
        let Outside { shift, views } = (self.request.outside)(register as usize)?;
        let views = views.into_iter().map(|series| series.into_iter().map(Term::Common).collect());
        Some(Value { shift, views: views.collect() })
    }

    /// The value of a register that has no pole at t = 0.
    fn regular(&self, register: Register) -> Option<Value> {
        self.value(register).filter(|value| value.shift == 0)
    }

    /// A series that starts with `head`, and has nothing else.
    fn level(&self, head: Term) -> Series {
        let mut series = vec![Term::int(0); self.request.terms];
        series[0] = head;
        series
    }

    fn constant(&self, head: Term) -> Value {
        Value { shift: 0, views: vec![self.level(head); self.request.views] }
    }

    /// Applies a rule in each view.
    fn each<const COUNT: usize>(
        &mut self,
        operands: [&Value; COUNT],
        shift: i32,
        rule: impl Fn(&mut Planner, [&[Term]; COUNT]) -> Option<Series>,
    ) -> Option<Value> {
        let in_view = |view: usize| rule(&mut self.planner, operands.map(|operand| &operand.views[view][..]));
        let mut value = Value { shift, views: (0..self.request.views).map(in_view).collect::<Option<_>>()? };
        while value.shift < 0 && value.strip() {}
        let shift = value.shift.min(0);
        self.lowered(value, shift).filter(|_| shift >= -MOST_SHIFT)
    }

    /// The same function with a lower shift, for which its series is multiplied by t.
    fn lowered(&mut self, mut value: Value, shift: i32) -> Option<Value> {
        while value.shift > shift {
            for (series, offset) in value.views.iter_mut().zip(self.request.offset.as_ref()?) {
                let mut t = self.level(Term::Common(offset.clone()));
                *t.get_mut(1)? = Term::int(1);
                *series = self.planner.product(series, &t);
            }
            value.shift -= 1;
        }
        Some(value)
    }

    fn termwise(
        &mut self,
        a: Value,
        b: Value,
        rule: fn(&mut Planner, &Term, &Term) -> Term,
    ) -> Option<Value> {
        let shift = a.shift.min(b.shift);
        let (a, b) = (self.lowered(a, shift)?, self.lowered(b, shift)?);
        self.each([&a, &b], shift, |planner, [a, b]| Some(planner.termwise(a, b, rule)))
    }

    fn product(&mut self, a: &Value, b: &Value) -> Option<Value> {
        self.each([a, b], a.shift + b.shift, |planner, [a, b]| Some(planner.product(a, b)))
    }

    fn quotient(&mut self, a: &Value, mut b: Value) -> Option<Value> {
        while self.request.offset.is_some() && b.strip() {}
        self.each([a, &b], a.shift - b.shift, |planner, [a, b]| {
            if a[1..].iter().all(|term| term.is(0.0)) {
                // The rule for 1/b keeps the sign of the squares in it.
                let outer = planner.of_whole_power(&b[0], -1, b.len())?;
                let reciprocal = planner.composed(&outer, b);
                return Some(planner.product(a, &reciprocal));
            }
            planner.quotient(a, b)
        })
    }

    /// A function of `u`, given its coefficients at a number. If `u` does not vary, the first is enough.
    fn function(
        &mut self,
        u: &Value,
        varies: bool,
        outer: impl Fn(&mut Planner, &Term, usize) -> Option<Series>,
    ) -> Option<Value> {
        self.each([Some(u).filter(|u| u.shift == 0)?], 0, |planner, [u]| {
            let outer = outer(planner, &u[0], if varies { u.len() } else { 1 })?;
            Some(planner.composed(&outer, u))
        })
    }

    fn rising(&mut self, function: Rising, u: &Value, varies: bool) -> Option<Value> {
        self.function(u, varies, |planner, u, count| planner.of_rising(function, u, count))
    }

    fn whole_power(&mut self, base: Register, n: i32) -> Option<Value> {
        let u = self.value(base)?;
        if n == 2 {
            return self.each([&u], 2 * u.shift, |planner, [u]| Some(planner.squared(u)));
        }
        self.function(&u, self.varies(base), |planner, u, count| planner.of_whole_power(u, n, count))
    }

    fn power(&mut self, base: Register, exponent: Register) -> Option<Value> {
        let (u, c, base_varies) = (self.regular(base)?, self.value(exponent)?, self.varies(base));
        if self.varies(exponent) {
            let logarithm = self.rising(Rising::Ln, &u, base_varies)?;
            let exponent = self.product(&c, &logarithm)?;
            let mut power = self.rising(Rising::Exp, &exponent, true)?;
            // u^1 is u itself, which a hole may cancel.
            if c.shift == 0 && c.views[0][0].is(1.0) {
                power.views[0][0] = u.views[0][0].clone();
            }
            return Some(power);
        }
        match &c.views[0][0] {
            _ if c.shift != 0 => None,
            Term::Common(c)
                if c.is_point() && c.lo.fract() == 0.0 && (1.0..=MOST_WHOLE_POWER).contains(&c.lo.abs()) =>
            {
                self.whole_power(base, c.lo as i32)
            }
            half if half.is(0.5) => self.rising(Rising::Sqrt, &u, base_varies),
            c => self.function(&u, base_varies, |planner, u, count| planner.of_power(u, c, count)),
        }
    }

    fn call(&mut self, function: Function, argument: Register) -> Option<Value> {
        let (u, varies, extent) = (self.regular(argument)?, self.varies(argument), self.request.extent);
        let logarithm_of = |base: i32| Interval::int(base).image(Function::Ln).range;
        match function {
            Function::Exp => self.rising(Rising::Exp, &u, varies),
            Function::Expm1 => self.rising(Rising::Expm1, &u, varies),
            Function::Ln => self.rising(Rising::Ln, &u, varies),
            Function::Log1p => self.rising(Rising::Log1p, &u, varies),
            Function::Sqrt => self.rising(Rising::Sqrt, &u, varies),
            Function::Exp2 => {
                let exponent = self.product(&u, &self.constant(Term::Common(logarithm_of(2))))?;
                self.rising(Rising::Exp, &exponent, varies)
            }
            Function::Log2 | Function::Log10 => {
                let unit = logarithm_of(if function == Function::Log2 { 2 } else { 10 });
                let logarithm = self.rising(Rising::Ln, &u, varies)?;
                self.product(&logarithm, &self.constant(Term::Common(unit.recip_out())))
            }
            Function::Sin | Function::Cos => {
                let quarters = usize::from(function == Function::Cos);
                self.function(&u, varies, |planner, u, count| Some(planner.of_wave(u, quarters, count)))
            }
            Function::Abs => {
                let comparison = varies.then(|| self.comparison(Tie::Holds, true, Regularity::Continuous));
                self.each([&u], 0, |planner, [u]| {
                    let mut series: Series = u.iter().map(|term| planner.negate(term)).collect();
                    if let Some(comparison) = comparison {
                        let is_negative =
                            planner.record(Operation::Below(comparison), &[&u[0], &Term::int(0)]);
                        series =
                            planner.termwise(&series, u, |planner, a, b| planner.select(&is_negative, a, b));
                    }
                    series[0] = planner.record(Operation::Abs, &[&u[0]]);
                    Some(series)
                })
            }
            _ => self.function(&u, varies, |planner, u, count| {
                planner.of_unvectorised(Unvectorised::Elementary(function), u, count, extent)
            }),
        }
    }

    /// One between constants must be settled, since no narrower box would settle it.
    fn comparison(&self, tie: Tie, varies: bool, unsettled: Regularity) -> Comparison {
        let may_touch = !varies || self.request.extent == Extent::Box;
        Comparison { tie, may_touch, otherwise: if varies { unsettled } else { Regularity::Partial } }
    }

    /// `min` or `max`. Where the operands may cross, each difference quotient lies between theirs.
    fn extreme(&mut self, operation: Operation, a: Register, b: Register) -> Option<Value> {
        let varies = self.varies(a) || self.varies(b);
        let comparison = self.comparison(Tie::Holds, true, Regularity::Continuous);
        self.each([&self.regular(a)?, &self.regular(b)?], 0, |planner, [a, b]| {
            let mut series = a.to_vec();
            if varies {
                let is_below = planner.record(Operation::Below(comparison), &[&a[0], &b[0]]);
                let (then, otherwise) = if let Operation::Min = operation { (a, b) } else { (b, a) };
                series = planner.termwise(then, otherwise, |planner, a, b| planner.select(&is_below, a, b));
            }
            series[0] = planner.record(operation, &[&a[0], &b[0]]);
            Some(series)
        })
    }

    fn below(&mut self, a: Register, b: Register, tie: Tie) -> Option<Value> {
        // At a point, the exact rounding of one row at a time often tells the side of a jump.
        let unsettled =
            if self.request.extent == Extent::Box { Regularity::Defined } else { Regularity::Partial };
        let comparison = self.comparison(tie, self.varies(a) || self.varies(b), unsettled);
        let zeros = self.level(Term::int(0));
        self.each([&self.regular(a)?, &self.regular(b)?], 0, |planner, [a, b]| {
            let mut series = zeros.clone();
            series[0] = planner.record(Operation::Below(comparison), &[&a[0], &b[0]]);
            Some(series)
        })
    }

    /// A condition that is neither 0 nor 1 in a row comes from a comparison that has lowered the regularity.
    fn choose(&mut self, condition: Register, then: Register, otherwise: Register) -> Option<Value> {
        let is_comparison =
            matches!(self.folding.tape.instructions[condition as usize], Instruction::Below(..));
        let condition = self.regular(condition)?;
        let is_everywhere = |number: f64| condition.views.iter().all(|series| series[0].is(number));
        if is_everywhere(1.0) || is_everywhere(0.0) {
            return self.value(if is_everywhere(1.0) { then } else { otherwise });
        }
        let only = |body: &mut Self, branch: Value, outcome: f64| {
            for series in &condition.views {
                body.planner.record(Operation::Require(outcome), &[&series[0]]);
            }
            Some(branch)
        };
        match (self.regular(then), self.regular(otherwise)) {
            _ if !is_comparison => None,
            (Some(a), Some(b)) => self.each([&condition, &a, &b], 0, |planner, [condition, a, b]| {
                Some(planner.termwise(a, b, |planner, a, b| planner.select(&condition[0], a, b)))
            }),
            (Some(branch), None) => only(self, branch, 1.0),
            (None, Some(branch)) => only(self, branch, 0.0),
            (None, None) => None,
        }
    }

    fn evaluate(&mut self, instruction: Instruction) -> Option<Value> {
        use Instruction::*;
        match instruction {
            Load(Source::Column(column)) => {
                let cells = match self.request.bins {
                    None => self.planner.record(Operation::Load(column as usize), &[]),
                    Some(_) => {
                        let [lo, hi] = [Bins::LOWER_ENDS, Bins::UPPER_ENDS]
                            .map(|end| self.planner.record(Operation::Load(end), &[]));
                        self.planner.select(&Term::Common(Interval::new(0.0, 1.0)), &lo, &hi)
                    }
                };
                Some(self.constant(cells))
            }
            Negate(a) => self.termwise(self.constant(Term::int(0)), self.value(a)?, Planner::subtract),
            Add(a, b) | PlusConstant(a, b) => self.termwise(self.value(a)?, self.value(b)?, Planner::add),
            Subtract(a, b) | MinusConstant(a, b) => {
                self.termwise(self.value(a)?, self.value(b)?, Planner::subtract)
            }
            Multiply(a, b) | TimesConstant(a, b) => self.product(&self.value(a)?, &self.value(b)?),
            Divide(a, b) | OverConstant(a, b) | UnderConstant(b, a) => {
                self.quotient(&self.value(a)?, self.value(b)?)
            }
            SmallPower(a, n) => self.whole_power(a, n.into()),
            Power(a, b) | ToConstant(a, b) => self.power(a, b),
            Call(function, a) => self.call(function, a),
            Special(function, a) => {
                let (function, extent) = (Unvectorised::Special(function), self.request.extent);
                self.function(&self.regular(a)?, self.varies(a), |planner, u, count| {
                    planner.of_unvectorised(function, u, count, extent)
                })
            }
            Min(a, b) => self.extreme(Operation::Min, a, b),
            Max(a, b) => self.extreme(Operation::Max, a, b),
            Below(a, b, tie) => self.below(a, b, tie),
            Choose(condition, then, otherwise) => self.choose(condition, then, otherwise),
            _ => None,
        }
    }
}

/// What the lanes can compute.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    Nothing,
    Jets,
    Series,
}

fn reach_in(folding: &Folding<'_>) -> Reach {
    use Function::*;
    use Instruction::*;
    let tape = folding.tape;
    let is_usable_condition = |condition: Register| {
        (condition as usize) < folding.body.start
            || matches!(tape.instructions[condition as usize], Below(..))
    };
    let reach = |instruction: &Instruction| match *instruction {
        Load(Source::Column(column)) if !matches!(*tape.columns[column as usize], Column::Scalars(_)) => {
            Reach::Series
        }
        Negate(_) | Add(..) | Subtract(..) | Multiply(..) | Divide(..) | SmallPower(..) | Power(..) => {
            Reach::Series
        }
        PlusConstant(..) | MinusConstant(..) | TimesConstant(..) | OverConstant(..) => Reach::Series,
        UnderConstant(..) | ToConstant(..) | Min(..) | Max(..) | Below(..) => Reach::Series,
        Call(Exp | Expm1 | Exp2 | Ln | Log1p | Log2 | Log10 | Sqrt | Sin | Cos | Abs, _) => Reach::Series,
        Choose(condition, ..) if is_usable_condition(condition) => Reach::Series,
        Call(function, _) if !function.entry().breaks.are_steps() => Reach::Jets,
        Special(function, _) if !function.breaks().are_steps() => Reach::Jets,
        _ => Reach::Nothing,
    };
    let least = tape.instructions[folding.body.clone()].iter().map(reach).min();
    least.filter(|_| folding.fold == Fold::Sum).unwrap_or(Reach::Nothing)
}

pub(in crate::enclosure) fn is_supported(folding: &Folding<'_>) -> bool {
    reach_in(folding) > Reach::Nothing
}

/// What they can compute of all the loops that depend on the variable, and the rows of the longest. `None` without one.
pub(crate) fn reach_of_lanes(tape: &Tape) -> Option<(Reach, usize)> {
    let loops = (tape.variable..tape.instructions.len()).filter_map(|place| Folding::at(tape, place));
    loops.map(|folding| (reach_in(&folding), folding.rows)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The plan that sums each coefficient in each view, the shift of the sum, and whether it depends on the variable.
pub(super) fn plan(folding: &Folding<'_>, request: &Request<'_>) -> Option<(Arc<Plan>, i32, bool)> {
    let mut body =
        Body { folding, request, planner: Planner::default(), values: Vec::new(), varies: Vec::new() };
    for &instruction in
        Some(&folding.tape.instructions[folding.body.clone()]).filter(|_| is_supported(folding))?
    {
        let mut varies = false;
        instruction.for_each_operand(|operand| varies |= body.varies(operand));
        let value = body.evaluate(instruction);
        body.values.push(value);
        body.varies.push(varies);
    }
    let (term, varies) = (body.value(folding.term as Register)?, body.varies(folding.term as Register));
    let mut summed = term.views.concat();
    if request.bins.is_some() {
        // Each row of a bin has its coefficients within the bin's bounds.
        let count = body.planner.record(Operation::Load(Bins::COUNTS), &[]);
        summed = body.planner.scaled(&summed, &count);
    }
    Some((Arc::new(body.planner.finish(summed)?), term.shift, varies))
}

/// `None` if the lanes cannot take any row.
pub(in crate::enclosure) fn expand(folding: &Folding<'_>, request: &Request<'_>) -> Option<Expanded> {
    let (plan, shift, varies) = plan(folding, request)?;
    let (columns, rows) = match request.bins {
        Some(Bins(columns)) => (&columns[..], columns[Bins::COUNTS].len()),
        None => (&folding.tape.columns[..], folding.rows),
    };
    let totals = pass::run(&plan, columns, rows, Hardware::for_plan(&plan, rows));
    // A bin that is left out names no rows.
    if request.bins.is_some() && !totals.left_out.is_empty() {
        return None;
    }
    let views = totals.sums.chunks(totals.sums.len() / request.views).map(<[_]>::to_vec).collect();
    Some(Expanded {
        sum: Outside { shift, views },
        regularity: totals.regularity,
        left_out: totals.left_out,
        varies,
    })
}
