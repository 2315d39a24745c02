//! Reads the columns of `--data` that a formula names.

mod days;
mod gathered;
mod numbers;
mod selection;
mod totals;

use std::path::Path;

use minorant::syntax::Names;

use crate::args::Tables;
use crate::fault::Fault;
use crate::note::on_line;
use crate::table::{self, Record, Table};
pub use gathered::Data;
use gathered::{Gathered, no_rows};
use selection::Selection;
use totals::Sieve;
pub use totals::is_summary_label;

fn gather(mut table: Table, selection: &Selection<'_>, options: &Tables) -> Result<Data, String> {
    let next = |table: &mut Table| match table.next().map_err(|error| error.to_string())? {
        Some(Record { line, flaw: Some(flaw), .. }) => Err(on_line(line, &flaw)),
        record => Ok(record),
    };
    let Some(first) = next(&mut table)? else { return Err(no_rows(&table.into_notes())) };
    let mut notes = Vec::new();
    let places = selection.places_in_first(&first, &mut notes)?;
    let mut gathered = Gathered::new(places, &first, options);
    let (mut sieve, mut record) = (Sieve::new(options.totals), Some(first));
    while let Some(row) = record {
        sieve.feed(row, &mut gathered)?;
        record = next(&mut table)?;
    }
    sieve.finish(&mut gathered, &mut notes)?;
    notes.extend(table.into_notes());
    gathered.finish(notes)
}

pub fn read(path: &Path, options: &Tables, names: &Names) -> Result<Data, Fault> {
    let selection = Selection::new(names, &options.choices).map_err(Fault::Input)?;
    let table = Table::open(path, options, &selection)?;
    let file = table.name.clone();
    gather(table, &selection, options).map_err(|cause| table::unreadable(&file, &cause))
}
