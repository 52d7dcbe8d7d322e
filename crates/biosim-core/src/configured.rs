//! What every model of the catalogue does with its settings.

use crate::catalogue::{Family, Lookup, Values};
use crate::{Condition, Error, SampleRate, Setting};

/// The part of a model that makes samples. It only ever sees settings that were checked.
pub(crate) trait Engine: Sized {
    type Condition: Family;
    /// The settings in the form that sampling needs.
    type Plan;

    fn plan(condition: Self::Condition, values: &dyn Lookup) -> Result<Self::Plan, Error>;

    fn start(plan: Self::Plan, rate: SampleRate, seed: u64) -> Self;

    fn has_started(&self) -> bool;

    /// Takes a new plan between two samples.
    fn change(&mut self, plan: Self::Plan, rate: SampleRate);

    /// Starts again from the first sample.
    fn restart(&mut self, plan: Self::Plan, rate: SampleRate, seed: u64) {
        *self = Self::start(plan, rate, seed);
    }
}

/// An engine with the `N` settings, the rate and the seed that it was made from.
#[derive(Clone, Debug)]
pub(crate) struct Configured<E: Engine, const N: usize> {
    pub(crate) engine: E,
    pub(crate) values: Values<E::Condition, N>,
    pub(crate) rate: SampleRate,
    pub(crate) seed: u64,
}

impl<E: Engine, const N: usize> Configured<E, N> {
    pub(crate) fn new(condition: E::Condition, sample_rate_hz: f32) -> Result<Self, Error> {
        let rate = SampleRate::from_hz(sample_rate_hz)?;
        let values = Values::new(condition);
        let engine = E::start(E::plan(condition, &values)?, rate, 0);
        Ok(Self { engine, values, rate, seed: 0 })
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        self.seed = seed;
        // These values gave a plan when they were stored.
        if let Ok(plan) = E::plan(self.values.condition, &self.values) {
            self.engine.restart(plan, self.rate, seed);
        }
    }

    pub(crate) fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        let values = self.values.changed(condition, settings)?;
        let plan = E::plan(values.condition, &values)?;
        self.values = values;
        if self.engine.has_started() {
            self.engine.change(plan, self.rate);
        } else {
            self.engine.restart(plan, self.rate, self.seed);
        }
        Ok(())
    }
}

/// Implements the `SignalModel` methods about settings for a newtype of `Configured`.
macro_rules! settings_of_configured {
    () => {
        settings_of_configured!(but_configure);

        fn configure(
            &mut self,
            condition: Option<$crate::Condition>,
            settings: &[($crate::Setting, f32)],
        ) -> Result<(), $crate::Error> {
            self.0.configure(condition, settings)
        }
    };
    (but_configure) => {
        fn sample_rate(&self) -> $crate::SampleRate {
            self.0.rate
        }

        fn reset(&mut self) {
            self.0.reseed(self.0.seed);
        }

        fn reseed(&mut self, seed: u64) {
            self.0.reseed(seed);
        }

        fn condition(&self) -> Option<$crate::Condition> {
            Some(self.0.values.condition.into())
        }

        fn setting(&self, setting: $crate::Setting) -> Option<f32> {
            $crate::catalogue::Lookup::get(&self.0.values, setting)
        }
    };
}
