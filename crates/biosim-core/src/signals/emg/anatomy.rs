//! A subject's muscle, each of whose motor units has a shape of its own.

use super::conditions::Disorder;
use super::pool::UNITS;
use crate::model::Limits;
use crate::names::{EmgCondition, Setting};
use crate::numeric::{Purpose, Random, math};
use crate::subjects::{PersonalFamily, PersonalTrait, Subject};

/// A unit's fibres lie at many distances, so its wavelet has a narrow core on broad shoulders.
const WIDTHS: [f32; 3] = [0.48, 0.95, 1.8];
/// What the line of samples can carry.
const NARROWEST_US: f32 = 900.0;
const WIDEST_US: f32 = 7500.0;

/// The conduction speed of the smallest and of the largest unit, against the muscle's mean, and the
/// most that one differs from others of its size.
const SPEEDS: [f32; 2] = [0.8, 1.2];
const SPEED_SCATTER: f32 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Anatomy {
    /// Decides which unit lies where, whatever the seed.
    pub(super) layout_seed: u64,
    pub(super) gain: f32,
    /// The share of the wavelet's peak that is its narrow core; `None` if its width was set.
    pub(super) core: Option<f32>,
}

impl Anatomy {
    pub(super) fn new(subject: &Subject, width_was_set: bool) -> Self {
        // Under a thinner layer of fat the signal is both larger and sharper.
        Self {
            layout_seed: subject.salt(),
            gain: subject.factor(PersonalTrait::MuscleDepth, -0.2),
            core: (!width_was_set)
                .then(|| 0.32 * subject.factor(PersonalTrait::MuscleDepth, -0.25)),
        }
    }
}

/// One copy of the shared wavelet. It is in bytes, since a muscle keeps four for each unit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part {
    /// In `OFFSET_STEPS` to the wavelet's σ.
    pub(super) offset: i8,
    /// In `WEIGHT_STEPS` to 1.
    pub(super) weight: i8,
}

pub(super) const OFFSET_STEPS: i32 = 8;
pub(super) const WEIGHT_STEPS: i32 = 64;

/// A potential.
pub(super) type Shape = [Part; 4];

/// From offsets in σ, and weights.
fn shape_of(parts: [(f32, f32); 4]) -> Shape {
    parts.map(|(sigmas, weight)| Part {
        offset: math::round_signed(sigmas * OFFSET_STEPS as f32) as i8,
        weight: math::round_signed(weight * WEIGHT_STEPS as f32) as i8,
    })
}

/// Gives each unit its shape, from its depth, its fibres' speed and the place of its end plates.
pub(super) fn draw_shapes(shapes: &mut [Shape; UNITS], layout_seed: u64, disorder: Disorder) {
    let mut random = Random::new(layout_seed, Purpose::UnitShapes);
    for (rank, shape) in (0_u8..).zip(shapes) {
        let [slowest, fastest] = SPEEDS;
        let by_size = slowest + (fastest - slowest) * f32::from(rank) / UNITS as f32;
        let speed = by_size + random.between(-SPEED_SCATTER, SPEED_SCATTER);
        let (depth, end_plates) = (random.between(0.0, 1.0), random.between(-1.0, 1.0));
        // Beyond its end plates, a unit's potential is upside down.
        let size = (1.5 - 0.7 * depth) * math::sign(random.between(-0.5, 1.0));
        // The tissue spreads a deep unit's wave, which takes longer to pass if it is slow.
        let (reach, spread) = ((0.35 + 0.55 * depth) / speed, 0.08 + 0.3 * depth);
        // The wave makes a last peak as it dies out at the tendon, which carries far.
        let (tendon, ending) = (random.between(1.0, 2.4) / speed, 0.1 + 0.25 * depth);
        *shape = if disorder == Disorder::Myopathy {
            // Its few fibres fire out of step.
            let mut weight = |least: f32| size * random.between(least, 0.8);
            shape_of([
                (-1.8 * reach, weight(0.3)),
                (0.0, -weight(0.0)),
                (1.6 * reach, weight(0.3)),
                (tendon + 1.5, -weight(0.0)),
            ])
        } else {
            shape_of([
                (-reach, size * (spread + 0.55 * end_plates)),
                (0.0, size * (1.0 - 2.0 * spread)),
                (reach, size * (spread - 0.55 * end_plates)),
                (tendon, size * ending * math::sign(end_plates)),
            ])
        };
    }
}

/// The Ricker wavelets whose sum all units share: each a σ in microseconds, and a weight.
pub(super) fn wavelets(sigma_us: f32, core: f32) -> [(f32, f32); 3] {
    let [narrow, middle, wide] =
        WIDTHS.map(|width| math::clamp(width * sigma_us, NARROWEST_US, WIDEST_US));
    [(narrow, core), (middle, 0.55 * (1.0 - core)), (wide, 0.45 * (1.0 - core))]
}

/// The frequency that halves the power of potentials of these shapes, given the power of each.
pub(super) fn median_hz<'a>(
    sigma_us: f32,
    core: f32,
    shapes: impl Iterator<Item = (&'a Shape, f32)>,
) -> Option<f32> {
    const STEPS: usize = 48;
    // Their autocorrelation, whose cosine transform is the spectrum that they add to the wavelet's.
    let mut by_lag = [0.0; 8 * OFFSET_STEPS as usize];
    for (shape, power) in shapes {
        for (one, other) in shape.iter().flat_map(|one| shape.iter().map(move |other| (one, other)))
        {
            if let Some(sum) = by_lag.get_mut(usize::from(one.offset.abs_diff(other.offset))) {
                *sum += power * (i32::from(one.weight) * i32::from(other.weight)) as f32;
            }
        }
    }
    let lags = by_lag.iter().rposition(|&sum| sum != 0.0)? + 1;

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
        // Clenshaw's sum of cosines.
        let cosine = math::cos(math::phase_of_turns(turns_per_us * sigma_us / OFFSET_STEPS as f32));
        let (last, before) = by_lag
            .iter()
            .take(lags)
            .rev()
            .fold((0.0, 0.0), |(last, before), sum| (sum + 2.0 * cosine * last - before, last));
        total += shared * shared * (last - cosine * before);
        total
    });
    let step = below.partition_point(|&power| power < 0.5 * total);
    let [before, after] = [step.checked_sub(1), Some(step)]
        .map(|step| step.and_then(|step| below.get(step)).copied().unwrap_or(0.0));
    Some(
        step_hz
            * (step as f32 + (0.5 * total - before) / math::max(after - before, f32::MIN_POSITIVE)),
    )
}

impl PersonalFamily for EmgCondition {
    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        let own = |default: f32| {
            usual.valid().nearest(default * subject.factor(PersonalTrait::MuapWidth, 0.13))
        };
        if setting == Setting::MuapSigmaMs {
            usual.with_default(usual.default_value().map(own))
        } else {
            usual
        }
    }
}
