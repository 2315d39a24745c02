//! Compiles a call of a curve through data.

use std::sync::Arc;

use super::compile::Compiler;
use super::data::{Data, Fit, Flaw};
use super::graph::{Built, Fitted, Id, invalid};
use super::{Curve, CurvePart, Instruction, Program, Source};
use crate::functions::CurveKind;
use crate::syntax::ParseError;

/// A knot takes about 400 bytes of tables.
const MOST_KNOTS: u32 = 2_000_000;

/// The names of a curve's lists, in their order.
const ROLES: [&str; 3] = ["xs", "ys", "slopes"];

fn refusal(name: &str, flaw: Flaw) -> ParseError {
    match flaw {
        Flaw::NotFinite { list, row } => invalid(format!(
            "number {} in the {} of `{name}` is undefined or too large",
            row + 1,
            ROLES[list]
        )),
        Flaw::NotIncreasing(row) => invalid(format!(
            "the xs of `{name}` must increase, but number {} is not above number {row}",
            row + 1
        ))
        .with_hint("sort the points by x, and give each x once"),
        Flaw::TooClose(row) => invalid(format!(
            "the xs of `{name}` must increase, but numbers {row} and {} agree to 15 digits",
            row + 1
        ))
        .with_hint("subtract a common offset from the xs"),
    }
}

impl Compiler<'_> {
    /// The length that all of a curve's lists must have.
    fn knot_count(&self, name: &str, lists: &[Id]) -> Built<usize> {
        let usage = format!("write {name}(x, {})", ROLES[..lists.len()].join(", "));
        let length = |(role, &list): (&str, &Id)| match self.graph.at(list) {
            value if value.varies => Err(format!("the {role} of `{name}` must not depend on the variable")),
            value => (value.rows.filter(|rows| rows.range.is_none()).map(|rows| rows.count))
                .ok_or_else(|| format!("the {role} of `{name}` must be a list")),
        };
        let lengths: Result<Vec<u32>, String> = ROLES.into_iter().zip(lists).map(length).collect();
        let lengths = lengths.map_err(|cause| invalid(cause).with_hint(usage))?;
        let count = lengths[0];
        if let Some((role, other)) = ROLES.iter().zip(&lengths).find(|&(_, &other)| other != count) {
            return Err(invalid(format!(
                "the lists of `{name}` differ in length: there are {count} xs and {other} {role}"
            )));
        }
        match count {
            ..2 => Err(invalid(format!("`{name}` needs at least two points"))),
            2..=MOST_KNOTS => Ok(count as usize),
            _ => Err(invalid(format!("`{name}` has {count} points, past the limit of {MOST_KNOTS}"))),
        }
    }

    fn data(&mut self, list: Id) -> Built<Data> {
        if let Instruction::Load(Source::Column(column)) = self.graph.at(list).instruction {
            return Ok(Data::Given(self.graph.columns[column as usize].0.clone()));
        }
        let tape = Arc::new(self.graph.laid_out_by_row(list)?);
        Ok(Data::Computed(Program { tape, parameters: self.frozen_parameters() }))
    }

    /// The place among the graph's curves of the one through these lists, which is fitted only once.
    fn fitted(&mut self, kind: CurveKind, lists: &[Id]) -> Built<usize> {
        let is_same = |known: &Fitted| known.kind == kind && known.lists == lists;
        if let Some(place) = self.graph.curves.iter().position(is_same) {
            return Ok(place);
        }
        let name = kind.notation().name;
        let count = self.knot_count(name, lists)?;
        let data = lists.iter().map(|&list| self.data(list)).collect::<Built<_>>()?;
        let curve = Curve::fit(kind, data, count).map_err(|flaw| refusal(name, flaw))?;
        self.graph.curves.push(Fitted { kind, lists: lists.to_vec(), curve: Arc::new(curve) });
        Ok(self.graph.curves.len() - 1)
    }

    pub(super) fn curve(&mut self, kind: CurveKind, argument: Id, lists: &[Id]) -> Built {
        let place = self.fitted(kind, lists)?;
        self.graph.add(Instruction::Curve(place as u32, CurvePart::Derivative(0), argument))
    }
}
