//! The interval of a problem, checked and measured before a precision is chosen.

use std::ops::RangeInclusive;

use crate::error::Error;
use crate::formula::Number;
use crate::interval::{Endpoint, Interval};
use crate::method::Setting;
use crate::number::DOUBLE_BITS;

pub(super) struct Domain {
    pub(super) start: Number,
    pub(super) end: Number,
    /// The base-2 logarithms of the larger end and of the width. The latter is -inf for a single point.
    pub(super) size: f64,
    pub(super) span: f64,
}

impl Domain {
    pub(super) fn new(range: RangeInclusive<impl Into<Number>>) -> Result<Self, Error> {
        let (start, end) = range.into_inner();
        let mut domain = Self { start: start.into(), end: end.into(), size: 0.0, span: f64::NEG_INFINITY };
        let is_measured = domain.measure::<f64>(DOUBLE_BITS);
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
