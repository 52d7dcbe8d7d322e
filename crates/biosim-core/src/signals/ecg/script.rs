//! The steps that a rhythm is written in.

use super::complex::{AtrialFocus, Focus};
use crate::names::{BeatKind, EcgCondition};

/// What happens in one cycle of the heart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Usual,
    /// A PR that is longer than usual.
    Delayed {
        percent_of_longest_delay: u8,
    },
    /// A P wave with no QRS.
    Blocked,
    /// A beat on time, whose P wave comes from elsewhere.
    From(AtrialFocus),
    /// A beat after this many flutter waves, where three make the mean interval.
    AfterWaves(u8),
    /// An early P and QRS that reset the sinus node.
    AtrialPremature,
    /// The same from the AV node, with its P wave just before the QRS.
    JunctionalPremature,
    /// An early wide beat that leaves the sinus node undisturbed, hence the compensatory pause.
    Ectopic(Focus),
    /// An early wide beat that does not stop the next sinus beat.
    Interpolated,
    /// One beat of a run of a fast rhythm.
    Run(Run),
    /// A beat that comes only after a pause.
    Late,
    /// A paced beat, when no beat has come in time.
    PacedLate,
    /// A pacemaker spike with no QRS.
    NotCaptured,
    /// The same, so soon after a beat that the heart cannot answer.
    Unsensed,
    /// A beat that a person's own nature has drawn, and no script holds.
    DrawnBeat(DrawnBeat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DrawnBeat {
    /// A ventricular beat, under which the atria keep their time.
    Ventricular,
    /// The same, as one of three or more.
    VentricularRun,
    /// A ventricular beat, from which the rhythm's interval starts again.
    Resetting,
    /// The same, where the usual beats are ventricular too and come from the other side.
    ResettingFromTheLeft,
    Atrial,
    Aberrant,
    /// A premature P wave with no QRS.
    BlockedAtrial,
    /// A usual beat in a spell of atrial fibrillation.
    InSpell,
    VentricularInSpell,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Run {
    Supraventricular,
    AtrialFibrillation,
    Ventricular,
}

impl Run {
    /// The mean time between its beats.
    pub(super) const fn interval_us(self) -> i32 {
        match self {
            Self::Supraventricular => 340_000,
            Self::AtrialFibrillation => 500_000,
            Self::Ventricular => 375_000,
        }
    }

    pub(super) const fn rhythm(self) -> EcgCondition {
        match self {
            Self::Supraventricular => EcgCondition::Svt,
            Self::AtrialFibrillation => EcgCondition::Afib,
            Self::Ventricular => EcgCondition::Vt,
        }
    }
}

impl Step {
    pub(super) const fn has_qrs(self) -> bool {
        !matches!(
            self,
            Self::Blocked
                | Self::NotCaptured
                | Self::Unsensed
                | Self::DrawnBeat(DrawnBeat::BlockedAtrial)
        )
    }

    /// Whether it has a QRS that cannot begin before the last T wave has ended.
    pub(super) const fn waits_for_t(self) -> bool {
        self.has_qrs() && !matches!(self, Self::Ectopic(Focus::OnT))
    }

    pub(super) const fn run(self) -> Option<Run> {
        match self {
            Self::Run(run) => Some(run),
            Self::DrawnBeat(DrawnBeat::VentricularRun) => Some(Run::Ventricular),
            Self::DrawnBeat(DrawnBeat::InSpell | DrawnBeat::VentricularInSpell) => {
                Some(Run::AtrialFibrillation)
            }
            _ => None,
        }
    }

    /// Whether it starts early and above the ventricles, and so resets the sinus node.
    pub(super) const fn resets_the_sinus(self) -> bool {
        matches!(
            self,
            Self::AtrialPremature
                | Self::JunctionalPremature
                | Self::DrawnBeat(
                    DrawnBeat::Atrial | DrawnBeat::Aberrant | DrawnBeat::BlockedAtrial
                )
        )
    }

    /// Whether the sinus node goes on under it, and loses only the P waves that find the ventricles deaf.
    pub(super) const fn deafens_the_ventricles(self) -> bool {
        matches!(
            self,
            Self::Run(Run::Ventricular)
                | Self::DrawnBeat(DrawnBeat::Ventricular | DrawnBeat::VentricularRun)
        )
    }

    /// Where its QRS comes from, if not from where the rhythm's usual ones do.
    pub(super) const fn focus(self) -> Option<Focus> {
        match self {
            Self::Ectopic(focus) => Some(focus),
            Self::Interpolated | Self::Run(Run::Ventricular) => Some(Focus::Right),
            Self::PacedLate | Self::Unsensed => Some(Focus::Pacemaker),
            Self::DrawnBeat(DrawnBeat::Atrial | DrawnBeat::BlockedAtrial | DrawnBeat::InSpell) => {
                None
            }
            Self::DrawnBeat(DrawnBeat::Aberrant) => Some(Focus::Aberrant),
            Self::DrawnBeat(DrawnBeat::ResettingFromTheLeft) => Some(Focus::Left),
            Self::DrawnBeat(_) => Some(Focus::Right),
            _ => None,
        }
    }

    /// The kind of its beat, unless that is one of the rhythm's usual ones.
    pub(super) fn odd_beat(self) -> Option<BeatKind> {
        match self {
            Self::AtrialPremature | Self::DrawnBeat(DrawnBeat::Atrial) => {
                Some(BeatKind::AtrialPremature)
            }
            Self::JunctionalPremature => Some(BeatKind::JunctionalPremature),
            Self::Run(Run::Supraventricular) => Some(BeatKind::Supraventricular),
            _ => self.focus().map(Focus::beat),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Script {
    /// These steps, over and over.
    Repeat(&'static [Step]),
    /// Usual beats, broken by each of these episodes in turn.
    Episodes { per_minute: f32, episodes: &'static [&'static [Step]] },
}

impl Script {
    pub(super) fn steps(self) -> impl Iterator<Item = Step> {
        let (repeated, episodes): (&[Step], &[&[Step]]) = match self {
            Self::Repeat(steps) => (steps, &[]),
            Self::Episodes { episodes, .. } => (&[], episodes),
        };
        repeated.iter().chain(episodes.iter().copied().flatten()).copied()
    }
}

/// A run of `N` steps, of which the first and the last may be others.
pub(super) const fn run_of<const N: usize>(first: Step, run: Run, last: Step) -> [Step; N] {
    let mut steps = [Step::Run(run); N];
    if let [start, .., end] = steps.as_mut_slice() {
        (*start, *end) = (first, last);
    }
    steps
}

placeholder!(Step = Self::Usual);
