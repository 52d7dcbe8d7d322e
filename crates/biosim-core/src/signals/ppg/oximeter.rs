//! The engine of a PPG: a finger that beats on its own, in a probe.

use super::finger::{Finger, FingerPlan};
use super::pacemaker::Pacemaker;
use super::probe::{Probe, ProbePlan};
use super::regulation::{Regulation, SubjectRegulation};
use super::vessels::{SubjectVessels, Textbook, Vessels};
use crate::artifacts::{InUse, MotionEpisodes, MotionStyle};
use crate::model::{Channel, Engine, Error, EventSink, Ignore, LevelPlan, Planner, SettingLookup};
use crate::names::{Metric, PpgCondition, Setting};
use crate::numeric::{Bounds, Placeholder, Purpose, Random, SampleRate, math};
use crate::physiology::{AutonomicPlan, BreathPlan, RatePlan};
use crate::subjects::SubjectCondition;

/// The largest movement of the `motion-artifact` condition, in pulse heights.
const MOVEMENT: f32 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Oximeter<V: Vessels, R> {
    finger: Finger<Pacemaker<R>, V>,
    probe: Probe,
    jolts: MotionEpisodes<1>,
    /// While nothing changes, the probe's light is worked into the samples of each span, so that a
    /// frame is one cubic. This is the length of that span, and otherwise 0.
    lit_length: u16,
}

impl<V: Vessels, R: Regulation> Oximeter<V, R> {
    pub(super) fn channel(
        &self,
        index: usize,
        condition: PpgCondition,
        values: &dyn SettingLookup,
    ) -> Option<Channel> {
        let row = condition.row();
        let heights =
            math::either(row.moves, Bounds::new(-MOVEMENT, MOVEMENT + 1.5), Bounds::new(-0.1, 1.8));
        let fitted = self.finger.plan.vessels.widened(heights).scaled(row.usual_perfusion());
        ProbePlan::new(values).channel(index, self.finger.plan.perfusion, fitted)
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::HeartRateBpm => self.finger.strokes.beats.rate_bpm(),
            Metric::RrMs => self.finger.strokes.beats.interval_ms(),
            _ => self.finger.metric(metric, &self.probe).or_else(|| {
                let exertion = self.finger.strokes.regulation.exertion_percent();
                exertion.filter(|_| metric == Metric::ExertionPercent)
            }),
        }
    }

    pub(super) const fn beat_count(&self) -> u64 {
        self.finger.strokes.beats.count()
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let mut rest = frames.as_chunks_mut::<2>().0;
        while let Some(frame) = rest.split_off_first_mut() {
            *frame = self.next_frame(events);
            if rest.is_empty() || !(self.probe.suits_blocks() && self.jolts.is_idle()) {
                continue;
            }
            // Copies, which the compiler knows that writing the frames cannot change.
            let (samples, probe) = (self.finger.curve.samples, self.probe.clone());
            let infrared = if self.lit_length > 0 { samples } else { probe.infrared(&samples) };
            let (first, count) = self.finger.curve.span.take(rest.len());
            let run = rest.split_off_mut(..count).unwrap_or_default();
            for (index, frame) in (first..).zip(&mut *run) {
                *frame = probe.with_red(infrared.at(index as f32));
            }
            self.probe.add_noise_to(run, self.finger.plan.perfusion);
        }
    }

    #[inline(always)]
    pub(super) fn next_infrared(&mut self) -> f32 {
        if self.finger.curve.span.done() < self.lit_length.into() {
            self.finger.curve.take_one()
        } else {
            self.next_infrared_slowly()
        }
    }

    fn next_infrared_slowly(&mut self) -> f32 {
        self.next_frame(&mut Ignore)[0]
    }

    #[inline(always)]
    fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 2] {
        if self.lit_length == 0 && !(self.probe.is_steady() && self.jolts.is_idle()) {
            return self.next_changing_frame(events);
        }
        if self.finger.curve.span.is_over() {
            self.finger.start_span(events);
            self.lit_length = 0;
        }
        let curve = &mut self.finger.curve;
        if self.lit_length == 0 {
            (curve.samples, self.lit_length) =
                (self.probe.infrared(&curve.samples), curve.span.length());
        }
        self.probe.with_red(curve.take_one())
    }

    fn next_changing_frame(&mut self, events: &mut dyn EventSink) -> [f32; 2] {
        let perfusion = self.finger.plan.perfusion;
        let [movement] = self.jolts.at(
            self.finger.curve.span.now_us(),
            MOVEMENT * perfusion,
            InUse::ALL,
            events,
        );
        if self.finger.curve.span.is_over() {
            self.finger.start_span(events);
        }
        // The same arithmetic as in a steady span, so that noise or a movement only adds to that.
        let (pulse, index) = (self.finger.curve.samples, self.finger.curve.span.take_one());
        let light = |probe: &Probe| probe.with_red(probe.infrared(&pulse).at(index));
        self.probe.changing_light(light, perfusion, movement)
    }

    /// Takes the light out of the span's samples, since it is about to change.
    fn unlight(&mut self) {
        self.finger.curve.find_samples();
        self.lit_length = 0;
    }
}

pub(super) struct Plan<V, P> {
    regulation: P,
    finger: FingerPlan<V>,
    rate: RatePlan,
    breath: BreathPlan,
    probe: ProbePlan,
    moves: bool,
}

impl<V, P> Plan<V, P> {
    fn new(
        condition: PpgCondition,
        vessels: V,
        regulation: impl FnOnce(&RatePlan) -> P,
        values: &dyn SettingLookup,
    ) -> Self {
        let rate = RatePlan::new(values.number(Setting::HeartRateBpm), values);
        Self {
            regulation: regulation(&rate),
            finger: FingerPlan::new(vessels, values),
            rate,
            breath: BreathPlan::new(values),
            probe: ProbePlan::new(values),
            moves: condition.row().moves,
        }
    }
}

impl Planner<PpgCondition> for Oximeter<Textbook, ()> {
    fn plan(&condition: &PpgCondition, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        Ok(Plan::new(condition, &condition.row().shape, |_| (), values))
    }
}

impl Planner<SubjectCondition<PpgCondition>> for Oximeter<SubjectVessels, SubjectRegulation> {
    fn plan(
        case: &SubjectCondition<PpgCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        let SubjectCondition { condition, subject, .. } = case;
        let body = |rate: &RatePlan| {
            let mut body = AutonomicPlan::new(subject.constitution(), rate, 1.0, values);
            if *condition != PpgCondition::Normal {
                body.hold_variability();
            }
            body
        };
        Ok(Plan::new(*condition, SubjectVessels::new(subject, *condition), body, values))
    }
}

impl<V: Vessels, R: Regulation> Engine for Oximeter<V, R> {
    type Plan = Plan<V, R::Plan>;

    fn start(plan: Self::Plan, rate: SampleRate, seed: u64) -> Self {
        let starts_anywhere = plan.finger.vessels.starts_anywhere();
        let mut jolts =
            MotionEpisodes::new(MotionStyle::Swinging, Random::new(seed, Purpose::PulseMotion));
        jolts.enable(plan.moves, 0);
        Self {
            finger: Finger::new(
                plan.finger,
                if starts_anywhere { plan.breath.starting_anywhere(seed) } else { plan.breath },
                Pacemaker::new(plan.rate, R::new(plan.regulation, seed), seed, starts_anywhere),
                rate,
                seed,
            ),
            probe: Probe::new(plan.probe, seed),
            jolts,
            lit_length: 0,
        }
    }

    fn now_us(&self) -> i64 {
        self.finger.curve.span.now_us()
    }

    fn change(&mut self, plan: Self::Plan, rate: SampleRate) {
        let now_us = self.finger.curve.span.now_us();
        self.finger.change(plan.finger, plan.breath);
        let is_due = self.finger.strokes.regulation.change(plan.regulation, now_us);
        let earliest_us = now_us + plan.finger.vessels.notice_us();
        if self.finger.strokes.change(plan.rate, earliest_us) || is_due {
            self.finger.curve.span.close();
        }
        self.probe.change(plan.probe, rate);
        self.jolts.enable(plan.moves, now_us);
        self.unlight();
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.probe.change_level(level, rate);
        self.unlight();
    }
}

placeholder!(where [V: Vessels<Pulse: Placeholder> + Placeholder, R: Placeholder] Oximeter<V, R> { finger probe jolts lit_length });
