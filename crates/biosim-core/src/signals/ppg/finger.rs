//! The blood in a finger: a pulse for each beat that reaches it, as a fraction of the DC level.

use super::probe::Probe;
use super::vessels::{Beat, Joint, Landmark, Vessels, Waveform};
use crate::model::{EventSink, Ignore, SettingLookup, report};
use crate::names::{EventKind, Label, Metric, Setting};
use crate::numeric::{Curve, Placeholder, Purpose, Random, SampleRate, WrappingTime, math};
use crate::physiology::{Breath, BreathPlan, SlowWaves};

/// A longer wait for a pulse is an arrest, and no diastole.
const LONGEST_DIASTOLE_US: i32 = 60_000_000;

/// One beat as it reaches the finger.
pub(crate) struct ArrivingBeat {
    /// The mean interval of its rhythm.
    pub(crate) usual_us: u32,
    /// The time until the next one is expected.
    pub(crate) length_us: u32,
    /// Its size against the usual.
    pub(crate) strength: f32,
    /// How long the heart had to fill, in standard deviations, where that drives the variation of
    /// the height. Otherwise the height varies slowly on its own.
    pub(crate) filling: Option<f32>,
}

/// Where beats come from.
pub(crate) trait BeatSource {
    /// When the next one arrives; `i64::MAX` if none is on its way.
    fn next_us(&self) -> i64;

    fn take(&mut self, breath: &Breath) -> ArrivingBeat;

    /// When the body that they come from next has something to do between them.
    fn due_us(&self, _breath: &Breath) -> Option<i64> {
        None
    }

    /// Does that.
    fn pass(&mut self, _breath: &mut Breath, _events: &mut dyn EventSink) {}
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FingerPlan<V> {
    pub(crate) vessels: V,
    pub(crate) perfusion: f32,
    perfusion_cv: f32,
    pub(crate) breathing_modulation: f32,
}

impl<V> FingerPlan<V> {
    pub(crate) fn new(vessels: V, values: &dyn SettingLookup) -> Self {
        Self {
            vessels,
            perfusion: values.fraction(Setting::PerfusionIndexPercent),
            perfusion_cv: values.fraction(Setting::PerfusionCvPercent),
            breathing_modulation: values.fraction(Setting::BreathingModulationPercent),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finger<S, V: Vessels> {
    pub(crate) curve: Curve,
    pub(crate) strokes: S,
    pub(crate) plan: FingerPlan<V>,
    pub(crate) breath: Breath,
    pulse: V::Pulse,
    tone: SlowWaves,
    random: Random,
    /// The time of the last foot or peak.
    landmark: WrappingTime,
    last_height: f32,
    systole_us: i32,
    diastole_us: i32,
}

impl<S: BeatSource, V: Vessels> Finger<S, V> {
    pub(crate) fn new(
        plan: FingerPlan<V>,
        breath: BreathPlan,
        strokes: S,
        rate: SampleRate,
        seed: u64,
    ) -> Self {
        let mut random = Random::new(seed, Purpose::PulseHeight);
        let mut finger = Self {
            curve: Curve::new(rate, 0),
            strokes,
            plan,
            breath: Breath::new(breath),
            pulse: plan.vessels.at_rest(),
            tone: SlowWaves::new(&mut random),
            random,
            landmark: WrappingTime::default(),
            last_height: 0.0,
            systole_us: 0,
            diastole_us: 0,
        };
        finger.lead_in(rate);
        finger
    }

    /// Plays the strokes that come before the first sample.
    pub(crate) fn lead_in(&mut self, rate: SampleRate) {
        self.curve = Curve::new(rate, self.strokes.next_us().min(0));
        self.pulse = self.plan.vessels.at_rest();
        self.catch_up(-1, &mut Ignore);
    }

    pub(crate) fn change(&mut self, plan: FingerPlan<V>, breath: BreathPlan) {
        self.plan = plan;
        // At the last sample, as the heart's and the lungs' are.
        let period_us = self.curve.span.start().period_us() as i32;
        self.breath.change(breath, self.curve.span.now_us() - i64::from(period_us));
    }

    pub(crate) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        if self.curve.span.is_over() {
            self.start_span(events);
        }
        self.curve.take_one()
    }

    #[inline(never)]
    pub(super) fn start_span(&mut self, events: &mut dyn EventSink) {
        let now_us = self.curve.span.close();
        self.catch_up(now_us, events);
        let break_us = self.break_us(self.strokes.next_us());
        self.curve.open(self.strokes.due_us(&self.breath).map_or(break_us, |us| us.min(break_us)));
    }

    /// When a stroke at this time breaks off the piece that is under way.
    fn break_us(&self, stroke_us: i64) -> i64 {
        self.pulse.landing_us(stroke_us).map_or(stroke_us, |us| us.min(stroke_us))
    }

    #[inline(always)]
    fn catch_up(&mut self, now_us: i64, events: &mut dyn EventSink) {
        loop {
            let stroke_us = self.strokes.next_us();
            let time_us = self.break_us(stroke_us).min(self.curve.end_us);
            if self.strokes.due_us(&self.breath).is_some_and(|due_us| due_us <= time_us.min(now_us))
            {
                self.strokes.pass(&mut self.breath, events);
                continue;
            } else if time_us > now_us {
                return;
            }
            let since_landmark_us = WrappingTime::of(time_us).since(self.landmark);
            if time_us == stroke_us {
                self.begin_pulse(time_us);
                (self.landmark, self.diastole_us) = (WrappingTime::of(time_us), since_landmark_us);
                report(events, time_us, EventKind::PulseOn, Label::None);
            } else {
                match self.pulse.landmark(time_us == self.curve.end_us) {
                    Landmark::Peak => {
                        (self.landmark, self.systole_us) =
                            (WrappingTime::of(time_us), since_landmark_us);
                        self.last_height = self.pulse.height();
                        report(events, time_us, EventKind::PulsePeak, Label::None);
                    }
                    Landmark::Rest => {
                        // Keeps the catching up short when the pulse returns.
                        self.breath.advance_to(time_us);
                        self.landmark = WrappingTime::of(time_us)
                            .plus(-since_landmark_us.min(LONGEST_DIASTOLE_US));
                    }
                    Landmark::Other => {}
                }
            }
            let (cubic, length_us) = self.pulse.next_piece(&Joint {
                time_us,
                foot_us: self.strokes.next_us(),
                curve: &self.curve,
                perfusion: self.plan.perfusion,
                breath: &self.breath,
            });
            self.curve.follow(cubic, time_us, length_us);
        }
    }

    fn begin_pulse(&mut self, time_us: i64) {
        self.breath.advance_to(time_us);
        let (stroke, FingerPlan { vessels, perfusion, .. }) =
            (self.strokes.take(&self.breath), self.plan);
        let deviate = stroke.filling.unwrap_or_else(|| {
            vessels.deviate(self.tone.after(stroke.usual_us, &mut self.random), &mut self.random)
        });
        // The pulse is smallest with the lungs full.
        let breathing =
            1.0 - self.plan.breathing_modulation * self.breath.swing_at(time_us).unwrap_or(0.0);
        let variation = math::max(1.0 + self.plan.perfusion_cv * deviate, 0.1);
        let height = perfusion * stroke.strength * variation * breathing;
        let foot = self.curve.at(time_us.min(self.curve.end_us));
        let beat = Beat { time_us, stroke, foot, height, perfusion, breath: &self.breath };
        vessels.begin(&mut self.pulse, &beat, &mut self.random);
    }

    /// The figures of the last pulse, as `probe` sees it.
    pub(crate) fn metric(&self, metric: Metric, probe: &Probe) -> Option<f32> {
        match metric {
            Metric::SystoleMs => Some(self.systole_us as f32 / 1e3),
            Metric::DiastoleMs => {
                (self.diastole_us < LONGEST_DIASTOLE_US).then_some(self.diastole_us as f32 / 1e3)
            }
            _ => probe.metric(metric, self.last_height),
        }
    }
}

placeholder!(where [S: Placeholder, V: Vessels<Pulse: Placeholder> + Placeholder] Finger<S, V> {
    curve strokes plan breath pulse tone random landmark last_height systole_us
    diastole_us
});

placeholder!(where [V: Placeholder] FingerPlan<V> { vessels perfusion perfusion_cv breathing_modulation });
