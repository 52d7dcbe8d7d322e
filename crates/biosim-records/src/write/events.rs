use std::fmt::Write as _;

use biosim_core::Event;

use super::csv::{PIECE_BYTES, cell};
use crate::{Annotation, Error, Output, RecordSink};

/// Writes labels as CSV: `time_s,event,label`.
///
/// As a [`RecordSink`] it writes a record's annotations: a beat as `r_peak` with its symbol, a
/// change of rhythm as `rhythm`, and anything else as `annotation`.
#[derive(Debug)]
pub struct EventCsvWriter {
    output: Output,
    text: String,
}

impl EventCsvWriter {
    /// Starts a table.
    pub fn new(output: Output) -> Self {
        Self { output, text: "time_s,event,label\n".into() }
    }

    /// Writes a model's events.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_events(&mut self, events: &[Event]) -> Result<(), Error> {
        events
            .iter()
            .try_for_each(|event| self.add(event.time_us(), event.kind().name(), event.label()))
    }

    fn add(
        &mut self,
        time_us: u64,
        event: &str,
        label: impl std::fmt::Display,
    ) -> Result<(), Error> {
        // Writing to a string cannot fail.
        let _ = writeln!(
            self.text,
            "{}.{:06},{event},{label}",
            time_us / 1_000_000,
            time_us % 1_000_000
        );
        if self.text.len() >= PIECE_BYTES { self.finish() } else { Ok(()) }
    }
}

impl RecordSink for EventCsvWriter {
    fn write(&mut self, _: &[f32], annotations: &[Annotation]) -> Result<(), Error> {
        annotations.iter().try_for_each(|annotation| {
            let (event, label) = match annotation.symbol() {
                symbol if annotation.is_beat() => ("r_peak", symbol),
                "+" => ("rhythm", annotation.label()),
                _ => ("annotation", annotation.label()),
            };
            self.add(
                annotation.time_us(),
                event,
                cell(&(label.to_owned() + &annotation.duration_text())),
            )
        })
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.output.write(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}
