//! The electrodes of a monitor's cable, at 1 kHz.

use biosim_core::Cable;
use biosim_dac::{Dac8568, Mcp4922};
use biosim_device::{CABLE_RATE_HZ, CableOutputs, CableQueue, Config, Instrument, NoFilters};
use biosim_mux::FilterBank;
use esp_hal::delay::Delay;
use esp_hal::gpio::{Level, Output, OutputConfig, OutputPin};
use esp_hal::interrupt::Priority;
use esp_hal::peripherals::SPI2;
use esp_hal::spi::Mode;
use esp_hal::timer::timg;
use esp_hal::{handler, ram};
use static_cell::StaticCell;

use super::select::RestingSelect;
use super::{Bus, Converter, Hardware, IN_USE, InstrumentOf, SampleSink, bus, start_timer};
use crate::Error;

static QUEUE: CableQueue = CableQueue::new();
static HARDWARE: Hardware<Part> = Hardware::new(None);

enum Part {
    Dac8568(Dac8568<Bus<RestingSelect>>),
    Mcp4922(Mcp4922<Bus<RestingSelect>, Output<'static>>),
}

/// A DAC on SPI with an output for each electrode of a cable: A for LA, B for LL, and C to H for V1 to V6.
pub struct CableDac {
    part: Part,
    cable: Cable,
}

impl CableDac {
    /// A DAC8568 of grade A or B, from the widest cable that it is wired for and the pins on its
    /// SCLK, DIN and SYNC. It has 16 bits, and uses its own reference of 2.5 V.
    ///
    /// # Errors
    ///
    /// If the SPI cannot run at 16 MHz.
    pub fn dac8568(
        cable: Cable,
        spi: SPI2<'static>,
        clock: impl OutputPin + 'static,
        data: impl OutputPin + 'static,
        select: impl OutputPin + 'static,
    ) -> Result<Self, Error> {
        let mut dac = Dac8568::new(bus(spi, (Mode::_1, 16), clock, data, select)?);
        // Noise on its lines while the chip booted may have passed for a command.
        dac.reset().map_err(|_| Error::Peripheral("SPI"))?;
        Delay::new().delay_millis(1);
        dac.use_internal_reference().map_err(|_| Error::Peripheral("SPI"))?;
        Ok(Self { part: Part::Dac8568(dac), cable })
    }

    /// An MCP4922, from its cable and the pins on its SCK, SDI, CS and LDAC. It has 12 bits.
    ///
    /// # Errors
    ///
    /// If the cable needs more than its two outputs, or the SPI cannot run at 8 MHz.
    pub fn mcp4922(
        cable: Cable,
        spi: SPI2<'static>,
        clock: impl OutputPin + 'static,
        data: impl OutputPin + 'static,
        select: impl OutputPin + 'static,
        latch: impl OutputPin + 'static,
    ) -> Result<Self, Error> {
        const OUTPUTS: usize = 2;
        if cable.electrodes().len() > OUTPUTS {
            return Err(Error::TooFewOutputs { dac: "MCP4922", outputs: OUTPUTS, cable });
        }
        let latch = Output::new(latch, Level::High, OutputConfig::default());
        let dac = Mcp4922::new(bus(spi, (Mode::_0, 8), clock, data, select)?, latch);
        Ok(Self { part: Part::Mcp4922(dac), cable })
    }

    /// Its resolution.
    pub const fn bits(&self) -> u8 {
        match self.part {
            Part::Dac8568(_) => Dac8568::<Bus>::BITS,
            Part::Mcp4922(_) => biosim_dac::BITS,
        }
    }
}

impl Converter for CableDac {}

impl SampleSink for CableDac {
    type Filters = NoFilters;
    type Outputs = CableOutputs;

    const PC_HASHES: &'static [u32] = include!(concat!(env!("OUT_DIR"), "/cable.rs"));

    fn bits(&self) -> u8 {
        Self::bits(self)
    }

    #[inline(never)]
    fn make_instrument(
        &self,
        config: Config,
        _: Option<FilterBank>,
    ) -> Result<&'static mut InstrumentOf<Self>, Error> {
        static INSTRUMENT: StaticCell<InstrumentOf<CableDac>> = StaticCell::new();
        let slot = INSTRUMENT.try_uninit().ok_or(IN_USE)?;
        match Instrument::for_cable(&QUEUE, config, self.cable) {
            Ok(instrument) => Ok(slot.write(instrument)),
            Err(error) => Err(Error::Instrument(error)),
        }
    }

    fn start(self, timer: timg::Timer<'static>) -> Result<(), Error> {
        start_timer(&HARDWARE, (timer, self.part), play_samples, CABLE_RATE_HZ)
    }
}

/// As the single output's handler, it uses no floating point.
#[ram]
#[handler(priority = Priority::Priority3)]
fn play_samples() {
    HARDWARE.with(|hardware| {
        if let Some((timer, part)) = hardware {
            let codes @ [left_arm, left_leg, ..] = QUEUE.next_codes();
            // The next frame is 1 ms away, and tries again.
            match part {
                Part::Dac8568(dac) => _ = dac.write(codes),
                Part::Mcp4922(dac) => _ = dac.write([left_arm, left_leg]),
            }
            timer.clear_interrupt();
        }
    });
}
