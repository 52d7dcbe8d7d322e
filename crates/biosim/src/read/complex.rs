//! Cuts one complex from a recording.

use biosim_records::measure::{EcgFigures, Levels};
use biosim_records::{Description, Rate};

use super::Playable;
use crate::stream::About;
use crate::{Excerpt, Input, PROGRAM, Record, Result, options};

/// A beat at the slowest rate.
pub(super) const LONGEST_S: f64 = 6.0;
/// The level at each end is the mean over this long, and the complex fades to it over as long.
const END_S: f64 = 0.008;

/// Takes away the line through the levels at its ends, and brings the ends to exactly 0.
fn level(samples: &mut [f32], rate_hz: f64) {
    let count = samples.len();
    let end = ((END_S * rate_hz).round() as usize).clamp(1, count.div_ceil(8));
    let mean = |samples: &[f32]| samples.iter().copied().map(f64::from).sum::<f64>() / end as f64;
    let (first, last) = (mean(&samples[..end]), mean(&samples[count - end..]));
    let highest =
        samples.iter().fold(0.0, |high: f64, &sample| high.max((f64::from(sample) - first).abs()));
    // Six digits are more than any recording has, and keep the text short.
    let per_unit = 10_f64.powi(5 - highest.max(1e-30).log10().floor() as i32);
    for (index, sample) in samples.iter_mut().enumerate() {
        let line =
            first + (last - first) * (index as f64 - (end - 1) as f64 / 2.0) / (count - end) as f64;
        let fade = (index.min(count - 1 - index) as f64 / end as f64).min(1.0);
        *sample = (((f64::from(*sample) - line) * fade * per_unit).round() / per_unit) as f32 + 0.0;
    }
}

fn note_a_poor_cut(samples: &[f32], rate: Rate, notes: &mut Vec<String>) {
    let Some(Levels { min, max, .. }) = Levels::measure(samples) else { return };
    let percent = 100.0 * (samples[0] - samples[samples.len() - 1]).abs() / (max - min);
    if percent > 20.0 {
        notes.push(format!(
            "its ends differ by {percent:.0} % of its height, so levelling tilts it; cut on the baseline"
        ));
    }
    let beats = EcgFigures::measure(samples, rate).beats_s.len();
    if beats > 1 {
        notes.push(format!("it seems to hold {beats} beats, which playback will count as one"));
    }
}

impl Input {
    /// One complex for playback, in millivolts, levelled so that both its ends are 0. The excerpt
    /// should start just before the P wave and end just after the T wave.
    ///
    /// # Errors
    ///
    /// If the excerpt is not one channel of 3 samples to 6 s, has a gap, or is a straight line.
    pub fn cut_complex(&self, excerpt: &Excerpt) -> Result<Record> {
        let mut notes = Vec::new();
        let selection = excerpt.one_track(self, &mut notes)?;
        let whole = selection.description();
        require_or_advise!(
            whole.frame_count().saturating_sub(1) as f64 <= LONGEST_S * whole.rate().hz(),
            "a complex lasts at most {LONGEST_S} s; ",
            options::CONVERT,
            " cuts longer stretches"
        );
        let Playable { column, rate, mut samples } = Playable::read(&selection, &mut notes)?;
        let count = samples.len() as u64;
        require!(
            count >= 3,
            "that stretch has {count} samples at {rate}, and a complex needs at least 3"
        );
        note_a_poor_cut(&samples, rate, &mut notes);
        level(&mut samples, rate.hz());
        require!(
            samples.iter().all(|sample| sample.is_finite()),
            "{} is too large to hold",
            column.name()
        );
        require!(
            samples.iter().any(|&sample| sample != 0.0),
            "{} is a straight line there",
            column.name()
        );

        let from_s = excerpt.start_s.unwrap_or(0.0);
        let to_s = excerpt.end_s.unwrap_or(from_s + whole.duration_s());
        let origin = format!("{} of {}, {from_s} to {to_s} s", column.name(), self.name);
        let description = Description::new(rate, [column], count)?.made_by(PROGRAM, &origin);
        let about = About {
            notes,
            input_files: self.file.files().to_vec(),
            ..About::new(description, origin)
        };
        Ok(Record { about, samples, annotations: Vec::new(), events: Vec::new() })
    }
}
