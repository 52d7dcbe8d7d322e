//! Whether a record's files are whole. A copy that was cut short, or a full disk, leaves only their start.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use biosim_records::{EventCsvWriter, Output, RecordSink};

use crate::{Input, ReadOptions, Stream};

/// The readers refuse a binary file that is shorter than its header says. A text file must end its last line.
pub(super) fn has_every_frame(path: &Path, wanted: &Stream<'_>) -> bool {
    let description = wanted.description();
    let is_text = path.extension().is_some_and(|ending| ending == "csv" || ending == "hea");
    let mut options = ReadOptions::default();
    if path.extension().is_some_and(|ending| ending == "csv" || ending == "npy") {
        options = options.with_rate(description.rate());
    }
    let is_long_enough = |input: Input| {
        let has_labels =
            input.file.annotations().is_ok_and(|mut labels| labels.all(|label| label.is_ok()));
        has_labels
            && input.tracks().iter().all(|track| track.sample_count >= description.frame_count())
    };
    (!is_text || last_bytes(path).is_ok_and(|last| last == *b"\n"))
        && Input::open(path, &options).is_ok_and(is_long_enough)
}

/// WFDB annotations end in two zeros.
pub(super) fn has_its_end_mark(path: &Path) -> bool {
    last_bytes(path).is_ok_and(|last| last == [0, 0])
}

/// Nothing in a table of events says how long it is, so it is made again, unwritten.
pub(super) fn has_every_event(path: &Path, wanted: &Stream<'_>) -> bool {
    let length = ByteCount::default();
    let mut table = EventCsvWriter::new(Output::new("", length.clone()));
    let is_counted = (wanted.play)(&mut |piece| Ok(table.write_events(piece.events)?)).is_ok()
        && table.finish().is_ok();
    is_counted && path.metadata().is_ok_and(|file| file.len() >= length.0.load(Ordering::Relaxed))
}

fn last_bytes<const N: usize>(path: &Path) -> io::Result<[u8; N]> {
    let (mut file, mut last) = (File::open(path)?, [0; N]);
    file.seek(SeekFrom::End(-(N as i64)))?;
    file.read_exact(&mut last).map(|()| last)
}

#[derive(Clone, Default)]
struct ByteCount(Arc<AtomicU64>);

impl Write for ByteCount {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
