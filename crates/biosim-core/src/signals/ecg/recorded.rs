//! The engine of every ECG.

use super::heart::Heart;
use super::personal::{self, PersonalShapes};
use super::plan::HeartPlan;
use super::shapes::Shapes;
use super::textbook::{self, TextbookShapes};
use crate::model::{Channel, Engine, Error, EventSink, Level, LevelPlan, Lookup, Plays};
use crate::names::{EcgCondition, Metric};
use crate::numeric::renderer::LANES;
use crate::numeric::{Purpose, SampleRate};
use crate::physiology::BreathPlan;
use crate::subjects::Case;

/// A heart with the gain and noise of its lead II.
///
/// What each sample reads comes first, where a Cortex-M reaches it in one instruction.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Recorded<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> {
    pub(super) level: Level,
    pub(crate) heart: Heart<S, N, KERNELS>,
}

pub(crate) type OfTextbook<const N: usize> = Recorded<TextbookShapes<N>, N, { textbook::KERNELS }>;
pub(crate) type OfSubject<const N: usize> = Recorded<PersonalShapes, N, { personal::KERNELS }>;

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
                out.copy_from_slice(heart.chunk_at(first + (chunk * LANES) as i32).as_flattened());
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

    pub(super) fn levels(&self, metric: Metric) -> Option<[f32; N]> {
        Some(self.heart.levels(metric)?.map(|mv| self.level.gain() * mv))
    }

    pub(crate) fn lead_ii(&self) -> Channel {
        super::lead_ii(self.heart.range_mv())
    }

    /// The breath as this heart meets it at the first sample.
    pub(crate) fn first_breath(heart: &HeartPlan<S>, breath: BreathPlan, seed: u64) -> BreathPlan {
        if heart.shapes.starts_anywhere() { breath.starting_anywhere(seed) } else { breath }
    }
}

impl<const N: usize> Plays<EcgCondition> for OfTextbook<N> {
    fn plan(&condition: &EcgCondition, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Self::plan_with(condition, values, None)
    }

    fn replan(
        &self,
        &condition: &EcgCondition,
        values: &dyn Lookup,
        old: &dyn Lookup,
    ) -> Result<Self::Plan, Error> {
        Self::plan_with(
            condition,
            values,
            self.heart.plan().shapes_if_alike(condition, values, old),
        )
    }
}

impl<const N: usize> OfTextbook<N> {
    #[inline(never)]
    fn plan_with(
        condition: EcgCondition,
        values: &dyn Lookup,
        alike: Option<&TextbookShapes<N>>,
    ) -> Result<<Self as Engine>::Plan, Error> {
        Ok((
            HeartPlan::textbook(condition, values, alike)?,
            BreathPlan::new(values),
            values.level(),
        ))
    }
}

impl<const N: usize> Plays<Case<EcgCondition>> for OfSubject<N> {
    fn plan(case: &Case<EcgCondition>, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Ok((
            HeartPlan::personal(case.condition, &case.subject, case.findings, values)?,
            BreathPlan::new(values),
            values.level(),
        ))
    }

    fn plan_in_use(
        &self,
        _: &Case<EcgCondition>,
        values: &dyn Lookup,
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
