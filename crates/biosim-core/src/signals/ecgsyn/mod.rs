//! The ECGSYN model: McSharry's differential equations, integrated by RK4.

mod conditions;
mod ode;
#[cfg(test)]
mod tests;

use core::f32::consts::PI;

use ode::{Equations, Peak, Solver};

use crate::model::{
    Channel, ConditionFamily, Configured, Engine, Error, EventSink, Ignore, Level, LevelPlan,
    Planner, SettingLookup, SignalModel, report,
};
use crate::names::{BeatKind, EcgsynCondition, EventKind, Label, Metric, Setting};
use crate::numeric::{Bounds, Curve, Purpose, Random, SampleRate};
use crate::physiology::{Breath, BreathPlan, RateMeter, RatePlan, Variability};
use crate::signals::ecg;

/// An ECG in millivolts from the dynamical model of McSharry, Clifford, Tarassenko and Smith
/// (2003), with R calibrated to 1 mV.
///
/// Its baseline is not flat, so waves have peaks but no onset or end. For intervals and rhythms,
/// and for a fraction of the cost, use [`Ecg`](crate::Ecg).
#[derive(Clone, Debug)]
pub struct Ecgsyn(Configured<Integrator, EcgsynCondition, { EcgsynCondition::SETTINGS.len() }>);

impl Ecgsyn {
    /// The paper's waves at this condition's rate.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: EcgsynCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

impl SignalModel for Ecgsyn {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        (index == 0).then_some(ecg::lead_ii(Bounds::new(-0.75, 1.25)))
    }

    fn next_sample(&mut self) -> f32 {
        self.0.engine.next_sample(&mut Ignore)
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        frames.fill_with(|| self.0.engine.next_sample(events));
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        const HEIGHTS: [Metric; 5] =
            [Metric::PMv, Metric::QMv, Metric::RMv, Metric::SMv, Metric::TMv];
        let engine = &self.0.engine;
        match HEIGHTS.into_iter().zip(engine.heights).find(|&(own, _)| own == metric) {
            Some((_, height)) => Some(height? * engine.level.gain()),
            None => engine.beats.metric(metric),
        }
    }

    fn beat_count(&self) -> Option<u64> {
        Some(self.0.engine.beats.count())
    }
}

#[derive(Clone, Copy, Debug)]
struct Plan {
    equations: Equations,
    rate: RatePlan,
    breath: BreathPlan,
    level: LevelPlan,
}

/// Steps the equations on a grid of phases, whatever the sample rate, and samples between steps.
#[derive(Clone, Debug)]
struct Integrator {
    curve: Curve,
    solver: Solver,
    equations: Equations,
    plan: Plan,
    /// The speed changes at each R wave, and the equations half a turn later, where z is quiet.
    heads_for_r: bool,
    steps_left: u16,
    left_us: u32,
    second_half_us: u32,
    variability: Variability,
    breath: Breath,
    level: Level,
    beats: RateMeter,
    heights: [Option<f32>; 5],
    /// A peak later in the current step than the samples have come.
    peak_ahead: Option<(i64, usize, f32)>,
}

impl Integrator {
    fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        if self.curve.span.is_over() {
            let now_us = self.curve.span.close();
            self.catch_up(now_us, events);
            self.curve.open(self.peak_ahead.map_or(i64::MAX, |(time_us, ..)| time_us));
        }
        self.level.apply(self.curve.take_one())
    }

    fn catch_up(&mut self, now_us: i64, events: &mut dyn EventSink) {
        loop {
            if let Some((time_us, wave, height)) = self.peak_ahead.take_if(|peak| peak.0 <= now_us)
            {
                self.pass_peak(time_us, wave, height, events);
            }
            if self.curve.end_us > now_us {
                return;
            }
            self.step();
        }
    }

    fn step(&mut self) {
        let start_us = self.curve.end_us;
        if self.steps_left == 0 {
            self.begin_half_turn(start_us);
        }
        let length_us = self.left_us / u32::from(self.steps_left.max(1));
        (self.left_us, self.steps_left) = (self.left_us - length_us, self.steps_left - 1);
        let radian_s =
            length_us as f32 * f32::from(self.equations.steps_per_half_turn) / (1e6 * PI);
        let (z, peak) = self.solver.step(&self.equations, radian_s);
        self.curve.follow(z, start_us, length_us as i32);
        self.peak_ahead = peak.map(|Peak { wave, fraction, height }| {
            (start_us + i64::from((fraction * length_us as f32) as u32), wave, height)
        });
    }

    fn begin_half_turn(&mut self, now_us: i64) {
        self.heads_for_r = !self.heads_for_r;
        if self.heads_for_r {
            if self.equations != self.plan.equations {
                if self.equations.beat_s != self.plan.equations.beat_s {
                    self.second_half_us = self.plan.rate.mean_us / 2;
                }
                self.equations = self.plan.equations;
                self.solver.settle_on(&self.equations);
                for (height, wave) in self.heights.iter_mut().zip(self.equations.waves) {
                    height.take_if(|_| wave.weight == 0.0);
                }
            }
            self.solver.begin_turn(&self.equations);
            self.left_us = self.second_half_us;
        } else {
            self.breath.advance_to(now_us);
            let interval_us =
                self.variability.interval_us(&self.plan.rate, 0, &self.breath, now_us);
            (self.left_us, self.second_half_us) = (interval_us / 2, interval_us - interval_us / 2);
        }
        self.steps_left = self.equations.steps_per_half_turn;
    }

    fn pass_peak(&mut self, time_us: i64, wave: usize, height: f32, events: &mut dyn EventSink) {
        if let Some(slot) = self.heights.get_mut(wave) {
            *slot = Some(height);
        }
        match wave {
            0 => report(events, time_us, EventKind::PPeak, Label::None),
            ode::R_WAVE => {
                self.beats.beat(time_us);
                report(events, time_us, EventKind::RPeak, Label::Beat(BeatKind::Normal));
            }
            4 => report(events, time_us, EventKind::TPeak, Label::None),
            _ => {}
        }
    }
}

impl Planner<EcgsynCondition> for Integrator {
    fn plan(_: &EcgsynCondition, values: &dyn SettingLookup) -> Result<Plan, Error> {
        let rate_bpm = values.number(Setting::HeartRateBpm);
        Ok(Plan {
            equations: Equations::new(values, rate_bpm)?,
            rate: RatePlan::new(rate_bpm, values),
            breath: BreathPlan::new(values),
            level: values.level(),
        })
    }
}

impl Engine for Integrator {
    type Plan = Plan;

    fn start(plan: Plan, rate: SampleRate, seed: u64) -> Self {
        // Two beats before the first sample give the metrics their first values.
        let mean_us = plan.rate.mean_us;
        let start_us = i64::from((mean_us / 2).min(400_000)) - i64::from(2 * mean_us + mean_us / 2);
        let mut integrator = Self {
            curve: Curve::new(rate, start_us),
            solver: Solver::new(&plan.equations),
            equations: plan.equations,
            plan,
            heads_for_r: false,
            steps_left: 0,
            left_us: 0,
            second_half_us: mean_us / 2,
            variability: Variability::new(Random::new(seed, Purpose::Rhythm)),
            breath: Breath::new(plan.breath),
            level: Level::new(plan.level, seed, Purpose::Noise),
            beats: RateMeter::default(),
            heights: [None; 5],
            peak_ahead: None,
        };
        integrator.catch_up(-1, &mut Ignore);
        integrator
    }

    fn now_us(&self) -> i64 {
        self.curve.span.now_us()
    }

    fn change(&mut self, plan: Plan, _: SampleRate) {
        if plan.rate != self.plan.rate {
            self.variability.settle();
            self.beats.restart_average();
            let until_r_us = self.left_us + if self.heads_for_r { 0 } else { self.second_half_us };
            if until_r_us > 1_000_000 && plan.rate.mean_us < self.plan.rate.mean_us {
                let shrink = plan.rate.mean_us as f32 / self.plan.rate.mean_us as f32;
                self.left_us = (self.left_us as f32 * shrink) as u32;
                self.second_half_us = (self.second_half_us as f32 * shrink) as u32;
            }
        }
        self.breath.change(plan.breath, self.curve.span.now_us());
        self.plan = plan;
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }
}
