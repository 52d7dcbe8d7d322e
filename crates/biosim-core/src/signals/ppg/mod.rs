//! The PPG model: a pulse for each beat, seen in infrared and red light.

pub(crate) mod conditions;
mod contour;
pub(crate) mod finger;
mod oximeter;
mod pacemaker;
pub(crate) mod probe;
mod pulse;
mod regulation;
mod spline;
pub(crate) mod vessels;

use oximeter::Oximeter;
use regulation::SubjectRegulation;
use vessels::{SubjectVessels, Textbook};

use crate::model::{Channel, ConditionFamily, Configured, Error, EventSink, SignalModel};
use crate::names::{Metric, PpgCondition};
use crate::numeric::with_wide_vectors;
use crate::physiology::AUTONOMIC_SETTINGS;
use crate::subjects::{Subject, SubjectCondition};

const SETTING_COUNT: usize = PpgCondition::SETTINGS.len();
const SUBJECT_SETTING_COUNT: usize = SETTING_COUNT + AUTONOMIC_SETTINGS.len();

/// A finger's photoplethysmogram in millivolts, DC level included: the channels `ppg` (infrared)
/// and `red`.
///
/// ```
/// use biosim_core::{Metric, Ppg, PpgCondition, Setting, SignalModel};
///
/// let mut ppg = Ppg::new(PpgCondition::Normal, 100.0)?;
/// ppg.set(Setting::Spo2Percent, 85.0)?;
/// assert!((1500.0..1600.0).contains(&ppg.next_sample()));
/// assert_eq!(ppg.metric(Metric::Spo2Percent), Some(85.0));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ppg(Configured<Oximeter<Textbook, ()>, PpgCondition, SETTING_COUNT>);

impl Ppg {
    /// A finger in this condition, with the condition's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(condition: PpgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

from_condition!(Ppg, Ppg);

/// As [`Ppg`], of a [`Subject`]: a pulse that suits their age, on a baseline that breathes.
#[derive(Clone, Debug)]
pub struct SubjectPpg(
    Configured<
        Oximeter<SubjectVessels, SubjectRegulation>,
        SubjectCondition<PpgCondition>,
        SUBJECT_SETTING_COUNT,
    >,
);

impl SubjectPpg {
    /// This person's finger in this condition.
    ///
    /// # Errors
    ///
    /// As [`Ppg::new`].
    pub fn new(
        subject: &Subject,
        condition: PpgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Configured::build(SubjectCondition::new(subject, condition), sample_rate_hz, Self)
    }
}

/// Implements `SignalModel` for a finger whose condition is at the given place in its values.
macro_rules! finger {
    ($model:ident, $($condition:ident).+) => {
        impl SignalModel for $model {
            settings_of_configured!();

            fn channel(&self, index: usize) -> Option<Channel> {
                self.0.engine.channel(index, self.0.values.$($condition).+, &self.0.values)
            }

            fn channel_count(&self) -> usize {
                2
            }

            #[inline(always)]
            fn next_sample(&mut self) -> f32 {
                self.0.engine.next_infrared()
            }

            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                with_wide_vectors(#[inline(always)] || self.0.engine.fill(frames, events));
            }

            fn metric(&self, metric: Metric) -> Option<f32> {
                self.0.engine.metric(metric)
            }

            fn beat_count(&self) -> Option<u64> {
                Some(self.0.engine.beat_count())
            }
        }
    };
}

finger!(Ppg, condition);
finger!(SubjectPpg, condition.condition);

placeholder!(PpgCondition = Self::Normal);
