//! The `embedded-hal` traits on the chip's registers, for the few pins that the tester uses.

use core::convert::Infallible;

use avr_device::atmega2560::Peripherals;
use avr_device::interrupt;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, InputPin, OutputPin};
use embedded_hal::spi::{self, Operation, SpiDevice};

const CLOCK_MHZ: u32 = 16;

fn chip() -> Peripherals {
    // SAFETY: the interrupt uses only SPI and port B, which nothing else touches after `set_up`.
    unsafe { Peripherals::steal() }
}

pub fn set_up() {
    let chip = chip();
    chip.PORTA.ddra.write(|ddr| {
        ddr.pa0().set_bit().pa1().set_bit().pa2().set_bit().pa3().set_bit();
        ddr.pa4().set_bit().pa5().set_bit()
    });
    chip.PORTC.portc.write(|pull_up| pull_up.pc0().set_bit().pc1().set_bit().pc2().set_bit());
    chip.PORTB.portb.write(|port| port.pb0().set_bit());
    chip.PORTB.ddrb.write(|ddr| ddr.pb0().set_bit().pb1().set_bit().pb2().set_bit());
    // Mode 0, most significant bit first, at 4 MHz.
    chip.SPI.spcr.write(|control| control.spe().set_bit().mstr().set_bit());
    chip.ADC.admux.write(|input| input.refs().avcc());
    chip.ADC.adcsra.write(|control| control.aden().set_bit().adps().prescaler_128());
}

pub fn start_timer(rate_hz: u16) {
    let timer = chip().TC1;
    let cycles = CLOCK_MHZ * 1_000_000 / u32::from(rate_hz);
    // It counts every cycle, and starts again when it has reached the compare value.
    timer.tccr1b.write(|control| control.wgm1().bits(0b01).cs1().direct());
    timer.ocr1a.write(|compare| compare.bits(cycles as u16 - 1));
    timer.tcnt1.write(|count| count.bits(0));
    timer.tifr1.write(|stale| stale.ocf1a().set_bit());
    timer.timsk1.write(|mask| mask.ocie1a().set_bit());
    // SAFETY: this is not inside `interrupt::free`.
    unsafe { interrupt::enable() };
}

/// Converts ADC0, which takes 0.1 ms.
pub fn read_knob() -> u16 {
    let adc = chip().ADC;
    adc.adcsra.modify(|_, control| control.adsc().set_bit());
    while adc.adcsra.read().adsc().bit_is_set() {}
    adc.adc.read().bits()
}

/// A bit of port A.
pub struct LcdPin(pub u8);

impl LcdPin {
    fn write(&self, change: impl FnOnce(u8) -> u8) -> Result<(), Infallible> {
        // SAFETY: every value of a port's register is valid.
        chip().PORTA.porta.modify(|old, port| unsafe { port.bits(change(old.bits())) });
        Ok(())
    }
}

impl digital::ErrorType for LcdPin {
    type Error = Infallible;
}

impl OutputPin for LcdPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.write(|bits| bits & !(1 << self.0))
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.write(|bits| bits | 1 << self.0)
    }
}

/// A bit of port C.
pub struct Button(pub u8);

impl digital::ErrorType for Button {
    type Error = Infallible;
}

impl InputPin for Button {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(chip().PORTC.pinc.read().bits() >> self.0 & 1 == 1)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|is_high| !is_high)
    }
}

/// SPI, with chip select on PB0.
pub struct DacBus;

fn exchange(byte: u8) -> u8 {
    let spi = chip().SPI;
    spi.spdr.write(|data| data.bits(byte));
    while spi.spsr.read().spif().bit_is_clear() {}
    spi.spdr.read().bits()
}

impl spi::ErrorType for DacBus {
    type Error = spi::ErrorKind;
}

impl SpiDevice for DacBus {
    /// It only writes, as the DAC has nothing to say.
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), spi::ErrorKind> {
        let [Operation::Write(bytes)] = operations else { return Err(spi::ErrorKind::Other) };
        let port = chip().PORTB;
        port.portb.modify(|_, port| port.pb0().clear_bit());
        for &byte in *bytes {
            exchange(byte);
        }
        port.portb.modify(|_, port| port.pb0().set_bit());
        Ok(())
    }
}

pub struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        self.delay_us(ns.div_ceil(1000));
    }

    fn delay_us(&mut self, us: u32) {
        avr_device::asm::delay_cycles(us.saturating_mul(CLOCK_MHZ));
    }
}
