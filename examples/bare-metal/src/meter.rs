//! Counts instructions and stack on an emulated Cortex-M.
//!
//! Under QEMU's `-icount`, each instruction takes the same several SysTick counts, so a difference
//! of two readings rounds to an exact number of instructions.

use core::arch::asm;
use core::hint::black_box;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;

const COUNTER_MASK: u32 = 0xff_ffff;

pub struct Meter {
    empty_counts: u32,
    counts_per_1000: u32,
}

#[inline(never)]
fn counts_of(work: &mut dyn FnMut()) -> u32 {
    let before = SYST::get_current();
    black_box(work)();
    before.wrapping_sub(SYST::get_current()) & COUNTER_MASK
}

fn nops<const COUNT: usize>() {
    // SAFETY: these instructions do nothing.
    unsafe { asm!(".rept {count}", "nop", ".endr", count = const COUNT) }
}

impl Meter {
    /// Calibrates on one run of `nop`s and checks itself on others. `None` if it does not count
    /// exactly, as on a real chip.
    pub fn new(mut timer: SYST) -> Option<Self> {
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(COUNTER_MASK);
        timer.clear_current();
        timer.enable_counter();
        let empty_counts = counts_of(&mut nops::<0>);
        // Many short runs, since one of 1000 would be off by up to a count in 4000.
        let total: u32 =
            (0..100).map(|_| counts_of(&mut nops::<1000>) - counts_of(&mut nops::<0>)).sum();
        let meter = Self { empty_counts, counts_per_1000: (total + 50) / 100 };
        let checks = [
            meter.instructions(nops::<1>),
            meter.instructions(nops::<37>),
            meter.instructions(nops::<900>),
        ];
        (checks == [1, 37, 900]).then_some(meter)
    }

    /// The instructions that `work` takes beyond those of an empty function; at most two million.
    pub fn instructions(&self, mut work: impl FnMut()) -> u32 {
        let counts = u64::from(counts_of(&mut work).saturating_sub(self.empty_counts));
        ((1000 * counts + u64::from(self.counts_per_1000 / 2)) / u64::from(self.counts_per_1000))
            as u32
    }
}

/// The free stack, painted so that what gets used of it shows.
pub struct PaintedStack {
    top: *mut u32,
}

impl PaintedStack {
    const PAINT: u32 = 0x5ac3_a53c;

    /// Call it while no interrupt is enabled.
    #[inline(always)]
    pub fn paint() -> Self {
        let (mut word, top) =
            (cortex_m_rt::heap_start(), cortex_m::register::msp::read() as *mut u32);
        while word < top {
            // SAFETY: there is no heap, so nothing lives between the statics and the stack.
            unsafe { word.write_volatile(Self::PAINT) };
            word = word.wrapping_add(1);
        }
        Self { top }
    }

    #[inline(always)]
    pub fn used_bytes(&self) -> usize {
        let mut word = cortex_m_rt::heap_start();
        // SAFETY: as above.
        while word < self.top && unsafe { word.read_volatile() } == Self::PAINT {
            word = word.wrapping_add(1);
        }
        self.top as usize - word as usize
    }
}

/// The bytes of stack that `work` uses.
#[inline(never)]
pub fn stack_bytes(work: &mut dyn FnMut()) -> usize {
    let stack = PaintedStack::paint();
    black_box(work)();
    stack.used_bytes()
}
