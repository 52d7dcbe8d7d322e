use std::iter::Peekable;
use std::ops::Range;

use super::{Annotations, Frames, Record};
use crate::{Annotation, Description, Error};

/// The most samples that are taken into memory at once: 2 GB.
pub(super) const MOST_SAMPLES_IN_MEMORY: u64 = 500_000_000;
/// The most annotations that are sorted, if a file has them out of order.
const MOST_UNSORTED_ANNOTATIONS: usize = 5_000_000;

/// A stretch of some tracks of a [`Record`]. It can be read any number of times.
#[derive(Clone, Debug)]
pub struct Selection<'r> {
    record: &'r Record,
    tracks: Vec<usize>,
    frames: Range<u64>,
    description: Description,
}

/// A piece of a [`Selection`], as a [`RecordSink`](crate::RecordSink) takes it.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Block {
    /// Whole frames, channels interleaved. NaN is a missing sample.
    pub frames: Vec<f32>,
    /// Those up to the last frame, in order, timed from the selection's start.
    pub annotations: Vec<Annotation>,
}

impl<'r> Selection<'r> {
    pub(super) fn new(record: &'r Record, tracks: &[usize]) -> Result<Self, Error> {
        let chosen: Option<Vec<_>> = tracks.iter().map(|&index| record.tracks.get(index)).collect();
        let Some([first, others @ ..]) = chosen.as_deref() else {
            return Err(Error::asked_of(
                &record.path,
                "it does not have the signals that were asked for",
            ));
        };
        if let Some(other) = others.iter().find(|other| other.rate != first.rate) {
            let [one, another] =
                [first, other].map(|track| format!("{} is at {}", track.column.name(), track.rate));
            return Err(Error::asked_of(
                &record.path,
                format!("{one} but {another}; take them one rate at a time"),
            ));
        }
        Self::of_frames(record, tracks.to_vec(), 0..first.sample_count)
    }

    fn of_frames(
        record: &'r Record,
        tracks: Vec<usize>,
        frames: Range<u64>,
    ) -> Result<Self, Error> {
        let columns = tracks.iter().map(|&index| record.tracks[index].column.clone());
        let description =
            Description::new(record.tracks[tracks[0]].rate, columns, frames.end - frames.start);
        let mut description =
            description.map_err(|error| Error::in_file(&record.path, error.to_string()))?;
        description.comments.clone_from(&record.comments);
        Ok(Self { record, tracks, frames, description })
    }

    /// Only these frames of it.
    ///
    /// # Errors
    ///
    /// If they are not all within it.
    pub fn narrowed(self, frames: Range<u64>) -> Result<Self, Error> {
        if frames.start > frames.end || frames.end > self.description.frame_count() {
            let cause = format!(
                "it has {} samples, which do not hold {frames:?}",
                self.description.frame_count()
            );
            return Err(Error::asked_of(&self.record.path, cause));
        }
        Self::of_frames(
            self.record,
            self.tracks,
            self.frames.start + frames.start..self.frames.start + frames.end,
        )
    }

    /// Its rate, channels and length.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Starts reading it.
    ///
    /// # Errors
    ///
    /// If the file can no longer be read, or its annotations are malformed.
    pub fn blocks(&self) -> Result<Blocks<'_>, Error> {
        self.blocks_with(sorted_annotations(self.record)?)
    }

    fn blocks_with<'s>(&'s self, annotations: Annotations<'s>) -> Result<Blocks<'s>, Error> {
        let frames = self.record.source.frames(&self.tracks)?;
        Ok(Blocks {
            selection: self,
            frames,
            annotations: annotations.peekable(),
            position: 0,
            block: Block::default(),
        })
    }

    /// All its frames, channels interleaved, without its annotations.
    ///
    /// # Errors
    ///
    /// If the file can no longer be read, or there are over 500 million samples or more than fit in memory.
    pub fn read_all(&self) -> Result<Vec<f32>, Error> {
        let count = self.description.frame_count().saturating_mul(self.tracks.len() as u64);
        if count > MOST_SAMPLES_IN_MEMORY {
            let cause = format!(
                "at most {MOST_SAMPLES_IN_MEMORY} samples are taken at once; choose a shorter stretch"
            );
            return Err(Error::in_file(&self.record.path, cause));
        }
        let mut samples = Vec::new();
        samples.try_reserve_exact(count as usize).map_err(|_| {
            Error::asked_of(&self.record.path, format!("its {count} samples do not fit in memory"))
        })?;
        let mut blocks = self.blocks_with(Box::new(std::iter::empty()))?;
        while let Some(block) = blocks.next_block()? {
            samples.extend_from_slice(&block.frames);
        }
        Ok(samples)
    }
}

/// They are streamed if the file has them in order, as nearly all do.
pub(super) fn sorted_annotations(record: &Record) -> Result<Annotations<'_>, Error> {
    let (source, mut last_us, mut is_sorted) = (&record.source, 0, true);
    for annotation in source.annotations()? {
        let time_us = annotation?.time_us;
        is_sorted &= std::mem::replace(&mut last_us, time_us) <= time_us;
    }
    if is_sorted {
        return source.annotations();
    }
    let mut all =
        source.annotations()?.take(MOST_UNSORTED_ANNOTATIONS + 1).collect::<Result<Vec<_>, _>>()?;
    if all.len() > MOST_UNSORTED_ANNOTATIONS {
        return Err(Error::in_file(
            &record.path,
            format!("it has over {MOST_UNSORTED_ANNOTATIONS} annotations, out of order"),
        ));
    }
    all.sort_by_key(Annotation::time_us);
    Ok(Box::new(all.into_iter().map(Ok)))
}

/// One reading of a [`Selection`].
pub struct Blocks<'s> {
    selection: &'s Selection<'s>,
    frames: Frames<'s>,
    annotations: Peekable<Annotations<'s>>,
    /// How many of the file's frames have been read.
    position: u64,
    block: Block,
}

impl Blocks<'_> {
    /// The next piece, or `None` after the last.
    ///
    /// # Errors
    ///
    /// If the file has changed since it was opened, or can no longer be read.
    pub fn next_block(&mut self) -> Result<Option<&Block>, Error> {
        let Selection { record, tracks, frames: wanted, description } = self.selection;
        let frames = &mut self.block.frames;
        frames.clear();
        while frames.is_empty() {
            if self.position >= wanted.end {
                return Ok(None);
            }
            (self.frames)(frames)?;
            let (first, count) = (self.position, (frames.len() / tracks.len()) as u64);
            if count == 0 {
                return Err(Error::in_file(
                    &record.path,
                    "it became shorter while it was being read",
                ));
            }
            self.position += count;
            frames.truncate((wanted.end - first).min(count) as usize * tracks.len());
            frames.drain(..wanted.start.saturating_sub(first).min(count) as usize * tracks.len());
        }

        // Annotations at or after the end of the whole record go with its last block.
        let is_last = self.position >= wanted.end;
        let until_us = match (is_last, wanted.end == record.tracks[tracks[0]].sample_count) {
            (true, true) => u64::MAX,
            _ => description.time_us(self.position.min(wanted.end) - 1),
        };
        let start_us = description.time_us(wanted.start);
        self.block.annotations.clear();
        while let Some(next) = self
            .annotations
            .next_if(|next| !next.as_ref().is_ok_and(|next| next.time_us > until_us))
        {
            let annotation = next?;
            if let Some(time_us) = annotation.time_us.checked_sub(start_us) {
                self.block.annotations.push(Annotation { time_us, ..annotation });
            }
        }
        Ok(Some(&self.block))
    }
}

impl std::fmt::Debug for Blocks<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Blocks").field("position", &self.position).finish_non_exhaustive()
    }
}
