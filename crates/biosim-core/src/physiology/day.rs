//! A person's timetable of sleep, rest and activity. It is a function of the time alone, so a day is
//! the same from whatever hour it is entered. Its figures are fitted to whole days of healthy people's beats.

use super::{PersonalTrait, PersonalTraits};
use crate::names::Phase;
use crate::numeric::{Purpose, Random, math};

pub(crate) const DAY_S: u32 = 86_400;
const HOUR_S: f32 = 3600.0;
/// Nobody is asleep at this time of day, so it parts one night from the next.
const AFTERNOON_S: u32 = 15 * 3600;
/// The mean length of a bout, which has one exertion, and of an occupation, whose bouts are alike.
const BOUT_S: u32 = 360;
const OCCUPATION_S: u32 = 4800;

/// Waking exertion is this least one plus a log-normal part.
const LEAST_WAKING: f32 = -0.016;
const USUAL_WAKING: f32 = 0.1;
const WAKING_SPREAD_OF_PEOPLE: f32 = 0.15;
const WAKING_SPREAD_OF_OCCUPATIONS: f32 = 0.67;
const WAKING_SPREAD_OF_BOUTS: f32 = 0.26;
const MOST_WAKING: f32 = 0.85;
/// Over this long before bedtime, the log-normal part falls to this share.
const EVENING_S: f32 = 4.0 * HOUR_S;
const SHARE_AT_BEDTIME: f32 = 0.32;

const USUAL_SLEEP_DEPTH: f32 = 0.11;
const SLEEP_SPREAD_OF_PEOPLE: f32 = 0.14;
const SLEEP_SPREAD_OF_STAGES: f32 = 0.013;
/// Sleep starts at half its depth, and has all of it after this long.
const DEEPENING_S: f32 = 3.0 * HOUR_S;
/// A bout of the night whose deviate is above this is spent awake.
const WAKEFUL: f32 = 1.9;

impl Phase {
    pub(super) fn of_exertion(exertion: f32) -> Self {
        match exertion {
            ..0.0 => Self::Sleep,
            ..0.2 => Self::Rest,
            _ => Self::Activity,
        }
    }
}

/// What a person's days have in common.
#[derive(Clone, Copy)]
pub(crate) struct Habits {
    pub(crate) bedtime_h: f32,
    pub(crate) sleep_h: f32,
}

impl Habits {
    pub(crate) fn of(traits: PersonalTraits) -> Self {
        Self {
            bedtime_h: 22.9 + 0.6 * traits.deviate(PersonalTrait::Bedtime),
            sleep_h: 7.7 + 0.5 * traits.deviate(PersonalTrait::SleepLength),
        }
    }
}

/// A time over which the same is asked of the body.
pub(super) struct Stretch {
    pub(super) phase: Phase,
    pub(super) exertion: f32,
    pub(super) end_s: u32,
}

/// One of the pieces that time is cut into, with a standard normal deviate of its own.
struct Piece {
    start_s: u32,
    end_s: u32,
    deviate: f32,
}

/// `key` tells one record's days from another's.
pub(super) struct Days {
    pub(super) traits: PersonalTraits,
    pub(super) key: u32,
}

impl Days {
    /// The time counts from a midnight at least a day earlier.
    pub(super) fn stretch_at(&self, time_s: u32) -> Stretch {
        let [bed_s, wake_s] = self.night_near(time_s);
        let bout = self.piece_at::<BOUT_S>(time_s);
        let occupation = self.piece_at::<OCCUPATION_S>(bout.start_s).deviate;
        let since_bed_s = bout.start_s.wrapping_sub(bed_s) as i32 as f32;
        let (is_night, vigour, limit_s) = if time_s < bed_s {
            (false, math::min(-since_bed_s / EVENING_S, 1.0), bed_s)
        } else if time_s < wake_s {
            (true, math::opaque(0.0), wake_s)
        } else {
            (false, 1.0, u32::MAX)
        };
        let end_s = bout.end_s.min(limit_s);

        if is_night && bout.deviate < WAKEFUL {
            let depth = USUAL_SLEEP_DEPTH
                * self.traits.factor(PersonalTrait::SleepDepth, SLEEP_SPREAD_OF_PEOPLE);
            let reached = 0.5 + 0.5 * math::clamp(since_bed_s / DEEPENING_S, 0.0, 1.0);
            let stage = SLEEP_SPREAD_OF_STAGES * (occupation + bout.deviate);
            return Stretch { phase: Phase::Sleep, exertion: stage - reached * depth, end_s };
        }
        let of_the_time =
            WAKING_SPREAD_OF_OCCUPATIONS * occupation + WAKING_SPREAD_OF_BOUTS * bout.deviate;
        let effort = USUAL_WAKING
            * self.traits.factor(PersonalTrait::Activeness, WAKING_SPREAD_OF_PEOPLE)
            * math::exp(if is_night { 0.0 } else { of_the_time })
            * (SHARE_AT_BEDTIME + (1.0 - SHARE_AT_BEDTIME) * vigour);
        let exertion = math::min(LEAST_WAKING + effort, MOST_WAKING);
        Stretch { phase: Phase::of_exertion(math::max(exertion, 0.0)), exertion, end_s }
    }

    /// When the night after the last afternoon begins and ends.
    fn night_near(&self, time_s: u32) -> [u32; 2] {
        let (day, habits) = ((time_s - AFTERNOON_S) / DAY_S, Habits::of(self.traits));
        let mut random = Random::numbered(self.key, day, Purpose::Day);
        let bed_h = habits.bedtime_h + random.between(-0.6, 0.6);
        let wake_h = habits.bedtime_h + habits.sleep_h + random.between(-0.5, 0.5);
        [bed_h, wake_h].map(|hour| day * DAY_S + (hour * HOUR_S) as u32)
    }

    /// Each `MEAN_S` of time has one cut, anywhere in it.
    fn piece_at<const MEAN_S: u32>(&self, time_s: u32) -> Piece {
        let cut = |index: u32| {
            let mut random = Random::numbered(self.key ^ MEAN_S, index, Purpose::Day);
            (index * MEAN_S + random.bits() % MEAN_S, math::clamp(random.gaussian(), -2.5, 2.5))
        };
        let index = time_s / MEAN_S - u32::from(time_s < cut(time_s / MEAN_S).0);
        let (start_s, deviate) = cut(index);
        Piece { start_s, end_s: cut(index + 1).0, deviate }
    }
}
