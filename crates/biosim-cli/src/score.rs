//! `biosim score`.

use std::path::PathBuf;

use anyhow::Result;
use biosim::Scoring;

use crate::parsers::parse_seconds;
use crate::{note, stdout};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biosim score 100.atr 100.qrs
  biosim score pvc.hea found.csv --plot misses.png
  biosim score data detections --json

It follows the beat-by-beat rules of ANSI/AAMI EC57, and claims no conformity with that standard.")]
pub struct Arguments {
    /// The true beats: a WFDB record or annotation file, EDF+, a CSV with time_s and perhaps label, or a folder of them
    reference: PathBuf,
    /// The detector's beats, likewise; in a folder, each file is named for its record
    detections: PathBuf,
    /// Print JSON, which lists every miss
    #[arg(long)]
    json: bool,
    /// Also draw the signal around the misses: .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Where to start [default: 300 in a record that is longer, and otherwise 0]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_hyphen_values = true, help_heading = "Rules")]
    from: Option<f64>,
    /// Where to end
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_hyphen_values = true, help_heading = "Rules")]
    to: Option<f64>,
    /// How far apart a beat and its detection may be [default: 150]
    #[arg(long, value_name = "MS", allow_hyphen_values = true, help_heading = "Rules")]
    window: Option<f64>,
    /// Count a folder's paced records in its totals
    #[arg(long, help_heading = "Rules")]
    with_paced: bool,
    /// The rate of the samples that the detections count, if their file does not state it [default: the record's]
    #[arg(short, long, value_name = "HZ", allow_hyphen_values = true, help_heading = "Reading")]
    rate: Option<f64>,
    /// The ending of the references' files [default: atr, events.csv, edf or csv]
    #[arg(long, value_name = "EXTENSION", help_heading = "Reading")]
    annotator: Option<String>,
    /// The ending of the detections' files, if a record has several
    #[arg(long, value_name = "EXTENSION", help_heading = "Reading")]
    detector: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut scoring = arguments.rate.into_iter().try_fold(Scoring::new(), Scoring::with_rate_hz)?;
    scoring = arguments.from.into_iter().fold(scoring, Scoring::with_start_s);
    scoring = arguments.to.into_iter().fold(scoring, Scoring::with_end_s);
    scoring = arguments.window.into_iter().fold(scoring, Scoring::with_window_ms);
    scoring = arguments.annotator.as_deref().into_iter().fold(scoring, Scoring::with_annotator);
    scoring = arguments.detector.as_deref().into_iter().fold(scoring, Scoring::with_detector);
    if arguments.with_paced {
        scoring = scoring.with_paced_records();
    }
    let score = scoring.compare_files(&arguments.reference, &arguments.detections)?;
    arguments.plot.iter().try_for_each(|path| score.save_plot(path))?;
    score.notes.iter().for_each(note);
    stdout::print(&score, arguments.json)
}
