//! Reads the columns of `--data` that a formula names.

use std::path::Path;

use encoding_rs::Encoding;
use minorant::List;
use minorant::syntax::{MAX_ROWS, Names};

use crate::fault::Fault;
use crate::table::{self, Fit, Record, Table};

/// The places of the columns that are wanted, or why they cannot be told.
fn wanted_places(header: &[String], names: &Names) -> Result<Vec<usize>, String> {
    if let Some(name) = header.iter().find(|name| names.constants.contains(name)) {
        return Err(format!("has a column `{name}`, which in the formula is a constant; rename the column"));
    }
    let places: Vec<usize> = (0..header.len()).filter(|&place| names.free.contains(&header[place])).collect();
    match places.iter().find(|&&place| header[..place].contains(&header[place])) {
        Some(&place) => Err(format!("names the column `{}` twice", header[place])),
        None => Ok(places),
    }
}

fn push(list: &mut List, record: &Record, name: &str) -> Result<(), String> {
    let mut places = (0..record.names.len()).filter(|&place| record.names[place] == name);
    let text = match (places.next(), places.next()) {
        (Some(place), None) if !record.cells[place].text.is_empty() => &record.cells[place].text,
        (_, Some(_)) => return Err(format!("`{name}` is given twice")),
        _ => return Err(format!("`{name}` is missing")),
    };
    let plain = record.convention.map_or(Ok(text.into()), |convention| convention.with_point(text))?;
    let plain = if plain.is_ascii() { plain } else { plain.replace('−', "-").into() };
    list.push(&plain)
        .map_err(|_| format!("`{name}` is {}, which is no number", table::listed(std::slice::from_ref(text))))
}

/// Each column that has one of the free names, with its name.
pub fn read(
    path: &Path,
    encoding: Option<&'static Encoding>,
    names: &Names,
) -> Result<Vec<(String, List)>, Fault> {
    let judge = |header: &[String]| match wanted_places(header, names) {
        Err(fault) => Fit::Fatal(fault),
        // All but the variable must be there. That passes over a title in which one of the names occurs.
        Ok(numeric)
            if !numeric.is_empty()
                && numeric.len() + usize::from(names.declared.is_none()) >= names.free.len() =>
        {
            Fit::Header { numeric, ends_filled: true }
        }
        Ok(found) if found.is_empty() => Fit::Title,
        Ok(_) => Fit::Faulty(format!("lacks some of the formula's names, {}", table::listed(&names.free))),
    };
    let mut table = Table::open(
        path,
        encoding,
        &format!("any of the formula's names, {}", table::listed(&names.free)),
        judge,
    )?;
    let (file, mut columns, mut rows) = (table.name.clone(), Vec::<(String, List)>::new(), 0);
    let refusal = |cause: String| Fault::Input(format!("cannot read {file}: {cause}"));
    while let Some(record) = table.next().map_err(|error| table::unreadable(&file, &error))? {
        if record.convention.is_some() && record.cells[0].text.starts_with("# ") {
            continue;
        }
        let on_line = |cause: String| refusal(format!("line {}: {cause}", record.line));
        record.flaw.clone().map_or(Ok(()), |flaw| Err(on_line(flaw)))?;
        if rows == 0 {
            let places = wanted_places(&record.names, names).map_err(&on_line)?;
            columns = places.into_iter().map(|place| (record.names[place].clone(), List::new())).collect();
        }
        rows += 1;
        if rows > MAX_ROWS {
            return Err(refusal(format!("it has more rows than the limit of {MAX_ROWS}")));
        }
        columns.iter_mut().try_for_each(|(name, list)| push(list, &record, name)).map_err(on_line)?;
    }
    match (rows, columns.is_empty()) {
        (0, _) => Err(refusal("it has no rows".to_owned())),
        (_, true) => {
            Err(refusal(format!("it has none of the formula's names, {}", table::listed(&names.free))))
        }
        _ => Ok(columns),
    }
}
