//! What a client's commands mean.

use core::fmt;

use biosim_core::{Bounds, Change, Condition, Signal};
use biosim_device::names::{self, Unknown};
use biosim_device::{Command, Status};

use crate::answer::Choices;
use crate::fields::{Fields, Malformed, Value, unescaped};
use crate::order::QueuedCommand;

/// What a client is sent besides state and metrics.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stream {
    Samples,
    Batches,
    None,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box a change in")]
pub(crate) enum Request<'a> {
    QueuedCommand(QueuedCommand),
    /// Tells the students the rhythm, or takes that back.
    Reveal(bool),
    /// Shows the students the rhythms that a quiz offers.
    Offer(Choices),
    TwelveLeads,
    Subscribe(Stream),
    Unlock(&'a str),
}

#[derive(Debug)]
pub(crate) enum Mistake<'a> {
    Json(Malformed<'a>),
    NoType,
    NoSignal,
    UnknownType(&'a str),
    /// A command, and the fields that it takes.
    Fields(&'a str, &'static str),
    UnknownStream(&'a str),
    Name(Unknown<'a>),
    Findings(biosim_core::Error),
}

impl<'a> From<Unknown<'a>> for Mistake<'a> {
    fn from(unknown: Unknown<'a>) -> Self {
        Self::Name(unknown)
    }
}

impl fmt::Display for Mistake<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Json(error) => error.fmt(f),
            Self::Findings(error) => error.fmt(f),
            Self::NoSignal => biosim_device::Error::NoSignal.fmt(f),
            Self::NoType => f.write_str("a command needs a type"),
            Self::UnknownType(kind) => {
                write!(f, "there is no command '{kind}'; the types are")?;
                COMMANDS.iter().try_for_each(|(kind, _)| write!(f, " {kind}"))
            }
            Self::Fields(kind, wanted) => write!(f, "{kind} takes {wanted}"),
            Self::UnknownStream(name) => {
                write!(f, "stream is samples, batches or none, not '{name}'")
            }
            Self::Name(unknown) => unknown.fmt(f),
        }
    }
}

/// Each type, and the fields that it takes besides `type` and `id`.
const COMMANDS: [(&str, &str); 23] = [
    ("start", "a signal, and perhaps a condition"),
    ("choose", "a signal, and perhaps a condition"),
    ("play", "no fields"),
    ("pause", "no fields"),
    ("stop", "no fields"),
    ("set", "a setting and a value"),
    ("reset", "no fields"),
    ("subject", "a number, or no fields for the textbook patient"),
    ("findings", "a value, which is words such as lbbb lvh=70, or empty for none"),
    ("output", "a lane, which names a channel"),
    ("range", "a min and a max, or neither"),
    ("subscribe", "a stream"),
    ("unlock", "a pin, as a string"),
    ("change", "a value, which is words such as vt hr=170 over=10"),
    ("shock", "no fields"),
    (
        "scenario",
        "a value, which is a scenario's name or off, or no fields for the one that was sent",
    ),
    ("line", "a number from 1 and a value, which is that line of a scenario"),
    ("action", "a value, which is the action's name"),
    ("reveal", "no fields"),
    ("conceal", "no fields"),
    ("choices", "a value, which is the names of up to six rhythms, or empty for none"),
    ("twelve-leads", "no fields"),
    ("wake", "no fields"),
];

/// The request, and the `id` to answer it under.
pub(crate) fn parse<'a>(
    text: &'a str,
    status: &Status,
) -> (Option<u32>, Result<Request<'a>, Mistake<'a>>) {
    let (fields, outcome) = Fields::read(text);
    (fields.id, outcome.map_err(Mistake::Json).and_then(|()| fields.request(status)))
}

impl<'a> Fields<'a> {
    fn condition(&self, signal: &'a str) -> Result<Condition, Unknown<'a>> {
        let signal = names::signal(signal)?;
        self.condition.map_or(Ok(signal.default_condition()), |name| names::condition(signal, name))
    }

    fn request(&self, status: &Status) -> Result<Request<'a>, Mistake<'a>> {
        let typed = self.kind.ok_or(Mistake::NoType)?;
        let entry = COMMANDS.iter().find(|(kind, _)| *kind == typed);
        let &(kind, wanted) = entry.ok_or(Mistake::UnknownType(typed))?;
        let text = match self.value {
            Some(Value::Text(text)) => Some(text),
            _ => None,
        };
        // A field that is not used is refused, not ignored: its sender expects it to do something.
        Ok(Request::QueuedCommand(match (kind, self.count, text) {
            ("change", 1, Some(words)) => {
                let signal = status.signal().ok_or(Mistake::NoSignal)?;
                QueuedCommand::Change(Change::read(signal, words).map_err(Unknown::from)?)
            }
            ("scenario", 1, Some("off")) => QueuedCommand::Do(Command::EndScenario),
            ("scenario", 0, _) | ("scenario", 1, Some(_)) => {
                QueuedCommand::Scenario(text.map(unescaped))
            }
            ("line", 2, Some(line)) if let Some(number @ 1..) = self.number => {
                QueuedCommand::ScenarioLine(number, unescaped(line))
            }
            ("action", 1, Some(name)) => {
                QueuedCommand::Change(Change::default().with_action(Some(&unescaped(name))))
            }
            ("wake", 0, _) => QueuedCommand::Wake,
            ("reveal" | "conceal", 0, _) => return Ok(Request::Reveal(kind == "reveal")),
            ("choices", 1, Some(words)) => {
                let (mut choices, mut words) = (Choices::default(), words.split_whitespace());
                for (choice, name) in choices.iter_mut().zip(&mut words) {
                    *choice = names::condition(Signal::Ecg, name)?.rhythm();
                }
                let fits = words.next().is_none();
                return fits
                    .then_some(Request::Offer(choices))
                    .ok_or(Mistake::Fields(kind, wanted));
            }
            ("twelve-leads", 0, _) => return Ok(Request::TwelveLeads),
            ("unlock", 1, _) if let Some(pin) = self.pin => return Ok(Request::Unlock(pin)),
            ("subscribe", 1, _) if let Some(stream) = self.stream => {
                return Ok(Request::Subscribe(match stream {
                    "samples" => Stream::Samples,
                    "batches" => Stream::Batches,
                    "none" => Stream::None,
                    other => return Err(Mistake::UnknownStream(other)),
                }));
            }
            _ => {
                QueuedCommand::Do(self.command(kind, status)?.ok_or(Mistake::Fields(kind, wanted))?)
            }
        }))
    }

    /// `None` if the fields do not suit the type.
    fn command(&self, kind: &str, status: &Status) -> Result<Option<Command>, Mistake<'a>> {
        let chosen_count = 1 + usize::from(self.condition.is_some());
        Ok(Some(match (kind, self.count, self) {
            ("start", count, Self { signal: Some(signal), .. }) if count == chosen_count => {
                Command::Start(self.condition(signal)?)
            }
            ("choose", count, Self { signal: Some(signal), .. }) if count == chosen_count => {
                Command::Choose(self.condition(signal)?)
            }
            ("play", 0, _) => Command::Play,
            ("pause", 0, _) => Command::Pause,
            ("stop", 0, _) => Command::Stop,
            ("reset", 0, _) => Command::Reset,
            ("shock", 0, _) => Command::Shock,
            ("set", 2, &Self { setting: Some(setting), value: Some(value), .. }) => {
                let setting = names::setting(setting)?;
                Command::Set(
                    setting,
                    match value {
                        Value::Number(number) => number,
                        Value::Text(text) => names::value(setting, text)?,
                    },
                )
            }
            ("output", 1, Self { lane: Some(lane), .. }) => {
                Command::SetOutput(names::output(status, lane)?)
            }
            ("subject", 0, _) | ("subject", 1, Self { number: Some(_), .. }) => {
                Command::SetSubject(self.number)
            }
            ("findings", 1, Self { value: Some(Value::Text(words)), .. }) => {
                Command::SetFindings(words.parse().map_err(Mistake::Findings)?)
            }
            ("range", 0, _) => Command::SetRange(None),
            ("range", 2, &Self { min: Some(min), max: Some(max), .. }) => {
                Command::SetRange(Some(Bounds::new(min, max)))
            }
            _ => return Ok(None),
        }))
    }
}
