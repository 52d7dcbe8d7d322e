use crate::Metric;
use crate::time::Stamp;

/// Counts beats and averages their intervals, as a monitor does.
#[derive(Clone, Debug, Default)]
pub(crate) struct RateMeter {
    /// The latest first. Twelve, so that patterns of two, three and four beats all average out.
    intervals_us: [u32; 12],
    /// How many of those the average takes.
    averaged: u8,
    is_beating: bool,
    last_beat: Stamp,
    count: u64,
}

impl RateMeter {
    pub(crate) fn beat(&mut self, time_us: i64) {
        let now = Stamp::of(time_us);
        if self.is_beating {
            let [earlier @ .., _] = self.intervals_us;
            let [latest, rest @ ..] = &mut self.intervals_us;
            (*latest, *rest) = (now.since(self.last_beat) as u32, earlier);
            self.averaged = self.averaged.saturating_add(1);
        }
        (self.is_beating, self.last_beat) = (true, now);
        self.count += u64::from(time_us >= 0);
    }

    /// Leaves the intervals so far out of the average.
    pub(crate) fn restart_average(&mut self) {
        self.averaged = 0;
    }

    /// Notes that beats have ceased, so that there is no rate until two more have come.
    pub(crate) fn stop(&mut self) {
        *self = Self { count: self.count, ..Self::default() };
    }

    pub(crate) const fn count(&self) -> u64 {
        self.count
    }

    pub(crate) fn last_beat(&self) -> Option<Stamp> {
        self.is_beating.then_some(self.last_beat)
    }

    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        let latest_us = Some(self.intervals_us[0]).filter(|&interval| interval > 0)?;
        match metric {
            Metric::RrMs => Some(latest_us as f32 / 1e3),
            Metric::HeartRateBpm => {
                let recent = self.intervals_us.iter().take(usize::from(self.averaged.max(1)));
                Some(60e6 * recent.len() as f32 / recent.sum::<u32>() as f32)
            }
            _ => None,
        }
    }
}
