//! Errors in words. A message may name the signal that a setting does belong to.

use core::fmt;

use crate::artifacts;
use crate::model::Error;
use crate::names::{Cable, Setting, Signal};

/// A value followed by its unit, if it has one.
struct Quantity<T>(T, &'static str);

impl<T: fmt::Display> fmt::Display for Quantity<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let space = if self.1.is_empty() { "" } else { " " };
        write!(f, "{}{space}{}", self.0, self.1)
    }
}

/// The signals of which something is true, as in `ecg, patient and bedside`.
struct SignalList(fn(Signal) -> bool);

impl fmt::Display for SignalList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signals = Signal::ALL.iter().copied().filter(|&signal| self.0(signal));
        let last = signals.clone().count().saturating_sub(1);
        signals.enumerate().try_for_each(|(index, signal)| match index {
            0 => write!(f, "{signal}"),
            _ if index == last => write!(f, " and {signal}"),
            _ => write!(f, ", {signal}"),
        })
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
            Self::NotApplicable { setting, .. } if artifacts::limits(setting).is_some() => {
                write!(f, "{setting} is an artifact; wrap the model in Artifacts to set it")
            }
            Self::NotApplicable { setting, condition: None } => {
                write!(f, "{setting} is not a setting of this signal")
            }
            Self::NotApplicable { setting, condition: Some(condition) } => {
                let signal: Signal = condition.signal();
                if condition.full_limits(setting).is_some() {
                    write!(f, "{setting} needs the model of a subject, who may be Subject::textbook")
                } else if signal.takes(setting) {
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
            Self::DoesNotFit { setting: Setting::PacBurdenPercent, value, limit } => {
                write!(f, "pac-burden of {value} % is more than the other burdens leave room for: it can be at most {limit} %")
            }
            Self::DoesNotFit { setting: Setting::SystolicMmHg, value, limit } => {
                write!(f, "systolic of {value} mmHg is too low for the diastolic pressure: it must be at least {limit} mmHg")
            }
            Self::DoesNotFit { setting: Setting::DiastolicMmHg, value, limit } => {
                write!(f, "diastolic of {value} mmHg is too high for the systolic pressure: it can be at most {limit} mmHg")
            }
            Self::DoesNotFit { setting, value, limit } => write!(
                f,
                "{setting} of {} does not fit with this rate and the other settings: it can be at {} {}",
                Quantity(value, setting.unit()),
                if value > limit { "most" } else { "least" },
                Quantity(limit, setting.unit()),
            ),
            Self::UnknownName(unknown) => unknown.fmt(f),
            Self::NoSubjects { signal } => write!(f, "{signal} has no subjects; {} do", SignalList(Signal::has_subjects)),
            Self::NoTwelveLeads { signal } => write!(f, "{signal} has no twelve leads; {} do", SignalList(Signal::has_heart)),
            Self::CannotDrive { signal, cable } => {
                let needs = if cable == Cable::ThreeWire { "an ECG, an EMG" } else { "twelve leads" };
                let name = signal.map_or("this model", Signal::name);
                write!(f, "{name} cannot drive a {cable} cable, which needs {needs} or a test wave")
            }
            Self::NothingToRamp => f.write_str("a ramp needs a number or a graded finding"),
            Self::NoSuchAction => f.write_str("no scenario is in a step that has that action"),
            Self::NoFindings => f.write_str("only the ECG of a subject has findings; Subject::textbook() is the textbook patient as one"),
            Self::CannotCoexist { first, second } => write!(f, "the findings {first} and {second} cannot coexist: one would hide or undo the other"),
            Self::WouldNotShow { finding, rhythm } => write!(f, "the finding {finding} would not show in {rhythm}: it needs {}", finding.needs()),
            Self::NotGraded { finding } => write!(f, "{finding} has no severity; it is on or off"),
            Self::NothingGraded => f.write_str("severity needs a finding that is graded, such as hyperkalaemia"),
            Self::NotASeverity => f.write_str("a finding's severity must be a number from 0 to 100, on or off"),
            Self::NoDefibrillator => f.write_str("only the signal bedside can be shocked"),
            Self::NoCuff => f.write_str("only the signal bedside has a cuff"),
            Self::NoReflexes => {
                f.write_str("a drug acts only on the signal bedside, with the setting reflexes on")
            }
            Self::CannotRamp { name } => write!(f, "{name} cannot ramp, because it has no values between one and the next"),
            Self::NoLimbLeads => f.write_str("electrodes can be swapped only in twelve leads"),
            Self::NoStSegment => f.write_str("st cannot be set: at this rate and QT, the T wave covers the point where it is read"),
            Self::NoRPeak => f.write_str(
                "these weights and widths leave no upright R peak; raise r-weight or r-width-rad",
            ),
        }
    }
}

impl core::error::Error for Error {}
