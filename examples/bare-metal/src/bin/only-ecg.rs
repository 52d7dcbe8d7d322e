//! A firmware with only the ECG model and DAC scaling, for measuring its size.

#![no_std]
#![no_main]

bare_metal::play_only!(biosim_core::Ecg, biosim_core::EcgCondition::Normal);
