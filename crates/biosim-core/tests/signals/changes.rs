//! The grammar of a change, and how one is made.

use biosim_core::Setting::*;
use biosim_core::{
    Bedside, Change, Director, EcgCondition, Finding, Findings, Item, Setting, Signal, SignalModel,
    spelling,
};

use crate::support::*;

fn read(words: &str) -> Change {
    Change::read(Signal::Bedside, words).unwrap_or_else(|error| panic!("{words}: {error}"))
}

fn refusal(words: &str) -> String {
    Change::read(Signal::Bedside, words).unwrap_err().to_string()
}

#[test]
fn every_front_ends_way_of_saying_it_is_the_same_change() {
    for spellings in [
        &["vt hr=170", "VT,hr=170", "rhythm=vtach, hr 170 bpm", "hr = 170 ventricular tachycardia"]
            [..],
        &["afib", "AF", "Atrial Fibrillation", "condition=afib"],
        &["lvh+rbbb", "lvh rbbb=on", "finding=lvh+rbbb", "LVH=on, rbbb=true"],
        &["afib rbbb", "rbbb afib", "afib rbbb=on"],
        &["spo2=90 over=120", "spo2 90 % over 2 min", "over 120 s, spo2=90"],
        &["shock", "shock=on"],
    ] {
        spellings.iter().for_each(|words| assert_eq!(read(words), read(spellings[0]), "{words}"));
    }
    assert_eq!(read("vt hr=170").cue().items(), [Item::Setting(HeartRateBpm, 170.0)]);
    assert_eq!(read("VF").cue().condition().and_then(|own| own.rhythm()), Some(EcgCondition::Vfib));
    assert_eq!(read("action=give fluid").action(), Some("give fluid"));
}

#[test]
fn a_suggestion_is_offered_only_when_it_is_near() {
    assert!(refusal("tachicardia").contains("did you mean 'tachycardia'"));
    assert!(refusal("sytolic=90").contains("did you mean 'systolic'"));
    for far in ["coupling=300", "at=5", "xyz"] {
        assert!(!refusal(far).contains("did you mean"), "{}", refusal(far));
    }
}

#[test]
fn no_spelling_hides_another_name() {
    for condition in every_condition() {
        assert_eq!(spelling::condition(condition.signal(), condition.name()), Some(condition));
        if let Some(rhythm) = condition.rhythm() {
            assert_eq!(spelling::condition(condition.signal(), rhythm.title()), Some(condition));
        }
    }
    assert!(Setting::ALL.iter().all(|&own| spelling::setting(own.name()) == Some(own)));
    assert!(Finding::ALL.iter().all(|&own| spelling::finding(own.name()) == Some(own)));
}

#[test]
fn a_ramp_that_comes_with_a_new_rhythm_starts_from_the_present_value() {
    let (mut patient, mut director) =
        (Bedside::new(EcgCondition::Normal, 100.0).unwrap(), Director::NEW);
    let mut second = [0.0; 700];
    director.play(None, &mut patient, &mut second, &mut |_| {}).unwrap();
    let before = [SystolicMmHg, HeartRateBpm].map(|own| patient.setting(own).unwrap());
    director.make(&read("vt hr=160 systolic=110 over=30"), None, 1000, &mut patient).unwrap();
    for seconds in 0..32 {
        let done = (seconds as f32 / 30.0).min(1.0);
        for ((setting, to), from) in
            [(SystolicMmHg, 110.0), (HeartRateBpm, 160.0)].into_iter().zip(before)
        {
            let value = patient.setting(setting).unwrap();
            assert_near(value.into(), (from + done * (to - from)).into(), 1.0);
        }
        director.play(None, &mut patient, &mut second, &mut |_| {}).unwrap();
    }
}

#[test]
fn a_change_that_is_refused_changes_nothing() {
    let mut patient = Bedside::new(EcgCondition::Normal, 100.0).unwrap();
    let mut untouched = patient.clone();
    for words in
        ["vt hr=900", "hr=90 lbbb=on rbbb=on", "afib over=5", "hr=90 action=pray", "hr=900 over=5"]
    {
        assert!(
            Director::NEW.clone().make(&read(words), None, 0, &mut patient).is_err(),
            "{words}"
        );
    }
    assert!(first_channel(&mut patient, 5.0).values == first_channel(&mut untouched, 5.0).values);
}

#[test]
fn a_systolic_pressure_that_is_too_low_is_refused_by_its_own_name() {
    let mut patient = Bedside::new(EcgCondition::Normal, 100.0).unwrap();
    patient.set(DiastolicMmHg, 80.0).unwrap();
    let message = patient.set(SystolicMmHg, 60.0).unwrap_err().to_string();
    assert!(message.starts_with("systolic") && !message.contains("rate"), "{message}");
}

#[test]
fn findings_print_by_name() {
    let findings: Findings = "lvh=70+rbbb".parse().unwrap();
    let printed = format!("{findings:?}");
    assert!(
        printed.contains("lvh=70") && printed.contains("rbbb") && printed.len() < 40,
        "{printed}"
    );
}
