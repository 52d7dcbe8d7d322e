use std::fmt;

use biosim_core::SampleRate;

use crate::Error;

/// A record's sample rate, as an exact fraction: from one sample in 1000 s to 10¹² a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rate {
    samples: u64,
    seconds: u64,
}

impl Rate {
    /// The simplest fraction that is this many hertz, to twelve digits.
    ///
    /// # Errors
    ///
    /// If it is NaN or out of range.
    pub fn from_hz(hz: f64) -> Result<Self, Error> {
        if !(1e-3..=1e12).contains(&hz) {
            return Err(Error::BadArgument(format!(
                "a sample rate of {hz} Hz is outside 0.001 Hz to 1 THz"
            )));
        }
        // The convergents of its continued fraction.
        let (mut before, mut best, mut rest) = ((1, 0), (hz as u64, 1_u64), hz.fract());
        while (best.0 as f64 / best.1 as f64 - hz).abs() > 1e-12 * hz && rest > 1e-12 {
            let (term, last) = ((1.0 / rest) as u64, best);
            rest = (1.0 / rest).fract();
            best = (term * last.0 + before.0, term * last.1 + before.1);
            before = last;
        }
        Ok(Self { samples: best.0, seconds: best.1 })
    }

    /// The rate in hertz.
    pub fn hz(self) -> f64 {
        self.samples as f64 / self.seconds as f64
    }

    /// So many samples in so many seconds, in lowest terms.
    pub fn as_fraction(self) -> (u64, u64) {
        (self.samples, self.seconds)
    }

    /// The time of a frame, rounded down to a whole microsecond.
    pub(crate) fn time_us(self, frame: u64) -> u64 {
        let us = (u128::from(frame) * 1_000_000).saturating_mul(self.seconds.into())
            / u128::from(self.samples);
        us.try_into().unwrap_or(u64::MAX)
    }

    /// The frame nearest to a time.
    pub(crate) fn frame_at(self, time_us: u64) -> u64 {
        let divisor = 1_000_000 * u128::from(self.seconds);
        ((u128::from(time_us) * u128::from(self.samples) + divisor / 2) / divisor)
            .try_into()
            .unwrap_or(u64::MAX)
    }
}

impl From<SampleRate> for Rate {
    fn from(rate: SampleRate) -> Self {
        let millihertz = u64::from(rate.millihertz());
        let common =
            (1..=1000).rfind(|&factor| 1000 % factor == 0 && millihertz % factor == 0).unwrap_or(1);
        Self { samples: millihertz / common, seconds: 1000 / common }
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Hz", self.hz())
    }
}
