#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(any(
    all(feature = "esp32", feature = "esp32c3"),
    not(any(feature = "esp32", feature = "esp32c3"))
))]
compile_error!("enable exactly one of the features esp32 and esp32c3");

mod board;
mod error;
mod led;
mod network;
mod pin;

pub use board::{Board, Parts};
pub use error::Error;
pub use led::Led;
pub use network::{ADDRESS, Monitor, start_network};
pub use pin::Dac;
