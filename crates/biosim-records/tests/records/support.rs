use std::path::{Path, PathBuf};

use biosim_records::{Annotation, Error, ReadOptions, Record};
use tempfile::TempDir;

/// All that a file gave, for the signals that have its first one's rate.
#[derive(Debug)]
pub struct Contents {
    pub rate_hz: f64,
    /// As `name/unit`.
    pub channels: Vec<String>,
    pub frames: Vec<f32>,
    pub annotations: Vec<Annotation>,
    pub notes: String,
}

pub fn read(path: &Path, options: &ReadOptions) -> Result<Contents, Error> {
    let record = Record::open(path, options)?;
    let tracks = record.tracks();
    let selection = record.select(
        &(0..tracks.len())
            .filter(|&index| tracks[index].rate == tracks[0].rate)
            .collect::<Vec<_>>(),
    )?;
    let columns = selection.description().columns().iter();
    let mut contents = Contents {
        rate_hz: tracks[0].rate.hz(),
        channels: columns.map(|column| format!("{}/{}", column.name(), column.unit())).collect(),
        frames: Vec::new(),
        annotations: Vec::new(),
        notes: record.notes().join("\n"),
    };
    let mut blocks = selection.blocks()?;
    while let Some(block) = blocks.next_block()? {
        contents.frames.extend(&block.frames);
        contents.annotations.extend_from_slice(&block.annotations);
    }
    assert_eq!(
        contents.frames.len() as u64,
        tracks[0].sample_count * contents.channels.len() as u64
    );
    Ok(contents)
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    /// An error comes as its message, without the folder.
    pub fn read_with(&self, name: &str, options: &ReadOptions) -> Result<Contents, String> {
        read(&self.path(name), options)
            .map_err(|error| error.to_string().replace(&*self.path("").to_string_lossy(), ""))
    }

    pub fn read(&self, name: &str) -> Result<Contents, String> {
        self.read_with(name, &ReadOptions::default())
    }
}

/// NaN as `None`, so that missing samples compare equal.
pub fn present(samples: &[f32]) -> Vec<Option<f32>> {
    samples.iter().map(|&sample| Some(sample).filter(|sample| !sample.is_nan())).collect()
}
