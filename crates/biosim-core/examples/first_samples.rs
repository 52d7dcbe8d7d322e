//! Prints two seconds of an ECG as text: `cargo run --example first_samples`.

use biosim_core::{Ecg, EcgCondition, Error, Setting, SignalModel};

fn main() -> Result<(), Error> {
    let mut ecg = Ecg::new(EcgCondition::Normal, 50.0)?;
    ecg.set(Setting::HeartRateBpm, 60.0)?;
    for _ in 0..100 {
        let millivolts = ecg.next_sample();
        let column = (15.0 + 50.0 * millivolts) as usize;
        println!("{millivolts:6.2} mV {:column$}*", "");
    }
    Ok(())
}
