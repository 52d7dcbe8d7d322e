//! A signal made ready for measuring.

use std::f64::consts::{PI, SQRT_2, TAU};
use std::iter::repeat_n;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub(super) values: Vec<f32>,
    pub(super) rate_hz: f64,
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let place = (share * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0_u64), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

/// Where the parabola through three values peaks, from the middle one, and how high.
pub(super) fn vertex([before, middle, after]: [f64; 3]) -> (f64, f64) {
    let bend = before - 2.0 * middle + after;
    let offset = if bend == 0.0 { 0.0 } else { (0.5 * (before - after) / bend).clamp(-0.5, 0.5) };
    (offset, middle + 0.5 * offset * (after - before + bend * offset))
}

impl Series {
    /// Draws lines across the values that are missing.
    pub(super) fn new(mut values: Vec<f32>, rate_hz: f64) -> Self {
        let mut index = 0;
        while let Some(start) = (index..values.len()).find(|&index| values[index].is_nan()) {
            index = (start..values.len())
                .find(|&index| !values[index].is_nan())
                .unwrap_or(values.len());
            let (before, after) =
                (start.checked_sub(1).map(|before| values[before]), values.get(index).copied());
            let (from, to, length) = (
                before.or(after).unwrap_or(0.0),
                after.or(before).unwrap_or(0.0),
                (index - start + 1) as f32,
            );
            (1..)
                .zip(&mut values[start..index])
                .for_each(|(step, value)| *value = from + (to - from) * step as f32 / length);
        }
        Self { values, rate_hz }
    }

    pub(super) fn with_values(&self, values: Vec<f32>) -> Self {
        Self { values, ..*self }
    }

    /// A copy of this stretch, and the time that its first value has here.
    pub(super) fn part(&self, span_s: Range<f64>) -> (Self, f64) {
        let indices = self.between(span_s.start, span_s.end);
        (self.with_values(self.values[indices.clone()].to_vec()), self.time_s(indices.start as f64))
    }

    /// From the lowest point to the highest, within this long of a time.
    pub(super) fn swing(&self, time_s: f64, reach_s: f64) -> f64 {
        let near = self.between(time_s - reach_s, time_s + reach_s);
        let [highest, lowest] = [1.0, -1.0].map(|sign| self.extreme(near.clone(), sign));
        highest.zip(lowest).map_or(0.0, |((_, high), (_, low))| high - low)
    }

    /// How many values last about this long, and at least one.
    pub(super) fn count(&self, seconds: f64) -> usize {
        ((seconds * self.rate_hz).round() as usize).max(1)
    }

    pub(super) fn duration_s(&self) -> f64 {
        self.values.len() as f64 / self.rate_hz
    }

    pub(super) fn time_s(&self, place: f64) -> f64 {
        place / self.rate_hz
    }

    /// The indices from one time to another, as far as there are any.
    pub(super) fn between(&self, from_s: f64, to_s: f64) -> Range<usize> {
        let index = |time_s: f64| ((time_s * self.rate_hz).ceil() as usize).min(self.values.len());
        index(from_s)..index(to_s).max(index(from_s))
    }

    /// The value at a time, on a line between its neighbours.
    pub(super) fn at(&self, time_s: f64) -> Option<f64> {
        let place = time_s * self.rate_hz;
        let [&before, &after] = [
            self.values.get(place as usize).filter(|_| place >= 0.0)?,
            self.values.get(place as usize + 1)?,
        ];
        Some(f64::from(before) + f64::from(after - before) * place.fract())
    }

    /// The time and value of the highest point among these indices, or the lowest if `sign` is -1.
    pub(super) fn extreme(&self, indices: Range<usize>, sign: f32) -> Option<(f64, f64)> {
        let index =
            indices.max_by(|&a, &b| (sign * self.values[a]).total_cmp(&(sign * self.values[b])))?;
        let around = index.checked_sub(1).and_then(|before| self.values.get(before..before + 3));
        let (offset, value) = match around {
            Some(&[before, middle, after])
                if sign * middle >= (sign * before).max(sign * after) =>
            {
                vertex([before, middle, after].map(f64::from))
            }
            _ => (0.0, self.values[index].into()),
        };
        Some((self.time_s(index as f64 + offset), value))
    }

    /// A second-order Butterworth filter run both ways, so that it moves nothing in time.
    pub(super) fn low_passed(&self, corner_hz: f64) -> Self {
        let mut values = self.values.clone();
        if corner_hz < 0.45 * self.rate_hz {
            let warped = (PI * corner_hz / self.rate_hz).tan();
            let scale = 1.0 / (1.0 + SQRT_2 * warped + warped * warped);
            let (gain, feedback) = (
                warped * warped * scale,
                [
                    2.0 * (warped * warped - 1.0) * scale,
                    (1.0 - SQRT_2 * warped + warped * warped) * scale,
                ],
            );
            for _direction in 0..2 {
                let first = values.first().copied().map_or(0.0, f64::from);
                let (mut inputs, mut outputs) = ([first; 2], [first; 2]);
                for value in &mut values {
                    let input = f64::from(*value);
                    let output = gain * (input + 2.0 * inputs[0] + inputs[1])
                        - feedback[1] * outputs[1]
                        - feedback[0] * outputs[0];
                    (inputs, outputs, *value) =
                        ([input, inputs[0]], [output, outputs[0]], output as f32);
                }
                values.reverse();
            }
        }
        self.with_values(values)
    }

    /// What [`Self::low_passed`] takes away.
    pub(super) fn high_passed(&self, corner_hz: f64) -> Self {
        let mut rest = self.low_passed(corner_hz);
        rest.values.iter_mut().zip(&self.values).for_each(|(slow, value)| *slow = value - *slow);
        rest
    }

    /// With its first and its last value repeated this many times.
    fn padded(&self, count: usize) -> Vec<f32> {
        let repeated = |end: Option<&f32>| repeat_n(end.copied().unwrap_or(0.0), count);
        let (before, after) = (repeated(self.values.first()), repeated(self.values.last()));
        before.chain(self.values.iter().copied()).chain(after).collect()
    }

    /// Without pulses that last under half of this, such as a pacemaker's: a moving median.
    pub(super) fn without_spikes(&self, seconds: f64) -> Self {
        const AT_ONCE: usize = 32;
        let reach = (seconds / 2.0 * self.rate_hz).round() as usize;
        let (mut padded, mut medians) = (self.padded(reach), self.values.clone());
        padded.extend([0.0; AT_ONCE]);
        // A row for each place in a window. Bubbling sorts many windows side by side, with no branch.
        let mut rows = vec![[0.0; AT_ONCE]; 2 * reach + 1];
        for (first, medians) in (0..).step_by(AT_ONCE).zip(medians.chunks_mut(AT_ONCE)) {
            for (start, row) in (first..).zip(&mut rows) {
                row.copy_from_slice(&padded[start..start + AT_ONCE]);
            }
            for top in (reach..=2 * reach).rev() {
                let (lower, highest) = rows.split_at_mut(top);
                for row in lower {
                    for (low, high) in row.iter_mut().zip(&mut highest[0]) {
                        (*low, *high) = if *high < *low { (*high, *low) } else { (*low, *high) };
                    }
                }
            }
            medians.copy_from_slice(&rows[reach][..medians.len()]);
        }
        self.with_values(medians)
    }

    /// Without mains hum, and without most of what is faster: a mean over one cycle of each mains.
    pub(super) fn without_hum(&self) -> Self {
        self.mean_over(self.rate_hz / 50.0).mean_over(self.rate_hz / 60.0)
    }

    /// A moving mean of this many values, which need not be a whole number.
    fn mean_over(&self, count: f64) -> Self {
        let (reach, mut total) = ((0.5 * count + 0.5) as usize, 0.0);
        let (padded, mut sums) = (self.padded(reach), vec![0.0; self.values.len()]);
        for step in 0..=2 * reach {
            let weight = (0.5 * count + 0.5 - step.abs_diff(reach) as f64).min(1.0);
            total += weight;
            for (sum, &value) in sums.iter_mut().zip(&padded[step..]) {
                *sum += weight * f64::from(value);
            }
        }
        self.with_values(sums.iter().map(|sum| (sum / total) as f32).collect())
    }

    /// Less the mains hum that fits each second. Unlike [`Self::without_hum`], it leaves the waves sharp.
    pub(super) fn with_hum_subtracted(&self) -> Self {
        let mut values = self.values.clone();
        let level = median(values.iter().map(|&value| value.into())).unwrap_or(0.0);
        let height = quantile(values.iter().map(|&value| (f64::from(value) - level).abs()), 0.995);
        for hz in [50.0, 60.0].into_iter().filter(|&hz| hz < 0.45 * self.rate_hz) {
            let wave_at = |index: usize| (TAU * hz * index as f64 / self.rate_hz).sin_cos();
            let waves: Vec<_> = (0..self.count(1.0).min(values.len())).map(wave_at).collect();
            let fit = |second: &[f32]| {
                let level = mean(second.iter().map(|&value| value.into())).unwrap_or(0.0);
                let add = |(sine, cosine): (f64, f64), (&value, wave): (&f32, &(f64, f64))| {
                    let weight = f64::from(value) - level;
                    (sine + weight * wave.0, cosine + weight * wave.1)
                };
                let (sine, cosine) = second.iter().zip(&waves).fold((0.0, 0.0), add);
                (2.0 * sine / second.len() as f64, 2.0 * cosine / second.len() as f64)
            };
            let fits: Vec<(f64, f64)> = values.chunks_exact(self.count(1.0)).map(fit).collect();
            let hum = median(fits.iter().map(|(sine, cosine)| sine.hypot(*cosine)));
            // Less than this is a QRS's own.
            if hum.zip(height).is_some_and(|(hum, height)| hum > 0.01 * height) {
                for (second, (sine, cosine)) in values.chunks_mut(self.count(1.0)).zip(fits) {
                    for (value, wave) in second.iter_mut().zip(&waves) {
                        *value -= (sine * wave.0 + cosine * wave.1) as f32;
                    }
                }
            }
        }
        self.with_values(values)
    }

    /// The slope, per second.
    pub(super) fn slope(&self) -> Self {
        let last = self.values.len().saturating_sub(1);
        let slope = |index: usize| {
            (self.values[(index + 1).min(last)] - self.values[index.saturating_sub(1)])
                * (0.5 * self.rate_hz) as f32
        };
        self.with_values((0..self.values.len()).map(slope).collect())
    }

    /// The root mean square over this long around each value.
    pub(super) fn moving_rms(&self, seconds: f64) -> Self {
        let (reach, count) = (self.count(seconds / 2.0).min(self.values.len()), self.values.len());
        let square =
            |index: usize| self.values.get(index).map_or(0.0, |&value| f64::from(value).powi(2));
        let mut sum: f64 = (0..reach).map(square).sum();
        let rms = |index: usize| {
            sum += square(index + reach) - index.checked_sub(reach + 1).map_or(0.0, square);
            (sum.max(0.0) / (2 * reach + 1) as f64).sqrt() as f32
        };
        self.with_values((0..count).map(rms).collect())
    }
}
