//! Shares numbered jobs among threads.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use crate::{Error, Observer, Result};

/// How often the observer is asked, while the jobs are long ones.
const PATIENCE: Duration = Duration::from_millis(100);

/// Tells a job's writer to stop when the rest do.
pub(super) struct Stop<'a>(&'a AtomicBool);

impl Observer for Stop<'_> {
    fn note(&mut self, _: &str) {}

    fn progress(&mut self, _: u64, _: u64) -> ControlFlow<()> {
        if self.0.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Does the jobs numbered below `count`, in any order. This thread gets each one's outcome, or
/// `None` now and then while it waits. The first error stops them all.
pub(super) fn share<T: Send>(
    count: u64,
    threads: usize,
    job: impl Fn(u64, &mut Stop<'_>) -> Result<T> + Sync,
    mut take: impl FnMut(Option<(u64, T)>) -> Result<()>,
) -> Result<()> {
    let (next, is_stopped) = (&AtomicU64::new(0), &AtomicBool::new(false));
    let job = &job;
    thread::scope(|scope| {
        let (sender, outcomes) = sync_channel(4 * threads);
        let run = || {
            let sender = sender;
            for _ in 0..count.min(threads as u64) {
                let sender = sender.clone();
                let work = move || {
                    let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                    numbers
                        .take_while(|&number| number < count && !is_stopped.load(Relaxed))
                        .try_for_each(|number| {
                            sender.send((number, job(number, &mut Stop(is_stopped)))).map_err(drop)
                        })
                };
                thread::Builder::new()
                    .spawn_scoped(scope, work)
                    .map_err(|cause| refusal!("cannot start {threads} threads: {cause}"))?;
            }
            drop(sender);
            loop {
                match outcomes.recv_timeout(PATIENCE) {
                    Ok((number, outcome)) => take(Some((number, outcome?)))?,
                    Err(RecvTimeoutError::Timeout) => take(None)?,
                    Err(RecvTimeoutError::Disconnected) => return Ok::<(), Error>(()),
                }
            }
        };
        let outcome = run();
        is_stopped.store(true, Relaxed);
        drop(outcomes);
        outcome
    })
}
