//! The settings of a monitored patient, and their defaults in each rhythm.

use crate::model::{ConditionFamily, Limits, Typical, joined, usually};
use crate::names::{Condition, EcgCondition, OneSignal, PulsePresence, Setting, Switch};
use crate::numeric::math;
use crate::signals::ecg::OF_SUBJECTS;
use crate::signals::patient::{self, PatientCondition};
use crate::subjects::{PersonalFamily, PersonalTrait, Subject};

#[derive(Clone, Copy, Debug)]
pub(crate) struct BedsideCondition(pub(crate) EcgCondition);

impl From<BedsideCondition> for EcgCondition {
    fn from(BedsideCondition(rhythm): BedsideCondition) -> Self {
        rhythm
    }
}

impl OneSignal for BedsideCondition {
    fn change_to(&mut self, condition: Condition) -> bool {
        let (Condition::Bedside(rhythm) | Condition::Ecg(rhythm)) = condition else { return false };
        self.0 = rhythm;
        true
    }

    fn in_catalogue(&self) -> Option<Condition> {
        Some(Condition::Bedside(self.0))
    }
}

const BEYOND_A_PATIENT: [Setting; 24] = [
    Setting::SystolicMmHg,
    Setting::DiastolicMmHg,
    Setting::CvpMmHg,
    Setting::Damping,
    Setting::PulsePresence,
    Setting::EtCo2MmHg,
    Setting::Capnogram,
    Setting::VentilationPerMin,
    Setting::CprPerMin,
    Setting::PacerRateBpm,
    Setting::PacerCurrentMa,
    Setting::CaptureThresholdMa,
    Setting::ProbeMotionPercent,
    Setting::ChestMotionPercent,
    Setting::LineMotionPercent,
    Setting::Probe,
    Setting::ArterialLine,
    Setting::VenousLine,
    Setting::Co2Line,
    Setting::Reflexes,
    Setting::BloodVolumePercent,
    Setting::TemperatureC,
    Setting::CuffIntervalMin,
    Setting::SynchronisedShock,
];
const SETTING_COUNT: usize = patient::SETTING_COUNT + BEYOND_A_PATIENT.len();
pub(crate) const SUBJECT_SETTING_COUNT: usize = SETTING_COUNT + OF_SUBJECTS.len();

impl BedsideCondition {
    /// Systolic and diastolic. A heart that is too fast or too slow keeps up less pressure.
    fn usual_pressures_mmhg(self) -> [u8; 2] {
        use EcgCondition::*;
        math::opaque(match self.0 {
            Torsades | PolymorphicVt | Agonal => [60, 40],
            Vt => [82, 56],
            Idioventricular | AvBlock3 => [84, 44],
            Svt | AtrialTachycardia => [98, 66],
            Bradycardia | Junctional | AvBlock2To1 | SickSinus => [106, 62],
            AcceleratedIdioventricular | Afib | VariableFlutter | AtrialFlutter => [112, 72],
            Normal
            | Tachycardia
            | Vfib
            | AvBlock1
            | StElevation
            | StDepression
            | Pvc
            | Rbbb
            | Lbbb
            | SinusArrhythmia
            | SinusPause
            | Pac
            | Bigeminy
            | Trigeminy
            | Couplet
            | ROnT
            | MultifocalPvc
            | Asystole
            | Wenckebach
            | Mobitz2
            | Wpw
            | LongQt
            | PacedAtrial
            | PacedVentricular
            | PacedDual
            | PacedNonCapture
            | Pjc
            | InterpolatedPvc
            | FusionBeats
            | MultifocalAtrialTachycardia
            | ParoxysmalSvt
            | ParoxysmalAfib
            | VtRuns
            | VentricularStandstill
            | PacedDemand
            | PacedNonSense => [120, 80],
        })
    }
}

impl ConditionFamily for BedsideCondition {
    const SETTINGS: &'static [Setting] =
        &joined::<SETTING_COUNT>(PatientCondition::SETTINGS, &BEYOND_A_PATIENT);

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let ([systolic, diastolic], rhythm) = (self.usual_pressures_mmhg(), self.0);
        Some(setting.limited(match setting {
            Setting::SystolicMmHg => usually(systolic.into()).within(40.0, 260.0),
            Setting::DiastolicMmHg => usually(diastolic.into()).within(20.0, 150.0),
            Setting::CvpMmHg => usually(5.0).within(0.0, 25.0),
            Setting::EtCo2MmHg => usually(38.0).within(5.0, 100.0),
            Setting::VentilationPerMin => Typical::following(0.0, 40.0),
            Setting::CprPerMin | Setting::PacerRateBpm => usually(0.0).within(0.0, 180.0),
            Setting::BloodVolumePercent => return Some(setting.defaulting_to(100.0)),
            Setting::TemperatureC => return Some(setting.defaulting_to(37.0)),
            Setting::PacerCurrentMa => return Some(setting.defaulting_to(80.0)),
            Setting::CaptureThresholdMa => return Some(setting.defaulting_to(65.0)),
            Setting::PerfusionIndexPercent => {
                usually(math::either(rhythm.row().pumps_poorly, 1.0, 4.0)).within(0.1, 10.0)
            }
            Setting::PulsePresence if rhythm == EcgCondition::Vfib => return None,
            Setting::PulsePresence
                if matches!(rhythm, EcgCondition::Asystole | EcgCondition::Agonal) =>
            {
                return Some(setting.defaulting_to(PulsePresence::None.into()));
            }
            Setting::Probe | Setting::ArterialLine | Setting::VenousLine | Setting::Co2Line => {
                return Some(setting.defaulting_to(Switch::On.into()));
            }
            _ if EcgCondition::SETTINGS.contains(&setting) => {
                return PatientCondition(rhythm).limits(setting);
            }
            // What describes the person is taken in an arrest too, and shows when the pulse returns.
            _ => return Some(setting.usual_limits()),
        }))
    }

    fn subject_limits(&self, setting: Setting) -> Option<Limits> {
        self.0.subject_limits(setting)
    }

    fn keeps(&self, setting: Setting) -> bool {
        setting != Setting::PulsePresence
            && (setting.outlasts(false) || !EcgCondition::SETTINGS.contains(&setting))
    }
}

impl PersonalFamily for BedsideCondition {
    const SUBJECT_SETTINGS: &'static [Setting] =
        &joined::<SUBJECT_SETTING_COUNT>(Self::SETTINGS, &OF_SUBJECTS);

    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        // With age the systolic pressure rises, and the diastolic hardly does.
        let years_past_middle_age = subject.age_years() - 50.0;
        let factor = match setting {
            Setting::SystolicMmHg => {
                subject.factor(PersonalTrait::BloodPressure, 0.08)
                    * (1.0 + 0.003 * years_past_middle_age)
            }
            Setting::DiastolicMmHg => {
                subject.factor(PersonalTrait::BloodPressure, 0.08)
                    / subject.factor(PersonalTrait::Stiffness, 0.05)
            }
            Setting::CvpMmHg => subject.factor(PersonalTrait::VenousPressure, 0.3),
            Setting::EtCo2MmHg => subject.factor(PersonalTrait::Co2, 0.05),
            _ => return PatientCondition(self.0).limits_for(subject, setting, usual),
        };
        usual.with_default(
            usual.default_value().map(|default| math::round_small(factor * default) as f32),
        )
    }
}
