use crate::model::Error;
use crate::numeric::{Bounds, Interpolation, SampleRate};

/// Recorded samples in millivolts, borrowed for a [`Playback`](crate::Playback). `biosim beat` writes
/// such an array.
#[derive(Clone, Copy, Debug)]
pub struct Clip<'a> {
    pub(super) samples: &'a [f32],
    pub(super) rate: SampleRate,
}

impl<'a> Clip<'a> {
    /// Samples that were taken at this rate.
    ///
    /// # Errors
    ///
    /// If there are fewer than three, one is NaN or beyond a million, or the rate is outside
    /// [`SampleRate::VALID_HZ`].
    pub fn new(samples_mv: &'a [f32], sample_rate_hz: f32) -> Result<Self, Error> {
        Bounds::new(3.0, 2e9).check("number of samples", "", samples_mv.len() as f32)?;
        for &sample in samples_mv {
            Bounds::new(-1e6, 1e6).check("a sample", "mV", sample)?;
        }
        Ok(Self { samples: samples_mv, rate: SampleRate::from_hz(sample_rate_hz)? })
    }

    /// From the first sample to the last.
    pub(super) fn length_ms(&self) -> f32 {
        self.samples.len().saturating_sub(1) as f32 * self.sample_ms()
    }

    pub(super) fn sample_ms(&self) -> f32 {
        1000.0 / self.rate.hz()
    }

    /// A sample, or the last one if the index is past it.
    pub(super) fn get(&self, index: usize) -> f32 {
        self.samples.get(index).or(self.samples.last()).copied().unwrap_or(0.0)
    }

    /// The curve through four samples, `fraction` of the way from the one at `index` to the next.
    pub(super) fn between(&self, index: usize, fraction: f32) -> f32 {
        let indices =
            [index.saturating_sub(1), index, index.saturating_add(1), index.saturating_add(2)];
        Interpolation::Cubic.between(indices.map(|index| self.get(index))).at(fraction)
    }
}
