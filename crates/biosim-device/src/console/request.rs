//! The console's language.

use core::fmt;

use biosim_core::{Bounds, Cable, Change, Condition, Findings, Switch};
use heapless::Vec;

use super::plotter::Plot;
use super::reports::Report;
use crate::names::{self, Unknown};
use crate::{Command, Status};

/// Each command's form, and what it does.
pub(super) const HELP: &[(&str, &str)] = &[
    ("start SIGNAL [CONDITION]", "play a signal, as in 'start ecg afib'"),
    ("choose [SIGNAL] CONDITION", "choose a condition without starting it"),
    ("play", "start the chosen condition, or go on after a pause"),
    ("pause", "hold the output"),
    ("stop", "return the output to mid-scale"),
    ("list [SIGNAL]", "show the signals, or a signal's conditions"),
    ("subject NUMBER | off", "play a person of the population, or the textbook patient"),
    (
        "finding [NAME[=PERCENT]]",
        "show the findings, or add some, as in 'finding lvh=70'; also NAME=off, or off",
    ),
    ("settings", "show the settings, with their values and ranges"),
    ("set SETTING VALUE", "change a setting, as in 'set hr 90'"),
    ("draft SETTING VALUE", "prepare a setting, to be applied later"),
    ("apply", "apply the drafted settings together"),
    ("cancel", "drop the drafted settings"),
    ("ramp SETTING VALUE over SECONDS", "move a setting or a finding's severity gradually"),
    ("change WORDS", "make several changes at once, as in 'change vt hr=200 pulse=none'"),
    ("shock", "shock a bedside patient"),
    ("cuff", "start a reading of their blood pressure cuff"),
    ("give DRUG", "give them a drug, as in 'give adrenaline', after 'set reflexes on'"),
    ("scenario [NAME | off]", "show the scenarios and the present step, start one, or leave it"),
    ("paste", "read a scenario of your own, up to a line of 'end', and start it"),
    ("action NAME", "take a branch of the scenario's step, or its timed one with 'action next'"),
    ("reset", "return the settings to their defaults"),
    ("output [CHANNEL]", "show the channels, or send one to the pin"),
    ("cable 3 | 5 | 10", "drive a cable of so many wires, on a board that has their outputs"),
    ("range LOW HIGH | auto", "set what the lowest and highest DAC codes stand for"),
    ("filter [NUMBER]", "show the output filter (also m), or select one (also 0, 1, 2)"),
    ("emphasis on | off", "undo the output filter's blurring"),
    ("plot on | dac | off", "stream the signal, or the DAC and its loopback, to a serial plotter"),
    ("metrics", "show the live figures"),
    ("status", "show what is chosen and set"),
    ("signal SIGNAL", "stop, and choose a signal in the display's menu"),
    ("menu", "stop, and show the display's menu"),
    ("cover", "stop, and show the display's cover"),
    ("info", "show the version, the DAC, the queue and its underruns (also i)"),
    ("selftest", "stop, test the board for some seconds, and print a block for a report"),
    ("help", "show this (also h)"),
];

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box a change in")]
pub(super) enum Request<'a> {
    Nothing,
    Do(Command),
    Show(Report),
    Plot(Plot),
    Change(Change),
    Scenario(&'a str),
    Paste,
    SelfTest,
}

#[derive(Debug)]
pub(super) enum Mistake<'a> {
    UnknownCommand(&'a str),
    /// With the form that the command takes.
    Usage(&'static str),
    Name(Unknown<'a>),
    NoSignal,
    /// A word about findings, and what is wrong with it.
    Finding(&'a str, biosim_core::Error),
}

impl<'a> From<Unknown<'a>> for Mistake<'a> {
    fn from(unknown: Unknown<'a>) -> Self {
        Self::Name(unknown)
    }
}

impl fmt::Display for Mistake<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownCommand(word) => write!(f, "there is no command '{word}'; type 'help'"),
            Self::Finding(word, error) => write!(f, "{word}: {error}; 'finding' lists them"),
            Self::NoSignal => crate::Error::NoSignal.fmt(f),
            Self::Usage(form) => write!(f, "write it as '{form}'"),
            Self::Name(unknown) => unknown.fmt(f).and_then(|()| unknown.write_console_hint(f)),
        }
    }
}

/// The word's own entry in the help, whatever its letter case or short form.
fn look_up(word: &str) -> Option<(&'static str, &'static str)> {
    let word = match word {
        "h" | "H" | "?" => "help",
        "i" | "I" => "info",
        "m" | "M" => "filter",
        word => word,
    };
    let mut entries = HELP.iter().filter_map(|&(form, _)| Some((form.split(' ').next()?, form)));
    entries.find(|(verb, _)| verb.eq_ignore_ascii_case(word))
}

fn switch(word: &str) -> Option<Switch> {
    let mut choices = [("on", Switch::On), ("off", Switch::Off)].into_iter();
    choices.find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, choice)| choice)
}

/// A lone word is a signal, or else a condition of the chosen signal.
fn condition<'a>(
    first: &'a str,
    second: Option<&'a str>,
    status: &Status,
) -> Result<Condition, Unknown<'a>> {
    match (names::signal(first), second, status.condition()) {
        (Ok(signal), Some(name), _) => names::condition(signal, name),
        (Ok(signal), None, Some(chosen)) if chosen.signal() == signal => Ok(chosen),
        (Ok(signal), None, _) => Ok(signal.default_condition()),
        (Err(_), None, Some(chosen)) => names::condition(chosen.signal(), first),
        (Err(unknown), ..) => Err(unknown),
    }
}

impl<'a> Request<'a> {
    pub(super) fn parse(line: &'a str, status: &Status) -> Result<Self, Mistake<'a>> {
        // Those that take more words read the line itself, so a seventh is enough to refuse another.
        let words: Vec<&str, 7> = line.split_ascii_whitespace().take(7).collect();
        let Some((&first, arguments)) = words.split_first() else { return Ok(Self::Nothing) };
        if let (Ok(channel), []) = (first.parse(), arguments) {
            return Ok(Self::Do(Command::SetFilter(channel)));
        }
        let (verb, form) = look_up(first).ok_or(Mistake::UnknownCommand(first))?;
        let usage = || Mistake::Usage(form);
        let rest = line.trim().get(first.len()..).unwrap_or_default().trim_start();
        let report = match (verb, arguments) {
            ("ramp" | "change", [_, ..]) => {
                let signal = status.signal().ok_or(Mistake::NoSignal)?;
                let change = Change::read(signal, rest).map_err(Unknown::from)?;
                let lacks_its_time = verb == "ramp" && change.over_s().is_none();
                return if lacks_its_time { Err(usage()) } else { Ok(Self::Change(change)) };
            }
            ("cuff", []) | ("give", [_]) => {
                let change = Change::read(status.signal().ok_or(Mistake::NoSignal)?, line)
                    .map_err(Unknown::from)?;
                return Ok(Self::Change(change));
            }
            ("scenario", []) => Report::Scenarios,
            ("scenario", [word]) if switch(word) == Some(Switch::Off) => {
                return Ok(Self::Do(Command::EndScenario));
            }
            ("scenario", [name]) => return Ok(Self::Scenario(name)),
            ("paste", []) => return Ok(Self::Paste),
            ("selftest", []) => return Ok(Self::SelfTest),
            ("action", [_, ..]) => {
                return Ok(Self::Change(Change::default().with_action(Some(rest))));
            }
            ("help", _) => Report::Help,
            ("info", []) => Report::Info,
            ("status", []) => Report::Status,
            ("metrics", []) => Report::Metrics,
            ("settings", []) => Report::Sliders,
            ("output", []) => Report::Lanes,
            ("filter", []) => Report::Filter,
            ("finding", []) => Report::Findings,
            ("finding", ["off"]) => return Ok(Self::Do(Command::SetFindings(Findings::NONE))),
            ("finding", _) => {
                let with = |findings: Findings, word| {
                    findings.with_word(word).map_err(|error| Mistake::Finding(word, error))
                };
                let findings =
                    line.split_ascii_whitespace().skip(1).try_fold(status.findings(), with)?;
                return Ok(Self::Do(Command::SetFindings(findings)));
            }
            ("list", []) => Report::Signals,
            ("list", [signal]) => Report::Conditions(names::signal(signal)?),
            ("plot", [word]) => {
                return match switch(word) {
                    Some(Switch::On) => Ok(Self::Plot(Plot::Signal)),
                    Some(_) => Ok(Self::Plot(Plot::Off)),
                    None if word.eq_ignore_ascii_case("dac") => Ok(Self::Plot(Plot::Loopback)),
                    None => Err(usage()),
                };
            }
            _ => return command(verb, arguments, status)?.map(Self::Do).ok_or_else(usage),
        };
        Ok(Self::Show(report))
    }
}

/// `None` if the arguments do not suit the verb.
fn command<'a>(
    verb: &str,
    arguments: &[&'a str],
    status: &Status,
) -> Result<Option<Command>, Unknown<'a>> {
    Ok(Some(match (verb, arguments) {
        ("start" | "choose", [first, rest @ ..]) if rest.len() <= 1 => {
            let condition = condition(first, rest.first().copied(), status)?;
            if verb == "start" { Command::Start(condition) } else { Command::Choose(condition) }
        }
        ("set" | "draft", [setting, value]) => {
            let setting = names::setting(setting)?;
            let value = names::value(setting, value)?;
            if verb == "set" {
                Command::Set(setting, value)
            } else {
                Command::Draft(setting, value)
            }
        }
        ("subject", [word]) if switch(word) == Some(Switch::Off) => Command::SetSubject(None),
        ("subject", [number]) => return Ok(number.parse().ok().map(Some).map(Command::SetSubject)),
        ("shock", []) => Command::Shock,
        ("play", []) => Command::Play,
        ("pause", []) => Command::Pause,
        ("stop", []) => Command::Stop,
        ("apply", []) => Command::Apply,
        ("cancel", []) => Command::Cancel,
        ("reset", []) => Command::Reset,
        ("menu", []) => Command::ShowMenu,
        ("cover", []) => Command::ShowCover,
        ("signal", [signal]) => Command::ChooseSignal(names::signal(signal)?),
        ("output", [lane]) => Command::SetOutput(names::output(status, lane)?),
        ("cable", [word]) => {
            let is_named = |cable: &Cable| {
                word.parse() == Ok(cable.wires()) || word.eq_ignore_ascii_case(cable.name())
            };
            return Ok(Cable::ALL.iter().copied().find(is_named).map(Command::SetCable));
        }
        ("range", [word]) if word.eq_ignore_ascii_case("auto") => Command::SetRange(None),
        ("range", [both]) if let Some((low, high)) = both.split_once("..") => {
            return command(verb, &[low, high], status);
        }
        ("range", [low, high]) => {
            let ends = low.parse().ok().zip(high.parse().ok());
            return Ok(ends.map(|(low, high)| Command::SetRange(Some(Bounds::new(low, high)))));
        }
        ("filter", [channel]) => return Ok(channel.parse().ok().map(Command::SetFilter)),
        ("emphasis", [word]) => {
            return Ok(switch(word).map(|choice| Command::SetPreEmphasis(choice == Switch::On)));
        }
        _ => return Ok(None),
    }))
}
