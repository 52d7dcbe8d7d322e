//! `--subject`, `--environment` and `biosim fit`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, Table};

const STORED: &str = include_str!("../stored/subject-1.json");

/// The beat of one lead around its second R peak, at 500 Hz.
fn beat(folder: &Folder, subject: &str, lead: &str) -> Vec<f64> {
    let flags = "--leads 12 --hr 60 --hrv 0 --duration 4 --events events.csv";
    let table =
        Table::parse(&folder.run(&format!("generate ecg --subject {subject} {flags}")).stdout);
    let events = folder.text("events.csv");
    let onset = events.lines().filter(|line| line.contains("qrs_on")).nth(1).unwrap();
    let onset_s: f64 = onset.split(',').next().unwrap().parse().unwrap();
    table.column(lead)[(500.0 * onset_s) as usize - 120..][..360].to_vec()
}

fn correlation(one: &[f64], other: &[f64]) -> f64 {
    let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    let at =
        |lag: usize| dot(&one[5..355], &other[lag..]) / (dot(one, one) * dot(other, other)).sqrt();
    (0..=10).map(at).fold(f64::MIN, f64::max)
}

#[test]
fn a_fitted_subject_is_the_person_who_was_recorded_and_not_another() {
    let folder = Folder::new();
    folder.run(
        "generate ecg --leads 12 --subject 7 --environment clinic --duration 60 -o person.hea",
    );
    let report = folder.run("fit person.hea -o person.json").stdout;
    assert!(report.contains("The fit leaves") && report.contains("aVF"), "{report}");
    let mut least_of_another = 1.0f64;
    for lead in ["I_mV", "II_mV", "V1_mV", "V3_mV", "V6_mV"] {
        let own = beat(&folder, "7", lead);
        assert!(correlation(&own, &beat(&folder, "person.json", lead)) > 0.97, "{lead}");
        least_of_another = least_of_another.min(correlation(&own, &beat(&folder, "8", lead)));
    }
    assert!(least_of_another < 0.9);
    folder.run("generate patient afib --subject person.json --hr 130 -o afib.edf");
}

#[test]
fn one_lead_is_enough_and_the_rest_are_said_to_be_estimates() {
    let folder = Folder::new();
    folder.run("generate ecg --subject 3 --rate 250 -o strip.csv");
    let notes = folder.run("fit strip.csv -o strip.json").stderr;
    assert!(notes.contains("estimated from the population: I, V1, V2"), "{notes}");
    assert!(
        correlation(&beat(&folder, "3", "II_mV"), &beat(&folder, "strip.json", "II_mV")) > 0.98
    );
}

#[test]
fn a_lead_is_fitted_and_drawn_as_that_lead_whatever_word_comes_before_it() {
    let folder = Folder::new();
    let table = folder.run("generate ecg --subject 3 --leads 12").stdout;
    let fitted_and_drawn = |word: &str| {
        let (header, rows) = table.split_once('\n').unwrap();
        let header = header.replace(',', &format!(",{word}"));
        fs::write(folder.path("leads.csv"), format!("{header}\n{rows}")).unwrap();
        folder.run("convert leads.csv -o leads.svg");
        (folder.run("fit leads.csv").stdout, folder.text("leads.svg").replace(word, ""))
    };
    let plain = fitted_and_drawn("");
    for word in ["ECG ", "Lead-", "Ableitung ", "EKG Dérivation "] {
        assert!(fitted_and_drawn(word) == plain, "{word}");
    }
}

#[test]
fn a_recording_that_cannot_be_fitted_is_refused_by_cause_and_nothing_is_written() {
    let folder = Folder::new();
    let ecg = folder.run("generate ecg --subject 1").stdout;
    fs::write(folder.path("volts.csv"), ecg.replacen("_mV", "_V", 1)).unwrap();
    fs::write(folder.path("tiny.csv"), ecg.replacen("_mV", "_uV", 1)).unwrap();
    fs::write(folder.path("degrees.csv"), ecg.replacen("_mV", " (degC)", 1)).unwrap();
    for (name, flags) in [
        ("flat", "ecg asystole"),
        ("noise", "ecg asystole --noise 30"),
        ("vf", "ecg vfib --subject 1"),
        ("short", "ecg --duration 0.5"),
        ("pulse", "ppg"),
    ] {
        folder.run(&format!("generate {flags} -o {name}.csv"));
    }
    let before = folder.files();
    for (name, cause) in [
        ("volts", "unit"),
        ("tiny", "unit"),
        ("degrees", "not a voltage"),
        ("flat", "beat"),
        ("noise", "beat"),
        ("vf", "beat"),
        ("short", "beat"),
        ("pulse", "ECG"),
    ] {
        let outcome = folder.attempt(&format!("fit {name}.csv -o subject.json"));
        assert!(!outcome.succeeded && outcome.stderr.contains(cause), "{name}: {}", outcome.stderr);
    }
    assert_eq!(folder.files(), before);
}

#[test]
fn a_damaged_subject_file_is_refused_by_cause() {
    let folder = Folder::new();
    let changed = |pointer: &str, value: Value| {
        let mut file: Value = serde_json::from_str(STORED).unwrap();
        *file.pointer_mut(pointer).unwrap() = value;
        file.to_string()
    };
    for (text, cause) in [
        (STORED[..STORED.len() / 2].to_owned(), "damaged"),
        (String::new(), "damaged"),
        ("{}".to_owned(), "not a subject's file"),
        (changed("/version", json!(2)), "version 2"),
        (changed("/fitted_to/residual_percent", json!(1e99)), "residual"),
        (changed("/heart_rate_bpm", json!(0)), "rate"),
        (changed("/landmarks/t_end_ms", json!(-500)), "T wave"),
        (changed("/weights_uv/7/0", json!(30_000)), "weight"),
        (changed("/weights_uv", json!([])), "kernels"),
        (changed("/leads/0", json!("III")), "leads"),
    ] {
        fs::write(folder.path("bad.json"), text).unwrap();
        let outcome = folder.attempt("generate ecg --subject bad.json -o out.csv");
        assert!(
            !outcome.succeeded
                && outcome.stderr.contains("bad.json")
                && outcome.stderr.contains(cause),
            "{cause}: {}",
            outcome.stderr
        );
        assert_eq!(folder.files(), ["bad.json"]);
    }
}

/// These files are never to be made again.
#[test]
fn a_stored_subject_opens_whole_and_plays_the_same_beat() {
    let folder = Folder::new();
    fs::write(folder.path("stored.json"), STORED).unwrap();
    let read: Value = serde_json::from_str(&folder.run("fit stored.json").stdout).unwrap();
    assert_eq!(read, serde_json::from_str::<Value>(STORED).unwrap());
    let utf16 =
        format!("\u{feff}{STORED}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    fs::write(folder.path("windows.json"), utf16).unwrap();
    assert_eq!(folder.run("fit windows.json").stdout, folder.run("fit stored.json").stdout);
    let played = Table::parse(include_str!("../stored/subject-1-beat.csv"));
    for lead in ["II_mV", "V2_mV"] {
        assert!(
            correlation(&played.column(lead), &beat(&folder, "stored.json", lead)) > 0.99,
            "{lead}"
        );
    }
}

#[test]
fn a_subject_written_as_rust_is_the_same_person() {
    mod written {
        include!("../stored/subject-1.rs");
    }
    let folder = Folder::new();
    fs::write(folder.path("stored.json"), STORED).unwrap();
    folder.run("fit stored.json -o subject.rs");
    assert_eq!(folder.text("subject.rs"), include_str!("../stored/subject-1.rs"));
    let read = biosim::Fit::from_json(STORED.as_bytes()).unwrap();
    assert_eq!(format!("{:?}", written::subject().unwrap()), format!("{:?}", read.subject()));
}

#[test]
fn a_seed_that_changes_nothing_gets_a_note() {
    let folder = Folder::new();
    for (flags, has_effect) in [
        ("ecg", false),
        ("ecg lbbb --leads 12", false),
        ("wave", false),
        ("ecg --subject 1", true),
        ("ecg --environment clinic", true),
        ("ecg afib", true),
        ("ecg --noise 1", true),
        ("emg", true),
    ] {
        let [one, other] =
            [1, 2].map(|seed| folder.run(&format!("generate {flags} --duration 2 --seed {seed}")));
        assert_eq!(one.stdout != other.stdout, has_effect, "{flags}");
        assert_eq!(one.stderr.contains("no effect"), !has_effect, "{flags}: {}", one.stderr);
    }
    let refusal = folder.attempt("generate wave --subject 1").stderr;
    assert!(refusal.contains("wave has no subjects"), "{refusal}");
}
