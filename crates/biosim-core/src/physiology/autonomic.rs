//! A person's one state of exertion, which a day or the user moves, and the heart and breath follow.

use super::breathing::{Breathing, BreathingPlan, Drive};
use super::day::{DAY_S, Days};
use super::sinus::{Sinus, SinusPlan};
use super::{Breath, PersonalTrait, PersonalTraits, RatePlan, Variability};
use crate::model::{EventSink, SettingLookup, report};
use crate::names::{EventKind, Label, Phase, Setting};
use crate::numeric::{Purpose, Random, WrappingTime, math};

pub(crate) const AUTONOMIC_SETTINGS: [Setting; 3] =
    [Setting::ClockHour, Setting::ExertionPercent, Setting::DriftPercent];

/// What changes only over minutes moves on at the first beat of each tick.
const TICK_BITS: u32 = 23;
pub(crate) const TICK_S: f32 = (1 << TICK_BITS) as f32 / 1e6;

/// The time constants with which a usual body follows more exertion, and less.
const RISE_S: f32 = 22.0;
const RECOVERY_S: f32 = 45.0;
/// The share of the rate that sleep takes away, for each unit of exertion under 0, at this resting
/// rate. A faster heart has more to lose.
const SLOWING_IN_SLEEP: f32 = 1.3;
const USUAL_BPM: f32 = 70.0;
/// A rhythm that is already fast still gains this much.
const LEAST_RESERVE_BPM: f32 = 20.0;
/// A variability that was set is that at rest. Its logarithm falls this fast with exertion.
const SET_VARIABILITY_LOSS: f32 = 2.5;
/// The share of the pulse's transit time that full exertion takes away.
const TRANSIT_LOSS: f32 = 0.35;

/// The time from one beat to the next.
#[derive(Clone, Copy)]
pub(crate) struct Elapsed {
    pub(crate) seconds: f32,
    pub(crate) has_ticked: bool,
}

/// What is a person's own in all this.
#[derive(Clone, Copy)]
pub(crate) struct AutonomicTraits {
    pub(crate) traits: PersonalTraits,
    pub(crate) is_textbook: bool,
    pub(crate) highest_bpm: f32,
    /// Their variability at rest, as SDNN over mean RR.
    pub(crate) cv: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AutonomicPlan {
    pub(crate) traits: PersonalTraits,
    /// NaN where they are not set, which takes half the room of an `Option`.
    clock_h: f32,
    exertion: f32,
    /// The share of the rate that each unit of exertion adds, and that each unit under 0 takes away.
    reserve: f32,
    slowing_percent: u8,
    /// How slowly they follow it, against a usual body.
    lag_percent: u8,
    sinus: SinusPlan,
    /// Whether the variation from beat to beat is the person's own, and not held to a figure.
    varies_freely: bool,
    breathing: BreathingPlan,
    pub(crate) is_textbook: bool,
}

impl AutonomicPlan {
    /// `response` is how far the rate follows the body: 1 for a healthy sinus node, and 0 for a pacemaker.
    pub(crate) fn new(
        person: AutonomicTraits,
        rate: &RatePlan,
        response: f32,
        values: &dyn SettingLookup,
    ) -> Self {
        use Setting::*;
        let is_set = |setting: Setting| values.chosen(setting).is_some();
        let asks_for_change = is_set(ClockHour) || is_set(DriftPercent);
        let holds = [HeartRateBpm, HrvPercent, LfHfRatio, QtMs, QtcMs].into_iter().any(is_set);
        let drift = if asks_for_change || !holds { values.fraction(DriftPercent) } else { 0.0 };
        let bpm = 60e6 / rate.mean_us as f32;
        let haste = math::clamp(bpm / USUAL_BPM, 0.7, 1.35);
        let breaths_vary = |setting: Setting| {
            !person.is_textbook && (!is_set(setting) || asks_for_change && drift > 0.0)
        };
        Self {
            traits: person.traits,
            clock_h: values.chosen(ClockHour).unwrap_or(math::opaque(f32::NAN)),
            exertion: values.chosen(ExertionPercent).unwrap_or(math::opaque(f32::NAN)) / 100.0,
            reserve: response * math::max(person.highest_bpm - bpm, LEAST_RESERVE_BPM) / bpm,
            slowing_percent: (100.0 * response * SLOWING_IN_SLEEP * haste * haste) as u8,
            lag_percent: (100.0 * person.traits.factor(PersonalTrait::ExertionLag, 0.25)) as u8,
            sinus: SinusPlan::new(person.traits, response * drift, person.cv),
            varies_freely: response * drift > 0.0
                && !(is_set(HrvPercent) || is_set(LfHfRatio) || rate.is_uncorrelated()),
            breathing: BreathingPlan {
                length_varies: breaths_vary(BreathingRatePerMin),
                depth_varies: breaths_vary(DepthPercent),
                is_reported: values.get(DepthPercent).is_none(),
            },
            is_textbook: person.is_textbook,
        }
    }

    /// For a rhythm that is named for its variability, which must then hold.
    pub(crate) const fn hold_variability(&mut self) {
        self.varies_freely = false;
    }

    /// For a rate that was set, and holds whatever the body does.
    pub(crate) const fn hold_the_rate(&mut self) {
        (self.reserve, self.slowing_percent) = (0.0, 0);
    }

    pub(crate) const fn report_no_breaths(&mut self) {
        self.breathing.is_reported = false;
    }

    const fn is_exerted(&self) -> bool {
        !(self.clock_h.is_nan() && self.exertion.is_nan())
    }

    /// Whether the breaths differ from each other.
    pub(crate) const fn is_lively(&self) -> bool {
        !self.is_textbook || self.is_exerted()
    }
}

/// The mean interval now, over that at rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct IntervalRatio {
    pub(crate) whole: f32,
    /// The same without the drift.
    pub(crate) of_exertion: f32,
}

impl IntervalRatio {
    pub(crate) const RESTING: Self = Self { whole: 1.0, of_exertion: 1.0 };
}

#[derive(Clone, Debug)]
pub(crate) struct Autonomic {
    /// What is left of the seed.
    pub(crate) key: u32,
    /// The clock that was last set, and the days' time at the first sample.
    clock_h: f32,
    first_s: u32,
    /// When the day or the settings next ask something else of the body.
    review_us: i64,
    phase: Option<Phase>,
    /// What is asked, and what the body has reached by `reached_at`.
    demand: f32,
    exertion: f32,
    reached_at: WrappingTime,
    sinus: Sinus,
    breathing: Breathing,
}

impl Autonomic {
    /// A body that has settled at its first exertion.
    pub(crate) fn new(plan: &AutonomicPlan, seed: u64) -> Self {
        let mut random = Random::new(seed, Purpose::Day);
        let mut body = Self {
            key: random.bits(),
            clock_h: f32::NAN,
            first_s: 0,
            review_us: 0,
            phase: None,
            demand: 0.0,
            exertion: 0.0,
            reached_at: WrappingTime::default(),
            sinus: Sinus::new(&plan.sinus, &mut random),
            breathing: Breathing::IDLE,
        };
        body.review(plan, 0);
        Self { exertion: body.demand, review_us: 0, ..body }
    }

    /// Is told that the plan has changed.
    pub(crate) const fn change(&mut self, now_us: i64) {
        self.review_us = now_us;
    }

    pub(crate) fn due_us(&self, breath: &Breath) -> i64 {
        self.breathing.due_us(breath).map_or(self.review_us, |due_us| due_us.min(self.review_us))
    }

    /// Does one thing that is due.
    pub(crate) fn pass(
        &mut self,
        plan: &AutonomicPlan,
        breath: &mut Breath,
        events: &mut dyn EventSink,
    ) {
        let (now_us, exertion) = (self.due_us(breath), self.exertion);
        let drive = Drive { plan: plan.breathing, traits: plan.traits, key: self.key, exertion };
        if now_us != self.review_us {
            return self.breathing.pass(&drive, breath, now_us, events);
        }
        let phase = self.review(plan, now_us);
        if let Some(new) = phase.filter(|&new| self.phase != Some(new)) {
            report(events, now_us, EventKind::Phase, Label::Phase(new));
        }
        self.phase = phase;
        if plan.is_lively() {
            self.breathing.begin(&drive, breath, now_us, events);
        }
    }

    /// Finds what is asked of the body from now on, and returns the phase if there is a day.
    fn review(&mut self, plan: &AutonomicPlan, now_us: i64) -> Option<Phase> {
        let set = Some(plan.exertion).filter(|exertion| !exertion.is_nan());
        (self.demand, self.review_us) = (set.unwrap_or(0.0), i64::MAX);
        let is_new_clock = core::mem::replace(&mut self.clock_h, plan.clock_h) != plan.clock_h;
        if plan.clock_h.is_nan() {
            return None;
        }
        let now_s = (now_us / 1_000_000) as u32;
        if is_new_clock {
            self.first_s = (2 * DAY_S + (3600.0 * plan.clock_h) as u32).wrapping_sub(now_s);
        }
        if let Some(exertion) = set {
            return Some(Phase::of_exertion(exertion));
        }
        let days = Days { traits: plan.traits, key: self.key };
        let stretch = days.stretch_at(self.first_s.wrapping_add(now_s));
        self.demand = stretch.exertion;
        self.review_us = 1_000_000 * i64::from(stretch.end_s.wrapping_sub(self.first_s));
        Some(stretch.phase)
    }

    /// Moves the body on to a beat.
    pub(crate) fn reach(
        &mut self,
        plan: &AutonomicPlan,
        beat_us: i64,
        random: &mut Random,
    ) -> Elapsed {
        let beat = WrappingTime::of(beat_us.max(0));
        let last = core::mem::replace(&mut self.reached_at, beat);
        let seconds = math::max(beat.since(last) as f32 / 1e6, 0.0);
        let has_ticked = (beat.0 ^ last.0) >> TICK_BITS != 0;
        let gap = self.demand - self.exertion;
        if gap.abs() < 1e-4 {
            self.exertion = self.demand;
        } else {
            let lag_s =
                math::either(gap > 0.0, RISE_S, RECOVERY_S) * f32::from(plan.lag_percent) / 100.0;
            self.exertion += gap * seconds / (lag_s + seconds);
        }
        if plan.sinus.drift > 0.0 && seconds > 0.0 {
            self.sinus.advance(seconds, random);
            if has_ticked {
                self.sinus.tick(random);
            }
        }
        Elapsed { seconds, has_ticked }
    }

    /// The phase of the day, if there is one, and the exertion that it asks.
    pub(crate) fn bout(&self) -> Option<(Phase, f32)> {
        Some((self.phase?, self.demand))
    }

    /// Whether it moves the breath on by itself.
    pub(crate) fn keeps(&self, breath: &Breath) -> bool {
        self.breathing.due_us(breath).is_some()
    }

    pub(crate) fn pace(&self, plan: &AutonomicPlan) -> IntervalRatio {
        let gain = if self.exertion > 0.0 {
            plan.reserve
        } else {
            f32::from(plan.slowing_percent) / 100.0
        };
        let of_exertion = 1.0 / (1.0 + gain * self.exertion);
        let drifts = plan.sinus.drift > 0.0;
        let drift = if drifts { self.sinus.slow_factor(&plan.sinus, self.exertion) } else { 1.0 };
        IntervalRatio { whole: of_exertion * drift, of_exertion }
    }

    /// The interval after a beat, as [`Variability::interval_us`]. `rate` has the present mean.
    pub(crate) fn interval_us(
        &self,
        plan: &AutonomicPlan,
        variability: &mut Variability,
        (rate, shortest_us): (&RatePlan, u32),
        breath: &Breath,
        beat_us: i64,
    ) -> u32 {
        let Some(slow_share) = rate.slow_share else {
            return variability.interval_us(rate, shortest_us, breath, beat_us);
        };
        if !plan.varies_freely || beat_us < 0 {
            let cv = math::min(rate.cv * math::exp(-SET_VARIABILITY_LOSS * self.exertion), 0.5);
            return variability.interval_us(
                &RatePlan { cv, ..*rate },
                shortest_us,
                breath,
                beat_us,
            );
        }
        let swing = breath.swing_at(beat_us + i64::from(rate.mean_us / 2)).unwrap_or(0.0);
        let figures = [rate.cv, slow_share, swing, self.exertion];
        let factor = self.sinus.quick_factor(&plan.sinus, figures, &mut variability.random);
        ((factor * rate.mean_us as f32) as u32).max(shortest_us)
    }

    pub(crate) fn exertion_percent(&self, plan: &AutonomicPlan) -> Option<f32> {
        plan.is_exerted().then_some(100.0 * self.exertion)
    }

    /// The pulse's transit time now. It travels faster under a higher pressure.
    pub(crate) fn transit_us(&self, at_rest_us: u32) -> u32 {
        at_rest_us.wrapping_add_signed((-TRANSIT_LOSS * self.exertion * at_rest_us as f32) as i32)
    }
}
