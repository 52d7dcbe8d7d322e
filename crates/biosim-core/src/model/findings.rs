use core::fmt;

use super::Error;
use crate::names::{Finding, Stage, Territory};
use crate::numeric::{Bounds, math};

/// What is wrong with a heart besides its rhythm. It displays as words that [`with_word`](Self::with_word) reads.
///
/// Only a subject has findings, and [`Subject::textbook`](crate::Subject::textbook) is the textbook
/// patient as one. They stay through a change of rhythm, and show wherever they can.
///
/// ```
/// use biosim_core::{EcgCondition, Finding, Findings, Metric, SignalModel, Subject, SubjectEcg};
///
/// let mut ecg = SubjectEcg::new(&Subject::textbook(), EcgCondition::Afib, 500.0)?;
/// ecg.set_findings(Findings::NONE.with(Finding::Rbbb).with(Finding::Lafb))?;
/// assert!(ecg.metric(Metric::QrsMs) > Some(120.0));
/// ecg.set_findings(ecg.findings().with_severity(Finding::Hyperkalaemia, 70.0)?)?;
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Findings {
    severities_percent: [u8; Finding::ALL.len()],
    territory: Territory,
    stage: Stage,
}

impl Findings {
    /// A heart with none. An infarct that is added is inferior and acute.
    pub const NONE: Self = Self {
        severities_percent: [0; Finding::ALL.len()],
        territory: Territory::Inferior,
        stage: Stage::Acute,
    };

    fn at(mut self, finding: Finding, percent: u8) -> Self {
        self.severities_percent
            .get_mut(finding as usize)
            .into_iter()
            .for_each(|own| *own = percent);
        self
    }

    /// Adds a typical case.
    #[must_use]
    pub fn with(self, finding: Finding) -> Self {
        self.at(finding, finding.usual_severity_percent().unwrap_or(100))
    }

    /// Takes one away.
    #[must_use]
    pub fn without(self, finding: Finding) -> Self {
        self.at(finding, 0)
    }

    /// Gives a finding a severity, to the nearest percent. At 0 it is gone.
    ///
    /// # Errors
    ///
    /// If the severity is outside 0 to 100, or is between them for a finding that is not graded.
    pub fn with_severity(self, finding: Finding, percent: f32) -> Result<Self, Error> {
        Bounds::new(0.0, 100.0).check("a finding's severity", "%", percent)?;
        if finding.usual_severity_percent().is_none() && percent != 0.0 && percent != 100.0 {
            return Err(Error::NotGraded { finding });
        }
        Ok(self.at(finding, math::round_small(percent) as u8))
    }

    /// Sets where an infarct is.
    #[must_use]
    pub const fn with_territory(self, territory: Territory) -> Self {
        Self { territory, ..self }
    }

    /// Sets how old an infarct is.
    #[must_use]
    pub const fn with_stage(self, stage: Stage) -> Self {
        Self { stage, ..self }
    }

    /// Gives every graded finding that is there this severity.
    pub(crate) fn with_every_severity(self, percent: f32) -> Result<Self, Error> {
        let mut graded =
            self.iter().filter(|own| own.usual_severity_percent().is_some()).peekable();
        graded.peek().ok_or(Error::NothingGraded)?;
        graded.try_fold(self, |findings, finding| findings.with_severity(finding, percent))
    }

    /// 0 if the finding is not there, and 100 if it is and is not graded.
    pub fn severity_percent(&self, finding: Finding) -> u8 {
        self.severities_percent.get(finding as usize).copied().unwrap_or(0)
    }

    /// Whether this one is there.
    pub fn has(&self, finding: Finding) -> bool {
        self.severity_percent(finding) > 0
    }

    /// Those that are there, in the catalogue's order.
    pub fn iter(self) -> impl Iterator<Item = Finding> + Clone {
        Finding::ALL.iter().copied().filter(move |&finding| self.has(finding))
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.severities_percent == Self::NONE.severities_percent
    }

    /// Where an infarct is, if there is one.
    pub const fn territory(&self) -> Territory {
        self.territory
    }

    /// How old an infarct is, if there is one.
    pub const fn stage(&self) -> Stage {
        self.stage
    }
}

impl Default for Findings {
    fn default() -> Self {
        Self::NONE
    }
}

impl fmt::Debug for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() { f.write_str("Findings(none)") } else { write!(f, "Findings({self})") }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, finding) in self.iter().enumerate() {
            write!(f, "{}{finding}", if index == 0 { "" } else { " " })?;
            if finding.usual_severity_percent().is_some() {
                write!(f, "={}", self.severity_percent(finding))?;
            }
            if finding == Finding::Infarct {
                write!(f, " territory={} stage={}", self.territory, self.stage)?;
            }
        }
        Ok(())
    }
}

/// As its words.
#[cfg(feature = "serde")]
impl serde::Serialize for Findings {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Findings {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let find = |words: &str| words.parse().ok();
        deserializer.deserialize_str(crate::names::stored::Name {
            expected: "findings, such as lbbb lvh=70",
            find,
        })
    }
}
