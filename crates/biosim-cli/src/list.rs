//! `biosim list`.

use std::collections::BTreeMap;

use anyhow::Result;
use biosim_core::{Bounds, Condition, Limits, Setting, Signal};
use serde::Serialize;

use crate::names;

#[derive(clap::Args)]
pub struct Arguments {
    /// List this signal alone
    #[arg(value_parser = names::signal_parser(), ignore_case = true)]
    signal: Option<Signal>,
    /// List this condition's settings, with their defaults and ranges
    condition: Option<String>,
    /// Print JSON, with every setting of every condition listed
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let only = arguments.signal.zip(arguments.condition.as_deref());
    let only = only.map(|(signal, name)| names::condition(signal, name)).transpose()?;
    let signals = Signal::ALL
        .iter()
        .copied()
        .filter(|&signal| arguments.signal.is_none_or(|wanted| wanted == signal));
    let text = if arguments.json {
        let conditions = |signal: Signal| {
            let listed = signal
                .conditions()
                .filter(|&condition| only.is_none_or(|wanted| wanted == condition));
            (signal.name(), listed.map(ConditionJson::new).collect::<Vec<_>>())
        };
        serde_json::to_string_pretty(&signals.map(conditions).collect::<BTreeMap<_, _>>())?
    } else if let Some(condition) = only {
        settings_text(condition)
    } else {
        let sections: Vec<String> =
            signals.map(|signal| conditions_text(signal, arguments.signal.is_some())).collect();
        sections.join("\n\n") + "\n\n'biosim list SIGNAL CONDITION' shows a condition's settings."
    };
    Ok(crate::stdout::alone().write((text + "\n").as_bytes())?)
}

fn conditions_text(signal: Signal, is_alone: bool) -> String {
    let heading = format!("{signal}: {}", signal.summary());
    if signal == Signal::Patient && !is_alone {
        return heading + "\n  the conditions of ecg";
    }
    let rows = signal.conditions().map(|condition| {
        let main = [
            Setting::HeartRateBpm,
            Setting::ExcitationPercent,
            Setting::BreathingRatePerMin,
            Setting::FrequencyHz,
        ]
        .into_iter()
        .find_map(|setting| Some((setting, condition.limits(setting)?)));
        let [default, clinical] = main.map_or_else(Default::default, |(setting, limits)| {
            [
                default_text(setting, limits),
                format!("({})", names::range_text(limits.clinical(), "")),
            ]
        });
        [condition.name().to_owned(), default, clinical, condition.summary().to_owned()]
    });
    heading + "\n" + &table(rows.collect())
}

fn settings_text(condition: Condition) -> String {
    let mut rows = vec![["setting", "default", "clinical", "valid", ""].map(str::to_owned)];
    rows.extend(condition.settings().map(|(setting, limits)| {
        let [clinical, valid] = match setting.choices() {
            [] => [limits.clinical(), limits.valid()].map(|range| names::range_text(range, "")),
            choices => [String::new(), choices.join(", ")],
        };
        [
            format!("--{setting}"),
            default_text(setting, limits),
            clinical,
            valid,
            setting.summary().to_owned(),
        ]
    }));
    format!("{} {condition}: {}\n{}", condition.signal(), condition.summary(), table(rows))
}

fn default_text(setting: Setting, limits: Limits) -> String {
    let value =
        limits.default_value().map_or("auto".to_owned(), |value| names::value_text(setting, value));
    format!("{value} {}", setting.unit())
}

fn table<const N: usize>(rows: Vec<[String; N]>) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells: String =
            row.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
        cells.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

#[derive(Serialize)]
struct ConditionJson {
    name: &'static str,
    summary: &'static str,
    settings: BTreeMap<&'static str, SettingJson>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum SettingJson {
    Number {
        summary: &'static str,
        unit: &'static str,
        default: Option<f32>,
        clinical: [f32; 2],
        valid: [f32; 2],
    },
    Choice {
        summary: &'static str,
        default: Option<String>,
        choices: &'static [&'static str],
    },
}

impl ConditionJson {
    fn new(condition: Condition) -> Self {
        let ends = |range: Bounds| [range.min(), range.max()].map(names::rounded);
        let settings = condition.settings().map(|(setting, limits)| {
            let (summary, default) = (setting.summary(), limits.default_value());
            let json = match setting.choices() {
                [] => SettingJson::Number {
                    summary,
                    unit: setting.unit(),
                    default,
                    clinical: ends(limits.clinical()),
                    valid: ends(limits.valid()),
                },
                choices => SettingJson::Choice {
                    summary,
                    default: default.map(|value| names::value_text(setting, value)),
                    choices,
                },
            };
            (setting.name(), json)
        });
        Self { name: condition.name(), summary: condition.summary(), settings: settings.collect() }
    }
}
