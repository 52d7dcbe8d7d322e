//! What an oscilloscope and a logic analyser would see.

use anyhow::{Result, bail};

use super::Trial;
use crate::bench::CYCLES_PER_MS;
use crate::chip::CYCLES_PER_S;
use crate::dac::Part;

/// The guide's wiring, with the numbers that the chip's GPIO matrix has for the signals. The
/// console's TX is on the UART's own pin, and does not pass through it.
const OUTPUTS: [(&str, u32, u32); 3] = [("SCK", 8, 63), ("SDI", 2, 65), ("the display's TX", 5, 9)];
const INPUTS: [(&str, u32, u32); 2] = [("the console's RX", 20, 6), ("the display's RX", 4, 9)];

impl Trial {
    pub(super) fn check_the_wiring(&mut self) {
        for (name, pin, signal) in OUTPUTS {
            let is_wired = self.bench.chip.bus().signal_on_pin(pin) == signal;
            self.expect(is_wired, format!("{name} is not on GPIO{pin}"));
        }
        for (name, pin, signal) in INPUTS {
            let is_wired = self.bench.chip.bus().pin_of_signal(signal) == pin;
            self.expect(is_wired, format!("{name} is not on GPIO{pin}"));
        }
        let baud = self.bench.chip.bus().uarts[0].baud();
        self.expect(baud.abs_diff(115_200) < 1000, format!("the console runs at {baud} baud"));
    }

    /// The channel that GPIO0 and GPIO1 select.
    pub(super) fn selected_filter(&mut self) -> Option<u32> {
        self.bench.chip.bus().dac.updates.last().map(|update| update.pins & 3)
    }

    /// Times the R waves of the normal ECG that is playing, where they pass 0.6 mV.
    pub(super) fn measure_the_rate(&mut self) -> Result<()> {
        let (output, threshold_v) = match self.part {
            Part::Mcp4921 => (0, 3.3 * 0.55),
            Part::Mcp4922 | Part::Dac8568 => (1, 1.25 + 0.6 * 0.125),
        };
        let start = self.bench.chip.bus().dac.updates.len();
        self.bench.run_ms(5000)?;
        let rises = self.bench.chip.bus().dac.updates[start..].windows(2).filter(|pair| {
            pair[0].volts[output] < threshold_v && pair[1].volts[output] >= threshold_v
        });
        let beats: Vec<u64> = rises.map(|pair| pair[1].at).collect();
        let [first, .., last] = beats[..] else { bail!("the DAC played {} beats", beats.len()) };
        let bpm = 60.0 * (beats.len() - 1) as f64 * CYCLES_PER_S as f64 / (last - first) as f64;
        self.figures.bpm = Some((100.0 * bpm).round() / 100.0);
        self.expect((bpm - 75.0).abs() < 0.01, format!("a set 75 bpm is {bpm} at the DAC"));
        Ok(())
    }

    /// In each period since the start, the outputs must have changed once, and so all together.
    pub(super) fn check_every_sample(&mut self) {
        let period = CYCLES_PER_S / if self.part == Part::Mcp4921 { 4000 } else { 1000 };
        let dac = &self.bench.chip.bus().dac;
        let is_whole = dac.bad_words == 0;
        let phases = || {
            (0..)
                .zip(&dac.updates)
                .map(|(index, each): (u64, _)| each.at as i64 - (index * period) as i64)
        };
        let spread = phases()
            .max()
            .zip(phases().min())
            .map_or(u64::MAX, |(latest, earliest)| latest.abs_diff(earliest));
        self.figures.latest_sample_us = spread / (CYCLES_PER_MS / 1000);
        self.expect(is_whole, "the DAC was sent a word that it would not take");
        self.expect(spread < period, "a sample came more than a period late");
    }

    pub(super) fn stop_the_timer(&mut self) -> Result<()> {
        self.bench.chip.bus().timers[1].is_broken = true;
        self.bench.wait_for("the watchdog, with the sample timer stopped", 2100, |bench| {
            bench.is_watchdog_due().then_some(())
        })
    }
}
