use crate::model::{Family, Limits, usually};
use crate::names::{Condition, EcgCondition, OneSignal, Setting};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PatientCondition(pub(crate) EcgCondition);

impl OneSignal for PatientCondition {
    fn in_catalogue(self) -> Option<Condition> {
        Some(Condition::Patient(self.0))
    }

    fn replaced_by(self, condition: Condition) -> Option<Self> {
        if let Condition::Patient(rhythm) | Condition::Ecg(rhythm) = condition {
            Some(Self(rhythm))
        } else {
            None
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
pub(super) const SETTING_COUNT: usize = EcgCondition::SETTINGS.len() + BEYOND_THE_ECG.len();

impl Family for PatientCondition {
    const SETTINGS: &'static [Setting] = &{
        let mut all = [Setting::HeartRateBpm; SETTING_COUNT];
        let (of_the_ecg, beyond) = all.split_at_mut(EcgCondition::SETTINGS.len());
        of_the_ecg.copy_from_slice(EcgCondition::SETTINGS);
        beyond.copy_from_slice(&BEYOND_THE_ECG);
        all
    };

    fn limits_of_own(self, setting: Setting) -> Option<Limits> {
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

    fn keeps(setting: Setting) -> bool {
        setting == Setting::Spo2Percent || setting.outlasts(false)
    }
}
