use core::fmt;

/// Why the board did not start.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The instrument refused its configuration.
    Instrument(biosim_device::Error),
    /// The peripheral of this name refused its configuration, or is in use already.
    Peripheral(&'static str),
    /// The network's name is not 1 to 32 bytes, or its passphrase not 8 to 63.
    Credentials,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Instrument(error) => error.fmt(f),
            Self::Peripheral(name) => write!(f, "the {name} could not be set up"),
            Self::Credentials => {
                f.write_str("a network's name is 1 to 32 bytes, and its passphrase 8 to 63")
            }
        }
    }
}

impl core::error::Error for Error {}
