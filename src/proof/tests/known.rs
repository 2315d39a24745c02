//! Problems whose answers follow from calculus, and what a verdict on them must not get wrong.

use crate::enclosure::enclose;
use crate::formula::Number;
use crate::interval::Interval;
use crate::method::Sense;
use crate::proof::kernel::{Problem, RootKind, Task, Verdict};
use crate::status::Status;

/// The known numbers are held more tightly than any verdict can be.
#[cfg(feature = "mp")]
pub(super) type Fine = crate::number::Mp;
#[cfg(not(feature = "mp"))]
pub(super) type Fine = f64;

const FINE_BITS: u32 = if cfg!(feature = "mp") { 400 } else { 53 };

/// The lowest precision of a hostile stage.
pub(super) const COARSE_BITS: u32 = 24;

/// One to a line: the formula; its ends; its infimum; where that is attained; where it is approached; all its roots,
/// or `?` if they are too many; some points at which it is undefined.
const TABLE: &str = "
x^2 - 2*x                  | -1, 3      | -1        | 1           |        | 0, 2          |
x^4 - 2*x^2                | -inf, inf  | -1        | -1, 1       |        | -sqrt(2), 0, sqrt(2) |
x^3 - 3*x                  | -2, 2.5    | -2        | -2, 1       |        | -sqrt(3), 0, sqrt(3) |
(x - 1/3)^4                | 0, 1       | 0         | 1/3         |        | 1/3           |
x                          | 0.1, 0.3   | 0.1       | 0.1         |        |               |
x - 0.1                    | 0.1, 0.1   | 0         | 0.1         |        | 0.1           |
cos(x)                     | 0, 10      | -1        | pi, 3*pi    |        | pi/2, 3*pi/2, 5*pi/2 |
sin(x)                     | 1, inf     | -1        | 3*pi/2, 7*pi/2, 403*pi/2 | | ?          |
sin(x) + sin(x)^2/4        | -inf, 0    | -3/4      | -pi/2, -41*pi/2 |    | ?             |
sin(x) + cos(x) + 1.5      | 0, inf     | 1.5 - sqrt(2) | 5*pi/4, 405*pi/4 | |            |
sin(x) + exp(-x) + cos(x)  | 0, inf     | -sqrt(2)  |             | inf    | ?             |
sin(x)*(1 + 1/x)           | -inf, -1   | -1        |             | -inf   | ?             |
mod(x, 2) - 3              | 1, inf     | -3        | 2, 4, 1000  |        |               |
(2 + cos(x))*(1 - exp(-(x - 9*pi)^2)) - 1 | 0, inf | -1 | 9*pi    |        | ?             |
-x^2.5*exp(-x)             | -1, 9      | -2.5^2.5*exp(-2.5) | 2.5 |       | 0             | -1/2
1 - 2*exp(-(1000*(x - 0.7))^2) | 0, 1   | -1        | 0.7         |        | 0.7 - sqrt(ln(2))/1000, 0.7 + sqrt(ln(2))/1000 |
abs(x - 1/3) - 1/4         | 0, 1       | -1/4      | 1/3         |        | 1/12, 7/12    |
max(x, -2*x, 1/2) - 1      | -2, 2      | -1/2      | -1/4, 0, 0.3, 1/2 |  | -1/2, 1       |
if(x < 1, 2 - x, x + 1)    | 0, 3       | 1         |             | 1      |               |
if(x <= 1, 1 - x, x)       | 0, 3       | 0         | 1           |        | 1             |
x - floor(x) - 1/2         | 0.25, 2.75 | -1/2      | 1, 2        |        | 1/2, 3/2, 5/2 |
sqrt(x) - x                | -1, 4      | -2        | 4           |        | 0, 1          | -1, -1/2, -1e-30
sqrt(2 - x^2) - 1          | -3, 3      | -1        | -sqrt(2), sqrt(2) |  | -1, 1         | -2, 1.5
x*ln(x)                    | 0, 2       | -1/e      | 1/e         |        | 1             | 0
-sin(x)/x                  | -4, 5      | -1        |             | 0      | -pi, pi       | 0
(1 - cos(x))/x^2 - 1/2     | 0, 1       | 1/2 - cos(1) | 1        |        |               | 0
(x^2 - 1)/(x - 1)          | 1, 2       | 2         |             | 1      |               | 1
(exp(x) - 1 - x)/x^2       | 0, 1       | 1/2       |             | 0      |               | 0
x*exp(-x)                  | 1, inf     | 0         |             | inf    |               |
-x*exp(-x)                 | 0, inf     | -1/e      | 1           |        | 0             |
1/x^2 - 1/(1000*x)         | 1, inf     | -1/4000000 | 2000       |        | 1000          |
atan(x)                    | -inf, 1    | -pi/2     |             | -inf   | 0             |
exp(-1/x^2)                | -1, 1      | 0         |             | 0      |               | 0
sin(1/x)                   | 0, 1       | -1        | 2/(3*pi), 2/(4003*pi) | | ?          | 0
1/(x - 1/3)^2 - 9          | 0, 1       | -27/4     | 1           |        | 0, 2/3        | 1/3
1/x                        | 0, 2       | 1/2       | 2           |        |               | 0
1/(x - 2)                  | 0, 1.999   | -1000     | 1.999       |        |               |
1/(x - 1/3)                | 0, 1       | -inf      |             | 1/3    |               | 1/3
ln(abs(x^2 - 2))           | 0, 2       | -inf      |             | sqrt(2) | 1, sqrt(3)   | sqrt(2)
tan(x)                     | 1, 4       | -inf      |             | pi/2   | pi            | pi/2
x*sin(x)                   | 1, inf     | -inf      |             | inf    | ?             |
(x - 1)*(x - 1 - 2^-30)    | 0, 2       | -2^-62    | 1 + 2^-31   |        | 1, 1 + 2^-30  |
x^3 - 3*x^2 + 3*x - 1      | 1/2, 2     | -1/8      | 1/2         |        | 1             |
x^2 + 3.14159265358979324 - pi | -1, 1  | 3.14159265358979324 - pi | 0 |  |               |
sum((x - k)^2, k, 1, 199)/199 - 3301 | 90, 120 | -1 | 100         |        | 99, 101       |
sum(abs(x - k), k, 1, 3) - 3 | 0, 5     | -1        | 2           |        | 1, 3          |
sum((k^x - 1)/x, k, 2, 3)  | 0, 1       | ln(6)     |             | 0      |               | 0
-sum(sin(k*x)/x, k, 1, 2)  | -1, 1.5    | -3        |             | 0      |               | 0
if(x < 1, 3, 0) + sum(exp(k*x), k, 1, 2) | 0.9, 2 | e + e^2 | 1   |        |               |
if(x > 1 - 1e-20, abs(x - 1), 5) | 1 - 1e-20, 2 | 0 | 1           |        | 1             |
if(x < 1 + 1e-20, abs(x - 1), 5) | 0, 1 + 1e-20 | 0 | 1           |        | 1             |
";

pub(super) struct Known {
    pub(super) formula: &'static str,
    pub(super) ends: [Number; 2],
    infimum: Interval<Fine>,
    minimisers: Vec<Interval<Fine>>,
    approached: Vec<Interval<Fine>>,
    roots: Option<Vec<Interval<Fine>>>,
    holes: Vec<Interval<Fine>>,
}

fn bounds_of(number: &Number, bits: u32) -> Interval<Fine> {
    match number.infinity() {
        Some(infinity) => Interval::point(infinity).convert(bits),
        None => enclose(number.scalar(), bits).range,
    }
}

fn enclosed(text: &str) -> Interval<Fine> {
    bounds_of(&Number::from(text), FINE_BITS)
}

fn numbers(list: &str) -> Vec<Interval<Fine>> {
    list.split(", ").filter(|text| !text.is_empty()).map(enclosed).collect()
}

pub(super) fn problems() -> Vec<Known> {
    Known::all_in(TABLE)
}

fn require(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}

fn is_in(places: &[Interval<Fine>], x: &Interval<Fine>) -> bool {
    places.iter().any(|place| place.touches(x))
}

impl Known {
    pub(super) fn all_in(table: &'static str) -> Vec<Self> {
        let known = |line: &'static str| {
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            let (start, end) = cells[1].split_once(", ").expect("two ends");
            Known {
                formula: cells[0],
                ends: [start, end].map(Number::from),
                infimum: enclosed(cells[2]),
                minimisers: numbers(cells[3]),
                approached: numbers(cells[4]),
                roots: (cells[5] != "?").then(|| numbers(cells[5])),
                holes: numbers(cells[6]),
            }
        };
        table.trim().lines().map(known).collect()
    }

    /// Whether the box holds the first root and no other, or else there is none.
    pub(super) fn has_first_root(&self, place: Option<&Interval<f64>>) -> bool {
        let roots = self.roots.as_deref().expect("only known roots are sought");
        let Some(place) = place.map(|place| place.convert::<Fine>(FINE_BITS)) else {
            return roots.is_empty();
        };
        roots.first().is_some_and(|first| first.touches(&place)) && !is_in(&roots[1..], &place)
    }

    /// Whether the minimum is attained in this place alone, and has these bounds.
    pub(super) fn has_only_minimum(&self, place: &Interval<f64>, bounds: &Interval<f64>) -> bool {
        matches!(&self.minimisers[..], [only] if only.touches(&place.convert(FINE_BITS)))
            && self.infimum.touches(&bounds.convert(FINE_BITS))
    }

    pub(super) fn has_known_roots(&self) -> bool {
        self.roots.is_some()
    }

    /// Where something happens.
    pub(super) fn places(&self) -> Vec<f64> {
        let all = [&self.minimisers, &self.approached, &self.holes].into_iter().chain(&self.roots).flatten();
        all.map(|place| place.convert::<f64>(53).typical()).collect()
    }

    /// A maximum is taken to be that of the negated formula.
    pub(super) fn check(&self, problem: &Problem<'_>, verdict: &Verdict<Fine>) -> Result<(), &'static str> {
        require(self.holes.iter().all(|hole| is_in(verdict.undefined(), hole)), "a hole is not in the map")?;
        require(verdict.status() != Status::Proven || verdict.gaps().is_empty(), "a proof has gaps")?;
        match problem.task {
            Task::Optimum(sense) => self.check_optimum(problem, verdict, sense),
            Task::AllRoots | Task::FirstRoot => self.check_roots(verdict, problem.task),
        }
    }

    fn check_optimum(
        &self,
        problem: &Problem<'_>,
        verdict: &Verdict<Fine>,
        sense: Sense,
    ) -> Result<(), &'static str> {
        let enclosure =
            if sense == Sense::Maximum { verdict.enclosure().neg() } else { verdict.enclosure().clone() };
        let (status, is_outside_gaps) = (verdict.status(), |x: &&Interval<Fine>| !is_in(verdict.gaps(), x));
        require(status != Status::Unbounded || !self.infimum.is_bounded(), "it is not unbounded")?;
        require(self.infimum.lo <= enclosure.hi, "the upper bound is too low")?;
        let is_visible = self.minimisers.iter().chain(&self.approached).any(|x| is_outside_gaps(&x));
        require(!is_visible || enclosure.lo <= self.infimum.hi, "the lower bound is too high")?;
        let mut visible = self.minimisers.iter().filter(is_outside_gaps);
        require(visible.all(|x| is_in(verdict.optimisers(), x)), "a minimiser is in no box")?;
        if let Some((x, f)) = verdict.best() {
            let [start, end] = self.ends.each_ref().map(|end| bounds_of(end, COARSE_BITS));
            require(start.hull(&end).contains(x), "the best point is outside the domain")?;
            require(verdict.enclosure().contains(f), "the best value is outside the enclosure")?;
        }
        let is_limit = verdict.approached().is_some_and(|approached| approached.is_hole);
        require(!is_limit || self.minimisers.is_empty(), "the minimum is attained")?;
        if status == Status::Proven {
            let wanted_bits = problem.goal.digit_bits.map_or(20, |bits| bits - 3);
            let size = self.infimum.convert::<f64>(53).magnitude().max(1.0);
            let width = Interval::point(enclosure.width()).convert::<f64>(53).hi;
            require(width <= size * 0.5_f64.powi(wanted_bits - 1), "the enclosure is too wide for a proof")?;
        }
        Ok(())
    }

    fn check_roots(&self, verdict: &Verdict<Fine>, task: Task) -> Result<(), &'static str> {
        let roots = self.roots.as_deref().expect("only known roots are sought");
        let boxes: Vec<_> = verdict.roots().iter().map(|root| root.bounds().clone()).collect();
        for root in verdict.roots() {
            let count = roots.iter().filter(|known| known.touches(root.bounds())).count();
            require(root.kind() == RootKind::Possible || count > 0, "a box has no root")?;
            require(root.kind() != RootKind::Unique || count == 1, "a unique root is not alone")?;
        }
        let is_claimed =
            |x: &&Interval<Fine>| task == Task::AllRoots || boxes.first().is_none_or(|first| x.hi < first.lo);
        require(
            roots.iter().filter(is_claimed).all(|x| is_in(&boxes, x) || is_in(verdict.gaps(), x)),
            "a root is lost",
        )
    }
}
