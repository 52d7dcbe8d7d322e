//! A whole patient: the pulse follows the heart's beats, and both follow one breath.

mod artery;
mod body;
pub(crate) mod circulation;
mod conditions;

use body::{SubjectBody, TextbookBody};
pub(crate) use conditions::PatientCondition;
pub(crate) use conditions::SETTING_COUNT;
use conditions::SUBJECT_SETTING_COUNT;

use crate::model::{Channel, Configured, Error, EventSink, SignalModel};
use crate::names::{EcgCondition, Metric};
use crate::signals::ecg::findings::findings_of_configured;
use crate::subjects::{Subject, SubjectCondition};

/// A patient in any ECG rhythm, with the channels `II`, `ppg` (infrared), `red` and `resp`.
///
/// Each pulse starts one transit time after its R peak, and is weak if its beat came early.
/// Breathing drives the HF part of the heart rate variability and the height of the pulse.
///
/// ```
/// use biosim_core::{EcgCondition, Event, EventKind, Patient, SignalModel};
///
/// let mut patient = Patient::new(EcgCondition::Normal, 250.0)?;
/// let (mut r_peak_us, mut pulse_us) = (0, 0);
/// patient.fill_with_events(&mut [0.0; 4 * 250], &mut |event: Event| match event.kind() {
///     EventKind::RPeak => r_peak_us = event.time_us(),
///     EventKind::PulseOn => pulse_us = event.time_us(),
///     _ => {}
/// });
/// assert_eq!(pulse_us - r_peak_us, 200_000);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Patient(Configured<TextbookBody, PatientCondition, SETTING_COUNT>);

impl Patient {
    /// A patient in this rhythm, with the rhythm's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(rhythm: EcgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(PatientCondition(rhythm), sample_rate_hz, Self)
    }
}

/// As [`Patient`], of a [`Subject`].
#[derive(Clone, Debug)]
pub struct SubjectPatient(
    Configured<SubjectBody<1>, SubjectCondition<PatientCondition>, SUBJECT_SETTING_COUNT>,
);

impl SubjectPatient {
    /// This person in this rhythm.
    ///
    /// # Errors
    ///
    /// As [`Patient::new`].
    pub fn new(
        subject: &Subject,
        rhythm: EcgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, rhythm, sample_rate_hz, |model| model)
    }
}

wrapped_subject!(SubjectPatient, PatientCondition);
wrapped_subject!(TwelveLeadPatient, PatientCondition);

/// As [`SubjectPatient`], with the twelve leads of a [`TwelveLeadEcg`](crate::TwelveLeadEcg) in the
/// place of lead II, and so with 15 channels.
#[derive(Clone, Debug)]
pub struct TwelveLeadPatient(
    Configured<SubjectBody<8>, SubjectCondition<PatientCondition>, SUBJECT_SETTING_COUNT>,
);

impl TwelveLeadPatient {
    /// This person, who may be [`Subject::textbook`], in this rhythm.
    ///
    /// # Errors
    ///
    /// As [`Patient::new`].
    pub fn new(
        subject: &Subject,
        rhythm: EcgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, rhythm, sample_rate_hz, |model| model)
    }
}

/// Implements `SignalModel` for a patient.
macro_rules! patient {
    ($model:ident $(, $more:ident!())?) => {
        impl SignalModel for $model {
            settings_of_configured!();
            $($more!();)?

            fn channel(&self, index: usize) -> Option<Channel> {
                self.0.engine.channel(index, &self.0.values)
            }

            fn channel_count(&self) -> usize {
                self.0.engine.channel_count()
            }

            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                self.0.engine.fill(frames, events);
            }

            fn channel_metric(&self, index: usize, metric: Metric) -> Option<f32> {
                self.0.engine.circulation.ecg.lead_metric(index, metric)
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

patient!(Patient);
patient!(SubjectPatient, findings_of_configured!());
patient!(TwelveLeadPatient, findings_of_configured!());
