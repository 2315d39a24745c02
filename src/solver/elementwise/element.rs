//! The answer to one problem of an array.

use crate::error::Error;
use crate::interval::Interval;
use crate::proof::{Answer, Root, RootKind, Swept};
use crate::report::Solution;
use crate::status::Status;

/// The answer to one problem of an [`Elementwise`](crate::Elementwise). A number that it does not have is NaN. The
/// default is that of a problem which was never started.
#[derive(Clone, Debug)]
pub struct Element {
    x: f64,
    f: f64,
    bounds: [f64; 2],
    kind: Option<RootKind>,
    is_limit: bool,
    status: Result<Status, Box<Error>>,
    pub(super) is_guarded: bool,
}

impl Default for Element {
    fn default() -> Self {
        Self::bare(Ok(Status::Budget))
    }
}

impl Element {
    pub(super) fn bare(status: Result<Status, Box<Error>>) -> Self {
        Self {
            x: f64::NAN,
            f: f64::NAN,
            bounds: [f64::NAN; 2],
            kind: None,
            is_limit: false,
            status,
            is_guarded: false,
        }
    }

    pub(super) fn of_root(status: Status, root: &Root, f: f64) -> Self {
        let Interval { lo, hi } = *root.bounds();
        Self { x: *root.x(), f, bounds: [lo, hi], kind: Some(root.kind()), ..Self::bare(Ok(status)) }
    }

    pub(super) fn of_solution(solution: &Solution) -> Self {
        let enclosure = solution.proof().map(|proof| proof.enclosure());
        let bounds = enclosure.map_or([f64::NAN; 2], |enclosure| [enclosure.lo, enclosure.hi]);
        let is_limit = solution.proof().is_some_and(|proof| proof.is_limit());
        Self { x: solution.x, f: solution.f, bounds, is_limit, ..Self::bare(Ok(solution.status())) }
    }

    /// `f` is the value at a root.
    pub(super) fn of_swept(swept: &Swept, f: f64) -> Self {
        let bare = Self::bare(Ok(Status::Proven));
        match *swept.answer() {
            Answer::NoRoot => bare,
            Answer::FirstRoot(ref root) => Self::of_root(Status::Proven, root, f),
            Answer::Optimum { x, f, ref enclosure } => {
                Self { x, f, bounds: [enclosure.lo, enclosure.hi], ..bare }
            }
        }
    }

    /// How far the answer rests on f, in an interval with this right end.
    pub(super) fn reach(&self, end: f64) -> f64 {
        if self.kind.is_some() { self.high().min(end) } else { end }
    }

    /// How its proof ended. Look at it before trusting the numbers.
    ///
    /// # Errors
    /// If this problem is bad, as when a parameter is NaN or the ends are reversed.
    pub fn status(&self) -> Result<Status, &Error> {
        self.status.as_ref().copied().map_err(|error| &**error)
    }

    /// The best point, or a point in the first root's box. It is NaN if there is no root.
    pub fn x(&self) -> f64 {
        self.x
    }

    /// The value of f there.
    pub fn f(&self) -> f64 {
        self.f
    }

    /// The lower end of the root's box, or of the optimum's enclosure.
    pub fn low(&self) -> f64 {
        self.bounds[0]
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.bounds[1]
    }

    /// What the root's box is proven to hold, if there is one.
    pub fn root_kind(&self) -> Option<RootKind> {
        self.kind
    }

    /// Whether the optimum is only approached, at a hole or at infinity.
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }

    /// Whether each [guard](crate::Elementwise::guard) is proven to be defined on the whole interval, or up to the
    /// end of the root's box. The search for that proof is brief.
    pub fn is_guarded(&self) -> bool {
        self.is_guarded
    }
}
