//! A director that keeps time by the model's own clock.

use super::{Director, Scenario};
use crate::model::{Error, EventSink, SignalModel};

impl Director {
    /// Makes every change that is due by this time.
    ///
    /// # Errors
    ///
    /// The first that the model refuses. That one is skipped and stops the ramps, and the rest are made.
    pub fn catch_up(
        &mut self,
        scenario: Option<&Scenario>,
        now_ms: u64,
        model: &mut (impl SignalModel + ?Sized),
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        while let Some(cue) = self.next_cue(scenario, now_ms, model) {
            outcome = outcome.and(cue.apply_to(model).inspect_err(|_| self.end_ramps()));
        }
        outcome
    }

    /// As [`fill_with_events`](SignalModel::fill_with_events), with each change made at the first
    /// frame that is due for it. Times are those of [`elapsed_us`](SignalModel::elapsed_us).
    ///
    /// # Errors
    ///
    /// As [`catch_up`](Self::catch_up). The frames are filled all the same.
    pub fn play(
        &mut self,
        scenario: Option<&Scenario>,
        model: &mut (impl SignalModel + ?Sized),
        mut frames: &mut [f32],
        events: &mut dyn EventSink,
    ) -> Result<(), Error> {
        let (width, millihertz) = (model.channel_count().max(1), model.sample_rate().millihertz());
        let mut outcome = Ok(());
        while frames.len() >= width {
            let now_us = model.elapsed_us().unwrap_or(0);
            outcome = outcome.and(self.catch_up(scenario, now_us / 1000, model));
            // The clock drops a fraction of a microsecond, so this may be a frame too few, and never too many.
            let until_due = self.due_ms(scenario).map_or(usize::MAX, |due_ms| {
                let wait_us = due_ms.saturating_mul(1000).saturating_sub(now_us + 1);
                (wait_us.saturating_mul(millihertz.into()) / 1_000_000_000) as usize
            });
            let length = frames.len().min(until_due.max(1).saturating_mul(width));
            model.fill_with_events(frames.split_off_mut(..length).unwrap_or_default(), events);
        }
        outcome
    }
}
