//! The instants of a beat that are reported as events or measured for metrics.

use heapless::Vec;

use crate::names::{BeatKind, EcgCondition, EventKind, Label};
use crate::numeric::WrappingTime;

/// What becomes of a P wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conduction {
    Conducted,
    Blocked,
    Dissociated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spike {
    Atrial,
    Ventricular,
    NotCaptured,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// A run begins, or the rhythm comes back from one.
    Rhythm(EcgCondition),
    Pace(Spike),
    POn(Conduction),
    PPeak(Conduction),
    POff(Conduction),
    QrsOn {
        is_usual: bool,
    },
    /// A peak of the QRS other than the main one.
    Deflection,
    RPeak(BeatKind),
    QrsOff,
    StPoint,
    TOn,
    TPeak,
    TOff,
}

impl Mark {
    /// Its place in a beat.
    const fn rank(self) -> u8 {
        match self {
            Self::Rhythm(_) | Self::Pace(_) => 0,
            Self::POn(_) => 1,
            Self::PPeak(_) => 2,
            Self::POff(_) => 3,
            Self::QrsOn { .. } => 4,
            Self::Deflection => 5,
            Self::RPeak(_) => 6,
            Self::QrsOff => 7,
            Self::TOn => 8,
            Self::StPoint => 9,
            Self::TPeak => 10,
            Self::TOff => 11,
        }
    }

    pub(super) const fn event(self) -> Option<(EventKind, Label)> {
        const fn p_label(conduction: Conduction) -> Label {
            match conduction {
                Conduction::Conducted => Label::None,
                Conduction::Blocked => Label::Blocked,
                Conduction::Dissociated => Label::Dissociated,
            }
        }
        Some(match self {
            Self::Rhythm(rhythm) => (EventKind::Rhythm, Label::Rhythm(rhythm)),
            Self::Pace(Spike::Atrial) => (EventKind::Pace, Label::Atrial),
            Self::Pace(Spike::Ventricular) => (EventKind::Pace, Label::Ventricular),
            Self::Pace(Spike::NotCaptured) => (EventKind::Pace, Label::NonCapture),
            Self::POn(conduction) => (EventKind::POn, p_label(conduction)),
            Self::PPeak(conduction) => (EventKind::PPeak, p_label(conduction)),
            Self::POff(conduction) => (EventKind::POff, p_label(conduction)),
            Self::QrsOn { .. } => (EventKind::QrsOn, Label::None),
            Self::RPeak(kind) => (EventKind::RPeak, Label::Beat(kind)),
            Self::QrsOff => (EventKind::QrsOff, Label::None),
            Self::TOn => (EventKind::TOn, Label::None),
            Self::TPeak => (EventKind::TPeak, Label::None),
            Self::TOff => (EventKind::TOff, Label::None),
            Self::Deflection | Self::StPoint => return None,
        })
    }
}

/// Marks that lie ahead. The earliest is last, so that taking it moves nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks(Vec<(WrappingTime, Mark), 34, u8>);

impl Marks {
    /// It is quickest for a mark that is earlier than the rest.
    pub(super) fn add(&mut self, at: WrappingTime, mark: Mark) {
        let added = self.0.push((at, mark));
        debug_assert!(added.is_ok(), "too many marks");
        let mut marks = self.0.as_mut_slice();
        // Marks of one instant come in the order of a beat.
        while let [.., other, own] = marks
            && at.since(other.0).cmp(&0).then_with(|| mark.rank().cmp(&other.1.rank())).is_gt()
        {
            (*own, *other) = (*other, (at, mark));
            marks.split_off_last_mut();
        }
    }

    /// The time from `now` to the next mark; `i32::MAX` if there is none.
    pub(super) fn until_next_us(&self, now: WrappingTime) -> i32 {
        self.0.last().map_or(i32::MAX, |(at, _)| at.since(now))
    }

    pub(super) fn pop(&mut self) -> Option<Mark> {
        self.0.pop().map(|(_, mark)| mark)
    }
}

placeholder!(Marks { 0 });
