use std::f64::consts::PI;
use std::ops::{Range, RangeInclusive};

use super::fourier::Powers;
use super::levels::Sums;
use super::meter::{Meter, Thinner, Windows, measure_all};
use super::series::{median, vertex};
use crate::Rate;

/// A segment is a quarter of the record within these bounds, which resolve slow rhythms and still average.
const SEGMENT_S: [f64; 2] = [16.0, 64.0];
const MOST_SEGMENT_SAMPLES: usize = 1 << 20;
/// With fewer cycles in a segment, a peak runs into its mirror image and is misplaced.
const LEAST_CYCLES: f64 = 3.0;
/// A frequency that slow is looked for in the means of this many parts of each segment.
const MEANS_PER_SEGMENT: usize = 256;
const MOST_MEANS_AT_ONCE: usize = 1 << 14;

/// How a signal's power is spread over frequency, without its mean: Welch's estimate, from Hann
/// windows that overlap by half or more.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// The mean square in each bin.
    powers: Vec<f64>,
    bin_hz: f64,
    /// One over a segment's length: what can be told apart.
    resolution_hz: f64,
    /// The dominant frequency, where it is too slow for a segment to show.
    slow_hz: Option<f64>,
}

impl Spectrum {
    /// `None` if there are fewer than four samples, or they are all alike.
    pub fn measure(samples: &[f32], rate: Rate) -> Option<Self> {
        measure_all(Self::meter(samples.len() as u64, rate), samples)
    }

    /// Measures this many samples piece by piece.
    pub fn meter(sample_count: u64, rate: Rate) -> impl Meter<Figures = Option<Self>> {
        let [shortest, longest] = SEGMENT_S.map(|seconds| (seconds * rate.hz()) as u64);
        let length =
            (sample_count / 4).clamp(shortest, longest).clamp(256, MOST_SEGMENT_SAMPLES as u64);
        Welch::new(sample_count, rate.hz(), length as usize)
    }

    pub(super) fn in_segments(samples: &[f32], rate_hz: f64, length: usize) -> Option<Self> {
        measure_all(Welch::new(samples.len() as u64, rate_hz, length), samples)
    }

    fn total(&self) -> f64 {
        self.powers.iter().sum()
    }

    fn bins(&self, band_hz: RangeInclusive<f64>) -> &[f64] {
        let index = |hz: f64| ((hz / self.bin_hz).ceil() as usize).min(self.powers.len());
        &self.powers[index(*band_hz.start())
            ..index(*band_hz.end() + 0.5 * self.bin_hz).max(index(*band_hz.start()))]
    }

    /// The mean square in a band, from its lower edge up to its upper one.
    pub(super) fn power_within(&self, band_hz: Range<f64>) -> f64 {
        let bins = self.powers.iter().enumerate();
        bins.filter(|(index, _)| band_hz.contains(&(*index as f64 * self.bin_hz)))
            .map(|(_, power)| power)
            .sum()
    }

    fn peak(&self) -> usize {
        (1..self.powers.len())
            .max_by(|&a, &b| self.powers[a].total_cmp(&self.powers[b]))
            .unwrap_or(0)
    }

    /// Each bin's frequency, and its power in decibels below the highest.
    pub fn decibels(&self) -> impl Iterator<Item = (f64, f64)> {
        let highest = self.powers[self.peak()];
        self.powers.iter().enumerate().map(move |(index, power)| {
            (index as f64 * self.bin_hz, 10.0 * (power / highest).log10())
        })
    }

    /// Where the power is highest. It takes about three cycles in the record to place that.
    pub fn dominant_hz(&self) -> f64 {
        self.slow_hz.unwrap_or_else(|| self.peak_hz())
    }

    fn peak_hz(&self) -> f64 {
        let peak = self.peak();
        let offset = match self.powers.get(peak - 1..peak + 2) {
            Some(&[before, middle, after]) => {
                vertex([before, middle, after].map(|power| power.max(f64::MIN_POSITIVE).ln())).0
            }
            _ => 0.0,
        };
        (peak as f64 + offset) * self.bin_hz
    }

    /// The frequency below which this share of the power lies: 0.5 for the median frequency.
    pub fn edge_hz(&self, share: f64) -> f64 {
        let mut wanted = share.clamp(0.0, 1.0) * self.total();
        let place = self.powers.iter().enumerate().find_map(|(index, &power)| {
            wanted -= power;
            (wanted < 0.0).then(|| index as f64 + 0.5 + wanted / power)
        });
        place.unwrap_or((self.powers.len() - 1) as f64).max(0.0) * self.bin_hz
    }

    /// From the lowest frequency to the highest at which the power is within so many decibels of its peak.
    pub fn band_within_db(&self, decibels: f64) -> RangeInclusive<f64> {
        let least = self.powers[self.peak()] * 10_f64.powf(-decibels.abs() / 10.0);
        let is_within = |power: &f64| *power >= least;
        let [low, high] =
            [self.powers.iter().position(is_within), self.powers.iter().rposition(is_within)];
        (low.unwrap_or(0) as f64 - 0.5).max(0.0) * self.bin_hz
            ..=(high.unwrap_or(0) as f64 + 0.5) * self.bin_hz
    }

    /// The share of the power in a band, from 0 to 1.
    pub fn share_within(&self, band_hz: RangeInclusive<f64>) -> f64 {
        self.bins(band_hz).iter().sum::<f64>() / self.total()
    }

    /// The RMS of whatever stands above its surroundings within `reach_hz` of a frequency, such as
    /// mains hum. `None` if the record is too slow or too short to show that frequency.
    pub fn line_rms(&self, hz: f64, reach_hz: f64) -> Option<f64> {
        let reach_hz = reach_hz.max(2.0 * self.resolution_hz);
        (reach_hz <= 0.1 * hz && hz + reach_hz < self.bin_hz * self.powers.len() as f64)
            .then_some(())?;
        let line = self.bins(hz - reach_hz..=hz + reach_hz);
        let sides = [hz - 3.0 * reach_hz..=hz - reach_hz, hz + reach_hz..=hz + 3.0 * reach_hz];
        let floor = median(sides.into_iter().flat_map(|side| self.bins(side)).copied())?;
        Some((line.iter().sum::<f64>() - floor * line.len() as f64).max(0.0).sqrt())
    }
}

struct Welch {
    rate_hz: f64,
    segments: Windows,
    weights: Vec<f64>,
    powers: Powers,
    /// The segments that have gone into those, each by the share of it that is present.
    segments_present: f64,
    levels: Sums,
    /// The same for the frequencies that are too slow for a segment, if the record is longer.
    slower: Option<(Thinner, Box<Self>)>,
}

impl Welch {
    fn new(sample_count: u64, rate_hz: f64, longest: usize) -> Self {
        let length = sample_count.min(longest as u64) as usize;
        let weight = |index: usize| (PI * (index as f64 + 0.5) / length as f64).sin().powi(2);
        let points = (2 * length).next_power_of_two().clamp(2, MOST_SEGMENT_SAMPLES);
        let step = length / MEANS_PER_SEGMENT;
        let slower = (sample_count > length as u64 && step > 0).then(|| {
            let (count, rate_hz) = (sample_count / step as u64, rate_hz / step as f64);
            (Thinner::new(step), Box::new(Self::new(count, rate_hz, MOST_MEANS_AT_ONCE)))
        });
        Self {
            rate_hz,
            segments: Windows::new(sample_count, length, length / 2),
            weights: (0..length).map(weight).collect(),
            powers: Powers::new(points),
            segments_present: 0.0,
            levels: Sums::default(),
            slower,
        }
    }

    fn up_to(self, highest_hz: f64) -> Option<Spectrum> {
        let (length, points) = (self.weights.len() as f64, self.powers.points() as f64);
        let squares: f64 = self.weights.iter().map(|weight| weight * weight).sum();
        let scale = 2.0 / (points * squares * self.segments_present);
        let powers = self.powers.sums().map(|power| power * scale).collect();
        let (bin_hz, resolution_hz) = (self.rate_hz / points, self.rate_hz / length);
        let mut spectrum = Spectrum { powers, bin_hz, resolution_hz, slow_hz: None };
        let mean_square = self.levels.finish()?.rms.powi(2);
        (length >= 4.0 && spectrum.total() > 1e-20 * mean_square).then_some(())?;
        spectrum.powers.truncate(((highest_hz / bin_hz) as usize).max(2));
        if let Some((_, slower)) = self.slower
            && spectrum.peak_hz() < LEAST_CYCLES * resolution_hz
        {
            // A long window favours a steady line, which must not take the place of a broad, slow peak.
            let slow = slower.up_to((LEAST_CYCLES + 1.0) * resolution_hz);
            spectrum.slow_hz = slow.as_ref().map(Spectrum::dominant_hz);
        }
        Some(spectrum)
    }
}

impl Meter for Welch {
    type Figures = Option<Spectrum>;

    fn add(&mut self, samples: &[f32]) {
        self.levels.add(samples);
        if let Some((thinner, slower)) = &mut self.slower {
            slower.add(&thinner.thinned(samples));
        }
        let Self { weights, powers, .. } = self;
        self.segments.add(samples, |segment| {
            let present =
                || segment.samples.iter().zip(&*weights).filter(|(sample, _)| sample.is_finite());
            let weight: f64 = present().map(|(_, weight)| weight).sum();
            if weight == 0.0 {
                return;
            }
            // Weighted as the window is, or some of it would leak into the lowest bins.
            let level =
                present().map(|(&sample, weight)| f64::from(sample) * weight).sum::<f64>() / weight;
            powers.add(segment.samples.iter().zip(&*weights).map(|(&sample, weight)| {
                if sample.is_finite() { (f64::from(sample) - level) * weight } else { 0.0 }
            }));
            // The squares of a whole Hann window's weights come to 3/8 of its length.
            let squares: f64 = present().map(|(_, weight)| weight * weight).sum();
            self.segments_present += squares / (0.375 * weights.len() as f64);
        });
    }

    fn finish(self) -> Option<Spectrum> {
        self.up_to(f64::INFINITY)
    }
}
