use std::fs;

use serde_json::Value;

use crate::support::Folder;

#[test]
fn a_rows_command_makes_its_record_again() {
    let folder = Folder::new();
    let flags = "--conditions normal,afib --findings lvh,infarct --severity 20..90 --hr 60..100 --environment clinic";
    for (signal, flags) in [("ecg", flags), ("resp", "--noise 1..3")] {
        folder.run(&format!("dataset {signal} --count 4 {flags} -o {signal}"));
        let manifest = folder.text(&format!("{signal}/manifest.csv"));
        assert!(manifest.starts_with("record,signal,condition,") && manifest.lines().count() == 5);
        for row in manifest.lines().skip(1) {
            let (name, command) =
                (row.split(',').next().unwrap(), row.split_once(",biosim ").unwrap().1);
            folder.run(&format!("{command} -o again/{name}.hea"));
            for file in [format!("{name}.dat"), format!("{name}.atr")] {
                assert!(
                    folder.bytes(&format!("{signal}/{file}"))
                        == folder.bytes(&format!("again/{file}")),
                    "{row}"
                );
            }
        }
    }
}

#[test]
fn a_folder_of_detections_is_scored_against_a_data_set_in_any_format() {
    let folder = Folder::new();
    fs::create_dir(folder.path("found")).unwrap();
    let make = |format: &str| {
        folder.run(&format!("dataset ecg -n 3 -c pvc --format {format} -o {format}"))
    };
    make("npy");
    let mut beats = 0;
    for name in ["ecg_000000", "ecg_000002"] {
        let report =
            folder.run(&format!("analyze npy/{name}.npy --rate 500 --signal ecg --json")).stdout;
        let times = serde_json::from_str::<Value>(&report).unwrap()["beat_times_s"].to_string();
        let rows: Vec<&str> = times.trim_matches(['[', ']']).split(',').skip(2).collect();
        fs::write(
            folder.path(&format!("found/{name}.csv")),
            format!("time_s\n{}\n", rows.join("\n")),
        )
        .unwrap();
        beats += folder.text(&format!("npy/{name}.events.csv")).matches("r_peak").count();
    }
    for format in ["npy", "wfdb", "csv", "edf"] {
        make(format);
        let outcome = folder.run(&format!("score {format} found --json"));
        let qrs = &serde_json::from_str::<Value>(&outcome.stdout).unwrap()["qrs"];
        assert_eq!(
            qrs["sensitivity_percent"],
            100.0 * (beats - 4) as f64 / beats as f64,
            "{format}"
        );
        assert_eq!(qrs["predictivity_percent"], 100.0);
        assert!(outcome.stderr.contains("not scored: ecg_000001"));
    }
    assert!(folder.run("score wfdb found --plot misses.png").stdout.contains("ecg_000002 at "));
    assert!(folder.bytes("misses.png").starts_with(b"\x89PNG"));

    fs::copy(folder.path("wfdb/ecg_000000.atr"), folder.path("found/ecg_000000.qrs")).unwrap();
    assert!(folder.attempt("score wfdb found").stderr.contains("end in csv, qrs; --detector"));
    assert!(folder.run("score wfdb found --detector qrs").stdout.contains("No beat was missed"));
}

#[test]
fn bad_input_names_its_cause_and_makes_no_folder() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("dataset ecg -n 0 -o a", "count is 0"),
        ("dataset ecg -n 5 -o a --shard 5/4", "no shard 5 of 4"),
        ("dataset ecg -n 5 -o a --shard 3", "as in 3/16"),
        ("dataset ecg -n 5 -o a --threads 0", "threads is 0"),
        ("dataset ecg -n 5 -o a --format xlsx", "wfdb, npy, csv or edf"),
        ("dataset ecg -n 5 -o a --conditions nrmal", "did you mean 'normal'?"),
        ("dataset ecg -n 5 -o a --findings none,lvh=80", "'=' would give a severity"),
        ("dataset emg -n 5 -o a --leads 1,12", "leads is not a setting of emg"),
        ("score absent.hea absent.csv", "cannot read absent.hea"),
        ("score . absent", "two files or two folders"),
        ("score . .", "no file that ends in .atr"),
    ] {
        let outcome = folder.attempt(arguments);
        assert!(
            !outcome.succeeded && outcome.stderr.contains(cause),
            "{arguments}: {}",
            outcome.stderr
        );
    }
    assert!(folder.files().is_empty());
}
