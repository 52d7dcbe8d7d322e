//! The models. A signal may be made of others, as a patient is.

mod ecg;
mod ecgsyn;
mod emg;
mod patient;
mod playback;
mod ppg;
mod resp;
mod wave;

pub use ecg::{Ecg, TwelveLeadEcg};
pub use ecgsyn::Ecgsyn;
pub use emg::{Emg, PatternStep};
pub use patient::Patient;
pub(crate) use patient::PatientCondition;
pub use playback::{Clip, Playback};
pub use ppg::Ppg;
pub use resp::Resp;
pub use wave::Wave;
