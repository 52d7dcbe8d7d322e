//! Bad input. None of it may stop the signal, and each loss must be reported on the console.

use anyhow::Result;

use super::Trial;
use super::network::WATCHERS;

/// Every value of a byte in a scrambled order, with a broken one now and then.
fn noise() -> impl Iterator<Item = Option<u8>> {
    (0..1000_u32).map(|index| (index % 50 != 49).then_some((index * 167 % 256) as u8))
}

impl Trial {
    pub(super) fn trouble_the_console(&mut self) -> Result<()> {
        let flood = "filter\r".repeat(800);
        for bytes in [noise().collect::<Vec<_>>(), flood.bytes().map(Some).collect()] {
            self.bench.printed.clear();
            self.bench.type_bytes(bytes);
            self.bench.wait_for_text("note: input was lost", 20_000)?;
            self.wait_for_silence()?;
            // This ends whatever line the trouble left.
            self.bench.type_bytes([Some(b'\r')]);
            self.bench.run_ms(100)?;
            let status = self.ask("status")?;
            self.expect(status.contains("running ecg normal") && status.ends_with("ok\n"), status);
        }
        Ok(())
    }

    fn wait_for_silence(&mut self) -> Result<()> {
        while !std::mem::take(&mut self.bench.printed).is_empty() {
            self.bench.run_ms(200)?;
        }
        Ok(())
    }

    pub(super) fn trouble_the_display(&mut self) -> Result<()> {
        self.bench.printed.clear();
        self.bench.disturb_the_display(noise());
        self.bench.wait_for_text("faults on its line", 6000)?;
        self.bench.display.restart(false);
        self.bench.wait_for_text("note: no display answers", 3000)?;
        self.bench.wait_for("the display to be drawn again", 4000, |bench| {
            bench.display.canvas.shows("75").then_some(())
        })
    }

    pub(super) fn lose_a_phone(&mut self) -> Result<()> {
        self.bench.printed.clear();
        self.bench.phones[0].has_vanished = true;
        self.bench.wait_for_text("note: web clients: 3", 20_000)?;
        self.watch(WATCHERS, 80)?;
        let watchers = self.count_watchers()?;
        self.expect(
            watchers == WATCHERS,
            "a new phone did not take the place of one that vanished",
        );
        Ok(())
    }
}
