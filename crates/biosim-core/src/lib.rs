#![doc = include_str!("../README.md")]
#![no_std]
// The sample path must not be able to panic.
#![cfg_attr(
    not(test),
    deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)
)]

#[cfg(test)]
extern crate std;

#[cfg(feature = "serde")]
#[macro_use]
mod stored;
#[macro_use]
mod catalogue;
#[macro_use]
mod configured;

mod any_model;
mod artifacts;
mod attenuator;
mod bounds;
mod breath;
mod channel;
mod curve;
mod cycle;
mod dac;
mod decimate;
mod ecg;
mod ecgsyn;
mod emg;
mod error;
mod event;
mod filter;
mod kernel;
mod level;
mod math;
mod metric;
mod model;
mod patient;
mod playback;
mod ppg;
mod random;
mod rate_meter;
mod resample;
mod resp;
mod time;
mod variability;
mod wave;

pub use any_model::AnyModel;
pub use artifacts::Artifacts;
pub use attenuator::Attenuator;
pub use bounds::Bounds;
pub use catalogue::{
    Condition, FatigueRms, FibrillationWaves, Limits, Pattern, Setting, Signal, Switch, Territory,
};
pub use channel::Channel;
pub use dac::DacScale;
pub use decimate::{DisplayPoint, PeakDecimator};
pub use ecg::{Ecg, EcgCondition, TwelveLeadEcg};
pub use ecgsyn::{Ecgsyn, EcgsynCondition};
pub use emg::{Emg, EmgCondition, PatternStep};
pub use error::Error;
pub use event::{BeatKind, Event, EventKind, EventSink, Label};
pub use filter::Filter;
pub use metric::Metric;
pub use model::{MAX_CHANNELS, SignalModel};
pub use patient::Patient;
pub use playback::{Clip, Playback, PlaybackCondition};
pub use ppg::{Ppg, PpgCondition};
pub use resample::{Interpolation, Resampler};
pub use resp::{Resp, RespCondition};
pub use time::SampleRate;
pub use wave::{Wave, WaveCondition};
