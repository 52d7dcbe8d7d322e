//! One record, and a live signal.

use std::sync::{Mutex, MutexGuard, PoisonError};

use biosim::{Change, Metric, Recipe, Signal, names};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::Options;
use crate::errors::Outcome;
use crate::measure::Fit;
use crate::record::{Frames, Row, Shell, frames_of, names_and_units, rows_of, split};

/// A signal, perhaps a condition, the options and perhaps a fitted subject.
type Request = (String, Option<String>, Options, Option<Py<Fit>>);

/// It needs no Python, so other threads can run while it draws a subject.
fn recipe(
    (signal, condition, options, fit): &Request,
) -> biosim::Result<(Signal, Recipe<'static>)> {
    let signal = names::signal(signal)?;
    let condition = condition.as_ref().map(|name| names::condition(signal, name)).transpose()?;
    let recipe = Recipe::new(condition.unwrap_or(signal.default_condition()));
    let recipe = fit.iter().fold(recipe, |recipe, fit| recipe.with_fit(&fit.get().0));
    Ok((signal, recipe.with_options(options.iter().map(|(name, text)| (name, text)))?))
}

#[pyfunction]
pub fn generate(py: Python<'_>, request: Request) -> Outcome<(Shell, Frames<'_>)> {
    split(py, py.detach(|| recipe(&request)?.1.generate())?)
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
    #[new]
    fn new(py: Python<'_>, request: Request) -> Outcome<Self> {
        let (signal, recipe) = recipe(&request)?;
        Ok(Self { signal, live: Mutex::new(py.detach(|| recipe.start())?) })
    }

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
