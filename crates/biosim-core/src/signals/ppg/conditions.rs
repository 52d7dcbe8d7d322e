use super::pulse::PulseShape;
use crate::model::{Family, Limits, Typical, typical};
use crate::names::{PpgCondition, Setting};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    rate: Typical,
    perfusion: Typical,
    rate_cv: f32,
    perfusion_cv: f32,
    spo2: Typical,
    pub(super) shape: PulseShape,
    irregular: bool,
    pub(super) moves: bool,
}

const NORMAL: Row = Row {
    rate: typical(75.0, 60.0, 100.0),
    perfusion: typical(4.0, 2.0, 6.1),
    rate_cv: 5.0,
    perfusion_cv: 10.0,
    spo2: typical(98.0, 90.0, 100.0),
    shape: PulseShape::notched(0.40, 0.46),
    irregular: false,
    moves: false,
};

impl PpgCondition {
    pub(crate) const fn row(self) -> &'static Row {
        match self {
            Self::Normal => &NORMAL,
            Self::Arrhythmia => {
                &const {
                    Row {
                        rate: typical(85.0, 50.0, 150.0),
                        perfusion: typical(3.0, 1.0, 5.0),
                        rate_cv: 20.0,
                        perfusion_cv: 15.0,
                        irregular: true,
                        ..NORMAL
                    }
                }
            }
            Self::WeakPerfusion => {
                &const {
                    Row {
                        rate: typical(110.0, 90.0, 140.0),
                        perfusion: typical(0.5, 0.1, 2.0),
                        rate_cv: 8.0,
                        perfusion_cv: 20.0,
                        shape: PulseShape::ROUNDED,
                        ..NORMAL
                    }
                }
            }
            Self::Vasoconstriction => {
                &const {
                    Row {
                        rate: typical(85.0, 70.0, 110.0),
                        perfusion: typical(0.5, 0.2, 0.8),
                        rate_cv: 7.0,
                        perfusion_cv: 15.0,
                        shape: PulseShape::SHARP,
                        ..NORMAL
                    }
                }
            }
            Self::StrongPerfusion => {
                &const {
                    Row {
                        rate: typical(70.0, 50.0, 90.0),
                        perfusion: typical(14.0, 10.0, 20.0),
                        shape: PulseShape::notched(0.33, 0.45),
                        ..NORMAL
                    }
                }
            }
            Self::Vasodilation => {
                &const {
                    Row {
                        rate: typical(70.0, 60.0, 90.0),
                        perfusion: typical(7.0, 5.0, 10.0),
                        perfusion_cv: 12.0,
                        shape: PulseShape::notched(0.3, 0.54),
                        ..NORMAL
                    }
                }
            }
            Self::MotionArtifact => {
                &const {
                    Row {
                        rate: typical(80.0, 60.0, 120.0),
                        perfusion: typical(3.0, 1.0, 6.0),
                        moves: true,
                        ..NORMAL
                    }
                }
            }
            Self::LowSpo2 => {
                &const {
                    Row {
                        rate: typical(95.0, 60.0, 130.0),
                        perfusion: typical(2.5, 1.0, 5.0),
                        spo2: typical(85.0, 70.0, 90.0),
                        ..NORMAL
                    }
                }
            }
        }
    }
}

impl Row {
    pub(super) const fn usual_perfusion(&self) -> f32 {
        self.perfusion.default / 100.0
    }
}

impl Family for PpgCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::HeartRateBpm,
        Setting::HrvPercent,
        Setting::LfHfRatio,
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::PerfusionIndexPercent,
        Setting::PerfusionCvPercent,
        Setting::Spo2Percent,
        Setting::DcMv,
        Setting::BreathingModulationPercent,
        Setting::BreathingRatePerMin,
    ];

    fn limits_of_own(self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        Some(match setting {
            Setting::HeartRateBpm => setting.limited(row.rate),
            Setting::HrvPercent => setting.limited(typical(row.rate_cv, 0.0, 2.0 * row.rate_cv)),
            Setting::LfHfRatio if row.irregular => return None,
            Setting::PerfusionIndexPercent => setting.limited(row.perfusion),
            Setting::PerfusionCvPercent => setting.defaulting_to(row.perfusion_cv),
            Setting::Spo2Percent => setting.limited(row.spo2),
            _ => setting.usual_limits(),
        })
    }
}
