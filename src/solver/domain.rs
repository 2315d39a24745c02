//! The interval of a problem, checked and measured before a precision is chosen.

use std::ops::RangeInclusive;

use crate::error::Error;
use crate::formula::{Formula, Number};
use crate::interval::{Endpoint, Interval, with_endpoint};
use crate::method::Setting;
use crate::number::{DOUBLE_BITS, Float};
use crate::proof::End;

#[derive(Clone)]
pub(super) struct Domain {
    pub(super) start: Number,
    pub(super) end: Number,
    /// The base-2 logarithms of the larger end and of the width. The latter is -inf for a single point.
    pub(super) size: f64,
    pub(super) span: f64,
    /// Whether `f64` bounds both ends.
    is_plain: bool,
}

impl Domain {
    /// The ends may use the formula's parameters.
    pub(super) fn of_formula(
        formula: &Formula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Self, Error> {
        let (start, end) = range.into_inner();
        Self::new(formula.constant(start)..=formula.constant(end))
    }

    pub(super) fn new(range: RangeInclusive<impl Into<Number>>) -> Result<Self, Error> {
        let (start, end) = range.into_inner();
        let mut domain = Self {
            start: start.into(),
            end: end.into(),
            size: 0.0,
            span: f64::NEG_INFINITY,
            is_plain: false,
        };
        if domain.is_infinite() {
            return domain.measure_infinite().map(|()| domain);
        }
        let is_measured = domain.measure::<f64>(DOUBLE_BITS);
        domain.is_plain = is_measured.is_ok();
        // Ends that f64 cannot hold or tell apart may still be in order, or reversed.
        #[cfg(feature = "mp")]
        let is_measured = [256, 8192].into_iter().fold(is_measured, |is_measured, bits| match is_measured {
            Ok(true) => is_measured,
            _ => domain.measure::<crate::number::Mp>(bits),
        });
        is_measured.map(|_| domain)
    }

    pub(super) fn ends<E: Endpoint>(&self, bits: u32) -> Result<[Interval<E>; 2], Error> {
        Ok([self.start.bounded(Setting::Start, bits)?, self.end.bounded(Setting::End, bits)?])
    }

    fn named_ends(&self) -> [(&Number, Setting); 2] {
        [(&self.start, Setting::Start), (&self.end, Setting::End)]
    }

    pub(super) fn is_infinite(&self) -> bool {
        self.start.infinity().is_some() || self.end.infinity().is_some()
    }

    /// Accuracy is then relative to the size of x, so no bits are lost to the ends.
    fn measure_infinite(&mut self) -> Result<(), Error> {
        if self.start.infinity() == Some(f64::INFINITY) || self.end.infinity() == Some(f64::NEG_INFINITY) {
            return Err(Error::ReversedInterval(self.start.to_string(), self.end.to_string()));
        }
        let finite = self.named_ends().into_iter().find(|(end, _)| end.infinity().is_none());
        self.size = finite.map_or(Ok(0.0), |(end, setting)| end.log2_size(setting))?.max(0.0);
        self.span = self.size;
        Ok(())
    }

    pub(super) fn check_finite(&self) -> Result<(), Error> {
        match self.named_ends().into_iter().find(|(end, _)| end.infinity().is_some()) {
            Some((end, setting)) => {
                Err(Error::out_of_range(setting, "finite for a method that samples", end))
            }
            None => Ok(()),
        }
    }

    /// Checks that `F` can hold each end that is finite.
    pub(super) fn check_range<F: Float>(&self, bits: u32) -> Result<(), Error> {
        // Far from the ends of the range, measuring has shown that already.
        if self.size < f64::from(f32::MAX_EXP - 1) && bits >= DOUBLE_BITS && self.is_plain {
            return Ok(());
        }
        self.named_ends().into_iter().filter(|(end, _)| end.infinity().is_none()).try_for_each(
            |(end, setting)| {
                end.finite::<F>(setting, bits)?;
                with_endpoint!(F, E => end.bounded::<E>(setting, bits).map(drop))
            },
        )
    }

    pub(super) fn proof_ends(&self) -> [End<'_>; 2] {
        [&self.start, &self.end]
            .map(|end| if end.infinity().is_some() { End::Infinite } else { End::Finite(end.scalar()) })
    }

    /// Says whether this precision settles the order of the ends.
    fn measure<E: Endpoint>(&mut self, bits: u32) -> Result<bool, Error> {
        let [start, end] = self.ends::<E>(bits)?;
        if start.lo > end.hi {
            return Err(Error::ReversedInterval(self.start.to_string(), self.end.to_string()));
        }
        self.size = start.hull(&end).magnitude().log2_size();
        if start.hi < end.lo {
            let span = end.lo.sub_down(&start.hi);
            self.span = span.log2_size();
        }
        Ok(start.hi < end.lo || (start.is_point() && end.is_point()))
    }

    /// The bits that the ends have in common, which are lost to the search.
    pub(super) fn offset(&self) -> u32 {
        if self.span.is_finite() { (self.size - self.span).ceil() as u32 } else { 0 }
    }

    /// Whether `f64` has its full precision across the interval.
    pub(super) fn is_in_double_range(&self) -> bool {
        self.size < 1023.0 && (self.span > -960.0 || !self.span.is_finite())
    }
}
