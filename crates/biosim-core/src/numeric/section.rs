use core::f32::consts::SQRT_2;

use super::{SampleRate, math};

/// A second-order state-variable section with trapezoidal integrators. It has the response of the
/// bilinear biquad, but keeps its accuracy in `f32` with a corner far below the sample rate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    gains: [f32; 3],
    pub(crate) band_state: f32,
    pub(crate) low_state: f32,
}

impl Section {
    /// The damping, 1/Q, of a second-order Butterworth filter.
    pub(crate) const BUTTERWORTH: f32 = SQRT_2;

    pub(crate) fn new(rate: SampleRate, corner_hz: f32, damping: f32) -> Self {
        let half_angle = math::phase_of_turns(0.5 * corner_hz / rate.hz());
        let warped = math::sin(half_angle) / math::cos(half_angle);
        let first = 1.0 / (1.0 + warped * (warped + damping));
        Self {
            gains: [first, warped * first, warped * warped * first],
            band_state: 0.0,
            low_state: 0.0,
        }
    }

    /// The band-pass output, whose gain at the corner is Q, and the low-pass output.
    pub(crate) fn step(&mut self, input: f32) -> (f32, f32) {
        let [first, second, third] = self.gains;
        let excess = input - self.low_state;
        let band = first * self.band_state + second * excess;
        let rise = second * self.band_state + third * excess;
        let low = self.low_state + rise;
        (self.band_state, self.low_state) = (band + band - self.band_state, low + rise);
        (band, low)
    }

    pub(crate) fn low_pass(&mut self, input: f32) -> f32 {
        self.step(input).1
    }

    pub(crate) fn high_pass(&mut self, input: f32, damping: f32) -> f32 {
        let (band, low) = self.step(input);
        input - damping * band - low
    }
}
