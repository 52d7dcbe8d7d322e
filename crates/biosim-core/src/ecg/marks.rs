//! The instants of a beat that are reported as events or measured for metrics.

use core::cmp::Ordering;

use heapless::binary_heap::{BinaryHeap, Min};

use crate::time::Stamp;
use crate::{BeatKind, EventKind, Label};

/// What becomes of a P wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conduction {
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
    Pace(Spike),
    POn(Conduction),
    PPeak(Conduction),
    POff(Conduction),
    QrsOn,
    /// A peak of the QRS other than the main one.
    Deflection,
    RPeak(BeatKind),
    QrsOff,
    StPoint,
    /// Carries its beat's QT, in units of `QT_UNIT_US`, since the next QRS may begin before T ends.
    TPeak(u16),
    TOff,
}

pub(super) const QT_UNIT_US: i32 = 20;

impl Mark {
    pub(super) const fn event(self) -> Option<(EventKind, Label)> {
        const fn p_label(conduction: Conduction) -> Label {
            match conduction {
                Conduction::Conducted => Label::None,
                Conduction::Blocked => Label::Blocked,
                Conduction::Dissociated => Label::Dissociated,
            }
        }
        Some(match self {
            Self::Pace(Spike::Atrial) => (EventKind::Pace, Label::Atrial),
            Self::Pace(Spike::Ventricular) => (EventKind::Pace, Label::Ventricular),
            Self::Pace(Spike::NotCaptured) => (EventKind::Pace, Label::NonCapture),
            Self::POn(conduction) => (EventKind::POn, p_label(conduction)),
            Self::PPeak(conduction) => (EventKind::PPeak, p_label(conduction)),
            Self::POff(conduction) => (EventKind::POff, p_label(conduction)),
            Self::QrsOn => (EventKind::QrsOn, Label::None),
            Self::RPeak(kind) => (EventKind::RPeak, Label::Beat(kind)),
            Self::QrsOff => (EventKind::QrsOff, Label::None),
            Self::TPeak(_) => (EventKind::TPeak, Label::None),
            Self::TOff => (EventKind::TOff, Label::None),
            Self::Deflection | Self::StPoint => return None,
        })
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry(Stamp, Mark);

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.since(other.0).cmp(&0)
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Entry {}

/// Marks that lie ahead, earliest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks(BinaryHeap<Entry, Min, 22>);

impl Marks {
    pub(super) fn add(&mut self, at: Stamp, mark: Mark) {
        let added = self.0.push(Entry(at, mark));
        debug_assert!(added.is_ok(), "too many marks");
    }

    pub(super) fn next_time(&self) -> Option<Stamp> {
        self.0.peek().map(|entry| entry.0)
    }

    pub(super) fn pop(&mut self) -> Option<Mark> {
        self.0.pop().map(|entry| entry.1)
    }
}
