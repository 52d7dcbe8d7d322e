use super::EmgCondition;
use super::anatomy::Anatomy;
use super::conditions::Disorder;
use crate::model::{LevelPlan, SettingLookup};
use crate::names::{FatigueRms, Pattern, Setting, Switch};

/// Checked EMG settings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub(super) disorder: Disorder,
    pub(super) cycles: bool,
    pub(super) rms_rises: bool,
    pub(super) reports_firings: bool,
    /// Whether a firing is more than one copy of the wavelet: it has an event or a shape of its own.
    pub(super) needs_detail: bool,
    pub(super) excitation: f32,
    pub(super) sigma_us: f32,
    pub(super) tremor_hz: f32,
    pub(super) fasciculations_per_s: f32,
    pub(super) level: LevelPlan,
    /// `None` for the textbook's muscle.
    pub(super) anatomy: Option<Anatomy>,
}

impl Plan {
    pub(super) fn new(condition: EmgCondition, values: &dyn SettingLookup) -> Self {
        let is = |setting: Setting, choice: f32| values.number(setting) == choice;
        let (disorder, reports_firings) =
            (condition.row().disorder, is(Setting::FiringEvents, Switch::On.into()));
        Self {
            disorder,
            cycles: is(Setting::Pattern, Pattern::Cycle.into()),
            rms_rises: is(Setting::FatigueRms, FatigueRms::Rises.into()),
            reports_firings,
            needs_detail: reports_firings
                || matches!(disorder, Disorder::Myopathy | Disorder::Fasciculation),
            excitation: values.fraction(Setting::ExcitationPercent),
            sigma_us: 1e3 * values.number(Setting::MuapSigmaMs),
            tremor_hz: values.number(Setting::TremorHz),
            fasciculations_per_s: values.number(Setting::FasciculationsPerS),
            level: values.level(),
            anatomy: None,
        }
    }

    /// The share of the wavelet that is its narrow core, if units have shapes of their own.
    pub(super) fn core(&self) -> Option<f32> {
        self.anatomy?.core
    }
}

placeholder!(Plan {
    disorder cycles rms_rises reports_firings needs_detail excitation sigma_us tremor_hz
    fasciculations_per_s level anatomy
});
