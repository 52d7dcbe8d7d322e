//! The MAX30003's digital filters, with the delays that its data sheet gives.

use core::f32::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::registers::Timing;

/// The taps on each side of the middle one.
const REACH: usize = 6;
/// The longest delay, and the low-pass filter's taps after it.
const HISTORY: usize = 36;

#[derive(Clone, Debug)]
pub(super) struct Filters {
    /// The latest first.
    history: [f32; HISTORY],
    delay: usize,
    /// From the middle outward, if there is a low-pass filter.
    taps: Option<[f32; REACH + 1]>,
    /// What the high-pass filter takes away, and how fast that follows the input.
    level: f32,
    high_pass: f32,
}

impl Filters {
    /// Both corners are in cycles a sample. They start at mid-scale.
    pub(super) fn new(timing: Timing, low_pass: Option<f32>, high_pass: f32) -> Self {
        // The decimator has already taken one and a half samples.
        let delay =
            timing.latency.checked_div(timing.decimation).unwrap_or(0).saturating_sub(1) as usize;
        Self {
            history: [0.0; HISTORY],
            delay,
            taps: low_pass.map(taps_with_corner),
            level: 0.0,
            high_pass: TAU * high_pass,
        }
    }

    pub(super) fn pass(&mut self, input: f32) -> f32 {
        self.history.copy_within(..HISTORY - 1, 1);
        self.history[0] = input;
        let at = |age: usize| self.history.get(self.delay + age).copied().unwrap_or(0.0);
        let output = self.taps.map_or(at(0), |taps| {
            (0..).zip(taps).map(|(place, tap)| tap * (at(REACH - place) + at(REACH + place))).sum()
        });
        let step = self.high_pass * (output - self.level);
        self.level += step;
        output - self.level + 0.5 * step
    }
}

/// A Hamming-windowed sinc whose gain at `corner` is 3 dB down. The middle tap is halved, as it is used twice.
fn taps_with_corner(corner: f32) -> [f32; REACH + 1] {
    let taps_of = |cutoff: f32| {
        let taps: [f32; REACH + 1] = core::array::from_fn(|place| {
            let place = place as f32;
            let sinc =
                if place == 0.0 { cutoff } else { libm::sinf(TAU * cutoff * place) / (PI * place) };
            sinc * (0.54 + 0.46 * libm::cosf(PI * place / REACH as f32))
        });
        let total: f32 = taps.iter().sum();
        taps.map(|tap| 0.5 * tap / total)
    };
    let (mut low, mut high) = (0.01, 0.5);
    for _ in 0..12 {
        let cutoff = 0.5 * (low + high);
        let waves = (0_u8..)
            .zip(taps_of(cutoff))
            .map(|(place, tap)| tap * libm::cosf(TAU * corner * f32::from(place)));
        *(if 2.0 * waves.sum::<f32>() < FRAC_1_SQRT_2 { &mut low } else { &mut high }) = cutoff;
    }
    taps_of(low)
}
