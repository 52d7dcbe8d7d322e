//! The 16 KB cache in front of the flash, for code. Constants pass through it too, but are not counted.

const LINE_BYTES: u64 = 32;
const WAYS: usize = 8;
const SETS: usize = 64;
/// A line takes 152 clocks of a flash that is read two bits at a time at 80 MHz.
const MISS_CYCLES: u64 = 304;
const FLASH_START: u64 = 0x4200_0000;

/// Each set's lines, the one used last first.
pub struct Cache([[u64; WAYS]; SETS]);

impl Cache {
    pub const EMPTY: Self = Self([[0; WAYS]; SETS]);

    /// The cycles that the core waits for this stretch of code.
    pub fn fetch(&mut self, address: u64, bytes: u32) -> u64 {
        if address < FLASH_START {
            return 0;
        }
        let lines = address / LINE_BYTES..(address + u64::from(bytes)).div_ceil(LINE_BYTES);
        MISS_CYCLES * lines.filter(|&line| self.misses(line)).count() as u64
    }

    fn misses(&mut self, line: u64) -> bool {
        let set = &mut self.0[line as usize % SETS];
        let way = set.iter().position(|&own| own == line);
        set.copy_within(..way.unwrap_or(WAYS - 1), 1);
        set[0] = line;
        way.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_of_16_kb_waits_only_once_and_a_longer_one_every_time() {
        for (bytes, misses_again) in [(16 * 1024, 0), (18 * 1024, 18 * 32)] {
            let mut cache = Cache::EMPTY;
            assert_eq!(cache.fetch(FLASH_START, bytes), MISS_CYCLES * u64::from(bytes) / 32);
            assert_eq!(cache.fetch(FLASH_START, bytes), MISS_CYCLES * misses_again);
        }
    }
}
