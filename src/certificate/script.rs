//! Writes a plan as Coq's tactics, and notes which of the lemmas in `coq/` they use.

use std::collections::BTreeSet;

use super::piece::{End, Piece, Side};
use super::plan::{Aim, Fact, Growth, Part, Plan, Reason, Sign};
use super::term::{Binary, Strictness, Term, Unary};

/// A file of lemmas and tactics. Each uses only those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lemmas {
    Margins,
    Premises,
    Witness,
    Tanh,
    Arcsine,
    Algebra,
    Values,
    Turns,
    Signs,
    Logarithm,
    Factors,
    Denominators,
    Monotonicity,
}

impl Lemmas {
    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Margins => include_str!("coq/margins.v"),
            Self::Premises => include_str!("coq/premises.v"),
            Self::Witness => include_str!("coq/witness.v"),
            Self::Tanh => include_str!("coq/tanh.v"),
            Self::Arcsine => include_str!("coq/arcsine.v"),
            Self::Algebra => include_str!("coq/algebra.v"),
            Self::Values => include_str!("coq/values.v"),
            Self::Turns => include_str!("coq/turns.v"),
            Self::Signs => include_str!("coq/signs.v"),
            Self::Logarithm => include_str!("coq/logarithm.v"),
            Self::Factors => include_str!("coq/factors.v"),
            Self::Denominators => include_str!("coq/denominators.v"),
            Self::Monotonicity => include_str!("coq/monotonicity.v"),
        }
    }
}

/// The names of the hypotheses that bound x from the left and from the right. An infinite end has none.
#[derive(Clone)]
pub(super) struct Bounds([Option<String>; 2]);

impl Bounds {
    /// The names that a proof gives the ends when it introduces them.
    pub(super) fn of(piece: &Piece) -> Self {
        Self(
            [(&piece.from, "from"), (&piece.to, "to")]
                .map(|(end, name)| end.point().map(|_| name.to_owned())),
        )
    }

    fn on(&self, side: Side) -> Option<&str> {
        self.0[usize::from(side == Side::Right)].as_deref()
    }

    pub(super) fn names(&self) -> Vec<&str> {
        self.0.iter().flatten().map(String::as_str).collect()
    }
}

/// Interval would take any other hypothesis about x for a bound, and `lra` would multiply it out.
fn keeping(names: &[&str]) -> String {
    if names.is_empty() { "clear".to_owned() } else { format!("clear - {}", names.join(" ")) }
}

pub(super) fn constraint_name(index: usize) -> String {
    format!("constraint{}", index + 1)
}

fn case_name(index: usize) -> String {
    format!("case{}", index + 1)
}

fn sign_name(strictness: Strictness) -> &'static str {
    if strictness == Strictness::Strict { "(Rlt 0)" } else { "(Rle 0)" }
}

#[derive(Default)]
pub(super) struct Script {
    pub(super) text: String,
    pub(super) lemmas: BTreeSet<Lemmas>,
    depth: usize,
    /// Whether the next line is the first of a block.
    opens_block: bool,
}

impl Script {
    /// A line outside any proof.
    pub(super) fn sentence(&mut self, text: &str) {
        self.text.extend([text, "\n"]);
    }

    /// A line of a proof.
    pub(super) fn line(&mut self, text: &str) {
        let mut indentation = "  ".repeat(self.depth + 1);
        if std::mem::take(&mut self.opens_block) {
            indentation.replace_range(indentation.len() - 2.., "{ ");
        }
        self.sentence(&(indentation + text));
    }

    /// The proof of the first goal, in braces. It must start with a line.
    pub(super) fn block(&mut self, write: impl FnOnce(&mut Self)) {
        (self.depth, self.opens_block) = (self.depth + 1, true);
        write(self);
        self.depth -= 1;
        self.text.insert_str(self.text.len() - 1, " }");
    }

    /// Turns the goal and the constraints into what `statement::unfolded` makes of these terms.
    pub(super) fn unfold<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        let parts: Vec<&Term> = terms.into_iter().flat_map(Term::parts).collect();
        let has = |sought: Unary| {
            parts.iter().any(|part| matches!(part, Term::Unary(function, _) if *function == sought))
        };
        if has(Unary::Asin) || has(Unary::Acos) {
            self.lemmas.insert(Lemmas::Arcsine);
            self.line("rewrite ?acos_by_asin, ?asin_by_atan in *.");
        }
        if has(Unary::Tanh) {
            self.lemmas.insert(Lemmas::Tanh);
            self.line("rewrite ?tanh_by_exp in *.");
        }
        let definition = |part: &&Term| match part {
            Term::Unary(function @ (Unary::Tan | Unary::Sinh | Unary::Cosh), _) => Some(function.name()),
            Term::Binary(operator @ (Binary::Rpower | Binary::Min | Binary::Max), ..) => {
                Some(operator.name())
            }
            _ => None,
        };
        let definitions = Vec::from_iter(parts.iter().filter_map(definition).collect::<BTreeSet<_>>());
        if !definitions.is_empty() {
            self.line(&format!("unfold {} in *.", definitions.join(", ")));
        }
    }

    /// Proves a conjunction, with a plan for each of its comparisons.
    pub(super) fn conjunction(&mut self, plans: &[Plan], bounds: &Bounds) {
        let (last, others) = plans.split_last().expect("there is a comparison");
        for plan in others {
            self.line("split.");
            self.block(|script| script.plan(plan, bounds, 0));
        }
        self.plan(last, bounds, 0);
    }

    fn plan(&mut self, plan: &Plan, bounds: &Bounds, cases: usize) {
        match plan {
            Plan::Cases(test, both) => {
                let name = case_name(cases);
                self.line(&format!("destruct ({test}) as [{name} | {name}]."));
                self.block(|script| script.plan(&both[0], bounds, cases + 1));
                self.plan(&both[1], bounds, cases + 1);
            }
            Plan::Cover(parts) => self.cover(parts, bounds.clone()),
        }
    }

    fn cover(&mut self, parts: &[Part], mut bounds: Bounds) {
        let (last, others) = parts.split_last().expect("there is a piece");
        for (index, part) in others.iter().enumerate() {
            let (lemma, cut) = match &part.piece.to {
                End::Closed(cut) => ("Rle_or_lt", cut),
                End::Open(cut) => ("Rlt_or_le", cut),
                End::Infinite => unreachable!("only the last piece is without an end"),
            };
            let [to, from] = ["to", "from"].map(|name| format!("{name}{}", index + 1));
            self.line(&format!("destruct ({lemma} x {}) as [{to} | {from}].", cut.term.as_argument()));
            self.block(|script| script.part(part, &Bounds([bounds.0[0].clone(), Some(to)])));
            bounds.0[0] = Some(from);
        }
        self.part(last, &bounds);
    }

    fn part(&mut self, part: &Part, bounds: &Bounds) {
        self.lemmas.insert(Lemmas::Margins);
        self.lemmas.extend((part.aim != Aim::Conclusion).then_some(Lemmas::Premises));
        let opening = match part.aim {
            Aim::Conclusion => "subtract".to_owned(),
            Aim::Constraint(index) => format!("refute {}", constraint_name(index)),
            Aim::Case(index) => format!("refute {}", case_name(index)),
        };
        let opening = format!("{opening}. {}.", keeping(&bounds.names()));
        match &part.reason {
            Reason::Interval(tactic) => self.line(&format!("{opening} {tactic}.")),
            reason => {
                self.line(&opening);
                self.reason(reason, &part.piece, bounds);
            }
        }
    }

    /// Proves a fact, and keeps it under this name.
    fn fact(&mut self, name: &str, Fact { inequality, reason }: &Fact, piece: &Piece, bounds: &Bounds) {
        self.line(&format!("assert ({name} : {inequality})."));
        self.block(|script| script.reason(reason, piece, bounds));
    }

    fn reason(&mut self, reason: &Reason, piece: &Piece, bounds: &Bounds) {
        match reason {
            Reason::Interval(tactic) => self.line(&format!("{tactic}.")),
            Reason::Linear => self.line("lra."),
            Reason::Exact(point, replacements) => {
                self.lemmas.extend([Lemmas::Algebra, Lemmas::Values]);
                if let Some(point) = point {
                    self.line(&format!("assert (x = {point}) as -> by now apply Rle_antisym."));
                }
                for step in replacements {
                    self.lemmas.extend(step.turns().then_some(Lemmas::Turns));
                    self.line(&format!(
                        "replace ({}) with {} by ({}).",
                        step.call,
                        step.value.as_argument(),
                        step.tactic
                    ));
                }
                self.line("apply Req_le. constants.");
            }
            Reason::KnownSign { argument, sign, fact, rest } => {
                self.lemmas.insert(Lemmas::Signs);
                self.fact("sign", fact, piece, bounds);
                let lemma = if *sign == Sign::Plus { "Rabs_pos_eq" } else { "abs_negated" };
                self.line(&format!("rewrite ({lemma} {} sign). clear sign.", argument.as_argument()));
                self.reason(rest, piece, bounds);
            }
            Reason::EitherSign { argument, both } => {
                self.lemmas.insert(Lemmas::Signs);
                self.line(&format!("destruct (abs_either {}) as [-> | ->].", argument.as_argument()));
                self.block(|script| script.reason(&both[0], piece, bounds));
                self.reason(&both[1], piece, bounds);
            }
            Reason::Cleared { terms, sign, fact, rest } => {
                self.lemmas.extend([Lemmas::Algebra, Lemmas::Denominators]);
                let lemma = if *sign == Sign::Plus { "times_positive" } else { "times_negative" };
                let [a, b, denominator] = terms.each_ref().map(Term::as_argument);
                self.line(&format!("multiply {lemma} x {a} {b} {denominator}."));
                self.block(|script| script.reason(&fact.reason, piece, bounds));
                self.reason(rest, piece, bounds);
            }
            Reason::Factored { terms, sign, fact, rest } => {
                self.lemmas.extend([Lemmas::Algebra, Lemmas::Factors]);
                let lemma = if *sign == Sign::Plus { "over_positive" } else { "over_negative" };
                let [cofactor, factor] = terms.each_ref().map(Term::as_argument);
                self.line(&format!("divide {lemma} x {cofactor} {factor}."));
                self.block(|script| script.reason(&fact.reason, piece, bounds));
                self.reason(rest, piece, bounds);
            }
            Reason::Exponential => self.line("apply exp_pos."),
            Reason::Inverted { argument, rest } => {
                self.lemmas.extend([Lemmas::Algebra, Lemmas::Denominators]);
                self.line(&format!("rewrite (exp_inverted {}).", argument.as_argument()));
                self.reason(rest, piece, bounds);
            }
            Reason::Logarithm { argument, bound, facts, tactic } => {
                self.lemmas.insert(Lemmas::Logarithm);
                self.line(&format!(
                    "destruct (ln_below {} {}) as [y ->].",
                    argument.as_argument(),
                    bound.as_argument()
                ));
                facts.iter().for_each(|fact| self.block(|script| script.reason(&fact.reason, piece, bounds)));
                self.line(&format!("{tactic}."));
            }
            Reason::Grows(growth) => self.growth(growth, piece, bounds),
        }
    }

    fn growth(&mut self, growth: &Growth, piece: &Piece, bounds: &Bounds) {
        self.lemmas.extend([Lemmas::Algebra, Lemmas::Monotonicity]);
        let Growth { strictness, start, at_start, conditions, rate } = growth;
        let (point, far) = (piece.end(*start).point().expect("the start is finite"), start.opposite());
        let below = if piece.is_open(far) { "<" } else { "<=" };
        let near = match (piece.end(far).point(), far) {
            (Some(end), Side::Right) => format!("x {below} {}", end.term),
            (Some(end), Side::Left) => format!("{} {below} x", end.term),
            (None, _) => "True".to_owned(),
        };
        let lemma = if *start == Side::Left { "grows_right" } else { "grows_left" };
        let signs = [*strictness, at_start.inequality.strictness, rate.inequality.strictness]
            .map(sign_name)
            .join(" ");
        self.line(&format!("apply ({lemma} {signs} (fun x => {near})"));
        self.line(&format!("  (fun x => {})", at_start.inequality.margin));
        self.line(&format!("  (fun x => {}) {});", rate.inequality.margin, point.term.as_argument()));
        let is_near = format!("{}; intros; lra", keeping(bounds.on(far).as_slice()));
        self.line(&format!("  [clear; intros; nra | assumption | {is_near} | clear; intros x from to ..]."));
        let at_point = Piece::at(point);
        self.block(|script| script.reason(&at_start.reason, &at_point, &Bounds::of(&at_point)));
        self.block(|script| {
            for (index, condition) in conditions.iter().enumerate() {
                script.fact(
                    &format!("condition{}", index + 1),
                    condition,
                    &piece.closed(*start),
                    &Bounds::of(piece),
                );
            }
            script.line("differentiate x.");
        });
        self.reason(&rate.reason, piece, &Bounds::of(piece));
    }
}
