//! Sums the power spectra of real segments.

use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftDirection};

/// Two segments share a transform, as its real and its imaginary part. Their powers at a frequency
/// then add up to the mean of its power there and at the negative frequency.
pub(super) struct Powers {
    /// A planner would bring in the transforms for every other length, which are slow to compile.
    transform: Radix4<f64>,
    pair: Vec<Complex<f64>>,
    scratch: Vec<Complex<f64>>,
    has_one_waiting: bool,
    both_sides: Vec<f64>,
}

impl Powers {
    /// `points` is a power of two. Shorter segments are padded with zeros.
    pub(super) fn new(points: usize) -> Self {
        let transform = Radix4::new(points, FftDirection::Forward);
        Self {
            pair: vec![Complex::ZERO; points],
            scratch: vec![Complex::ZERO; transform.get_inplace_scratch_len()],
            transform,
            has_one_waiting: false,
            both_sides: vec![0.0; points],
        }
    }

    pub(super) fn points(&self) -> usize {
        self.pair.len()
    }

    pub(super) fn add(&mut self, segment: impl Iterator<Item = f64>) {
        if self.has_one_waiting {
            self.pair.iter_mut().zip(segment).for_each(|(point, value)| point.im = value);
            self.transform_the_pair();
        } else {
            self.pair.iter_mut().zip(segment).for_each(|(point, value)| point.re = value);
        }
        self.has_one_waiting = !self.has_one_waiting;
    }

    fn transform_the_pair(&mut self) {
        self.transform.process_with_scratch(&mut self.pair, &mut self.scratch);
        for (sum, bin) in self.both_sides.iter_mut().zip(&mut self.pair) {
            *sum += std::mem::take(bin).norm_sqr();
        }
    }

    /// From zero to half the sample rate.
    pub(super) fn sums(mut self) -> impl Iterator<Item = f64> {
        if self.has_one_waiting {
            self.transform_the_pair();
        }
        let (points, sums) = (self.points(), self.both_sides);
        (0..=points / 2).map(move |bin| 0.5 * (sums[bin] + sums[(points - bin) % points]))
    }
}
