//! A recorded channel, made fit for playback.

use biosim_core::SampleRate;
use biosim_records::{Column, Rate, Selection};

use super::complex::LONGEST_S;
use crate::{Error, Excerpt, Input, Result, options};

/// What a capture that is too fast to play is brought down to, or nearly.
const AVERAGED_HZ: f64 = 10_000.0;

#[derive(Debug)]
pub(crate) struct Playable {
    pub(crate) column: Column,
    pub(crate) rate: Rate,
    /// In millivolts; or in its own unit, if that is no voltage.
    pub(crate) samples: Vec<f32>,
}

impl Playable {
    /// The whole of the signal with this name, or else of the main one.
    pub(crate) fn whole(
        input: &Input,
        channel: Option<&str>,
        is_looped: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let excerpt = channel.into_iter().fold(Excerpt::new(), Excerpt::with_channel);
        let selection = excerpt.one_track(input, notes)?;
        let whole = selection.description();
        let length_s = whole.frame_count().saturating_sub(1) as f64 / whole.rate().hz();
        if !is_looped && length_s > LONGEST_S {
            let cause = format!("it lasts {length_s:.1} s, and a complex at most {LONGEST_S} s");
            return Err(Self::not_one_complex(&input.name, cause));
        }
        Self::read(&selection, notes)
    }

    pub(crate) fn not_one_complex(name: &str, cause: impl std::fmt::Display) -> Error {
        advice!(
            "{name}: {cause}; ",
            options::CUT_COMPLEX,
            " cuts one complex, and ",
            options::LOOP,
            " plays a whole recording"
        )
    }

    pub(super) fn read(selection: &Selection<'_>, notes: &mut Vec<String>) -> Result<Self> {
        let (description, mut samples) = (selection.description(), selection.read_all()?);
        let (column, mut rate) = (&description.columns()[0], description.rate());
        if let Some(index) = samples.iter().position(|sample| sample.is_nan()) {
            let time_s = index as f64 / rate.hz();
            refuse!("{} has a missing sample, {time_s:.3} s into the stretch", column.name());
        }
        if rate.hz() > SampleRate::VALID_HZ.max().into() {
            let factor = (rate.hz() / AVERAGED_HZ) as usize;
            let mean =
                |run: &[f32]| run.iter().copied().map(f64::from).sum::<f64>() / factor as f64;
            samples = samples.chunks_exact(factor).map(|run| mean(run) as f32).collect();
            let slower = Rate::from_hz(rate.hz() / factor as f64)?;
            notes.push(format!("{rate} is too fast to play, so it is averaged down to {slower}"));
            rate = slower;
        }
        let Some(factor) = column.millivolts_per_unit() else {
            notes.push(format!(
                "{} is not known to be in volts, so its values are kept as they are",
                column.name()
            ));
            return Ok(Self { column: Column::new(column.name(), column.unit()), rate, samples });
        };
        samples.iter_mut().for_each(|sample| *sample = (f64::from(*sample) * factor) as f32);
        Ok(Self { column: Column::new(column.name(), "mV"), rate, samples })
    }
}
