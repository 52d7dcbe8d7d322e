//! A firmware that chooses an ECG, an EMG or a PPG at run time, and builds it in a `static`.

#![no_std]
#![no_main]

use core::hint::black_box;

use biosim_core::{Condition, Ecg, EcgCondition, Emg, Error, FromCondition, Ppg};

biosim_core::one_of! {
    enum Player { Ecg(Ecg), Emg(Emg), Ppg(Ppg) }
}

#[unsafe(no_mangle)]
static mut STATE: Option<Player> = None;

fn run() -> Result<(), Error> {
    let (condition, rate_hz) = black_box((Condition::from(EcgCondition::Normal), 4000.0));
    let state = &raw mut STATE;
    // SAFETY: this runs once, and nothing else uses `STATE`.
    let player = Player::build_in(unsafe { &mut *state }, condition, rate_hz);
    player.and_then(bare_metal::player::play_model).inspect_err(|error| {
        black_box((error.culprit(), error.reason()));
    })
}

bare_metal::start_in!(run);
