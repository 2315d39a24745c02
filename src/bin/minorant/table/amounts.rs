//! Takes apart what stands around a number: its sign, a currency, a percent sign, an accountant's parentheses.

/// A longer one comes before its own ending. Codes are listed, since `CR` or `k` after a number change its value.
const CURRENCIES: [&str; 44] = [
    "US$", "R$", "A$", "C$", "$", "€", "£", "¥", "￥", "₹", "₩", "₽", "₺", "₪", "₴", "zł", "Kč", "kr.", "kr",
    "Ft", "Fr.", "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "NZD", "CNY", "HKD", "SGD", "INR", "SEK",
    "NOK", "DKK", "PLN", "CZK", "HUF", "BRL", "MXN", "ZAR", "RUB", "TRY",
];

pub const PERCENT: &str = "%";

const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

#[derive(Clone, Copy, PartialEq)]
pub enum Sign {
    Plus,
    Minus,
    Parentheses,
}

pub struct Amount<'a> {
    /// What is left. With a second sign or unit in it, it is no number.
    pub digits: &'a str,
    pub sign: Option<Sign>,
    /// A currency, or [`PERCENT`].
    pub unit: Option<&'static str>,
}

fn without_sign(text: &str) -> Option<(&str, Sign)> {
    // A minus sign may follow the number, but `5.-` is five francs, as `5+` is five or more.
    let trailing = || text.strip_suffix(MINUS_SIGNS).filter(|rest| !rest.ends_with(['.', ',']));
    let minus = text.strip_prefix(MINUS_SIGNS).or_else(trailing);
    let inside = || text.strip_prefix('(')?.strip_suffix(')');
    (minus.map(|rest| (rest, Sign::Minus)))
        .or_else(|| text.strip_prefix('+').map(|rest| (rest, Sign::Plus)))
        .or_else(|| inside().map(|rest| (rest, Sign::Parentheses)))
}

fn without_unit(text: &str) -> Option<(&str, &'static str)> {
    let currency =
        |&unit: &&'static str| Some((text.strip_prefix(unit).or_else(|| text.strip_suffix(unit))?, unit));
    text.strip_suffix(PERCENT).map(|rest| (rest, PERCENT)).or_else(|| CURRENCIES.iter().find_map(currency))
}

impl<'a> Amount<'a> {
    pub fn of(cell: &'a str) -> Self {
        let is_digit = |c: char| c.is_ascii_digit();
        let mut amount = Self { digits: cell.trim(), sign: None, unit: None };
        // Sign and unit come in either order, as in -$5 and $-5.
        while !(amount.digits.starts_with(is_digit) && amount.digits.ends_with(is_digit)) {
            if let (None, Some((rest, sign))) = (amount.sign, without_sign(amount.digits)) {
                (amount.digits, amount.sign) = (rest.trim(), Some(sign));
            } else if let (None, Some((rest, unit))) = (amount.unit, without_unit(amount.digits)) {
                (amount.digits, amount.unit) = (rest.trim(), Some(unit));
            } else {
                break;
            }
        }
        amount
    }

    /// Whether this is a lone dash, which accountants write for 0.
    pub fn is_dash(&self) -> bool {
        self.digits.is_empty() && self.sign == Some(Sign::Minus)
    }

    pub fn has_currency(&self) -> bool {
        self.unit.is_some_and(|unit| unit != PERCENT)
    }
}
