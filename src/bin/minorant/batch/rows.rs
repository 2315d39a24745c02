//! Finds the problem in a row of a batch.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use minorant::syntax::Names;
use minorant::{Bindings, Sense};

use super::lookalikes::{refuse_date, refuse_lookalike};
use super::roles::{Header, Role};
use crate::args::{Batch, Settings};
use crate::fault::Fault;
use crate::note::Note;
use crate::output::FORMULA_STARTS;
use crate::solve::Wanted;
use crate::table::cells::{is_blank, is_failure, is_missing};
use crate::table::{Cell, Record, quoted};
use crate::watch::locked;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Optimum(Sense),
    Roots(Wanted),
    Claim,
}

impl Goal {
    pub fn of(word: &str) -> Option<Self> {
        const LONGEST: usize = "maximization".len();
        Some(
            match Some(word.trim().trim_end_matches('.'))
                .filter(|word| word.len() <= LONGEST)?
                .to_lowercase()
                .as_str()
            {
                "min" | "minimum" | "minimize" | "minimise" | "minimization" | "minimisation" => {
                    Self::Optimum(Sense::Minimum)
                }
                "max" | "maximum" | "maximize" | "maximise" | "maximization" | "maximisation" => {
                    Self::Optimum(Sense::Maximum)
                }
                "roots" | "root" => Self::Roots(Wanted::AllRoots),
                "first" | "first root" => Self::Roots(Wanted::FirstRoot),
                "prove" => Self::Claim,
                _ => return None,
            },
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Optimum(Sense::Minimum) => "min",
            Self::Optimum(Sense::Maximum) => "max",
            Self::Roots(Wanted::AllRoots) => "roots",
            Self::Roots(Wanted::FirstRoot) => "first",
            Self::Claim => "prove",
        }
    }
}

pub struct Row {
    pub record: Record,
    pub header: Arc<Header>,
    /// Counts from 1, and is the id of a row that has none.
    pub number: u64,
}

#[derive(Clone)]
pub struct Task<'r> {
    pub formula: &'r str,
    pub ends: [String; 2],
    pub goal: Goal,
}

type WithData = (Bindings, Vec<Note>);

/// A row's formula or claim.
#[derive(Clone)]
pub struct Compiled<T> {
    pub subject: T,
    /// How the data were read.
    pub notes: Vec<Note>,
    /// Of the columns that give its parameters.
    pub places: Vec<usize>,
}

/// What all rows share.
pub struct Context {
    pub args: Batch,
    given: Bindings,
    /// The bindings with the columns of `--data`, for each set of names that rows have asked for.
    data: Mutex<Vec<(Vec<String>, WithData)>>,
    said: Mutex<HashSet<Note>>,
}

impl Context {
    pub fn new(args: Batch) -> Self {
        Self { given: args.parameters.given(), args, data: Mutex::default(), said: Mutex::default() }
    }

    fn say_once(&self, note: Note) {
        let mut said = locked(&self.said);
        if !said.contains(&note) {
            note.print();
            said.insert(note);
        }
    }

    pub fn warn_once(&self, message: String) {
        self.say_once(Note::Doubt(message));
    }

    /// The values of `--param`, and the columns of `--data` that have these names.
    fn with_data(&self, names: &Names) -> Result<WithData, Fault> {
        let mut known = locked(&self.data);
        if let Some((_, found)) = known.iter().find(|(free, _)| *free == names.free) {
            return Ok(found.clone());
        }
        let (bindings, notes) = self.args.parameters.with_data(names)?;
        notes.iter().for_each(|note| self.say_once(note.clone()));
        known.push((names.free.clone(), (bindings.clone(), notes.clone())));
        Ok((bindings, notes))
    }
}

/// The text without the apostrophe that keeps a spreadsheet from running it.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(text)
}

impl Row {
    pub fn cell(&self, role: Role) -> Option<&Cell> {
        // `NA` is as good an id as any.
        let is_filled = |cell: &&Cell| match cell.text.trim() {
            text if role == Role::Id => !text.is_empty(),
            text if matches!(role, Role::Sense | Role::Where) => !is_blank(text),
            text => !is_missing(text),
        };
        self.record.cells.get(self.header.at(role)?).filter(is_filled)
    }

    pub fn text(&self, role: Role) -> Option<&str> {
        self.cell(role)
            .map(|cell| if self.record.convention.is_some() { unguarded(&cell.text) } else { &cell.text })
    }

    /// The other columns, by header.
    pub fn others(&self) -> impl Iterator<Item = (&String, &Cell)> {
        self.header.others.iter().map(|&place| (&self.header.cells[place], &self.record.cells[place]))
    }

    /// The constant formula in the cell of the column `name`.
    fn number_text(&self, name: &str, cell: &str, context: &Context) -> Result<String, Fault> {
        refuse_lookalike(name, unguarded(cell))?;
        let Some(convention) = self.record.convention else { return Ok(cell.to_owned()) };
        if convention.doubt(cell).is_some() {
            context.warn_once(format!(
                "points in `{name}` are taken for decimal points; if they part thousands, give --decimal comma"
            ));
        }
        convention.with_point(unguarded(cell)).map(Into::into).map_err(Fault::Input)
    }

    fn goal(&self, formula: &str, context: &Context) -> Result<Goal, String> {
        let read = |word: &str| {
            Goal::of(word).ok_or_else(|| {
                format!("`sense` must be min, max, roots, first or prove, but is `{}`", word.trim())
            })
        };
        let given = self.text(Role::Sense).map(read).transpose()?;
        self.goal_beside(given.or(self.header.has_claims().then_some(Goal::Claim)), formula, context)
    }

    fn flaw(&self) -> Option<String> {
        let twice = || self.header.twice.map(|key| format!("`{key}` is given twice"));
        self.record
            .flaw
            .clone()
            .or_else(twice)
            .or_else(|| self.header.lack.as_ref().map(|lack| format!("the row {lack}")))
    }

    pub fn task(&self, context: &Context) -> Result<Task<'_>, Fault> {
        if let Some(flaw) = self.flaw() {
            return Err(Fault::Input(flaw));
        }
        let need = |role: Role| self.text(role).ok_or_else(|| Fault::Missing(role.name().to_owned()));
        let (formula, start, end) = (need(Role::Formula)?, need(Role::Start)?, need(Role::End)?);
        if let Some(failure) = self.text(Role::Where).filter(|text| is_failure(text.trim())) {
            return Err(Fault::Input(format!(
                "`where` is `{failure}`; give a constraint, or leave the cell empty"
            )));
        }
        refuse_date(Role::Formula.name(), formula)?;
        let ends = [
            self.number_text(Role::Start.name(), start, context)?,
            self.number_text(Role::End.name(), end, context)?,
        ];
        if let Some(convention) = self.record.convention {
            let mut texts = [formula].into_iter().chain(self.text(Role::Where));
            texts.try_for_each(|text| convention.check_formula(text)).map_err(Fault::Input)?;
        }
        self.warn_of_ignored(formula, context);
        Ok(Task { formula, ends, goal: self.goal(formula, context).map_err(Fault::Input)? })
    }

    /// The settings, if this row adds constraints to them.
    pub fn own_settings(&self, shared: &Settings) -> Option<Settings> {
        let cell = self.cell(Role::Where)?;
        let listed = cell.is_json.then(|| serde_json::from_str::<Vec<String>>(&cell.text).ok()).flatten();
        let mut settings = shared.clone();
        settings
            .proof
            .constraints
            .extend(listed.unwrap_or_else(|| unguarded(&cell.text).split(';').map(str::to_owned).collect()));
        Some(settings)
    }

    /// The places of the columns that give this row's parameters.
    fn parameter_places(&self, names: &Names) -> Result<Vec<usize>, Fault> {
        if names.free.len() + usize::from(names.declared.is_some()) <= 1 {
            return Ok(Vec::new());
        }
        let name_at = |place: &usize| &self.header.names[*place];
        let mut places: Vec<usize> =
            self.header.others.iter().copied().filter(|place| names.free.contains(name_at(place))).collect();
        let leave_variable = |places: &[usize]| {
            names.declared.is_some()
                || names.free.iter().any(|free| places.iter().all(|place| name_at(place) != free))
        };
        if !leave_variable(&places) {
            places.retain(|place| name_at(place) != "x");
        }
        // A header that is the very name has the better claim than one such as `t (s)`.
        if !leave_variable(&places)
            && places.iter().filter(|&&place| self.header.is_derived[place]).count() == 1
        {
            places.retain(|&place| !self.header.is_derived[place]);
        }
        if leave_variable(&places) {
            return Ok(places);
        }
        Err(Fault::Input(
            "every name in the formula has a column; declare the variable, as in f(t) = ...".to_owned(),
        ))
    }

    /// The parameters that this row's columns and the data give, besides those of the command line.
    fn bindings(
        &self,
        task: &Task<'_>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Compiled<Bindings>, Fault> {
        let parameters = &context.args.parameters;
        let others: Vec<&str> =
            task.ends.iter().chain(&settings.proof.constraints).map(String::as_str).collect();
        let mut names = parameters.unbound(task.formula, &others)?;
        let places = self.parameter_places(&names)?;
        if let (Goal::Claim, [variable]) = (task.goal, &names.free[..])
            && places.is_empty()
            && self.header.others.iter().any(|&place| self.header.names[place] == *variable)
        {
            context.warn_once(format!(
                "the column `{variable}` is ignored, since that is the claim's only name, and so its variable"
            ));
        }
        let name_at = |place: usize| &self.header.names[place];
        names.free.retain(|free| !places.iter().any(|&place| name_at(place) == free));
        names.imaginary.retain(|unit| names.free.contains(unit));
        let needs_data =
            parameters.data.is_some() && names.free.len() + usize::from(names.declared.is_some()) > 1;
        let (mut bindings, notes) =
            if needs_data { context.with_data(&names)? } else { (context.given.clone(), Vec::new()) };
        for (count, &place) in places.iter().enumerate() {
            let name = name_at(place);
            if places[..count].iter().any(|&earlier| name_at(earlier) == name) {
                return Err(Fault::Input(format!("`{name}` is given twice")));
            }
            bindings = bindings.number(name, self.parameter(place, context)?);
        }
        Ok(Compiled { subject: bindings, notes, places })
    }

    /// The value in a parameter's column.
    pub fn parameter(&self, place: usize, context: &Context) -> Result<String, Fault> {
        let (name, cell) = (&self.header.names[place], self.record.cells[place].text.trim());
        if is_missing(cell) {
            Err(Fault::Missing(name.clone()))
        } else {
            self.number_text(name, cell, context)
        }
    }

    /// Refuses a column that is named as one of the formula's constants, and warns if only a unit tells them apart.
    fn check_constants(&self, constants: &[String], context: &Context) -> Result<(), Fault> {
        for &place in
            self.header.others.iter().filter(|&&place| constants.contains(&self.header.names[place]))
        {
            let (name, column) = (&self.header.names[place], quoted(&self.header.cells[place]));
            if !self.header.is_derived[place] {
                return Err(Fault::Input(format!(
                    "the column `{name}` cannot be a parameter, since that name is a constant; rename it"
                )));
            }
            context.warn_once(format!("`{name}` is the constant; if it is the column {column}, rename that"));
        }
        Ok(())
    }

    pub fn warn_of_summary(&self, task: &Task<'_>, context: &Context) {
        let mut labels =
            self.record.cells.iter().take(1).map(|cell| cell.text.as_str()).chain([task.formula]);
        if let Some(label) = labels.find(|cell| crate::data::is_summary_label(cell)) {
            context.warn_once(format!(
                "the row labelled `{label}` is solved as a problem; if it is a summary, put # before it"
            ));
        }
    }

    /// What `compile` makes of this row's text and parameters.
    pub fn compiled<T>(
        &self,
        task: &Task<'_>,
        settings: &Settings,
        context: &Context,
        compile: impl Fn(&str, &Bindings) -> Result<T, Fault>,
    ) -> Result<Compiled<T>, Fault> {
        let parameters = &context.args.parameters;
        let other_names = || {
            self.header.others.iter().map(|&place| &self.header.names[place]).filter(|name| !name.is_empty())
        };
        for name in other_names().filter(|name| parameters.bindings.iter().any(|(given, _)| given == *name)) {
            context.warn_once(format!("--param {name} hides the column `{name}`"));
        }
        // Most rows mention no other column, and need no second reading.
        let texts = || {
            [task.formula]
                .into_iter()
                .chain(task.ends.iter().chain(&settings.proof.constraints).map(String::as_str))
        };
        let texts = || texts().chain(parameters.bindings.iter().map(|(_, value)| value.as_str()));
        let mentions_column =
            other_names().any(|name| name != "x" && texts().any(|text| text.contains(name.as_str())));
        let plain = (!mentions_column && parameters.data.is_none())
            .then(|| compile(task.formula, &context.given).ok());
        match plain.flatten() {
            Some(subject) => Ok(Compiled { subject, notes: Vec::new(), places: Vec::new() }),
            None => {
                let constants = parameters.unbound(task.formula, &[])?.constants;
                self.check_constants(&constants, context)?;
                let Compiled { subject: bindings, notes, places } = self.bindings(task, settings, context)?;
                Ok(Compiled { subject: compile(task.formula, &bindings)?, notes, places })
            }
        }
    }
}
