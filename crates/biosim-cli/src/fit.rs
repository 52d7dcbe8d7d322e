//! `biosim fit`.

use std::path::PathBuf;

use anyhow::Result;
use biosim::Fit;

use crate::input::{Source, Stretch};
use crate::parsers::parse_seconds;
use crate::{note, output, stdout};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biosim fit 100.hea -o subject.json
  biosim generate ecg afib --subject subject.json --leads 12 -o afib.png
  biosim fit subject.json -o subject.rs")]
pub struct Arguments {
    /// Where to write: .json (a subject's file) or .rs (a function for a firmware) [default: JSON on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Take only this lead, by name or number; may be repeated
    #[arg(long, value_name = "NAME")]
    channel: Vec<String>,
    /// Fit the beats that are like the one at this time, counted from --from [default: the commonest]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    beat_at: Option<f64>,
    /// Print the subject's JSON, which says how well it fits, in the place of the report
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    stretch: Stretch,
    #[command(flatten)]
    source: Source,
}

fn fit(arguments: &Arguments) -> Result<Fit> {
    let path = &arguments.source.file;
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
        return Ok(Fit::read(path)?);
    }
    let input = arguments.source.open()?;
    let record = input.stream(&arguments.stretch.excerpt(&arguments.channel))?.to_record()?;
    record.notes().iter().for_each(note);
    Ok(arguments.beat_at.map_or_else(|| record.fit(), |time_s| record.fit_beat_at(time_s))?)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (fit, file) = (fit(arguments)?, output::file(arguments.output.as_deref()));
    file.map(|path| fit.save(path)).transpose()?;
    fit.notes().iter().for_each(note);
    if file.is_none() || arguments.json {
        return Ok(stdout::alone().write(fit.to_json().as_bytes())?);
    }
    stdout::print(&fit, false)
}
