//! The engine of every ECG.

use super::heart::Heart;
use super::leads::{noisy, twelve};
use super::personal::{self, SubjectShapes};
use super::plan::HeartPlan;
use super::shapes::Shapes;
use super::textbook::{self, Shape, TextbookShapes};
use crate::model::{
    Channel, Engine, Error, EventSink, LEAD_II, LEAD_NAMES, Level, LevelPlan, Planner,
    SettingLookup, Site,
};
use crate::names::{EcgCondition, Metric, Setting};
use crate::numeric::renderer::LANES;
use crate::numeric::{Bounds, Placeholder, Purpose, Random, SampleRate};
use crate::physiology::BreathPlan;
use crate::subjects::SubjectCondition;

/// A heart with the gain and noise of its lead II.
#[derive(Clone, Debug)]
pub(crate) struct Recorded<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> {
    pub(super) level: Level,
    pub(crate) heart: Heart<S, N, KERNELS>,
}

pub(crate) type OfTextbook<const N: usize> = Recorded<TextbookShapes<N>, N, { textbook::KERNELS }>;
pub(crate) type OfSubject<const N: usize> = Recorded<SubjectShapes, N, { personal::KERNELS }>;

impl<S: Shapes<1, KERNELS>, const KERNELS: usize> Recorded<S, 1, KERNELS> {
    #[inline(always)]
    pub(crate) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        let [sample] = self.heart.next_sample(events);
        self.level.apply(sample)
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let Self { heart, level } = self;
        let mut rest = &mut *frames;
        // Runs are written in whole chunks; the next run overwrites what spills over.
        while rest.len() >= LANES {
            let (first, count) = heart.next_run(rest.len() - (LANES - 1), events);
            let chunks = rest.as_chunks_mut::<LANES>().0.iter_mut().take(count.div_ceil(LANES));
            for (chunk, out) in chunks.enumerate() {
                out.copy_from_slice(
                    heart.chunk_at::<LANES>(first + (chunk * LANES) as i32).as_flattened(),
                );
            }
            rest = rest.get_mut(count..).unwrap_or_default();
        }
        for sample in rest {
            [*sample] = heart.next_sample(events);
        }
        level.apply_to_block(frames);
    }
}

impl<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> Recorded<S, N, KERNELS> {
    pub(crate) fn metric(&self, metric: Metric) -> Option<f32> {
        self.heart.metric(metric, self.level.gain())
    }

    /// How many channels it is shown in: lead II, or all twelve.
    pub(crate) const LEADS: usize = if N == 1 { 1 } else { LEAD_NAMES.len() };

    /// One of those, given what lead II is.
    pub(crate) fn lead(index: usize, lead_ii: Channel) -> Option<Channel> {
        let name = LEAD_NAMES.get(index).filter(|_| index < Self::LEADS)?;
        Some(if N == 1 || index == usize::from(LEAD_II) {
            lead_ii
        } else {
            Channel::new(name, "mV", Bounds::new(-4.0, 4.0)).at(Site::Lead(index as u8))
        })
    }

    pub(crate) fn lead_metric(&self, index: usize, metric: Metric) -> Option<f32> {
        let levels = self.heart.levels(metric)?.map(|mv| self.level.gain() * mv);
        twelve(*levels.first_chunk()?).get(index).copied()
    }

    /// The next sample of each independent lead, with gain and noise.
    pub(crate) fn next_leads(
        &mut self,
        other_noise: &mut Random,
        events: &mut dyn EventSink,
    ) -> [f32; N] {
        let mut leads = self.heart.next_sample(events);
        let Some(eight) = leads.first_chunk_mut() else {
            return leads.map(|lead_ii| self.level.apply(lead_ii));
        };
        let (gain, deviation) = (self.level.step_gain(), self.level.noise());
        *eight = eight.map(|lead| lead * gain);
        if deviation > 0.0 {
            let noise_ii = self.level.add_noise(0.0, 1.0);
            *eight = noisy(*eight, noise_ii, [(); 7].map(|()| deviation * other_noise.gaussian()));
        }
        leads
    }

    /// Fills a frame with the leads, and then with the other channels.
    pub(crate) fn write<const OTHERS: usize>(
        frame: &mut [f32],
        leads: [f32; N],
        others: [f32; OTHERS],
    ) {
        if let Some((first, last)) = frame.split_last_chunk_mut() {
            *last = others;
            match (first.first_chunk_mut(), leads.first_chunk()) {
                (Some(all), Some(&eight)) => *all = twelve(eight),
                _ => first.iter_mut().zip(leads).for_each(|(sample, lead)| *sample = lead),
            }
        }
    }

    pub(crate) fn lead_ii(&self) -> Channel {
        super::lead_ii(self.heart.range_mv())
    }

    /// Its plan, if new values ask for the same QRS as the `old` ones, which is slow to fit.
    pub(crate) fn plan_if_alike(
        &self,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Option<&HeartPlan<S>> {
        let of_the_qrs = &[Setting::QMv, Setting::RMv, Setting::SMv, Setting::AxisDeg];
        let is_same = |&setting: &Setting| values.chosen(setting) == old.chosen(setting);
        of_the_qrs.iter().all(is_same).then_some(self.heart.plan())
    }

    /// The breath as this heart meets it at the first sample.
    pub(crate) fn first_breath(heart: &HeartPlan<S>, breath: BreathPlan, seed: u64) -> BreathPlan {
        if heart.shapes.starts_anywhere() { breath.starting_anywhere(seed) } else { breath }
    }
}

impl<const N: usize> Planner<EcgCondition> for OfTextbook<N> {
    fn plan(&condition: &EcgCondition, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        Self::plan_with(condition, values, None)
    }

    fn replan(
        &self,
        &condition: &EcgCondition,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        let alike = self.plan_if_alike(values, old).filter(|plan| plan.condition == condition);
        Self::plan_with(condition, values, alike.map(|plan| &plan.shapes.usual))
    }
}

impl<const N: usize> OfTextbook<N> {
    fn plan_with(
        condition: EcgCondition,
        values: &dyn SettingLookup,
        alike: Option<&Shape<N>>,
    ) -> Result<<Self as Engine>::Plan, Error> {
        Ok((
            HeartPlan::textbook(condition, values, alike)?,
            BreathPlan::new(values),
            values.level(),
        ))
    }
}

impl<const N: usize> Planner<SubjectCondition<EcgCondition>> for OfSubject<N> {
    fn plan(
        case: &SubjectCondition<EcgCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        Ok((HeartPlan::of_subject(case, values, None)?, BreathPlan::new(values), values.level()))
    }

    fn replan(
        &self,
        case: &SubjectCondition<EcgCondition>,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        let alike = self.plan_if_alike(values, old);
        Ok((HeartPlan::of_subject(case, values, alike)?, BreathPlan::new(values), values.level()))
    }

    fn plan_in_use(
        &self,
        _: &SubjectCondition<EcgCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        Ok((*self.heart.plan(), BreathPlan::new(values), values.level()))
    }
}

impl<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> Engine
    for Recorded<S, N, KERNELS>
{
    type Plan = (HeartPlan<S>, BreathPlan, LevelPlan);

    #[inline(always)]
    fn start((heart, breath, level): Self::Plan, rate: SampleRate, seed: u64) -> Self {
        Self {
            heart: Heart::new(heart, Self::first_breath(&heart, breath, seed), rate, seed),
            level: Level::new(level, seed, Purpose::Noise),
        }
    }

    fn restart(&mut self, (heart, breath, level): Self::Plan, rate: SampleRate, seed: u64) {
        self.heart.renew(&heart, Self::first_breath(&heart, breath, seed), rate, seed);
        self.level = Level::new(level, seed, Purpose::Noise);
        self.heart.lead_in();
    }

    fn lead_in(&mut self, _: SampleRate, _: u64) {
        self.heart.lead_in();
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

placeholder!(where [S: Shapes<N, K, BeatToBeat: Placeholder> + Placeholder, const N: usize, const K: usize] Recorded<S, N, K> {
    level heart
});
