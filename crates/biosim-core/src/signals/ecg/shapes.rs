//! What the rhythm asks of whoever gives the waves their shape: the textbook, or a subject.

use core::fmt::Debug;

use super::complex::{AtrialFocus, Focus};
use super::conditions::Row;
use super::influence::{BodyInfluence, Steady};
use super::leads::Vector;
use super::marks::Conduction;
use super::timing::Timing;
use super::trace::Trace;
use crate::names::{BeatKind, Phase};
use crate::numeric::{Bounds, WrappingTime};
use crate::physiology::Breath;

/// A P wave that is due.
#[derive(Clone, Copy)]
pub(crate) struct PWave {
    pub(super) onset: WrappingTime,
    /// The time until the QRS, which it shrinks to fit.
    pub(super) room_us: i32,
    pub(super) focus: AtrialFocus,
    pub(super) conduction: Conduction,
}

/// A ventricular beat that is due.
#[derive(Clone, Copy)]
pub(crate) struct Beat {
    pub(super) onset_us: i64,
    pub(super) kind: BeatKind,
    /// Whether it is one of the rhythm's usual beats, which the metrics describe.
    pub(super) is_usual: bool,
    /// Where it comes from, if not from where those do.
    pub(super) focus: Option<Focus>,
    /// How far its vector has turned, in torsades.
    pub(super) twist: Option<u32>,
    pub(super) qrs_us: i32,
    /// From the end of the QRS to the end of the T wave.
    pub(super) st_t_us: i32,
}

/// What a wave of fibrillation or flutter, or a spike, comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Atria,
    Ventricles,
    Pacemaker,
}

pub(super) const fn crowded_at(capacity: usize) -> usize {
    capacity - capacity / 3
}

/// The shapes of a heart's waves in `N` leads, of which the first is II. The trace holds `KERNELS`.
pub(crate) trait Shapes<const N: usize, const KERNELS: usize>: Copy + Debug {
    /// What changes from beat to beat.
    type BeatToBeat: Clone + Debug;

    /// Whether `varies_breaths` is ever true.
    const CAN_VARY_BREATHS: bool = false;

    /// Whether a record starts at any moment of the beat and the breath.
    fn starts_anywhere(&self) -> bool {
        false
    }

    fn beat_to_beat(&self, seed: u64) -> Self::BeatToBeat;

    fn influence<'a>(&'a self, _life: &'a mut Self::BeatToBeat) -> impl BodyInfluence {
        Steady
    }

    /// Whether beats are being skipped, so that only their R peaks are wanted.
    fn is_skipped(_life: &Self::BeatToBeat) -> bool {
        false
    }

    fn exertion_percent(&self, _life: &Self::BeatToBeat) -> Option<f32> {
        None
    }

    /// The phase of the day, if there is one, and the exertion that it asks.
    fn bout(_life: &Self::BeatToBeat) -> Option<(Phase, f32)> {
        None
    }

    /// The pulse's transit time now.
    fn transit_us(_life: &Self::BeatToBeat, at_rest_us: u32) -> u32 {
        at_rest_us
    }

    /// Whether one breath may differ from the next.
    fn varies_breaths(&self) -> bool {
        false
    }

    /// Is told that beats of another kind have begun, whose QT owes nothing to the last ones.
    fn adapt_at_once(_life: &mut Self::BeatToBeat, _timing: &Timing) {}

    fn range_mv(&self, row: &Row) -> Bounds {
        *row.range_mv
    }

    /// The label of a beat that comes through the AV node from the sinus.
    fn conducted_beat(&self, row: &Row) -> BeatKind {
        row.beat
    }

    fn has_p_wave(&self) -> bool;

    fn add_p(&self, beat_to_beat: &mut Self::BeatToBeat, trace: &mut Trace<N, KERNELS>, p: PWave);

    /// Settles the beat's intervals, and returns the time from its onset to the peak of its T wave.
    /// `interval_us` is the underlying rhythm's last.
    fn time_beat(
        &self,
        beat_to_beat: &mut Self::BeatToBeat,
        beat: &mut Beat,
        row: &Row,
        timing: &Timing,
        interval_us: i32,
    ) -> i32;

    /// Returns whether the beat has a T wave.
    fn add_beat(
        &self,
        beat_to_beat: &mut Self::BeatToBeat,
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        row: &Row,
        breath: &Breath,
    ) -> bool;

    /// With this many kernels in the trace, waves of fibrillation and flutter give way to the beats.
    fn crowded_at(&self) -> usize {
        crowded_at(KERNELS)
    }

    fn weights(&self, vector: Vector, origin: Origin) -> [f32; N];

    /// The length of the next wave of fibrillation.
    fn fibrillation_cycle_us(
        &self,
        _life: &mut Self::BeatToBeat,
        planned_us: i32,
        _origin: Origin,
    ) -> i32 {
        planned_us
    }
}
