//! The interrupt matrix, which maps each source to one of the core's lines.

const STATUS: [u32; 2] = [0xf8, 0xfc];
const ENABLED_LINES: usize = 0x104 / 4;
const PENDING_LINES: u32 = 0x110;
const PRIORITIES: usize = 0x114 / 4;
const THRESHOLD: usize = 0x194 / 4;

pub struct Matrix {
    /// The first 62 give each source's line.
    registers: [u32; 1024],
    /// A bit for each source that is asking.
    pub sources: u64,
}

impl Matrix {
    pub const NEW: Self = Self { registers: [0; 1024], sources: 0 };

    pub fn read(&self, offset: u32) -> u32 {
        match offset {
            _ if offset == STATUS[0] => self.sources as u32,
            _ if offset == STATUS[1] => (self.sources >> 32) as u32,
            PENDING_LINES => self.pending_lines().fold(0, |lines, line| lines | 1 << line),
            _ => self.registers[offset as usize / 4],
        }
    }

    pub fn write(&mut self, offset: u32, value: u32) {
        self.registers[offset as usize / 4] = value;
    }

    /// The line that the core should take now.
    pub fn most_urgent(&self) -> Option<u32> {
        let priority = |&line: &u32| self.registers[PRIORITIES + line as usize];
        self.pending_lines()
            .max_by_key(priority)
            .filter(|line| priority(line) >= self.registers[THRESHOLD].max(1))
    }

    /// The HAL raises the threshold while a handler runs.
    pub fn is_in_interrupt(&self) -> bool {
        self.registers[THRESHOLD] > 1
    }

    fn pending_lines(&self) -> impl Iterator<Item = u32> {
        let rests =
            std::iter::successors(Some(self.sources), |rest| Some(rest & rest.wrapping_sub(1)));
        let lines = rests
            .take_while(|&rest| rest != 0)
            .map(|rest| self.registers[rest.trailing_zeros() as usize] & 31);
        lines.filter(|&line| line != 0 && self.registers[ENABLED_LINES] >> line & 1 != 0)
    }
}
