//! `biosim generate`.

mod arguments;
mod dac_column;
mod playing;
mod request;
mod script;

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Result, bail, ensure};
pub use arguments::Arguments;
use biosim_records::{
    CsvWriter, EdfWriter, EventCsvWriter, Output, RecordSink, StagedFiles, Survey, WavWriter,
    WfdbWriter,
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use request::Request;

use crate::interrupt::Interrupt;
use crate::note;
use crate::plot::{Picture, Plotter};

/// The file name that stands for standard output.
const STANDARD_OUTPUT: &str = "-";
/// Records with more samples than this get a progress bar.
const LONG_RECORD_SAMPLES: u64 = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Csv,
    Wfdb,
    Edf,
    Wav,
    Plot(Picture),
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        Ok(match extension.as_deref() {
            Some("csv") => Self::Csv,
            Some("hea") => Self::Wfdb,
            Some("edf") => Self::Edf,
            Some("wav") => Self::Wav,
            Some("svg") => Self::Plot(Picture::Svg),
            Some("png") => Self::Plot(Picture::Png),
            _ => bail!(
                "cannot tell the format of {}: end its name in .csv, .hea, .edf, .wav, .svg or .png",
                path.display()
            ),
        })
    }

    /// Whether its gains come from a first pass over the signal.
    fn needs_survey(self) -> bool {
        matches!(self, Self::Wfdb | Self::Edf | Self::Wav)
    }

    /// Finds what can be wrong before a long survey does.
    fn check(self, path: &Path, request: &Request) -> Result<()> {
        ensure!(
            request.dac.is_none() || !self.needs_survey(),
            "--dac needs CSV or a plot; {} has its own 16-bit scale",
            path.display()
        );
        match self {
            Self::Wfdb => WfdbWriter::record_name(path).map(drop)?,
            Self::Edf => EdfWriter::check(&request.description)?,
            Self::Wav => WavWriter::check(&request.description)?,
            Self::Csv | Self::Plot(_) => {}
        }
        if self.needs_survey() && (path.is_file() || !path.exists()) {
            StagedFiles::new().create(path)?;
        }
        Ok(())
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let request = Request::new(arguments)?;
    let path = arguments.output.as_deref().filter(|path| *path != Path::new(STANDARD_OUTPUT));
    let format = path.map_or(Ok(Format::Csv), Format::of)?;
    let interrupt = Interrupt::default();
    if path.is_some() || arguments.events.is_some() {
        interrupt.catch()?;
    }
    path.map(|path| format.check(path, &request)).transpose()?;

    let mut files = StagedFiles::new();
    let events =
        arguments.events.as_deref().map(|events| events_output(events, path.is_none(), &mut files));
    let mut events = events.transpose()?.map(EventCsvWriter::new);
    let progress = progress_bar(&request, format, path.is_none());
    let mut survey = Survey::new(request.description.clone());
    if format.needs_survey() {
        playing::play(&request, &mut [&mut survey], &progress, &interrupt)?;
    }
    let description = &request.description;
    let mut writer: Box<dyn RecordSink> = match (path, format) {
        (None, _) => Box::new(CsvWriter::new(crate::standard_output(), description)),
        (Some(path), Format::Csv) => Box::new(CsvWriter::new(files.create(path)?, description)),
        (Some(path), Format::Wfdb) => Box::new(WfdbWriter::create(path, &survey, &mut files)?),
        (Some(path), Format::Edf) => Box::new(EdfWriter::new(files.create(path)?, &survey)?),
        (Some(path), Format::Wav) => Box::new(WavWriter::new(files.create(path)?, &survey)?),
        (Some(path), Format::Plot(picture)) => {
            Box::new(Plotter::new(files.create(path)?, picture, description, &request.title))
        }
    };
    progress.suspend(|| request.notes.iter().for_each(note));

    let mut sinks: Vec<&mut dyn RecordSink> = vec![writer.as_mut()];
    sinks.extend(events.as_mut().map(|events| events as &mut dyn RecordSink));
    let dac = playing::play(&request, &mut sinks, &progress, &interrupt)?;
    progress.finish_and_clear();
    interrupt.check()?;
    files.commit()?;
    dac.and_then(|dac| dac.clipping_note()).into_iter().for_each(note);
    Ok(())
}

fn events_output(path: &Path, samples_use_stdout: bool, files: &mut StagedFiles) -> Result<Output> {
    if path == Path::new(STANDARD_OUTPUT) {
        ensure!(
            !samples_use_stdout,
            "the samples and the events cannot both go to standard output; add -o FILE"
        );
        return Ok(crate::standard_output());
    }
    let is_csv = Format::of(path).ok().is_none_or(|format| format == Format::Csv);
    ensure!(is_csv, "--events writes CSV, which {} would not be taken for", path.display());
    Ok(files.create(path)?)
}

/// A bar on standard error, if that is a terminal and the samples are not going there too.
fn progress_bar(request: &Request, format: Format, uses_stdout: bool) -> ProgressBar {
    let frames = request.description.frame_count();
    let is_long = frames * request.description.channels().len() as u64 > LONG_RECORD_SAMPLES;
    if !is_long || (uses_stdout && io::stdout().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left");
    let passes = if format.needs_survey() { 2 } else { 1 };
    ProgressBar::new(passes * frames)
        .with_style(style.unwrap_or(ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}
