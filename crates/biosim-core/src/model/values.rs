use super::{Error, LevelPlan, Limits};
use crate::names::{Condition, OneSignal, Setting};
use crate::numeric::Placeholder;
use crate::numeric::math;

/// The conditions of one signal, and the settings that they take.
pub(crate) trait ConditionFamily: OneSignal {
    /// Every setting that any of the conditions takes.
    const SETTINGS: &'static [Setting];

    /// Each setting's place among those, by its number. One that is not there has a place past their end.
    const PLACES: &'static [u8; Setting::ALL.len()] = &places(Self::SETTINGS);

    fn place_of(setting: Setting) -> usize {
        Self::PLACES.get(setting as usize).map_or(usize::MAX, |&place| place.into())
    }

    /// The limits of one of `SETTINGS`, or `None` if this condition has no use for it.
    fn limits_of_own(&self, setting: Setting) -> Option<Limits>;

    fn limits(&self, setting: Setting) -> Option<Limits> {
        (Self::place_of(setting) < Self::SETTINGS.len()).then(|| self.limits_of_own(setting))?
    }

    /// The limits of a setting that only a subject's model takes, if this condition has a use for it.
    fn subject_limits(&self, _setting: Setting) -> Option<Limits> {
        None
    }

    /// Whether a value that was set stays when the condition changes.
    fn keeps(&self, setting: Setting) -> bool {
        setting.outlasts(false)
    }

    /// What is mixed into the seed.
    fn salt(&self) -> u64 {
        0
    }
}

#[expect(clippy::indexing_slicing, reason = "it runs only while compiling")]
const fn places(settings: &[Setting]) -> [u8; Setting::ALL.len()] {
    let (mut places, mut place) = ([u8::MAX; Setting::ALL.len()], 0);
    while place < settings.len() {
        places[settings[place] as usize] = place as u8;
        place += 1;
    }
    places
}

/// The `N` settings of two lists.
pub(crate) const fn joined<const N: usize>(first: &[Setting], second: &[Setting]) -> [Setting; N] {
    let mut all = [Setting::HeartRateBpm; N];
    let (start, rest) = all.split_at_mut(first.len());
    start.copy_from_slice(first);
    rest.copy_from_slice(second);
    all
}

/// Gives each of a signal's conditions a row of figures. One that is left out does not compile.
macro_rules! rows {
    ($conditions:ident => $row_type:ident: $($condition:ident => $row:expr,)*) => {
        impl $conditions {
            #[expect(clippy::indexing_slicing, reason = "there is a row for each variant")]
            pub(crate) const fn row(self) -> &'static $row_type {
                // An array, since a `match` would add a table of the rows' addresses to the flash.
                static ROWS: [$row_type; $conditions::ALL.len()] = {
                    const fn row_of(condition: $conditions) -> $row_type {
                        match condition { $($conditions::$condition => const { $row },)* }
                    }
                    let mut rows = [row_of($conditions::ALL[0]); $conditions::ALL.len()];
                    $(rows[$conditions::$condition as usize] = row_of($conditions::$condition);)*
                    rows
                };
                &ROWS[self as usize]
            }
        }
    };
}

/// Read access to checked settings, from which a model makes its plan.
pub(crate) trait SettingLookup {
    /// The value that the caller set, if any.
    fn chosen(&self, setting: Setting) -> Option<f32>;

    /// The value that was set, or else the condition's default.
    fn get(&self, setting: Setting) -> Option<f32>;

    /// As `get`, with 0 for a setting that the condition has no use for.
    fn number(&self, setting: Setting) -> f32 {
        self.get(setting).unwrap_or(math::opaque(0.0))
    }

    fn fraction(&self, percent: Setting) -> f32 {
        self.number(percent) / 100.0
    }

    fn level(&self) -> LevelPlan {
        LevelPlan {
            gain: self.fraction(Setting::AmplitudePercent),
            noise: self.fraction(Setting::NoisePercent),
        }
    }
}

/// A condition and the values set on it, in the order of the `N` settings of its family.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Values<C, const N: usize> {
    pub(crate) condition: C,
    /// NaN where nothing was set, which takes half the room of an `Option`.
    chosen: [f32; N],
}

impl<C: ConditionFamily, const N: usize> Values<C, N> {
    pub(crate) const fn new(condition: C) -> Self {
        const { assert!(C::SETTINGS.len() == N) };
        Self { condition, chosen: [f32::NAN; N] }
    }

    /// A copy with a change made, each value checked on its own.
    pub(crate) fn changed(
        mut self,
        condition: Option<Condition>,
        values: &[(Setting, f32)],
    ) -> Result<Self, Error> {
        if let Some(condition) = condition {
            if !self.condition.change_to(condition) {
                return Err(Error::WrongSignal { condition });
            }
            for (&setting, value) in C::SETTINGS.iter().zip(&mut self.chosen) {
                if !self.condition.keeps(setting) {
                    *value = f32::NAN;
                }
            }
        }
        if C::place_of(Setting::Rhythm) < N && values.iter().any(|own| own.0 == Setting::Rhythm) {
            Setting::OF_A_RHYTHM.into_iter().for_each(|setting| self.store(setting, f32::NAN));
        }
        for &(setting, value) in values {
            self.limits(setting)?.check(setting, value)?;
            if let Some(&(second, _)) =
                values.iter().find(|(other, _)| other.conflicts_with(setting))
            {
                return Err(Error::Conflict { first: setting, second });
            }
            self.store(setting, value);
        }
        Ok(self)
    }

    /// A copy in which a setting is as if it had never been set.
    pub(crate) fn without(mut self, setting: Setting) -> Result<Self, Error> {
        self.limits(setting)?;
        let slots = C::SETTINGS.iter().zip(&mut self.chosen);
        slots.filter(|(own, _)| **own == setting).for_each(|(_, value)| *value = f32::NAN);
        Ok(self)
    }

    fn limits(&self, setting: Setting) -> Result<Limits, Error> {
        let condition = self.condition.in_catalogue();
        self.condition.limits(setting).ok_or(Error::NotApplicable { setting, condition })
    }

    /// As `get`, but without a default that another setting has put aside.
    pub(crate) fn in_force(&self, setting: Setting) -> Option<f32> {
        let is_overruled = C::SETTINGS
            .iter()
            .any(|&other| other.overrules(setting) && self.chosen(other).is_some());
        if is_overruled { self.chosen(setting) } else { self.get(setting) }
    }

    /// Stores a value in the place of any rival that was set before.
    fn store(&mut self, setting: Setting, value: f32) {
        for (&own, slot) in C::SETTINGS.iter().zip(&mut self.chosen) {
            if own == setting {
                *slot = value;
            } else if own.conflicts_with(setting) {
                *slot = f32::NAN;
            }
        }
    }
}

impl<C: ConditionFamily, const N: usize> SettingLookup for Values<C, N> {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        self.chosen.get(C::place_of(setting)).copied().filter(|value| !value.is_nan())
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.chosen(setting).or_else(|| self.condition.limits(setting)?.default_value())
    }
}

placeholder!(where [C: Placeholder, const N: usize] Values<C, N> { condition chosen });
