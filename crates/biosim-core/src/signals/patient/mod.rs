//! A whole patient: the pulse follows the heart's beats, and both follow one breath.

mod artery;
mod conditions;

use artery::{Artery, ArteryPlan};
pub(crate) use conditions::PatientCondition;
use conditions::SETTING_COUNT;

use crate::model::{
    Channel, Configured, Engine, Error, Event, EventSink, LevelPlan, Lookup, SignalModel,
};
use crate::names::{EcgCondition, Label, Metric, PpgCondition, Setting};
use crate::numeric::{Bounds, SampleRate};
use crate::signals::ecg::{self, Recorded};
use crate::signals::ppg::finger::{Finger, FingerPlan};
use crate::signals::ppg::probe::{Probe, ProbePlan};
use crate::signals::resp::{self, Lungs};

/// A patient in any ECG rhythm, with the channels `II`, `ppg` (infrared), `red` and `resp`.
///
/// Each pulse starts one transit time after its R peak, and is weak if its beat came early.
/// Breathing drives the HF part of the heart rate variability and the height of the pulse.
///
/// ```
/// use biosim_core::{EcgCondition, Event, EventKind, Patient, SignalModel};
///
/// let mut patient = Patient::new(EcgCondition::Normal, 250.0)?;
/// let (mut r_peak_us, mut pulse_us) = (0, 0);
/// patient.fill_with_events(&mut [0.0; 4 * 250], &mut |event: Event| match event.kind() {
///     EventKind::RPeak => r_peak_us = event.time_us(),
///     EventKind::PulseOn => pulse_us = event.time_us(),
///     _ => {}
/// });
/// assert_eq!(pulse_us - r_peak_us, 200_000);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Patient(Configured<Body, SETTING_COUNT>);

impl Patient {
    /// A patient in this rhythm, with the rhythm's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(rhythm: EcgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(PatientCondition(rhythm), sample_rate_hz, Self)
    }
}

impl SignalModel for Patient {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        match index {
            0 => Some(ecg::lead_ii(self.0.values.condition.0.row().range_mv)),
            3 => Some(resp::CHANNEL),
            _ => ProbePlan::new(&self.0.values).channel(
                index - 1,
                self.0.engine.noise_height(),
                Bounds::new(-0.005, 0.075),
            ),
        }
    }

    fn channel_count(&self) -> usize {
        4
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        frames.as_chunks_mut::<4>().0.fill_with(|| self.0.engine.next_frame(events));
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        let Body { ecg, finger, probe, lungs } = &self.0.engine;
        let has_pulse = ecg.metric(Metric::RrMs).is_some() || metric == Metric::DcMv;

        ecg.metric(metric)
            .or_else(|| lungs.metric(metric))
            .or_else(|| finger.metric(metric, probe).filter(|_| has_pulse))
    }

    fn beat_count(&self) -> Option<u64> {
        Some(self.0.engine.ecg.heart.beat_count())
    }
}

#[derive(Clone, Debug)]
struct Body {
    ecg: Recorded<1>,
    finger: Finger<Artery>,
    probe: Probe,
    lungs: Lungs,
}

impl Body {
    fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; 4] {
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
            false => self.probe.changing_light(pulse, self.noise_height(), 0.0),
        };
        [lead_ii, infrared, red, self.lungs.next_sample(events)]
    }

    /// The pulse height that noise is measured against: a normal one where there is no pulse.
    fn noise_height(&self) -> f32 {
        if self.finger.plan.perfusion > 0.0 { self.finger.plan.perfusion } else { 0.04 }
    }
}

struct Plan {
    ecg: <Recorded<1> as Engine>::Plan,
    finger: FingerPlan,
    probe: ProbePlan,
    artery: ArteryPlan,
}

impl Engine for Body {
    type Condition = PatientCondition;
    type Plan = Plan;

    fn plan(
        PatientCondition(rhythm): PatientCondition,
        values: &dyn Lookup,
    ) -> Result<Plan, Error> {
        let ecg = Recorded::plan(rhythm, values)?;
        let artery = ArteryPlan {
            transit_us: (1e3 * values.number(Setting::TransitTimeMs) + 0.5) as u32,
            usual_us: ecg.0.mean_interval_us(),
            pumps_poorly: rhythm.row().pumps_poorly,
        };
        let like =
            if artery.pumps_poorly { PpgCondition::WeakPerfusion } else { PpgCondition::Normal };
        Ok(Plan {
            ecg,
            finger: FingerPlan::new(like, values),
            probe: ProbePlan::new(values),
            artery,
        })
    }

    fn start(plan: Plan, rate: SampleRate, seed: u64) -> Self {
        let (_, breath, level) = plan.ecg;
        let ecg = Recorded::start(plan.ecg, rate, seed);
        let artery = Artery::new(plan.artery, ecg.heart.last_r_peak_us());
        Self {
            ecg,
            finger: Finger::new(plan.finger, breath, artery, rate, seed),
            probe: Probe::new(plan.probe, seed),
            lungs: Lungs::start((breath, level), rate, seed),
        }
    }

    fn now_us(&self) -> i64 {
        self.ecg.now_us()
    }

    fn change(&mut self, mut plan: Plan, rate: SampleRate) {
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
