//! Data sets.

use std::collections::BTreeMap;
use std::path::PathBuf;

use biosim::{Writing, names};
use pyo3::prelude::*;

use crate::Options;
use crate::errors::{Outcome, json};
use crate::interrupt::{Then, interruptible};
use crate::record::{Frames, Shell, split};

type Row = Vec<(&'static str, String)>;

#[pyclass(frozen, module = "biosim._native")]
#[derive(Debug)]
pub struct Dataset(biosim::Dataset);

#[pymethods]
impl Dataset {
    #[new]
    fn new(py: Python<'_>, signal: &str, count: u64, options: Options) -> Outcome<Self> {
        let signal = names::signal(signal)?;
        Ok(Self(py.detach(|| biosim::Dataset::new(signal, count, options))?))
    }

    fn options(&self) -> BTreeMap<&'static str, String> {
        self.0.options()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn row(&self, py: Python<'_>, index: u64) -> Outcome<Row> {
        Ok(py.detach(|| self.0.row(index))?)
    }

    fn record<'py>(&self, py: Python<'py>, index: u64) -> Outcome<(Shell, Frames<'py>, Row)> {
        let (record, row) = py.detach(|| self.0.record_and_row(index))?;
        let (shell, frames) = split(py, record)?;
        Ok((shell, frames, row))
    }

    /// What was written, as JSON, and the notes.
    fn write(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        format: &str,
        shard: (u64, u64),
        threads: Option<usize>,
    ) -> Outcome<(String, Vec<String>)> {
        let writing = Writing::new().with_format(format)?.with_shard(shard.0, shard.1)?;
        let writing = threads.into_iter().try_fold(writing, Writing::with_threads)?;
        let dataset = self.0.clone();
        let (written, notes) = interruptible(py, Then::Wait, move |watcher| {
            Ok((dataset.write(folder, &writing, watcher)?, std::mem::take(&mut watcher.notes)))
        })?;
        Ok((json(&written)?, notes))
    }
}
