use core::fmt;

/// A closed interval of values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Bounds {
    min: f32,
    max: f32,
}

impl Bounds {
    /// The values from `min` to `max`, both included.
    pub const fn new(min: f32, max: f32) -> Self {
        Self { min, max }
    }

    /// The lowest value.
    pub const fn min(self) -> f32 {
        self.min
    }

    /// The highest value.
    pub const fn max(self) -> f32 {
        self.max
    }

    /// Whether `value` lies inside. NaN never does.
    pub const fn contains(self, value: f32) -> bool {
        value >= self.min && value <= self.max
    }

    /// The value inside that is nearest to this one.
    pub(crate) const fn nearest(self, value: f32) -> f32 {
        super::math::clamp(value, self.min, self.max)
    }

    pub(crate) const fn shifted(self, by: f32) -> Self {
        Self::new(self.min + by, self.max + by)
    }

    pub(crate) const fn scaled(self, by: f32) -> Self {
        Self::new(self.min * by, self.max * by)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", self.min, self.max)
    }
}
