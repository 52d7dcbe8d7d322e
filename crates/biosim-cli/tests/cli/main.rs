//! Runs the program as a user would.

mod serve;
mod support;

mod bad_input;
mod failures;
mod formats;
mod generate;
mod list;
mod plots;
mod recordings;
