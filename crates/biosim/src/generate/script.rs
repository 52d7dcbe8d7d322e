//! Finds a scenario by its name or its file.

use std::io::Read;
use std::path::{Path, PathBuf};

use biosim_core::Scenario;

use crate::Result;

/// Far more than a scenario's lines can be, short of comments that never end.
const MOST_BYTES: u64 = 1 << 20;

/// A [`Scenario`], and where it came from.
#[derive(Clone, Debug)]
pub struct Script {
    pub(super) scenario: Box<Scenario>,
    /// What `--scenario` would be given.
    pub(super) name: String,
    pub(super) path: Option<PathBuf>,
    text: String,
}

impl Script {
    /// The [shipped scenario](Scenario::SHIPPED) of this name, or else the file at this path.
    ///
    /// # Errors
    ///
    /// If there is neither, or the scenario has a fault. The error gives its line.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy().into_owned();
        let (text, path) = match Scenario::shipped(&name) {
            Some(text) => (text.to_owned(), None),
            None => (read_text(path)?, Some(path.to_owned())),
        };
        let scenario = text.parse().map_err(|error| refusal!("{name}: {error}"))?;
        Ok(Self { scenario: Box::new(scenario), name, path, text })
    }

    /// The scenario itself.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.text
    }
}

fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| {
        let shipped: Vec<&str> = Scenario::SHIPPED.iter().map(|&(name, _)| name).collect();
        refusal!(
            "cannot read the scenario {}: {error}; those that come with biosim are {}",
            path.display(),
            shipped.join(", ")
        )
    })?;
    require!(bytes.len() as u64 <= MOST_BYTES, "{} is too large for a scenario", path.display());
    Ok(decoded(&bytes))
}

/// Windows also saves text as UTF-16. Whatever is not text is left for the reader to place.
fn decoded(bytes: &[u8]) -> String {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
}
