//! The models. A signal may be made of others, as a patient is.

mod bedside;
mod ecg;
mod ecgsyn;
mod emg;
mod patient;
mod playback;
mod ppg;
mod resp;
mod wave;

pub use bedside::{Bedside, TwelveLeadBedside};
pub(crate) use bedside::{BedsideCondition, check_pulse_pressure};
pub(crate) use ecg::check_intervals;
pub use ecg::{Ecg, SubjectEcg, SubjectTwelveLeadEcg, TwelveLeadEcg};
pub use ecgsyn::Ecgsyn;
pub use emg::{Emg, PatternStep, SubjectEmg};
pub(crate) use patient::PatientCondition;
pub use patient::{Patient, SubjectPatient, TwelveLeadPatient};
pub use playback::{Clip, Playback};
pub use ppg::{Ppg, SubjectPpg};
pub use resp::Resp;
pub use wave::Wave;
