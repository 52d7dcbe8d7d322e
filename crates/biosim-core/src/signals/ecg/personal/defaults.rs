//! The defaults of a rhythm's settings, as one person has them.

use crate::model::{ConditionFamily, Limits, joined};
use crate::names::{EcgCondition, Setting};
use crate::numeric::math;
use crate::signals::ecg::conditions::{Atria, Ventricles};
use crate::signals::ecg::{OF_SUBJECTS, SUBJECT_SETTING_COUNT};
use crate::subjects::{PersonalFamily, PersonalTrait, Subject};

impl PersonalFamily for EcgCondition {
    const SUBJECT_SETTINGS: &'static [Setting] =
        &joined::<SUBJECT_SETTING_COUNT>(Self::SETTINGS, &OF_SUBJECTS);

    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        let (row, default) = (self.row(), usual.default_value().unwrap_or(0.0));
        let around = |middle: f32, personal_trait: PersonalTrait, spread: f32| {
            Some(usual.valid().nearest(middle * subject.factor(personal_trait, spread)))
        };
        usual.with_default(match setting {
            Setting::HeartRateBpm | Setting::AtrialRateBpm | Setting::HrvPercent
                if subject.is_textbook() =>
            {
                usual.default_value()
            }
            // The middle of real fibrillation is slower than the textbook's.
            Setting::HeartRateBpm if row.ventricles == Ventricles::Fibrillating => {
                around(240.0, PersonalTrait::FibrillationRate, 0.22)
            }
            Setting::AtrialRateBpm if row.atria == Atria::Fibrillating => {
                around(default, PersonalTrait::AtrialRate, 0.11)
            }
            Setting::HrvPercent if self == Self::PacedNonSense => Some(0.0),
            Setting::AtrialRateBpm => {
                Some(usual.clinical().nearest(1.1 * subject.heart_rate_bpm()))
            }
            Setting::HrvPercent if default > 0.0 => Some(
                usual
                    .clinical()
                    .nearest(default * subject.factor(PersonalTrait::Restlessness, 0.18)),
            ),
            Setting::HrvPercent if self == Self::Normal => Some(subject.hrv_percent()),
            Setting::HrvPercent => {
                // Only the sinus node follows the breath closely, and less so when it is fast.
                let share = if row.atria == Atria::Sinus {
                    math::min(75.0 / f32::from(row.rate.usual_bpm), 1.0)
                } else {
                    0.5
                };
                Some(usual.clinical().nearest(share * share * subject.hrv_percent()))
            }
            Setting::StMv if default != 0.0 => Some(default),
            Setting::PrMs
            | Setting::QrsMs
            | Setting::QtcMs
            | Setting::PMv
            | Setting::QMv
            | Setting::RMv
            | Setting::SMv
            | Setting::TMv
            | Setting::StMv => None,
            _ => return subject.resting_limits(setting, usual, self == Self::Normal),
        })
    }
}
