//! When a chamber fires out of turn. The figures are fitted to labelled beats of people with heart
//! failure, and of the MIT-BIH Arrhythmia and Supraventricular Arrhythmia Databases.

use super::burdens::MOST_PREMATURE;
use crate::numeric::{Purpose, Random, math};
use crate::physiology::{PersonalTrait, PersonalTraits, TICK_S};

/// A focus forgets how irritable it is in about this long.
const MOOD_S: f32 = 200.0;
/// A shortfall of as many beats as this many usual ones would bring makes the next e times as likely.
const PATIENCE_BEATS: f32 = 1500.0;
const BEATS_PER_MINUTE: f32 = 75.0;
const BY_THE_MINUTE: f32 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Chamber {
    Ventricles,
    Atria,
}

/// The median person's, for one chamber.
struct Usual {
    coupling: f32,
    coupling_range: [f32; 2],
    coupling_spread_of_people: f32,
    /// The standard deviation of the coupling's logarithm, in one person.
    jitter: f32,
    /// The chance that a first beat has a second, and that a later one has another, which grows along the run.
    pair: f32,
    more: f32,
    longest_run: u8,
    clustering: f32,
    traits: [PersonalTrait; 3],
}

const VENTRICULAR: Usual = Usual {
    coupling: 0.71,
    coupling_range: [0.48, 0.88],
    coupling_spread_of_people: 0.115,
    jitter: 0.06,
    pair: 0.025,
    more: 0.17,
    longest_run: 12,
    clustering: 0.95,
    traits: [
        PersonalTrait::VentricularCoupling,
        PersonalTrait::VentricularSpread,
        PersonalTrait::VentricularPairs,
    ],
};
const ATRIAL: Usual = Usual {
    coupling: 0.7,
    coupling_range: [0.54, 0.82],
    coupling_spread_of_people: 0.07,
    jitter: 0.06,
    pair: 0.06,
    more: 0.5,
    longest_run: 60,
    clustering: 1.8,
    traits: [
        PersonalTrait::AtrialCoupling,
        PersonalTrait::AtrialSpread,
        PersonalTrait::AtrialPairs,
    ],
};

/// One chamber of one person.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) chamber: Chamber,
    pub(super) traits: PersonalTraits,
    pub(super) burden: f32,
}

impl Source {
    const fn usual(self) -> &'static Usual {
        math::opaque(match self.chamber {
            Chamber::Ventricles => &VENTRICULAR,
            Chamber::Atria => &ATRIAL,
        })
    }

    /// From a QRS to a premature one, as a share of the interval at rest.
    pub(super) fn coupling(self) -> f32 {
        let usual = self.usual();
        let ([least, most], [personal_trait, ..]) = (usual.coupling_range, usual.traits);
        let own =
            usual.coupling + usual.coupling_spread_of_people * self.traits.deviate(personal_trait);
        math::clamp(own, least, most)
    }

    /// The same for one beat. It follows the interval only half way, as a logarithm.
    pub(super) fn draw_coupling_us(self, [rest_us, now_us]: [f32; 2], random: &mut Random) -> f32 {
        let Usual { jitter, traits: [_, personal_trait, _], .. } = *self.usual();
        let jitter = jitter
            * self.traits.factor(personal_trait, 0.4)
            * math::clamp(random.gaussian(), -2.5, 2.5);
        self.coupling() * math::sqrt(rest_us * now_us) * math::exp(jitter)
    }

    pub(super) fn pair_chance(self) -> f32 {
        let Usual { pair, traits: [.., personal_trait], .. } = *self.usual();
        math::min(pair * self.traits.factor(personal_trait, 0.8), 0.3)
    }

    /// The standard deviation of the rate over its mean, from hour to hour. From minute to minute
    /// it is `BY_THE_MINUTE` of that. The more beats there are, the steadier they come.
    fn unsteadiness(self) -> f32 {
        let per_minute = BEATS_PER_MINUTE * self.burden;
        let clustering =
            self.usual().clustering * self.traits.factor(PersonalTrait::Clustering, 0.5);
        math::sqrt(clustering * (1.0 + 0.05 * per_minute) / (0.4 + per_minute))
    }

    /// The burden in one minute of the record, over the day's. It starts at 1, and since it is odd
    /// about that moment, its mean over any 24 hours is exactly 1. `all` is both chambers' burden.
    pub(super) fn swell(self, key: u32, minute: u32, all: f32) -> f32 {
        const PHASE_PER_MINUTE: u32 = u32::MAX / 1440;
        const TURNS_A_DAY: [u32; 6] = [1, 2, 3, 5, 8, 13];
        /// Each sine has a variance of a half.
        const UNIT_VARIANCE: f32 = 0.577;
        if self.burden == 0.0 {
            return 1.0;
        }
        let mut random = Random::numbered(key, self.chamber as u32, Purpose::EctopyByTheHour);
        let phase = (minute % 1440).wrapping_mul(PHASE_PER_MINUTE);
        let sum: f32 = TURNS_A_DAY
            .map(|turns| math::sign(random.gaussian()) * math::sin(phase.wrapping_mul(turns)))
            .iter()
            .sum();
        let most = math::clamp(MOST_PREMATURE / all - 1.0, 0.0, 0.9);
        1.0 + math::clamp(UNIT_VARIANCE * self.unsteadiness() * sum, -most, most)
    }
}

/// How ready a chamber is to fire.
#[derive(Clone, Debug, Default)]
pub(super) struct Irritability {
    /// The beats that it has fallen behind its burden by.
    owed: f32,
    /// In standard deviations.
    mood: f32,
    /// Its chance at each usual beat, as of the last tick. Under a script it is a factor on the episodes' rate.
    pub(super) readiness: f32,
    /// The burden of this hour, over the day's.
    pub(super) swell: f32,
    /// The beats until its first is certain, so that a short record shows one. It is 1 after that,
    /// and 0 until it has been drawn.
    first_within: u16,
    /// The beats since its last.
    since: u8,
}

impl Irritability {
    /// Counts a beat that came `seconds` after the last. `usual_s` is the interval that `swell` is weighed by.
    pub(super) fn count(&mut self, burden: f32, is_own: bool, [seconds, usual_s]: [f32; 2]) {
        // By the time and not by the beat, so that the swell cancels over a day whatever the rate does.
        self.owed += burden * (1.0 + (self.swell - 1.0) * seconds / usual_s)
            - math::either(is_own, 1.0, 0.0);
        self.since = if is_own { 0 } else { self.since.saturating_add(1) };
        if is_own {
            self.first_within = 1;
        }
    }

    /// Moves on by a tick, and returns how eager it is against its mean.
    pub(super) fn wander(&mut self, source: Source, random: &mut Random) -> f32 {
        self.mood = random.wandered(self.mood, const { math::sqrt(TICK_S / MOOD_S) });
        let spread = math::min(BY_THE_MINUTE * source.unsteadiness(), 0.9);
        self.swell * math::exp(spread * (self.mood - 0.5 * spread))
    }

    /// The same for a chamber with a burden, which it finds the readiness for. `other` is the other's burden.
    pub(super) fn tick(&mut self, source: Source, other: f32, random: &mut Random) {
        let share = math::min(source.burden * self.wander(source, random), MOST_PREMATURE);
        let chance = share / math::max(1.0 - share - other, MOST_PREMATURE) * self.urge(source);
        self.readiness = chance * (1.0 - self.habit(source));
    }

    /// How much more likely a beat is for those that are owed.
    fn urge(&self, source: Source) -> f32 {
        math::exp(math::clamp(
            self.owed / math::max(PATIENCE_BEATS * source.burden, 1.0),
            -8.0,
            4.0,
        ))
    }

    /// The chance that the pause after one beat invites the next, which makes bigeminy or trigeminy.
    fn habit(&self, source: Source) -> f32 {
        let own = 0.12 * source.traits.factor(PersonalTrait::Bigeminy, 0.9);
        math::min(own * math::sqrt(10.0 * source.burden * self.swell) * self.urge(source), 0.75)
    }

    /// The chance that it fires before the next usual beat.
    pub(super) fn chance(&mut self, source: Source, random: &mut Random) -> f32 {
        if source.burden == 0.0 {
            return 0.0;
        }
        match self.first_within {
            0 => {
                self.first_within =
                    (random.between(0.0, 0.6 / source.burden) as u16).saturating_add(2);
                self.since = u8::MAX;
            }
            1 => {}
            2 => return 1.0,
            _ => self.first_within -= 1,
        }
        let favours_threes =
            || source.burden < 0.2 && source.traits.deviate(PersonalTrait::Trigeminy) > 0.7;
        let is_invited = self.since <= 2 && self.since == 1 + u8::from(favours_threes());
        math::min(self.readiness + if is_invited { self.habit(source) } else { 0.0 }, 1.0)
    }

    /// How many beats it fires in a row.
    pub(super) fn draw_run(&self, source: Source, random: &mut Random) -> u8 {
        let usual = source.usual();
        // A rare focus that spent a day's beats at once would miss its burden.
        let longest =
            usual.longest_run.min(2_u8.saturating_add((PATIENCE_BEATS * source.burden) as u8));
        let (mut beats, mut chance) = (1, source.pair_chance() * self.urge(source));
        while beats < longest && random.happens(chance) {
            (beats, chance) = (beats + 1, math::min(usual.more + 0.04 * f32::from(beats), 0.93));
        }
        beats
    }
}
