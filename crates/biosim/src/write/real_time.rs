//! Writes each frame when its time has come.

use std::thread;
use std::time::{Duration, Instant};

use biosim_core::Event;
use biosim_records::{CsvWriter, Description, EventCsvWriter, Output, RecordSink};

use super::Observer;
use crate::stream::Piece;
use crate::{Error, Result, Stream};

/// Waking more often would cost more than it gains.
const SHORTEST_SLEEP_US: u64 = 1000;
/// Being this late earns a note.
const LATE_US: u64 = 1_000_000;

/// Microseconds since the first frame.
trait Clock {
    fn now_us(&mut self) -> u64;
    fn sleep_us(&mut self, span_us: u64);
}

struct WallClock(Option<Instant>);

impl Clock for WallClock {
    fn now_us(&mut self) -> u64 {
        self.0.get_or_insert_with(Instant::now).elapsed().as_micros() as u64
    }

    fn sleep_us(&mut self, span_us: u64) {
        thread::sleep(Duration::from_micros(span_us));
    }
}

struct Pacer<'a> {
    description: &'a Description,
    clock: &'a mut dyn Clock,
    observer: &'a mut dyn Observer,
    samples: CsvWriter,
    events: Option<EventCsvWriter>,
    done: u64,
    has_been_late: bool,
}

impl Pacer<'_> {
    /// Waits for the next frame, and returns how many of the next `most` are due. Each deadline
    /// comes from the frame's number, so no error can add up.
    fn wait(&mut self, most: usize) -> usize {
        let due_us = |ahead: usize| self.description.time_us(self.done + ahead as u64);
        let mut now_us = self.clock.now_us();
        while now_us < due_us(0) {
            self.clock.sleep_us((due_us(0) - now_us).max(SHORTEST_SLEEP_US));
            now_us = self.clock.now_us();
        }
        if now_us > due_us(0) + LATE_US && !std::mem::replace(&mut self.has_been_late, true) {
            self.observer.note("the output is over a second behind the clock; no sample is lost, and it catches up when it can");
        }
        (1..most).find(|&ahead| due_us(ahead) > now_us).unwrap_or(most)
    }

    fn pass_on(&mut self, Piece { mut frames, mut events, .. }: Piece<'_>) -> Result<()> {
        let width = self.description.columns().len();
        while !frames.is_empty() {
            let count = self.wait(frames.len() / width);
            self.done += count as u64;
            let last_us = self.description.time_us(self.done - 1);
            let (due_frames, due_events): (&[f32], &[Event]);
            (due_frames, frames) = frames.split_at(count * width);
            (due_events, events) =
                events.split_at(events.partition_point(|event| event.time_us() <= last_us));
            if let Some(table) = self.events.as_mut().filter(|_| !due_events.is_empty()) {
                table.write_events(due_events)?;
                table.finish()?;
            }
            self.samples.write(due_frames, &[])?;
            self.samples.flush()?;
            if self.observer.progress(self.done, self.description.frame_count()).is_break() {
                return Err(Error::Interrupted);
            }
        }
        Ok(())
    }
}

impl Stream<'_> {
    /// Writes the same CSV as [`write`](Self::write) does, each row when its time has come by the
    /// system's clock, and each event just before the first row at or after it. An output that is
    /// slow holds it up, and loses nothing.
    ///
    /// # Errors
    ///
    /// If writing fails, or the observer asks to stop.
    pub fn write_in_real_time(
        &self,
        samples: Output,
        events: Option<Output>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.write_by(&mut WallClock(None), samples, events, observer)
    }

    fn write_by(
        &self,
        clock: &mut dyn Clock,
        samples: Output,
        events: Option<Output>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.about.notes.iter().for_each(|note| observer.note(note));
        let description = self.description();
        let (mut samples, mut events) =
            (CsvWriter::new(samples, description), events.map(EventCsvWriter::new));
        // Whoever reads gets the headings at once.
        samples.flush()?;
        events.as_mut().map(RecordSink::finish).transpose()?;
        let mut pacer =
            Pacer { description, clock, observer, samples, events, done: 0, has_been_late: false };
        let notes = (self.play)(&mut |piece| pacer.pass_on(piece))?;
        notes.iter().for_each(|note| pacer.observer.note(note));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::sync::atomic::AtomicU64;
    use std::sync::atomic::Ordering::Relaxed;
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::{EcgCondition, Recipe};

    /// Oversleeps by 700 µs each time, and once stalls for three seconds.
    #[derive(Clone, Default)]
    struct Sluggard(Arc<AtomicU64>);

    const STALL_US: std::ops::Range<u64> = 100_000_000..103_000_000;

    impl Clock for Sluggard {
        fn now_us(&mut self) -> u64 {
            self.0.load(Relaxed)
        }

        fn sleep_us(&mut self, span_us: u64) {
            let end_us = self.now_us() + span_us + 700;
            self.0.store(if STALL_US.contains(&end_us) { STALL_US.end } else { end_us }, Relaxed);
        }
    }

    /// Keeps each row's own time, and when it arrived.
    #[derive(Clone)]
    struct Reader(Sluggard, Arc<Mutex<Vec<[u64; 2]>>>);

    impl io::Write for Reader {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let rows = str::from_utf8(bytes).unwrap().lines();
            let times = rows.filter_map(|row| row.split(',').next()?.parse::<f64>().ok());
            let rows = times.map(|time_s| [(1e6 * time_s).round() as u64, self.0.now_us()]);
            self.1.lock().unwrap().extend(rows);
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn rows_are_never_early_and_a_poor_clock_makes_no_drift() {
        let (mut clock, mut notes) = (Sluggard::default(), Vec::new());
        let [samples, events] = [(); 2].map(|()| Reader(clock.clone(), Arc::default()));
        let recipe = Recipe::new(EcgCondition::Afib).with_rate_hz(250.0).with_duration_s(600.0);
        let output = |reader: &Reader| Output::new("a test", reader.clone());
        let stream = recipe.stream().unwrap();
        stream.write_by(&mut clock, output(&samples), Some(output(&events)), &mut notes).unwrap();

        let event_count = recipe.generate().unwrap().events().len();
        for (reader, count, latest_us) in [(samples, 150_000, 1700), (events, event_count, 5700)] {
            let rows = reader.1.lock().unwrap();
            assert_eq!(rows.len(), count);
            for &[own_us, arrived_us] in rows.iter().filter(|row| row[1] != STALL_US.end) {
                assert!((own_us..=own_us + latest_us).contains(&arrived_us), "{own_us}");
            }
        }
        assert!(matches!(&notes[..], [note] if note.contains("behind the clock")));
    }
}
