use heapless::Deque;

use crate::names::BeatKind;
use crate::numeric::math;
use crate::physiology::Breath;
use crate::signals::ppg::finger::{ArrivingBeat, BeatSource};

#[derive(Clone, Copy, Debug)]
pub(super) struct ArteryPlan {
    /// At rest.
    pub(super) transit_us: u32,
    pub(super) usual_us: u32,
    /// Whether ventricular beats are the rhythm's usual ones, and so no weaker than usual.
    pub(super) pumps_poorly: bool,
}

/// The beats that are on their way from the heart to the finger.
#[derive(Clone, Debug)]
pub(crate) struct Artery {
    pub(super) plan: ArteryPlan,
    /// Each one's arrival and strength.
    under_way: Deque<(i64, f32), 12>,
    last_r_peak_us: i64,
}

impl Artery {
    pub(super) const fn new(plan: ArteryPlan) -> Self {
        Self { plan, under_way: Deque::new(), last_r_peak_us: 0 }
    }

    /// Gives it the pulses of regular beats up to this one.
    pub(super) fn fill_until(&mut self, r_peak_us: i64, transit_us: u32) {
        /// Enough to fill the longest transit time at the fastest rate.
        const BEATS: i64 = 6;
        let usual_us = i64::from(self.plan.usual_us);
        self.last_r_peak_us = r_peak_us - BEATS * usual_us;
        for beats_ago in (0..BEATS).rev() {
            self.eject(r_peak_us - beats_ago * usual_us, BeatKind::Normal, transit_us);
        }
    }

    pub(super) fn eject(&mut self, r_peak_us: i64, kind: BeatKind, transit_us: u32) {
        // Frank and Starling: a heart that had less time to fill ejects less.
        let filling = (r_peak_us - self.last_r_peak_us).min(60_000_000) as i32 as f32
            / self.plan.usual_us as f32;
        let is_ectopic =
            matches!(kind, BeatKind::Ventricular | BeatKind::ROnT) && !self.plan.pumps_poorly;
        let strength = math::clamp(1.0 + 1.1 * (filling - 1.0), 0.2, 1.4)
            * math::either(is_ectopic, 0.65, 1.0);
        self.last_r_peak_us = r_peak_us;
        // A pulse cannot overtake the one before when the transit time has just been shortened.
        let earliest_us = self.under_way.back().map_or(i64::MIN, |&(arrival_us, _)| arrival_us + 1);
        let arrival_us = earliest_us.max(r_peak_us + i64::from(transit_us));
        let added = self.under_way.push_back((arrival_us, strength));
        debug_assert!(added.is_ok(), "too many pulses under way");
    }
}

impl BeatSource for Artery {
    fn next_us(&self) -> i64 {
        self.under_way.front().map_or(i64::MAX, |&(arrival_us, _)| arrival_us)
    }

    fn take(&mut self, _: &Breath) -> ArrivingBeat {
        let strength = self.under_way.pop_front().map_or(0.0, |(_, strength)| strength);
        ArrivingBeat {
            usual_us: self.plan.usual_us,
            length_us: self.plan.usual_us,
            strength,
            filling: None,
        }
    }
}
