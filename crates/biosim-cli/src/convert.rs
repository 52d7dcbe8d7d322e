//! `biosim convert`.

use std::path::PathBuf;

use anyhow::Result;
use biosim_records::{EventCsvWriter, RecordSink};

use crate::input::{Input, Source, Stretch};
use crate::note;
use crate::output::{Destination, Format, PROGRAM};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biosim convert 100.hea -o 100.edf
  biosim convert 100.hea --channel MLII --from 60 --to 70 -o strip.png
  biosim convert column.txt --rate 360 -o record.hea")]
pub struct Arguments {
    /// Where to write; the extension picks the format: .csv, .hea (WFDB), .edf, .wav, .svg or .png [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Take only this signal, by name or number; may be repeated
    #[arg(long, value_name = "NAME")]
    channel: Vec<String>,
    /// Also write the annotations, as CSV
    #[arg(long, value_name = "FILE")]
    events: Option<PathBuf>,
    #[command(flatten)]
    stretch: Stretch,
    #[command(flatten)]
    source: Source,
}

/// Those that were asked for, or else all that have the first one's rate.
fn choose_tracks(input: &Input, names: &[String]) -> Result<Vec<usize>> {
    if !names.is_empty() {
        return Ok(names.iter().map(|name| input.record.find(name)).collect::<Result<_, _>>()?);
    }
    let tracks = input.record.tracks();
    let (taken, left): (Vec<usize>, Vec<usize>) =
        (0..tracks.len()).partition(|&index| tracks[index].rate == tracks[0].rate);
    if !left.is_empty() {
        let left: Vec<String> = left
            .iter()
            .map(|&index| format!("{} at {}", tracks[index].column.name(), tracks[index].rate))
            .collect();
        note(format_args!(
            "a record has one rate, here {}, so these were left out: {}. --channel takes them",
            tracks[0].rate,
            left.join(", ")
        ));
    }
    Ok(taken)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.output.as_deref().filter(|path| *path != "-").map(Format::of).transpose()?;
    let input = arguments.source.open()?;
    let selection = input.record.select(&choose_tracks(&input, &arguments.channel)?)?;
    let selection = input.narrow(selection, arguments.stretch, 0)?;
    let description =
        selection.description().clone().made_by(PROGRAM, &format!("converted from {}", input.name));

    let mut destination = Destination::new(arguments.output.as_deref(), input.record.files())?;
    let events = arguments.events.as_deref().map(|path| destination.events_output(path));
    let (mut events, mut annotation_count) = (events.transpose()?.map(EventCsvWriter::new), 0);
    let title = arguments
        .stretch
        .from
        .map_or(input.name.clone(), |from_s| format!("{}, from {from_s} s", input.name));
    destination.write(&description, &title, &[], |pass| {
        let mut blocks = selection.blocks()?;
        annotation_count = 0;
        while let Some(block) = blocks.next_block()? {
            pass.sink.write(&block.frames, &block.annotations)?;
            if let Some(events) = events.as_mut().filter(|_| pass.is_final) {
                events.write(&[], &block.annotations)?;
            }
            annotation_count += block.annotations.len();
            pass.advance((block.frames.len() / description.columns().len()) as u64)?;
        }
        Ok(())
    })?;
    events.as_mut().map(RecordSink::finish).transpose()?;

    let (format, start_s) = (destination.format, input.record.start_s());
    destination.commit()?;
    if annotation_count > 0 && events.is_none() && matches!(format, Format::Csv | Format::Wav) {
        note(format_args!(
            "this format has no place for the {annotation_count} annotations; --events FILE writes them"
        ));
    }
    if start_s != 0.0 {
        note(format_args!(
            "times now count from the first sample; the file's own clock began at {start_s} s"
        ));
    }
    Ok(())
}
