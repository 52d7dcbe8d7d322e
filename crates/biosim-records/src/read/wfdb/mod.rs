//! WFDB records.

mod annotations;
mod header;
mod samples;

use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use annotations::AnnotationReader;
use header::{Header, Signal};
use samples::Numbers;

use super::{
    Annotations, BLOCK_SAMPLES, Frames, ReadOptions, Record, Source, Track, open_file, stated_rate,
};
use crate::error::quoted;
use crate::{Error, Rate};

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

/// The signals that share a file, and take turns in it.
#[derive(Debug)]
struct Group {
    path: PathBuf,
    signals: Range<usize>,
    /// Samples in a frame, of them all.
    width: usize,
    stored_frames: u64,
}

#[derive(Debug)]
struct Wfdb {
    signals: Vec<Signal>,
    groups: Vec<Group>,
    frame_count: u64,
    frame_rate: Rate,
    annotations: Option<PathBuf>,
}

fn find_groups(path: &Path, header: &Header, notes: &mut Vec<String>) -> Result<Vec<Group>, Error> {
    let mut groups: Vec<Group> = Vec::new();
    for members in header.signals.chunk_by(|a, b| a.file == b.file) {
        let Signal { line, file, format, offset, .. } = &members[0];
        let fail = |cause: &str| {
            Error::on_line(path, *line, format!("the signal file {} {cause}", quoted(file)))
        };
        let file_path = path.with_file_name(file);
        if !Path::new(file).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(fail("is outside the header's folder"));
        } else if !file_path.is_file() {
            return Err(fail("is not beside the header"));
        } else if members.iter().any(|signal| signal.format != *format)
            || groups.iter().any(|group| group.path == file_path)
        {
            return Err(fail(
                "must have its signals on lines that follow each other, in one format",
            ));
        }
        let width: usize = members.iter().map(|signal| signal.per_frame).sum();
        let samples = format.samples_in(open_file(&file_path)?.1.saturating_sub(*offset));
        let stored_frames = samples / width as u64;
        match header.frame_count {
            Some(count) if stored_frames < count => {
                return Err(fail(&format!(
                    "is truncated: it should have {count} samples of each signal, and has {stored_frames}"
                )));
            }
            Some(count)
                if samples - count * width as u64 >= format.group_samples().max(width as u64) =>
            {
                notes.push(format!("{} has {stored_frames} samples of each signal, of which the header takes {count}", quoted(file)));
            }
            None if samples % width as u64 >= format.group_samples() => {
                return Err(fail("ends in the middle of a frame"));
            }
            _ => {}
        }
        let first = groups.last().map_or(0, |group| group.signals.end);
        groups.push(Group {
            path: file_path,
            signals: first..first + members.len(),
            width,
            stored_frames,
        });
    }
    Ok(groups)
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Record, Error> {
    let (header, mut notes) = (Header::read(path)?, Vec::new());
    let groups = find_groups(path, &header, &mut notes)?;
    let frame_count =
        header.frame_count.or(groups.iter().map(|group| group.stored_frames).min()).unwrap_or(0);
    let frame_rate_hz = header.frame_rate_hz.unwrap_or_else(|| {
        notes.push("it gives no sample rate, so WFDB's default of 250 Hz holds".into());
        250.0
    });
    let mut tracks = Vec::new();
    for signal in &header.signals {
        if !signal.is_calibrated {
            notes.push(format!(
                "line {} gives no gain, so WFDB's default of 200 holds",
                signal.line
            ));
        }
        let mut column = signal.column.clone();
        column.steps = Some((signal.gain, signal.baseline));
        let rate = stated_rate(path, frame_rate_hz * signal.per_frame as f64)?;
        tracks.push(Track { column, rate, sample_count: frame_count * signal.per_frame as u64 });
    }
    let annotations = path.with_file_name(format!(
        "{}.{}",
        path.file_stem().unwrap_or_default().to_string_lossy(),
        options.annotator.as_deref().unwrap_or("atr"),
    ));
    let annotations = Some(annotations).filter(|file| options.annotator.is_some() || file.exists());
    let others = groups.iter().map(|group| &group.path).chain(&annotations).cloned();
    let files = [path.to_owned()].into_iter().chain(others).collect();
    let wfdb = Wfdb {
        signals: header.signals,
        groups,
        frame_count,
        frame_rate: stated_rate(path, frame_rate_hz)?,
        annotations,
    };
    if header.frame_count.is_some() {
        wfdb.check_sums(&mut notes)?;
    }
    Ok(Record { files, notes, comments: header.comments, ..Record::new(path, tracks, wfdb) })
}

/// Reads a group's frames, from some way into its file.
struct GroupReader<'a> {
    wfdb: &'a Wfdb,
    group: &'a Group,
    numbers: Numbers,
    frames_left: u64,
    /// Each signal's last value, for a format of differences.
    last: Vec<i32>,
}

impl<'a> GroupReader<'a> {
    fn open(wfdb: &'a Wfdb, group: &'a Group, skew: u32) -> Result<Self, Error> {
        let signals = &wfdb.signals[group.signals.clone()];
        let numbers = Numbers::open(&group.path, signals[0].format, signals[0].offset)?;
        let last = signals.iter().map(|signal| signal.first_value).collect();
        let mut reader = Self { wfdb, group, numbers, frames_left: wfdb.frame_count, last };
        for _ in 0..u64::from(skew).min(wfdb.frame_count) {
            reader.take(1)?;
        }
        Ok(reader)
    }

    /// The numbers of up to this many frames.
    fn take(&mut self, frames: usize) -> Result<&[i32], Error> {
        let frames = self.frames_left.min(frames as u64);
        self.frames_left -= frames;
        let numbers = self
            .numbers
            .take(frames as usize * self.group.width)
            .map_err(Error::reading(&self.group.path))?;
        let signals = &self.wfdb.signals[self.group.signals.clone()];
        if signals[0].format.holds_differences() {
            for (number, owner) in numbers.iter_mut().zip(owners(signals).cycle()) {
                self.last[owner] = self.last[owner].wrapping_add(*number);
                *number = self.last[owner];
            }
        }
        Ok(numbers)
    }
}

/// For each sample of a frame, the index of its signal.
fn owners(signals: &[Signal]) -> impl Iterator<Item = usize> + Clone {
    signals
        .iter()
        .enumerate()
        .flat_map(|(index, signal)| std::iter::repeat_n(index, signal.per_frame))
}

impl Wfdb {
    /// A mismatch is no error, because headers that were edited by hand often have one. Nor is 0 a sum.
    fn check_sums(&self, notes: &mut Vec<String>) -> Result<(), Error> {
        for group in &self.groups {
            let signals = &self.signals[group.signals.clone()];
            let (mut reader, mut sums) =
                (GroupReader::open(self, group, 0)?, vec![0_i32; signals.len()]);
            let owners: Vec<usize> = owners(signals).collect();
            while let numbers @ [_, ..] = reader.take(BLOCK_SAMPLES.div_ceil(group.width))? {
                numbers
                    .iter()
                    .zip(owners.iter().cycle())
                    .for_each(|(&number, &owner)| sums[owner] = sums[owner].wrapping_add(number));
            }
            for (signal, sum) in signals.iter().zip(sums) {
                if signal.skew == 0
                    && signal
                        .checksum
                        .is_some_and(|stated| stated != 0 && stated as i16 != sum as i16)
                {
                    notes.push(format!(
                        "the samples do not match the checksum on line {}; the file may be damaged",
                        signal.line
                    ));
                }
            }
        }
        Ok(())
    }
}

impl Source for Wfdb {
    fn frames(&self, tracks: &[usize]) -> Result<Frames<'_>, Error> {
        /// A reader, with its skew and the places in our frame of the signals that it serves.
        type Feed<'a> = (GroupReader<'a>, u32, Vec<(usize, usize)>);
        let mut feeds: Vec<Feed<'_>> = Vec::new();
        for (place, &track) in tracks.iter().enumerate() {
            let skew = self.signals[track].skew;
            match feeds
                .iter_mut()
                .find(|(reader, own, _)| *own == skew && reader.group.signals.contains(&track))
            {
                Some((.., served)) => served.push((place, track)),
                None => {
                    let group = &self.groups
                        [self.groups.partition_point(|group| group.signals.end <= track)];
                    feeds.push((GroupReader::open(self, group, skew)?, skew, vec![(place, track)]));
                }
            }
        }
        let (width, per_frame) = (tracks.len(), self.signals[tracks[0]].per_frame);
        let block_frames =
            BLOCK_SAMPLES.div_ceil(feeds.iter().map(|(reader, ..)| reader.group.width).sum());
        let mut left = self.frame_count;
        Ok(Box::new(move |frames| {
            let count = left.min(block_frames as u64) as usize;
            left -= count as u64;
            // A skewed signal runs out early.
            frames.resize(count * per_frame * width, f32::NAN);
            for (reader, _, served) in &mut feeds {
                let group = reader.group;
                let numbers = reader.take(count)?;
                for &(place, track) in &*served {
                    let Signal { format, gain, baseline, .. } = self.signals[track];
                    let before: usize = self.signals[group.signals.start..track]
                        .iter()
                        .map(|signal| signal.per_frame)
                        .sum();
                    let own = numbers
                        .chunks_exact(group.width)
                        .flat_map(|frame| &frame[before..before + per_frame]);
                    for (frame, &number) in frames.chunks_exact_mut(width).zip(own) {
                        if Some(number) != format.invalid() {
                            frame[place] = ((f64::from(number) - baseline) / gain) as f32;
                        }
                    }
                }
            }
            Ok(())
        }))
    }

    fn annotations(&self) -> Result<Annotations<'_>, Error> {
        let reader =
            self.annotations.as_deref().map(|path| AnnotationReader::open(path, self.frame_rate));
        Ok(Box::new(reader.transpose()?.into_iter().flatten()))
    }
}
