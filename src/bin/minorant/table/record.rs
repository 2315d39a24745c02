//! A row of a table, in whatever form it was written.

use std::sync::Arc;

use super::decimals::Convention;

#[derive(Clone, PartialEq)]
pub struct Cell {
    pub text: String,
    /// Whether the text is JSON other than a string, such as a number.
    pub is_json: bool,
}

/// One row. A missing cell, like JSON's null, is empty.
pub struct Record {
    pub line: u64,
    pub names: Arc<[String]>,
    pub cells: Vec<Cell>,
    /// How numbers are written, unless the file is JSON.
    pub convention: Option<Convention>,
    pub flaw: Option<String>,
}
