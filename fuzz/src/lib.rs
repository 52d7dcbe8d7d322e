//! What the fuzzers share. Each feeds bytes to one part, which must neither panic, hang nor swell.

pub mod bench;
pub mod files;
