//! A heart, and the pulse that each of its beats sends to a finger or a wrist.

use super::artery::{Artery, ArteryPlan};
use crate::model::{Engine, Event, EventSink, LevelPlan, SettingLookup};
use crate::names::{BeatKind, EcgCondition, Label, Metric, PpgCondition, Setting};
use crate::numeric::{Random, SampleRate};
use crate::physiology::BreathPlan;
use crate::signals::ecg::{HeartPlan, Recorded, Shapes};
use crate::signals::ppg::finger::{Finger, FingerPlan};
use crate::signals::ppg::probe::Probe;
use crate::signals::ppg::vessels::Vessels;

pub(crate) struct CirculationPlan<S, V> {
    pub(super) ecg: (HeartPlan<S>, BreathPlan, LevelPlan),
    pub(crate) finger: FingerPlan<V>,
    artery: ArteryPlan,
}

impl<S, V> CirculationPlan<S, V> {
    /// `vessels` gives those of a finger in a condition.
    pub(crate) fn new(
        rhythm: EcgCondition,
        ecg: (HeartPlan<S>, BreathPlan, LevelPlan),
        vessels: impl FnOnce(PpgCondition) -> V,
        values: &dyn SettingLookup,
    ) -> Self {
        let artery = ArteryPlan {
            transit_us: (1e3 * values.number(Setting::TransitTimeMs) + 0.5) as u32,
            usual_us: ecg.0.mean_interval_us(),
            pumps_poorly: rhythm.row().pumps_poorly,
        };
        let like =
            if artery.pumps_poorly { PpgCondition::WeakPerfusion } else { PpgCondition::Normal };
        Self { ecg, finger: FingerPlan::new(vessels(like), values), artery }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Circulation<
    S: Shapes<N, KERNELS>,
    V: Vessels,
    const N: usize,
    const KERNELS: usize,
> {
    pub(crate) finger: Finger<Artery, V>,
    pub(crate) ecg: Recorded<S, N, KERNELS>,
}

impl<S: Shapes<1, KERNELS>, V: Vessels, const KERNELS: usize> Circulation<S, V, 1, KERNELS> {
    pub(crate) fn next_in_lead_ii(&mut self, events: &mut dyn EventSink) -> (f32, f32) {
        self.next_with(|ecg, events| ecg.next_sample(events), events)
    }
}

impl<S: Shapes<N, KERNELS>, V: Vessels, const N: usize, const KERNELS: usize>
    Circulation<S, V, N, KERNELS>
{
    #[inline(always)]
    pub(crate) fn start(plan: CirculationPlan<S, V>, rate: SampleRate, seed: u64) -> Self {
        let breath = Recorded::<S, N, KERNELS>::first_breath(&plan.ecg.0, plan.ecg.1, seed);
        Self {
            ecg: Recorded::start(plan.ecg, rate, seed),
            finger: Finger::new(plan.finger, breath, Artery::new(plan.artery), rate, seed),
        }
    }

    pub(crate) fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.ecg.lead_in(rate, seed);
        self.follow_the_heart();
        let (plan, heart) = (self.finger.strokes.plan, &self.ecg.heart);
        self.finger.strokes = Artery::new(plan);
        if let Some(r_peak_us) = heart.last_r_peak_us() {
            self.finger.strokes.fill_until(r_peak_us, heart.transit_us(plan.transit_us));
        }
        self.finger.lead_in(rate);
    }

    #[inline(always)]
    pub(crate) fn change(&mut self, mut plan: CirculationPlan<S, V>, rate: SampleRate) {
        let breath = plan.ecg.1;
        if !plan.ecg.0.has_beats() {
            // The last beats before an arrest still reach the finger.
            (plan.finger, plan.artery) = (self.finger.plan, self.finger.strokes.plan);
        }
        self.ecg.change(plan.ecg, rate);
        self.finger.change(plan.finger, breath);
        self.finger.strokes.plan = plan.artery;
    }

    /// A figure of the last pulse, as `probe` sees it.
    pub(crate) fn pulse_metric(&self, metric: Metric, probe: &Probe) -> Option<f32> {
        let has_pulse = || metric == Metric::DcMv || self.ecg.metric(Metric::RrMs).is_some();
        self.finger.metric(metric, probe).filter(|_| has_pulse())
    }

    /// The next sample of each independent lead, and of the pulse as a fraction of the DC level.
    pub(super) fn next(
        &mut self,
        other_noise: &mut Random,
        events: &mut dyn EventSink,
    ) -> ([f32; N], f32) {
        self.next_with(|ecg, events| ecg.next_leads(other_noise, events), events)
    }

    fn next_with<L>(
        &mut self,
        next_leads: impl FnOnce(&mut Recorded<S, N, KERNELS>, &mut dyn EventSink) -> L,
        events: &mut dyn EventSink,
    ) -> (L, f32) {
        let mut beat = None;
        let leads = next_leads(&mut self.ecg, &mut |event: Event| {
            if let Label::Beat(kind) = event.label() {
                beat = Some((event.time_us() as i64, kind));
            }
            events.event(event);
        });
        if let Some((r_peak_us, kind)) = beat {
            self.eject(r_peak_us, kind);
        }
        let breath = self.ecg.heart.breath();
        if S::CAN_VARY_BREATHS && !breath.is_varied_like(&self.finger.breath) {
            self.finger.breath = *breath;
        }
        (leads, self.finger.next_sample(events))
    }

    fn eject(&mut self, r_peak_us: i64, kind: BeatKind) {
        self.follow_the_heart();
        let artery = &mut self.finger.strokes;
        artery.eject(r_peak_us, kind, self.ecg.heart.transit_us(artery.plan.transit_us));
        self.finger.curve.span.close();
    }

    /// A heart that has stopped leaves its last beats their rate.
    fn follow_the_heart(&mut self) {
        if self.ecg.heart.plan().has_beats() {
            self.finger.strokes.plan.usual_us = self.ecg.heart.plan().mean_interval_us();
        }
    }
}
