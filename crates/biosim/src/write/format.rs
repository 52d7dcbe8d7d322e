//! The formats that a record can be written in. A new one is a variant here and a writer in
//! `biosim-records`.

use std::path::Path;

use biosim_records::{
    CsvWriter, Description, EdfWriter, NpyWriter, RecordSink, StagedFiles, Survey, WavWriter,
    WfdbWriter,
};

use crate::plot::{PictureWriter, Plotter};
use crate::stream::About;
use crate::{Picture, Result, options};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Csv,
    Wfdb,
    Edf,
    Wav,
    Npy,
    Plot(Picture),
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn picture_format(path: &Path) -> Result<Picture> {
    match Format::of(path) {
        Ok(Format::Plot(picture)) => Ok(picture),
        _ => Err(advice!(
            options::PLOT,
            " takes a name that ends in .svg or .png, not ",
            path.display().to_string()
        )),
    }
}

impl Format {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "csv" => Self::Csv,
            "hea" => Self::Wfdb,
            "edf" => Self::Edf,
            "wav" => Self::Wav,
            "npy" => Self::Npy,
            "svg" => Self::Plot(Picture::Svg),
            "png" => Self::Plot(Picture::Png),
            _ => refuse!(
                "cannot tell the format of {}: end its name in .csv, .hea, .edf, .wav, .npy, .svg or .png",
                path.display()
            ),
        })
    }

    /// Whether its gains come from a first pass over the signal.
    pub(super) fn needs_survey(self) -> bool {
        matches!(self, Self::Wfdb | Self::Edf | Self::Wav)
    }

    pub(super) fn holds_annotations(self) -> bool {
        !matches!(self, Self::Csv | Self::Wav | Self::Npy)
    }

    /// Finds what can be wrong before a long survey does.
    pub(super) fn check(self, path: &Path, about: &About) -> Result<()> {
        match self {
            Self::Csv | Self::Npy | Self::Plot(_) => return Ok(()),
            _ if about.has_dac_codes => {
                let path = path.display();
                return Err(advice!(
                    options::DAC,
                    " needs CSV, NumPy or a plot; {path} has its own 16-bit scale"
                ));
            }
            // An annotation file with nothing in it has two bytes.
            Self::Wfdb
                if about.is_bare
                    && path.with_extension("atr").metadata().is_ok_and(|file| file.len() > 2) =>
            {
                refuse!(
                    "{} has labels, which these samples lack and would erase; choose another name, or put the samples in the record that was read",
                    path.display()
                )
            }
            Self::Wfdb => WfdbWriter::record_name(path).map(drop)?,
            Self::Edf => EdfWriter::check(&about.description)?,
            Self::Wav => WavWriter::check(&about.description)?,
        }
        if path.is_file() || !path.exists() {
            StagedFiles::new().making_folders().create(path)?;
        }
        Ok(())
    }

    pub(super) fn writer(
        self,
        path: &Path,
        About { description, title, .. }: &About,
        survey: &Survey,
        files: &mut StagedFiles,
    ) -> Result<Box<dyn RecordSink>> {
        Ok(match self {
            Self::Csv => Box::new(CsvWriter::new(files.create(path)?, description)),
            Self::Wfdb => Box::new(WfdbWriter::create(path, survey, files)?),
            Self::Edf => Box::new(EdfWriter::new(files.create(path)?, survey)?),
            Self::Wav => Box::new(WavWriter::new(files.create(path)?, survey)?),
            Self::Npy => Box::new(NpyWriter::new(files.create(path)?, description)),
            Self::Plot(picture) => Box::new(PictureWriter {
                output: files.create(path)?,
                plotter: Plotter::new(description, title)?,
                picture,
            }),
        })
    }

    /// Notes on the names and samples that it could not keep as they were.
    pub(super) fn losses(self, description: &Description, survey: &Survey) -> Vec<String> {
        let (most, rule) = match self {
            Self::Edf => {
                ([16, 8], "EDF's header takes 16 letters of a name and 8 of a unit, in ASCII")
            }
            Self::Wfdb | Self::Wav => ([usize::MAX; 2], "its header takes only ASCII"),
            Self::Csv | Self::Npy | Self::Plot(_) => return Vec::new(),
        };
        let mut notes = Vec::new();
        for column in description.columns() {
            let mut texts = [column.name(), column.unit()].into_iter().zip(most);
            if texts.any(|(text, most)| !text.is_ascii() || text.len() > most) {
                notes.push(format!("the name or unit of '{}' was changed: {rule}", column.name()));
            }
        }
        if let missing @ 1.. = survey.missing_samples()
            && self != Self::Wfdb
        {
            notes.push(format!(
                "only CSV and WFDB can mark a sample as missing; {missing} were written as the middle of the scale"
            ));
        }
        notes
    }
}
