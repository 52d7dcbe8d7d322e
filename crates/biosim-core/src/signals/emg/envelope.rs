//! What an EMG amplifier derives from the raw signal: its envelope and its RMS.

use crate::numeric::{SampleRate, Section, math};

/// The RMS of Gaussian noise over its rectified mean: √(π/2).
const RMS_PER_MEAN: f32 = 1.253_314_1;
const RMS_BIN_S: f32 = 0.01;

#[derive(Clone, Debug)]
pub(super) struct Envelope {
    high_pass: Section,
    low_pass: Section,
    smoother: Section,
    /// Sums of squares over the last ten whole bins, so that state does not grow with the rate.
    bins: [f32; 10],
    bin: f32,
    oldest_bin: u8,
    bin_length: u16,
    left_in_bin: u16,
}

impl Envelope {
    /// The rate is at least 1 kHz.
    pub(super) fn new(rate: SampleRate) -> Self {
        let section = |corner_hz: f32| Section::new(rate, corner_hz, Section::BUTTERWORTH);
        let bin_length = rate.samples_in(RMS_BIN_S) as u16;
        Self {
            high_pass: section(20.0),
            low_pass: section(450.0),
            smoother: section(6.0),
            bins: [0.0; 10],
            bin: 0.0,
            oldest_bin: 0,
            bin_length,
            left_in_bin: bin_length,
        }
    }

    /// Makes frames of these raw samples and their envelope.
    #[inline(never)]
    pub(super) fn take(&mut self, raw: &[f32; 4], frames: &mut [[f32; 2]; 4]) {
        // Copies, which stay in registers.
        let Self { mut high_pass, mut low_pass, mut smoother, mut bin, mut left_in_bin, .. } =
            *self;
        for (frame, &raw_mv) in frames.iter_mut().zip(raw) {
            let band = low_pass.low_pass(high_pass.high_pass(raw_mv, Section::BUTTERWORTH));
            // The smoother undershoots after a burst, but an RMS has no sign.
            let bits = (RMS_PER_MEAN * smoother.low_pass(band.abs())).to_bits() as i32;
            *frame = [raw_mv, f32::from_bits(bits.max(0) as u32)];

            (bin, left_in_bin) = (bin + raw_mv * raw_mv, left_in_bin - 1);
            if left_in_bin == 0 {
                if let Some(oldest) = self.bins.get_mut(usize::from(self.oldest_bin)) {
                    *oldest = bin;
                }
                self.oldest_bin = if self.oldest_bin < 9 { self.oldest_bin + 1 } else { 0 };
                (bin, left_in_bin) = (0.0, self.bin_length);
            }
        }
        (self.high_pass, self.low_pass, self.smoother) = (high_pass, low_pass, smoother);
        (self.bin, self.left_in_bin) = (bin, left_in_bin);
    }

    pub(super) fn rms_mv(&self) -> f32 {
        math::sqrt(self.bins.iter().sum::<f32>() / (10.0 * f32::from(self.bin_length)))
    }
}
