//! The symmetric filter that gives each impulse the shape of a motor unit's potential.
//!
//! It works in whole numbers, which a chip with no floating-point unit needs to keep up. Their sums
//! have the same bits in any order, so each kind of chip can take the order that suits it.

use crate::numeric::{keep_in_order, math};

/// On each side of a sample, with the one at the centre.
pub(super) const MOST_TAPS: usize = 72;
/// The furthest that a wavelet reaches either side of its centre.
pub(super) const REACH_US: u32 = 35_000;
/// What stands for 1 among the taps. None reaches 4.
pub(crate) const WHOLE_TAP: f32 = (1 << 13) as f32;
/// The filter reads the top half of each impulse, which chips multiply in one instruction.
const TOP_HALF: u32 = 16;
/// What an empty place holds, so that the top half of the sum of two is rounded and not cut off.
pub(super) const NO_IMPULSE: i32 = 1 << (TOP_HALF - 2);
/// A step of the filter's output, in steps of its input.
pub(super) const OUTPUT_STEP: f32 = (1 << TOP_HALF) as f32 / WHOLE_TAP;

/// All the impulses that four samples can depend on. The first sample is at `MOST_TAPS`.
pub(super) type Window = [i32; 2 * MOST_TAPS + 4];

#[derive(Clone, Debug)]
pub(crate) struct Shaping {
    /// One side of the filter, outward from the centre, which counts on both sides and so is halved.
    pairs: [[i16; 2]; MOST_TAPS / 2],
    pairs_in_use: u8,
}

impl Shaping {
    pub(super) const SILENT: Self = Self { pairs: [[0; 2]; MOST_TAPS / 2], pairs_in_use: 0 };

    /// Makes the wavelet a sum of Ricker wavelets. Each is a σ in microseconds, and a weight that
    /// `gain` multiplies.
    pub(crate) fn set(&mut self, rickers: &[(f32, f32)], gain: f32, samples_per_us: f32) {
        *self = Self::SILENT;
        for &(sigma_us, weight) in rickers {
            let reach = (math::min(4.6 * sigma_us, REACH_US as f32) * samples_per_us) as u8;
            add_ricker(
                self.pairs.as_flattened_mut(),
                sigma_us * samples_per_us,
                reach,
                gain * weight,
            );
            self.pairs_in_use = self.pairs_in_use.max(reach / 2 + 1);
        }
    }

    /// Outward from the centre, whose own is halved.
    pub(crate) fn taps(&self) -> &[i16] {
        self.pairs.get(..self.pairs_in_use.into()).unwrap_or_default().as_flattened()
    }

    /// Adds the four samples in the middle of `window` to `sums`.
    #[inline(always)]
    pub(super) fn add_quad(&self, window: &Window, sums: &mut [i32; 4]) {
        let Some(pairs) = self.pairs.get(..self.pairs_in_use.into()) else { return };
        if cfg!(any(target_feature = "sse2", target_feature = "neon")) {
            add_in_a_vector(pairs, window, sums);
        } else {
            add_two_by_two(pairs, window, sums);
        }
    }
}

/// Adds (x² - 1) exp(-x²/2) less the blur of the impulses, with x = t / σ and both in samples.
fn add_ricker(taps: &mut [i16], sigma: f32, reach: u8, weight: f32) {
    let [centre, others @ ..] = taps else { return };
    let variance = sigma * sigma - 1.0 / 3.0;
    let narrowed = math::sqrt(variance);
    let scale = WHOLE_TAP * weight * (sigma / narrowed) * (sigma * sigma / variance);
    *centre -= math::round_signed(0.5 * scale) as i16;

    // Each Gaussian value is the last one times a ratio that itself shrinks geometrically.
    let mut ratio = libm::expf(-0.5 / variance);
    let (shrink, per_variance) = (ratio * ratio, 1.0 / variance);
    let (mut gaussian, mut distance) = (scale, 0.0);
    for tap in others.iter_mut().take(reach.into()) {
        (gaussian, ratio, distance) = (gaussian * ratio, ratio * shrink, distance + 1.0);
        *tap += math::round_signed((distance * distance * per_variance - 1.0) * gaussian) as i16;
    }
}

/// Adds a tap's share of the two impulses that lie that far either side of a sample.
fn tapped(sum: i32, tap: i16, earlier: i32, later: i32) -> i32 {
    sum.wrapping_add(i32::from(tap) * (earlier.wrapping_add(later) >> TOP_HALF))
}

#[inline(always)]
fn add_in_a_vector(pairs: &[[i16; 2]], window: &Window, sums: &mut [i32; 4]) -> Option<()> {
    let quad = |start: usize| window.get(start..)?.first_chunk::<4>().copied();
    for (distance, &tap) in pairs.as_flattened().iter().enumerate() {
        let sides = quad(MOST_TAPS - distance)?.into_iter().zip(quad(MOST_TAPS + distance)?);
        for (sum, (earlier, later)) in sums.iter_mut().zip(sides) {
            *sum = tapped(*sum, tap, earlier, later);
        }
        // Or the compiler would put four taps in a vector, which is slower than four samples.
        keep_in_order();
    }
    Some(())
}

fn add_two_by_two(pairs: &[[i16; 2]], window: &Window, sums: &mut [i32; 4]) -> Option<()> {
    add_two(pairs, window.first_chunk()?, sums.first_chunk_mut()?);
    add_two(pairs, window.last_chunk()?, sums.last_chunk_mut()?);
    Some(())
}

/// Two samples share each load, two taps at a time. More would not fit a small chip's registers.
fn add_two(pairs: &[[i16; 2]], window: &[i32; 2 * MOST_TAPS + 2], sums: &mut [i32; 2]) {
    let [mut first, mut second] = *sums;
    let (mut early, mut late) = (window[MOST_TAPS + 1], window[MOST_TAPS]);
    let before = window[1..=MOST_TAPS].as_chunks().0.iter().rev();
    let after = window[MOST_TAPS + 1..].as_chunks().0;
    for ((&[inner, outer], &[further_before, before]), &[after, further_after]) in
        pairs.iter().zip(before).zip(after)
    {
        first = tapped(tapped(first, inner, before, late), outer, further_before, after);
        second = tapped(tapped(second, inner, early, after), outer, before, further_after);
        (early, late) = (further_before, further_after);
    }
    *sums = [first, second];
}

placeholder!(Shaping { pairs pairs_in_use });

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{Purpose, Random};

    #[test]
    fn a_small_chip_and_a_pc_get_the_same_sums() {
        let mut random = Random::new(0, Purpose::Noise);
        for sigma_us in [900.0, 2500.0, 7800.0] {
            let (mut shaping, window) = (Shaping::SILENT, [(); _].map(|()| random.bits() as i32));
            shaping.set(&[(sigma_us, 1.0)], 1.0, 0.002);
            let (mut in_a_vector, mut two_by_two) = ([1, 2, 3, 4], [1, 2, 3, 4]);
            add_in_a_vector(&shaping.pairs, &window, &mut in_a_vector);
            add_two_by_two(&shaping.pairs[..shaping.pairs_in_use.into()], &window, &mut two_by_two);
            assert_eq!(in_a_vector, two_by_two);
            assert_ne!(two_by_two, [1, 2, 3, 4]);
        }
    }
}
