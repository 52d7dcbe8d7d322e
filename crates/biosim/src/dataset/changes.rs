//! The changes that every record of a data set has, each at a time that may be drawn.

use std::fmt;

use biosim_core::{Bounds, Signal};

use super::LONGEST_S;
use super::spread::{Dice, Limits, Spread};
use crate::generate::in_change;
use crate::{Change, Result};

/// Between two changes, in an option's text and in a manifest.
pub(super) const SEPARATOR: char = ';';

#[derive(Clone, Debug)]
pub(super) struct TimedChange {
    time_s: Spread,
    /// In one spelling.
    words: String,
}

impl TimedChange {
    /// `SECONDS:WORDS` or `LOW..HIGH:WORDS`.
    pub(super) fn parse(signal: Signal, text: &str) -> Result<Self> {
        let read = || {
            let (time, words) = text.split_once(':').unwrap_or(("0", ""));
            let change = Change::parse(&format!("0:{words}"), signal)?.to_string();
            let time_s = Spread::of_numbers("its time", time, Bounds::new(0.0, LONGEST_S))?;
            Ok(Self { time_s, words: change.trim_start_matches("0:").to_owned() })
        };
        read().map_err(|error| in_change(text, &error))
    }

    /// As a record's own option. `place` is its place among the changes, which keeps their throws apart.
    pub(super) fn draw(&self, dice: Dice, place: usize) -> String {
        let throw = Dice { attempt: 0, ..dice }.throw(&format!("at {place}"));
        format!("{}:{}", self.time_s.draw(throw, Limits::NONE).unwrap_or_default(), self.words)
    }

    /// The same at its latest time.
    pub(super) fn latest(&self) -> String {
        format!("{}:{}", self.time_s.ends().unwrap_or_default()[1], self.words)
    }
}

impl fmt::Display for TimedChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.time_s, self.words)
    }
}

pub(super) fn joined(changes: impl IntoIterator<Item = impl ToString>) -> String {
    let texts: Vec<String> = changes.into_iter().map(|change| change.to_string()).collect();
    texts.join(&SEPARATOR.to_string())
}
