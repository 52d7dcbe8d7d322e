//! All the artifacts together, as each electrode picks them up.

use super::Levels;
use super::environment::Contacts;
use super::glide::{Glide, InUse};
use super::lead_off::LeadOff;
use super::motion::{Gait, Jolts};
use super::muscle::MuscleNoise;
use crate::model::EventSink;
use crate::numeric::{Clock, Purpose, Ramp, Random, SampleRate, math};

/// The left leg, the left arm and the six chest electrodes, each against the right arm. What all
/// electrodes share, no lead sees.
pub(super) const ELECTRODES: usize = 8;
/// How strongly each picks up the mains. Those that double as sensors pick up all of it.
const MAINS_PICKUP: [f32; ELECTRODES] = [1.0, 0.6, 1.0, 1.0, 0.1, 1.2, -0.2, 1.3];

/// Recorded wander is mostly slight, with a large swing now and then, at 0.07 to 0.35 Hz.
fn drift(wander: &mut Glide<ELECTRODES>, random: &mut Random) {
    // From rest it sets out boldly, so that turning it on shows at once.
    let is_first = wander.target()[0] == 0.0;
    let to = wander.target().map(|last| {
        let chance = random.between(-1.0, 1.0);
        if is_first {
            return (0.75 + 0.25 * chance.abs()) * math::sign(chance);
        }
        // Each swing is near the last in size, or the two would not cancel and the baseline would drift.
        math::clamp(0.8 * last.abs() + 0.1 + 0.27 * chance, 0.15, 1.0) * math::sign(-last)
    });
    let slowness = random.between(0.0, math::either(is_first, 0.3, 1.0));
    wander.move_to(to, 1.4 + 4.2 * slowness * slowness);
}

/// Gives each electrode its own contact. Leads I and II share what the right arm picks up.
fn on_a_body(values: [f32; ELECTRODES], contacts: [f32; ELECTRODES]) -> [f32; ELECTRODES] {
    let [left_leg, left_arm, ..] = values;
    let left_arm = 0.55 * left_leg + 0.8 * left_arm * contacts[1];
    // So that a chest lead owes nothing to the limbs, as in real records.
    let central_terminal = (left_leg + left_arm) / 3.0;
    let mut electrodes = values;
    electrodes
        .iter_mut()
        .zip(contacts)
        .skip(2)
        .for_each(|(chest, contact)| *chest = central_terminal + *chest * contact);
    electrodes[1] = left_arm;
    electrodes
}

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
    creep: Glide<ELECTRODES>,
    creep_peak: f32,
    muscle: MuscleNoise<ELECTRODES>,
    motion: Jolts<ELECTRODES>,
    motion_peak: f32,
    lead_off: LeadOff,
    /// `None` where every electrode is alike.
    contacts: Option<Contacts>,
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
            creep: Glide::resting_until(0),
            creep_peak: 0.0,
            muscle: MuscleNoise::new(rate, seed),
            motion: Jolts::new(Gait::Tugging, Random::new(seed, Purpose::Motion)),
            motion_peak: 0.0,
            lead_off: LeadOff::new(seed),
            contacts: None,
        }
    }

    pub(super) fn change(&mut self, levels: &Levels, rate: SampleRate) {
        let &Levels { mains, mains_hz, wander, muscle, motion, creep, lead_off, texture, contacts } =
            levels;
        self.contacts = contacts;
        let now_us = self.clock.now_us();
        if self.levels[1].is_off() {
            // In a real place the baseline is already on its way when the record starts.
            let head_start_us = if now_us == 0 && contacts.is_some() { 10_000_000 } else { 0 };
            self.wander = Glide::resting_until(now_us - head_start_us);
        }
        if self.creep_peak == 0.0 {
            self.creep = Glide::resting_until(now_us);
        }
        // As a share of the wander, with which it fades in.
        self.creep_peak = if creep > 0.0 { creep / wander } else { 0.0 };
        if self.levels[2].is_off() {
            self.muscle.begin(now_us);
        }
        if muscle > 0.0 {
            self.muscle.set_texture(texture, rate);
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
        let contacts = self.contacts.as_ref().filter(|_| in_use == InUse::ALL);
        if wander > 0.0 {
            while self.wander.ended(now_us).is_some() {
                drift(&mut self.wander, &mut self.wander_random);
            }
            let mut values = self.wander.at(now_us, in_use);
            if self.creep_peak > 0.0 {
                while self.creep.ended(now_us).is_some() {
                    let to = [(); ELECTRODES].map(|()| self.wander_random.between(-1.0, 1.0));
                    self.creep.move_to(to, self.wander_random.between(0.06, 0.5));
                }
                add(&mut values, self.creep_peak, self.creep.at(now_us, in_use));
            }
            add(
                &mut electrodes,
                wander,
                contacts.map_or(values, |own| on_a_body(values, own.wander)),
            );
        }
        if muscle > 0.0 {
            let values = self.muscle.next(in_use, now_us, muscle);
            let values = contacts.map_or(values, |own| on_a_body(values, own.muscle));
            in_use
                .among(electrodes.iter_mut().zip(values))
                .for_each(|(electrode, value)| *electrode += value);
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
