//! Turns firings into samples.
//!
//! All units share one wavelet, so a firing only drops an impulse into a line, and one filter gives
//! every impulse its shape. The impulse is spread over four samples by a cubic B-spline, which
//! keeps its exact time. That spline is nearly a Gaussian of variance 1/3, and Gaussians' variances
//! add, so a filter narrower by that much yields the wanted Ricker wavelet.

use crate::math;

/// The fastest that the line may run.
pub(super) const HIGHEST_RATE_HZ: u32 = 2000;
/// The furthest that a wavelet reaches either side of its centre.
const REACH_US: u32 = 35_000;
/// How long before its centre a firing must be added: the reach, and two samples of spline.
pub(super) const LEAD_US: u32 = REACH_US + 2_000;

const MOST_TAPS: usize = 72;
const LINE_LENGTH: usize = 256;
/// The line slides back this far at a time, which leaves room for 52 ms ahead.
const SLIDE: usize = 80;

#[derive(Clone, Debug)]
pub(super) struct Potentials {
    impulses: [f32; LINE_LENGTH],
    /// The next sample's place in the line, less `MOST_TAPS`.
    now: u8,
    centre_tap: f32,
    /// One side of the filter, outward from the centre.
    taps: [[f32; 4]; MOST_TAPS / 4],
    tap_groups: u8,
}

impl Potentials {
    pub(super) const fn new() -> Self {
        Self {
            impulses: [0.0; LINE_LENGTH],
            now: 0,
            centre_tap: 0.0,
            taps: [[0.0; 4]; MOST_TAPS / 4],
            tap_groups: 0,
        }
    }

    /// Makes the wavelet (x² - 1) exp(-x²/2), with x = t / σ.
    pub(super) fn set_width(&mut self, sigma_us: f32, samples_per_us: f32) {
        let sigma = sigma_us * samples_per_us;
        let variance = sigma * sigma - 1.0 / 3.0;
        let narrowed = libm::sqrtf(variance);
        let scale = (sigma / narrowed) * (sigma * sigma / variance);
        let reach = math::min(4.6 * sigma_us, REACH_US as f32) * samples_per_us;
        self.tap_groups = (reach / 4.0 + 0.875) as u8;
        self.centre_tap = -scale;

        // Each Gaussian value is the last one times a ratio that itself shrinks geometrically.
        let mut ratio = libm::expf(-0.5 / variance);
        let (shrink, per_variance) = (ratio * ratio, 1.0 / variance);
        let (mut gaussian, mut distance) = (scale, 0.0);
        for tap in self.taps.iter_mut().take(usize::from(self.tap_groups)).flatten() {
            (gaussian, ratio, distance) = (gaussian * ratio, ratio * shrink, distance + 1.0);
            *tap = (distance * distance * per_variance - 1.0) * gaussian;
        }
    }

    /// Where in the line the next sample is.
    #[inline]
    pub(super) fn position(&self) -> f32 {
        f32::from(self.now) + MOST_TAPS as f32
    }

    /// Adds a wavelet of this peak size, centred at a position in the line.
    #[inline]
    pub(super) fn add(&mut self, position: f32, size_mv: f32) {
        let whole = position as i32;
        let after = position - whole as f32;
        let before = 1.0 - after;
        let sixth = size_mv * (1.0 / 6.0);
        let (first, last) = (sixth * before * (before * before), sixth * after * (after * after));
        // The weights sum to the size, and their centre of mass is at `position`.
        let third = sixth * (1.0 + 3.0 * (after + after * after)) - 3.0 * last;
        let weights = [first, size_mv - first - third - last, third, last];
        let nearest =
            self.impulses.get_mut((whole - 1) as usize..).and_then(<[f32]>::first_chunk_mut::<4>);
        for (impulse, weight) in nearest.into_iter().flatten().zip(weights) {
            *impulse += weight;
        }
    }

    #[inline]
    pub(super) fn next_sample(&mut self) -> f32 {
        if usize::from(self.now) >= SLIDE {
            self.slide();
        }
        let Some((past, [centre, future @ ..])) =
            self.impulses.split_at_checked(usize::from(self.now) + MOST_TAPS)
        else {
            return 0.0;
        };
        self.now += 1;
        // Four running sums, in an order that is the same with vector units and without.
        let mut sums = [self.centre_tap * centre, 0.0, 0.0, 0.0];
        let sides = past.as_rchunks::<4>().1.iter().rev().zip(future.as_chunks::<4>().0);
        for (taps, (&[d, c, b, a], later)) in
            self.taps.iter().take(usize::from(self.tap_groups)).zip(sides)
        {
            for (((sum, tap), earlier), later) in
                sums.iter_mut().zip(taps).zip([a, b, c, d]).zip(later)
            {
                *sum += tap * (earlier + later);
            }
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    #[inline(never)]
    fn slide(&mut self) {
        self.impulses.copy_within(SLIDE.., 0);
        self.impulses.iter_mut().skip(LINE_LENGTH - SLIDE).for_each(|impulse| *impulse = 0.0);
        self.now = 0;
    }
}
