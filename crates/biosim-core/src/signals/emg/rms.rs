//! The RMS of the raw signal over the last 100 ms.

use crate::numeric::{SampleRate, math};

const BIN_S: f32 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct RmsMeter {
    /// Sums of squares over the last ten whole bins, so that state does not grow with the rate.
    bins: [f32; 10],
    bin: f32,
    oldest_bin: u8,
    bin_length: u32,
    left_in_bin: u32,
}

impl RmsMeter {
    /// The rate is at least 1 kHz, so that a bin is longer than four samples.
    pub(crate) fn new(rate: SampleRate) -> Self {
        let bin_length = rate.samples_in(BIN_S);
        Self { bins: [0.0; 10], bin: 0.0, oldest_bin: 0, bin_length, left_in_bin: bin_length }
    }

    pub(crate) fn take(&mut self, samples: [f32; 4]) {
        self.take_with(samples, |sample| sample * sample);
    }

    /// `square` gives a value's square.
    pub(crate) fn take_with(&mut self, [a, b, c, d]: [f32; 4], square: impl Fn(f32) -> f32) {
        let after_one = self.bin + square(a);
        let after_two = after_one + square(b);
        let after_three = after_two + square(c);
        self.bin = after_three + square(d);
        if self.left_in_bin <= 4 {
            let (full, next) = match self.left_in_bin {
                1 => (after_one, square(b) + square(c) + square(d)),
                2 => (after_two, square(c) + square(d)),
                3 => (after_three, square(d)),
                _ => (self.bin, 0.0),
            };
            if let Some(oldest) = self.bins.get_mut(usize::from(self.oldest_bin)) {
                *oldest = full;
            }
            self.oldest_bin = if self.oldest_bin < 9 { self.oldest_bin + 1 } else { 0 };
            (self.bin, self.left_in_bin) = (next, self.left_in_bin + self.bin_length);
        }
        self.left_in_bin -= 4;
    }

    pub(crate) fn rms_mv(&self) -> f32 {
        math::sqrt(self.bins.iter().sum::<f32>() / (10.0 * self.bin_length as f32))
    }
}

placeholder!(RmsMeter { bins bin oldest_bin bin_length left_in_bin });
