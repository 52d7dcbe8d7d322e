use embedded_hal::i2c::I2c;

use crate::{Error, word};

/// The I2C address of an [`Mcp4725`]: 0x60 to 0x67, by its part number and its A0 pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Address(u8);

impl Address {
    /// That of the usual MCP4725A0 with its A0 pin low.
    pub const DEFAULT: Self = Self(0x60);

    /// `None` unless it is one that the part can have.
    pub const fn new(seven_bits: u8) -> Option<Self> {
        if matches!(seven_bits, 0x60..=0x67) { Some(Self(seven_bits)) } else { None }
    }
}

/// What holds an [`Mcp4725`]'s output to ground while it is powered down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum PullDown {
    /// 1 kΩ.
    Kilohms1 = 1,
    /// 100 kΩ.
    Kilohms100 = 2,
    /// 500 kΩ.
    Kilohms500 = 3,
}

/// An MCP4725, whose output is supply × code / 4096. It uses the fast write, and never the EEPROM.
///
/// A write takes about 29 clocks: 4000 a second need a 400 kHz bus.
#[derive(Debug)]
pub struct Mcp4725<I> {
    i2c: I,
    address: Address,
}

impl<I: I2c> Mcp4725<I> {
    /// The part at this address.
    pub const fn new(i2c: I, address: Address) -> Self {
        Self { i2c, address }
    }

    /// Sets the output, and turns it on if it was powered down.
    ///
    /// # Errors
    ///
    /// If the code is too high, the part does not answer or the bus fails.
    #[inline]
    pub fn write(&mut self, code: u16) -> Result<(), Error<I::Error>> {
        self.i2c.write(self.address.0, &word(0, code)?).map_err(Error::Bus)
    }

    /// Turns the output off until the next write.
    ///
    /// # Errors
    ///
    /// If the part does not answer or the bus fails.
    pub fn power_down(&mut self, pull_down: PullDown) -> Result<(), Error<I::Error>> {
        self.i2c.write(self.address.0, &word((pull_down as u16) << 12, 0)?).map_err(Error::Bus)
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.i2c
    }
}
