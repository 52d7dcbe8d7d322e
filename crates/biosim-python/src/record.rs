//! Records. NumPy owns the samples, so that Python can change them, and a `Shell` keeps the rest.

use std::borrow::Cow;
use std::path::PathBuf;

use biosim::biosim_records::Rate;
use biosim::{Annotation, Column, Event, Excerpt, Input, Picture, ReadOptions, Record};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::errors::Outcome;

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
        let (mut record, array) = (self.0.clone(), samples.as_array());
        record.replace_samples(
            array.as_slice().map_or_else(|| array.iter().copied().collect(), <[f32]>::to_vec),
        )?;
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

    /// `reading` is the rate, the unit and the annotator, and `stretch` the start, the end and the new rate.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        reading: (Option<f64>, Option<String>, Option<String>),
        channels: Vec<String>,
        stretch: [Option<f64>; 3],
    ) -> Outcome<(Self, Frames<'_>, Vec<String>)> {
        let (rate_hz, unit, annotator) = reading;
        let rate = rate_hz.map(Rate::from_hz).transpose()?;
        let mut options = rate.into_iter().fold(ReadOptions::default(), ReadOptions::with_rate);
        options = unit.as_deref().into_iter().fold(options, ReadOptions::with_unit);
        options = annotator.as_deref().into_iter().fold(options, ReadOptions::with_annotator);
        let mut excerpt =
            channels.iter().map(String::as_str).fold(Excerpt::new(), Excerpt::with_channel);
        for (value, set) in stretch.into_iter().zip([
            Excerpt::with_start_s,
            Excerpt::with_end_s,
            Excerpt::with_rate_hz,
        ]) {
            excerpt = value.into_iter().fold(excerpt, set);
        }
        let (record, notes) = py.detach(|| {
            let input = Input::open(path, &options)?;
            Ok::<_, biosim::Error>((input.stream(&excerpt)?.to_record()?, input.notes().to_vec()))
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
        Ok(py.detach(|| match events {
            Some(events) => record.save_with_events(path, events),
            None => record.save(path),
        })?)
    }

    fn plot(
        &self,
        py: Python<'_>,
        samples: Samples<'_>,
        is_svg: bool,
    ) -> Outcome<Cow<'static, [u8]>> {
        let record = self.filled(&samples)?;
        Ok(py.detach(|| record.plot(picture(is_svg)))?.into())
    }
}
