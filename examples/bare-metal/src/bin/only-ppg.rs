//! A firmware with only the PPG model and DAC scaling, for measuring its size.

#![no_std]
#![no_main]

bare_metal::play_only!(biosim_core::Ppg, biosim_core::PpgCondition::Normal);
