//! A whole recording, again and again.

use super::Clip;
use crate::numeric::{Bounds, Clock, Interpolation, RatePhase, SampleRate, math};

/// The end is bent to meet the start over this long, or over a quarter of a short recording.
const SEAM_S: f32 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct Looper<'a> {
    clip: Clip<'a>,
    pub(super) range_mv: Bounds,
    pub(super) clock: Clock,
    phase: RatePhase,
    index: usize,
    seam_samples: usize,
    /// How far the first sample is from where the last ones are heading.
    step_mv: f32,
}

impl<'a> Looper<'a> {
    pub(super) fn new(clip: Clip<'a>, rate: SampleRate) -> Self {
        let (count, first) = (clip.samples.len(), clip.get(0));
        let (last, before_last) =
            (clip.get(count.saturating_sub(1)), clip.get(count.saturating_sub(2)));
        let extremes = |(low, high), &sample| (math::min(low, sample), math::max(high, sample));
        let (low, high) = clip.samples.iter().fold((first, first), extremes);
        let margin = math::max(0.1 * (high - low), 0.05);
        Self {
            clip,
            range_mv: Bounds::new(low - margin, high + margin),
            clock: Clock::new(rate),
            phase: RatePhase::new(clip.rate, rate),
            index: 0,
            seam_samples: (clip.rate.samples_in(SEAM_S) as usize).min(count / 4).max(1),
            step_mv: first - (2.0 * last - before_last),
        }
    }

    /// The sample this far past the one before the current one, around the seam.
    fn sample(&self, offset: usize) -> f32 {
        let count = self.clip.samples.len();
        let index = (self.index + count - 1 + offset).checked_rem(count).unwrap_or(0);
        let into_seam = (index + self.seam_samples).saturating_sub(count);
        self.clip.get(index)
            + self.step_mv * math::smoothstep(into_seam as f32 / self.seam_samples as f32)
    }

    pub(super) fn next_sample(&mut self) -> f32 {
        self.clock.advance(1);
        while self.phase.wants_input() {
            self.index = if self.index + 1 < self.clip.samples.len() { self.index + 1 } else { 0 };
        }
        let curve = Interpolation::Cubic.between([0, 1, 2, 3].map(|offset| self.sample(offset)));
        curve.at(self.phase.take_output())
    }
}
