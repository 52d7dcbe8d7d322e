//! Prints a hash of each condition's samples, for comparing with the host's.

#![no_std]
#![no_main]

bare_metal::start_in!(|| bare_metal::hashes::report(bare_metal::platform::print_line));
