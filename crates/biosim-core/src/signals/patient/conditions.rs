use crate::model::{ConditionFamily, Limits, joined, usually};
use crate::names::{Condition, EcgCondition, OneSignal, Setting};
use crate::signals::ecg::OF_SUBJECTS;
use crate::signals::ppg::conditions::{own_perfusion, own_perfusion_cv};
use crate::subjects::{PersonalFamily, PersonalTrait, Subject};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PatientCondition(pub(crate) EcgCondition);

impl From<PatientCondition> for EcgCondition {
    fn from(PatientCondition(rhythm): PatientCondition) -> Self {
        rhythm
    }
}

impl OneSignal for PatientCondition {
    fn change_to(&mut self, condition: Condition) -> bool {
        let (Condition::Patient(rhythm) | Condition::Ecg(rhythm)) = condition else { return false };
        self.0 = rhythm;
        true
    }

    fn in_catalogue(&self) -> Option<Condition> {
        Some(Condition::Patient(self.0))
    }
}

impl PersonalFamily for PatientCondition {
    const SUBJECT_SETTINGS: &'static [Setting] =
        &joined::<SUBJECT_SETTING_COUNT>(Self::SETTINGS, &OF_SUBJECTS);

    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        match setting {
            Setting::PerfusionIndexPercent => own_perfusion(subject, usual),
            Setting::PerfusionCvPercent if !subject.is_textbook() => {
                own_perfusion_cv(subject, usual)
            }
            // The pulse travels faster through old, stiff arteries.
            Setting::TransitTimeMs => usual.with_default(Some(
                (250.0 - subject.age_years()) * subject.factor(PersonalTrait::TransitTime, 0.1),
            )),
            _ => self.0.limits_for(subject, setting, usual),
        }
    }
}

const BEYOND_THE_ECG: [Setting; 9] = [
    Setting::PerfusionIndexPercent,
    Setting::PerfusionCvPercent,
    Setting::Spo2Percent,
    Setting::BreathingModulationPercent,
    Setting::TransitTimeMs,
    Setting::DcMv,
    Setting::DepthPercent,
    Setting::ApnoeaS,
    Setting::BreathsBetweenApnoeas,
];
pub(crate) const SETTING_COUNT: usize = EcgCondition::SETTINGS.len() + BEYOND_THE_ECG.len();
pub(super) const SUBJECT_SETTING_COUNT: usize = SETTING_COUNT + OF_SUBJECTS.len();

impl ConditionFamily for PatientCondition {
    const SETTINGS: &'static [Setting] =
        &joined::<SETTING_COUNT>(EcgCondition::SETTINGS, &BEYOND_THE_ECG);

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let row = self.0.row();
        Some(match setting {
            Setting::BreathingRatePerMin
            | Setting::DcMv
            | Setting::DepthPercent
            | Setting::ApnoeaS
            | Setting::BreathsBetweenApnoeas => setting.usual_limits(),
            // Without a pulse a saturation has no effect, but it decides whether red is wanted.
            Setting::Spo2Percent => setting.usual_limits(),
            _ if !BEYOND_THE_ECG.contains(&setting) => return self.0.limits(setting),
            _ if !row.has_complexes() => return None,
            Setting::PerfusionIndexPercent if row.pumps_poorly => {
                setting.limited(usually(1.0).within(0.1, 2.0))
            }
            Setting::PerfusionIndexPercent => setting.limited(usually(4.0).within(0.5, 10.0)),
            _ => setting.usual_limits(),
        })
    }

    fn subject_limits(&self, setting: Setting) -> Option<Limits> {
        self.0.subject_limits(setting)
    }

    fn keeps(&self, setting: Setting) -> bool {
        setting == Setting::Spo2Percent || setting.outlasts(false)
    }
}
