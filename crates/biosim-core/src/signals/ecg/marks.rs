//! The instants of a beat that are reported as events or measured for metrics.

use heapless::Vec;

use crate::names::{BeatKind, EventKind, Label};
use crate::numeric::Stamp;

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
    TPeak,
    TOff,
}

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
            Self::TPeak => (EventKind::TPeak, Label::None),
            Self::TOff => (EventKind::TOff, Label::None),
            Self::Deflection | Self::StPoint => return None,
        })
    }

    /// The mark in a byte: its variant in the low half, and what that holds in the high half.
    const fn to_code(self) -> u8 {
        const { assert!(BeatKind::ALL.len() <= 16) };
        let (variant, detail) = match self {
            Self::Pace(spike) => (0, spike as u8),
            Self::POn(conduction) => (1, conduction as u8),
            Self::PPeak(conduction) => (2, conduction as u8),
            Self::POff(conduction) => (3, conduction as u8),
            Self::QrsOn => (4, 0),
            Self::Deflection => (5, 0),
            Self::RPeak(kind) => (6, kind as u8),
            Self::QrsOff => (7, 0),
            Self::StPoint => (8, 0),
            Self::TPeak => (9, 0),
            Self::TOff => (10, 0),
        };
        detail << 4 | variant
    }

    #[inline]
    fn from_code(code: u8) -> Option<Self> {
        let detail = usize::from(code >> 4);
        let conduction = || {
            [Conduction::Conducted, Conduction::Blocked, Conduction::Dissociated]
                .get(detail)
                .copied()
        };
        Some(match code & 15 {
            0 => Self::Pace(*[Spike::Atrial, Spike::Ventricular, Spike::NotCaptured].get(detail)?),
            1 => Self::POn(conduction()?),
            2 => Self::PPeak(conduction()?),
            3 => Self::POff(conduction()?),
            4 => Self::QrsOn,
            5 => Self::Deflection,
            6 => Self::RPeak(*BeatKind::ALL.get(detail)?),
            7 => Self::QrsOff,
            8 => Self::StPoint,
            9 => Self::TPeak,
            _ => Self::TOff,
        })
    }
}

/// Marks that lie ahead, in order. Each is one word, to keep the model small: 24 bits of time,
/// which tell apart 8 s either way, above a byte of code.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks(Vec<u32, 25, u8>);

impl Marks {
    pub(super) fn add(&mut self, at: Stamp, mark: Mark) {
        let mut entry = at.0 << 8 | u32::from(mark.to_code());
        // The earliest is last, so that taking it moves nothing.
        for slot in &mut self.0 {
            if entry.wrapping_sub(*slot) as i32 > 0 {
                core::mem::swap(slot, &mut entry);
            }
        }
        let added = self.0.push(entry);
        debug_assert!(added.is_ok(), "too many marks");
    }

    /// The time from `now` to the next mark, which is within 8 s; `i32::MAX` if there is none.
    #[inline]
    pub(super) fn until_next_us(&self, now: Stamp) -> i32 {
        self.0.last().map_or(i32::MAX, |next| next.wrapping_sub(now.0 << 8) as i32 >> 8)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Mark> {
        Mark::from_code(self.0.pop()? as u8)
    }
}
