//! Opens the file that a command is given, and takes the wanted stretch of it.

use std::path::PathBuf;

use anyhow::Result;
use biosim::biosim_records::{DecimalMark, Rate};
use biosim::{Excerpt, Input, ReadOptions};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::parsers::parse_seconds;
use crate::{STANDARD_STREAM, note};

#[derive(clap::Args, Default)]
pub struct Source {
    /// A table (CSV, TSV, an oscilloscope's export), a WFDB header, EDF, WAV or .npy; - is standard input
    pub file: PathBuf,
    /// The sample rate of an .npy, or of a table if it has no times or they are to be ignored
    #[arg(short, long, value_name = "HZ", allow_hyphen_values = true, help_heading = "Reading")]
    pub rate: Option<f64>,
    /// A table's decimal mark, if its numbers could be read either way
    #[arg(long, value_name = "MARK", value_parser = decimal_parser(), ignore_case = true, help_heading = "Reading")]
    pub decimal: Option<DecimalMark>,
    /// The unit of the signals for which the file gives none, such as mV
    #[arg(long, help_heading = "Reading")]
    pub unit: Option<String>,
    /// The extension of a WFDB record's annotation file [default: atr, if there is one]
    #[arg(long, value_name = "EXTENSION", help_heading = "Reading")]
    pub annotator: Option<String>,
}

#[derive(clap::Args, Clone, Copy)]
pub struct Stretch {
    /// Where to start, counted from the first sample
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_hyphen_values = true)]
    pub from: Option<f64>,
    /// Where to end
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_hyphen_values = true)]
    pub to: Option<f64>,
}

fn decimal_parser() -> impl TypedValueParser<Value = DecimalMark> {
    PossibleValuesParser::new(["point", "comma"]).map(|name| {
        if name.eq_ignore_ascii_case("point") { DecimalMark::Point } else { DecimalMark::Comma }
    })
}

impl Source {
    /// Tells the user whatever had to be assumed.
    pub fn open(&self) -> Result<Input> {
        self.open_with(false)
    }

    /// The record has no tracks if the file has only annotations, and those are enough.
    pub fn open_with(&self, annotations_are_enough: bool) -> Result<Input> {
        let mut options = ReadOptions::default();
        if annotations_are_enough {
            options = options.with_annotations_alone();
        }
        if let Some(unit) = &self.unit {
            options = options.with_unit(unit);
        }
        if let Some(hz) = self.rate {
            options = options.with_rate(Rate::from_hz(hz)?);
        }
        if let Some(mark) = self.decimal {
            options = options.with_decimal_mark(mark);
        }
        if let Some(extension) = &self.annotator {
            options = options.with_annotator(extension.trim_start_matches('.'));
        }
        let input = if self.file == *STANDARD_STREAM {
            Input::from_stdin(&options)?
        } else {
            Input::open(&self.file, &options)?
        };
        input.notes().iter().for_each(note);
        Ok(input)
    }
}

impl Stretch {
    pub fn excerpt<'a>(self, channels: impl IntoIterator<Item = &'a String>) -> Excerpt {
        let excerpt =
            channels.into_iter().map(String::as_str).fold(Excerpt::new(), Excerpt::with_channel);
        let excerpt = self.from.into_iter().fold(excerpt, Excerpt::with_start_s);
        self.to.into_iter().fold(excerpt, Excerpt::with_end_s)
    }
}
