//! Gaussian wave kernels.

use core::sync::atomic::{Ordering, compiler_fence};

use super::{Clock, WrappingTime, math};

/// A Gaussian is at 5 % of its peak this many standard deviations from it.
pub(crate) const EDGE_SIGMAS: f32 = 2.447_747;
/// A kernel is left out beyond this many standard deviations, where it is below 1e-4.
pub(crate) const REACH_SIGMAS: f32 = 4.5;

/// A flat top lasts a whole number of these.
pub(crate) const HOLD_STEP_US: i32 = 2500;

const ARGUMENT_PER_SIGMA: f32 = 0.145_703_2;

/// exp(-x²/2) of `x * ARGUMENT_PER_SIGMA`, as a fitted quadratic in x² raised to the 16th power:
/// eight operations with no branch or table, so it vectorises.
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

    const fn us(self) -> i32 {
        self.0 as i32 * 16
    }

    /// `REACH_SIGMAS` times this, in microseconds.
    const fn reach_us(self) -> i32 {
        self.0 as i32 * (16.0 * REACH_SIGMAS) as i32
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Ahead,
    Rise,
    Top,
    Fall,
}

/// A Gaussian rise, a flat top that is usually of no length, and a Gaussian fall, with a weight
/// in each of `N` leads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel<const N: usize> {
    /// When its stage ends.
    pub(super) until: WrappingTime,
    /// In this stage its height is `bell(first + index * step)`, at any index of the current span.
    first: f32,
    step: f32,
    pub(super) weights: [f32; N],
    rise: Width,
    fall: Width,
    top_steps: u16,
    stage: Stage,
}

impl<const N: usize> Kernel<N> {
    pub(super) const NONE: Self = Self {
        until: WrappingTime(0),
        first: 0.0,
        step: 0.0,
        weights: [0.0; N],
        rise: Width(0),
        fall: Width(0),
        top_steps: 0,
        stage: Stage::Ahead,
    };

    /// Without the fence, a loop of these would become a `memmove`, which is large and slow on a small chip.
    pub(super) fn copy(from: &Self, to: &mut Self) {
        *to = *from;
        compiler_fence(Ordering::SeqCst);
    }

    pub(crate) fn new(
        peak: WrappingTime,
        rise_sigma_us: f32,
        fall_sigma_us: f32,
        weights: [f32; N],
    ) -> Self {
        let (rise, fall) = (Width::new(rise_sigma_us), Width::new(fall_sigma_us));
        let until = peak.plus(-rise.reach_us());
        Self { until, weights, rise, fall, ..Self::NONE }
    }

    /// With a flat top. One that no lead sees waits until its end, and so costs no sample anything.
    pub(crate) fn held_for(mut self, us: f32) -> Self {
        self.top_steps = math::round_small(us / HOLD_STEP_US as f32) as u16;
        if self.weights.iter().all(|&weight| weight == 0.0) {
            let length_us = self.rise.reach_us() + self.top_us() + self.fall.reach_us();
            (self.until, self.stage) = (self.until.plus(length_us), Stage::Fall);
        }
        self
    }

    /// A symmetric kernel whose area is `weights` times one microsecond.
    pub(crate) fn of_area(peak: WrappingTime, sigma_us: f32, weights: [f32; N]) -> Self {
        const ROOT_TAU: f32 = 2.506_628_3;
        let height = 1.0 / (Width::new(sigma_us).us() as f32 * ROOT_TAU);
        Self::new(peak, sigma_us, sigma_us, weights.map(|weight| weight * height))
    }

    const fn top_us(&self) -> i32 {
        self.top_steps as i32 * HOLD_STEP_US
    }

    /// Goes on to its next stage, and says whether it has one.
    #[inline(always)]
    pub(super) fn move_on(&mut self, span_start: &Clock) -> bool {
        let (stage, length_us) = match self.stage {
            Stage::Fall => return false,
            Stage::Ahead => (Stage::Rise, self.rise.reach_us()),
            Stage::Rise if self.top_steps > 0 => (Stage::Top, self.top_us()),
            Stage::Rise | Stage::Top => (Stage::Fall, self.fall.reach_us()),
        };
        (self.stage, self.until) = (stage, self.until.plus(length_us));
        self.count_from(span_start);
        true
    }

    /// Works out its stage's formula for a span that starts here.
    pub(super) fn count_from(&mut self, span_start: &Clock) {
        let (peak, sigma) = match self.stage {
            Stage::Rise => (self.until, self.rise),
            Stage::Fall => (self.until.plus(-self.fall.reach_us()), self.fall),
            Stage::Ahead | Stage::Top => return (self.first, self.step) = (0.0, 0.0),
        };
        let slope = ARGUMENT_PER_SIGMA / sigma.us() as f32;
        let from_peak_us = WrappingTime::of(span_start.now_us()).since(peak);
        self.first = (from_peak_us as f32 + span_start.fraction_us()) * slope;
        self.step = span_start.period_us() * slope;
    }

    pub(super) fn height_at(&self, index: f32) -> f32 {
        bell(self.first + index * self.step)
    }
}

placeholder!(where [const N: usize] Kernel<N> = Self::NONE);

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
