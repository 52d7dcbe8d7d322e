//! Takes the muscle's signal to the caller's sample rate, with gain, noise and envelope.

use super::EmgCondition;
use super::build::Build;
use super::drive::Steps;
use super::envelope::Envelope;
use super::muscle::{LEAD_IN_S, Muscle};
use super::plan::Plan;
use super::potentials::HIGHEST_RATE_HZ;
use crate::model::{Engine, Error, EventSink, Ignore, Level, LevelPlan, Lookup, Plays};
use crate::names::Setting;
use crate::numeric::{Cubic, Interpolation, Purpose, RatePhase, SampleRate};
use crate::subjects::Case;

/// The lowest rate at which the envelope's band fits.
const LOWEST_RATE_HZ: u32 = 1000;

/// Fills in between the muscle's samples, for rates above its own.
#[derive(Clone, Debug)]
struct Upsampler {
    phase: RatePhase,
    window: [f32; 4],
    cubic: Cubic,
}

#[derive(Clone, Debug)]
pub(super) struct Recorder {
    pub(super) muscle: Muscle,
    pub(super) envelope: Envelope,
    upsampler: Option<Upsampler>,
    /// Below `LOWEST_RATE_HZ`, everything runs this many times too fast and is point-sampled.
    oversampling: u8,
    fast_rate: SampleRate,
    level: Level,
    frames_given: u64,
    /// Whether it has started, and its rate is the muscle's own.
    is_direct: bool,
}

impl Recorder {
    /// A recorder that has yet to run its lead-in.
    #[inline(always)]
    fn new(plan: Plan, steps: Steps, rate: SampleRate, seed: u64) -> Self {
        let oversampling = (1000 * LOWEST_RATE_HZ).div_ceil(rate.millihertz());
        let fast_rate = SampleRate::from_millihertz(rate.millihertz() * oversampling);
        let muscle_rate = fast_rate.min(SampleRate::from_millihertz(1000 * HIGHEST_RATE_HZ));
        let mut phase = RatePhase::new(muscle_rate, fast_rate);
        let muscle_lead_in = phase.rewind(fast_rate.samples_in(LEAD_IN_S));
        Self {
            envelope: Envelope::new(fast_rate),
            upsampler: (muscle_rate < fast_rate).then_some(Upsampler {
                phase,
                window: [0.0; 4],
                cubic: Cubic::default(),
            }),
            oversampling: oversampling as u8,
            fast_rate,
            level: Level::new(plan.level, seed, Purpose::Noise),
            frames_given: 0,
            is_direct: false,
            muscle: Muscle::new(plan, steps, muscle_rate, muscle_lead_in, seed),
        }
    }

    /// Runs up to time 0. Firings are planned ahead, so the first few go to `events` here.
    fn run_lead_in(&mut self, seed: u64, events: &mut dyn EventSink) {
        self.muscle.prepare(seed);
        if let Some(Upsampler { window: [_, ahead @ ..], .. }) = &mut self.upsampler {
            ahead.fill_with(|| self.muscle.next_sample(events));
        }
        // The first frame makes the rest of the lead-in.
        for _ in u32::from(self.oversampling) - 1..self.fast_rate.samples_in(LEAD_IN_S) {
            self.next_fast_sample(events);
        }
    }

    fn next_fast_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        let mut clean = 0.0;
        if self.upsampler.as_mut().is_none_or(|upsampler| upsampler.phase.wants_input()) {
            clean = self.muscle.next_sample(events);
            if let Some(Upsampler { window, cubic, .. }) = &mut self.upsampler {
                *window = [window[1], window[2], window[3], clean];
                *cubic = Interpolation::Cubic.between(*window);
            }
        }
        if let Some(Upsampler { phase, cubic, .. }) = &mut self.upsampler {
            clean = cubic.at(phase.take_output());
        }
        let raw = self.level.apply(clean);
        self.envelope.take(raw);
        raw
    }

    /// The next raw sample. Its envelope is then in `self.envelope`.
    #[inline]
    pub(super) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        if !self.is_direct {
            return self.next_converted_sample(events);
        }
        self.frames_given += 1;
        let raw = self.level.apply(self.muscle.next_sample(events));
        self.envelope.take(raw);
        raw
    }

    /// Fills frames of raw signal and envelope.
    pub(super) fn fill(&mut self, frames: &mut [[f32; 2]], events: &mut dyn EventSink) {
        if !self.is_direct {
            return frames
                .fill_with(|| [self.next_converted_sample(events), self.envelope.latest_mv]);
        }
        self.frames_given += frames.len() as u64;
        // In two passes, so that the filters stay in registers.
        for run in frames.chunks_mut(256) {
            run.iter_mut()
                .for_each(|[raw, _]| *raw = self.level.apply(self.muscle.next_sample(events)));
            self.envelope.take_block(run);
        }
    }

    #[inline(never)]
    fn next_converted_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        self.frames_given += 1;
        self.is_direct = self.oversampling == 1 && self.upsampler.is_none();
        let mut left = self.oversampling;
        loop {
            let raw = self.next_fast_sample(events);
            if left <= 1 {
                return raw;
            }
            left -= 1;
        }
    }

    #[inline(never)]
    pub(super) fn restart_into(
        &mut self,
        plan: Plan,
        rate: SampleRate,
        seed: u64,
        events: &mut dyn EventSink,
    ) {
        *self = Self::new(plan, self.muscle.drive.steps.clone(), rate, seed);
        self.run_lead_in(seed, events);
    }
}

impl Plays<EmgCondition> for Recorder {
    fn plan(&condition: &EmgCondition, values: &dyn Lookup) -> Result<Plan, Error> {
        Ok(Plan::new(condition, values))
    }
}

impl Plays<Case<EmgCondition>> for Recorder {
    fn plan(case: &Case<EmgCondition>, values: &dyn Lookup) -> Result<Plan, Error> {
        let build = Build::new(&case.subject, values.chosen(Setting::MuapSigmaMs).is_some());
        Ok(Plan { build: Some(build), ..Plan::new(case.condition, values) })
    }
}

impl Engine for Recorder {
    type Plan = Plan;

    #[inline(always)]
    fn start(plan: Plan, rate: SampleRate, seed: u64) -> Self {
        Self::new(plan, Steps::new(), rate, seed)
    }

    fn lead_in(&mut self, _: SampleRate, seed: u64) {
        self.run_lead_in(seed, &mut Ignore);
    }

    fn restart(&mut self, plan: Plan, rate: SampleRate, seed: u64) {
        self.restart_into(plan, rate, seed, &mut Ignore);
    }

    fn now_us(&self) -> i64 {
        self.fast_rate.time_us(self.frames_given * u64::from(self.oversampling))
    }

    fn has_started(&self) -> bool {
        self.frames_given > 0
    }

    fn change(&mut self, plan: Plan, _: SampleRate) {
        self.muscle.change(plan);
    }

    fn change_level(&mut self, level: LevelPlan, _: SampleRate) {
        self.level.change(level, self.fast_rate);
    }
}
