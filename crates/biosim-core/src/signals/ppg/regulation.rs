//! What moves the rate of a pulse that has no ECG to follow: nothing, or a subject's body.

use core::fmt::Debug;

use crate::model::EventSink;
use crate::numeric::Random;
use crate::physiology::{Autonomic, AutonomicPlan, Breath, RatePlan, Variability};

/// What is not implemented leaves the rate alone.
pub(super) trait Regulation: Clone + Debug {
    type Plan;

    fn new(plan: Self::Plan, seed: u64) -> Self;

    /// Returns whether something has become due.
    fn change(&mut self, _plan: Self::Plan, _now_us: i64) -> bool {
        false
    }

    fn due_us(&self, _breath: &Breath) -> Option<i64> {
        None
    }

    fn pass(&mut self, _breath: &mut Breath, _events: &mut dyn EventSink) {}

    /// Moves on to a beat.
    fn reach(&mut self, _beat_us: i64, _random: &mut Random) {}

    /// The rate now, given that at rest.
    fn paced(&self, resting: RatePlan) -> RatePlan {
        resting
    }

    fn interval_us(
        &self,
        variability: &mut Variability,
        rate: &RatePlan,
        breath: &Breath,
        beat_us: i64,
    ) -> u32 {
        variability.interval_us(rate, 0, breath, beat_us)
    }

    fn exertion_percent(&self) -> Option<f32> {
        None
    }
}

impl Regulation for () {
    type Plan = ();

    fn new((): (), _: u64) {}
}

#[derive(Clone, Debug)]
pub(super) struct SubjectRegulation {
    plan: AutonomicPlan,
    body: Autonomic,
}

impl Regulation for SubjectRegulation {
    type Plan = AutonomicPlan;

    fn new(plan: AutonomicPlan, seed: u64) -> Self {
        Self { body: Autonomic::new(&plan, seed), plan }
    }

    fn change(&mut self, plan: AutonomicPlan, now_us: i64) -> bool {
        let was_lively = core::mem::replace(&mut self.plan, plan).is_lively();
        let is_due = was_lively || plan.is_lively();
        if is_due {
            self.body.change(now_us);
        }
        is_due
    }

    fn due_us(&self, breath: &Breath) -> Option<i64> {
        Some(self.body.due_us(breath))
    }

    fn pass(&mut self, breath: &mut Breath, events: &mut dyn EventSink) {
        self.body.pass(&self.plan, breath, events);
    }

    fn reach(&mut self, beat_us: i64, random: &mut Random) {
        self.body.reach(&self.plan, beat_us, random);
    }

    fn paced(&self, mut rate: RatePlan) -> RatePlan {
        rate.mean_us = (self.body.pace(&self.plan).whole * rate.mean_us as f32) as u32;
        rate
    }

    fn interval_us(
        &self,
        variability: &mut Variability,
        rate: &RatePlan,
        breath: &Breath,
        beat_us: i64,
    ) -> u32 {
        self.body.interval_us(&self.plan, variability, (rate, 0), breath, beat_us)
    }

    fn exertion_percent(&self) -> Option<f32> {
        self.body.exertion_percent(&self.plan)
    }
}
