//! Each chip is a table of registers and a small state machine.

mod ads129x;
mod max30003;
mod max30102;

pub use ads129x::{Ads1292r, Ads1298};
pub use max30003::Max30003;
pub use max30102::Max30102;

/// The field of a register from bit `high` down to bit `low`, as the data sheets give it.
const fn field(register: u32, high: u32, low: u32) -> u32 {
    register >> low & ((2 << (high - low)) - 1)
}

const fn bit(register: u32, place: u32) -> bool {
    field(register, place, place) == 1
}

/// The entry that a field chooses, or the last one.
fn pick<T: Copy + Default, const N: usize>(table: [T; N], index: u32) -> T {
    table.get(index as usize).or(table.last()).copied().unwrap_or_default()
}
