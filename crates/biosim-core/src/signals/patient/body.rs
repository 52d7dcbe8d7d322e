//! The engine of a patient: a heart, a finger and lungs that keep one time.

use super::PatientCondition;
use super::artery::{Artery, ArteryPlan};
use crate::model::{Channel, Engine, Error, Event, EventSink, LevelPlan, Lookup, Plays};
use crate::names::{EcgCondition, Label, Metric, PpgCondition, Setting};
use crate::numeric::{Bounds, SampleRate};
use crate::physiology::BreathPlan;
use crate::signals::ecg::personal::{self, PersonalShapes};
use crate::signals::ecg::textbook::{self, TextbookShapes};
use crate::signals::ecg::{HeartPlan, OfTextbook, Recorded, Shapes};
use crate::signals::ppg::finger::{Finger, FingerPlan};
use crate::signals::ppg::probe::{Probe, ProbePlan};
use crate::signals::ppg::vessels::{OwnVessels, Textbook, Vessels};
use crate::signals::resp::{self, Lungs};
use crate::subjects::Case;

#[derive(Clone, Debug)]
pub(super) struct Body<S: Shapes<1, KERNELS>, V: Vessels, const KERNELS: usize> {
    ecg: Recorded<S, 1, KERNELS>,
    finger: Finger<Artery, V>,
    probe: Probe,
    lungs: Lungs,
}

pub(super) type TextbookBody = Body<TextbookShapes<1>, Textbook, { textbook::KERNELS }>;
pub(super) type SubjectBody = Body<PersonalShapes, OwnVessels, { personal::KERNELS }>;

impl<S: Shapes<1, KERNELS>, V: Vessels, const KERNELS: usize> Body<S, V, KERNELS> {
    pub(super) fn channel(&self, index: usize, values: &dyn Lookup) -> Option<Channel> {
        match index {
            0 => Some(self.ecg.lead_ii()),
            3 => Some(resp::CHANNEL),
            _ => {
                let fitted = self.finger.plan.vessels.widened(Bounds::new(-0.005, 0.075));
                ProbePlan::new(values).channel(index - 1, self.noise_height(), fitted)
            }
        }
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        let Self { ecg, finger, probe, lungs } = self;
        let has_pulse = ecg.metric(Metric::RrMs).is_some() || metric == Metric::DcMv;

        ecg.metric(metric)
            .or_else(|| lungs.metric(metric))
            .or_else(|| finger.metric(metric, probe).filter(|_| has_pulse))
    }

    pub(super) const fn beat_count(&self) -> u64 {
        self.ecg.heart.beat_count()
    }

    pub(super) fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 4] {
        let lead_ii = self.ecg.next_sample(&mut |event: Event| {
            if let Label::Beat(kind) = event.label() {
                self.finger.strokes.eject(event.time_us() as i64, kind);
                self.finger.curve.span.close();
            }
            events.event(event);
        });
        let pulse = self.finger.next_sample(events);
        let [infrared, red] = match self.probe.is_steady() {
            true => self.probe.light(pulse),
            false => {
                self.probe.changing_light(|probe| probe.light(pulse), self.noise_height(), 0.0)
            }
        };
        [lead_ii, infrared, red, self.lungs.next_sample(events)]
    }

    /// The pulse height that noise is measured against: a normal one where there is no pulse.
    fn noise_height(&self) -> f32 {
        if self.finger.plan.perfusion > 0.0 { self.finger.plan.perfusion } else { 0.04 }
    }
}

pub(super) struct Plan<S, V> {
    ecg: (HeartPlan<S>, BreathPlan, LevelPlan),
    finger: FingerPlan<V>,
    probe: ProbePlan,
    artery: ArteryPlan,
}

impl<S, V> Plan<S, V> {
    /// `vessels` gives those of a finger in a condition.
    fn new(
        rhythm: EcgCondition,
        ecg: (HeartPlan<S>, BreathPlan, LevelPlan),
        vessels: impl FnOnce(PpgCondition) -> V,
        values: &dyn Lookup,
    ) -> Self {
        let artery = ArteryPlan {
            transit_us: (1e3 * values.number(Setting::TransitTimeMs) + 0.5) as u32,
            usual_us: ecg.0.mean_interval_us(),
            pumps_poorly: rhythm.row().pumps_poorly,
        };
        let like =
            if artery.pumps_poorly { PpgCondition::WeakPerfusion } else { PpgCondition::Normal };
        Self {
            ecg,
            finger: FingerPlan::new(vessels(like), values),
            probe: ProbePlan::new(values),
            artery,
        }
    }
}

impl Plays<PatientCondition> for TextbookBody {
    fn plan(
        &PatientCondition(rhythm): &PatientCondition,
        values: &dyn Lookup,
    ) -> Result<Self::Plan, Error> {
        Ok(Plan::new(
            rhythm,
            OfTextbook::<1>::plan(&rhythm, values)?,
            |like| &like.row().shape,
            values,
        ))
    }
}

impl Plays<Case<PatientCondition>> for SubjectBody {
    fn plan(case: &Case<PatientCondition>, values: &dyn Lookup) -> Result<Self::Plan, Error> {
        let (rhythm, subject) = (case.condition.0, &case.subject);
        let ecg = (
            HeartPlan::personal(rhythm, subject, case.findings, values)?,
            BreathPlan::new(values),
            values.level(),
        );
        Ok(Plan::new(rhythm, ecg, |like| OwnVessels::new(subject, like), values))
    }
}

impl<S: Shapes<1, KERNELS>, V: Vessels, const KERNELS: usize> Engine for Body<S, V, KERNELS> {
    type Plan = Plan<S, V>;

    #[inline(always)]
    fn start(plan: Plan<S, V>, rate: SampleRate, seed: u64) -> Self {
        let (_, breath, level) = plan.ecg;
        let breath = Recorded::<S, 1, KERNELS>::first_breath(&plan.ecg.0, breath, seed);
        Self {
            ecg: Recorded::start(plan.ecg, rate, seed),
            finger: Finger::new(plan.finger, breath, Artery::new(plan.artery, None), rate, seed),
            probe: Probe::new(plan.probe, seed),
            lungs: Lungs::start((breath, level), rate, seed),
        }
    }

    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.ecg.lead_in(rate, seed);
        self.finger.strokes =
            Artery::new(self.finger.strokes.plan, self.ecg.heart.last_r_peak_us());
        self.finger.lead_in(rate);
    }

    fn now_us(&self) -> i64 {
        self.ecg.now_us()
    }

    fn change(&mut self, mut plan: Plan<S, V>, rate: SampleRate) {
        let (_, breath, level) = plan.ecg;
        if plan.finger.perfusion == 0.0 {
            // The last beats before an arrest still reach the finger.
            (plan.finger, plan.artery) = (self.finger.plan, self.finger.strokes.plan);
        }
        self.ecg.change(plan.ecg, rate);
        self.finger.change(plan.finger, breath);
        self.finger.strokes.plan = plan.artery;
        self.probe.change(plan.probe, rate);
        self.lungs.change((breath, level), rate);
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.ecg.change_level(level, rate);
        self.probe.change_level(level, rate);
        self.lungs.change_level(level, rate);
    }
}
