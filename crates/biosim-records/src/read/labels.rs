//! Annotations without their signal.

use std::path::{Path, PathBuf};

use super::table::labels::{LabelTable, Unit};
use super::{ReadOptions, Record, wfdb};
use crate::{Annotation, Error, Mention, Message, Rate};

/// The annotations of a file: WFDB's, those of EDF+, or a table of beats.
///
/// A table is a `.csv`, `.tsv` or `.txt` with a column `time_s` or `sample`, and perhaps `label`. A
/// table of events, as [`EventCsvWriter`](crate::EventCsvWriter) writes, is one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LabelFile {
    /// In order of time.
    pub annotations: Vec<Annotation>,
    /// The rate of the samples that the file counts, unless it gives times.
    pub rate: Option<Rate>,
    /// How long its record is, if the file or a header beside it says so.
    pub duration_s: Option<f64>,
    /// The file that opens its record's signals, if one is beside it.
    pub signals: Option<PathBuf>,
    /// Whether a model wrote it, so that its fibrillation is marked only by the rhythm.
    pub is_of_a_model: bool,
    /// Whatever was assumed in reading it.
    pub notes: Vec<String>,
}

impl LabelFile {
    /// Reads one. A WFDB header or a record's bare name stands for its annotations. A file that
    /// counts samples does so at the rate that it states, or else that of the options, of the header
    /// beside it, or `likely_rate`.
    ///
    /// # Errors
    ///
    /// If it cannot be read or is malformed, counts samples at no known rate, or states another rate than the options.
    pub fn read(
        path: &Path,
        options: &ReadOptions,
        likely_rate: Option<Rate>,
    ) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut labels = match extension.as_str() {
            "edf" | "bdf" => Self::of_edf(path)?,
            "csv" | "tsv" | "txt" => Self::of_table(path, options, likely_rate)?,
            "dat" | "mat" | "npy" | "wav" => {
                return Err(Error::in_file(
                    path,
                    "labels are not read from this format; give a CSV with time_s or sample, or WFDB annotations",
                ));
            }
            _ => Self::of_wfdb(path, options, likely_rate)?,
        };
        labels.annotations.sort_by_key(Annotation::time_us);
        labels.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", path.display()));
        Ok(labels)
    }

    fn of_edf(path: &Path) -> Result<Self, Error> {
        let record = Record::open(path, &ReadOptions::default().with_annotations_alone())?;
        let track = record.tracks().first();
        Ok(Self {
            annotations: record.annotations()?.collect::<Result<_, _>>()?,
            rate: track.map(|track| track.rate),
            duration_s: track.map(|track| track.sample_count as f64 / track.rate.hz()),
            signals: track.map(|_| path.to_owned()),
            ..Self::default()
        })
    }

    /// With what the header beside a file says, and the rate that its samples would then have.
    fn beside(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let header = Some(path.with_extension("hea")).filter(|header| header.is_file());
        let (rate, frame_count) = header.as_deref().map(wfdb::timing).transpose()?.unzip();
        Ok(Self {
            duration_s: frame_count
                .flatten()
                .zip(rate)
                .map(|(count, rate)| count as f64 / rate.hz()),
            rate: options.rate.or(rate),
            signals: header,
            ..Self::default()
        })
    }

    fn settle_rate(&mut self, path: &Path, likely_rate: Option<Rate>) -> Result<Rate, Error> {
        if let (None, Some(rate)) = (self.rate, likely_rate) {
            self.notes
                .push(format!("it gives no sample rate, so {rate} is taken; --rate gives another"));
        }
        self.rate = self.rate.or(likely_rate);
        self.rate.ok_or_else(|| {
            let cause = Message::from("it counts samples and gives no sample rate; give it with ");
            Error::in_file(
                path,
                cause.and(Mention::FILE_RATE).and(", or put the record's header beside it"),
            )
        })
    }

    fn of_table(
        path: &Path,
        options: &ReadOptions,
        likely_rate: Option<Rate>,
    ) -> Result<Self, Error> {
        let LabelTable { unit, rows, is_of_a_model, notes } = LabelTable::read(path)?;
        let mut labels = Self { is_of_a_model, notes, ..Self::beside(path, options)? };
        let per_second = match unit {
            Unit::Samples if !rows.is_empty() => labels.settle_rate(path, likely_rate)?.hz(),
            Unit::Milliseconds => 1e3,
            _ => 1.0,
        };
        labels.rate = labels.rate.filter(|_| unit == Unit::Samples);
        let placed = |(place, label): (f64, Annotation)| {
            label.at_us((1e6 * place / per_second).round() as u64)
        };
        labels.annotations = rows.into_iter().map(placed).collect();
        Ok(labels)
    }

    fn of_wfdb(
        path: &Path,
        options: &ReadOptions,
        likely_rate: Option<Rate>,
    ) -> Result<Self, Error> {
        let names_a_record =
            path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("hea"));
        let path = &match wfdb::header_for(path).filter(|_| names_a_record) {
            Some(header) if !header.exists() => header,
            Some(header) => header.with_extension(options.annotator.as_deref().unwrap_or("atr")),
            None => path.to_owned(),
        };
        let mut labels = Self::beside(path, options)?;
        let stated = wfdb::stated_clock(path)?;
        if let Some((stated, given)) =
            stated.zip(options.rate).filter(|(stated, given)| stated != given)
        {
            return Err(Error::in_file(
                path,
                format!("it states its own sample rate, {stated}, which is not {given}"),
            ));
        }
        labels.rate = stated.or(labels.rate);
        labels.annotations = wfdb::annotations_of(path, labels.settle_rate(path, likely_rate)?)?;
        Ok(labels)
    }
}
