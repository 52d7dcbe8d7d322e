#![doc = include_str!("../README.md")]
#![no_std]
// The sample path must not be able to panic.
#![cfg_attr(
    not(test),
    deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)
)]

#[cfg(any(test, feature = "wide-vectors"))]
extern crate std;

// The layers, from the ground up. Each uses only those before it, which a test checks.
#[macro_use]
pub mod numeric;

#[macro_use]
pub mod names;

#[macro_use]
pub mod model;

mod physiology;

pub mod subjects;

pub mod output;

pub mod artifacts;

pub mod signals;

pub mod catalogue;

pub mod scenario;

// Every name is also at the top, where programs expect it.
pub use artifacts::Artifacts;
pub use catalogue::{AnyModel, Leads, Model, SetValues, Tracing};
pub use model::{
    Channel, Error, Event, EventSink, Findings, FromCondition, Limits, MAX_CHANNELS, SignalModel,
};
pub use names::{
    ArmbandCondition, Attribute, BeatKind, Cable, Capnogram, Choice, Condition, Damping, Drug,
    EcgCondition, EcgsynCondition, EmgCondition, Environment, EventKind, FatigueRms,
    FibrillationWaves, Finding, ForearmMuscle, Group, Label, Metric, Pattern, Phase, Placement,
    PlaybackCondition, PpgCondition, PulsePresence, RespCondition, Setting, Signal, Stage, Swap,
    Switch, Territory, UnknownName, WaveCondition, WristCondition, spelling,
};
pub use numeric::{Bounds, Interpolation, SampleRate};
pub use output::{
    Attenuator, BeatPair, BeatPairs, DacScale, DisplayPoint, Electrodes, Filter, PeakDecimator,
    Resampler,
};
pub use scenario::{
    Change, ChangeError, Cue, Director, Item, Scenario, ScenarioError, ScenarioReader, Scene,
};
pub use signals::{
    Armband, Bedside, Clip, Ecg, Ecgsyn, Emg, Patient, PatternStep, Playback, Ppg, Resp,
    SubjectEcg, SubjectEmg, SubjectPatient, SubjectPpg, SubjectTwelveLeadEcg, TwelveLeadBedside,
    TwelveLeadEcg, TwelveLeadPatient, Wave, Wrist,
};
pub use subjects::{BeatShape, Landmarks, Subject, Sway};
