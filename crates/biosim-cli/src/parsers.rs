//! Values that more than one command takes.

use biosim::{Signal, Swap};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub fn signal_parser() -> impl TypedValueParser<Value = Signal> {
    PossibleValuesParser::new(
        Signal::ALL.iter().map(|signal| PossibleValue::new(signal.name()).help(signal.summary())),
    )
    .try_map(|name| name.to_lowercase().parse::<Signal>())
}

pub fn swap_parser() -> impl TypedValueParser<Value = Swap> {
    PossibleValuesParser::new(
        Swap::ALL.iter().map(|swap| PossibleValue::new(swap.name()).help(swap.summary())),
    )
    .try_map(|name| name.to_lowercase().parse::<Swap>())
}

/// For a flag that users may try as `9:10` or `5m`.
pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "give a plain number of seconds, such as 90 or 0.5")
}
