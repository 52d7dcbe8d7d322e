//! What a data set draws, and how it is written.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use biosim::{Dataset, Error, EventKind, Observer, Signal, Writing};

fn ecg(count: u64, flags: &str) -> biosim::Result<Dataset> {
    Dataset::new(
        Signal::Ecg,
        count,
        flags.split_whitespace().map(|flag| flag.split_once('=').unwrap()),
    )
}

fn rows(dataset: &Dataset) -> Vec<BTreeMap<&'static str, String>> {
    (0..dataset.count()).map(|index| dataset.row(index).unwrap().into_iter().collect()).collect()
}

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    files
        .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
        .collect()
}

fn write(dataset: &Dataset, folder: &Path, writing: Writing) -> biosim::Written {
    dataset.write(folder, &writing, &mut Vec::new()).unwrap()
}

const MIXED: &str =
    "conditions=normal,afib,pvc findings=none,lvh hr=60..100 environment=all duration=2";

#[test]
fn weights_give_their_shares_and_ranges_are_filled() {
    let flags =
        "conditions=normal:3,afib,vt:0 findings=none:7,lvh:2,rbbb+lafb hr=50..120 severity=40..60";
    let rows = rows(&ecg(2000, flags).unwrap());
    let share = |test: &dyn Fn(&BTreeMap<_, String>) -> bool| {
        rows.iter().filter(|row| test(row)).count() as f64 / 2000.0
    };
    for (column, value, expected) in [
        ("condition", "afib", 0.25),
        ("condition", "normal", 0.75),
        ("findings", "lvh", 0.2),
        ("findings", "rbbb+lafb", 0.1),
    ] {
        assert!((share(&|row| row[column] == value) - expected).abs() < 0.03, "{value}");
    }
    for low in [50.0, 64.0, 78.0, 92.0, 106.0] {
        assert!(
            (share(&|row| (low..=low + 14.0).contains(&row["hr"].parse::<f64>().unwrap())) - 0.2)
                .abs()
                < 0.03
        );
    }
    assert_eq!(share(&|row| row["severity"].is_empty() == (row["findings"] == "lvh")), 0.0);
    assert_eq!(rows.iter().map(|row| &row["subject"]).collect::<BTreeSet<_>>().len(), 2000);
}

#[test]
fn a_drawn_rate_is_that_of_the_samples() {
    let dataset = ecg(12, "hr=45..150 hrv=0 duration=30").unwrap();
    for (index, row) in (0..).zip(rows(&dataset)) {
        let measured = dataset
            .record(index)
            .unwrap()
            .analyze()
            .unwrap()
            .beats
            .unwrap()
            .heart_rate_bpm
            .unwrap();
        assert!((measured / row["hr"].parse::<f64>().unwrap() - 1.0).abs() < 0.005, "{row:?}");
    }
}

#[test]
fn no_draw_fails_and_each_keeps_within_its_ranges() {
    let flags = "conditions=all findings=none:5,all severity=1..100 hr=20..300 qt=250..600 pr=80..400 st=-0.3..0.3 duration=0.5";
    let dataset = ecg(600, flags).unwrap();
    let mut with_everything = 0;
    for index in 0..dataset.count() {
        let (record, row) = dataset.record_and_row(index).unwrap();
        assert!(record.samples().iter().all(|sample| sample.is_finite()));
        assert_eq!(row, dataset.row(index).unwrap());
        let row: BTreeMap<_, _> = row.into_iter().collect();
        let ranges = [("hr", 20.0..=300.0), ("qt", 250.0..=600.0), ("pr", 80.0..=400.0)];
        assert!(ranges.iter().all(|(name, range)| {
            row[name].parse().ok().is_none_or(|value| range.contains(&value))
        }));
        with_everything += u32::from(ranges.iter().all(|(name, _)| !row[name].is_empty()));
    }
    assert!(with_everything > 300, "{with_everything}");
    for &signal in Signal::ALL {
        let dataset =
            Dataset::new(signal, 20, [("conditions", "all"), ("duration", "0.2")]).unwrap();
        assert!((0..20).all(|index| dataset.record(index).is_ok()), "{signal}");
    }
}

#[test]
fn a_record_depends_on_the_seed_and_its_index_but_not_on_the_count() {
    let [few, many, other] = [(5, ""), (5000, ""), (5000, "seed=1")]
        .map(|(count, seed)| ecg(count, &format!("{MIXED} {seed}")).unwrap());
    assert_eq!(few.record(4).unwrap().samples(), many.record(4).unwrap().samples());
    assert_ne!(few.record(4).unwrap().samples(), other.record(4).unwrap().samples());
    let first_subject =
        other.row(0).unwrap().into_iter().find(|(name, _)| *name == "subject").unwrap().1;
    assert!(first_subject.parse::<u32>().unwrap() > 1_000_000);
    assert!(few.record(5).unwrap_err().to_string().contains("no record 5"));
    let again = Dataset::new(Signal::Ecg, 5, few.options()).unwrap();
    assert_eq!(rows(&again), rows(&few));
}

#[test]
fn shards_and_threads_change_no_byte() {
    let dataset = ecg(23, MIXED).unwrap();
    for format in ["wfdb", "npy", "csv", "edf"] {
        let writing = || Writing::new().with_format(format).unwrap();
        let [whole, shared] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        write(&dataset, whole.path(), writing().with_threads(1).unwrap());
        std::thread::scope(|scope| {
            for shard in 1..=4 {
                let (dataset, folder) = (&dataset, shared.path());
                scope.spawn(move || {
                    write(
                        dataset,
                        folder,
                        writing().with_shard(shard, 4).unwrap().with_threads(3).unwrap(),
                    )
                });
            }
        });
        assert!(contents(whole.path()) == contents(shared.path()), "{format}");
        assert_eq!(
            fs::read_to_string(whole.path().join("manifest.csv")).unwrap().lines().count(),
            24
        );
    }
}

#[test]
fn writing_again_resumes_and_a_larger_count_adds() {
    struct StopsAt(u64);
    impl Observer for StopsAt {
        fn note(&mut self, _: &str) {}
        fn progress(&mut self, done: u64, _: u64) -> ControlFlow<()> {
            if done < self.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        }
    }
    let [whole, resumed] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let (dataset, folder, one_thread) =
        (ecg(60, MIXED).unwrap(), resumed.path(), Writing::new().with_threads(1).unwrap());
    write(&dataset, whole.path(), Writing::new());

    let stopped = ecg(40, MIXED).unwrap().write(folder, &one_thread, &mut StopsAt(10));
    assert!(matches!(stopped, Err(Error::Interrupted)) && !folder.join("manifest.csv").exists());
    fs::write(folder.join(".biosim-killed.part"), "half a record").unwrap();
    fs::remove_file(folder.join("ecg_000003.dat")).unwrap();
    fs::write(folder.join("ecg_000004.dat"), "").unwrap();
    let written = write(&dataset, folder, Writing::new());
    assert!((8..20).contains(&written.kept) && written.made + written.kept == 60);
    assert_eq!(write(&ecg(5, MIXED).unwrap(), folder, Writing::new()).listed, 60);
    assert!(contents(whole.path()) == contents(folder));
}

#[test]
fn another_data_set_is_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, dataset) = (folder.path(), ecg(3, MIXED).unwrap());
    let refusal = |dataset: &Dataset, writing: Writing| {
        let before = contents(folder);
        let error = dataset.write(folder, &writing, &mut Vec::new()).unwrap_err().to_string();
        assert!(contents(folder) == before && error.contains("holds another data set"));
        error
    };
    write(&dataset, folder, Writing::new());
    assert!(
        refusal(&ecg(3, &format!("{MIXED} seed=2")).unwrap(), Writing::new())
            .contains("'seed' is 0, and yours is 2")
    );
    assert!(
        refusal(&dataset, Writing::new().with_format("npy").unwrap()).contains("'format' is wfdb")
    );
    let identity = fs::read_to_string(folder.join("dataset.json")).unwrap();
    fs::write(
        folder.join("dataset.json"),
        identity.replace("\"fingerprint\": \"", "\"fingerprint\": \"0"),
    )
    .unwrap();
    assert!(refusal(&dataset, Writing::new()).contains("another version"));
    fs::remove_file(folder.join("dataset.json")).unwrap();
    assert!(refusal(&dataset, Writing::new()).contains("no dataset.json"));
}

#[test]
fn what_can_never_be_drawn_is_refused_and_what_seldom_can_is_noted() {
    for (flags, cause) in [
        ("hrr=60", "Did you mean 'hr'?"),
        ("hr=90..60", "must rise"),
        ("hr=60..900", "outside its valid range"),
        ("hr=NaN", "outside its valid range"),
        ("conditions=vfib hr=60", "vfib takes 150 to 600"),
        ("conditions=afib:-1", "the weight"),
        ("conditions=afib:0", "every weight is 0"),
        ("conditions=vt findings=lvh", "would not show in vt"),
        ("findings=lbbb+rbbb", "cannot coexist"),
        ("qt=400 qtc=400", "decide the same thing"),
        ("hr=180 qt=600", "does not fit"),
        ("spo2=90", "does not apply"),
        ("swap=all", "needs twelve leads"),
        ("findings=lvh:70", "nothing to be weighed against"),
        ("severity=50", "graded"),
        ("environment=moon", "clean or clinic or ambulatory"),
    ] {
        let error = ecg(5, flags).unwrap_err().to_string();
        assert!(error.contains(cause), "{flags}: {error}");
    }
    assert!(ecg(0, "").is_err() && ecg(5, "conditions=vfib hr=400").is_ok());
    let dataset = ecg(40, "conditions=normal,asystole findings=lvh hr=70").unwrap();
    assert_eq!(dataset.notes().iter().filter(|note| note.contains("asystole")).count(), 2);
    for (index, row) in (0..).zip(rows(&dataset)) {
        let beats = dataset
            .record(index)
            .unwrap()
            .events()
            .iter()
            .any(|event| event.kind() == EventKind::RPeak);
        assert_eq!([row["hr"] == "70", row["findings"] == "lvh"], [beats; 2]);
    }
}

#[test]
fn resuming_makes_a_file_that_was_cut_short_again() {
    let dataset = ecg(3, "conditions=pvc duration=4").unwrap();
    for format in ["wfdb", "npy", "csv", "edf"] {
        let (folder, writing) =
            (tempfile::tempdir().unwrap(), Writing::new().with_format(format).unwrap());
        write(&dataset, folder.path(), writing.clone());
        let whole = contents(folder.path());
        for (name, bytes) in whole.iter().filter(|(name, _)| name.starts_with("ecg_000001")) {
            let last_line = bytes[..bytes.len() - 1].iter().rposition(|&byte| byte == b'\n');
            let at_a_lines_end =
                last_line.filter(|_| name.ends_with(".csv")).map(|place| place + 1);
            for length in [bytes.len() / 2, bytes.len() - 1].into_iter().chain(at_a_lines_end) {
                fs::write(folder.path().join(name), &bytes[..length]).unwrap();
                assert_eq!(
                    write(&dataset, folder.path(), writing.clone()).made,
                    1,
                    "{name} at {length}"
                );
                assert!(contents(folder.path()) == whole, "{name} at {length}");
            }
        }
    }
}

#[test]
fn a_change_comes_in_every_record_at_its_drawn_time() {
    let dataset = ecg(20, "conditions=normal findings=lvh+rbbb at=3..7:vt,hr=170").unwrap();
    let mut times = BTreeSet::new();
    for (index, row) in rows(&dataset).into_iter().enumerate() {
        let time_s: f64 = row["at"].split_once(':').unwrap().0.parse().unwrap();
        let record = dataset.record(index as u64).unwrap();
        let onset = record.events().iter().find(|event| event.label().to_string() == "vt").unwrap();
        let late_s = onset.time_us() as f64 / 1e6 - time_s;
        assert!((3.0..=7.0).contains(&time_s) && (0.0..1.5).contains(&late_s), "{row:?}");
        times.insert(row["at"].clone());
    }
    assert!(times.len() > 15);
    assert!(ecg(5, "at=3..30:vt").unwrap_err().to_string().contains("30"));
}

#[test]
fn every_record_of_a_muscle_follows_the_steps() {
    let dataset = Dataset::new(Signal::Emg, 3, [("steps", "2:0,2:70"), ("duration", "4")]).unwrap();
    for index in 0..3 {
        let record = dataset.record(index).unwrap();
        let power = |second: usize| -> f32 {
            record.samples()[4000 * second..][..4000].iter().step_by(2).map(|mv| mv * mv).sum()
        };
        assert!(power(3) > 50.0 * power(1));
    }
}
