//! Beat-to-beat variation whose mean and spread are exact in the long run.

use super::Breath;
use crate::model::SettingLookup;
use crate::names::Setting;
use crate::numeric::{Random, interval_us, math};

/// Three drifting tones in the LF band (0.04-0.15 Hz), with a variance of 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SlowWaves {
    phases: [u32; 3],
}

impl SlowWaves {
    /// 0.070, 0.097 and 0.122 Hz, in phase units per microsecond.
    const RATES: [u32; 3] = [301, 417, 524];

    pub(crate) fn new(random: &mut Random) -> Self {
        Self { phases: core::array::from_fn(|_| random.bits()) }
    }

    pub(crate) fn after(&mut self, elapsed_us: u32, random: &mut Random) -> f32 {
        const UNIT_VARIANCE: f32 = 0.816_496_6;
        let mut jitter = random.bits();
        let mut sum = 0.0;
        for (phase, rate) in self.phases.iter_mut().zip(Self::RATES) {
            // Up to a tenth off the tone's frequency, so that the pattern never repeats.
            let rate = rate + (jitter & 63) - 32;
            jitter >>= 6;
            *phase = phase.wrapping_add(elapsed_us.wrapping_mul(rate));
            sum += math::sin(*phase);
        }
        sum * UNIT_VARIANCE
    }
}

/// The mean beat interval and how it varies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RatePlan {
    pub(crate) mean_us: u32,
    /// Standard deviation over mean.
    pub(crate) cv: f32,
    /// The LF band's share of the power; `None` if each interval is drawn independently.
    pub(super) slow_share: Option<f32>,
}

impl RatePlan {
    pub(crate) fn new(rate_bpm: f32, values: &dyn SettingLookup) -> Self {
        Self {
            mean_us: interval_us(rate_bpm),
            cv: values.fraction(Setting::HrvPercent),
            slow_share: values.get(Setting::LfHfRatio).map(|ratio| ratio / (1.0 + ratio)),
        }
    }

    /// Intervals that owe nothing to each other.
    pub(crate) const fn uncorrelated(mean_us: u32, cv: f32) -> Self {
        Self { mean_us, cv, slow_share: None }
    }

    pub(crate) const fn is_uncorrelated(&self) -> bool {
        self.slow_share.is_none()
    }
}

/// Draws beat intervals.
///
/// Two slow feedback loops hold the mean and the variance to the plan. They absorb what would
/// otherwise bias them: the refractory floor, and breathing sampled once a beat.
#[derive(Clone, Debug)]
pub(crate) struct Variability {
    pub(crate) random: Random,
    slow: SlowWaves,
    /// How far the beats have fallen behind a metronome.
    lag_us: i32,
    gain: f32,
}

impl Variability {
    const LAG_BEATS: i32 = 32;
    const GAIN_TIME_US: f32 = 60e6;
    const REFRACTORY_US: f32 = 220e3;

    pub(crate) fn new(mut random: Random) -> Self {
        Self { slow: SlowWaves::new(&mut random), random, lag_us: 0, gain: 1.0 }
    }

    /// Forgets the corrections that an earlier plan needed.
    pub(crate) fn settle(&mut self) {
        (self.lag_us, self.gain) = (0, 1.0);
    }

    /// The interval that follows a beat at `beat_us`. `shortest_us` is at most the mean.
    pub(crate) fn interval_us(
        &mut self,
        plan: &RatePlan,
        shortest_us: u32,
        breath: &Breath,
        beat_us: i64,
    ) -> u32 {
        // The lead-in before the first sample is regular, so that the first beat comes on time.
        if plan.cv == 0.0 || beat_us < 0 {
            return plan.mean_us;
        }
        let mean = plan.mean_us as f32;
        let (deviate, holds_variance) = match plan.slow_share {
            None => (self.random.gaussian(), true),
            Some(slow_share) => {
                // Breaths about as fast as the beats would alias to a drift, so LF takes their share.
                let slow_share =
                    if breath.period_us() < plan.mean_us / 4 * 5 { 1.0 } else { slow_share };
                // On the metronome's time, so that short intervals are not sampled more often.
                let midpoint_us = beat_us - i64::from(self.lag_us) + i64::from(plan.mean_us / 2);
                let swing = breath.swing_at(midpoint_us);
                let fast = swing.map_or(0.0, |swing| swing / breath.depth());
                let slow = self.slow.after(plan.mean_us, &mut self.random);
                let deviate =
                    math::sqrt(slow_share) * slow - math::sqrt(2.0 - 2.0 * slow_share) * fast;
                (deviate, swing.is_some())
            }
        };
        // Close to log-normal, as real intervals are: long ones stray further than short ones.
        let spread = plan.cv * self.gain;
        let root = math::max(1.0 + 0.25 * spread * deviate, 0.0);
        let factor = (root * root) * (root * root) - 0.375 * spread * spread;
        // The refractory period lengthens with the cycle.
        let floor = math::clamp(Self::REFRACTORY_US, 0.52 * mean, 0.8 * mean);
        let floor = math::max(floor, shortest_us as f32);
        let interval = math::max(mean * factor - (self.lag_us / Self::LAG_BEATS) as f32, floor);

        self.lag_us += interval as i32 - plan.mean_us as i32;
        if holds_variance {
            let relative = (interval - mean) / (mean * math::max(plan.cv, 1e-6));
            let shortfall = (1.0 - relative * relative) * (mean / Self::GAIN_TIME_US);
            self.gain = math::clamp(self.gain + shortfall, 0.5, 2.0);
        }
        interval as u32
    }
}

placeholder!(RatePlan { mean_us cv slow_share });
placeholder!(Variability { random slow lag_us gain });
placeholder!(SlowWaves { phases });
