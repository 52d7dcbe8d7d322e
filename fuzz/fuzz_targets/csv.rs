#![no_main]

use biosim_records::{DecimalMark, Rate, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = match bytes.len() % 4 {
        0 => ReadOptions::default().with_rate(Rate::from_hz(50.0).unwrap()),
        1 => ReadOptions::default().with_decimal_mark(DecimalMark::Comma),
        _ => ReadOptions::default(),
    };
    biosim_fuzz::files::read(&[("r.csv", bytes)], &options);
});
