//! Writes a data set to a folder, where several programs may be at work on it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use biosim_records::StagedFiles;
use serde::{Deserialize, Serialize};

use super::draw::Draw;
use super::manifest::{self, MANIFEST};
use super::spread::hash;
use super::workers::{self, Stop};
use super::{Dataset, whole};
use crate::{Destination, Error, Observer, Result, Stream, names};

const IDENTITY: &str = "dataset.json";
const MOST_THREADS: usize = 1024;
/// The manifest's rows are drawn this many at a time.
const ROWS_AT_ONCE: u64 = 2048;

/// A format's name, and the endings of a record's files. The first holds its samples.
type Layout = (&'static str, &'static [&'static str]);
const EVENTS: &str = "events.csv";
const LAYOUTS: [Layout; 4] = [
    ("wfdb", &["hea", "dat", "atr"]),
    ("npy", &["npy", EVENTS]),
    ("csv", &["csv", EVENTS]),
    ("edf", &["edf"]),
];

/// How to write a [`Dataset`]. A new one writes all of it as WFDB, on every core.
#[derive(Clone, Debug)]
pub struct Writing {
    layout: Layout,
    /// This one, of so many.
    shard: [u64; 2],
    threads: usize,
}

impl Default for Writing {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
        Self { layout: LAYOUTS[0], shard: [1, 1], threads }
    }
}

impl Writing {
    /// The same as `default`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses `wfdb`, `npy`, `csv` or `edf`. With `npy` and `csv`, each record has a table of events.
    ///
    /// # Errors
    ///
    /// If it is none of those.
    pub fn with_format(self, name: &str) -> Result<Self> {
        let name = names::tidied(name);
        let is_named =
            |(own, endings): &Layout| [*own, endings[0]].contains(&name.trim_start_matches('.'));
        let layout = LAYOUTS.into_iter().find(is_named);
        let layout = layout.ok_or_else(|| {
            refusal!("format takes wfdb, npy, csv or edf, not '{}'", name.escape_debug())
        })?;
        Ok(Self { layout, ..self })
    }

    /// Writes only the records whose index leaves the same remainder as `shard`, when divided by
    /// `count`. Shards may so be numbered from 0 or from 1.
    ///
    /// # Errors
    ///
    /// If `count` is 0, or less than `shard`.
    pub fn with_shard(self, shard: u64, count: u64) -> Result<Self> {
        require!(count > 0 && shard <= count, "there is no shard {shard} of {count}");
        Ok(Self { shard: [shard, count], ..self })
    }

    /// Uses this many threads, which changes no byte.
    ///
    /// # Errors
    ///
    /// Unless it is 1 to 1024.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        require!(
            (1..=MOST_THREADS).contains(&threads),
            "threads is {threads}, but must be from 1 to {MOST_THREADS}"
        );
        Ok(Self { threads, ..self })
    }
}

/// What [`Dataset::write`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Written {
    /// The records that it made.
    pub made: u64,
    /// Those of its share that were there already.
    pub kept: u64,
    /// All those in the folder, and so in its manifest.
    pub listed: u64,
}

/// All that decides the bytes of a folder's records. The count does not, so a data set can grow.
#[derive(Serialize, Deserialize)]
struct Identity {
    biosim_dataset: u32,
    /// The program and its version. Another version may add to the folder if its samples are the same.
    #[serde(default)]
    made_by: String,
    signal: String,
    format: String,
    options: BTreeMap<String, String>,
    /// Of the samples of the first few records, which another version of the models would change.
    fingerprint: String,
}

impl Identity {
    fn of(dataset: &Dataset, (format, _): Layout) -> Result<Self> {
        let start_of = |index| {
            let recipe = Draw { changes: Vec::new(), ..dataset.checked_draw(index)? }.recipe()?;
            let samples = recipe.with_duration_s(2.0).generate()?.samples;
            Ok(hash(samples.iter().flat_map(|sample| sample.to_le_bytes())))
        };
        let hashes = (0..8).map(start_of).collect::<Result<Vec<u64>>>()?;
        Ok(Self {
            biosim_dataset: 1,
            made_by: crate::PROGRAM.into(),
            signal: dataset.signal.to_string(),
            format: format.into(),
            options: dataset
                .options()
                .into_iter()
                .map(|(name, text)| (name.into(), text))
                .collect(),
            fingerprint: format!("{:016x}", hash(hashes.into_iter().flat_map(u64::to_le_bytes))),
        })
    }

    fn difference_from(&self, wanted: &Self) -> Option<String> {
        let all = |identity: &Self| {
            let mut all = identity.options.clone();
            all.extend([
                ("signal".into(), identity.signal.clone()),
                ("format".into(), identity.format.clone()),
            ]);
            all
        };
        let (own, other) = (all(self), all(wanted));
        let text = |value: Option<&String>| {
            value.map_or("not set".into(), |text| text.escape_debug().to_string())
        };
        match own.keys().chain(other.keys()).find(|&name| own.get(name) != other.get(name)) {
            Some(name) => Some(format!(
                "its '{}' is {}, and yours is {}",
                name.escape_debug(),
                text(own.get(name)),
                text(other.get(name))
            )),
            None => ((self.biosim_dataset, &self.fingerprint)
                != (wanted.biosim_dataset, &wanted.fingerprint))
                .then(|| "another version of biosim made it, whose samples differ".into()),
        }
    }
}

struct Folder<'a> {
    dataset: &'a Dataset,
    path: &'a Path,
    writing: &'a Writing,
}

impl Folder<'_> {
    fn failure(&self, cause: io::Error) -> Error {
        biosim_records::Error::write(self.path.display().to_string(), cause).into()
    }

    fn file_names(&self) -> Result<impl Iterator<Item = String>> {
        let entries = fs::read_dir(self.path).map_err(|cause| self.failure(cause))?;
        Ok(entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned()))
    }

    fn file(&self, index: u64, ending: &str) -> PathBuf {
        self.path.join(format!("{}.{ending}", self.dataset.name_of(index)))
    }

    /// A power cut can leave a file empty.
    fn has(&self, index: u64) -> bool {
        let is_there =
            |ending: &&str| self.file(index, ending).metadata().is_ok_and(|file| file.len() > 0);
        self.writing.layout.1.iter().all(is_there)
    }

    fn is_whole(&self, index: u64, wanted: &Stream<'_>) -> bool {
        let endings = self.writing.layout.1;
        whole::has_every_frame(&self.file(index, endings[0]), wanted)
            && (!endings.contains(&"atr") || whole::has_its_end_mark(&self.file(index, "atr")))
            && (!endings.contains(&EVENTS)
                || whole::has_every_event(&self.file(index, EVENTS), wanted))
    }

    /// Makes the folder this data set's, unless it is another's. The file that is returned holds a
    /// lock that tells other programs of this one.
    fn claim(&self) -> Result<File> {
        let (wanted, path) =
            (Identity::of(self.dataset, self.writing.layout)?, self.path.join(IDENTITY));
        fs::create_dir_all(self.path).map_err(|cause| self.failure(cause))?;
        let is_of_a_dataset = |name: &String| {
            name == MANIFEST
                || self.dataset.index_of(name).is_some()
                || [".hea", ".npy", ".edf"].iter().any(|ending| name.ends_with(ending))
        };
        let taken = |cause: &str| {
            refusal!(
                "{} holds another data set: {cause}. Nothing was changed; choose another folder",
                self.path.display()
            )
        };
        // In this order, since another shard writes the identity before any record.
        let stranger = self.file_names()?.find(is_of_a_dataset);
        if !path.exists() {
            if let Some(name) = stranger {
                return Err(taken(&format!("it has {} and no {IDENTITY}", name.escape_debug())));
            }
            self.write_unless_there(&path, &wanted).map_err(|cause| self.failure(cause))?;
        }
        let file = File::open(&path).map_err(|cause| self.failure(cause))?;
        // Where locks are not supported, leftovers merely stay.
        let is_alone = file.try_lock().is_ok();
        let is_ours = || {
            let found: Identity = serde_json::from_reader(io::BufReader::new(&file))
                .map_err(|cause| taken(&format!("its {IDENTITY} cannot be read ({cause})")))?;
            found.difference_from(&wanted).map_or(Ok(()), |cause| Err(taken(&cause)))
        };
        if is_alone {
            is_ours()?;
            self.remove_leftovers()?;
            _ = file.unlock();
        }
        _ = file.lock_shared();
        if !is_alone {
            is_ours()?;
        }
        Ok(file)
    }

    fn write_unless_there(&self, path: &Path, identity: &Identity) -> io::Result<()> {
        let mut file = tempfile::Builder::new()
            .prefix(".dataset-")
            .make_in(self.path, |name| File::create_new(name))?;
        writeln!(file, "{}", serde_json::to_string_pretty(identity)?)?;
        match file.persist_noclobber(path) {
            Err(failed) if failed.error.kind() != io::ErrorKind::AlreadyExists => Err(failed.error),
            _ => Ok(()),
        }
    }

    /// The unfinished files of a program that was killed.
    fn remove_leftovers(&self) -> Result<()> {
        let leftovers = self
            .file_names()?
            .filter(|name| name.starts_with(".biosim-") && name.ends_with(".part"));
        leftovers.for_each(|name| _ = fs::remove_file(self.path.join(name)));
        Ok(())
    }

    /// Returns whether it had to be made.
    fn complete(&self, index: u64, stop: &mut Stop<'_>) -> Result<bool> {
        /// A record of up to this many samples is made once, in memory. A longer one is streamed.
        const MOST_SAMPLES_HELD: u64 = 1 << 21;
        let endings = self.writing.layout.1;
        let mut destination = Destination::file(self.file(index, endings[0]))?;
        if endings.contains(&EVENTS) {
            destination = destination.with_events_file(self.file(index, EVENTS))?;
        }
        let recipe = self.dataset.checked_draw(index)?.recipe()?;
        let stream = recipe.stream()?;
        if self.has(index) && self.is_whole(index, &stream) {
            return Ok(false);
        }
        if stream.about.sample_count() <= MOST_SAMPLES_HELD {
            stream.to_record()?.stream().write(destination, stop)?;
        } else {
            stream.write(destination, stop)?;
        }
        Ok(true)
    }

    /// One more than the highest index in the folder.
    fn extent(&self) -> Result<u64> {
        let indices = self.file_names()?.filter_map(|name| self.dataset.index_of(&name));
        Ok(indices.filter(|&index| index < super::MOST_RECORDS).max().map_or(0, |last| last + 1))
    }

    /// Lists the records that are there. It returns their count, and how many gave up a setting.
    fn write_manifest(&self, check: &mut dyn FnMut() -> Result<()>) -> Result<[u64; 2]> {
        let (dataset, mut files) = (self.dataset, StagedFiles::new());
        let mut output = files.create(&self.path.join(MANIFEST))?;
        let headings = dataset.row_of(&dataset.checked_draw(0)?);
        output.write(manifest::line(headings.iter().map(|(name, _)| *name)).as_bytes())?;
        let (extent, mut counts) = (self.extent()?, [0, 0]);
        for first in (0..extent).step_by(ROWS_AT_ONCE as usize) {
            let mut lines = vec![String::new(); ROWS_AT_ONCE.min(extent - first) as usize];
            let draw = |offset, _: &mut Stop<'_>| {
                self.has(first + offset).then(|| dataset.checked_draw(first + offset)).transpose()
            };
            workers::share(lines.len() as u64, self.writing.threads, draw, |outcome| {
                if let Some((offset, Some(draw))) = outcome {
                    lines[offset as usize] =
                        manifest::line(dataset.row_of(&draw).iter().map(|(_, text)| &**text));
                    counts = [counts[0] + 1, counts[1] + u64::from(draw.has_given_up)];
                }
                check()
            })?;
            output.write(lines.concat().as_bytes())?;
        }
        files.commit()?;
        Ok(counts)
    }
}

impl Dataset {
    /// Writes the records that the folder lacks, and then `manifest.csv`, which lists all that it
    /// has. A record appears whole or not at all, so writing again resumes. Several shards may write
    /// to one folder at once.
    ///
    /// # Errors
    ///
    /// If the folder holds another data set, writing fails, or the observer asks to stop.
    pub fn write(
        &self,
        folder: impl AsRef<Path>,
        writing: &Writing,
        observer: &mut dyn Observer,
    ) -> Result<Written> {
        let folder = Folder { dataset: self, path: folder.as_ref(), writing };
        let _presence = folder.claim()?;
        self.notes.iter().for_each(|note| observer.note(note));

        let [shard, step] = writing.shard;
        let first = shard % step;
        let (total, mut written) =
            (self.count.saturating_sub(first).div_ceil(step), Written::default());
        let mut report = |done: u64| {
            if observer.progress(done, total).is_break() { Err(Error::Interrupted) } else { Ok(()) }
        };
        let complete = |job, stop: &mut Stop<'_>| folder.complete(first + job * step, stop);
        workers::share(total, writing.threads, complete, |outcome| {
            match outcome {
                Some((_, true)) => written.made += 1,
                Some((_, false)) => written.kept += 1,
                None => {}
            }
            report(written.made + written.kept)
        })?;

        // Another shard may finish meanwhile, and its manifest must not be replaced by an older one.
        let given_up = loop {
            let [listed, given_up] = folder.write_manifest(&mut || report(total))?;
            written.listed = listed;
            let is_whole = step == 1
                || listed
                    == (0..folder.extent()?).filter(|&index| folder.has(index)).count() as u64;
            if is_whole {
                break given_up;
            }
        };
        if given_up > 0 {
            observer.note(&format!(
                "in {given_up} records a setting did not fit with the rest and was left out; its cell in {MANIFEST} is empty"
            ));
        }
        Ok(written)
    }
}
