//! Lists the true beats of a person with premature ones: `cargo run --example true_beats`.

use biosim_core::{EcgCondition, Error, Event, EventKind, SignalModel, Subject, SubjectEcg};

fn main() -> Result<(), Error> {
    let mut ecg = SubjectEcg::new(&Subject::drawn(7), EcgCondition::Trigeminy, 250.0)?;
    let (rate, mut ten_seconds) = (ecg.sample_rate(), [0.0; 2500]);
    ecg.fill_with_events(&mut ten_seconds, &mut |event: Event| {
        if event.kind() == EventKind::RPeak {
            println!("beat {} at sample {}", event.label(), event.sample_index(rate));
        }
    });
    Ok(())
}
