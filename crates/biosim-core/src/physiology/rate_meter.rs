use crate::names::Metric;
use crate::numeric::WrappingTime;

/// Twelve, so that patterns of two, three and four beats all average out.
const LENGTH: u8 = 12;

/// Counts beats and averages their intervals, as a monitor does.
#[derive(Clone, Debug, Default)]
pub(crate) struct RateMeter {
    /// A ring, in which earlier intervals follow the latest one's `place`.
    intervals_us: [u32; LENGTH as usize],
    /// How many of those the average takes.
    averaged: u8,
    place: u8,
    /// The sum of those that are averaged.
    total_us: u32,
    is_beating: bool,
    last_beat: WrappingTime,
    /// Its low 32 bits and the next 8, which keeps a PPG within its size.
    count: u32,
    count_laps: u8,
}

impl RateMeter {
    pub(crate) fn beat(&mut self, time_us: i64) {
        let now = WrappingTime::of(time_us);
        if self.is_beating {
            self.place = self.place.checked_sub(1).unwrap_or(LENGTH - 1);
            let latest_us = now.since(self.last_beat) as u32;
            let slot = self.intervals_us.get_mut(usize::from(self.place));
            let oldest_us = slot.map_or(0, |slot| core::mem::replace(slot, latest_us));
            let dropped_us = if self.averaged == LENGTH { oldest_us } else { 0 };
            self.total_us = self.total_us.wrapping_sub(dropped_us).wrapping_add(latest_us);
            self.averaged = LENGTH.min(self.averaged + 1);
        }
        (self.is_beating, self.last_beat) = (true, now);
        let has_lapped;
        (self.count, has_lapped) = self.count.overflowing_add(u32::from(time_us >= 0));
        self.count_laps = self.count_laps.wrapping_add(has_lapped.into());
    }

    /// Leaves the intervals so far out of the average.
    pub(crate) fn restart_average(&mut self) {
        (self.averaged, self.total_us) = (0, 0);
    }

    /// Notes that beats have ceased, so that there is no rate until two more have come.
    pub(crate) fn stop(&mut self) {
        *self = Self { count: self.count, count_laps: self.count_laps, ..Self::default() };
    }

    pub(crate) const fn count(&self) -> u64 {
        (self.count_laps as u64) << 32 | self.count as u64
    }

    pub(crate) fn last_beat(&self) -> Option<WrappingTime> {
        self.is_beating.then_some(self.last_beat)
    }

    fn latest_us(&self) -> Option<u32> {
        self.intervals_us.get(usize::from(self.place)).copied().filter(|&us| us > 0)
    }

    pub(crate) fn interval_ms(&self) -> Option<f32> {
        Some(self.latest_us()? as f32 / 1e3)
    }

    pub(crate) fn rate_bpm(&self) -> Option<f32> {
        Some(60e6 * f32::from(self.averaged.max(1)) / self.total_us.max(self.latest_us()?) as f32)
    }

    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::RrMs => self.interval_ms(),
            Metric::HeartRateBpm => self.rate_bpm(),
            _ => None,
        }
    }
}

placeholder!(RateMeter { intervals_us averaged place total_us is_beating last_beat count count_laps });
