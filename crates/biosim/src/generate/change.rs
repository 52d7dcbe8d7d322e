//! A change at a time of a record. What it means, and how it is made, is the core's.

use biosim_core::{Condition, Cue, Finding, Item, Setting, Signal, Stage};

use super::command::for_a_shell;
use super::options::OPTIONS;
use crate::{Result, names};

/// Besides the settings.
const CHANGEABLE: [&str; 9] =
    ["condition", "finding", "severity", "stage", "over", "shock", "give", "cuff", "action"];

/// A change of condition or settings during a record. It displays as [`parse`](Self::parse) reads it.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub(super) time_s: f64,
    condition: Option<Condition>,
    items: Vec<Item>,
    over_s: Option<f32>,
    action: Option<String>,
}

impl Change {
    /// A change of nothing yet, this long after the first sample.
    pub fn at_s(time_s: f64) -> Self {
        Self { time_s, condition: None, items: Vec::new(), over_s: None, action: None }
    }

    /// Changes the condition, which returns the settings that describe it to their defaults.
    #[must_use]
    pub fn with_condition(self, condition: impl Into<Condition>) -> Self {
        Self { condition: Some(condition.into()), ..self }
    }

    /// Changes a setting.
    #[must_use]
    pub fn with(mut self, setting: Setting, value: f32) -> Self {
        self.items.extend(Item::Setting(setting, value).with_implied());
        self
    }

    /// Adds a finding or changes its severity. At 0 it goes, and one that is not graded takes 100.
    #[must_use]
    pub fn with_finding(mut self, finding: Finding, severity_percent: f32) -> Self {
        self.items.push(Item::Finding(finding, severity_percent));
        self
    }

    /// Changes the stage of an infarct.
    #[must_use]
    pub fn with_stage(mut self, stage: Stage) -> Self {
        self.items.push(Item::Stage(stage));
        self
    }

    /// Makes its numbers and its graded findings ramp to their values over this time, up to an hour.
    /// The rest changes at once.
    #[must_use]
    pub fn over_s(self, seconds: f32) -> Self {
        Self { over_s: Some(seconds), ..self }
    }

    /// Shocks a `bedside` patient. In a scenario, that is also the action `shock`.
    #[must_use]
    pub fn with_shock(mut self) -> Self {
        self.items.push(Item::Shock);
        self
    }

    /// Takes this branch of the step that the scenario is in by then. `next` takes its timed one.
    #[must_use]
    pub fn with_action(self, action: &str) -> Self {
        Self { action: Some(action.to_owned()), ..self }
    }

    /// As it displays. Only an action can hold what a shell would take apart.
    pub(super) fn for_a_shell(&self) -> String {
        if self.action.is_some() { for_a_shell(&self.to_string()) } else { self.to_string() }
    }

    pub(super) fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    pub(super) fn settings(&self) -> impl Iterator<Item = (Setting, f32)> {
        self.items.iter().filter_map(|item| item.setting())
    }

    pub(super) fn is_about_findings(&self) -> bool {
        self.items
            .iter()
            .any(|item| matches!(item, Item::Finding(..) | Item::Severity(_) | Item::Stage(_)))
    }

    pub(super) fn at(self, time_s: f64) -> Self {
        Self { time_s, ..self }
    }

    pub(super) fn for_the_core(&self) -> Result<biosim_core::Change> {
        let mut cue = Cue::new(self.condition);
        self.items.iter().try_for_each(|&item| cue.push(item))?;
        Ok(biosim_core::Change::from(cue).with_ramp(self.over_s).with_action(self.action()))
    }

    fn of_the_core(time_s: f64, change: &biosim_core::Change) -> Self {
        let (condition, items) = (change.cue().condition(), change.cue().items().to_vec());
        Self {
            time_s,
            condition,
            items,
            over_s: change.over_s(),
            action: change.action().map(str::to_owned),
        }
    }

    /// Takes `condition`, `finding`, `severity`, `stage`, `over`, `shock`, `give`, `cuff`, `action` and any setting of `signal`, by name and as text.
    ///
    /// # Errors
    ///
    /// If a name is unknown or a value has the wrong form.
    pub fn with_options(
        self,
        signal: Signal,
        options: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self> {
        let mut named = Vec::new();
        for (name, text) in options {
            let tidy_name = names::tidied(name.as_ref());
            let is_fixed = OPTIONS.contains(&&*tidy_name) && !CHANGEABLE.contains(&&*tidy_name);
            require!(!is_fixed, "{tidy_name} cannot be changed while a signal runs");
            let finding = Finding::from_name(&tidy_name).map(Finding::name);
            named.push((
                finding.map_or_else(|| names::option(name.as_ref(), &CHANGEABLE), Ok)?,
                text,
            ));
        }
        // A severity is that of the findings which are named with it, in whatever order they come.
        named.sort_by_key(|&(name, _)| name == "severity");
        let mut change = self.for_the_core()?;
        for (name, text) in &named {
            change.read_pair(signal, name, text.as_ref())?;
        }
        Ok(Self::of_the_core(self.time_s, &change))
    }

    /// Adds what [`biosim_core::Change::read`] reads, such as `vt hr=170 over=10`.
    ///
    /// # Errors
    ///
    /// If the words name a setting or a condition of `signal` that does not exist.
    pub fn with_words(mut self, signal: Signal, words: &str) -> Result<Self> {
        let more = Self::of_the_core(self.time_s, &biosim_core::Change::read(signal, words)?);
        self.items.extend(more.items);
        Ok(Self {
            condition: more.condition.or(self.condition),
            over_s: more.over_s.or(self.over_s),
            action: more.action.or(self.action),
            ..self
        })
    }

    /// Reads `SECONDS:WORDS`, as in `10:vt` or `20:afib,hr=140,lvh,over=30`. The words are those of
    /// [`with_words`](Self::with_words).
    ///
    /// # Errors
    ///
    /// If it has another form, or as [`with_words`](Self::with_words).
    pub fn parse(text: &str, signal: Signal) -> Result<Self> {
        let (time, words) = text
            .split_once(':')
            .filter(|(_, words)| !words.trim().is_empty())
            .ok_or_else(|| refusal!("it must be SECONDS:CHANGES, as in 10:vt or 10:hr=90"))?;
        let time_s = time
            .trim()
            .parse()
            .map_err(|_| refusal!("'{}' is not a time in seconds", time.escape_debug()))?;
        Self::at_s(time_s).with_words(signal, words)
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut words: Vec<String> = (self.condition.iter().map(Condition::to_string))
            .chain(self.items.iter().map(Item::to_string))
            .chain(self.over_s.map(|seconds| format!("over={seconds}")))
            .chain(self.action.iter().map(|action| format!("action={action}")))
            .collect();
        // A territory is two items and one word.
        words.dedup();
        write!(f, "{}:{}", self.time_s, words.join(","))
    }
}
