use super::leads;
use super::{EcgCondition, Recorded, SETTING_COUNT, lead_ii};
use crate::model::{
    Channel, Configured, Engine, Error, EventSink, LEAD_II, LEAD_NAMES, LevelPlan, Lookup,
    SignalModel, Site, with_limb_leads,
};
use crate::names::Metric;
use crate::numeric::kernel::LANES;
use crate::numeric::{Bounds, Purpose, Random, SampleRate};

/// The twelve standard leads of one heart vector, in millivolts: I, II, III, aVR, aVL, aVF and V1
/// to V6. Lead II, the events and the metrics are those of an [`Ecg`](crate::Ecg) with the same
/// settings and seed. [`next_sample`](SignalModel::next_sample) gives lead I, and
/// [`fill`](SignalModel::fill) needs room for all twelve leads to give anything.
///
/// ```
/// use biosim_core::{EcgCondition, Setting, SignalModel, Territory, TwelveLeadEcg};
///
/// let mut ecg = TwelveLeadEcg::new(EcgCondition::StElevation, 500.0)?;
/// ecg.set(Setting::StTerritory, Territory::Anterior.into())?;
/// let mut frames = [[0.0; 12]; 500];
/// ecg.fill(frames.as_flattened_mut());
/// assert!(frames.iter().all(|&[i, ii, iii, ..]| (i + iii - ii).abs() < 1e-6));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TwelveLeadEcg(Configured<TwelveLeads, SETTING_COUNT>);

impl TwelveLeadEcg {
    /// A heart in this rhythm, with the rhythm's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: EcgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

impl SignalModel for TwelveLeadEcg {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        let name = LEAD_NAMES.get(index)?;
        Some(if index == usize::from(LEAD_II) {
            lead_ii(self.0.values.condition.row().range_mv)
        } else {
            Channel::new(name, "mV", Bounds::new(-4.0, 4.0)).at(Site::Lead(index as u8))
        })
    }

    fn channel_count(&self) -> usize {
        LEAD_NAMES.len()
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let engine = &mut self.0.engine;
        let mut rest = frames.as_chunks_mut::<12>().0;
        // Runs are written in whole chunks; the next run overwrites what spills over.
        while rest.len() >= LANES && engine.recorded.level.is_plain() {
            let gain = engine.recorded.level.gain();
            let (count, chunks) = engine.recorded.heart.next_run(rest.len() - (LANES - 1), events);
            for (out, chunk) in rest.as_chunks_mut::<LANES>().0.iter_mut().zip(chunks) {
                let [ii, i, v2] = chunk.map(|lead| lead.map(|sample| sample * gain));
                for (((frame, ii), i), v2) in out.iter_mut().zip(ii).zip(i).zip(v2) {
                    *frame = leads::project([ii, i, v2]);
                }
            }
            rest = rest.get_mut(count..).unwrap_or_default();
        }
        for frame in rest {
            *frame = engine.next_frame(events);
        }
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        self.0.engine.recorded.metric(metric)
    }

    fn beat_count(&self) -> Option<u64> {
        Some(self.0.engine.recorded.heart.beat_count())
    }
}

#[derive(Clone, Debug)]
struct TwelveLeads {
    recorded: Recorded<3>,
    other_noise: Random,
}

impl TwelveLeads {
    fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 12] {
        let Recorded { heart, level } = &mut self.recorded;
        let (vector, gain) = (heart.next_sample(events), level.step_gain());
        let clean = leads::project(vector.map(|lead| lead * gain));
        let deviation = level.noise();
        if deviation == 0.0 {
            return clean;
        }
        // Equal, independent noise at each electrode: leads I and II share the right arm's.
        let [i, ii, _, _, _, _, chest @ ..] = clean;
        let noise_ii = level.add_noise(0.0, 1.0);
        let mut draw = || deviation * self.other_noise.gaussian();
        let noise_i = 0.5 * noise_ii + 0.866_025_4 * draw();
        with_limb_leads(i + noise_i, ii + noise_ii, chest.map(|lead| lead + draw()))
    }
}

impl Engine for TwelveLeads {
    type Condition = EcgCondition;
    type Plan = <Recorded<3> as Engine>::Plan;

    fn plan(condition: EcgCondition, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Recorded::plan(condition, values)
    }

    fn start(plan: Self::Plan, rate: SampleRate, seed: u64) -> Self {
        let other_noise = Random::new(seed, Purpose::OtherLeadNoise);
        Self { recorded: Recorded::start(plan, rate, seed), other_noise }
    }

    fn now_us(&self) -> i64 {
        self.recorded.now_us()
    }

    fn change(&mut self, plan: Self::Plan, rate: SampleRate) {
        self.recorded.change(plan, rate);
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.recorded.change_level(level, rate);
    }
}
