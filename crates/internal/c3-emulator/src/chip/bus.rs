//! The peripherals' registers. One that is not modelled keeps what was written to it.

use super::CYCLES_PER_S;
use super::interrupts::Matrix;
use super::timers::TimerGroup;
use super::uart::Uart;
use crate::dac::{Dac, Transfer};

pub const START: u64 = 0x6000_0000;
pub const LENGTH: u64 = 0xd_0000;

// Each peripheral has a page of 4 KB, and these are offsets from `START`.
const UART_0: u32 = 0x0_0000;
const UART_1: u32 = 0x1_0000;
const TIMERS_0: u32 = 0x1_f000;
const TIMERS_1: u32 = 0x2_0000;
const MATRIX: u32 = 0xc_2000;

const GPIO_OUT: u32 = 0x4004;
const GPIO_SET: u32 = 0x4008;
const GPIO_CLEAR: u32 = 0x400c;
const GPIO_INPUT_ROUTES: u32 = 0x4154;
const GPIO_OUTPUT_ROUTES: u32 = 0x4554;
const RTC_LATCH: u32 = 0x800c;
const RTC_TIME: u32 = 0x8010;
const SYSTIMER_LATCH: u32 = 0x2_3004;
const SYSTIMER_HIGH: u32 = 0x2_3040;
const SYSTIMER_LOW: u32 = 0x2_3044;
const SPI_COMMAND: u32 = 0x2_4000;
const SPI_CLOCK: u32 = 0x2_400c;
const SPI_USER: u32 = 0x2_4010;
const SPI_LENGTH: u32 = 0x2_401c;
const SPI_DATA: u32 = 0x2_4098;
const RANDOM: u32 = 0x2_60b0;
const RADIO_MICROSECONDS: u32 = 0x3_5000;
const ADC_ONE_SHOT: u32 = 0x4_0020;
const ADC_RESULT: u32 = 0x4_002c;
const SOFTWARE_INTERRUPTS: u32 = 0xc_0028;

const SPI_BUSY: u32 = 1 << 24;
/// It is set in the modes 1 and 2.
const SPI_FALLING_EDGE: u32 = 1 << 9;
const ADC_FULL_SCALE_V: f32 = 2.9;
const UART_SOURCES: [u32; 2] = [21, 22];
const TIMER_SOURCES: [u32; 2] = [32, 34];
const FIRST_SOFTWARE_SOURCE: u32 = 50;

/// What the fuses and the bootloader leave behind.
const AT_BOOT: [(u32, u32); 7] = [
    (0x8038, 1),           // The reset was a power-on.
    (0x80b8, 0x0028_0028), // The crystal has 40 MHz.
    (0x8844, 0x0000_b051), // The Wi-Fi address
    (0x8848, 0x0200),
    (0x8850, 3 << 18), // The chip's revision
    (0xc_0008, 4),     // The core runs from the PLL.
    (0xc_0058, 0x2_8400),
];

/// Bits that the firmware waits for, as the work is done at once: those that read 1, and those that read 0.
const ALWAYS_DONE: [(u32, u32, u32); 9] = [
    (0x6174, 1 << 16, 0), // The radio's calibration
    (0xe000, 0, 1 << 25), // The bus to the analogue parts
    (0xe004, 0, 1 << 25),
    (0xe040, 1 << 24, 0),
    (0xe04c, 1 << 24, 0),
    (0xe050, 7 << 24, 0),
    (SYSTIMER_LATCH, 1 << 29, 0),
    (0x3_3d14, 1, 0),       // The radio's start
    (0x4_0044, 3 << 30, 0), // The ADC's conversion
];

pub struct Bus {
    pub now: u64,
    /// When `update` is next needed.
    pub next_event: u64,
    pub pending_interrupt: Option<u32>,
    pub uarts: [Uart; 2],
    pub timers: [TimerGroup; 2],
    pub dac: Dac,
    matrix: Matrix,
    registers: Vec<u32>,
    spi_done_at: u64,
    random: u32,
}

impl Bus {
    pub fn new(dac: Dac) -> Self {
        let mut bus = Self {
            now: 0,
            next_event: 0,
            pending_interrupt: None,
            uarts: [Uart::new(), Uart::new()],
            timers: [TimerGroup::new(), TimerGroup::new()],
            dac,
            matrix: Matrix::NEW,
            registers: vec![0; LENGTH as usize / 4],
            spi_done_at: 0,
            random: 1,
        };
        AT_BOOT.iter().for_each(|&(offset, value)| bus.store(offset, value));
        bus
    }

    pub fn is_in_interrupt(&self) -> bool {
        self.matrix.is_in_interrupt()
    }

    /// The peripheral's signal that drives a pin.
    pub fn signal_on_pin(&self, pin: u32) -> u32 {
        self.stored(GPIO_OUTPUT_ROUTES + 4 * pin) & 0xff
    }

    /// The pin that a peripheral's input listens to.
    pub fn pin_of_signal(&self, signal: u32) -> u32 {
        self.stored(GPIO_INPUT_ROUTES + 4 * signal) & 0x1f
    }

    /// Brings the peripherals up to the present.
    pub fn update(&mut self) {
        let (now, mut sources) = (self.now, 0);
        for (uart, source) in self.uarts.iter_mut().zip(UART_SOURCES) {
            uart.advance(now);
            sources |= u64::from(uart.interrupts() != 0) << source;
        }
        for (timers, source) in self.timers.iter_mut().zip(TIMER_SOURCES) {
            timers.advance(now);
            sources |= u64::from(timers.is_interrupting()) << source;
        }
        for index in 0..4 {
            sources |= u64::from(self.stored(SOFTWARE_INTERRUPTS + 4 * index) & 1)
                << (FIRST_SOFTWARE_SOURCE + index);
        }
        self.matrix.sources = sources;
        self.pending_interrupt = self.matrix.most_urgent();
        let events = self
            .uarts
            .iter()
            .map(Uart::next_event)
            .chain(self.timers.iter().map(TimerGroup::next_alarm));
        self.next_event = events.flatten().min().unwrap_or(u64::MAX);
    }

    pub(super) fn read(&mut self, offset: u32) -> u32 {
        match (offset & !0xfff, offset & 0xfff) {
            (UART_0, register) => self.uarts[0].read(register),
            (UART_1, register) => self.uarts[1].read(register),
            (TIMERS_0, register) => self.timers[0].read(register),
            (TIMERS_1, register) => self.timers[1].read(register),
            (MATRIX, register) => self.matrix.read(register),
            _ => self.read_other(offset),
        }
    }

    pub(super) fn write(&mut self, offset: u32, value: u32) {
        self.next_event = self.now;
        match (offset & !0xfff, offset & 0xfff) {
            (UART_0, register) => self.uarts[0].write(register, value, self.now),
            (UART_1, register) => self.uarts[1].write(register, value, self.now),
            (TIMERS_0, register) => self.timers[0].write(register, value, self.now),
            (TIMERS_1, register) => self.timers[1].write(register, value, self.now),
            (MATRIX, register) => self.matrix.write(register, value),
            _ => self.write_other(offset, value),
        }
    }

    fn read_other(&mut self, offset: u32) -> u32 {
        match offset {
            SPI_COMMAND if self.now < self.spi_done_at => SPI_BUSY,
            RADIO_MICROSECONDS => self.count_at(1_000_000) as u32,
            RANDOM => {
                self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                self.random.rotate_left(16)
            }
            _ => match ALWAYS_DONE.iter().find(|&&(own, ..)| own == offset) {
                Some((_, ones, zeros)) => (self.stored(offset) | ones) & !zeros,
                None => self.stored(offset),
            },
        }
    }

    fn write_other(&mut self, offset: u32, value: u32) {
        match offset {
            GPIO_SET => self.set_pins(self.stored(GPIO_OUT) | value),
            GPIO_CLEAR => self.set_pins(self.stored(GPIO_OUT) & !value),
            RTC_LATCH => self.store(RTC_TIME, self.count_at(136_000) as u32),
            SYSTIMER_LATCH => {
                let count = self.count_at(16_000_000);
                self.store(SYSTIMER_HIGH, (count >> 32) as u32);
                self.store(SYSTIMER_LOW, count as u32);
            }
            SPI_COMMAND if value & SPI_BUSY != 0 => self.transfer(),
            SPI_COMMAND => {}
            // The loopback is wired straight to the DAC.
            ADC_ONE_SHOT => {
                let share = (self.dac.loopback_v() / ADC_FULL_SCALE_V).min(1.0);
                self.store(ADC_RESULT, (4095.0 * share) as u32);
            }
            _ => self.store(offset, value),
        }
    }

    fn transfer(&mut self) {
        let (bits, clock) = (self.stored(SPI_LENGTH) + 1, self.stored(SPI_CLOCK));
        let bus_clocks_per_bit = ((clock >> 18 & 15) + 1) * ((clock >> 12 & 63) + 1);
        self.spi_done_at = self.now + 2 * u64::from(bits * bus_clocks_per_bit);
        let word = self.stored(SPI_DATA).swap_bytes();
        let is_valid_on_falling_edges = self.stored(SPI_USER) & SPI_FALLING_EDGE != 0;
        self.dac.take(Transfer { bits, word, is_valid_on_falling_edges }, self.now);
    }

    fn set_pins(&mut self, levels: u32) {
        self.store(GPIO_OUT, levels);
        self.dac.set_pins(levels, self.now);
    }

    /// What a counter of this frequency reads.
    fn count_at(&self, hz: u64) -> u64 {
        (u128::from(self.now) * u128::from(hz) / u128::from(CYCLES_PER_S)) as u64
    }

    fn stored(&self, offset: u32) -> u32 {
        self.registers[offset as usize / 4]
    }

    fn store(&mut self, offset: u32, value: u32) {
        self.registers[offset as usize / 4] = value;
    }
}
