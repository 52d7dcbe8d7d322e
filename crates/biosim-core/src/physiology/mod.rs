//! What several signals share of the body: breathing, the timing of beats, and a day's exertion.

mod autonomic;
mod breath;
mod breathing;
mod day;
mod rate_meter;
mod sinus;
mod traits;
mod variability;

pub(crate) use autonomic::{
    AUTONOMIC_SETTINGS, Autonomic, AutonomicPlan, AutonomicTraits, Elapsed, IntervalRatio, TICK_S,
};
pub(crate) use breath::{Breath, BreathPlan};
pub(crate) use day::{DAY_S, Habits};
pub(crate) use rate_meter::RateMeter;
pub(crate) use traits::{PersonalTrait, PersonalTraits};
pub(crate) use variability::{RatePlan, SlowWaves, Variability};
