use super::finger::{Stroke, Strokes};
use crate::numeric::{Purpose, Random, math};
use crate::physiology::{Breath, RateMeter, RatePlan, Variability};

/// The beats of a PPG that has no ECG to follow.
#[derive(Clone, Debug)]
pub(super) struct Pacemaker {
    plan: RatePlan,
    variability: Variability,
    next_us: i64,
    interval_us: u32,
    pub(super) beats: RateMeter,
}

impl Pacemaker {
    /// Starts two beats before the first sample, which gives the metrics their first values.
    pub(super) fn new(plan: RatePlan, seed: u64, starts_anywhere: bool) -> Self {
        let first_us = match starts_anywhere {
            true => {
                Random::new(seed, Purpose::FirstMoment).between(0.0, plan.mean_us as f32) as u32
            }
            false => (plan.mean_us / 4).min(200_000),
        };
        Self {
            plan,
            variability: Variability::new(Random::new(seed, Purpose::Rhythm)),
            next_us: i64::from(first_us) - 2 * i64::from(plan.mean_us),
            interval_us: plan.mean_us,
            beats: RateMeter::default(),
        }
    }

    /// Takes a new rate, and says whether that moved the next beat.
    pub(super) fn change(&mut self, plan: RatePlan, now_us: i64) -> bool {
        if plan == self.plan {
            return false;
        }
        self.plan = plan;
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

impl Strokes for Pacemaker {
    #[inline]
    fn next_us(&self) -> i64 {
        self.next_us
    }

    fn take(&mut self, breath: &Breath) -> Stroke {
        let (now_us, mean) = (self.next_us, self.plan.mean_us as f32);
        self.beats.beat(now_us);
        let filling = (self.plan.is_uncorrelated() && self.plan.cv > 0.0).then(|| {
            math::clamp((self.interval_us as f32 - mean) / (mean * self.plan.cv), -4.0, 4.0)
        });
        self.interval_us = self.variability.interval_us(&self.plan, 0, breath, now_us);
        self.next_us += i64::from(self.interval_us);
        Stroke { usual_us: self.plan.mean_us, length_us: self.interval_us, strength: 1.0, filling }
    }
}

blank!(Pacemaker { plan variability next_us interval_us beats });
