//! A watch on an arm: the arm's ticks as smooth curves, at any sample rate.

use super::activities::Task;
use super::arm::Arm;
use super::strap::{Strap, StrapFit};
use crate::model::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Cubic, SampleRate, Span, math};
use crate::physiology::PersonalTraits;

/// The three accelerations, the artifact and the ambient light.
const CURVES: usize = 5;
/// A B-spline passes a point two ticks after it is given.
const DELAY_TICKS: u8 = 2;
/// Enough for the skin to have forgotten that it started from rest.
const LEAD_IN_TICKS: u8 = 24;
/// A watch that has been taken off lies on its back, and gets there in this many ticks.
const LYING_G: [f32; 3] = [0.0, 0.0, 1.0];
const TICKS_TO_TAKE_OFF: f32 = 12.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct WatchPlan {
    pub(super) person: PersonalTraits,
    pub(super) task: Task,
    pub(super) fit: StrapFit,
    pub(super) is_worn: bool,
}

/// What the watch senses, but for the pulse.
pub(super) struct Sensed {
    pub(super) acceleration_g: [f32; 3],
    /// These two are in usual pulse heights.
    pub(super) artifact: f32,
    pub(super) ambient: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Watch {
    span: Span,
    pub(super) arm: Arm,
    strap: Strap,
    is_worn: bool,
    /// From 0 on the arm to 1 on the table.
    away: f32,
    /// Each curve's last three points.
    points: [[f32; 3]; CURVES],
    tick_us: i64,
    length_us: i32,
    /// From `tick_us`, for `length_us`.
    curves: [Cubic; CURVES],
    /// How far through them the open span's first sample is, and what each sample adds.
    first: f32,
    step: f32,
}

impl Watch {
    pub(super) fn new(plan: &WatchPlan, rate: SampleRate, seed: u64) -> Self {
        Self {
            span: Span::new(rate),
            arm: Arm::new(plan.person, plan.task, seed),
            strap: Strap::new(plan.person, plan.fit, seed),
            is_worn: plan.is_worn,
            away: math::either(plan.is_worn, 0.0, 1.0),
            points: [[0.0; 3]; CURVES],
            tick_us: 0,
            length_us: 0,
            curves: [Cubic::default(); CURVES],
            first: 0.0,
            step: 0.0,
        }
    }

    /// Call it before the first sample, once the arm has its first task.
    pub(super) fn lead_in(&mut self) {
        self.arm.settle();
        (0..LEAD_IN_TICKS).for_each(|_| self.add_points());
    }

    pub(super) const fn change(&mut self, plan: &WatchPlan) {
        (self.strap.fit, self.is_worn) = (plan.fit, plan.is_worn);
    }

    pub(super) fn now_us(&self) -> i64 {
        self.span.now_us()
    }

    /// The time of the last sample.
    pub(super) fn last_us(&self) -> i64 {
        self.now_us() - i64::from(self.span.start().period_us() as i32)
    }

    /// Whether the next sample is the first of a tick.
    pub(super) const fn is_at_a_tick(&self) -> bool {
        self.span.is_over()
    }

    pub(super) fn next_sample(&mut self, events: &mut dyn EventSink) -> Sensed {
        if self.span.is_over() {
            self.start_span(events);
        }
        let place = self.first + self.step * self.span.take_one();
        let [x, y, z, artifact, ambient] = &self.curves;
        Sensed {
            acceleration_g: [x.at(place), y.at(place), z.at(place)],
            artifact: artifact.at(place),
            ambient: ambient.at(place),
        }
    }

    fn start_span(&mut self, events: &mut dyn EventSink) {
        let now_us = self.span.close();
        while self.tick_us + i64::from(self.length_us) <= now_us {
            self.tick_us += i64::from(self.length_us);
            self.add_points();
            self.length_us = self.arm.tick_us();
            if self.arm.stepped(DELAY_TICKS) {
                report(events, self.tick_us, EventKind::Step, Label::None);
            }
        }
        let (start, since_us) = (self.span.start(), (now_us - self.tick_us) as i32);
        let per_us = 1.0 / self.length_us as f32;
        (self.first, self.step) =
            ((since_us as f32 + start.fraction_us()) * per_us, start.period_us() * per_us);
        self.span.open(self.length_us - since_us);
    }

    fn add_points(&mut self) {
        let movement = self.arm.next_tick();
        let ([artifact, ambient], mut g) =
            (self.strap.next_tick(&movement), movement.acceleration_g);
        if !self.is_worn || self.away > 0.0 {
            let step = math::either(self.is_worn, -1.0, 1.0) / TICKS_TO_TAKE_OFF;
            self.away = math::clamp(self.away + step, 0.0, 1.0);
            g.iter_mut().zip(LYING_G).for_each(|(g, lying)| *g += self.away * (lying - *g));
        }
        let nexts = [g[0], g[1], g[2], artifact, ambient];
        for ((curve, points), next) in self.curves.iter_mut().zip(&mut self.points).zip(nexts) {
            *curve = Cubic::b_spline(&[points[0], points[1], points[2], next]);
            *points = [points[1], points[2], next];
        }
    }
}
