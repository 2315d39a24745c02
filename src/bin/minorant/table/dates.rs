//! Dates and times as they are written, which may leave the order of day and month open.

use crate::args::DateOrder;

pub const NANOSECONDS_IN_SECOND: i64 = 1_000_000_000;
pub const NANOSECONDS_IN_DAY: i64 = 24 * 60 * 60 * NANOSECONDS_IN_SECOND;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Outside these, four digits are more likely a number than a year.
pub const YEARS: std::ops::RangeInclusive<u16> = 1500..=2999;

/// Two digits stand for a year in the century that starts here, as in POSIX.
const FIRST_SHORT_YEAR: u16 = 1969;

/// A day of the Gregorian calendar.
#[derive(Clone, Copy, PartialEq)]
pub struct Day {
    pub year: u16,
    month: u16,
    day: u16,
}

impl Day {
    fn month_lengths(year: u16) -> [u16; 12] {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        [31, 28 + u16::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    }

    fn new(year: u16, month: u16, day: u16) -> Option<Self> {
        let length = *Self::month_lengths(year).get(usize::from(month.checked_sub(1)?))?;
        (1..=length).contains(&day).then_some(Self { year, month, day })
    }

    /// Counts from 1 January of the year 1.
    pub fn number(self) -> i64 {
        let years = i64::from(self.year) - 1;
        let in_earlier_months: u16 =
            Self::month_lengths(self.year)[..usize::from(self.month) - 1].iter().sum();
        365 * years + years / 4 - years / 100 + years / 400 + i64::from(in_earlier_months + self.day)
    }
}

impl std::fmt::Display for Day {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

/// What the writing alone shows of the order of the three numbers.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Also a date that names its month, once it is put in this order.
    YearFirst,
    YearLast,
    /// Two digits each, as in `11/12/13`.
    Open,
}

#[derive(Clone, Copy, Default)]
pub struct Time {
    /// Since midnight, and in UTC if there is a zone. It may then lie outside the day.
    pub nanoseconds: i64,
    pub has_zone: bool,
}

#[derive(Clone, Copy)]
pub struct Date {
    numbers: [u16; 3],
    shape: Shape,
    pub has_short_year: bool,
    pub time: Time,
}

/// The value of `text`, if it is only digits and has one of these lengths.
fn number(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<u16> {
    (lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

fn short(text: &str) -> Option<u16> {
    number(text, 1..=2)
}

fn long_year(text: &str) -> Option<u16> {
    number(text, 4..=4).filter(|year| YEARS.contains(year))
}

fn year(text: &str) -> Option<u16> {
    long_year(text).or_else(|| number(text, 2..=2))
}

/// An English month, whole or cut to three letters or more.
fn month(text: &str) -> Option<u16> {
    let is_meant = |name: &&str| name.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text));
    MONTHS.iter().position(is_meant).filter(|_| text.len() >= "jan".len()).map(|place| place as u16 + 1)
}

fn three<'a>(mut parts: impl Iterator<Item = &'a str>) -> Option<[&'a str; 3]> {
    let found = [parts.next()?, parts.next()?, parts.next()?];
    parts.next().is_none().then_some(found)
}

/// `2024-01-05`, `5/1/24` or `5. 1. 2024`.
fn in_numbers(text: &str) -> Option<([u16; 3], Shape)> {
    let [first, second, third] = match text.chars().find(|c| !c.is_ascii_digit())? {
        '.' => three(text.split_terminator('.').map(str::trim_start))?,
        mark @ ('-' | '/') => three(text.split(mark))?,
        _ => return None,
    };
    if let Some(year) = long_year(first) {
        return Some(([year, short(second)?, short(third)?], Shape::YearFirst));
    }
    let is_open = first.len() == 2 && third.len() == 2;
    Some(([short(first)?, short(second)?, year(third)?], if is_open { Shape::Open } else { Shape::YearLast }))
}

/// `5 Jan 2024`, `05-Jan-24`, `January 5, 2024` or `2024-Jan-05`.
fn with_month_name(text: &str) -> Option<([u16; 3], Shape)> {
    let [first, second, third] =
        three(text.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty()))?;
    let numbers = match (month(first), long_year(first)) {
        (Some(month), _) => [year(third)?, month, short(second)?],
        (_, Some(year)) => [year, month(second)?, short(third)?],
        _ => [year(third)?, month(second)?, short(first)?],
    };
    Some((numbers, Shape::YearFirst))
}

/// The seconds by which `Z`, `+01:00`, `-0500` or `+01` is ahead of UTC.
fn zone_offset(zone: &str) -> Option<i64> {
    let offset = zone.trim_start_matches("UTC").trim_start_matches("GMT");
    if offset.is_empty() || offset == "Z" {
        return Some(0);
    }
    let (hours, minutes) = offset.strip_prefix(['+', '-'])?.split_at_checked(2)?;
    let minutes = if minutes.is_empty() { 0 } else { number(minutes.trim_start_matches(':'), 2..=2)? };
    let seconds = (i64::from(short(hours)?) * 60 + i64::from(minutes)) * 60;
    Some(if offset.starts_with('-') { -seconds } else { seconds })
}

impl Time {
    /// `9:30`, `09:30:15.25`, `9:30 PM` or `09:30:00+01:00`.
    pub fn parse(text: &str) -> Option<Self> {
        const FRACTION_DIGITS: usize = NANOSECONDS_IN_SECOND.ilog10() as usize;
        let clock_end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
        let (clock, suffix) = (&text[..clock_end], text[clock_end..].trim_start().to_ascii_uppercase());
        let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
        let [hours, minutes, seconds] = three(clock.split(':'))
            .or_else(|| three(clock.split(':').chain(["0"])).filter(|_| fraction.is_empty()))?;
        let [hours, minutes, seconds] = [short(hours)?, short(minutes)?, short(seconds)?].map(i64::from);
        let (hours, offset) = match suffix.as_str() {
            "" => (hours, None),
            "AM" if hours <= 12 => (hours % 12, None),
            "PM" if hours <= 12 => (hours % 12 + 12, None),
            zone => (hours, Some(zone_offset(zone)?)),
        };
        if hours > 24 || minutes >= 60 || seconds > 60 || fraction.len() > FRACTION_DIGITS {
            return None;
        }
        let whole = (hours * 60 + minutes) * 60 + seconds - offset.unwrap_or(0);
        let fraction: i64 = format!("{fraction:0<FRACTION_DIGITS$}").parse().ok()?;
        Some(Self { nanoseconds: whole * NANOSECONDS_IN_SECOND + fraction, has_zone: offset.is_some() })
    }
}

impl Date {
    /// Whatever has the shape of a date, perhaps with a time. Whether there is such a day is left to [`Self::day`].
    pub fn parse(cell: &str) -> Option<Self> {
        let (date, time) = match cell.find(':') {
            None => (cell, Time::default()),
            Some(colon) => {
                let before_hour = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
                let date = before_hour.strip_suffix(['T', ' '])?.trim_end_matches([',', ' ']);
                (date, Time::parse(&cell[before_hour.len()..])?)
            }
        };
        let (numbers, shape) = in_numbers(date).or_else(|| with_month_name(date))?;
        Some(Self {
            numbers,
            shape,
            has_short_year: !numbers.iter().any(|number| YEARS.contains(number)),
            time,
        })
    }

    /// A real day in eight digits, such as `20240105`, which is also a number.
    pub fn compact(cell: &str) -> Option<Self> {
        let (year, rest) = cell.split_at_checked(4)?;
        let (month, day) = rest.split_at_checked(2)?;
        let numbers = [long_year(year)?, number(month, 2..=2)?, number(day, 2..=2)?];
        let shape = Shape::YearFirst;
        let date = Self { numbers, shape, has_short_year: false, time: Time::default() };
        date.day(DateOrder::Ymd).map(|_| date)
    }

    /// The day that this is in a column with that order, if there is one.
    pub fn day(self, order: DateOrder) -> Option<Day> {
        let [first, second, third] = self.numbers;
        let [year, month, day] = match (self.shape, order) {
            (Shape::YearFirst, _) | (Shape::Open, DateOrder::Ymd) => [first, second, third],
            (_, DateOrder::Dmy) => [third, second, first],
            (_, DateOrder::Mdy) => [third, first, second],
            (_, DateOrder::Ymd) => return None,
        };
        let years_into_century = (year + 100 - FIRST_SHORT_YEAR % 100) % 100;
        Day::new(if self.has_short_year { FIRST_SHORT_YEAR + years_into_century } else { year }, month, day)
    }
}

/// Whether a cell that would pass for arithmetic is more likely a date, or a month such as `2024-01` or `01/2024`.
pub fn looks_like_date(cell: &str) -> bool {
    let is_in_range = |date: Date| {
        let small = || date.numbers.iter().filter(|number| !YEARS.contains(*number));
        small().any(|number| (1..=12).contains(number))
            && small().filter(|number| (1..=31).contains(*number)).count() >= 2
    };
    let is_month = |(year, month): (&str, &str)| {
        long_year(year).is_some() && number(month, 2..=2).is_some_and(|month| (1..=12).contains(&month))
    };
    let parts = cell.split_once(['-', '/']);
    Date::parse(cell).is_some_and(is_in_range)
        || parts.is_some_and(|(first, second)| {
            is_month((first, second)) || (first.starts_with('0') && is_month((second, first)))
        })
}
