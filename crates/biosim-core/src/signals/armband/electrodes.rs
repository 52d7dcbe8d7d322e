//! What eight amplifiers make of the skin's potentials: their own noise, and that of a poor contact.

use super::delay_lines::SAMPLE_STEP_MV;
use super::forearm::ELECTRODES;
use super::plan::Plan;
use crate::numeric::{Purpose, Random, math};

/// The RMS of an amplifier's noise, and that of the sum of two random bytes.
const FLOOR_MV: f32 = 0.005;
const TWO_BYTES_RMS: f32 = 104.5;
/// An electrode that has all but left the skin keeps this share of the signal, has this many times
/// the noise, and wanders by this much as it rubs.
const LIFTED_SHARE: f32 = 0.15;
const LIFTED_NOISE: f32 = 6.0;
const RUBBING_MV: f32 = 0.12;
/// The share of its place that such a wander forgets in a sample, which puts it below 5 Hz.
const RUBBING_PACE: f32 = 0.03;

#[derive(Clone, Debug)]
pub(super) struct Electrodes {
    random: Random,
    rubbing: [f32; ELECTRODES],
}

impl Electrodes {
    pub(super) fn new(seed: u64) -> Self {
        Self { random: Random::new(seed, Purpose::NoiseFloor), rubbing: [0.0; ELECTRODES] }
    }

    /// In millivolts.
    pub(super) fn read(&mut self, plan: &Plan, potentials: [i32; ELECTRODES]) -> [f32; ELECTRODES] {
        let mut noise = [0.0; ELECTRODES];
        for pair in noise.as_chunks_mut::<2>().0 {
            let [a, b, c, d] = self.random.bits_inline().to_le_bytes().map(i32::from);
            *pair = [(a - b) as f32, (c - d) as f32];
        }
        let (step_mv, mut frame) = (plan.gain * SAMPLE_STEP_MV, [0.0; ELECTRODES]);
        for ((sample, potential), noise) in frame.iter_mut().zip(potentials).zip(noise) {
            *sample = step_mv * potential as f32 + noise * (FLOOR_MV / TWO_BYTES_RMS);
        }
        if plan.lifts != [0; ELECTRODES] {
            self.loosen(plan, &mut frame, &noise);
        }
        frame
    }

    fn loosen(&mut self, plan: &Plan, frame: &mut [f32; ELECTRODES], noise: &[f32; ELECTRODES]) {
        let push = const { math::sqrt(2.0 * RUBBING_PACE) / TWO_BYTES_RMS };
        let each = frame.iter_mut().zip(noise).zip(&mut self.rubbing).zip(plan.lifts);
        for (((sample, noise), rubbing), lift) in each {
            *rubbing += push * noise - RUBBING_PACE * *rubbing;
            let lifted = LIFTED_SHARE * *sample
                + noise * (LIFTED_NOISE * FLOOR_MV / TWO_BYTES_RMS)
                + RUBBING_MV * *rubbing;
            *sample += f32::from(lift) * (1.0 / 255.0) * (lifted - *sample);
        }
    }
}

placeholder!(Electrodes { random rubbing });
