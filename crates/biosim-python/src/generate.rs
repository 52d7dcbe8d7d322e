//! One record, and a live signal.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use biosim::{Change, Event, Metric, Recipe, Script, Signal, names};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::Options;
use crate::errors::Outcome;
use crate::interrupt::{Then, Watcher, interruptible};
use crate::measure::Fit;
use crate::record::{Frames, Row, Shell, frames_of, names_and_units, rows_of, split};

/// A signal unless the scenario is to name it, perhaps a condition, the options and perhaps a fitted subject.
pub type Request = (Option<String>, Option<String>, Options, Option<Py<Fit>>);

/// A live signal is read in pieces of this many frames, between which it can stop.
const FRAMES_AT_ONCE: usize = 1 << 16;

/// A record this short is over before anyone could stop it, and a thread would add a tenth to its time.
const SHORT_S: f64 = 20.0;

/// It needs no Python, so other threads can run while it draws a subject.
pub fn recipe(
    (signal, condition, options, fit): &Request,
) -> biosim::Result<(Signal, Recipe<'static>)> {
    let signal = match (signal, options.iter().find(|(name, _)| name == "scenario")) {
        (None, Some((_, scenario))) => Script::open(scenario)?.scenario().signal(),
        _ => names::signal(signal.as_deref().unwrap_or_default())?,
    };
    let condition = condition.as_ref().map(|name| names::condition(signal, name)).transpose()?;
    let recipe = Recipe::new(condition.unwrap_or(signal.default_condition()));
    let recipe = fit.iter().fold(recipe, |recipe, fit| recipe.with_fit(&fit.get().0));
    Ok((signal, recipe.with_options(options.iter().map(|(name, text)| (name, text)))?))
}

#[pyfunction]
pub fn generate(py: Python<'_>, request: Request) -> Outcome<(Shell, Frames<'_>)> {
    let (_, recipe) = py.detach(|| recipe(&request))?;
    let seconds = request.2.iter().find(|(name, _)| name == "duration");
    let is_short =
        seconds.is_none_or(|(_, text)| text.parse().is_ok_and(|seconds: f64| seconds <= SHORT_S));
    if is_short && request.2.iter().all(|(name, _)| name != "scenario") {
        return split(py, py.detach(|| recipe.generate())?);
    }
    split(py, interruptible(py, Then::Leave, move |watcher| recipe.generate_for(watcher))?)
}

#[derive(Debug)]
struct Reader {
    live: biosim::Live,
    /// As it was before the last read, with that read's ticket, unless it has been changed since.
    before: Option<(u64, biosim::Live)>,
}

impl Reader {
    /// The time of the first frame, the samples and their events.
    fn read(
        &mut self,
        (ticket, frames): (u64, usize),
        mut samples: Vec<f32>,
        watcher: &Watcher,
    ) -> biosim::Result<(f64, Vec<f32>, Vec<Event>)> {
        self.before = Some((ticket, self.live.clone()));
        let (start_s, width, mut events) =
            (self.live.elapsed_s(), self.live.columns().len(), Vec::new());
        while samples.len() < frames * width && !watcher.must_stop() {
            let start = samples.len();
            samples.resize((start + FRAMES_AT_ONCE * width).min(frames * width), 0.0);
            self.live.fill(&mut samples[start..], &mut events)?;
        }
        Ok((start_s, samples, events))
    }
}

#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Live {
    signal: Signal,
    /// One thread may read while another changes it. Whoever holds this never waits for Python.
    reader: Arc<Mutex<Reader>>,
}

fn locked(reader: &Mutex<Reader>) -> MutexGuard<'_, Reader> {
    reader.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Live {
    fn lock(&self) -> MutexGuard<'_, Reader> {
        locked(&self.reader)
    }
}

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python<'_>, request: Request) -> Outcome<Self> {
        let (signal, recipe) = recipe(&request)?;
        let live = py.detach(|| recipe.start())?;
        Ok(Self { signal, reader: Arc::new(Mutex::new(Reader { live, before: None })) })
    }

    fn rate(&self) -> f64 {
        self.lock().live.rate().hz()
    }

    fn columns(&self) -> (Vec<String>, Vec<String>) {
        names_and_units(self.lock().live.columns())
    }

    fn notes(&self) -> Vec<String> {
        self.lock().live.notes().to_vec()
    }

    fn elapsed_s(&self) -> f64 {
        self.lock().live.elapsed_s()
    }

    fn metrics(&self) -> Vec<(&'static str, f32)> {
        let live = &self.lock().live;
        Metric::ALL
            .iter()
            .filter_map(|&metric| Some((metric.name(), live.metric(metric)?)))
            .collect()
    }

    /// The time of the first frame, the frames and their events. `ticket` is for `unread`.
    fn read<'py>(
        &self,
        py: Python<'py>,
        frames: usize,
        ticket: u64,
    ) -> Outcome<(f64, Frames<'py>, Vec<Row>)> {
        let (width, mut samples) = (self.lock().live.columns().len(), Vec::new());
        let count = frames.saturating_mul(width);
        samples
            .try_reserve_exact(count)
            .map_err(|_| PyMemoryError::new_err(format!("{count} samples do not fit in memory")))?;
        let reader = Arc::clone(&self.reader);
        let read =
            move |watcher: &mut Watcher| locked(&reader).read((ticket, frames), samples, watcher);
        let (start_s, samples, events) = if frames <= FRAMES_AT_ONCE {
            py.detach(|| read(&mut Watcher::default()))?
        } else {
            interruptible(py, Then::Wait, read)?
        };
        Ok((start_s, frames_of(py, samples, width)?, rows_of(&events)))
    }

    /// Takes back a read whose frames never reached the caller, if it was the last thing done.
    fn unread(&self, ticket: u64) {
        let mut reader = self.lock();
        if let Some((_, live)) = reader.before.take_if(|(own, _)| *own == ticket) {
            reader.live = live;
        }
    }

    fn change(&self, py: Python<'_>, words: Option<&str>, options: Options) -> Outcome<()> {
        let change = Change::at_s(0.0).with_words(self.signal, words.unwrap_or_default())?;
        let change = change.with_options(self.signal, options)?;
        Ok(py.detach(|| {
            let mut reader = self.lock();
            reader.before = None;
            reader.live.change(change)
        })?)
    }
}
