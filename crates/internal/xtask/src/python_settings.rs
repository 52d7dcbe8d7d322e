//! Declares the catalogue's settings as typed keywords of the Python module.

use biosim_core::{Finding, Setting};

pub const PATH: &str = "crates/biosim-python/python/biosim/_settings.py";

const HEAD: &str = r#""""The catalogue's settings as keywords. `cargo xtask gallery` writes this file."""

# ruff: noqa: E501

from typing import TypedDict

from biosim._options import Drawn, Number
"#;

pub fn module() -> String {
    let settings = |type_of: fn(Setting) -> &'static str| {
        Setting::ALL.iter().map(move |&setting| (setting.name(), type_of(setting), help(setting)))
    };
    let findings = Finding::ALL
        .iter()
        .map(|finding| (finding.name(), "Number | bool | str", finding.title().to_owned()));
    [
        HEAD.to_owned(),
        class("Settings", "Each is left to the condition unless it is given.", settings(type_of)),
        class(
            "DrawnSettings",
            "The same for a data set, where each record draws its value.",
            settings(|_| "Drawn").map(|(name, own_type, _)| (name, own_type, String::new())),
        ),
        class("FindingSeverities", "Each is a severity in percent, or on or off.", findings),
    ]
    .join("\n\n")
}

fn type_of(setting: Setting) -> &'static str {
    match setting.choices() {
        [] => "Number",
        choices if choices.contains(&"on") => "bool | str",
        _ => "str",
    }
}

fn help(setting: Setting) -> String {
    let values = match setting.choices() {
        [] => format!("{} {}", setting.valid(), setting.unit()),
        _ if setting == Setting::Rhythm => "a condition of ecg".into(),
        choices => choices.join(", "),
    };
    format!("{} ({})", setting.summary(), values.trim_end())
}

fn class(
    name: &str,
    about: &str,
    keywords: impl Iterator<Item = (&'static str, &'static str, String)>,
) -> String {
    let mut text = format!("class {name}(TypedDict, total=False):\n    \"\"\"{about}\"\"\"\n\n");
    for (keyword, own_type, help) in keywords {
        text += &format!("    {}: {own_type} | None\n", keyword.replace('-', "_"));
        if !help.is_empty() {
            text += &format!("    \"\"\"{help}.\"\"\"\n");
        }
    }
    text
}
