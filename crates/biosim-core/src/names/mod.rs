//! The names of signals, conditions, settings, metrics and events.
//!
//! A [`Signal`] has [`Condition`]s, which are also enums of their own, such as [`EcgCondition`]. You
//! choose a [`Setting`] and read a [`Metric`]. A setting that is no number has a [`Choice`], such as
//! [`Environment`]. An event has an [`EventKind`] and a [`Label`].
//!
//! Each name is stated once, here. It prints and parses as it is typed on the command line:
//!
//! ```
//! use biosim_core::names::{Condition, EcgCondition, Setting};
//!
//! assert_eq!("hr".parse(), Ok(Setting::HeartRateBpm));
//! assert_eq!("ecg/afib".parse(), Ok(Condition::Ecg(EcgCondition::Afib)));
//! ```

#[cfg(feature = "serde")]
#[macro_use]
pub(crate) mod stored;
#[macro_use]
mod macros;
#[macro_use]
mod signal_table;

mod attribute;
mod cable;
mod choices;
mod conditions;
mod drug;
mod event;
mod finding;
mod group;
mod metric;
mod setting;
mod signal;
pub mod spelling;
mod unknown;

pub use attribute::Attribute;
pub use cable::Cable;
pub use choices::{
    Capnogram, Choice, Damping, Environment, FatigueRms, FibrillationWaves, Pattern, Placement,
    PulsePresence, Switch, Territory,
};
pub use conditions::{
    ArmbandCondition, EcgCondition, EcgsynCondition, EmgCondition, PlaybackCondition, PpgCondition,
    RespCondition, WaveCondition, WristCondition,
};
pub use drug::Drug;
pub use event::{BeatKind, EventKind, ForearmMuscle, Label, Phase};
pub use finding::{Finding, Stage, Swap};
pub use group::Group;
pub use metric::Metric;
pub use setting::Setting;
pub(crate) use signal::OneSignal;
pub use signal::{Condition, Signal};
pub use unknown::UnknownName;
