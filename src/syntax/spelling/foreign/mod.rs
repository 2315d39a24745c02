//! Other languages' functions that are formulas in minorant's: with another name, another order of arguments, or
//! another meaning. `syntax/rewrite.rs` writes a call of one out.

mod row;
mod table;

use std::collections::HashMap;
use std::sync::LazyLock;

use row::Row;
pub(crate) use row::{Beyond, Form, SAME, Sense};

use super::table::{languages_of_module, split_module};
use crate::syntax::dialect::{Language, Languages};
use crate::syntax::names::{self, Meaning};

static BY_NAME: LazyLock<HashMap<&str, Vec<&Row>>> = LazyLock::new(|| {
    let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
    for row in table::ROWS.into_iter().flatten() {
        row.names.split(' ').for_each(|name| by_name.entry(name).or_default().push(row));
    }
    by_name
});

/// Those for the name with its module, or else those for the bare name.
fn rows(name: &str) -> &'static [&'static Row] {
    let (module, bare) = split_module(name);
    let qualified = module.and_then(|module| BY_NAME.get(format!("{module}{bare}").as_str()));
    qualified.or_else(|| BY_NAME.get(bare)).map_or(&[], Vec::as_slice)
}

/// The languages that have an entry for this name.
pub(crate) fn languages(name: &str) -> Option<Languages> {
    rows(name).iter().map(|row| row.languages).reduce(Languages::joined)
}

pub(crate) fn senses(name: &str, language: Language) -> impl Iterator<Item = Sense> {
    rows(name).iter().filter(move |row| row.languages.has(language)).map(|row| row.sense)
}

/// The languages to which a call of this bare name points. One that minorant has too, such as `atan`, points to none.
pub(crate) fn as_mark(name: &str) -> Option<Languages> {
    if matches!(names::meaning(name), Meaning::Function(_)) {
        return None;
    }
    languages(name).filter(|_| !table::ONLY_WITH_MARK.contains(&name) && !names::is_function(name))
}

/// Whether the name is a function's in a text that is in one of the `possible` languages.
pub(crate) fn is_function(name: &str, possible: Languages) -> bool {
    let is_marked = |own: Languages| !possible.has(Language::Own) && possible.shared_with(own).is_some();
    // A module has only the functions of its own language: `sympy.rem` is not MATLAB's `rem`.
    let of_module = split_module(name).0.and_then(|_| languages_of_module(name));
    languages(name).is_some_and(|own| match of_module {
        Some(of_module) => of_module.shared_with(own).is_some(),
        None => !table::ONLY_WITH_MARK.contains(&name) || is_marked(own),
    })
}

#[cfg(test)]
pub(crate) fn all_forms() -> impl Iterator<Item = Form> {
    table::ROWS.into_iter().flatten().flat_map(|row| row.sense.forms()).copied()
}

/// The numbers of arguments that the name takes in any language.
pub(crate) fn counts(name: &str) -> impl Iterator<Item = usize> {
    let forms = rows(name).iter().flat_map(|row| row.sense.forms());
    forms.map(|(parameters, _)| parameters.split(", ").count())
}
