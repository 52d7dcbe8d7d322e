//! What every model has in common.
//!
//! [`SignalModel`] is the trait through which you take samples, change settings and read metrics.
//! A [`Channel`] describes one series of its samples, and an [`Event`] is a piece of ground truth,
//! which goes to an [`EventSink`]. [`Limits`] and [`Findings`] say what a model may be given, and
//! [`Error`] says why it refused. [`FromCondition`] makes a model in a place of your own.

#[macro_use]
mod configured;
#[macro_use]
mod forward;
#[macro_use]
mod from_condition;
#[macro_use]
mod one_of;
#[macro_use]
mod values;

mod arguments;
mod channel;
mod cycle;
mod error;
mod event;
mod findings;
mod leads;
mod level;
mod limits;
mod signal_model;

pub use channel::Channel;
pub(crate) use channel::{Site, change_of_light};
pub(crate) use configured::{Configured, Engine, Planner};
pub(crate) use cycle::{Cycle, Mark, Pace};
pub use error::Error;
pub use event::{Event, EventSink};
pub(crate) use event::{Ignore, WithoutDetails, report};
pub use findings::Findings;
pub use from_condition::FromCondition;
pub(crate) use leads::{LEAD_II, LEAD_NAMES, SHARE_IN_LEAD_I, with_limb_leads};
pub(crate) use level::{GLIDE_S, Level, LevelPlan, NOISE_RUN};
pub use limits::Limits;
pub(crate) use limits::{Typical, USUAL_BREATHS_PER_MIN, usually};
pub use signal_model::{MAX_CHANNELS, SignalModel};
pub(crate) use signal_model::{first_of_next_frame, skip_by_filling};
pub(crate) use values::{ConditionFamily, SettingLookup, Values, joined};
