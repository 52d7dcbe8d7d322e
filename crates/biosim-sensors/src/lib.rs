#![doc = include_str!("../README.md")]
#![no_std]
// No bytes on a bus may cause a panic.
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod adc;
mod chips;
mod error;
mod fault;
mod feed;
mod hal;
mod light;
mod problem;
mod rig;
mod sensor;
mod world;

pub use adc::{Adc, Amplifier};
pub use chips::{Ads1292r, Ads1298, Max30003, Max30102};
pub use error::Error;
pub use fault::{Electrode, Fault};
pub use hal::{Delay, I2c, InputPin, OutputPin, Spi, SpiBus};
pub use light::{Photodiode, Spo2Curve};
pub use problem::{Problem, Problems};
pub use sensor::Sensor;
