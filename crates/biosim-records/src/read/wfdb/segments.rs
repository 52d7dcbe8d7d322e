//! A record of several segments, each of which is a record of its own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::header::{Header, Segment};
use super::signals::Signals;
use crate::Error;
use crate::error::quoted;
use crate::read::{BLOCK_SAMPLES, Frames, Track};

/// The name of a segment that is only a gap.
const GAP: &str = "~";
const MOST_NOTES: usize = 20;

/// Only one segment is open at a time, since a stay in intensive care may have thousands.
#[derive(Debug)]
pub(super) struct Segments {
    path: PathBuf,
    segments: Vec<Segment>,
    frame_rate_hz: f64,
    /// Each track, and its samples in a frame.
    tracks: Vec<(Track, usize)>,
    /// A first segment with no samples lists the signals, of which each other segment may have any.
    has_layout: bool,
}

/// A track's place in a segment, and what turns its samples into the track's unit.
type Place = Option<(usize, f32)>;

impl Segments {
    /// Checks every segment, and adds its files to `files`.
    pub(super) fn open(
        path: &Path,
        header: Header,
        frame_rate_hz: f64,
        files: &mut Vec<PathBuf>,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let total = header
            .segments
            .iter()
            .fold(0, |total: u64, segment| total.saturating_add(segment.frame_count));
        if let Some(stated) = header.frame_count.filter(|&stated| stated != total) {
            return Err(Error::in_file(
                path,
                format!("it gives {stated} samples, but its segments have {total}"),
            ));
        }
        let first = header.segments.iter().find(|segment| segment.name != GAP).cloned();
        let first = first.ok_or_else(|| Error::in_file(path, "its segments are all gaps"))?;
        let mut record = Self {
            path: path.to_owned(),
            segments: header.segments,
            frame_rate_hz,
            tracks: Vec::new(),
            has_layout: first.frame_count == 0,
        };
        let (first_path, first_header) = record.header_of(&first)?;
        for signal in &first_header.signals {
            record.tracks.push((signal.track(path, frame_rate_hz, total)?, signal.per_frame));
        }
        record.segments.retain(|segment| segment.frame_count > 0);
        record.take_units_from_segments()?;
        let mut all_files = BTreeSet::from([first_path]);
        let (mut held, mut steps) =
            (vec![0_u64; record.tracks.len()], vec![None; record.tracks.len()]);
        let frame_count =
            record.segments.iter().map(|segment| segment.frame_count).fold(0, u64::saturating_add);
        for segment in record.segments.iter().filter(|segment| segment.name != GAP) {
            let mut own_notes = Vec::new();
            let (signals, places) = record.open_segment(segment, &mut own_notes)?;
            signals.check_sums(frame_count, &mut own_notes)?;
            notes.extend(
                own_notes
                    .iter()
                    .map(|note| format!("in the segment {}, {note}", quoted(&segment.name))),
            );
            all_files.extend(signals.files().chain([record.path_of(segment)]));
            for (track, (place, factor)) in
                places.iter().enumerate().filter_map(|(track, place)| Some((track, (*place)?)))
            {
                let own = Some(signals.steps(place)).filter(|_| factor == 1.0);
                steps[track] = if held[track] == 0 || steps[track] == own { own } else { None };
                held[track] = held[track].saturating_add(segment.frame_count);
            }
        }
        files.extend(all_files);
        if let more @ 1.. = notes.len().saturating_sub(MOST_NOTES) {
            notes.truncate(MOST_NOTES);
            notes.push(format!("there are {more} more such notes on its segments"));
        }
        for (((track, _), held), steps) in record.tracks.iter_mut().zip(held).zip(steps) {
            track.column.steps = steps;
            let (name, seconds) =
                (quoted(track.column.name()), (total - held) as f64 / frame_rate_hz);
            notes.extend(
                (held < total).then(|| {
                    format!("{name} is missing for {seconds} s, in segments that lack it")
                }),
            );
        }
        Ok(record)
    }

    /// A layout's units may be only defaults, so each track takes that of its first samples.
    fn take_units_from_segments(&mut self) -> Result<(), Error> {
        let mut waiting: Vec<usize> = (0..self.tracks.len()).filter(|_| self.has_layout).collect();
        for segment in self.segments.iter().filter(|segment| segment.name != GAP) {
            if waiting.is_empty() {
                break;
            }
            for signal in self.header_of(segment)?.1.signals {
                if let Some(place) = waiting
                    .iter()
                    .position(|&track| self.tracks[track].0.column.name() == signal.column.name())
                {
                    self.tracks[waiting.remove(place)].0.column = signal.column;
                }
            }
        }
        Ok(())
    }

    pub(super) fn tracks(&self) -> Vec<Track> {
        self.tracks.iter().map(|(track, _)| track.clone()).collect()
    }

    fn path_of(&self, segment: &Segment) -> PathBuf {
        self.path.with_file_name(format!("{}.hea", segment.name))
    }

    fn fault(&self, segment: &Segment, cause: &str) -> Error {
        Error::on_line(
            &self.path,
            segment.line,
            format!("the segment {} {cause}", quoted(&segment.name)),
        )
    }

    fn header_of(&self, segment: &Segment) -> Result<(PathBuf, Header), Error> {
        let path = self.path_of(segment);
        if segment.name.contains(['/', '\\']) || !path.is_file() {
            return Err(self.fault(segment, "has no header beside this one"));
        }
        let header = Header::read(&path)?;
        if !header.segments.is_empty() {
            return Err(
                self.fault(segment, "has segments of its own, which the format does not allow")
            );
        } else if let Some(hz) =
            header.frame_rate_hz.filter(|hz| (hz / self.frame_rate_hz - 1.0).abs() > 1e-6)
        {
            return Err(self.fault(
                segment,
                &format!("is at {hz} Hz, and the record at {} Hz", self.frame_rate_hz),
            ));
        }
        Ok((path, header))
    }

    fn open_segment(
        &self,
        segment: &Segment,
        notes: &mut Vec<String>,
    ) -> Result<(Signals, Vec<Place>), Error> {
        let (path, header) = self.header_of(segment)?;
        if !self.has_layout && header.signals.len() != self.tracks.len() {
            return Err(self.fault(
                segment,
                "has another number of signals than the first, and the record has no layout",
            ));
        }
        let mut places: Vec<Place> = vec![None; self.tracks.len()];
        for (place, signal) in header.signals.iter().enumerate() {
            let (name, unit) = (quoted(signal.column.name()), quoted(signal.column.unit()));
            let is_it = |&track: &usize| {
                places[track].is_none()
                    && (!self.has_layout
                        || self.tracks[track].0.column.name() == signal.column.name())
            };
            let Some(track) = (0..places.len()).find(is_it) else {
                notes.push(format!("{name} is not in the record's layout, and was left out"));
                continue;
            };
            let (Track { column, .. }, per_frame) = &self.tracks[track];
            let in_volts = || {
                Some((signal.column.millivolts_per_unit()? / column.millivolts_per_unit()?) as f32)
            };
            let factor = if signal.column.unit().eq_ignore_ascii_case(column.unit()) {
                Some(1.0)
            } else {
                in_volts()
            };
            let Some(factor) = factor else {
                notes.push(format!(
                    "{name} is in {unit} and not in {}, and was left out",
                    quoted(column.unit())
                ));
                continue;
            };
            if signal.per_frame != *per_frame {
                return Err(
                    self.fault(segment, &format!("has {name} at another rate than the record has"))
                );
            }
            places[track] = Some((place, factor));
        }
        let signals = Signals::open(&path, header, notes)?;
        if signals.frame_count != segment.frame_count {
            return Err(self.fault(
                segment,
                &format!(
                    "should have {} samples, and has {}",
                    segment.frame_count, signals.frame_count
                ),
            ));
        }
        Ok((signals, places))
    }

    pub(super) fn frames(&self, tracks: &[usize]) -> Frames<'_> {
        let (tracks, mut segments) = (tracks.to_vec(), self.segments.iter());
        let mut current: Frames<'_> = Box::new(|_| Ok(()));
        Box::new(move |frames| {
            current(frames)?;
            while frames.is_empty()
                && let Some(segment) = segments.next()
            {
                current = self.frames_of(segment, &tracks)?;
                current(frames)?;
            }
            Ok(())
        })
    }

    /// The tracks that it lacks are missing.
    fn frames_of(&self, segment: &Segment, tracks: &[usize]) -> Result<Frames<'static>, Error> {
        let width = tracks.len();
        let opened = (segment.name != GAP)
            .then(|| self.open_segment(segment, &mut Vec::new()))
            .transpose()?;
        let held = |(slot, &track): (usize, &usize)| Some((slot, opened.as_ref()?.1[track]?));
        let held: Vec<(usize, (usize, f32))> = tracks.iter().enumerate().filter_map(held).collect();
        let Some((signals, _)) = opened.filter(|_| !held.is_empty()) else {
            let mut left = segment.frame_count.saturating_mul(self.tracks[tracks[0]].1 as u64);
            return Ok(Box::new(move |frames| {
                let count = left.min(BLOCK_SAMPLES.div_ceil(width) as u64);
                left -= count;
                frames.resize(count as usize * width, f32::NAN);
                Ok(())
            }));
        };
        let (mut next, mut own) = (
            signals.frames(&held.iter().map(|(_, (place, _))| *place).collect::<Vec<_>>())?,
            Vec::new(),
        );
        Ok(Box::new(move |frames| {
            own.clear();
            next(&mut own)?;
            frames.resize(own.len() / held.len() * width, f32::NAN);
            for (frame, samples) in frames.chunks_exact_mut(width).zip(own.chunks_exact(held.len()))
            {
                held.iter()
                    .zip(samples)
                    .for_each(|(&(slot, (_, factor)), sample)| frame[slot] = factor * sample);
            }
            Ok(())
        }))
    }
}
