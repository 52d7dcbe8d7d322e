use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftDirection};

/// One channel's samples.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub rate: f64,
    pub values: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub time: f64,
    pub value: f64,
}

impl Trace {
    pub fn duration(&self) -> f64 {
        self.values.len() as f64 / self.rate
    }

    fn index(&self, time: f64) -> usize {
        ((time * self.rate).round().max(0.0) as usize).min(self.values.len())
    }

    pub fn between(&self, from: f64, to: f64) -> Trace {
        Trace { rate: self.rate, values: self.values[self.index(from)..self.index(to)].to_vec() }
    }

    pub fn map(&self, f: impl Fn(f64) -> f64) -> Trace {
        Trace { rate: self.rate, values: self.values.iter().map(|&v| f(v)).collect() }
    }

    pub fn minus(&self, other: &Trace) -> Trace {
        Trace {
            rate: self.rate,
            values: self.values.iter().zip(&other.values).map(|(a, b)| a - b).collect(),
        }
    }

    pub fn at(&self, time: f64) -> f64 {
        let position = time * self.rate;
        let index = position as usize;
        self.values[index] + (self.values[index + 1] - self.values[index]) * position.fract()
    }

    pub fn max(&self) -> f64 {
        self.values.iter().copied().fold(f64::MIN, f64::max)
    }

    pub fn min(&self) -> f64 {
        self.values.iter().copied().fold(f64::MAX, f64::min)
    }

    pub fn reach(&self) -> f64 {
        self.max().max(-self.min())
    }

    pub fn rms(&self) -> f64 {
        mean(&self.map(|v| v * v).values).sqrt()
    }

    pub fn area(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.rate
    }

    pub fn largest_step(&self) -> f64 {
        differences(&self.values).into_iter().fold(0.0, |most, step| step.abs().max(most))
    }

    /// The vertex of the parabola through a sample and its neighbours.
    fn refined(&self, index: usize) -> Peak {
        let (mut shift, mut value) = (0.0, self.values[index]);
        if let Some(&[a, b, c]) = self.values.get(index.wrapping_sub(1)..index + 2)
            && (b - a) * (b - c) >= 0.0
            && a + c != 2.0 * b
        {
            shift = 0.5 * (a - c) / (a - 2.0 * b + c);
            value -= 0.25 * (a - c) * shift;
        }
        Peak { time: (index as f64 + shift) / self.rate, value }
    }

    fn best(&self, from: f64, to: f64, score: impl Fn(f64) -> f64) -> Peak {
        let indices = self.index(from)..self.index(to);
        self.refined(
            indices
                .max_by(|&a, &b| score(self.values[a]).total_cmp(&score(self.values[b])))
                .unwrap(),
        )
    }

    pub fn highest(&self, from: f64, to: f64) -> Peak {
        self.best(from, to, |v| v)
    }

    pub fn lowest(&self, from: f64, to: f64) -> Peak {
        self.best(from, to, |v| -v)
    }

    pub fn largest(&self, from: f64, to: f64) -> Peak {
        self.best(from, to, f64::abs)
    }

    /// Maxima above `floor` that are the highest within `apart` seconds either way.
    pub fn peaks(&self, floor: f64, apart: f64) -> Vec<Peak> {
        let (x, reach) = (&self.values, ((apart * self.rate) as usize).max(1));
        let is_peak = |&i: &usize| {
            let window = &x[i.saturating_sub(reach)..x.len().min(i + reach + 1)];
            x[i] > floor && x[i] > x[i - 1] && x[i] >= x[i + 1] && window.iter().all(|&v| v <= x[i])
        };
        (1..x.len() - 1).filter(is_peak).map(|i| self.refined(i)).collect()
    }

    /// The first minimum after (1) or before (-1) a peak.
    pub fn trough(&self, peak: Peak, direction: isize) -> Peak {
        let mut index = self.index(peak.time).wrapping_add_signed(direction);
        while self.values[index.wrapping_add_signed(direction)] < self.values[index] {
            index = index.wrapping_add_signed(direction);
        }
        self.refined(index)
    }

    /// Where a wave is down to 5 % of its peak, going forward (1) or back (-1).
    pub fn edge(&self, peak: Peak, direction: isize) -> f64 {
        let share = |index: usize| self.values[index] / peak.value;
        let mut index = self.index(peak.time);
        while share(index.wrapping_add_signed(direction)) > 0.05 {
            index = index.wrapping_add_signed(direction);
        }
        let (inside, outside) = (share(index), share(index.wrapping_add_signed(direction)));
        (index as f64 + direction as f64 * (inside - 0.05) / (inside - outside)) / self.rate
    }

    /// The amplitude of the component at one frequency.
    pub fn tone(&self, hz: f64) -> f64 {
        let times: Vec<f64> = (0..self.values.len()).map(|i| i as f64 / self.rate).collect();
        tone(&times, &self.values, hz)
    }

    /// Welch's estimate, with Hann windows of this length.
    pub fn spectrum(&self, window_s: f64) -> Spectrum {
        let length = (window_s * self.rate) as usize;
        let (fft, mut power) = (transform_of(length), vec![0.0; length / 2 + 1]);
        let hann = |i: usize| 0.5 - 0.5 * (TAU * i as f64 / length as f64).cos();
        let hann: Vec<f64> = (0..length).map(hann).collect();
        for window in self.values.windows(length).step_by(length / 2) {
            let level = mean(window);
            let mut bins: Vec<Complex<f64>> =
                window.iter().zip(&hann).map(|(v, hann)| ((v - level) * hann).into()).collect();
            fft.process(&mut bins);
            power.iter_mut().zip(&bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
        }
        Spectrum { step_hz: self.rate / length as f64, power }
    }
}

/// A planner would take longer to compile than these take to run.
fn transform_of(length: usize) -> Arc<dyn Fft<f64>> {
    if length.is_power_of_two() {
        return Arc::new(Radix4::new(length, FftDirection::Forward));
    }
    Arc::new(BluesteinsAlgorithm::new(length, transform_of((2 * length).next_power_of_two())))
}

pub struct Spectrum {
    step_hz: f64,
    power: Vec<f64>,
}

impl Spectrum {
    pub fn dominant_hz(&self) -> f64 {
        (0..self.power.len()).max_by(|&a, &b| self.power[a].total_cmp(&self.power[b])).unwrap()
            as f64
            * self.step_hz
    }

    pub fn median_hz(&self) -> f64 {
        let mut left = self.power.iter().sum::<f64>() / 2.0;
        for (bin, power) in self.power.iter().enumerate() {
            if left <= *power {
                return (bin as f64 - 0.5 + left / power) * self.step_hz;
            }
            left -= power;
        }
        unreachable!()
    }

    pub fn share(&self, from_hz: f64, to_hz: f64) -> f64 {
        let inside = self
            .power
            .iter()
            .enumerate()
            .filter(|(bin, _)| (from_hz..to_hz).contains(&(*bin as f64 * self.step_hz)));
        inside.map(|(_, power)| power).sum::<f64>() / self.power.iter().sum::<f64>()
    }
}

pub fn tone(times: &[f64], values: &[f64], hz: f64) -> f64 {
    let level = mean(values);
    let part = |wave: fn(f64) -> f64| {
        times.iter().zip(values).map(|(t, v)| (v - level) * wave(TAU * hz * t)).sum::<f64>()
    };
    2.0 * part(f64::cos).hypot(part(f64::sin)) / values.len() as f64
}

pub fn mean(values: &[f64]) -> f64 {
    assert!(!values.is_empty());
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn deviation(values: &[f64]) -> f64 {
    let level = mean(values);
    mean(&values.iter().map(|v| (v - level).powi(2)).collect::<Vec<_>>()).sqrt()
}

pub fn cv_percent(values: &[f64]) -> f64 {
    100.0 * deviation(values) / mean(values)
}

pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let (a, b) = (&a[..length], &b[..length]);
    let (mean_a, mean_b) = (mean(a), mean(b));
    mean(&a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).collect::<Vec<_>>())
        / (deviation(a) * deviation(b))
}

pub fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

pub fn times(peaks: &[Peak]) -> Vec<f64> {
    peaks.iter().map(|peak| peak.time).collect()
}

pub fn intervals(peaks: &[Peak]) -> Vec<f64> {
    differences(&times(peaks))
}

pub fn per_minute(peaks: &[Peak]) -> f64 {
    60.0 / mean(&intervals(peaks))
}

/// The spectrum of the intervals between peaks.
pub fn interval_spectrum(peaks: &[Peak]) -> Spectrum {
    let (times, intervals) = (times(peaks), intervals(peaks));
    // Evenly spaced by beat: interpolating between beats would weaken the HF band.
    Trace { rate: intervals.len() as f64 / (times[times.len() - 1] - times[0]), values: intervals }
        .spectrum(100.0)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quartiles(values.into_iter().collect())[1]
}

pub fn quartiles(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[quarter * values.len() / 4])
}
