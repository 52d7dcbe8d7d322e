use biosim_core::{
    Condition, Cue, Director, Error, Finding, Findings, Item, Setting, Signal, SignalModel, Stage,
    Territory,
};

use super::command::for_a_shell;
use super::options::{OPTIONS, parsed};
use crate::{Result, names};

/// Besides the settings.
const CHANGEABLE: [&str; 7] =
    ["condition", "finding", "severity", "stage", "over", "shock", "action"];

/// A change of condition or settings during a record. It displays as [`parse`](Self::parse) reads it.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub(super) time_s: f64,
    pub(super) condition: Option<Condition>,
    pub(super) settings: Vec<(Setting, f32)>,
    /// As `Findings::with_word` reads them.
    pub(super) finding_words: Vec<String>,
    pub(super) over_s: Option<f32>,
    pub(super) is_shock: bool,
    pub(super) action: Option<String>,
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
        Self {
            time_s,
            condition: None,
            settings: Vec::new(),
            finding_words: Vec::new(),
            over_s: None,
            is_shock: false,
            action: None,
        }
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

    /// Makes its numbers and its graded findings ramp to their values over this time, up to an hour.
    /// The rest changes at once.
    #[must_use]
    pub fn over_s(self, seconds: f32) -> Self {
        Self { over_s: Some(seconds), ..self }
    }

    /// Shocks a `bedside` patient. In a scenario, that is also the action `shock`.
    #[must_use]
    pub fn with_shock(self) -> Self {
        Self { is_shock: true, ..self }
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

    /// All is checked before anything is changed, so that a refusal leaves the model as it was.
    pub(super) fn apply_to(
        &self,
        model: &mut dyn SignalModel,
        director: &mut Director,
        now_ms: u64,
    ) -> Result<()> {
        let (before, condition) = (model.findings(), self.condition.or(model.condition()));
        let findings = self
            .finding_words
            .iter()
            .try_fold(before, |findings, word| names::with_finding(findings, word))?;
        let mut findings = in_set_territory(findings, &self.settings);
        match condition.and_then(Condition::rhythm) {
            Some(rhythm) => findings.check(&before, rhythm)?,
            None => require!(findings.is_empty(), "only ecg, patient and bedside have findings"),
        }
        let can_be_shocked = matches!(condition, Some(Condition::Bedside(_)));
        require!(can_be_shocked || !self.is_shock, "only bedside can be shocked");

        let changed = Finding::ALL
            .iter()
            .filter(|&&own| findings.severity_percent(own) != before.severity_percent(own));
        let items = (self.settings.iter().map(|&(setting, value)| Item::Setting(setting, value)))
            .chain(changed.map(|&own| Item::Finding(own, findings.severity_percent(own).into())));
        let (ramped, at_once): (Vec<Item>, Vec<Item>) =
            items.partition(|item| self.over_s.is_some() && item.can_ramp());
        if let Some(seconds) = self.over_s {
            require!(!ramped.is_empty(), "over needs a number or a graded finding to ramp");
            director.check_ramps(&ramped, seconds)?;
            condition.iter().try_for_each(|condition| condition.check(self.settings.clone()))?;
            findings = ramped
                .iter()
                .try_fold(findings, |findings, item| left_as(before, findings, *item))?;
        }
        let settings: Vec<_> = at_once.iter().filter_map(|item| item.setting()).collect();
        if self.condition.is_some() || !settings.is_empty() {
            model.configure(self.condition, &settings)?;
        }
        model.set_findings(findings)?;
        if self.is_shock {
            model.shock()?;
        }
        director.yield_to(&Cue::new(self.condition));
        at_once.into_iter().for_each(|item| director.yield_to(&item.into()));
        Ok(director.ramp(&ramped, self.over_s.unwrap_or(0.0), now_ms, model)?)
    }

    /// Takes `condition`, `finding`, `severity`, `stage`, `over`, `shock`, `action` and any setting of `signal`, by name and as text.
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
                "over" => self.over_s = Some(parsed("over", text, "a number of seconds")?),
                "shock" => self.is_shock = is_on(text)?,
                "action" => self.action = Some(text.trim().to_owned()),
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
    /// `over=30` makes a ramp, `shock` gives one, and `action=NAME` is an action in a scenario.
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
            if ["over", "shock", "action"].contains(&&*name) {
                let value = item.split_once('=').map_or("on", |(_, value)| value);
                change = change.with_options(signal, [(&name, value)])?;
            } else if is_of_findings && (item.contains('=') || signal.condition(&name).is_none()) {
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

/// A finding that is to ramp stays, for now, as it was `before`.
fn left_as(
    before: Findings,
    findings: Findings,
    ramped: Item,
) -> std::result::Result<Findings, Error> {
    match ramped {
        Item::Finding(own, _) => findings.with_severity(own, before.severity_percent(own).into()),
        _ => Ok(findings),
    }
}

fn is_on(text: &str) -> Result<bool> {
    match &*names::tidied(text) {
        "on" | "true" => Ok(true),
        "off" | "false" => Ok(false),
        _ => refuse!("shock takes on or off, not '{}'", text.escape_debug()),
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
            .chain(self.over_s.map(|seconds| format!("over={seconds}")))
            .chain(self.is_shock.then(|| "shock".to_owned()))
            .chain(self.action.iter().map(|action| format!("action={action}")))
            .collect();
        write!(f, "{}:{}", self.time_s, items.join(","))
    }
}
