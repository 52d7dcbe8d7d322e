//! Checked ECG settings, in the form that placing a beat needs.

use super::conditions::Row;
use super::timing::Timing;
use crate::model::Lookup;
use crate::names::{BeatKind, EcgCondition, FibrillationWaves, Setting};
use crate::numeric::Blank;

#[derive(Clone, Copy, Debug)]
pub(crate) struct HeartPlan<S> {
    pub(super) condition: EcgCondition,
    pub(super) fine_waves: bool,
    pub(super) timing: Timing,
    pub(super) shapes: S,
}

impl<S> HeartPlan<S> {
    pub(super) fn new(
        condition: EcgCondition,
        values: &dyn Lookup,
        timing: Timing,
        shapes: S,
    ) -> Self {
        let fine_waves =
            values.number(Setting::FibrillationWaves) == f32::from(FibrillationWaves::Fine);
        Self { condition, fine_waves, timing, shapes }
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
        use BeatKind::{AtrialPremature, JunctionalPremature, ROnT, Supraventricular, Ventricular};
        kind != self.row().beat
            && matches!(
                kind,
                Ventricular | ROnT | AtrialPremature | JunctionalPremature | Supraventricular
            )
    }

    pub(crate) const fn mean_interval_us(&self) -> u32 {
        self.timing.rate.mean_us
    }
}

blank!(where [S: Blank] HeartPlan<S> { condition fine_waves timing shapes });
