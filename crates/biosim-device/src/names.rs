//! Finds things by the names that users type, for a front end such as the console or the web.

use core::fmt;

use biosim_core::{Condition, Cue, Finding, Item, Setting, Signal, Territory};

use crate::Status;

/// Text that names nothing. It displays as a sentence that says what would do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unknown<'a> {
    text: &'a str,
    wanted: Wanted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Wanted {
    Signal,
    Condition(Signal),
    Setting,
    Value(Setting),
    Output(Signal),
    /// A word of a change, which the core refused for this reason.
    Change(biosim_core::Error),
    Pair,
    Seconds,
}

fn find<T: Copy>(
    mut among: impl Iterator<Item = T>,
    name: impl Fn(T) -> &'static str,
    text: &str,
    wanted: Wanted,
) -> Result<T, Unknown<'_>> {
    among.find(|&item| name(item).eq_ignore_ascii_case(text)).ok_or(Unknown { text, wanted })
}

/// The signal of this name, in any letter case.
pub fn signal(text: &str) -> Result<Signal, Unknown<'_>> {
    find(Signal::ALL.iter().copied(), Signal::name, text, Wanted::Signal)
}

/// The signal's condition of this name.
pub fn condition(signal: Signal, text: &str) -> Result<Condition, Unknown<'_>> {
    find(signal.conditions(), Condition::name, text, Wanted::Condition(signal))
}

/// The setting of this name.
pub fn setting(text: &str) -> Result<Setting, Unknown<'_>> {
    find(Setting::ALL.iter().copied(), Setting::name, text, Wanted::Setting)
}

/// A setting's value: a number, or the name of a choice.
pub fn value(setting: Setting, text: &str) -> Result<f32, Unknown<'_>> {
    setting.parse_value(text).ok_or(Unknown { text, wanted: Wanted::Value(setting) })
}

/// The index of the chosen signal's lane of this name. With no signal chosen it is 0, and the
/// instrument will refuse the command for that reason.
pub fn output<'a>(status: &Status, text: &'a str) -> Result<usize, Unknown<'a>> {
    let Some(signal) = status.signal() else { return Ok(0) };
    let lanes = status.lanes().iter().enumerate();
    find(lanes, |(_, lane)| lane.name, text, Wanted::Output(signal)).map(|(index, _)| index)
}

/// Reads a change of the present condition from words such as `vt hr=170 pulse=none lvh=50 over=10`,
/// and gives the seconds of its ramp too. A bare word is a condition, so a finding needs its `=on`.
pub fn change(present: Condition, words: &str) -> Result<(Cue, Option<f32>), Unknown<'_>> {
    let words = words.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let mut bare = words.clone().filter(|word| !word.contains('='));
    let new = bare.next().map(|name| condition(present.signal(), name)).transpose()?;
    if let Some(text) = bare.next() {
        return Err(Unknown { text, wanted: Wanted::Pair });
    }
    let (mut cue, mut over_s) = (Cue::new(new), None);
    for (word, (name, text)) in words.filter_map(|word| Some((word, word.split_once('=')?))) {
        let refused = |error| Unknown { text: word, wanted: Wanted::Change(error) };
        if name.eq_ignore_ascii_case("over") {
            over_s = Some(seconds(text)?);
        } else {
            let item = item(name, text).or_else(|unknown| match name {
                "stage" => Item::of_finding_word(word).map_err(refused),
                _ if Finding::from_name(name).is_some() => {
                    Item::of_finding_word(word).map_err(refused)
                }
                _ => Err(unknown),
            })?;
            // One word gives the territory of an ST shift and that of an infarct.
            if let Item::Setting(Setting::StTerritory, number) = item {
                let territory = Territory::ALL.get(number as usize).copied().map(Item::Territory);
                territory.into_iter().try_for_each(|item| cue.push(item)).map_err(refused)?;
                if new.unwrap_or(present).limits(Setting::StTerritory).is_none() {
                    continue;
                }
            }
            cue.push(item).map_err(refused)?;
        }
    }
    Ok((cue, over_s))
}

/// A setting with its value, or a finding with its severity as a number.
pub(crate) fn item<'a>(name: &'a str, text: &'a str) -> Result<Item, Unknown<'a>> {
    match Finding::from_name(name).zip(text.parse().ok()) {
        Some((finding, percent)) => Ok(Item::Finding(finding, percent)),
        None => setting(name).and_then(|own| Ok(Item::Setting(own, value(own, text)?))),
    }
}

pub(crate) fn seconds(text: &str) -> Result<f32, Unknown<'_>> {
    text.trim_end_matches('s').parse().or(Err(Unknown { text, wanted: Wanted::Seconds }))
}

impl Unknown<'_> {
    /// Points to the console's command that lists what would do.
    pub(crate) fn write_console_hint(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.wanted {
            Wanted::Condition(signal) => write!(f, "; type 'list {signal}'"),
            Wanted::Setting => f.write_str("; type 'settings'"),
            Wanted::Output(_) => f.write_str("; type 'output'"),
            Wanted::Signal => {
                let owned =
                    Signal::ALL.iter().find_map(|&signal| condition(signal, self.text).ok());
                owned.map_or(Ok(()), |own| write!(f, "; type 'start {} {own}'", own.signal()))
            }
            Wanted::Value(_) if self.text.eq_ignore_ascii_case("auto") => {
                f.write_str("; type 'reset'")
            }
            Wanted::Value(_) | Wanted::Change(_) | Wanted::Pair | Wanted::Seconds => Ok(()),
        }
    }
}

impl fmt::Display for Unknown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text;
        match self.wanted {
            Wanted::Signal => {
                write!(f, "there is no signal '{text}'; choose ")?;
                alternatives(f, Signal::ALL.iter().map(|signal| signal.name()))
            }
            Wanted::Condition(signal) => write!(f, "{signal} has no condition '{text}'"),
            Wanted::Setting => write!(f, "there is no setting '{text}'"),
            Wanted::Value(setting) if setting.choices().is_empty() => {
                write!(f, "{setting} takes a number, not '{text}'")
            }
            Wanted::Value(setting) => {
                write!(f, "{setting} takes ")?;
                alternatives(f, setting.choices().iter().copied())?;
                write!(f, ", not '{text}'")
            }
            Wanted::Output(signal) => write!(f, "{signal} has no output '{text}'"),
            Wanted::Change(error) => write!(f, "{text}: {error}"),
            Wanted::Pair => {
                write!(f, "a change has one condition, so '{text}' needs a value, as in hr=90")
            }
            Wanted::Seconds => write!(f, "'{text}' is not a number of seconds"),
        }
    }
}

impl core::error::Error for Unknown<'_> {}

pub(crate) fn alternatives<'a>(
    out: &mut impl fmt::Write,
    names: impl ExactSizeIterator<Item = &'a str>,
) -> fmt::Result {
    let count = names.len();
    names.enumerate().try_for_each(|(index, name)| match index {
        0 => out.write_str(name),
        _ if index + 1 == count => write!(out, " or {name}"),
        _ => write!(out, ", {name}"),
    })
}
