//! Runs a subject's heart with no samples and no waves.

use crate::model::{EventSink, WithoutDetails};
use crate::numeric::SampleRate;
use crate::signals::ecg::SubjectHeart;

/// Fibrillation and flutter decide no beat, so they move on in steps of this.
pub(super) const WAVES_AT_ONCE_US: i64 = 2_000_000;
/// The end is played in full, so that the waves and metrics of the next sample are in place.
const PLAYED_S: f32 = 6.0;
/// At the lowest rate this is still a time that a `WrappingTime` can span.
const MOST_AT_ONCE: u64 = 30_000;

impl<const N: usize> SubjectHeart<N> {
    /// Skips the first of these frames, and returns how many are left to play.
    pub(crate) fn skip(
        &mut self,
        frames: u64,
        rate: SampleRate,
        events: &mut dyn EventSink,
    ) -> u64 {
        let (mut left, played) = (frames, frames.min(rate.samples_in(PLAYED_S).into()));
        self.see(false);
        while left > played {
            let count = (left - played).min(MOST_AT_ONCE);
            let now_us = self.span.skip(count as u16);
            self.catch_up(now_us, &mut WithoutDetails(events));
            left -= count;
        }
        self.see(true);
        played
    }

    fn see(&mut self, is_seen: bool) {
        self.beat_to_beat.is_skipped = !is_seen;
        self.find_next_firing();
    }
}
