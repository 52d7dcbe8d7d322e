/// How large a signal is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Levels {
    /// The lowest sample.
    pub min: f32,
    /// The highest sample.
    pub max: f32,
    /// The mean.
    pub mean: f64,
    /// The root mean square, with the mean in it.
    pub rms: f64,
    /// The root mean square about the mean.
    pub ac_rms: f64,
    /// How many samples are missing.
    pub missing: usize,
}

impl Levels {
    /// `None` if there is no sample.
    pub fn measure(samples: &[f32]) -> Option<Self> {
        let present = || samples.iter().copied().filter(|sample| sample.is_finite());
        let (min, max, count) =
            (present().reduce(f32::min)?, present().reduce(f32::max)?, present().count());
        let mean = present().map(f64::from).sum::<f64>() / count as f64;
        let ac_rms = (present().map(|sample| (f64::from(sample) - mean).powi(2)).sum::<f64>()
            / count as f64)
            .sqrt();
        Some(Self {
            min,
            max,
            mean,
            rms: mean.hypot(ac_rms),
            ac_rms,
            missing: samples.len() - count,
        })
    }
}
