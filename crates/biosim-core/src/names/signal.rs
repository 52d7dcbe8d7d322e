use core::fmt;
use core::str::FromStr;

use super::{
    EcgCondition, EcgsynCondition, EmgCondition, PlaybackCondition, PpgCondition, RespCondition,
    UnknownName, WaveCondition,
};

named_enum! {
    /// A kind of signal.
    Signal {
        Ecg = "ecg", "Electrocardiogram with exact intervals, as lead II or twelve leads";
        Ecgsyn = "ecgsyn", "Electrocardiogram from McSharry's differential equations";
        Emg = "emg", "Electromyogram of 100 motor units, raw and envelope";
        Ppg = "ppg", "Photoplethysmogram, infrared and red";
        Resp = "resp", "Breathing";
        Patient = "patient", "ECG, pulse and breathing from one heart and one breath";
        Wave = "wave", "Test waves for an amplifier or a monitor";
        Playback = "playback", "One recorded complex repeated at any rate, or a recording in a loop";
        Bedside = "bedside", "A monitored patient who can arrest: ECG, pulse, breathing, two pressures and CO2";
    }
}

impl Signal {
    /// Its conditions, in the catalogue's order.
    pub fn conditions(self) -> impl Iterator<Item = Condition> + Clone {
        (0..).map_while(move |index| match self {
            Self::Ecg => EcgCondition::ALL.get(index).copied().map(Condition::Ecg),
            Self::Ecgsyn => EcgsynCondition::ALL.get(index).copied().map(Condition::Ecgsyn),
            Self::Emg => EmgCondition::ALL.get(index).copied().map(Condition::Emg),
            Self::Ppg => PpgCondition::ALL.get(index).copied().map(Condition::Ppg),
            Self::Resp => RespCondition::ALL.get(index).copied().map(Condition::Resp),
            Self::Patient => EcgCondition::ALL.get(index).copied().map(Condition::Patient),
            Self::Wave => WaveCondition::ALL.get(index).copied().map(Condition::Wave),
            Self::Playback => PlaybackCondition::ALL.get(index).copied().map(Condition::Playback),
            Self::Bedside => EcgCondition::ALL.get(index).copied().map(Condition::Bedside),
        })
    }

    /// Its condition of this name.
    pub fn condition(self, name: &str) -> Option<Condition> {
        self.conditions().find(|condition| condition.name() == name)
    }

    /// The condition to use when none is asked for.
    pub const fn default_condition(self) -> Condition {
        match self {
            Self::Ecg => Condition::Ecg(EcgCondition::Normal),
            Self::Ecgsyn => Condition::Ecgsyn(EcgsynCondition::Normal),
            Self::Emg => Condition::Emg(EmgCondition::Moderate),
            Self::Ppg => Condition::Ppg(PpgCondition::Normal),
            Self::Resp => Condition::Resp(RespCondition::Normal),
            Self::Patient => Condition::Patient(EcgCondition::Normal),
            Self::Wave => Condition::Wave(WaveCondition::Sine),
            Self::Playback => Condition::Playback(PlaybackCondition::Normal),
            Self::Bedside => Condition::Bedside(EcgCondition::Normal),
        }
    }
}

/// A condition of any signal, for choosing one at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Condition {
    /// A rhythm of the clinical ECG model.
    Ecg(EcgCondition),
    /// A condition of the ECGSYN model.
    Ecgsyn(EcgsynCondition),
    /// A condition of the EMG model.
    Emg(EmgCondition),
    /// A condition of the PPG model.
    Ppg(PpgCondition),
    /// A way of breathing.
    Resp(RespCondition),
    /// A whole patient in this rhythm.
    Patient(EcgCondition),
    /// A test wave.
    Wave(WaveCondition),
    /// A built-in complex, repeated.
    Playback(PlaybackCondition),
    /// A monitored patient in this rhythm.
    Bedside(EcgCondition),
}

impl Condition {
    /// The heart's rhythm, if it is a condition of an ECG or of a patient.
    pub const fn rhythm(self) -> Option<EcgCondition> {
        match self {
            Self::Ecg(rhythm) | Self::Patient(rhythm) | Self::Bedside(rhythm) => Some(rhythm),
            _ => None,
        }
    }

    /// The signal that it belongs to.
    pub const fn signal(self) -> Signal {
        match self {
            Self::Ecg(_) => Signal::Ecg,
            Self::Ecgsyn(_) => Signal::Ecgsyn,
            Self::Emg(_) => Signal::Emg,
            Self::Ppg(_) => Signal::Ppg,
            Self::Resp(_) => Signal::Resp,
            Self::Patient(_) => Signal::Patient,
            Self::Wave(_) => Signal::Wave,
            Self::Playback(_) => Signal::Playback,
            Self::Bedside(_) => Signal::Bedside,
        }
    }

    /// Its name on the command line and in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ecg(condition) | Self::Patient(condition) | Self::Bedside(condition) => {
                condition.name()
            }
            Self::Ecgsyn(condition) => condition.name(),
            Self::Emg(condition) => condition.name(),
            Self::Ppg(condition) => condition.name(),
            Self::Resp(condition) => condition.name(),
            Self::Wave(condition) => condition.name(),
            Self::Playback(condition) => condition.name(),
        }
    }

    /// One line on what to look for.
    pub const fn summary(self) -> &'static str {
        match self {
            Self::Ecg(condition) | Self::Patient(condition) | Self::Bedside(condition) => {
                condition.summary()
            }
            Self::Ecgsyn(condition) => condition.summary(),
            Self::Emg(condition) => condition.summary(),
            Self::Ppg(condition) => condition.summary(),
            Self::Resp(condition) => condition.summary(),
            Self::Wave(condition) => condition.summary(),
            Self::Playback(condition) => condition.summary(),
        }
    }
}

/// From its signal's name and its own, as in `ecg/afib`.
impl FromStr for Condition {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let unknown = UnknownName { type_name: "Condition (such as ecg/afib)" };
        let (signal, condition) = text.split_once('/').ok_or(unknown)?;
        signal.parse::<Signal>()?.condition(condition).ok_or(unknown)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What one model can be asked to play.
pub(crate) trait OneSignal: Copy {
    /// Becomes this condition and returns true, unless it is another signal's.
    fn change_to(&mut self, condition: Condition) -> bool;

    /// `None` for something that the caller supplied, such as a recording.
    fn in_catalogue(&self) -> Option<Condition>;
}
