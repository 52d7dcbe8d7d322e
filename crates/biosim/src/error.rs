use biosim_records::{Caller, Message};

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
    /// As [`Refused`](Self::Refused), where an option is at fault or would help. The message holds
    /// it as data, and displays it as the Rust method.
    #[error("{0}")]
    AboutOption(Message),
}

impl Error {
    /// What it displays as, with any option that it names as data.
    pub fn message(&self) -> Message {
        match self {
            Self::AboutOption(message) => message.clone(),
            Self::File(error) => error.message(),
            _ => self.to_string().into(),
        }
    }

    /// What it displays as, with any option that it names spelled for this caller.
    ///
    /// ```
    /// use biosim::{Caller, EcgCondition, Recipe, Swap};
    ///
    /// let error = Recipe::new(EcgCondition::Normal).with_swap(Swap::Arms).generate().unwrap_err();
    /// assert!(error.to_string().ends_with("Recipe::with_leads(12)"));
    /// assert!(error.worded_for(Caller::Program).ends_with("--leads 12"));
    /// assert!(error.worded_for(Caller::Python).ends_with("leads=12"));
    /// ```
    pub fn worded_for(&self, caller: Caller) -> String {
        self.message().worded_for(caller)
    }

    /// The same cause, after words that say where it arose.
    pub(crate) fn after(&self, place: impl Into<Message>) -> Self {
        place.into().and(self.message()).into()
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        if message.options().next().is_some() {
            Self::AboutOption(message)
        } else {
            Self::Refused(message.to_string())
        }
    }
}

/// An error of these parts in a row: options, and texts in which `{name}` is filled in.
macro_rules! advice {
    ($($parts:tt)*) => { $crate::Error::from(message!($crate::Message::default(); $($parts)*)) };
}

macro_rules! message {
    ($so_far:expr;) => { $so_far };
    ($so_far:expr; $text:literal $(, $($rest:tt)*)?) => { message!($so_far.and(format!($text)); $($($rest)*)?) };
    ($so_far:expr; $part:expr $(, $($rest:tt)*)?) => { message!($so_far.and($part); $($($rest)*)?) };
}

/// Returns an `advice!` unless the condition holds.
macro_rules! require_or_advise {
    ($condition:expr, $($parts:tt)*) => {{
        let is_met = $condition;
        if !is_met {
            return Err(advice!($($parts)*));
        }
    }};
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
