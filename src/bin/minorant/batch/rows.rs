//! Finds the problem in a row of a batch.

use std::sync::Mutex;

use minorant::{Bindings, Sense};

use super::roles::{Places, Role};
use crate::args::{Batch, Settings};
use crate::fault::{self, Fault};
use crate::output::FORMULA_STARTS;
use crate::solve::{self, Kind, Problem, Wanted};
use crate::table::{Cell, Record};
use crate::watch::locked;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Optimum(Sense),
    Roots(Wanted),
}

impl Goal {
    fn of(word: &str) -> Option<Self> {
        const LONGEST: usize = "first roots".len();
        Some(match Some(word.trim()).filter(|word| word.len() <= LONGEST)?.to_lowercase().as_str() {
            "min" | "minimum" | "minimize" | "minimise" => Self::Optimum(Sense::Minimum),
            "max" | "maximum" | "maximize" | "maximise" => Self::Optimum(Sense::Maximum),
            "roots" | "root" => Self::Roots(Wanted::AllRoots),
            "first" | "first root" => Self::Roots(Wanted::FirstRoot),
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Optimum(Sense::Minimum) => "min",
            Self::Optimum(Sense::Maximum) => "max",
            Self::Roots(Wanted::AllRoots) => "roots",
            Self::Roots(Wanted::FirstRoot) => "first",
        }
    }
}

pub struct Row {
    pub record: Record,
    pub places: Places,
    pub twice: Option<&'static str>,
    /// Counts from 1, and is the id of a row that has none.
    pub number: u64,
}

pub struct Task<'r> {
    pub formula: &'r str,
    pub ends: [String; 2],
    pub goal: Goal,
}

/// What all rows share.
pub struct Context {
    pub args: Batch,
    given: Bindings,
    /// The bindings with the columns of `--data`, for each set of names that rows have asked for.
    data: Mutex<Vec<(Vec<String>, Bindings)>>,
    warned: Mutex<Vec<String>>,
}

impl Context {
    pub fn new(args: Batch) -> Self {
        Self { given: args.parameters.given(), args, data: Mutex::default(), warned: Mutex::default() }
    }

    fn warn_once(&self, message: String) {
        let mut warned = locked(&self.warned);
        if !warned.contains(&message) {
            fault::warn(&message);
            warned.push(message);
        }
    }
}

/// The text without the apostrophe that keeps a spreadsheet from running it.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(text)
}

impl Row {
    pub fn cell(&self, role: Role) -> Option<&Cell> {
        self.record.cells.get(self.places.at(role)?).filter(|cell| !cell.text.trim().is_empty())
    }

    pub fn text(&self, role: Role) -> Option<&str> {
        self.cell(role)
            .map(|cell| if self.record.convention.is_some() { unguarded(&cell.text) } else { &cell.text })
    }

    /// The other columns, by name.
    pub fn others(&self) -> impl Iterator<Item = (&String, &Cell)> {
        self.places
            .others(self.record.cells.len())
            .map(|place| (&self.record.names[place], &self.record.cells[place]))
    }

    fn number_text(&self, text: &str) -> Result<String, String> {
        self.record
            .convention
            .map_or(Ok(text.to_owned()), |convention| convention.with_point(unguarded(text)).map(Into::into))
    }

    fn goal(&self, context: &Context) -> Result<Goal, String> {
        if let Some(word) = self.text(Role::Sense) {
            return Goal::of(word).ok_or_else(|| {
                format!("`sense` must be min, max, roots or first, but is `{}`", word.trim())
            });
        }
        let stray =
            self.others().filter(|_| self.places.at(Role::Sense).is_none()).find_map(|(name, cell)| {
                match Goal::of(&cell.text)? {
                    Goal::Optimum(sense) => Some((name, sense)),
                    Goal::Roots(_) => None,
                }
            });
        let Some((name, sense)) = stray else { return Ok(Goal::Optimum(Sense::Minimum)) };
        context.warn_once(format!(
            "the column `{name}` holds min or max, but only a column named `sense` chooses between them"
        ));
        if sense == Sense::Minimum {
            Ok(Goal::Optimum(sense))
        } else {
            Err(format!("`{name}` says max, but there is no column `sense`; rename it, or add one"))
        }
    }

    pub fn task(&self, context: &Context) -> Result<Task<'_>, String> {
        if let Some(flaw) =
            self.record.flaw.clone().or_else(|| self.twice.map(|key| format!("`{key}` is given twice")))
        {
            return Err(flaw);
        }
        let need = |role: Role| self.text(role).ok_or_else(|| format!("`{}` is missing", role.name()));
        let (formula, start, end) = (need(Role::Formula)?, need(Role::Start)?, need(Role::End)?);
        let ends = [self.number_text(start)?, self.number_text(end)?];
        if let Some(convention) = self.record.convention {
            [formula]
                .into_iter()
                .chain(self.text(Role::Where))
                .try_for_each(|text| convention.check_formula(text))?;
        }
        Ok(Task { formula, ends, goal: self.goal(context)? })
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

    /// The parameters that this row's columns and the data give, besides those of the command line.
    fn bindings(&self, task: &Task<'_>, settings: &Settings, context: &Context) -> Result<Bindings, Fault> {
        let parameters = &context.args.parameters;
        let others: Vec<&str> =
            task.ends.iter().chain(&settings.proof.constraints).map(String::as_str).collect();
        let mut names = parameters.unbound(task.formula, &others)?;
        let has_several = names.free.len() + usize::from(names.declared.is_some()) > 1;
        let mut columns: Vec<_> =
            self.others().filter(|(name, _)| has_several && names.free.contains(name)).collect();
        // One name must be left for the variable.
        if names.declared.is_none()
            && names.free.iter().all(|free| columns.iter().any(|(name, _)| *name == free))
        {
            columns.retain(|(name, _)| *name != "x");
            if columns.len() == names.free.len() && has_several {
                return Err(Fault::Input(
                    "every name in the formula has a column; declare the variable, as in f(t) = ..."
                        .to_owned(),
                ));
            }
        }
        names.free.retain(|free| !columns.iter().any(|(name, _)| *name == free));
        let mut bindings = context.given.clone();
        if parameters.data.is_some() && names.free.len() + usize::from(names.declared.is_some()) > 1 {
            let mut known = locked(&context.data);
            bindings = match known.iter().find(|(free, _)| *free == names.free) {
                Some((_, bindings)) => bindings.clone(),
                None => parameters
                    .with_data(bindings, &names)
                    .inspect(|bindings| known.push((names.free.clone(), bindings.clone())))?,
            };
        }
        for (place, (name, cell)) in columns.iter().enumerate() {
            let value = match (cell.text.trim(), columns[..place].iter().any(|(earlier, _)| earlier == name))
            {
                (_, true) => Err(format!("`{name}` is given twice")),
                ("", _) => Err(format!("`{name}` is missing")),
                (text, _) => self.number_text(text),
            };
            bindings = bindings.number(*name, value.map_err(Fault::Input)?);
        }
        Ok(bindings)
    }

    pub fn problem(&self, task: &Task<'_>, settings: &Settings, context: &Context) -> Result<Problem, Fault> {
        let (kind, sense) = match task.goal {
            Goal::Optimum(sense) => (Kind::Function, sense),
            Goal::Roots(_) => (Kind::Equation, Sense::Minimum),
        };
        let parameters = &context.args.parameters;
        for (name, _) in
            self.others().filter(|(name, _)| parameters.bindings.iter().any(|(given, _)| given == *name))
        {
            context.warn_once(format!("--param {name} hides the column `{name}`"));
        }
        // Most rows mention no other column, and need no second reading.
        let texts = || {
            [task.formula]
                .into_iter()
                .chain(task.ends.iter().chain(&settings.proof.constraints).map(String::as_str))
        };
        let texts = || texts().chain(parameters.bindings.iter().map(|(_, value)| value.as_str()));
        let mut mentioned = self
            .others()
            .map(|(name, _)| name)
            .filter(|name| *name != "x" && texts().any(|text| text.contains(name.as_str())))
            .peekable();
        let plain = (mentioned.peek().is_none() && parameters.data.is_none())
            .then(|| solve::compile(task.formula, &context.given, kind).ok());
        let formula = match plain.flatten() {
            Some(formula) => formula,
            None => {
                let constants = parameters.unbound(task.formula, &[])?.constants;
                if let Some(name) = mentioned.find(|name| constants.contains(name)) {
                    return Err(Fault::Input(format!(
                        "the column `{name}` cannot be a parameter, since that name is a constant; rename it"
                    )));
                }
                solve::compile(task.formula, &self.bindings(task, settings, context)?, kind)?
            }
        };
        Ok(Problem::new(formula, task.ends.each_ref(), sense))
    }
}
