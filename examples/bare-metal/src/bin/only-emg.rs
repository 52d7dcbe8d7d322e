//! A firmware with only the EMG model and DAC scaling, for measuring its size.

#![no_std]
#![no_main]

bare_metal::play_only!(biosim_core::Emg, biosim_core::EmgCondition::High);
