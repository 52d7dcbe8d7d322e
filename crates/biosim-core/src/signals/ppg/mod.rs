//! The PPG model: a pulse for each beat, seen in infrared and red light.

mod conditions;
pub(crate) mod finger;
mod pacemaker;
pub(crate) mod probe;
mod pulse;

use finger::{Finger, FingerPlan};
use pacemaker::Pacemaker;
use probe::{Probe, ProbePlan};

use crate::artifacts::{InUse, Jolts};
use crate::model::{
    Channel, Configured, Engine, Error, EventSink, Family, Ignore, LevelPlan, Lookup, SignalModel,
};
use crate::names::{Metric, PpgCondition, Setting};
use crate::numeric::{Bounds, Purpose, Random, SampleRate, math};
use crate::physiology::{BreathPlan, RatePlan};

/// The largest movement of the `motion-artifact` condition, in pulse heights.
const MOVEMENT: f32 = 3.0;

/// A finger's photoplethysmogram in millivolts, DC level included: the channels `ppg` (infrared)
/// and `red`.
///
/// ```
/// use biosim_core::{Metric, Ppg, PpgCondition, Setting, SignalModel};
///
/// let mut ppg = Ppg::new(PpgCondition::Normal, 100.0)?;
/// ppg.set(Setting::Spo2Percent, 85.0)?;
/// assert!((1500.0..1600.0).contains(&ppg.next_sample()));
/// assert_eq!(ppg.metric(Metric::Spo2Percent), Some(85.0));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ppg(Configured<Oximeter, { PpgCondition::SETTINGS.len() }>);

impl Ppg {
    /// A finger in this condition, with the condition's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: PpgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

impl SignalModel for Ppg {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        let row = self.0.values.condition.row();
        let heights =
            math::either(row.moves, Bounds::new(-MOVEMENT, MOVEMENT + 1.5), Bounds::new(-0.1, 1.8));
        let perfusion = self.0.engine.finger.plan.perfusion;
        ProbePlan::new(&self.0.values).channel(
            index,
            perfusion,
            heights.scaled(row.usual_perfusion()),
        )
    }

    fn channel_count(&self) -> usize {
        2
    }

    #[inline]
    fn next_sample(&mut self) -> f32 {
        self.0.engine.next_frame(&mut Ignore)[0]
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let engine = &mut self.0.engine;
        let mut rest = frames.as_chunks_mut::<2>().0;
        while let [first, ..] = rest
            && !engine.is_steady
        {
            *first = engine.next_changing_frame(events);
            rest = rest.get_mut(1..).unwrap_or_default();
        }
        while !rest.is_empty() {
            if engine.finger.curve.span.is_over() {
                engine.finger.start_span(events);
            }
            let (first, count) = engine.finger.curve.span.take(rest.len());
            let (run, later) = rest.split_at_mut_checked(count).unwrap_or_default();
            // Copies, which the compiler knows that writing the frames cannot change.
            let (curve, probe) = (engine.finger.curve.clone(), engine.probe.clone());
            for (index, frame) in (first..).zip(run) {
                *frame = probe.light(curve.sample(index as f32));
            }
            rest = later;
        }
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        let Oximeter { finger, probe, .. } = &self.0.engine;
        match metric {
            Metric::HeartRateBpm | Metric::RrMs => finger.strokes.beats.metric(metric),
            _ => finger.metric(metric, probe),
        }
    }

    fn beat_count(&self) -> Option<u64> {
        Some(self.0.engine.finger.strokes.beats.count())
    }
}

#[derive(Clone, Debug)]
struct Oximeter {
    finger: Finger<Pacemaker>,
    probe: Probe,
    jolts: Jolts<1>,
    /// Whether the probe's plain `light` gives the next frames.
    is_steady: bool,
}

impl Oximeter {
    #[inline]
    fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 2] {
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

struct Plan {
    finger: FingerPlan,
    rate: RatePlan,
    breath: BreathPlan,
    probe: ProbePlan,
    moves: bool,
}

impl Engine for Oximeter {
    type Condition = PpgCondition;
    type Plan = Plan;

    fn plan(condition: PpgCondition, values: &dyn Lookup) -> Result<Plan, Error> {
        Ok(Plan {
            finger: FingerPlan::new(condition, values),
            rate: RatePlan::new(values.number(Setting::HeartRateBpm), values),
            breath: BreathPlan::new(values),
            probe: ProbePlan::new(values),
            moves: condition.row().moves,
        })
    }

    fn start(plan: Plan, rate: SampleRate, seed: u64) -> Self {
        let mut jolts = Jolts::new(Random::new(seed, Purpose::PulseMotion));
        jolts.enable(plan.moves, 0);
        Self {
            finger: Finger::new(
                plan.finger,
                plan.breath,
                Pacemaker::new(plan.rate, seed),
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

    fn change(&mut self, plan: Plan, rate: SampleRate) {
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
