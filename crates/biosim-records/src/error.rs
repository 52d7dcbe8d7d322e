use std::io;
use std::path::Path;

use crate::Message;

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
    #[error("{}{cause}", place(name, *line))]
    #[non_exhaustive]
    Malformed {
        /// The file.
        name: String,
        /// The line at fault, from 1, if it is a text file.
        line: Option<u64>,
        /// What is wrong, and what to do about it.
        cause: String,
        /// The same, with any option that it names as data.
        message: Message,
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

fn place(name: &str, line: Option<u64>) -> String {
    line.map_or_else(|| format!("{name}: "), |line| format!("{name}, line {line}: "))
}

impl Error {
    /// What it displays as, with any option that it names as data.
    pub fn message(&self) -> Message {
        match self {
            Self::Malformed { name, line, message, .. } => {
                Message::from(place(name, *line)).and(message.clone())
            }
            _ => self.to_string().into(),
        }
    }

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

    pub(crate) fn in_file(path: &Path, cause: impl Into<Message>) -> Self {
        Self::malformed(path, None, cause.into())
    }

    fn malformed(path: &Path, line: Option<u64>, message: Message) -> Self {
        Self::Malformed {
            name: path.display().to_string(),
            line,
            cause: message.to_string(),
            message,
        }
    }

    pub(crate) fn asked_of(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::BadArgument(format!("{}: {cause}", path.display()))
    }

    pub(crate) fn on_line(path: &Path, line: u64, cause: impl Into<Message>) -> Self {
        Self::malformed(path, Some(line), cause.into())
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
