//! Prints a hash of each condition's samples and of some drawn subjects', for comparing with the host's.

#![no_std]
#![no_main]

fn run() -> Result<(), biosim_core::Error> {
    bare_metal::hashes::report(bare_metal::platform::print_line)?;
    bare_metal::hashes::report_subjects(bare_metal::platform::print_line)
}

bare_metal::start_in!(run);
