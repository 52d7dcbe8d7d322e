//! The beats that are on their way from the heart to a sensor.

use heapless::Deque;

use crate::names::BeatKind;
use crate::numeric::math;
use crate::physiology::Breath;
use crate::signals::ppg::finger::{ArrivingBeat, BeatSource};

/// The blood that one beat moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ejection {
    /// The mean interval of its rhythm.
    pub(super) usual_us: u32,
    /// Its size against that of a beat at that interval.
    pub(super) strength: f32,
    pub(super) is_premature: bool,
}

impl Ejection {
    pub(super) const fn usual(usual_us: u32) -> Self {
        Self { usual_us, strength: 1.0, is_premature: false }
    }

    /// Frank and Starling: a heart that had less time to fill ejects less, and one that had more
    /// is soon full.
    pub(super) fn after(filling_us: i64, usual_us: u32, premature: Option<BeatKind>) -> Self {
        let haste = usual_us as f32 / filling_us.clamp(1, 60_000_000) as i32 as f32;
        let filled = math::max(1.4 - 0.4 * haste * haste, 0.3);
        let is_ventricular = matches!(premature, Some(BeatKind::Ventricular | BeatKind::ROnT));
        let strength = filled * math::either(is_ventricular, 0.65, 1.0);
        Self { usual_us, strength, is_premature: premature.is_some() }
    }
}

/// Each with its time of arrival. There is room for the longest transit at the fastest rate.
#[derive(Clone, Debug, Default)]
pub(super) struct Arrivals(Deque<(i64, Ejection), 6>);

impl Arrivals {
    /// Regular beats, of which the last arrives at this time.
    pub(super) fn regular_until(last_us: i64, usual_us: u32) -> Self {
        let mut arrivals = Self::default();
        for beats_ago in (0..5).rev() {
            arrivals.add(last_us - beats_ago * i64::from(usual_us), Ejection::usual(usual_us));
        }
        arrivals
    }

    pub(super) fn add(&mut self, time_us: i64, ejection: Ejection) {
        // A pulse cannot overtake the one before when the transit time has just been shortened.
        let earliest_us = self.0.back().map_or(i64::MIN, |&(last_us, _)| last_us + 1);
        self.0.push_back((time_us.max(earliest_us), ejection)).ok();
    }

    pub(super) fn pop(&mut self) -> Option<Ejection> {
        self.0.pop_front().map(|(_, ejection)| ejection)
    }
}

impl BeatSource for Arrivals {
    fn next_us(&self) -> i64 {
        self.0.front().map_or(i64::MAX, |&(time_us, _)| time_us)
    }

    fn take(&mut self, _: &Breath) -> ArrivingBeat {
        let Ejection { usual_us, strength, .. } = self.pop().unwrap_or(Ejection::usual(1));
        ArrivingBeat { usual_us, length_us: usual_us, strength, filling: None }
    }
}
