//! What changes over seconds and minutes when the circulation or the breathing stops, and returns.

use super::plan::Vitals;
use crate::names::Capnogram;
use crate::numeric::math;
use crate::physiology::BreathPlan;

pub(super) const TICK_S: f32 = 0.1;
/// With the heart stopped, arteries and veins come to this one pressure.
const FILLING_MMHG: f32 = 12.0;
/// The arterial pressure between compressions.
const DIASTOLIC_IN_CPR_MMHG: f32 = 22.0;
/// Breathing stops this long into an arrest, and returns when the brain's deficit is as small again.
const BREATHES_FOR_S: f32 = 8.0;
const LONGEST_DEFICIT_S: f32 = 30.0;
/// After this long with no oxygen, the saturation has fallen by all of `DEEPEST_FALL_PERCENT`.
const LONGEST_DEBT_S: f32 = 150.0;
const DEEPEST_FALL_PERCENT: f32 = 38.0;
const DEBT_IN_CPR_S: f32 = 80.0;
/// Breaths a minute through an advanced airway, during compressions that do not pause.
const VENTILATION_IN_CPR: f32 = 10.0;
/// Rescuers go on with those for this long without compressions, or else until the patient breathes.
const BAGGING_OUTLASTS_S: f32 = 10.0;
/// A heart that starts again has this much of its strength at first.
const LEAST_VIGOUR: f32 = 0.3;

/// Moves a value toward a target for one tick.
fn approach(value: &mut f32, target: f32, time_constant_s: f32) {
    let excess = (*value - target) * (1.0 - TICK_S / time_constant_s);
    *value = if excess.abs() < 1e-3 { target } else { target + excess };
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reserves {
    pub(super) vigour: f32,
    /// The arterial pressure at level 0, and from there to level 1.
    pub(super) closing_mmhg: f32,
    pub(super) span_mmhg: f32,
    pub(super) cvp_mmhg: f32,
    /// What the blood brings to the lungs, against the set end-tidal value.
    co2_share: f32,
    brain_deficit_s: f32,
    oxygen_debt_s: f32,
    bagging_left_s: f32,
}

impl Reserves {
    /// As they are after a long time in this state.
    pub(super) fn settled(plan: &Vitals) -> Self {
        let well = Self {
            vigour: 1.0,
            closing_mmhg: plan.pressure.closing_mmhg(),
            span_mmhg: plan.pressure.span_mmhg(),
            cvp_mmhg: plan.cvp_mmhg,
            co2_share: 1.0,
            brain_deficit_s: 0.0,
            oxygen_debt_s: 0.0,
            bagging_left_s: 0.0,
        };
        if plan.circulates {
            return well;
        }
        Self {
            vigour: LEAST_VIGOUR,
            closing_mmhg: closing_in_arrest_mmhg(plan),
            cvp_mmhg: FILLING_MMHG,
            co2_share: co2_share_in_arrest(plan),
            brain_deficit_s: LONGEST_DEFICIT_S,
            oxygen_debt_s: DEBT_IN_CPR_S,
            ..well
        }
    }

    pub(super) fn tick(&mut self, plan: &Vitals, air_moves: bool) {
        let gets_air = air_moves && plan.capnogram != Capnogram::Oesophageal;
        if plan.circulates {
            self.circulate(plan, gets_air)
        } else {
            self.fade(plan, gets_air)
        }
        self.brain_deficit_s = math::clamp(self.brain_deficit_s, 0.0, LONGEST_DEFICIT_S);
        self.oxygen_debt_s = math::min(self.oxygen_debt_s, LONGEST_DEBT_S);
        if plan.compression_us.is_some() {
            self.bagging_left_s = BAGGING_OUTLASTS_S;
        } else if self.wants_to_breathe() {
            self.bagging_left_s = 0.0;
        } else if !plan.circulates {
            self.bagging_left_s = math::max(self.bagging_left_s - TICK_S, 0.0);
        }
    }

    fn circulate(&mut self, plan: &Vitals, gets_air: bool) {
        approach(&mut self.vigour, 1.0, 5.0);
        approach(&mut self.closing_mmhg, plan.pressure.closing_mmhg(), 1.0);
        approach(&mut self.span_mmhg, plan.pressure.span_mmhg(), 1.0);
        approach(&mut self.cvp_mmhg, plan.cvp_mmhg, 1.0 + 0.2 * self.brain_deficit_s);
        // What gathered in the tissues comes out with the first good beats.
        approach(&mut self.co2_share, 1.0 + 0.4 * self.brain_deficit_s / LONGEST_DEFICIT_S, 3.0);
        self.brain_deficit_s -= TICK_S;
        if gets_air {
            approach(&mut self.oxygen_debt_s, 0.0, 20.0);
        } else {
            self.oxygen_debt_s += TICK_S;
        }
    }

    fn fade(&mut self, plan: &Vitals, gets_air: bool) {
        let time_constant_s = math::either(plan.lives_on_cpr(), 3.0, 10.0);
        approach(&mut self.vigour, LEAST_VIGOUR, 8.0);
        approach(&mut self.closing_mmhg, closing_in_arrest_mmhg(plan), time_constant_s);
        approach(&mut self.cvp_mmhg, FILLING_MMHG, 8.0);
        approach(&mut self.co2_share, co2_share_in_arrest(plan), 0.7 * time_constant_s);
        self.brain_deficit_s += TICK_S;
        if plan.lives_on_cpr() && gets_air {
            approach(&mut self.oxygen_debt_s, DEBT_IN_CPR_S, 20.0);
        } else {
            // The finger uses up the blood that stands in it.
            self.oxygen_debt_s += 4.0 * TICK_S;
        }
    }

    /// The breaths a minute that are being given, if any are.
    pub(super) fn ventilation(&self, plan: &Vitals) -> Option<f32> {
        let is_bagged = plan.compression_us.is_some() || self.bagging_left_s > 0.0;
        let by_rescuers = is_bagged.then(|| math::opaque(VENTILATION_IN_CPR));
        plan.ventilation.or(by_rescuers).filter(|&per_minute| per_minute > 0.0)
    }

    pub(super) fn breath(&self, plan: &Vitals) -> BreathPlan {
        let own = if self.wants_to_breathe() { plan.own_breath } else { plan.own_breath.stopped() };
        self.ventilation(plan).map_or(own, BreathPlan::steady)
    }

    /// The closing pressure, the span, the venous pressure, and what a normal breath adds to that.
    pub(super) fn pressures_mmhg(&self, plan: &Vitals) -> [f32; 4] {
        // Breathing in draws on the veins, and a breath that is given presses on them.
        let per_breath = math::either(self.ventilation(plan).is_some(), 2.0, -2.0);
        [self.closing_mmhg, self.span_mmhg, self.cvp_mmhg, per_breath]
    }

    fn wants_to_breathe(&self) -> bool {
        self.brain_deficit_s < BREATHES_FOR_S
    }

    pub(super) fn spo2_percent(&self, plan: &Vitals) -> f32 {
        // Haemoglobin holds on at first, and then lets go quickly.
        let fall = DEEPEST_FALL_PERCENT * math::smoothstep(self.oxygen_debt_s / LONGEST_DEBT_S);
        plan.spo2_percent - fall * (plan.spo2_percent / 100.0)
    }

    pub(super) fn etco2_mmhg(&self, plan: &Vitals) -> f32 {
        self.co2_share * plan.etco2_mmhg
    }
}

fn closing_in_arrest_mmhg(plan: &Vitals) -> f32 {
    math::either(plan.lives_on_cpr(), DIASTOLIC_IN_CPR_MMHG, FILLING_MMHG)
}

fn co2_share_in_arrest(plan: &Vitals) -> f32 {
    if plan.lives_on_cpr() { plan.etco2_in_cpr_mmhg / plan.etco2_mmhg } else { 0.08 }
}
