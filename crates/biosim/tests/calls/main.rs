//! The library as a program calls it. One test program builds faster than four.

mod datasets;
mod library;
mod live;
mod scoring;
