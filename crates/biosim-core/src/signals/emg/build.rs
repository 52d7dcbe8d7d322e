//! A subject's muscle, whose motor units lie at differing depths and so differ in shape.

use crate::model::Limits;
use crate::names::{EmgCondition, Setting};
use crate::numeric::math;
use crate::subjects::{Personal, Quirk, Subject};

/// A potential, as copies of the shared wavelet: each an offset in σ, and a weight.
pub(super) type Parts = &'static [(f32, f32)];

/// Two units near the skin, with three phases and two; one beyond the end plates, and so upside
/// down; and two deep ones, which the tissue between has smoothed and shrunk.
pub(super) const SHAPES: [Parts; 5] = [
    &[(0.0, 1.45)],
    &[(-0.6, 0.95), (0.6, -0.7)],
    &[(-0.25, -0.6), (0.35, -0.5)],
    &[(-0.45, 0.42), (0.45, 0.42)],
    &[(-1.3, 0.4), (1.3, -0.4)],
];

/// A unit's fibres lie at many distances, so its wavelet has a narrow core on broad shoulders.
const WIDTHS: [f32; 3] = [0.48, 0.95, 1.8];
/// What the line of samples can carry.
const NARROWEST_US: f32 = 900.0;
const WIDEST_US: f32 = 7500.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Build {
    /// Decides which unit lies where, whatever the seed.
    pub(super) lots: u64,
    pub(super) gain: f32,
    /// The share of the wavelet's peak that is its narrow core; `None` if its width was set.
    pub(super) core: Option<f32>,
}

impl Build {
    pub(super) fn new(subject: &Subject, width_was_set: bool) -> Self {
        // Under a thinner layer of fat the signal is both larger and sharper.
        Self {
            lots: subject.salt(),
            gain: subject.factor(Quirk::MuscleDepth, -0.2),
            core: (!width_was_set).then(|| 0.3 * subject.factor(Quirk::MuscleDepth, -0.25)),
        }
    }
}

/// The Ricker wavelets whose sum all units share: each a σ in microseconds, and a weight.
pub(super) fn wavelets(sigma_us: f32, core: f32) -> [(f32, f32); 3] {
    let [narrow, middle, wide] =
        WIDTHS.map(|width| math::clamp(width * sigma_us, NARROWEST_US, WIDEST_US));
    [(narrow, core), (middle, 0.55 * (1.0 - core)), (wide, 0.45 * (1.0 - core))]
}

/// The frequency that halves the power of potentials of these shapes, given the power of each.
pub(super) fn median_hz(sigma_us: f32, core: f32, shapes: &[(Parts, f32)]) -> f32 {
    const STEPS: usize = 48;
    let wavelets = wavelets(sigma_us, core);
    let [(narrowest_us, _), ..] = wavelets;
    let step_hz = 0.5e6 / narrowest_us / STEPS as f32;
    let mut total = 0.0;
    let below: [f32; STEPS] = core::array::from_fn(|step| {
        let turns_per_us = (step as f32 + 0.5) * step_hz / 1e6;
        let ricker = |&(sigma_us, weight): &(f32, f32)| {
            let x = core::f32::consts::TAU * turns_per_us * sigma_us;
            if x < 4.5 {
                weight * sigma_us * x * x * math::exp(math::max(-0.5 * x * x, -10.0))
            } else {
                0.0
            }
        };
        let shared: f32 = wavelets.iter().map(ricker).sum();
        let response = |&(parts, power): &(Parts, f32)| {
            let along = |wave: fn(u32) -> f32| {
                parts
                    .iter()
                    .map(|&(sigmas, weight)| {
                        weight
                            * wave(
                                math::phase_of_turns(0.5 * sigmas * sigma_us * turns_per_us) << 1,
                            )
                    })
                    .sum::<f32>()
            };
            let (real, imaginary) = (along(math::cos), along(math::sin));
            power * (real * real + imaginary * imaginary)
        };
        total += shared * shared * shapes.iter().map(response).sum::<f32>();
        total
    });
    let step = below.partition_point(|&power| power < 0.5 * total);
    let [before, after] = [step.checked_sub(1), Some(step)]
        .map(|step| step.and_then(|step| below.get(step)).copied().unwrap_or(0.0));
    step_hz * (step as f32 + (0.5 * total - before) / math::max(after - before, f32::MIN_POSITIVE))
}

impl Personal for EmgCondition {
    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        let own =
            |default: f32| usual.valid().nearest(default * subject.factor(Quirk::MuapWidth, 0.13));
        if setting == Setting::MuapSigmaMs {
            usual.with_default(usual.default_value().map(own))
        } else {
            usual
        }
    }
}
