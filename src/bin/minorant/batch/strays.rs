//! Columns that seem to belong to the problem, but that a batch would pass over.

use minorant::Sense;
use minorant::syntax::Names;

use super::lookalikes::is_plain_decimal;
use super::roles::{Role, Stray};
use super::rows::{Context, Goal, Row};
use crate::table::cells::is_blank;
use crate::table::{Cell, quoted};

const COMPARISONS: [char; 4] = ['<', '>', '≤', '≥'];

fn truth(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" | "wahr" | "vrai" => Some(true),
        "false" | "f" | "no" | "n" | "0" | "falsch" | "faux" => Some(false),
        _ => None,
    }
}

/// Whether the text starts as `max f` or `Maximieren` do.
fn speaks_of_maximum(cell: &str) -> bool {
    let first = cell.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
    first
        .map(str::to_lowercase)
        .is_some_and(|word| word == "max" || word.starts_with("maxim") || word.starts_with("máxim"))
}

/// Whether the cell compares things that the formula has.
fn is_constraint_on(cell: &str, formula: &str) -> bool {
    let is_about_formula =
        |names: Names| !names.free.is_empty() && names.free.iter().all(|name| formula.contains(name));
    let first = || cell.split([';', '"']).find(|part| part.contains(COMPARISONS));
    first().is_some_and(|part| Names::of(part, &[]).is_ok_and(is_about_formula))
}

impl Row {
    /// The strays that this row fills and its formula does not use, each with its header.
    fn strays<'r>(&'r self, formula: &'r str) -> impl Iterator<Item = (&'r str, &'r str, Stray)> {
        self.header.strays.iter().filter_map(move |&(place, stray)| {
            let (header, cell) = (self.header.cells[place].as_str(), self.record.cells[place].text.trim());
            let is_parameter =
                || Names::of(formula, &[]).is_ok_and(|names| names.free.contains(&self.header.names[place]));
            let is_mentioned = formula.contains(&self.header.names[place]);
            (!(is_blank(cell) || (is_mentioned && is_parameter()))).then_some((header, cell, stray))
        })
    }

    /// The other columns, but for those that hold a plain number.
    fn wordy(&self) -> impl Iterator<Item = (&String, &Cell)> {
        self.others().filter(|(_, cell)| !is_plain_decimal(&cell.text))
    }

    /// The sense that a column such as `maximize` gives.
    fn flagged_sense<'r>(&'r self, formula: &'r str) -> Result<Option<(&'r str, Sense)>, String> {
        let mut found = None;
        for (header, cell, stray) in self.strays(formula) {
            let sense = match stray {
                Stray::Flag(sense) => sense,
                Stray::FlagOrNumber if cell.starts_with(char::is_alphabetic) && truth(cell).is_some() => {
                    Sense::Maximum
                }
                _ => continue,
            };
            let sense = match truth(cell) {
                Some(true) => sense,
                Some(false) if sense == Sense::Minimum => Sense::Maximum,
                Some(false) => Sense::Minimum,
                None => {
                    return Err(format!("{} must be true or false, but is {}", quoted(header), quoted(cell)));
                }
            };
            if let Some((other, _)) = found.filter(|&(_, earlier)| earlier != sense) {
                return Err(format!("{} and {} disagree", quoted(other), quoted(header)));
            }
            found = Some((header, sense));
        }
        Ok(found)
    }

    /// The goal of a row whose `sense` is `given`, if no other column speaks against it.
    pub fn goal_beside(&self, given: Option<Goal>, formula: &str, context: &Context) -> Result<Goal, String> {
        match (given, self.flagged_sense(formula)?) {
            (Some(Goal::Optimum(sense)), Some((header, flagged))) if sense != flagged => {
                return Err(format!("`sense` and {} disagree", quoted(header)));
            }
            (Some(goal), _) => return Ok(goal),
            (None, Some((_, flagged))) => return Ok(Goal::Optimum(flagged)),
            (None, None) => {}
        }
        let has_sense = self.header.at(Role::Sense).is_some();
        // `prove` is also the name of a method, which is what such a column would hold.
        let goal_in = |cell: &str| Goal::of(cell).filter(|goal| *goal != Goal::Claim);
        let stray =
            self.wordy().filter(|_| !has_sense).find_map(|(name, cell)| Some((name, goal_in(&cell.text)?)));
        let Some((name, goal)) = stray else {
            self.warn_of_hinted_maximum(formula, context);
            return Ok(Goal::Optimum(Sense::Minimum));
        };
        context.warn_once(format!(
            "the column `{name}` holds words such as {}, but only a column named `sense` chooses what is sought",
            if matches!(goal, Goal::Roots(_)) { "roots" } else { "min or max" }
        ));
        match goal {
            Goal::Optimum(Sense::Maximum) => {
                Err(format!("`{name}` says max, but there is no column `sense`; rename it, or add one"))
            }
            _ => Ok(Goal::Optimum(Sense::Minimum)),
        }
    }

    /// For a row that is minimised by default.
    fn warn_of_hinted_maximum(&self, formula: &str, context: &Context) {
        let flags = self
            .strays(formula)
            .filter(|&(_, cell, stray)| matches!(stray, Stray::FlagOrNumber) && cell.parse() == Ok(1.0));
        let has_sense = self.header.at(Role::Sense).is_some();
        let words = self.wordy().filter(|(_, cell)| !has_sense && speaks_of_maximum(&cell.text));
        for header in flags.map(|(header, ..)| header).chain(words.map(|(header, _)| header.as_str())) {
            context.warn_once(format!(
                "the column {} does not choose what is sought; for a maximum, write max in a column named `sense`",
                quoted(header)
            ));
        }
    }

    pub fn warn_of_ignored(&self, formula: &str, context: &Context) {
        let warn_of_constraint = |header: &str| {
            context.warn_once(format!(
                "the column {} is ignored; constraints go in one column named `where`, parted by `;`",
                quoted(header)
            ));
        };
        for (header, _, stray) in self.strays(formula) {
            match stray {
                Stray::Flag(_) | Stray::FlagOrNumber => {}
                Stray::Constraint => warn_of_constraint(header),
                Stray::Claim => context.warn_once(format!(
                    "the column {} is ignored; put each inequality among the formulas, with the sense prove",
                    quoted(header)
                )),
                Stray::Option => context.warn_once(format!(
                    "the column {} is ignored; options are given on the command line, for all rows",
                    quoted(header)
                )),
            }
        }
        self.wordy()
            .filter(|(header, _)| !matches!(Stray::named(header), Some(Stray::Claim)))
            .filter(|(_, cell)| is_constraint_on(&cell.text, formula))
            .for_each(|(header, _)| warn_of_constraint(header));
    }
}
