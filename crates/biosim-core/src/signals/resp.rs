//! The breathing signal: the volume of the lungs.

use crate::model::{
    Channel, ConditionFamily, Configured, Engine, Error, EventSink, Level, LevelPlan, Limits,
    Planner, SettingLookup, SignalModel, Site, Typical, USUAL_BREATHS_PER_MIN, report, usually,
};
use crate::names::{EventKind, Label, Metric, RespCondition, Setting};
use crate::numeric::{Bounds, Clock, Purpose, Ramp, SampleRate, math};
use crate::physiology::{Breath, BreathPlan};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    per_minute: Typical,
    depth_percent: f32,
    apnoea_s: Typical,
}

const NORMAL: Row = Row {
    per_minute: usually(USUAL_BREATHS_PER_MIN).within(12.0, 20.0),
    depth_percent: 100.0,
    apnoea_s: usually(0.0).within(0.0, 10.0),
};

rows! {
    RespCondition => Row:
    Normal => NORMAL,
    Tachypnoea => Row { per_minute: usually(30.0).within(20.0, 60.0), depth_percent: 60.0, ..NORMAL },
    Bradypnoea => Row { per_minute: usually(8.0).within(4.0, 12.0), ..NORMAL },
    Apnoea => Row { apnoea_s: usually(20.0).within(10.0, 120.0), ..NORMAL },
}

impl ConditionFamily for RespCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::BreathingRatePerMin,
        Setting::DepthPercent,
        Setting::ApnoeaS,
        Setting::BreathsBetweenApnoeas,
    ];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        Some(match setting {
            Setting::BreathingRatePerMin => setting.limited(row.per_minute),
            Setting::DepthPercent => setting.limited(usually(row.depth_percent).within(0.0, 200.0)),
            Setting::ApnoeaS => setting.limited(row.apnoea_s),
            _ => setting.usual_limits(),
        })
    }

    fn keeps(&self, setting: Setting) -> bool {
        setting.outlasts(true)
    }
}

/// Breathing, as lung volume: 0 after breathing out and 1 at the top of a normal breath.
///
/// ```
/// use biosim_core::{Resp, RespCondition, Setting, SignalModel};
///
/// let mut resp = Resp::new(RespCondition::Normal, 50.0)?;
/// resp.set(Setting::DepthPercent, 150.0)?;
/// assert_eq!((0..200).map(|_| resp.next_sample()).fold(0.0, f32::max), 1.5);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resp(Configured<Lungs, RespCondition, { RespCondition::SETTINGS.len() }>);

impl Resp {
    /// Breathing in this condition, with the condition's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: RespCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

pub(crate) const CHANNEL: Channel = Channel::new("resp", "", Bounds::new(0.0, 2.0))
    .with_fitted_range(Bounds::new(-0.1, 1.1))
    .at(Site::Sensor(3));

/// The same where breaths differ in depth, up to a sigh.
pub(crate) const VARIED_CHANNEL: Channel = CHANNEL.with_fitted_range(Bounds::new(-0.1, 2.1));

impl SignalModel for Resp {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        (index == 0).then_some(CHANNEL)
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        frames.fill_with(|| self.0.engine.next_sample(events));
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        self.0.engine.metric(metric)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lungs {
    clock: Clock,
    breath: Breath,
    depth: Ramp,
    level: Level,
    /// The time of the last sample, and how far through its breath it was.
    last_us: i64,
    last_progress: f32,
    is_stopped: bool,
}

impl Lungs {
    pub(crate) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        let now_us = self.clock.now_us();
        self.clock.advance(1);
        self.breath.advance_to(now_us);
        let progress = self.breath.progress(now_us);
        self.report_events(now_us, progress, events);
        (self.last_us, self.last_progress) = (now_us, progress);

        let volume = if progress < Breath::INSPIRATION {
            math::smoothstep(progress / Breath::INSPIRATION)
        } else {
            // Breathing out is passive: quick at first, then slow.
            let left = math::max(1.0 - progress, 0.0) / (1.0 - Breath::INSPIRATION);
            left * left * left * (4.0 - 3.0 * left)
        };
        self.level.apply(self.depth.step() * volume)
    }

    /// How far through its breath the last sample was, unless breathing has stopped.
    pub(crate) fn progress(&self) -> Option<f32> {
        (!self.is_stopped).then_some(self.last_progress)
    }

    pub(crate) const fn breath(&self) -> &Breath {
        &self.breath
    }

    /// Takes over a breath that a heart has just begun, with a length and a depth of its own.
    pub(crate) fn follow(&mut self, breath: &Breath) {
        (self.breath, self.depth) = (*breath, Ramp::new(breath.depth()));
    }

    fn report_events(&mut self, now_us: i64, progress: f32, events: &mut dyn EventSink) {
        let (breath, last_us) = (&self.breath, self.last_us);
        // What a change of settings brings about has no time of its own between the samples.
        let mut report = |time_us: i64, kind: EventKind| {
            report(
                events,
                if time_us > last_us { time_us.min(now_us) } else { now_us },
                kind,
                Label::None,
            );
        };
        if breath.is_stopped_at(now_us) != self.is_stopped {
            self.is_stopped = !self.is_stopped;
            match self.is_stopped {
                true => report(breath.end_us(), EventKind::ApnoeaOn),
                false => report(breath.start_us, EventKind::ApnoeaOff),
            }
        }
        if self.is_stopped {
            return;
        }
        if progress < self.last_progress - 0.5 {
            report(breath.start_us, EventKind::BreathOn);
        } else if self.last_progress < Breath::INSPIRATION && progress >= Breath::INSPIRATION {
            report(breath.peak_us(), EventKind::BreathPeak);
        }
    }

    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        (metric == Metric::BreathingRatePerMin)
            .then(|| if self.is_stopped { 0.0 } else { 60e6 / self.breath.period_us() as f32 })
    }
}

impl Planner<RespCondition> for Lungs {
    fn plan(_: &RespCondition, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        Ok((BreathPlan::new(values), values.level()))
    }
}

impl Engine for Lungs {
    type Plan = (BreathPlan, LevelPlan);

    fn start((breath, level): Self::Plan, rate: SampleRate, seed: u64) -> Self {
        let first_progress = Breath::new(breath).progress(0);
        Self {
            clock: Clock::new(rate),
            breath: Breath::new(breath),
            depth: Ramp::new(breath.depth),
            level: Level::new(level, seed, Purpose::BreathNoise),
            last_us: -1,
            // A breath that is already under way has had its events.
            last_progress: if first_progress > 0.0 { first_progress } else { 1.0 },
            is_stopped: false,
        }
    }

    fn now_us(&self) -> i64 {
        self.clock.now_us()
    }

    fn change(&mut self, (breath, _): Self::Plan, rate: SampleRate) {
        self.breath.change(breath, self.last_us);
        self.depth.move_to(self.breath.depth(), rate.samples_in(0.8));
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }
}
