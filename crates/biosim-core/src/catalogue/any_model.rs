use crate::model::{Channel, Error, EventSink, Findings, SignalModel};
use crate::names::{Condition, Metric, Setting};
use crate::numeric::SampleRate;
use crate::signals::{
    Bedside, Ecg, Ecgsyn, Emg, Patient, Playback, Ppg, Resp, SubjectEcg, SubjectEmg,
    SubjectPatient, SubjectPpg, TwelveLeadEcg, Wave,
};
use crate::subjects::Subject;

/// Any model of the catalogue, chosen at run time without a heap. It is as large as the largest,
/// and links them all.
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
#[expect(clippy::large_enum_variant, reason = "there is no heap to box the larger models in")]
pub enum AnyModel {
    /// Lead II of the clinical ECG model.
    Ecg(Ecg),
    /// Its twelve leads.
    TwelveLeadEcg(TwelveLeadEcg),
    /// The ECGSYN model.
    Ecgsyn(Ecgsyn),
    /// The EMG model.
    Emg(Emg),
    /// The PPG model.
    Ppg(Ppg),
    /// Breathing.
    Resp(Resp),
    /// A whole patient.
    Patient(Patient),
    /// Test waves.
    Wave(Wave),
    /// A recorded complex, or a recording.
    Playback(Playback<'static>),
    /// Lead II of a subject.
    SubjectEcg(SubjectEcg),
    /// A subject's EMG.
    SubjectEmg(SubjectEmg),
    /// A subject's PPG.
    SubjectPpg(SubjectPpg),
    /// A subject as a whole patient.
    SubjectPatient(SubjectPatient),
    /// A monitored patient: the textbook's, or a subject.
    Bedside(Bedside),
}

/// Keeps each kind of model in a stack frame of its own, or else their sizes would add up.
#[inline(never)]
fn apart(new: impl FnOnce() -> Result<AnyModel, Error>) -> Result<AnyModel, Error> {
    new()
}

impl AnyModel {
    /// The model of the condition's signal; for an ECG, the single-lead one.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: Condition, sample_rate_hz: f32) -> Result<Self, Error> {
        match condition {
            Condition::Ecg(condition) => {
                apart(|| Ecg::new(condition, sample_rate_hz).map(Self::Ecg))
            }
            Condition::Ecgsyn(condition) => {
                apart(|| Ecgsyn::new(condition, sample_rate_hz).map(Self::Ecgsyn))
            }
            Condition::Emg(condition) => {
                apart(|| Emg::new(condition, sample_rate_hz).map(Self::Emg))
            }
            Condition::Ppg(condition) => {
                apart(|| Ppg::new(condition, sample_rate_hz).map(Self::Ppg))
            }
            Condition::Resp(condition) => {
                apart(|| Resp::new(condition, sample_rate_hz).map(Self::Resp))
            }
            Condition::Wave(condition) => {
                apart(|| Wave::new(condition, sample_rate_hz).map(Self::Wave))
            }
            Condition::Playback(condition) => {
                apart(|| Playback::new(condition, sample_rate_hz).map(Self::Playback))
            }
            Condition::Patient(condition) => {
                apart(|| Patient::new(condition, sample_rate_hz).map(Self::Patient))
            }
            Condition::Bedside(rhythm) => apart(|| {
                Bedside::wrapped(&Subject::textbook(), rhythm, sample_rate_hz, Self::Bedside)
            }),
        }
    }

    /// As [`new`](Self::new), of a subject. Their twelve leads are a
    /// [`SubjectTwelveLeadEcg`](crate::SubjectTwelveLeadEcg), which is too large to be one of these.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or if the signal does not [have subjects](crate::Signal::has_subjects).
    pub fn of_subject(
        subject: &Subject,
        condition: Condition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        match condition {
            Condition::Ecg(rhythm) => {
                apart(|| SubjectEcg::wrapped(subject, rhythm, sample_rate_hz, Self::SubjectEcg))
            }
            Condition::Emg(condition) => {
                apart(|| SubjectEmg::new(subject, condition, sample_rate_hz).map(Self::SubjectEmg))
            }
            Condition::Ppg(condition) => {
                apart(|| SubjectPpg::new(subject, condition, sample_rate_hz).map(Self::SubjectPpg))
            }
            Condition::Patient(rhythm) => apart(|| {
                SubjectPatient::wrapped(subject, rhythm, sample_rate_hz, Self::SubjectPatient)
            }),
            Condition::Bedside(rhythm) => {
                apart(|| Bedside::wrapped(subject, rhythm, sample_rate_hz, Self::Bedside))
            }
            _ => Err(Error::NoSubjects { signal: condition.signal() }),
        }
    }
}

/// Implements each listed method by calling it on the model inside.
macro_rules! forward {
    ($(fn $method:ident($receiver:ty $(, $argument:ident: $type:ty)*) $(-> $output:ty)?;)*) => {$(
        #[inline]
        fn $method(self: $receiver $(, $argument: $type)*) $(-> $output)? {
            match self {
                Self::Ecg(model) => model.$method($($argument),*),
                Self::TwelveLeadEcg(model) => model.$method($($argument),*),
                Self::Ecgsyn(model) => model.$method($($argument),*),
                Self::Emg(model) => model.$method($($argument),*),
                Self::Ppg(model) => model.$method($($argument),*),
                Self::Resp(model) => model.$method($($argument),*),
                Self::Patient(model) => model.$method($($argument),*),
                Self::Wave(model) => model.$method($($argument),*),
                Self::Playback(model) => model.$method($($argument),*),
                Self::SubjectEcg(model) => model.$method($($argument),*),
                Self::SubjectEmg(model) => model.$method($($argument),*),
                Self::SubjectPpg(model) => model.$method($($argument),*),
                Self::SubjectPatient(model) => model.$method($($argument),*),
                Self::Bedside(model) => model.$method($($argument),*),
            }
        }
    )*};
}

impl SignalModel for AnyModel {
    forward! {
        fn sample_rate(&Self) -> SampleRate;
        fn channel(&Self, index: usize) -> Option<Channel>;
        fn channel_count(&Self) -> usize;
        fn next_sample(&mut Self) -> f32;
        fn fill_with_events(&mut Self, frames: &mut [f32], events: &mut dyn EventSink);
        fn elapsed_us(&Self) -> Option<u64>;
        fn unset(&mut Self, setting: Setting) -> Result<(), Error>;
        fn reset(&mut Self);
        fn reseed(&mut Self, seed: u64);
        fn metric(&Self, metric: Metric) -> Option<f32>;
        fn channel_metric(&Self, index: usize, metric: Metric) -> Option<f32>;
        fn findings(&Self) -> Findings;
        fn set_findings(&mut Self, findings: Findings) -> Result<(), Error>;
        fn shock(&mut Self) -> Result<(), Error>;
        fn beat_count(&Self) -> Option<u64>;
        fn condition(&Self) -> Option<Condition>;
        fn setting(&Self, setting: Setting) -> Option<f32>;
        fn configure(&mut Self, condition: Option<Condition>, settings: &[(Setting, f32)]) -> Result<(), Error>;
    }
}
