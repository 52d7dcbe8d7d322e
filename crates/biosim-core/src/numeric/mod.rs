//! Small numeric types: a checked [`SampleRate`], the [`Bounds`] of a range, and the kinds of
//! [`Interpolation`].
//!
//! The arithmetic, clocks and random streams that give every chip the same bits are also here, and
//! are private.

#[macro_use]
mod placeholder;
mod bounds;
mod curve;
mod interpolation;
pub(crate) mod kernel;
pub(crate) mod math;
mod ramp;
mod random;
pub(crate) mod renderer;
mod section;
mod time;
mod vectors;

pub use bounds::Bounds;
pub(crate) use curve::{Course, Cubic, Curve};
pub use interpolation::Interpolation;
pub(crate) use interpolation::RatePhase;
pub(crate) use placeholder::{Placeholder, replace};
pub(crate) use ramp::Ramp;
pub(crate) use random::{Purpose, Random, normal_table, whole_normal_table};
pub(crate) use section::Section;
pub use time::SampleRate;
pub(crate) use time::{Clock, Span, WrappingTime, interval_us};
pub(crate) use vectors::{IS_HOSTED, keep_in_order, with_wide_vectors};
