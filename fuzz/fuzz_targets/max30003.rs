#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| biosim_fuzz::bus::max30003(bytes));
