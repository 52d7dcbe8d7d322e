//! The clinical ECG model: Gaussian kernels placed in time by a rhythm.

mod complex;
mod conditions;
mod free_waves;
mod heart;
mod leads;
mod limits;
mod marks;
mod plan;
mod qrs_fit;
mod readings;
mod rhythm;
mod timing;
mod trace;
mod twelve_lead;

use conditions::STANDARD_RANGE_MV;
use heart::Heart;
use plan::HeartPlan;
pub use twelve_lead::TwelveLeadEcg;

use crate::model::{
    Channel, Configured, Engine, Error, EventSink, Family, Ignore, LEAD_II, Level, LevelPlan,
    Lookup, SignalModel, Site,
};
use crate::names::{EcgCondition, Metric};
use crate::numeric::kernel::LANES;
use crate::numeric::{Bounds, Purpose, SampleRate};
use crate::physiology::BreathPlan;

const SETTING_COUNT: usize = EcgCondition::SETTINGS.len();

/// Lead II of a heart in any of the catalogue's rhythms, in millivolts.
///
/// ```
/// use biosim_core::{Ecg, EcgCondition, Metric, Setting, SignalModel};
///
/// let mut ecg = Ecg::new(EcgCondition::Normal, 500.0)?;
/// ecg.configure(None, &[(Setting::HeartRateBpm, 60.0), (Setting::RMv, 1.5)])?;
/// let mut second = [0.0; 500];
/// ecg.fill(&mut second);
/// assert!((second.into_iter().fold(0.0, f32::max) - 1.5).abs() < 0.015);
/// assert_eq!(ecg.metric(Metric::HeartRateBpm), Some(60.0));
///
/// // The next beat is ventricular tachycardia.
/// ecg.set_condition(EcgCondition::Vt.into())?;
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ecg(Configured<Recorded<1>, SETTING_COUNT>);

impl Ecg {
    /// A heart in this rhythm, with the rhythm's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: EcgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

pub(crate) const fn lead_ii(fitted: Bounds) -> Channel {
    Channel::new("II", "mV", STANDARD_RANGE_MV).with_fitted_range(fitted).at(Site::Lead(LEAD_II))
}

impl SignalModel for Ecg {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        (index == 0).then(|| lead_ii(self.0.values.condition.row().range_mv))
    }

    fn channel_count(&self) -> usize {
        1
    }

    #[inline]
    fn next_sample(&mut self) -> f32 {
        self.0.engine.next_sample(&mut Ignore)
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let Recorded { heart, level } = &mut self.0.engine;
        let mut rest = &mut *frames;
        // Runs are written in whole chunks; the next run overwrites what spills over.
        while rest.len() >= LANES {
            let (count, chunks) = heart.next_run(rest.len() - (LANES - 1), events);
            for (out, [chunk]) in rest.as_chunks_mut::<LANES>().0.iter_mut().zip(chunks) {
                *out = chunk;
            }
            rest = rest.get_mut(count..).unwrap_or_default();
        }
        for sample in rest {
            [*sample] = heart.next_sample(events);
        }
        level.apply_to_block(frames);
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        self.0.engine.metric(metric)
    }

    fn beat_count(&self) -> Option<u64> {
        Some(self.0.engine.heart.beat_count())
    }
}

/// A heart with the gain and noise of its lead II.
#[derive(Clone, Debug)]
pub(crate) struct Recorded<const N: usize> {
    pub(crate) heart: Heart<N>,
    level: Level,
}

impl Recorded<1> {
    #[inline]
    pub(crate) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        let [sample] = self.heart.next_sample(events);
        self.level.apply(sample)
    }
}

impl<const N: usize> Recorded<N> {
    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        self.heart.metric(metric, self.level.gain())
    }
}

impl<const N: usize> Engine for Recorded<N> {
    type Condition = EcgCondition;
    type Plan = (HeartPlan<N>, BreathPlan, LevelPlan);

    fn plan(condition: EcgCondition, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Ok((HeartPlan::new(condition, values)?, BreathPlan::new(values), values.level()))
    }

    fn start((heart, breath, level): Self::Plan, rate: SampleRate, seed: u64) -> Self {
        Self {
            heart: Heart::new(heart, breath, rate, seed),
            level: Level::new(level, seed, Purpose::Noise),
        }
    }

    fn now_us(&self) -> i64 {
        self.heart.now_us()
    }

    fn change(&mut self, (heart, breath, _): Self::Plan, _: SampleRate) {
        self.heart.change(&heart, breath);
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }
}
