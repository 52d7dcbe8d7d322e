//! Checked ECG settings, in the form that placing a beat needs.

use super::conditions::Row;
use super::influence::BodyInfluence;
use super::shapes::Shapes;
use super::timing::Timing;
use crate::model::SettingLookup;
use crate::names::{BeatKind, EcgCondition, FibrillationWaves, Setting};
use crate::numeric::Placeholder;

#[derive(Clone, Copy, Debug)]
pub(crate) struct HeartPlan<S> {
    pub(super) condition: EcgCondition,
    /// How far fibrillation has faded, from 0 for coarse waves to 255 for fine ones.
    fineness: u8,
    pub(super) timing: Timing,
    pub(super) shapes: S,
}

impl<S> HeartPlan<S> {
    pub(super) fn new(
        condition: EcgCondition,
        values: &dyn SettingLookup,
        timing: Timing,
        shapes: S,
    ) -> Self {
        let is_fine =
            values.number(Setting::FibrillationWaves) == f32::from(FibrillationWaves::Fine);
        Self { condition, fineness: if is_fine { u8::MAX } else { 0 }, timing, shapes }
    }

    pub(crate) fn fade_fibrillation_to(&mut self, fineness: u8) {
        self.fineness = self.fineness.max(fineness);
    }

    pub(super) fn fibrillation_mv(&self, coarse_mv: f32, fine_mv: f32) -> f32 {
        let share = f32::from(self.fineness) / f32::from(u8::MAX);
        (1.0 - share) * coarse_mv + share * fine_mv
    }

    /// Also gives the timing the pace at which that life starts.
    pub(super) fn start_beat_to_beat<const N: usize, const KERNELS: usize>(
        &mut self,
        seed: u64,
    ) -> S::BeatToBeat
    where
        S: Shapes<N, KERNELS>,
    {
        let mut beat_to_beat = self.shapes.beat_to_beat(seed);
        self.shapes.influence(&mut beat_to_beat).pace(&mut self.timing);
        S::adapt_at_once(&mut beat_to_beat, &self.timing);
        beat_to_beat
    }

    /// Gives a new plan's timing the pace that a life has reached.
    pub(super) fn follow_change<const N: usize, const KERNELS: usize>(
        &mut self,
        beat_to_beat: &mut S::BeatToBeat,
        now_us: i64,
        is_new_rhythm: bool,
    ) where
        S: Shapes<N, KERNELS>,
    {
        let mut influence = self.shapes.influence(beat_to_beat);
        influence.change(now_us, is_new_rhythm);
        influence.pace(&mut self.timing);
    }

    pub(super) const fn row(&self) -> &'static Row {
        self.condition.row()
    }

    /// The mean time between the usual QRS complexes.
    pub(crate) fn beat_interval_us(&self) -> u32 {
        (1e3 * self.timing.prevailing_rr_ms) as u32
    }

    /// Whether a beat of this kind is one that comes before its time in this rhythm.
    pub(crate) fn is_premature(&self, kind: BeatKind) -> bool {
        use BeatKind::*;
        kind != self.row().beat
            && matches!(
                kind,
                Ventricular
                    | ROnT
                    | AtrialPremature
                    | AberrantAtrialPremature
                    | JunctionalPremature
                    | Supraventricular
            )
    }

    pub(crate) const fn has_beats(&self) -> bool {
        self.row().has_complexes()
    }

    pub(crate) const fn mean_interval_us(&self) -> u32 {
        self.timing.rate.mean_us
    }
}

placeholder!(where [S: Placeholder] HeartPlan<S> { condition fineness timing shapes });
