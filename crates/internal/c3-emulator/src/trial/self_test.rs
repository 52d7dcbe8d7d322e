//! The board's own report, against what the emulator knows.

use anyhow::{Context, Result};

use super::Trial;

/// The whole number that follows these words.
fn figure_after(text: &str, words: &str) -> Result<usize> {
    let rest = text.split_once(words).map_or("", |(_, rest)| rest);
    rest.split(' ')
        .next()
        .and_then(|word| word.parse().ok())
        .with_context(|| format!("no '{words}' in:\n{text}"))
}

impl Trial {
    pub(super) fn run_the_self_test(&mut self) -> Result<()> {
        self.order("subject off; start ecg normal")?;
        self.bench.run_ms(2500)?;
        self.bench.printed.clear();
        self.bench.type_bytes(b"selftest\r".map(Some));
        self.bench.wait_for_text("--- end of self-test ---", 15_000)?;
        self.bench.run_ms(100)?;
        let block = self.bench.printed.clone();
        eprintln!("{block}");

        let has_passed = block.contains("result: pass\n")
            && block.matches("as on the PC").count() == 6
            && block.contains("loopback: follows the DAC");
        self.expect(has_passed && !block.contains("passphrase"), &block);
        let (said, (used, _)) =
            (figure_after(&block, "stack of core 0: ")?, self.bench.chip.stack_use()?);
        self.expect(
            said.abs_diff(used) < 4,
            format!("the self-test saw {said} bytes of stack, not {used}"),
        );
        let load = figure_after(&block, "load of the main loop: ")?;
        self.expect(
            (5..70).contains(&load),
            format!("the self-test gives a plain ECG a load of {load} %"),
        );
        self.order("play")?;
        self.count_underruns("the self-test")
    }
}
