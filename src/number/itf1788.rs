//! The IEEE 1788 test vectors.
