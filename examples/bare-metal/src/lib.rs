//! What the firmware programs share. `cargo xtask bare-metal` builds, runs and measures them.

#![no_std]

pub mod hashes;
#[cfg(all(target_os = "none", target_arch = "arm"))]
pub mod meter;
#[cfg(any(target_os = "none", target_arch = "wasm32"))]
pub mod platform;
pub mod player;
