//! NumPy's arrays of one or two dimensions.

use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::{BLOCK_SAMPLES, Frames, ReadOptions, Record, Source, Track, open_file};
use crate::description::MOST_CHANNELS;
use crate::error::quoted;
use crate::{Column, Error, Mention, Message};

const LARGEST_HEADER_BYTES: u64 = 1 << 16;

type Decode = fn(&[u8]) -> f32;

#[derive(Debug)]
struct Npy {
    path: PathBuf,
    data_start: u64,
    sample_bytes: usize,
    decode: Decode,
    frame_count: u64,
    channels: usize,
    /// Each channel is stored whole before the next.
    is_by_channel: bool,
}

fn encoding(descr: &str) -> Option<(usize, Decode)> {
    fn bytes<const N: usize>(sample: &[u8]) -> [u8; N] {
        sample.try_into().unwrap_or([0; N])
    }
    Some(match descr {
        "<f4" => (4, |sample| f32::from_le_bytes(bytes(sample))),
        "<f8" => (8, |sample| f64::from_le_bytes(bytes(sample)) as f32),
        "<i2" => (2, |sample| i16::from_le_bytes(bytes(sample)).into()),
        "<u2" => (2, |sample| u16::from_le_bytes(bytes(sample)).into()),
        "<i4" => (4, |sample| i32::from_le_bytes(bytes(sample)) as f32),
        "<i8" => (8, |sample| i64::from_le_bytes(bytes(sample)) as f32),
        _ => return None,
    })
}

/// What follows a key of the header, which is a Python dictionary.
fn after<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    Some(header.split_once(&format!("'{key}':"))?.1.trim_start())
}

fn shape(header: &str) -> Option<Vec<u64>> {
    let sizes = after(header, "shape")?.strip_prefix('(')?.split_once(')')?.0.split(',');
    sizes.map(str::trim).filter(|size| !size.is_empty()).map(|size| size.parse().ok()).collect()
}

/// The header's text, and where it ends.
fn header(start: &[u8]) -> Option<(&str, usize)> {
    let (from, length) = match *start.get(6..12)? {
        [1, _, low, high, ..] => (10, u32::from_le_bytes([low, high, 0, 0])),
        [2 | 3, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => return None,
    };
    let end = from + length as usize;
    Some((str::from_utf8(start.get(from..end)?).ok()?, end))
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Record, Error> {
    let ((file, length), mut start) = (open_file(path)?, Vec::new());
    file.take(LARGEST_HEADER_BYTES).read_to_end(&mut start).map_err(Error::reading(path))?;
    let fail = |cause: String| Error::in_file(path, cause);
    let damaged = || fail("its NumPy header is damaged".into());
    let (header, data_start) = header(&start).ok_or_else(damaged)?;
    let descr = after(header, "descr").and_then(|text| text.split('\'').nth(1)).unwrap_or("");
    let (sample_bytes, decode) = encoding(descr).ok_or_else(|| {
        fail(format!("its elements are {}; save them as float32 or float64", quoted(descr)))
    })?;
    let is_fortran = after(header, "fortran_order").ok_or_else(damaged)?.starts_with("True");
    // Time runs along the longer side, unless there would be too few frames to tell.
    let (frame_count, channels, is_by_channel) = match shape(header).ok_or_else(damaged)?[..] {
        [frames] => (frames, 1, false),
        [rows, columns] if columns > rows && columns > 64 => (columns, rows, !is_fortran),
        [rows, columns] => (rows, columns, is_fortran),
        ref other => {
            return Err(fail(format!("it has {} dimensions, and a record 1 or 2", other.len())));
        }
    };
    if channels > MOST_CHANNELS as u64 {
        return Err(fail(format!(
            "it has {channels} signals, and a record at most {MOST_CHANNELS}"
        )));
    }
    let (needed, held) =
        (frame_count.saturating_mul(channels * sample_bytes as u64), length - data_start as u64);
    if held < needed {
        return Err(fail(format!(
            "it is truncated: it should have {needed} bytes of samples, and has {held}"
        )));
    }
    let rate = options.rate().ok_or_else(|| {
        Error::in_file(
            path,
            Message::from("a NumPy array has no sample rate; give it with ")
                .and(Mention::FILE_RATE),
        )
    })?;
    let channels = channels as usize;
    let tracks = vec![Track::new(Column::new("", ""), rate, frame_count); channels];
    let (own, data_start) = (path.to_owned(), data_start as u64);
    let npy =
        Npy { path: own, data_start, sample_bytes, decode, frame_count, channels, is_by_channel };
    Ok(Record::new(path, tracks, npy))
}

impl Source for Npy {
    fn frames(&self, tracks: &[usize]) -> Result<Frames<'_>, Error> {
        let (mut file, tracks) = (open_file(&self.path)?.0, tracks.to_vec());
        let Self { channels, sample_bytes, frame_count, .. } = *self;
        let (mut done, mut bytes) = (0, Vec::new());
        Ok(Box::new(move |frames| {
            let count = (frame_count - done).min(BLOCK_SAMPLES.div_ceil(channels) as u64) as usize;
            bytes.resize(count * channels * sample_bytes, 0);
            // Each run of the block lies in one piece in the file.
            let (run, run_step, frame_step, channel_step) = if self.is_by_channel {
                (count, frame_count, 1, count)
            } else {
                (count * channels, 0, channels, 1)
            };
            for (index, run) in (0..).zip(bytes.chunks_mut((run * sample_bytes).max(1))) {
                let first = index * run_step + done * frame_step as u64;
                file.seek(SeekFrom::Start(self.data_start + first * sample_bytes as u64))
                    .and_then(|_| file.read_exact(run))
                    .map_err(Error::reading(&self.path))?;
            }
            done += count as u64;
            for frame in 0..count {
                frames.extend(tracks.iter().map(|&track| {
                    let at = (frame * frame_step + track * channel_step) * sample_bytes;
                    let sample = (self.decode)(&bytes[at..at + sample_bytes]);
                    if sample.is_finite() { sample } else { f32::NAN }
                }));
            }
            Ok(())
        }))
    }
}
