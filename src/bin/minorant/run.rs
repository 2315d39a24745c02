//! Turns options into a run: reads the formula, picks the number type, and raises the precision if need be.

use std::io::Read;
use std::time::Instant;

use minorant::syntax::MAX_FORMULA_BYTES;
use minorant::{Float, Formula, Method, Number, Sense, Solution, Solver};

use crate::answer::Answer;
use crate::args::{Parameters, Settings};
use crate::fault::Fault;
use crate::watch::{self, Progress};

pub const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;

/// How often one of the twelve starts again at a higher precision. A proof raises its own.
#[cfg(feature = "mp")]
const RESTARTS: usize = 3;

pub struct Problem {
    pub formula: Formula,
    pub ends: [Number; 2],
    pub sense: Sense,
}

impl Problem {
    pub fn of_family(member: &minorant::problems::Problem) -> Result<Self, Fault> {
        let ends = <[_; 2]>::from(member.range().into_inner()).map(Number::from);
        Ok(Self { formula: Formula::parse(member.formula())?, ends, sense: Sense::Minimum })
    }

    pub fn range(&self) -> std::ops::RangeInclusive<&Number> {
        &self.ends[0]..=&self.ends[1]
    }
}

pub fn compile(text: &str, parameters: &Parameters) -> Result<Formula, Fault> {
    let bindings = parameters.bindings.iter().map(|(name, value)| (name, value));
    Formula::parse_with(text, bindings).map_err(|error| Fault::in_formula(text, error))
}

/// The formula that an argument gives: itself, or standard input for `-`.
pub fn read_formula(argument: &str, parameters: &Parameters) -> Result<Formula, Fault> {
    if argument != "-" {
        return compile(argument, parameters);
    }
    let mut bytes = Vec::new();
    let read = std::io::stdin().take(MAX_FORMULA_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| Fault::Input(format!("cannot read the formula from standard input: {error}")))?;
    compile(&encoding_rs::UTF_8.decode(&bytes).0, parameters)
}

pub fn configure<'a, F: Float>(method: Method, settings: &Settings) -> Solver<'a, F> {
    fn set<S, T>(solver: S, value: Option<T>, setter: fn(S, T) -> S) -> S {
        value.into_iter().fold(solver, setter)
    }
    let tuning = &settings.tuning;
    let solver = Solver::default().method(method).verify(settings.verify).trace(settings.trace);
    let solver = set(solver, settings.eps.as_ref(), Solver::eps);
    let solver = set(solver, settings.precision.bits, Solver::bits);
    let solver = set(solver, settings.precision.digits, Solver::digits);
    let solver = set(solver, tuning.r.as_ref(), Solver::reliability);
    let solver = set(solver, tuning.xi.as_ref(), Solver::xi);
    let solver = set(solver, tuning.delta.as_ref(), Solver::delta);
    let solver = set(solver, tuning.lipschitz.as_ref(), Solver::lipschitz);
    let solver = set(solver, tuning.improvement.li_side.map(Into::into), Solver::local_side);
    let solver = set(solver, tuning.improvement.li_stop.map(Into::into), Solver::local_stop);
    set(solver, tuning.max_trials, Solver::max_trials)
}

/// The precision to start with, once the settings are known to be good.
pub fn first_bits(
    method: Method,
    settings: &Settings,
    range: std::ops::RangeInclusive<&Number>,
) -> Result<u32, Fault> {
    let bits = configure::<f64>(method, settings).bits_for(range)?;
    #[cfg(not(feature = "mp"))]
    if bits != DOUBLE_BITS {
        // Where only the interval calls for more, f64 does what it can and says if that is too little.
        let is_asked = settings.precision.bits.is_some()
            || settings.precision.digits.is_some()
            || settings.eps.is_some();
        return if is_asked { Err(Fault::needs_mp(bits)) } else { Ok(DOUBLE_BITS) };
    }
    Ok(bits)
}

struct Attempts<'a> {
    problem: &'a Problem,
    method: Method,
    settings: &'a Settings,
    progress: Option<&'a Progress>,
    start: Instant,
}

impl Attempts<'_> {
    /// One run. Without `bits`, the solver chooses.
    fn once<F: Float>(&self, bits: Option<u32>) -> Result<Solution<F>, Fault> {
        let mut solver =
            configure::<F>(self.method, self.settings).observer(|_| watch::on_trial(self.progress));
        if let Some(bits) = bits {
            solver = solver.bits(bits);
        }
        if let Some(timeout) = self.settings.tuning.timeout {
            solver = solver.timeout(timeout.saturating_sub(self.start.elapsed()));
        }
        Ok(solver.solve(self.problem.sense, &self.problem.formula, self.problem.range())?)
    }

    #[cfg(feature = "mp")]
    fn until_precise(&self, bits: u32) -> Result<Answer, Fault> {
        let mut answer = if bits == DOUBLE_BITS {
            Answer::Double(self.once(None)?)
        } else {
            Answer::Multiple(self.once(None)?)
        };
        let restarts = match (self.settings.precision.bits, self.method) {
            (Some(_), _) => 0,
            // Only the result's own type can have been in a proof's way.
            (_, Method::Prove) => usize::from(bits == DOUBLE_BITS),
            _ => RESTARTS,
        };
        for _ in 0..restarts {
            let Some(more) = answer.bits_needed().filter(|_| !watch::is_interrupted()) else { break };
            let Ok(next) = self.once(Some(more).filter(|_| self.method != Method::Prove)) else { break };
            answer = Answer::Multiple(next);
        }
        Ok(answer)
    }

    #[cfg(not(feature = "mp"))]
    fn until_precise(&self, _bits: u32) -> Result<Answer, Fault> {
        self.once(None).map(Answer::Double)
    }
}

pub fn solve(
    problem: &Problem,
    method: Method,
    settings: &Settings,
    progress: Option<&Progress>,
) -> Result<Answer, Fault> {
    let bits = first_bits(method, settings, problem.range())?;
    Attempts { problem, method, settings, progress, start: Instant::now() }.until_precise(bits)
}
