#![no_main]

use biosim::{Dataset, Signal};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&first, Ok(text))) =
        bytes.split_first().map(|(first, rest)| (first, str::from_utf8(rest)))
    else {
        return;
    };
    let options =
        text.lines().take(12).filter_map(|line| line.get(..line.len().min(80))?.split_once(' '));
    let signal = Signal::ALL[usize::from(first) % Signal::ALL.len()];
    let Ok(dataset) = Dataset::new(signal, 4, options.chain([("duration", "0.2")])) else { return };

    // Whatever is accepted never fails on a draw, and its own spelling is the same data set.
    let again = Dataset::new(signal, 4, dataset.options()).unwrap();
    for index in 0..4 {
        let (record, row) = dataset.record_and_row(index).unwrap();
        assert!(record.samples().iter().all(|sample| sample.is_finite()));
        assert_eq!(row, again.row(index).unwrap());
    }
});
