//! An ESP32-C3: Unicorn's RISC-V core, the chip's ROM, and the peripherals that the firmware uses.

mod bus;
mod cache;
mod interrupts;
mod radio;
mod timers;
mod uart;

use std::collections::HashMap;

use anyhow::{Context, Result, bail};
pub use bus::Bus;
use cache::Cache;
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};
use radio::Radio;
use unicorn_engine::{
    Arch, MemType, Mode, Prot, RegisterRISCV as Register, Riscv32CpuModel, TlbEntry, TlbType,
    Unicorn,
};

use crate::dac::Dac;

/// Time is counted in cycles of this clock.
pub const CYCLES_PER_S: u64 = 160_000_000;
/// An instruction takes one cycle, and the jump that ends most blocks this many more.
const CYCLES_PER_BLOCK: u64 = 2;

/// The start and length of the ROM, the RAM and the flash, each as code and as data.
const MEMORY: [(u64, u64); 7] = [
    (0x4000_0000, 0x6_0000),
    (0x3ff0_0000, 0x2_0000),
    (0x4037_c000, 0x6_4000),
    (0x3fc8_0000, 0x6_0000),
    (0x4200_0000, 0x40_0000),
    (0x3c00_0000, 0x40_0000),
    (0x5000_0000, 0x2000),
];
/// Where the bootloader leaves the stack.
const BOOT_STACK: u64 = 0x3fcd_e000;
const STACK_PAINT: u8 = 0xa5;
/// The HAL keeps its stack guard in the lowest bytes.
const STACK_GUARD_BYTES: u64 = 64;

/// Bits of `mstatus`.
const INTERRUPTS_ON: u64 = 1 << 3;
const INTERRUPTS_WERE_ON: u64 = 1 << 7;
const WAS_MACHINE_MODE: u64 = 3 << 11;

const ILLEGAL_INSTRUCTION: u32 = 2;
const CSR_OPCODE: u32 = 0x73;

/// In the table of blocks' lengths, an address at which the core is to stop.
const BREAKPOINT: u16 = u16::MAX;

pub struct Chip {
    core: Unicorn<'static, State>,
    symbols: HashMap<String, u64>,
    pub radio: Radio,
    is_asleep: bool,
    pub idle_cycles: u64,
}

/// What Unicorn's hooks can reach.
struct State {
    bus: Bus,
    cache: Cache,
    deadline: u64,
    /// The instructions in the block that starts at each even address; 0 until it has run.
    block_lengths: Vec<u16>,
    was_stopped: bool,
    fault: Option<u32>,
}

fn block_index(address: u64) -> usize {
    (address as usize & 0x03ff_ffff) / 2
}

impl Chip {
    /// Starts at the firmware's entry point, with memory as the bootloader would leave it.
    pub fn new(firmware: &[u8], rom: &[u8], dac: Dac) -> Result<Self> {
        let block_lengths = vec![0; block_index(u64::MAX) + 1];
        let state = State {
            bus: Bus::new(dac),
            cache: Cache::EMPTY,
            deadline: 0,
            block_lengths,
            was_stopped: false,
            fault: None,
        };
        let mut core = Unicorn::new_with_data(Arch::RISCV, Mode::RISCV32, state)?;
        // RV32IMAC, with no floating-point unit.
        core.ctl_set_cpu_model(Riscv32CpuModel::SIFIVE_E31 as i32)?;
        core.ctl_set_tlb_type(TlbType::VIRTUAL)?;
        core.add_tlb_hook(1, 0, |_, page, access| Some(map_page(page, access)))?;
        for (start, length) in MEMORY {
            core.mem_map(start, length, Prot::ALL)?;
        }
        core.mmio_map(
            bus::START,
            bus::LENGTH,
            Some(|core: &mut Unicorn<'_, State>, offset: u64, _| {
                u64::from(core.get_data_mut().bus.read(offset as u32 & !3) >> (8 * (offset & 3)))
            }),
            Some(|core: &mut Unicorn<'_, State>, offset: u64, _, value: u64| {
                core.get_data_mut().bus.write(offset as u32, value as u32);
            }),
        )?;
        core.add_block_hook(1, 0, enter_block)?;
        core.add_intr_hook(take_exception)?;

        let mut chip = Self {
            core,
            symbols: HashMap::new(),
            radio: Radio::default(),
            is_asleep: false,
            idle_cycles: 0,
        };
        chip.load(rom).context("the ROM")?;
        let entry = chip.load(firmware).context("the firmware")?;
        let (stack_end, stack_bytes) = chip.stack()?;
        chip.core.mem_write(stack_end, &vec![STACK_PAINT; stack_bytes])?;
        chip.core.reg_write(Register::SP, BOOT_STACK)?;
        chip.core.reg_write(Register::MSTATUS, INTERRUPTS_ON)?;
        chip.core.set_pc(entry)?;
        chip.tap_the_radio()?;
        Ok(chip)
    }

    fn load(&mut self, elf: &[u8]) -> Result<u64> {
        let elf = object::File::parse(elf)?;
        for section in
            elf.sections().filter(|section| section.kind() != SectionKind::UninitializedData)
        {
            if MEMORY
                .iter()
                .any(|&(start, length)| (start..start + length).contains(&section.address()))
            {
                self.core.mem_write(section.address(), section.data()?)?;
            }
        }
        self.symbols.extend(
            elf.symbols()
                .filter_map(|symbol| Some((symbol.name().ok()?.to_owned(), symbol.address()))),
        );
        Ok(elf.entry())
    }

    fn symbol(&self, name: &str) -> Result<u64> {
        self.symbols.get(name).copied().with_context(|| format!("the firmware has no {name}"))
    }

    fn stack(&self) -> Result<(u64, usize)> {
        let end = self.symbol("_stack_end")? + STACK_GUARD_BYTES;
        Ok((end, (self.symbol("_stack_start")? - end) as usize))
    }

    /// The most bytes of the stack that have been used, and those that never were.
    pub fn stack_use(&self) -> Result<(usize, usize)> {
        let (end, bytes) = self.stack()?;
        let spare = self
            .core
            .mem_read_as_vec(end, bytes)?
            .iter()
            .take_while(|&&byte| byte == STACK_PAINT)
            .count();
        Ok((bytes - spare, spare))
    }

    pub fn bus(&mut self) -> &mut Bus {
        &mut self.core.get_data_mut().bus
    }

    pub fn now(&self) -> u64 {
        self.core.get_data().bus.now
    }

    pub fn run_until(&mut self, deadline: u64) -> Result<()> {
        self.core.get_data_mut().deadline = deadline;
        while self.now() < deadline {
            self.bus().update();
            if let Some(line) = self.bus().pending_interrupt {
                self.is_asleep = false;
                self.interrupt(line)?;
            }
            if self.is_asleep {
                let wake = self.bus().next_event.min(deadline);
                self.idle_cycles += wake - self.now();
                self.bus().now = wake;
            } else {
                self.run_core()?;
                self.answer_the_radio()?;
            }
        }
        Ok(())
    }

    /// Until the deadline, an interrupt, a breakpoint or `wfi`.
    fn run_core(&mut self) -> Result<()> {
        let outcome = self.core.emu_start(self.core.pc_read()?, 0, 0, 0);
        let state = self.core.get_data_mut();
        self.is_asleep = !std::mem::take(&mut state.was_stopped);
        match (outcome, state.fault) {
            (Ok(()), None) => Ok(()),
            (outcome, cause) => {
                let (place, caller) = (self.describe(Register::PC)?, self.describe(Register::RA)?);
                bail!(
                    "the core stopped at {place}, called from {caller}: {outcome:?}, exception {cause:?}"
                )
            }
        }
    }

    /// The address in a register, and the function that it is in.
    fn describe(&self, register: Register) -> Result<String> {
        let address = self.core.reg_read(register)?;
        let before = self
            .symbols
            .iter()
            .filter(|&(name, &start)| start <= address && !name.starts_with(['.', '$']));
        let function = before.max_by_key(|&(_, start)| start).map_or("?", |(name, _)| name);
        Ok(format!("{address:#x} in {function}"))
    }

    fn interrupt(&mut self, line: u32) -> Result<()> {
        let status = self.core.reg_read(Register::MSTATUS)?;
        if status & INTERRUPTS_ON != 0 {
            let vectors = self.core.reg_read(Register::MTVEC)? & !0xff;
            self.core.reg_write(Register::MEPC, self.core.pc_read()?)?;
            self.core.reg_write(Register::MCAUSE, 1 << 31 | u64::from(line))?;
            self.core.reg_write(
                Register::MSTATUS,
                status & !INTERRUPTS_ON | INTERRUPTS_WERE_ON | WAS_MACHINE_MODE,
            )?;
            self.core.set_pc(vectors + 4 * u64::from(line))?;
        }
        Ok(())
    }
}

/// Unicorn's own map allows one kind of access at a time, so a page of data misses whenever loads
/// and stores alternate. Allowing everything is slow too, as each store then looks for changed code.
fn map_page(page: u64, access: MemType) -> TlbEntry {
    let perms = if access == MemType::FETCH { Prot::EXEC } else { Prot::READ | Prot::WRITE };
    TlbEntry { paddr: page, perms }
}

/// Keeps the time, and stops the core before a block if something is due.
fn enter_block(core: &mut Unicorn<'_, State>, address: u64, bytes: u32) {
    let state = core.get_data_mut();
    if state.bus.now >= state.bus.next_event {
        state.bus.update();
    }
    let mut length = state.block_lengths[block_index(address)];
    let is_due = state.bus.now >= state.deadline || length == BREAKPOINT;
    let is_interrupted = state.bus.pending_interrupt.is_some()
        && core.reg_read(Register::MSTATUS).is_ok_and(|status| status & INTERRUPTS_ON != 0);
    if is_due || is_interrupted {
        core.get_data_mut().was_stopped = true;
        _ = core.emu_stop();
        return;
    }
    if length == 0 {
        length =
            count_instructions(&core.mem_read_as_vec(address, bytes as usize).unwrap_or_default());
        core.get_data_mut().block_lengths[block_index(address)] = length;
    }
    let state = core.get_data_mut();
    state.bus.now += u64::from(length) + CYCLES_PER_BLOCK + state.cache.fetch(address, bytes);
}

fn count_instructions(mut code: &[u8]) -> u16 {
    let mut count = 0;
    while let Some(first) = code.first() {
        let is_compressed = first & 3 != 3;
        code = code.get(if is_compressed { 2 } else { 4 }..).unwrap_or_default();
        count += 1;
    }
    count
}

/// Unicorn lacks the chip's own control registers. The cycle counter reads true and the rest as 0.
fn take_exception(core: &mut Unicorn<'_, State>, cause: u32) {
    const CYCLE_COUNTERS: [u32; 2] = [0x7e2, 0x802];
    let mut bytes = [0; 4];
    // Unicorn has already stepped over the instruction.
    let read = core.pc_read().and_then(|pc| core.mem_read(pc - 4, &mut bytes));
    let instruction = u32::from_le_bytes(bytes);
    if read.is_ok() && cause == ILLEGAL_INSTRUCTION && instruction & 0x7f == CSR_OPCODE {
        let (register, destination) = (instruction >> 20, instruction >> 7 & 31);
        let value = if CYCLE_COUNTERS.contains(&register) { core.get_data().bus.now } else { 0 };
        if destination != 0 {
            _ = core.reg_write(Register::X0 as i32 + destination as i32, value & 0xffff_ffff);
        }
    } else {
        core.get_data_mut().fault = Some(cause);
        _ = core.emu_stop();
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_and_compressed_instructions_each_count_once() {
        let (nop, compressed_nop) = ([0x13, 0, 0, 0], [0x01, 0]);
        assert_eq!(super::count_instructions(&[&nop[..], &compressed_nop, &nop].concat()), 3);
    }
}
