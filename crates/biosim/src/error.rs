/// The result of any call of this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. It displays as one sentence that names the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A model refused a setting or a sample rate.
    #[error(transparent)]
    Model(#[from] biosim_core::Error),
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] biosim_records::Error),
    /// What was asked for is invalid, or cannot be done with this record.
    #[error("{0}")]
    Refused(String),
    /// An [`Observer`](crate::Observer) asked to stop.
    #[error("interrupted; no file was changed")]
    Interrupted,
    /// An option that was given by name does not exist.
    #[error("there is no option '{}'.{}", name.escape_debug(), crate::names::offer(*nearest))]
    #[non_exhaustive]
    UnknownOption {
        /// As it was given.
        name: String,
        /// The one that was probably meant.
        nearest: Option<&'static str>,
    },
}

/// An `Error::Refused` with this text.
macro_rules! refusal {
    ($($text:tt)*) => { $crate::Error::Refused(format!($($text)*)) };
}

macro_rules! refuse {
    ($($text:tt)*) => { return Err(refusal!($($text)*)) };
}

macro_rules! require {
    ($condition:expr, $($text:tt)*) => {{
        let is_met = $condition;
        if !is_met {
            refuse!($($text)*)
        }
    }};
}
