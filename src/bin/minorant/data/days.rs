//! A column of dates, which becomes the days since the earliest.

use clap::ValueEnum;
use minorant::List;

use crate::args::DateOrder;
use crate::note::{Note, on_line};
use crate::table::dates::{Date, Day, NANOSECONDS_IN_DAY};

/// An hour is no finite decimal of a day. This many places keep the rounding far below that of `f64`.
const DECIMALS: usize = 40;

/// Years of two digits that lie further apart than this would be closer in other centuries.
const MOST_SHORT_YEARS_APART: u16 = 50;

#[derive(Default)]
pub struct Days(Vec<(Date, u64)>);

/// The time as a decimal number of days, and whether that is exact.
fn in_days(nanoseconds: i128) -> (String, bool) {
    let day = i128::from(NANOSECONDS_IN_DAY);
    let (mut text, mut rest) = ((nanoseconds / day).to_string(), nanoseconds % day);
    text.extend((rest != 0).then_some('.'));
    for _ in 0..DECIMALS {
        if rest == 0 {
            break;
        }
        text.push(char::from(b'0' + (10 * rest / day) as u8));
        rest = 10 * rest % day;
    }
    (text, rest == 0)
}

fn option_for(order: DateOrder) -> String {
    order.to_possible_value().map_or_else(String::new, |value| format!("--dates {}", value.get_name()))
}

impl Days {
    pub fn push(&mut self, date: Date, line: u64) {
        self.0.push((date, line));
    }

    /// The days in this order, as far as there are such days.
    fn read_in(&self, order: DateOrder) -> Vec<Day> {
        self.0.iter().map_while(|(date, _)| date.day(order)).collect()
    }

    /// The days, if every order that is possible for the whole column gives the same.
    fn settled(&self, name: &str, chosen: Option<DateOrder>) -> Result<Vec<Day>, String> {
        let orders =
            DateOrder::value_variants().iter().filter(|&&order| chosen.is_none_or(|chosen| chosen == order));
        let mut readings: Vec<(DateOrder, Vec<Day>)> =
            orders.map(|&order| (order, self.read_in(order))).collect();
        let furthest = readings.iter().map(|(_, days)| days.len()).max().unwrap_or(0);
        if let Some((_, line)) = self.0.get(furthest) {
            let order = chosen.map_or("in the order of the dates above it".to_owned(), |order| {
                format!("with {}", option_for(order))
            });
            let is_order_at_fault =
                DateOrder::value_variants().iter().any(|&order| self.0[furthest].0.day(order).is_some());
            let cause = format!("`{name}` is no day of the calendar");
            return Err(on_line(*line, &if is_order_at_fault { format!("{cause} {order}") } else { cause }));
        }
        readings.retain(|(_, days)| days.len() == furthest);
        let differs = |&row: &usize| readings.iter().any(|(_, days)| days[row] != readings[0].1[row]);
        let Some(row) = (0..furthest).find(differs) else { return Ok(readings.swap_remove(0).1) };
        let fixes: Vec<String> = readings
            .iter()
            .map(|(order, days)| format!("{} for {}", option_for(*order), days[row]))
            .collect();
        let cause = format!(
            "the dates in `{name}` do not show the order of day and month; give {}",
            fixes.join(", or ")
        );
        Err(on_line(self.0[row].1, &cause))
    }

    fn check_alike(&self, name: &str, days: &[Day]) -> Result<(), String> {
        let (first, first_year) = (self.0[0].0, days[0].year);
        for (&(date, line), day) in self.0.iter().zip(days) {
            if date.time.has_zone != first.time.has_zone {
                return Err(on_line(line, &format!("only some of the times in `{name}` have a time zone")));
            }
            if date.has_short_year && day.year.abs_diff(first_year) > MOST_SHORT_YEARS_APART {
                return Err(on_line(
                    line,
                    &format!("the century of `{name}` is unclear; write years with four digits"),
                ));
            }
        }
        Ok(())
    }

    /// The days since the earliest moment, and that moment.
    pub fn finish(
        self,
        name: &str,
        chosen: Option<DateOrder>,
        notes: &mut Vec<Note>,
    ) -> Result<(List, i128), String> {
        let days = self.settled(name, chosen)?;
        self.check_alike(name, &days)?;
        let moment = |row: usize| {
            i128::from(days[row].number()) * i128::from(NANOSECONDS_IN_DAY)
                + i128::from(self.0[row].0.time.nanoseconds)
        };
        let earliest = (0..days.len()).min_by_key(|&row| moment(row)).unwrap_or(0);
        let (origin, mut list, mut is_exact) = (moment(earliest), List::new(), true);
        for row in 0..days.len() {
            let (text, is_whole_decimal) = in_days(moment(row) - origin);
            list.push(&text).map_err(|error| error.to_string())?;
            is_exact &= is_whole_decimal;
        }
        let mut note = format!("`{name}` counts days since {}", days[earliest]);
        if self.0[earliest].0.time.nanoseconds != 0 {
            note += &format!(", at the time on line {}", self.0[earliest].1);
        }
        if !is_exact {
            note += &format!(", to {DECIMALS} decimal places");
        }
        notes.push(Note::Fact(note));
        Ok((list, origin))
    }
}
