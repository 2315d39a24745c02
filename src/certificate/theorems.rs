//! The text of a certificate: the statements, each with its proof, after the lemmas that the proofs use.

use super::piece::{Piece, Point};
use super::plan::Plan;
use super::script::{Bounds, Lemmas, Script, constraint_name};
use super::statement::{Premises, Relation};
use super::term::Term;

const OPENING: &str = "\
(* A certificate that minorant wrote. Check it with `coqc`, which needs the Interval library.
   Compare each `Theorem` below with what you meant; Coq checks all the rest. The variable is called x. *)
From Coq Require Import Reals Lra.
From Interval Require Import Tactic.
Open Scope R_scope.
";

/// Statements whose parts are longer than this together get a line for each part.
const MOST_LINE_BYTES: usize = 80;

fn joined(parts: &[String], connective: &str) -> String {
    let is_long = parts.iter().map(String::len).sum::<usize>() > MOST_LINE_BYTES;
    parts.join(&format!(" {connective}{}", if is_long { "\n  " } else { " " }))
}

/// Two rising comparisons with a common side print as a chain, which Coq reads as their conjunction.
fn conjunction(relations: &[Relation]) -> String {
    match relations {
        [first, second] if first.is_ascending() && second.is_ascending() && first.right == second.left => {
            format!("{first}{}{}", second.comparison.spaced(), second.right)
        }
        _ => joined(&relations.iter().map(Relation::to_string).collect::<Vec<_>>(), "/\\"),
    }
}

/// The interval, unless it is the whole line, and then each constraint.
fn premise_texts(premises: &Premises) -> Vec<String> {
    let interval = Some(premises.interval()).filter(|ends| !ends.is_empty()).map(|ends| conjunction(&ends));
    interval.into_iter().chain(premises.constraints.iter().map(Relation::to_string)).collect()
}

fn sides<'a>(premises: &'a Premises, relations: &'a [Relation]) -> impl Iterator<Item = &'a Term> {
    premises.constraints.iter().chain(relations).flat_map(|relation| [&relation.left, &relation.right])
}

/// There is a plan for each link.
pub(super) fn claim(
    script: &mut Script,
    premises: &Premises,
    whole: &Piece,
    links: &[Relation],
    plans: &[Plan],
) {
    let parts = [premise_texts(premises), vec![conjunction(links)]].concat();
    script.sentence(&format!("\nTheorem claim : forall x : R, {}.\nProof.", joined(&parts, "->")));
    let bounds = Bounds::of(whole);
    let ends = if whole.is_bounded() { vec!["[from to]"] } else { bounds.names() };
    let names = ["x"]
        .into_iter()
        .chain(ends)
        .map(str::to_owned)
        .chain((0..premises.constraints.len()).map(constraint_name));
    script.line(&format!("intros {}.", names.collect::<Vec<_>>().join(" ")));
    script.unfold(sides(premises, links).chain(premises.ends.iter().flatten()));
    script.conjunction(plans, &bounds);
    script.sentence("Qed.");
}

/// There is a plan for each finite end, for each constraint, and for the bound.
pub(super) fn attained(
    script: &mut Script,
    premises: &Premises,
    bound: &Relation,
    point: &Point,
    plans: &[Plan],
) {
    let parts = [premise_texts(premises), vec![bound.to_string()]].concat();
    script.sentence(&format!("\nTheorem attained : exists x : R, {}.\nProof.", joined(&parts, "/\\")));
    script.lemmas.insert(Lemmas::Witness);
    script.line(&format!("apply (exists_at {}). intros x from to.", point.term.as_argument()));
    script.unfold(sides(premises, std::slice::from_ref(bound)).chain(premises.ends.iter().flatten()));
    // The two ends are a conjunction of their own.
    if premises.interval().len() > 1 {
        script.line("apply and_assoc.");
    }
    script.conjunction(plans, &Bounds::of(&Piece::at(point)));
    script.sentence("Qed.");
}

pub(super) fn file(script: &Script) -> String {
    let lemmas = script.lemmas.iter().flat_map(|lemmas| ["\n", lemmas.text()]);
    [OPENING].into_iter().chain(lemmas).chain([script.text.as_str()]).collect()
}
