//! A column of numbers, each kept as its exact decimal.

use std::borrow::Cow;

use minorant::List;

use crate::args::Tables;
use crate::note::{Note, on_line};
use crate::table::amounts::{Amount, PERCENT, Sign};
use crate::table::dates::Date;
use crate::table::{Convention, Record, cells, quoted};

/// A total agrees with its sum to about the digits that a spreadsheet writes.
const SUM_TOLERANCE: f64 = 1e-9;

pub enum Flaw {
    NoNumber,
    DateAmongNumbers,
    Parentheses,
    Dash,
    /// The cells above have this other unit.
    OtherUnit(Option<&'static str>),
    Ambiguous(String),
}

impl Flaw {
    /// `fault` makes a sentence of what the cell is.
    pub fn explain(self, fault: impl Fn(&str) -> String) -> String {
        match self {
            Self::NoNumber => fault(
                "is no number or date; write NA for a missing value, or put # before a line that is no row",
            ),
            Self::DateAmongNumbers => fault("is a date, but the cells above it are not"),
            Self::Parentheses => fault("is ambiguous; --accounting reads parentheses as a minus sign"),
            Self::Dash => fault("is no number; --accounting reads a dash as 0"),
            Self::OtherUnit(Some(unit)) => fault(&format!("is not in {unit} as the cells above it are")),
            Self::OtherUnit(None) => fault("has a unit that the cells above it lack"),
            Self::Ambiguous(cause) => cause,
        }
    }
}

/// A cell such as `1,000`, whose reading rests on the rows that had been seen by then.
struct Unsettled {
    line: u64,
    cell: String,
    read_as: String,
}

#[derive(Default)]
pub struct Numbers {
    list: List,
    unit: Option<&'static str>,
    /// Whether a number other than 0 has had no unit.
    has_bare: bool,
    /// Whether any cell is not also a date such as `20240105`.
    has_no_date: bool,
    /// The first with a point, and the first with a comma.
    unsettled: [Option<Unsettled>; 2],
    sum: f64,
    last: f64,
}

/// A hundredth of a decimal, exactly.
fn hundredth(decimal: &str) -> Option<String> {
    let (digits, exponent) = decimal.split_once(['e', 'E']).unwrap_or((decimal, "0"));
    Some(format!("{digits}e{}", exponent.parse::<i32>().ok()?.checked_sub(2)?))
}

impl Numbers {
    /// A currency may be left out, as it is below the first row of a ledger. A percent sign may not.
    fn check_unit(&mut self, unit: Option<&'static str>) -> Result<(), Flaw> {
        let is_mixed = match (self.unit, unit) {
            (Some(known), Some(unit)) => known != unit,
            (Some(known), None) => known == PERCENT,
            (None, unit) => self.has_bare && unit == Some(PERCENT),
        };
        if is_mixed {
            return Err(Flaw::OtherUnit(self.unit));
        }
        (self.unit, self.has_bare) = (self.unit.or(unit), self.has_bare || unit.is_none());
        Ok(())
    }

    /// The size of the amount, as a decimal.
    fn size<'c>(&mut self, cell: &str, amount: &Amount<'c>, record: &Record) -> Result<Cow<'c, str>, Flaw> {
        if !amount.digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Err(Flaw::NoNumber);
        }
        let Some(convention) = record.convention else { return Ok(amount.digits.into()) };
        let size = convention.with_point(amount.digits).map_err(|cause| {
            if convention.unsettled_mark(amount.digits).is_some() {
                Flaw::Ambiguous(cause)
            } else {
                Flaw::NoNumber
            }
        })?;
        if let Some(mark) = convention.unsettled_mark(amount.digits) {
            let unsettled =
                || Unsettled { line: record.line, cell: cell.to_owned(), read_as: size.to_string() };
            self.unsettled[mark as usize].get_or_insert_with(unsettled);
        }
        Ok(size)
    }

    fn push_amount(&mut self, cell: &str, record: &Record, options: &Tables) -> Result<(), Flaw> {
        let amount = Amount::of(cell);
        let is_money = options.accounting || amount.has_currency();
        let mut decimal = match amount.sign {
            _ if cell.is_empty() || (amount.is_dash() && is_money) => "0".into(),
            _ if amount.is_dash() => return Err(Flaw::Dash),
            Some(Sign::Parentheses) if !is_money && cells::is_value(cell) => return Err(Flaw::Parentheses),
            Some(Sign::Minus | Sign::Parentheses) => format!("-{}", self.size(cell, &amount, record)?).into(),
            Some(Sign::Plus) | None => self.size(cell, &amount, record)?,
        };
        if amount.unit == Some(PERCENT) {
            decimal = hundredth(&decimal).ok_or(Flaw::NoNumber)?.into();
        }
        self.last = decimal.parse().map_err(|_| Flaw::NoNumber)?;
        self.sum += self.last;
        if self.last != 0.0 {
            self.check_unit(amount.unit)?;
        }
        self.list.push(&decimal).map_err(|_| Flaw::NoNumber)
    }

    /// An empty cell is 0.
    pub fn push(&mut self, cell: &str, record: &Record, options: &Tables) -> Result<(), Flaw> {
        self.has_no_date = self.has_no_date || Date::compact(cell).is_none();
        self.push_amount(cell, record, options)
            .map_err(|flaw| Date::parse(cell).map_or(flaw, |_| Flaw::DateAmongNumbers))
    }

    pub fn ends_with_sum(&self) -> bool {
        let others = self.sum - self.last;
        (others - self.last).abs() < SUM_TOLERANCE * self.last.abs()
    }

    /// `convention` is what the whole file has shown.
    pub fn finish(
        self,
        name: &str,
        convention: Option<Convention>,
        notes: &mut Vec<Note>,
    ) -> Result<List, String> {
        for (Unsettled { line, cell, read_as }, convention) in
            self.unsettled.iter().flatten().zip(convention.iter().cycle())
        {
            if !convention.with_point(Amount::of(cell).digits).is_ok_and(|now| now == *read_as) {
                let cause = format!(
                    "{} is ambiguous, since later rows have another decimal mark; give --decimal point or --decimal comma",
                    quoted(cell)
                );
                return Err(on_line(*line, &cause));
            }
            notes.extend(convention.doubt(cell).map(|doubt| Note::Doubt(on_line(*line, &doubt))));
        }
        if self.unit == Some(PERCENT) {
            notes.push(Note::Fact(format!("`{name}` is in percent, so 5% is 0.05")));
        }
        if !self.has_no_date {
            notes.push(Note::Doubt(format!(
                "`{name}` is read as numbers; if it holds dates, give --dates ymd"
            )));
        }
        Ok(self.list)
    }
}
