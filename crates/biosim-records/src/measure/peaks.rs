//! The peaks that might be beats, and how they compare with those around them.

use std::ops::Range;

use super::series::{Series, median, quantile};

/// 360 bpm, and a little to spare.
pub(super) const SHORTEST_BEAT_S: f64 = 0.14;
/// Long enough to hold a beat at 20 bpm.
const WINDOW_S: f64 = 3.0;
/// The height at a time is that of the windows this far to either side.
const NEIGHBOURS: usize = 2;
const SHAPE_POINTS: usize = 21;
const MULTIPLIED_POINTS: usize = SHAPE_POINTS.next_multiple_of(4);
const MOST_SHIFT: usize = 2;

/// From 0 at `from` to 1 at `to`, and level beyond them.
pub(super) fn ramp(value: f64, from: f64, to: f64) -> f64 {
    let share = (value - from) / (to - from);
    if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
}

/// The indices of the values that are the highest within the shortest beat, and not next to nothing.
pub(super) fn local_peaks(series: &Series, envelope: &Envelope) -> impl Iterator<Item = usize> {
    let least = 0.02 * envelope.usual;
    let (values, apart) = (&series.values, series.count(SHORTEST_BEAT_S));
    let is_peak = move |&index: &usize| {
        let value = values[index];
        value > values[index - 1]
            && value >= values[index + 1]
            && f64::from(value) > least
            && values[index.saturating_sub(apart)..index].iter().rev().all(|&other| other < value)
            && values[index..].iter().take(apart).all(|&other| other <= value)
    };
    (1..values.len().saturating_sub(1)).filter(is_peak)
}

/// The height that the tallest peaks have, as it changes along a signal.
pub(super) struct Envelope {
    highest: Vec<f64>,
    /// That of the taller part of the whole record.
    pub(super) usual: f64,
}

impl Envelope {
    pub(super) fn of(series: &Series) -> Self {
        let highest: Vec<f64> = (series.values.chunks(series.count(WINDOW_S)))
            .map(|chunk| chunk.iter().copied().fold(0.0, f32::max).into())
            .collect();
        Self { usual: quantile(highest.iter().copied(), 0.7).unwrap_or(0.0), highest }
    }

    /// In a long pause it does not sink to the noise.
    pub(super) fn at(&self, time_s: f64) -> f64 {
        let window = (time_s / WINDOW_S) as usize;
        let near = around(window, NEIGHBOURS, self.highest.len());
        median(self.highest[near].iter().copied()).unwrap_or(0.0).max(0.3 * self.usual)
    }
}

/// The indices within `reach` of one, of `count` in all.
pub(super) fn around(index: usize, reach: usize, count: usize) -> Range<usize> {
    index.saturating_sub(reach).min(count)..count.min(index + reach + 1)
}

/// The beats within `reach` places of a time, but for one that is at that time.
pub(super) fn others_around<'a, T>(
    beats: &[&'a T],
    time_of: impl Fn(&T) -> f64,
    time_s: f64,
    reach: usize,
) -> impl Iterator<Item = &'a T> {
    let place = beats.partition_point(|beat| time_of(beat) < time_s);
    beats[around(place, reach, beats.len())]
        .iter()
        .copied()
        .filter(move |beat| time_of(beat) != time_s)
}

/// The indices of the times that are within `reach_s` of one.
pub(super) fn within(times_s: &[f64], time_s: f64, reach_s: f64) -> Range<usize> {
    let [from, to] = [-reach_s, reach_s]
        .map(|offset_s| times_s.partition_point(|&other_s| other_s < time_s + offset_s));
    from..to
}

/// A signal around an instant.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    /// Zeros follow its points, so that every shift is multiplied in whole vectors.
    values: [f32; MULTIPLIED_POINTS + MOST_SHIFT],
    size: f32,
}

impl Shape {
    pub(super) fn of(series: &Series, span_s: Range<f64>) -> Self {
        let step_s = (span_s.end - span_s.start) / (SHAPE_POINTS - 1) as f64;
        let mut values = [0.0; _];
        for (point, value) in values.iter_mut().enumerate().take(SHAPE_POINTS) {
            *value = series.at(span_s.start + point as f64 * step_s).unwrap_or(0.0) as f32;
        }
        Self { size: values.iter().map(|value| value * value).sum::<f32>().sqrt(), values }
    }

    /// The correlation at the best of a few small shifts: 1 for the same shape at any size.
    pub(super) fn likeness(&self, other: &Self) -> f64 {
        let product = |still: &Self, moved: &Self, shift: usize| {
            let mut sums = [0.0; 4];
            let moved = moved.values[shift..][..MULTIPLIED_POINTS].as_chunks::<4>().0;
            for (still, moved) in still.values.as_chunks::<4>().0.iter().zip(moved) {
                for lane in 0..4 {
                    sums[lane] += still[lane] * moved[lane];
                }
            }
            sums.iter().sum::<f32>()
        };
        let both_ways = |shift: usize| product(self, other, shift).max(product(other, self, shift));
        let best = product(self, other, 0).max(both_ways(1)).max(both_ways(MOST_SHIFT));
        ramp(f64::from(best / (self.size * other.size)), 0.0, 1.0)
    }

    /// The same, but less for a different size.
    pub(super) fn sameness(&self, other: &Self) -> f64 {
        let ratio = f64::from(self.size / other.size);
        ramp(self.likeness(other) * 2.0 / (ratio + 1.0 / ratio), 0.0, 1.0)
    }
}
