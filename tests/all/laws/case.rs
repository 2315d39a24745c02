//! Makes a problem out of any bytes.

use std::fmt;

use minorant::{Float, Function, Method, Number, Sense};

const LITERALS: [&str; 20] = [
    "1", "2", "0", "3", "0.5", "0.1", "0.3", "pi", "e", "7", "10", "1.5", "2.7", "0.25", "100", "1e-3",
    "1e8", "1e-20", "1e300", "1e-310",
];

const EXPONENTS: [&str; 12] = ["2", "3", "4", "5", "8", "9", "-1", "-2", "0.5", "1.5", "(1/3)", "0"];

const PLACES: [f64; 16] =
    [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, 3.0, -3.0, 0.1, 0.3, -0.7, 10.0, 1e-9, -1e3, 1e15, -1e300];

const WIDTHS: [f64; 12] = [1.0, 2.0, 4.0, 3.0, 7.0, 0.5, 0.1, 20.0, 1e-3, 1e-9, 0.0, 2e300];

/// In each template, `@` stands for a term.
const FURTHER: &[&str] = &[
    "gamma(@)",
    "lgamma(@)",
    "digamma(@)",
    "polygamma(1, @)",
    "j0(@)",
    "j1(@)",
    "besselj(3, @)",
    "bessely(0, @)",
    "bessely(3, @)",
    "besseli(0, @)",
    "besseli(3, @)",
    "besselk(0, @)",
    "besselk(3, @)",
    "sphericalj(2, @)",
    "sphericaly(2, @)",
    "atan2(@, x)",
    "atan2(x - 1, @)",
    "round(@)",
    "mod(@, 0.75)",
    "mod(x, @)",
    "factorial(@)",
    "choose(@, 2)",
    "choose(@, 33)",
    "choose(120, @)",
    "stirlerr(@)",
    "lambertw(@)",
    "lambertw(@, -1)",
    "wrightomega(@)",
    "erfinv(@)",
    "erfcinv(@)",
    "norminv(@)",
    "erfcx(@)",
    "gammap(2.5, @)",
    "gammaq(0.5, @)",
    "gammap(1, @)",
    "betareg(2, 3.5, @)",
    "betareg(0.5, 1, @)",
    "normcdf(@)",
    "normpdf(@)",
    "logistic(@)",
    "hypot(@, x)",
    "sum(sin(k*x + @)/k, k, 1, 3)",
    "prod(k - @, k, 1, 2)",
    "sum(ln(1 + ([-1.5, 0.1, 2] - @)^2))",
];

/// Holes, near-holes and limits where `@` is 0.
const SINGULAR: [&str; 10] = [
    "(sin(@)/@)",
    "((1 - cos(@))/@^2)",
    "(1/@ - 1/expm1(@))",
    "((sin(@) + 1e-20)/@)",
    "(expm1(@)/(@ + 1e-20))",
    "(@*ln(abs(@)))",
    "(@^@)",
    "exp(-1/@)",
    "(@*sin(1/@))",
    "(atan(@)/@ - 1 + @^2/3)",
];

/// An edge of the domain, a pole or a jump where `@` is 0.
const EDGES: [&str; 7] = ["sqrt(@)", "sqrt(-@)", "ln(@)", "(1/@)", "floor(@)", "sign(@)", "acos(1 - @)"];

/// How the ends are given to a proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ends {
    Binary,
    /// As the shortest decimals, which no float need equal.
    Decimal,
    /// From `a` to infinity.
    Endless,
}

/// A formula on an interval, and one of the twelve methods to try on it.
#[derive(Clone, Debug)]
pub struct Case {
    pub formula: String,
    pub a: f64,
    pub b: f64,
    pub ends: Ends,
    pub sense: Sense,
    pub method: Method,
    /// A term that must not be positive, for a constrained run.
    pub constraint: String,
}

/// Zeros follow the last byte, and zero always makes the simplest choice.
struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    ends: [f64; 2],
}

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// A term that is 0 within rounding of an end.
    fn near_an_end(&mut self) -> String {
        let function = self.one_of(&[Function::Abs, Function::Sin, Function::Atan, Function::Asinh]);
        let (end, decimals) = (self.one_of(&self.ends.clone()), self.one_of(&[14, 15, 16]));
        format!("({function}(x) - {:.decimals$e})", end.apply(function))
    }

    fn term(&mut self, depth: u32) -> String {
        let kind = self.below(if depth == 0 { 3 } else { 22 });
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
            14 => {
                let argument = inner();
                self.one_of(FURTHER).replace('@', &argument)
            }
            15 | 16 => {
                let shifted = format!("(x - {})", self.one_of(&LITERALS[..8]));
                self.one_of(&SINGULAR).replace('@', &shifted)
            }
            17 => self.one_of(&EDGES).replace('@', &self.near_an_end()),
            _ => {
                let argument = inner();
                format!("{}({argument})", self.one_of(Function::ALL))
            }
        }
    }
}

impl Case {
    pub fn new(formula: &str, a: f64, b: f64) -> Self {
        let (formula, constraint) = (formula.to_owned(), "x".to_owned());
        Self { formula, a, b, ends: Ends::Binary, sense: Sense::Minimum, method: Method::Dlt, constraint }
    }

    /// Each function beyond the elementary ones on its own, with `argument`.
    pub fn further_functions(argument: &str) -> impl Iterator<Item = String> {
        FURTHER.iter().map(move |template| template.replace('@', argument))
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut choices = Choices { bytes: bytes.iter(), ends: [0.0; 2] };
        let (a, width) = (choices.one_of(&PLACES), choices.one_of(&WIDTHS));
        choices.ends = [a, a + width];
        let ends = choices.one_of(&[Ends::Binary, Ends::Decimal, Ends::Binary, Ends::Decimal, Ends::Endless]);
        let (sense, method) =
            (choices.one_of(&[Sense::Minimum, Sense::Maximum]), choices.one_of(&Method::PAPER));
        let depth = 1 + choices.below(4) as u32;
        let case = Self::new(&choices.term(depth), a, a + width);
        Self { ends, sense, method, constraint: choices.term(2), ..case }
    }

    /// The ends of a proof.
    pub fn range(&self) -> [Number; 2] {
        match self.ends {
            Ends::Binary => [self.a.into(), self.b.into()],
            Ends::Decimal => [self.a, self.b].map(|end| format!("{end:e}").into()),
            Ends::Endless => [self.a.into(), "inf".into()],
        }
    }

    /// Whether `x` is sure to lie in that range.
    pub fn holds(&self, x: f64) -> bool {
        match self.ends {
            Ends::Binary => self.a <= x && x <= self.b,
            Ends::Decimal => self.a < x && x < self.b,
            Ends::Endless => self.a <= x && x.is_finite(),
        }
    }

    /// The ends, points between them, and the round numbers at which formulas tend to be singular.
    pub fn points(&self) -> Vec<f64> {
        let between = [0.381, 0.5, 0.07, 0.93].map(|part| self.a + (self.b - self.a) * part);
        let all = [self.a, self.b].into_iter().chain(between).chain(PLACES.into_iter().take(10));
        all.filter(|x| (self.a..=self.b).contains(x)).collect()
    }

    /// Sorted points in the range of a proof: those above, their neighbours, and some far out.
    pub fn samples(&self) -> Vec<f64> {
        let near =
            self.points().into_iter().flat_map(|x| [x - 1e-9, x.next_down(), x, x.next_up(), x + 1e-9]);
        let mut samples: Vec<f64> = near.chain([31.0, 1e3, 1e9, 1e40]).filter(|&x| self.holds(x)).collect();
        samples.sort_by(f64::total_cmp);
        samples
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { formula, a, b, ends, sense, method, constraint } = self;
        write!(
            out,
            "{sense:?} of \"{formula}\" on [{a:e}, {b:e}] ({ends:?}) with {method} or \"{constraint} <= 0\""
        )
    }
}
