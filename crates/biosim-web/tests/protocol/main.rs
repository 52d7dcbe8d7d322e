//! Sessions and an instrument, on a clock that the tests turn by hand.

mod lessons;
mod messages;
mod rig;
