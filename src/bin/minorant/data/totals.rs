//! Keeps rows such as `Total` and `Mean` out of the data. A label may also be a firm or a person, so a row that
//! could be data is never left out unasked.

use super::gathered::Gathered;
use crate::args::Totals;
use crate::note::{Note, Tally, on_line};
use crate::table::cells::is_value;
use crate::table::{Record, quoted};

/// These mark a summary as the first word or the last, as in `Total sales` and `Grand total`.
const TOTALS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "totaal",
    "totale",
    "totalt",
    "totaux",
    "gesamt",
    "insgesamt",
    "gesamtsumme",
    "gesamtergebnis",
    "teilergebnis",
    "ergebnis",
    "summe",
    "zwischensumme",
    "razem",
    "celkem",
    "итого",
    "всего",
    "合计",
    "合計",
    "总计",
];

/// These do so only as the first: a `Lump sum` is a payment.
const STATISTICS: [&str; 21] = [
    "sum",
    "sums",
    "σ",
    "∑",
    "somme",
    "suma",
    "soma",
    "somma",
    "summa",
    "mean",
    "means",
    "average",
    "avg",
    "median",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "promedio",
    "gemiddelde",
    "среднее",
    "平均",
];

/// These are as often ordinary labels, and count only as the whole cell.
const DOUBTFUL: [&str; 25] = [
    "min",
    "max",
    "minimum",
    "maximum",
    "count",
    "all",
    "overall",
    "sd",
    "std",
    "stdev",
    "stddev",
    "std dev",
    "st dev",
    "standard deviation",
    "variance",
    "sem",
    "media",
    "média",
    "balance",
    "opening balance",
    "closing balance",
    "ending balance",
    "saldo",
    "endsaldo",
    "anfangssaldo",
];

/// A longer text may as well be a remark or a firm.
const MOST_WORDS: usize = 3;

/// These lead on to what is summed up, as in `Total for Office Expenses`.
const LINKS: [&str; 10] = ["for", "of", "over", "für", "der", "von", "de", "des", "pour", "van"];

/// A longer run of labelled rows is a category of the data, and no summary at their end.
const MOST_CLOSING_ROWS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Strength {
    Summary,
    Doubtful,
}

fn strength(cell: &str, leads_row: bool) -> Option<Strength> {
    let is_part_of_number =
        |byte: u8| byte.is_ascii() && (!byte.is_ascii_alphabetic() || b"eE".contains(&byte));
    if cell.bytes().all(is_part_of_number) {
        return None;
    }
    let text = cell.to_lowercase();
    let is_break = |c: char| !c.is_alphanumeric() && c != '∑';
    let words: Vec<&str> = text.split(is_break).filter(|word| !word.is_empty()).collect();
    let (first, last) = (words.first()?, words.last()?);
    let (opens, closes) = (TOTALS.contains(first) || STATISTICS.contains(first), TOTALS.contains(last));
    if !opens && !closes {
        return (words.len() <= MOST_WORDS && DOUBTFUL.contains(&words.join(" ").as_str()))
            .then_some(Strength::Doubtful);
    }
    let is_label = words.len() <= MOST_WORDS || (leads_row && opens && LINKS.contains(&words[1]));
    Some(if is_label { Strength::Summary } else { Strength::Doubtful })
}

/// Whether a cell is nothing but the label of a summary, such as `Grand total:`.
pub fn is_summary_label(cell: &str) -> bool {
    cell.chars().all(|c| c.is_alphabetic() || c == ' ' || c == ':')
        && strength(cell, true) == Some(Strength::Summary)
}

struct Labelled {
    record: Record,
    place: usize,
    strength: Strength,
}

impl Labelled {
    fn label(&self) -> String {
        quoted(&self.record.cells[self.place].text)
    }

    fn leads_row(&self) -> bool {
        self.record.cells[..self.place].iter().all(|cell| cell.text.is_empty())
    }
}

/// Holds labelled rows back until it is known whether they close the table.
pub struct Sieve {
    choice: Option<Totals>,
    held: Vec<Labelled>,
    /// Whether the held rows follow one without a label.
    may_close: bool,
    skipped: Tally,
    doubt: Option<Note>,
}

impl Sieve {
    pub fn new(choice: Option<Totals>) -> Self {
        Self { choice, held: Vec::new(), may_close: false, skipped: Tally::default(), doubt: None }
    }

    pub fn feed(&mut self, record: Record, data: &mut Gathered<'_>) -> Result<(), String> {
        if self.choice == Some(Totals::Keep) {
            return data.add(&record);
        }
        let lead = record.cells.iter().position(|cell| !cell.text.is_empty());
        let labels = record
            .cells
            .iter()
            .enumerate()
            .filter_map(|(place, cell)| Some((place, strength(&cell.text, lead == Some(place))?)));
        let Some((place, strength)) = labels.min_by_key(|&(_, strength)| strength != Strength::Summary)
        else {
            self.release(false, data)?;
            self.may_close = true;
            return data.add(&record);
        };
        self.held.push(Labelled { record, place, strength });
        if self.held.len() > MOST_CLOSING_ROWS {
            self.may_close = false;
            self.release(false, data)?;
        }
        Ok(())
    }

    fn release(&mut self, is_summary_block: bool, data: &mut Gathered<'_>) -> Result<(), String> {
        for row in std::mem::take(&mut self.held) {
            let line = row.record.line;
            data.find_places(&row.record).map_err(|cause| on_line(line, &cause))?;
            let could_be_data = data.columns.iter().all(|column| {
                let cell = column.cell(&row.record);
                is_value(cell) || (cell.is_empty() && !column.is_missing(&row.record, data.options))
            });
            let is_summary = is_summary_block
                || (row.leads_row() && (row.strength == Strength::Summary || !could_be_data));
            if !is_summary {
                let doubt = || {
                    format!(
                        "the row labelled {} is used as data; if it is a summary, put # before it",
                        row.label()
                    )
                };
                self.doubt.get_or_insert_with(|| Note::Doubt(on_line(line, &doubt())));
                data.add(&row.record)?;
            } else if could_be_data && self.choice.is_none() {
                let cause = format!(
                    "the row labelled {} looks like a summary; --totals skip leaves out such rows, and --totals keep uses them",
                    row.label()
                );
                return Err(on_line(line, &cause));
            } else {
                self.skipped.add(line);
            }
        }
        Ok(())
    }

    pub fn finish(mut self, data: &mut Gathered<'_>, notes: &mut Vec<Note>) -> Result<(), String> {
        let has_summary = self.held.iter().any(|row| row.strength == Strength::Summary);
        self.release(self.may_close && has_summary, data)?;
        notes.extend(self.skipped.left_out("as a summary").map(Note::Fact).into_iter().chain(self.doubt));
        Ok(())
    }
}
