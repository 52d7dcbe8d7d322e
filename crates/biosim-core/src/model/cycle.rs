//! The timing of a signal that repeats, as an exact fraction, so that its rate never drifts.

use super::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Clock, SampleRate};

/// A rate in thousandths of a cycle a minute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pace(u32);

impl Pace {
    pub(crate) fn per_minute(rate: f32) -> Self {
        Self(SampleRate::nearest(rate).millihertz())
    }

    pub(crate) fn hz(hz: f32) -> Self {
        let whole = hz as u32;
        Self(whole * 60_000 + ((hz - whole as f32) * 60_000.0 + 0.5) as u32)
    }

    pub(crate) fn cycles_per_minute(self) -> f32 {
        self.0 as f32 / 1000.0
    }

    pub(crate) fn period_ms(self) -> f32 {
        60e6 / self.0 as f32
    }
}

/// Something to report, so many milliseconds into each cycle.
pub(crate) type Mark = (f32, EventKind, Label);

#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    clock: Clock,
    /// The next sample is `position / length` of the way through, and each one adds `pace`.
    position: u32,
    length: u32,
    pace: Pace,
    /// Kept so that a sample needs no division, which is slow on a small chip.
    ms_per_position: f32,
    start_us: i64,
    marks_reported: usize,
    beats: u64,
}

impl Cycle {
    /// Starts about `lead_ms` before a cycle does, and so that the cycle starts on a sample.
    pub(crate) fn new(rate: SampleRate, pace: Pace, lead_ms: f32) -> Self {
        let length = 60 * rate.millihertz();
        let lead = ((lead_ms * rate.hz() / 1000.0) as u32).saturating_mul(pace.0);
        let mut cycle = Self {
            clock: Clock::new(rate),
            position: if lead == 0 { 0 } else { length.saturating_sub(lead) },
            length,
            pace,
            ms_per_position: 0.0,
            start_us: 0,
            marks_reported: if lead == 0 { 0 } else { usize::MAX },
            beats: 0,
        };
        cycle.set_pace_keeping_phase(pace);
        cycle
    }

    pub(crate) const fn now_us(&self) -> i64 {
        self.clock.now_us()
    }

    pub(crate) const fn beats(&self) -> u64 {
        self.beats
    }

    /// How far through its cycle the next sample is, from 0 to 1.
    pub(crate) fn phase(&self) -> f32 {
        self.position as f32 / self.length as f32
    }

    pub(crate) const fn is_in_first_half(&self) -> bool {
        self.position < self.length / 2
    }

    pub(crate) fn elapsed_ms(&self) -> f32 {
        self.position as f32 * self.ms_per_position
    }

    pub(crate) fn sample_ms(&self) -> f32 {
        self.clock.period_us() / 1000.0
    }

    /// Whether the next sample is the first of its cycle.
    pub(crate) const fn is_at_start(&self) -> bool {
        self.position < self.pace.0
    }

    pub(crate) fn set_pace_keeping_phase(&mut self, pace: Pace) {
        (self.pace, self.ms_per_position) = (pace, pace.period_ms() / self.length as f32);
    }

    /// If the cycle is already older than the new period, the next one begins at once.
    pub(crate) fn set_pace_keeping_time(&mut self, pace: Pace) {
        if pace != self.pace {
            let phase = self.elapsed_ms() / pace.period_ms();
            self.set_pace_keeping_phase(pace);
            self.position = (phase * self.length as f32) as u32;
            if phase >= 1.0 || self.position >= self.length {
                (self.position, self.start_us, self.marks_reported) = (0, self.clock.now_us(), 0);
            }
        }
    }

    /// Reports nothing more until the next cycle.
    pub(crate) const fn skip_marks(&mut self) {
        self.marks_reported = usize::MAX;
    }

    /// Moves past a sample, reporting the marks up to it. `marks` are in order of time.
    pub(crate) fn advance(&mut self, marks: &[Mark], events: &mut dyn EventSink) {
        let room = self.length - self.position;
        let now_us = self.clock.now_us();
        while let Some(&(ms, kind, label)) = marks.get(self.marks_reported) {
            let time_us = self.start_us + i64::from((1000.0 * ms + 0.5) as u32);
            // Those after a cycle's last sample go with that sample.
            if time_us > now_us && self.pace.0 < room {
                break;
            }
            report(events, time_us, kind, label);
            self.beats += u64::from(kind == EventKind::RPeak);
            self.marks_reported += 1;
        }
        self.clock.advance(1);
        if let Some(beyond) = self.pace.0.checked_sub(room) {
            self.position = beyond.checked_rem(self.length).unwrap_or(0);
            self.start_us = self.clock.now_us() - i64::from((1000.0 * self.elapsed_ms()) as u32);
            self.marks_reported = 0;
        } else {
            self.position += self.pace.0;
        }
    }
}
