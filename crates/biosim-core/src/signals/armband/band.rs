//! The engine of an armband: it runs at 1 kHz, and is read at the caller's rate.

use super::delay_lines::{DelayLines, LEAD_US, SAMPLE_US};
use super::electrodes::Electrodes;
use super::forearm::ELECTRODES;
use super::muscles::Muscles;
use super::plan::Plan;
use crate::model::{Engine, Error, EventSink, Level, LevelPlan, Planner, SettingLookup};
use crate::names::{ArmbandCondition, Metric};
use crate::numeric::{Clock, Interpolation, Placeholder, Purpose, RatePhase, SampleRate, math};
use crate::signals::emg::pool::TICK_US;
use crate::signals::emg::rms::RmsMeter;
use crate::signals::emg::swell::SLOW_TICKS;
use crate::subjects::SubjectCondition;

type Frame = [f32; ELECTRODES];

const OWN_RATE: SampleRate = SampleRate::from_millihertz(1_000_000_000 / SAMPLE_US);
/// The first tick is early enough for every potential that reaches the first sample.
const FIRST_TICK_US: i64 = -2 * (SLOW_TICKS * TICK_US) as i64;
const FIRST_SAMPLE: i64 = (FIRST_TICK_US - LEAD_US as i64) / SAMPLE_US as i64 - 1;

#[derive(Clone, Debug)]
pub(super) struct Band {
    plan: Plan,
    muscles: Muscles,
    delay_lines: DelayLines,
    electrodes: Electrodes,
    /// The time of the lines' next sample.
    sample_us: i64,
    /// The last four samples. The caller's next one lies between the second and the third.
    window: [Frame; 4],
    phase: RatePhase,
    clock: Clock,
    level: Level,
    meter: RmsMeter,
    /// The mean squares of the samples that the meter has yet to take.
    squares: [f32; 4],
}

impl Band {
    fn read_next(&mut self, events: &mut dyn EventSink) {
        if self.muscles.tick_us - self.sample_us < i64::from(LEAD_US) + i64::from(SAMPLE_US) {
            self.muscles.tick(&self.plan, &mut self.delay_lines, self.sample_us, events);
        }
        let frame = self.electrodes.read(&self.plan, self.delay_lines.next_frame());
        self.window = [self.window[1], self.window[2], self.window[3], frame];
        let square = frame.iter().map(|mv| mv * mv).sum::<f32>() * (1.0 / ELECTRODES as f32);
        self.squares = [self.squares[1], self.squares[2], self.squares[3], square];
        self.sample_us += i64::from(SAMPLE_US);
        // A sample is 125 times 8 µs, so this holds for every fourth.
        if (self.sample_us as u32).is_multiple_of(32) {
            self.meter.take_with(self.squares, core::convert::identity);
        }
    }

    pub(super) fn next_frame(&mut self, events: &mut dyn EventSink) -> Frame {
        // The lead-in waits for the first frame, so that its events have somewhere to go.
        while self.sample_us <= 2 * i64::from(SAMPLE_US) || self.phase.wants_input() {
            self.read_next(events);
        }
        let (fraction, [before, mut frame, to, after]) = (self.phase.take_output(), self.window);
        if fraction > 0.0 {
            for (((sample, before), to), after) in frame.iter_mut().zip(before).zip(to).zip(after) {
                *sample = Interpolation::Cubic.between([before, *sample, to, after]).at(fraction);
            }
        }
        self.clock.advance(1);
        let gain = self.level.step_gain();
        if gain != 1.0 || !self.level.is_plain() {
            frame.iter_mut().for_each(|sample| *sample = self.level.add_noise(gain * *sample, 1.0));
        }
        frame
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::RmsMv => {
                let (own, noise) = (self.level.gain() * self.meter.rms_mv(), self.level.noise());
                Some(math::sqrt(own * own + noise * noise))
            }
            Metric::ActiveUnits => Some(self.muscles.active_units().into()),
            _ => None,
        }
    }

    pub(super) const fn reach_mv(&self) -> f32 {
        self.plan.reach_mv
    }
}

impl Planner<SubjectCondition<ArmbandCondition>> for Band {
    fn plan(
        case: &SubjectCondition<ArmbandCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        Ok(Plan::new(case, values))
    }
}

impl Engine for Band {
    type Plan = Plan;

    #[inline(always)]
    fn start(plan: Plan, _: SampleRate, _: u64) -> Self {
        Self { plan, ..Self::PLACEHOLDER }
    }

    /// It is set up a part at a time, since the whole is too large for a small stack.
    #[inline(never)]
    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.muscles.set_up(&self.plan, FIRST_TICK_US, seed);
        self.delay_lines.clear();
        self.delay_lines.set_wavelet(&self.plan.wavelets());
        (self.electrodes, self.sample_us) =
            (Electrodes::new(seed), FIRST_SAMPLE * i64::from(SAMPLE_US));
        (self.phase, self.clock) = (RatePhase::new(OWN_RATE, rate), Clock::new(rate));
        (self.level, self.meter) =
            (Level::new(self.plan.level, seed, Purpose::Noise), RmsMeter::new(OWN_RATE));
        self.squares = [0.0; 4];
    }

    fn restart(&mut self, plan: Plan, rate: SampleRate, seed: u64) {
        self.plan = plan;
        self.lead_in(rate, seed);
    }

    fn now_us(&self) -> i64 {
        self.clock.now_us()
    }

    fn change(&mut self, plan: Plan, _: SampleRate) {
        let old = core::mem::replace(&mut self.plan, plan);
        self.muscles.change(plan.cycles && !old.cycles);
        if plan.sigma_us != old.sigma_us {
            self.delay_lines.set_wavelet(&plan.wavelets());
        }
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }
}

placeholder!(Band { plan muscles delay_lines electrodes sample_us window phase clock level meter squares });
