//! The changes that a finding is made of.

use crate::numeric::math;
use crate::subjects::{FLAT_GAIN, LEADS, Weights, weight_of};

/// Where in a beat a change begins, is whole, starts to fade, and has ended. The P wave runs from -2
/// to -1, the QRS from 0 to 1, and the ST segment and the T wave together from 1 to 2.
pub(super) type Zone = [f32; 4];

pub(super) const P_WAVE: Zone = [-3.0, -2.5, -0.3, -0.2];
pub(super) const QRS: Zone = [-0.2, -0.1, 0.9, 1.05];
pub(super) const ST_AND_T: Zone = [0.9, 1.05, 2.0, 2.1];
pub(super) const T_WAVE: Zone = [1.15, 1.7, 1.7, 2.03];
pub(super) const WHOLE_BEAT: Zone = [-3.0, -2.5, 3.0, 4.0];

/// A change to I, II and V1 to V6.
#[derive(Clone, Copy, Debug)]
pub(super) enum Layer {
    /// Keeps this many percent of the person's own waves.
    Keep(Zone, [u8; LEADS]),
    /// Adds this many microvolts.
    Add(Zone, [i16; LEADS]),
}

fn share_at([begin, whole, fading, end]: Zone, phase: f32) -> f32 {
    let share = math::clamp(
        math::min((phase - begin) / (whole - begin), (end - phase) / (end - fading)),
        0.0,
        1.0,
    );
    share * share * (3.0 - 2.0 * share)
}

impl Layer {
    /// The share of a kernel at this phase that each lead keeps.
    pub(super) fn kept_at(&self, phase: f32, strength: f32) -> [f32; LEADS] {
        let Self::Keep(zone, percents) = *self else { return [1.0; LEADS] };
        let share = math::min(strength, 1.0) * share_at(zone, phase);
        percents.map(|percent| 1.0 + share * (f32::from(percent) / 100.0 - 1.0))
    }

    /// Changes the kernel at this phase. A strength of 1 is the change as it is written, and only
    /// what is added goes on growing beyond that, to a point.
    pub(super) fn apply(&self, weights: &mut Weights, phase: f32, strength: f32, size: f32) {
        const MOST_STRENGTH: f32 = 1.7;
        match *self {
            Self::Keep(..) => {
                for (weight, kept) in weights.iter_mut().zip(self.kept_at(phase, strength)) {
                    *weight = weight_of(f32::from(*weight) * kept);
                }
            }
            Self::Add(zone, microvolts) => {
                let share =
                    size * math::min(strength, MOST_STRENGTH) * share_at(zone, phase) / FLAT_GAIN;
                for (weight, uv) in weights.iter_mut().zip(microvolts) {
                    *weight = weight.saturating_add(weight_of(share * f32::from(uv)));
                }
            }
        }
    }
}

/// What the leads see of a heart that lies on the right.
pub(crate) fn mirrored([i, ii, v1, v2, ..]: [f32; LEADS]) -> [f32; LEADS] {
    [
        -i,
        ii - i,
        0.5 * (v1 + v2),
        v1,
        0.75 * v1 - 0.08 * i,
        0.52 * v1 - 0.12 * i,
        0.36 * v1 - 0.13 * i,
        0.24 * v1 - 0.12 * i,
    ]
}
