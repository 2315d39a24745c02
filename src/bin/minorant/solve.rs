//! Turns options into a run: reads the formula, picks the number type, and raises the precision if need be.

use std::io::Read;
use std::sync::Mutex;
use std::time::Instant;

use minorant::syntax::{MAX_FORMULA_BYTES, Names};
use minorant::{Bindings, Claim, Decision, Float, Formula, Method, Number, Sense, Solver, Trial};

use crate::answer::{Answer, Decided, Found};
use crate::args::{Parameters, Settings};
use crate::data::{self, Data};
use crate::fault::Fault;
use crate::note::Note;
use crate::redirect;
use crate::watch::{self, Progress};

pub const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;

/// How often a method that samples starts again at a higher precision. A proof raises its own.
#[cfg(feature = "mp")]
const RESTARTS: usize = 3;

pub struct Problem {
    pub formula: Formula,
    pub ends: [Number; 2],
    pub sense: Sense,
    /// How the data were read.
    pub notes: Vec<Note>,
}

impl Problem {
    pub fn new((formula, notes): (Formula, Vec<Note>), ends: [&String; 2], sense: Sense) -> Self {
        Self { ends: ends.map(|end| formula.constant(end)), formula, sense, notes }
    }

    pub fn of_family(member: &minorant::problems::Problem) -> Result<Self, Fault> {
        let ends = <[_; 2]>::from(member.range().into_inner()).map(Number::from);
        Ok(Self {
            formula: Formula::parse(member.formula())?,
            ends,
            sense: Sense::Minimum,
            notes: Vec::new(),
        })
    }

    pub fn range(&self) -> std::ops::RangeInclusive<&Number> {
        &self.ends[0]..=&self.ends[1]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Function,
    Equation,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    AllRoots,
    FirstRoot,
}

pub fn compile(text: &str, bindings: &Bindings, kind: Kind) -> Result<Formula, Fault> {
    let parse = if kind == Kind::Equation { Formula::parse_equation } else { Formula::parse_in };
    parse(text, bindings).map_err(|error| Fault::in_formula(text, error))
}

impl Parameters {
    pub fn names(&self) -> Vec<&str> {
        self.bindings.iter().map(|(name, _)| name.as_str()).collect()
    }

    pub fn given(&self) -> Bindings {
        self.bindings.iter().fold(Bindings::new(), |all, (name, value)| all.number(name, value))
    }

    /// The names in a formula and in the `others` that go with it, which `--param` leaves without a value.
    pub fn unbound(&self, text: &str, others: &[&str]) -> Result<Names, Fault> {
        let bound = self.names();
        let mut names = Names::of(text, &bound).map_err(|error| Fault::in_formula(text, error.into()))?;
        let others = others.iter().copied().chain(self.bindings.iter().map(|(_, value)| value.as_str()));
        // A constraint may use the formula's definitions, and an end may be a word for infinity.
        let defined = |name: &String| {
            Names::of(&format!("{text}\n+ {name}"), &bound).is_ok_and(|more| !more.free.contains(name))
        };
        let is_infinity = |name: &String| Solver::new().bits_for("0"..=name.as_str()).is_ok();
        for other in others.filter_map(|other| Names::of(other, &bound).ok()) {
            let new: Vec<String> = other
                .free
                .into_iter()
                .filter(|name| !names.free.contains(name) && !is_infinity(name) && !defined(name))
                .collect();
            names.free.extend(new.iter().cloned());
            names.constants.extend(other.constants);
            names.imaginary.extend(other.imaginary.into_iter().filter(|name| new.contains(name)));
        }
        names.free.retain(|name| !bound.contains(&name.as_str()));
        Ok(names)
    }

    /// The values of `--param`, and the columns of `--data` that have these names.
    pub fn with_data(&self, names: &Names) -> Result<(Bindings, Vec<Note>), Fault> {
        let Some(path) = &self.data else { return Ok((self.given(), Vec::new())) };
        let Data { columns, notes } = data::read(path, &self.tables, names)?;
        Ok((columns.into_iter().fold(self.given(), |all, (name, list)| all.list(name, list)), notes))
    }
}

/// A text with the values of its names.
pub struct Source {
    pub text: String,
    pub bindings: Bindings,
    pub notes: Vec<Note>,
}

impl Source {
    /// The text that an argument gives: itself, or standard input for `-`. `others` are its ends and constraints.
    /// The notes on its data are printed at once, since they may explain a later refusal.
    pub fn read(argument: &str, parameters: &Parameters, others: &[&str]) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        if argument == "-" {
            let read = std::io::stdin().take(MAX_FORMULA_BYTES as u64 + 1).read_to_end(&mut bytes);
            read.map_err(|error| {
                Fault::Input(format!("cannot read the formula from standard input: {error}"))
            })?;
        }
        let text = if argument == "-" { encoding_rs::UTF_8.decode(&bytes).0 } else { argument.into() };
        let (bindings, notes) = match parameters.data {
            Some(_) => {
                let names = parameters.unbound(&text, others)?;
                let (bindings, mut notes) = parameters.with_data(&names)?;
                let unused =
                    parameters.tables.choices.iter().filter(|choice| !names.free.contains(&choice.name));
                notes.extend(
                    unused.map(|choice| Note::Doubt(format!("--column {} is not used", choice.name))),
                );
                (bindings, notes)
            }
            None if !parameters.tables.choices.is_empty() => {
                return Err(Fault::Input("--column names a column of --data, which is not given".to_owned()));
            }
            None => (parameters.given(), Vec::new()),
        };
        notes.iter().for_each(Note::print);
        Ok(Self { text: text.into_owned(), bindings, notes })
    }
}

pub fn read_formula(
    argument: &str,
    parameters: &Parameters,
    others: &[&str],
    kind: Kind,
) -> Result<(Formula, Vec<Note>), Fault> {
    let Source { text, bindings, notes } = Source::read(argument, parameters, others)?;
    // Only a command that has an interval can become `prove`.
    let has_interval = others.len() >= 2;
    match compile(&text, &bindings, kind) {
        Err(fault) if has_interval => Err(redirect::from_formula(fault, &text, &bindings)),
        compiled => Ok((compiled?, notes)),
    }
}

pub fn configure<'a, F: Float>(method: Method, settings: &Settings) -> Solver<'a, F> {
    let tuning = &settings.tuning;
    let mut solver = Solver::default()
        .method(method)
        .verify(settings.verify)
        .trace(settings.trace)
        .strict(settings.proof.strict);
    // A solver is large, and a batch makes two for each row, so it is moved only for an option that is given.
    macro_rules! set {
        ($setter:ident, $values:expr) => {
            for value in $values.into_iter() {
                solver = solver.$setter(value);
            }
        };
    }
    set!(constraint, settings.proof.constraints.iter());
    set!(eps, settings.eps.as_ref());
    set!(bits, settings.precision.bits);
    set!(digits, settings.precision.digits);
    set!(reliability, tuning.r.as_ref());
    set!(xi, tuning.xi.as_ref());
    set!(delta, tuning.delta.as_ref());
    set!(lipschitz, tuning.lipschitz.as_ref());
    set!(local_side, tuning.improvement.li_side.map(Into::into));
    set!(local_stop, tuning.improvement.li_stop.map(Into::into));
    set!(max_trials, tuning.budgets.max_trials);
    solver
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

/// The best trial of the current run, for a command that is cut short inside an evaluation.
#[derive(Default)]
pub struct SoFar {
    pub trials: u64,
    pub bits: u32,
    pub best: Option<[f64; 2]>,
}

pub static SO_FAR: Mutex<SoFar> = Mutex::new(SoFar { trials: 0, bits: DOUBLE_BITS, best: None });

fn remember<F: Float>(trial: &Trial<F>, sense: Sense) {
    let (mut so_far, f) = (watch::locked(&SO_FAR), trial.f().to_f64());
    (so_far.trials, so_far.bits) = (so_far.trials + 1, trial.x().bits());
    if !f.is_nan()
        && so_far.best.is_none_or(|[_, best]| if sense == Sense::Minimum { f < best } else { f > best })
    {
        so_far.best = Some([trial.x().to_f64(), f]);
    }
}

struct Attempts<'a> {
    problem: &'a Problem,
    method: Method,
    settings: &'a Settings,
    progress: Option<&'a Progress>,
    start: Option<Instant>,
}

impl<'a> Attempts<'a> {
    fn new(
        problem: &'a Problem,
        method: Method,
        settings: &'a Settings,
        progress: Option<&'a Progress>,
    ) -> Self {
        Self {
            problem,
            method,
            settings,
            progress,
            start: settings.tuning.budgets.timeout.map(|_| Instant::now()),
        }
    }

    /// Without `bits`, the solver chooses.
    fn solver<F: Float>(&self, bits: Option<u32>) -> Solver<'_, F> {
        let solver = configure::<F>(self.method, self.settings);
        let mut solver = match (self.progress, self.method) {
            (None, Method::Prove) => solver.stop_when(watch::is_interrupted),
            _ => solver.observer(|trial| {
                self.progress.into_iter().for_each(|_| remember(trial, self.problem.sense));
                watch::on_trial(self.progress)
            }),
        };
        if let Some(bits) = bits {
            solver = solver.bits(bits);
        }
        if let Some((timeout, start)) = self.settings.tuning.budgets.timeout.zip(self.start) {
            solver = solver.timeout(watch::time_left().unwrap_or(timeout.saturating_sub(start.elapsed())));
        }
        solver
    }

    fn optimum<F: Float>(&self, bits: Option<u32>) -> Result<minorant::Solution<F>, Fault> {
        Ok(self.solver(bits).solve(self.problem.sense, &self.problem.formula, self.problem.range())?)
    }

    fn roots<F: Float>(&self, wanted: Wanted) -> Result<minorant::Roots<F>, Fault> {
        let (solver, formula, range) = (self.solver(None), &self.problem.formula, self.problem.range());
        Ok(if wanted == Wanted::FirstRoot {
            solver.first_root(formula, range)
        } else {
            solver.roots(formula, range)
        }?)
    }

    #[cfg(feature = "mp")]
    fn until_precise(&self, bits: u32) -> Result<Answer, Fault> {
        let mut answer = if bits == DOUBLE_BITS {
            Answer::Double(self.optimum(None)?)
        } else {
            Answer::Multiple(self.optimum(None)?)
        };
        let restarts = match (self.settings.precision.bits, self.method) {
            (Some(_), _) => 0,
            // Only the result's own type can have been in a proof's way.
            (_, Method::Prove) => usize::from(bits == DOUBLE_BITS),
            _ => RESTARTS,
        };
        for _ in 0..restarts {
            let Some(more) = answer.bits_needed().filter(|_| !watch::must_stop()) else { break };
            let Ok(next) = self.optimum(Some(more).filter(|_| self.method != Method::Prove)) else { break };
            answer = Answer::Multiple(next);
        }
        Ok(answer)
    }

    #[cfg(not(feature = "mp"))]
    fn until_precise(&self, _bits: u32) -> Result<Answer, Fault> {
        self.optimum(None).map(Answer::Double)
    }
}

pub fn solve(
    problem: &Problem,
    method: Method,
    settings: &Settings,
    progress: Option<&Progress>,
) -> Result<Answer, Fault> {
    let bits = first_bits(method, settings, problem.range())?;
    Attempts::new(problem, method, settings, progress).until_precise(bits)
}

/// The same without progress, where [`first_bits`] is known.
pub fn solve_from(
    bits: u32,
    problem: &Problem,
    method: Method,
    settings: &Settings,
) -> Result<Answer, Fault> {
    Attempts::new(problem, method, settings, None).until_precise(bits)
}

pub fn roots(
    problem: &Problem,
    wanted: Wanted,
    settings: &Settings,
    progress: Option<&Progress>,
) -> Result<Found, Fault> {
    let attempts = Attempts::new(problem, Method::Prove, settings, progress);
    let is_double = first_bits(Method::Prove, settings, problem.range())? == DOUBLE_BITS;
    #[cfg(feature = "mp")]
    {
        let double = is_double.then(|| attempts.roots::<f64>(wanted)).transpose()?;
        match double.filter(|found| {
            found.status() != minorant::Status::Precision || settings.precision.bits.is_some()
        }) {
            Some(found) => Ok(Found::Double(found)),
            None => attempts.roots(wanted).map(Found::Multiple),
        }
    }
    #[cfg(not(feature = "mp"))]
    {
        debug_assert!(is_double);
        attempts.roots(wanted).map(Found::Double)
    }
}

/// A claim with its interval.
pub struct Assertion {
    pub claim: Claim,
    pub ends: [Number; 2],
    /// How the data were read.
    pub notes: Vec<Note>,
}

impl Assertion {
    pub fn new((claim, notes): (Claim, Vec<Note>), ends: [&String; 2]) -> Self {
        Self { ends: ends.map(|end| claim.constant(end)), claim, notes }
    }

    pub fn range(&self) -> std::ops::RangeInclusive<&Number> {
        &self.ends[0]..=&self.ends[1]
    }

    fn decide_in<F: Float>(
        &self,
        method: Method,
        settings: &Settings,
        progress: Option<&Progress>,
    ) -> Result<Decision<F>, Fault> {
        let mut solver = configure::<F>(method, settings).observer(|_| watch::on_trial(progress));
        if let Some(timeout) = watch::time_left().or(settings.tuning.budgets.timeout) {
            solver = solver.timeout(timeout);
        }
        Ok(solver.prove(&self.claim, self.range())?)
    }

    /// The proof raises its own precision. The type of the result need only tell the ends apart.
    pub fn decide(
        &self,
        method: Method,
        settings: &Settings,
        progress: Option<&Progress>,
    ) -> Result<Decided, Fault> {
        match first_bits(method, settings, self.range())? {
            #[cfg(feature = "mp")]
            bits if bits != DOUBLE_BITS => self.decide_in(method, settings, progress).map(Decided::Multiple),
            _ => self.decide_in(method, settings, progress).map(Decided::Double),
        }
    }
}

pub fn compile_claim(text: &str, bindings: &Bindings) -> Result<Claim, Fault> {
    Claim::parse_in(text, bindings).map_err(|error| Fault::in_formula(text, error))
}
