use super::findings::findings_of_configured;
use super::leads::twelve;
use super::personal::{self, PersonalShapes};
use super::textbook::{self, TextbookShapes};
use super::{Recorded, SETTING_COUNT, Shapes};
use crate::model::{
    Channel, Configured, Engine, Error, EventSink, LEAD_II, LEAD_NAMES, LevelPlan, Lookup,
    NOISE_RUN, Plays, SignalModel, Site, with_limb_leads,
};
use crate::names::{EcgCondition, Metric};
use crate::numeric::{Bounds, HAS_ROOM, Purpose, Random, SampleRate};
use crate::subjects::{Case, Subject};

/// How many frames are rendered at a time. With more, eight leads would not fit in a PC's registers.
const LANES: usize = 4;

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
        TwelveLeads<PersonalShapes, { personal::KERNELS }>,
        Case<EcgCondition>,
        SETTING_COUNT,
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
        Configured::build(Case::new(subject, condition), sample_rate_hz, Self)
    }
}

/// Implements `SignalModel` for twelve leads.
macro_rules! twelve_leads {
    ($model:ident $(, $more:ident!())?) => {
        impl SignalModel for $model {
            settings_of_configured!();
            $($more!();)?

            fn channel(&self, index: usize) -> Option<Channel> {
                self.0.engine.channel(index)
            }

            fn channel_count(&self) -> usize {
                LEAD_NAMES.len()
            }

            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                // Not with AVX2, which takes twice as long to write these frames to uncached memory.
                self.0.engine.fill(frames.as_chunks_mut().0, events);
            }

            fn metric(&self, metric: Metric) -> Option<f32> {
                self.0.engine.recorded.metric(metric)
            }

            fn channel_metric(&self, index: usize, metric: Metric) -> Option<f32> {
                let levels = self.0.engine.recorded.levels(metric)?;
                twelve(levels).get(index).copied()
            }

            fn beat_count(&self) -> Option<u64> {
                Some(self.0.engine.recorded.heart.beat_count())
            }
        }
    };
}

twelve_leads!(TwelveLeadEcg);
twelve_leads!(SubjectTwelveLeadEcg, findings_of_configured!());

#[derive(Clone, Debug)]
struct TwelveLeads<S: Shapes<8, KERNELS>, const KERNELS: usize> {
    recorded: Recorded<S, 8, KERNELS>,
    other_noise: Random,
}

impl<S: Shapes<8, KERNELS>, const KERNELS: usize> TwelveLeads<S, KERNELS> {
    fn channel(&self, index: usize) -> Option<Channel> {
        let name = LEAD_NAMES.get(index)?;
        Some(if index == usize::from(LEAD_II) {
            self.recorded.lead_ii()
        } else {
            Channel::new(name, "mV", Bounds::new(-4.0, 4.0)).at(Site::Lead(index as u8))
        })
    }

    #[inline(always)]
    fn fill(&mut self, frames: &mut [[f32; 12]], events: &mut dyn EventSink) {
        let mut done = 0;
        // Runs are written in whole chunks; the next run overwrites what spills over.
        while let Some(rest) = frames.get_mut(done..).filter(|rest| rest.len() >= LANES)
            && self.recorded.level.suits_blocks()
        {
            let (first, count) = self.recorded.heart.next_run(rest.len() - (LANES - 1), events);
            let chunks = rest.as_chunks_mut::<LANES>().0.iter_mut().take(count.div_ceil(LANES));
            for (chunk, out) in chunks.enumerate() {
                // The other leads follow below, since working them out here would spoil the vectors.
                out.iter_mut()
                    .zip(self.recorded.heart.chunk_at(first + (chunk * LANES) as i32))
                    .for_each(|([_, _, _, _, eight @ ..], leads)| *eight = leads);
            }
            done += count;
        }
        let Some((rendered, rest)) = frames.split_at_mut_checked(done) else { return };
        let gain = self.recorded.level.gain();
        for frame in &mut *rendered {
            let [_, _, _, _, eight @ ..] = *frame;
            *frame = twelve(eight.map(|sample| sample * gain));
        }
        if HAS_ROOM && self.recorded.level.noise() > 0.0 {
            for run in rendered.chunks_mut(NOISE_RUN) {
                self.add_noise_to(run);
            }
        }
        rest.fill_with(|| self.next_frame(events));
    }

    /// As `next_frame` does, to at most `NOISE_RUN` frames.
    #[inline(always)]
    fn add_noise_to(&mut self, frames: &mut [[f32; 12]]) {
        let (mut of_ii, mut draws) = ([[0.0]; NOISE_RUN], [[0.0; 7]; NOISE_RUN]);
        let level = &mut self.recorded.level;
        level.add_noise_to(of_ii.get_mut(..frames.len()).unwrap_or_default(), [1.0]);
        self.other_noise
            .fill_gaussian(draws.get_mut(..frames.len()).unwrap_or_default().as_flattened_mut());
        for (frame, (&[noise_ii], draws)) in frames.iter_mut().zip(of_ii.iter().zip(&draws)) {
            *frame = noisy(frame, noise_ii, draws.map(|draw| level.noise() * draw));
        }
    }

    fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 12] {
        let Recorded { heart, level } = &mut self.recorded;
        let (vector, gain) = (heart.next_sample(events), level.step_gain());
        let clean = twelve(vector.map(|lead| lead * gain));
        let deviation = level.noise();
        if deviation == 0.0 {
            return clean;
        }
        noisy(
            &clean,
            level.add_noise(0.0, 1.0),
            [(); 7].map(|()| deviation * self.other_noise.gaussian()),
        )
    }
}

/// With equal, independent noise at each electrode. Leads I and II share the right arm's.
#[inline(always)]
fn noisy(clean: &[f32; 12], noise_ii: f32, [own_i, of_chest @ ..]: [f32; 7]) -> [f32; 12] {
    let [i, ii, _, _, _, _, mut chest @ ..] = *clean;
    chest.iter_mut().zip(of_chest).for_each(|(lead, noise)| *lead += noise);
    with_limb_leads(i + (0.5 * noise_ii + 0.866_025_4 * own_i), ii + noise_ii, chest)
}

impl<C, S: Shapes<8, KERNELS>, const KERNELS: usize> Plays<C> for TwelveLeads<S, KERNELS>
where
    Recorded<S, 8, KERNELS>: Plays<C>,
{
    fn plan(condition: &C, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        Recorded::<S, 8, KERNELS>::plan(condition, values)
    }

    fn plan_in_use(&self, condition: &C, values: &dyn Lookup) -> Result<Self::Plan, Error> {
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
