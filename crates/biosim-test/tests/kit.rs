//! The kit, as a user's tests meet it.

use biosim_test::biosim_core::{EventKind, Finding};
use biosim_test::prelude::*;
use biosim_test::proptest::test_runner::{RngSeed, TestError, TestRunner};
use biosim_test::{Beats, Patients};

fn runner(cases: u32, seed: u64) -> TestRunner {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(seed), None);
    TestRunner::new(ProptestConfig {
        cases,
        rng_seed,
        failure_persistence,
        ..ProptestConfig::default()
    })
}

/// What a test that fails for these patients shrinks to, from each of several seeds.
fn shrunk(patients: &Patients, fails: impl Fn(&Case) -> bool) -> Vec<Case> {
    let test = |case: Case| if fails(&case) { Err(TestCaseError::fail("")) } else { Ok(()) };
    let smallest = |seed| match runner(500, seed).run(patients, test) {
        Err(TestError::Fail(_, case)) => case,
        other => panic!("{other:?}"),
    };
    (0..5).map(smallest).collect()
}

#[test]
fn every_patient_of_every_signal_plays() {
    for &signal in Signal::ALL {
        let plays = |case: Case| {
            prop_assert!(case.frames(100.0, 1.0).iter().all(|sample| sample.is_finite()));
            Ok(())
        };
        runner(100, 0).run(&any_patient(signal), plays).unwrap();
    }
}

#[test]
fn a_failure_that_needs_nothing_shrinks_to_the_textbook_patient() {
    let noisy = any_patient(Signal::Ecg).with_one_of([Environment::Clean, Environment::Clinic]);
    for case in shrunk(&noisy, |_| true) {
        assert_eq!(
            format!("{case:?}"),
            "biosim generate ecg normal --environment=clean -o patient.png"
        );
    }
}

#[test]
fn a_failure_keeps_only_what_it_needs() {
    let fast = any_patient(Signal::Ecg).in_conditions([EcgCondition::Normal, EcgCondition::Afib]);
    let fast = fast.with(Setting::HeartRateBpm, 40.0..=200.0);
    for case in shrunk(&fast, |case| case.setting(Setting::HeartRateBpm) >= Some(150.0)) {
        assert_eq!(case.to_string(), "biosim generate ecg normal --hr=150");
    }
    for case in shrunk(&any_patient(Signal::Ecg), |case| case.findings().has(Finding::Lvh)) {
        assert!(case.to_string().starts_with("biosim generate ecg normal --finding lvh"), "{case}");
    }
}

#[test]
#[should_panic(expected = "none of these conditions of ecg takes spo2 from 80 to 100")]
fn a_strategy_that_can_draw_nobody_says_why() {
    _ = runner(1, 0)
        .run(&patients(Signal::Ecg).with(Setting::Spo2Percent, 80.0..=100.0), |_| Ok(()));
}

#[test]
fn an_events_index_is_its_sample() {
    let patient = Case::new(EcgCondition::Normal);
    let (ecg, events) = (patient.samples(360.0, 10.0), patient.events(10.0));
    let peaks: Vec<_> = events.iter().filter(|event| event.kind() == EventKind::RPeak).collect();
    assert!(peaks.len() > 8);
    for peak in peaks {
        let at = peak.sample_index(patient.model(360.0).sample_rate()) as usize;
        assert!(ecg[at] >= ecg[at - 1] && ecg[at] >= ecg[at + 1]);
    }
}

#[test]
fn a_score_names_what_was_missed_and_what_is_extra_in_its_stretch() {
    let beats = Beats::new([0.5, 1.0, 2.0, 3.0, 4.0, 5.05], 0.8..5.0);
    let score = beats.compare([4.95, 1.1, 2.2, 3.0, 4.0, 0.1]);
    assert_eq!(score.to_string(), "found 3 of 4 beats; 1 missed, at 2.00 s; 1 extra, at 2.20 s");
    assert_eq!((score.sensitivity_percent(), score.predictivity_percent()), (75.0, 75.0));
    assert_eq!(beats.per_minute(), Some(60.0));
    assert!(beats.within_ms(250.0).compare([1.1, 2.2, 3.0, 4.0]).is_perfect());
}
