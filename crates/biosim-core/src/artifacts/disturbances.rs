//! All the artifacts together, as each electrode picks them up.

use super::SETTINGS;
use super::sources::{Glide, InUse, Jolts, LeadOff, MuscleNoise};
use crate::model::EventSink;
use crate::numeric::{Clock, Purpose, Ramp, Random, SampleRate, math};

/// The left leg, the left arm and the six chest electrodes, each against the right arm. What all
/// electrodes share, no lead sees.
pub(super) const ELECTRODES: usize = 8;
/// How strongly each picks up the mains. Those that double as sensors pick up all of it.
const MAINS_PICKUP: [f32; ELECTRODES] = [1.0, 0.6, 1.0, 1.0, 0.1, 1.2, -0.2, 1.3];

#[derive(Clone, Debug)]
pub(super) struct Disturbances {
    pub(super) clock: Clock,
    /// Mains, wander and muscle noise, which ramp to a new level.
    levels: [Ramp; 3],
    mains_phase: u64,
    /// Per sample, where 2⁶⁴ is a turn.
    mains_step: u64,
    wander: Glide<ELECTRODES>,
    wander_random: Random,
    muscle: MuscleNoise<ELECTRODES>,
    motion: Jolts<ELECTRODES>,
    motion_peak: f32,
    lead_off: LeadOff,
}

impl Disturbances {
    pub(super) fn new(rate: SampleRate, seed: u64) -> Self {
        Self {
            clock: Clock::new(rate),
            levels: [Ramp::new(0.0); 3],
            mains_phase: 0,
            mains_step: 0,
            wander: Glide::resting_until(0),
            wander_random: Random::new(seed, Purpose::Wander),
            muscle: MuscleNoise::new(rate, seed),
            motion: Jolts::new(Random::new(seed, Purpose::Motion)),
            motion_peak: 0.0,
            lead_off: LeadOff::new(seed),
        }
    }

    pub(super) fn change(&mut self, values: [f32; SETTINGS.len()], rate: SampleRate) {
        let [mains, mains_hz, wander, muscle, motion, lead_off] = values;
        let now_us = self.clock.now_us();
        if self.levels[1].is_off() {
            self.wander = Glide::resting_until(now_us);
        }
        for (level, percent) in self.levels.iter_mut().zip([mains, wander, muscle]) {
            match now_us {
                0 => *level = Ramp::new(percent / 100.0),
                _ => level.move_to(percent / 100.0, rate.samples_in(0.04)),
            }
        }
        let mains_millihertz = u64::from(math::round_small(1000.0 * mains_hz));
        self.mains_step =
            (u64::MAX / u64::from(rate.millihertz().max(1))).wrapping_mul(mains_millihertz);
        self.motion_peak = motion / 100.0;
        self.motion.enable(motion > 0.0, now_us);
        self.lead_off.set_share(lead_off / 100.0, now_us);
    }

    #[inline]
    pub(super) fn is_idle(&self) -> bool {
        self.levels.iter().all(Ramp::is_off) && self.motion.is_idle() && self.lead_off.is_idle()
    }

    /// What each of the first `in_use` electrodes picks up, and how much of the signal is lost. When a
    /// lead is off, the first `loose` electrodes pick up nothing but hum.
    pub(super) fn next(
        &mut self,
        in_use: InUse,
        loose: usize,
        events: &mut dyn EventSink,
    ) -> ([f32; ELECTRODES], f32) {
        let now_us = self.clock.now_us();
        self.clock.advance(1);
        let [mains, wander, muscle] = self.levels.each_mut().map(Ramp::step);
        let mut electrodes = self.motion.at(now_us, self.motion_peak, in_use, events);
        let add = |electrodes: &mut [f32; ELECTRODES], level: f32, values: [f32; ELECTRODES]| {
            in_use
                .among(electrodes.iter_mut().zip(values))
                .for_each(|(electrode, value)| *electrode += level * value);
        };
        if wander > 0.0 {
            while self.wander.ended(now_us).is_some() {
                self.wander.swing(1.0, (1.25, 3.3), &mut self.wander_random);
            }
            add(&mut electrodes, wander, self.wander.at(now_us, in_use));
        }
        if muscle > 0.0 {
            self.muscle.add_to(&mut electrodes, in_use, muscle);
        }
        let lost = self.lead_off.at(now_us, events);
        if lost > 0.0 {
            in_use
                .among(electrodes.iter_mut().take(loose))
                .for_each(|electrode| *electrode *= 1.0 - lost);
        }
        if mains > 0.0 {
            // A cosine, so that hum at half the sample rate does not fall between the samples.
            add(&mut electrodes, mains * math::cos((self.mains_phase >> 32) as u32), MAINS_PICKUP);
            self.mains_phase = self.mains_phase.wrapping_add(self.mains_step);
        }
        (electrodes, lost)
    }
}
