//! The signal files of a record that has one segment.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::header::{Header, Signal};
use super::samples::Numbers;
use crate::Error;
use crate::error::quoted;
use crate::read::selection::MOST_SAMPLES_IN_MEMORY;
use crate::read::{BLOCK_SAMPLES, Frames};

/// The signals that share a file, and take turns in it.
#[derive(Clone, Debug)]
struct Group {
    path: PathBuf,
    signals: Range<usize>,
    /// Samples in a frame, of them all.
    width: usize,
    stored_frames: u64,
}

#[derive(Debug)]
pub(super) struct Signals {
    signals: Arc<[Signal]>,
    groups: Vec<Group>,
    pub(super) frame_count: u64,
    has_stated_length: bool,
}

/// Some headers name the folder that they are in themselves.
fn find_file(header: &Path, file: &str, notes: &mut Vec<String>) -> Result<PathBuf, &'static str> {
    let named = header.with_file_name(file);
    let beside = header.with_file_name(Path::new(file).file_name().unwrap_or_default());
    if !Path::new(file).components().all(|part| matches!(part, Component::Normal(_))) {
        Err("is outside the header's folder")
    } else if named.is_file() {
        Ok(named)
    } else if beside.is_file() {
        notes.push(format!(
            "{} is not in the folder that the header names, and was found beside the header",
            quoted(file)
        ));
        Ok(beside)
    } else {
        Err("is not beside the header")
    }
}

fn find_groups(path: &Path, header: &Header, notes: &mut Vec<String>) -> Result<Vec<Group>, Error> {
    let mut groups: Vec<Group> = Vec::new();
    for members in header.signals.chunk_by(|a, b| a.file == b.file) {
        let Signal { line, file, format, .. } = &members[0];
        let fail = |cause: &str| {
            Error::on_line(path, *line, format!("the signal file {} {cause}", quoted(file)))
        };
        if format.is_null() {
            return Err(fail(
                "has format 0, which holds no samples; open the record that this is the layout of",
            ));
        }
        let file_path = find_file(path, file, notes).map_err(fail)?;
        if members.iter().any(|signal| signal.format != *format)
            || groups.iter().any(|group| group.path == file_path)
        {
            return Err(fail(
                "must have its signals on lines that follow each other, in one format",
            ));
        }
        let width: usize = members.iter().map(|signal| signal.per_frame).sum();
        let samples = Numbers::count(&file_path, members)?;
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

/// Reads a group's frames, from some way into its file.
struct GroupReader {
    signals: Arc<[Signal]>,
    group: Group,
    numbers: Numbers,
    frames_left: u64,
    /// Each signal's last value, for a format of differences.
    last: Vec<i32>,
}

impl GroupReader {
    fn open(wfdb: &Signals, group: &Group, skew: u32) -> Result<Self, Error> {
        let signals = &wfdb.signals[group.signals.clone()];
        let numbers = Numbers::open(&group.path, &signals[0])?;
        let last = signals.iter().map(|signal| signal.first_value).collect();
        let mut reader = Self {
            signals: wfdb.signals.clone(),
            group: group.clone(),
            numbers,
            frames_left: wfdb.frame_count,
            last,
        };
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
        let signals = &self.signals[self.group.signals.clone()];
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

impl Signals {
    pub(super) fn open(
        path: &Path,
        header: Header,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let groups = find_groups(path, &header, notes)?;
        for signal in header.signals.iter().filter(|signal| !signal.is_calibrated) {
            notes.push(format!(
                "line {} gives no gain, so WFDB's default of 200 holds",
                signal.line
            ));
        }
        Ok(Self {
            frame_count: header
                .frame_count
                .or(groups.iter().map(|group| group.stored_frames).min())
                .unwrap_or(0),
            has_stated_length: header.frame_count.is_some(),
            signals: header.signals.into(),
            groups,
        })
    }

    pub(super) fn all(&self) -> &[Signal] {
        &self.signals
    }

    pub(super) fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.groups.iter().map(|group| group.path.clone())
    }

    /// A signal's gain and baseline.
    pub(super) fn steps(&self, signal: usize) -> (f64, f64) {
        (self.signals[signal].gain, self.signals[signal].baseline)
    }

    /// A mismatch is no error, because headers that were edited by hand often have one. Nor is 0 a sum.
    /// A record of more frames than can be taken at once is not read through, so that it opens, or is
    /// refused, at once.
    pub(super) fn check_sums(
        &self,
        record_frames: u64,
        notes: &mut Vec<String>,
    ) -> Result<(), Error> {
        if record_frames.saturating_mul(self.signals.len() as u64) > MOST_SAMPLES_IN_MEMORY {
            notes.push("it is too long for its checksums to be checked".into());
            return Ok(());
        }
        for group in self.groups.iter().filter(|_| self.has_stated_length) {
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

    pub(super) fn frames(&self, tracks: &[usize]) -> Result<Frames<'static>, Error> {
        /// A reader, with its skew and the places in our frame of the signals that it serves.
        type Feed = (GroupReader, u32, Vec<(usize, usize)>);
        let mut feeds: Vec<Feed> = Vec::new();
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
        let (mut left, signals) = (self.frame_count, self.signals.clone());
        Ok(Box::new(move |frames| {
            let count = left.min(block_frames as u64) as usize;
            left -= count as u64;
            // A skewed signal runs out early.
            frames.resize(count * per_frame * width, f32::NAN);
            for (reader, _, served) in &mut feeds {
                let (first, group_width) = (reader.group.signals.start, reader.group.width);
                let numbers = reader.take(count)?;
                for &(place, track) in &*served {
                    let Signal { format, gain, baseline, .. } = signals[track];
                    let before: usize =
                        signals[first..track].iter().map(|signal| signal.per_frame).sum();
                    let own = numbers
                        .chunks_exact(group_width)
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
}
