//! A person's drive to one muscle. It swells and fades, and all the units share its unsteadiness.

use super::pool::{Demand, TICK_US};
use crate::numeric::{Random, math};

/// What changes slowly is brought up to date once in this many ticks.
pub(crate) const SLOW_TICKS: u32 = 4;
pub(super) const SLOW_TICK_S: f32 = (SLOW_TICKS * TICK_US) as f32 / 1e6;

/// Each of two stages lags by this, so a change is nine tenths made in 0.3 s.
const LAG_S: f32 = 0.07;
/// The standard deviation of the common drive, as a share, and how long it takes to forget where it was.
const UNSTEADINESS: f32 = 0.06;
const UNSTEADY_S: f32 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Swell {
    stages: [f32; 2],
    /// In standard deviations.
    unsteadiness: f32,
}

impl Swell {
    pub(crate) const fn at(excitation: f32) -> Self {
        Self { stages: [excitation; 2], unsteadiness: 0.0 }
    }

    /// Moves on by one slow tick.
    pub(crate) fn follow(&mut self, wanted: f32, random: &mut Random) {
        const SHARE: f32 = SLOW_TICK_S / (LAG_S + SLOW_TICK_S);
        let [first, second] = &mut self.stages;
        *first += SHARE * (wanted - *first);
        *second += SHARE * (*first - *second);
        // So that it arrives, and a resting muscle is silent.
        if (*second - wanted).abs() < 1e-4 && (*first - wanted).abs() < 1e-4 {
            self.stages = [wanted; 2];
        }
        let root = const { math::sqrt(SLOW_TICK_S / UNSTEADY_S) };
        self.unsteadiness = random.wandered(self.unsteadiness, root);
    }

    /// Without the unsteadiness.
    pub(super) const fn level(&self) -> f32 {
        self.stages[1]
    }

    pub(crate) fn demand(&self) -> Demand {
        let excitation = math::min(self.level() * (1.0 + UNSTEADINESS * self.unsteadiness), 1.04);
        Demand { recruiting: excitation, pacing: excitation }
    }
}

placeholder!(Swell { stages unsteadiness });
