use std::path::Path;

use biosim_core::Event;
use biosim_records::{Annotation, Column, Description, Rate, RecordSink};

use crate::plot::Plotter;
use crate::stream::{About, Piece};
use crate::{Analysis, Destination, PROGRAM, Picture, Report, Result, Stream};

/// Samples and their labels, in memory. [`Recipe::generate`](crate::Recipe::generate) and
/// [`read`](crate::read) make one.
#[derive(Clone, Debug)]
pub struct Record {
    pub(crate) about: About,
    pub(crate) samples: Vec<f32>,
    pub(crate) annotations: Vec<Annotation>,
    pub(crate) events: Vec<Event>,
}

impl Record {
    /// A record of your own samples, with the channels interleaved, and their annotations.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 1024 channels, and the samples are whole frames of them.
    pub fn new(
        rate_hz: f64,
        columns: impl IntoIterator<Item = Column>,
        samples: Vec<f32>,
        mut annotations: Vec<Annotation>,
    ) -> Result<Self> {
        let description = Description::new(Rate::from_hz(rate_hz)?, columns, 0)?;
        let about = About {
            is_bare: annotations.is_empty(),
            ..About::new(description.made_by(PROGRAM, ""), "a record".into())
        };
        annotations.sort_by_key(Annotation::time_us);
        let mut record = Self { about, samples: Vec::new(), annotations, events: Vec::new() };
        record.replace_samples(samples)?;
        Ok(record)
    }

    /// Puts other samples in the place of its own, such as filtered ones, and returns its own. It
    /// takes their length. Labels after their end go, unless there are no samples at all. An infinite sample becomes a missing one.
    ///
    /// # Errors
    ///
    /// If they are not whole frames.
    pub fn replace_samples(&mut self, mut samples: Vec<f32>) -> Result<Vec<f32>> {
        let (old, count) = (self.description(), samples.len());
        let width = old.columns().len();
        require!(
            count.is_multiple_of(width),
            "{count} samples are not whole frames of {width} channels"
        );
        self.about.description =
            old.clone().reshaped(old.rate(), old.columns().to_vec(), (count / width) as u64)?;
        samples
            .iter_mut()
            .filter(|sample| sample.is_infinite())
            .for_each(|sample| *sample = f32::NAN);
        if count > 0 {
            let end_us = self.description().time_us((count / width) as u64);
            self.annotations.retain(|label| label.time_us() <= end_us);
            self.events.retain(|event| event.time_us() < end_us);
        }
        Ok(std::mem::replace(&mut self.samples, samples))
    }

    /// Its rate, channels and length.
    pub fn description(&self) -> &Description {
        &self.about.description
    }

    /// Every frame, with the channels interleaved. NaN is a missing sample.
    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    /// A copy of the samples of the channel with this name, in any letter case.
    ///
    /// # Errors
    ///
    /// If it has no such channel.
    pub fn channel(&self, name: &str) -> Result<Vec<f32>> {
        Ok(self.channel_at(self.find(name)?))
    }

    /// The ground truth of a record that was made, in order of time: every wave's boundaries, every
    /// breath and every episode. One that was read has only [`annotations`](Self::annotations).
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// Its beats, rhythms and episodes in PhysioNet's vocabulary, in order of time.
    pub fn annotations(&self) -> &[Annotation] {
        &self.annotations
    }

    /// What was assumed in making or reading it, or is valid but perhaps not what was meant.
    pub fn notes(&self) -> &[String] {
        &self.about.notes
    }

    /// Writes it in the format that the name's extension asks for: `.csv`, `.hea` (WFDB), `.edf`,
    /// `.wav`, `.npy`, `.svg` or `.png`. It returns notes on whatever the format could not hold.
    ///
    /// # Errors
    ///
    /// As [`Stream::write`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.save_to(Destination::file(path)?)
    }

    /// As [`save`](Self::save), with its events or else its annotations in a CSV file of their own.
    ///
    /// # Errors
    ///
    /// As [`save`](Self::save).
    pub fn save_with_events(
        &self,
        path: impl AsRef<Path>,
        events: impl AsRef<Path>,
    ) -> Result<Vec<String>> {
        self.save_to(Destination::file(path)?.with_events_file(events)?)
    }

    fn save_to(&self, destination: Destination) -> Result<Vec<String>> {
        let (mut stream, mut notes) = (self.stream(), Vec::new());
        stream.about.notes.clear();
        stream.write(destination, &mut notes)?;
        Ok(notes)
    }

    /// Draws it, and returns the bytes of the picture's file. An ECG is drawn on ECG paper.
    ///
    /// # Errors
    ///
    /// If it has more channels than a picture has room for.
    pub fn plot(&self, picture: Picture) -> Result<Vec<u8>> {
        let mut plotter = Plotter::new(self.description(), &self.about.title)?;
        plotter.write(&self.samples, &self.annotations)?;
        plotter.finish()?;
        Ok(plotter.encode(picture)?)
    }

    /// Measures its first real channel as the kind of signal that the channel's name suggests.
    /// [`Analysis`] has the other choices.
    ///
    /// # Errors
    ///
    /// If that channel has no samples.
    pub fn analyze(&self) -> Result<Report> {
        Analysis::new().run(self)
    }

    /// For writing it to any [`Destination`], such as one with a table of events.
    pub fn stream(&self) -> Stream<'_> {
        let whole =
            Piece { frames: &self.samples, annotations: &self.annotations, events: &self.events };
        Stream {
            about: self.about.clone(),
            play: Box::new(move |take| take(whole).map(|()| Vec::new())),
        }
    }

    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        let names: Vec<&str> =
            self.description().columns().iter().map(|column| column.name()).collect();
        crate::names::channel(&names, name)
    }

    pub(crate) fn channel_at(&self, index: usize) -> Vec<f32> {
        self.samples
            .iter()
            .skip(index)
            .step_by(self.description().columns().len())
            .copied()
            .collect()
    }
}
