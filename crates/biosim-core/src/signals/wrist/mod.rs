//! A watch on a moving arm: a green PPG, an accelerometer, and the ECG of the same heart.

mod activities;
mod arm;
mod body;
mod conditions;
mod plan;
mod share;
mod strap;
mod watch;

use body::{CHANNELS, Wearer};
pub(crate) use conditions::checked_rhythm;

use crate::model::{Channel, ConditionFamily, Configured, Error, EventSink, SignalModel};
use crate::names::{Metric, WristCondition};
use crate::subjects::{Subject, SubjectCondition};

/// A watch on the wrist of someone who rests, works or sleeps. Its channels are `ppg` in millivolts,
/// `acc_x`, `acc_y` and `acc_z` in g, and lead `II` as a reference.
///
/// One movement causes both the acceleration and the PPG's artifact. The activity also moves the
/// heart, whose rhythm is a setting.
///
/// ```
/// use biosim_core::{EcgCondition, Event, EventKind, Setting, SignalModel, Wrist, WristCondition};
///
/// let mut wrist = Wrist::new(WristCondition::Run, 100.0)?;
/// wrist.set(Setting::CadencePerMin, 180.0)?;
/// wrist.choose(EcgCondition::Afib)?;
/// let mut steps = 0;
/// wrist.skip(60 * 100, &mut |event: Event| steps += u32::from(event.kind() == EventKind::Step));
/// assert!((179..=181).contains(&steps));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Wrist(
    Configured<Wearer, SubjectCondition<WristCondition>, { WristCondition::SETTINGS.len() }>,
);

impl Wrist {
    /// The textbook patient in this activity.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(activity: WristCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Self::of_subject(&Subject::textbook(), activity, sample_rate_hz)
    }

    /// This person in this activity.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn of_subject(
        subject: &Subject,
        activity: WristCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, activity, sample_rate_hz, |model| model)
    }
}

wrapped_subject!(Wrist, core::convert::identity, WristCondition);

impl SignalModel for Wrist {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        self.0.engine.channel(index, &self.0.values)
    }

    fn channel_count(&self) -> usize {
        CHANNELS
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        for frame in frames.as_chunks_mut::<CHANNELS>().0 {
            *frame = self.0.engine.next_frame(events);
        }
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        self.0.engine.metric(metric)
    }

    fn beat_count(&self) -> Option<u64> {
        Some(self.0.engine.beat_count())
    }
}
