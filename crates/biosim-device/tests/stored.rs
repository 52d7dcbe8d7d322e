//! What the `serde` feature writes. Users keep such data, so the literals here must always be read.

use std::fmt::Debug;

use biosim_core::{
    BeatKind, Bounds, Condition, EcgCondition, Event, EventKind, Finding, Findings, Label, Metric,
    SampleRate, Setting, Signal, Stage,
};
use biosim_device::Command;
use serde::Serialize;
use serde::de::DeserializeOwned;

trait Stored: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Stored for T {}

#[track_caller]
fn assert_stored<T: Stored>(value: T, json: &str, compact: &[u8]) {
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(postcard::to_slice(&value, &mut [0; 64]).unwrap(), compact);
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
    assert_eq!(postcard::from_bytes::<T>(compact).unwrap(), value);
}

#[test]
fn values_are_stored_in_these_forms() {
    assert_stored(Metric::QtcMs, r#""qtc""#, b"\x03qtc");
    assert_stored(SampleRate::from_hz(62.5).unwrap(), "62.5", b"\0\0\x7a\x42");
    assert_stored(
        Event::new(1000, EventKind::RPeak, Label::Beat(BeatKind::Ventricular)),
        r#"{"time_us":1000,"kind":"r_peak","label":{"beat":"V"}}"#,
        b"\xe8\x07\x06r_peak\x01\x01V",
    );
    assert_stored(
        Command::Start(Condition::Patient(EcgCondition::Afib)),
        r#"{"start":"patient/afib"}"#,
        b"\x05\x0cpatient/afib",
    );
    assert_stored(
        Command::Set(Setting::HeartRateBpm, 2.0),
        r#"{"set":["hr",2.0]}"#,
        b"\x09\x02hr\0\0\0\x40",
    );
    assert_stored(
        Command::SetRange(Some(Bounds::new(0.0, 2.0))),
        r#"{"set-range":{"min":0.0,"max":2.0}}"#,
        b"\x0f\x01\0\0\0\0\0\0\0\x40",
    );
    assert_stored(
        Command::SetCable(biosim_core::Cable::TenWire),
        r#"{"set-cable":"ten-wire"}"#,
        b"\x16\x08ten-wire",
    );
    // These were the last variants, so a new one that is put before them shows here.
    assert_stored(Label::LeadOff, r#""lead-off""#, b"\x0a");
    assert_stored(Command::SetPreEmphasis(true), r#"{"set-pre-emphasis":true}"#, b"\x11\x01");
}

#[test]
fn every_condition_and_setting_comes_back() {
    fn assert_returns<T: Stored>(value: T) {
        assert_eq!(
            serde_json::from_value::<T>(serde_json::to_value(&value).unwrap()).unwrap(),
            value
        );
    }
    Signal::ALL.iter().flat_map(|signal| signal.conditions()).for_each(assert_returns);
    Setting::ALL.iter().copied().for_each(assert_returns);
}

#[test]
fn what_is_invalid_is_refused_by_name() {
    fn error<T: Stored>(json: &str) -> String {
        serde_json::from_str::<T>(json).unwrap_err().to_string()
    }
    assert!(error::<Condition>(r#""emg/afib""#).contains(r#""emg/afib", expected a condition"#));
    assert!(error::<Setting>(r#""tempo""#).contains("expected a name from Setting::ALL"));
    assert!(error::<SampleRate>("0").contains("expected 20 to 48000 Hz"));
}

#[test]
fn a_choice_keeps_its_number() {
    for (setting, names) in [
        (Setting::StTerritory, &["inferior", "anterior", "lateral"][..]),
        (Setting::FibrillationWaves, &["coarse", "fine"]),
        (Setting::Pattern, &["sustained", "cycle"]),
        (Setting::FatigueRms, &["falls", "rises"]),
        (Setting::FiringEvents, &["off", "on"]),
    ] {
        assert!(setting.choices().starts_with(names), "{setting}");
        let named = [1.0, 0.5, -1.0, f32::NAN].map(|value| setting.choice_name(value));
        assert_eq!(named, [Some(names[1]), None, None, None]);
    }
}

#[test]
fn the_values_of_subjects_and_findings_are_stored_in_these_forms() {
    let findings = Findings::NONE.with(Finding::Infarct).with_stage(Stage::Old);
    let findings = findings.with_severity(Finding::Lvh, 70.0).unwrap();
    assert_stored(
        Command::SetFindings(findings),
        r#"{"set-findings":"lvh=70 infarct=50 territory=inferior stage=old"}"#,
        b"\x13\x2elvh=70 infarct=50 territory=inferior stage=old",
    );
    assert_stored(Command::SetSubject(Some(7)), r#"{"set-subject":7}"#, b"\x12\x01\x07");
    assert_stored(Condition::Bedside(EcgCondition::Vt), r#""bedside/vt""#, b"\x0abedside/vt");
    assert_stored(Command::Shock, r#""shock""#, b"\x14");
    // These are the last variants, so a new one that is put before them shows here.
    assert_stored(Command::EndScenario, r#""end-scenario""#, b"\x15");
    assert_stored(Label::Finding(Finding::Lvh), r#"{"finding":"lvh"}"#, b"\x0b\x03lvh");
}

#[test]
fn the_choices_of_subjects_and_the_bedside_keep_their_numbers() {
    for (setting, names) in [
        (Setting::StTerritory, "inferior anterior lateral septal posterior right"),
        (Setting::Environment, "clean clinic ambulatory"),
        (Setting::Damping, "optimal under over"),
        (Setting::PulsePresence, "present none"),
        (Setting::Capnogram, "normal obstruction rebreathing cleft leak oesophageal"),
    ] {
        assert!(setting.choices().starts_with(&names.split(' ').collect::<Vec<_>>()), "{setting}");
    }
}

#[test]
fn the_values_of_days_and_wearables_are_stored_in_these_forms() {
    use biosim_core::{ArmbandCondition, Drug, ForearmMuscle, Phase, WristCondition};

    assert_stored(Label::Phase(Phase::Sleep), r#"{"phase":"sleep"}"#, b"\x0c\x05sleep");
    assert_stored(Label::Activity(WristCondition::Run), r#"{"activity":"run"}"#, b"\x0d\x03run");
    assert_stored(Label::Percent(70), r#"{"percent":70}"#, b"\x0e\x46");
    assert_stored(Label::Gesture(ArmbandCondition::Fist), r#"{"gesture":"fist"}"#, b"\x0f\x04fist");
    let flexor = ForearmMuscle::from_name("fcu").unwrap();
    assert_stored(Label::Muscle(flexor), r#"{"muscle":"fcu"}"#, b"\x10\x03fcu");
    assert_stored(Label::Heartbeat, r#""heartbeat""#, b"\x11");
    assert_stored(Drug::Fluid, r#""fluid""#, b"\x05fluid");
    assert!(Setting::Placement.choices().starts_with(&["standard", "reversed"]));
    let rhythms = "normal tachycardia bradycardia afib vfib av-block-1 st-elevation st-depression pvc rbbb \
        lbbb sinus-arrhythmia sinus-pause pac atrial-flutter svt junctional bigeminy trigeminy \
        couplet r-on-t multifocal-pvc idioventricular vt torsades asystole wenckebach mobitz-2 \
        av-block-3 wpw long-qt paced-atrial paced-ventricular paced-dual paced-non-capture pjc \
        interpolated-pvc fusion-beats atrial-tachycardia multifocal-atrial paroxysmal-svt \
        paroxysmal-afib variable-flutter av-block-2-to-1 sick-sinus vt-runs polymorphic-vt \
        accelerated-ivr standstill agonal paced-demand paced-non-sense";
    // The number of a rhythm as a setting is its place in this list.
    assert!(Setting::Rhythm.choices().starts_with(&rhythms.split(' ').collect::<Vec<_>>()));
}
