use std::path::Path;

use biosim_core::Event;
use biosim_records::{Annotation, Description, RecordSink};

use crate::plot::Plotter;
use crate::stream::{About, Piece};
use crate::{Analysis, Destination, Picture, Report, Result, Stream};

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
    /// `.wav`, `.svg` or `.png`. It returns notes on whatever the format could not hold.
    ///
    /// # Errors
    ///
    /// As [`Stream::write`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let (mut stream, mut notes) = (self.stream(), Vec::new());
        stream.about.notes.clear();
        stream.write(Destination::file(path)?, &mut notes)?;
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
