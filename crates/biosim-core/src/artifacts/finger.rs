//! A finger that moves in its clip. It does so in the same episodes as the electrodes, but swings to and
//! fro, with none of their sharp tugs.

use super::glide::{Glide, InUse};
use super::motion::{MotionEpisodes, SWING_S};
use crate::numeric::{Purpose, Random};

#[derive(Clone, Debug)]
pub(super) struct FingerMotion {
    /// `None` between episodes.
    glide: Option<Glide<1>>,
    random: Random,
}

impl FingerMotion {
    pub(super) fn new(seed: u64) -> Self {
        Self { glide: None, random: Random::new(seed, Purpose::FingerMotion) }
    }

    /// Call it for every frame of an episode.
    pub(super) fn at<const K: usize>(
        &mut self,
        now_us: i64,
        peak: f32,
        episodes: &MotionEpisodes<K>,
    ) -> Option<f32> {
        let Some(share) = episodes.share_left(now_us) else {
            self.glide = None;
            return None;
        };
        let glide = self.glide.get_or_insert(Glide::resting_until(now_us));
        while glide.ended(now_us).is_some() {
            glide.swing(peak, SWING_S, &mut self.random);
        }
        let [level] = glide.at(now_us, InUse::ALL);
        Some(share * level)
    }
}
