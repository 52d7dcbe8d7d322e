//! What findings do to a subject's waves, and which of them go together.

mod infarct;
mod layer;
mod rows;

use layer::Layer;
pub(super) use layer::mirrored;
use rows::{Grade, Needs};

use super::complex::Pathway;
use super::conditions::{Atria, Row};
use super::script::Step;
use crate::model::{Error, Findings};
use crate::names::{BeatKind, EcgCondition, Finding};
use crate::numeric::{Bounds, math};
use crate::subjects::{LEADS, PersonalTrait, Subject, Weights};

impl Finding {
    /// Whether the two cannot be told in one heart.
    pub fn excludes(self, other: Self) -> bool {
        self.row().excludes.contains(&other) || other.row().excludes.contains(&self)
    }

    /// Whether it can be seen in this rhythm.
    pub fn shows_in(self, rhythm: EcgCondition) -> bool {
        self.check(rhythm).is_ok()
    }

    fn check(self, rhythm: EcgCondition) -> Result<(), Error> {
        let row = rhythm.row();
        let is_conducted = row.has_complexes()
            && !matches!(row.complex.pathway, Pathway::Muscle | Pathway::Pacemaker);
        let shows = match self.row().needs {
            Needs::PWaves => row.has_p() && row.atria != Atria::Ectopic,
            Needs::Complexes => row.has_complexes(),
            Needs::ConductedBeats => is_conducted,
            Needs::AtrialBeats => {
                let is_blocked = rhythm == EcgCondition::AvBlock1
                    || row.script.steps().any(|step| step == Step::Blocked);
                is_conducted && row.atria != Atria::Unseen && !is_blocked
            }
        };
        match named_in(row).find(|&named| named.excludes(self)) {
            Some(second) => Err(Error::CannotCoexist { first: self, second }),
            None if shows => Ok(()),
            None => Err(Error::WouldNotShow { finding: self, rhythm }),
        }
    }

    /// What a rhythm must have for it to show, in words.
    pub(crate) const fn needs(self) -> &'static str {
        match self.row().needs {
            Needs::PWaves => "sinus P waves",
            Needs::Complexes => "QRS complexes",
            Needs::ConductedBeats => "beats that are neither ventricular nor paced",
            Needs::AtrialBeats => "beats that come from the atria, with no block",
        }
    }
}

/// The finding that a rhythm such as `lbbb` is a shorthand for.
fn named_in(row: &Row) -> impl Iterator<Item = Finding> {
    Finding::ALL
        .iter()
        .copied()
        .filter(|finding| finding.row().pathway == Some(row.complex.pathway))
}

impl Findings {
    /// Checks that they can coexist, and that those which `before` lacks would show in the rhythm.
    ///
    /// # Errors
    ///
    /// If not. The error names them.
    pub fn check(&self, before: &Self, rhythm: EcgCondition) -> Result<(), Error> {
        for first in self.iter() {
            if let Some(second) = self.iter().find(|&second| first.excludes(second)) {
                return Err(Error::CannotCoexist { first, second });
            }
        }
        self.iter()
            .filter(|&finding| !before.has(finding))
            .try_for_each(|finding| finding.check(rhythm))
    }

    /// Those that can be seen in this rhythm.
    #[must_use]
    pub fn showing_in(self, rhythm: EcgCondition) -> Self {
        self.iter().filter(|finding| !finding.shows_in(rhythm)).fold(self, Self::without)
    }
}

/// The findings that show in one person's rhythm.
#[derive(Clone, Copy)]
pub(super) struct Disease {
    pub(super) findings: Findings,
    /// How the usual beats reach the ventricles.
    pub(super) pathway: Pathway,
    /// How large this person's changes are, where a typical one's are 1.
    size: f32,
    /// How far their disease reaches, and how much an infarct wears the rest of the heart, from 0 to 1.
    extent: f32,
    weariness: f32,
}

/// The factors by which a disease lengthens the intervals.
pub(super) struct Slowing {
    pub(super) p: f32,
    pub(super) pr: f32,
    pub(super) qrs: f32,
    pub(super) qt: f32,
}

impl Disease {
    pub(super) fn new(findings: Findings, rhythm: EcgCondition, subject: &Subject) -> Self {
        let findings = findings.showing_in(rhythm);
        let share = |personal_trait: PersonalTrait, median: f32| {
            math::clamp(median + 0.4 * subject.personal_trait(personal_trait), 0.0, 1.0)
        };
        // The textbook's case is a full one in an otherwise sound heart.
        let [extent, weariness] = if subject.is_textbook() {
            math::opaque([1.0, 0.3])
        } else {
            [share(PersonalTrait::FindingExtent, 0.15), share(PersonalTrait::Weariness, 0.72)]
        };
        let pathway = findings.iter().find_map(|finding| finding.row().pathway);
        Self {
            findings,
            pathway: pathway.unwrap_or(rhythm.row().complex.pathway),
            size: subject.factor(PersonalTrait::FindingSize, 0.12),
            extent,
            weariness,
        }
    }

    /// Whether it does more than choose a pathway.
    pub(super) fn reshapes(&self) -> bool {
        self.findings.iter().any(|finding| finding.row().pathway.is_none())
    }

    /// The part of it that also changes beats from a ventricle or a pacemaker.
    pub(super) fn of_odd_beats(self) -> Self {
        let others = self.findings.iter().filter(|finding| finding.row().needs != Needs::Complexes);
        Self { findings: others.fold(self.findings, Findings::without), ..self }
    }

    /// The label of a beat that would otherwise be a normal one.
    pub(super) fn beat(&self, row: &Row) -> BeatKind {
        match (row.beat, self.pathway) {
            (BeatKind::Normal, Pathway::LeftBundleBlock) => BeatKind::LeftBundleBranchBlock,
            (BeatKind::Normal, Pathway::RightBundleBlock) => BeatKind::RightBundleBranchBlock,
            (kind, _) => kind,
        }
    }

    fn strength(&self, finding: Finding, [from, whole]: [f32; 2]) -> f32 {
        math::max((f32::from(self.findings.severity_percent(finding)) - from) / (whole - from), 0.0)
    }

    /// Each with how far it has gone, where 1 is the whole way.
    fn grades(&self) -> impl Iterator<Item = (&'static Grade, f32)> {
        self.findings.iter().flat_map(move |finding| {
            finding
                .row()
                .grades
                .iter()
                .map(move |grade| (grade, self.strength(finding, grade.severities)))
        })
    }

    pub(super) fn slowing(&self) -> Slowing {
        let factor = |gain: fn(&Grade) -> f32| {
            1.0 + self
                .grades()
                .map(|(grade, strength)| gain(grade) * math::min(strength, 1.2))
                .sum::<f32>()
        };
        Slowing {
            p: factor(|grade| grade.longer_p),
            pr: factor(|grade| grade.longer_pr),
            qrs: factor(|grade| grade.longer_qrs),
            qt: factor(|grade| grade.longer_qt),
        }
    }

    /// What a narrow QRS must last to be what the findings are called.
    pub(super) fn narrow_qrs_ms(&self, own_ms: f32) -> f32 {
        let bounds = self.findings.iter().filter_map(|finding| finding.row().qrs_ms);
        let is_widened =
            self.findings.has(Finding::Hyperkalaemia) || self.findings.has(Finding::Hypothermia);
        bounds.fold(own_ms, |ms, [least, most]| {
            if is_widened { math::max(ms, least) } else { Bounds::new(least, most).nearest(ms) }
        })
    }

    /// Where the frontal axis must lie to be what the findings are called, if anywhere.
    pub(super) fn axis_deg(&self) -> Option<Bounds> {
        self.findings
            .iter()
            .find_map(|finding| math::opaque(finding.row()).axis_deg)
            .map(|[least, most]| Bounds::new(least, most))
    }

    /// How much smaller every other beat is, as a share.
    pub(super) fn alternans(&self) -> f32 {
        0.32 * self.strength(Finding::Alternans, [0.0, 50.0])
    }

    /// Changes kernels, each of which has a phase as a `Zone` counts it.
    pub(super) fn reshape(&self, weights: &mut [Weights], phases: &[f32]) {
        self.each_layer(&mut |layer, strength| {
            for (weights, &phase) in weights.iter_mut().zip(phases) {
                layer.apply(weights, phase, strength, self.size);
            }
        });
    }

    /// The share of the healthy wave that each lead keeps at this phase.
    pub(super) fn kept_at(&self, phase: f32) -> [f32; LEADS] {
        let mut kept = [1.0; LEADS];
        self.each_layer(&mut |layer, strength| {
            kept.iter_mut().zip(layer.kept_at(phase, strength)).for_each(|(all, own)| *all *= own);
        });
        kept
    }

    /// Visits its layers in order, each with its strength.
    fn each_layer(&self, visit: &mut dyn FnMut(Layer, f32)) {
        let infarct = infarct::layers(
            self.findings.territory(),
            self.findings.stage(),
            [self.extent, self.weariness],
        );
        let infarct = infarct
            .map(|(layer, share)| (layer, share * self.strength(Finding::Infarct, [0.0, 50.0])));
        let graded = self.grades().flat_map(|(grade, strength)| {
            let own = grade.in_some.iter().map(move |&layer| (layer, self.extent * strength));
            grade.layers.iter().map(move |&layer| (layer, strength)).chain(own)
        });
        for (layer, strength) in graded.chain(infarct).filter(|&(_, strength)| strength > 0.0) {
            visit(layer, strength);
        }
    }
}

/// Implements the `SignalModel` methods about findings for a newtype of a subject's `Configured`.
macro_rules! findings_of_configured {
    () => {
        fn findings(&self) -> $crate::model::Findings {
            self.0.values.condition.findings
        }

        fn set_findings(
            &mut self,
            findings: $crate::model::Findings,
        ) -> Result<(), $crate::model::Error> {
            let mut values = self.0.values;
            let before = core::mem::replace(&mut values.condition.findings, findings);
            findings.check(&before, values.condition.condition.into())?;
            if findings == before { Ok(()) } else { self.0.take(&values, false) }
        }
    };
}
pub(crate) use findings_of_configured;
