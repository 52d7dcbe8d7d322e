//! What a lack of flow, of oxygen or of blood does to the heart, and what care undoes it.
//!
//! Nothing is left to chance, so that the same care has the same outcome in each class. The
//! figures are chosen to reward the guidelines' care within a lesson, and are fitted to no data.

use super::defibrillator::ShockTiming;
use super::drugs::Drugs;
use super::oxygen::{Reserves, TICK_S, approach};
use super::plan::Vitals;
use crate::model::SettingLookup;
use crate::names::EcgCondition::{self, *};
use crate::names::{Drug, Setting};
use crate::numeric::math;

/// Downtimes: until when a shock alone is enough, when fibrillation is fine, from when compressions
/// must first shorten it before a pulse can return, and when every rhythm has become asystole.
const SHOCK_SUFFICES_S: f32 = 60.0;
const FINE_S: f32 = 150.0;
const TOO_WEAK_TO_RESTART_S: f32 = 120.0;
const ASYSTOLE_S: f32 = 240.0;
/// After this much injury, nothing restarts the heart.
const FATAL_INJURY_S: f32 = 360.0;
/// How long good compressions take to restart a heart, once nothing stands in the way.
const RESTART_S: f32 = 120.0;
/// Of those, this many are left after a late shock.
const STUNNED_S: f32 = 20.0;

/// Under this saturation the heart itself lacks oxygen.
const ASPHYXIA_BELOW_PERCENT: f32 = 75.0;
/// Asphyxias: from when the heart slows, cannot be restarted, and has no pulse. At 1 it stops.
const SLOWS: f32 = 0.15;
const CANNOT_RESTART: f32 = 0.5;
const PULSELESS: f32 = 0.85;
const DYING_BPM: f32 = 25.0;
const FASTEST_BPM: f32 = 170.0;

/// Losses of blood: at which the pulse goes, and under which it can return.
const PULSELESS_LOSS: f32 = 0.45;
const BEARABLE_LOSS: f32 = 0.39;
const BOLUS_PERCENT: f32 = 12.0;
const SEVERE_HYPERKALAEMIA_PERCENT: u8 = 80;
const TOO_COLD_C: f32 = 30.0;
const ADENOSINE_PAUSE_S: f32 = 4.0;

/// What the reflexes make of the settings. They are whole numbers, so that a slight drift plans nothing anew.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Effects {
    pub(super) heart: HeartEffects,
    pub(super) extra_pressure_percent: u8,
    pub(super) infused_percent: u8,
    pub(super) is_pulseless: bool,
}

impl Effects {
    /// A rhythm that is set overrules what the reflexes had done to the last one.
    pub(super) const fn in_a_rhythm_from_outside(self) -> Self {
        let heart = HeartEffects { failure_percent: 0, fineness: 0, ..self.heart };
        Self { heart, is_pulseless: false, ..self }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct HeartEffects {
    /// How much faster a healthy sinus node would beat.
    drive_percent: i8,
    /// How far the rate has sunk toward that of a dying heart.
    failure_percent: u8,
    pub(super) fineness: u8,
}

impl HeartEffects {
    /// The settings, with the rate that the reflexes leave.
    pub(super) fn over(
        self,
        rhythm: EcgCondition,
        values: &dyn SettingLookup,
    ) -> WithReflexRate<'_> {
        let drive = f32::from(self.drive_percent) / 100.0 * rhythm.response();
        let failure = f32::from(self.failure_percent) / 100.0;
        let is_changed = rhythm.row().has_complexes() && (drive != 0.0 || failure > 0.0);
        let bpm = values.get(Setting::HeartRateBpm).filter(|_| is_changed).map(|set_bpm| {
            let bpm = math::min(set_bpm * (1.0 + drive), math::max(set_bpm, FASTEST_BPM));
            Setting::HeartRateBpm.valid().nearest(bpm - failure * math::max(bpm - DYING_BPM, 0.0))
        });
        WithReflexRate { values, bpm }
    }
}

pub(super) struct WithReflexRate<'v> {
    values: &'v dyn SettingLookup,
    pub(super) bpm: Option<f32>,
}

impl SettingLookup for WithReflexRate<'_> {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        self.bpm.filter(|_| setting == Setting::HeartRateBpm).or(self.values.chosen(setting))
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.chosen(setting).or_else(|| self.values.get(setting))
    }
}

/// How much of the plan must be made again before the next sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outdated {
    Vitals,
    Everything,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Reflexes {
    pub(super) outdated: Option<Outdated>,
    pub(super) drugs: Drugs,
    pub(super) effects: Effects,
    /// The rhythm that the heart is about to take up.
    pub(super) next_rhythm: Option<EcgCondition>,
    pub(super) downtime_s: f32,
    /// The part of an arrest that nothing makes up for until the pulse is back.
    injury_s: f32,
    /// The flow that compressions have built up in the heart's own arteries, where 1 is the best.
    perfusion: f32,
    asphyxia: f32,
    restart_s: f32,
    pause_left_s: f32,
    /// The last that was known: a rhythm that does not show it may come with no findings.
    hyperkalaemia_percent: u8,
    is_pulseless: bool,
    ticks: u8,
}

impl Reflexes {
    /// Is told of each new rhythm, whether it is their own or was set from outside.
    pub(super) fn follow(&mut self, rhythm: EcgCondition) {
        if self.next_rhythm.take() != Some(rhythm) {
            self.effects = self.effects.in_a_rhythm_from_outside();
            (self.is_pulseless, self.restart_s, self.pause_left_s) = (false, 0.0, 0.0);
            // Or a fibrillation that a teacher sets in asystole would be gone at once.
            self.downtime_s = math::min(self.downtime_s, FINE_S);
        }
    }

    pub(super) fn tick(&mut self, plan: &Vitals, reserves: &Reserves) {
        let spo2_percent = reserves.spo2_percent(plan);
        self.hyperkalaemia_percent =
            plan.hyperkalaemia_percent.unwrap_or(self.hyperkalaemia_percent);
        approach(&mut self.perfusion, compressions_worth(plan), 9.0);
        if plan.circulates {
            self.with_a_pulse(plan, spo2_percent);
        } else {
            self.in_arrest(plan, reserves.air);
        }
        self.asphyxia = math::clamp(self.asphyxia, 0.0, 1.0);
        self.follow_adenosine(plan.rhythm);

        // Once a second is as often as a slow chip can spare.
        let is_urgent =
            self.next_rhythm.is_some() || self.is_pulseless != self.effects.is_pulseless;
        if is_urgent || self.ticks == 0 {
            self.update_effects(plan, spo2_percent);
        }
        self.ticks = (self.ticks + 1) % (1.0 / TICK_S) as u8;
    }

    fn update_effects(&mut self, plan: &Vitals, spo2_percent: f32) {
        let new = self.effects_now(plan, spo2_percent);
        let old = core::mem::replace(&mut self.effects, new);
        if self.next_rhythm.is_some() || new.heart != old.heart {
            self.outdated = Some(Outdated::Everything);
        } else if new != old {
            self.outdated = self.outdated.or(Some(Outdated::Vitals));
        }
    }

    pub(super) fn shock(&mut self, plan: &Vitals, reserves: &Reserves, aim: ShockTiming) {
        let has_no_r_waves = plan.rhythm == Vfib || plan.rhythm.row().twists();
        if has_no_r_waves || plan.rhythm == Vt && !plan.circulates {
            self.defibrillate(plan);
        } else if plan.circulates && aim == ShockTiming::Blind {
            // In people it is a small risk. A lesson that forgave it by luck would teach the mistake.
            self.next_rhythm = Some(Vfib);
        } else if matches!(plan.rhythm, Svt | Afib | AtrialFlutter | VariableFlutter | Vt) {
            self.next_rhythm = Some(Normal);
        }
        self.update_effects(plan, reserves.spo2_percent(plan));
    }

    fn defibrillate(&mut self, plan: &Vitals) {
        let help_s = 30.0 + 30.0 * self.dose(Drug::Adrenaline) + 45.0 * self.dose(Drug::Amiodarone);
        if self.downtime_s < SHOCK_SUFFICES_S + self.perfusion * help_s && self.can_restart(plan) {
            self.next_rhythm = Some(Normal);
            self.is_pulseless = self.downtime_s >= SHOCK_SUFFICES_S;
            self.restart_s = RESTART_S - STUNNED_S;
        }
    }

    fn with_a_pulse(&mut self, plan: &Vitals, spo2_percent: f32) {
        self.drugs.tick(1.0);
        self.downtime_s = math::max(self.downtime_s - 0.5 * TICK_S, 0.0);
        self.injury_s = math::max(self.injury_s - 0.5 * TICK_S, 0.0);
        // A saturation of 60 % stops the heart in 90 s.
        let lack = math::max((ASPHYXIA_BELOW_PERCENT - spo2_percent) / 15.0, -3.0);
        self.asphyxia += lack * TICK_S / 90.0;
        self.restart_s = 0.0;
        self.is_pulseless = self.asphyxia > PULSELESS || plan.blood.loss > PULSELESS_LOSS;
    }

    fn in_arrest(&mut self, plan: &Vitals, air: f32) {
        self.drugs.tick(self.perfusion);
        // The best compressions win back half a second in each, but never all that was lost.
        let least_s = math::min(self.downtime_s, 0.5 * SHOCK_SUFFICES_S);
        let downtime_s = self.downtime_s + TICK_S * (1.0 - 1.5 * self.perfusion);
        self.downtime_s = math::clamp(downtime_s, least_s, ASYSTOLE_S);
        self.injury_s += TICK_S * (1.0 - 0.8 * self.perfusion);
        // So little blood flows that the oxygen in it lasts for minutes.
        self.asphyxia +=
            TICK_S * (math::max(1.0 - 2.0 * air, 0.0) / 700.0 - air * self.perfusion / 50.0);

        let is_helped = self.perfusion > 0.5
            && self.downtime_s < TOO_WEAK_TO_RESTART_S
            && self.can_restart(plan);
        let gain =
            if is_helped { 1.0 + 2.0 * self.dose(Drug::Adrenaline) } else { math::opaque(-0.5) };
        self.restart_s = math::clamp(self.restart_s + gain * TICK_S, 0.0, RESTART_S);

        let is_still = matches!(plan.rhythm, Asystole | Agonal);
        let dies_of_asphyxia = self.is_pulseless && self.asphyxia > PULSELESS;
        if dies_of_asphyxia && air < 0.5 {
            self.asphyxia += TICK_S / 90.0;
        }
        if self.restart_s >= RESTART_S && (is_still || self.is_pulseless && plan.rhythm != Vfib) {
            (self.is_pulseless, self.next_rhythm) = (false, is_still.then_some(Normal));
        } else if self.downtime_s >= ASYSTOLE_S || self.asphyxia >= 1.0 {
            self.next_rhythm = (plan.rhythm != Asystole).then_some(Asystole);
        } else if plan.rhythm.row().pumps_poorly && !is_still && self.downtime_s > SHOCK_SUFFICES_S
        {
            self.next_rhythm = (plan.rhythm != Vfib).then_some(Vfib);
        }
    }

    fn follow_adenosine(&mut self, rhythm: EcgCondition) {
        if rhythm == Svt && self.dose(Drug::Adenosine) > 0.25 {
            (self.next_rhythm, self.pause_left_s) =
                (Some(VentricularStandstill), ADENOSINE_PAUSE_S);
        } else if self.pause_left_s > 0.0 {
            self.pause_left_s -= TICK_S;
            self.next_rhythm = (self.pause_left_s <= 0.0).then_some(Normal);
        }
    }

    /// Whether no cause of an arrest is left untreated.
    fn can_restart(&self, plan: &Vitals) -> bool {
        let is_shielded = self.hyperkalaemia_percent < SEVERE_HYPERKALAEMIA_PERCENT
            || self.dose(Drug::Calcium) > 0.5;
        is_shielded
            && self.asphyxia < CANNOT_RESTART
            && plan.blood.loss < BEARABLE_LOSS
            && plan.temperature_c >= TOO_COLD_C
            && self.injury_s < FATAL_INJURY_S
    }

    /// From 0 to 1: a second dose keeps up the effect of the first, and does not double it.
    fn dose(&self, drug: Drug) -> f32 {
        math::min(1.25 * self.drugs.acting(drug), 1.0)
    }

    fn effects_now(&self, plan: &Vitals, spo2_percent: f32) -> Effects {
        let share = |value: f32| math::clamp(value, 0.0, 1.0);
        let drive = 0.5 * share((92.0 - spo2_percent) / 15.0)
            + 2.2 * math::max(plan.blood.loss, 0.0)
            + 0.4 * share(self.downtime_s / 30.0)
            + 0.08 * (plan.temperature_c - 37.0)
            + 0.5 * self.dose(Drug::Adrenaline)
            + 0.4 * self.dose(Drug::Atropine)
            + 0.1 * self.dose(Drug::Salbutamol);
        let rhythm = self.next_rhythm.unwrap_or(plan.rhythm);
        // A heart that moves no blood slows down, unless it is in a ventricular tachycardia.
        let has_pulse = !self.is_pulseless && (plan.circulates || self.next_rhythm.is_some());
        let is_fading = !has_pulse && !rhythm.row().pumps_poorly;
        let fading = if is_fading { self.downtime_s / ASYSTOLE_S } else { 0.0 };
        let failure = math::max(share((self.asphyxia - SLOWS) / (PULSELESS - SLOWS)), fading);
        let fineness = if rhythm == Vfib { share(self.downtime_s / FINE_S) } else { 0.0 };
        let percent = |share: f32| math::round_small(100.0 * share) as u8;
        Effects {
            heart: HeartEffects {
                drive_percent: math::round_signed(100.0 * math::clamp(drive, -0.6, 1.0)) as i8,
                failure_percent: percent(failure),
                fineness: (255.0 * fineness) as u8,
            },
            extra_pressure_percent: percent(0.25 * self.dose(Drug::Adrenaline)),
            infused_percent: math::round_small(BOLUS_PERCENT * self.drugs.acting(Drug::Fluid))
                .min(100) as u8,
            is_pulseless: self.is_pulseless,
        }
    }
}

/// 1 for compressions at 100 to 120 a minute on a full heart, and less otherwise.
fn compressions_worth(plan: &Vitals) -> f32 {
    let Some(interval_us) = plan.compression_us else { return 0.0 };
    let off_the_mark = math::max((60e6 / interval_us as f32 - 110.0).abs() - 10.0, 0.0);
    math::max(1.0 - off_the_mark / 60.0, 0.0) * math::min(plan.blood.filling(), 1.0)
}

/// The share of its pressure that a heart keeps up at this rate.
pub(super) fn pressure_kept_at(bpm: f32) -> f32 {
    math::clamp(0.64 + 0.36 * (bpm - 30.0) / 25.0, 0.45, 1.0)
}
