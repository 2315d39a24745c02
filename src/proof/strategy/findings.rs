//! What one or more stages have found: the kernel's account, and what the next stage needs to know.

use super::leaves::Leaf;
use crate::interval::Endpoint;
use crate::meter::Halt;
use crate::proof::kernel::Account;

pub(in crate::proof) struct Findings<E> {
    pub(in crate::proof) account: Account<E>,
    pub(in crate::proof) halt: Option<Halt>,
    /// Whether `f64` may be all that keeps the boxes from being fewer or narrower.
    #[cfg_attr(not(feature = "mp"), expect(dead_code, reason = "there is no higher precision"))]
    pub(super) wants_bits: bool,
    /// Whether the search was broken off because f overflows or underflows.
    pub(super) lacks_range: bool,
    /// Whether terms cancel, so that Taylor models are needed.
    pub(in crate::proof) needs_models: bool,
    /// Whether f was seen to be less than smooth anywhere.
    pub(in crate::proof) is_rough: bool,
    /// Whether the places where f is undefined have been narrowed down.
    pub(in crate::proof) has_mapped_holes: bool,
    /// Those of the first stage, if they were asked for.
    pub(in crate::proof) leaves: Vec<Leaf<E>>,
}

impl<E: Endpoint> Findings<E> {
    /// The same, rounded outward into another type.
    #[cfg(feature = "mp")]
    pub(super) fn convert<T: Endpoint>(&self, bits: u32) -> Findings<T> {
        Findings {
            account: self.account.convert(bits),
            halt: self.halt,
            wants_bits: self.wants_bits,
            lacks_range: self.lacks_range,
            needs_models: self.needs_models,
            is_rough: self.is_rough,
            has_mapped_holes: self.has_mapped_holes,
            leaves: self.leaves.iter().map(|leaf| leaf.convert(bits)).collect(),
        }
    }
}
