use super::Error;
use crate::names::Setting;
use crate::numeric::Bounds;

pub(crate) const USUAL_BREATHS_PER_MIN: f32 = 15.0;

/// A setting's default and ranges under one condition.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Limits {
    default: Option<f32>,
    valid: Bounds,
    clinical: Bounds,
}

impl Limits {
    /// The value that holds until one is set, or `None` if it follows the other settings, as QT
    /// follows the rate.
    pub const fn default_value(self) -> Option<f32> {
        self.default
    }

    /// The values that the model accepts.
    pub const fn valid(self) -> Bounds {
        self.valid
    }

    /// The values that are typical of the condition: the range for a slider.
    pub const fn clinical(self) -> Bounds {
        self.clinical
    }

    /// Checks a value, as a model does before it takes it.
    pub(crate) fn check(self, setting: Setting, value: f32) -> Result<(), Error> {
        if !self.valid.contains(value) {
            Err(Error::out_of_range(setting, value, self.valid))
        } else if setting.is_whole() && value != value as u32 as f32 {
            Err(Error::NotWhole { setting, value })
        } else {
            Ok(())
        }
    }

    pub(crate) const fn with_default(self, default: Option<f32>) -> Self {
        Self { default, ..self }
    }

    pub(crate) const fn valid_within(self, valid: Bounds) -> Self {
        Self { valid, ..self }
    }
}

/// A default and the clinical range around it, written `usually(75.0).within(60.0, 100.0)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Typical {
    /// NaN where there is none, which takes half the room of an `Option` in each row of a table.
    default: f32,
    clinical: Bounds,
}

/// A default whose clinical range is itself alone.
pub(crate) const fn usually(default: f32) -> Typical {
    Typical { default, clinical: Bounds::new(default, default) }
}

impl Typical {
    /// For a setting that follows the others until it is set.
    pub(crate) const fn following(min: f32, max: f32) -> Self {
        Self { default: f32::NAN, clinical: Bounds::new(min, max) }
    }

    pub(crate) const fn default(&self) -> Option<f32> {
        if self.default.is_nan() { None } else { Some(self.default) }
    }

    pub(crate) const fn within(self, min: f32, max: f32) -> Self {
        Self { clinical: Bounds::new(min, max), ..self }
    }
}

impl Setting {
    pub(crate) const fn limited(self, typical: Typical) -> Limits {
        Limits { default: typical.default(), valid: self.valid(), clinical: typical.clinical }
    }

    /// Limits under which every valid value is also clinical.
    pub(crate) const fn defaulting_to(self, default: f32) -> Limits {
        Limits { default: Some(default), valid: self.valid(), clinical: self.valid() }
    }

    /// The limits of the settings that mean the same under every condition that has them.
    pub(crate) const fn usual_limits(self) -> Limits {
        self.limited(match self {
            Self::AmplitudePercent => usually(100.0).within(50.0, 200.0),
            Self::NoisePercent => usually(0.0).within(0.0, 10.0),
            Self::LfHfRatio => usually(1.5).within(0.1, 10.0),
            Self::BreathingRatePerMin => usually(USUAL_BREATHS_PER_MIN).within(6.0, 40.0),
            Self::DepthPercent => usually(100.0).within(0.0, 200.0),
            Self::ApnoeaS => usually(0.0).within(0.0, 120.0),
            Self::BreathsBetweenApnoeas => usually(5.0).within(1.0, 60.0),
            Self::Spo2Percent => usually(98.0).within(70.0, 100.0),
            Self::DcMv => usually(1500.0).within(500.0, 3000.0),
            Self::BreathingModulationPercent => usually(5.0).within(0.0, 10.0),
            Self::TransitTimeMs => usually(200.0).within(100.0, 400.0),
            Self::ClockHour => Typical::following(0.0, 24.0),
            Self::DriftPercent => usually(0.0).within(0.0, 200.0),
            Self::MainsPercent | Self::MusclePercent | Self::HeartbeatPercent => {
                usually(0.0).within(0.0, 50.0)
            }
            Self::MainsHz => usually(50.0).within(50.0, 60.0),
            Self::WanderPercent | Self::MotionPercent => usually(0.0).within(0.0, 200.0),
            _ => return self.defaulting_to(0.0),
        })
    }
}
