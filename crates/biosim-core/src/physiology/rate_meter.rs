use crate::names::Metric;
use crate::numeric::Stamp;

/// Twelve, so that patterns of two, three and four beats all average out.
const LENGTH: u8 = 12;

/// Counts beats and averages their intervals, as a monitor does.
#[derive(Clone, Debug, Default)]
pub(crate) struct RateMeter {
    /// A ring, in which earlier intervals follow the latest.
    intervals_us: [u32; LENGTH as usize],
    /// How many of those the average takes.
    averaged: u8,
    latest: u8,
    is_beating: bool,
    last_beat: Stamp,
    count: u64,
}

impl RateMeter {
    pub(crate) fn beat(&mut self, time_us: i64) {
        let now = Stamp::of(time_us);
        if self.is_beating {
            self.latest = self.latest.checked_sub(1).unwrap_or(LENGTH - 1);
            if let Some(latest_us) = self.intervals_us.get_mut(usize::from(self.latest)) {
                *latest_us = now.since(self.last_beat) as u32;
            }
            self.averaged = LENGTH.min(self.averaged + 1);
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

    fn interval_us(&self, age: u8) -> u32 {
        self.intervals_us
            .get(usize::from((self.latest + age).checked_sub(LENGTH).unwrap_or(self.latest + age)))
            .copied()
            .unwrap_or(0)
    }

    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        let latest_us = self.interval_us(0);
        match metric {
            _ if latest_us == 0 => None,
            Metric::RrMs => Some(latest_us as f32 / 1e3),
            Metric::HeartRateBpm => {
                let total_us: u32 = match self.averaged {
                    LENGTH => self.intervals_us.iter().sum(),
                    _ => {
                        latest_us + (1..self.averaged).map(|age| self.interval_us(age)).sum::<u32>()
                    }
                };
                Some(60e6 * f32::from(self.averaged.max(1)) / total_us as f32)
            }
            _ => None,
        }
    }
}
