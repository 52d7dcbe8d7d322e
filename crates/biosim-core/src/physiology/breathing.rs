//! Gives each of a person's breaths a length and a depth of its own, and reports it.

use super::{Breath, PersonalTrait, PersonalTraits};
use crate::model::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Purpose, Random, math};

/// Standard deviations of logarithms. That of the length is fitted to BIDMC.
const LENGTH_SPREAD: f32 = 0.09;
const TEMPO_SPREAD: f32 = 0.06;
const DEPTH_SPREAD: f32 = 0.12;
/// The tempo is forgotten in about this many breaths.
const TEMPO_BREATHS: f32 = 25.0;

/// People sigh about a dozen times an hour.
const SIGH_CHANCE: f32 = 0.012;
const SIGH_LENGTH: f32 = 1.6;
const SIGH_DEPTH: f32 = 1.9;
const MOST_DEPTH: f32 = 2.0;

/// What full exertion adds to the rate and to the depth, as shares of those at rest.
const RATE_RESERVE: f32 = 1.7;
const DEPTH_RESERVE: f32 = 0.9;

#[derive(Clone, Copy, Debug)]
pub(super) struct BreathingPlan {
    pub(super) length_varies: bool,
    pub(super) depth_varies: bool,
    /// False where lungs report the breaths, or there are none.
    pub(super) is_reported: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    /// The breaths are all alike, and nobody is told of them.
    Idle,
    In,
    Out,
}

#[derive(Clone, Debug)]
pub(super) struct Breathing {
    stage: Stage,
    /// How much slower than usual the breaths are, in standard deviations.
    tempo: f32,
}

/// What a breath depends on.
pub(super) struct Drive {
    pub(super) plan: BreathingPlan,
    pub(super) traits: PersonalTraits,
    pub(super) key: u32,
    pub(super) exertion: f32,
}

impl Breathing {
    pub(super) const IDLE: Self = Self { stage: Stage::Idle, tempo: 0.0 };

    pub(super) fn due_us(&self, breath: &Breath) -> Option<i64> {
        match self.stage {
            Stage::Idle => None,
            Stage::In => Some(breath.peak_us()),
            Stage::Out => Some(breath.next_start_us()),
        }
    }

    /// Takes charge of the breaths, unless it has. One that is partly played stays as it is.
    pub(super) fn begin(
        &mut self,
        drive: &Drive,
        breath: &mut Breath,
        now_us: i64,
        events: &mut dyn EventSink,
    ) {
        if self.stage != Stage::Idle {
            return;
        }
        breath.advance_to(now_us);
        if now_us == 0 {
            self.start_breath(drive, breath, now_us, events);
        }
        self.stage = if now_us < breath.peak_us() { Stage::In } else { Stage::Out };
    }

    /// Does what is due.
    pub(super) fn pass(
        &mut self,
        drive: &Drive,
        breath: &mut Breath,
        now_us: i64,
        events: &mut dyn EventSink,
    ) {
        if self.stage == Stage::Out {
            breath.advance_to(now_us);
            return self.start_breath(drive, breath, now_us, events);
        }
        self.stage = Stage::Out;
        if drive.plan.is_reported {
            report(events, now_us, EventKind::BreathPeak, Label::None);
        }
    }

    fn start_breath(
        &mut self,
        &Drive { plan, traits, key, exertion }: &Drive,
        breath: &mut Breath,
        now_us: i64,
        events: &mut dyn EventSink,
    ) {
        self.stage = Stage::In;
        let mut random = Random::numbered(key, now_us as u32, Purpose::Breathing);
        self.tempo = random.wandered(self.tempo, const { math::sqrt(1.0 / TEMPO_BREATHS) });
        // Sleep and hard work both make the breaths regular.
        let looseness =
            traits.factor(PersonalTrait::BreathSpread, 0.4) / (1.0 + 3.0 * exertion.abs());
        // What the logarithm would add to the mean is taken off, so that the rate is true.
        let variance =
            looseness * looseness * (TEMPO_SPREAD * TEMPO_SPREAD + LENGTH_SPREAD * LENGTH_SPREAD);
        let bias = 0.5 * variance + SIGH_CHANCE * (SIGH_LENGTH - 1.0);
        let longer =
            looseness * (TEMPO_SPREAD * self.tempo + LENGTH_SPREAD * random.gaussian()) - bias;
        let deeper = 0.5 * longer + looseness * DEPTH_SPREAD * random.gaussian();
        let sighs = plan.length_varies && plan.depth_varies && random.happens(SIGH_CHANCE);
        let [length, depth] = if sighs {
            math::opaque([SIGH_LENGTH, SIGH_DEPTH])
        } else {
            [longer, deeper].map(math::exp)
        };

        let length = if plan.length_varies { length } else { 1.0 };
        let depth = if plan.depth_varies { depth } else { 1.0 };
        breath.vary(
            length / (1.0 + RATE_RESERVE * exertion),
            math::min(depth * (1.0 + DEPTH_RESERVE * exertion), MOST_DEPTH),
            now_us,
        );
        if plan.is_reported {
            report(events, breath.start_us, EventKind::BreathOn, Label::None);
        }
    }
}
