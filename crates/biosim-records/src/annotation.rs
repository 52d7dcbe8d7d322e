//! The events that go into a record, in PhysioNet's vocabulary.

use biosim_core::{BeatKind, Event, EventKind, Label};

use crate::Description;

/// WFDB's annotation codes and their symbols.
const CODES: [(u16, &str); 15] = [
    (1, "N"),
    (2, "L"),
    (3, "R"),
    (5, "V"),
    (8, "A"),
    (9, "S"),
    (10, "E"),
    (11, "j"),
    (12, "/"),
    (14, "~"),
    (22, "\""),
    (26, "^"),
    (28, "+"),
    (37, "x"),
    (41, "r"),
];
const UNCLASSIFIED: u16 = 13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Annotation {
    pub(crate) time_us: u64,
    symbol: &'static str,
    pub(crate) note: Option<&'static str>,
    /// 1 where an artifact begins and -1 where one ends.
    pub(crate) artifacts_added: i8,
}

impl Annotation {
    /// Beats, rhythms and episodes. Wave boundaries and firings are left to the events file, so that
    /// a beat-by-beat comparison sees what it expects.
    pub(crate) fn all_of<'a>(
        events: &'a [Event],
        description: &Description,
    ) -> impl Iterator<Item = Self> + use<'a> {
        let has_ecg = description.channels.iter().any(|channel| channel.name() == "II");
        events.iter().filter_map(move |event| {
            let (symbol, note) = match (event.kind(), event.label()) {
                (EventKind::RPeak, Label::Beat(kind)) => (kind.name(), None),
                (EventKind::PulsePeak, _) if !has_ecg => (BeatKind::Normal.name(), None),
                (EventKind::Rhythm, Label::Rhythm(rhythm)) => ("+", Some(rhythm.wfdb_rhythm())),
                (EventKind::PPeak, Label::Blocked) => ("x", None),
                (EventKind::Pace, Label::NonCapture) => ("^", None),
                (EventKind::ArtifactOn, Label::Motion) => ("~", Some("motion")),
                (EventKind::ArtifactOff, Label::Motion) => ("~", Some("motion ends")),
                (EventKind::ArtifactOn, Label::LeadOff) => ("~", Some("lead-off")),
                (EventKind::ArtifactOff, Label::LeadOff) => ("~", Some("lead-off ends")),
                (EventKind::BreathOn, _) if !has_ecg => ("\"", Some("breath")),
                (EventKind::ApnoeaOn, _) => ("\"", Some("apnoea")),
                (EventKind::ApnoeaOff, _) => ("\"", Some("apnoea ends")),
                (EventKind::ContractionOn, _) => ("\"", Some("contraction")),
                (EventKind::ContractionOff, _) => ("\"", Some("contraction ends")),
                _ => return None,
            };
            let artifacts_added = i8::from(event.kind() == EventKind::ArtifactOn)
                - i8::from(event.kind() == EventKind::ArtifactOff);
            Some(Self { time_us: event.time_us(), symbol, note, artifacts_added })
        })
    }

    pub(crate) fn code(self) -> u16 {
        CODES
            .iter()
            .find(|(_, symbol)| *symbol == self.symbol)
            .map_or(UNCLASSIFIED, |&(code, _)| code)
    }

    /// What stands for it where there are no codes.
    pub(crate) fn text(self) -> &'static str {
        self.note.unwrap_or(self.symbol)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_kind_of_beat_has_a_code() {
        for kind in biosim_core::BeatKind::ALL {
            assert!(super::CODES.iter().any(|(_, symbol)| *symbol == kind.name()), "{kind}");
        }
    }
}
