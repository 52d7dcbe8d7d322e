use core::fmt;

use crate::{Bounds, Condition, Setting, Signal};

/// Why a request was refused. A model that returns one is left as it was.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// A setting is NaN or outside its valid range.
    #[non_exhaustive]
    OutOfRange {
        /// The setting at fault.
        setting: Setting,
        /// The value that was asked for.
        value: f32,
        /// The values that it may take.
        valid: Bounds,
    },
    /// A setting that counts or chooses was given a fraction.
    #[non_exhaustive]
    NotWhole {
        /// The setting at fault.
        setting: Setting,
        /// The value that was asked for.
        value: f32,
    },
    /// A setting would have no effect on this signal or condition.
    #[non_exhaustive]
    NotApplicable {
        /// The setting at fault.
        setting: Setting,
        /// The condition that has no use for it, if the model has one.
        condition: Option<Condition>,
    },
    /// The condition belongs to another signal.
    #[non_exhaustive]
    WrongSignal {
        /// The condition that was asked for.
        condition: Condition,
    },
    /// Two settings decide the same thing.
    #[non_exhaustive]
    Conflict {
        /// One of the settings.
        first: Setting,
        /// The other.
        second: Setting,
    },
    /// A setting is valid alone but cannot be met together with the rate and the other settings.
    #[non_exhaustive]
    DoesNotFit {
        /// The setting at fault.
        setting: Setting,
        /// The value that was asked for.
        value: f32,
        /// The nearest value that would fit.
        limit: f32,
    },
    /// The ST level was set, but the beat is so short that its T wave covers the ST point.
    #[non_exhaustive]
    NoStSegment,
    /// The ECGSYN waves add up to no upright R peak, so there is nothing to calibrate.
    #[non_exhaustive]
    NoRPeak,
    /// An argument other than a setting is NaN or outside its valid range.
    #[non_exhaustive]
    BadArgument {
        /// What the argument is.
        name: &'static str,
        /// Its unit; empty if it has none.
        unit: &'static str,
        /// The value that was given.
        value: f32,
        /// The values that it may take.
        valid: Bounds,
    },
}

/// A value followed by its unit, if it has one.
struct Quantity<T>(T, &'static str);

impl<T: fmt::Display> fmt::Display for Quantity<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let space = if self.1.is_empty() { "" } else { " " };
        write!(f, "{}{space}{}", self.0, self.1)
    }
}

/// For the `configure` of a model of your own.
impl Error {
    /// An [`OutOfRange`](Self::OutOfRange).
    pub const fn out_of_range(setting: Setting, value: f32, valid: Bounds) -> Self {
        Self::OutOfRange { setting, value, valid }
    }

    /// A [`NotApplicable`](Self::NotApplicable).
    pub const fn not_applicable(setting: Setting) -> Self {
        Self::NotApplicable { setting, condition: None }
    }

    /// A [`WrongSignal`](Self::WrongSignal).
    pub const fn wrong_signal(condition: Condition) -> Self {
        Self::WrongSignal { condition }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::OutOfRange { setting, value, valid } => {
                Self::BadArgument { name: setting.name(), unit: setting.unit(), value, valid }
                    .fmt(f)
            }
            Self::BadArgument { name, unit, value, valid } => {
                write!(f, "{name} is {value}, outside its valid range of {}", Quantity(valid, unit))
            }
            Self::NotWhole { setting, value } => {
                write!(f, "{setting} is {value}, but must be a whole number")
            }
            Self::NotApplicable { setting, .. } if crate::artifacts::limits(setting).is_some() => {
                write!(f, "{setting} is an artifact; wrap the model in Artifacts to set it")
            }
            Self::NotApplicable { setting, condition: None } => {
                write!(f, "{setting} is not a setting of this signal")
            }
            Self::NotApplicable { setting, condition: Some(condition) } => {
                let signal: Signal = condition.signal();
                if signal.takes(setting) {
                    write!(f, "{setting} does not apply to the {signal} condition {condition}")
                } else {
                    write!(f, "{setting} is not a setting of {signal}")
                }
            }
            Self::WrongSignal { condition } => {
                write!(
                    f,
                    "{condition} is a condition of {}, not of this signal",
                    condition.signal()
                )
            }
            Self::Conflict { first, second } => {
                write!(f, "{first} and {second} decide the same thing; set only one of them")
            }
            Self::DoesNotFit { setting, value, limit } => write!(
                f,
                "{setting} of {} does not fit with this rate and the other settings: it can be at {} {}",
                Quantity(value, setting.unit()),
                if value > limit { "most" } else { "least" },
                Quantity(limit, setting.unit()),
            ),
            Self::NoStSegment => f.write_str("st cannot be set: at this rate and QT, the T wave covers the point where it is read"),
            Self::NoRPeak => f.write_str(
                "these weights and widths leave no upright R peak; raise r-weight or r-width-rad",
            ),
        }
    }
}

impl core::error::Error for Error {}
