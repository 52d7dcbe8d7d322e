use super::Levels;
use super::series::{mean, quantile};
use crate::Rate;

const WINDOW_S: f64 = 0.1;

/// How strong an EMG is, about its own mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmgFigures {
    /// Over the whole record.
    pub ac_rms: f64,
    /// Over the 100 ms in which it is highest.
    pub highest_rms: f64,
    /// Over the time that the muscle is active: each 100 ms with a tenth or more of the RMS of the strong ones.
    pub active_rms: f64,
    /// That time's share of the record.
    pub active_percent: f64,
}

impl EmgFigures {
    /// `None` if there is no sample.
    pub fn measure(samples: &[f32], rate: Rate) -> Option<Self> {
        let rate_hz = rate.hz();
        let levels = Levels::measure(samples)?;
        let power = |window: &[f32]| {
            mean(
                window
                    .iter()
                    .filter(|sample| sample.is_finite())
                    .map(|&sample| (f64::from(sample) - levels.mean).powi(2)),
            )
        };
        let length = ((WINDOW_S * rate_hz).round() as usize).clamp(1, samples.len());
        let powers: Vec<f64> = samples.chunks_exact(length).filter_map(power).collect();
        let least = 0.01 * quantile(powers.iter().copied(), 0.95)?;
        let active = || powers.iter().copied().filter(|&power| power >= least);
        Some(Self {
            ac_rms: levels.ac_rms,
            highest_rms: active().fold(0.0, f64::max).sqrt(),
            active_rms: mean(active())?.sqrt(),
            active_percent: 100.0 * active().count() as f64 / powers.len() as f64,
        })
    }
}
