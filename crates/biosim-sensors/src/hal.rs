//! The buses, pins and delay that a driver is given. Each is both blocking and async, and never waits in real time.

use core::cell::RefCell;
use core::convert::Infallible;
use core::fmt;

use embedded_hal::{delay, digital, i2c, spi};
use embedded_hal_async as not_blocking;
use heapless::Vec;

use crate::Error;
use crate::rig::{Control, POLL_NS, Port, Signal};

const LONGEST_WAIT_NS: u64 = 60_000_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Link<'a>(pub(crate) &'a RefCell<dyn Port + 'a>);

impl Link<'_> {
    fn with<T>(self, work: impl FnOnce(&mut dyn Port) -> T) -> Result<T, Error> {
        Ok(work(&mut *self.0.try_borrow_mut().or(Err(Error::Busy))?))
    }
}

impl fmt::Debug for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sensor")
    }
}

/// Implements an async trait by its blocking twin.
macro_rules! at_once {
    ($module:ident::$trait:ident for $type:ident: $(fn $method:ident($($argument:ident: $of:ty),*) $(-> $output:ty)?;)*) => {
        impl not_blocking::$module::$trait for $type<'_> {
            $(async fn $method(&mut self, $($argument: $of),*) $(-> $output)? {
                $module::$trait::$method(self, $($argument),*)
            })*
        }
    };
}

/// An I2C bus with the chip on it. Any other address gets no acknowledgement.
#[derive(Clone, Copy, Debug)]
pub struct I2c<'a>(pub(crate) Link<'a>);

impl i2c::ErrorType for I2c<'_> {
    type Error = Error;
}

impl i2c::I2c for I2c<'_> {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Error> {
        self.0.with(|port| {
            let mut was_reading = None;
            for operation in operations {
                let (read, written, is_reading): (&mut [u8], &[u8], _) = match operation {
                    i2c::Operation::Read(bytes) => (bytes, &[], true),
                    i2c::Operation::Write(bytes) => (&mut [], bytes, false),
                };
                if was_reading.replace(is_reading) != Some(is_reading) {
                    port.begin(Some(address))?;
                }
                port.transfer(read, written);
            }
            if was_reading.is_none() {
                port.begin(Some(address))?;
            }
            port.end();
            Ok(())
        })?
    }
}

at_once! { i2c::I2c for I2c:
    fn transaction(address: u8, operations: &mut [i2c::Operation<'_>]) -> Result<(), Error>;
}

/// The chip as an SPI device, which drives chip select itself.
#[derive(Clone, Copy, Debug)]
pub struct Spi<'a>(pub(crate) Link<'a>);

impl spi::ErrorType for Spi<'_> {
    type Error = Error;
}

impl spi::SpiDevice for Spi<'_> {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Error> {
        self.0.with(|port| {
            port.drive(Control::Select, false);
            for operation in operations {
                match operation {
                    spi::Operation::Read(bytes) => port.transfer(bytes, &[]),
                    spi::Operation::Write(bytes) => port.transfer(&mut [], bytes),
                    spi::Operation::Transfer(read, written) => port.transfer(read, written),
                    spi::Operation::TransferInPlace(bytes) => port.transfer_in_place(bytes),
                    spi::Operation::DelayNs(ns) => port.wait_until(port.now_ns() + u64::from(*ns)),
                }
            }
            port.drive(Control::Select, true);
        })
    }
}

at_once! { spi::SpiDevice for Spi:
    fn transaction(operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Error>;
}

/// The bare SPI bus, for a driver that drives chip select as a pin.
#[derive(Clone, Copy, Debug)]
pub struct SpiBus<'a>(pub(crate) Link<'a>);

impl spi::ErrorType for SpiBus<'_> {
    type Error = Error;
}

impl spi::SpiBus for SpiBus<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.transfer(bytes, &[])
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.transfer(&mut [], bytes)
    }

    fn transfer(&mut self, read: &mut [u8], written: &[u8]) -> Result<(), Error> {
        self.0.with(|port| port.transfer(read, written))
    }

    fn transfer_in_place(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.0.with(|port| port.transfer_in_place(bytes))
    }

    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

at_once! { spi::SpiBus for SpiBus:
    fn read(bytes: &mut [u8]) -> Result<(), Error>;
    fn write(bytes: &[u8]) -> Result<(), Error>;
    fn transfer(read: &mut [u8], written: &[u8]) -> Result<(), Error>;
    fn transfer_in_place(bytes: &mut [u8]) -> Result<(), Error>;
    fn flush() -> Result<(), Error>;
}

/// A pin that the chip drives, and that is active when low.
///
/// Looking at it takes 10 µs of the chip's time. Waiting for it moves the clock to its edge, and
/// fails after a minute.
#[derive(Clone, Copy, Debug)]
pub struct InputPin<'a>(pub(crate) Link<'a>, pub(crate) Signal);

impl digital::ErrorType for InputPin<'_> {
    type Error = Error;
}

impl digital::InputPin for InputPin<'_> {
    fn is_high(&mut self) -> Result<bool, Error> {
        self.is_low().map(|is_low| !is_low)
    }

    fn is_low(&mut self) -> Result<bool, Error> {
        self.0.with(|port| {
            port.wait_until(port.now_ns() + POLL_NS);
            port.is_low(self.1)
        })
    }
}

impl InputPin<'_> {
    /// Moves the clock on until the pin is low, as firmware does that sleeps until an interrupt.
    ///
    /// # Errors
    ///
    /// If it stays high for a minute.
    pub fn sleep_until_low(&mut self) -> Result<(), Error> {
        self.wait_for_level(true)
    }

    fn wait_for_level(self, is_low: bool) -> Result<(), Error> {
        if self.0.with(|port| port.is_low(self.1))? == is_low {
            return Ok(());
        }
        self.wait_for_edge(|rose, fell| if is_low { fell } else { rose })
    }

    fn wait_for_edge(self, is_wanted: impl Fn(bool, bool) -> bool) -> Result<(), Error> {
        self.0.with(|port| {
            let latest_ns = port.now_ns() + LONGEST_WAIT_NS;
            let mut edges = core::iter::from_fn(|| port.wait_for_edge(self.1, latest_ns));
            edges
                .any(|[rose, fell]| is_wanted(rose, fell))
                .then_some(())
                .ok_or(Error::PinNeverChanged)
        })?
    }
}

impl not_blocking::digital::Wait for InputPin<'_> {
    async fn wait_for_high(&mut self) -> Result<(), Error> {
        self.wait_for_level(false)
    }

    async fn wait_for_low(&mut self) -> Result<(), Error> {
        self.wait_for_level(true)
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), Error> {
        self.wait_for_edge(|rose, _| rose)
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), Error> {
        self.wait_for_edge(|_, fell| fell)
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), Error> {
        self.wait_for_edge(|_, _| true)
    }
}

/// A pin that the host drives.
#[derive(Clone, Copy, Debug)]
pub struct OutputPin<'a>(pub(crate) Link<'a>, pub(crate) Control);

impl digital::ErrorType for OutputPin<'_> {
    type Error = Infallible;
}

impl digital::OutputPin for OutputPin<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set_state(digital::PinState::Low)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set_state(digital::PinState::High)
    }

    fn set_state(&mut self, state: digital::PinState) -> Result<(), Infallible> {
        _ = self.0.with(|port| port.drive(self.1, state.into()));
        Ok(())
    }
}

/// A delay that moves the clocks of up to four chips on, and returns at once.
#[derive(Clone, Debug)]
pub struct Delay<'a>(Vec<Link<'a>, 4, u8>);

impl<'a> Delay<'a> {
    pub(crate) fn new(link: Link<'a>) -> Self {
        Self(Vec::from_array([link]))
    }

    /// One delay for the chips of both, which it keeps to the same time.
    ///
    /// # Errors
    ///
    /// If that makes more than four.
    pub fn and(mut self, other: Self) -> Result<Self, Error> {
        self.0
            .extend_from_slice(&other.0)
            .or(Err(Error::OutOfRange("a delay serves at most four chips")))?;
        Ok(self)
    }

    fn wait(&self, ns: u64) {
        let now_ns = || self.0.iter().filter_map(|link| link.with(|port| port.now_ns()).ok()).max();
        let move_to =
            |time_ns| self.0.iter().for_each(|link| _ = link.with(|port| port.wait_until(time_ns)));
        move_to(now_ns().unwrap_or(0) + ns);
        // A stall that one of them has is the host's, and so the others' too.
        move_to(now_ns().unwrap_or(0));
    }
}

impl delay::DelayNs for Delay<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.wait(ns.into());
    }

    fn delay_ms(&mut self, ms: u32) {
        self.wait(1_000_000 * u64::from(ms));
    }
}

at_once! { delay::DelayNs for Delay:
    fn delay_ns(ns: u32);
    fn delay_ms(ms: u32);
}
