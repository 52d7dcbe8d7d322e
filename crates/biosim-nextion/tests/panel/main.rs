//! The whole instrument behind a simulated display.

mod conditions;
mod display;
mod faults;
mod rig;
mod touches;
