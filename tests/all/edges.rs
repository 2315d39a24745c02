//! Proofs at the edges: huge and one-point intervals, tiny values on tails, close roots, and wide intervals.
