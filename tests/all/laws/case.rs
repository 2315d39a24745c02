//! Makes a problem out of any bytes.

use std::fmt;

use minorant::{Function, Method, Sense};

const LITERALS: [&str; 20] = [
    "1", "2", "0", "3", "0.5", "0.1", "0.3", "pi", "e", "7", "10", "1.5", "2.7", "0.25", "100", "1e-3",
    "1e8", "1e-20", "1e300", "1e-310",
];

const EXPONENTS: [&str; 12] = ["2", "3", "4", "5", "8", "9", "-1", "-2", "0.5", "1.5", "(1/3)", "0"];

const PLACES: [f64; 16] =
    [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, 3.0, -3.0, 0.1, 0.3, -0.7, 10.0, 1e-9, -1e3, 1e15, -1e300];

const WIDTHS: [f64; 12] = [1.0, 2.0, 4.0, 3.0, 7.0, 0.5, 0.1, 20.0, 1e-3, 1e-9, 0.0, 2e300];

/// A formula on an interval, and one of the twelve methods to try on it.
#[derive(Clone, Debug)]
pub struct Case {
    pub formula: String,
    pub a: f64,
    pub b: f64,
    pub sense: Sense,
    pub method: Method,
}

/// Zeros follow the last byte, and zero always makes the simplest choice.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn term(&mut self, depth: u32) -> String {
        let kind = self.below(if depth == 0 { 3 } else { 18 });
        let mut inner = || self.term(depth - 1);
        match kind {
            0 | 1 => "x".to_owned(),
            2 => self.one_of(&LITERALS).to_owned(),
            3 | 4 => format!("({} + {})", inner(), inner()),
            5 | 6 => format!("({} - {})", inner(), inner()),
            7 | 8 => format!("({}*{})", inner(), inner()),
            9 => format!("({}/{})", inner(), inner()),
            10 => format!("({}^{})", inner(), self.one_of(&EXPONENTS)),
            11 => {
                let (left, right) = (inner(), inner());
                format!("{}({left}, {right})", self.one_of(&["min", "max", "pow"]))
            }
            12 => {
                let [left, right, then, otherwise] = [(); 4].map(|()| inner());
                format!("if({left} {} {right}, {then}, {otherwise})", self.one_of(&["<", "<=", ">", ">="]))
            }
            13 => {
                let argument = inner();
                format!("{}({argument})", self.one_of(&["sin", "cos", "abs", "-"]))
            }
            _ => {
                let argument = inner();
                format!("{}({argument})", self.one_of(Function::ALL))
            }
        }
    }
}

impl Case {
    pub fn new(formula: &str, a: f64, b: f64) -> Self {
        Self { formula: formula.to_owned(), a, b, sense: Sense::Minimum, method: Method::Dlt }
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut choices = Choices(bytes.iter());
        let (a, width) = (choices.one_of(&PLACES), choices.one_of(&WIDTHS));
        let (sense, method) =
            (choices.one_of(&[Sense::Minimum, Sense::Maximum]), choices.one_of(&Method::PAPER));
        let depth = 1 + choices.below(4) as u32;
        Self { sense, method, ..Self::new(&choices.term(depth), a, a + width) }
    }

    /// The ends, points between them, and the round numbers at which formulas tend to be singular.
    pub fn points(&self) -> Vec<f64> {
        let between = [0.381, 0.5, 0.07, 0.93].map(|part| self.a + (self.b - self.a) * part);
        let all = [self.a, self.b].into_iter().chain(between).chain(PLACES.into_iter().take(10));
        all.filter(|x| (self.a..=self.b).contains(x)).collect()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{:?} of \"{}\" on [{:e}, {:e}] with {}",
            self.sense, self.formula, self.a, self.b, self.method
        )
    }
}
