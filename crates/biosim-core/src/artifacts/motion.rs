use super::glide::{Glide, InUse};
use crate::model::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Random, WrappingTime, math};

/// A record's first episode begins at any time before this, so that ten seconds show it.
const LATEST_START_S: f32 = 7.0;

/// The shortest and the longest swing of a finger.
pub(super) const SWING_S: (f32, f32) = (0.09, 0.36);
/// The move that ends an episode.
const RETURN_S: f32 = 0.4;

/// How a sensor moves during an episode.
#[derive(Clone, Copy, Debug)]
pub(crate) enum MotionStyle {
    /// To and fro, as a finger does in its clip.
    Swinging,
    /// Sharp tugs on a slow sway, as in the electrode motion of the MIT-BIH Noise Stress Test. They
    /// are what a detector takes for beats.
    Tugging,
}

/// From -1 to 1, and seldom near 0.
fn skewed(uniform: f32) -> f32 {
    0.5 * (math::sign(uniform) + uniform)
}

/// Episodes of a few seconds of jerky movement, with calm between.
#[derive(Clone, Debug)]
pub(crate) struct MotionEpisodes<const K: usize> {
    glide: Glide<K>,
    random: Random,
    /// Moves left in the episode, the return to rest included; `None` between episodes.
    moves_left: Option<u8>,
    is_enabled: bool,
    style: MotionStyle,
    /// Where each electrode comes back to after a tug, as a share of the peak.
    rests: [f32; K],
}

impl<const K: usize> MotionEpisodes<K> {
    pub(crate) const fn new(style: MotionStyle, random: Random) -> Self {
        Self {
            glide: Glide::resting_until(0),
            random,
            moves_left: None,
            is_enabled: false,
            style,
            rests: [0.0; K],
        }
    }

    pub(crate) fn enable(&mut self, is_enabled: bool, now_us: i64) {
        if is_enabled && self.is_idle() {
            // A live change shows within a second.
            let wait_s = if now_us == 0 { self.random.between(0.0, LATEST_START_S) } else { 0.5 };
            self.glide = Glide::resting_until(now_us + i64::from((1e6 * wait_s) as i32));
        }
        self.is_enabled = is_enabled;
    }

    pub(crate) const fn is_idle(&self) -> bool {
        !self.is_enabled && self.moves_left.is_none()
    }

    pub(crate) fn at(
        &mut self,
        now_us: i64,
        peak: f32,
        in_use: InUse,
        events: &mut dyn EventSink,
    ) -> [f32; K] {
        self.catch_up(now_us, [peak, 1.0], events);
        self.moving().map_or([0.0; K], |glide| glide.at(now_us, in_use))
    }

    /// The move that is under way, during an episode.
    pub(super) fn moving(&self) -> Option<&Glide<K>> {
        self.moves_left.map(|_| &self.glide)
    }

    /// During an episode: 1, which fades to 0 as it ends.
    pub(super) fn share_left(&self, now_us: i64) -> Option<f32> {
        if self.moves_left? > 0 {
            return Some(1.0);
        }
        let left_us = self.glide.end().since(WrappingTime::of(now_us)) as f32;
        Some(math::smoothstep(math::min(left_us * (1e-6 / RETURN_S), 1.0)))
    }

    /// When the next move or the next episode begins.
    pub(super) fn next_change(&self) -> Option<WrappingTime> {
        (!self.is_idle()).then(|| self.glide.end())
    }

    /// `calm` is a factor on the time between episodes.
    pub(super) fn catch_up(
        &mut self,
        now_us: i64,
        [peak, calm]: [f32; 2],
        events: &mut dyn EventSink,
    ) {
        while let Some(time_us) = self.glide.ended(now_us).filter(|_| !self.is_idle()) {
            self.moves_left = match self.moves_left {
                None => {
                    report(events, time_us, EventKind::ArtifactOn, Label::Motion);
                    Some(match self.style {
                        MotionStyle::Swinging => 8 + self.random.below(9),
                        MotionStyle::Tugging => 3 * (6 + self.random.below(6)) + 1,
                    })
                }
                Some(0) => {
                    report(events, time_us, EventKind::ArtifactOff, Label::Motion);
                    let calm_s = calm * self.random.between(4.0, 12.0);
                    let share = math::either(matches!(self.style, MotionStyle::Tugging), 0.7, 1.0);
                    self.glide.move_to([0.0; K], share * calm_s);
                    None
                }
                Some(left) if left > 1 && self.is_enabled => {
                    match self.style {
                        MotionStyle::Swinging => self.glide.swing(peak, SWING_S, &mut self.random),
                        MotionStyle::Tugging => self.tug(peak, left % 3),
                    }
                    Some(left - 1)
                }
                Some(_) => {
                    self.glide.move_to([0.0; K], RETURN_S);
                    Some(0)
                }
            };
        }
    }

    /// One of the three moves of a tug, which come in the order 1, 0, 2.
    fn tug(&mut self, peak: f32, part: u8) {
        let (random, mut levels) = (&mut self.random, self.glide.target());
        // One tug moves every electrode, each by its own amount.
        let (strength, seconds) = match part {
            1 => (random.between(0.3, 1.0), random.between(0.025, 0.09)),
            0 => (random.between(0.75, 1.15), random.between(0.05, 0.2)),
            _ => (0.0, random.between(0.2, 0.8)),
        };
        for (level, rest) in levels.iter_mut().zip(&mut self.rests) {
            if part == 2 {
                *rest = math::clamp(0.7 * *rest + random.between(-0.2, 0.2), -0.4, 0.4);
            }
            let (from, rest) = (*level, peak * *rest);
            *level = match part {
                1 => math::clamp(
                    from + peak * strength * skewed(random.between(-1.0, 1.0)),
                    -peak,
                    peak,
                ),
                0 => from + (rest - from) * strength,
                _ => rest,
            };
        }
        self.glide.move_to(levels, seconds);
    }
}

placeholder!(where [const N: usize] MotionEpisodes<N> { glide random moves_left is_enabled style rests });
placeholder!(MotionStyle = Self::Swinging);
