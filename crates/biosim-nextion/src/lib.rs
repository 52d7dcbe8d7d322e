#![doc = include_str!("../README.md")]
#![no_std]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod driver;
mod instruction;
mod panel;
mod reply;

pub use driver::{Driver, Event};
pub use instruction::{EncodeError, Instruction};
pub use panel::Panel;
pub use reply::{Failure, Parser, Reply, Text};

/// Ends every instruction and every reply.
const TERMINATOR: [u8; 3] = [0xff; 3];
