//! Whose pulse a finger has: the textbook's, or a subject's.

use core::fmt::Debug;

use super::finger::ArrivingBeat;
use super::pulse::{Pulse, PulseShape};
use super::spline::{LANDING_US, PulseTraits, Spline};
use crate::names::PpgCondition;
use crate::numeric::{Bounds, Course, Cubic, Curve, Random, math};
use crate::physiology::Breath;
use crate::subjects::{PersonalTrait, Subject};

pub(super) const PERFUSION_SPREAD: f32 = 0.22;
/// The share of the variance of a person's pulse height that is slow. The rest is new at each beat.
const SLOW_SHARE: f32 = 0.85;

/// A pulse that begins.
pub(crate) struct Beat<'a> {
    pub(super) time_us: i64,
    pub(super) stroke: ArrivingBeat,
    /// What is left of the pulse before.
    pub(super) foot: f32,
    pub(super) height: f32,
    /// The usual height.
    pub(super) perfusion: f32,
    pub(super) breath: &'a Breath,
}

/// Where one piece of the curve gives way to the next.
pub(crate) struct Joint<'a> {
    pub(super) time_us: i64,
    /// When the next pulse begins; `i64::MAX` if none is on its way.
    pub(super) foot_us: i64,
    pub(super) curve: &'a Curve,
    pub(super) perfusion: f32,
    pub(super) breath: &'a Breath,
}

impl Joint<'_> {
    pub(super) fn course(&self) -> Course {
        self.curve.course_at(self.time_us)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Landmark {
    Peak,
    /// No pulse is under way.
    Rest,
    Other,
}

/// The pulse that is under way, as a run of cubics.
pub(crate) trait Waveform: Clone + Debug {
    fn height(&self) -> f32;

    /// When it must break off a piece to make ready for a foot at this time.
    fn landing_us(&self, _foot_us: i64) -> Option<i64> {
        None
    }

    /// What it has reached, where a piece has ended or been broken off.
    fn landmark(&self, has_ended: bool) -> Landmark;

    /// The piece from a joint on, and its length in microseconds.
    fn next_piece(&mut self, joint: &Joint<'_>) -> (Cubic, i32);
}

pub(crate) trait Vessels: Copy + Debug {
    type Pulse: Waveform;

    fn at_rest(&self) -> Self::Pulse;

    fn begin(&self, pulse: &mut Self::Pulse, beat: &Beat<'_>, random: &mut Random);

    /// Whether a record starts at any moment of the pulse and the breath.
    fn starts_anywhere(&self) -> bool {
        false
    }

    /// How long before a pulse it must know of it.
    fn notice_us(&self) -> i64 {
        0
    }

    /// How far a pulse's height is from the usual, in standard deviations, given the slow waves'.
    fn deviate(&self, slow: f32, _random: &mut Random) -> f32 {
        slow
    }

    /// What holds this finger's pulses, given what holds the textbook's.
    fn widened(&self, range: Bounds) -> Bounds {
        range
    }
}

pub(crate) type Textbook = &'static PulseShape;

impl Vessels for Textbook {
    type Pulse = Pulse;

    fn at_rest(&self) -> Pulse {
        Pulse::at_rest(self)
    }

    fn begin(&self, pulse: &mut Pulse, beat: &Beat<'_>, _: &mut Random) {
        *pulse = Pulse::new(self, &beat.stroke, beat.height, math::max(beat.foot, 0.0));
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum SubjectVessels {
    Textbook(Textbook),
    /// `size` is the most that their pulse is of the usual height.
    Person {
        manner: PulseTraits,
        size: f32,
    },
}

impl SubjectVessels {
    pub(crate) fn new(subject: &Subject, like: PpgCondition) -> Self {
        if subject.is_textbook() {
            Self::Textbook(&like.row().shape)
        } else {
            Self::of_the_population(subject, like)
        }
    }

    /// The textbook patient then has the population's mean pulse, which does not change.
    pub(crate) fn of_the_population(subject: &Subject, like: PpgCondition) -> Self {
        let size = math::max(subject.factor(PersonalTrait::Perfusion, PERFUSION_SPREAD), 1.0);
        Self::Person { manner: PulseTraits::new(subject, like), size }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum SubjectPulse {
    Textbook(Pulse),
    Person(Spline),
}

impl Vessels for SubjectVessels {
    type Pulse = SubjectPulse;

    fn at_rest(&self) -> SubjectPulse {
        match *self {
            Self::Textbook(shape) => SubjectPulse::Textbook(shape.at_rest()),
            Self::Person { manner, .. } => SubjectPulse::Person(Spline::at_rest(manner)),
        }
    }

    fn begin(&self, pulse: &mut SubjectPulse, beat: &Beat<'_>, random: &mut Random) {
        match (*self, pulse) {
            (Self::Textbook(shape), SubjectPulse::Textbook(own)) => shape.begin(own, beat, random),
            (Self::Person { manner, .. }, SubjectPulse::Person(own)) => {
                own.begin(manner, beat, random)
            }
            _ => debug_assert!(false, "a finger stays with its person"),
        }
    }

    fn starts_anywhere(&self) -> bool {
        matches!(self, Self::Person { manner, .. } if manner.is_lively())
    }

    fn notice_us(&self) -> i64 {
        if matches!(self, Self::Person { .. }) { LANDING_US } else { 0 }
    }

    fn deviate(&self, slow: f32, random: &mut Random) -> f32 {
        match self {
            Self::Textbook(_) => slow,
            Self::Person { .. } => {
                slow * const { math::sqrt(SLOW_SHARE) }
                    + random.push() * const { math::sqrt(1.0 - SLOW_SHARE) }
            }
        }
    }

    fn widened(&self, range: Bounds) -> Bounds {
        match self {
            Self::Textbook(_) => range,
            Self::Person { manner, size } => manner.holding(range).scaled(*size),
        }
    }
}

impl Waveform for SubjectPulse {
    fn height(&self) -> f32 {
        match self {
            Self::Textbook(pulse) => pulse.height(),
            Self::Person(pulse) => pulse.height(),
        }
    }

    fn landing_us(&self, foot_us: i64) -> Option<i64> {
        match self {
            Self::Textbook(_) => None,
            Self::Person(pulse) => pulse.landing_us(foot_us),
        }
    }

    fn landmark(&self, has_ended: bool) -> Landmark {
        match self {
            Self::Textbook(pulse) => pulse.landmark(has_ended),
            Self::Person(pulse) => pulse.landmark(has_ended),
        }
    }

    fn next_piece(&mut self, joint: &Joint<'_>) -> (Cubic, i32) {
        match self {
            Self::Textbook(pulse) => pulse.next_piece(joint),
            Self::Person(pulse) => pulse.next_piece(joint),
        }
    }
}
