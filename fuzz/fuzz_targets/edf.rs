#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    biosim_fuzz::files::read(&[("r.edf", bytes)], &Default::default());
});
