//! Which column of the data each name in the formula stands for.

use minorant::syntax::Names;

use crate::args::Choice;
use crate::note::Note;
use crate::table::names::{self, derived, described, option_for};
use crate::table::{Columns, Fit, Purpose, Reader, Record, cells, listed, quoted};

pub struct Selection<'a> {
    names: &'a Names,
    choices: &'a [Choice],
}

/// Names with the places of their columns.
type Places<'a> = Vec<(&'a str, usize)>;

enum Lack {
    /// The header does not have what `--column` asks for.
    Choice(String),
    /// A name could stand for two things.
    Clash(String),
}

fn renaming(header: &[String], place: usize) -> String {
    format!(
        "give it another name, as in {}",
        option_for(&format!("{}1", derived(&header[place])), header, place)
    )
}

impl<'a> Selection<'a> {
    pub fn new(names: &'a Names, choices: &'a [Choice]) -> Result<Self, String> {
        names::check_choices(choices)?;
        if names.free.is_empty() {
            return Err("the formula has no name that a column of --data could have".to_owned());
        }
        let is_taken = |choice: &&Choice| {
            names.constants.contains(&choice.name) || names.declared.as_ref() == Some(&choice.name)
        };
        match choices.iter().find(is_taken) {
            Some(Choice { name, .. }) => Err(format!(
                "--column {name}: the formula has that name for a constant or the variable; use another"
            )),
            None => Ok(Self { names, choices }),
        }
    }

    fn used_choices(&self) -> impl Iterator<Item = &'a Choice> {
        self.choices.iter().filter(|choice| self.names.free.contains(&choice.name))
    }

    /// All but the variable and the imaginary unit must have a column. That passes over a title in which one of the
    /// names occurs.
    fn suffices(&self, columns: usize) -> bool {
        let spared = usize::from(self.names.declared.is_none()) + self.names.imaginary.len();
        columns > 0 && columns + spared >= self.names.free.len()
    }

    fn unplaced(&self, places: &Places<'_>) -> Vec<&'a String> {
        self.names.free.iter().filter(|name| places.iter().all(|(placed, _)| placed != name)).collect()
    }

    /// Adds the names that are still without a column and occur in `known_as`, which has one for each column.
    fn add(&self, places: &mut Places<'a>, known_as: &[String], header: &[String]) -> Result<(), Lack> {
        for name in self.unplaced(places) {
            let mut found = (0..header.len()).filter(|&place| known_as[place] == *name);
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => {
                    return Err(Lack::Clash(format!(
                        "names the column `{name}` twice, as {} and {}; choose one, as in {}",
                        quoted(&header[first]),
                        quoted(&header[second]),
                        option_for(name, header, first)
                    )));
                }
                (first, _) => places.extend(first.map(|place| (name.as_str(), place))),
            }
        }
        Ok(())
    }

    fn is_renamed(&self, header: &[String], place: usize) -> bool {
        self.choices.iter().any(|choice| choice.place_in(header) == Ok(place))
    }

    fn named_like_constants(&self, header: &[String]) -> impl Iterator<Item = usize> {
        (0..header.len()).filter(move |&place| {
            self.names.constants.contains(&derived(&header[place])) && !self.is_renamed(header, place)
        })
    }

    /// `--column` comes first, then a header that is the very name. The name is made from a header only while
    /// columns are lacking, so that `k (1/s)` does not take the variable `k`.
    fn places_in(&self, header: &[String]) -> Result<Places<'a>, Lack> {
        let plain: Vec<String> = header.iter().map(|cell| derived(cell)).collect();
        if let Some(place) = self.named_like_constants(header).find(|&place| plain[place] == header[place]) {
            return Err(Lack::Clash(format!(
                "has a column `{}`, which in the formula is a constant; {}",
                plain[place],
                renaming(header, place)
            )));
        }
        let chosen = self.used_choices().map(|choice| Ok((choice.name.as_str(), choice.place_in(header)?)));
        let mut places = chosen.collect::<Result<Places<'a>, String>>().map_err(Lack::Choice)?;
        self.add(&mut places, header, header)?;
        // A column `x` that was given another name leaves its own for the variable.
        if self.names.declared.is_none() && places.len() == self.names.free.len() {
            let is_chosen = |name: &str| self.choices.iter().any(|choice| choice.name == name);
            places.retain(|&(name, place)| is_chosen(name) || !self.is_renamed(header, place));
        } else if !self.suffices(places.len()) {
            self.add(&mut places, &plain, header)?;
        }
        Ok(places)
    }

    /// The columns of the table whose first row this is.
    pub fn places_in_first(&self, first: &Record, notes: &mut Vec<Note>) -> Result<Places<'a>, String> {
        let header = &first.names[..];
        let subject = if first.convention.is_some() { "its header" } else { "its first object" };
        let places = match self.places_in(header) {
            Ok(places) if self.suffices(places.len()) => places,
            Err(Lack::Clash(fault)) => return Err(format!("{subject} {fault}")),
            _ => return Err(format!("{subject} {}", self.lack_in(header))),
        };
        notes.extend(self.named_like_constants(header).map(|place| {
            let (name, column) = (derived(&header[place]), quoted(&header[place]));
            Note::Doubt(format!(
                "`{name}` is the constant; if it is the column {column}, {}",
                renaming(header, place)
            ))
        }));
        notes.extend(self.names.yielding.iter().filter(|name| header.contains(name)).map(|name| {
            Note::Doubt(format!("`{name}` is the function; if it is the column, write {name}*(...)"))
        }));
        // Many tables number their rows in a column `i`.
        let is_by_header =
            |name: &&String| header.contains(name) && self.choices.iter().all(|choice| choice.name != **name);
        notes.extend(self.names.imaginary.iter().filter(is_by_header).map(|name| {
            Note::Doubt(format!(
                "`{name}` after a number is the column; if it is the imaginary unit, write complex(0, 1)"
            ))
        }));
        for name in self.unplaced(&places).into_iter().filter(|name| !self.names.imaginary.contains(name)) {
            let is_unused = |place: &usize| places.iter().all(|(_, used)| used != place);
            if let Some(place) = header.iter().position(|cell| derived(cell) == *name).filter(is_unused) {
                let (column, fix) = (quoted(&header[place]), option_for(name, header, place));
                notes.push(Note::Doubt(format!(
                    "`{name}` is the variable; if it is the column {column}, give {fix}"
                )));
            }
        }
        Ok(places)
    }

    /// Options for the names that differ from a header only in letter case, or else the form of one.
    fn fix(&self, unplaced: &[&String], header: &[String]) -> String {
        let like_header = |name: &&String| {
            let place = header.iter().position(|cell| derived(cell).to_lowercase() == name.to_lowercase())?;
            Some(option_for(name, header, place))
        };
        let options: Vec<String> = unplaced.iter().filter_map(like_header).collect();
        if options.is_empty() {
            "name a column for each but the variable, with --column NAME=HEADER or --column NAME=PLACE"
                .to_owned()
        } else {
            format!("letter case matters, so give {}", options.join(" "))
        }
    }
}

impl Reader for Selection<'_> {
    fn purpose(&self) -> Purpose {
        Purpose::Data
    }

    fn judge(&self, header: &[String]) -> Fit {
        match self.places_in(header) {
            Ok(places) if self.suffices(places.len()) => Fit::Header(Columns {
                numeric: places.iter().map(|&(_, place)| place).collect(),
                ends_filled: true,
            }),
            Ok(places)
                if places.len()
                    > self.used_choices().filter(|choice| choice.given_place().is_some()).count() =>
            {
                Fit::Faulty
            }
            Err(Lack::Clash(fault)) => Fit::Fatal(fault),
            Ok(_) | Err(Lack::Choice(_)) => Fit::Title,
        }
    }

    fn is_value(&self, cell: &str) -> bool {
        cells::is_value(cell)
    }

    fn places(&self) -> Option<Vec<usize>> {
        let places: Option<Vec<usize>> = self.used_choices().map(Choice::given_place).collect();
        places.filter(|places| self.suffices(places.len()))
    }

    fn wanted(&self) -> String {
        match self.used_choices().find(|choice| choice.given_place().is_none()) {
            Some(choice) => format!("a column {}", quoted(&choice.column)),
            None => format!("the formula's names, {}", listed(&self.names.free)),
        }
    }

    fn lack_in(&self, header: &[String]) -> String {
        let found = described(header);
        match self.places_in(header) {
            Err(Lack::Choice(fault) | Lack::Clash(fault)) => format!("{fault}; it has {found}"),
            Ok(places) => {
                let unplaced = self.unplaced(&places);
                let lacking = listed(&unplaced.iter().copied().cloned().collect::<Vec<_>>());
                format!("has no column for {lacking}; it has {found}; {}", self.fix(&unplaced, header))
            }
        }
    }

    fn fix_by_place(&self) -> String {
        let options: Vec<String> =
            self.names.free.iter().map(|name| format!("--column {name}=PLACE")).collect();
        let exception = if self.names.declared.is_none() { ", but leave out the variable's" } else { "" };
        format!("give each column by its place in a row, from 1, with {}{exception}", options.join(" "))
    }
}
