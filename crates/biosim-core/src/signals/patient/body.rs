//! The engine of a patient: a heart, a finger and lungs that keep one time.

use super::PatientCondition;
use super::circulation::{Circulation, CirculationPlan};
use crate::model::{Channel, Engine, Error, EventSink, LevelPlan, Planner, SettingLookup};
use crate::names::{EcgCondition, Metric, PpgCondition};
use crate::numeric::{Bounds, Purpose, Random, SampleRate, math};
use crate::physiology::BreathPlan;
use crate::signals::ecg::personal::{self, SubjectShapes};
use crate::signals::ecg::textbook::{self, TextbookShapes};
use crate::signals::ecg::{HeartPlan, OfTextbook, Recorded, Shapes};
use crate::signals::ppg::probe::{Probe, ProbePlan};
use crate::signals::ppg::vessels::{SubjectVessels, Textbook, Vessels};
use crate::signals::resp::{self, Lungs};
use crate::subjects::SubjectCondition;

#[derive(Clone, Debug)]
pub(super) struct Body<S: Shapes<N, KERNELS>, V: Vessels, const N: usize, const KERNELS: usize> {
    pub(super) circulation: Circulation<S, V, N, KERNELS>,
    other_noise: Random,
    probe: Probe,
    lungs: Lungs,
}

pub(super) type TextbookBody = Body<TextbookShapes<1>, Textbook, 1, { textbook::KERNELS }>;
pub(super) type SubjectBody<const N: usize> =
    Body<SubjectShapes, SubjectVessels, N, { personal::KERNELS }>;

impl<S: Shapes<N, KERNELS>, V: Vessels, const N: usize, const KERNELS: usize>
    Body<S, V, N, KERNELS>
{
    const LEADS: usize = Recorded::<S, N, KERNELS>::LEADS;

    pub(super) const fn channel_count(&self) -> usize {
        Self::LEADS + 3
    }

    pub(super) fn channel(&self, index: usize, values: &dyn SettingLookup) -> Option<Channel> {
        match index.checked_sub(Self::LEADS) {
            None => Recorded::<S, N, KERNELS>::lead(index, self.circulation.ecg.lead_ii()),
            Some(2) => Some(math::either(
                self.circulation.ecg.heart.varies_breaths(),
                resp::VARIED_CHANNEL,
                resp::CHANNEL,
            )),
            Some(colour) => {
                let fitted =
                    self.circulation.finger.plan.vessels.widened(Bounds::new(-0.005, 0.075));
                ProbePlan::new(values).channel(colour, self.noise_height(), fitted)
            }
        }
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        let of_the_pulse = || self.circulation.pulse_metric(metric, &self.probe);
        self.circulation
            .ecg
            .metric(metric)
            .or_else(|| self.lungs.metric(metric))
            .or_else(of_the_pulse)
    }

    pub(super) const fn beat_count(&self) -> u64 {
        self.circulation.ecg.heart.beat_count()
    }

    pub(super) fn fill(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        for frame in frames.chunks_exact_mut(self.channel_count()) {
            self.next_frame(frame, events);
        }
    }

    fn next_frame(&mut self, frame: &mut [f32], events: &mut dyn EventSink) {
        let (leads, pulse) = self.circulation.next(&mut self.other_noise, events);
        let breath = self.circulation.ecg.heart.breath();
        if S::CAN_VARY_BREATHS && !breath.is_varied_like(self.lungs.breath()) {
            self.lungs.follow(breath);
        }
        let [infrared, red] = match self.probe.is_steady() {
            true => self.probe.light(pulse),
            false => {
                self.probe.changing_light(|probe| probe.light(pulse), self.noise_height(), 0.0)
            }
        };
        let others = [infrared, red, self.lungs.next_sample(events)];
        Recorded::<S, N, KERNELS>::write(frame, leads, others);
    }

    /// The pulse height that noise is measured against: a normal one where there is no pulse.
    fn noise_height(&self) -> f32 {
        let perfusion = self.circulation.finger.plan.perfusion;
        if perfusion > 0.0 { perfusion } else { 0.04 }
    }
}

pub(super) struct Plan<S, V> {
    circulation: CirculationPlan<S, V>,
    probe: ProbePlan,
}

impl<S, V> Plan<S, V> {
    fn new(
        rhythm: EcgCondition,
        ecg: (HeartPlan<S>, BreathPlan, LevelPlan),
        vessels: impl FnOnce(PpgCondition) -> V,
        values: &dyn SettingLookup,
    ) -> Self {
        Self {
            circulation: CirculationPlan::new(rhythm, ecg, vessels, values),
            probe: ProbePlan::new(values),
        }
    }
}

impl Planner<PatientCondition> for TextbookBody {
    fn plan(
        &PatientCondition(rhythm): &PatientCondition,
        values: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        Ok(Plan::new(
            rhythm,
            OfTextbook::<1>::plan(&rhythm, values)?,
            |like| &like.row().shape,
            values,
        ))
    }

    fn replan(
        &self,
        &PatientCondition(rhythm): &PatientCondition,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        let ecg = self.circulation.ecg.replan(&rhythm, values, old)?;
        Ok(Plan::new(rhythm, ecg, |like| &like.row().shape, values))
    }
}

impl<const N: usize> Planner<SubjectCondition<PatientCondition>> for SubjectBody<N> {
    fn plan(
        case: &SubjectCondition<PatientCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        Plan::of_subject(case, values, None)
    }

    fn replan(
        &self,
        case: &SubjectCondition<PatientCondition>,
        values: &dyn SettingLookup,
        old: &dyn SettingLookup,
    ) -> Result<Self::Plan, Error> {
        Plan::of_subject(case, values, self.circulation.ecg.plan_if_alike(values, old))
    }
}

impl Plan<SubjectShapes, SubjectVessels> {
    fn of_subject(
        case: &SubjectCondition<PatientCondition>,
        values: &dyn SettingLookup,
        alike: Option<&HeartPlan<SubjectShapes>>,
    ) -> Result<Self, Error> {
        let ecg =
            (HeartPlan::of_subject(case, values, alike)?, BreathPlan::new(values), values.level());
        Ok(Self::new(
            case.condition.0,
            ecg,
            |like| SubjectVessels::new(&case.subject, like),
            values,
        ))
    }
}

impl<S: Shapes<N, KERNELS>, V: Vessels, const N: usize, const KERNELS: usize> Engine
    for Body<S, V, N, KERNELS>
{
    type Plan = Plan<S, V>;

    #[inline(always)]
    fn start(plan: Plan<S, V>, rate: SampleRate, seed: u64) -> Self {
        let (_, breath, level) = plan.circulation.ecg;
        let breath = Recorded::<S, N, KERNELS>::first_breath(&plan.circulation.ecg.0, breath, seed);
        Self {
            circulation: Circulation::start(plan.circulation, rate, seed),
            other_noise: Random::new(seed, Purpose::OtherLeadNoise),
            probe: Probe::new(plan.probe, seed),
            lungs: Lungs::start((breath, level), rate, seed),
        }
    }

    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.circulation.lead_in(rate, seed);
    }

    fn now_us(&self) -> i64 {
        self.circulation.ecg.now_us()
    }

    fn change(&mut self, plan: Plan<S, V>, rate: SampleRate) {
        let (_, breath, level) = plan.circulation.ecg;
        self.circulation.change(plan.circulation, rate);
        self.probe.change(plan.probe, rate);
        self.lungs.change((breath, level), rate);
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.circulation.ecg.change_level(level, rate);
        self.probe.change_level(level, rate);
        self.lungs.change_level(level, rate);
    }
}
