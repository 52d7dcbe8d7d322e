//! `biosim beat`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use biosim::{Destination, Language, names};

use crate::input::{Source, Stretch};
use crate::{note, output};

#[derive(clap::Args)]
#[command(
    mut_arg("from", |flag| flag.required(true).help("Just before the P wave, counted from the first sample")),
    mut_arg("to", |flag| flag.required(true).help("Just after the T wave")),
    after_help = "\
Examples:
  biosim beat samples.csv --from 0.4 --to 1.0 -o beat.csv
  biosim generate playback --input beat.csv --hr 105 -o fast.png
  biosim beat 100.hea --channel V5 --from 0.8 --to 1.5 -o beat.rs"
)]
pub struct Arguments {
    /// Where to write: .csv, .rs (a Rust array), .h (a C header), or any format of 'convert' [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The signal, by name or number [default: the first]
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    /// The array's name in Rust or C
    #[arg(long, value_name = "NAME", default_value = "BEAT", value_parser = names::identifier)]
    name: String,
    #[command(flatten)]
    stretch: Stretch,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let file = output::file(arguments.output.as_deref());
    let source_file = file.filter(|path| Language::of(path).is_some());
    if let Some(path) = file.filter(|_| source_file.is_none()) {
        Destination::file(path).map_err(|error| anyhow!("{error}; or in .rs or .h"))?;
    }
    let input = arguments.source.open()?;
    let complex = input.cut_complex(&arguments.stretch.excerpt(&arguments.channel))?;
    let Some(path) = source_file else { return output::write(&complex.stream(), file, None) };
    complex.notes().iter().for_each(note);
    Ok(complex.save_array(path, &arguments.name)?)
}
