//! A complex as an array in Rust or C.

#[derive(Clone, Copy, Debug)]
pub enum Language {
    Rust,
    C,
}

impl Language {
    pub fn of(extension: &str) -> Option<Self> {
        [("rs", Self::Rust), ("h", Self::C)]
            .into_iter()
            .find_map(|(own, language)| (own == extension).then_some(language))
    }
}

/// In capitals, which no keyword of either language is.
pub fn parse_name(text: &str) -> Result<String, &'static str> {
    let is_name = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    is_name
        .then(|| text.to_ascii_uppercase())
        .ok_or("a name is a letter, and then letters, digits and _")
}

pub struct Array<'a> {
    pub name: &'a str,
    pub origin: &'a str,
    pub unit: &'a str,
    pub rate_hz: f64,
    pub samples: &'a [f32],
}

impl Array<'_> {
    pub fn in_language(&self, language: Language) -> String {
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
