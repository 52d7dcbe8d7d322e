//! Test waves.

mod conditions;
mod shape;

use shape::Shape;

use crate::model::{
    Channel, ConditionFamily, Configured, Cycle, Engine, Error, EventSink, Level, LevelPlan,
    Planner, SettingLookup, SignalModel,
};
use crate::names::{Metric, WaveCondition};
use crate::numeric::{Bounds, Purpose, Ramp, SampleRate, math};

/// Waves for testing an amplifier or a monitor, in millivolts.
///
/// ```
/// use biosim_core::{Setting, SignalModel, Wave, WaveCondition};
///
/// let mut wave = Wave::new(WaveCondition::Triangle, 80.0)?;
/// wave.configure(None, &[(Setting::FrequencyHz, 10.0), (Setting::HeightMv, 4.0)])?;
/// assert_eq!([(); 8].map(|()| wave.next_sample()), [0.0, 1.0, 2.0, 1.0, 0.0, -1.0, -2.0, -1.0]);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Wave(Configured<Generator, WaveCondition, { WaveCondition::SETTINGS.len() }>);

impl Wave {
    /// This wave, with its default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: WaveCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

impl SignalModel for Wave {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        let channel = Channel::new("wave", "mV", Bounds::new(-2.5, 2.5));
        (index == 0).then(|| channel.with_fitted_range(self.0.values.condition.row().range_mv))
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        frames.fill_with(|| self.0.engine.next_sample(events));
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        let Generator { shape, level, cycle, .. } = &self.0.engine;
        shape.metric(metric, level.gain(), cycle.sample_ms())
    }

    fn beat_count(&self) -> Option<u64> {
        self.0.engine.shape.has_beats().then(|| self.0.engine.cycle.beats())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Generator {
    cycle: Cycle,
    shape: Shape,
    /// A change that waits until no pulse or complex would be cut.
    next: Option<Shape>,
    /// Takes up the step that a change would make, and dies away.
    offset: Ramp,
    glide_samples: u32,
    level: Level,
}

impl Generator {
    fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        let is_clear = |next: &mut Shape| {
            let busy_ms = math::max(self.shape.busy_ms(), next.busy_ms());
            self.cycle.is_at_start()
                || busy_ms == 0.0
                || self.cycle.elapsed_ms() - self.cycle.sample_ms() > busy_ms
        };
        if let Some(next) = self.next.take_if(is_clear) {
            self.take_on(next);
        }
        let value = self.shape.at(&self.cycle) + self.offset.step();
        self.cycle.advance(&self.shape.marks, events);
        self.level.apply(value)
    }

    fn take_on(&mut self, next: Shape) {
        let before = if self.shape.busy_ms() == 0.0 { self.shape.at(&self.cycle) } else { 0.0 };
        if !self.cycle.is_at_start() {
            self.cycle.skip_marks();
        }
        if next.busy_ms() == 0.0 {
            self.cycle.set_pace_keeping_phase(next.pace);
        } else {
            self.cycle.set_pace_keeping_time(next.pace);
        }
        let after = if next.busy_ms() == 0.0 { next.at(&self.cycle) } else { 0.0 };
        self.offset = Ramp::new(self.offset.value() + before - after);
        self.offset.move_to(0.0, self.glide_samples);
        self.shape = next;
    }
}

impl Planner<WaveCondition> for Generator {
    fn plan(&condition: &WaveCondition, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        Ok((Shape::new(condition, values)?, values.level()))
    }
}

impl Engine for Generator {
    type Plan = (Shape, LevelPlan);

    fn start((shape, level): Self::Plan, rate: SampleRate, seed: u64) -> Self {
        let rest_ms =
            if shape.busy_ms() == 0.0 { 0.0 } else { shape.pace.period_ms() - shape.busy_ms() };
        Self {
            cycle: Cycle::new(rate, shape.pace, math::min(0.5 * rest_ms, 200.0)),
            shape,
            next: None,
            offset: Ramp::new(0.0),
            glide_samples: rate.samples_in(0.05),
            level: Level::new(level, seed, Purpose::TestNoise),
        }
    }

    fn now_us(&self) -> i64 {
        self.cycle.now_us()
    }

    fn change(&mut self, (shape, _): Self::Plan, _: SampleRate) {
        self.next = Some(shape);
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }
}
