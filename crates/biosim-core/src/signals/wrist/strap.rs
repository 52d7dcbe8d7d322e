//! How an arm's movement, and the light around it, reach a watch's optical sensor.

use super::arm::Movement;
use crate::numeric::{Purpose, Random, math};
use crate::physiology::{PersonalTrait, PersonalTraits};

pub(super) const USUAL_TIGHTNESS: f32 = 0.6;
/// The artifact of 1 g, in usual pulse heights, and the spread of its logarithm between people.
const COUPLING: f32 = 0.67;
const COUPLING_SPREAD: f32 = 0.45;
/// How fast the logarithm of all that gets in grows as the strap is loosened.
const LOOSENING: f32 = 2.2;
/// The share of a path's variance that drifts, and the ticks in which it forgets where it was.
const DRIFTING_SHARE: f32 = 0.3;
const DRIFT_TICKS: f32 = 600.0;
/// For each axis, one path acts at once, as pressure on the skin does, and one later, as blood does.
const PATHS: usize = 6;
/// A slack watch lifts off the skin beyond this acceleration, and a tight one beyond the sum of both.
const SLACK_GRIP_G: f32 = 0.1;
const TIGHTENED_GRIP_G: f32 = 5.0;
/// The chance at each tick that a watch which has lifted settles somewhere else, and what that does.
const SLIP_CHANCE: f32 = 0.03;
const SLIP_G: f32 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct StrapFit {
    /// What gets in, against a usual strap.
    leak: f32,
    grip_g: f32,
    /// In usual pulse heights.
    ambient: f32,
}

impl StrapFit {
    pub(super) fn new(tightness: f32, ambient: f32) -> Self {
        Self {
            leak: math::exp(LOOSENING * (USUAL_TIGHTNESS - tightness)),
            grip_g: SLACK_GRIP_G + TIGHTENED_GRIP_G * tightness * tightness,
            ambient,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Strap {
    pub(super) fit: StrapFit,
    random: Random,
    coupling: f32,
    /// Each path's weight is the person's own and a drift.
    own: [f32; PATHS],
    drifts: [f32; PATHS],
    next_drift: u8,
    /// What the accelerations have been over the last second, which is mostly gravity.
    means_g: [f32; 3],
    /// The rest of them, one and two ticks ago.
    earlier_g: [[f32; 3]; 2],
    /// What is left of the last slips.
    slipped_g: f32,
    /// The skin's answer, which lags.
    disturbance_g: f32,
    /// How far shadows have changed the ambient light, in standard deviations.
    shade: f32,
}

impl Strap {
    pub(super) fn new(person: PersonalTraits, fit: StrapFit, seed: u64) -> Self {
        let mut random = Random::new(seed, Purpose::Strap);
        let mut of_the_person = person.stream(PersonalTrait::Coupling);
        // Each axis is as strong as the next, and its two paths share that in the person's own way.
        let phases = [(); 3].map(|()| of_the_person.as_mut().map_or(1 << 29, Random::bits));
        let ([a, b, c], [d, e, f]) = (phases.map(math::cos), phases.map(math::sin));
        let own = [a, b, c, d, e, f]
            .map(|weight| weight * const { math::sqrt(2.0 - 2.0 * DRIFTING_SHARE) });
        Self {
            fit,
            coupling: COUPLING * person.factor(PersonalTrait::CouplingSize, COUPLING_SPREAD),
            own,
            drifts: [(); PATHS].map(|()| random.push()),
            next_drift: 0,
            means_g: [f32::NAN; 3],
            earlier_g: [[0.0; 3]; 2],
            slipped_g: 0.0,
            disturbance_g: 0.0,
            shade: 0.0,
            random,
        }
    }

    /// What movement adds to the sensor's signal, and the ambient light, in usual pulse heights.
    pub(super) fn next_tick(&mut self, movement: &Movement) -> [f32; 2] {
        self.next_drift = (self.next_drift + 1) % PATHS as u8;
        if let Some(drift) = self.drifts.get_mut(usize::from(self.next_drift)) {
            *drift = self.random.wandered(*drift, const { math::sqrt(PATHS as f32 / DRIFT_TICKS) });
        }
        let mut now_g = movement.acceleration_g;
        for (now, mean) in now_g.iter_mut().zip(&mut self.means_g) {
            *mean = if mean.is_nan() { *now } else { *mean + 0.06 * (*now - *mean) };
            *now -= *mean;
        }
        let [last_g, late_g] = self.earlier_g;
        self.earlier_g = [now_g, last_g];
        let mut sum_g = 0.0;
        for ((g, own), drift) in
            [now_g, late_g].as_flattened().iter().zip(self.own).zip(self.drifts)
        {
            sum_g += g * (own + const { math::sqrt(DRIFTING_SHARE) } * drift);
        }

        // No accelerometer can cancel a lift, which goes one way only, or a slip.
        let [along, across, out] = now_g;
        let lift_g = math::max(out.abs() + 0.5 * (along + across).abs() - self.fit.grip_g, 0.0);
        self.slipped_g *= 0.95;
        if lift_g > 0.0 && self.random.happens(SLIP_CHANCE) {
            self.slipped_g += SLIP_G * math::min(lift_g, 1.0) * self.random.push();
        }
        let push_g = 0.7 * sum_g + movement.flex_g - 0.5 * lift_g + self.slipped_g;
        self.disturbance_g += 0.75 * (push_g - self.disturbance_g);

        let mut ambient = self.fit.ambient * self.fit.leak;
        if ambient > 0.0 {
            self.shade = self.random.wandered(self.shade, 0.15);
            // The arm swings in and out of the body's shadow.
            ambient *= math::max(1.0 + 0.25 * self.shade + 2.0 * movement.swung + lift_g, 0.0);
        }
        [self.coupling * self.fit.leak * self.disturbance_g, ambient]
    }
}
