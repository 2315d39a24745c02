//! Which column of a batch holds which part of the problem.

use crate::table::Fit;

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
    (Role::Formula, &["formula", "function", "expression", "expr", "equation", "objective", "f(x)"]),
    (
        Role::Start,
        &["a", "lower", "left", "from", "start", "lo", "low", "lb", "xmin", "x_min", "lower_bound"],
    ),
    (Role::End, &["b", "upper", "right", "to", "end", "hi", "high", "ub", "xmax", "x_max", "upper_bound"]),
    (Role::Id, &["id"]),
    (Role::Sense, &["sense"]),
    (Role::Where, &["where"]),
];

impl Role {
    pub fn name(self) -> &'static str {
        ROLES[self as usize].1[0]
    }
}

const REQUIRED: [Role; 3] = [Role::Formula, Role::Start, Role::End];

/// The place of each role's column.
#[derive(Clone, Copy)]
pub struct Places([Option<usize>; ROLES.len()]);

impl Places {
    /// The places, and a name that is given twice.
    pub fn of(names: &[String]) -> (Self, Option<&'static str>) {
        let named = |known: &'static str| {
            (0..names.len()).filter(move |&place| names[place].trim().eq_ignore_ascii_case(known))
        };
        let [starts, ends] = [Role::Start, Role::End].map(|role| ROLES[role as usize].1);
        // With `lower`, `upper` and `a`, the pair is the interval and `a` a parameter.
        let pair = starts
            .iter()
            .zip(ends)
            .position(|(start, end)| named(start).next().and(named(end).next()).is_some());
        let mut twice = None;
        let places = ROLES.map(|(role, known)| {
            let skipped = pair.filter(|_| matches!(role, Role::Start | Role::End)).unwrap_or(0);
            let (name, place) =
                known[skipped..].iter().find_map(|name| Some((*name, named(name).next()?)))?;
            twice = twice.or(named(name).nth(1).map(|_| name));
            Some(place)
        });
        (Self(places), twice)
    }

    pub fn at(self, role: Role) -> Option<usize> {
        self.0[role as usize]
    }

    /// The places of the columns without a role.
    pub fn others(self, width: usize) -> impl Iterator<Item = usize> {
        (0..width).filter(move |place| !self.0.contains(&Some(*place)))
    }
}

pub fn judge_header(names: &[String]) -> Fit {
    let (places, twice) = Places::of(names);
    let missing: Vec<&str> =
        REQUIRED.iter().filter(|&&role| places.at(role).is_none()).map(|&role| role.name()).collect();
    match (&missing[..], twice) {
        ([], Some(name)) => Fit::Fatal(format!("names the column `{name}` twice")),
        ([], None) => {
            let ends = [Role::Start, Role::End].into_iter().filter_map(|role| places.at(role));
            let ends_filled = REQUIRED.iter().any(|&role| places.at(role) == Some(names.len() - 1));
            Fit::Header { numeric: ends.chain(places.others(names.len())).collect(), ends_filled }
        }
        _ if places.0.iter().flatten().count() > 1 => {
            Fit::Faulty(format!("lacks the column `{}`", missing.join("` and `")))
        }
        _ => Fit::Title,
    }
}
