//! The columns of `--data`, as they fill row by row.

use std::sync::Arc;

use minorant::List;
use minorant::syntax::MAX_ROWS;

use super::days::Days;
use super::numbers::Numbers;
use crate::args::{DateOrder, Tables};
use crate::fault::Fault;
use crate::note::{Note, Tally, on_line};
use crate::table::cells::is_missing;
use crate::table::dates::Date;
use crate::table::{Convention, Record, quoted};

pub struct Data {
    /// Each column that has one of the free names, with that name.
    pub columns: Vec<(String, List)>,
    pub notes: Vec<Note>,
}

/// The first cell that is used shows which kind a column is.
enum Values {
    Numbers(Numbers),
    Days(Days),
}

pub struct Column {
    name: String,
    /// Its key, by which it is found again in a JSON object with other keys.
    header: String,
    place: Option<usize>,
    values: Option<Values>,
}

impl Column {
    pub fn cell<'r>(&self, record: &'r Record) -> &'r str {
        self.place.map_or("", |place| record.cells[place].text.trim())
    }

    pub fn is_missing(&self, record: &Record, options: &Tables) -> bool {
        let cell = self.cell(record);
        let is_zero = options.accounting && cell.is_empty() && !matches!(self.values, Some(Values::Days(_)));
        is_missing(cell) && !is_zero
    }

    fn push(&mut self, record: &Record, options: &Tables) -> Result<(), String> {
        let cell = self.cell(record);
        let date = || {
            Date::parse(cell)
                .or_else(|| Date::compact(cell).filter(|_| options.dates == Some(DateOrder::Ymd)))
        };
        let values = self.values.get_or_insert_with(|| match date() {
            Some(_) => Values::Days(Days::default()),
            None => Values::Numbers(Numbers::default()),
        });
        let fault = |what: &str| format!("`{}` is {}, which {what}", self.name, quoted(cell));
        match values {
            Values::Days(days) => date()
                .map(|date| days.push(date, record.line))
                .ok_or_else(|| fault("is no date as those above it are; put # before a line that is no row")),
            Values::Numbers(numbers) => {
                numbers.push(cell, record, options).map_err(|flaw| flaw.explain(fault))
            }
        }
    }
}

/// The columns as they fill.
pub struct Gathered<'a> {
    pub options: &'a Tables,
    pub columns: Vec<Column>,
    /// The header in which the columns have their places.
    header: Arc<[String]>,
    convention: Option<Convention>,
    rows: usize,
    last_line: u64,
    incomplete: Tally,
}

impl<'a> Gathered<'a> {
    /// With no rows yet. `places` has each name with the place of its column in the `first` row.
    pub fn new<'n>(
        places: impl IntoIterator<Item = (&'n str, usize)>,
        first: &Record,
        options: &'a Tables,
    ) -> Self {
        let column = |(name, place): (&str, usize)| Column {
            name: name.to_owned(),
            header: first.names[place].clone(),
            place: Some(place),
            values: None,
        };
        Self {
            options,
            columns: places.into_iter().map(column).collect(),
            header: first.names.clone(),
            convention: None,
            rows: 0,
            last_line: first.line,
            incomplete: Tally::default(),
        }
    }

    pub fn find_places(&mut self, record: &Record) -> Result<(), String> {
        if Arc::ptr_eq(&self.header, &record.names) {
            return Ok(());
        }
        self.header = record.names.clone();
        for column in &mut self.columns {
            let mut places = (0..record.names.len()).filter(|&place| record.names[place] == column.header);
            column.place = places.next();
            if places.next().is_some() {
                return Err(format!("{} is given twice", quoted(&column.header)));
            }
        }
        Ok(())
    }

    fn check_and_add(&mut self, record: &Record) -> Result<(), String> {
        self.find_places(record)?;
        match self.columns.iter().find(|column| column.is_missing(record, self.options)) {
            Some(_) if self.options.skip_missing => self.incomplete.add(record.line),
            Some(column) => {
                let may_be_zero =
                    column.cell(record).is_empty() && !matches!(column.values, Some(Values::Days(_)));
                let other_fix = if may_be_zero { ", and --accounting reads an empty cell as 0" } else { "" };
                return Err(format!("{}{other_fix}", Fault::Missing(column.name.clone())));
            }
            None if self.rows == MAX_ROWS => {
                return Err(format!("there are more rows than the limit of {MAX_ROWS}"));
            }
            None => {
                self.columns.iter_mut().try_for_each(|column| column.push(record, self.options))?;
                (self.rows, self.last_line, self.convention) =
                    (self.rows + 1, record.line, record.convention);
            }
        }
        Ok(())
    }

    pub fn add(&mut self, record: &Record) -> Result<(), String> {
        self.check_and_add(record).map_err(|cause| on_line(record.line, &cause))
    }

    /// A warning if the last row has the sums of the others, though no label says so.
    fn unlabelled_total(&self) -> Option<Note> {
        const FEWEST_ROWS: usize = 4;
        let numbers = self.columns.iter().filter_map(|column| match &column.values {
            Some(Values::Numbers(numbers)) => Some(numbers),
            _ => None,
        });
        let mut numbers = numbers.peekable();
        let is_total =
            self.rows >= FEWEST_ROWS && numbers.peek().is_some() && numbers.all(Numbers::ends_with_sum);
        (is_total && self.options.totals.is_none()).then(|| {
            let doubt =
                "this row is used, though it is the sum of those above; if it is a total, put # before it";
            Note::Doubt(on_line(self.last_line, doubt))
        })
    }

    pub fn finish(self, mut notes: Vec<Note>) -> Result<Data, String> {
        notes.extend(self.incomplete.left_out("for a missing cell").map(Note::Fact));
        notes.extend(self.unlabelled_total());
        let (mut columns, mut origins) = (Vec::new(), Vec::new());
        for Column { name, values, .. } in self.columns {
            let list = match values {
                None => return Err(no_rows(&notes)),
                Some(Values::Numbers(numbers)) => numbers.finish(&name, self.convention, &mut notes)?,
                Some(Values::Days(days)) => {
                    let (list, origin) = days.finish(&name, self.options.dates, &mut notes)?;
                    origins.push(origin);
                    list
                }
            };
            columns.push((name, list));
        }
        if origins.iter().any(|origin| *origin != origins[0]) {
            let doubt = "the columns of dates count from different days, so their differences are not the days between them";
            notes.push(Note::Doubt(doubt.to_owned()));
        }
        Ok(Data { columns, notes })
    }
}

/// The notes say where the rows went, if there were any.
pub fn no_rows(notes: &[Note]) -> String {
    notes.iter().fold("it has no rows".to_owned(), |text, note| format!("{text}; {note}"))
}
