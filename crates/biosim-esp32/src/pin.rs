//! The timer interrupt that plays the queue.

use biosim_device::{SAMPLE_RATE_HZ, SampleQueue};
use esp_hal::interrupt::Priority;
use esp_hal::time::Duration;
use esp_hal::timer::{PeriodicTimer, timg};
use esp_hal::{Blocking, handler, ram};
use esp_sync::NonReentrantMutex;

use crate::Error;
pub use chip::Dac;

pub(crate) static QUEUE: SampleQueue = SampleQueue::new();
/// Once the timer runs only its interrupt takes this lock, so it never waits for the other core.
static HARDWARE: NonReentrantMutex<Option<(PeriodicTimer<'static, Blocking>, Dac)>> =
    NonReentrantMutex::new(None);

/// The interrupt runs on the core that calls this.
pub(crate) fn start(timer: timg::Timer<'static>, dac: Dac) -> Result<(), Error> {
    let mut timer = PeriodicTimer::new(timer);
    timer.set_interrupt_handler(play_sample);
    HARDWARE.with(|hardware| {
        let (timer, _) = hardware.insert((timer, dac));
        timer.listen();
        let period = Duration::from_micros((1_000_000 / SAMPLE_RATE_HZ).into());
        timer.start(period).map_err(|_| Error::Peripheral("sample timer"))
    })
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
    use embedded_hal_bus::spi::{ExclusiveDevice, NoDelay};
    use esp_hal::Blocking;
    use esp_hal::gpio::{Level, Output, OutputConfig, OutputPin};
    use esp_hal::peripherals::SPI2;
    use esp_hal::spi::master::{Config, Spi};
    use esp_hal::time::Rate;

    use crate::Error;

    /// An MCP4921 on SPI, as the ESP32-C3 has no DAC of its own.
    pub struct Dac(Mcp4921<ExclusiveDevice<Spi<'static, Blocking>, Output<'static>, NoDelay>>);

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
            let config = Config::default().with_frequency(Rate::from_mhz(8));
            let bus = Spi::new(spi, config)
                .map_err(|_| Error::Peripheral("SPI"))?
                .with_sck(clock)
                .with_mosi(data);
            let Ok(device) = ExclusiveDevice::new_no_delay(
                bus,
                Output::new(select, Level::High, OutputConfig::default()),
            );
            Ok(Self(Mcp4921::new(device)))
        }

        #[inline(always)]
        pub(super) fn write(&mut self, code: u16) {
            // The next sample is 250 µs away, and tries again.
            self.0.write(code).ok();
        }
    }
}
