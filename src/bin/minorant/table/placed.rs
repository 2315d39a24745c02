//! Finds where the rows start when `--column` gives each column by its place, so that there need be no header.

use super::cells::{filled_width, is_missing, is_value, starts_like_number};
use super::delimited::Separator;
use super::layout::Layout;
use super::sample::{Row, Sample, is_filled};
use super::{Reader, listed, names, tabs};
use crate::args::Mark;
use crate::note::Note;

/// Whether the cells are 0, 1, 2 and so on, which is how pandas heads columns that have no names.
fn counts_up(cells: &[String]) -> bool {
    cells.iter().enumerate().all(|(place, cell)| *cell == place.to_string())
}

fn year(cell: &str) -> Option<usize> {
    cell.parse().ok().filter(|&number| names::may_be_year(number))
}

/// Whether the row stands out from the `later` ones as a header of numbers does: by years, or by an empty corner.
fn is_like_header(row: &Row, later: &[Row], places: &[usize]) -> bool {
    let stands_out = |has_trait: &dyn Fn(&Row) -> bool| {
        has_trait(row) && 2 * later.iter().filter(|row| has_trait(row)).count() < later.len()
    };
    let has_year_at = |row: &Row, place: usize| row.cells.get(place).and_then(|cell| year(cell)).is_some();
    let are_successive = |pair: &[String]| {
        year(&pair[0]).zip(year(&pair[1])).is_some_and(|(one, other)| one.abs_diff(other) == 1)
    };
    places.iter().any(|&place| stands_out(&|row| has_year_at(row, place)))
        || stands_out(&|row| row.cells.windows(2).any(are_successive))
        || stands_out(&|row| row.cells[0].is_empty())
}

fn unsure(sample: &Sample, row: &Row) -> String {
    format!(
        "line {} has {}, and could be a header or a row; if it is no row, put # before it",
        sample.lines[row.index].number,
        listed(&row.cells)
    )
}

/// The end of a message, which shows how the rows were split.
fn first_row(sample: &Sample, separator: Separator) -> String {
    let rows = sample.rows(separator, 0);
    let row = rows.iter().find(|row| row.has_value()).or(rows.first());
    row.map_or_else(String::new, |row| {
        format!("; line {} has {}", sample.lines[row.index].number, listed(&row.cells))
    })
}

fn too_narrow(sample: &Sample, least_width: usize) -> String {
    match sample.shape(0, 1) {
        Some((separator, _)) => {
            format!("it has no column number {least_width}{}", first_row(sample, separator))
        }
        None => format!("it has no row with a number{}", first_row(sample, Separator::Absent)),
    }
}

/// The layout, unless one of the `places` is rather a year in a header.
pub fn find(
    sample: &Sample,
    reader: &dyn Reader,
    places: &[usize],
    decimal: Option<Mark>,
    notes: &mut Vec<Note>,
) -> Result<Option<Layout>, String> {
    let least_width = places.iter().max().map_or(1, |last| last + 1);
    let shape = sample.shape_of_rows_with(|cell| reader.is_value(cell), 0, least_width);
    let Some((mut separator, mut width)) = shape else {
        return if names::may_be_year(least_width) { Ok(None) } else { Err(too_narrow(sample, least_width)) };
    };
    if separator == Separator::Comma && least_width == 1 && sample.may_be_one_column(0) {
        match decimal {
            Some(Mark::Point) => {}
            Some(Mark::Comma) => (separator, width) = (Separator::Absent, 1),
            None => {
                return Err(
                    "its commas could mark decimals or part columns; give --decimal comma or --decimal point"
                        .to_owned(),
                );
            }
        }
    }
    let rows = sample.rows(separator, 0);
    let chosen =
        |row: &Row| places.iter().filter_map(|&place| row.cells.get(place).cloned()).collect::<Vec<_>>();
    let is_indexed_header = |row: &Row| width > 1 && row.cells[0].is_empty() && counts_up(&row.cells[1..]);
    let is_row = |row: &Row| {
        let cells = chosen(row);
        (filled_width(&row.cells)..=row.cells.len()).contains(&width)
            && !is_indexed_header(row)
            && cells.iter().all(|cell| reader.is_value(cell) || is_missing(cell))
            && cells.iter().any(|cell| !cell.is_empty())
    };
    let Some(first) = rows.iter().position(is_row) else {
        return Err(format!(
            "no row has values in the columns that --column gives{}",
            first_row(sample, separator)
        ));
    };
    let (row, later, above) = (&rows[first], &rows[first + 1..], rows[..first].last());
    let is_word_over_values = |place: usize| {
        let has_value = |row: &Row| row.cells.get(place).is_some_and(|cell| is_value(cell));
        !has_value(row) && !is_missing(&row.cells[place]) && !later.is_empty() && later.iter().all(has_value)
    };
    let may_be_row = |above: &&Row| {
        !is_indexed_header(above)
            && (chosen(above).iter().any(|cell| starts_like_number(cell))
                || (above.cells.len() == width && above.has_value()))
    };
    let header = above.filter(|above| above.cells.len() == width);
    if let Some(above) = above.filter(may_be_row) {
        return Err(unsure(sample, above));
    }
    let needs_header = || format!("{}, and if it is one, put a header above it", unsure(sample, row));
    if header.is_none() && (0..width).any(is_word_over_values) {
        return Err(needs_header());
    }
    if is_like_header(row, later, places) {
        // A spreadsheet pads a title with empty cells, and a header may have two lines.
        match header.filter(|header| chosen(header).iter().all(|cell| !cell.is_empty())) {
            None => return Err(needs_header()),
            Some(_) => notes.push(Note::Doubt(format!(
                "line {} is taken for a row, with {}; if it belongs to the header, put # before it",
                sample.lines[row.index].number,
                listed(&row.cells)
            ))),
        }
    }
    if separator == Separator::Spaces {
        tabs::check_no_rival(sample, row.index, places, reader.purpose())?;
    }
    let line = sample.lines[row.index].number;
    notes.push(match header {
        Some(header) => Note::Fact(format!("--column takes {}, and the rows start on line {line}", listed(&chosen(header)))),
        None if counts_up(&row.cells) => Note::Doubt(format!(
            "line {line} is taken for a row, though pandas writes such a header; if it is one, put # before it"
        )),
        None => Note::Fact(format!("the rows start on line {line}, with {}", listed(&row.cells))),
    });
    let header = header.map_or_else(|| vec![String::new(); width], |header| header.cells.clone());
    // The comments just above may be rows, and are then counted.
    let start = sample.lines[..row.index].iter().rposition(is_filled).map_or(0, |above| above + 1);
    Ok(Some(Layout { separator, header, start }))
}
