//! The part of `hashes` that `textbook-hashes` leaves out.

#![no_std]
#![no_main]

fn run() -> Result<(), biosim_core::Error> {
    bare_metal::hashes::report_subjects(bare_metal::platform::print_line)
}

bare_metal::start_in!(run);
