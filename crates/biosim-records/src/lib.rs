//! Streaming writers for labelled records: CSV, WFDB, EDF+ and WAV.
//!
//! The 16-bit formats need to know a signal's extremes before its first sample, so the signal goes
//! through a [`Survey`] first. Files appear only when [`StagedFiles::commit`] is called.
//!
//! ```
//! use biosim_core::{Ecg, EcgCondition, SignalModel};
//! use biosim_records::{Description, RecordSink, StagedFiles, Survey, WfdbWriter};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("afib.hea");
//! let mut ecg = Ecg::new(EcgCondition::Afib, 360.0)?;
//! let (mut samples, mut events) = (vec![0.0; 3600], Vec::new());
//! ecg.fill_with_events(&mut samples, &mut |event| events.push(event));
//!
//! let description = Description::new(ecg.sample_rate(), ecg.channel(0), 3600)?;
//! let mut survey = Survey::new(description);
//! survey.write(&samples, &events)?;
//!
//! let mut files = StagedFiles::new();
//! let mut writer = WfdbWriter::create(&path, &survey, &mut files)?;
//! writer.write(&samples, &events)?;
//! writer.finish()?;
//! files.commit()?;
//! assert!(std::fs::read_to_string(&path)?.starts_with("afib 1 360 3600"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotation;
mod csv;
mod decimal;
mod description;
mod edf;
mod error;
mod scale;
mod staged;
mod survey;
mod wav;
mod wfdb;

use biosim_core::Event;

pub use csv::{CsvWriter, EventCsvWriter};
pub use description::Description;
pub use edf::EdfWriter;
pub use error::Error;
pub use staged::{Output, StagedFiles};
pub use survey::Survey;
pub use wav::WavWriter;
pub use wfdb::WfdbWriter;

/// Takes a record piece by piece.
pub trait RecordSink {
    /// Takes the next whole frames, channels interleaved, and the events up to the last of them,
    /// in order of time.
    ///
    /// # Errors
    ///
    /// If writing fails, or the signal is not the one that was described or surveyed.
    fn write(&mut self, frames: &[f32], events: &[Event]) -> Result<(), Error>;

    /// Completes the record. Nothing may be written after this.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    fn finish(&mut self) -> Result<(), Error>;
}
