//! Each chip, as a driver sees it. Figures are from the data sheets, and measures share nothing with the chips.

mod ads129x;
mod analogue;
mod any_bytes;
mod bus;
mod faults;
mod max30003;
mod max30102;
mod measure;
mod published_drivers;
