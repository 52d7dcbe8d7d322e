//! Where the kernels of a person's beat stand. Stored subjects depend on every figure here.

use crate::numeric::kernel::gaussian;
use crate::numeric::math;

/// The independent leads: I, II and V1 to V6.
pub(crate) const LEADS: usize = 8;
pub(crate) const I: usize = 0;
pub(crate) const II: usize = 1;

/// Five for the P wave, and one for the recovery of the atria under the PR segment.
pub(crate) const ATRIAL_KERNELS: usize = 6;
pub(crate) const QRS_KERNELS: usize = 12;
/// After the QRS come four for the J point and the ST segment, four for the T wave and two for the U wave.
pub(crate) const VENTRICULAR_KERNELS: usize = QRS_KERNELS + 10;

/// A kernel's width on each side, as a share of the gap to its neighbour there. With less, equal
/// weights would ripple.
const SIGMAS_PER_GAP: f32 = 0.62;
/// The height of a row of kernels that all have a weight of 1.
pub(crate) const FLAT_GAIN: f32 = 2.506_628_3 * SIGMAS_PER_GAP;
const LEAST_GAP_MS: f32 = 0.5;

/// One kernel's height in each lead, in microvolts.
pub(crate) type Weights = [i16; LEADS];

/// The times that place the kernels of a [`BeatShape`](crate::BeatShape), in milliseconds from any
/// one origin. They are near the boundaries of the waves, which are found from the waves themselves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Landmarks {
    /// The start of the P wave.
    pub p_start_ms: f32,
    /// The end of the P wave.
    pub p_end_ms: f32,
    /// The first kernel of the QRS.
    pub qrs_start_ms: f32,
    /// The sixth, where half of the QRS's movement is done.
    pub qrs_middle_ms: f32,
    /// The twelfth and last.
    pub qrs_end_ms: f32,
    /// The peak of the T wave.
    pub t_peak_ms: f32,
    /// The end of the T wave.
    pub t_end_ms: f32,
}

fn between(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

impl Landmarks {
    pub(crate) fn atria(&self, weights: [Weights; ATRIAL_KERNELS]) -> Atria {
        Self::atria_between([self.p_start_ms, self.p_end_ms], weights)
    }

    pub(crate) fn atria_between(
        [start_ms, end_ms]: [f32; 2],
        weights: [Weights; ATRIAL_KERNELS],
    ) -> Atria {
        let shares = [-0.04, 0.14, 0.32, 0.5, 0.68, 0.86, 1.2, 2.1];
        Wave { knots_ms: shares.map(|share| between(start_ms, end_ms, share)), weights }
    }

    pub(crate) fn ventricles(&self, weights: [Weights; VENTRICULAR_KERNELS]) -> Ventricles {
        let early = |steps: f32| between(self.qrs_start_ms, self.qrs_middle_ms, steps / 5.0);
        let late = |steps: f32| between(self.qrs_middle_ms, self.qrs_end_ms, steps / 6.0);
        let j_ms = math::min(late(8.2), between(self.qrs_end_ms, self.t_peak_ms, 0.25));
        // Where the T wave rises quickly, its last steps lengthen toward those of its fall, since a
        // sudden change of step would put a point on its peak.
        let fall_over_rise = (self.t_end_ms - self.t_peak_ms) / (self.t_peak_ms - j_ms);
        let haste = math::clamp(2.2 * fall_over_rise - 1.0, 0.0, 1.0);
        let rise =
            |slow: f32, quick: f32| between(j_ms, self.t_peak_ms, between(slow, quick, haste));
        let fall = |share: f32| between(self.t_peak_ms, self.t_end_ms, share);
        let after = |share: f32| between(self.qrs_end_ms, self.t_end_ms, 1.0 + share);
        #[rustfmt::skip]
        let knots_ms = [
            early(-1.0), early(0.0), early(1.0), early(2.0), early(3.0), early(4.0),
            late(0.0), late(1.0), late(2.0), late(3.0), late(4.0), late(5.0), late(6.0),
            j_ms, rise(0.14, 0.11), rise(0.37, 0.26), rise(0.62, 0.45),
            rise(0.83, 0.69), self.t_peak_ms, fall(0.38), fall(0.76),
            after(0.09), after(0.3), after(0.6),
        ];
        Wave { knots_ms, weights }
    }
}

/// A Gaussian with one width before its peak and another after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bump {
    pub(crate) peak_ms: f32,
    pub(crate) rise_ms: f32,
    pub(crate) fall_ms: f32,
}

impl Bump {
    pub(crate) fn at(&self, ms: f32) -> f32 {
        let from_peak = ms - self.peak_ms;
        let sigma = if from_peak < 0.0 { self.rise_ms } else { self.fall_ms };
        // Most kernels are far away, and a division is slow on a small chip.
        if from_peak.abs() < 4.5 * sigma { gaussian(from_peak / sigma) } else { 0.0 }
    }
}

/// `K` kernels, one on each knot but the outer two, which only give widths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wave<const K: usize, const KNOTS: usize> {
    pub(crate) knots_ms: [f32; KNOTS],
    pub(crate) weights: [Weights; K],
}

pub(crate) type Atria = Wave<ATRIAL_KERNELS, { ATRIAL_KERNELS + 2 }>;
pub(crate) type Ventricles = Wave<VENTRICULAR_KERNELS, { VENTRICULAR_KERNELS + 2 }>;

/// The kernels on these knots.
pub(crate) fn bumps(knots_ms: &[f32]) -> impl Iterator<Item = Bump> {
    knots_ms.array_windows().map(|&[before, peak_ms, after]| Bump {
        peak_ms,
        rise_ms: SIGMAS_PER_GAP * (peak_ms - before),
        fall_ms: SIGMAS_PER_GAP * (after - peak_ms),
    })
}

/// Keeps knots in order when they have been squeezed.
pub(crate) fn keep_apart(knots_ms: &mut [f32]) {
    let mut earliest_ms = f32::MIN;
    for knot in knots_ms {
        *knot = math::max(*knot, earliest_ms);
        earliest_ms = *knot + LEAST_GAP_MS;
    }
}

impl<const K: usize, const KNOTS: usize> Wave<K, KNOTS> {
    /// The time of the kernel with this number.
    pub(crate) fn kernel_ms(&self, kernel: usize) -> f32 {
        self.knots_ms.get(kernel + 1).copied().unwrap_or(0.0)
    }

    /// Every lead, in microvolts.
    pub(crate) fn at(&self, ms: f32) -> [f32; LEADS] {
        sum_at(&self.knots_ms, &self.weights, ms)
    }

    /// Takes the weights with which it passes through these leads at each kernel.
    pub(crate) fn trace(&mut self, leads_at: &dyn Fn(f32) -> [f32; LEADS]) {
        const ROUNDS: usize = 4;
        let wanted: [_; K] = core::array::from_fn(|kernel| leads_at(self.kernel_ms(kernel)));
        for (kernel, wanted) in (0..ROUNDS).flat_map(|_| wanted.iter().enumerate()) {
            let own = self.at(self.kernel_ms(kernel));
            let errors = wanted.iter().zip(own).map(|(wanted, own)| wanted - own);
            for (weight, error) in self.weights.get_mut(kernel).into_iter().flatten().zip(errors) {
                *weight = weight.saturating_add(weight_of(0.8 * error));
            }
        }
    }

    /// The most that any lead reaches at these kernels, either way, in microvolts.
    pub(crate) fn tallest_uv(&self, kernels: core::ops::Range<usize>) -> f32 {
        let leads = kernels.flat_map(|kernel| self.at(self.kernel_ms(kernel)));
        leads.fold(0.0, |tallest, uv| math::max(tallest, uv.abs()))
    }

    /// One lead, in microvolts.
    pub(crate) fn lead_at(&self, lead: usize, ms: f32) -> f32 {
        lead_sum_at(&self.knots_ms, &self.weights, lead, ms)
    }
}

/// The kernels that can reach this time. Those are the four on each side of it, or any
/// where the T wave is squeezed closer together than the QRS.
fn near<'a>(
    knots_ms: &'a [f32],
    weights: &'a [Weights],
    ms: f32,
) -> impl Iterator<Item = (f32, &'a Weights)> {
    let next_knot = knots_ms.partition_point(|&knot| knot < ms);
    let kernels = knots_ms.array_windows().zip(weights).enumerate();
    let span_ms = |from: usize, to: usize| Some(knots_ms.get(to)? - knots_ms.get(from)?);
    let is_squeezed = next_knot + 2 > QRS_KERNELS
        && span_ms(QRS_KERNELS + 2, QRS_KERNELS + 8) < span_ms(QRS_KERNELS - 6, QRS_KERNELS);
    let reach = if is_squeezed { knots_ms.len() } else { 4 };
    // As `Bump::at`, with no arithmetic for the side that is not needed.
    kernels.take(next_knot + reach - 1).skip(next_knot.saturating_sub(reach + 1)).filter_map(
        move |(kernel, (&[before, peak_ms, after], weights))| {
            let gap = if kernel + 1 < next_knot { after - peak_ms } else { peak_ms - before };
            let (from_peak, sigma) = (ms - peak_ms, SIGMAS_PER_GAP * gap);
            (from_peak.abs() < 4.5 * sigma).then(|| (gaussian(from_peak / sigma), weights))
        },
    )
}

fn sum_at(knots_ms: &[f32], weights: &[Weights], ms: f32) -> [f32; LEADS] {
    let mut leads = [0.0; LEADS];
    for (height, weights) in near(knots_ms, weights, ms) {
        leads
            .iter_mut()
            .zip(weights)
            .for_each(|(lead, &weight)| *lead += height * f32::from(weight));
    }
    leads
}

fn lead_sum_at(knots_ms: &[f32], weights: &[Weights], lead: usize, ms: f32) -> f32 {
    let weight = |weights: &Weights| f32::from(weights.get(lead).copied().unwrap_or(0));
    near(knots_ms, weights, ms).map(|(height, weights)| height * weight(weights)).sum()
}

/// The nearest weight to a figure in microvolts.
pub(crate) fn weight_of(uv: f32) -> i16 {
    (uv + 0.5 * math::sign(uv)) as i16
}
