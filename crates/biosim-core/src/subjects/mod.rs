//! People: the shape of their beats, their resting rates, and the population that they are drawn from.
//!
//! [`Subject::drawn`] gives a person for each number, and [`Subject::textbook`] the textbook patient.
//! [`BeatShape`], [`Landmarks`] and [`Sway`] describe a beat, for a subject who is fitted to a recording.

mod beat;
mod edges;
mod grid;
mod population;
mod sway;

pub use beat::BeatShape;
pub(crate) use edges::Edges;
pub use grid::Landmarks;
pub(crate) use grid::{
    Atria, FLAT_GAIN, I, II, LEADS, QRS_KERNELS, VENTRICULAR_KERNELS, Ventricles, Wave, Weights,
    bumps, keep_apart, weight_of,
};
pub(crate) use population::Class;
pub use sway::Sway;

use crate::model::{ConditionFamily, Error, Findings, Limits, USUAL_BREATHS_PER_MIN};
use crate::names::{Condition, OneSignal, Setting};
use crate::numeric::{Bounds, math};
pub(crate) use crate::physiology::PersonalTrait;
use crate::physiology::{AutonomicTraits, PersonalTraits};

/// A person, in the place of the textbook patient: drawn from a population, or fitted to a recording.
///
/// A subject decides whatever is not set: the shape of each kind of beat, the intervals, the resting
/// rate and its variability, breathing, the pulse and the muscle. Whatever is set holds as it does
/// for the textbook patient.
///
/// ```
/// use biosim_core::{EcgCondition, Metric, Setting, SignalModel, Subject, SubjectEcg};
///
/// let mut ecg = SubjectEcg::new(&Subject::drawn(7), EcgCondition::Lbbb, 500.0)?;
/// ecg.set(Setting::QrsMs, 150.0)?;
/// ecg.fill(&mut [0.0; 1000]);
/// assert_eq!(ecg.metric(Metric::QrsMs), Some(150.0));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    beat: BeatShape,
    heart_rate_bpm: f32,
    hrv_percent: f32,
    breathing_rate_per_min: f32,
    age_years: f32,
    sway: Sway,
    number: Option<u32>,
    /// A function, so that only a firmware that draws a subject links the population's tables.
    /// The textbook patient has none, since their beats are the textbook's.
    other_beat: Option<fn(Option<u32>, Class) -> BeatShape>,
}

impl Subject {
    /// Person `number` of a population that was fitted to public recordings. It is the same person
    /// on every chip, but may be another in a later version.
    pub fn drawn(number: u32) -> Self {
        population::drawn_subject(number)
    }

    /// A person with this beat, who rests at its rate. In all else they are typical, and so are
    /// their blocked, paced and ventricular beats.
    pub fn new(beat: BeatShape) -> Self {
        Self {
            hrv_percent: 3.0,
            other_beat: Some(population::typical_beat),
            ..Self::of_textbook(beat)
        }
    }

    /// The textbook patient, whom chance and breathing leave alone, given their usual beat.
    pub(crate) fn of_textbook(beat: BeatShape) -> Self {
        Self {
            beat,
            heart_rate_bpm: beat.rate_bpm,
            hrv_percent: 0.0,
            breathing_rate_per_min: USUAL_BREATHS_PER_MIN,
            age_years: 50.0,
            sway: Sway::default(),
            number: None,
            other_beat: None,
        }
    }

    pub(crate) const fn is_textbook(&self) -> bool {
        self.other_beat.is_none()
    }

    /// Gives them this variability at rest, and this breathing.
    ///
    /// # Errors
    ///
    /// If either is outside the valid range of its setting.
    pub fn with_rest(self, hrv_percent: f32, breathing_rate_per_min: f32) -> Result<Self, Error> {
        for (setting, value) in [
            (Setting::HrvPercent, hrv_percent),
            (Setting::BreathingRatePerMin, breathing_rate_per_min),
        ] {
            setting.usual_limits().check(setting, value)?;
        }
        Ok(Self { hrv_percent, breathing_rate_per_min, ..self })
    }

    /// Makes breathing turn and scale their heart.
    ///
    /// # Errors
    ///
    /// If any of its figures is beyond 0.5 either way.
    pub fn with_sway(self, sway: Sway) -> Result<Self, Error> {
        for figure in sway.growth.into_iter().chain([sway.frontal_turn, sway.chest_turn]) {
            Bounds::new(-0.5, 0.5).check("a figure of the sway", "", figure)?;
        }
        Ok(Self { sway, ..self })
    }

    /// The number that they were drawn by, if they were.
    pub const fn number(&self) -> Option<u32> {
        self.number
    }

    /// Their usual beat.
    pub const fn beat(&self) -> &BeatShape {
        &self.beat
    }

    /// Their heart rate in the rhythm `normal`.
    pub const fn heart_rate_bpm(&self) -> f32 {
        self.heart_rate_bpm
    }

    /// Its variability: SDNN over mean RR.
    pub const fn hrv_percent(&self) -> f32 {
        self.hrv_percent
    }

    /// Their breaths a minute.
    pub const fn breathing_rate_per_min(&self) -> f32 {
        self.breathing_rate_per_min
    }

    /// What a breath does to their beat.
    pub const fn sway(&self) -> Sway {
        self.sway
    }

    pub(crate) const fn age_years(&self) -> f32 {
        self.age_years
    }

    pub(crate) fn beat_of(&self, class: Class) -> BeatShape {
        match self.other_beat {
            Some(other_beat) if class != Class::Normal => other_beat(self.number, class),
            _ => self.beat,
        }
    }

    pub(crate) fn pulse_figures<const N: usize>(&self) -> [f32; N] {
        population::pulse_of(self)
    }

    pub(crate) fn traits(&self) -> PersonalTraits {
        PersonalTraits::of(self.number)
    }

    pub(crate) fn personal_trait(&self, personal_trait: PersonalTrait) -> f32 {
        self.traits().deviate(personal_trait)
    }

    pub(crate) fn factor(&self, personal_trait: PersonalTrait, spread: f32) -> f32 {
        self.traits().factor(personal_trait, spread)
    }

    pub(crate) fn constitution(&self) -> AutonomicTraits {
        AutonomicTraits {
            traits: self.traits(),
            is_textbook: self.is_textbook(),
            // Tanaka's formula.
            highest_bpm: 208.0 - 0.7 * self.age_years
                + 7.0 * self.personal_trait(PersonalTrait::HighestRate),
            cv: self.hrv_percent / 100.0,
        }
    }

    /// Keeps the chance in two people's records apart, even under one seed.
    pub(crate) fn salt(&self) -> u64 {
        self.number.map_or(0, |number| (u64::from(number) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    /// The limits of a setting of the heart's or the lungs' rhythm, with this person's default.
    /// `is_at_rest` says whether the condition is plain sinus rhythm.
    pub(crate) fn resting_limits(
        &self,
        setting: Setting,
        usual: Limits,
        is_at_rest: bool,
    ) -> Limits {
        let (Some(default), clinical, false) =
            (usual.default_value(), usual.clinical(), self.is_textbook())
        else {
            return usual;
        };
        usual.with_default(Some(match setting {
            Setting::HeartRateBpm if is_at_rest => self.heart_rate_bpm,
            // As far from the condition's default, within its range, as they rest from 75 within 60 to 100.
            Setting::HeartRateBpm => {
                let share = math::clamp(self.heart_rate_bpm - 75.0, -15.0, 25.0);
                let reach = if share < 0.0 {
                    (default - clinical.min()) / 15.0
                } else {
                    (clinical.max() - default) / 25.0
                };
                default + 0.85 * share * reach
            }
            Setting::LfHfRatio => default * 0.6 * self.factor(PersonalTrait::LfHfRatio, 0.8),
            Setting::BreathingRatePerMin => {
                usual.valid().nearest(default * self.breathing_rate_per_min / USUAL_BREATHS_PER_MIN)
            }
            Setting::DriftPercent => 100.0,
            // Some people's pulse hardly shows their breathing.
            Setting::BreathingModulationPercent => usual
                .valid()
                .nearest(0.95 * default * self.factor(PersonalTrait::PulseBreathing, 0.8)),
            _ => default,
        }))
    }
}

/// The conditions of one signal, as they are for one person.
pub(crate) trait PersonalFamily: ConditionFamily + Copy {
    /// Its settings, and then those that only a subject's model takes.
    const SUBJECT_SETTINGS: &'static [Setting] = Self::SETTINGS;

    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits;
}

/// A condition, and the person who has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SubjectCondition<C> {
    pub(crate) condition: C,
    pub(crate) subject: Subject,
    /// Only a heart has any.
    pub(crate) findings: Findings,
}

impl<C> SubjectCondition<C> {
    pub(crate) const fn new(subject: &Subject, condition: C) -> Self {
        Self { condition, subject: *subject, findings: Findings::NONE }
    }
}

impl<C: PersonalFamily> OneSignal for SubjectCondition<C> {
    fn change_to(&mut self, condition: Condition) -> bool {
        self.condition.change_to(condition)
    }

    fn in_catalogue(&self) -> Option<Condition> {
        self.condition.in_catalogue()
    }
}

impl<C: PersonalFamily> ConditionFamily for SubjectCondition<C> {
    const SETTINGS: &'static [Setting] = C::SUBJECT_SETTINGS;

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let usual =
            self.condition.limits(setting).or_else(|| self.condition.subject_limits(setting))?;
        let is_plain = self.subject.is_textbook() && self.findings.is_empty();
        Some(if is_plain {
            usual
        } else {
            self.condition.limits_for(&self.subject, setting, usual)
        })
    }

    fn keeps(&self, setting: Setting) -> bool {
        self.condition.keeps(setting)
    }

    fn salt(&self) -> u64 {
        self.subject.salt()
    }
}
