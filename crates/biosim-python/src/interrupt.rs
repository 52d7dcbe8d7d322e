//! Long calls that stop for Ctrl-C. They run on a thread of their own, while Python's thread listens.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use biosim::Observer;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::errors::Outcome;

const LISTEN_EVERY: Duration = Duration::from_millis(50);

/// Tells the work when to stop, and keeps its notes.
#[derive(Default)]
pub struct Watcher {
    must_stop: Arc<AtomicBool>,
    pub notes: Vec<String>,
}

impl Watcher {
    pub fn must_stop(&self) -> bool {
        self.must_stop.load(Ordering::Relaxed)
    }
}

impl Observer for Watcher {
    fn note(&mut self, text: &str) {
        self.notes.push(text.to_owned());
    }

    fn progress(&mut self, _: u64, _: u64) -> ControlFlow<()> {
        if self.must_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// What becomes of the work after Ctrl-C.
#[derive(Clone, Copy, PartialEq)]
pub enum Then {
    /// It changes something, so the call waits until it has stopped and put that right.
    Wait,
    /// It changes nothing, so the call returns at once and it ends in its own time.
    Leave,
}

/// Does the work with Python free to run other threads, and raises whatever a signal's handler does meanwhile.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    then: Then,
    work: impl FnOnce(&mut Watcher) -> biosim::Result<T> + Send + 'static,
) -> Outcome<T> {
    let mut watcher = Watcher::default();
    let (must_stop, (sender, receiver)) = (Arc::clone(&watcher.must_stop), mpsc::channel());
    let worker = thread::Builder::new()
        .spawn(move || _ = sender.send(work(&mut watcher)))
        .map_err(|cause| PyMemoryError::new_err(format!("cannot start a thread: {cause}")))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(LISTEN_EVERY) {
                Ok(outcome) => return Ok(outcome?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().err().unwrap_or_else(|| Box::new(())))
                }
            }
            if let Err(raised) = Python::attach(|py| py.check_signals()) {
                must_stop.store(true, Ordering::Relaxed);
                if then == Then::Wait {
                    _ = worker.join();
                }
                return Err(raised.into());
            }
        }
    })
}
