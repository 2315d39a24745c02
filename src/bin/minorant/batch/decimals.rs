//! Reads numbers as a spreadsheet writes them, and refuses those that could mean two things.

/// Whether a comma stands directly between two digits.
fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|three| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit())
}

/// Whether `text` is a whole number with `separator` between its thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+', '−']).split(separator);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'));
    leads && text.contains(separator) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether `text` is a bare number in parentheses, which is how accountants write a negative one.
fn is_bracketed(text: &str) -> bool {
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| inside.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte)))
}

/// The two ends with decimal points. Semicolons between the cells are the sign of a decimal comma.
pub fn with_points(formula: &str, ends: [String; 2], delimiter: char) -> Result<[String; 2], String> {
    if let Some(end) = ends.iter().find(|end| is_bracketed(end)) {
        return Err(format!(
            "`{end}` is ambiguous: its parentheses could mark a negative number; write it without them"
        ));
    }
    let uses_comma = |end: &str| has_decimal_comma(end) && !end.contains('(');
    let ambiguous = |end, mark| {
        Err(format!(
            "`{end}` is ambiguous: its {mark} could mark decimals or thousands; write it without one, or add a 0"
        ))
    };
    if !ends.iter().any(|end| uses_comma(end)) {
        return Ok(ends);
    }
    if has_decimal_comma(formula) {
        return Err("the formula is ambiguous: the row has decimal commas, but in a formula a comma separates arguments; \
                    write decimals with a point and put a space after each comma"
            .to_owned());
    }
    let [a, b] = ends.map(|end| match end.split_once(',') {
        _ if is_grouped(&end, '.') => ambiguous(end, "point"),
        _ if is_grouped(&end, ',') && delimiter != ';' => ambiguous(end, "comma"),
        Some((whole, fraction)) if is_grouped(whole, '.') => {
            Ok(format!("{}.{fraction}", whole.replace('.', "")))
        }
        _ if uses_comma(&end) && !end.contains('.') => Ok(end.replace(',', ".")),
        _ => Ok(end),
    });
    Ok([a?, b?])
}
