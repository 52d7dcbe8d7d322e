//! The one factory: a signal's condition, a subject and the leads go in, and a model comes out.

use core::convert::identity;

use super::AnyModel;
use super::any_model::in_own_frame_for;
use crate::model::{Error, SignalModel};
use crate::names::Condition;
use crate::signals::*;
use crate::subjects::Subject;

/// The leads in which a heart is recorded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Leads {
    /// Lead II, or whatever a signal with no heart has.
    #[default]
    One,
    /// The twelve standard leads, before the signal's other channels.
    Twelve,
}

/// Any signal of anyone, in one lead or twelve. Its heart, if it has one, takes findings. It needs
/// no heap, but is larger than an [`AnyModel`].
///
/// ```
/// use biosim_core::{Leads, Model, SignalModel, Subject};
///
/// let patient = Model::new("bedside/afib".parse()?, Some(&Subject::drawn(7)), Leads::Twelve, 500.0)?;
/// assert_eq!(patient.channel_index("abp"), Some(15));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model(Kind);

macro_rules! twelve_leads_of_signals {
    ($($(#[$doc:meta])* $signal:ident $usual:tt = $name:literal, $summary:literal {
        rhythm: $rhythm:ident,
        settings: $family:ident,
        models: $models:tt,
        textbook: $textbook:expr,
        $(subject: $subject:expr,)?
        $(twelve_leads: $model:ident,)?
        row: $row:expr,
    })*) => {
        twelve_leads_of_signals!(($) $($($signal $model)?)*);
    };
    (($d:tt) $($signal:ident $model:ident)*) => {
        #[derive(Clone, Debug)]
        #[allow(clippy::large_enum_variant, reason = "there is no heap to box the larger models in")]
        enum Kind {
            OneLead(AnyModel),
            $($signal($model),)*
        }

        /// `put` moves it to its place.
        fn with_twelve_leads<T>(
            subject: Option<&Subject>,
            condition: Condition,
            hz: f32,
            put: impl FnOnce(Model) -> T,
        ) -> Result<T, Error> {
            let subject = &subject.copied().unwrap_or_else(Subject::textbook);
            $(if let Condition::$signal(own) = condition {
                return in_own_frame_for((subject, own), hz, put, |who, rhythm, hz, put| {
                    $model::wrapped(who, rhythm, hz, |new| put(Model(Kind::$signal(new))))
                });
            })*
            Err(Error::NoTwelveLeads { signal: condition.signal() })
        }

        /// Makes a call on whichever model is inside.
        macro_rules! whichever {
            ($d this:ident.$d method:ident $d arguments:tt) => {
                match $d this {
                    Self(Kind::OneLead(model)) => model.$d method $d arguments,
                    $(Self(Kind::$signal(model)) => model.$d method $d arguments,)*
                }
            };
        }

        impl SignalModel for Model {
            __forward!(whichever: all);
        }
    };
}

with_signals!(twelve_leads_of_signals);

impl Model {
    /// This condition in this subject, or else in the textbook patient.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ), or the
    /// signal has no subjects or no twelve leads.
    pub fn new(
        condition: Condition,
        subject: Option<&Subject>,
        leads: Leads,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::put(condition, subject, leads, sample_rate_hz, identity)
    }

    /// As [`new`](Self::new), in this one's place, which takes less stack.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new). This one is then as it was.
    #[inline(never)]
    pub fn replace_with(
        &mut self,
        condition: Condition,
        subject: Option<&Subject>,
        leads: Leads,
        sample_rate_hz: f32,
    ) -> Result<(), Error> {
        Self::put(condition, subject, leads, sample_rate_hz, |new| *self = new)
    }

    #[inline(always)]
    fn put<T>(
        condition: Condition,
        subject: Option<&Subject>,
        leads: Leads,
        sample_rate_hz: f32,
        put: impl FnOnce(Self) -> T,
    ) -> Result<T, Error> {
        match leads {
            Leads::One => AnyModel::put(subject, condition, sample_rate_hz, |new| {
                put(Self(Kind::OneLead(new)))
            }),
            Leads::Twelve => with_twelve_leads(subject, condition, sample_rate_hz, put),
        }
    }

    /// The model inside, unless it has twelve leads. It is for what only one kind can do, such as
    /// [`Emg::set_steps`].
    pub const fn one_lead_mut(&mut self) -> Option<&mut AnyModel> {
        if let Kind::OneLead(model) = &mut self.0 { Some(model) } else { None }
    }
}

impl From<AnyModel> for Model {
    fn from(one_lead: AnyModel) -> Self {
        Self(Kind::OneLead(one_lead))
    }
}
