//! When a shock is delivered, and what it does to the ECG's amplifier.

use crate::model::{EventSink, SHARE_IN_LEAD_I, report};
use crate::names::{EventKind, Label};
use crate::numeric::math;

/// A synchronised shock that has found no R wave by then is not delivered.
const PATIENCE_US: i64 = 4_000_000;
/// From the R peak to a synchronised shock. Defibrillators may take up to 60 ms.
const DELAY_US: i64 = 20_000;

const RAIL_MV: f32 = 5.0;
const FIRST_PHASE_US: i64 = 150_000;
const RECOVERY_US: i64 = 450_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ShockTiming {
    Blind,
    AtAnRWave,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Defibrillator {
    waits_until_us: i64,
    due: Option<(i64, ShockTiming)>,
    /// The last shock, until the amplifier has recovered from it.
    delivered_us: Option<i64>,
    pub(super) shocks: u16,
}

impl Defibrillator {
    pub(super) const fn press(&mut self, now_us: i64, is_synchronised: bool) {
        if is_synchronised {
            self.waits_until_us = now_us + PATIENCE_US;
        } else {
            (self.waits_until_us, self.due) = (0, Some((now_us, ShockTiming::Blind)));
        }
    }

    /// Is told of each R peak while it is synchronised.
    pub(super) fn mark(&mut self, r_peak_us: i64, events: &mut dyn EventSink) {
        report(events, r_peak_us, EventKind::Sync, Label::None);
        if r_peak_us < core::mem::take(&mut self.waits_until_us) {
            self.due = Some((r_peak_us + DELAY_US, ShockTiming::AtAnRWave));
        }
    }

    /// The shock that falls on this sample, if one does.
    pub(super) fn deliver(
        &mut self,
        now_us: i64,
        events: &mut dyn EventSink,
    ) -> Option<ShockTiming> {
        let (time_us, aim) = self.due.take_if(|(due_us, _)| *due_us <= now_us)?;
        (self.delivered_us, self.shocks) = (Some(time_us), self.shocks.saturating_add(1));
        report(events, time_us, EventKind::Shock, Label::None);
        Some(aim)
    }

    /// After a shock the amplifier is at one rail, then at the other, and then comes back from there.
    pub(super) fn pass<const N: usize>(&mut self, mut leads: [f32; N], now_us: i64) -> [f32; N] {
        let Some(time_us) = self.delivered_us else { return leads };
        let recovering_us = now_us - time_us - FIRST_PHASE_US;
        // With equal rails in leads I and II, lead III would be flat.
        let shares: [f32; N] =
            core::array::from_fn(|lead| math::either(lead == 1, SHARE_IN_LEAD_I, 1.0));
        if recovering_us < 0 {
            return shares.map(|share| share * RAIL_MV);
        } else if recovering_us > 10 * RECOVERY_US {
            self.delivered_us = None;
        }
        let time_constants = recovering_us as i32 as f32 / RECOVERY_US as f32;
        let offset_mv = 30.0 * math::exp(-time_constants);
        for (mv, share) in leads.iter_mut().zip(shares) {
            *mv = math::max(*mv - share * offset_mv, -share * RAIL_MV);
        }
        leads
    }
}
