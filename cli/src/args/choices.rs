//! Parsers for flags with a list of values.

use auricle_engine::Quality;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses one of `names` into the value beside it.
pub fn choice<T: Copy + Send + Sync + 'static>(
    names: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|(name, _)| *name)).try_map(|chosen| {
        names
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&chosen))
            .map(|(_, value)| *value)
            .ok_or("not a choice")
    })
}

pub fn quality() -> impl TypedValueParser<Value = Quality> {
    choice(&[("eco", Quality::Eco), ("standard", Quality::Standard), ("high", Quality::High)])
}

pub fn switch() -> impl TypedValueParser<Value = bool> {
    choice(&[("on", true), ("off", false)])
}
