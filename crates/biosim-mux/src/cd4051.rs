use core::fmt;

use embedded_hal::digital::OutputPin;

/// Why a channel was not selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The select lines that are wired cannot reach this channel. No pin was touched.
    NoSuchChannel(u8),
    /// Opening every switch needs the inhibit pin.
    NoInhibitPin,
    /// A pin failed, so the channel is unknown until one is selected again.
    Pin(E),
}

impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchChannel(channel) => {
                write!(f, "the select lines cannot reach channel {channel}")
            }
            Self::NoInhibitPin => f.write_str("the multiplexer's inhibit pin is not wired"),
            Self::Pin(error) => write!(f, "a pin of the multiplexer failed: {error:?}"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}

/// A CD4051 or 74HC(T)4051 with two or three select lines. Ground the lines that are not wired.
///
/// The pins are of one type, as a HAL's type-erased outputs are.
#[derive(Debug)]
pub struct Cd4051<P, const LINES: usize> {
    select: [P; LINES],
    inhibit: Option<P>,
    channel: Option<u8>,
}

impl<P: OutputPin, const LINES: usize> Cd4051<P, LINES> {
    /// From the pins on A, B and perhaps C, in that order. It touches none until a channel is selected.
    pub const fn new(select: [P; LINES]) -> Self {
        const { assert!(LINES == 2 || LINES == 3, "a CD4051 takes two or three select lines") };
        Self { select, inhibit: None, channel: None }
    }

    /// Adds the inhibit pin. Every switch is then open while the select lines change; without it,
    /// another channel may be connected for the moment between two of them.
    #[must_use]
    pub fn with_inhibit(self, inhibit: P) -> Self {
        Self { inhibit: Some(inhibit), channel: None, ..self }
    }

    /// Connects channel A + 2B + 4C. If it is connected already, no pin is touched.
    ///
    /// # Errors
    ///
    /// If the channel is out of the select lines' reach, or a pin fails.
    pub fn select(&mut self, channel: u8) -> Result<(), Error<P::Error>> {
        if channel >> LINES != 0 {
            return Err(Error::NoSuchChannel(channel));
        }
        if self.channel.take() != Some(channel) {
            self.inhibit.as_mut().map_or(Ok(()), P::set_high).map_err(Error::Pin)?;
            for (bit, line) in self.select.iter_mut().enumerate() {
                line.set_state((channel >> bit & 1 == 1).into()).map_err(Error::Pin)?;
            }
            self.inhibit.as_mut().map_or(Ok(()), P::set_low).map_err(Error::Pin)?;
        }
        self.channel = Some(channel);
        Ok(())
    }

    /// Opens every switch.
    ///
    /// # Errors
    ///
    /// If there is no inhibit pin, or it fails.
    pub fn disconnect(&mut self) -> Result<(), Error<P::Error>> {
        let inhibit = self.inhibit.as_mut().ok_or(Error::NoInhibitPin)?;
        self.channel = None;
        inhibit.set_high().map_err(Error::Pin)
    }

    /// The channel that is known to be connected.
    pub const fn channel(&self) -> Option<u8> {
        self.channel
    }

    /// Gives back the select pins and the inhibit pin.
    pub fn release(self) -> ([P; LINES], Option<P>) {
        (self.select, self.inhibit)
    }
}
