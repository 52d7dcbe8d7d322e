//! Standard output, and what happens when its reader leaves.

use std::fmt::Display;
use std::io::{self, Write};

use biosim::Output;

const NAME: &str = "standard output";

/// A closed pipe fails the write, which ends the program quietly.
pub fn alone() -> Output {
    Output::new(NAME, io::stdout())
}

/// Prints it for people, or as JSON.
pub fn print(what: &(impl Display + serde::Serialize), as_json: bool) -> anyhow::Result<()> {
    let text = if as_json { serde_json::to_string_pretty(what)? } else { what.to_string() };
    Ok(alone().write((text + "\n").as_bytes())?)
}

/// A closed pipe is passed over, so that the files are finished.
pub fn beside_files() -> Output {
    Output::new(NAME, BesideFiles(io::stdout()))
}

struct BesideFiles(io::Stdout);

fn unless_closed<T>(outcome: io::Result<T>, if_closed: T) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(if_closed),
        outcome => outcome,
    }
}

impl Write for BesideFiles {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}
