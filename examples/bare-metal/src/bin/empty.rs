//! A firmware with no model, whose size the others are measured from.

#![no_std]
#![no_main]

fn run() -> Result<(), ()> {
    core::hint::black_box(Ok(()))
}

bare_metal::start_in!(run);
