//! Takes any model to a pin or a display.
//!
//! [`Resampler`] changes the sample rate and [`Filter`] the spectrum. [`DacScale`] turns samples into
//! a DAC's codes, and [`Attenuator`] gives the range for a resistor divider. [`Electrodes`] turns leads
//! into the voltages of a monitor's cable, and [`PeakDecimator`] keeps every peak on a narrow
//! display. [`BeatPairs`] matches a detector's beats with the true ones.

mod attenuator;
mod dac;
mod decimate;
mod electrodes;
mod filter;
mod pairing;
mod resample;

pub use attenuator::Attenuator;
pub use dac::DacScale;
pub use decimate::{DisplayPoint, PeakDecimator};
pub use electrodes::Electrodes;
pub use filter::Filter;
pub use pairing::{BeatPair, BeatPairs};
pub use resample::Resampler;
