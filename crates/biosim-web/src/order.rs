//! What a client asks of the instrument, in a form that can wait in its slot.

use biosim_core::{Change, Scenario, Signal};
use biosim_device::{Command, Error, Instrument, OutputFilters, Outputs};
use heapless::String;

/// It has room for a letter more than a scenario's line may have, so that the reader sees when one is too long.
pub(crate) type Text = String<{ Scenario::LONGEST_LINE + 4 }, u8>;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box a change in")]
pub(crate) enum QueuedCommand {
    Do(Command),
    Change(Change),
    ScenarioLine(u32, Text),
    /// A shipped one, or else the one whose lines have been sent.
    Scenario(Option<Text>),
    /// Starts a patient, if nobody has done anything since power-on.
    Wake,
}

impl QueuedCommand {
    pub(crate) fn carry_out(
        &self,
        instrument: &mut Instrument<'_, impl OutputFilters, impl Outputs>,
    ) -> Result<(), Error> {
        match self {
            Self::Do(command) => instrument.execute(*command),
            Self::Change(change) => instrument.make(change),
            Self::ScenarioLine(number, line) => instrument.read_scenario_line(*number, line),
            Self::Scenario(name) => instrument.start_scenario(name.as_deref()),
            Self::Wake if instrument.status().revision() > 0 => Ok(()),
            Self::Wake => instrument.execute(Command::Start(Signal::Bedside.default_condition())),
        }
    }
}
