//! Brings signals to another rate, through a windowed-sinc filter that moves nothing in time.

use std::collections::VecDeque;

use biosim_records::{Annotation, Blocks, Description, Rate, Selection};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction, calculate_cutoff,
};

use super::excerpt::Part;
use crate::{Error, Result, options};

/// The filter's length, in samples of the lower rate.
const FILTER_SAMPLES: f64 = 128.0;
const WINDOW: WindowFunction = WindowFunction::BlackmanHarris;
/// Its table has this many points for each of those.
const POINTS_PER_SAMPLE: f64 = 256.0;
/// The filter's memory grows with the ratio of the rates.
const MOST_RATIO: f64 = 1000.0;
const CHUNK_FRAMES: usize = 256;

/// Selections at rates of their own, as one record at a new rate.
pub(super) struct Resampled<'a> {
    parts: &'a [Part<'a>],
    pub(super) description: Description,
}

impl<'a> Resampled<'a> {
    pub(super) fn new(parts: &'a [Part<'a>], rate: Rate) -> Result<Self> {
        let mut columns = Vec::new();
        for (selection, places) in parts {
            let own = selection.description().rate();
            require_or_advise!(
                (1.0 / MOST_RATIO..=MOST_RATIO).contains(&(rate.hz() / own.hz())),
                options::RESAMPLE,
                " changes a rate by at most {MOST_RATIO} times at once, and {own} to {rate} is more"
            );
            columns.extend(places.iter().zip(selection.description().columns()));
        }
        columns.sort_by_key(|(place, _)| *place);
        let frame_count =
            parts.iter().map(|(part, _)| frames_at(rate, part.description())).max().unwrap_or(0);
        let columns = columns.into_iter().map(|(_, column)| column.clone());
        Ok(Self {
            parts,
            description: parts[0]
                .0
                .description()
                .clone()
                .reshaped(rate, columns, frame_count)
                .map_err(failure)?,
        })
    }

    /// Gives the whole record to `take`, in pieces, each with the annotations up to its last frame.
    pub(super) fn play(
        &self,
        mut take: impl FnMut(&[f32], &[Annotation]) -> Result<()>,
    ) -> Result<()> {
        let (width, total) = (self.description.columns().len(), self.description.frame_count());
        let mut streams = self
            .parts
            .iter()
            .map(|(part, _)| Stream::new(part, self.description.rate()))
            .collect::<Result<Vec<_>>>()?;
        for first in (0..total).step_by(CHUNK_FRAMES) {
            let end = total.min(first + CHUNK_FRAMES as u64);
            let mut frames = vec![f32::NAN; (end - first) as usize * width];
            for (stream, (_, places)) in streams.iter_mut().zip(self.parts) {
                for (index, frame) in
                    (first..stream.frame_count).zip(frames.chunks_exact_mut(width))
                {
                    places
                        .iter()
                        .zip(stream.frame(index)?)
                        .for_each(|(&place, sample)| frame[place] = sample);
                }
            }
            // Every part has the same annotations.
            streams[1..].iter_mut().for_each(|stream| stream.source.annotations.clear());
            let until_us = if end == total { u64::MAX } else { self.description.time_us(end - 1) };
            take(&frames, &streams[0].source.annotations_until(until_us)?)?;
        }
        Ok(())
    }
}

fn failure(cause: impl std::fmt::Display) -> Error {
    refusal!("cannot resample: {cause}")
}

fn frames_at(rate: Rate, of: &Description) -> u64 {
    // Less a hair, so that a whole number that came out a little high gains no frame.
    (of.duration_s() * rate.hz() * (1.0 - 1e-14)).ceil() as u64
}

/// The first sample of each channel that is present, or 0.
fn first_samples(selection: &Selection<'_>) -> Result<Vec<f32>> {
    let (mut first, mut blocks) =
        (vec![f32::NAN; selection.description().columns().len()], selection.blocks()?);
    while first.iter().any(|sample| sample.is_nan())
        && let Some(block) = blocks.next_block()?
    {
        for frame in block.frames.chunks_exact(first.len()) {
            first
                .iter_mut()
                .zip(frame)
                .filter(|(first, _)| first.is_nan())
                .for_each(|(first, sample)| *first = *sample);
        }
    }
    Ok(first.into_iter().map(|sample| if sample.is_nan() { 0.0 } else { sample }).collect())
}

/// A selection's frames by number. The first and the last go on for ever.
struct Source<'a> {
    blocks: Blocks<'a>,
    width: usize,
    /// The frames from `first` on.
    samples: VecDeque<f32>,
    first: u64,
    frame_count: u64,
    annotations: VecDeque<Annotation>,
}

impl Source<'_> {
    fn read_block(&mut self) -> Result<bool> {
        let Some(block) = self.blocks.next_block()? else { return Ok(false) };
        self.samples.extend(&block.frames);
        self.annotations.extend(block.annotations.iter().cloned());
        Ok(true)
    }

    fn frame(&mut self, index: u64) -> Result<impl Iterator<Item = f32>> {
        let start = (index.min(self.frame_count - 1) - self.first) as usize * self.width;
        while self.samples.len() <= start && self.read_block()? {}
        Ok(self.samples.range(start..start + self.width).copied())
    }

    fn forget_before(&mut self, index: u64) {
        let count = index.min(self.frame_count - 1) - self.first;
        self.samples.drain(..count as usize * self.width);
        self.first += count;
    }

    fn annotations_until(&mut self, time_us: u64) -> Result<Vec<Annotation>> {
        while time_us == u64::MAX && self.read_block()? {}
        let count = self.annotations.partition_point(|annotation| annotation.time_us() <= time_us);
        Ok(self.annotations.drain(..count).collect())
    }
}

struct Filter {
    resampler: Async<f64>,
    /// The source's frame that it takes next. It starts before the first, and the outputs for that lead-in are dropped.
    next_input: i64,
    outputs_to_drop: usize,
    /// Each channel's last sample that was present, or else its first, which stands in for missing ones.
    held: Vec<f32>,
    output: VecDeque<f64>,
}

impl Filter {
    fn new(ratio: f64, held: Vec<f32>) -> Result<Self> {
        let length = ((FILTER_SAMPLES / ratio.min(1.0)) as usize).next_multiple_of(8);
        let points = ((POINTS_PER_SAMPLE * ratio.min(1.0)) as usize).max(4);
        // Its own choice would go by the length in the source's samples, and let aliases in.
        let cutoff = calculate_cutoff(FILTER_SAMPLES as usize, WINDOW);
        let parameters = SincInterpolationParameters::new(length, WINDOW)
            .f_cutoff(cutoff)
            .oversampling_factor(points);
        // The time of an output, in input samples. The one that falls nearest to a sample becomes the first.
        let time =
            |output: usize| (output + 1) as f64 / ratio - (length / 2) as f64 + 1.0 / points as f64;
        let settled = (length as f64 * ratio).ceil() as usize;
        let miss =
            |output: usize| (time(output) - time(output).round()).abs() + 1e-9 * output as f64;
        let first = (settled..settled + 1000)
            .min_by(|&one, &other| miss(one).total_cmp(&miss(other)))
            .unwrap_or(settled);
        Ok(Self {
            resampler: Async::new_sinc(
                ratio,
                1.0,
                &parameters,
                ((CHUNK_FRAMES as f64 * ratio.min(1.0)) as usize).max(1),
                held.len(),
                FixedAsync::Output,
            )
            .map_err(failure)?,
            next_input: -(time(first).round() as i64),
            outputs_to_drop: first,
            held,
            output: VecDeque::new(),
        })
    }

    fn run(&mut self, source: &mut Source<'_>) -> Result<()> {
        let (width, count) = (source.width, self.resampler.input_frames_next());
        let mut input = Vec::with_capacity(count * width);
        for index in (self.next_input..).take(count) {
            for (held, sample) in self.held.iter_mut().zip(source.frame(index.max(0) as u64)?) {
                *held = if sample.is_nan() { *held } else { sample };
                input.push(f64::from(*held));
            }
        }
        self.next_input += count as i64;
        let made = self.resampler.output_frames_next();
        let mut output = vec![0.0; made * width];
        self.resampler
            .process_into_buffer(
                &InterleavedSlice::new(&input, width, count).map_err(failure)?,
                &mut InterleavedSlice::new_mut(&mut output, width, made).map_err(failure)?,
                None,
            )
            .map_err(failure)?;
        let dropped = self.outputs_to_drop.min(made);
        self.outputs_to_drop -= dropped;
        self.output.extend(&output[dropped * width..]);
        Ok(())
    }
}

/// One selection at the new rate.
struct Stream<'a> {
    source: Source<'a>,
    ratio: f64,
    frame_count: u64,
    /// `None` if the rate stays as it is.
    filter: Option<Filter>,
}

impl<'a> Stream<'a> {
    fn new(selection: &'a Selection<'a>, rate: Rate) -> Result<Self> {
        let own = selection.description();
        let (ratio, width) = (rate.hz() / own.rate().hz(), own.columns().len());
        let source = Source {
            blocks: selection.blocks()?,
            width,
            samples: VecDeque::new(),
            first: 0,
            frame_count: own.frame_count(),
            annotations: VecDeque::new(),
        };
        let filter = (rate != own.rate())
            .then(|| Filter::new(ratio, first_samples(selection)?))
            .transpose()?;
        Ok(Self { source, ratio, frame_count: frames_at(rate, own), filter })
    }

    /// They must be asked for in order. A sample is missing if the nearest of the source's is.
    fn frame(&mut self, index: u64) -> Result<Vec<f32>> {
        let nearest = (index as f64 / self.ratio).round() as u64;
        let mut frame: Vec<f32> = self.source.frame(nearest)?.collect();
        if let Some(filter) = &mut self.filter {
            while filter.output.is_empty() {
                filter.run(&mut self.source)?;
            }
            for (sample, filtered) in frame.iter_mut().zip(filter.output.drain(..self.source.width))
            {
                *sample = if sample.is_nan() { *sample } else { filtered as f32 };
            }
        }
        self.source.forget_before(nearest);
        Ok(frame)
    }
}
