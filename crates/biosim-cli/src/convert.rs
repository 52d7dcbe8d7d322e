//! `biosim convert`.

use std::path::PathBuf;

use anyhow::Result;
use biosim::{Destination, Excerpt};

use crate::input::{Source, Stretch};
use crate::{note, output, stdout};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biosim convert 100.hea -o 100.edf
  biosim convert 100.hea --channel MLII --from 60 --to 70 -o strip.png
  biosim convert 100.hea --resample 250 -o slower/100.hea
  biosim convert column.txt --rate 360 --unit mV -o record.hea")]
pub struct Arguments {
    /// Where to write; the extension picks the format: .csv, .hea (WFDB), .edf, .wav, .npy, .svg or .png [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Take only this signal, by name or number; may be repeated
    #[arg(long, value_name = "NAME")]
    channel: Vec<String>,
    /// Also write the annotations, as CSV
    #[arg(long, value_name = "FILE")]
    events: Option<PathBuf>,
    /// Bring every signal to this sample rate, with a filter against aliasing
    #[arg(long, value_name = "HZ", allow_hyphen_values = true)]
    resample: Option<f64>,
    #[command(flatten)]
    stretch: Stretch,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (samples, events) = (arguments.output.as_deref(), arguments.events.as_deref());
    // A long file takes a while to open, so a mistyped name is found first.
    output::file(samples).map(Destination::file).transpose()?;
    let excerpt = arguments.stretch.excerpt(&arguments.channel);
    let excerpt = arguments.resample.into_iter().fold(excerpt, Excerpt::with_rate_hz);
    let input = arguments.source.open_with(events.is_some())?;
    if !input.tracks().is_empty() {
        return output::write(&input.stream(&excerpt)?, samples, events);
    }
    let unused = Destination::csv(stdout::alone());
    let destination = match output::file(events) {
        Some(path) => unused.with_events_file(path)?,
        None => unused.with_events_output(stdout::alone()),
    };
    input.write_annotations(&excerpt, destination)?;
    note(format_args!("{} has no signal, so only its events were written", input.name()));
    Ok(())
}
