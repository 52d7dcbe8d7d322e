//! The part of `hashes` that must fit a small chip: every model of the textbook patient.

#![no_std]
#![no_main]

fn run() -> Result<(), biosim_core::Error> {
    bare_metal::hashes::report(bare_metal::platform::print_line)
}

bare_metal::start_in!(run);
