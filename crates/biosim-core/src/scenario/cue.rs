use heapless::Vec;

use crate::model::{Error, Findings, SignalModel};
use crate::names::{Condition, Finding, Setting, Stage, Territory};
use crate::numeric::Bounds;

/// One thing that a [`Cue`] sets, with its value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Item {
    /// A setting.
    Setting(Setting, f32),
    /// A finding's severity in percent: 0 takes it away, and one that is not graded takes 100.
    Finding(Finding, f32),
    /// Where an infarct is.
    Territory(Territory),
    /// How old an infarct is.
    Stage(Stage),
}

impl Item {
    /// Reads a word about findings: `lvh`, `lvh=80`, `lvh=off`, `territory=anterior` or `stage=old`.
    ///
    /// # Errors
    ///
    /// If it is none of those, or the severity is not one that the finding can have.
    pub fn of_finding_word(word: &str) -> Result<Self, Error> {
        let findings = || Findings::NONE.with_word(word);
        Ok(match word.split_once('=').map_or(word, |(name, _)| name) {
            "territory" => Self::Territory(findings()?.territory()),
            "stage" => Self::Stage(findings()?.stage()),
            name => {
                let finding = name.parse()?;
                Self::Finding(finding, findings()?.severity_percent(finding).into())
            }
        })
    }

    /// The setting and its value, if it is one.
    pub const fn setting(self) -> Option<(Setting, f32)> {
        match self {
            Self::Setting(setting, value) => Some((setting, value)),
            _ => None,
        }
    }

    /// Whether it has values between one and another: a number has, and so has a graded finding.
    pub fn can_ramp(self) -> bool {
        match self {
            Self::Setting(setting, _) => setting.choices().is_empty(),
            Self::Finding(finding, _) => finding.usual_severity_percent().is_some(),
            Self::Territory(_) | Self::Stage(_) => false,
        }
    }

    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Setting(setting, _) => setting.name(),
            Self::Finding(finding, _) => finding.name(),
            Self::Territory(_) => "territory",
            Self::Stage(_) => "stage",
        }
    }

    /// Whether the two decide the same thing.
    pub(super) fn rivals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Setting(own, _), Self::Setting(other, _)) => {
                own == other || own.conflicts_with(other)
            }
            (Self::Finding(own, _), Self::Finding(other, _)) => own == other,
            _ => false,
        }
    }

    pub(super) fn applied_to(self, findings: Findings) -> Result<Findings, Error> {
        Ok(match self {
            Self::Setting(..) => findings,
            Self::Finding(finding, percent) => findings.with_severity(finding, percent)?,
            Self::Territory(territory) => findings.with_territory(territory),
            Self::Stage(stage) => findings.with_stage(stage),
        })
    }
}

/// Changes that are made together: perhaps a condition, and then settings and findings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cue {
    condition: Option<Condition>,
    items: Vec<Item, { Self::MOST_ITEMS }, u8>,
}

impl Cue {
    /// How many settings and findings it has room for.
    pub const MOST_ITEMS: usize = 24;

    /// One that changes this condition, or none, and nothing else yet.
    pub const fn new(condition: Option<Condition>) -> Self {
        Self { condition, items: Vec::new() }
    }

    /// Adds a setting or a finding.
    ///
    /// # Errors
    ///
    /// If it is full.
    pub fn push(&mut self, item: Item) -> Result<(), Error> {
        let room = Bounds::new(0.0, Self::MOST_ITEMS as f32);
        room.check("the number of changes at once", "", (self.items.len() + 1) as f32)?;
        self.items.push(item).ok();
        Ok(())
    }

    /// The new condition, if there is one.
    pub const fn condition(&self) -> Option<Condition> {
        self.condition
    }

    /// What else it sets, in order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// What it makes of these findings.
    ///
    /// # Errors
    ///
    /// If a severity is not one that its finding can have.
    pub fn findings_after(&self, before: Findings) -> Result<Findings, Error> {
        self.items.iter().try_fold(before, |findings, item| item.applied_to(findings))
    }

    /// Makes its changes.
    ///
    /// # Errors
    ///
    /// If the model refuses them.
    pub fn apply_to(&self, model: &mut (impl SignalModel + ?Sized)) -> Result<(), Error> {
        let findings = self.findings_after(model.findings())?;
        if let Some(rhythm) = self.condition.or(model.condition()).and_then(Condition::rhythm) {
            findings.check(&model.findings(), rhythm)?;
        }
        let mut settings = Vec::<_, { Self::MOST_ITEMS }>::new();
        // `collect` would keep a path to a panic.
        for setting in self.items.iter().filter_map(|item| item.setting()) {
            settings.push(setting).ok();
        }
        if self.condition.is_some() || !settings.is_empty() {
            model.configure(self.condition, &settings)?;
        }
        model.set_findings(findings)
    }
}

impl From<Item> for Cue {
    fn from(item: Item) -> Self {
        Self { condition: None, items: Vec::from_array([item]) }
    }
}
