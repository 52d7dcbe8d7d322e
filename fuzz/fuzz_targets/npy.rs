#![no_main]

use biosim_records::{Rate, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default().with_rate(Rate::from_hz(50.0).unwrap());
    biosim_fuzz::files::read(&[("r.npy", bytes)], &options);
});
