//! What makes one of a person's beats differ from the next.

use super::influence::InfluenceState;
use crate::numeric::{Purpose, Random, math};
use crate::signals::ecg::shapes::Origin;
use crate::subjects::Sway;

/// QT follows a change of rate by this share at once, and by the rest with this time constant.
const PROMPT_SHARE: f32 = 0.2;
const QT_LAG_US: f32 = 40e6;
/// The standard deviations of what chance adds to each beat, whatever the breath does.
const SIZE_JITTER: f32 = 0.002;
const LEAD_JITTER: f32 = 0.006;
const FRONTAL_JITTER: f32 = 0.023;
const CHEST_JITTER: f32 = 0.02;
const LATE_QRS_JITTER: f32 = 0.03;
const T_JITTER: f32 = 0.018;
/// Fibrillation forgets its pace in about this long.
const TEMPO_MEMORY_US: f32 = 4e6;

#[derive(Clone, Debug)]
pub(crate) struct BeatToBeat {
    random: Random,
    /// The interval that the QT has adapted to so far.
    remembered_rr_us: f32,
    /// How much slower than its mean fibrillation is, in standard deviations.
    tempo: f32,
    /// Of the last beat, which the next P wave shares.
    pub(super) sway: Sway,
    /// Whether that beat was an odd-numbered one.
    pub(super) is_odd: bool,
    /// Whether the beats are being skipped.
    pub(crate) is_skipped: bool,
    pub(super) influence: InfluenceState,
}

impl BeatToBeat {
    pub(super) fn new(seed: u64, influence: InfluenceState) -> Self {
        let mut random = Random::new(seed, Purpose::BeatToBeat);
        Self {
            tempo: random.gaussian(),
            random,
            remembered_rr_us: 0.0,
            sway: Sway::default(),
            is_odd: false,
            is_skipped: false,
            influence,
        }
    }

    pub(super) fn adapt_at_once(&mut self, rr_us: u32) {
        self.remembered_rr_us = rr_us as f32;
    }

    /// The next beat's QT over the one that belongs to the mean interval.
    pub(super) fn qt_ratio(&mut self, interval_us: i32, mean_us: u32) -> f32 {
        let interval = interval_us as f32;
        // By the mean, so that long intervals do not count for more and lengthen the mean QT.
        self.remembered_rr_us +=
            (interval - self.remembered_rr_us) * mean_us as f32 / (QT_LAG_US + mean_us as f32);
        math::sqrt(
            (PROMPT_SHARE * interval + (1.0 - PROMPT_SHARE) * self.remembered_rr_us)
                / mean_us as f32,
        )
    }

    /// Settles how the next beat is turned and scaled, and returns the factors of the end
    /// of its QRS and of its T wave.
    /// `swing` is 1 with the lungs full and -1 with them empty.
    pub(super) fn breathe(&mut self, full: &Sway, swing: f32, restlessness: f32) -> [f32; 2] {
        let mut jitter = |deviation: f32| restlessness * deviation * self.random.gaussian();
        let (swing, size) = (swing * (1.0 + jitter(0.15)), jitter(SIZE_JITTER));
        self.sway = Sway {
            growth: full.growth.map(|growth| swing * growth + size + jitter(LEAD_JITTER)),
            frontal_turn: swing * full.frontal_turn + jitter(FRONTAL_JITTER),
            chest_turn: swing * full.chest_turn + jitter(CHEST_JITTER),
        };
        [LATE_QRS_JITTER, T_JITTER].map(|deviation| 1.0 + jitter(deviation))
    }

    /// Is called twice a cycle.
    pub(super) fn wandering_cycle_us(&mut self, planned_us: i32, origin: Origin) -> i32 {
        let forgotten = 0.5 * planned_us as f32 / TEMPO_MEMORY_US;
        self.tempo += math::sqrt(2.0 * forgotten) * self.random.gaussian() - forgotten * self.tempo;
        let spread = math::either(origin == Origin::Atria, 0.08, 0.17);
        (planned_us as f32 * math::exp(spread * math::clamp(self.tempo, -2.5, 2.5))) as i32
    }
}
