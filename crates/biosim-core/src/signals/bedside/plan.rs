//! Checked settings of everything but the heart.

use super::BedsideCondition;
use super::artery::{Contour, PressurePlan};
use super::blood::Blood;
use super::catheter::Line;
use super::reflexes::{Effects, pressure_kept_at};
use super::rescue::PacerPlan;
use super::sensors::SensorPlan;
use crate::model::{ConditionFamily, Error, SettingLookup};
use crate::names::{
    Capnogram, Choice, Damping, EcgCondition, Finding, PpgCondition, PulsePresence, Setting,
};
use crate::numeric::{interval_us, math};
use crate::physiology::BreathPlan;
use crate::signals::ppg::finger::FingerPlan;
use crate::signals::ppg::probe::ProbePlan;
use crate::signals::ppg::vessels::SubjectVessels;
use crate::subjects::SubjectCondition;

const LEAST_PULSE_PRESSURE_MMHG: f32 = 5.0;
/// The most that a systolic pressure which was not set lies above a diastolic one that was.
const MOST_UNSET_PULSE_PRESSURE_MMHG: f32 = 70.0;
/// Compressions move little blood, and so bring little CO2 to the lungs.
const USUAL_ETCO2_IN_CPR_MMHG: f32 = 15.0;
const HIGHEST_ETCO2_IN_CPR_MMHG: f32 = 20.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Vitals {
    pub(super) rhythm: EcgCondition,
    /// Whether there are beats, and they move blood.
    pub(super) circulates: bool,
    pub(super) transit_us: u32,
    pub(super) pressure: PressurePlan,
    pub(super) damping: Damping,
    pub(super) cvp_mmhg: f32,
    pub(super) etco2_mmhg: f32,
    pub(super) etco2_in_cpr_mmhg: f32,
    pub(super) capnogram: Capnogram,
    pub(super) spo2_percent: f32,
    pub(super) own_breath: BreathPlan,
    /// Breaths a minute that are given, if that was set. Otherwise it is up to the rescuers.
    pub(super) ventilation: Option<f32>,
    pub(super) compression_us: Option<u32>,
    pub(super) pacer: Option<PacerPlan>,
    pub(super) sensors: SensorPlan,
    pub(super) finger: FingerPlan<SubjectVessels>,
    pub(super) probe: ProbePlan,
    pub(super) blood: Blood,
    pub(super) temperature_c: f32,
    pub(super) cuff_every_min: u8,
    pub(super) is_synchronised: bool,
    pub(super) has_reflexes: bool,
    /// Its severity, in a rhythm that would show it.
    pub(super) hyperkalaemia_percent: Option<u8>,
}

impl Vitals {
    /// `beat_interval_us` is that of the heart's own plan.
    pub(super) fn new(
        case: &SubjectCondition<BedsideCondition>,
        values: &dyn SettingLookup,
        effects: Effects,
        beat_interval_us: u32,
    ) -> Result<Self, Error> {
        let (rhythm, subject) = (case.condition.0, &case.subject);
        let above_zero = |setting: Setting| values.get(setting).filter(|&value| value > 0.0);
        let compression_us = above_zero(Setting::CprPerMin).map(interval_us);
        let pacer = above_zero(Setting::PacerRateBpm).zip(above_zero(Setting::PacerCurrentMa)).map(
            |(bpm, current_ma)| PacerPlan {
                interval_us: interval_us(bpm),
                current_ma,
                captures: rhythm != EcgCondition::Vfib
                    && current_ma >= values.number(Setting::CaptureThresholdMa),
            },
        );
        let has_beats = rhythm.row().has_complexes() || pacer.is_some_and(|pacer| pacer.captures);
        let like = if rhythm.row().pumps_poorly {
            PpgCondition::WeakPerfusion
        } else {
            PpgCondition::Normal
        };
        let has_reflexes = has_reflexes(values);
        let blood = Blood::of_percent(
            values.number(Setting::BloodVolumePercent) + f32::from(effects.infused_percent),
        );
        let mut pressures = blood.arterial_mmhg(pressures_mmhg(case, values)?);
        if has_reflexes {
            let paced_us = pacer.filter(|pacer| pacer.captures).map(|pacer| pacer.interval_us);
            let share = share_kept_up(case, values, beat_interval_us, paced_us)
                * (1.0 + f32::from(effects.extra_pressure_percent) / 100.0);
            pressures = pressures.map(|mmhg| share * mmhg);
        }
        let [systolic_mmhg, diastolic_mmhg] = possible_mmhg(pressures);
        let mut finger = FingerPlan::new(SubjectVessels::new(subject, like), values);
        finger.perfusion *= math::min(blood.filling(), 1.0);
        finger.breathing_modulation += blood.breathing_swing();
        let potassium = Finding::Hyperkalaemia;
        Ok(Self {
            rhythm,
            circulates: has_beats
                && !effects.is_pulseless
                && choice(values) == Some(PulsePresence::Present),
            transit_us: (1e3 * values.number(Setting::TransitTimeMs) + 0.5) as u32,
            pressure: PressurePlan {
                systolic_mmhg,
                diastolic_mmhg,
                breathing_modulation: finger.breathing_modulation,
                contour: Contour::of(subject),
            },
            damping: choice(values).unwrap_or(Damping::Optimal),
            cvp_mmhg: blood.venous_mmhg(values.number(Setting::CvpMmHg)),
            etco2_mmhg: values.number(Setting::EtCo2MmHg),
            etco2_in_cpr_mmhg: blood.filling()
                * math::min(
                    values.chosen(Setting::EtCo2MmHg).unwrap_or(USUAL_ETCO2_IN_CPR_MMHG),
                    HIGHEST_ETCO2_IN_CPR_MMHG,
                ),
            capnogram: choice(values).unwrap_or(Capnogram::Normal),
            spo2_percent: values.number(Setting::Spo2Percent),
            own_breath: BreathPlan::new(values),
            ventilation: values.chosen(Setting::VentilationPerMin),
            compression_us,
            pacer,
            sensors: SensorPlan::new(values),
            finger,
            probe: ProbePlan::new(values),
            blood,
            temperature_c: values.number(Setting::TemperatureC),
            cuff_every_min: values.number(Setting::CuffIntervalMin) as u8,
            is_synchronised: values.number(Setting::SynchronisedShock) > 0.0,
            has_reflexes,
            hyperkalaemia_percent: potassium
                .shows_in(rhythm)
                .then(|| case.findings.severity_percent(potassium)),
        })
    }

    pub(super) fn line(&self) -> Line {
        Line::new(self.damping, &self.pressure)
    }

    /// Whether compressions are all that moves the blood.
    pub(super) const fn lives_on_cpr(&self) -> bool {
        !self.circulates && self.compression_us.is_some()
    }
}

pub(super) fn has_reflexes(values: &dyn SettingLookup) -> bool {
    values.number(Setting::Reflexes) > 0.0
}

/// What is left of the pressures at the rate of the heart, or of a pacer that is faster.
fn share_kept_up(
    case: &SubjectCondition<BedsideCondition>,
    values: &dyn SettingLookup,
    beat_interval_us: u32,
    paced_us: Option<u32>,
) -> f32 {
    let has_beats = case.condition.0.row().has_complexes();
    let own_bpm = if has_beats { 60e6 / beat_interval_us as f32 } else { 0.0 };
    let kept = pressure_kept_at(math::max(own_bpm, paced_us.map_or(0.0, |us| 60e6 / us as f32)));
    // A slow rhythm's default pressures already allow for its usual rate.
    let is_set = values.chosen(Setting::SystolicMmHg).or(values.chosen(Setting::DiastolicMmHg));
    let usual_bpm = case.limits(Setting::HeartRateBpm).and_then(|limits| limits.default_value());
    match usual_bpm.zip(values.get(Setting::HeartRateBpm)).filter(|_| is_set.is_none()) {
        Some((usual_bpm, bpm)) => kept / pressure_kept_at(own_bpm * usual_bpm / bpm),
        None => kept,
    }
}

/// Systolic and diastolic, brought back within what can be set.
fn possible_mmhg([systolic, diastolic]: [f32; 2]) -> [f32; 2] {
    let diastolic = Setting::DiastolicMmHg.valid().nearest(diastolic);
    let highest = math::max(Setting::SystolicMmHg.valid().max(), diastolic);
    [math::clamp(systolic, diastolic + 2.0, highest), diastolic]
}

fn choice<C: Choice>(values: &dyn SettingLookup) -> Option<C> {
    C::CHOICES.get(values.get(C::SETTING)? as usize).copied()
}

/// Systolic and diastolic. If only one was set, the other keeps its usual proportion to it.
fn pressures_mmhg(
    case: &SubjectCondition<BedsideCondition>,
    values: &dyn SettingLookup,
) -> Result<[f32; 2], Error> {
    let both = [Setting::SystolicMmHg, Setting::DiastolicMmHg];
    let [usual_systolic, usual_diastolic] =
        both.map(|setting| case.limits(setting).and_then(|own| own.default_value()).unwrap_or(1.0));
    let ratio = math::max(usual_systolic / usual_diastolic, 1.25);
    check_pulse_pressure(values)?;
    Ok(match both.map(|setting| values.chosen(setting)) {
        [Some(systolic), Some(diastolic)] => [systolic, diastolic],
        [Some(systolic), None] => [systolic, systolic / ratio],
        [None, Some(diastolic)] => {
            [math::min(diastolic * ratio, diastolic + MOST_UNSET_PULSE_PRESSURE_MMHG), diastolic]
        }
        [None, None] => [usual_systolic, usual_diastolic],
    })
}

/// Of two pressures that are too close, the one that is further from normal is at fault.
pub(crate) fn check_pulse_pressure(values: &dyn SettingLookup) -> Result<(), Error> {
    const BETWEEN_THE_NORMAL_MMHG: f32 = 100.0;
    let set = values.chosen(Setting::SystolicMmHg).zip(values.chosen(Setting::DiastolicMmHg));
    match set.filter(|(systolic, diastolic)| *diastolic > systolic - LEAST_PULSE_PRESSURE_MMHG) {
        None => Ok(()),
        Some((systolic, diastolic)) if 0.5 * (systolic + diastolic) < BETWEEN_THE_NORMAL_MMHG => {
            let limit = diastolic + LEAST_PULSE_PRESSURE_MMHG;
            Err(Error::DoesNotFit { setting: Setting::SystolicMmHg, value: systolic, limit })
        }
        Some((systolic, diastolic)) => {
            let limit = systolic - LEAST_PULSE_PRESSURE_MMHG;
            Err(Error::DoesNotFit { setting: Setting::DiastolicMmHg, value: diastolic, limit })
        }
    }
}
