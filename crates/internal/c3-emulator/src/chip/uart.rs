//! A UART with its 128-byte FIFOs, its interrupts, and a wire that takes time over each byte.

use std::collections::VecDeque;

use super::CYCLES_PER_S;

const FIFO: usize = 0x00;
const INTERRUPT_RAW: usize = 0x04;
const INTERRUPT_STATUS: usize = 0x08;
const INTERRUPT_ENABLE: usize = 0x0c;
const INTERRUPT_CLEAR: usize = 0x10;
const DIVIDER: usize = 0x14;
const STATUS: usize = 0x1c;
const CONFIG: usize = 0x20;
const THRESHOLDS: usize = 0x24;
const MEMORY_CONFIG: usize = 0x60;
const CLOCK: usize = 0x78;
/// Its top bit asks for the other registers to be taken over, and clears when they have been.
const UPDATE: usize = 0x80;

const RECEIVED_ENOUGH: u32 = 1 << 0;
const FRAMING_ERROR: u32 = 1 << 3;
const OVERFLOWED: u32 = 1 << 4;
const WENT_QUIET: u32 = 1 << 8;
const ALL_SENT: u32 = 1 << 14;
const RESET_RECEIVE_FIFO: u32 = 1 << 17;
const RESET_TRANSMIT_FIFO: u32 = 1 << 18;
const TIMES_OUT: u32 = 1 << 21;

const FIFO_BYTES: usize = 128;

#[derive(Clone)]
pub struct Uart {
    /// By their offsets in bytes.
    registers: [u32; 0x100],
    /// On their way to the chip. `None` is a byte that noise has left without its stop bit.
    wire: VecDeque<Option<u8>>,
    received: VecDeque<u8>,
    unsent: VecDeque<u8>,
    next_arrival: u64,
    next_departure: u64,
    quiet_at: Option<u64>,
    pub sent: Vec<u8>,
    /// Bytes that arrived while the FIFO was full.
    pub overflows: u64,
}

impl Uart {
    /// As the ROM leaves it, at 115200 baud.
    pub fn new() -> Self {
        let mut registers = [0; 0x100];
        (registers[DIVIDER], registers[CLOCK], registers[THRESHOLDS]) = (347, 3 << 20, 96);
        let (wire, received, unsent, sent) = Default::default();
        Self {
            registers,
            wire,
            received,
            unsent,
            next_arrival: 0,
            next_departure: 0,
            quiet_at: None,
            sent,
            overflows: 0,
        }
    }

    pub fn baud(&self) -> u32 {
        let (clock, divider) = (self.registers[CLOCK], self.registers[DIVIDER]);
        let source_hz: u64 = [0, 80_000_000, 17_500_000, 40_000_000][clock as usize >> 20 & 3];
        let sixteenths = u64::from((divider & 0xfff) << 4 | divider >> 20 & 15).max(1);
        (16 * source_hz / u64::from((clock >> 12 & 0xff) + 1) / sixteenths).max(1) as u32
    }

    /// Sends the chip these bytes, back to back.
    pub fn feed(&mut self, bytes: impl IntoIterator<Item = Option<u8>>, now: u64) {
        if self.wire.is_empty() {
            self.next_arrival = now + self.cycles_for_bits(10);
        }
        self.wire.extend(bytes);
    }

    pub fn read(&mut self, offset: u32) -> u32 {
        match offset as usize {
            FIFO => self.received.pop_front().unwrap_or(0).into(),
            INTERRUPT_STATUS => self.interrupts(),
            STATUS => (self.unsent.len() << 16 | self.received.len()) as u32,
            UPDATE => self.registers[UPDATE] & !(1 << 31),
            offset => self.registers.get(offset).copied().unwrap_or(0),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: u64) {
        match offset as usize {
            FIFO if self.unsent.len() < FIFO_BYTES => {
                if self.unsent.is_empty() {
                    self.next_departure = now + self.cycles_for_bits(10);
                }
                self.unsent.push_back(value as u8);
            }
            INTERRUPT_CLEAR => self.registers[INTERRUPT_RAW] &= !value,
            CONFIG => {
                self.registers[CONFIG] = value;
                self.received.retain(|_| value & RESET_RECEIVE_FIFO == 0);
                self.unsent.retain(|_| value & RESET_TRANSMIT_FIFO == 0);
            }
            offset @ 1..0x100 => self.registers[offset] = value,
            _ => {}
        }
    }

    pub fn advance(&mut self, now: u64) {
        let mut raised = 0;
        while self.next_arrival <= now
            && let Some(byte) = self.wire.pop_front()
        {
            match byte {
                None => raised |= FRAMING_ERROR,
                Some(byte) if self.received.len() < FIFO_BYTES => self.received.push_back(byte),
                Some(_) => (raised, self.overflows) = (raised | OVERFLOWED, self.overflows + 1),
            }
            // The timeout counts idle bits, so the next byte's ten do not count.
            let quiet_bits = self.registers[MEMORY_CONFIG] >> 16 & 0x3ff;
            self.quiet_at =
                self.wire.is_empty().then(|| self.next_arrival + self.cycles_for_bits(quiet_bits));
            self.next_arrival += self.cycles_for_bits(10);
        }
        while self.next_departure <= now
            && let Some(byte) = self.unsent.pop_front()
        {
            self.sent.push(byte);
            self.next_departure += self.cycles_for_bits(10);
            raised |= if self.unsent.is_empty() { ALL_SENT } else { 0 };
        }
        let has_gone_quiet = self.quiet_at.take_if(|&mut at| at <= now).is_some();
        if has_gone_quiet
            && !self.received.is_empty()
            && self.registers[THRESHOLDS] & TIMES_OUT != 0
        {
            raised |= WENT_QUIET;
        }
        if self.received.len() as u32 > self.registers[THRESHOLDS] & 0x1ff {
            raised |= RECEIVED_ENOUGH;
        }
        self.registers[INTERRUPT_RAW] |= raised;
    }

    pub fn next_event(&self) -> Option<u64> {
        let arrival = self.wire.front().map(|_| self.next_arrival);
        let departure = self.unsent.front().map(|_| self.next_departure);
        [arrival, departure, self.quiet_at].into_iter().flatten().min()
    }

    pub fn interrupts(&self) -> u32 {
        self.registers[INTERRUPT_RAW] & self.registers[INTERRUPT_ENABLE]
    }

    fn cycles_for_bits(&self, bits: u32) -> u64 {
        CYCLES_PER_S * u64::from(bits) / u64::from(self.baud())
    }
}
