//! `diff` has a value exactly where the derivative exists, and leaves a gap where that is unknown.
