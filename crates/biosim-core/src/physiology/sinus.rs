//! How a person's sinus node wanders, at every scale from a beat to an hour. Sizes are standard
//! deviations of the interval's logarithm, fitted to five-minute stretches of healthy people's beats.

use super::{PersonalTrait, PersonalTraits, TICK_S};
use crate::numeric::{Random, math};

/// The median of the population's variability over ten seconds.
const USUAL_CV: f32 = 0.027;

/// Three slow waves, each with the time that it takes to forget where it was.
const SHORT_WAVE: f32 = 0.022;
const SHORT_WAVE_S: f32 = 28.0;
const MIDDLE_WAVE: f32 = 0.013;
const MIDDLE_WAVE_S: f32 = 180.0;
const LONG_WAVE: f32 = 0.033;
const LONG_WAVE_S: f32 = 2400.0;
const DRIFT_SPREAD_OF_PEOPLE: f32 = 0.35;
/// What exertion adds to the first two, as a share for each unit.
const WAVES_WITH_EXERTION: f32 = 1.41;

/// A movement or an arousal: the rate rises within seconds, and falls back more slowly.
const SURGE: f32 = 0.13;
/// How fast its logarithm falls with exertion. A sleeper's are the largest.
const SURGE_LOSS: f32 = 1.96;
const SURGE_EVERY_S: f32 = 180.0;
const SURGE_RISE_S: f32 = 5.2;
const SURGE_FALL_S: f32 = 14.0;

/// The baroreflex rings near 0.1 Hz. This and the next two are multiples of the person's variability.
const REFLEX: f32 = 1.33;
const WITH_THE_BREATH: f32 = 0.68;
const JITTER: f32 = 0.36;
const QUICK_SPREAD_OF_PEOPLE: f32 = 0.34;
const REFLEX_HZ: f32 = 0.053;
const REFLEX_RINGS_S: f32 = 13.0;

/// Two tones make all those sizes come and go. The vagus rules the quick ones, and unrest the slower.
const VAGAL_SPREAD: f32 = 0.45;
const VAGAL_S: f32 = 18.0;
/// A record starts with this much more vagal tone, as that of someone who has just lain down does.
const FIRST_VAGAL: f32 = 0.58;
const UNREST_SPREAD: f32 = 0.45;
const UNREST_S: f32 = 210.0;
const VAGAL_PART_IN_REFLEX: f32 = 0.64;
const UNREST_PART_IN_REFLEX: f32 = 0.99;
/// How fast the logarithm of what follows the breath falls with exertion.
const VAGAL_LOSS: f32 = 3.8;

#[derive(Clone, Copy, Debug)]
pub(super) struct SinusPlan {
    /// 1 is the slow change of a usual person.
    pub(super) drift: f32,
    /// The person's variability at first, over what they have through a day.
    passing: f32,
    /// The logarithm of their own factor on the quick variation.
    quickness: f32,
}

impl SinusPlan {
    /// `own_cv` is their variability at rest.
    pub(super) fn new(traits: PersonalTraits, drift: f32, own_cv: f32) -> Self {
        // A drawn person's was measured over ten seconds, so half of what sets it apart was the moment's.
        let passing = if traits.are_drawn() { math::sqrt(own_cv / USUAL_CV) } else { 1.0 };
        let lasting = if own_cv > 0.0 { own_cv / passing / USUAL_CV } else { 1.0 };
        Self {
            drift: drift
                * math::sqrt(math::min(lasting, 3.0))
                * traits.factor(PersonalTrait::Drift, DRIFT_SPREAD_OF_PEOPLE),
            passing,
            quickness: QUICK_SPREAD_OF_PEOPLE * traits.deviate(PersonalTrait::QuickVariation),
        }
    }
}

/// All are in standard deviations but the surge. The slow ones start at 0, so that a record starts
/// at the person's resting rate.
#[derive(Clone, Debug, Default)]
pub(super) struct Sinus {
    waves: [f32; 3],
    /// What drives a surge, and the surge itself.
    surge: [f32; 2],
    /// As a complex number, which turns.
    reflex: [f32; 2],
    vagal: f32,
    unrest: f32,
}

impl Sinus {
    pub(super) fn new(plan: &SinusPlan, random: &mut Random) -> Self {
        // Nearly its logarithm.
        let passing = 2.0 * (plan.passing - 1.0) / (plan.passing + 1.0);
        Self {
            // At the top of a swing, so that the first ten seconds have nearly the resting rate.
            reflex: [random.gaussian(), 0.0],
            vagal: (FIRST_VAGAL + passing) / VAGAL_SPREAD,
            ..Self::default()
        }
    }

    /// Moves what takes minutes on by one [`TICK_S`].
    pub(super) fn tick(&mut self, random: &mut Random) {
        let [_, middle, long] = &mut self.waves;
        *middle = random.wandered(*middle, const { math::sqrt(TICK_S / MIDDLE_WAVE_S) });
        *long = random.wandered(*long, const { math::sqrt(TICK_S / LONG_WAVE_S) });
        self.unrest = random.wandered(self.unrest, const { math::sqrt(TICK_S / UNREST_S) });
    }

    /// Moves the rest on to the next beat.
    pub(super) fn advance(&mut self, seconds: f32, random: &mut Random) {
        let seconds = math::min(seconds, TICK_S);
        let (root, [short, ..]) = (math::sqrt(seconds), &mut self.waves);
        *short = random.wandered(*short, root * const { math::sqrt(1.0 / SHORT_WAVE_S) });
        self.vagal = random.wandered(self.vagal, root * const { math::sqrt(1.0 / VAGAL_S) });

        let [drive, surge] = &mut self.surge;
        *drive *= SURGE_FALL_S / (SURGE_FALL_S + seconds);
        let luck = random.between(0.0, SURGE_EVERY_S / seconds);
        if luck < 1.0 {
            // Most are small, and a few are several times the usual.
            *drive = math::min(*drive + SURGE / (0.3 + 1.4 * luck), 4.0 * SURGE);
        }
        *surge += (*drive - *surge) * seconds / (SURGE_RISE_S + seconds);

        let turn = math::phase_of_turns(REFLEX_HZ * seconds);
        let ([real, imaginary], cos, sin) = (self.reflex, math::cos(turn), math::sin(turn));
        let kept = REFLEX_RINGS_S / (REFLEX_RINGS_S + seconds);
        // Chance enters only the part that is not heard, which keeps the other one smooth.
        let push = kept * root * const { math::sqrt(4.2 / REFLEX_RINGS_S) } * random.push();
        self.reflex =
            [kept * (cos * real - sin * imaginary), kept * (sin * real + cos * imaginary) + push];
    }

    /// What the slow waves multiply the interval by.
    pub(super) fn slow_factor(&self, plan: &SinusPlan, exertion: f32) -> f32 {
        let ([short, middle, long], [_, surge]) = (self.waves, self.surge);
        let restless = rough_exp(UNREST_SPREAD * self.unrest + WAVES_WITH_EXERTION * exertion);
        let surge = surge * rough_exp(-SURGE_LOSS * exertion);
        let sum = restless * (SHORT_WAVE * short + MIDDLE_WAVE * middle) + LONG_WAVE * long - surge;
        rough_exp(math::clamp(plan.drift * room(exertion) * sum, -0.5, 0.35))
    }

    /// What this beat's interval is multiplied by. `swing` is that of the breath, and `slow_share` is the
    /// part of the variability `cv` that does not follow it.
    pub(super) fn quick_factor(
        &self,
        plan: &SinusPlan,
        [cv, slow_share, swing, exertion]: [f32; 4],
        random: &mut Random,
    ) -> f32 {
        let (vagal, unrest) = (VAGAL_SPREAD * self.vagal, UNREST_SPREAD * self.unrest);
        let of_reflex = VAGAL_PART_IN_REFLEX * vagal + UNREST_PART_IN_REFLEX * unrest;
        let reflex = REFLEX * math::sqrt(slow_share) * rough_exp(of_reflex);
        let own = plan.quickness;
        let breath = WITH_THE_BREATH
            * math::sqrt(1.0 - slow_share)
            * rough_exp(own + vagal - VAGAL_LOSS * exertion);
        let jitter = JITTER * rough_exp(own + vagal);
        let sum = reflex * self.reflex[0] - breath * swing + jitter * random.gaussian();
        rough_exp(math::clamp(cv / plan.passing * room(exertion) * sum, -0.3, 0.3))
    }
}

/// The share of its variation that the heart keeps. Near its highest rate it has no room for any.
fn room(exertion: f32) -> f32 {
    1.0 - 0.93 * math::smoothstep(math::clamp(exertion / 0.85, 0.0, 1.0))
}

/// Within 1.5 % of eˣ for x from -1 to 1, which is enough for a size, in a third of the time.
fn rough_exp(x: f32) -> f32 {
    let root = 1.0 + x * (0.25 + x * (1.0 / 32.0));
    (root * root) * (root * root)
}
