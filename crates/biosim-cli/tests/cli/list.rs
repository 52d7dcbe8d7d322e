use biosim_core::Signal;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn json_lists_every_condition_and_each_one_generates() {
    let catalogue: Value = serde_json::from_str(&Folder::new().run("list --json").stdout).unwrap();
    for signal in Signal::ALL {
        let conditions = catalogue[signal.name()].as_array().unwrap();
        assert_eq!(conditions.len(), signal.conditions().count());
        for condition in conditions {
            let name = condition["name"].as_str().unwrap();
            assert_eq!(
                Table::generated(&format!("{signal} --condition {name} --duration 1 --rate 100"))
                    .rows
                    .len(),
                100
            );
        }
    }
    let normal = &catalogue["ecg"][0]["settings"];
    assert_eq!(
        [&normal["hr"]["default"], &normal["hr"]["clinical"], &normal["p-mv"]["default"]],
        [&json!(75.0), &json!([60.0, 100.0]), &json!(0.15)]
    );
    assert_eq!(
        [&normal["qt"]["default"], &normal["territory"]["default"]],
        [&Value::Null, &json!("inferior")]
    );
}

#[test]
fn text_lists_conditions_and_one_conditions_settings() {
    let words = |arguments: &str, start: &str| {
        let text = Folder::new().run(arguments).stdout;
        text.lines()
            .find(|line| line.trim_start().starts_with(start))
            .map(|line| line.split_whitespace().take(9).collect::<Vec<_>>().join(" "))
    };
    assert!(words("list", "afib").unwrap().starts_with("afib 100 bpm (60 to 180) Atrial"));
    assert_eq!(words("list emg", "afib"), None);
    assert_eq!(words("list ecg vfib", "--hr").unwrap(), "--hr 300 bpm 240 to 600 150 to 600");
    assert_eq!(words("list ecg vfib", "--pr"), None);
}

#[test]
fn help_states_the_default_rates_that_are_used() {
    let help = Folder::new()
        .run("generate --help")
        .stdout
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let rate = |signal: &str| Table::generated(&format!("{signal} --duration 1")).rows.len();
    let stated = format!(
        "[default: {}; {} for emg, {} for ppg, {} for resp, {} for wave, {} for playback]",
        rate("ecg"),
        rate("emg"),
        rate("ppg"),
        rate("resp"),
        rate("wave"),
        rate("playback")
    );
    assert!(help.contains(&stated));
}

#[test]
fn json_says_which_settings_exclude_each_other_and_those_are_refused() {
    let folder = Folder::new();
    let catalogue: Value = serde_json::from_str(&folder.run("list --json").stdout).unwrap();
    let normal = &catalogue["ecg"][0]["settings"];
    assert_eq!(normal["axis"]["excludes"], json!(["q-mv", "r-mv", "s-mv"]));
    assert_eq!(
        [&normal["qt"]["excludes"], &normal["territory"]["excludes"]],
        [&json!(["qtc"]), &json!([])]
    );
    // A test wave has a QT and no QTc.
    assert_eq!(catalogue["wave"][6]["settings"]["qt"]["excludes"], json!([]));
    for (name, setting) in normal.as_object().unwrap() {
        for other in
            setting["excludes"].as_array().unwrap().iter().map(|other| other.as_str().unwrap())
        {
            let flag = |name: &str| format!("--{name} {}", normal[name]["clinical"][0]);
            let stderr =
                folder.attempt(&format!("generate ecg {} {}", flag(name), flag(other))).stderr;
            assert!(stderr.contains("decide the same thing"), "{stderr}");
        }
    }
}
