//! The engine of a playback, and what it can be given to play.

use super::Clip;
use super::looping::Looper;
use super::repeat::{Beat, Complex, Repeater};
use crate::model::{
    ConditionFamily, Engine, Error, EventSink, Level, LevelPlan, Limits, Planner, SettingLookup,
};
use crate::names::{Condition, OneSignal, PlaybackCondition, Setting};
use crate::numeric::{Purpose, SampleRate};

#[derive(Clone, Copy, Debug)]
pub(super) enum Source<'a> {
    /// With its name, if it is a built-in one.
    Complex(Complex<'a>, Option<PlaybackCondition>),
    Recording(Clip<'a>),
}

impl Source<'_> {
    pub(super) fn built_in(condition: PlaybackCondition) -> Self {
        Self::Complex(Complex::new(condition.row().clip, condition.row().beat), Some(condition))
    }
}

impl OneSignal for Source<'_> {
    fn change_to(&mut self, condition: Condition) -> bool {
        let (Self::Complex(..), Condition::Playback(condition)) = (&self, condition) else {
            return false;
        };
        *self = Self::built_in(condition);
        true
    }

    fn in_catalogue(&self) -> Option<Condition> {
        if let Self::Complex(_, Some(condition)) = *self { Some(condition.into()) } else { None }
    }
}

impl ConditionFamily for Source<'_> {
    const SETTINGS: &'static [Setting] = PlaybackCondition::SETTINGS;

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        match (self, setting) {
            (Self::Complex(_, name), _) => {
                name.unwrap_or(PlaybackCondition::Normal).limits_of_own(setting)
            }
            (_, Setting::AmplitudePercent | Setting::NoisePercent) => Some(setting.usual_limits()),
            _ => None,
        }
    }
}

pub(super) enum Piece<'a> {
    Beat(Beat<'a>),
    Recording(Clip<'a>),
}

#[derive(Clone, Debug)]
pub(super) enum Track<'a> {
    Repeating(Repeater<'a>),
    Looping(Looper<'a>),
}

#[derive(Clone, Debug)]
pub(super) struct Player<'a> {
    pub(super) track: Track<'a>,
    pub(super) level: Level,
}

impl Player<'_> {
    pub(super) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        self.level.apply(match &mut self.track {
            Track::Repeating(repeater) => repeater.next_sample(events),
            Track::Looping(looper) => looper.next_sample(),
        })
    }
}

impl<'a> Planner<Source<'a>> for Player<'a> {
    fn plan(&source: &Source<'a>, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        let piece = match source {
            Source::Complex(complex, _) => {
                let bpm = values.number(Setting::HeartRateBpm);
                Piece::Beat(Beat::new(complex, bpm, values.get(Setting::RMv)))
            }
            Source::Recording(clip) => Piece::Recording(clip),
        };
        Ok((piece, values.level()))
    }
}

impl<'a> Engine for Player<'a> {
    type Plan = (Piece<'a>, LevelPlan);

    fn start((piece, level): Self::Plan, rate: SampleRate, seed: u64) -> Self {
        let track = match piece {
            Piece::Beat(beat) => Track::Repeating(Repeater::new(beat, rate)),
            Piece::Recording(clip) => Track::Looping(Looper::new(clip, rate)),
        };
        Self { track, level: Level::new(level, seed, Purpose::TestNoise) }
    }

    fn now_us(&self) -> i64 {
        match &self.track {
            Track::Repeating(repeater) => repeater.cycle.now_us(),
            Track::Looping(looper) => looper.clock.now_us(),
        }
    }

    fn change(&mut self, (piece, _): Self::Plan, _: SampleRate) {
        if let (Track::Repeating(repeater), Piece::Beat(beat)) = (&mut self.track, piece) {
            repeater.next = Some(beat);
        }
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }
}
