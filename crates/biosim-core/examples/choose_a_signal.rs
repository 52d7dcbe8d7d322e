//! Chooses among three models at run time: `cargo run --example choose_a_signal emg/tremor`.

use biosim_core::{Condition, DacScale, Ecg, Emg, FromCondition, Ppg, SignalModel};

biosim_core::one_of! {
    enum Player { Ecg(Ecg), Emg(Emg), Ppg(Ppg) }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let condition: Condition =
        std::env::args().nth(1).as_deref().unwrap_or("ppg/normal").parse()?;
    let mut place = None;
    let player = Player::build_in(&mut place, condition, 100.0)?;
    let channel = player.channel(0).ok_or("every model has a channel")?;
    let mut dac = DacScale::new(8, channel.fitted_range())?;
    let codes: Vec<u16> = (0..100).map(|_| dac.code(player.next_sample())).collect();
    println!("one second of {} as 8-bit codes: {codes:?}", channel.name());
    Ok(())
}
