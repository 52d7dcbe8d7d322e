//! What a release gave its users, in `tests/stored`. Those files are never made again: a release
//! that offers something new adds its own.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Folder, Table, highest};

fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        match entry.path().is_dir() {
            true => copy_files(&entry.path(), &copy),
            false => _ = fs::copy(entry.path(), copy).unwrap(),
        }
    }
}

fn stored_by(release: &str) -> Folder {
    let (folder, all) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored"));
    copy_files(&all.join(release), &folder.path(""));
    folder
}

/// The path is keys with dots between them. A list has a key if any of its entries has.
fn has_key(value: &Value, path: &str) -> bool {
    match (value, path.split_once('.')) {
        (Value::Array(entries), _) => entries.iter().any(|entry| has_key(entry, path)),
        (_, Some((key, rest))) => has_key(&value[key], rest),
        (_, None) => value.get(path).is_some(),
    }
}

#[test]
fn no_flag_or_key_has_gone() {
    let folder = stored_by("0.1.1");
    for flags in [
        "ecg pvc -o ecg.hea",
        "ecg --hr 90 -o other.hea",
        "ecg vfib -o vfib.hea",
        "emg -o emg.hea",
        "ppg -o ppg.hea",
    ] {
        folder.run(&format!("generate {flags} -d 20"));
    }
    let lists = ["0.1.1", "0.1.2"].map(|release| stored_by(release).text("interface.txt"));
    for line in lists.iter().flat_map(|list| list.lines().skip(2)) {
        let (command, names) = line.split_once(": ").unwrap();
        let printed = folder.run(command).stdout;
        for name in names.split(' ') {
            let exists = match serde_json::from_str(&printed) {
                Ok(json) => has_key(&json, name),
                Err(_) => printed.split([' ', ',', '\n']).any(|word| word == name),
            };
            assert!(exists, "{command}: {name}");
        }
    }
}

#[test]
fn a_stored_bedside_record_is_read_whole_in_every_format() {
    let folder = stored_by("0.1.1");
    let wanted = Table::parse(&folder.text("bedside.csv"));
    for source in ["csv", "hea", "edf", "wav", "npy --rate 25"] {
        let table = Table::parse(&folder.run(&format!("convert bedside.{source}")).stdout);
        let (got, values) = (table.rows.concat(), wanted.rows.concat());
        assert!(source.starts_with("npy") || table.header == wanted.header, "{source}");
        assert_eq!(got.len(), values.len(), "{source}");
        assert!(got.iter().zip(values).all(|(got, value)| (got - value).abs() < 0.004), "{source}");
    }
    for source in ["hea", "edf"] {
        folder.run(&format!("convert bedside.{source} -o copy.csv --events labels.csv"));
        assert!(
            ["(VF", "shock", "(AFIB"].iter().all(|label| folder.text("labels.csv").contains(label))
        );
        let score = folder.run(&format!("score bedside.{source} bedside.events.csv --json")).stdout;
        let score: Value = serde_json::from_str(&score).unwrap();
        assert!(
            score["qrs"]["true_positives"].as_u64() >= Some(5)
                && score["misses"] == Value::Array(Vec::new())
        );
    }
}

#[test]
fn a_stored_scenario_takes_the_same_course() {
    let folder = stored_by("0.1.1");
    let flags = "--scenario lesson.txt --at 4:cpr=110 --at 5:shock -d 7 -r 200 -o now.hea";
    folder.run(&format!("generate {flags}"));
    let course = |name: &str| {
        folder
            .text(name)
            .lines()
            .skip_while(|line| !line.starts_with("# Rhythm"))
            .collect::<String>()
    };
    assert_eq!(course("now.hea"), course("bedside.hea"));
    assert!(course("now.hea").contains("normal,vfib,afib"));
}

#[test]
fn a_stored_data_set_is_read_and_its_commands_still_run() {
    let folder = stored_by("0.1.1");
    for row in folder.text("data/manifest.csv").lines().skip(1) {
        let (name, command) =
            (row.split(',').next().unwrap(), row.rsplit_once(",biosim ").unwrap().1);
        let kept = Table::parse(&folder.run(&format!("convert data/{name}.npy --rate 50")).stdout);
        assert_eq!(kept.rows.len(), Table::parse(&folder.run(command).stdout).rows.len());
        assert!(highest(&kept.rows.iter().map(|row| row[1]).collect::<Vec<_>>()) > 0.2);
    }
    let flags = "--conditions normal:3,pvc --findings none,lvh --hr 60..90 -d 3 -r 50 --format npy";
    // A release whose samples differ must say so, and leave the folder alone.
    let grown = folder.attempt(&format!("dataset ecg -n 3 {flags} -o data"));
    assert!(
        grown.stdout.contains("kept 2")
            || grown.stderr.contains("another version of biosim made it")
    );
}

#[test]
fn stored_wearables_are_read_whole_with_their_labels() {
    let folder = stored_by("0.1.2");
    for (signal, label) in [("wrist", "activity run"), ("armband", "gesture fist")] {
        let wanted = Table::parse(&folder.text(&format!("{signal}.csv"))).rows.concat();
        for format in ["csv", "hea", "edf"] {
            folder.run(&format!("convert {signal}.{format} -o copy.csv --events labels.csv"));
            let got = Table::parse(&folder.text("copy.csv")).rows.concat();
            assert_eq!(got.len(), wanted.len(), "{signal}.{format}");
            assert!(got.iter().zip(&wanted).all(|(got, wanted)| (got - wanted).abs() < 0.01));
            assert!(format == "csv" || folder.text("labels.csv").contains(label), "{label}");
        }
    }
}

#[test]
fn stored_beats_without_samples_are_all_scored() {
    let folder = stored_by("0.1.2");
    let beats = folder.text("beats.csv").matches("r_peak").count();
    let score: Value =
        serde_json::from_str(&folder.run("score beats.hea beats.csv --json").stdout).unwrap();
    assert_eq!(score["qrs"]["true_positives"], beats);
    assert!(score["ventricular"]["true_positives"].as_u64() > Some(0));
}

#[test]
fn a_stored_scenario_with_reflexes_takes_the_same_course() {
    let folder = stored_by("0.1.2");
    folder.run(
        "generate --scenario scenario.txt --at 8:give=adrenaline --at 9:shock -d 20 -o now.hea",
    );
    assert!(folder.text("now.hea").contains("# Rhythm: normal,vt,vfib,afib"));
}
