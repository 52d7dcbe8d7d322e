//! Turns a wrist's settings into those of a heart, a pulse and a watch.

use super::activities::Task;
use super::conditions::checked_rhythm;
use super::strap::StrapFit;
use super::watch::WatchPlan;
use crate::model::{ConditionFamily, Error, LevelPlan, SettingLookup};
use crate::names::{EcgCondition, Setting, WristCondition};
use crate::numeric::math;
use crate::physiology::BreathPlan;
use crate::signals::ecg::HeartPlan;
use crate::signals::ecg::personal::SubjectShapes;
use crate::signals::patient::circulation::CirculationPlan;
use crate::signals::ppg::probe::ProbePlan;
use crate::signals::ppg::vessels::SubjectVessels;
use crate::subjects::SubjectCondition;

/// The share of the pulse that a ventricular rhythm leaves, unless its height is set.
const POOR_PUMPING: f32 = 0.25;

/// A wrist's values as its heart sees them.
struct HeartSettings<'a> {
    heart: &'a SubjectCondition<EcgCondition>,
    values: &'a dyn SettingLookup,
    /// What the activity asks, unless the day decides that.
    exertion_percent: Option<f32>,
}

impl SettingLookup for HeartSettings<'_> {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        let of_the_activity = self.exertion_percent.filter(|_| setting == Setting::ExertionPercent);
        self.values.chosen(setting).or(of_the_activity)
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.chosen(setting).or_else(|| match self.heart.limits(setting) {
            Some(_) if setting == Setting::DriftPercent => self.values.get(setting),
            Some(limits) => limits.default_value(),
            None if Setting::OF_A_RHYTHM.contains(&setting) => None,
            None => self.values.get(setting),
        })
    }
}

/// What the engine keeps of a plan.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeptPlan {
    pub(super) watch: WatchPlan,
    pub(super) follows_the_day: bool,
    pub(super) is_clean: bool,
}

impl KeptPlan {
    fn new(case: &SubjectCondition<WristCondition>, values: &dyn SettingLookup) -> Self {
        let activity = case.condition;
        Self {
            watch: WatchPlan {
                person: case.subject.traits(),
                task: Task { activity, cadence: values.chosen(Setting::CadencePerMin) },
                fit: StrapFit::new(
                    values.fraction(Setting::StrapPercent),
                    values.fraction(Setting::AmbientPercent),
                ),
                is_worn: values.number(Setting::Probe) > 0.0,
            },
            follows_the_day: activity == WristCondition::Rest
                && values.chosen(Setting::ClockHour).is_some(),
            is_clean: values.number(Setting::Clean) > 0.0,
        }
    }

    pub(super) const fn level(&self, level: LevelPlan) -> LevelPlan {
        if self.is_clean { LevelPlan { noise: 0.0, ..level } } else { level }
    }
}

pub(super) struct Plan {
    pub(super) circulation: CirculationPlan<SubjectShapes, SubjectVessels>,
    pub(super) probe: ProbePlan,
    pub(super) wearing: KeptPlan,
}

impl Plan {
    /// `old` is the heart that is being played, whose waves may serve again.
    pub(super) fn new(
        case: &SubjectCondition<WristCondition>,
        values: &dyn SettingLookup,
        old: Option<&HeartPlan<SubjectShapes>>,
    ) -> Result<Self, Error> {
        let (wearing, rhythm) = (KeptPlan::new(case, values), checked_rhythm(values)?);
        let cadence = values.number(Setting::CadencePerMin);
        let exertion = case.condition.row().exertion(wearing.watch.person, cadence);
        let own = HeartSettings {
            heart: &SubjectCondition::new(&case.subject, rhythm),
            values,
            exertion_percent: (!wearing.follows_the_day).then_some(100.0 * exertion),
        };
        match &HeartPlan::of_subject(own.heart, &own, old) {
            Ok(heart) => Ok(Self::around(heart, own.heart, wearing, values)),
            Err(error) => Err(*error),
        }
    }

    /// Apart from the heart's planning, so that the two do not need their stack at once.
    #[inline(never)]
    fn around(
        heart: &HeartPlan<SubjectShapes>,
        case: &SubjectCondition<EcgCondition>,
        wearing: KeptPlan,
        values: &dyn SettingLookup,
    ) -> Self {
        let (rhythm, mut heart) = (case.condition, *heart);
        let is_set = |setting: Setting| values.chosen(setting).is_some();
        let moves_anyway = is_set(Setting::ExertionPercent) || wearing.follows_the_day;
        if is_set(Setting::HeartRateBpm) && !moves_anyway {
            heart.hold_the_rate();
        }

        let ecg = (heart, BreathPlan::new(values), wearing.level(values.level()));
        let vessels = |like| SubjectVessels::of_the_population(&case.subject, like);
        let mut circulation = CirculationPlan::new(rhythm, ecg, vessels, values);
        let is_weak = rhythm.row().pumps_poorly && !is_set(Setting::PerfusionIndexPercent);
        circulation.finger.perfusion *= math::either(is_weak, POOR_PUMPING, 1.0);
        let probe = ProbePlan::new(values).with_level(wearing.level(values.level()));
        Self { circulation, probe, wearing }
    }
}
