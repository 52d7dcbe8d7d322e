use core::fmt;

use embedded_hal::{digital, i2c, spi};

use crate::Fault;

/// Why a request or a transfer failed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// No chip acknowledged this I2C address, or the transfer was lost.
    NoAcknowledge(u8),
    /// The model has no channel of this name.
    NoChannel(&'static str),
    /// The chip cannot have this fault, or not with these figures.
    ImpossibleFault(Fault),
    /// Too many faults are waiting for their time.
    TooManyFaults,
    /// An argument is outside its range, which the text gives.
    OutOfRange(&'static str),
    /// A pin was waited for, and did not change within a minute of the chip's time.
    PinNeverChanged,
    /// The chip was called from within [`Sensor::with_model`](crate::Sensor::with_model).
    Busy,
}

impl Error {
    /// The cause, with no figures.
    pub const fn reason(&self) -> &'static str {
        match self {
            Self::NoAcknowledge(_) => "no chip acknowledged the address",
            Self::NoChannel(_) => "the model lacks a channel",
            Self::ImpossibleFault(_) => "this chip cannot have the fault",
            Self::TooManyFaults => "at most 6 starts and ends of faults can wait for their time",
            Self::OutOfRange(range) => range,
            Self::PinNeverChanged => {
                "the pin did not change for a minute; the chip's problems() may say why"
            }
            Self::Busy => "the chip was called while its model was being changed",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reason())?;
        match self {
            Self::NoAcknowledge(address) => write!(f, " {address:#04x}"),
            Self::NoChannel(name) => write!(f, " named '{name}'"),
            Self::ImpossibleFault(fault) => write!(f, " {fault:?}"),
            _ => Ok(()),
        }
    }
}

impl core::error::Error for Error {}

impl i2c::Error for Error {
    fn kind(&self) -> i2c::ErrorKind {
        match self {
            Self::NoAcknowledge(_) => {
                i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address)
            }
            _ => i2c::ErrorKind::Other,
        }
    }
}

impl spi::Error for Error {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl digital::Error for Error {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}
