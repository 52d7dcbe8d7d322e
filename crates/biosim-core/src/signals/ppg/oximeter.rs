//! The engine of a PPG: a finger that beats on its own, in a probe.

use super::finger::{Finger, FingerPlan};
use super::pacemaker::Pacemaker;
use super::probe::{Probe, ProbePlan};
use super::vessels::{OwnVessels, Textbook, Vessels};
use crate::artifacts::{Gait, InUse, Jolts};
use crate::model::{Channel, Engine, Error, EventSink, LevelPlan, Lookup, Plays};
use crate::names::{Metric, PpgCondition, Setting};
use crate::numeric::{Bounds, Purpose, Random, SampleRate, math};
use crate::physiology::{BreathPlan, RatePlan};
use crate::subjects::Case;

/// The largest movement of the `motion-artifact` condition, in pulse heights.
const MOVEMENT: f32 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Oximeter<V: Vessels> {
    finger: Finger<Pacemaker, V>,
    probe: Probe,
    jolts: Jolts<1>,
    /// Whether the probe's plain `light` gives the next frames.
    is_steady: bool,
}

impl<V: Vessels> Oximeter<V> {
    pub(super) fn channel(
        &self,
        index: usize,
        condition: PpgCondition,
        values: &dyn Lookup,
    ) -> Option<Channel> {
        let row = condition.row();
        let heights =
            math::either(row.moves, Bounds::new(-MOVEMENT, MOVEMENT + 1.5), Bounds::new(-0.1, 1.8));
        let fitted = self.finger.plan.vessels.widened(heights).scaled(row.usual_perfusion());
        ProbePlan::new(values).channel(index, self.finger.plan.perfusion, fitted)
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::HeartRateBpm | Metric::RrMs => self.finger.strokes.beats.metric(metric),
            _ => self.finger.metric(metric, &self.probe),
        }
    }

    pub(super) const fn beat_count(&self) -> u64 {
        self.finger.strokes.beats.count()
    }

    pub(super) fn fill(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let mut rest = frames.as_chunks_mut::<2>().0;
        while let [first, ..] = rest
            && !self.is_steady
        {
            *first = self.next_changing_frame(events);
            rest = rest.get_mut(1..).unwrap_or_default();
        }
        while !rest.is_empty() {
            if self.finger.curve.span.is_over() {
                self.finger.start_span(events);
            }
            let (first, count) = self.finger.curve.span.take(rest.len());
            let (run, later) = rest.split_at_mut_checked(count).unwrap_or_default();
            // Copies, which the compiler knows that writing the frames cannot change.
            let (curve, probe) = (self.finger.curve.clone(), self.probe.clone());
            for (index, frame) in (first..).zip(run) {
                *frame = probe.light(curve.sample(index as f32));
            }
            rest = later;
        }
    }

    #[inline]
    pub(super) fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 2] {
        if self.is_steady {
            self.probe.light(self.finger.next_sample(events))
        } else {
            self.next_changing_frame(events)
        }
    }

    #[inline(never)]
    fn next_changing_frame(&mut self, events: &mut dyn EventSink) -> [f32; 2] {
        let perfusion = self.finger.plan.perfusion;
        let [movement] = self.jolts.at(
            self.finger.curve.span.now_us(),
            MOVEMENT * perfusion,
            InUse::ALL,
            events,
        );
        let frame = self.probe.changing_light(self.finger.next_sample(events), perfusion, movement);
        self.is_steady = self.probe.is_steady() && self.jolts.is_idle();
        frame
    }
}

pub(super) struct Plan<V> {
    finger: FingerPlan<V>,
    rate: RatePlan,
    breath: BreathPlan,
    probe: ProbePlan,
    moves: bool,
}

impl<V> Plan<V> {
    fn new(condition: PpgCondition, vessels: V, values: &dyn Lookup) -> Self {
        Self {
            finger: FingerPlan::new(vessels, values),
            rate: RatePlan::new(values.number(Setting::HeartRateBpm), values),
            breath: BreathPlan::new(values),
            probe: ProbePlan::new(values),
            moves: condition.row().moves,
        }
    }
}

impl Plays<PpgCondition> for Oximeter<Textbook> {
    fn plan(&condition: &PpgCondition, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Ok(Plan::new(condition, &condition.row().shape, values))
    }
}

impl Plays<Case<PpgCondition>> for Oximeter<OwnVessels> {
    fn plan(case: &Case<PpgCondition>, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Ok(Plan::new(case.condition, OwnVessels::new(&case.subject, case.condition), values))
    }
}

impl<V: Vessels> Engine for Oximeter<V> {
    type Plan = Plan<V>;

    fn start(plan: Plan<V>, rate: SampleRate, seed: u64) -> Self {
        let mut jolts = Jolts::new(Gait::Swinging, Random::new(seed, Purpose::PulseMotion));
        jolts.enable(plan.moves, 0);
        Self {
            finger: Finger::new(
                plan.finger,
                if V::STARTS_ANYWHERE { plan.breath.starting_anywhere(seed) } else { plan.breath },
                Pacemaker::new(plan.rate, seed, V::STARTS_ANYWHERE),
                rate,
                seed,
            ),
            probe: Probe::new(plan.probe, seed),
            jolts,
            is_steady: false,
        }
    }

    fn now_us(&self) -> i64 {
        self.finger.curve.span.now_us()
    }

    fn change(&mut self, plan: Plan<V>, rate: SampleRate) {
        let now_us = self.finger.curve.span.now_us();
        self.finger.change(plan.finger, plan.breath);
        if self.finger.strokes.change(plan.rate, now_us) {
            self.finger.curve.span.close();
        }
        self.probe.change(plan.probe, rate);
        self.jolts.enable(plan.moves, now_us);
        self.is_steady = false;
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.probe.change_level(level, rate);
        self.is_steady = false;
    }
}
