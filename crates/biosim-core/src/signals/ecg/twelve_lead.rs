use super::findings::findings_of_configured;
use super::leads::{noisy, twelve};
use super::personal::{self, SubjectShapes};
use super::textbook::{self, TextbookShapes};
use super::{Recorded, SETTING_COUNT, SUBJECT_SETTING_COUNT, Shapes, skip_of_subject};
use crate::model::{
    Channel, Configured, Engine, Error, EventSink, LEAD_NAMES, LevelPlan, NOISE_RUN, Planner,
    SettingLookup, SignalModel,
};
use crate::names::{EcgCondition, Metric};
use crate::numeric::{IS_HOSTED, Purpose, Random, SampleRate, keep_in_order, with_wide_vectors};
use crate::subjects::{Subject, SubjectCondition};

/// Fewer frames are not worth setting up a run.
const SHORTEST_RUN: usize = 4;

/// The twelve standard leads of the textbook patient, in millivolts: I, II, III, aVR, aVL, aVF and V1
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
pub struct TwelveLeadEcg(
    Configured<TwelveLeads<TextbookShapes<8>, { textbook::KERNELS }>, EcgCondition, SETTING_COUNT>,
);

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

/// As [`TwelveLeadEcg`], of a [`Subject`].
/// Lead II, the events and the metrics are those of a [`SubjectEcg`](crate::SubjectEcg).
#[derive(Clone, Debug)]
pub struct SubjectTwelveLeadEcg(
    Configured<
        TwelveLeads<SubjectShapes, { personal::KERNELS }>,
        SubjectCondition<EcgCondition>,
        SUBJECT_SETTING_COUNT,
    >,
);

impl SubjectTwelveLeadEcg {
    /// This person's heart in this rhythm.
    ///
    /// # Errors
    ///
    /// As [`TwelveLeadEcg::new`].
    pub fn new(
        subject: &Subject,
        condition: EcgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, condition, sample_rate_hz, |model| model)
    }
}

wrapped_subject!(SubjectTwelveLeadEcg, core::convert::identity);

/// Implements `SignalModel` for twelve leads.
macro_rules! twelve_leads {
    ($model:ident $(, $more:ident!($($path:tt)*))*) => {
        impl SignalModel for $model {
            settings_of_configured!();
            $($more!($($path)*);)*

            fn channel(&self, index: usize) -> Option<Channel> {
                self.0.engine.channel(index)
            }

            fn channel_count(&self) -> usize {
                LEAD_NAMES.len()
            }

            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                self.0.engine.fill(frames.as_chunks_mut().0, events);
            }

            fn metric(&self, metric: Metric) -> Option<f32> {
                self.0.engine.recorded.metric(metric)
            }

            fn channel_metric(&self, index: usize, metric: Metric) -> Option<f32> {
self.0.engine.recorded.lead_metric(index, metric)
            }

            fn beat_count(&self) -> Option<u64> {
                Some(self.0.engine.recorded.heart.beat_count())
            }
        }
    };
}

twelve_leads!(TwelveLeadEcg);
twelve_leads!(SubjectTwelveLeadEcg, findings_of_configured!(), skip_of_subject!(recorded.heart));

#[derive(Clone, Debug)]
struct TwelveLeads<S: Shapes<8, KERNELS>, const KERNELS: usize> {
    recorded: Recorded<S, 8, KERNELS>,
    other_noise: Random,
}

impl<S: Shapes<8, KERNELS>, const KERNELS: usize> TwelveLeads<S, KERNELS> {
    fn channel(&self, index: usize) -> Option<Channel> {
        Recorded::<S, 8, KERNELS>::lead(index, self.recorded.lead_ii())
    }

    fn fill(&mut self, frames: &mut [[f32; 12]], events: &mut dyn EventSink) {
        let mut rest = frames;
        while IS_HOSTED && rest.len() >= SHORTEST_RUN && self.recorded.level.suits_blocks() {
            let run = rest.split_off_mut(..rest.len().min(NOISE_RUN)).unwrap_or_default();
            with_wide_vectors(
                #[inline(always)]
                || self.fill_run(run, events),
            );
        }
        rest.fill_with(|| twelve(self.recorded.next_leads(&mut self.other_noise, events)));
    }

    /// As `next_leads` does, to at most `NOISE_RUN` frames.
    #[inline(always)]
    fn fill_run(&mut self, frames: &mut [[f32; 12]], events: &mut dyn EventSink) {
        let Recorded { heart, level } = &mut self.recorded;
        let mut eights = [[0.0; 8]; NOISE_RUN];
        let eights = eights.get_mut(..frames.len()).unwrap_or_default();
        let mut rest = &mut *eights;
        while !rest.is_empty() {
            let (first, count) = heart.next_run(rest.len(), events);
            for (index, eight) in (first..).zip(rest.split_off_mut(..count).unwrap_or_default()) {
                [*eight] = heart.chunk_at(index);
            }
        }
        let gain = level.gain();
        eights.as_flattened_mut().iter_mut().for_each(|sample| *sample *= gain);
        if level.noise() > 0.0 {
            let (mut of_ii, mut draws) = ([[0.0]; NOISE_RUN], [[0.0; 7]; NOISE_RUN]);
            level.add_noise_to(of_ii.get_mut(..frames.len()).unwrap_or_default(), [1.0]);
            let others = draws.get_mut(..frames.len()).unwrap_or_default().as_flattened_mut();
            self.other_noise.fill_gaussian(others);
            others.iter_mut().for_each(|draw| *draw *= level.noise());
            for (eight, (&[noise_ii], &draws)) in eights.iter_mut().zip(of_ii.iter().zip(&draws)) {
                keep_in_order();
                *eight = noisy(*eight, noise_ii, draws);
            }
        }
        for (frame, eight) in frames.iter_mut().zip(eights) {
            keep_in_order();
            *frame = twelve(*eight);
        }
    }
}

impl<C, S: Shapes<8, KERNELS>, const KERNELS: usize> Planner<C> for TwelveLeads<S, KERNELS>
where
    Recorded<S, 8, KERNELS>: Planner<C>,
{
    fn plan(condition: &C, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        Recorded::<S, 8, KERNELS>::plan(condition, values)
    }

    fn replan(
        &self,
        condition: &C,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        self.recorded.replan(condition, values, old)
    }

    fn plan_in_use(&self, condition: &C, values: &dyn SettingLookup) -> Result<Self::Plan, Error> {
        self.recorded.plan_in_use(condition, values)
    }
}

impl<S: Shapes<8, KERNELS>, const KERNELS: usize> Engine for TwelveLeads<S, KERNELS> {
    type Plan = <Recorded<S, 8, KERNELS> as Engine>::Plan;

    #[inline(always)]
    fn start(plan: Self::Plan, rate: SampleRate, seed: u64) -> Self {
        let other_noise = Random::new(seed, Purpose::OtherLeadNoise);
        Self { recorded: Recorded::start(plan, rate, seed), other_noise }
    }

    fn restart(&mut self, plan: Self::Plan, rate: SampleRate, seed: u64) {
        self.recorded.restart(plan, rate, seed);
        self.other_noise = Random::new(seed, Purpose::OtherLeadNoise);
    }

    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.recorded.lead_in(rate, seed);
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
