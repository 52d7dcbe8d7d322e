//! What needs to know every signal: the limits of any condition, and a model of any condition.

mod any_model;
mod messages;

pub use any_model::AnyModel;

use crate::artifacts;
use crate::model::{Family, Limits};
use crate::names::{
    Condition, EcgCondition, EcgsynCondition, EmgCondition, PlaybackCondition, PpgCondition,
    RespCondition, Setting, Signal, WaveCondition,
};
use crate::signals::{BedsideCondition, PatientCondition};

impl Signal {
    /// Whether a [`Subject`](crate::Subject) can take the place of its textbook patient.
    pub const fn has_subjects(self) -> bool {
        matches!(self, Self::Ecg | Self::Emg | Self::Ppg | Self::Patient | Self::Bedside)
    }

    /// Whether a setting applies to any of its conditions.
    pub fn takes(self, setting: Setting) -> bool {
        self.conditions().any(|condition| condition.limits(setting).is_some())
    }

    /// Whether a value that was set stays when the condition changes, because it describes the
    /// person or the equipment.
    pub fn keeps(self, setting: Setting) -> bool {
        artifacts::limits(setting).is_some()
            || match self {
                Self::Ecg => EcgCondition::keeps(setting),
                Self::Ecgsyn => EcgsynCondition::keeps(setting),
                Self::Emg => EmgCondition::keeps(setting),
                Self::Ppg => PpgCondition::keeps(setting),
                Self::Resp => RespCondition::keeps(setting),
                Self::Patient => PatientCondition::keeps(setting),
                Self::Wave => WaveCondition::keeps(setting),
                Self::Playback => PlaybackCondition::keeps(setting),
                Self::Bedside => BedsideCondition::keeps(setting),
            }
    }

    /// A sample rate that suits it. Resampled from here to 4 kHz with
    /// [`Interpolation::Cubic`](crate::Interpolation::Cubic), each condition without
    /// [sharp edges](Condition::has_sharp_edges) is within 0.5 % of full scale of a direct rendering.
    pub const fn default_rate_hz(self) -> f32 {
        match self {
            Self::Ecg | Self::Ecgsyn | Self::Patient | Self::Bedside => 500.0,
            Self::Emg => 2000.0,
            Self::Ppg => 250.0,
            Self::Resp => 50.0,
            Self::Wave => 4000.0,
            Self::Playback => 1000.0,
        }
    }

    /// Below this sample rate, part of the signal's band aliases.
    pub const fn lowest_faithful_rate_hz(self) -> f32 {
        match self {
            Self::Ecg | Self::Ecgsyn | Self::Patient | Self::Playback | Self::Bedside => 150.0,
            Self::Emg => 1000.0,
            Self::Ppg => 25.0,
            Self::Resp | Self::Wave => 20.0,
        }
    }
}

impl Condition {
    /// Whether it has edges that resampling would blur, as a pacemaker's spike does. For a DAC,
    /// run such a condition at the DAC's own rate.
    pub fn has_sharp_edges(self) -> bool {
        match self {
            Self::Ecg(condition) | Self::Patient(condition) | Self::Bedside(condition) => {
                condition.row().is_paced()
            }
            Self::Wave(_) => true,
            _ => false,
        }
    }

    /// A setting's default and ranges, or `None` if it would have no effect on this condition.
    /// The settings of [`Artifacts`](crate::Artifacts) apply to every condition.
    pub fn limits(self, setting: Setting) -> Option<Limits> {
        artifacts::limits(setting).or_else(|| match self {
            Self::Ecg(condition) => condition.limits(setting),
            Self::Ecgsyn(condition) => condition.limits(setting),
            Self::Emg(condition) => condition.limits(setting),
            Self::Ppg(condition) => condition.limits(setting),
            Self::Resp(condition) => condition.limits(setting),
            Self::Wave(condition) => condition.limits(setting),
            Self::Playback(condition) => condition.limits(setting),
            Self::Patient(condition) => PatientCondition(condition).limits(setting),
            Self::Bedside(condition) => BedsideCondition(condition).limits(setting),
        })
    }

    /// Every setting that applies, with its limits.
    pub fn settings(self) -> impl Iterator<Item = (Setting, Limits)> {
        Setting::ALL.iter().filter_map(move |&setting| Some((setting, self.limits(setting)?)))
    }
}
