//! Parsers for options that take one of a few words.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use dotclock_sim::engine::EngineChoice;

/// Parses one of `names`, which `--help` and the completions then list.
pub fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr + Clone + Send + Sync + 'static,
    T::Err: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    PossibleValuesParser::new(names).try_map(|name| name.to_lowercase().parse::<T>())
}

/// Parses `--engine`.
pub fn engine() -> impl TypedValueParser<Value = EngineChoice> {
    one_of(EngineChoice::ALL.iter().map(|choice| choice.name()))
}
