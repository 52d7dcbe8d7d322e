use core::fmt;
use core::str::FromStr;

use super::UnknownName;
use super::conditions::*;

const fn no_heart<C: Copy>(_: C) -> Option<EcgCondition> {
    None
}

macro_rules! names_of_signals {
    ($($(#[$doc:meta])* $signal:ident($conditions:ident::$usual:ident) = $name:literal, $summary:literal {
        rhythm: $rhythm:ident, $($for_higher_layers:tt)*
    })*) => {
        named_enum! {
            /// A kind of signal.
            Signal { $($signal = $name, $summary;)* }
        }

        impl Signal {
            /// Its conditions, in the catalogue's order.
            pub fn conditions(self) -> impl Iterator<Item = Condition> + Clone {
                (0..).map_while(move |index| match self {
                    $(Self::$signal => $conditions::ALL.get(index).copied().map(Condition::$signal),)*
                })
            }

            /// The condition to use when none is asked for.
            pub const fn default_condition(self) -> Condition {
                match self { $(Self::$signal => Condition::$signal($conditions::$usual),)* }
            }
        }

        /// A condition of any signal, for choosing one at run time.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Condition {
            $($(#[$doc])* $signal($conditions),)*
        }

        impl Condition {
            /// The heart's rhythm, if it is a condition of an ECG or of a patient.
            pub const fn rhythm(self) -> Option<EcgCondition> {
                match self { $(Self::$signal(own) => $rhythm(own),)* }
            }

            /// The signal that it belongs to.
            pub const fn signal(self) -> Signal {
                match self { $(Self::$signal(_) => Signal::$signal,)* }
            }

            /// Its name on the command line and in files.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$signal(own) => own.name(),)* }
            }

            /// One line on what to look for.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$signal(own) => own.summary(),)* }
            }
        }
    };
}

with_signals!(names_of_signals);

impl Signal {
    /// Its condition of this name.
    pub fn condition(self, name: &str) -> Option<Condition> {
        self.conditions().find(|condition| condition.name() == name)
    }

    /// Whether it has a heart with a rhythm, and so can have findings and twelve leads.
    pub const fn has_heart(self) -> bool {
        self.default_condition().rhythm().is_some()
    }
}

/// From its signal's name and its own, as in `ecg/afib`.
impl FromStr for Condition {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let unknown = UnknownName { type_name: "Condition (such as ecg/afib)" };
        let (signal, condition) = text.split_once('/').ok_or(unknown)?;
        signal.parse::<Signal>()?.condition(condition).ok_or(unknown)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What one model can be asked to play.
pub(crate) trait OneSignal: Copy {
    /// Becomes this condition and returns true, unless it is another signal's.
    fn change_to(&mut self, condition: Condition) -> bool;

    /// `None` for something that the caller supplied, such as a recording.
    fn in_catalogue(&self) -> Option<Condition>;
}
