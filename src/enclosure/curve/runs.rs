//! The ranges over any run of whole pieces, in logarithmic time: a segment tree.

use std::ops::Range;

use super::piece::{Ranges, joined};

/// The second half has the pieces. Before that, node k joins the nodes 2k and 2k + 1, and node 0 is unused.
pub(super) struct Runs(Vec<Ranges<f64>>);

impl Runs {
    pub(super) fn new(mut nodes: Vec<Ranges<f64>>) -> Self {
        let count = nodes.len();
        nodes.extend_from_within(..);
        for node in (1..count).rev() {
            nodes[node] = joined(&nodes[2 * node], &nodes[2 * node + 1]);
        }
        Self(nodes)
    }

    /// `ranges` together with those of the `pieces`.
    pub(super) fn widen(&self, mut ranges: Ranges<f64>, pieces: Range<usize>) -> Ranges<f64> {
        let count = self.0.len() / 2;
        let (mut start, mut end) = (count + pieces.start, count + pieces.end);
        while start < end {
            if start % 2 == 1 {
                ranges = joined(&ranges, &self.0[start]);
            }
            if end % 2 == 1 {
                ranges = joined(&ranges, &self.0[end - 1]);
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
        ranges
    }
}
