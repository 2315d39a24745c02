//! A solver's settings: their checks, their defaults, and the precision that follows from them.

use std::f64::consts::LOG2_10;
use std::time::Duration;

use super::domain::Domain;
use crate::error::Error;
use crate::formula::{Number, allowed_bits};
use crate::interval::Interval;
use crate::meter::Meter;
use crate::method::{Estimate, LocalSide, LocalStop, Method, Parts, Selection, Setting};
use crate::number::{DOUBLE_BITS, Float, MAX_BITS, bits_for_digits};
use crate::proof::{Goal, usual_bits};
use crate::report::Resolution;
use crate::search::{Improvement, Plan, Quadratic, Tuning};

/// The default budget in `f32` and `f64`, and at most in `Mp`.
const DEFAULT_TRIALS: (u64, u64) = (1_000_000, 100_000);

/// By default, trials times bits stays below this, which bounds the memory of a run in `Mp`.
const DEFAULT_TRIAL_BITS: u64 = 1 << 29;

/// The default factor on the second differences of `qlt`.
const QUADRATIC_RELIABILITY: &str = "2.5";

/// Spare bits for a search, beyond those that its accuracy needs.
const GUARD_BITS: u64 = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub(super) method: Option<Method>,
    pub(super) eps: Option<Number>,
    pub(super) reliability: Option<Number>,
    pub(super) xi: Option<Number>,
    pub(super) delta: Option<Number>,
    pub(super) lipschitz: Option<Number>,
    pub(super) side: Option<LocalSide>,
    pub(super) stop: Option<LocalStop>,
    pub(super) bits: Option<u64>,
    pub(super) digits: Option<u32>,
    pub(super) max_trials: Option<u64>,
    pub(super) timeout: Option<Duration>,
    pub(super) must_stop: Option<fn() -> bool>,
    pub(super) trace: bool,
    pub(super) verify: bool,
    pub(super) strict: bool,
    pub(super) constraints: Vec<String>,
}

/// Settings that have been checked against a method, a domain and a number type.
#[derive(Clone)]
pub(super) struct Setup {
    pub(super) method: Method,
    pub(super) domain: Domain,
    pub(super) bits: u32,
    /// The precision that the accuracy calls for.
    pub(super) wanted_bits: u64,
    pub(super) goal: Goal,
    pub(super) resolution: Resolution,
}

impl Setup {
    /// A precision to try after rounding has taken over at `bits`.
    pub(super) fn more_bits(&self, bits: u32) -> u32 {
        let wanted = if self.wanted_bits > u64::from(bits) { self.wanted_bits } else { 2 * u64::from(bits) };
        wanted.next_multiple_of(32).min(MAX_BITS.into()) as u32
    }
}

/// A share of the interval's width. Halving first keeps that of the widest interval finite.
fn share_of<F: Float>(start: &F, end: &F, share: &F) -> F {
    ((end.half() - start.half()) * share).scaled(1)
}

/// Checks that `number` is finite and above `least`, even where it is too close to zero for `f64`.
fn above(number: &Number, setting: Setting, least: f64, requirement: &'static str) -> Result<(), Error> {
    let bounds: Interval<f64> = match number.bounded(setting, DOUBLE_BITS) {
        Ok(bounds) => bounds,
        Err(_) => number.log2_size(setting).map(|_| number.enclose(DOUBLE_BITS).range)?,
    };
    if bounds.lo >= least && bounds.hi > least {
        Ok(())
    } else {
        Err(Error::out_of_range(setting, requirement, number))
    }
}

impl Options {
    fn check(&self, method: Method) -> Result<(), Error> {
        let given = [
            (Setting::Reliability, self.reliability.is_some()),
            (Setting::Xi, self.xi.is_some()),
            (Setting::Delta, self.delta.is_some()),
            (Setting::Lipschitz, self.lipschitz.is_some()),
            (Setting::Side, self.side.is_some()),
            (Setting::Stop, self.stop.is_some()),
            (Setting::Verify, self.verify),
            (Setting::Strict, self.strict && !self.verify),
            (Setting::Constraint, !self.constraints.is_empty()),
        ];
        if let Some(&(setting, _)) =
            given.iter().find(|&&(setting, is_given)| is_given && !method.uses(setting))
        {
            return Err(Error::Unused { setting, method });
        }
        if self.strict && !cfg!(feature = "mp") {
            return Err(Error::NeedsMp(Setting::Strict));
        }
        let positive = [
            (Setting::Eps, &self.eps),
            (Setting::Xi, &self.xi),
            (Setting::Delta, &self.delta),
            (Setting::Lipschitz, &self.lipschitz),
        ];
        for (setting, number) in positive {
            number.iter().try_for_each(|number| above(number, setting, 0.0, "positive"))?;
        }
        self.reliability.iter().try_for_each(|r| above(r, Setting::Reliability, 1.0, "greater than 1"))?;
        match (self.digits, self.max_trials) {
            (Some(0), _) => Err(Error::out_of_range(Setting::Digits, "at least 1", 0)),
            (_, Some(trials @ 0..2)) => {
                Err(Error::out_of_range(Setting::MaxTrials, "at least 2, for the two ends", trials))
            }
            _ => Ok(()),
        }
    }

    /// The decimals of eps where it is not given. `f32` cannot place a smooth minimum to six.
    fn default_decimals<F: Float>(&self) -> u32 {
        let default = if F::FIXED_BITS.is_some_and(|bits| bits < DOUBLE_BITS) { 3 } else { 6 };
        self.digits.map_or(default, |digits| digits.saturating_add(2))
    }

    pub(super) fn setup<F: Float>(&self, method: Method, domain: Domain) -> Result<Setup, Error> {
        let mut setup = self.survey::<F>(method, domain)?;
        let wanted = if F::FIXED_BITS.is_some() && self.digits.is_none() { 0 } else { setup.wanted_bits };
        let asked = self.bits.or(F::FIXED_BITS.map(u64::from)).unwrap_or(wanted);
        setup.bits = allowed_bits::<F>(asked)?;
        if let Some(digits) = self.digits.filter(|&digits| bits_for_digits(digits) > setup.bits) {
            return Err(match F::FIXED_BITS {
                Some(fixed) => Error::FixedPrecision { bits: wanted.min(u32::MAX.into()) as u32, fixed },
                None => Error::out_of_range(Setting::Digits, "no more than the given bits can hold", digits),
            });
        }
        Ok(setup)
    }

    /// Everything but the choice of a precision.
    pub(super) fn survey<F: Float>(&self, method: Method, domain: Domain) -> Result<Setup, Error> {
        self.check(method)?;
        if method != Method::Prove {
            domain.check_finite()?;
        }
        let given_eps = self.eps.as_ref().map(|eps| eps.log2_size(Setting::Eps)).transpose()?;
        // Without `Mp`, an eps below the range of f64 has no size.
        let given_eps = given_eps.map(|size| if size.is_finite() { size } else { -1075.0 });
        let eps = given_eps.unwrap_or(-f64::from(self.default_decimals::<F>()) * LOG2_10);
        let (eps_bits, offset) = ((-eps).ceil() as u64, u64::from(domain.offset()));
        let digit_bits = self.digits.map_or(0, |digits| u64::from(bits_for_digits(digits)));
        let goal = Goal::new(given_eps, self.digits);
        let (fits_double, more_bits) = match method {
            Method::Prove => (
                digit_bits <= 40 && (self.digits.is_some() && given_eps.is_none() || eps_bits + offset <= 46),
                usual_bits(goal, domain.offset()),
            ),
            // f changes by the square of a small step away from a smooth minimum.
            _ => (
                2 * eps_bits <= 50 && eps_bits + offset <= 48 && digit_bits <= 40,
                (2 * eps_bits + offset).max(digit_bits) + GUARD_BITS,
            ),
        };
        let wanted_bits =
            if fits_double && domain.is_in_double_range() { DOUBLE_BITS.into() } else { more_bits.max(64) };
        let resolution = Resolution {
            accuracy: eps + domain.span,
            eps,
            digits: self.digits,
            is_relative: domain.is_infinite(),
            fewest_bound_digits: 0,
        };
        Ok(Setup { method, domain, bits: DOUBLE_BITS, wanted_bits, goal, resolution })
    }

    pub(super) fn max_trials(&self, bits: u32) -> u64 {
        let default = if bits <= DOUBLE_BITS {
            DEFAULT_TRIALS.0
        } else {
            DEFAULT_TRIALS.1.min(DEFAULT_TRIAL_BITS / u64::from(bits))
        };
        // Trials are numbered in 32 bits.
        self.max_trials.unwrap_or(default).min(u64::from(u32::MAX) - 1)
    }

    pub(super) fn meter(&self, bits: u32) -> Meter {
        let mut meter = Meter::new(self.max_trials(bits), self.timeout, bits);
        meter.must_stop = self.must_stop;
        meter
    }

    fn ends_and_eps<F: Float>(&self, setup: &Setup) -> Result<([F; 2], F), Error> {
        let bits = setup.bits;
        let start = setup.domain.start.finite::<F>(Setting::Start, bits)?;
        let end = setup.domain.end.finite::<F>(Setting::End, bits)?.greater(start.clone());
        let eps = match (&self.eps, self.default_decimals::<F>()) {
            (Some(eps), _) => eps.finite(Setting::Eps, bits)?,
            (None, 6) => F::from_literal("1e-6", bits),
            (None, decimals) => F::from_literal(&format!("1e-{decimals}"), bits),
        };
        Ok(([start, end], eps))
    }

    pub(super) fn quadratic<F: Float>(&self, setup: &Setup) -> Result<Quadratic<F>, Error> {
        let ([start, end], eps) = self.ends_and_eps::<F>(setup)?;
        let given =
            self.reliability.as_ref().map(|r| r.finite(Setting::Reliability, setup.bits)).transpose()?;
        let accuracy = share_of(&start, &end, &eps);
        Ok(Quadratic::new(
            [start, end],
            accuracy,
            given.unwrap_or_else(|| F::from_literal(QUADRATIC_RELIABILITY, setup.bits)),
        ))
    }

    /// The search's parameters at the working precision. `constant` is the known Lipschitz constant, if any.
    pub(super) fn plan<F: Float>(
        &self,
        setup: &Setup,
        parts: Parts,
        constant: Option<F>,
    ) -> Result<Plan<F>, Error> {
        let bits = setup.bits;
        let read = |number: &Option<Number>, setting| {
            number.as_ref().map(|number| number.finite::<F>(setting, bits)).transpose()
        };
        let ([start, end], eps) = self.ends_and_eps::<F>(setup)?;
        let of_span = |fraction: &F| share_of(&start, &end, fraction);
        let factor = match constant {
            Some(constant) => constant,
            None if parts.estimate == Estimate::Known => return Err(Error::NeedsConstant(setup.method)),
            None => read(&self.reliability, Setting::Reliability)?.unwrap_or_else(|| F::int(2)),
        };
        // A fixed xi would become the estimate near a smooth minimum, and stall local tuning there.
        let least_rate = read(&self.xi, Setting::Xi)?
            .unwrap_or_else(|| eps.div_near(&F::int(100)).lesser(F::from_literal("1e-8", bits)));
        let shortest = of_span(&read(&self.delta, Setting::Delta)?.unwrap_or_else(|| eps.clone()));
        let improvement = (parts.selection == Selection::LocalImprovement).then(|| {
            Improvement::new(self.side.unwrap_or_default(), self.stop.unwrap_or_default(), shortest)
        });
        let tuning = Tuning { estimate: parts.estimate, factor, least_rate: least_rate.greater(F::tiny()) };
        Ok(Plan { accuracy: of_span(&eps), start, end, bits, scheme: parts.scheme, tuning, improvement })
    }
}
