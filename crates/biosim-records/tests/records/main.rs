//! Reading files that were written by hand, by another crate and by our own writers.

mod binary_formats;
mod measuring;
mod round_trips;
mod stored;
mod support;
mod tables;
