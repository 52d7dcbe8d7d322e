use crate::model::{ConditionFamily, Error, Limits, SettingLookup, Values};
use crate::names::{Condition, OneSignal, Setting};
use crate::signals::{check_burdens, check_intervals, check_pulse_pressure, checked_rhythm};

impl OneSignal for Condition {
    fn change_to(&mut self, condition: Condition) -> bool {
        // As the models do, a patient takes an ECG's rhythm.
        let is_its_own = |own: &Condition| {
            *own == condition
                || matches!(condition, Self::Ecg(rhythm) if own.rhythm() == Some(rhythm))
        };
        self.signal().conditions().find(is_its_own).map(|own| *self = own).is_some()
    }

    fn in_catalogue(&self) -> Option<Condition> {
        Some(*self)
    }
}

impl ConditionFamily for Condition {
    const SETTINGS: &'static [Setting] = Setting::ALL;

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        self.full_limits(setting)
    }

    fn keeps(&self, setting: Setting) -> bool {
        self.signal().keeps(setting)
    }
}

/// A condition and the values that have been set on it, kept by the rules of a model but with no
/// model: a board has no room for a second one.
///
/// ```
/// use biosim_core::{EcgCondition, SetValues, Setting};
///
/// let mut values = SetValues::new(EcgCondition::Normal.into());
/// values.change(None, &[(Setting::QtMs, 380.0), (Setting::NoisePercent, 2.0)])?;
/// values.change(None, &[(Setting::QtcMs, 420.0)])?;
/// assert_eq!(values.get(Setting::QtMs), None);
/// values.change(Some(EcgCondition::Afib.into()), &[])?;
/// assert!(values.iter().eq([(Setting::NoisePercent, 2.0)]));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SetValues(Values<Condition, { Setting::ALL.len() }>);

impl SetValues {
    /// With nothing set.
    pub const fn new(condition: Condition) -> Self {
        Self(Values::new(condition))
    }

    /// The condition.
    pub const fn condition(&self) -> Condition {
        self.0.condition
    }

    /// The value that was set, if one was.
    pub fn get(&self, setting: Setting) -> Option<f32> {
        self.0.chosen(setting)
    }

    /// Each value that was set, in the catalogue's order.
    pub fn iter(&self) -> impl Iterator<Item = (Setting, f32)> + Clone {
        Setting::ALL.iter().filter_map(|&setting| Some((setting, self.get(setting)?)))
    }

    /// As [`configure`](crate::SignalModel::configure), with each value checked on its own.
    ///
    /// # Errors
    ///
    /// If a value is invalid or does not apply, or two decide the same thing. Nothing has then changed.
    pub fn change(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        self.0.changed(condition, settings).map(|values| self.0 = values)
    }

    /// Checks that a heart's intervals and a patient's pressures fit together.
    ///
    /// # Errors
    ///
    /// What a model would say. A test wave or ECGSYN may still refuse what passes here.
    pub fn check_together(&self) -> Result<(), Error> {
        check_pulse_pressure(&self.0)?;
        if self.condition().limits(Setting::Rhythm).is_some() {
            return check_burdens(checked_rhythm(&self.0)?, &self.0);
        }
        self.condition().rhythm().map_or(Ok(()), |rhythm| check_intervals(rhythm, &self.0))
    }
}

impl Condition {
    /// Checks settings without a model: each against its limits, in order, and then whether a heart's
    /// intervals and a patient's pressures fit together.
    ///
    /// # Errors
    ///
    /// What a model would say. A test wave or ECGSYN may still refuse what passes here.
    pub fn check(self, settings: impl IntoIterator<Item = (Setting, f32)>) -> Result<(), Error> {
        let mut values = SetValues::new(self);
        settings.into_iter().try_for_each(|setting| values.change(None, &[setting]))?;
        values.check_together()
    }
}
