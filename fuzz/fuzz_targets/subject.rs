#![no_main]

use biosim::Fit;
use biosim_core::{EcgCondition, Setting, SignalModel, SubjectTwelveLeadEcg};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(fit) = Fit::from_json(bytes) else { return };
    assert_eq!(Fit::from_json(fit.to_json().as_bytes()).unwrap().to_json(), fit.to_json());

    // Whoever is read can be played, in any rhythm and with a height of the user's.
    let rhythm = EcgCondition::ALL[bytes.len() % EcgCondition::ALL.len()];
    let mut ecg = SubjectTwelveLeadEcg::new(fit.subject(), rhythm, 100.0).unwrap();
    let mut block = [0.0; 12 * 200];
    for _ in 0..2 {
        ecg.fill_with_events(&mut block, &mut |_| ());
        assert!(block.iter().all(|sample| sample.is_finite()));
        ecg.set(Setting::TMv, 0.3).ok();
    }
});
