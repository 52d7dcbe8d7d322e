//! Scoring a detector.

use std::borrow::Cow;
use std::path::PathBuf;

use biosim::biosim_records::Rate;
use biosim::{Error, ReadOptions};
use pyo3::prelude::*;

use crate::errors::{Outcome, json};
use crate::interrupt::{Then, interruptible};
use crate::record::{Samples, Shell, picture};

#[pyclass(frozen, from_py_object, module = "biosim._native")]
#[derive(Clone, Debug)]
pub struct Beats(biosim::Beats);

#[pymethods]
impl Beats {
    /// `places` are the numbers of samples if there is a rate, and otherwise seconds.
    #[new]
    fn new(
        name: &str,
        places: Vec<f64>,
        rate_hz: Option<f64>,
        labels: Option<Vec<String>>,
    ) -> Outcome<Self> {
        Ok(Self(biosim::Beats::from_places(name, &places, rate_hz, labels.as_deref())?))
    }

    #[staticmethod]
    fn of_record(shell: &Shell, name: &str, duration_s: f64) -> Self {
        Self(biosim::Beats::of_record(shell.record()).with_name(name).with_duration_s(duration_s))
    }

    #[staticmethod]
    fn read(path: PathBuf, rate_hz: Option<f64>, reference: Option<&Self>) -> Outcome<Self> {
        let rate = rate_hz.map(Rate::from_hz).transpose()?;
        let options = rate.into_iter().fold(ReadOptions::default(), ReadOptions::with_rate);
        Ok(Self(biosim::Beats::read(path, &options, reference.map(|beats| &beats.0))?))
    }

    fn rate(&self) -> Option<f64> {
        self.0.rate_hz()
    }
}

#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Scoring(biosim::Scoring);

#[pymethods]
impl Scoring {
    /// `limits` are the window, the start and the end.
    #[new]
    fn new(limits: [Option<f64>; 3], counts_paced: bool) -> Self {
        use biosim::Scoring as Own;
        let mut scoring = if counts_paced { Own::new().with_paced_records() } else { Own::new() };
        for (value, set) in
            limits.into_iter().zip([Own::with_window_ms, Own::with_start_s, Own::with_end_s])
        {
            scoring = value.into_iter().fold(scoring, set);
        }
        Self(scoring)
    }

    fn compare(&self, py: Python<'_>, records: Vec<(Beats, Beats)>) -> Outcome<Score> {
        let records =
            records.into_iter().map(|(reference, detections)| Ok((reference.0, detections.0)));
        let scoring = self.0.clone();
        Ok(Score(interruptible(py, Then::Leave, move |_| scoring.compare(records))?))
    }

    /// `endings` are those of the references and of the detections.
    fn compare_files(
        &self,
        py: Python<'_>,
        paths: [PathBuf; 2],
        rate_hz: Option<f64>,
        endings: [Option<String>; 2],
    ) -> Outcome<Score> {
        use biosim::Scoring as Own;
        let mut scoring = rate_hz.into_iter().try_fold(self.0.clone(), Own::with_rate_hz)?;
        for (ending, set) in endings.iter().zip([Own::with_annotator, Own::with_detector]) {
            scoring = ending.as_deref().into_iter().fold(scoring, set);
        }
        Ok(Score(interruptible(py, Then::Leave, move |_| {
            scoring.compare_files(&paths[0], &paths[1])
        })?))
    }
}

#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Score(biosim::Score);

#[pymethods]
impl Score {
    fn json(&self) -> Outcome<String> {
        json(&self.0)
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    /// `record_at` gives a record's shell and samples from its place. Without it, they are read from files.
    fn plot(
        &self,
        py: Python<'_>,
        is_svg: bool,
        record_at: Option<Bound<'_, PyAny>>,
    ) -> Outcome<Cow<'static, [u8]>> {
        let Some(record_at) = record_at else {
            return Ok(py.detach(|| self.0.plot(picture(is_svg)))?.into());
        };
        let record = |place: usize| {
            let (shell, samples): (PyRef<'_, Shell>, Samples<'_>) =
                record_at.call1((place,))?.extract()?;
            PyResult::Ok(shell.filled(&samples)?)
        };
        let record =
            |place| record(place).map_err(|error| Error::Refused(error.value(py).to_string()));
        Ok(self.0.plot_with(picture(is_svg), record)?.into())
    }
}
