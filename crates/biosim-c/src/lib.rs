//! The models of `biosim-core` for C. `include/biosim.h` is made from this crate's public items.

#![no_std]
#![cfg_attr(
    not(test),
    deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)
)]
#![expect(clippy::missing_safety_doc, reason = "the header states one contract for every function")]

// Only the standard library can unwind, as a PC's builds do outside the profile `c`.
#[cfg(panic = "unwind")]
extern crate std;

mod attached;
mod chips;
mod directing;
mod kinds;
mod reading;
mod settings;
mod status;
mod storage;
#[cfg(test)]
mod tests;
mod text;

pub use chips::*;
pub use directing::*;
pub use kinds::*;
pub use reading::*;
pub use settings::*;
pub use status::*;
pub use storage::*;

/// `cargo xtask c` shows that a firmware links no call of this, unless it prints a float through
/// `biosim_explain`. It stops, and never unwinds into C.
#[cfg(panic = "abort")]
#[panic_handler]
#[inline(never)]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
