//! What every model of the catalogue does with its settings.

use super::{ConditionFamily, Error, LevelPlan, SettingLookup, Values};
use crate::names::{Condition, Setting};
use crate::numeric::{Placeholder, SampleRate, replace};

/// The part of a model that makes samples. It only ever sees settings that were checked.
pub(crate) trait Engine: Sized {
    /// The settings in the form that sampling needs.
    type Plan;

    fn start(plan: Self::Plan, rate: SampleRate, seed: u64) -> Self;

    /// Finishes `start` in the engine's final place, for one so large that moving it costs stack.
    fn lead_in(&mut self, _rate: SampleRate, _seed: u64) {}

    /// The time of the next sample.
    fn now_us(&self) -> i64;

    fn has_started(&self) -> bool {
        self.now_us() > 0
    }

    /// Takes a new plan between two samples, all but its gain and noise.
    fn change(&mut self, plan: Self::Plan, rate: SampleRate);

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate);

    /// Starts again from the first sample.
    #[inline]
    fn restart(&mut self, plan: Self::Plan, rate: SampleRate, seed: u64) {
        replace(self, || Self::start(plan, rate, seed));
        self.lead_in(rate, seed);
    }
}

/// An engine that can play the conditions `C`.
pub(crate) trait Planner<C>: Engine {
    fn plan(condition: &C, values: &dyn SettingLookup) -> Result<Self::Plan, Error>;

    /// As `plan`, for an engine that is playing the `old` values and can keep what has not changed.
    fn replan(
        &self,
        condition: &C,
        values: &dyn SettingLookup,
        _old: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        Self::plan(condition, values)
    }

    /// The plan of the values that it is playing. An engine that keeps a costly plan spares the work.
    fn plan_in_use(&self, condition: &C, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        Self::plan(condition, values)
    }
}

/// An engine with the `N` settings, the rate and the seed that it was made from.
#[derive(Clone, Debug)]
pub(crate) struct Configured<E, C, const N: usize> {
    pub(crate) engine: E,
    pub(crate) values: Values<C, N>,
    pub(crate) rate: SampleRate,
    pub(crate) seed: u64,
}

impl<E: Planner<C>, C: ConditionFamily, const N: usize> Configured<E, C, N> {
    /// The model that `wrap` makes of it. Wrapping it here saves a copy on the stack.
    #[inline(always)]
    pub(crate) fn build<M>(
        condition: C,
        sample_rate_hz: f32,
        wrap: impl FnOnce(Self) -> M,
    ) -> Result<M, Error> {
        let rate = SampleRate::from_hz(sample_rate_hz)?;
        let values = Values::new(condition);
        let plan = E::plan(&condition, &values)?;
        Self::assemble(plan, &values, rate, wrap)
    }

    /// Apart from the planning, so that the two do not need their stack at once.
    #[inline(never)]
    fn assemble<M>(
        plan: E::Plan,
        values: &Values<C, N>,
        rate: SampleRate,
        wrap: impl FnOnce(Self) -> M,
    ) -> Result<M, Error> {
        let seed = values.condition.salt();
        let mut configured =
            Self { engine: E::start(plan, rate, seed), values: *values, rate, seed: 0 };
        configured.engine.lead_in(rate, seed);
        Ok(wrap(configured))
    }

    /// As `build`, straight into the place where `put` leaves it. `put` gives back that place.
    #[inline(always)]
    pub(crate) fn build_in<'a>(
        condition: C,
        sample_rate_hz: f32,
        put: impl FnOnce(Self) -> Option<&'a mut Self>,
    ) -> Result<(), Error>
    where
        Self: Placeholder + 'a,
    {
        let rate = SampleRate::from_hz(sample_rate_hz)?;
        Self::put_placeholder(put).map_or(Ok(()), |placed| placed.start_over(condition, rate))
    }

    /// Every condition's defaults give a plan.
    #[inline(never)]
    fn start_over(&mut self, condition: C, rate: SampleRate) -> Result<(), Error> {
        (self.values, self.rate) = (Values::new(condition), rate);
        let plan = E::plan(&condition, &self.values)?;
        self.engine.restart(plan, rate, condition.salt());
        Ok(())
    }

    #[inline(never)]
    fn put_placeholder<'a>(put: impl FnOnce(Self) -> Option<&'a mut Self>) -> Option<&'a mut Self>
    where
        Self: Placeholder,
    {
        put(Self::PLACEHOLDER)
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        self.seed = seed;
        // These values gave a plan when they were stored.
        if let Ok(plan) = self.engine.plan_in_use(&self.values.condition, &self.values) {
            self.engine.restart(plan, self.rate, seed ^ self.values.condition.salt());
        }
    }

    pub(crate) fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        let values = self.values.changed(condition, settings)?;
        let is_only_level =
            condition.is_none() && settings.iter().all(|&(setting, _)| is_level(setting));
        self.take(&values, is_only_level)
    }

    pub(crate) fn unset(&mut self, setting: Setting) -> Result<(), Error> {
        let values = self.values.without(setting)?;
        if self.values.chosen(setting).is_none() {
            Ok(())
        } else {
            self.take(&values, is_level(setting))
        }
    }

    pub(crate) fn take(&mut self, values: &Values<C, N>, is_only_level: bool) -> Result<(), Error> {
        let has_started = self.engine.has_started();
        // Gain and noise need no new plan, which is costly and could move a beat.
        if !(has_started && is_only_level) {
            let plan = self.engine.replan(&values.condition, values, &self.values)?;
            if has_started {
                self.engine.change(plan, self.rate);
            } else {
                self.engine.restart(plan, self.rate, self.seed ^ values.condition.salt());
            }
        }
        if has_started {
            self.engine.change_level(values.level(), self.rate);
        }
        self.values = *values;
        Ok(())
    }
}

const fn is_level(setting: Setting) -> bool {
    matches!(setting, Setting::AmplitudePercent | Setting::NoisePercent)
}

/// Implements the `SignalModel` methods about settings for a newtype of `Configured`.
macro_rules! settings_of_configured {
    () => {
        settings_of_configured!(but_changes);

        fn configure(
            &mut self,
            condition: Option<$crate::names::Condition>,
            settings: &[($crate::names::Setting, f32)],
        ) -> Result<(), $crate::model::Error> {
            self.0.configure(condition, settings)
        }

        fn unset(&mut self, setting: $crate::names::Setting) -> Result<(), $crate::model::Error> {
            self.0.unset(setting)
        }
    };
    (but_changes) => {
        fn sample_rate(&self) -> $crate::numeric::SampleRate {
            self.0.rate
        }

        fn elapsed_us(&self) -> Option<u64> {
            Some($crate::model::Engine::now_us(&self.0.engine) as u64)
        }

        fn reset(&mut self) {
            self.0.reseed(self.0.seed);
        }

        fn reseed(&mut self, seed: u64) {
            self.0.reseed(seed);
        }

        fn condition(&self) -> Option<$crate::names::Condition> {
            $crate::names::OneSignal::in_catalogue(&self.0.values.condition)
        }

        fn setting(&self, setting: $crate::names::Setting) -> Option<f32> {
            self.0.values.in_force(setting)
        }
    };
}

/// Gives a newtype of `Configured` the function `wrapped`. `$family` makes its condition from a rhythm,
/// or from another `$conditions`.
macro_rules! wrapped_subject {
    ($model:ident, $family:expr) => {
        wrapped_subject!($model, $family, EcgCondition);
    };
    ($model:ident, $family:expr, $conditions:ident) => {
        impl $model {
            /// What `wrap` makes of a new one, with fewer copies on the stack than wrapping it afterwards.
            #[inline(always)]
            pub(crate) fn wrapped<M>(
                subject: &Subject,
                condition: $conditions,
                sample_rate_hz: f32,
                wrap: impl FnOnce(Self) -> M,
            ) -> Result<M, Error> {
                let case = SubjectCondition::new(subject, $family(condition));
                Configured::build(case, sample_rate_hz, |model| wrap(Self(model)))
            }
        }
    };
}

placeholder!(where [E: Placeholder, C: Placeholder, const N: usize] Configured<E, C, N> { engine values rate seed });
