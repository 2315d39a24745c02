//! A changed floating-point mode gives a right result or an error.
