//! The board with all that is around it: a terminal, a display and phones.

use anyhow::{Context, Result, ensure};
use embedded_io::{Read, ReadReady, Write, WriteReady};
use simulated_nextion::Display;

use crate::chip::{CYCLES_PER_S, Chip};
use crate::phone::Phone;

pub const CYCLES_PER_MS: u64 = CYCLES_PER_S / 1000;
/// The radio carries at most one frame in each step.
const STEPS_PER_MS: u64 = 4;

const CONSOLE: usize = 0;
const DISPLAY: usize = 1;

pub struct Bench {
    pub chip: Chip,
    pub display: Display,
    pub phones: Vec<Phone>,
    /// What the console has printed since this was last cleared.
    pub printed: String,
    pub now_ms: u64,
    to_display: Vec<u8>,
}

impl Bench {
    pub fn new(chip: Chip) -> Self {
        let display = Display::empty(800, 480, &[24, 48]);
        Self {
            chip,
            display,
            phones: Vec::new(),
            printed: String::new(),
            now_ms: 0,
            to_display: Vec::new(),
        }
    }

    pub fn run_ms(&mut self, ms: u64) -> Result<()> {
        (0..ms).try_for_each(|_| self.pass_a_millisecond())
    }

    /// Runs until `look` finds something, and fails if that takes longer than this.
    pub fn wait_for<T>(
        &mut self,
        what: &str,
        most_ms: u64,
        mut look: impl FnMut(&mut Self) -> Option<T>,
    ) -> Result<T> {
        for _ in 0..most_ms {
            if let Some(found) = look(self) {
                return Ok(found);
            }
            self.pass_a_millisecond()?;
        }
        look(self).with_context(|| {
            format!("waited {most_ms} ms for {what}; the console printed:\n{:.2000}", self.printed)
        })
    }

    pub fn wait_for_text(&mut self, text: &str, most_ms: u64) -> Result<()> {
        self.wait_for(&format!("'{text}'"), most_ms, |bench| {
            bench.printed.contains(text).then_some(())
        })
    }

    pub fn type_bytes(&mut self, bytes: impl IntoIterator<Item = Option<u8>>) {
        self.feed(CONSOLE, bytes);
    }

    /// Bytes on the wire from the display. `None` is one that noise has broken.
    pub fn disturb_the_display(&mut self, bytes: impl IntoIterator<Item = Option<u8>>) {
        self.feed(DISPLAY, bytes);
    }

    /// How many commands the console has answered in `printed`.
    pub fn answers(&self) -> usize {
        let whole_lines = self.printed.split_inclusive('\n').filter(|line| line.ends_with('\n'));
        whole_lines.filter(|&line| line == "ok\n" || line.starts_with("error: ")).count()
    }

    /// Whether the watchdog would have restarted the chip by now.
    pub fn is_watchdog_due(&mut self) -> bool {
        let bus = self.chip.bus();
        bus.timers
            .iter()
            .filter_map(|timers| timers.watchdog_deadline())
            .any(|deadline| deadline <= bus.now)
    }

    fn feed(&mut self, uart: usize, bytes: impl IntoIterator<Item = Option<u8>>) {
        let bus = self.chip.bus();
        bus.uarts[uart].feed(bytes, bus.now);
    }

    fn pass_a_millisecond(&mut self) -> Result<()> {
        ensure!(!self.is_watchdog_due(), "the watchdog restarted the chip");
        for step in 1..=STEPS_PER_MS {
            self.chip
                .run_until(self.now_ms * CYCLES_PER_MS + step * CYCLES_PER_MS / STEPS_PER_MS)?;
            self.chip.run_the_radio()?;
        }
        self.now_ms += 1;
        let sent = std::mem::take(&mut self.chip.bus().uarts[CONSOLE].sent);
        self.printed.extend(sent.into_iter().filter(|&byte| byte != b'\r').map(char::from));
        self.serve_the_display()?;

        let frames = std::mem::take(&mut self.chip.radio.outgoing);
        for phone in self.phones.iter_mut().filter(|phone| !phone.has_vanished) {
            phone.air.heard.extend(frames.iter().cloned());
            phone.poll(self.now_ms);
            self.chip.radio.incoming.append(&mut phone.air.said);
        }
        Ok(())
    }

    fn serve_the_display(&mut self) -> Result<()> {
        let uart = &mut self.chip.bus().uarts[DISPLAY];
        self.display.host_baud = uart.baud();
        self.to_display.append(&mut uart.sent);
        self.display.pass_a_millisecond();
        if !self.to_display.is_empty() && self.display.write_ready()? {
            let count = self.display.write(&self.to_display)?;
            self.to_display.drain(..count);
        }
        let mut byte = [0];
        while self.display.read_ready()? && self.display.read(&mut byte)? == 1 {
            self.feed(DISPLAY, byte.map(Some));
        }
        Ok(())
    }
}
