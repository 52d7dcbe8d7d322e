use biosim_core::{Channel, Event};

use crate::annotation::Annotation;
use crate::description::Countdown;
use crate::scale::Scale;
use crate::{Description, Error, RecordSink, edf};

/// A first pass over a signal, which finds gains that cannot overflow and the room its labels need.
#[derive(Debug)]
pub struct Survey {
    pub(crate) description: Description,
    countdown: Countdown,
    /// The extremes at each place of a run of frames, which is kept long so that the loop vectorises.
    lowest: Vec<f32>,
    highest: Vec<f32>,
    /// The current second, and the bytes that its annotations take in EDF+.
    second: (u64, usize),
    pub(crate) most_annotation_bytes_per_s: usize,
}

impl Survey {
    /// Starts a survey of the record with this description.
    pub fn new(description: Description) -> Self {
        let rest_levels =
            description.channels.iter().map(Channel::rest_level).collect::<Vec<_>>().repeat(64);
        Self {
            countdown: Countdown::new(&description),
            description,
            lowest: rest_levels.clone(),
            highest: rest_levels,
            second: (0, 0),
            most_annotation_bytes_per_s: 0,
        }
    }

    /// Each channel's scale. ECG leads and other channels that rest at 0 in one unit share theirs.
    pub(crate) fn scales(&self) -> Result<Vec<Scale>, Error> {
        self.countdown.finish()?;
        let channels = &self.description.channels;
        let scale_of = |channel: &Channel| {
            let rest = channel.rest_level();
            let reach = (channels.iter().cycle().zip(self.lowest.iter().zip(&self.highest)))
                .filter(|(other, _)| other.unit() == channel.unit() && other.rest_level() == rest)
                .fold(0.0, |reach: f32, (_, (lowest, highest))| {
                    reach.max(rest - lowest).max(highest - rest)
                });
            if reach + rest.abs() < 1e6 {
                Ok(Scale::holding(rest.into(), reach.into()))
            } else {
                Err(Error::Unsupported(format!(
                    "the channel {} goes beyond a million of its unit",
                    channel.name()
                )))
            }
        };
        channels.iter().map(scale_of).collect()
    }
}

impl RecordSink for Survey {
    fn write(&mut self, frames: &[f32], events: &[Event]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        for run in frames.chunks(self.lowest.len()) {
            for ((&sample, lowest), highest) in
                run.iter().zip(&mut self.lowest).zip(&mut self.highest)
            {
                *lowest = if sample < *lowest { sample } else { *lowest };
                *highest = if sample > *highest { sample } else { *highest };
            }
        }
        for annotation in Annotation::all_of(events, &self.description) {
            let second = annotation.time_us / 1_000_000;
            let so_far = if second == self.second.0 { self.second.1 } else { 0 };
            self.second = (second, so_far + edf::most_entry_bytes(annotation.text()));
            self.most_annotation_bytes_per_s = self.most_annotation_bytes_per_s.max(self.second.1);
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()
    }
}
