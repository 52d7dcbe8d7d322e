//! What a model adds to a firmware, read from the ELF files.

use anyhow::{Context, Result};
use object::{Object, ObjectSegment, ObjectSymbol};
use serde::Serialize;

use super::chip::CORTEX_M4F;
use crate::project_path;

/// The modules of `biosim-core` that hold a model.
const MODELS: [&str; 9] =
    ["ecg", "ecgsyn", "emg", "ppg", "resp", "patient", "bedside", "wrist", "armband"];

#[derive(Serialize)]
pub struct Size {
    /// Beyond a firmware with no model.
    pub flash_bytes: u64,
    pub state_bytes: u64,
    /// Of the flash, the tables that subjects are drawn from.
    pub table_bytes: usize,
    /// The models that have code or data in the firmware.
    pub linked: Vec<&'static str>,
    pub prints_floats: bool,
}

fn flash_bytes(elf: &object::File<'_>) -> u64 {
    elf.segments().map(|segment| segment.file_range().1).sum()
}

fn table_bytes(firmware: &[u8]) -> Result<usize> {
    let mut bytes = 0;
    for entry in std::fs::read_dir(project_path("crates/biosim-core/src/subjects/tables"))? {
        let table = std::fs::read(entry?.path())?;
        if firmware.windows(table.len()).any(|stretch| stretch == table) {
            bytes += table.len();
        }
    }
    Ok(bytes)
}

impl Size {
    pub fn of(program: &str) -> Result<Self> {
        let empty = std::fs::read(CORTEX_M4F.file("empty"))?;
        let firmware = std::fs::read(CORTEX_M4F.file(program))?;
        let table_bytes = table_bytes(&firmware)?;
        let (empty, firmware) = (object::File::parse(&*empty)?, object::File::parse(&*firmware)?);
        let is_linked = |module: &&str| {
            // As the path is mangled in a function's own name, and in the name of a trait's method.
            let paths = [
                format!("biosim_core7signals{}{module}", module.len()),
                format!("biosim_core..signals..{module}.."),
            ];
            firmware.symbols().any(|symbol| {
                symbol.name().is_ok_and(|name| paths.iter().any(|path| name.contains(path)))
            })
        };
        Ok(Self {
            flash_bytes: flash_bytes(&firmware) - flash_bytes(&empty),
            state_bytes: firmware
                .symbol_by_name("STATE")
                .context("the firmware has no STATE")?
                .size(),
            table_bytes,
            prints_floats: firmware
                .symbols()
                .any(|symbol| symbol.name().is_ok_and(|name| name.contains("flt2dec"))),
            linked: MODELS.into_iter().filter(is_linked).collect(),
        })
    }
}
