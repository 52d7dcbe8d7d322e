//! Measures samples as an instrument would, with nothing from the models and no labels.
//!
//! Every function takes one channel and its rate. NaN is a missing sample. Amplitudes are
//! in the samples' own unit. Each kind of figures also has a [`Meter`], which takes the samples
//! piece by piece.

mod beats;
mod doubt;
mod ecg;
mod emg;
mod fourier;
mod levels;
mod meter;
mod normal;
mod path;
mod peaks;
mod ppg;
mod pulses;
mod qrs;
mod rhythm;
mod search;
mod series;
mod spectrum;
mod stretches;
mod typical;
mod variability;

pub use doubt::{Cause, Doubt};
pub use ecg::{EcgFigures, Waves};
pub use emg::EmgFigures;
pub use levels::Levels;
pub use meter::Meter;
pub use ppg::{Polarity, PpgFigures};
pub use rhythm::Rhythm;
pub use spectrum::Spectrum;
pub use typical::TypicalBeat;
pub use variability::Variability;
