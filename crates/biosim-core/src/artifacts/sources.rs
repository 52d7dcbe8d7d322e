//! The disturbances themselves, each at `K` electrodes.

use crate::model::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Purpose, Random, SampleRate, Section, Stamp, math};

/// A bit for each electrode that some channel sees. The others are not worked out, which spares
/// a chip with no floating-point unit most of the cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InUse(pub(super) u8);

impl InUse {
    pub(crate) const ALL: Self = Self(u8::MAX);

    const fn has(self, electrode: usize) -> bool {
        self.0 >> electrode & 1 != 0
    }

    /// Those of these values, one for each electrode, that are in use.
    #[inline(always)]
    pub(super) fn among<T>(self, values: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        let values = values.enumerate().take_while(move |&(electrode, _)| self.0 >> electrode != 0);
        values.filter(move |&(electrode, _)| self.has(electrode)).map(|(_, value)| value)
    }
}

/// Eases from one set of values to the next.
#[derive(Clone, Debug)]
pub(super) struct Glide<const K: usize> {
    from: [f32; K],
    to: [f32; K],
    end: Stamp,
    length_us: i32,
}

impl<const K: usize> Glide<K> {
    /// At 0, and due for its next move at `time_us`.
    pub(super) const fn resting_until(time_us: i64) -> Self {
        Self { from: [0.0; K], to: [0.0; K], end: Stamp::of(time_us), length_us: 1 }
    }

    /// The time at which the move ended, if it has.
    pub(super) fn ended(&self, now_us: i64) -> Option<i64> {
        Some(self.end.near(now_us)).filter(|&end_us| end_us <= now_us)
    }

    pub(super) fn move_to(&mut self, to: [f32; K], seconds: f32) {
        self.length_us = (seconds * 1e6) as i32;
        (self.from, self.to, self.end) = (self.to, to, self.end.plus(self.length_us));
    }

    /// Moves each value to the other side of zero, by a random share of `peak`.
    pub(super) fn swing(
        &mut self,
        peak: f32,
        (shortest_s, longest_s): (f32, f32),
        random: &mut Random,
    ) {
        let to = self.to.map(|last| {
            let is_upward = if last == 0.0 { random.bits() & 1 == 0 } else { last < 0.0 };
            random.between(0.2, 1.0) * if is_upward { peak } else { -peak }
        });
        self.move_to(to, random.between(shortest_s, longest_s));
    }

    pub(super) fn at(&self, now_us: i64, in_use: InUse) -> [f32; K] {
        let left = math::min(self.end.since(Stamp::of(now_us)) as f32 / self.length_us as f32, 1.0);
        let (mut values, share) = (self.to, math::smoothstep(left));
        for (value, from) in in_use.among(values.iter_mut().zip(self.from)) {
            *value += (from - *value) * share;
        }
        values
    }
}

/// Episodes of a few seconds of jerky movement, with calm between.
#[derive(Clone, Debug)]
pub(crate) struct Jolts<const K: usize> {
    glide: Glide<K>,
    random: Random,
    /// Moves left in the episode, the return to rest included; `None` between episodes.
    moves_left: Option<u8>,
    is_enabled: bool,
}

impl<const K: usize> Jolts<K> {
    pub(crate) const fn new(random: Random) -> Self {
        Self { glide: Glide::resting_until(0), random, moves_left: None, is_enabled: false }
    }

    pub(crate) fn enable(&mut self, is_enabled: bool, now_us: i64) {
        if is_enabled && self.is_idle() {
            // A record starts with some clean signal; a live change shows within a second.
            self.glide =
                Glide::resting_until(now_us + if now_us == 0 { 2_500_000 } else { 500_000 });
        }
        self.is_enabled = is_enabled;
    }

    #[inline]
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
        while let Some(time_us) = self.glide.ended(now_us).filter(|_| !self.is_idle()) {
            self.moves_left = match self.moves_left {
                None => {
                    report(events, time_us, EventKind::ArtifactOn, Label::Motion);
                    Some(8 + self.random.below(9))
                }
                Some(0) => {
                    report(events, time_us, EventKind::ArtifactOff, Label::Motion);
                    self.glide.move_to([0.0; K], self.random.between(4.0, 12.0));
                    None
                }
                Some(left) if left > 1 && self.is_enabled => {
                    self.glide.swing(peak, (0.09, 0.36), &mut self.random);
                    Some(left - 1)
                }
                Some(_) => {
                    self.glide.move_to([0.0; K], 0.4);
                    Some(0)
                }
            };
        }
        if self.moves_left.is_some() { self.glide.at(now_us, in_use) } else { [0.0; K] }
    }
}

/// Gaussian noise in the band of a surface EMG, with an RMS of 1.
#[derive(Clone, Debug)]
pub(super) struct MuscleNoise<const K: usize> {
    bands: [Section; K],
    scale: f32,
    /// The first electrode has its own stream, so that lead II is the same with or without the rest.
    first: Random,
    others: Random,
}

impl<const K: usize> MuscleNoise<K> {
    const DAMPING: f32 = 1.0;

    pub(super) fn new(rate: SampleRate, seed: u64) -> Self {
        let centre_hz = math::min(70.0, 0.25 * rate.hz());
        // The share of white noise's power that the band-pass lets through is a / (1 + a).
        let a = 0.5 * Self::DAMPING * math::sin(math::phase_of_turns(centre_hz / rate.hz()));
        Self {
            bands: [Section::new(rate, centre_hz, Self::DAMPING); K],
            scale: Self::DAMPING * math::sqrt((1.0 + a) / a),
            first: Random::new(seed, Purpose::Muscle),
            others: Random::new(seed, Purpose::OtherLeadMuscle),
        }
    }

    /// Adds `rms` of noise to each of `electrodes`.
    pub(super) fn add_to(&mut self, electrodes: &mut [f32; K], in_use: InUse, rms: f32) {
        let gain = rms * self.scale;
        for (index, (electrode, band)) in electrodes.iter_mut().zip(&mut self.bands).enumerate() {
            let random = if index == 0 { &mut self.first } else { &mut self.others };
            if in_use.has(index) {
                *electrode += gain * band.step(random.gaussian()).0;
            } else if in_use.0 > 1 {
                // An electrode's noise must not depend on which others are in use.
                random.bits();
            }
        }
    }
}

/// Episodes in which a lead is off.
#[derive(Clone, Debug)]
pub(super) struct LeadOff {
    random: Random,
    share: f32,
    is_off: bool,
    last_change_us: i64,
    next_change_us: i64,
    episode_s: f32,
}

impl LeadOff {
    /// Contact is lost and regained over this long, inside the episode.
    const FADE_US: i64 = 20_000;

    pub(super) fn new(seed: u64) -> Self {
        let random = Random::new(seed, Purpose::LeadOff);
        Self {
            random,
            share: 0.0,
            is_off: false,
            last_change_us: 0,
            next_change_us: i64::MAX,
            episode_s: 0.0,
        }
    }

    pub(super) fn set_share(&mut self, share: f32, now_us: i64) {
        if share == self.share {
            return;
        }
        self.share = share;
        self.next_change_us = match (self.is_off, share) {
            (false, 0.0) | (true, 1.0) => i64::MAX,
            (true, _) => self.next_change_us.min(now_us + 4 * Self::FADE_US),
            // A record starts with some clean signal; a live change shows at once.
            (false, _) if now_us == 0 => i64::from((7e6 * (1.0 - share)) as i32),
            (false, _) => now_us,
        };
    }

    pub(super) const fn is_idle(&self) -> bool {
        self.next_change_us == i64::MAX && !self.is_off
    }

    /// How much of the signal is lost, from 0 to 1.
    pub(super) fn at(&mut self, now_us: i64, events: &mut dyn EventSink) -> f32 {
        while now_us >= self.next_change_us {
            (self.is_off, self.last_change_us) = (!self.is_off, self.next_change_us);
            let kind = if self.is_off { EventKind::ArtifactOn } else { EventKind::ArtifactOff };
            report(events, self.last_change_us, kind, Label::LeadOff);
            if self.is_off {
                self.episode_s = self.random.between(1.5, 4.5);
            }
            self.next_change_us = match (self.is_off, self.share) {
                (false, 0.0) | (true, 1.0) => i64::MAX,
                (true, _) => self.after(self.episode_s),
                (false, share) => self.after(self.episode_s * (1.0 - share) / share),
            };
        }
        if !self.is_off {
            return 0.0;
        }
        // A lead that is off from the start has no first good sample.
        let since_us =
            if self.last_change_us == 0 { Self::FADE_US } else { now_us - self.last_change_us };
        since_us.min(self.next_change_us - now_us).min(Self::FADE_US) as i32 as f32
            / Self::FADE_US as f32
    }

    fn after(&self, seconds: f32) -> i64 {
        self.last_change_us + 1000 * i64::from((seconds * 1e3) as u32)
    }
}
