//! Records. NumPy owns the samples, so that Python can change them, and a `Shell` keeps the rest.

use std::borrow::Cow;
use std::path::PathBuf;

use biosim::biosim_records::{DecimalMark, Rate};
use biosim::{
    Annotation, Column, Destination, Event, Excerpt, Input, Picture, ReadOptions, Record,
};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::errors::Outcome;
use crate::interrupt::{Then, interruptible};

pub type Frames<'py> = Bound<'py, PyArray2<f32>>;
pub type Samples<'py> = PyReadonlyArray2<'py, f32>;
/// A time in seconds, and two texts.
pub type Row = (f64, &'static str, String);

/// A record without its samples.
#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Shell(Record);

/// The array takes over the vector's memory.
pub fn frames_of(py: Python<'_>, samples: Vec<f32>, width: usize) -> PyResult<Frames<'_>> {
    let shape = [samples.len() / width, width];
    samples.into_pyarray(py).reshape(shape)
}

pub fn split(py: Python<'_>, mut record: Record) -> Outcome<(Shell, Frames<'_>)> {
    let (samples, width) =
        (record.replace_samples(Vec::new())?, record.description().columns().len());
    Ok((Shell(record), frames_of(py, samples, width)?))
}

pub fn rows_of(events: &[Event]) -> Vec<Row> {
    let row = |event: &Event| {
        (event.time_us() as f64 / 1e6, event.kind().name(), event.label().to_string())
    };
    events.iter().map(row).collect()
}

pub fn names_and_units(columns: &[Column]) -> (Vec<String>, Vec<String>) {
    columns.iter().map(|column| (column.name().to_owned(), column.unit().to_owned())).unzip()
}

pub fn annotations_of(labels: Vec<(f64, String)>) -> Vec<Annotation> {
    labels
        .iter()
        .map(|(time_s, label)| Annotation::new((1e6 * time_s).round() as u64, label))
        .collect()
}

pub fn picture(is_svg: bool) -> Picture {
    if is_svg { Picture::Svg } else { Picture::Png }
}

impl Shell {
    pub fn filled(&self, samples: &Samples<'_>) -> Outcome<Record> {
        let (mut record, array, py) = (self.0.clone(), samples.as_array(), samples.py());
        let mut copy = Vec::new();
        copy.try_reserve_exact(array.len()).map_err(|_| {
            PyMemoryError::new_err(format!(
                "a copy of {} samples does not fit in memory",
                array.len()
            ))
        })?;
        match array.as_slice() {
            Some(samples) => {
                for piece in samples.chunks(1 << 24) {
                    copy.extend_from_slice(piece);
                    py.check_signals()?;
                }
            }
            None => copy.extend(array.iter()),
        }
        record.replace_samples(copy)?;
        Ok(record)
    }

    pub fn record(&self) -> &Record {
        &self.0
    }
}

#[pymethods]
impl Shell {
    #[new]
    fn new(
        rate_hz: f64,
        columns: Vec<(String, String)>,
        labels: Vec<(f64, String)>,
    ) -> Outcome<Self> {
        let columns = columns.into_iter().map(|(name, unit)| Column::new(name, unit));
        Ok(Self(Record::new(rate_hz, columns, Vec::new(), annotations_of(labels))?))
    }

    /// `reading` is the rate, the unit, the annotator and the decimal mark, and `stretch` the start, the end and the new rate.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        reading: (Option<f64>, Option<String>, Option<String>, Option<String>),
        channels: Vec<String>,
        stretch: [Option<f64>; 3],
    ) -> Outcome<(Self, Frames<'_>, Vec<String>)> {
        let (rate_hz, unit, annotator, decimal) = reading;
        let rate = rate_hz.map(Rate::from_hz).transpose()?;
        let mut options = rate.into_iter().fold(ReadOptions::default(), ReadOptions::with_rate);
        options = unit.as_deref().into_iter().fold(options, ReadOptions::with_unit);
        options = annotator.as_deref().into_iter().fold(options, ReadOptions::with_annotator);
        options = match decimal.as_deref() {
            None => options,
            Some("point" | ".") => options.with_decimal_mark(DecimalMark::Point),
            Some("comma" | ",") => options.with_decimal_mark(DecimalMark::Comma),
            Some(other) => {
                return Err(PyValueError::new_err(format!(
                    "decimal takes point or comma, not {other:?}"
                ))
                .into());
            }
        };
        let mut excerpt =
            channels.iter().map(String::as_str).fold(Excerpt::new(), Excerpt::with_channel);
        for (value, set) in stretch.into_iter().zip([
            Excerpt::with_start_s,
            Excerpt::with_end_s,
            Excerpt::with_rate_hz,
        ]) {
            excerpt = value.into_iter().fold(excerpt, set);
        }
        let (record, notes) = interruptible(py, Then::Leave, move |watcher| {
            let input = Input::open(path, &options)?;
            Ok((input.stream(&excerpt)?.to_record_for(watcher)?, input.notes().to_vec()))
        })?;
        let (shell, frames) = split(py, record)?;
        Ok((shell, frames, notes))
    }

    fn rate(&self) -> f64 {
        self.0.description().rate().hz()
    }

    fn columns(&self) -> (Vec<String>, Vec<String>) {
        names_and_units(self.0.description().columns())
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn events(&self) -> Vec<Row> {
        rows_of(self.0.events())
    }

    /// Each one's time, symbol and text, and whether it is a beat.
    fn annotations(&self) -> Vec<(f64, &'static str, &str, bool)> {
        let labels = self.0.annotations().iter();
        labels
            .map(|label| {
                (label.time_us() as f64 / 1e6, label.symbol(), label.text(), label.is_beat())
            })
            .collect()
    }

    fn wave_labels<'py>(
        &self,
        py: Python<'py>,
        samples: Samples<'py>,
    ) -> Outcome<Option<Bound<'py, PyArray1<u8>>>> {
        Ok(self.filled(&samples)?.wave_labels().map(|labels| labels.into_pyarray(py)))
    }

    fn save(
        &self,
        py: Python<'_>,
        samples: Samples<'_>,
        path: PathBuf,
        events: Option<PathBuf>,
    ) -> Outcome<Vec<String>> {
        let record = self.filled(&samples)?;
        let destination =
            events.into_iter().try_fold(Destination::file(path)?, Destination::with_events_file)?;
        interruptible(py, Then::Wait, move |watcher| {
            record.write(destination, watcher).map(|()| std::mem::take(&mut watcher.notes))
        })
    }

    fn plot(
        &self,
        py: Python<'_>,
        samples: Samples<'_>,
        is_svg: bool,
    ) -> Outcome<Cow<'static, [u8]>> {
        let record = self.filled(&samples)?;
        Ok(interruptible(py, Then::Leave, move |_| record.plot(picture(is_svg)))?.into())
    }
}
