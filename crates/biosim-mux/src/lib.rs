#![doc = include_str!("../README.md")]
#![no_std]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bank;
mod cd4051;

pub use bank::{BankError, FilterBank, RcFilter};
pub use cd4051::{Cd4051, Error};
