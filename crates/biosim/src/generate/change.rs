use biosim_core::{Condition, Finding, Findings, Setting, Signal, SignalModel, Stage, Territory};

use super::options::OPTIONS;
use crate::{Result, names};

/// Besides the settings.
const CHANGEABLE: [&str; 4] = ["condition", "finding", "severity", "stage"];

/// A change of condition or settings during a record. It displays as [`parse`](Self::parse) reads it.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub(super) time_s: f64,
    pub(super) condition: Option<Condition>,
    pub(super) settings: Vec<(Setting, f32)>,
    /// As `Findings::with_word` reads them.
    pub(super) finding_words: Vec<String>,
}

/// One flag gives the territory of an ST shift and that of an infarct.
pub(super) fn in_set_territory(findings: Findings, settings: &[(Setting, f32)]) -> Findings {
    let set = settings.iter().filter(|(setting, _)| *setting == Setting::StTerritory);
    set.filter_map(|&(_, value)| Territory::ALL.get(value as usize).copied())
        .fold(findings, Findings::with_territory)
}

impl Change {
    /// A change of nothing yet, this long after the first sample.
    pub fn at_s(time_s: f64) -> Self {
        Self { time_s, condition: None, settings: Vec::new(), finding_words: Vec::new() }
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

    /// Adds a finding or changes its severity. At 0 it goes, and one that is not graded takes 100.
    #[must_use]
    pub fn with_finding(mut self, finding: Finding, severity_percent: f32) -> Self {
        self.finding_words.push(format!("{finding}={severity_percent}"));
        self
    }

    /// Changes the stage of an infarct.
    #[must_use]
    pub fn with_stage(mut self, stage: Stage) -> Self {
        self.finding_words.push(format!("stage={stage}"));
        self
    }

    pub(super) fn apply_to(&self, model: &mut dyn SignalModel) -> Result<()> {
        let findings = self
            .finding_words
            .iter()
            .try_fold(model.findings(), |findings, word| names::with_finding(findings, word))?;
        let findings = in_set_territory(findings, &self.settings);
        // Before anything is changed, so that a refusal leaves the model as it was.
        match self.condition.or(model.condition()).and_then(Condition::rhythm) {
            Some(rhythm) => findings.check(&model.findings(), rhythm)?,
            None => require!(findings.is_empty(), "only ecg and patient have findings"),
        }
        model.configure(self.condition, &self.settings)?;
        Ok(model.set_findings(findings)?)
    }

    /// Takes `condition`, `finding`, `severity`, `stage` and any setting of `signal`, by name and as text.
    ///
    /// # Errors
    ///
    /// If a name is unknown or a value has the wrong form.
    pub fn with_options(
        mut self,
        signal: Signal,
        options: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self> {
        let mut later_words = Vec::new();
        for (name, text) in options {
            let (text, tidy_name) = (text.as_ref(), names::tidied(name.as_ref()));
            let is_fixed = OPTIONS.contains(&&*tidy_name) && !CHANGEABLE.contains(&&*tidy_name);
            require!(!is_fixed, "{tidy_name} cannot be changed while a signal runs");
            match names::option(name.as_ref(), &CHANGEABLE)? {
                "condition" => self.condition = Some(names::condition(signal, text)?),
                "finding" => self.finding_words.extend(text.split(',').map(|word| {
                    // In a change's text, a bare `rbbb` is the condition.
                    if word.contains('=') { word.to_owned() } else { format!("{word}=on") }
                })),
                name @ ("severity" | "stage") => later_words.push(format!("{name}={text}")),
                name => {
                    let setting = names::setting(name)?;
                    self.settings.push((setting, names::parse_value(setting, text)?));
                }
            }
        }
        self.finding_words.extend(later_words);
        Ok(self)
    }

    /// Reads `SECONDS:CONDITION,SETTING=VALUE,...`, as in `10:vt` or `20:afib,hr=140`. A finding
    /// has a value, as in `30:hyperkalaemia=80` or `40:rbbb=on`, and so have `stage` and `severity`.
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
            let name = names::tidied(item.split_once('=').map_or(item, |(name, _)| name));
            let is_of_findings =
                Finding::from_name(&name).is_some() || ["stage", "severity"].contains(&&*name);
            if is_of_findings && (item.contains('=') || signal.condition(&name).is_none()) {
                change
                    .finding_words
                    .push(item.split('=').map(names::tidied).collect::<Vec<_>>().join("="));
            } else if let Some((name, value)) = item.split_once('=') {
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
        let items: Vec<String> = self
            .condition
            .iter()
            .map(Condition::to_string)
            .chain(settings)
            .chain(self.finding_words.iter().cloned())
            .collect();
        write!(f, "{}:{}", self.time_s, items.join(","))
    }
}
