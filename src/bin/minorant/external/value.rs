//! Reads the value that a program has printed.

/// Fortran leaves out the letter of an exponent that has this many digits.
const BARE_EXPONENT_DIGITS: usize = 3;

/// Also as Fortran writes it: `1.5D-03`, and `0.1234-100`.
fn number(word: &str) -> Option<f64> {
    let word = word.trim_end_matches(',').replace(['d', 'D'], "e");
    word.parse().ok().or_else(|| {
        let (mantissa, exponent) = word.split_at(word.rfind(['+', '-'])?);
        // Without these two marks it could be a range, such as 3-100.
        let is_fortran = mantissa.contains('.') && exponent.len() == 1 + BARE_EXPONENT_DIGITS;
        format!("{mantissa}e{exponent}").parse().ok().filter(|_| is_fortran)
    })
}

/// f, or f and f', from the last line that is not empty.
pub fn numbers(output: &str) -> Result<(f64, Option<f64>), String> {
    const SHOWN_LETTERS: usize = 80;
    let line = output
        .split(['\n', '\r'])
        .map(str::trim)
        .rfind(|line| !line.is_empty())
        .ok_or("it printed nothing")?;
    let shown = || line.chars().take(SHOWN_LETTERS).collect::<String>();
    match line.split_whitespace().map(number).collect::<Vec<_>>()[..] {
        [Some(f)] if f.is_finite() => Ok((f, None)),
        [Some(f), Some(df)] if f.is_finite() => Ok((f, Some(df).filter(|df| df.is_finite()))),
        _ => Err(format!("its last line, `{}`, is not one or two finite numbers", shown())),
    }
}

#[cfg(test)]
mod tests {
    use super::numbers;

    #[test]
    fn fortran_numbers_are_read() {
        assert_eq!(numbers("step 1\n  1.5D-03\n\n"), Ok((1.5e-3, None)));
        assert_eq!(numbers("-0.1234-100 .25+101"), Ok((-0.1234e-100, Some(0.25e101))));
    }

    #[test]
    fn dates_ranges_and_overflowed_fields_are_not() {
        for text in ["2024-01-05", "3-100", "1.5-2", "1.5-2.5", "1.5e3-100", "0.5+400", "********", "-"] {
            assert!(numbers(text).is_err(), "{text}");
        }
    }
}
