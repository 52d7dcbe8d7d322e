#![no_main]

use biosim_core::{Scenario, Signal};
use biosim_device::{Error, SampleQueue};
use biosim_fuzz::bench::Bench;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let (queue, mut scenarios) = (SampleQueue::new(), Default::default());
    let mut bench = Bench::new(&queue, &mut scenarios);
    for (number, line) in (1..).zip(text.lines().flat_map(|line| line.split('\r'))) {
        _ = bench.instrument.read_scenario_line(number, line);
    }
    let outcome = bench.instrument.start_scenario(None);
    let scenario = match text.parse::<Scenario>() {
        Ok(scenario) => scenario,
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
            return assert_eq!(outcome, Err(Error::Scenario(error)));
        }
    };
    assert!(outcome.is_ok() && scenario.unattended_s() >= 0.0);
    // What the reader let pass, a heart takes.
    let has_heart = matches!(scenario.signal(), Signal::Ecg | Signal::Patient | Signal::Bedside);
    assert!(!has_heart || bench.instrument.status().skipped_change().is_none());
    for turn in bytes.iter().rev().take(6) {
        (0..60).for_each(|_| bench.run_5_ms());
        let actions = bench.instrument.scene().unwrap().actions().chain(["next"]);
        let actions: Vec<String> = actions.map(String::from).collect();
        _ = bench.instrument.act(&actions[usize::from(*turn) % actions.len()]);
    }
});
