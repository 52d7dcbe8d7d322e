//! Reads files, whole or in part.

mod complex;
mod excerpt;
mod playable;
mod resample;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use biosim_records::{Annotation, Rate, ReadOptions, RecordSink, Track};
pub use excerpt::Excerpt;
pub(crate) use playable::Playable;
use resample::Resampled;
use tempfile::TempDir;

use crate::stream::{About, Piece, Take};
use crate::write::staged_files;
use crate::{Destination, PROGRAM, Record, Result, Stream};

/// Reads a table (CSV, TSV, an oscilloscope's export), a WFDB record, EDF or WAV into memory. The
/// format is known by the content. If the signals differ in rate, a note says which were left out.
///
/// # Errors
///
/// If the file cannot be read, or is truncated, inconsistent or ambiguous.
pub fn read(path: impl AsRef<Path>) -> Result<Record> {
    let input = Input::open(path, &ReadOptions::default())?;
    let mut record = input.stream(&Excerpt::new())?.to_record()?;
    record.about.notes.splice(..0, input.notes().iter().cloned());
    Ok(record)
}

/// A file that has been checked, and from which any [`Excerpt`] can be taken.
///
/// ```
/// use biosim::{EcgCondition, Excerpt, Input, ReadOptions, Recipe};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("twelve.hea");
/// # Recipe::new(EcgCondition::Normal).with_leads(12).generate()?.save(&path)?;
/// let input = Input::open(&path, &ReadOptions::default())?;
/// let excerpt = Excerpt::new().with_channel("V5").with_start_s(2.0).with_end_s(4.0).with_rate_hz(250.0);
/// assert_eq!(input.stream(&excerpt)?.to_record()?.samples().len(), 500);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Input {
    pub(crate) file: biosim_records::Record,
    /// As it was given, and the sample rate that was given with it.
    pub(crate) path: PathBuf,
    pub(crate) given_rate: Option<Rate>,
    pub(crate) name: String,
    /// Holds a copy of a pipe, since a file has to be read more than once.
    _copy: Option<TempDir>,
}

impl Input {
    /// Opens a file of any format that [`read`] takes.
    ///
    /// # Errors
    ///
    /// As [`read`].
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self {
            file: biosim_records::Record::open(path, options)?,
            path: path.to_owned(),
            given_rate: options.rate(),
            name: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .replace(char::is_control, "?"),
            _copy: None,
        })
    }

    /// Reads standard input to its end, and keeps it in a temporary file.
    ///
    /// # Errors
    ///
    /// As [`read`], or if there is no room for that file.
    pub fn from_stdin(options: &ReadOptions) -> Result<Self> {
        let keep = |pipe: &mut dyn Read| {
            let folder = TempDir::new()?;
            let path = folder.path().join("standard-input");
            io::copy(pipe, &mut std::fs::File::create(&path)?)?;
            io::Result::Ok((folder, path))
        };
        let (folder, path) = keep(&mut io::stdin())
            .map_err(|cause| refusal!("cannot keep a copy of standard input: {cause}"))?;
        Ok(Self { path: "-".into(), _copy: Some(folder), ..Self::open(path, options)? })
    }

    /// The file's name, without its folder or any control character.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its signals. It has none only if it was opened [for its annotations](ReadOptions::with_annotations_alone).
    pub fn tracks(&self) -> &[Track] {
        self.file.tracks()
    }

    /// Whatever was assumed or left out in opening it.
    pub fn notes(&self) -> &[String] {
        self.file.notes()
    }

    /// A part of it, timed from that part's first sample.
    ///
    /// # Errors
    ///
    /// If the file has no such channels or stretch, or their rates differ and are not resampled.
    pub fn stream(&self, excerpt: &Excerpt) -> Result<Stream<'_>> {
        let new_rate = excerpt.rate_hz.map(Rate::from_hz).transpose()?;
        let mut notes = Vec::new();
        let tracks = excerpt.tracks(self, &mut notes)?;
        let parts = excerpt.parts(self, &tracks, &mut notes)?;
        let description = match new_rate {
            Some(rate) => Resampled::new(&parts, rate)?.description,
            None => parts[0].0.description().clone(),
        };
        let how = new_rate.map(|rate| format!(", resampled to {rate}")).unwrap_or_default();
        let description =
            description.made_by(PROGRAM, &format!("converted from {}{how}", self.name));
        let from = excerpt.start_s.map(|start_s| format!(", from {start_s} s")).unwrap_or_default();
        let about = About {
            notes,
            clock_start_s: self.file.start_s(),
            main_channel: tracks
                .iter()
                .position(|&track| track == self.file.main_track())
                .unwrap_or(0),
            source_channels: self.tracks().iter().map(|track| track.column.name().into()).collect(),
            input_files: self.file.files().to_vec(),
            ..About::new(description, format!("{}{from}", self.name))
        };
        let play = move |take: Take<'_>| {
            let mut take = |frames: &[f32], annotations: &[Annotation]| {
                take(Piece { frames, annotations, events: &[] })
            };
            if let Some(rate) = new_rate {
                Resampled::new(&parts, rate)?.play(take)?;
            } else {
                let mut blocks = parts[0].0.blocks()?;
                while let Some(block) = blocks.next_block()? {
                    take(&block.frames, &block.annotations)?;
                }
            }
            Ok(Vec::new())
        };
        Ok(Stream { about, play: Box::new(play) })
    }

    /// Writes only the destination's table of events, from the annotations of the excerpt's stretch
    /// of time. This works for a file that has no signal, too.
    ///
    /// # Errors
    ///
    /// If the destination has no such table, or reading or writing fails.
    pub fn write_annotations(&self, excerpt: &Excerpt, mut destination: Destination) -> Result<()> {
        let [from_us, to_us] =
            [excerpt.start_s.unwrap_or(0.0), excerpt.end_s.unwrap_or(f64::INFINITY)]
                .map(|seconds| (1e6 * seconds).round() as u64);
        let mut files = staged_files(self.file.files());
        let Some(mut table) = destination.take_events_table(&mut files)? else {
            refuse!("annotations alone need a table of events to go to")
        };
        for annotation in self.file.annotations()? {
            let annotation = annotation?;
            let time_us = annotation.time_us();
            if (from_us..to_us).contains(&time_us) {
                table.write(&[], &[annotation.at_us(time_us - from_us)])?;
            }
        }
        table.finish()?;
        Ok(files.commit()?)
    }
}
