use crate::model::{ConditionFamily, Limits, Typical, usually};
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
    excitation_percent: Typical,
    pub(super) disorder: Disorder,
    sigma_ms: f32,
    /// What the raw signal and its envelope stay within at the defaults.
    pub(super) raw_mv: f32,
    pub(super) envelope_mv: f32,
}

const HEALTHY: Row = Row {
    excitation_percent: usually(35.0).within(20.0, 50.0),
    disorder: Disorder::None,
    sigma_ms: 2.5,
    raw_mv: 5.0,
    envelope_mv: 1.6,
};

rows! {
    EmgCondition => Row:
    Rest => Row {
        excitation_percent: usually(0.0).within(0.0, 10.0),
        raw_mv: 0.025, envelope_mv: 0.01, ..HEALTHY
    },
    Low => Row {
        excitation_percent: usually(12.0).within(5.0, 20.0),
        raw_mv: 2.0, envelope_mv: 0.6, ..HEALTHY
    },
    Moderate => HEALTHY,
    High => Row {
        excitation_percent: usually(80.0).within(50.0, 100.0),
        raw_mv: 10.0, envelope_mv: 3.5, ..HEALTHY
    },
    Tremor => Row {
        excitation_percent: usually(20.0).within(10.0, 40.0), disorder: Disorder::Tremor,
        raw_mv: 2.6, envelope_mv: 0.8, ..HEALTHY
    },
    Fatigue => Row {
        excitation_percent: usually(50.0).within(30.0, 80.0), disorder: Disorder::Fatigue,
        raw_mv: 6.0, envelope_mv: 2.0, ..HEALTHY
    },
    Myopathy => Row {
        excitation_percent: usually(15.0).within(5.0, 50.0), disorder: Disorder::Myopathy,
        sigma_ms: 1.05, raw_mv: 1.2, envelope_mv: 0.25,
    },
    Neuropathy => Row {
        excitation_percent: usually(15.0).within(5.0, 50.0), disorder: Disorder::Neuropathy,
        sigma_ms: 4.0, raw_mv: 7.0, envelope_mv: 2.4,
    },
    Fasciculation => Row {
        excitation_percent: usually(0.0).within(0.0, 10.0), disorder: Disorder::Fasciculation,
        raw_mv: 1.2, envelope_mv: 0.2, ..HEALTHY
    },
}

impl ConditionFamily for EmgCondition {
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

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        Some(match (setting, row.disorder) {
            (Setting::ExcitationPercent, _) => setting.limited(row.excitation_percent),
            (Setting::MuapSigmaMs, _) => {
                let narrowest = math::max(0.75 * row.sigma_ms, setting.valid().min());
                setting.limited(usually(row.sigma_ms).within(narrowest, 1.25 * row.sigma_ms))
            }
            (Setting::TremorHz, Disorder::Tremor) => setting.defaulting_to(5.0),
            (Setting::FatigueRms, Disorder::Fatigue) => setting.usual_limits(),
            (Setting::FasciculationsPerS, Disorder::Fasciculation) => {
                setting.limited(usually(1.5).within(0.5, 3.0))
            }
            (Setting::TremorHz | Setting::FatigueRms | Setting::FasciculationsPerS, _) => {
                return None;
            }
            _ => setting.usual_limits(),
        })
    }
}

placeholder!(Disorder = Self::None);
