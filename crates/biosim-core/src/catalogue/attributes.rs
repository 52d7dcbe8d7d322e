//! The figures that were drawn for a person.

use crate::model::{SettingLookup, Values};
use crate::names::{Attribute, EcgCondition, Setting};
use crate::physiology::Habits;
use crate::signals::{BEDSIDE_SETTING_COUNT, BedsideCondition, HeartAttributes};
use crate::subjects::{Subject, SubjectCondition};

impl Subject {
    /// What is their own, in the catalogue's order.
    ///
    /// ```
    /// use biosim_core::{Attribute, Subject};
    ///
    /// let subject = Subject::drawn(7);
    /// let own = subject.attributes().find(|&(attribute, _)| attribute == Attribute::HeartRateBpm);
    /// assert_eq!(own.map(|(_, bpm)| bpm), Some(subject.heart_rate_bpm()));
    /// ```
    pub fn attributes(&self) -> impl Iterator<Item = (Attribute, f32)> {
        let case = SubjectCondition::new(self, BedsideCondition(EcgCondition::Normal));
        let defaults = Values::<_, BEDSIDE_SETTING_COUNT>::new(case);
        let (heart, habits) = (HeartAttributes::of(&case, &defaults), Habits::of(self.traits()));
        Attribute::ALL.iter().filter_map(move |&attribute| {
            let value = match attribute {
                Attribute::AgeYears => self.age_years(),
                Attribute::HighestRateBpm => self.constitution().highest_bpm,
                Attribute::PrMs => heart?.pr_ms,
                Attribute::QrsMs => heart?.qrs_ms,
                Attribute::QtcMs => heart?.qtc_ms,
                Attribute::BedtimeHour => habits.bedtime_h,
                Attribute::SleepHours => habits.sleep_h,
                Attribute::PvcCoupling => heart?.pvc_coupling,
                Attribute::PacCoupling => heart?.pac_coupling,
                Attribute::AfSpellS => heart?.af_spell_s,
                Attribute::AfRateBpm => heart?.af_rate_bpm,
                _ => defaults.get(Setting::from_name(attribute.name())?)?,
            };
            Some((attribute, value))
        })
    }
}
