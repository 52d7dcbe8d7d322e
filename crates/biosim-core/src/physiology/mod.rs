//! What several signals share of the body: breathing, and the timing of beats.

mod breath;
mod rate_meter;
mod variability;

pub(crate) use breath::{Breath, BreathPlan};
pub(crate) use rate_meter::RateMeter;
pub(crate) use variability::{RatePlan, SlowWaves, Variability};
