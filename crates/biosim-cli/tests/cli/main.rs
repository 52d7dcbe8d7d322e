//! Runs the program as a user would.

mod resampling;
mod serve;
mod support;

mod bad_input;
mod equipment;
mod failures;
mod findings;
mod formats;
mod generate;
mod list;
mod plots;
mod recordings;
mod subjects;
