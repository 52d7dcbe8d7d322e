//! The DACs, each with the queue and the timer interrupt that play an instrument into it.

mod cable;
mod pin;
mod select;

use core::convert::Infallible;

use biosim_device::{Config, Instrument, OutputFilters, Outputs};
use biosim_mux::FilterBank;
pub use cable::CableDac;
use embedded_hal_bus::spi::{ExclusiveDevice, NoDelay};
use esp_hal::Blocking;
use esp_hal::gpio::{Level, Output, OutputConfig, OutputPin};
use esp_hal::interrupt::InterruptHandler;
use esp_hal::peripherals::SPI2;
use esp_hal::spi::Mode;
use esp_hal::spi::master::{self, Spi};
use esp_hal::time::{Duration, Rate};
use esp_hal::timer::{PeriodicTimer, timg};
use esp_sync::NonReentrantMutex;
pub use pin::Dac;

use crate::Error;

/// What a [`Board`](crate::Board) plays into: a [`Dac`] or a [`CableDac`]. A firmware links only the one that it uses.
#[expect(private_bounds, reason = "there can be no other")]
pub trait Converter: SampleSink {}

pub(crate) type InstrumentOf<D> =
    Instrument<'static, <D as SampleSink>::Filters, <D as SampleSink>::Outputs>;

pub(crate) trait SampleSink: Sized {
    type Filters: OutputFilters + 'static;
    type Outputs: Outputs + 'static;

    const PC_HASHES: &'static [u32];

    fn bits(&self) -> u8;

    /// It is 25 KB, so it is made in a `static`, and never moved about on the stack.
    fn make_instrument(
        &self,
        config: Config,
        filters: Option<FilterBank>,
    ) -> Result<&'static mut InstrumentOf<Self>, Error>;

    /// The interrupt runs on the core that calls this.
    fn start(self, timer: timg::Timer<'static>) -> Result<(), Error>;
}

const IN_USE: Error = Error::Peripheral("sample queue");

/// Once the timer runs only its interrupt takes this lock, so it never waits for the other core.
type Hardware<D> = NonReentrantMutex<Option<(PeriodicTimer<'static, Blocking>, D)>>;

fn start_timer<D>(
    hardware: &Hardware<D>,
    (timer, dac): (timg::Timer<'static>, D),
    handler: InterruptHandler,
    rate_hz: u32,
) -> Result<(), Error> {
    let mut timer = PeriodicTimer::new(timer);
    timer.set_interrupt_handler(handler);
    hardware.with(|hardware| {
        let (timer, _) = hardware.insert((timer, dac));
        timer.listen();
        let period = Duration::from_micros((1_000_000 / rate_hz).into());
        timer.start(period).map_err(|_| Error::Peripheral("sample timer"))
    })
}

type Bus<S = Output<'static>> = ExclusiveDevice<Spi<'static, Blocking>, S, NoDelay>;

fn bus<S>(
    spi: SPI2<'static>,
    (mode, mhz): (Mode, u32),
    clock: impl OutputPin + 'static,
    data: impl OutputPin + 'static,
    select: impl OutputPin + 'static,
) -> Result<Bus<S>, Error>
where
    S: From<Output<'static>> + embedded_hal::digital::OutputPin<Error = Infallible>,
{
    let config = master::Config::default().with_frequency(Rate::from_mhz(mhz)).with_mode(mode);
    let bus = Spi::new(spi, config).map_err(|_| Error::Peripheral("SPI"))?;
    let select = Output::new(select, Level::High, OutputConfig::default()).into();
    let Ok(device) = ExclusiveDevice::new_no_delay(bus.with_sck(clock).with_mosi(data), select);
    Ok(device)
}
