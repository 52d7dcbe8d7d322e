use crate::Error;

/// The 16-bit value of a sample that is one span from the centre.
pub(crate) const FULL_SCALE: i16 = 32_000;

/// Maps a channel onto 16 bits. Both figures are short decimals, so a header holds them exactly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub(crate) centre: f64,
    pub(crate) span: f64,
}

/// The 16-bit value that WFDB reserves for a missing sample.
pub(crate) const MISSING: i16 = i16::MIN;

impl Scale {
    /// The tightest scale, of 1, 2 or 5 times a power of ten, for samples within `reach` of `rest`.
    /// Its span is at least `finest`.
    pub(crate) fn holding(rest: f64, reach: f64, finest: f64) -> Self {
        // The centre is rounded to a tenth of the span, which the margin covers.
        let needed = (1.06 * reach).max(1e-3 * rest.abs()).max(finest);
        let decade = 10f64.powi(needed.log10().floor() as i32);
        let span = [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= needed).unwrap_or(10.0)
            * decade;
        Self { centre: tidy((10.0 * rest / span).round() * span / 10.0), span: tidy(span) }
    }

    /// Steps per unit.
    pub(crate) fn gain(self) -> f64 {
        tidy(f64::from(FULL_SCALE) / self.span)
    }
}

/// Removes the rounding noise that would make a short decimal print as a long one.
pub(crate) fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}

/// Turns blocks of frames into 16-bit values.
#[derive(Debug)]
pub(crate) struct Quantiser {
    /// Each channel's centre and gain, repeated for several frames so that the loop vectorises.
    centres: Vec<f32>,
    gains: Vec<f32>,
    missing: i16,
    values: Vec<i16>,
}

impl Quantiser {
    /// From each channel's centre and gain, and the value for a missing sample.
    pub(crate) fn new(channels: impl Iterator<Item = (f64, f64)>, missing: i16) -> Self {
        let (centres, gains): (Vec<_>, Vec<_>) =
            channels.map(|(centre, gain)| (centre as f32, gain as f32)).unzip();
        Self { centres: centres.repeat(64), gains: gains.repeat(64), missing, values: Vec::new() }
    }

    /// For a format that cannot say that a sample is missing, and gets the centre in its place.
    pub(crate) fn of_scales(scales: &[Scale]) -> Self {
        Self::new(scales.iter().map(|scale| (scale.centre, scale.gain())), 0)
    }

    pub(crate) fn quantise(&mut self, frames: &[f32]) -> Result<&[i16], Error> {
        // Adding this leaves the nearest integer in the low bits of the sum.
        const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
        self.values.resize(frames.len(), 0);
        let mut all_fit = true;
        for (values, samples) in
            self.values.chunks_mut(self.gains.len()).zip(frames.chunks(self.gains.len()))
        {
            for (((value, sample), centre), gain) in
                values.iter_mut().zip(samples).zip(&self.centres).zip(&self.gains)
            {
                let steps = (sample - centre) * gain;
                all_fit &= steps.abs() < 32_767.5 || steps.is_nan();
                *value =
                    if steps.is_nan() { self.missing } else { (steps + ROUNDER).to_bits() as i16 };
            }
        }
        if all_fit {
            Ok(&self.values)
        } else {
            Err(Error::Inconsistent("a sample is beyond the surveyed range"))
        }
    }
}

/// The values as little-endian bytes, in a buffer that is used again.
pub(crate) fn little_endian<'a>(values: &[i16], bytes: &'a mut Vec<u8>) -> &'a [u8] {
    bytes.resize(2 * values.len(), 0);
    for (pair, value) in bytes.as_chunks_mut::<2>().0.iter_mut().zip(values) {
        *pair = value.to_le_bytes();
    }
    bytes
}
