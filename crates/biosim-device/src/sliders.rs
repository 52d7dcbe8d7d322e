//! Which settings the instrument offers, and the values that they were moved to.

use biosim_core::{Bounds, Condition, Pattern, SetValues, Setting, Signal};
use heapless::Vec;

use crate::Error;

/// A setting as the instrument offers it under one condition.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Slider {
    /// What it sets.
    pub setting: Setting,
    /// The condition's clinical range, outside which the instrument refuses a value.
    pub range: Bounds,
    /// Where it stands until it is moved; `None` if it follows the others, as QT follows the rate.
    pub default: Option<f32>,
}

impl Slider {
    /// A condition's slider for a setting, if it has one.
    pub fn new(condition: Condition, setting: Setting) -> Option<Self> {
        let limits = condition.full_limits(setting)?;
        let default = match setting {
            // The pin plays neither a PPG's DC level nor events.
            Setting::DcMv | Setting::FiringEvents => return None,
            // A monitor that showed two hearts would mislead.
            Setting::HeartbeatPercent if condition.signal().has_heart() => return None,
            Setting::Pattern => Some(Pattern::Cycle.into()),
            _ => limits.default_value(),
        };
        Some(Self { setting, range: limits.clinical(), default })
    }

    /// All of a condition's sliders, in the catalogue's order.
    pub fn all(condition: Condition) -> impl Iterator<Item = Self> {
        Setting::ALL.iter().filter_map(move |&setting| Self::new(condition, setting))
    }

    /// The value to use, if it is within the slider's range.
    pub(crate) fn check(condition: Condition, setting: Setting, value: f32) -> Result<f32, Error> {
        let Self { range, .. } =
            Self::new(condition, setting).ok_or(Error::NoSlider { setting, condition })?;
        // An end that was shown rounded must be accepted when it is typed back.
        const ROUNDING: f32 = 0.000_051;
        if Bounds::new(range.min() - ROUNDING, range.max() + ROUNDING).contains(value) {
            Ok(value.max(range.min()).min(range.max()))
        } else {
            Err(Error::OutsideClinicalRange { setting, value, condition, range })
        }
    }
}

/// Some of the catalogue's settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SettingSet(u128);

impl SettingSet {
    pub(crate) const NONE: Self = Self(0);

    const fn bit(setting: Setting) -> u128 {
        const { assert!(Setting::ALL.len() <= 128) };
        1 << setting as u32
    }

    pub(crate) const fn has(self, setting: Setting) -> bool {
        self.0 & Self::bit(setting) != 0
    }

    pub(crate) const fn add(&mut self, setting: Setting) {
        self.0 |= Self::bit(setting);
    }

    /// Removes it, and returns whether it was there.
    pub(crate) const fn take(&mut self, setting: Setting) -> bool {
        let had = self.has(setting);
        self.0 &= !Self::bit(setting);
        had
    }
}

impl FromIterator<Setting> for SettingSet {
    fn from_iter<I: IntoIterator<Item = Setting>>(settings: I) -> Self {
        Self(settings.into_iter().fold(0, |bits, setting| bits | Self::bit(setting)))
    }
}

/// No condition has more.
pub(crate) const MOST_SLIDERS: usize = 64;

/// Some sliders of one condition, with their values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SliderValues(Vec<(Setting, f32), MOST_SLIDERS, u8>);

impl SliderValues {
    pub(crate) const NONE: Self = Self(Vec::new());

    pub(crate) fn get(&self, setting: Setting) -> Option<f32> {
        self.0.iter().find(|&&(own, _)| own == setting).map(|&(_, value)| value)
    }

    /// What a change makes of them, by a model's own rules. They are those of `present`.
    pub(crate) fn changed(
        &self,
        present: Condition,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<SetValues, biosim_core::Error> {
        let mut values = SetValues::new(present);
        values.change(None, &self.0)?;
        values.change(condition, settings).map(|()| values)
    }

    /// Those of `values` that its condition has a use for, in the order in which they were first moved.
    pub(crate) fn following(&self, values: &SetValues) -> Self {
        let earlier = self.0.iter().filter_map(|&(own, _)| Some((own, values.get(own)?)));
        let later = values.iter().filter(|&(own, _)| self.get(own).is_none());
        earlier
            .chain(later)
            .filter(|&(own, _)| values.condition().full_limits(own).is_some())
            .collect()
    }

    pub(crate) fn push(&mut self, setting: Setting, value: f32) {
        self.0.push((setting, value)).ok();
    }

    pub(crate) fn as_slice(&self) -> &[(Setting, f32)] {
        &self.0
    }
}

impl FromIterator<(Setting, f32)> for SliderValues {
    fn from_iter<I: IntoIterator<Item = (Setting, f32)>>(values: I) -> Self {
        let mut moved = Self::NONE;
        values.into_iter().for_each(|(setting, value)| moved.push(setting, value));
        moved
    }
}

/// Whether a slider belongs to the person, and so follows them from one rhythm to the next.
fn is_the_persons(signal: Signal, setting: Setting) -> bool {
    // Beside a heart, a signal with more sensors has the body's own settings.
    let is_of_the_body =
        signal.has_heart() && signal.tracings().len() > 1 && !is_of_the_recording(setting);
    signal.keeps(setting) && (signal.is_monitored() || is_of_the_body)
}

/// Gain, noise and the artifacts, which even a test wave takes.
fn is_of_the_recording(setting: Setting) -> bool {
    Signal::ALL.iter().all(|signal| signal.default_condition().limits(setting).is_some())
}

/// The condition under which a slider of this one is remembered. A person's go under their signal's first.
fn owner(condition: Condition, setting: Setting) -> Option<Condition> {
    let signal = condition.signal();
    if is_the_persons(signal, setting) {
        condition.full_limits(setting).map(|_| signal.default_condition())
    } else {
        // A rhythm that came back without its pulse would surprise a teacher.
        (!signal.is_monitored()).then_some(condition)
    }
}

/// The moved sliders of the conditions that are not chosen now, oldest first.
#[derive(Debug, Default)]
pub(crate) struct SliderMemory(Vec<(Condition, Setting, f32), 256>);

impl SliderMemory {
    pub(crate) fn recall(&self, condition: Condition) -> SliderValues {
        let own =
            self.0.iter().filter(|&&(own, setting, _)| owner(condition, setting) == Some(own));
        own.map(|&(_, setting, value)| (setting, value)).collect()
    }

    /// When full, it makes room by forgetting the condition that was used longest ago.
    pub(crate) fn store(&mut self, condition: Condition, moved: &SliderValues) {
        self.0.retain(|&(own, setting, _)| owner(condition, setting) != Some(own));
        while let Some(&(oldest, ..)) = self.0.first()
            && self.0.len() + moved.0.len() > self.0.capacity()
        {
            self.forget(oldest);
        }
        let owned = |&(setting, value)| Some((owner(condition, setting)?, setting, value));
        self.0.extend(moved.0.iter().filter_map(owned));
    }

    pub(crate) fn forget_all_of(&mut self, signal: Signal) {
        self.0.retain(|&(own, ..)| own.signal() != signal);
    }

    fn forget(&mut self, condition: Condition) {
        self.0.retain(|&(owner, ..)| owner != condition);
    }
}
