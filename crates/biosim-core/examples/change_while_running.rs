//! Speeds a patient up and lets the saturation fall: `cargo run --example change_while_running`.

use biosim_core::{Change, Director, EcgCondition, Metric, Patient, Signal, SignalModel};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut patient, mut director) = (Patient::new(EcgCondition::Normal, 250.0)?, Director::NEW);
    let change = Change::read(Signal::Patient, "hr=140 spo2=85 over=15")?;
    director.make(&change, None, 0, &mut patient)?;
    let mut one_second = vec![0.0; 250 * patient.channel_count()];
    for second in 1..=20 {
        director.play(None, &mut patient, &mut one_second, &mut |_| {})?;
        let [rate, saturation] = [Metric::HeartRateBpm, Metric::Spo2Percent]
            .map(|own| patient.metric(own).unwrap_or(0.0));
        println!("{second:2} s: {rate:3.0} bpm, {saturation:.0} %");
    }
    Ok(())
}
