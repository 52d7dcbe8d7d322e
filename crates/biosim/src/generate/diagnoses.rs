//! What a record says of its own rhythms and findings, for programs to read.

use biosim_core::{
    EcgCondition, Event, EventKind, Finding, Findings, Label, SignalModel, Stage, Territory,
};
use biosim_records::Description;

const ACUTE_INFARCT: u64 = 57054005;
const OLD_INFARCT: u64 = 164867002;
const ANTERIOR_INFARCT: u64 = 54329005;

fn rhythm_of(model: &dyn SignalModel) -> Option<EcgCondition> {
    model.condition()?.rhythm()
}

pub(super) fn showing(model: &dyn SignalModel) -> Findings {
    rhythm_of(model).map_or(Findings::NONE, |rhythm| model.findings().showing_in(rhythm))
}

/// An event for each finding that has begun or stopped showing.
pub(super) fn events(
    before: Findings,
    after: Findings,
    time_us: u64,
) -> impl Iterator<Item = Event> {
    Finding::ALL.iter().filter(move |&&finding| before.has(finding) != after.has(finding)).map(
        move |&finding| {
            let kind =
                if after.has(finding) { EventKind::FindingOn } else { EventKind::FindingOff };
            Event::new(time_us, kind, Label::Finding(finding))
        },
    )
}

/// All that a record has at any time, in order of first appearance.
#[derive(Default)]
pub(super) struct Diagnoses {
    rhythms: Vec<String>,
    findings: Vec<String>,
    codes: Vec<String>,
}

fn add_new(list: &mut Vec<String>, item: impl ToString) {
    let item = item.to_string();
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Diagnoses {
    pub(super) fn note(&mut self, model: &dyn SignalModel) {
        let (Some(rhythm), findings) = (rhythm_of(model), showing(model)) else { return };
        add_new(&mut self.rhythms, rhythm);
        let mut codes = rhythm.snomed_codes().to_vec();
        for finding in findings.iter() {
            codes.extend(finding.snomed_codes());
            if finding != Finding::Infarct {
                add_new(&mut self.findings, finding);
                continue;
            }
            let (territory, stage) = (findings.territory(), findings.stage());
            add_new(&mut self.findings, format_args!("{finding}/{territory}/{stage}"));
            codes.push(if stage == Stage::Old { OLD_INFARCT } else { ACUTE_INFARCT });
            codes.extend(
                matches!(territory, Territory::Anterior | Territory::Septal)
                    .then_some(ANTERIOR_INFARCT),
            );
        }
        codes.into_iter().for_each(|code| add_new(&mut self.codes, code));
    }

    pub(super) fn added_to(&self, description: Description) -> Description {
        let lines = [("Dx", &self.codes), ("Rhythm", &self.rhythms), ("Findings", &self.findings)];
        lines.iter().filter(|(_, items)| !items.is_empty()).fold(
            description,
            |description, (name, items)| {
                description.with_comment(&format!("{name}: {}", items.join(",")))
            },
        )
    }
}
