//! Reads the value that a program has printed.

/// f, or f and f', from the last line that is not empty.
pub fn numbers(output: &str) -> Result<(f64, Option<f64>), String> {
    const SHOWN_LETTERS: usize = 80;
    let line = output
        .split(['\n', '\r'])
        .map(str::trim)
        .rfind(|line| !line.is_empty())
        .ok_or("it printed nothing")?;
    // Fortran writes its exponent with a D.
    let number = |word: &str| word.trim_end_matches(',').replace(['d', 'D'], "e").parse::<f64>().ok();
    let shown = || line.chars().take(SHOWN_LETTERS).collect::<String>();
    match line.split_whitespace().map(number).collect::<Vec<_>>()[..] {
        [Some(f)] if f.is_finite() => Ok((f, None)),
        [Some(f), Some(df)] if f.is_finite() => Ok((f, Some(df).filter(|df| df.is_finite()))),
        _ => Err(format!("its last line, `{}`, is not one or two finite numbers", shown())),
    }
}
