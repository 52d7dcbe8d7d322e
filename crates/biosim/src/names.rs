//! Finds things by the names that people type: in any letter case, with `_` or a space for `-`.
//! An error suggests the nearest name.

use biosim_core::{Condition, Finding, Findings, Setting, Signal, Stage};

use crate::{Error, Result};

pub(crate) fn tidied(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-")
}

/// The name nearest to a mistyped one, if any is near.
fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let scored = names.map(|name| (strsim::jaro_winkler(typed, name), name));
    let nearest = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    nearest.filter(|(score, _)| *score > 0.7).map(|(_, name)| name)
}

/// A sentence that offers a name; empty if there is none.
pub(crate) fn offer(name: Option<&str>) -> String {
    name.map_or(String::new(), |name| format!(" Did you mean '{name}'?"))
}

fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    offer(nearest(typed, names))
}

/// What other toolkits call our options, which no likeness of spelling would lead to.
const OTHERS_NAMES: [(&str, &str); 9] = [
    ("heart-rate", "hr"),
    ("heartrate", "hr"),
    ("bpm", "hr"),
    ("sampling-rate", "rate"),
    ("sample-rate", "rate"),
    ("fs", "rate"),
    ("random-state", "seed"),
    ("length", "duration"),
    ("respiratory-rate", "breathing-rate"),
];

/// The name of one of these options or of a setting, as the catalogue spells it.
pub(crate) fn option(typed: &str, options: &[&'static str]) -> Result<&'static str> {
    let name = tidied(typed);
    let all = || options.iter().copied().chain(Setting::ALL.iter().map(|setting| setting.name()));
    // A list may be named in the singular or in the plural.
    let is_meant = |own: &&str| {
        *own == name
            || ["finding", "condition"].contains(&own.trim_end_matches('s'))
                && own.trim_end_matches('s') == name.trim_end_matches('s')
    };
    all().find(is_meant).ok_or_else(|| {
        let ours = OTHERS_NAMES.iter().find(|(theirs, _)| *theirs == name).map(|&(_, ours)| ours);
        Error::UnknownOption {
            name: typed.to_owned(),
            nearest: ours.or_else(|| nearest(&name, all())),
        }
    })
}

/// These options come first, and then the settings in the catalogue's order.
pub(crate) fn place_of_option(name: &str, options: &[&str]) -> Option<usize> {
    let settings = Setting::ALL.iter().map(|setting| setting.name());
    options.iter().copied().chain(settings).position(|own| own == name)
}

/// A signal.
///
/// # Errors
///
/// If there is none of that name.
pub fn signal(typed: &str) -> Result<Signal> {
    Signal::from_name(&tidied(typed)).ok_or_else(|| {
        let names: Vec<&str> = Signal::ALL.iter().map(|signal| signal.name()).collect();
        refusal!("there is no signal '{}', only {}", typed.escape_debug(), names.join(", "))
    })
}

/// A signal's condition.
///
/// # Errors
///
/// If it has none of that name.
pub fn condition(signal: Signal, typed: &str) -> Result<Condition> {
    let name = tidied(typed);
    signal.condition(&name).ok_or_else(|| {
        let hint = match Signal::ALL.iter().find(|other| other.condition(&name).is_some()) {
            Some(other) => format!(" It is a condition of {other}."),
            None => suggestion(&name, signal.conditions().map(Condition::name)),
        };
        refusal!(
            "{signal} has no condition '{}'.{hint} 'biosim list {signal}' shows them all",
            typed.escape_debug()
        )
    })
}

/// A setting.
///
/// # Errors
///
/// If there is none of that name.
pub fn setting(typed: &str) -> Result<Setting> {
    let name = tidied(typed);
    Setting::from_name(&name).ok_or_else(|| {
        let hint = suggestion(&name, Setting::ALL.iter().map(|setting| setting.name()));
        refusal!("there is no setting '{}'.{hint}", typed.escape_debug())
    })
}

/// Findings with one more word applied, such as `lvh`, `lvh=80`, `lvh=off`, `stage=old` or `severity=80`.
///
/// # Errors
///
/// As [`Findings::with_word`], or if a stage is given and there is no infarct.
pub fn with_finding(findings: Findings, typed: &str) -> Result<Findings> {
    let word = typed.split('=').map(tidied).collect::<Vec<_>>().join("=");
    let (name, value) = word.split_once('=').unwrap_or((&word, ""));
    if name == "stage" {
        require!(
            findings.has(Finding::Infarct),
            "stage is that of an infarct; add the finding infarct"
        );
        let stages: Vec<&str> = Stage::ALL.iter().map(|stage| stage.name()).collect();
        require!(
            stages.contains(&value),
            "stage takes {}, not '{}'",
            stages.join(" or "),
            value.escape_debug()
        );
    } else if !["severity", "territory"].contains(&name) && Finding::from_name(name).is_none() {
        let hint = suggestion(name, Finding::ALL.iter().map(|finding| finding.name()));
        refuse!(
            "there is no finding '{}'.{hint} 'biosim list --findings' shows them all",
            name.escape_debug()
        );
    }
    Ok(findings.with_word(&word)?)
}

/// A setting's value from its text. Its range is the model's to check.
///
/// # Errors
///
/// If it is neither a number nor one of the setting's choices.
pub fn parse_value(setting: Setting, text: &str) -> Result<f32> {
    setting.parse_value(text.trim()).ok_or_else(|| {
        let wanted = match setting.choices() {
            [] => "a number".to_owned(),
            choices => choices.join(" or "),
        };
        refusal!("{setting} takes {wanted}, not '{}'", text.trim().escape_debug())
    })
}

/// The text that [`parse_value`] reads back as this value.
pub fn value_text(setting: Setting, value: f32) -> String {
    setting.choice_name(value).map_or_else(|| value.to_string(), str::to_owned)
}

/// A figure for people: without the last digits' rounding noise.
pub(crate) fn rounded(value: f32) -> f32 {
    (f64::from(value) * 1e4).round() as f32 / 1e4
}

/// A range with its unit, for people.
pub(crate) fn range_text(range: biosim_core::Bounds, unit: &str) -> String {
    format!("{} to {} {unit}", rounded(range.min()), rounded(range.max())).trim_end().to_owned()
}

/// The place of a channel among these.
pub(crate) fn channel(names: &[&str], typed: &str) -> Result<usize> {
    let exact = names.iter().position(|&name| name == typed);
    exact.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(typed))).ok_or_else(
        || {
            refusal!(
                "there is no channel '{}'; this signal has {}",
                typed.escape_debug(),
                names.join(", ")
            )
        },
    )
}

/// A name for a constant in Rust or C, in capitals.
///
/// # Errors
///
/// Unless it is a letter and then letters, digits and `_`.
pub fn identifier(typed: &str) -> Result<String> {
    let is_name = typed.starts_with(|first: char| first.is_ascii_alphabetic())
        && typed.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    require!(is_name, "a name is a letter, and then letters, digits and _");
    Ok(typed.to_ascii_uppercase())
}
