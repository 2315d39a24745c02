//! Builds a formula from the nodes of `_graph.py`, with no text in between.

use std::collections::HashMap;

use minorant::{Condition, Expr, Function};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::convert::{bad_input, list, number};

type Node<'py> = Bound<'py, PyAny>;

#[derive(Clone, Copy)]
enum Built<'a> {
    Value(Expr<'a>),
    Condition(Condition<'a>),
}

pub struct Builder<'a> {
    x: Expr<'a>,
    /// The parameters and the columns of data.
    named: HashMap<String, Expr<'a>>,
    /// By the address of each node, which the root keeps alive.
    built: HashMap<usize, Built<'a>>,
}

fn address(node: &Node<'_>) -> usize {
    node.as_ptr() as usize
}

impl<'a> Builder<'a> {
    /// For a formula whose variable is `x`.
    pub fn new(x: Expr<'a>, params: &Bound<'_, PyDict>, data: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut named = HashMap::new();
        for (name, value) in params {
            let name = name.to_string();
            let parameter = x.parameter(&name, number(&value)?);
            named.insert(name, parameter);
        }
        for (name, values) in data {
            let name = name.to_string();
            let column = x.list(&name, list(&name, &values)?);
            named.insert(name, column);
        }
        Ok(Self { x, named, built: HashMap::new() })
    }

    /// The part that `root` stands for. Each root must outlive the builder.
    pub fn part(&mut self, root: &Node<'_>) -> PyResult<Expr<'a>> {
        match self.build(root)? {
            Built::Value(part) => Ok(part),
            Built::Condition(_) => Err(bad_input("a comparison is no number")),
        }
    }

    /// A long sum is too deep for recursion.
    fn build(&mut self, root: &Node<'_>) -> PyResult<Built<'a>> {
        let (mut pending, mut operands) = (vec![root.clone()], Vec::new());
        while let Some(node) = pending.last().cloned() {
            let waiting = pending.len();
            operands.clear();
            for operand in node.getattr(intern!(node.py(), "operands"))?.cast_into::<PyTuple>()? {
                match self.built.get(&address(&operand)) {
                    Some(&built) => operands.push(built),
                    None => pending.push(operand),
                }
            }
            if pending.len() == waiting {
                self.built.insert(address(&node), self.joined(&node, &operands)?);
                pending.pop();
            }
        }
        Ok(self.built[&address(root)])
    }

    fn joined(&self, node: &Node<'_>, operands: &[Built<'a>]) -> PyResult<Built<'a>> {
        use Built::Value;
        let operation = node.getattr(intern!(node.py(), "op"))?.cast_into::<PyString>()?;
        let operation = &*operation.to_cow()?;
        let content = || node.getattr(intern!(node.py(), "content"));
        let unknown =
            || bad_input(format!("there is no operation {operation} on {} operands", operands.len()));
        Ok(Value(match (operation, operands) {
            ("variable", []) => self.x,
            ("pi", []) => self.x.pi(),
            ("float", []) => self.x.constant(content()?.extract()?),
            ("digits", []) => self.x.exact(&content()?.extract::<String>()?),
            ("name" | "column", []) => {
                *self.named.get(&content()?.extract::<String>()?).ok_or_else(unknown)?
            }
            ("polygamma", &[Value(u)]) => u.polygamma(content()?.extract()?),
            ("besselj", &[Value(u)]) => u.besselj(content()?.extract()?),
            ("bessely", &[Value(u)]) => u.bessely(content()?.extract()?),
            ("besseli", &[Value(u)]) => u.besseli(content()?.extract()?),
            ("besselk", &[Value(u)]) => u.besselk(content()?.extract()?),
            ("sphericalj", &[Value(u)]) => u.sphericalj(content()?.extract()?),
            ("sphericaly", &[Value(u)]) => u.sphericaly(content()?.extract()?),
            ("betareg", &[Value(a), Value(b), Value(u)]) => u.betareg(a, b),
            ("interp" | "interpheld" | "hermite", &[Value(u)]) => {
                let names = content()?.extract::<Vec<String>>()?;
                let lists =
                    names.iter().map(|name| self.named.get(name).copied()).collect::<Option<Vec<_>>>();
                lists.and_then(|lists| curve(operation, u, &lists)).ok_or_else(unknown)?
            }
            (_, &[Value(u)]) => unary(operation, u).ok_or_else(unknown)?,
            ("less", &[Value(u), Value(v)]) => return Ok(Built::Condition(u.lt(v))),
            ("at_most", &[Value(u), Value(v)]) => return Ok(Built::Condition(u.le(v))),
            (_, &[Value(u), Value(v)]) => binary(operation, u, v).ok_or_else(unknown)?,
            ("if", &[Built::Condition(test), Value(then), Value(otherwise)]) => test.choose(then, otherwise),
            _ => return Err(unknown()),
        }))
    }
}

fn unary<'a>(operation: &str, u: Expr<'a>) -> Option<Expr<'a>> {
    Some(match operation {
        "negate" => -u,
        "sum" => u.sum(),
        "product" => u.prod(),
        "gamma" => u.gamma(),
        "lgamma" => u.lgamma(),
        "normcdf" => u.normcdf(),
        "logistic" => u.logistic(),
        "factorial" => u.factorial(),
        "lambertw" => u.lambertw(),
        "lambertw_lower" => u.lambertw_lower(),
        "wrightomega" => u.wrightomega(),
        "erfinv" => u.erfinv(),
        "erfcinv" => u.erfcinv(),
        "erfcx" => u.erfcx(),
        "norminv" => u.norminv(),
        _ => u.apply(*Function::ALL.iter().find(|function| function.name() == operation)?),
    })
}

fn curve<'a>(operation: &str, u: Expr<'a>, lists: &[Expr<'a>]) -> Option<Expr<'a>> {
    Some(match (operation, lists) {
        ("interp", &[xs, ys]) => u.interp(xs, ys),
        ("interpheld", &[xs, ys]) => u.interpheld(xs, ys),
        ("hermite", &[xs, ys, slopes]) => u.hermite(xs, ys, slopes),
        _ => return None,
    })
}

fn binary<'a>(operation: &str, u: Expr<'a>, v: Expr<'a>) -> Option<Expr<'a>> {
    Some(match operation {
        "add" => u + v,
        "subtract" => u - v,
        "multiply" => u * v,
        "divide" => u / v,
        "power" => u.pow(v),
        "min" => u.min(v),
        "max" => u.max(v),
        "beta" => u.beta(v),
        "lbeta" => u.lbeta(v),
        "atan2" => u.atan2(v),
        "choose" => u.binomial(v),
        "gammap" => v.gammap(u),
        "gammaq" => v.gammaq(u),
        _ => return None,
    })
}
