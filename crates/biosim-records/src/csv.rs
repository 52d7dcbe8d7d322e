use std::fmt::Write as _;

use biosim_core::{Channel, Event};

use crate::description::Countdown;
use crate::{Description, Error, Output, RecordSink, decimal};

/// Text is passed on in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;

/// How a column's values are written.
#[derive(Clone, Copy, Debug)]
enum Style {
    /// A millionth of the unit, which is about all that an `f32` near 1 holds.
    Fine,
    /// The same for an `f32` near 1000.
    Coarse,
    Whole,
}

impl Style {
    fn of(channel: &Channel) -> Self {
        match (channel.name(), channel.unit()) {
            ("code", "") => Self::Whole,
            _ if channel.rest_level().abs() >= 512.0 => Self::Coarse,
            _ => Self::Fine,
        }
    }
}

/// The time of each row, counted exactly and rounded only for display.
#[derive(Debug)]
struct RowClock {
    seconds: u64,
    /// Those as text, and its length, since they change only once in many rows.
    seconds_text: ([u8; decimal::ROOM], usize),
    /// In units of the last decimal place, with a remainder over `millihertz`.
    fraction: u32,
    remainder: u32,
    step: (u32, u32),
    millihertz: u32,
    places: u32,
    one_second: u32,
}

impl RowClock {
    /// Uses the fewest decimal places that are exact, or else eight.
    fn new(millihertz: u32) -> Self {
        let period = |places: u32| {
            (
                10u64.pow(places + 3) / u64::from(millihertz),
                10u64.pow(places + 3) % u64::from(millihertz),
            )
        };
        let places = (2..8).find(|&places| period(places).1 == 0).unwrap_or(8);
        let step = (period(places).0 as u32, period(places).1 as u32);
        Self {
            seconds: 0,
            seconds_text: ([b'0'; decimal::ROOM], 1),
            fraction: 0,
            remainder: millihertz / 2,
            step,
            millihertz,
            places,
            one_second: 10u32.pow(places),
        }
    }

    #[inline]
    fn write_and_advance(&mut self, text: &mut [u8], at: usize) -> usize {
        text[at..at + 16].copy_from_slice(&self.seconds_text.0[..16]);
        let at =
            decimal::write_fraction(text, at + self.seconds_text.1, self.fraction, self.places);
        (self.fraction, self.remainder) =
            (self.fraction + self.step.0, self.remainder + self.step.1);
        if self.remainder >= self.millihertz {
            (self.fraction, self.remainder) = (self.fraction + 1, self.remainder - self.millihertz);
        }
        if self.fraction >= self.one_second {
            (self.seconds, self.fraction) = (self.seconds + 1, self.fraction - self.one_second);
            self.seconds_text.1 = decimal::write_whole(&mut self.seconds_text.0, 0, self.seconds);
        }
        at
    }
}

/// Writes samples as CSV: `time_s`, then a column such as `II_mV` for each channel. A channel named
/// `code`, with no unit, is written as whole numbers.
#[derive(Debug)]
pub struct CsvWriter {
    output: Output,
    countdown: Countdown,
    styles: Vec<Style>,
    clock: RowClock,
    text: Vec<u8>,
    length: usize,
}

impl CsvWriter {
    /// Starts a table.
    pub fn new(output: Output, description: &Description) -> Self {
        let mut header = String::from("time_s");
        for channel in &description.channels {
            let joint = if channel.unit().is_empty() { "" } else { "_" };
            header.extend([",", channel.name(), joint, channel.unit()]);
        }
        header.push('\n');
        let (length, mut text) = (header.len(), header.into_bytes());
        text.resize(length + PIECE_BYTES + decimal::ROOM * (description.channels.len() + 2), 0);
        Self {
            output,
            countdown: Countdown::new(description),
            styles: description.channels.iter().map(Style::of).collect(),
            clock: RowClock::new(description.rate.millihertz()),
            text,
            length,
        }
    }
}

impl RecordSink for CsvWriter {
    fn write(&mut self, frames: &[f32], _: &[Event]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        if !frames.iter().fold(true, |all, sample| all & (sample.abs() < 1e9)) {
            return Err(Error::Unsupported("a sample is NaN, or a billion or more".into()));
        }
        let (text, mut at) = (self.text.as_mut_slice(), self.length);
        for frame in frames.chunks_exact(self.styles.len()) {
            at = self.clock.write_and_advance(text, at);
            for (&sample, style) in frame.iter().zip(&self.styles) {
                text[at] = b',';
                at = match style {
                    Style::Fine => decimal::write_rounded::<6>(text, at + 1, sample),
                    Style::Coarse => decimal::write_rounded::<4>(text, at + 1, sample),
                    Style::Whole => decimal::write_whole(text, at + 1, u64::from(sample as u32)),
                };
            }
            text[at] = b'\n';
            at += 1;
            if at >= PIECE_BYTES {
                self.output.write(&text[..at])?;
                at = 0;
            }
        }
        self.length = at;
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()?;
        self.output.write(&self.text[..std::mem::take(&mut self.length)])
    }
}

/// Writes every event as CSV: `time_s,event,label`.
#[derive(Debug)]
pub struct EventCsvWriter {
    output: Output,
    text: String,
}

impl EventCsvWriter {
    /// Starts a table.
    pub fn new(output: Output) -> Self {
        Self { output, text: "time_s,event,label\n".into() }
    }
}

impl RecordSink for EventCsvWriter {
    fn write(&mut self, _: &[f32], events: &[Event]) -> Result<(), Error> {
        for event in events {
            let (seconds, micros) = (event.time_us() / 1_000_000, event.time_us() % 1_000_000);
            // Writing to a string cannot fail.
            let _ = writeln!(self.text, "{seconds}.{micros:06},{},{}", event.kind(), event.label());
        }
        if self.text.len() >= PIECE_BYTES { self.finish() } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.output.write(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}
