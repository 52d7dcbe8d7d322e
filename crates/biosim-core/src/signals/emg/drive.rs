//! The excitation of the pool over time: its pattern, ramps, sway and tremor.

use heapless::Vec;

use super::conditions::Disorder;
use super::plan::Plan;
use super::pool::{Demand, TICK_US};
use crate::model::{Error, EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Bounds, Ramp, WrappingTime, math};

/// One step of a contraction pattern: see [`Emg::set_steps`](crate::Emg::set_steps).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PatternStep {
    duration_us: u32,
    excitation: f32,
}

impl PatternStep {
    /// An excitation that is held for a time, the way to it included. That takes 100 ms, or
    /// about 300 ms for a subject.
    ///
    /// # Errors
    ///
    /// If the time is not 0.1 to 3600 s, or the excitation not 0 to 100 %.
    pub fn new(duration_s: f32, excitation_percent: f32) -> Result<Self, Error> {
        Bounds::new(0.1, 3600.0).check("duration of a step", "s", duration_s)?;
        Bounds::new(0.0, 100.0).check("excitation of a step", "%", excitation_percent)?;
        Ok(Self {
            duration_us: (duration_s * 1e3 + 0.5) as u32 * 1000,
            excitation: excitation_percent / 100.0,
        })
    }
}

pub(super) const MAX_STEPS: usize = 16;
/// The caller's own pattern; empty for none.
pub(super) type Steps = Vec<PatternStep, MAX_STEPS, u8>;

const RAMP_TICKS: u32 = 100_000 / TICK_US;
const SWAY: f32 = 0.04;
/// 2 Hz, in phase units per microsecond.
const SWAY_RATE: u32 = 8590;

#[derive(Clone, Debug)]
pub(super) struct Drive {
    pub(super) steps: Steps,
    step: u8,
    step_end_us: i64,
    /// That step's excitation, and the one that `level` is on its way to.
    wanted: f32,
    target: f32,
    level: Ramp,
    /// The factor by which the excitation has swayed.
    sway: f32,
    tremor_phase: u32,
    tremor_step: u32,
}

impl Drive {
    pub(super) fn new(plan: &Plan, steps: Steps) -> Self {
        let mut drive = Self {
            steps,
            step: 0,
            step_end_us: 0,
            wanted: 0.0,
            target: 0.0,
            level: Ramp::new(0.0),
            sway: 1.0,
            tremor_phase: 0,
            tremor_step: 0,
        };
        drive.change(plan);
        drive.restart_pattern(plan, 0);
        drive.target = drive.wanted;
        drive.level = Ramp::new(drive.target);
        drive
    }

    pub(super) fn change(&mut self, plan: &Plan) {
        self.tremor_step = math::phase_of_turns(plan.tremor_hz * (TICK_US as f32 / 1e6));
        self.wanted = self.current_step(plan).excitation;
    }

    pub(super) fn restart_pattern(&mut self, plan: &Plan, now_us: i64) {
        self.begin_step(0, plan, now_us);
    }

    fn begin_step(&mut self, step: u8, plan: &Plan, start_us: i64) {
        self.step = step;
        let PatternStep { duration_us, excitation } = self.current_step(plan);
        (self.step_end_us, self.wanted) = (start_us + i64::from(duration_us), excitation);
    }

    fn current_step(&self, plan: &Plan) -> PatternStep {
        match self.steps.get(usize::from(self.step)) {
            Some(&step) => step,
            None if plan.cycles && self.step == 0 => {
                PatternStep { duration_us: 1_000_000, excitation: 0.0 }
            }
            None => PatternStep { duration_us: 3_000_000, excitation: plan.excitation },
        }
    }

    /// The excitation without its sway and tremor.
    pub(super) const fn level(&self) -> f32 {
        self.level.value()
    }

    /// The excitation that it is on its way to.
    pub(super) const fn target(&self) -> f32 {
        self.target
    }

    pub(super) fn is_contracting(&self) -> bool {
        self.target > 0.0
    }

    pub(super) fn sway_to(&mut self, time: WrappingTime) {
        self.sway = 1.0 + SWAY * math::sin(time.0.wrapping_mul(SWAY_RATE));
    }

    /// `own` is what a subject asks of the pool, in the place of the textbook's ramp and sway.
    pub(super) fn tick(
        &mut self,
        plan: &Plan,
        own: Option<Demand>,
        time_us: i64,
        events: &mut dyn EventSink,
    ) -> Demand {
        let mut change_us = time_us;
        if time_us >= self.step_end_us {
            let count = if self.steps.is_empty() { 2 } else { self.steps.len() };
            let next = if usize::from(self.step) + 1 < count { self.step + 1 } else { 0 };
            change_us = self.step_end_us;
            self.begin_step(next, plan, change_us);
        }
        let target = self.wanted;
        if target != self.target {
            if (target > 0.0) != self.is_contracting() {
                let kind =
                    if target > 0.0 { EventKind::ContractionOn } else { EventKind::ContractionOff };
                report(events, change_us, kind, Label::None);
            }
            self.target = target;
            self.level.move_to(target, RAMP_TICKS);
        }

        let mut modulation = if own.is_some() { 1.0 } else { self.sway };
        if plan.disorder == Disorder::Tremor {
            self.tremor_phase = self.tremor_phase.wrapping_add(self.tremor_step);
            modulation *= 0.5 + 0.5 * math::sin(self.tremor_phase);
        }
        let level = self.level.step();
        // An interval drawn during a rise outlasts the ramp, so it is drawn for where that ends.
        let steady = own.unwrap_or(Demand { recruiting: level, pacing: math::max(level, target) });
        Demand { recruiting: steady.recruiting * modulation, pacing: steady.pacing * modulation }
    }
}

placeholder!(Drive { steps step step_end_us wanted target level sway tremor_phase tremor_step });
