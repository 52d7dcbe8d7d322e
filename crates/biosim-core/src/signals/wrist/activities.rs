//! How an arm moves in each activity, and how hard the body works.
//!
//! Walking, running and resting are set to the figures of Zhang, Pi and Liu's twelve people on a
//! treadmill (IEEE TBME 62:522, 2015). No recording checks the others.

use crate::names::{Phase, WristCondition};
use crate::numeric::{Bounds, Purpose, Random, math};
use crate::physiology::{PersonalTrait, PersonalTraits};

/// Steps a minute, or turns of the pedals.
#[derive(Clone, Copy)]
pub(crate) struct Cadence {
    pub(super) usual: f32,
    pub(super) valid: Bounds,
    /// The standard deviation of its logarithm between people.
    spread: f32,
    /// How many of them make one swing of the arm.
    pub(super) per_stride: u8,
}

/// What repeats with each stride.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    /// How far the forearm swings either way, in radians, and the length that swings.
    pub(super) swing: f32,
    pub(super) reach_m: f32,
    /// The wrist's rise and fall at the usual cadence.
    pub(super) bounce_g: f32,
    /// The share of that by which one step differs from the other.
    pub(super) unevenness: f32,
    /// The standard deviations of the logarithms of the whole, and of the swing against the bounce.
    pub(super) spread: f32,
    pub(super) swing_spread: f32,
}

/// What does not repeat. It comes in bursts, with lulls between.
#[derive(Clone, Copy)]
pub(super) struct Fidget {
    /// RMS in each axis, of slow movements and of quick ones.
    pub(super) slow_g: f32,
    pub(super) quick_g: f32,
    /// What tendons do under the watch, as the acceleration that would disturb the pulse as much.
    pub(super) flex_g: f32,
    /// Their mean lengths, and the share of the movement that a lull keeps.
    pub(super) burst_s: f32,
    pub(super) lull_s: f32,
    pub(super) lull_share: f32,
    /// How far from the usual posture a burst may leave the arm, in radians.
    pub(super) roaming: f32,
}

/// What holds nearly all of it.
#[derive(Clone, Copy)]
pub(super) struct Extremes {
    pub(super) acceleration_g: f32,
    /// In usual pulse heights.
    pub(super) artifact: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    exertion: f32,
    exertion_spread: f32,
    pub(super) cadence: Option<Cadence>,
    /// The forearm's angle above the level, and how far the watch's face is turned from up, in radians.
    pub(super) pitch: f32,
    pub(super) roll: f32,
    pub(super) stride: Stride,
    pub(super) fidget: Fidget,
    pub(super) reach: Extremes,
}

const STILL: Stride = Stride {
    swing: 0.0,
    reach_m: 0.0,
    bounce_g: 0.0,
    unevenness: 0.0,
    spread: 0.0,
    swing_spread: 0.0,
};

const REST: Row = Row {
    exertion: 0.0,
    exertion_spread: 0.0,
    cadence: None,
    pitch: -0.4,
    roll: 0.6,
    stride: STILL,
    fidget: Fidget {
        slow_g: 0.095,
        quick_g: 0.015,
        flex_g: 0.27,
        burst_s: 6.0,
        lull_s: 3.0,
        lull_share: 0.4,
        roaming: 0.3,
    },
    reach: Extremes { acceleration_g: 1.6, artifact: 0.7 },
};

rows! {
    WristCondition => Row:
    Rest => REST,
    Walk => Row {
        exertion: 0.48, exertion_spread: 0.38, pitch: -1.25, roll: 1.4,
        cadence: Some(Cadence { usual: 124.0, valid: Bounds::new(60.0, 170.0), spread: 0.16, per_stride: 2 }),
        stride: Stride { swing: 0.21, reach_m: 0.55, bounce_g: 0.42, unevenness: 0.28, spread: 0.12, swing_spread: 0.8 },
        fidget: Fidget { slow_g: 0.06, quick_g: 0.03, flex_g: 0.6, roaming: 0.15, ..REST.fidget },
        reach: Extremes { acceleration_g: 2.5, artifact: 1.0 },
    },
    Run => Row {
        exertion: 0.74, exertion_spread: 0.22, pitch: -0.15, roll: 1.4,
        cadence: Some(Cadence { usual: 163.0, valid: Bounds::new(130.0, 210.0), spread: 0.06, per_stride: 2 }),
        stride: Stride { swing: 0.24, reach_m: 0.48, bounce_g: 1.6, unevenness: 0.02, spread: 0.14, swing_spread: 0.13 },
        fidget: Fidget { slow_g: 0.1, quick_g: 0.08, flex_g: 0.2, roaming: 0.15, ..REST.fidget },
        reach: Extremes { acceleration_g: 5.0, artifact: 3.0 },
    },
    Cycle => Row {
        exertion: 0.55, exertion_spread: 0.25, pitch: -0.55, roll: 0.3,
        cadence: Some(Cadence { usual: 80.0, valid: Bounds::new(40.0, 130.0), spread: 0.13, per_stride: 1 }),
        stride: Stride { swing: 0.06, reach_m: 0.5, bounce_g: 0.12, unevenness: 0.1, spread: 0.3, swing_spread: 0.4 },
        fidget: Fidget { slow_g: 0.05, quick_g: 0.2, flex_g: 0.45, lull_share: 0.5, roaming: 0.1, ..REST.fidget },
        reach: Extremes { acceleration_g: 2.0, artifact: 1.0 },
    },
    Typing => Row {
        exertion: 0.04, exertion_spread: 0.3, pitch: 0.05, roll: 0.25,
        fidget: Fidget { slow_g: 0.02, quick_g: 0.05, flex_g: 0.5, burst_s: 5.0, lull_s: 2.0, lull_share: 0.1, roaming: 0.05 },
        ..REST
    },
    Sleep => Row {
        exertion: -0.1, exertion_spread: 0.14, pitch: 0.0, roll: 1.0,
        fidget: Fidget { slow_g: 0.15, quick_g: 0.04, flex_g: 0.8, burst_s: 4.0, lull_s: 900.0, lull_share: 0.01, roaming: 1.0 },
        reach: Extremes { artifact: 0.25, ..REST.reach },
        ..REST
    },
}

impl Cadence {
    /// A person's own, in whole steps.
    pub(super) fn of(&self, person: PersonalTraits) -> f32 {
        let own =
            self.valid.nearest(self.usual * person.factor(PersonalTrait::Cadence, self.spread));
        math::round_small(own) as f32
    }
}

impl Row {
    /// A cadence against the usual one.
    pub(super) fn haste(&self, cadence: f32) -> f32 {
        self.cadence.map_or(1.0, |Cadence { usual, .. }| cadence / usual)
    }

    pub(super) fn exertion(&self, person: PersonalTraits, cadence: f32) -> f32 {
        let own = self.exertion * person.factor(PersonalTrait::Fitness, self.exertion_spread);
        math::min(own * self.haste(cadence), 0.97)
    }
}

/// What the arm is asked to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Task {
    pub(super) activity: WristCondition,
    /// `None` for the person's own, which drifts.
    pub(super) cadence: Option<f32>,
}

impl Task {
    /// What a person does in a bout of the day that asks this exertion of them.
    pub(super) fn of_a_bout(person: PersonalTraits, phase: Phase, exertion: f32) -> Self {
        use WristCondition::*;
        // No two bouts ask quite the same, so the exertion serves to tell them apart.
        let luck = Random::numbered(exertion.to_bits(), 0, Purpose::Arm).between(0.0, 1.0);
        let activity = match phase {
            Phase::Sleep => Sleep,
            Phase::Rest if exertion > 0.04 && luck < 0.3 => Typing,
            Phase::Rest if exertion > 0.07 && luck > 0.94 => Walk,
            Phase::Rest => Rest,
            Phase::Activity if luck < 0.4 * exertion => Cycle,
            // Much of a raised rate comes from standing and from chores.
            Phase::Activity if luck > 1.5 * exertion => Rest,
            Phase::Activity if exertion < 0.55 => Walk,
            Phase::Activity => Run,
        };
        let strolling = |own: Cadence| own.valid.nearest(own.of(person) * (0.75 + 0.5 * exertion));
        Self { activity, cadence: Walk.row().cadence.filter(|_| activity == Walk).map(strolling) }
    }
}
