//! The formulas that a thread has compiled, for later rows that differ in numbers alone.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use minorant::{Bindings, Claim, Formula};

use super::lookalikes::is_plain_decimal;
use super::roles::Header;
use super::rows::{Compiled, Context, Goal, Row, Task};
use crate::args::Settings;
use crate::fault::Fault;

/// All is forgotten at this many formulas, or when they have taken this long to compile, which bounds their size.
/// A claim is kept too, but serves only rows that give it no parameters.
const MOST_KEPT: usize = 256;
const MOST_COMPILING: Duration = Duration::from_millis(200);

/// A formula or a claim.
pub trait Reusable: Clone {
    /// Says whether the parameter has taken the value.
    fn rebind(&mut self, name: &str, value: &str) -> bool;
}

impl Reusable for Formula {
    fn rebind(&mut self, name: &str, value: &str) -> bool {
        self.set(name, value).is_ok()
    }
}

impl Reusable for Claim {
    fn rebind(&mut self, _: &str, _: &str) -> bool {
        false
    }
}

/// All that decides how a row's text is read, and which columns are its parameters.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    is_equation: bool,
    /// The formula, the constraints and any end that is more than a number, each ended by a 0.
    texts: String,
}

struct Entry<T> {
    header: Arc<Header>,
    compiled: Compiled<T>,
}

pub struct Memory<T> {
    entries: HashMap<Key, Entry<T>>,
    compiling: Duration,
}

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self { entries: HashMap::new(), compiling: Duration::ZERO }
    }
}

/// Such a text names nothing, and is no list.
pub fn is_number(text: &str) -> bool {
    is_plain_decimal(text) || text.trim().parse::<f64>().is_ok_and(f64::is_finite)
}

impl Key {
    fn of(task: &Task<'_>, settings: &Settings) -> Self {
        let ends = task.ends.iter().map(|end| if is_number(end) { "" } else { end });
        let all = [task.formula].into_iter().chain(ends);
        let mut texts = String::with_capacity(task.formula.len() + 3);
        for text in all.chain(settings.proof.constraints.iter().map(String::as_str)) {
            texts.extend([text, "\0"]);
        }
        Self { is_equation: matches!(task.goal, Goal::Roots(_)), texts }
    }
}

/// Calls `take` with the name and the value of each parameter, for as long as they are numbers and it agrees.
pub fn all_numbers(
    row: &Row,
    places: &[usize],
    context: &Context,
    mut take: impl FnMut(&str, &str) -> bool,
) -> bool {
    places.iter().all(|&place| {
        let name = &row.header.names[place];
        row.parameter(place, context).is_ok_and(|value| is_number(&value) && take(name, &value))
    })
}

impl<T: Reusable> Memory<T> {
    /// What `compile` makes of a row. A row that is in any way unusual is compiled afresh,
    /// so that it fails as it would alone.
    pub fn compiled(
        &mut self,
        row: &Row,
        task: &Task<'_>,
        settings: &Settings,
        context: &Context,
        compile: impl Fn(&str, &Bindings) -> Result<T, Fault>,
    ) -> Result<Compiled<T>, Fault> {
        row.warn_of_summary(task, context);
        let key = Key::of(task, settings);
        if let Some(Entry { header, compiled }) = self.entries.get(&key)
            && (Arc::ptr_eq(header, &row.header) || header.cells == row.header.cells)
        {
            let mut own = compiled.clone();
            if all_numbers(row, &compiled.places, context, |name, value| own.subject.rebind(name, value)) {
                return Ok(own);
            }
        }
        let start = Instant::now();
        let compiled = row.compiled(task, settings, context, compile)?;
        if !all_numbers(row, &compiled.places, context, |_, _| true) {
            return Ok(compiled);
        }
        if self.entries.len() >= MOST_KEPT || self.compiling > MOST_COMPILING {
            self.entries.clear();
            self.compiling = Duration::ZERO;
        }
        self.compiling += start.elapsed();
        self.entries.insert(key, Entry { header: Arc::clone(&row.header), compiled: compiled.clone() });
        Ok(compiled)
    }
}
