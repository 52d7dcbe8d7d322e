//! What the fuzzers share. Each feeds bytes to one part, which must neither panic, hang nor swell.

pub mod bench;
#[path = "../../crates/biosim-sensors/tests/chips/bus.rs"]
pub mod bus;
pub mod files;
