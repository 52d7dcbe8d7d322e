//! The engine of a wrist: a heart, its pulse, and a watch that moves with the arm.

use super::activities::{Extremes, Task};
use super::conditions::USUAL_PERFUSION_PERCENT;
use super::plan::{KeptPlan, Plan};
use super::share::ShareMeter;
use super::watch::{Sensed, Watch};
use crate::model::{
    Channel, Engine, Error, EventSink, LevelPlan, Planner, SettingLookup, Site, report,
};
use crate::names::{EventKind, Label, Metric, Phase, WristCondition};
use crate::numeric::{Bounds, Ramp, SampleRate, math};
use crate::signals::ecg::personal::{KERNELS, SubjectShapes};
use crate::signals::patient::circulation::Circulation;
use crate::signals::ppg::probe::{Probe, ProbePlan};
use crate::signals::ppg::vessels::{SubjectVessels, Vessels};
use crate::subjects::SubjectCondition;

pub(super) const CHANNELS: usize = 5;
const USUAL_PERFUSION: f32 = USUAL_PERFUSION_PERCENT / 100.0;
const AXES: [&str; 3] = ["acc_x", "acc_y", "acc_z"];
/// How long the sensor takes to leave the skin.
const LIFTING_S: f32 = 0.3;
/// A sensor in the open gets this many times the ambient light.
const EXPOSURE: f32 = 10.0;

/// The large heart comes last, so that a Cortex-M reaches the rest in one instruction.
#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Wearer {
    probe: Probe,
    watch: Watch,
    wearing: KeptPlan,
    /// 1 with the sensor on the skin, and 0 with the watch taken off.
    contact: Ramp,
    share: ShareMeter,
    /// The bout of the day that the arm was last told of.
    bout: Option<(Phase, f32)>,
    /// What was last reported.
    activity: Option<WristCondition>,
    is_off: bool,
    /// Whether the arm may need a new task.
    is_in_doubt: bool,
    circulation: Circulation<SubjectShapes, SubjectVessels, 1, KERNELS>,
}

impl KeptPlan {
    const fn is_off(&self) -> bool {
        !(self.watch.is_worn || self.is_clean)
    }

    const fn contact(&self) -> f32 {
        math::either(self.is_off(), 0.0, 1.0)
    }
}

impl Wearer {
    pub(super) fn channel(&self, index: usize, values: &dyn SettingLookup) -> Option<Channel> {
        let finger = &self.circulation.finger.plan;
        let (pulses, reach) = (Bounds::new(-0.1, 1.4), self.reach());
        let pulses = finger.vessels.widened(pulses).scaled(USUAL_PERFUSION);
        match index {
            0 => {
                let artifact = reach.artifact * USUAL_PERFUSION;
                let fitted = Bounds::new(pulses.min() - artifact, pulses.max() + artifact);
                ProbePlan::new(values).channel(0, finger.perfusion, fitted)
            }
            4 => Some(self.circulation.ecg.lead_ii()),
            _ => {
                let channel = Channel::new(AXES.get(index - 1)?, "g", Bounds::new(-8.0, 8.0));
                let fitted = Bounds::new(-reach.acceleration_g, reach.acceleration_g);
                Some(channel.with_fitted_range(fitted).at(Site::Derived))
            }
        }
    }

    fn reach(&self) -> Extremes {
        let KeptPlan { watch, follows_the_day, .. } = self.wearing;
        if follows_the_day { WristCondition::Run } else { watch.task.activity }.row().reach
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::CadencePerMin => Some(self.watch.arm.cadence().unwrap_or(0.0)),
            Metric::PulseSharePercent => self.share.percent.map(f32::from),
            Metric::HeartRateBpm | Metric::RrMs | Metric::ExertionPercent => {
                self.circulation.ecg.metric(metric)
            }
            Metric::PerfusionIndexPercent | Metric::AcMv | Metric::DcMv
                if !self.wearing.is_off() =>
            {
                self.circulation.pulse_metric(metric, &self.probe)
            }
            _ => None,
        }
    }

    pub(super) const fn beat_count(&self) -> u64 {
        self.circulation.ecg.heart.beat_count()
    }

    pub(super) fn next_frame(&mut self, events: &mut dyn EventSink) -> [f32; CHANNELS] {
        let (lead_ii, pulse) = self.circulation.next_in_lead_ii(events);
        if self.is_in_doubt && self.watch.is_at_a_tick() {
            self.direct_the_arm(events);
        }
        let Sensed { acceleration_g: [x, y, z], mut artifact, mut ambient } =
            self.watch.next_sample(events);
        if self.wearing.is_clean {
            (artifact, ambient) = (0.0, 0.0);
        }
        let contact = self.contact.step();
        let ambient = USUAL_PERFUSION * ambient * (EXPOSURE + contact * (1.0 - EXPOSURE));
        let perfusion = self.circulation.finger.plan.perfusion;
        let [of_pulse, ppg] =
            self.probe.one_colour([pulse, USUAL_PERFUSION * artifact, ambient], contact, perfusion);
        let parts = [of_pulse, ppg - of_pulse - self.probe.dc_mv()];
        if self.share.add(parts[0], parts[1]) {
            self.share.finish(parts, self.watch.last_us(), events);
        }
        [ppg, x, y, z, lead_ii]
    }

    /// Gives the arm its task, and reports what has changed.
    fn direct_the_arm(&mut self, events: &mut dyn EventSink) {
        self.is_in_doubt = self.wearing.follows_the_day;
        let bout = self.circulation.ecg.heart.bout().filter(|_| self.wearing.follows_the_day);
        let is_new_bout = core::mem::replace(&mut self.bout, bout) != bout;
        let task = match bout {
            None => self.wearing.watch.task,
            Some(_) if !is_new_bout => self.watch.arm.task,
            Some((phase, exertion)) => Task::of_a_bout(self.wearing.watch.person, phase, exertion),
        };
        if task != self.watch.arm.task {
            self.watch.arm.take_up(task);
        }
        if self.activity != Some(task.activity) {
            if self.activity.replace(task.activity).is_none() {
                self.watch.lead_in();
            }
            report(
                events,
                self.watch.now_us(),
                EventKind::Activity,
                Label::Activity(task.activity),
            );
        }
        if self.is_off != self.wearing.is_off() {
            self.is_off = !self.is_off;
            let kind = if self.is_off { EventKind::ArtifactOn } else { EventKind::ArtifactOff };
            report(events, self.watch.now_us(), kind, Label::LeadOff);
        }
    }
}

impl Planner<SubjectCondition<WristCondition>> for Wearer {
    fn plan(
        case: &SubjectCondition<WristCondition>,
        values: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        Plan::new(case, values, None)
    }

    fn replan(
        &self,
        case: &SubjectCondition<WristCondition>,
        values: &dyn SettingLookup,
        _old: &dyn SettingLookup,
    ) -> Result<Plan, Error> {
        Plan::new(case, values, Some(self.circulation.ecg.heart.plan()))
    }
}

impl Engine for Wearer {
    type Plan = Plan;

    #[inline(always)]
    fn start(plan: Plan, rate: SampleRate, seed: u64) -> Self {
        Self {
            circulation: Circulation::start(plan.circulation, rate, seed),
            probe: Probe::new(plan.probe, seed),
            watch: Watch::new(&plan.wearing.watch, rate, seed),
            wearing: plan.wearing,
            contact: Ramp::new(plan.wearing.contact()),
            share: ShareMeter::new(rate),
            bout: None,
            activity: None,
            is_off: false,
            is_in_doubt: true,
        }
    }

    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.circulation.lead_in(rate, seed);
    }

    fn now_us(&self) -> i64 {
        self.circulation.ecg.now_us()
    }

    fn change(&mut self, plan: Plan, rate: SampleRate) {
        self.circulation.change(plan.circulation, rate);
        self.probe.change(plan.probe, rate);
        self.watch.change(&plan.wearing.watch);
        (self.wearing, self.is_in_doubt) = (plan.wearing, true);
        self.contact.move_to(plan.wearing.contact(), rate.samples_in(LIFTING_S));
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.circulation.ecg.change_level(self.wearing.level(level), rate);
        self.probe.change_level(self.wearing.level(level), rate);
    }
}
