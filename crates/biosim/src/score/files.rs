//! Finds the references and the detections that go together.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use biosim_records::Rate;

use super::beats::record_name;
use super::{Beats, Score, Scoring};
use crate::{Result, options};

/// Where a record's reference is looked for, in order.
const REFERENCE_ENDINGS: [&str; 4] = ["atr", "events.csv", "edf", "csv"];
/// A folder of records has these, and they are no detections.
const OTHER_ENDINGS: [&str; 12] =
    ["", "hea", "dat", "mat", "npy", "wav", "xws", "png", "svg", "json", "md", "log"];

/// The endings of a folder's files, by the name of their record.
fn endings_by_record(folder: &Path) -> Result<BTreeMap<String, Vec<String>>> {
    let entries = fs::read_dir(folder)
        .map_err(|cause| refusal!("cannot read {}: {cause}", folder.display()))?;
    let mut records = BTreeMap::<_, Vec<_>>::new();
    for path in entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file()) {
        let (file, name) =
            (path.file_name().unwrap_or_default().to_string_lossy(), record_name(&path));
        if !name.is_empty() && name != "manifest" {
            let ending = file[name.len()..].trim_start_matches('.').to_owned();
            records.entry(name).or_default().push(ending);
        }
    }
    Ok(records)
}

fn some_of(names: &[&String]) -> String {
    let first: Vec<String> =
        names.iter().take(5).map(|name| name.escape_debug().to_string()).collect();
    first.join(", ") + if names.len() > first.len() { " and more" } else { "" }
}

impl Scoring {
    /// The rate of the samples that the detections' files count, if they do not state it.
    ///
    /// # Errors
    ///
    /// If it is NaN or out of range.
    pub fn with_rate_hz(self, hz: f64) -> Result<Self> {
        Ok(Self { detection_options: self.detection_options.with_rate(Rate::from_hz(hz)?), ..self })
    }

    /// The ending of the references' files, if it is not `atr`, `events.csv`, `edf` or `csv`.
    #[must_use]
    pub fn with_annotator(self, ending: &str) -> Self {
        let ending = ending.trim_start_matches('.');
        Self {
            reference_options: self.reference_options.with_annotator(ending),
            annotator: Some(ending.into()),
            ..self
        }
    }

    /// The ending of the detections' files, if a record has several.
    #[must_use]
    pub fn with_detector(self, ending: &str) -> Self {
        let ending = ending.trim_start_matches('.');
        Self {
            detection_options: self.detection_options.with_annotator(ending),
            detector: Some(ending.into()),
            ..self
        }
    }

    /// Scores two [files of labels](biosim_records::LabelFile), or two folders of them, where files
    /// go together by their names up to the first dot. The folders may be one.
    ///
    /// # Errors
    ///
    /// As [`compare`](Self::compare), or if a file cannot be read, or it is not clear which to take.
    pub fn compare_files(
        &self,
        reference: impl AsRef<Path>,
        detections: impl AsRef<Path>,
    ) -> Result<Score> {
        let (reference, detections, mut notes) =
            (reference.as_ref(), detections.as_ref(), Vec::new());
        require!(
            reference.is_dir() == detections.is_dir(),
            "the reference and the detections must be two files or two folders that exist"
        );
        let files = if reference.is_dir() {
            self.pair_files(reference, detections, &mut notes)?
        } else {
            vec![[reference, detections].map(Path::to_owned)]
        };
        let read = |[reference, detections]: &[PathBuf; 2]| {
            let reference = Beats::read(reference, &self.reference_options, None)?;
            let detections = Beats::read(detections, &self.detection_options, Some(&reference))?;
            Ok((reference, detections))
        };
        let mut score = self.compare(files.iter().map(read))?;
        score.notes.extend(notes);
        Ok(score)
    }

    fn pair_files(
        &self,
        references: &Path,
        detections: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Vec<[PathBuf; 2]>> {
        let (truths, found) = (endings_by_record(references)?, endings_by_record(detections)?);
        let is_one_folder = references.canonicalize().ok() == detections.canonicalize().ok();
        let wanted =
            self.annotator.as_deref().map_or(REFERENCE_ENDINGS.to_vec(), |ending| vec![ending]);
        let (mut files, mut undetected) = (Vec::new(), Vec::new());
        for (name, endings) in &truths {
            let Some(truth) = wanted.iter().find(|&wanted| endings.iter().any(|own| own == wanted))
            else {
                continue;
            };
            let may_be_detections = |ending: &&String| match &self.detector {
                Some(detector) => *ending == detector,
                None => {
                    !(OTHER_ENDINGS.contains(&ending.as_str()) || is_one_folder && ending == truth)
                }
            };
            match found
                .get(name)
                .into_iter()
                .flatten()
                .filter(may_be_detections)
                .collect::<Vec<_>>()[..]
            {
                [] => undetected.push(name),
                [ending] => files.push([
                    references.join(format!("{name}.{truth}")),
                    detections.join(format!("{name}.{ending}")),
                ]),
                ref mut several => {
                    several.sort();
                    let (name, endings) = (name.escape_debug(), some_of(several));
                    return Err(advice!(
                        "the record {name} has files that end in {endings}; ",
                        options::DETECTOR,
                        " says which are the detections"
                    ));
                }
            }
        }
        let (folder, endings) = (references.display(), wanted.join(" or ."));
        require_or_advise!(
            !(files.is_empty() && undetected.is_empty()),
            "{folder} has no file that ends in .{endings}; ",
            options::ANNOTATOR,
            " gives another ending"
        );
        require!(
            !files.is_empty(),
            "{} has no detections that are named for a record, such as {}.csv",
            detections.display(),
            some_of(&undetected[..1])
        );
        if !undetected.is_empty() {
            notes.push(format!(
                "{} records have no file of detections, and are not scored: {}",
                undetected.len(),
                some_of(&undetected)
            ));
        }
        let strangers: Vec<&String> =
            found.keys().filter(|name| !truths.contains_key(*name)).collect();
        if !strangers.is_empty() {
            notes.push(format!(
                "these files of {} have no reference: {}",
                detections.display(),
                some_of(&strangers)
            ));
        }
        Ok(files)
    }
}
