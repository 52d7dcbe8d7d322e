use crate::model::{ConditionFamily, Limits, usually};
use crate::names::{EcgCondition, EcgsynCondition, Setting};

rows! {
    EcgsynCondition => EcgCondition:
    Normal => EcgCondition::Normal,
    Tachycardia => EcgCondition::Tachycardia,
    Bradycardia => EcgCondition::Bradycardia,
}

/// The angle, weight and width of P, Q, R, S and T, with the defaults of McSharry et al. (2003).
pub(super) const WAVE_SETTINGS: [[(Setting, f32); 3]; 5] = [
    [(Setting::PAngleDeg, -70.0), (Setting::PWeight, 1.2), (Setting::PWidthRad, 0.25)],
    [(Setting::QAngleDeg, -15.0), (Setting::QWeight, -5.0), (Setting::QWidthRad, 0.1)],
    [(Setting::RAngleDeg, 0.0), (Setting::RWeight, 30.0), (Setting::RWidthRad, 0.1)],
    [(Setting::SAngleDeg, 15.0), (Setting::SWeight, -7.5), (Setting::SWidthRad, 0.1)],
    [(Setting::TAngleDeg, 100.0), (Setting::TWeight, 0.75), (Setting::TWidthRad, 0.4)],
];

impl ConditionFamily for EcgsynCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::HeartRateBpm,
        Setting::HrvPercent,
        Setting::LfHfRatio,
        Setting::BreathingRatePerMin,
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::PAngleDeg,
        Setting::QAngleDeg,
        Setting::RAngleDeg,
        Setting::SAngleDeg,
        Setting::TAngleDeg,
        Setting::PWeight,
        Setting::QWeight,
        Setting::RWeight,
        Setting::SWeight,
        Setting::TWeight,
        Setting::PWidthRad,
        Setting::QWidthRad,
        Setting::RWidthRad,
        Setting::SWidthRad,
        Setting::TWidthRad,
    ];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        match WAVE_SETTINGS.as_flattened().iter().find(|(own, _)| *own == setting) {
            Some(&(_, default)) => {
                let valid = setting.valid();
                let margin = 0.3 * default.abs().max(0.1);
                let (low, high) =
                    (valid.min().max(default - margin), valid.max().min(default + margin));
                Some(setting.limited(usually(default).within(low, high)))
            }
            None => self.row().limits(setting),
        }
    }
}
