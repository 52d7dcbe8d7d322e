//! Messages that name an option, which each kind of caller spells in a way of its own.

use std::fmt;

/// Whom a message is worded for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caller {
    /// A Rust program, which is told of methods.
    Rust,
    /// The `biosim` program's user, who is told of flags.
    Program,
    /// A Python program, which is told of keywords.
    Python,
}

/// An option that a message names, perhaps with a value for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    flag: &'static str,
    keyword: &'static str,
    method: &'static str,
    value: Option<String>,
}

impl Mention {
    /// The sample rate of a file that states none.
    pub const FILE_RATE: Self = Self::new("--rate", "rate=", "ReadOptions::with_rate");
    pub(crate) const DECIMAL_MARK: Self =
        Self::new("--decimal", "decimal=", "ReadOptions::with_decimal_mark");
    pub(crate) const ANNOTATIONS_ALONE: Self = Self::new(
        "convert --events FILE",
        "'biosim convert --events FILE'",
        "ReadOptions::with_annotations_alone",
    );

    /// One option as the program, Python and Rust spell it.
    pub const fn new(flag: &'static str, keyword: &'static str, method: &'static str) -> Self {
        Self { flag, keyword, method, value: None }
    }

    /// The same option with this value.
    #[must_use]
    pub fn set_to(self, value: impl fmt::Display) -> Self {
        Self { value: Some(value.to_string()), ..self }
    }

    /// The option's name for this caller, such as `--rate`, `rate=` or `ReadOptions::with_rate`.
    pub const fn name_for(&self, caller: Caller) -> &'static str {
        match caller {
            Caller::Rust => self.method,
            Caller::Program => self.flag,
            Caller::Python => self.keyword,
        }
    }

    /// The value that it is named with, if any.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    fn worded_for(&self, caller: Caller) -> String {
        let (name, Some(value)) = (self.name_for(caller), &self.value) else {
            return self.name_for(caller).to_owned();
        };
        let literal =
            if value.parse::<f64>().is_ok() { value.clone() } else { format!("\"{value}\"") };
        match caller {
            Caller::Rust => format!("{name}({literal})"),
            Caller::Program => format!("{name} {value}"),
            Caller::Python => format!("{name}{literal}"),
        }
    }
}

/// Text with options in it, kept as data. It displays as it is worded for Rust.
///
/// ```
/// use biosim_records::{Caller, Mention, Message};
///
/// let message = Message::from("give one with ").and(Mention::FILE_RATE.set_to(250));
/// assert_eq!(message.worded_for(Caller::Program), "give one with --rate 250");
/// assert_eq!(message.worded_for(Caller::Python), "give one with rate=250");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Option(Mention),
}

impl Message {
    /// This, and then more text, an option or another message.
    #[must_use]
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The options that it names.
    pub fn options(&self) -> impl Iterator<Item = &Mention> {
        self.0
            .iter()
            .filter_map(|part| if let Part::Option(option) = part { Some(option) } else { None })
    }

    /// With each option spelled for this caller.
    pub fn worded_for(&self, caller: Caller) -> String {
        let worded = self.0.iter().map(|part| match part {
            Part::Text(text) => text.clone(),
            Part::Option(option) => option.worded_for(caller),
        });
        worded.collect()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Mention> for Message {
    fn from(option: Mention) -> Self {
        Self(vec![Part::Option(option)])
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded_for(Caller::Rust))
    }
}
