#![no_main]

use biosim_device::{Console, SampleQueue};
use biosim_fuzz::bench::{Bench, Port};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (queue, mut scenarios) = (SampleQueue::new(), Default::default());
    let (mut bench, mut console) = (Bench::new(&queue, &mut scenarios), Console::new(115_200));
    let typed = [bytes, b"\nend\nplot off\nstop\nstatus\n"].concat();
    let mut port = Port { incoming: &typed, sent: Vec::new() };
    while !port.incoming.is_empty() {
        bench.run_5_ms();
        let Ok(()) = console.poll(&mut bench.instrument, &mut port);
    }
    // It has read ahead, and takes a poll for each line that it reads or writes.
    for _ in 0..4000 {
        let Ok(()) = console.poll(&mut bench.instrument, &mut port);
    }
    // What was typed must not steer the terminal, and the console must still answer.
    let printed = String::from_utf8(port.sent).unwrap();
    assert!(!printed.replace("\r\n", "").contains(char::is_control), "{printed:?}");
    assert!(printed.ends_with("ok\r\n"), "{printed:?}");
});
