//! Curves through data. The data are exact numbers, and every bound is on the exact curve through them.
//!
//! Each kind is a cubic from one knot to the next: `stretch.rs` reads the data, `slopes.rs` gives the slopes at the
//! knots, and `piece.rs` the cubics. `table.rs` keeps them. The other files use them for plain values, for jets and in
//! an algebra.

mod bounds;
mod calculus;
mod piece;
mod runs;
mod slopes;
mod stretch;
mod table;
mod values;

pub(super) use stretch::Tracks;
