#![no_main]

use biosim_device::SampleQueue;
use biosim_fuzz::bench::Bench;
use biosim_web::{Access, Monitor};
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (queue, mut scenarios) = (SampleQueue::new(), Default::default());
    let (mut bench, monitor) =
        (Bench::new(&queue, &mut scenarios), Monitor::<1>::new(Access::OPEN));
    let mut session = monitor.connect().unwrap();
    for command in String::from_utf8_lossy(bytes).lines() {
        assert!(session.receive(command));
        let mut results = 0;
        for _ in 0..20 {
            bench.run_5_ms();
            monitor.poll(&mut bench.instrument);
            while let Some(json) = session.next_message() {
                let message: Value = serde_json::from_str(json).expect(json);
                results += u32::from(message["type"] == "result");
            }
            if session.is_ready() {
                break;
            }
        }
        assert_eq!(results, 1, "{command}");
    }
});
