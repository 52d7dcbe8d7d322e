//! One record, and a live signal.

use std::sync::{Mutex, MutexGuard, PoisonError};

use biosim::{Change, Metric, Signal, names};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::Options;
use crate::errors::Outcome;
use crate::measure::Fit;
use crate::record::{Frames, Row, Shell, frames_of, names_and_units, rows_of, split};

#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Recipe {
    signal: Signal,
    recipe: biosim::Recipe<'static>,
}

#[pymethods]
impl Recipe {
    #[new]
    fn new(
        signal: &str,
        condition: Option<&str>,
        options: Options,
        fit: Option<&Fit>,
    ) -> Outcome<Self> {
        let signal = names::signal(signal)?;
        let condition = condition.map(|name| names::condition(signal, name)).transpose()?;
        let recipe = biosim::Recipe::new(condition.unwrap_or(signal.default_condition()));
        let recipe = fit.into_iter().fold(recipe, |recipe, fit| recipe.with_fit(&fit.0));
        Ok(Self { signal, recipe: recipe.with_options(options)? })
    }

    fn generate<'py>(&self, py: Python<'py>) -> Outcome<(Shell, Frames<'py>)> {
        split(py, py.detach(|| self.recipe.generate())?)
    }

    fn start(&self, py: Python<'_>) -> Outcome<Live> {
        Ok(Live { signal: self.signal, live: Mutex::new(py.detach(|| self.recipe.start())?) })
    }
}

#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Live {
    signal: Signal,
    /// One thread may read while another changes it. Whoever holds this never waits for Python.
    live: Mutex<biosim::Live>,
}

impl Live {
    fn lock(&self) -> MutexGuard<'_, biosim::Live> {
        self.live.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Live {
    fn rate(&self) -> f64 {
        self.lock().rate().hz()
    }

    fn columns(&self) -> (Vec<String>, Vec<String>) {
        names_and_units(self.lock().columns())
    }

    fn notes(&self) -> Vec<String> {
        self.lock().notes().to_vec()
    }

    fn elapsed_s(&self) -> f64 {
        self.lock().elapsed_s()
    }

    fn metrics(&self) -> Vec<(&'static str, f32)> {
        let live = self.lock();
        Metric::ALL
            .iter()
            .filter_map(|&metric| Some((metric.name(), live.metric(metric)?)))
            .collect()
    }

    /// The time of the first frame, the frames and their events.
    fn read<'py>(&self, py: Python<'py>, frames: usize) -> Outcome<(f64, Frames<'py>, Vec<Row>)> {
        let (width, mut samples, mut events) =
            (self.lock().columns().len(), Vec::new(), Vec::new());
        let count = frames.saturating_mul(width);
        samples
            .try_reserve_exact(count)
            .map_err(|_| PyMemoryError::new_err(format!("{count} samples do not fit in memory")))?;
        let start_s = py.detach(|| {
            samples.resize(count, 0.0);
            let mut live = self.lock();
            let start_s = live.elapsed_s();
            live.fill(&mut samples, &mut events).map(|()| start_s)
        })?;
        Ok((start_s, frames_of(py, samples, width)?, rows_of(&events)))
    }

    fn change(&self, py: Python<'_>, options: Options) -> Outcome<()> {
        let change = Change::at_s(0.0).with_options(self.signal, options)?;
        Ok(py.detach(|| self.lock().change(change))?)
    }
}
