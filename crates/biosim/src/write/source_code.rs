//! A complex as an array in Rust or C.

use std::path::Path;

use super::format::extension;
use super::staged_files;
use crate::{Record, Result};

/// A language that [`Record::save_array`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A `.rs` file.
    Rust,
    /// A `.h` file.
    C,
}

impl Language {
    /// The language that a file's extension asks for.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref()).as_str() {
            "rs" => Some(Self::Rust),
            "h" => Some(Self::C),
            _ => None,
        }
    }
}

impl Record {
    /// Writes a [complex](crate::Input::cut_complex) as an array for a firmware, in Rust (`.rs`) or
    /// C (`.h`). The array's name is put in capitals, which no keyword of either language is.
    ///
    /// # Errors
    ///
    /// If the name or the extension is not valid, the record is not one channel without gaps, or
    /// writing fails.
    pub fn save_array(&self, path: impl AsRef<Path>, name: &str) -> Result<()> {
        let path = path.as_ref();
        let Some(language) = Language::of(path) else {
            refuse!("an array goes in a file that ends in .rs or .h, not {}", path.display())
        };
        let ([column], true) =
            (self.description().columns(), self.samples.iter().all(|sample| sample.is_finite()))
        else {
            refuse!("an array holds one channel, with no missing samples")
        };
        let array = Array {
            name: &crate::names::identifier(name)?,
            origin: &self.about.title,
            unit: column.unit(),
            rate_hz: self.description().rate().hz(),
            samples: &self.samples,
        };
        let mut files = staged_files(&self.about.input_files);
        files.create(path)?.write(array.in_language(language).as_bytes())?;
        Ok(files.commit()?)
    }
}

struct Array<'a> {
    name: &'a str,
    origin: &'a str,
    unit: &'a str,
    rate_hz: f64,
    samples: &'a [f32],
}

impl Array<'_> {
    fn in_language(&self, language: Language) -> String {
        let Self { name, samples, .. } = self;
        // These cannot end a comment, continue its line, or make a link or a code block of it.
        let harmless = |text: &str| {
            text.replace(
                |letter: char| !(letter.is_ascii_alphanumeric() || " .,_-+%".contains(letter)),
                "_",
            )
        };
        let about = format!(
            "{}, levelled, in {}.",
            harmless(self.origin),
            if self.unit.is_empty() { "its own unit".into() } else { harmless(self.unit) }
        );
        let (count, rate_hz) = (samples.len(), self.rate_hz as f32);
        let rows = |suffix: &str| {
            let row = |row: &[f32]| {
                row.iter().map(|sample| format!(" {sample:?}{suffix},")).collect::<String>()
            };
            samples.chunks(8).map(|chunk| format!("   {}\n", row(chunk))).collect::<String>()
        };
        match language {
            Language::Rust => format!(
                "// Written by `biosim beat`.\n\n\
                 /// The sample rate of `{name}`.\n\
                 pub const {name}_RATE_HZ: f32 = {rate_hz:?};\n\n\
                 /// From {about}\n\
                 #[rustfmt::skip]\n\
                 #[allow(clippy::approx_constant)]\n\
                 pub static {name}: [f32; {count}] = [\n{}];\n",
                rows("")
            ),
            Language::C => format!(
                "/* Written by biosim beat. */\n\
                 #ifndef BIOSIM_{name}_H\n\
                 #define BIOSIM_{name}_H\n\n\
                 #define {name}_RATE_HZ {rate_hz:?}f\n\
                 #define {name}_LENGTH {count}\n\n\
                 /* From {about} */\n\
                 static const float {name}[{name}_LENGTH] = {{\n{}}};\n\n\
                 #endif\n",
                rows("f")
            ),
        }
    }
}
