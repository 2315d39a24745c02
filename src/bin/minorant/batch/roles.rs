//! Which column of a batch holds which part of the problem.

use std::collections::HashSet;
use std::sync::Arc;

use minorant::Sense;

use crate::args::Choice;
use crate::table::names::{derived, described};
use crate::table::{Columns, Fit, Purpose, Reader, cells};

const RENAME: &str = "name them in a header, since --column is for the file of --data";

/// The columns with a meaning of their own. Each has a name, and others that serve where that is absent.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Formula,
    Start,
    End,
    Id,
    Sense,
    Where,
}

const ROLES: [(Role, &[&str]); 6] = [
    (
        Role::Formula,
        &[
            "formula",
            "function",
            "expression",
            "expr",
            "equation",
            "objective",
            "f(x)",
            "claim",
            "inequality",
        ],
    ),
    (
        Role::Start,
        &["a", "lower", "left", "from", "start", "lo", "low", "lb", "xmin", "x_min", "lower_bound"],
    ),
    (Role::End, &["b", "upper", "right", "to", "end", "hi", "high", "ub", "xmax", "x_max", "upper_bound"]),
    (Role::Id, &["id"]),
    (Role::Sense, &["sense"]),
    (Role::Where, &["where", "constraint", "constraints", "subject_to", "such_that", "s.t.", "s.t"]),
];

impl Role {
    pub fn names(self) -> &'static [&'static str] {
        ROLES[self as usize].1
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }
}

/// A column of formulas with one of these names is proved, unless a row's sense says otherwise.
const CLAIM_NAMES: [&str; 2] = ["claim", "inequality"];

const REQUIRED: [Role; 3] = [Role::Formula, Role::Start, Role::End];

/// Columns with these names are read by nothing, since each is an option for the whole batch.
const OPTIONS: [&str; 12] = [
    "method",
    "eps",
    "digits",
    "bits",
    "strict",
    "verify",
    "timeout",
    "max_trials",
    "data",
    "param",
    "tolerance",
    "tol",
];

/// A column whose name promises something that a batch does not do.
#[derive(Clone, Copy)]
pub enum Stray {
    /// A yes or no for this sense, such as `maximize`.
    Flag(Sense),
    /// `max`, which may as well hold a bound or a result.
    FlagOrNumber,
    /// A second column of constraints.
    Constraint,
    /// A column of claims beside that of the formulas.
    Claim,
    Option,
}

impl Stray {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let word = stem.trim_start_matches("is_").trim_start_matches("find_");
        Some(match word {
            "maximize" | "maximise" => Self::Flag(Sense::Maximum),
            "minimize" | "minimise" => Self::Flag(Sense::Minimum),
            "max" | "maximum" if word != stem => Self::Flag(Sense::Maximum),
            "max" | "maximum" => Self::FlagOrNumber,
            _ if Role::Where.names().contains(&stem) => Self::Constraint,
            _ if CLAIM_NAMES.contains(&name.as_str()) => Self::Claim,
            _ if OPTIONS.contains(&name.as_str()) => Self::Option,
            _ => return None,
        })
    }
}

/// The place of each role's column.
#[derive(Clone, Copy, Default)]
struct Places([Option<usize>; ROLES.len()]);

impl Places {
    /// Finds the roles that have no place yet among `names`. Returns a name that is given twice.
    fn fill(&mut self, names: &[String]) -> Option<&'static str> {
        let taken = self.0;
        let named = |known: &'static str| {
            let is_meant = move |place: &usize| names[*place].trim().eq_ignore_ascii_case(known);
            (0..names.len()).filter(is_meant).filter(move |place| !taken.contains(&Some(*place)))
        };
        let [starts, ends] = [Role::Start, Role::End].map(Role::names);
        // With `lower`, `upper` and `a`, the pair is the interval and `a` a parameter.
        let pair = starts
            .iter()
            .zip(ends)
            .position(|(start, end)| named(start).next().and(named(end).next()).is_some());
        let mut twice = None;
        for (role, known) in ROLES.into_iter().filter(|&(role, _)| taken[role as usize].is_none()) {
            let skipped = pair.filter(|_| matches!(role, Role::Start | Role::End)).unwrap_or(0);
            if let Some((name, place)) =
                known[skipped..].iter().find_map(|name| Some((*name, named(name).next()?)))
            {
                twice = twice.or(named(name).nth(1).map(|_| name));
                self.0[role as usize] = Some(place);
            }
        }
        twice
    }
}

/// What the columns of a batch mean. The objects of a JSON file may each have their own.
pub struct Header {
    pub cells: Arc<[String]>,
    /// The name by which a formula knows each column.
    pub names: Vec<String>,
    /// Whether that name is only made from the header, as `k` is from `k (1/s)`.
    pub is_derived: Vec<bool>,
    places: Places,
    /// The places of the columns without a role.
    pub others: Vec<usize>,
    /// Those of them whose names promise something that a batch does not do.
    pub strays: Vec<(usize, Stray)>,
    /// A name that is given twice.
    pub twice: Option<&'static str>,
    /// What `--column` asks for in vain.
    pub lack: Option<String>,
}

impl Header {
    /// `--column` comes first, then the headers as they are, and then the names that are made from them.
    pub fn of(cells: Arc<[String]>, choices: &[Choice]) -> Self {
        let (mut chosen, mut lack) = (vec![String::new(); cells.len()], None);
        for choice in choices {
            match choice.place_in(&cells) {
                Ok(place) => chosen[place].clone_from(&choice.name),
                Err(fault) => lack = lack.or(Some(fault)),
            }
        }
        let unless_chosen = |place: usize, name: String| match &chosen[place] {
            own if !own.is_empty() => own.clone(),
            _ if choices.iter().any(|choice| choice.name == name) => String::new(),
            _ => name,
        };
        let exact: Vec<String> =
            (0..cells.len()).map(|place| unless_chosen(place, cells[place].clone())).collect();
        let taken: HashSet<&String> = exact.iter().collect();
        let name_at = |place: usize| match unless_chosen(place, derived(&cells[place])) {
            name if taken.contains(&name) => exact[place].clone(),
            name => name,
        };
        let names: Vec<String> = (0..cells.len()).map(name_at).collect();
        let mut places = Places::default();
        let twice = [&chosen, &exact, &names].map(|names| places.fill(names)).into_iter().flatten().next();
        let others: Vec<usize> = (0..cells.len()).filter(|place| !places.0.contains(&Some(*place))).collect();
        let strays = others.iter().filter_map(|&place| Some((place, Stray::named(&names[place])?))).collect();
        let is_derived = names.iter().zip(&exact).map(|(name, exact)| name != exact).collect();
        Self { cells, names, is_derived, places, others, strays, twice, lack }
    }

    pub fn at(&self, role: Role) -> Option<usize> {
        self.places.0[role as usize]
    }

    pub fn has_claims(&self) -> bool {
        let name = self.at(Role::Formula).map(|place| self.names[place].trim());
        CLAIM_NAMES.iter().any(|known| name.is_some_and(|name| name.eq_ignore_ascii_case(known)))
    }

    fn lacking(&self) -> Vec<&'static str> {
        REQUIRED.iter().filter(|&&role| self.at(role).is_none()).map(|role| role.name()).collect()
    }
}

/// Recognises the header of a batch.
pub struct Roles<'a> {
    /// `None` if `--column` is for the data.
    pub choices: Option<&'a [Choice]>,
}

impl Roles<'_> {
    pub fn header(&self, cells: Arc<[String]>) -> Header {
        Header::of(cells, self.choices.unwrap_or_default())
    }
}

impl Reader for Roles<'_> {
    fn purpose(&self) -> Purpose {
        Purpose::Batch
    }

    fn judge(&self, cells: &[String]) -> Fit {
        let header = self.header(cells.into());
        match (header.lacking().is_empty() && header.lack.is_none(), header.twice) {
            (true, Some(name)) => Fit::Fatal(format!("names the column `{name}` twice")),
            (true, None) => {
                let ends = [Role::Start, Role::End].into_iter().filter_map(|role| header.at(role));
                let ends_filled = REQUIRED.iter().any(|&role| header.at(role) == Some(cells.len() - 1));
                Fit::Header(Columns {
                    numeric: ends.chain(header.others.iter().copied()).collect(),
                    ends_filled,
                })
            }
            _ if header.others.len() + 1 < cells.len() => Fit::Faulty,
            _ => Fit::Title,
        }
    }

    fn is_value(&self, cell: &str) -> bool {
        let is_end = || {
            minorant::Solver::new().bits_for(cell..="inf").is_ok() || cell.trim_start_matches('+') == "inf"
        };
        cells::is_value(cell) || is_end()
    }

    fn places(&self) -> Option<Vec<usize>> {
        let choices = self.choices?;
        let places = choices.iter().map(Choice::given_place).collect::<Option<Vec<usize>>>()?;
        let names = Header::of(choices.iter().map(|choice| choice.name.clone()).collect(), &[]);
        names.at(Role::Formula)?;
        Some(vec![places[names.at(Role::Start)?], places[names.at(Role::End)?]])
    }

    fn wanted(&self) -> String {
        "the columns formula, a and b".to_owned()
    }

    fn lack_in(&self, cells: &[String]) -> String {
        let (header, found) = (self.header(cells.into()), described(cells));
        if let Some(lack) = &header.lack {
            return format!("{lack}; it has {found}");
        }
        let lacking = header.lacking();
        let options: Vec<String> = lacking.iter().map(|name| format!("--column {name}=HEADER")).collect();
        let fix =
            if self.choices.is_some() { format!("give {}", options.join(" ")) } else { RENAME.to_owned() };
        let columns = if lacking.len() == 1 { "column" } else { "columns" };
        format!("lacks the {columns} `{}`; it has {found}; {fix}", lacking.join("` and `"))
    }

    fn fix_by_place(&self) -> String {
        let by_place = "give the columns by their places, as in --column formula=1 --column a=2 --column b=3";
        if self.choices.is_some() { by_place } else { RENAME }.to_owned()
    }
}
