//! WFDB records.

mod annotations;
mod flac;
mod header;
mod samples;
mod segments;
mod signals;

use std::path::{Path, PathBuf};

use annotations::AnnotationReader;
use header::Header;
use segments::Segments;
use signals::Signals;

use super::{Annotations, Frames, ReadOptions, Record, Source, stated_rate};
use crate::{Annotation, Error, Rate};

/// What a header with no sample rate means.
const DEFAULT_RATE_HZ: f64 = 250.0;

/// The header of the record that this path names, if it names one.
pub(super) fn header_for(path: &Path) -> Option<PathBuf> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("hea") => Some(path.to_owned()),
        Some("dat" | "atr" | "mat") => {
            Some(path.with_extension("hea")).filter(|header| header.is_file())
        }
        _ => Some(path.with_added_extension("hea"))
            .filter(|header| !path.exists() && header.is_file()),
    }
}

/// A record's frame rate, and its length if the header gives it.
pub(super) fn timing(path: &Path) -> Result<(Rate, Option<u64>), Error> {
    let header = Header::read(path)?;
    let rate = stated_rate(path, header.frame_rate_hz.unwrap_or(DEFAULT_RATE_HZ))?;
    Ok((rate, header.frame_count.filter(|&count| count > 0)))
}

/// The rate that an annotation file says it counts in, if it does.
pub(super) fn stated_clock(path: &Path) -> Result<Option<Rate>, Error> {
    let mut reader = AnnotationReader::open(path, stated_rate(path, DEFAULT_RATE_HZ)?)?;
    // It says so before any other annotation.
    reader.next().transpose()?;
    Ok(reader.stated_clock)
}

pub(super) fn annotations_of(path: &Path, clock: Rate) -> Result<Vec<Annotation>, Error> {
    AnnotationReader::open(path, clock)?.collect()
}

#[derive(Debug)]
enum Samples {
    Whole(Signals),
    InSegments(Segments),
}

#[derive(Debug)]
struct Wfdb {
    samples: Samples,
    frame_rate: Rate,
    annotations: Option<PathBuf>,
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Record, Error> {
    let (mut header, mut notes, mut files) =
        (Header::read(path)?, Vec::new(), vec![path.to_owned()]);
    let comments = std::mem::take(&mut header.comments);
    let frame_rate_hz = header.frame_rate_hz.unwrap_or_else(|| {
        notes.push("it gives no sample rate, so WFDB's default of 250 Hz holds".into());
        DEFAULT_RATE_HZ
    });
    let frame_rate = stated_rate(path, frame_rate_hz)?;
    let (tracks, samples) = if header.segments.is_empty() {
        let signals = Signals::open(path, header, &mut notes)?;
        signals.check_sums(signals.frame_count, &mut notes)?;
        files.extend(signals.files());
        let tracks = signals
            .all()
            .iter()
            .map(|signal| signal.track(path, frame_rate_hz, signals.frame_count));
        (tracks.collect::<Result<_, _>>()?, Samples::Whole(signals))
    } else {
        let segments = Segments::open(path, header, frame_rate_hz, &mut files, &mut notes)?;
        (segments.tracks(), Samples::InSegments(segments))
    };
    let annotations = path.with_file_name(format!(
        "{}.{}",
        path.file_stem().unwrap_or_default().to_string_lossy(),
        options.annotator.as_deref().unwrap_or("atr"),
    ));
    let annotations = Some(annotations).filter(|file| options.annotator.is_some() || file.exists());
    files.extend(annotations.clone());
    Ok(Record {
        files,
        notes,
        comments,
        ..Record::new(path, tracks, Wfdb { samples, frame_rate, annotations })
    })
}

impl Source for Wfdb {
    fn frames(&self, tracks: &[usize]) -> Result<Frames<'_>, Error> {
        match &self.samples {
            Samples::Whole(signals) => signals.frames(tracks),
            Samples::InSegments(segments) => Ok(segments.frames(tracks)),
        }
    }

    fn annotations(&self) -> Result<Annotations<'_>, Error> {
        let reader =
            self.annotations.as_deref().map(|path| AnnotationReader::open(path, self.frame_rate));
        Ok(Box::new(reader.transpose()?.into_iter().flatten()))
    }
}
