//! From a monitored patient's settings, and what the reflexes make of them, to a plan.

use super::super::plan::has_reflexes;
use super::super::reflexes::Effects;
use super::{BedsideCondition, Body, Vitals};
use crate::model::{Error, LevelPlan, Planner, SettingLookup};
use crate::signals::ecg::personal::SubjectShapes;
use crate::signals::ecg::{HeartPlan, check_intervals};
use crate::subjects::SubjectCondition;

pub(in super::super) struct Plan {
    pub(super) heart: HeartPlan<SubjectShapes>,
    pub(super) level: LevelPlan,
    pub(super) vitals: Vitals,
}

impl Plan {
    fn new(
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
        effects: Effects,
        alike: Option<&HeartPlan<SubjectShapes>>,
    ) -> Result<Self, Error> {
        let values = &driven(case, values, effects);
        let mut heart = HeartPlan::of_subject(case, values, alike)?;
        heart.fade_fibrillation_to(effects.heart.fineness);
        let vitals = Vitals::new(case, values, effects, heart.beat_interval_us())?;
        Ok(Self { heart, level: values.level(), vitals })
    }
}

/// The settings with the reflexes' rate, unless an interval that was set does not fit in that.
fn driven<'v>(
    case: &SubjectCondition<BedsideCondition>,
    values: &'v dyn SettingLookup,
    effects: Effects,
) -> impl SettingLookup + use<'v> {
    let rhythm = case.condition.0;
    let mut driven = effects.heart.over(rhythm, values);
    driven.bpm = driven.bpm.filter(|_| check_intervals(rhythm, &driven).is_ok());
    driven
}

impl<const N: usize> Body<N> {
    /// What the reflexes do under these settings.
    fn effects(
        &self,
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
    ) -> Effects {
        let rhythm = case.condition.0;
        let is_overruled = rhythm != self.plan.rhythm && self.reflexes.next_rhythm != Some(rhythm);
        match self.reflexes.effects {
            _ if !has_reflexes(values) => Effects::default(),
            effects if is_overruled => effects.in_a_rhythm_from_outside(),
            effects => effects,
        }
    }

    /// Takes values that differ in nothing of the heart's, whose plan is the costly part.
    pub(in super::super) fn replan_vitals(
        &mut self,
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
    ) -> Result<(), Error> {
        let (effects, beat_us) =
            (self.effects(case, values), self.ecg.heart.plan().beat_interval_us());
        self.change_vitals(Vitals::new(case, &driven(case, values, effects), effects, beat_us)?);
        Ok(())
    }
}

impl<const N: usize> Planner<SubjectCondition<BedsideCondition>> for Body<N> {
    fn plan(
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        Plan::new(case, values, Effects::default(), None)
    }

    fn replan(
        &self,
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        Plan::new(case, values, self.effects(case, values), self.ecg.plan_if_alike(values, old))
    }

    fn plan_in_use(
        &self,
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        if self.plan.has_reflexes {
            return Plan::new(case, values, Effects::default(), Some(self.ecg.heart.plan()));
        }
        Ok(Plan { heart: *self.ecg.heart.plan(), level: values.level(), vitals: self.plan })
    }
}
