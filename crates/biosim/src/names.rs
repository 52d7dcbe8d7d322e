//! Finds things by the names that people type, as [`spelling`] reads them. An error offers a name if
//! one is near.

use biosim_core::{
    Change, ChangeError, Condition, Cue, Finding, Findings, Item, Setting, Signal, spelling,
};

use crate::{Error, Result, options};

pub(crate) fn tidied(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-")
}

/// Words that name nothing, with where to find those that do.
impl From<ChangeError<'_>> for Error {
    fn from(error: ChangeError<'_>) -> Self {
        match error.refusal() {
            Some(refusal) => refusal.into(),
            None if error.is_unknown_finding() => {
                advice!("{error}; ", options::LIST_FINDINGS, " shows them all")
            }
            None if error.unknown_condition_of().is_some() => {
                advice!("{error}; ", options::LIST, " shows them all")
            }
            None => refusal!("{error}"),
        }
    }
}

/// A sentence that offers a name; empty if there is none.
pub(crate) fn offer(name: Option<&str>) -> String {
    name.map_or(String::new(), |name| format!(" Did you mean '{name}'?"))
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
            nearest: ours.or_else(|| spelling::nearest(&name, all())),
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
    spelling::signal(typed).ok_or_else(|| {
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
    Ok(Change::read_condition(signal, typed)?)
}

/// A setting.
///
/// # Errors
///
/// If there is none of that name.
pub fn setting(typed: &str) -> Result<Setting> {
    Ok(Change::read_setting(typed)?)
}

/// Findings with one more word applied, such as `lvh`, `lvh=80`, `lvh=off`, `lvh+rbbb`, `stage=old` or `severity=80`.
///
/// # Errors
///
/// As [`Findings::with_word`], or if a stage is given and there is no infarct.
pub fn with_finding(findings: Findings, typed: &str) -> Result<Findings> {
    Change::read_findings(typed)?.items().iter().try_fold(findings, |findings, &item| {
        let lacks_its_infarct = matches!(item, Item::Stage(_)) && !findings.has(Finding::Infarct);
        require!(!lacks_its_infarct, "stage is that of an infarct; add the finding infarct");
        Ok(Cue::from(item).findings_after(findings)?)
    })
}

/// A setting's value from its text. Its range is the model's to check.
///
/// # Errors
///
/// If it is neither a number nor one of the setting's choices.
pub fn parse_value(setting: Setting, text: &str) -> Result<f32> {
    Ok(Change::read_value(setting, text)?)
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
