//! The signals: one row each. A new signal is its conditions, its model, and a row here.

/// Hands every row to the macro `$then`. The names in a row are those of the layer that reads it.
///
/// - `rhythm` gives the heart's rhythm in a condition, if it has one.
/// - `settings` gives what knows a condition's settings.
/// - `models` are its variants of `AnyModel`, and `textbook` and `subject` make them. `put` moves
///   one to its place, which spares a large one a copy on the stack.
/// - `twelve_leads` is its model with twelve leads.
/// - `row` is all that a front end needs to know of it.
macro_rules! with_signals {
    ($then:ident) => { $then! {
        /// A rhythm of the clinical ECG model.
        Ecg(EcgCondition::Normal) = "ecg", "Electrocardiogram with exact intervals, as lead II or twelve leads" {
            rhythm: Some,
            settings: identity,
            models: [Ecg(Ecg), TwelveLeadEcg(TwelveLeadEcg), SubjectEcg(SubjectEcg)],
            textbook: |rhythm, hz, put| Ecg::new(rhythm, hz).map(AnyModel::Ecg).map(put),
            subject: |who, rhythm, hz, put| SubjectEcg::wrapped(who, rhythm, hz, |new| put(AnyModel::SubjectEcg(new))),
            twelve_leads: SubjectTwelveLeadEcg,
            row: Row {
                rate_hz: 500.0,
                lowest_rate_hz: 150.0,
                tracings: &[LEAD_II],
                headline: &[HeartRateBpm, StMv],
                details: &[RrMs, PrMs, QrsMs, QtMs, QtcMs, PMv, RMv, TMv],
                most_wires: 10,
                ..USUAL
            },
        }
        /// A condition of the ECGSYN model.
        Ecgsyn(EcgsynCondition::Normal) = "ecgsyn", "Electrocardiogram from McSharry's differential equations" {
            rhythm: no_heart,
            settings: identity,
            models: [Ecgsyn(Ecgsyn)],
            textbook: |condition, hz, put| Ecgsyn::new(condition, hz).map(AnyModel::Ecgsyn).map(put),
            row: Row {
                rate_hz: 500.0,
                lowest_rate_hz: 150.0,
                tracings: &[LEAD_II],
                headline: &[HeartRateBpm],
                details: &[RrMs, PMv, RMv, TMv],
                most_wires: 3,
                ..USUAL
            },
        }
        /// A condition of the EMG model.
        Emg(EmgCondition::Moderate) = "emg", "Electromyogram of 100 motor units, raw and envelope" {
            rhythm: no_heart,
            settings: identity,
            models: [Emg(Emg), SubjectEmg(SubjectEmg)],
            textbook: |condition, hz, put| Emg::new(condition, hz).map(AnyModel::Emg).map(put),
            subject: |who, condition, hz, put| SubjectEmg::new(who, condition, hz).map(AnyModel::SubjectEmg).map(put),
            row: Row {
                rate_hz: 2000.0,
                lowest_rate_hz: 1000.0,
                tracings: &[RAW_EMG, ENVELOPE],
                headline: &[RmsMv, EnvelopeMv],
                details: &[ActiveUnits, FiringRateHz, ExcitationPercent, MedianFrequencyHz, ForcePercent],
                most_wires: 3,
                ..USUAL
            },
        }
        /// A condition of the PPG model.
        Ppg(PpgCondition::Normal) = "ppg", "Photoplethysmogram, infrared and red" {
            rhythm: no_heart,
            settings: identity,
            models: [Ppg(Ppg), SubjectPpg(SubjectPpg)],
            textbook: |condition, hz, put| Ppg::new(condition, hz).map(AnyModel::Ppg).map(put),
            subject: |who, condition, hz, put| SubjectPpg::new(who, condition, hz).map(AnyModel::SubjectPpg).map(put),
            row: Row {
                rate_hz: 250.0,
                lowest_rate_hz: 25.0,
                tracings: &[PLETH, RED],
                headline: &[Spo2Percent, HeartRateBpm, PerfusionIndexPercent],
                details: &[RrMs, AcMv, SystoleMs, DiastoleMs],
                ..USUAL
            },
        }
        /// A way of breathing.
        Resp(RespCondition::Normal) = "resp", "Breathing" {
            rhythm: no_heart,
            settings: identity,
            models: [Resp(Resp)],
            textbook: |condition, hz, put| Resp::new(condition, hz).map(AnyModel::Resp).map(put),
            row: Row {
                rate_hz: 50.0,
                lowest_rate_hz: 20.0,
                tracings: &[BREATHING],
                headline: &[BreathingRatePerMin],
                ..USUAL
            },
        }
        /// A whole patient in this rhythm.
        Patient(EcgCondition::Normal) = "patient", "ECG, pulse and breathing from one heart and one breath" {
            rhythm: Some,
            settings: PatientCondition,
            models: [Patient(Patient), SubjectPatient(SubjectPatient)],
            textbook: |rhythm, hz, put| Patient::new(rhythm, hz).map(AnyModel::Patient).map(put),
            subject: |who, rhythm, hz, put| SubjectPatient::wrapped(who, rhythm, hz, |new| put(AnyModel::SubjectPatient(new))),
            twelve_leads: TwelveLeadPatient,
            row: Row {
                rate_hz: 500.0,
                lowest_rate_hz: 150.0,
                tracings: &[LEAD_II, PLETH, RED, BREATHING],
                headline: &[HeartRateBpm, Spo2Percent, BreathingRatePerMin],
                details: &[RrMs, PrMs, QrsMs, QtMs, QtcMs, StMv, RMv, PerfusionIndexPercent],
                most_wires: 10,
                ..USUAL
            },
        }
        /// A test wave.
        Wave(WaveCondition::Sine) = "wave", "Test waves for an amplifier or a monitor" {
            rhythm: no_heart,
            settings: identity,
            models: [Wave(Wave)],
            textbook: |condition, hz, put| Wave::new(condition, hz).map(AnyModel::Wave).map(put),
            row: Row {
                rate_hz: 4000.0,
                lowest_rate_hz: 20.0,
                tracings: &[TEST_WAVE],
                headline: &[FrequencyHz],
                details: &[HeightMv, HeartRateBpm, QrsMs, RMv, TMv],
                has_sharp_edges: true,
                most_wires: 10,
                ..USUAL
            },
        }
        /// A built-in complex, repeated.
        Playback(PlaybackCondition::Normal) = "playback", "One recorded complex repeated at any rate, or a recording in a loop" {
            rhythm: no_heart,
            settings: identity,
            models: [Playback(Playback<'static>)],
            textbook: |condition, hz, put| Playback::new(condition, hz).map(AnyModel::Playback).map(put),
            row: Row {
                rate_hz: 1000.0,
                lowest_rate_hz: 150.0,
                tracings: &[LEAD_II],
                headline: &[HeartRateBpm],
                details: &[RrMs, RMv],
                most_wires: 3,
                ..USUAL
            },
        }
        /// A monitored patient in this rhythm.
        Bedside(EcgCondition::Normal) = "bedside", "A monitored patient who can arrest: ECG, pulse, breathing, two pressures and CO2" {
            rhythm: Some,
            settings: BedsideCondition,
            models: [Bedside(Bedside)],
            textbook: |rhythm, hz, put| AnyModel::put_subject(&Subject::textbook(), Condition::Bedside(rhythm), hz, put),
            subject: |who, rhythm, hz, put| Bedside::wrapped(who, rhythm, hz, |new| put(AnyModel::Bedside(new))),
            twelve_leads: TwelveLeadBedside,
            row: Row {
                rate_hz: 500.0,
                lowest_rate_hz: 150.0,
                tracings: &[LEAD_II, PLETH, RED, BREATHING, ARTERY, VEIN, CAPNOGRAM],
                headline: &[HeartRateBpm, Spo2Percent, SystolicMmHg, CvpMmHg, EtCo2MmHg, BreathingRatePerMin],
                details: &[CuffSystolicMmHg, TemperatureC],
                is_monitored: true,
                most_wires: 10,
                ..USUAL
            },
        }
        /// The wearer of a watch in this activity.
        Wrist(WristCondition::Rest) = "wrist", "A watch on a moving arm: green PPG, three accelerations and a reference ECG" {
            rhythm: no_heart,
            settings: identity,
            models: [Wrist(Wrist)],
            textbook: |activity, hz, put| AnyModel::put_subject(&Subject::textbook(), Condition::Wrist(activity), hz, put),
            subject: |who, activity, hz, put| Wrist::wrapped(who, activity, hz, |new| put(AnyModel::Wrist(new))),
            row: Row {
                rate_hz: 250.0,
                lowest_rate_hz: 25.0,
                tracings: &[GREEN_PLETH, ACCELERATION_X, ACCELERATION_Y, ACCELERATION_Z, REFERENCE_ECG],
                headline: &[PulseSharePercent, CadencePerMin, HeartRateBpm],
                details: &[RrMs, PerfusionIndexPercent, ExertionPercent],
                ..USUAL
            },
        }
        /// A forearm in this gesture.
        Armband(ArmbandCondition::Fist) = "armband", "Eight channels of surface EMG around a forearm, in a gesture" {
            rhythm: no_heart,
            settings: identity,
            models: [Armband(Armband)],
            textbook: |gesture, hz, put| AnyModel::put_subject(&Subject::textbook(), Condition::Armband(gesture), hz, put),
            subject: |who, gesture, hz, put| Armband::wrapped(who, gesture, hz, |new| put(AnyModel::Armband(new))),
            row: Row {
                rate_hz: 1000.0,
                lowest_rate_hz: 1000.0,
                tracings: &ARMBAND,
                headline: &[RmsMv],
                details: &[ActiveUnits],
                most_wires: 3,
                ..USUAL
            },
        }
    }};
}
