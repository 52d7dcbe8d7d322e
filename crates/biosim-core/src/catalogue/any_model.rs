use core::convert::identity;

use crate::model::Error;
use crate::names::{Condition, Setting};
use crate::signals::*;
use crate::subjects::Subject;

/// Keeps each kind of model in a stack frame of its own, or else their sizes would add up.
#[inline(never)]
fn in_own_frame<C, P: FnOnce(AnyModel) -> M, M>(
    condition: C,
    sample_rate_hz: f32,
    put: P,
    new: impl FnOnce(C, f32, P) -> Result<M, Error>,
) -> Result<M, Error> {
    new(condition, sample_rate_hz, put)
}

#[inline(never)]
pub(super) fn in_own_frame_for<C, P, M>(
    (subject, condition): (&Subject, C),
    sample_rate_hz: f32,
    put: P,
    new: impl FnOnce(&Subject, C, f32, P) -> Result<M, Error>,
) -> Result<M, Error> {
    new(subject, condition, sample_rate_hz, put)
}

macro_rules! models_of_signals {
    ($($(#[$doc:meta])* $signal:ident $usual:tt = $name:literal, $summary:literal {
        rhythm: $rhythm:ident,
        settings: $family:ident,
        models: [$($variant:ident($model:ty)),*],
        textbook: $textbook:expr,
        $(subject: $subject:expr,)?
        $(twelve_leads: $twelve_leads:ident,)?
        row: $row:expr,
    })*) => {
        /// Any model of the catalogue but the largest, chosen at run time without a heap. It is as
        /// large as the largest of them, and links them all. [`Model`](crate::Model) has the rest too.
        ///
        /// ```
        /// use biosim_core::{AnyModel, Signal, SignalModel};
        ///
        /// let condition = Signal::from_name("emg").and_then(|signal| signal.condition("tremor"));
        /// let model = AnyModel::new(condition.expect("it is in the catalogue"), 1000.0)?;
        /// assert_eq!(model.channel(1).map(|channel| channel.name()), Some("envelope"));
        /// # Ok::<(), biosim_core::Error>(())
        /// ```
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "there is no heap to box the larger models in")]
        pub enum AnyModel {
            $($(#[doc = concat!("A [`", stringify!($variant), "`].")] $variant($model),)*)*
        }

        impl AnyModel {
            /// The model of the condition's signal; for an ECG, the plain single-lead one.
            ///
            /// # Errors
            ///
            /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
            pub fn new(condition: Condition, sample_rate_hz: f32) -> Result<Self, Error> {
                Self::put_textbook(condition, sample_rate_hz, identity)
            }

            #[inline(always)]
            fn put_textbook<M>(
                condition: Condition,
                sample_rate_hz: f32,
                put: impl FnOnce(Self) -> M,
            ) -> Result<M, Error> {
                match condition {
                    $(Condition::$signal(own) => in_own_frame(own, sample_rate_hz, put, $textbook),)*
                }
            }

            /// As [`new`](Self::new), of a subject.
            ///
            /// # Errors
            ///
            /// As [`new`](Self::new), or if the signal does not [have subjects](crate::Signal::has_subjects).
            pub fn of_subject(
                subject: &Subject,
                condition: Condition,
                sample_rate_hz: f32,
            ) -> Result<Self, Error> {
                Self::put_subject(subject, condition, sample_rate_hz, identity)
            }

            #[inline(never)]
            fn put_subject<M>(
                subject: &Subject,
                condition: Condition,
                sample_rate_hz: f32,
                put: impl FnOnce(Self) -> M,
            ) -> Result<M, Error> {
                $($(if let Condition::$signal(own) = condition {
                    return in_own_frame_for((subject, own), sample_rate_hz, put, $subject);
                })?)*
                Err(Error::NoSubjects { signal: condition.signal() })
            }
        }

        __whichever!(($) AnyModel: $($($variant)*)*);
    };
}

with_signals!(models_of_signals);

impl AnyModel {
    /// The model that biosim's own programs play: that of this subject, or else of the textbook
    /// patient. A heart is always one that takes findings, and a heart or a pulse one that can live through a day.
    ///
    /// # Errors
    ///
    /// As [`of_subject`](Self::of_subject).
    #[inline]
    pub fn of(
        subject: Option<&Subject>,
        condition: Condition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::put(subject, condition, sample_rate_hz, identity)
    }

    /// As [`of`](Self::of), in this one's place, which takes less stack.
    ///
    /// # Errors
    ///
    /// As [`of`](Self::of). This one is then as it was.
    #[inline(never)]
    pub fn replace_with(
        &mut self,
        subject: Option<&Subject>,
        condition: Condition,
        sample_rate_hz: f32,
    ) -> Result<(), Error> {
        Self::put(subject, condition, sample_rate_hz, |new| *self = new)
    }

    #[inline(always)]
    pub(super) fn put<M>(
        subject: Option<&Subject>,
        condition: Condition,
        sample_rate_hz: f32,
        put: impl FnOnce(Self) -> M,
    ) -> Result<M, Error> {
        let has_a_day = condition.full_limits(Setting::ClockHour).is_some();
        match subject.copied().or_else(|| has_a_day.then(Subject::textbook)) {
            Some(subject) => Self::put_subject(&subject, condition, sample_rate_hz, put),
            None => Self::put_textbook(condition, sample_rate_hz, put),
        }
    }
}
