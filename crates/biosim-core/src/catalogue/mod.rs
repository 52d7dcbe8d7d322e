//! Chooses among all the signals at run time.
//!
//! [`Model`] plays any condition of anyone, in one lead or twelve, and [`AnyModel`] is its smaller
//! form. Both link every signal, where [`one_of!`](crate::one_of) links only those that you name.
//! [`SetValues`] keeps settings without a model, and [`Tracing`] says how a screen draws a channel.

mod any_model;
mod attributes;
mod messages;
mod model;
mod set_values;
mod tracing;

use core::convert::identity;

pub use any_model::AnyModel;
pub use model::{Leads, Model};
pub use set_values::SetValues;
pub use tracing::Tracing;
use tracing::*;

use crate::artifacts;
use crate::model::{ConditionFamily, Error, Limits};
use crate::names::Metric::{self, *};
use crate::names::{Cable, Condition, Setting, Signal};
use crate::signals::{BedsideCondition, PatientCondition};

/// What a front end needs to know of a signal. `Signal` has a method that explains each field.
struct Row {
    rate_hz: f32,
    lowest_rate_hz: f32,
    tracings: &'static [Tracing],
    headline: &'static [Metric],
    details: &'static [Metric],
    has_sharp_edges: bool,
    is_monitored: bool,
    most_wires: u8,
}

const USUAL: Row = Row {
    rate_hz: 0.0,
    lowest_rate_hz: 0.0,
    tracings: &[],
    headline: &[],
    details: &[],
    has_sharp_edges: false,
    is_monitored: false,
    most_wires: 0,
};

/// Gives `Signal` a method for a field of the rows. Each is a `match` of its own, so that a firmware
/// links only the fields that it reads.
macro_rules! field_of_rows {
    ([$($signal:ident => $row:expr,)*] $(#[$doc:meta])* $visibility:vis fn $method:ident = $field:ident: $type:ty) => {
        $(#[$doc])*
        $visibility const fn $method(self) -> $type {
            match self { $(Self::$signal => const { $row.$field },)* }
        }
    };
}

macro_rules! facts_of_signals {
    ($($(#[$doc:meta])* $signal:ident $usual:tt = $name:literal, $summary:literal {
        rhythm: $rhythm:ident,
        settings: $family:ident,
        models: $models:tt,
        textbook: $textbook:expr,
        $(subject: $subject:expr,)?
        $(twelve_leads: $twelve_leads:ident,)?
        row: $row:expr,
    })*) => {
        facts_of_signals!(@fields [$($signal => $row,)*]);

        impl Signal {
            /// Whether a [`Subject`](crate::Subject) can take the place of its textbook patient.
            pub const fn has_subjects(self) -> bool {
                match self { $(Self::$signal => !stringify!($($subject)?).is_empty(),)* }
            }

            fn model_keeps(self, setting: Setting) -> bool {
                match self.default_condition() {
                    $(Condition::$signal(own) => $family(own).keeps(setting),)*
                }
            }
        }

        impl Condition {
            fn limits_in_model(self, setting: Setting) -> Option<Limits> {
                match self { $(Self::$signal(own) => $family(own).limits(setting),)* }
            }

            fn limits_only_in_subjects(self, setting: Setting) -> Option<Limits> {
                match self { $(Self::$signal(own) => $family(own).subject_limits(setting),)* }
            }
        }
    };
    (@fields $rows:tt) => {
        impl Signal {
            field_of_rows! { $rows
                /// A sample rate that suits it. Resampled from here to 4 kHz with
                /// [`Interpolation::Cubic`](crate::Interpolation::Cubic), each condition without
                /// [sharp edges](Condition::has_sharp_edges) is within 0.5 % of full scale of a direct rendering.
                pub fn default_rate_hz = rate_hz: f32
            }
            field_of_rows! { $rows
                /// Below this sample rate, part of the signal's band aliases.
                pub fn lowest_faithful_rate_hz = lowest_rate_hz: f32
            }
            field_of_rows! { $rows
                /// Its channels, in the order of a frame. Twelve leads take the place of the first.
                pub fn tracings = tracings: &'static [Tracing]
            }
            field_of_rows! { $rows
                /// The figures that a monitor shows large.
                pub fn headline_metrics = headline: &'static [Metric]
            }
            field_of_rows! { $rows
                /// The figures that it shows small.
                pub fn detail_metrics = details: &'static [Metric]
            }
            field_of_rows! { $rows
                /// Whether it is a patient under care, who can be shocked, and whose state has a
                /// history that a new model would lose.
                pub fn is_monitored = is_monitored: bool
            }
            field_of_rows! { $rows fn most_wires = most_wires: u8 }
            field_of_rows! { $rows fn always_has_sharp_edges = has_sharp_edges: bool }
        }
    };
}

with_signals!(facts_of_signals);

impl Signal {
    /// Whether a setting applies to any of its conditions.
    pub fn takes(self, setting: Setting) -> bool {
        self.conditions().any(|condition| condition.full_limits(setting).is_some())
    }

    /// Checks that it can drive the [`Electrodes`](crate::Electrodes) of this cable, in twelve leads
    /// if it has them.
    ///
    /// # Errors
    ///
    /// If not. The error names both.
    pub fn check_cable(self, cable: Cable) -> Result<(), Error> {
        let refusal = Error::CannotDrive { signal: Some(self), cable };
        (cable.wires() <= self.most_wires()).then_some(()).ok_or(refusal)
    }

    /// Whether a value that was set stays when the condition changes, because it describes the
    /// person or the equipment.
    pub fn keeps(self, setting: Setting) -> bool {
        artifacts::limits(setting).is_some() || self.model_keeps(setting)
    }
}

impl Condition {
    /// Whether it has edges that resampling would blur, as a pacemaker's spike does. For a DAC,
    /// run such a condition at the DAC's own rate.
    pub fn has_sharp_edges(self) -> bool {
        self.signal().always_has_sharp_edges()
            || self.rhythm().is_some_and(|rhythm| rhythm.row().is_paced())
    }

    /// A setting's default and ranges, or `None` if it would have no effect on this condition.
    /// The settings of [`Artifacts`](crate::Artifacts) apply to every condition.
    pub fn limits(self, setting: Setting) -> Option<Limits> {
        artifacts::limits(setting).or_else(|| self.limits_in_model(setting))
    }

    /// Every setting that applies, with its limits.
    pub fn settings(self) -> impl Iterator<Item = (Setting, Limits)> {
        Setting::ALL.iter().filter_map(move |&setting| Some((setting, self.limits(setting)?)))
    }

    /// As [`limits`](Self::limits), with the settings of a day and the burdens too. A [`Model`] and a
    /// subject's model take those, but the plain [`Ecg`](crate::Ecg), [`Ppg`](crate::Ppg) and
    /// [`Patient`](crate::Patient) do not, and so pay nothing for them.
    pub fn full_limits(self, setting: Setting) -> Option<Limits> {
        self.limits(setting).or_else(|| self.limits_only_in_subjects(setting))
    }

    /// Every setting that has [`full_limits`](Self::full_limits), with those.
    pub fn full_settings(self) -> impl Iterator<Item = (Setting, Limits)> {
        Setting::ALL.iter().filter_map(move |&setting| Some((setting, self.full_limits(setting)?)))
    }
}
