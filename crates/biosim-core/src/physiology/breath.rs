//! When breaths happen. The heart, the pulse and the breathing signal all read the same timetable.

use crate::model::{SettingLookup, USUAL_BREATHS_PER_MIN};
use crate::names::Setting;
use crate::numeric::{Purpose, Random, interval_us, math};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BreathPlan {
    period_us: u32,
    apnoea_us: u32,
    /// 1 is a normal breath.
    pub(crate) depth: f32,
    breaths_between_apnoeas: u16,
    /// How far through a breath the record starts, in 256ths.
    head_start: u8,
    /// Whether a ventilator gives the breaths, which are then all alike.
    is_given: bool,
}

impl BreathPlan {
    pub(crate) fn new(values: &dyn SettingLookup) -> Self {
        // Models that only feel the breath lack some of its settings.
        let (get, number) = (|setting| values.get(setting), |setting| values.number(setting));
        Self {
            period_us: interval_us(
                get(Setting::BreathingRatePerMin).unwrap_or(USUAL_BREATHS_PER_MIN),
            ),
            apnoea_us: (number(Setting::ApnoeaS) * 1e6) as u32,
            depth: get(Setting::DepthPercent).map_or(1.0, |percent| percent / 100.0),
            breaths_between_apnoeas: number(Setting::BreathsBetweenApnoeas) as u16,
            head_start: 0,
            is_given: false,
        }
    }

    /// Normal breaths with no pause, as a ventilator gives.
    pub(crate) fn steady(per_minute: f32) -> Self {
        Self {
            period_us: interval_us(per_minute),
            apnoea_us: 0,
            depth: 1.0,
            breaths_between_apnoeas: 0,
            head_start: 0,
            is_given: true,
        }
    }

    /// Whether the two differ in no more than where a record starts.
    pub(crate) fn is_like(self, other: Self) -> bool {
        Self { head_start: other.head_start, ..self } == other
    }

    /// The air that it moves while it breathes, in normal breaths a minute.
    pub(crate) fn breaths_worth_per_min(self) -> f32 {
        self.depth * 60e6 / self.period_us as f32
    }

    pub(crate) fn stopped(self) -> Self {
        Self { depth: 0.0, ..self }
    }

    pub(crate) fn starting_anywhere(self, seed: u64) -> Self {
        Self { head_start: Random::new(!seed, Purpose::FirstMoment).bits() as u8, ..self }
    }
}

/// A place in the timetable: one breath and the apnoea, if any, that follows it. The next breath
/// is like it, until that is varied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Breath {
    pub(crate) plan: BreathPlan,
    pub(crate) start_us: i64,
    period_us: u32,
    /// Its depth, where `PLANNED_SIZE` is the plan's.
    size: u16,
    /// Breaths since the last apnoea, this one included.
    number: u16,
}

impl Breath {
    /// The share of a breath spent breathing in.
    pub(crate) const INSPIRATION: f32 = 0.4;
    const PLANNED_SIZE: u16 = 1 << 12;

    pub(crate) const fn new(plan: BreathPlan) -> Self {
        Self {
            plan,
            start_us: -((plan.period_us as i64 * plan.head_start as i64) >> 8),
            period_us: plan.period_us,
            size: Self::PLANNED_SIZE,
            number: 1,
        }
    }

    pub(crate) const fn period_us(&self) -> u32 {
        self.period_us
    }

    /// 1 is a normal breath.
    pub(crate) fn depth(&self) -> f32 {
        self.plan.depth * (f32::from(self.size) / f32::from(Self::PLANNED_SIZE))
    }

    /// Whether the two were varied alike.
    pub(crate) const fn is_varied_like(&self, other: &Self) -> bool {
        self.period_us == other.period_us && self.size == other.size
    }

    const fn ends_in_apnoea(&self) -> bool {
        self.plan.apnoea_us > 0 && self.number >= self.plan.breaths_between_apnoeas
    }

    /// When the next breath starts.
    pub(super) const fn next_start_us(&self) -> i64 {
        let apnoea_us = if self.ends_in_apnoea() { self.plan.apnoea_us } else { 0 };
        self.start_us + (self.period_us + apnoea_us) as i64
    }

    /// When the lungs are full.
    pub(crate) fn peak_us(&self) -> i64 {
        self.start_us + i64::from((Self::INSPIRATION * self.period_us as f32) as u32)
    }

    /// When this breath is over: the start of the next one, or of an apnoea.
    pub(crate) const fn end_us(&self) -> i64 {
        self.start_us + self.period_us as i64
    }

    pub(crate) fn is_stopped_at(&self, time_us: i64) -> bool {
        time_us >= self.end_us() || self.plan.depth == 0.0
    }

    pub(crate) fn advance_to(&mut self, time_us: i64) {
        while time_us >= self.next_start_us() {
            let number = if self.ends_in_apnoea() { 1 } else { self.number.saturating_add(1) };
            (self.start_us, self.number) = (self.next_start_us(), number);
        }
    }

    /// How far through this breath a time is: 1 or more during apnoea.
    pub(crate) fn progress(&self, time_us: i64) -> f32 {
        (time_us - self.start_us) as i32 as f32 / self.period_us as f32
    }

    /// A sinusoid of the breath's depth that peaks with the lungs full, or `None` during apnoea.
    pub(crate) fn swing_at(mut self, time_us: i64) -> Option<f32> {
        self.advance_to(time_us);
        let progress = self.progress(time_us);
        let turns = progress - (progress as i32) as f32 - Self::INSPIRATION;
        (!self.is_stopped_at(time_us))
            .then(|| self.depth() * math::cos(math::phase_of_turns(turns)))
    }

    /// Makes it this many times as long and as deep as planned.
    pub(super) fn vary(&mut self, length: f32, depth: f32, now_us: i64) {
        if !self.plan.is_given {
            self.size = math::round_small(depth * f32::from(Self::PLANNED_SIZE)) as u16;
            self.last_for(scaled(self.plan.period_us, length), now_us);
        }
    }

    /// Takes a new plan, carrying on from the same point of the breath or of the apnoea.
    pub(crate) fn change(&mut self, plan: BreathPlan, now_us: i64) {
        self.advance_to(now_us);
        if plan.period_us != self.plan.period_us {
            let length = self.period_us as f32 / self.plan.period_us as f32;
            self.last_for(scaled(plan.period_us, length), now_us);
        }
        if plan.is_given {
            self.size = Self::PLANNED_SIZE;
            self.last_for(plan.period_us, now_us);
        }
        self.plan = plan;
        // An apnoea that has been cut short ends now, with a whole breath.
        if self.next_start_us() <= now_us {
            (self.start_us, self.number) = (now_us, 1);
        }
    }

    fn last_for(&mut self, period_us: u32, now_us: i64) {
        if now_us >= self.end_us() {
            self.start_us += i64::from(self.period_us) - i64::from(period_us);
        } else if period_us != self.period_us {
            self.start_us = now_us - i64::from((self.progress(now_us) * period_us as f32) as u32);
        }
        self.period_us = period_us;
    }
}

/// Exact for a factor of 1.
fn scaled(us: u32, factor: f32) -> u32 {
    us.wrapping_add_signed(((factor - 1.0) * us as f32) as i32)
}

placeholder!(Breath { plan start_us period_us size number });
placeholder!(BreathPlan { period_us apnoea_us depth breaths_between_apnoeas head_start is_given });
