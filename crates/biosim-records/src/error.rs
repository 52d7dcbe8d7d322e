use std::io;
use std::path::Path;

/// Why a record could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to create or write something.
    #[error("cannot write {name}: {cause}")]
    #[non_exhaustive]
    Write {
        /// The file or stream.
        name: String,
        /// What the system said.
        cause: io::Error,
    },
    /// The system refused to open or read something.
    #[error("cannot read {name}: {cause}")]
    #[non_exhaustive]
    Read {
        /// The file.
        name: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is truncated, inconsistent or ambiguous.
    #[error("{name}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Malformed {
        /// The file.
        name: String,
        /// The line at fault, from 1, if it is a text file.
        line: Option<u64>,
        /// What is wrong, and what to do about it.
        cause: String,
    },
    /// What was asked for is invalid, or is not in the record.
    #[error("{0}")]
    BadArgument(String),
    /// The record is more than the format can hold.
    #[error("{0}")]
    Unsupported(String),
    /// The samples or annotations differ from those that were described or surveyed.
    #[error("the signal is not the one that was described: {0}")]
    Inconsistent(&'static str),
}

impl Error {
    /// A [`Write`](Self::Write), for a [`RecordSink`](crate::RecordSink) of your own.
    pub fn write(name: impl Into<String>, cause: io::Error) -> Self {
        Self::Write { name: name.into(), cause }
    }

    /// Whether the reader at the other end of a pipe has gone.
    pub fn is_broken_pipe(&self) -> bool {
        matches!(self, Self::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    pub(crate) fn reading(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Read { name: path.display().to_string(), cause }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Into<String>) -> Self {
        Self::Malformed { name: path.display().to_string(), line: None, cause: cause.into() }
    }

    pub(crate) fn asked_of(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::BadArgument(format!("{}: {cause}", path.display()))
    }

    pub(crate) fn on_line(path: &Path, line: u64, cause: impl Into<String>) -> Self {
        Self::Malformed { name: path.display().to_string(), line: Some(line), cause: cause.into() }
    }
}

/// A file's text in a message: short, and with nothing that a terminal would act on.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(40)
        .map(|letter| if letter.is_control() { '?' } else { letter })
        .collect();
    format!("'{shown}{}'", if text.chars().count() > 40 { "…" } else { "" })
}
