//! One output, at 4 kHz.

use biosim_device::{Config, Instrument, OnePin, SAMPLE_RATE_HZ, SampleQueue};
use biosim_mux::FilterBank;
use esp_hal::interrupt::Priority;
use esp_hal::timer::timg;
use esp_hal::{handler, ram};
use static_cell::StaticCell;

use super::{Converter, Hardware, IN_USE, InstrumentOf, SampleSink, start_timer};
use crate::Error;
pub use chip::Dac;

static QUEUE: SampleQueue = SampleQueue::new();
static HARDWARE: Hardware<Dac> = Hardware::new(None);

impl Converter for Dac {}

impl SampleSink for Dac {
    type Filters = Option<FilterBank>;
    type Outputs = OnePin;

    const PC_HASHES: &'static [u32] = include!(concat!(env!("OUT_DIR"), "/one_pin.rs"));

    fn bits(&self) -> u8 {
        Self::BITS
    }

    #[inline(never)]
    fn make_instrument(
        &self,
        config: Config,
        filters: Option<FilterBank>,
    ) -> Result<&'static mut InstrumentOf<Self>, Error> {
        static INSTRUMENT: StaticCell<InstrumentOf<Dac>> = StaticCell::new();
        let slot = INSTRUMENT.try_uninit().ok_or(IN_USE)?;
        match Instrument::new(&QUEUE, config, filters) {
            Ok(instrument) => Ok(slot.write(instrument)),
            Err(error) => Err(Error::Instrument(error)),
        }
    }

    fn start(self, timer: timg::Timer<'static>) -> Result<(), Error> {
        start_timer(&HARDWARE, (timer, self), play_sample, SAMPLE_RATE_HZ)
    }
}

/// No floating point here: whether an ESP32's interrupt may use it depends on the HAL's features.
#[ram]
#[handler(priority = Priority::Priority3)]
fn play_sample() {
    HARDWARE.with(|hardware| {
        if let Some((timer, dac)) = hardware {
            dac.write(QUEUE.next_code());
            timer.clear_interrupt();
        }
    });
}

#[cfg(feature = "esp32")]
mod chip {
    use esp_hal::analog::dac;
    use esp_hal::peripherals::{DAC1, GPIO25};

    /// The ESP32's own DAC, on GPIO25.
    pub struct Dac(dac::Dac<'static, DAC1<'static>>);

    impl Dac {
        /// Its resolution.
        pub const BITS: u8 = 8;

        /// Turns it on.
        pub fn new(dac: DAC1<'static>, pin: GPIO25<'static>) -> Self {
            Self(dac::Dac::new(dac, pin))
        }

        #[inline(always)]
        pub(super) fn write(&mut self, code: u16) {
            self.0.write(code as u8);
        }
    }
}

#[cfg(feature = "esp32c3")]
mod chip {
    use biosim_dac::Mcp4921;
    use esp_hal::gpio::OutputPin;
    use esp_hal::peripherals::SPI2;
    use esp_hal::spi::Mode;

    use crate::Error;
    use crate::converter::{Bus, bus};

    /// An MCP4921 on SPI, as the ESP32-C3 has no DAC of its own.
    pub struct Dac(Mcp4921<Bus>);

    impl Dac {
        /// Its resolution.
        pub const BITS: u8 = biosim_dac::BITS;

        /// From the pins on its SCK, SDI and CS.
        ///
        /// # Errors
        ///
        /// If the SPI cannot run at 8 MHz.
        pub fn new(
            spi: SPI2<'static>,
            clock: impl OutputPin + 'static,
            data: impl OutputPin + 'static,
            select: impl OutputPin + 'static,
        ) -> Result<Self, Error> {
            Ok(Self(Mcp4921::new(bus(spi, (Mode::_0, 8), clock, data, select)?)))
        }

        #[inline(always)]
        pub(super) fn write(&mut self, code: u16) {
            // The next sample is 250 µs away, and tries again.
            self.0.write(code).ok();
        }
    }
}
