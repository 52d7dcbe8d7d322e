use biosim_core::{Condition, Setting, Signal};

use crate::{Result, names};

/// A change of condition or settings during a record. It displays as [`parse`](Self::parse) reads it.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub(super) time_s: f64,
    pub(super) condition: Option<Condition>,
    pub(super) settings: Vec<(Setting, f32)>,
}

impl Change {
    /// A change of nothing yet, this long after the first sample.
    pub fn at_s(time_s: f64) -> Self {
        Self { time_s, condition: None, settings: Vec::new() }
    }

    /// Changes the condition, which returns the settings that describe it to their defaults.
    #[must_use]
    pub fn with_condition(self, condition: impl Into<Condition>) -> Self {
        Self { condition: Some(condition.into()), ..self }
    }

    /// Changes a setting.
    #[must_use]
    pub fn with(mut self, setting: Setting, value: f32) -> Self {
        self.settings.push((setting, value));
        self
    }

    /// Reads `SECONDS:CONDITION,SETTING=VALUE,...`, as in `10:vt` or `20:afib,hr=140`.
    ///
    /// # Errors
    ///
    /// If it has another form, or names a setting or a condition of `signal` that does not exist.
    pub fn parse(text: &str, signal: Signal) -> Result<Self> {
        let (time, items) = text
            .split_once(':')
            .ok_or_else(|| refusal!("it must be SECONDS:CHANGES, as in 10:vt or 10:hr=90"))?;
        let time_s = time
            .trim()
            .parse()
            .map_err(|_| refusal!("'{}' is not a time in seconds", time.escape_debug()))?;
        let mut change = Self::at_s(time_s);
        for item in items.split(',') {
            if let Some((name, value)) = item.split_once('=') {
                let setting = names::setting(name)?;
                change.settings.push((setting, names::parse_value(setting, value)?));
            } else if let Ok(setting) = names::setting(item)
                && signal.condition(item).is_none()
            {
                refuse!("{setting} needs a value, as in {setting}=VALUE");
            } else if change.condition.replace(names::condition(signal, item)?).is_some() {
                refuse!("it names two conditions");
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
