use std::io;

/// Why a record could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to create or write something.
    #[error("cannot write {name}: {source}")]
    #[non_exhaustive]
    Io {
        /// The file or stream.
        name: String,
        /// What the system said.
        source: io::Error,
    },
    /// The record is more than the format can hold.
    #[error("{0}")]
    Unsupported(String),
    /// The samples or events differ from those that were described or surveyed.
    #[error("the signal is not the one that was described: {0}")]
    Inconsistent(&'static str),
}

impl Error {
    /// Whether the reader at the other end of a pipe has gone.
    pub fn is_broken_pipe(&self) -> bool {
        matches!(self, Self::Io { source, .. } if source.kind() == io::ErrorKind::BrokenPipe)
    }
}
