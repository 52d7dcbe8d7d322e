//! Gaussian wave kernels, and the renderer that samples them.

use heapless::Vec;

use super::{Clock, Span, Stamp, math};

/// A Gaussian is at 5 % of its peak this many standard deviations from it.
pub(crate) const EDGE_SIGMAS: f32 = 2.447_747;
/// A kernel is left out beyond this many standard deviations, where it is below 1e-4.
pub(crate) const REACH_SIGMAS: f32 = 4.5;

/// A flat top lasts a whole number of these.
pub(crate) const HOLD_STEP_US: i32 = 2500;

/// How many samples a block renders at a time.
pub(crate) const LANES: usize = 8;

const ARGUMENT_PER_SIGMA: f32 = 0.145_703_2;

/// exp(-x²/2) of `x * ARGUMENT_PER_SIGMA`, as a fitted quadratic in x² raised to the 16th power:
/// eight operations with no branch or table, so it vectorises.
#[inline(always)]
fn bell(argument: f32) -> f32 {
    const VERTEX: f32 = 0.734_810_6;
    let offset = argument * argument - VERTEX;
    let root = offset * offset + (1.0 - VERTEX * VERTEX);
    let squared = root * root;
    let fourth = squared * squared;
    let eighth = fourth * fourth;
    eighth * eighth
}

/// exp(-x²/2), within 2.3e-4.
#[inline(never)]
pub(crate) fn gaussian(sigmas: f32) -> f32 {
    if sigmas.abs() < REACH_SIGMAS { bell(sigmas * ARGUMENT_PER_SIGMA) } else { 0.0 }
}

/// A length of time in steps of 16 µs, up to a second, which keeps a kernel small.
#[derive(Clone, Copy, Debug)]
struct Width(u16);

impl Width {
    fn new(us: f32) -> Self {
        Self(math::round_small(us * (1.0 / 16.0)) as u16)
    }

    #[inline]
    const fn us(self) -> i32 {
        self.0 as i32 * 16
    }

    /// `REACH_SIGMAS` times this, in microseconds.
    #[inline]
    const fn reach_us(self) -> i32 {
        self.0 as i32 * (16.0 * REACH_SIGMAS) as i32
    }
}

/// A Gaussian rise, a flat top that is usually of no length, and a Gaussian fall, with a weight
/// in each of `N` leads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel<const N: usize> {
    /// When the rise ends.
    peak: Stamp,
    /// How long the top is flat.
    hold_us: i32,
    weights: [f32; N],
    rise: Width,
    fall: Width,
}

impl<const N: usize> Kernel<N> {
    #[inline(never)]
    pub(crate) fn new(
        peak: Stamp,
        rise_sigma_us: f32,
        fall_sigma_us: f32,
        weights: [f32; N],
    ) -> Self {
        let (rise, fall) = (Width::new(rise_sigma_us), Width::new(fall_sigma_us));
        Self { peak, hold_us: 0, weights, rise, fall }
    }

    pub(crate) fn held_for(self, us: f32) -> Self {
        Self { hold_us: math::round_small(us / HOLD_STEP_US as f32) as i32 * HOLD_STEP_US, ..self }
    }

    /// A symmetric kernel whose area is `weights` times one microsecond.
    pub(crate) fn of_area(peak: Stamp, sigma_us: f32, weights: [f32; N]) -> Self {
        const ROOT_TAU: f32 = 2.506_628_3;
        let height = 1.0 / (Width::new(sigma_us).us() as f32 * ROOT_TAU);
        Self::new(peak, sigma_us, sigma_us, weights.map(|weight| weight * height))
    }

    #[inline]
    fn stage_at(&self, now: Stamp) -> Stage {
        let elapsed = now.since(self.peak);
        let falling = elapsed - self.hold_us;
        let slope = |sigma: Width| ARGUMENT_PER_SIGMA / sigma.us() as f32;
        if elapsed < -self.rise.reach_us() {
            Stage::Ahead { for_us: -self.rise.reach_us() - elapsed }
        } else if elapsed < 0 {
            Stage::Live { for_us: -elapsed, from_peak_us: elapsed, slope: slope(self.rise) }
        } else if falling < 0 {
            Stage::Live { for_us: -falling, from_peak_us: 0, slope: 0.0 }
        } else if falling < self.fall.reach_us() {
            let for_us = self.fall.reach_us() - falling;
            Stage::Live { for_us, from_peak_us: falling, slope: slope(self.fall) }
        } else {
            Stage::Over
        }
    }
}

enum Stage {
    Ahead {
        for_us: i32,
    },
    /// The kernel is `bell(from_peak_us * slope)`.
    Live {
        for_us: i32,
        from_peak_us: i32,
        slope: f32,
    },
    Over,
}

/// One kernel over one span is `bell(first + index * step)` times its weights.
#[derive(Clone, Copy, Debug)]
struct Piece {
    first: f32,
    step: f32,
}

/// Sums up to `CAPACITY` kernels. One that is not under way costs nothing per sample.
#[derive(Clone, Debug, Default)]
pub(crate) struct Renderer<const N: usize, const CAPACITY: usize> {
    /// In a prepared span, those under way come first, in the order of `pieces`.
    kernels: Vec<Kernel<N>, CAPACITY, u8>,
    pieces: Vec<Piece, CAPACITY, u8>,
}

impl<const N: usize, const CAPACITY: usize> Renderer<N, CAPACITY> {
    #[inline(never)]
    pub(crate) fn add(&mut self, kernel: Kernel<N>) {
        let added = self.kernels.push(kernel);
        debug_assert!(added.is_ok(), "too many kernels");
    }

    pub(crate) fn room(&self) -> usize {
        CAPACITY - self.kernels.len()
    }

    /// Makes room by dropping the kernels that have ended.
    pub(crate) fn retire(&mut self, now: Stamp) {
        for index in (0..self.kernels.len()).rev() {
            if self
                .kernels
                .get(index)
                .is_some_and(|kernel| matches!(kernel.stage_at(now), Stage::Over))
            {
                self.remove(index);
            }
        }
    }

    #[inline(never)]
    fn remove(&mut self, index: usize) {
        self.swap(index, self.kernels.len().wrapping_sub(1));
        self.kernels.pop();
    }

    fn swap(&mut self, first: usize, second: usize) {
        if let Ok([first, second]) = self.kernels.get_disjoint_mut([first, second]) {
            core::mem::swap(first, second);
        }
    }

    /// Each lead at any instant, between samples too.
    #[inline(never)]
    pub(crate) fn leads_at(&self, time: Stamp) -> [f32; N] {
        let mut leads = [0.0; N];
        for kernel in &self.kernels {
            if let Stage::Live { from_peak_us, slope, .. } = kernel.stage_at(time) {
                let height = bell(from_peak_us as f32 * slope);
                leads
                    .iter_mut()
                    .zip(kernel.weights)
                    .for_each(|(sum, weight)| *sum += weight * height);
            }
        }
        leads
    }

    /// Prepares a span that starts at `start`, and returns how many microseconds it can last.
    pub(crate) fn prepare(&mut self, start: &Clock) -> i32 {
        let now = Stamp::of(start.now_us());
        let mut lasts_us = Span::LONGEST_US;
        self.pieces.clear();
        let mut index = 0;
        while let Some(kernel) = self.kernels.get(index) {
            match kernel.stage_at(now) {
                Stage::Ahead { for_us } => lasts_us = lasts_us.min(for_us),
                Stage::Live { for_us, from_peak_us, slope } => {
                    lasts_us = lasts_us.min(for_us);
                    self.swap(self.pieces.len(), index);
                    // There is room for a piece of every kernel.
                    _ = self.pieces.push(Piece {
                        first: (from_peak_us as f32 + start.fraction_us()) * slope,
                        step: start.period_us() * slope,
                    });
                }
                Stage::Over => {
                    self.remove(index);
                    continue;
                }
            }
            index += 1;
        }
        lasts_us
    }

    /// Each lead at each of the `W` given indices of the prepared span.
    #[inline(always)]
    pub(crate) fn sample<const W: usize>(&self, indices: [f32; W]) -> [[f32; N]; W] {
        let mut frames = [[0.0; N]; W];
        for (piece, kernel) in self.pieces.iter().zip(&self.kernels) {
            let heights = indices.map(|index| bell(piece.first + index * piece.step));
            for (frame, height) in frames.iter_mut().zip(heights) {
                for (sum, weight) in frame.iter_mut().zip(kernel.weights) {
                    *sum += weight * height;
                }
            }
        }
        frames
    }
}

/// The indices of `W` samples in a row.
#[inline(always)]
pub(crate) fn lane_indices<const W: usize>(first: i32) -> [f32; W] {
    core::array::from_fn(|lane| first as f32 + lane as f32)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_gaussian_is_within_its_stated_error() {
        for step in -6000..=6000 {
            let x = f64::from(step) / 1000.0;
            let error = f64::from(super::gaussian(x as f32)) - (-x * x / 2.0).exp();
            assert!(error.abs() < 2.3e-4, "{error} at {x}");
        }
    }
}
