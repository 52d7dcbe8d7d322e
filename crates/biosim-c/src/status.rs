//! Error codes, and their messages.

use core::ffi::{CStr, c_char};

use biosim_core::{ChangeError, Error, ScenarioError};

/// What a call returns: `BIOSIM_OK`, or why it failed. Later releases may add codes.
pub type BiosimStatus = i32;

/// It worked.
pub const BIOSIM_OK: BiosimStatus = 0;
/// A pointer is null.
pub const BIOSIM_NULL_POINTER: BiosimStatus = 1;
/// The storage or the buffer is too small.
pub const BIOSIM_TOO_SMALL: BiosimStatus = 2;
/// The pointer is not one that `biosim_init` gave, or its storage has been overwritten.
pub const BIOSIM_NOT_A_MODEL: BiosimStatus = 3;
/// Nothing has this name.
pub const BIOSIM_UNKNOWN_NAME: BiosimStatus = 4;
/// A number is NaN or outside its valid range.
pub const BIOSIM_OUT_OF_RANGE: BiosimStatus = 5;
/// The signal or its condition has no use for this.
pub const BIOSIM_NOT_APPLICABLE: BiosimStatus = 6;
/// It is valid alone, but does not fit with the other settings or findings.
pub const BIOSIM_DOES_NOT_FIT: BiosimStatus = 7;
/// The model has no such figure, or none yet.
pub const BIOSIM_NO_VALUE: BiosimStatus = 8;
/// The model was called from within its own event handler.
pub const BIOSIM_BUSY: BiosimStatus = 9;
/// A ramp or a scenario was asked of a model that `biosim_direct` has given no room.
pub const BIOSIM_NO_DIRECTOR: BiosimStatus = 10;
/// A scenario's text has a fault. `biosim_explain` gives its line.
pub const BIOSIM_BAD_SCENARIO: BiosimStatus = 11;
/// No virtual chip acknowledged the I2C address, or the transfer was lost.
pub const BIOSIM_NO_ACKNOWLEDGE: BiosimStatus = 12;
/// The pointer is not one that `biosim_chip_init` gave, or its storage has been overwritten.
pub const BIOSIM_NOT_A_CHIP: BiosimStatus = 13;

pub(crate) const fn message(status: BiosimStatus) -> &'static CStr {
    match status {
        BIOSIM_OK => c"no error",
        BIOSIM_NULL_POINTER => c"a pointer is null",
        BIOSIM_TOO_SMALL => c"the storage or the buffer is too small",
        BIOSIM_NOT_A_MODEL => {
            c"this is not a model that biosim_init made, or its storage was overwritten"
        }
        BIOSIM_UNKNOWN_NAME => c"nothing has this name; 'biosim list' shows the names",
        BIOSIM_OUT_OF_RANGE => c"a number is outside its valid range",
        BIOSIM_NOT_APPLICABLE => c"this does not apply to the model or to its condition",
        BIOSIM_DOES_NOT_FIT => c"this does not fit with the other settings or findings",
        BIOSIM_NO_VALUE => c"the model has no such figure, or none yet",
        BIOSIM_BUSY => c"the model was called from within its own event handler",
        BIOSIM_NO_DIRECTOR => c"ramps and scenarios need biosim_direct",
        BIOSIM_BAD_SCENARIO => c"the scenario has a fault",
        BIOSIM_NO_ACKNOWLEDGE => c"no chip acknowledged the address",
        BIOSIM_NOT_A_CHIP => {
            c"this is not a chip that biosim_chip_init made, or its storage was overwritten"
        }
        _ => c"this is no status of biosim",
    }
}

/// A sentence for a status. It is never null, and lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn biosim_message(status: BiosimStatus) -> *const c_char {
    message(status).as_ptr()
}

/// Why a call failed.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    Plain(BiosimStatus),
    OfModel(Error),
    /// With the start of the words at fault, which the caller may not keep.
    OfWords(ChangeError<'static>, [u8; 24]),
    OfScenario(ScenarioError),
    WithReason(BiosimStatus, &'static str),
}

impl Refusal {
    pub(crate) const fn status(self) -> BiosimStatus {
        match self {
            Self::Plain(status) | Self::WithReason(status, _) => status,
            Self::OfModel(Error::UnknownName(_) | Error::NoSuchAction { .. })
            | Self::OfWords(..) => BIOSIM_UNKNOWN_NAME,
            Self::OfScenario(_) => BIOSIM_BAD_SCENARIO,
            Self::OfModel(
                Error::OutOfRange { .. }
                | Error::BadArgument { .. }
                | Error::NotWhole { .. }
                | Error::NotGraded { .. },
            ) => BIOSIM_OUT_OF_RANGE,
            Self::OfModel(
                Error::NotApplicable { .. }
                | Error::WrongSignal { .. }
                | Error::NoFindings { .. }
                | Error::NoDefibrillator { .. }
                | Error::NoCuff { .. }
                | Error::NoReflexes { .. }
                | Error::WouldNotShow { .. },
            ) => BIOSIM_NOT_APPLICABLE,
            Self::OfModel(_) => BIOSIM_DOES_NOT_FIT,
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::OfModel(error)
    }
}

impl From<ChangeError<'_>> for Refusal {
    fn from(error: ChangeError<'_>) -> Self {
        let mut words = [0; _];
        words.iter_mut().zip(error.text().bytes()).for_each(|(kept, byte)| *kept = byte);
        error.refusal().map_or(Self::OfWords(error.about(""), words), Self::OfModel)
    }
}

impl From<biosim_sensors::Error> for Refusal {
    fn from(error: biosim_sensors::Error) -> Self {
        use biosim_sensors::Error::*;
        let status = match error {
            NoAcknowledge(_) => BIOSIM_NO_ACKNOWLEDGE,
            NoChannel(_) | ImpossibleFault(_) => BIOSIM_NOT_APPLICABLE,
            OutOfRange(_) => BIOSIM_OUT_OF_RANGE,
            _ => BIOSIM_DOES_NOT_FIT,
        };
        Self::WithReason(status, error.reason())
    }
}

impl From<core::convert::Infallible> for Refusal {
    fn from(never: core::convert::Infallible) -> Self {
        match never {}
    }
}

impl From<BiosimStatus> for Refusal {
    fn from(status: BiosimStatus) -> Self {
        Self::Plain(status)
    }
}

pub(crate) fn status_of(outcome: Result<(), Refusal>) -> BiosimStatus {
    outcome.map_or_else(Refusal::status, |()| BIOSIM_OK)
}
