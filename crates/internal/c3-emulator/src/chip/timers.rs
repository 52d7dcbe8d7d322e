//! A timer group: one counter with an alarm, a watchdog, and the calibration of the slow clock.

const CONFIG: usize = 0x00;
const COUNT: usize = 0x04;
const LATCH: usize = 0x0c;
const ALARM: usize = 0x10;
const LOAD_VALUE: usize = 0x18;
const LOAD: usize = 0x20;
const WATCHDOG_CONFIG: usize = 0x48;
const WATCHDOG_PRESCALER: usize = 0x4c;
const WATCHDOG_TIMEOUT: usize = 0x50;
const WATCHDOG_FEED: usize = 0x60;
const CALIBRATION: usize = 0x68;
const CALIBRATION_RESULT: usize = 0x6c;
const INTERRUPT_ENABLE: usize = 0x70;
const INTERRUPT_RAW: usize = 0x74;
const INTERRUPT_STATUS: usize = 0x78;
const INTERRUPT_CLEAR: usize = 0x7c;

const ENABLED: u32 = 1 << 31;
const RELOADS: u32 = 1 << 29;
const ALARM_ARMED: u32 = 1 << 10;
const USES_CRYSTAL: u32 = 1 << 9;
const WATCHDOG_USES_CRYSTAL: u32 = 1 << 21;
const CALIBRATION_READY: u32 = 1 << 15;

/// The 40 MHz crystal's period, or else the 80 MHz bus's.
fn cycles_per_clock(uses_crystal: bool) -> u64 {
    if uses_crystal { 4 } else { 2 }
}

#[derive(Clone)]
pub struct TimerGroup {
    /// By their offsets in bytes.
    registers: [u32; 0x100],
    /// What the counter read at a known time.
    count: u64,
    counted_at: u64,
    fed_at: u64,
    /// Lets a test see what the watchdog does when the alarms stop.
    pub is_broken: bool,
}

impl TimerGroup {
    pub fn new() -> Self {
        let mut registers = [0; 0x100];
        registers[CONFIG] = 0x6000_2000;
        Self { registers, count: 0, counted_at: 0, fed_at: 0, is_broken: false }
    }

    pub fn read(&self, offset: u32) -> u32 {
        match offset as usize {
            INTERRUPT_STATUS => self.is_interrupting().into(),
            CALIBRATION => self.registers[CALIBRATION] | CALIBRATION_READY,
            CALIBRATION_RESULT => {
                let request = self.registers[CALIBRATION];
                let slow_hz = [136_000, 68_359, 32_768, 32_768][request as usize >> 13 & 3];
                ((u64::from(request >> 16 & 0x7fff) * 40_000_000 / slow_hz) << 7) as u32
            }
            offset => self.registers.get(offset).copied().unwrap_or(0),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: u64) {
        self.advance(now);
        match offset as usize {
            LATCH => {
                (self.registers[COUNT], self.registers[COUNT + 4]) =
                    (self.count as u32, (self.count >> 32) as u32)
            }
            LOAD => (self.count, self.counted_at) = (self.wide(LOAD_VALUE), now),
            INTERRUPT_CLEAR => self.registers[INTERRUPT_RAW] &= !value,
            WATCHDOG_FEED => self.fed_at = now,
            offset @ ..0x100 => {
                if self.registers[WATCHDOG_CONFIG] & ENABLED == 0 {
                    self.fed_at = now;
                }
                self.registers[offset] = value;
            }
            _ => {}
        }
    }

    pub fn advance(&mut self, now: u64) {
        if let Some(alarm) = self.next_alarm().filter(|&alarm| alarm <= now) {
            self.registers[INTERRUPT_RAW] |= 1;
            self.registers[CONFIG] &= !ALARM_ARMED;
            if self.registers[CONFIG] & RELOADS != 0 {
                (self.count, self.counted_at) = (self.wide(LOAD_VALUE), alarm);
            }
        }
        let ticks = (now - self.counted_at) / self.cycles_per_tick();
        self.counted_at += ticks * self.cycles_per_tick();
        if self.registers[CONFIG] & ENABLED != 0 {
            self.count += ticks;
        }
    }

    pub fn next_alarm(&self) -> Option<u64> {
        let is_armed = self.registers[CONFIG] & (ENABLED | ALARM_ARMED) == ENABLED | ALARM_ARMED
            && !self.is_broken;
        is_armed.then(|| {
            self.counted_at + self.wide(ALARM).saturating_sub(self.count) * self.cycles_per_tick()
        })
    }

    pub fn is_interrupting(&self) -> bool {
        self.registers[INTERRUPT_RAW] & self.registers[INTERRUPT_ENABLE] & 1 != 0
    }

    /// When the watchdog will restart the chip unless it is fed.
    pub fn watchdog_deadline(&self) -> Option<u64> {
        const RESETS_THE_SYSTEM: u32 = 3 << 29;
        let config = self.registers[WATCHDOG_CONFIG];
        let tick = u64::from(self.registers[WATCHDOG_PRESCALER] >> 16)
            * cycles_per_clock(config & WATCHDOG_USES_CRYSTAL != 0);
        let is_armed = config & (ENABLED | RESETS_THE_SYSTEM) == ENABLED | RESETS_THE_SYSTEM;
        is_armed.then(|| self.fed_at + u64::from(self.registers[WATCHDOG_TIMEOUT]) * tick)
    }

    fn cycles_per_tick(&self) -> u64 {
        let divider = match self.registers[CONFIG] >> 13 & 0xffff {
            0 => 65_536,
            divider => divider.max(2),
        };
        u64::from(divider) * cycles_per_clock(self.registers[CONFIG] & USES_CRYSTAL != 0)
    }

    fn wide(&self, offset: usize) -> u64 {
        u64::from(self.registers[offset]) | u64::from(self.registers[offset + 4]) << 32
    }
}
