//! The models, each of which makes one signal.
//!
//! | Signal | Of the textbook patient | Of a [`Subject`](crate::Subject) | In twelve leads |
//! | --- | --- | --- | --- |
//! | ECG | [`Ecg`], or [`Ecgsyn`] for the published equations | [`SubjectEcg`] | [`TwelveLeadEcg`], [`SubjectTwelveLeadEcg`] |
//! | EMG | [`Emg`] | [`SubjectEmg`] | |
//! | PPG | [`Ppg`] | [`SubjectPpg`] | |
//! | Breathing | [`Resp`] | | |
//! | ECG, pulse and breathing | [`Patient`] | [`SubjectPatient`] | [`TwelveLeadPatient`] |
//! | The same with pressures and CO₂ | [`Bedside`] | [`Bedside`] | [`TwelveLeadBedside`] |
//! | A watch's PPG and accelerometer | [`Wrist`] | [`Wrist`] | |
//! | Eight channels of EMG | [`Armband`] | [`Armband`] | |
//!
//! [`Wave`] makes test waves, and [`Playback`] plays a [`Clip`] of a recording. A firmware links
//! only the models that it names. Those of the textbook patient's ECG, EMG and PPG are the smallest.

mod armband;
mod bedside;
mod ecg;
mod ecgsyn;
mod emg;
mod patient;
mod playback;
mod ppg;
mod resp;
mod wave;
mod wrist;

pub use armband::Armband;
pub use bedside::{Bedside, TwelveLeadBedside};
pub(crate) use bedside::{
    BedsideCondition, SUBJECT_SETTING_COUNT as BEDSIDE_SETTING_COUNT, check_pulse_pressure,
};
pub(crate) use ecg::personal::HeartAttributes;
pub use ecg::{Ecg, SubjectEcg, SubjectTwelveLeadEcg, TwelveLeadEcg};
pub(crate) use ecg::{check_burdens, check_intervals};
pub use ecgsyn::Ecgsyn;
pub use emg::{Emg, PatternStep, SubjectEmg};
pub(crate) use patient::PatientCondition;
pub use patient::{Patient, SubjectPatient, TwelveLeadPatient};
pub use playback::{Clip, Playback};
pub use ppg::{Ppg, SubjectPpg};
pub use resp::Resp;
pub use wave::Wave;
pub use wrist::Wrist;
pub(crate) use wrist::checked_rhythm;

from_condition!(TwelveLeadEcg, Ecg, Self::new);
from_condition!(Ecgsyn, Ecgsyn, Self::new);
from_condition!(Resp, Resp, Self::new);
from_condition!(Patient, Patient, Self::new);
from_condition!(Bedside, Bedside, Self::new);
from_condition!(Wrist, Wrist, Self::new);
from_condition!(Armband, Armband, Self::new);
from_condition!(Wave, Wave, Self::new);
from_condition!(Playback<'static>, Playback, Self::new);

macro_rules! of_the_textbook_patient {
    ($($model:ty: $signal:ident,)*) => {
        $(from_condition!($model, $signal, |own, hz| Self::new(&crate::subjects::Subject::textbook(), own, hz));)*
    };
}

of_the_textbook_patient! {
    SubjectEcg: Ecg,
    SubjectTwelveLeadEcg: Ecg,
    SubjectEmg: Emg,
    SubjectPpg: Ppg,
    SubjectPatient: Patient,
    TwelveLeadPatient: Patient,
    TwelveLeadBedside: Bedside,
}
