//! A person's pulses as one cubic spline, so that their second derivative is continuous.
//!
//! Each piece goes on from the value, slope and bend with which the last one ended. A beat that comes
//! early or late therefore makes no corner, and finds the tail of the last pulse wherever that has got to.

use super::contour::{Contour, FALL_STEPS, RISE_STEPS};
use super::vessels::{Beat, Joint, Landmark, Waveform};
use crate::names::PpgCondition;
use crate::numeric::{Bounds, Cubic, Random, math};
use crate::physiology::Breath;
use crate::subjects::{PersonalTrait, Subject};

/// The tail rounds into the next foot over this long, which is less than any transit time.
pub(super) const LANDING_US: i64 = 28_000;
/// The most that the bend at a foot may lift the upstroke, over the usual height.
const MOST_LIFT: f32 = 0.05;
/// The steps of the fall that belong to systole and the notch. The rest takes up a change of rate.
const SYSTOLIC_STEPS: f32 = 6.0;
const SHORTEST_TAIL_STEPS: f32 = 1.5;
/// The patients whom contours are fitted to beat faster than subjects rest, so a person has theirs a
/// little above their resting rate.
const OWN_HASTE: f32 = 1.12;
/// A slow heart's systole is at most this many times as long as at that rate.
const MOST_STRETCH: f32 = 1.25;
/// So long after a beat was due, the vessels are at rest.
const LONGEST_WAIT_US: f32 = 3e6;
const RESTING_STEP_US: i32 = 500_000;

/// Standard deviations from beat to beat, for a usual person. They are fitted to BIDMC's pulses.
const RISE_SPREAD: f32 = 0.06;
const REFLECTION_SPREAD: f32 = 0.02;
/// That of the baseline, over the pulse's height, and its parts.
const USUAL_SWAY: f32 = 0.125;
const SWAY_OF_TONE: f32 = 0.85;
const SWAY_OF_BREATH: f32 = 0.8;
const SWAY_OF_CHANCE: f32 = 0.2;

/// What is a person's own in their pulses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PulseTraits {
    contour: Contour,
    /// The cycle at which they have that contour.
    own_us: f32,
    /// How much their pulses and their baseline change, against a usual person's.
    unrest: f32,
    phase: u32,
}

impl PulseTraits {
    pub(crate) fn new(subject: &Subject, like: PpgCondition) -> Self {
        let unrest = subject.factor(PersonalTrait::PulseSway, 0.4)
            * subject.factor(PersonalTrait::PulseSpread, 0.45);
        Self {
            contour: Contour::new(subject, like),
            own_us: 60e6 / (OWN_HASTE * subject.heart_rate_bpm()),
            unrest: if subject.is_textbook() { 0.0 } else { unrest },
            phase: (subject.salt() >> 32) as u32,
        }
    }

    pub(super) const fn is_lively(&self) -> bool {
        self.unrest > 0.0
    }

    /// What holds their pulses, given what holds the textbook's.
    pub(super) fn holding(&self, range: Bounds) -> Bounds {
        let room = (0.1 + 1.8 * USUAL_SWAY * self.unrest) * range.max();
        Bounds::new(range.min() - room, range.max() + room)
    }

    /// The baseline, over the pulse's height. `chance` is a deviate.
    fn level_at(&self, time_us: i64, breath: &Breath, chance: f32) -> f32 {
        /// The vessels' own tone, at 0.033 and 0.087 Hz, in phase units per microsecond.
        const TONE_RATES: [u32; 2] = [143, 374];
        let time = (time_us as u32).wrapping_add(self.phase);
        let tone: f32 = TONE_RATES.iter().map(|rate| math::sin(time.wrapping_mul(*rate))).sum();
        // Breathing in draws blood from the veins.
        let swing = breath.swing_at(time_us).unwrap_or(0.0);
        let sum = SWAY_OF_TONE * tone - SWAY_OF_BREATH * swing + SWAY_OF_CHANCE * chance;
        USUAL_SWAY * self.unrest * sum
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum ApproachToFoot {
    /// The next beat is not yet near.
    Far,
    Slowing,
    Levelling,
}

#[derive(Clone, Debug)]
pub(crate) struct Spline {
    manner: PulseTraits,
    /// When the last piece began.
    piece_us: i64,
    /// How many steps of the pulse have begun.
    steps: u16,
    landing: ApproachToFoot,
    rise_step_us: f32,
    fall_step_us: f32,
    /// How many of the contour's steps each step of the tail covers.
    tail_pace: f32,
    foot: f32,
    height: f32,
    /// What this beat's reflected wave adds to the middle of its fall.
    reflection: f32,
    /// The baseline at this foot, and where the next is due.
    levels: [f32; 2],
}

impl Spline {
    const AT_REST: u16 = u16::MAX;

    pub(super) const fn at_rest(manner: PulseTraits) -> Self {
        Self {
            manner,
            piece_us: i64::MIN,
            steps: Self::AT_REST,
            landing: ApproachToFoot::Far,
            rise_step_us: 1.0,
            fall_step_us: 1.0,
            tail_pace: 1.0,
            foot: 0.0,
            height: 0.0,
            reflection: 0.0,
            levels: [0.0; 2],
        }
    }

    /// The pulse that follows this one.
    pub(super) fn begin(&mut self, mut manner: PulseTraits, beat: &Beat<'_>, random: &mut Random) {
        let usual_us = beat.stroke.usual_us as f32;
        manner.contour = manner.contour.hurried(manner.own_us / usual_us);
        let rise = manner.contour.rise;
        let mut deviate = |spread: f32| math::clamp(spread * random.gaussian(), -0.2, 0.2);
        let own_rise = rise * (1.0 + deviate(RISE_SPREAD * manner.unrest));
        let reflection = deviate(REFLECTION_SPREAD * manner.unrest);

        // The time of ejection goes with the cycle to the power of 3/4, by Weissler's figures.
        let root = math::sqrt(usual_us / manner.own_us);
        let fall_step = (1.0 - rise) / f32::from(FALL_STEPS);
        let cycle_us = math::min(
            manner.own_us * math::min(root * math::sqrt(root), MOST_STRETCH),
            usual_us / (own_rise + (SYSTOLIC_STEPS + SHORTEST_TAIL_STEPS) * fall_step),
        );
        let tail_steps = (usual_us / cycle_us - own_rise) / fall_step - SYSTOLIC_STEPS;

        let due_us = beat.time_us + i64::from(beat.stroke.usual_us);
        let level = beat.perfusion * manner.level_at(due_us, beat.breath, random.push());
        *self = Self {
            manner,
            piece_us: beat.time_us,
            steps: 0,
            landing: ApproachToFoot::Far,
            rise_step_us: own_rise * cycle_us / f32::from(RISE_STEPS),
            fall_step_us: fall_step * cycle_us,
            tail_pace: (f32::from(FALL_STEPS) - SYSTOLIC_STEPS) / tail_steps,
            foot: beat.foot,
            height: beat.height,
            reflection,
            levels: [self.levels[1], level],
        };
    }

    /// Two pieces that leave it level at the foot, and bent no more than a small pulse can start from.
    fn land(&mut self, joint: &Joint<'_>) -> (Cubic, i32) {
        let (course, left_us) = (joint.course(), (joint.foot_us - joint.time_us) as i32);
        let left = left_us as f32;
        if self.landing == ApproachToFoot::Slowing || left_us < 2 {
            self.landing = ApproachToFoot::Levelling;
            return (course.bending_to(-course.bend - 2.0 * course.slope / left, left_us), left_us);
        }
        self.landing = ApproachToFoot::Slowing;
        let most = 3.0 * MOST_LIFT * joint.perfusion / (self.rise_step_us * self.rise_step_us);
        let at_foot = math::clamp(-course.bend - 2.0 * course.slope / left, 0.0, most);
        let halfway = -2.0 * course.slope / left - 0.5 * (course.bend + at_foot);
        (course.bending_to(halfway, left_us / 2), left_us / 2)
    }

    /// What steers a step of the fall, which is the pulse two steps later.
    fn falling(&mut self, step: u16, joint: &Joint<'_>) -> f32 {
        let ahead = f32::from(step + 2);
        let in_tail = math::max(ahead - SYSTOLIC_STEPS, 0.0);
        let place = ahead + in_tail * (self.tail_pace - 1.0);
        let late_us = (place - f32::from(FALL_STEPS)) / self.tail_pace * self.fall_step_us;
        if late_us > LONGEST_WAIT_US {
            self.steps = Self::AT_REST;
        }
        let ([from, to], share) = (self.levels, self.manner.contour.falling(place));
        let share = share + 4.0 * self.reflection * math::max(share, 0.0) * (1.0 - share);
        let level = from + (to - from) * math::min(place / f32::from(FALL_STEPS), 1.0);
        // What an early beat found left of the last pulse drains away with this one.
        let drained = math::max(share, 0.0) * (self.foot - from);
        let point = level + share * self.height + drained;
        if place < f32::from(FALL_STEPS) - 2.5 {
            return point;
        }
        // A rising baseline does not turn the end of the tail, so the foot is where the beat arrives.
        let next = joint.course().ahead(self.fall_step_us);
        let sinking = if late_us < 3.0 * self.fall_step_us { 0.008 * joint.perfusion } else { 0.0 };
        math::min(point, next - sinking)
    }
}

impl Waveform for Spline {
    fn height(&self) -> f32 {
        self.height
    }

    fn landing_us(&self, foot_us: i64) -> Option<i64> {
        (self.landing == ApproachToFoot::Far).then(|| (foot_us - LANDING_US).max(self.piece_us))
    }

    fn landmark(&self, has_ended: bool) -> Landmark {
        match self.steps {
            RISE_STEPS if has_ended && self.landing == ApproachToFoot::Far => Landmark::Peak,
            Self::AT_REST => Landmark::Rest,
            _ => Landmark::Other,
        }
    }

    fn next_piece(&mut self, joint: &Joint<'_>) -> (Cubic, i32) {
        self.piece_us = joint.time_us;
        if (1..=LANDING_US).contains(&joint.foot_us.saturating_sub(joint.time_us)) {
            return self.land(joint);
        }
        let (course, step) = (joint.course(), self.steps);
        (self.landing, self.steps) = (ApproachToFoot::Far, step.saturating_add(1));
        let (point, step_us) = if step == Self::AT_REST {
            let ahead_us = joint.time_us + i64::from(2 * RESTING_STEP_US);
            self.levels[1] = joint.perfusion * self.manner.level_at(ahead_us, joint.breath, 0.0);
            (course.value + 0.3 * (self.levels[1] - course.value), RESTING_STEP_US)
        } else if let Some(step) = step.checked_sub(RISE_STEPS) {
            (self.falling(step, joint), self.fall_step_us as i32)
        } else {
            (self.foot + self.height * self.manner.contour.rising(step), self.rise_step_us as i32)
        };
        (course.toward(point, step_us), step_us)
    }
}
