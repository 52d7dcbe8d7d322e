//! The tester on an ATmega2560 at 16 MHz. The main loop makes codes ahead of time, and a timer's
//! interrupt sends one to the DAC each millisecond.
#![no_std]
#![no_main]
#![feature(abi_avr_interrupt)]

mod atmega2560;

use core::cell::RefCell;
use core::convert::Infallible;

use atmega2560::{Button, DacBus, Delay, LcdPin};
use avr_device::interrupt::{self, Mutex};
use biosim_dac::Mcp4921;
use heapless::Deque;
use monitor_tester::{Error, Lcd, SAMPLE_RATE_HZ, Tester};

// avr-libc's floating point is written for this chip. With Rust's own, a sample takes 2 ms.
#[link(name = "m")]
unsafe extern "C" {}

/// Enough milliseconds to cover a change of complex.
static CODES: Mutex<RefCell<Deque<u16, 64>>> = Mutex::new(RefCell::new(Deque::new()));

#[avr_device::interrupt(atmega2560)]
fn TIMER1_COMPA() {
    if let Some(code) = interrupt::free(|locked| CODES.borrow(locked).borrow_mut().pop_front()) {
        // This bus cannot fail, and the scale makes no code that is too high.
        Mcp4921::new(DacBus).write(code).ok();
    }
}

fn top_up(mut next_code: impl FnMut() -> u16) {
    while !interrupt::free(|locked| CODES.borrow(locked).borrow().is_full()) {
        let code = next_code();
        interrupt::free(|locked| CODES.borrow(locked).borrow_mut().push_back(code).ok());
    }
}

fn run() -> Result<Infallible, Error<Infallible>> {
    atmega2560::set_up();
    let lcd = Lcd::new(LcdPin(4), LcdPin(5), [0, 1, 2, 3].map(LcdPin), Delay);
    let lcd = lcd.map_err(Error::Pin)?;
    let mut tester = Tester::new([0, 1, 2].map(Button), lcd, atmega2560::read_knob())?;
    top_up(|| tester.next_code());
    atmega2560::start_timer(SAMPLE_RATE_HZ);
    loop {
        tester.poll(atmega2560::read_knob())?;
        top_up(|| tester.next_code());
    }
}

#[avr_device::entry]
fn main() -> ! {
    let Err(_) = run();
    halt()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    halt()
}

/// A flat line is safer than a wrong rate.
fn halt() -> ! {
    interrupt::disable();
    loop {
        avr_device::asm::sleep();
    }
}
