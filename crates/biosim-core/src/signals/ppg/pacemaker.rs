use super::finger::{ArrivingBeat, BeatSource};
use super::regulation::Regulation;
use crate::model::EventSink;
use crate::numeric::{Placeholder, Purpose, Random, math};
use crate::physiology::{Breath, RateMeter, RatePlan, Variability};

/// The beats of a PPG that has no ECG to follow.
#[derive(Clone, Debug)]
pub(super) struct Pacemaker<R> {
    /// At rest.
    plan: RatePlan,
    pub(super) regulation: R,
    variability: Variability,
    next_us: i64,
    interval_us: u32,
    pub(super) beats: RateMeter,
}

impl<R: Regulation> Pacemaker<R> {
    /// Starts two beats before the first sample, which gives the metrics their first values.
    pub(super) fn new(resting: RatePlan, regulation: R, seed: u64, starts_anywhere: bool) -> Self {
        let plan = regulation.paced(resting);
        let first_us = match starts_anywhere {
            true => {
                Random::new(seed, Purpose::FirstMoment).between(0.0, plan.mean_us as f32) as u32
            }
            false => (plan.mean_us / 4).min(200_000),
        };
        Self {
            plan: resting,
            regulation,
            variability: Variability::new(Random::new(seed, Purpose::Rhythm)),
            next_us: i64::from(first_us) - 2 * i64::from(plan.mean_us),
            interval_us: plan.mean_us,
            beats: RateMeter::default(),
        }
    }

    /// Takes a new rate, and says whether that moved the next beat. It is not moved before `now_us`.
    pub(super) fn change(&mut self, plan: RatePlan, now_us: i64) -> bool {
        if plan == self.plan {
            return false;
        }
        self.plan = plan;
        let plan = self.regulation.paced(plan);
        self.variability.settle();
        self.beats.restart_average();
        let sooner_us =
            (self.next_us - i64::from(self.interval_us) + i64::from(plan.mean_us)).max(now_us);
        let is_far_off = self.next_us - now_us > 1_000_000 && sooner_us < self.next_us;
        if is_far_off {
            (self.next_us, self.interval_us) = (sooner_us, plan.mean_us);
        }
        is_far_off
    }
}

impl<R: Regulation> BeatSource for Pacemaker<R> {
    fn next_us(&self) -> i64 {
        self.next_us
    }

    fn take(&mut self, breath: &Breath) -> ArrivingBeat {
        let now_us = self.next_us;
        self.regulation.reach(now_us, &mut self.variability.random);
        let plan = &self.regulation.paced(self.plan);
        let mean = plan.mean_us as f32;
        self.beats.beat(now_us);
        let filling = (plan.is_uncorrelated() && plan.cv > 0.0)
            .then(|| math::clamp((self.interval_us as f32 - mean) / (mean * plan.cv), -4.0, 4.0));
        self.interval_us = self.regulation.interval_us(&mut self.variability, plan, breath, now_us);
        self.next_us += i64::from(self.interval_us);
        ArrivingBeat { usual_us: plan.mean_us, length_us: self.interval_us, strength: 1.0, filling }
    }

    fn due_us(&self, breath: &Breath) -> Option<i64> {
        self.regulation.due_us(breath)
    }

    fn pass(&mut self, breath: &mut Breath, events: &mut dyn EventSink) {
        self.regulation.pass(breath, events);
    }
}

placeholder!(where [R: Placeholder] Pacemaker<R> { plan regulation variability next_us interval_us beats });
