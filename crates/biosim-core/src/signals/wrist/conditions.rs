//! The settings of a wrist, and their defaults in each activity.

use super::strap::USUAL_TIGHTNESS;
use crate::model::{ConditionFamily, Error, Limits, SettingLookup, Typical, joined, usually};
use crate::names::{EcgCondition, Setting, Switch, WristCondition};
use crate::signals::patient::PatientCondition;
use crate::subjects::{PersonalFamily, Subject};

/// Green light at the wrist. Artifacts are measured against it, so a weaker pulse is harder to find.
pub(super) const USUAL_PERFUSION_PERCENT: f32 = 2.0;

/// The heart's rhythm, if it can have all that is set for it.
pub(crate) fn checked_rhythm(values: &dyn SettingLookup) -> Result<EcgCondition, Error> {
    let rhythm = EcgCondition::ALL.get(values.number(Setting::Rhythm) as usize);
    let rhythm = rhythm.copied().unwrap_or(EcgCondition::Normal);
    for setting in Setting::OF_A_RHYTHM {
        if let Some(value) = values.chosen(setting) {
            let limits = rhythm.limits(setting).or_else(|| rhythm.subject_limits(setting));
            let refusal = Error::NotApplicable { setting, condition: Some(rhythm.into()) };
            limits.ok_or(refusal)?.check(setting, value)?;
        }
    }
    Ok(rhythm)
}

impl ConditionFamily for WristCondition {
    const SETTINGS: &'static [Setting] = &joined::<22>(
        &Setting::OF_A_RHYTHM,
        &[
            Setting::Rhythm,
            Setting::CadencePerMin,
            Setting::StrapPercent,
            Setting::AmbientPercent,
            Setting::Probe,
            Setting::Clean,
            Setting::ClockHour,
            Setting::ExertionPercent,
            Setting::AmplitudePercent,
            Setting::NoisePercent,
            Setting::PerfusionIndexPercent,
            Setting::PerfusionCvPercent,
            Setting::DcMv,
            Setting::BreathingModulationPercent,
            Setting::TransitTimeMs,
            Setting::BreathingRatePerMin,
        ],
    );

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        Some(setting.limited(match setting {
            Setting::CadencePerMin => {
                let own = self.row().cadence?;
                let typical = usually(own.usual).within(own.valid.min(), own.valid.max());
                return Some(setting.limited(typical).valid_within(own.valid));
            }
            Setting::HeartRateBpm => Typical::following(40.0, 200.0),
            Setting::HrvPercent => Typical::following(0.0, 10.0),
            Setting::ExertionPercent => Typical::following(-15.0, 100.0),
            Setting::PvcBurdenPercent | Setting::PacBurdenPercent => usually(0.0).within(0.0, 40.0),
            Setting::StrapPercent => usually(100.0 * USUAL_TIGHTNESS).within(0.0, 100.0),
            Setting::PerfusionIndexPercent => usually(USUAL_PERFUSION_PERCENT).within(0.2, 5.0),
            Setting::Probe => return Some(setting.defaulting_to(Switch::On.into())),
            _ => return Some(setting.usual_limits()),
        }))
    }

    fn keeps(&self, setting: Setting) -> bool {
        !matches!(
            setting,
            Setting::CadencePerMin
                | Setting::HeartRateBpm
                | Setting::HrvPercent
                | Setting::ExertionPercent
        )
    }
}

impl PersonalFamily for WristCondition {
    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        match setting {
            Setting::CadencePerMin => {
                usual.with_default(self.row().cadence.map(|own| own.of(subject.traits())))
            }
            Setting::HeartRateBpm | Setting::HrvPercent => usual,
            // Much of a day's slow change comes from a changing effort, and a steady pace has none.
            Setting::DriftPercent if self.row().cadence.is_some() => usual.with_default(Some(50.0)),
            _ => PatientCondition(EcgCondition::Normal).limits_for(subject, setting, usual),
        }
    }
}
