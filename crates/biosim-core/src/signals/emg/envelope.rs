//! What an EMG amplifier derives from the raw signal: its envelope.

use core::f32::consts::SQRT_2;

use crate::numeric::{SampleRate, math};

/// The RMS of Gaussian noise over its rectified mean: √(π/2).
const RMS_PER_MEAN: f32 = 1.253_314_1;

/// The poles of a bilinear second-order Butterworth filter, as a mass on a damped spring. Like a
/// `Section` it stays accurate in `f32` at a low corner, and it takes half the arithmetic.
#[derive(Clone, Copy, Debug)]
struct LowPassPoles {
    stiffness: f32,
    damping: f32,
    position: f32,
    speed: f32,
}

impl LowPassPoles {
    fn new(rate: SampleRate, corner_hz: f32) -> Self {
        let half_angle = math::phase_of_turns(0.5 * corner_hz / rate.hz());
        let warped = math::sin(half_angle) / math::cos(half_angle);
        let scale = 2.0 * warped / (1.0 + warped * (warped + SQRT_2));
        Self { stiffness: 2.0 * warped * scale, damping: SQRT_2 * scale, position: 0.0, speed: 0.0 }
    }

    /// The spring's pull, and the acceleration, which is the high-pass output over `high_pass_gain`.
    fn step(&mut self, input: f32) -> (f32, f32) {
        let pull = self.stiffness * self.position;
        let acceleration = input - self.damping * self.speed - pull;
        self.speed += acceleration;
        self.position += self.speed;
        (pull, acceleration)
    }

    fn high_pass_gain(&self) -> f32 {
        1.0 - 0.5 * self.damping - 0.25 * self.stiffness
    }

    fn low_pass(&mut self, input: f32) -> f32 {
        let (pull, acceleration) = self.step(input);
        pull + 0.25 * self.stiffness * acceleration
    }
}

#[derive(Clone, Debug)]
pub(super) struct Envelope {
    high_pass: LowPassPoles,
    low_pass: LowPassPoles,
    smoother: LowPassPoles,
    gain: f32,
}

impl Envelope {
    /// The rate is at least 1 kHz.
    pub(super) fn new(rate: SampleRate) -> Self {
        let high_pass = LowPassPoles::new(rate, 20.0);
        Self {
            high_pass,
            low_pass: LowPassPoles::new(rate, 450.0),
            smoother: LowPassPoles::new(rate, 6.0),
            gain: RMS_PER_MEAN * high_pass.high_pass_gain(),
        }
    }

    /// Makes frames of these raw samples and their envelope.
    pub(super) fn take(&mut self, [a, b, c, d]: [f32; 4]) -> [[f32; 2]; 4] {
        [self.frame_of(a), self.frame_of(b), self.frame_of(c), self.frame_of(d)]
    }

    #[inline(always)]
    pub(super) fn frame_of(&mut self, raw_mv: f32) -> [f32; 2] {
        let band = self.low_pass.low_pass(self.high_pass.step(raw_mv).1);
        // The smoother undershoots after a burst, but an RMS has no sign.
        let bits = (self.gain * self.smoother.low_pass(band.abs())).to_bits() as i32;
        [raw_mv, f32::from_bits(bits.max(0) as u32)]
    }
}

placeholder!(Envelope { high_pass low_pass smoother gain });
placeholder!(LowPassPoles { stiffness damping position speed });
