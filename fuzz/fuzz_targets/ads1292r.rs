#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| biosim_fuzz::bus::ads1292r(bytes));
