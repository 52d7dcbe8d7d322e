//! What an instrument wrote above or beside its numbers.

use super::cells::{last_digit, number};
use super::headings::split_unit;
use crate::{DecimalMark, units};

#[derive(Debug, Default)]
pub(super) struct Settings {
    /// From a stated rate or interval.
    pub(super) rate_hz: Option<f64>,
    pub(super) length: Option<f64>,
    pub(super) time_unit: Option<String>,
    /// One for each signal, in order.
    pub(super) units: Vec<String>,
    pub(super) names: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Key {
    Interval,
    Rate,
    Length,
    TimeUnit,
    Units,
    Names,
    Start,
}

fn key(text: &str) -> Option<Key> {
    let word: String =
        split_unit(text).0.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
    let of_samples =
        word.trim_start_matches("sampling").trim_start_matches("sample").trim_start_matches("time");
    Some(match (word.as_str(), of_samples) {
        (_, "interval" | "period" | "increment")
        | ("tinc" | "xinc" | "xincr" | "xincrement" | "dt" | "deltat" | "deltax", _) => {
            Key::Interval
        }
        ("fs" | "samplerate" | "samplingrate" | "samplefrequency" | "samplingfrequency", _) => {
            Key::Rate
        }
        ("recordlength", _) => Key::Length,
        ("horizontalunit" | "horizontalunits" | "xunit" | "xunits", _) => Key::TimeUnit,
        ("verticalunit" | "verticalunits" | "yunit" | "yunits" | "unit" | "units", _) => Key::Units,
        ("source" | "lead", _) => Key::Names,
        ("start" | "t0", _) => Key::Start,
        _ => return None,
    })
}

/// A cell's key, and the value after it if it has one, as in `tInc = 2e-6`.
fn key_and_value(cell: &str) -> Option<(Key, &str, &str)> {
    let (name, value) = cell.split_once(['=', ':']).unwrap_or((cell, ""));
    Some((key(name)?, name, value.trim()))
}

pub(super) fn is_setting(cell: &str) -> bool {
    key_and_value(cell).is_some()
}

/// Some makes put the channel before each value, as in `CH1:V`.
fn without_channel(value: &str) -> &str {
    value.rsplit(':').next().unwrap_or(value).trim()
}

/// A number's text, its value and the unit after it. A setting may be written with either mark.
fn quantity(text: &str) -> Option<(&str, f64, &str)> {
    let digits = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let value =
        number(digits, if digits.contains('.') { DecimalMark::Point } else { DecimalMark::Comma })?;
    Some((digits, value, text[digits.len()..].trim()))
}

/// The rate for an interval such as `0.00277778 sec`: a whole number, if rounding allows it.
pub(super) fn rate_of_interval(text: &str, unit_of_key: &str) -> Option<f64> {
    let (digits, value, unit) = quantity(text)?;
    let unit = [unit, unit_of_key, "s"].into_iter().find(|unit| !unit.is_empty())?;
    let hz = 1.0 / (value * units::seconds_in(unit)?);
    let doubt = 0.5 * last_digit(&digits.replace(',', "."), DecimalMark::Point).0 / value;
    Some(if doubt < 0.006 && (hz.round() / hz - 1.0).abs() <= doubt { hz.round() } else { hz })
}

fn stated_rate(text: &str, unit_of_key: &str) -> Option<f64> {
    // Its own digits cannot show whether the comma of 1,000 is decimal, but a rate seldom has three decimals.
    let (digits, value, unit) = quantity(text)?;
    let value = number(digits, DecimalMark::Point).unwrap_or(value);
    Some(value * [unit, unit_of_key].into_iter().find_map(hertz_in).unwrap_or(1.0))
}

/// For a unit such as `kHz` or `MSa/s`, and not for whatever word stands in the next cell.
fn hertz_in(unit: &str) -> Option<f64> {
    const ENDS: [&str; 5] = ["hz", "hertz", "/s", "/sec", "sps"];
    let prefixes = [("k", 1e3), ("K", 1e3), ("M", 1e6), ("G", 1e9), ("", 1.0)];
    prefixes.into_iter().filter(|_| !unit.is_empty()).find_map(|(prefix, factor)| {
        let rest = unit.strip_prefix(prefix)?.trim().to_lowercase();
        let is_a_unit =
            ["", "s", "sa"].contains(&rest.as_str()) || ENDS.iter().any(|end| rest.ends_with(end));
        is_a_unit.then_some(factor)
    })
}

impl Settings {
    /// Takes each key in these cells, with the values that follow it.
    pub(super) fn read_row<'a>(&mut self, cells: impl Iterator<Item = &'a str> + Clone) {
        for (index, cell) in cells.clone().enumerate() {
            let Some((key, name, own_value)) = key_and_value(cell) else { continue };
            let after = cells
                .clone()
                .skip(index + 1)
                .take_while(|cell| !cell.is_empty() && !is_setting(cell));
            let mut values = [own_value]
                .into_iter()
                .filter(|value| !value.is_empty())
                .chain(after)
                .map(without_channel);
            let unit_of_key = split_unit(name).1;
            match (key, values.next()) {
                (Key::Interval | Key::Rate, Some(value)) => {
                    let unit = values
                        .next()
                        .filter(|next| next.starts_with(char::is_alphabetic))
                        .unwrap_or(unit_of_key);
                    let read = if key == Key::Rate { stated_rate } else { rate_of_interval };
                    self.rate_hz = self.rate_hz.or(read(value, unit)).or(read(value, unit_of_key));
                }
                (Key::Length, Some(value)) => {
                    self.length = quantity(value).map(|(_, length, _)| length)
                }
                (Key::TimeUnit, Some(value)) => self.time_unit = Some(value.to_owned()),
                (Key::Units, first) => {
                    self.units.extend(first.into_iter().chain(values).map(str::to_owned))
                }
                (Key::Names, first) => {
                    self.names.extend(first.into_iter().chain(values).map(str::to_owned))
                }
                _ => {}
            }
        }
    }
}
