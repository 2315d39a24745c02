//! What a table needs to know of whoever reads its rows.

/// What a reader wants of the columns under a header.
pub struct Columns {
    /// The places of those that hold numbers.
    pub numeric: Vec<usize>,
    /// Whether the last is one that every row fills.
    pub ends_filled: bool,
}

/// What a reader makes of a line as the header.
pub enum Fit {
    Header(Columns),
    /// It may be meant as the header, but lacks something.
    Faulty,
    /// It is the header, and has this fault.
    Fatal(String),
    Title,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// All rows go into one answer, so each must be sound.
    Data,
    /// Each row stands alone, and may be answered before the next has come.
    Batch,
}

/// What the search for the header needs to know of whoever reads the rows.
pub trait Reader {
    fn purpose(&self) -> Purpose;

    fn judge(&self, header: &[String]) -> Fit;

    /// Whether a cell in a column of numbers belongs to a row rather than to a header.
    fn is_value(&self, cell: &str) -> bool;

    /// The places of the columns of numbers, if `--column` gives every column that is needed by its place.
    fn places(&self) -> Option<Vec<usize>>;

    /// What a header should have.
    fn wanted(&self) -> String;

    /// What a header that does not fit lacks, what it has, and how to mend that.
    fn lack_in(&self, header: &[String]) -> String;

    /// How to do without a header.
    fn fix_by_place(&self) -> String;
}
