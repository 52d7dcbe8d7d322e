//! A whole patient: the pulse follows the heart's beats, and both follow one breath.

use heapless::Deque;

use crate::breath::Breath;
use crate::catalogue::{Family, Lookup, typical};
use crate::configured::{Configured, Engine};
use crate::ecg::{self, Recorded};
use crate::level::LevelPlan;
use crate::ppg::finger::{Finger, FingerPlan, Stroke, Strokes};
use crate::ppg::probe::{Probe, ProbePlan};
use crate::resp::{self, Lungs};
use crate::{
    BeatKind, Bounds, Channel, Condition, EcgCondition, Error, Event, EventSink, Label, Limits,
    Metric, PpgCondition, SampleRate, Setting, SignalModel, math,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PatientCondition(pub(crate) EcgCondition);

impl From<PatientCondition> for Condition {
    fn from(condition: PatientCondition) -> Self {
        Self::Patient(condition.0)
    }
}

const BEYOND_THE_ECG: [Setting; 9] = [
    Setting::PerfusionIndexPercent,
    Setting::PerfusionCvPercent,
    Setting::Spo2Percent,
    Setting::BreathingModulationPercent,
    Setting::TransitTimeMs,
    Setting::DcMv,
    Setting::DepthPercent,
    Setting::ApnoeaS,
    Setting::BreathsBetweenApnoeas,
];
const SETTING_COUNT: usize = EcgCondition::SETTINGS.len() + BEYOND_THE_ECG.len();

impl Family for PatientCondition {
    const SETTINGS: &'static [Setting] = &{
        let mut all = [Setting::HeartRateBpm; SETTING_COUNT];
        let (of_the_ecg, beyond) = all.split_at_mut(EcgCondition::SETTINGS.len());
        of_the_ecg.copy_from_slice(EcgCondition::SETTINGS);
        beyond.copy_from_slice(&BEYOND_THE_ECG);
        all
    };

    fn from_any(condition: Condition) -> Option<Self> {
        if let Condition::Patient(rhythm) | Condition::Ecg(rhythm) = condition {
            Some(Self(rhythm))
        } else {
            None
        }
    }

    fn limits_of_own(self, setting: Setting) -> Option<Limits> {
        let row = self.0.row();
        Some(match setting {
            Setting::BreathingRatePerMin
            | Setting::DcMv
            | Setting::DepthPercent
            | Setting::ApnoeaS
            | Setting::BreathsBetweenApnoeas => setting.usual_limits(),
            // Without a pulse a saturation has no effect, but it decides whether red is wanted.
            Setting::Spo2Percent => setting.usual_limits(),
            _ if !BEYOND_THE_ECG.contains(&setting) => return self.0.limits(setting),
            _ if !row.has_complexes() => return None,
            Setting::PerfusionIndexPercent if row.pumps_poorly => {
                setting.limited(typical(1.0, 0.1, 2.0))
            }
            Setting::PerfusionIndexPercent => setting.limited(typical(4.0, 0.5, 10.0)),
            _ => setting.usual_limits(),
        })
    }

    fn keeps(setting: Setting) -> bool {
        setting == Setting::Spo2Percent || setting.outlasts(false)
    }
}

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
            0 => Some(ecg::lead_ii(self.0.values.condition.0.row().range_mv())),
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

#[derive(Clone, Copy, Debug)]
struct ArteryPlan {
    transit_us: u32,
    usual_us: u32,
    /// Whether ventricular beats are the rhythm's usual ones, and so no weaker than usual.
    pumps_poorly: bool,
}

/// The beats that are on their way from the heart to the finger.
#[derive(Clone, Debug)]
struct Artery {
    plan: ArteryPlan,
    /// Each one's arrival and strength.
    under_way: Deque<(i64, f32), 12>,
    last_r_peak_us: i64,
}

impl Artery {
    fn eject(&mut self, r_peak_us: i64, kind: BeatKind) {
        // Frank and Starling: a heart that had less time to fill ejects less.
        let filling = (r_peak_us - self.last_r_peak_us).min(60_000_000) as i32 as f32
            / self.plan.usual_us as f32;
        let is_ectopic =
            matches!(kind, BeatKind::Ventricular | BeatKind::ROnT) && !self.plan.pumps_poorly;
        let strength = math::clamp(1.0 + 1.1 * (filling - 1.0), 0.2, 1.4)
            * if is_ectopic { 0.65 } else { 1.0 };
        self.last_r_peak_us = r_peak_us;
        // A pulse cannot overtake the one before when the transit time has just been shortened.
        let earliest_us = self.under_way.back().map_or(i64::MIN, |&(arrival_us, _)| arrival_us + 1);
        let arrival_us = earliest_us.max(r_peak_us + i64::from(self.plan.transit_us));
        let added = self.under_way.push_back((arrival_us, strength));
        debug_assert!(added.is_ok(), "too many pulses under way");
    }
}

impl Strokes for Artery {
    fn next_us(&self) -> i64 {
        self.under_way.front().map_or(i64::MAX, |&(arrival_us, _)| arrival_us)
    }

    fn take(&mut self, _: &Breath) -> Stroke {
        let strength = self.under_way.pop_front().map_or(0.0, |(_, strength)| strength);
        Stroke {
            usual_us: self.plan.usual_us,
            length_us: self.plan.usual_us,
            strength,
            filling: None,
        }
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
        let mut artery = Artery { plan: plan.artery, under_way: Deque::new(), last_r_peak_us: 0 };
        if let Some(last_us) = ecg.heart.last_r_peak_us() {
            // The pulses of the regular beats before the first sample.
            let usual_us = i64::from(plan.artery.usual_us);
            artery.last_r_peak_us = last_us - 6 * usual_us;
            (0..6).rev().for_each(|beats_ago| {
                artery.eject(last_us - beats_ago * usual_us, BeatKind::Normal)
            });
        }
        Self {
            ecg,
            finger: Finger::new(plan.finger, breath, artery, rate, seed),
            probe: Probe::new(plan.probe, seed),
            lungs: Lungs::start((breath, level), rate, seed),
        }
    }

    fn has_started(&self) -> bool {
        self.ecg.has_started()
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
