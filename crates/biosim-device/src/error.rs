use core::fmt;

use biosim_core::{Bounds, Cable, Condition, Scenario, ScenarioError, Setting};

use crate::Config;
use crate::names::alternatives;
use crate::number::{Number, Unit};

/// Why a request was refused. The instrument goes on as it was.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// No signal has been chosen.
    NoSignal,
    /// Nothing is playing that could be paused.
    NotRunning,
    /// The setting changes nothing that the instrument plays.
    #[non_exhaustive]
    NoSlider {
        /// The setting at fault.
        setting: Setting,
        /// The chosen condition.
        condition: Condition,
    },
    /// A value is NaN or outside its slider's range.
    #[non_exhaustive]
    OutsideClinicalRange {
        /// The setting at fault.
        setting: Setting,
        /// The value that was asked for.
        value: f32,
        /// The chosen condition.
        condition: Condition,
        /// The slider's range.
        range: Bounds,
    },
    /// The signal has no such lane.
    #[non_exhaustive]
    NoSuchOutput {
        /// The lane that was asked for.
        lane: usize,
    },
    /// No filter is fitted on this channel.
    #[non_exhaustive]
    NoSuchFilter {
        /// The channel that was asked for.
        channel: u8,
    },
    /// Pre-emphasis was asked for, but there is no filter to undo.
    NoFilters,
    /// A range's low end is not below its high end.
    EmptyRange,
    /// The latency is outside [`Config::VALID_LATENCY_MS`].
    #[non_exhaustive]
    BadLatency {
        /// The latency that was asked for.
        latency_ms: u16,
    },
    /// The model or the DAC's scale refused.
    Core(biosim_core::Error),
    /// Findings were given while the chosen signal is not of a heart.
    NoHeart,
    /// A scenario has a fault.
    Scenario(ScenarioError),
    /// No shipped scenario has the name that was given.
    NoSuchScenario,
    /// The instrument was given no [`Scenarios`](crate::Scenarios) to keep one in.
    NoRoomForScenarios,
    /// No scenario is playing, or its step has no branch for the action.
    NoSuchAction,
    /// A ramp was asked for, with no number and no graded finding.
    NothingToRamp,
    /// The instrument has too few outputs for a cable.
    #[non_exhaustive]
    NotWiredFor {
        /// The cable that was asked for.
        cable: Cable,
        /// The widest that it drives; `None` if it has one pin.
        wired: Option<Cable>,
    },
    /// A cable's outputs were given no attenuator.
    NoAttenuator,
    /// A range was set for a cable's outputs.
    AlwaysTrueSize,
}

impl From<ScenarioError> for Error {
    fn from(error: ScenarioError) -> Self {
        Self::Scenario(error)
    }
}

impl From<biosim_core::Error> for Error {
    fn from(error: biosim_core::Error) -> Self {
        Self::Core(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoSignal => f.write_str("no signal is chosen; start one first"),
            Self::NoHeart => {
                f.write_str("findings are of ecg, patient and bedside; start one of those first")
            }
            Self::NotRunning => f.write_str("nothing is playing"),
            Self::NoSlider { setting, condition } => {
                write!(
                    f,
                    "the instrument has no setting {setting} for {} {condition}",
                    condition.signal()
                )
            }
            Self::OutsideClinicalRange { setting, value, condition, range } => {
                write!(
                    f,
                    "{setting} is {value}, outside {} to {}{}, the range for {} {condition}",
                    Number(range.min()),
                    Number(range.max()),
                    Unit(setting.unit()),
                    condition.signal(),
                )
            }
            Self::NoSuchOutput { lane } => write!(f, "this signal has no output {lane}"),
            Self::NoSuchFilter { channel } => write!(f, "no filter is fitted on channel {channel}"),
            Self::NoFilters => f.write_str("there is no output filter for pre-emphasis to undo"),
            Self::EmptyRange => f.write_str("a range's low end must be below its high end"),
            Self::BadLatency { latency_ms } => write!(
                f,
                "the queue's latency is {latency_ms} ms, outside its valid range of {} ms",
                Config::VALID_LATENCY_MS
            ),
            Self::Core(error) => error.fmt(f),
            Self::Scenario(error) => error.fmt(f),
            Self::NoSuchScenario => {
                f.write_str("there is no such scenario; choose ")?;
                alternatives(f, Scenario::SHIPPED.iter().map(|&(name, _)| name))
            }
            Self::NoRoomForScenarios => f.write_str("this firmware has no room for scenarios"),
            Self::NoSuchAction => f.write_str("no scenario is in a step that has that action"),
            Self::NothingToRamp => f.write_str("a ramp needs a number or a graded finding"),
            Self::NotWiredFor { cable, wired: None } => {
                write!(f, "this instrument has one output, so it cannot drive a {cable} cable")
            }
            Self::NotWiredFor { cable, wired: Some(wired) } => {
                write!(
                    f,
                    "this instrument's DAC is wired for a {wired} cable, so it cannot drive a {cable} one"
                )
            }
            Self::NoAttenuator => {
                f.write_str("a cable's outputs need an attenuator in their configuration")
            }
            Self::AlwaysTrueSize => {
                f.write_str("a cable always has the true size; set amplitude instead of a range")
            }
        }
    }
}

impl core::error::Error for Error {}
