//! Certificates: files in which Coq proves again, with its own arithmetic, what minorant has proven.
//!
//! `translation` and `theorems` decide what a file says, and `domain` that this is what the formula means. A fault
//! in any other part can only give a file that does not compile.

mod cover;
mod domain;
mod exact;
mod growth;
mod imitation;
mod margin;
mod obstacle;
mod piece;
mod plan;
mod planner;
mod polynomial;
mod script;
mod signs;
mod statement;
mod term;
mod theorems;
mod translation;
mod windows;
mod witness;

use std::fmt;

use imitation::Imitator;
use obstacle::Obstacle;
use piece::Real;
use plan::Plan;
use planner::Planner;
use script::Script;
use statement::{Premises, Relation};
use term::Term;

use crate::error::Error;
use crate::formula::{Claim, Constrained, Formula, Number};
use crate::interval::Interval;
use crate::meter::Meter;
use crate::method::Sense;
use crate::number::Float;
use crate::proof::Equality;
use crate::report::{Decision, Solution};
use crate::status::Status;

/// Coq's time for a whole file, by the imitation's estimate.
const MOST_SECONDS: f64 = 120.0;

/// A file that Coq checks with its Interval library. It prints as the text of the file.
///
/// It states what was proven in the terms of Coq's `Reals` alone, and its proof does not rest on minorant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    text: String,
}

impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// The interval and the constraints of a formula or a claim.
pub(crate) struct Request<'a> {
    pub(crate) ends: [&'a Number; 2],
    pub(crate) constrained: Option<Constrained<'a>>,
    pub(crate) meter: Meter,
}

impl Request<'_> {
    pub(crate) fn certify_claim<F: Float>(
        self,
        claim: &Claim,
        decision: &Decision<F>,
    ) -> Result<Certificate, Error> {
        check_proven(decision.status())?;
        let sides = claim.sides()?.iter().map(term_of).collect::<Result<Vec<_>, _>>()?;
        let link = |(pair, &comparison): (&[Term], _)| Relation {
            left: pair[0].clone(),
            comparison,
            right: pair[1].clone(),
        };
        let links: Vec<Relation> = sides.windows(2).zip(claim.comparisons()).map(link).collect();
        let (premises, imitator) = (self.premises()?, Imitator::new(decision.bits(), self.meter));
        let equalities = converted(decision.equalities().iter().map(Equality::bounds), &imitator);
        let exact = decision
            .equalities()
            .iter()
            .filter_map(|equality| translation::of_scalar(equality.exact()?.scalar()).ok());
        let planner = Planner::new(imitator, &premises, &equalities, &exact.collect::<Vec<_>>())?;
        let script = script_of_claim(&planner, &premises, &links)?;
        Ok(Certificate { text: theorems::file(&script) })
    }

    pub(crate) fn certify_optimum<F: Float>(
        self,
        formula: &Formula,
        solution: &Solution<F>,
    ) -> Result<Certificate, Error> {
        let f = term_of(formula)?;
        check_proven(solution.status())?;
        let (proof, enclosure) = solution.proof().zip(solution.enclosure_texts()).expect("it is proven");
        let [low, high] = enclosure.map(|end| translation::of_literal(&end));
        let (above_low, below_high) = (Relation::at_most(low?, f.clone()), Relation::at_most(f, high?));
        let (everywhere, somewhere) = if solution.sense() == Sense::Minimum {
            (above_low, below_high)
        } else {
            (below_high, above_low)
        };
        if proof.is_limit() {
            return Err(Obstacle::NotAttained.into());
        }
        let (premises, imitator) = (self.premises()?, Imitator::new(solution.bits(), self.meter));
        let optimisers = converted(proof.minimizers().iter(), &imitator);
        let planner = Planner::new(imitator, &premises, &optimisers, &[])?;
        let mut script = script_of_claim(&planner, &premises, &[everywhere])?;
        let relations = [premises.interval(), premises.constraints.clone(), vec![somewhere.clone()]].concat();
        let (point, plans) = witness::find(&planner, &relations, &optimisers)?;
        theorems::attained(&mut script, &premises, &somewhere, &point, &plans);
        Ok(Certificate { text: theorems::file(&script) })
    }

    fn premises(&self) -> Result<Premises, Error> {
        let end =
            |end: &Number| end.infinity().is_none().then(|| translation::of_scalar(end.scalar())).transpose();
        let mut constraints = Vec::new();
        for constraint in self.constrained.iter().flat_map(Constrained::as_written) {
            let (comparison, program) = constraint?;
            let difference = translation::of_program(&program)?;
            let [left, right] = difference.operands()[..] else { unreachable!("a slack is a difference") };
            constraints.push(Relation { left: left.clone(), comparison, right: right.clone() });
        }
        Ok(Premises { ends: [end(self.ends[0])?, end(self.ends[1])?], constraints })
    }
}

fn check_proven(status: Status) -> Result<(), Obstacle> {
    if status == Status::Proven { Ok(()) } else { Err(Obstacle::NotProven(status)) }
}

fn term_of(formula: &Formula) -> Result<Term, Error> {
    Ok(translation::of_program(&formula.as_written()?)?)
}

fn converted<'a, F: Float>(
    places: impl Iterator<Item = &'a Interval<F>>,
    imitator: &Imitator,
) -> Vec<Interval<Real>> {
    places.map(|place| place.convert(imitator.bits())).collect()
}

/// The theorem `claim`.
fn script_of_claim(planner: &Planner, premises: &Premises, links: &[Relation]) -> Result<Script, Obstacle> {
    let sides: Vec<&Term> =
        links.iter().map(|link| &link.left).chain(links.last().map(|link| &link.right)).collect();
    domain::check(planner, &premises.constraints, &sides)?;
    let constraints: Vec<_> = premises.constraints.iter().map(Relation::test).collect();
    let plans = links.iter().map(|link| planner.plan(&link.test(), &constraints, &planner.whole));
    let plans = plans.collect::<Result<Vec<_>, _>>()?;
    if plans.iter().map(Plan::seconds).sum::<f64>() > MOST_SECONDS {
        return Err(Obstacle::TooCostly);
    }
    let mut script = Script::default();
    theorems::claim(&mut script, premises, &planner.whole, links, &plans);
    Ok(script)
}
