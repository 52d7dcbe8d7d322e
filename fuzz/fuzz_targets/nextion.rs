#![no_main]

use biosim_device::SampleQueue;
use biosim_fuzz::bench::{Bench, Port};
use biosim_nextion::Panel;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let queue = SampleQueue::new();
    let (mut bench, mut panel, mut port) = (Bench::new(&queue), Panel::new(), Port::default());
    // The bytes trickle in, so that they can answer what the panel asks.
    for chunk in bytes.chunks(4) {
        port.incoming = chunk;
        while !port.incoming.is_empty() {
            bench.run_5_ms();
            let Ok(()) = panel.poll(&mut bench.instrument, &mut port);
        }
    }
    let is_harmless = |&byte: &u8| byte == 0xff || byte == 0 || byte >= b' ';
    assert!(port.sent.iter().all(is_harmless), "{:?}", port.sent);
});
