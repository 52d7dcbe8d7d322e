//! A forearm's muscles as they go from one gesture to the next.

use super::delay_lines::DelayLines;
use super::forearm::MUSCLES;
use super::plan::Plan;
use crate::model::{EventSink, report};
use crate::names::{ArmbandCondition, EventKind, ForearmMuscle, Label};
use crate::numeric::{Placeholder, Purpose, Random, WrappingTime, math};
use crate::signals::emg::pool::{Demand, Pool, TICK_US};
use crate::signals::emg::swell::{SLOW_TICKS, Swell};

/// Every third of the usual pool's units.
const UNITS: usize = 30;
/// The pattern `cycle`, as for one muscle.
const PAUSE_US: i64 = 1_000_000;
const HOLD_US: i64 = 3_000_000;

/// A muscle counts as contracting when it is asked for this much more than its tone.
const LEAST_CONTRACTION: f32 = 0.02;
/// The most slow ticks by which a muscle joins a gesture late.
const MOST_DELAY: u8 = 6;
/// It takes more to move the hand than to hold it there. This is the share that a gesture's start
/// adds, and what a slow tick leaves of that.
const BURST: f32 = 0.8;
const BURST_KEPT: f32 = 0.978;
/// Standard deviations of logarithms: of each muscle from one time to the next, and of the drift
/// while it holds, which forgets where it was in so many slow ticks.
const REPEAT_SPREAD: f32 = 0.2;
const DRIFT_SPREAD: f32 = 0.28;
const DRIFT_TICKS: f32 = 120.0;

#[derive(Clone, Debug)]
struct Muscle {
    pool: Pool<UNITS>,
    swell: Swell,
    demand: Demand,
    /// What it holds, and what it is about to hold when `delay` slow ticks have passed.
    held: f32,
    next: f32,
    delay: u8,
    is_contracting: bool,
    burst: f32,
    drift: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Muscles {
    each: [Muscle; MUSCLES],
    random: Random,
    /// The start of the next tick, which runs ahead of the samples.
    pub(super) tick_us: i64,
    /// What the hand does; `None` before the first tick.
    gesture: Option<ArmbandCondition>,
    /// Whether the pattern is in its pause, and when that changes.
    is_pausing: bool,
    turn_us: i64,
    /// Whether the plan has changed since the muscles were last aimed.
    is_stale: bool,
}

impl Muscles {
    /// Goes back to before its first tick.
    pub(super) fn set_up(&mut self, plan: &Plan, first_tick_us: i64, seed: u64) {
        self.random = Random::new(seed, Purpose::Gestures);
        for (number, muscle) in (0..).zip(&mut self.each) {
            let pool = Pool::new(seed.wrapping_add(number << 20));
            *muscle = Muscle { pool, drift: self.random.push(), ..Muscle::PLACEHOLDER };
            muscle.pool.set_up_healthy();
        }
        (self.tick_us, self.gesture, self.is_stale) = (first_tick_us, None, true);
        (self.is_pausing, self.turn_us) = (plan.cycles, PAUSE_US);
    }

    pub(super) const fn change(&mut self, restarts_the_pattern: bool) {
        self.is_stale = true;
        if restarts_the_pattern {
            (self.is_pausing, self.turn_us) = (true, self.tick_us + PAUSE_US);
        }
    }

    pub(super) fn active_units(&self) -> u16 {
        self.each.iter().map(|muscle| u16::from(muscle.pool.active_units())).sum()
    }

    /// Adds one tick's firings to the lines, whose next sample is at `sample_us`.
    pub(super) fn tick(
        &mut self,
        plan: &Plan,
        delay_lines: &mut DelayLines,
        sample_us: i64,
        events: &mut dyn EventSink,
    ) {
        let (tick_us, tick) = (self.tick_us, WrappingTime::of(self.tick_us));
        if tick.0.is_multiple_of(SLOW_TICKS * TICK_US) {
            self.follow_the_plan(plan, events);
            self.slow_tick(plan, events);
        }
        self.tick_us += i64::from(TICK_US);
        let after_us = (tick_us - sample_us) as u32;
        for ((muscle, territory), hundreds) in
            self.each.iter_mut().zip(&plan.territories).zip((0..).step_by(100))
        {
            muscle.pool.recruit(tick, muscle.demand);
            for firing in muscle.pool.firings(tick).filter(|firing| firing.size > 0) {
                delay_lines.add(
                    after_us + u32::from(firing.offset_us),
                    firing.size,
                    territory.coupling_of(firing.unit),
                );
                if plan.reports_firings {
                    let unit = Label::MotorUnit(hundreds + 101 + u16::from(firing.unit));
                    report(events, tick_us + i64::from(firing.offset_us), EventKind::Firing, unit);
                }
            }
            muscle.pool.move_on(tick);
        }
    }

    /// Aims each muscle at what the gesture and the pattern now ask.
    fn follow_the_plan(&mut self, plan: &Plan, events: &mut dyn EventSink) {
        if plan.cycles && self.tick_us >= self.turn_us {
            self.is_pausing = !self.is_pausing;
            self.turn_us += if self.is_pausing { PAUSE_US } else { HOLD_US };
        } else if !core::mem::take(&mut self.is_stale) {
            return;
        }
        let pauses = plan.cycles && self.is_pausing;
        let gesture = if pauses { ArmbandCondition::Rest } else { plan.gesture };
        let last = self.gesture.replace(gesture);
        let is_new = last != Some(gesture);
        if is_new {
            report(events, self.tick_us.max(0), EventKind::Gesture, Label::Gesture(gesture));
        }
        let aims = if pauses { &plan.tones } else { &plan.excitations };
        for (muscle, &aim) in self.each.iter_mut().zip(aims) {
            muscle.next = aim;
            if last.is_none() {
                (muscle.held, muscle.swell) = (aim, Swell::at(aim));
            } else if is_new {
                muscle.delay = self.random.below(MOST_DELAY);
                // It drifts on from a new place, since no two holds are quite alike.
                let variance = DRIFT_SPREAD * DRIFT_SPREAD + REPEAT_SPREAD * REPEAT_SPREAD;
                muscle.drift = math::sqrt(variance) / DRIFT_SPREAD * self.random.push();
            }
        }
    }

    fn slow_tick(&mut self, plan: &Plan, events: &mut dyn EventSink) {
        let names = ForearmMuscle::ALL.iter().zip(plan.tones);
        for (muscle, (&name, tone)) in self.each.iter_mut().zip(names) {
            if muscle.delay > 0 {
                muscle.delay -= 1;
            } else {
                let rise = muscle.next - core::mem::replace(&mut muscle.held, muscle.next);
                muscle.burst = math::max(muscle.burst + BURST * rise, 0.0);
                if muscle.is_contracting != (muscle.held > tone + LEAST_CONTRACTION) {
                    muscle.is_contracting = !muscle.is_contracting;
                    let kind = if muscle.is_contracting {
                        EventKind::ContractionOn
                    } else {
                        EventKind::ContractionOff
                    };
                    report(events, self.tick_us.max(0), kind, Label::Muscle(name));
                }
            }
            muscle.burst *= BURST_KEPT;
            muscle.drift =
                self.random.wandered(muscle.drift, const { math::sqrt(1.0 / DRIFT_TICKS) });
            // Nearly the exponential, which would cost more than all the rest.
            let root = 1.0 + 0.5 * DRIFT_SPREAD * muscle.drift;
            muscle.swell.follow(
                math::min((muscle.held + muscle.burst) * root * root, 1.0),
                &mut self.random,
            );
            muscle.demand = muscle.swell.demand();
            muscle.pool.redraw();
        }
    }
}

placeholder!(Muscle { pool swell demand held next delay is_contracting burst drift });
placeholder!(Muscles { each random tick_us gesture is_pausing turn_us is_stale });
