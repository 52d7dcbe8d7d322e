//! Values between samples, and where one rate's samples fall among another's.

use super::{Cubic, SampleRate};

/// How a [`Resampler`](crate::Resampler) fills in between samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Interpolation {
    /// A straight line through the two nearest. It never overshoots, but rounds off peaks.
    Linear,
    /// The cubic through the four nearest.
    Cubic,
}

impl Interpolation {
    /// The curve from the second of four samples to the third.
    pub(crate) fn between(self, [before, from, to, after]: [f32; 4]) -> Cubic {
        match self {
            Self::Linear => Cubic([from, to - from, 0.0, 0.0]),
            Self::Cubic => {
                let second = 0.5 * ((before - from) + (to - from));
                let third = (after - before) * (1.0 / 6.0) + 0.5 * (from - to);
                Cubic([from, to - from - second - third, second, third])
            }
        }
    }
}

/// The position of output samples among input samples, as an exact fraction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RatePhase {
    position: u32,
    input_millihertz: u32,
    output_millihertz: u32,
    to_fraction: f32,
}

impl RatePhase {
    pub(crate) const fn is_one_to_one(&self) -> bool {
        self.input_millihertz == self.output_millihertz
    }

    pub(crate) fn new(input: SampleRate, output: SampleRate) -> Self {
        let (input_millihertz, output_millihertz) = (input.millihertz(), output.millihertz());
        Self {
            position: 0,
            input_millihertz,
            output_millihertz,
            to_fraction: 1.0 / output_millihertz as f32,
        }
    }

    /// The same, but asking for one input before its first output.
    pub(crate) const fn wanting_input(self) -> Self {
        Self { position: self.output_millihertz, ..self }
    }

    /// Whether the next output lies past the next input, in which case it moves on to that input.
    pub(crate) fn wants_input(&mut self) -> bool {
        let wants = self.position >= self.output_millihertz;
        if wants {
            self.position -= self.output_millihertz;
        }
        wants
    }

    /// Moves on by one output, and returns how far it was between two inputs.
    pub(crate) fn take_output(&mut self) -> f32 {
        let fraction = self.position as i32 as f32 * self.to_fraction;
        self.position += self.input_millihertz;
        fraction
    }

    /// The time from the next output to the input that is `ahead` after the current one, rounded down.
    pub(crate) fn us_until_input(&self, ahead: i64) -> i64 {
        let (input, output) = (i64::from(self.input_millihertz), i64::from(self.output_millihertz));
        let scaled = (ahead * output - i64::from(self.position)) * 1_000_000_000;
        scaled.checked_div_euclid(input * output).unwrap_or(0)
    }

    /// Moves back by some outputs, and returns how many inputs that crosses.
    pub(crate) fn rewind(&mut self, outputs: u32) -> u16 {
        let mut inputs = 0;
        for _ in 0..outputs {
            while self.position < self.input_millihertz {
                (self.position, inputs) = (self.position + self.output_millihertz, inputs + 1);
            }
            self.position -= self.input_millihertz;
        }
        inputs
    }
}

placeholder!(RatePhase { position input_millihertz output_millihertz to_fraction });
