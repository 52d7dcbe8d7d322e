use biosim_device::{Config, Console, Instrument};
use biosim_mux::{Cd4051, FilterBank};
use biosim_nextion::Panel;
use esp_hal::Blocking;
use esp_hal::analog::adc::{Adc, AdcChannel, AdcConfig, AdcPin, Attenuation};
use esp_hal::gpio::{AnalogPin, AnyPin, Level, Output, OutputConfig};
use esp_hal::peripherals::{ADC1, TIMG1};
use esp_hal::time::Duration;
use esp_hal::timer::timg::{MwdtStage, TimerGroup, Wdt};
use esp_hal::uart::{self, AnyUart, Uart};
use static_cell::StaticCell;

use crate::{Dac, Error, Led, Monitor, pin};

const CONSOLE_BAUD: u32 = 115_200;
const WATCHDOG: Duration = Duration::from_secs(2);
/// Nominal: the ADC is not calibrated, and bends at both ends.
const VOLTS_PER_ADC_CODE: f32 = if cfg!(feature = "esp32") { 3.3 } else { 2.9 } / 4095.0;

/// How the instrument is wired. `P` is the pin that reads the output back.
pub struct Parts<P> {
    /// Gives the sample timer and the watchdog.
    pub timers: TIMG1<'static>,
    /// The output.
    pub dac: Dac,
    /// The console's UART, and the pins that it receives and transmits on.
    pub console: (AnyUart<'static>, AnyPin<'static>, AnyPin<'static>),
    /// The same for the Nextion display.
    pub display: (AnyUart<'static>, AnyPin<'static>, AnyPin<'static>),
    /// The pins on the CD4051's A and B.
    pub selector: [AnyPin<'static>; 2],
    /// The filters behind it.
    pub filters: FilterBank,
    /// The status LED.
    pub led: Led,
    /// The ADC and its pin.
    pub loopback: (ADC1<'static>, P),
}

/// The instrument with all that is wired to it.
pub struct Board<P> {
    instrument: &'static mut Instrument<'static, FilterBank>,
    monitor: &'static Monitor,
    console: (&'static mut Console<'static>, Uart<'static, Blocking>),
    display: (Panel, Uart<'static, Blocking>),
    selector: Cd4051<Output<'static>, 2>,
    led: Led,
    adc: (Adc<'static, ADC1<'static>, Blocking>, AdcPin<P, ADC1<'static>>),
    watchdog: Wdt<TIMG1<'static>>,
    played: u64,
}

fn open(
    (uart, receive, transmit): (AnyUart<'static>, AnyPin<'static>, AnyPin<'static>),
    baud: u32,
) -> Result<Uart<'static, Blocking>, Error> {
    let uart = Uart::new(uart, uart::Config::default().with_baudrate(baud));
    Ok(uart.map_err(|_| Error::Peripheral("UART"))?.with_rx(receive).with_tx(transmit))
}

/// These are 20 KB together, so they must not be moved about on the stack.
#[inline(never)]
fn make_statics(
    config: Config,
    filters: FilterBank,
    about: &'static str,
) -> Result<(&'static mut Instrument<'static, FilterBank>, &'static mut Console<'static>), Error> {
    static INSTRUMENT: StaticCell<Instrument<'static, FilterBank>> = StaticCell::new();
    static CONSOLE: StaticCell<Console<'static>> = StaticCell::new();
    let slot = INSTRUMENT.try_uninit().ok_or(Error::Peripheral("sample queue"))?;
    let instrument = match Instrument::new(&pin::QUEUE, config, filters) {
        Ok(instrument) => slot.write(instrument),
        Err(error) => return Err(Error::Instrument(error)),
    };
    Ok((instrument, CONSOLE.init(Console::new(CONSOLE_BAUD).with_about(about).with_echo())))
}

impl<P: AdcChannel + AnalogPin> Board<P> {
    /// Starts the sample timer and the watchdog. Call it on the core that will [`poll`](Self::poll),
    /// with 40 KB of stack: the interrupt runs there too. `about` is added to the console's `info`.
    ///
    /// # Errors
    ///
    /// If the instrument or a peripheral refuses its configuration.
    pub fn start(
        parts: Parts<P>,
        config: Config,
        monitor: &'static Monitor,
        about: &'static str,
    ) -> Result<Self, Error> {
        let (instrument, console) = make_statics(config, parts.filters, about)?;
        let (timers, mut adc_config) = (TimerGroup::new(parts.timers), AdcConfig::new());
        let adc_pin = adc_config.enable_pin(parts.loopback.1, Attenuation::_11dB);
        let mut board = Self {
            console: (console, open(parts.console, CONSOLE_BAUD)?),
            display: (Panel::new(), open(parts.display, Panel::BAUD)?),
            instrument,
            monitor,
            selector: Cd4051::new(
                parts.selector.map(|pin| Output::new(pin, Level::Low, OutputConfig::default())),
            ),
            led: parts.led,
            adc: (Adc::new(parts.loopback.0, adc_config), adc_pin),
            watchdog: timers.wdt,
            played: 0,
        };
        board.watchdog.set_timeout(MwdtStage::Stage0, WATCHDOG);
        board.watchdog.enable();
        pin::start(timers.timer0, parts.dac)?;
        Ok(board)
    }

    /// Does one round of everything, and waits for nothing. Call it every millisecond or two.
    pub fn poll(&mut self) {
        let instrument = &mut *self.instrument;
        instrument.poll();
        // Both find their own way back from a fault on the line, and a GPIO cannot fail.
        self.console.0.poll(instrument, &mut self.console.1).ok();
        self.display.0.poll(instrument, &mut self.display.1).ok();
        instrument.selector().map(|channel| self.selector.select(channel));
        self.monitor.poll(instrument);
        self.led.show(instrument.status().state().led_colour());
        if self.console.0.wants_loopback()
            && let Ok(code) = self.adc.0.read_oneshot(&mut self.adc.1)
        {
            self.console.0.loopback(f32::from(code) * VOLTS_PER_ADC_CODE);
        }
        // The count moves only while both this loop and the interrupt are alive.
        let played = instrument.health().played;
        if core::mem::replace(&mut self.played, played) != played {
            self.watchdog.feed();
        }
    }
}
