//! The instrument on QEMU's `mps2-an386`: SysTick plays the queue, and UART0 is the console.
//!
//! That board has no DAC, so the code goes to a variable, which the loopback reads. Once a second
//! by another of the board's clocks, it reports by semihosting.

#![no_std]
#![no_main]

use core::convert::Infallible;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicU16, AtomicU32};

use bare_metal::meter::PaintedStack;
use biosim_device::{Config, Console, Instrument, SAMPLE_RATE_HZ, SampleQueue};
use biosim_mux::FilterBank;
use cortex_m::peripheral::syst::SystClkSource;
use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};

const CLOCK_HZ: u32 = 25_000_000;
const BAUD: u32 = 115_200;
/// The FPGA's count of hundredths of a second.
const HUNDREDTHS: Register = Register(0x4002_8014);

static QUEUE: SampleQueue = SampleQueue::new();
static PIN: AtomicU16 = AtomicU16::new(0);
static INTERRUPTS: AtomicU32 = AtomicU32::new(0);

#[cortex_m_rt::exception]
fn SysTick() {
    PIN.store(QUEUE.next_code(), Relaxed);
    INTERRUPTS.fetch_add(1, Relaxed);
}

bare_metal::start_in!(run);

fn run() -> Result<(), ()> {
    play(&PaintedStack::paint())
}

#[inline(never)]
fn play(stack: &PaintedStack) -> Result<(), ()> {
    let mut instrument =
        Instrument::new(&QUEUE, Config::new(8), FilterBank::STANDARD).map_err(drop)?;
    let (mut console, mut uart) = (Console::new(BAUD).with_about("board: mps2-an386"), Uart::new());
    let mut timer = cortex_m::Peripherals::take().ok_or(())?.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(CLOCK_HZ / SAMPLE_RATE_HZ - 1);
    timer.clear_current();
    timer.enable_interrupt();
    timer.enable_counter();

    let (start, mut reported) = (HUNDREDTHS.read(), 0);
    loop {
        instrument.poll();
        console.loopback(f32::from(PIN.load(Relaxed)) * 3.3 / 255.0);
        let Ok(()) = console.poll(&mut instrument, &mut uart);
        let seconds = (HUNDREDTHS.read() - start) / 100;
        if core::mem::replace(&mut reported, seconds) != seconds {
            semihosting::eprintln!("{seconds} {} {}", INTERRUPTS.load(Relaxed), stack.used_bytes());
        }
        // With `wfi`, QEMU's instruction-counted clock skips interrupts.
        let seen = INTERRUPTS.load(Relaxed);
        #[expect(clippy::missing_spin_loop, reason = "the hint makes QEMU leave its loop")]
        while INTERRUPTS.load(Relaxed) == seen {}
    }
}

struct Register(usize);

impl Register {
    fn read(&self) -> u32 {
        // SAFETY: every `Register` here is one of the board's.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    fn write(&self, value: u32) {
        // SAFETY: as above.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }
}

/// The CMSDK UART, which holds one byte each way.
struct Uart;

impl Uart {
    const DATA: Register = Register(0x4000_4000);
    const STATE: Register = Register(0x4000_4004);
    const CONTROL: Register = Register(0x4000_4008);
    const DIVIDER: Register = Register(0x4000_4010);
    const TX: u32 = 1;
    const RX: u32 = 2;

    fn new() -> Self {
        Self::DIVIDER.write(CLOCK_HZ / BAUD);
        Self::CONTROL.write(Self::TX | Self::RX);
        Self
    }
}

impl ErrorType for Uart {
    type Error = Infallible;
}

impl ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(Self::STATE.read() & Self::RX != 0)
    }
}

impl Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(byte) = buffer.first_mut() else { return Ok(0) };
        while !self.read_ready()? {}
        *byte = Self::DATA.read() as u8;
        Ok(1)
    }
}

impl WriteReady for Uart {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(Self::STATE.read() & Self::TX == 0)
    }
}

impl Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let Some(&byte) = bytes.first() else { return Ok(0) };
        self.flush()?;
        Self::DATA.write(byte.into());
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        while !self.write_ready()? {}
        Ok(())
    }
}
