use crate::model::{ConditionFamily, Limits, usually};
use crate::names::{Setting, WaveCondition};
use crate::numeric::Bounds;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// What the wave stays within at its defaults.
    pub(super) range_mv: Bounds,
}

const ABOUT_ZERO: Row = Row { range_mv: Bounds::new(-0.6, 0.6) };
const UPWARD: Row = Row { range_mv: Bounds::new(-0.25, 1.5) };

rows! {
    WaveCondition => Row:
    Sine => ABOUT_ZERO,
    Square => ABOUT_ZERO,
    Triangle => ABOUT_ZERO,
    Pulse => UPWARD,
    Calibration => UPWARD,
    Qrs => UPWARD,
    TallT => UPWARD,
    Pacer => Row { range_mv: Bounds::new(-0.5, 2.5) },
}

impl ConditionFamily for WaveCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::HeartRateBpm,
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::QrsMs,
        Setting::QtMs,
        Setting::RMv,
        Setting::TMv,
        Setting::FrequencyHz,
        Setting::HeightMv,
        Setting::WidthMs,
        Setting::OvershootMv,
        Setting::OvershootDecayMs,
        Setting::SecondPulseMs,
    ];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let limited = |default, min, max| setting.limited(usually(default).within(min, max));
        let valid = |limits: Limits, min, max| limits.valid_within(Bounds::new(min, max));
        Some(match (setting, *self) {
            (Setting::AmplitudePercent | Setting::NoisePercent, _) => setting.usual_limits(),
            (Setting::FrequencyHz, Self::Sine) => limited(1.0, 0.05, 150.0),
            (Setting::FrequencyHz, Self::Square | Self::Triangle | Self::Pulse) => {
                limited(1.0, 0.05, 10.0)
            }
            (Setting::HeightMv, Self::Sine | Self::Square | Self::Triangle) => {
                valid(limited(1.0, 0.05, 5.0), 0.0, 700.0)
            }
            (Setting::HeightMv, Self::Pulse) => limited(1.0, -2.5, 2.5),
            (Setting::WidthMs, Self::Pulse) => limited(60.0, 1.0, 500.0),
            (Setting::HeartRateBpm, Self::Qrs | Self::Pacer) => limited(60.0, 15.0, 300.0),
            (Setting::HeartRateBpm, Self::TallT) => limited(80.0, 30.0, 160.0),
            (Setting::QrsMs, Self::Qrs | Self::TallT) => {
                valid(limited(100.0, 10.0, 120.0), 5.0, 240.0)
            }
            (Setting::RMv, Self::Qrs | Self::TallT) => valid(limited(1.0, 0.15, 5.0), -10.0, 10.0),
            (Setting::QtMs, Self::TallT) => limited(350.0, 300.0, 450.0),
            (Setting::TMv, Self::TallT) => limited(1.2, 0.0, 2.0),
            (Setting::RMv, Self::Pacer) => valid(limited(0.0, 0.0, 2.0), -10.0, 10.0),
            (Setting::HeightMv, Self::Pacer) => limited(2.0, -10.0, 10.0),
            (Setting::WidthMs, Self::Pacer) => valid(limited(2.0, 0.1, 2.0), 0.05, 10.0),
            (Setting::OvershootMv, Self::Pacer) => setting.defaulting_to(0.0),
            (Setting::OvershootDecayMs, Self::Pacer) => setting.defaulting_to(4.0),
            (Setting::SecondPulseMs, Self::Pacer) => limited(0.0, 0.0, 250.0),
            _ => return None,
        })
    }
}
