//! An armband's settings, and what they ask of the muscles and the electrodes.

use super::cross_talk::{MuscleTerritory, step_of};
use super::forearm::{self, ELECTRODES, MUSCLES};
use crate::model::{ConditionFamily, LevelPlan, Limits, SettingLookup, Typical, usually};
use crate::names::{ArmbandCondition, Pattern, Placement, Setting};
use crate::numeric::math;
use crate::physiology::PersonalTrait;
use crate::subjects::{PersonalFamily, Subject, SubjectCondition};

const DEGREES_BETWEEN_ELECTRODES: f32 = 360.0 / ELECTRODES as f32;
/// The width of a potential, for a usual person.
const SIGMA_US: f32 = 2100.0;
/// What full fatigue leaves of the median frequency, and makes of the RMS at the same effort.
const TIRED_FREQUENCY: f32 = 0.64;
const TIRED_RMS: f32 = 1.4;
/// What makes the extensors as large as real ones are.
const GAIN: f32 = 0.39;
/// A band lifts first over the ulna. This is where that is, and the share of it that the rest has too.
const BONE: f32 = 1.0;
const SHARED_LIFT: f32 = 0.15;

impl ConditionFamily for ArmbandCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::Pattern,
        Setting::FiringEvents,
        Setting::EffortPercent,
        Setting::TurnDeg,
        Setting::Placement,
        Setting::ContactPercent,
        Setting::FatiguePercent,
    ];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        Some(match setting {
            Setting::EffortPercent | Setting::Pattern if *self == Self::Rest => return None,
            Setting::EffortPercent => setting.limited(usually(100.0).within(20.0, 200.0)),
            Setting::Placement => setting.limited(Typical::following(0.0, 1.0)),
            Setting::ContactPercent => setting.defaulting_to(100.0),
            _ => setting.usual_limits(),
        })
    }

    fn keeps(&self, _: Setting) -> bool {
        true
    }
}

impl PersonalFamily for ArmbandCondition {
    fn limits_for(self, _: &Subject, _: Setting, usual: Limits) -> Limits {
        usual
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub(super) gesture: ArmbandCondition,
    pub(super) cycles: bool,
    pub(super) reports_firings: bool,
    pub(super) tones: [f32; MUSCLES],
    pub(super) excitations: [f32; MUSCLES],
    pub(super) territories: [MuscleTerritory; MUSCLES],
    pub(super) sigma_us: f32,
    pub(super) gain: f32,
    /// What holds the gesture at its usual effort.
    pub(super) reach_mv: f32,
    /// How far each electrode has left the skin, from 0 to 255.
    pub(super) lifts: [u8; ELECTRODES],
    pub(super) level: LevelPlan,
}

impl Plan {
    pub(super) fn new(
        case: &SubjectCondition<ArmbandCondition>,
        values: &dyn SettingLookup,
    ) -> Self {
        let (gesture, subject, person) = (case.condition, &case.subject, case.subject.traits());
        let (tones, mut excitations) =
            (forearm::tones(person), forearm::excitations(person, gesture));
        let strongest = excitations.into_iter().chain(tones).fold(0.0, math::max);
        let effort = values.fraction(Setting::EffortPercent);
        let rests = gesture == ArmbandCondition::Rest;
        for (excitation, tone) in excitations.iter_mut().zip(tones) {
            let change = if rests { 0.0 } else { effort * (*excitation - tone) };
            *excitation = math::clamp(tone + change, 0.0, 1.0);
        }

        let placement =
            values.chosen(Setting::Placement).and_then(|own| Placement::ALL.get(own as usize));
        let (is_reversed, own_turn) = forearm::wearing(person, placement.copied());
        let turn = values.number(Setting::TurnDeg) / DEGREES_BETWEEN_ELECTRODES;
        let under_the_band = |place: f32| {
            let last = (ELECTRODES - 1) as f32;
            let worn = if is_reversed { last - (place + own_turn) } else { place + own_turn };
            // Each is rounded alone, so that a turn by whole electrodes moves every muscle exactly.
            step_of(worn).wrapping_add(step_of(turn))
        };
        let (fatness, mut layout_seed) =
            (subject.personal_trait(PersonalTrait::MuscleDepth), (subject.salt() >> 40) as u8);
        let territories = forearm::places(person).map(|place| {
            layout_seed = layout_seed.wrapping_add(79);
            MuscleTerritory::new(under_the_band(place), is_reversed, layout_seed, fatness)
        });

        let (looseness, mut in_own_frame) =
            (1.0 - values.fraction(Setting::ContactPercent), under_the_band(BONE));
        let lifts = [(); ELECTRODES].map(|()| {
            let electrodes =
                f32::from((in_own_frame as i8).unsigned_abs()) / f32::from(step_of(1.0));
            in_own_frame = in_own_frame.wrapping_sub(step_of(1.0));
            let share = math::clamp(1.5 - electrodes, SHARED_LIFT, 1.0);
            math::round_small(255.0 * looseness * share) as u8
        });

        let toward = |tired: f32| 1.0 + (tired - 1.0) * values.fraction(Setting::FatiguePercent);
        Self {
            gesture,
            cycles: values.number(Setting::Pattern) == Pattern::Cycle.into(),
            reports_firings: values.number(Setting::FiringEvents) > 0.0,
            tones,
            excitations,
            territories,
            sigma_us: SIGMA_US * subject.factor(PersonalTrait::MuapWidth, 0.08)
                / toward(TIRED_FREQUENCY),
            // Power goes as width times amplitude squared.
            gain: GAIN * toward(TIRED_RMS) * math::sqrt(toward(TIRED_FREQUENCY)),
            reach_mv: (0.5 + 7.0 * strongest) * subject.factor(PersonalTrait::MuscleDepth, -0.3),
            lifts,
            level: values.level(),
        }
    }

    /// A narrow core on broad shoulders: each a σ in microseconds, and a weight.
    pub(super) fn wavelets(&self) -> [(f32, f32); 2] {
        [(0.55 * self.sigma_us, 0.45), (1.15 * self.sigma_us, 0.55)]
    }
}

placeholder!(Plan { gesture cycles reports_firings tones excitations territories sigma_us gain reach_mv lifts level });
placeholder!(ArmbandCondition = Self::Rest);
