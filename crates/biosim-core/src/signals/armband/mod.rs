//! An armband: eight electrodes around a forearm, over eight muscles that each is a pool of motor units.

mod band;
mod cross_talk;
mod delay_lines;
mod electrodes;
mod forearm;
mod muscles;
mod plan;

use band::Band;
use forearm::ELECTRODES;

use crate::model::{Channel, ConditionFamily, Configured, Error, EventSink, SignalModel, Site};
use crate::names::{ArmbandCondition, Metric};
use crate::numeric::{Bounds, math};
use crate::subjects::{Subject, SubjectCondition};

const NAMES: [&str; ELECTRODES] = ["emg1", "emg2", "emg3", "emg4", "emg5", "emg6", "emg7", "emg8"];

/// The surface EMG of eight electrodes around the right forearm, in millivolts: `emg1` to `emg8`.
///
/// Each electrode hears every motor unit by its distance, so neighbours share what they hear.
///
/// ```
/// use biosim_core::{Armband, ArmbandCondition, SignalModel};
///
/// let mut band = Armband::new(ArmbandCondition::Extension, 1000.0)?;
/// let mut frames = [[0.0; 8]; 1000];
/// band.fill(frames.as_flattened_mut());
/// let power = |channel: usize| frames.iter().map(|frame| frame[channel].powi(2)).sum::<f32>();
/// // The extensors lie under the fourth electrode.
/// assert!(power(3) > 20.0 * power(7));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Armband(
    Configured<Band, SubjectCondition<ArmbandCondition>, { ArmbandCondition::SETTINGS.len() }>,
);

impl Armband {
    /// The textbook patient, holding this gesture.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(gesture: ArmbandCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Self::of_subject(&Subject::textbook(), gesture, sample_rate_hz)
    }

    /// This person, holding this gesture.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn of_subject(
        subject: &Subject,
        gesture: ArmbandCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, gesture, sample_rate_hz, |model| model)
    }
}

wrapped_subject!(Armband, core::convert::identity, ArmbandCondition);

impl SignalModel for Armband {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        // All have one range, or a display would hide which are strong.
        let standard = Bounds::new(-1.0, 1.0);
        let fitted = standard.scaled(math::max(self.0.engine.reach_mv(), 1.0));
        let channel = Channel::new(NAMES.get(index)?, "mV", standard).with_fitted_range(fitted);
        Some(channel.at(Site::Sensor(index as u8)))
    }

    fn channel_count(&self) -> usize {
        ELECTRODES
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        for frame in frames.as_chunks_mut::<ELECTRODES>().0 {
            *frame = self.0.engine.next_frame(events);
        }
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        self.0.engine.metric(metric)
    }
}
