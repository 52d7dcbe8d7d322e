//! Takes the muscle's signal to the caller's sample rate, with gain, noise and envelope.

use super::EmgCondition;
use super::anatomy::Anatomy;
use super::envelope::Envelope;
use super::individuality::{Individuality, SubjectMuscle};
use super::muscle::{LEAD_IN_S, Muscle};
use super::plan::Plan;
use super::potentials::HIGHEST_RATE_HZ;
use super::rms::RmsMeter;
use crate::model::{Engine, Error, EventSink, Ignore, Level, LevelPlan, Planner, SettingLookup};
use crate::names::Setting;
use crate::numeric::{
    Cubic, IS_HOSTED, Interpolation, Placeholder, Purpose, RatePhase, SampleRate,
};
use crate::subjects::SubjectCondition;

/// The lowest rate at which the envelope's band fits.
const LOWEST_RATE_HZ: u32 = 1000;
/// The frames of a block that are made together.
const RUN: usize = 64;

/// Fills in between the muscle's samples, for rates above its own.
#[derive(Clone, Debug)]
struct Upsampler {
    phase: RatePhase,
    window: [f32; 4],
    cubic: Cubic,
    inputs: [f32; 4],
    inputs_taken: u8,
}

impl Upsampler {
    fn read(&mut self, muscle: &mut Muscle<impl Individuality>, events: &mut dyn EventSink) {
        if self.inputs_taken == 0 {
            self.inputs = muscle.next_quad(events);
        }
        let ([_, before, from, to], input) =
            (self.window, self.inputs.get(usize::from(self.inputs_taken)));
        self.window = [before, from, to, input.copied().unwrap_or(0.0)];
        self.inputs_taken = (self.inputs_taken + 1) % 4;
    }

    fn next_quad(
        &mut self,
        muscle: &mut Muscle<impl Individuality>,
        events: &mut dyn EventSink,
    ) -> [f32; 4] {
        core::array::from_fn(|_| {
            if self.phase.wants_input() {
                self.read(muscle, events);
                self.cubic = Interpolation::Cubic.between(self.window);
            }
            self.cubic.at(self.phase.take_output())
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Recorder<L> {
    pub(super) muscle: Muscle<L>,
    envelope: Envelope,
    pub(super) meter: RmsMeter,
    upsampler: Option<Upsampler>,
    /// Below `LOWEST_RATE_HZ`, everything runs this many times too fast and is point-sampled.
    oversampling: u32,
    fast_rate: SampleRate,
    level: Level,
    /// Frames are made four at a time, so that the filters stay in registers.
    frames: [[f32; 2]; 4],
    /// The number of the first of those since time 0, and the place among them of the last one given.
    first_frame: i64,
    place: u32,
    /// Whether a sink has been offered what was planned during the lead-in.
    pub(super) has_met_a_sink: bool,
}

impl<L: Individuality> Recorder<L> {
    /// A recorder that has yet to be set up.
    #[inline(never)]
    fn new(plan: Plan) -> Self {
        Self {
            muscle: Muscle::new(plan),
            envelope: Placeholder::PLACEHOLDER,
            meter: Placeholder::PLACEHOLDER,
            upsampler: None,
            oversampling: 0,
            fast_rate: Placeholder::PLACEHOLDER,
            level: Placeholder::PLACEHOLDER,
            frames: Placeholder::PLACEHOLDER,
            first_frame: 0,
            place: 0,
            has_met_a_sink: false,
        }
    }

    /// Goes back to before the lead-in, a part at a time, since it is too large to copy.
    fn set_up(&mut self, rate: SampleRate, seed: u64) {
        self.oversampling = (1000 * LOWEST_RATE_HZ).div_ceil(rate.millihertz());
        let fast_rate = SampleRate::from_millihertz(rate.millihertz() * self.oversampling);
        let muscle_rate = fast_rate.min(SampleRate::from_millihertz(1000 * HIGHEST_RATE_HZ));
        let (mut phase, lead_in) =
            (RatePhase::new(muscle_rate, fast_rate), fast_rate.samples_in(LEAD_IN_S));
        self.muscle.set_up(muscle_rate, phase.rewind(lead_in), seed);
        (self.envelope, self.meter) = (Envelope::new(fast_rate), RmsMeter::new(fast_rate));
        self.upsampler = (muscle_rate < fast_rate).then_some(Upsampler {
            phase,
            window: [0.0; 4],
            cubic: Cubic::default(),
            inputs: [0.0; 4],
            inputs_taken: 0,
        });
        self.level = Level::new(self.muscle.plan.level, seed, Purpose::Noise);
        (self.fast_rate, self.first_frame) = (fast_rate, -i64::from(lead_in) - 4);
        (self.frames, self.place, self.has_met_a_sink) = ([[0.0; 2]; 4], 0, false);
    }

    /// Runs up to time 0. Firings are planned ahead, so the first few go to `events` here.
    fn run_lead_in(&mut self, rate: SampleRate, seed: u64, events: &mut dyn EventSink) {
        self.set_up(rate, seed);
        self.muscle.prepare(seed);
        if let Some(upsampler) = &mut self.upsampler {
            (0..3).for_each(|_| upsampler.read(&mut self.muscle, events));
        }
        self.move_to((-self.first_frame) as u32 - self.oversampling, events);
    }

    /// Makes frames until it has the one that is this far after the first of the present four.
    fn move_to(&mut self, place: u32, events: &mut dyn EventSink) {
        for _ in 0..place / 4 {
            let mut raw = self.next_raw_quad(events);
            self.level.apply_to_block(&mut raw);
            self.meter.take(raw);
            self.frames = self.envelope.take(raw);
            self.first_frame += 4;
        }
        self.place = place % 4;
    }

    /// As `next_frame` for each. On a PC, runs of them pass through one stage after another.
    #[inline(always)]
    pub(super) fn fill(&mut self, mut frames: &mut [[f32; 2]], events: &mut dyn EventSink) {
        loop {
            if IS_HOSTED && self.oversampling == 1 && self.place == 3 && frames.len() >= RUN {
                let runs;
                (runs, frames) = frames.as_chunks_mut();
                runs.iter_mut().for_each(|run| self.fill_run(run, events));
            }
            let Some(frame) = frames.split_off_first_mut() else { return };
            *frame = self.next_frame(events);
        }
    }

    fn fill_run(&mut self, frames: &mut [[f32; 2]; RUN], events: &mut dyn EventSink) {
        let mut quads = [[0.0; 4]; RUN / 4];
        quads.fill_with(|| self.next_raw_quad(events));
        self.level.apply_to_block(quads.as_flattened_mut());
        quads.iter().for_each(|&raw| self.meter.take(raw));
        // A copy stays in registers.
        let mut envelope = self.envelope.clone();
        for (frame, &raw) in frames.iter_mut().zip(quads.as_flattened()) {
            *frame = envelope.frame_of(raw);
        }
        (self.envelope, self.first_frame) = (envelope, self.first_frame + RUN as i64);
        self.frames = frames.last_chunk().copied().unwrap_or_default();
    }

    fn next_raw_quad(&mut self, events: &mut dyn EventSink) -> [f32; 4] {
        match &mut self.upsampler {
            Some(upsampler) => upsampler.next_quad(&mut self.muscle, events),
            None => self.muscle.next_quad(events),
        }
    }

    /// The raw sample and its envelope.
    #[inline(always)]
    pub(super) fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 2] {
        self.place += self.oversampling;
        if let Some(&frame) = self.frames.get(self.place as usize) {
            return frame;
        }
        self.move_to(self.place, events);
        self.last_frame()
    }

    fn next_frame_number(&self) -> i64 {
        self.first_frame + i64::from(self.place + self.oversampling)
    }

    pub(super) fn last_frame(&self) -> [f32; 2] {
        self.frames.get(self.place as usize % 4).copied().unwrap_or_default()
    }

    pub(super) fn restart_into(
        &mut self,
        plan: Plan,
        rate: SampleRate,
        seed: u64,
        events: &mut dyn EventSink,
    ) {
        self.muscle.plan = plan;
        self.run_lead_in(rate, seed, events);
    }
}

impl Planner<EmgCondition> for Recorder<()> {
    fn plan(&condition: &EmgCondition, values: &dyn SettingLookup) -> Result<Plan, Error> {
        Ok(Plan::new(condition, values))
    }
}

impl Planner<SubjectCondition<EmgCondition>> for Recorder<SubjectMuscle> {
    fn plan(
        case: &SubjectCondition<EmgCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        let anatomy = Anatomy::new(&case.subject, values.chosen(Setting::MuapSigmaMs).is_some());
        Ok(Plan { anatomy: Some(anatomy), ..Plan::new(case.condition, values) })
    }
}

impl<L: Individuality> Engine for Recorder<L> {
    type Plan = Plan;

    #[inline(always)]
    fn start(plan: Plan, _: SampleRate, _: u64) -> Self {
        Self::new(plan)
    }

    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.run_lead_in(rate, seed, &mut Ignore);
    }

    fn restart(&mut self, plan: Plan, rate: SampleRate, seed: u64) {
        self.restart_into(plan, rate, seed, &mut Ignore);
    }

    fn now_us(&self) -> i64 {
        self.fast_rate.time_us(self.next_frame_number() as u64)
    }

    fn has_started(&self) -> bool {
        self.next_frame_number() > 0
    }

    fn change(&mut self, plan: Plan, _: SampleRate) {
        self.muscle.change(plan);
    }

    fn change_level(&mut self, level: LevelPlan, _: SampleRate) {
        self.level.change(level, self.fast_rate);
    }
}

placeholder!(where [L: Placeholder] Recorder<L> {
    muscle envelope meter upsampler oversampling fast_rate level frames first_frame place
    has_met_a_sink
});
