use std::io::Write as _;

use super::decimal;
use crate::description::Countdown;
use crate::read::is_only_a_name;
use crate::{Annotation, Column, Description, Error, Output, Rate, RecordSink, units};

/// Text is passed on in pieces of about this size.
pub(super) const PIECE_BYTES: usize = 1 << 16;
/// The longest that an `f32` gets in plain decimals, and a comma.
const CELL_BYTES: usize = 64;

/// Text as a cell that a spreadsheet will neither split nor take for a formula.
pub(super) fn cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = guard.to_owned() + &text.replace(char::is_control, " ");
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// How a column's values are written.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    /// A millionth of the unit, which is about all that an `f32` near 1 holds.
    Fine,
    /// The same for an `f32` near 1000.
    Coarse,
    Whole,
    /// The shortest text that reads back as the same `f32`, for values of unknown size.
    Exact,
}

impl Style {
    fn of(column: &Column) -> Self {
        match (column.name(), column.unit(), column.rest_level()) {
            (.., None) => Self::Exact,
            ("code", "", _) => Self::Whole,
            (.., Some(rest)) if rest.abs() >= 512.0 => Self::Coarse,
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
    /// In units of the last decimal place, with a remainder over `divisor`.
    fraction: u64,
    remainder: u64,
    step: (u64, u64),
    divisor: u64,
    places: u32,
    one_second: u64,
}

impl RowClock {
    /// Uses the fewest decimal places that are exact; or else eight, or more for a very high rate.
    fn new(rate: Rate) -> Self {
        let (samples, seconds) = rate.as_fraction();
        let period = |places: u32| {
            let scaled = 10u128.pow(places) * u128::from(seconds);
            ((scaled / u128::from(samples)) as u64, (scaled % u128::from(samples)) as u64)
        };
        let most = (8..16).find(|&places| period(places).0 >= 1000).unwrap_or(16);
        let places = (2..most).find(|&places| period(places).1 == 0).unwrap_or(most);
        Self {
            seconds: 0,
            seconds_text: ([b'0'; decimal::ROOM], 1),
            fraction: 0,
            remainder: samples / 2,
            step: period(places),
            divisor: samples,
            places,
            one_second: 10u64.pow(places),
        }
    }

    #[inline]
    fn write_and_advance(&mut self, text: &mut [u8], at: usize) -> usize {
        text[at..at + 16].copy_from_slice(&self.seconds_text.0[..16]);
        let at = decimal::write_long_fraction(
            text,
            at + self.seconds_text.1,
            self.fraction,
            self.places,
        );
        (self.fraction, self.remainder) =
            (self.fraction + self.step.0, self.remainder + self.step.1);
        if self.remainder >= self.divisor {
            (self.fraction, self.remainder) = (self.fraction + 1, self.remainder - self.divisor);
        }
        if self.fraction >= self.one_second {
            self.seconds += self.fraction / self.one_second;
            self.fraction %= self.one_second;
            self.seconds_text.1 = decimal::write_whole(&mut self.seconds_text.0, 0, self.seconds);
        }
        at
    }
}

/// Writes samples as CSV: `time_s`, then a column such as `II_mV` for each channel.
///
/// A model's channels have six decimals, or four on a DC level, and one named `code` with no unit
/// has none. Other channels keep every digit. A missing sample is an empty cell.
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
        let heading = |column: &Column| match (column.name(), column.unit()) {
            (name, "") if is_only_a_name(name) => cell(name),
            // "Normalised units" keep `Lead A` from being read as amperes, and `Clock` as a time.
            (name, "") => cell(&format!("{name}_NU")),
            (name, unit) if units::known(unit).is_some() => cell(&format!("{name}_{unit}")),
            (name, unit) => cell(&format!("{name} ({unit})")),
        };
        let headings: Vec<String> = description.columns().iter().map(heading).collect();
        let mut text = format!("time_s,{}\n", headings.join(",")).into_bytes();
        let length = text.len();
        text.resize(length + PIECE_BYTES + CELL_BYTES * (headings.len() + 2), 0);
        Self {
            output,
            countdown: Countdown::new(description),
            styles: description.columns().iter().map(Style::of).collect(),
            clock: RowClock::new(description.rate()),
            text,
            length,
        }
    }

    /// Passes on the rows that it has kept back.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.output.write(&self.text[..std::mem::take(&mut self.length)])
    }
}

fn write_exactly(text: &mut [u8], at: usize, sample: f32) -> usize {
    let mut room = &mut text[at..at + CELL_BYTES];
    if !sample.is_nan() {
        // There is room for any `f32`.
        let _ = write!(room, "{}", sample + 0.0);
    }
    at + CELL_BYTES - room.len()
}

impl RecordSink for CsvWriter {
    fn write(&mut self, frames: &[f32], _: &[Annotation]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        let are_ordinary = frames.iter().fold(true, |all, sample| all & (sample.abs() < 1e9));
        let (text, mut at) = (self.text.as_mut_slice(), self.length);
        for frame in frames.chunks_exact(self.styles.len()) {
            at = self.clock.write_and_advance(text, at);
            for (&sample, style) in frame.iter().zip(&self.styles) {
                text[at] = b',';
                at = match if are_ordinary || sample.abs() < 1e9 { *style } else { Style::Exact } {
                    Style::Fine => decimal::write_rounded::<6>(text, at + 1, sample),
                    Style::Coarse => decimal::write_rounded::<4>(text, at + 1, sample),
                    Style::Whole => decimal::write_whole(text, at + 1, u64::from(sample as u32)),
                    Style::Exact => write_exactly(text, at + 1, sample),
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
        self.flush()
    }
}
