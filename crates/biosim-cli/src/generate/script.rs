//! Changes that happen during a record: `--at` and `--steps`.

use anyhow::{Context, Result, anyhow, bail};
use biosim_core::{Condition, PatternStep, Setting, Signal};

use crate::names;

#[derive(Clone, Debug)]
pub struct Change {
    pub time_s: f64,
    pub condition: Option<Condition>,
    pub settings: Vec<(Setting, f32)>,
}

impl Change {
    /// Reads `SECONDS:CONDITION,SETTING=VALUE,...`.
    pub fn parse(text: &str, signal: Signal) -> Result<Self> {
        let (time, items) =
            text.split_once(':').context("it must be SECONDS:CHANGES, as in 10:vt or 10:hr=90")?;
        let time_s = time
            .trim()
            .parse()
            .map_err(|_| anyhow!("'{}' is not a time in seconds", time.escape_debug()))?;
        let mut change = Self { time_s, condition: None, settings: Vec::new() };
        for item in items.split(',') {
            if let Some((name, value)) = item.split_once('=') {
                let setting = names::setting(name)?;
                change.settings.push((setting, names::parse_value(setting, value)?));
            } else if let Ok(setting) = names::setting(item)
                && signal.condition(item).is_none()
            {
                bail!("{setting} needs a value, as in {setting}=VALUE");
            } else if change.condition.replace(names::condition(signal, item)?).is_some() {
                bail!("it names two conditions");
            }
        }
        Ok(change)
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let settings = self
            .settings
            .iter()
            .map(|&(setting, value)| format!("{setting}={}", names::value_text(setting, value)));
        let items: Vec<String> =
            self.condition.iter().map(Condition::to_string).chain(settings).collect();
        write!(f, "{}:{}", self.time_s, items.join(","))
    }
}

/// Reads `SECONDS:PERCENT,...`.
pub fn parse_steps(text: &str) -> Result<Vec<PatternStep>> {
    let step = |item: &str| {
        let numbers = item.split_once(':').and_then(|(time, level)| {
            Some((time.trim().parse().ok()?, level.trim().parse().ok()?))
        });
        let (duration_s, percent) =
            numbers.ok_or_else(|| anyhow!("'{}' is not SECONDS:PERCENT", item.escape_debug()))?;
        Ok(PatternStep::new(duration_s, percent)?)
    };
    text.split(',').map(step).collect()
}
