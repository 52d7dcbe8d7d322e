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
    pub(super) latest_mv: f32,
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
            latest_mv: 0.0,
            bins: [0.0; 10],
            bin: 0.0,
            oldest_bin: 0,
            bin_length,
            left_in_bin: bin_length,
        }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, raw_mv: f32) {
        let band = self.low_pass.low_pass(self.high_pass.high_pass(raw_mv, Section::BUTTERWORTH));
        // The smoother undershoots after a burst, but an RMS has no sign.
        self.latest_mv = math::max(RMS_PER_MEAN * self.smoother.low_pass(band.abs()), 0.0);

        self.bin += raw_mv * raw_mv;
        self.left_in_bin -= 1;
        if self.left_in_bin == 0 {
            if let Some(oldest) = self.bins.get_mut(usize::from(self.oldest_bin)) {
                *oldest = self.bin;
            }
            self.oldest_bin = if self.oldest_bin < 9 { self.oldest_bin + 1 } else { 0 };
            (self.bin, self.left_in_bin) = (0.0, self.bin_length);
        }
    }

    /// Fills in the envelope of frames that hold a raw sample.
    pub(super) fn take_block(&mut self, frames: &mut [[f32; 2]]) {
        let mut local = self.clone();
        for [raw_mv, envelope_mv] in frames {
            local.take(*raw_mv);
            *envelope_mv = local.latest_mv;
        }
        *self = local;
    }

    pub(super) fn rms_mv(&self) -> f32 {
        math::sqrt(self.bins.iter().sum::<f32>() / (10.0 * f32::from(self.bin_length)))
    }
}
