//! Checks of the arguments that are not settings.

use super::Error;
use crate::numeric::{Bounds, SampleRate};

impl Bounds {
    /// Checks a function's argument, as opposed to a catalogue setting.
    pub(crate) const fn check(
        self,
        name: &'static str,
        unit: &'static str,
        value: f32,
    ) -> Result<f32, Error> {
        if self.contains(value) {
            Ok(value)
        } else {
            Err(Error::BadArgument { name, unit, value, valid: self })
        }
    }
}

impl SampleRate {
    /// Checks a rate in hertz.
    ///
    /// # Errors
    ///
    /// If it is NaN or outside [`SampleRate::VALID_HZ`].
    pub fn from_hz(hz: f32) -> Result<Self, Error> {
        Self::VALID_HZ.check("sample rate", "Hz", hz).map(Self::nearest)
    }
}
