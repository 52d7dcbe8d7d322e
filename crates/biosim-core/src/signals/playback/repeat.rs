//! One complex, again and again.

use super::Clip;
use crate::model::{Cycle, EventSink, Pace};
use crate::names::{BeatKind, EventKind, Label, Metric};
use crate::numeric::{Bounds, SampleRate, math};

/// This much on each side of the tallest sample is taken for the QRS, and is never squeezed.
const QRS_HALF_MS: f32 = 65.0;

/// A clip with its ends levelled. Finding its peak reads all of it, so that is done once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Complex<'a> {
    clip: Clip<'a>,
    beat: BeatKind,
    samples_per_ms: f32,
    /// The line through its ends: where it starts, and its rise with each sample.
    level: [f32; 2],
    peak_ms: f32,
    peak_mv: f32,
}

impl<'a> Complex<'a> {
    pub(super) fn new(clip: Clip<'a>, beat: BeatKind) -> Self {
        let last = clip.samples.len().saturating_sub(1);
        let level = [clip.get(0), (clip.get(last) - clip.get(0)) / last as f32];
        let (mut peak_ms, mut peak_mv) = (0.0, 0.0_f32);
        for (index, &sample) in clip.samples.iter().enumerate() {
            let levelled = sample - level[0] - level[1] * index as f32;
            if levelled.abs() > peak_mv.abs() {
                (peak_ms, peak_mv) = (index as f32 * clip.sample_ms(), levelled);
            }
        }
        let mut complex =
            Self { clip, beat, samples_per_ms: clip.rate.hz() / 1000.0, level, peak_ms, peak_mv };
        // The curve that is played can peak between two samples.
        for step in -7..8_i8 {
            let ms = math::max(peak_ms + f32::from(step) / 8.0 * clip.sample_ms(), 0.0);
            let mv = complex.at(ms);
            if mv.abs() > complex.peak_mv.abs() {
                (complex.peak_ms, complex.peak_mv) = (ms, mv);
            }
        }
        complex
    }

    pub(super) const fn peak_mv(&self) -> f32 {
        self.peak_mv
    }

    /// At its own height, or else at this one.
    pub(super) fn range_mv(&self, r_mv: Option<f32>) -> Bounds {
        let peak_mv = r_mv.map_or(self.peak_mv, |mv| mv.copysign(self.peak_mv));
        let (low, high) = (math::min(peak_mv, 0.0), math::max(peak_mv, 0.0));
        let margin = math::max(0.5 * peak_mv.abs(), 0.05);
        Bounds::new(low - margin, high + margin)
    }

    fn at(&self, ms: f32) -> f32 {
        let place = ms * self.samples_per_ms;
        let index = place as usize;
        self.clip.between(index, place - index as f32) - self.level[0] - self.level[1] * place
    }
}

/// A complex fitted to a rate and a height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beat<'a> {
    pub(super) complex: Complex<'a>,
    pace: Pace,
    scale: f32,
    /// How many times as fast as recorded the parts outside the QRS are played.
    haste: f32,
    /// When, as played, the QRS begins and ends, and the whole complex ends.
    times_ms: [f32; 3],
}

impl<'a> Beat<'a> {
    pub(super) fn new(complex: Complex<'a>, bpm: f32, r_mv: Option<f32>) -> Self {
        let (pace, length_ms) = (Pace::per_minute(bpm), complex.clip.length_ms());
        let before_ms = math::max(complex.peak_ms - QRS_HALF_MS, 0.0);
        let qrs_ms = math::min(complex.peak_ms + QRS_HALF_MS, length_ms) - before_ms;
        let haste = math::max((length_ms - qrs_ms) / (pace.period_ms() - qrs_ms), 1.0);
        let scale = r_mv
            .filter(|_| complex.peak_mv.abs() > 1e-9)
            .map_or(1.0, |mv| mv / complex.peak_mv.abs());
        let qrs_on_ms = before_ms / haste;
        Self {
            complex,
            pace,
            scale,
            haste,
            times_ms: [qrs_on_ms, qrs_on_ms + qrs_ms, (length_ms - qrs_ms) / haste + qrs_ms],
        }
    }

    fn at(&self, ms: f32) -> f32 {
        let [qrs_on_ms, qrs_off_ms, end_ms] = self.times_ms;
        if ms >= end_ms {
            return 0.0;
        }
        let in_qrs_ms = math::clamp(ms, qrs_on_ms, qrs_off_ms) - qrs_on_ms;
        self.scale * self.complex.at((ms - in_qrs_ms) * self.haste + in_qrs_ms)
    }

    fn peak_ms(&self) -> f32 {
        self.complex.peak_ms - self.times_ms[0] * (self.haste - 1.0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Repeater<'a> {
    pub(super) cycle: Cycle,
    beat: Beat<'a>,
    /// A change that waits for the flat line, or the next complex.
    pub(super) next: Option<Beat<'a>>,
}

impl<'a> Repeater<'a> {
    pub(super) fn new(beat: Beat<'a>, rate: SampleRate) -> Self {
        Self { cycle: Cycle::new(rate, beat.pace, 0.0), beat, next: None }
    }

    pub(super) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        let is_clear = |next: &mut Beat<'_>| {
            self.cycle.is_at_start()
                || self.cycle.elapsed_ms() > math::max(self.beat.times_ms[2], next.times_ms[2])
        };
        if let Some(next) = self.next.take_if(is_clear) {
            self.cycle.set_pace_keeping_time(next.pace);
            self.beat = next;
        }
        let value = self.beat.at(self.cycle.elapsed_ms());
        self.cycle.advance(
            &[(self.beat.peak_ms(), EventKind::RPeak, Label::Beat(self.beat.complex.beat))],
            events,
        );
        value
    }

    pub(super) fn metric(&self, metric: Metric, gain: f32) -> Option<f32> {
        match metric {
            Metric::HeartRateBpm => Some(self.beat.pace.cycles_per_minute()),
            Metric::RrMs => Some(self.beat.pace.period_ms()),
            Metric::RMv => Some(gain * self.beat.scale * self.beat.complex.peak_mv),
            _ => None,
        }
    }
}
