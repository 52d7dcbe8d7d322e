use crate::model::{Family, Limits, Typical, typical};
use crate::names::{EmgCondition, Setting};
use crate::numeric::math;

/// What is wrong with the muscle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Disorder {
    None,
    Tremor,
    Fatigue,
    Myopathy,
    Neuropathy,
    Fasciculation,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    excitation: Typical,
    pub(super) disorder: Disorder,
    sigma_ms: f32,
    /// What the raw signal and its envelope stay within at the defaults.
    pub(super) raw_mv: f32,
    pub(super) envelope_mv: f32,
}

const fn row(excitation: Typical, disorder: Disorder, raw_mv: f32, envelope_mv: f32) -> Row {
    Row { excitation, disorder, sigma_ms: 2.5, raw_mv, envelope_mv }
}

impl EmgCondition {
    pub(crate) const fn row(self) -> &'static Row {
        match self {
            Self::Rest => &const { row(typical(0.0, 0.0, 10.0), Disorder::None, 0.025, 0.01) },
            Self::Low => &const { row(typical(12.0, 5.0, 20.0), Disorder::None, 2.0, 0.6) },
            Self::Moderate => &const { row(typical(35.0, 20.0, 50.0), Disorder::None, 5.0, 1.6) },
            Self::High => &const { row(typical(80.0, 50.0, 100.0), Disorder::None, 10.0, 3.5) },
            Self::Tremor => &const { row(typical(20.0, 10.0, 40.0), Disorder::Tremor, 2.6, 0.8) },
            Self::Fatigue => &const { row(typical(50.0, 30.0, 80.0), Disorder::Fatigue, 6.0, 2.0) },
            Self::Myopathy => {
                &const {
                    Row {
                        sigma_ms: 1.05,
                        ..row(typical(15.0, 5.0, 50.0), Disorder::Myopathy, 1.2, 0.25)
                    }
                }
            }
            Self::Neuropathy => {
                &const {
                    Row {
                        sigma_ms: 4.0,
                        ..row(typical(15.0, 5.0, 50.0), Disorder::Neuropathy, 7.0, 2.4)
                    }
                }
            }
            Self::Fasciculation => {
                &const { row(typical(0.0, 0.0, 10.0), Disorder::Fasciculation, 1.2, 0.2) }
            }
        }
    }
}

impl Family for EmgCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::ExcitationPercent,
        Setting::Pattern,
        Setting::MuapSigmaMs,
        Setting::TremorHz,
        Setting::FatigueRms,
        Setting::FasciculationsPerS,
        Setting::FiringEvents,
    ];

    fn limits_of_own(self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        Some(match (setting, row.disorder) {
            (Setting::ExcitationPercent, _) => setting.limited(row.excitation),
            (Setting::MuapSigmaMs, _) => {
                let narrowest = math::max(0.75 * row.sigma_ms, setting.valid().min());
                setting.limited(typical(row.sigma_ms, narrowest, 1.25 * row.sigma_ms))
            }
            (Setting::TremorHz, Disorder::Tremor) => setting.defaulting_to(5.0),
            (Setting::FatigueRms, Disorder::Fatigue) => setting.usual_limits(),
            (Setting::FasciculationsPerS, Disorder::Fasciculation) => {
                setting.limited(typical(1.5, 0.5, 3.0))
            }
            (Setting::TremorHz | Setting::FatigueRms | Setting::FasciculationsPerS, _) => {
                return None;
            }
            _ => setting.usual_limits(),
        })
    }
}
