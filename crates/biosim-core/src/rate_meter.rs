use crate::Metric;
use crate::time::Stamp;

/// Counts beats and averages their intervals, as a monitor does.
#[derive(Clone, Debug, Default)]
pub(crate) struct RateMeter {
    /// Twelve, so that patterns of two, three and four beats all average out. Unused ones are 0.
    intervals_us: [u32; 12],
    next: u8,
    last_interval_us: u32,
    last_beat: Option<Stamp>,
    count: u64,
}

impl RateMeter {
    pub(crate) fn beat(&mut self, time_us: i64) {
        let now = Stamp::of(time_us);
        if let Some(last) = self.last_beat.replace(now) {
            self.last_interval_us = now.since(last) as u32;
            if let Some(slot) = self.intervals_us.get_mut(usize::from(self.next)) {
                *slot = self.last_interval_us;
            }
            self.next = if usize::from(self.next) + 1 < self.intervals_us.len() {
                self.next + 1
            } else {
                0
            };
        }
        self.count += u64::from(time_us >= 0);
    }

    /// Leaves the intervals so far out of the average.
    pub(crate) fn restart_average(&mut self) {
        self.intervals_us = Default::default();
    }

    /// Notes that beats have ceased, so that there is no rate until two more have come.
    pub(crate) fn stop(&mut self) {
        *self = Self { count: self.count, ..Self::default() };
    }

    pub(crate) const fn count(&self) -> u64 {
        self.count
    }

    pub(crate) const fn last_beat(&self) -> Option<Stamp> {
        self.last_beat
    }

    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        let last = Some(self.last_interval_us).filter(|&interval| interval > 0)?;
        match metric {
            Metric::RrMs => Some(last as f32 / 1e3),
            Metric::HeartRateBpm => {
                let total: u32 = self.intervals_us.iter().sum();
                let count = self.intervals_us.iter().filter(|&&interval| interval > 0).count();
                Some(if count == 0 {
                    60e6 / last as f32
                } else {
                    60e6 * count as f32 / total as f32
                })
            }
            _ => None,
        }
    }
}
