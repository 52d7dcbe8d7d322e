//! Finds catalogue entries by the names that users type.

use anyhow::{Result, anyhow};
use biosim_core::{Condition, Setting, Signal};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub fn signal_parser() -> impl TypedValueParser<Value = Signal> {
    PossibleValuesParser::new(
        Signal::ALL.iter().map(|signal| PossibleValue::new(signal.name()).help(signal.summary())),
    )
    .try_map(|name| Signal::from_name(&name.to_lowercase()).ok_or("no such signal"))
}

fn tidied(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-")
}

/// A sentence that offers the name nearest to a mistyped one; empty if none is near.
fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    let scored = names.map(|name| (strsim::jaro_winkler(typed, name), name));
    let nearest = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    nearest
        .filter(|(score, _)| *score > 0.7)
        .map_or(String::new(), |(_, name)| format!(" Did you mean '{name}'?"))
}

pub fn condition(signal: Signal, typed: &str) -> Result<Condition> {
    let name = tidied(typed);
    signal.condition(&name).ok_or_else(|| {
        let hint = match Signal::ALL.iter().find(|other| other.condition(&name).is_some()) {
            Some(other) => format!(" It is a condition of {other}."),
            None => suggestion(&name, signal.conditions().map(Condition::name)),
        };
        anyhow!(
            "{signal} has no condition '{}'.{hint} 'biosim list {signal}' shows them all",
            typed.escape_debug()
        )
    })
}

pub fn setting(typed: &str) -> Result<Setting> {
    let name = tidied(typed);
    Setting::from_name(&name).ok_or_else(|| {
        let hint = suggestion(&name, Setting::ALL.iter().map(|setting| setting.name()));
        anyhow!("there is no setting '{}'.{hint}", typed.escape_debug())
    })
}

/// A setting's value from its text. Its range is the model's to check.
pub fn parse_value(setting: Setting, text: &str) -> Result<f32> {
    setting.parse_value(text.trim()).ok_or_else(|| {
        let wanted = match setting.choices() {
            [] => "a number".to_owned(),
            choices => choices.join(" or "),
        };
        anyhow!("{setting} takes {wanted}, not '{}'", text.trim().escape_debug())
    })
}

/// The text that `parse_value` reads back as this value.
pub fn value_text(setting: Setting, value: f32) -> String {
    setting.choice_name(value).map_or_else(|| value.to_string(), str::to_owned)
}

/// A figure for people: without the last digits' rounding noise.
pub fn rounded(value: f32) -> f32 {
    (f64::from(value) * 1e4).round() as f32 / 1e4
}

/// A range with its unit, for people.
pub fn range_text(range: biosim_core::Bounds, unit: &str) -> String {
    format!("{} to {} {unit}", rounded(range.min()), rounded(range.max())).trim_end().to_owned()
}

/// For a flag that users may try as `9:10` or `5m`.
pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "give a plain number of seconds, such as 90 or 0.5")
}
