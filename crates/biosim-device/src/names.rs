//! Finds things by the names that users type, for a front end such as the console or the web.

use core::fmt;

use biosim_core::{Change, ChangeError, Condition, Cue, Setting, Signal, spelling};

use crate::Status;

/// Text that names nothing. It displays as a sentence that says what would do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unknown<'a>(UnknownWord<'a>);

#[derive(Clone, Copy, Debug, PartialEq)]
enum UnknownWord<'a> {
    Signal(&'a str),
    Output(Signal, &'a str),
    /// Anything that a change may name.
    Word(ChangeError<'a>),
    NoAction,
}

impl<'a> From<ChangeError<'a>> for Unknown<'a> {
    fn from(error: ChangeError<'a>) -> Self {
        Self(UnknownWord::Word(error))
    }
}

/// The signal of this name, as [`spelling`] reads it.
pub fn signal(text: &str) -> Result<Signal, Unknown<'_>> {
    spelling::signal(text).ok_or(Unknown(UnknownWord::Signal(text)))
}

/// The signal's condition of this name.
pub fn condition(signal: Signal, text: &str) -> Result<Condition, Unknown<'_>> {
    Ok(Change::read_condition(signal, text)?)
}

/// The setting of this name.
pub fn setting(text: &str) -> Result<Setting, Unknown<'_>> {
    Ok(Change::read_setting(text)?)
}

/// A setting's value: a number, or the name of a choice.
pub fn value(setting: Setting, text: &str) -> Result<f32, Unknown<'_>> {
    Ok(Change::read_value(setting, text)?)
}

/// The index of the chosen signal's lane of this name. With no signal chosen it is 0, and the
/// instrument will refuse the command for that reason.
pub fn output<'a>(status: &Status, text: &'a str) -> Result<usize, Unknown<'a>> {
    let Some(signal) = status.signal() else { return Ok(0) };
    let index = status.lanes().iter().position(|lane| spelling::spells(text, lane.name));
    index.ok_or(Unknown(UnknownWord::Output(signal, text)))
}

/// Reads a change of the present condition as [`Change::read`] does, and gives the seconds of its
/// ramp too. An action is refused, since only a [`Change`] can hold one.
pub fn change(present: Condition, words: &str) -> Result<(Cue, Option<f32>), Unknown<'_>> {
    let change = Change::read(present.signal(), words)?;
    change.action().map_or(Ok((change.cue().clone(), change.over_s())), |_| {
        Err(Unknown(UnknownWord::NoAction))
    })
}

impl Unknown<'_> {
    /// Points to the console's command that lists what would do.
    pub(crate) fn write_console_hint(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            UnknownWord::Output(..) => f.write_str("; type 'output'"),
            UnknownWord::Signal(text) => {
                let owned =
                    Signal::ALL.iter().find_map(|&signal| spelling::condition(signal, text));
                owned.map_or(Ok(()), |own| write!(f, "; type 'start {} {own}'", own.signal()))
            }
            UnknownWord::Word(error) if let Some(signal) = error.unknown_condition_of() => {
                write!(f, "; type 'list {signal}'")
            }
            UnknownWord::Word(error) if error.is_unknown_setting() => {
                f.write_str("; type 'settings'")
            }
            UnknownWord::Word(error) if error.text().eq_ignore_ascii_case("auto") => {
                f.write_str("; type 'reset'")
            }
            UnknownWord::Word(_) | UnknownWord::NoAction => Ok(()),
        }
    }
}

impl fmt::Display for Unknown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            UnknownWord::Signal(text) => {
                write!(f, "there is no signal '{text}'; choose ")?;
                alternatives(f, Signal::ALL.iter().map(|signal| signal.name()))
            }
            UnknownWord::Output(signal, text) => write!(f, "{signal} has no output '{text}'"),
            UnknownWord::Word(error) => error.fmt(f),
            UnknownWord::NoAction => f.write_str("an action must be taken on its own here"),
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
