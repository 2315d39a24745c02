//! Other languages' spellings, kept apart from the grammar: LaTeX and Mathematica become plain text, and two
//! tables know every other name.

pub(super) mod foreign;
mod hexadecimal;
mod lacking;
mod latex;
mod mathematica;
mod table;
mod translation;

pub(super) use hexadecimal::to_decimal;
pub(super) use lacking::{advice_on, as_formula, is_lacking, meant};
pub(super) use table::{
    Spelled, all_names, is_fold, is_numpy, is_prefix, languages_of_module, languages_of_name, look_up,
    without_prefix,
};
pub(super) use translation::Translation;

use super::ParseError;

/// The plain form of `text`, if it is in another notation.
pub(super) fn translated(text: &str, parameters: &[&str]) -> Result<Option<Translation>, ParseError> {
    if !text.bytes().any(|byte| matches!(byte, b'\\' | b'$' | b'{' | b'[')) {
        return Ok(None);
    }
    let code = || text.lines().map(|line| line.split('#').next().unwrap_or(line));
    if code().any(|line| line.contains(['\\', '$']) || line.contains("^{")) {
        latex::translate(text, parameters).map(Some)
    } else if code().any(mathematica::has_call) {
        mathematica::translate(text).map(Some)
    } else {
        Ok(None)
    }
}
