use super::edf;
use super::scale::Scale;
use crate::description::Countdown;
use crate::{Annotation, Column, Description, Error, RecordSink};

/// With a finer span, an EDF header would have no room for a level beside it.
const FINEST_SPAN: f64 = 1e-5;

/// A first pass over a signal, which finds gains that cannot overflow and the room its labels need.
#[derive(Debug)]
pub struct Survey {
    pub(super) description: Description,
    countdown: Countdown,
    /// The extremes at each place of a run of frames, which is kept long so that the loop vectorises.
    lowest: Vec<f32>,
    highest: Vec<f32>,
    missing: u64,
    /// The current second, and the bytes that its annotations take in EDF+.
    second: (u64, usize),
    pub(super) most_annotation_bytes_per_s: usize,
}

impl Survey {
    /// Starts a survey of the record with this description.
    pub fn new(description: Description) -> Self {
        let places = 64 * description.columns().len();
        Self {
            countdown: Countdown::new(&description),
            description,
            lowest: vec![f32::INFINITY; places],
            highest: vec![f32::NEG_INFINITY; places],
            missing: 0,
            second: (0, 0),
            most_annotation_bytes_per_s: 0,
        }
    }

    /// How many samples were missing. Of the 16-bit formats, only WFDB can say so.
    pub fn missing_samples(&self) -> u64 {
        self.missing
    }

    /// The lowest and highest sample of the channels that `is_wanted` picks, if they have any.
    pub(super) fn extremes(&self, is_wanted: impl Fn(usize) -> bool) -> Option<[f64; 2]> {
        let width = self.description.columns().len();
        let places = (0..self.lowest.len()).filter(|place| is_wanted(place % width));
        let pairs = places.map(|place| [self.lowest[place], self.highest[place]].map(f64::from));
        pairs
            .reduce(|[low, high], [min, max]| [low.min(min), high.max(max)])
            .filter(|[low, high]| low <= high)
    }

    /// Each channel's scale. A model's channels with the same unit and rest level share theirs.
    pub(super) fn scales(&self) -> Result<Vec<Scale>, Error> {
        self.countdown.check_complete()?;
        let columns = self.description.columns();
        let scale_of = |(index, column): (usize, &Column)| {
            let rest = column.rest_level();
            let shares = |other: usize| {
                other == index
                    || rest.is_some()
                        && (columns[other].unit(), columns[other].rest_level())
                            == (column.unit(), rest)
            };
            let [low, high] = self.extremes(shares).unwrap_or([rest.unwrap_or(0.0).into(); 2]);
            let largest = low.abs().max(high.abs());
            if rest.is_none() && (1e-30..FINEST_SPAN).contains(&largest) {
                // As a magnetic field in teslas is.
                return Ok(Scale::holding(0.0, largest, 0.0));
            } else if largest >= 1e12 {
                return Err(Error::Unsupported(format!(
                    "the channel {:?} goes beyond 10¹² of its unit",
                    column.name()
                )));
            }
            let is_far_from_zero = low * high > 0.0 && low.abs().min(high.abs()) > high - low;
            let centre =
                rest.map_or(if is_far_from_zero { (low + high) / 2.0 } else { 0.0 }, f64::from);
            let finest = if rest.is_some() { 0.01 } else { FINEST_SPAN };
            Ok(Scale::holding(centre, (centre - low).max(high - centre), finest))
        };
        columns.iter().enumerate().map(scale_of).collect()
    }
}

impl RecordSink for Survey {
    fn write(&mut self, frames: &[f32], annotations: &[Annotation]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        for run in frames.chunks(self.lowest.len()) {
            for ((&sample, lowest), highest) in
                run.iter().zip(&mut self.lowest).zip(&mut self.highest)
            {
                *lowest = if sample < *lowest { sample } else { *lowest };
                *highest = if sample > *highest { sample } else { *highest };
            }
        }
        self.missing += frames.iter().filter(|sample| sample.is_nan()).count() as u64;
        let last_us = self.description.time_us(self.description.frame_count().saturating_sub(1));
        for annotation in annotations {
            let second = annotation.time_us().min(last_us) / 1_000_000;
            let so_far = if second == self.second.0 { self.second.1 } else { 0 };
            self.second = (second, so_far + edf::entry_of(annotation).len());
            self.most_annotation_bytes_per_s = self.most_annotation_bytes_per_s.max(self.second.1);
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()
    }
}
