//! Finds things by the names that users type, for a front end such as the console or the web.

use core::fmt;

use biosim_core::{Condition, Setting, Signal};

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
            Wanted::Value(_) => Ok(()),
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
