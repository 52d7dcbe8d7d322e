//! Each rule of scoring, on beats that are few enough to pair by eye, and the files that they come in.

use std::fs;

use biosim::{Beats, Change, EcgCondition, Figures, Picture, Recipe, Record, Score, Scoring};

/// From words such as `1.5` and `2:V`.
fn beats(text: &str) -> Beats {
    let words = text.split_whitespace().map(|word| word.split_once(':').unwrap_or((word, "N")));
    let (times_s, labels): (Vec<f64>, Vec<String>) =
        words.map(|(time, label)| (time.parse::<f64>().unwrap(), label.into())).unzip();
    Beats::from_places("test", &times_s, None, Some(&labels)).unwrap()
}

fn score_by(scoring: Scoring, reference: &str, detections: &str) -> Score {
    scoring.compare([Ok((beats(reference), beats(detections)))]).unwrap()
}

fn counts(figures: Figures) -> [u64; 3] {
    [figures.true_positives, figures.false_negatives, figures.false_positives]
}

fn misses(reference: &str, detections: &str) -> String {
    let score = score_by(Scoring::new(), reference, detections);
    score
        .misses
        .iter()
        .map(|miss| format!("{} {}", miss.kind, miss.time_s))
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn beats_are_paired_with_the_nearest_within_the_window() {
    for (reference, detections, expected) in [
        ("1 2", "1.15 1.85", ""),
        ("1 2", "1.151 2", "missed 1, false 1.151"),
        ("1", "0.9 1.05", "false 0.9"),
        ("1", "0.95 1.1", "false 1.1"),
        // Equally near: the earlier is not strictly nearer.
        ("1", "0.9 1.1", "false 0.9"),
        ("1 1.2", "1.12", "missed 1"),
        // The next beat is nearer to the detection, but nearer still to the next one.
        ("1 1.2", "1.12 1.21", ""),
        ("", "1", "false 1"),
        ("1", "", "missed 1"),
    ] {
        assert_eq!(misses(reference, detections), expected, "{reference} against {detections}");
    }
    assert_eq!(
        counts(score_by(Scoring::new().with_window_ms(50.0), "1 2", "1.05 2.06").qrs),
        [1, 1, 1]
    );
}

#[test]
fn the_first_five_minutes_are_for_learning() {
    assert_eq!(misses("100 299 301 302", "50 301"), "missed 302");
    assert_eq!(misses("100 299", "50 299"), "false 50, missed 100");
    assert_eq!(misses("300.05 301", "299.95 301"), "");
    assert_eq!(misses("299.98 301", "300.05 301"), "");
    assert_eq!(misses("299.98 301", "300.2 301"), "false 300.2");
    let stretch = Scoring::new().with_start_s(0.0).with_end_s(301.0);
    assert_eq!(counts(score_by(stretch, "100 300.95 302", "301.05 305").qrs), [1, 1, 0]);
}

#[test]
fn fibrillation_is_passed_over_only_where_the_reference_marks_it() {
    assert_eq!(misses("1 2:[ 3 5:] 6", "1 2.5 4 6"), "");
    assert_eq!(misses("1 3 6", "1 2:[ 3 5:] 6"), "missed 3");
    assert_eq!(misses("1 2:! 3:x 4:^", "1"), "");

    let arrest = Change::at_s(5.0).with_condition(EcgCondition::Vfib);
    let made = Recipe::new(EcgCondition::Normal).with_change(arrest).generate().unwrap();
    let rhythm_alone = Record::new(
        500.0,
        made.description().columns().to_vec(),
        made.samples().into(),
        made.annotations().into(),
    )
    .unwrap();
    let false_beats = |record| {
        Scoring::new()
            .compare([Ok((Beats::of_record(record), beats("7 8 9")))])
            .unwrap()
            .qrs
            .false_positives
    };
    assert_eq!([&made, &rhythm_alone].map(false_beats), [0, 3]);
}

#[test]
fn ectopic_figures_leave_out_what_the_rules_excuse() {
    let reference = "1:V 2:r 3:E 4:N 5:A 6:F 7:/ 9:j 10:L 11:S 12:f 13:F 14:V";
    let detections = "1:V 2:N 4:V 5:V 6:V 7:V 8:V 9:S 10:S 11:J 12:S 13:S 14:S";
    let score = score_by(Scoring::new(), reference, detections);
    assert_eq!(
        [score.qrs, score.ventricular, score.supraventricular].map(counts),
        [[12, 1, 1], [1, 3, 3], [2, 1, 3]]
    );
    assert_eq!(
        (score.ventricular.sensitivity_percent, score.supraventricular.predictivity_percent),
        (Some(25.0), Some(40.0))
    );
    assert_eq!((score.classes["V"]["O"], score.classes["Q"]["V"], score.misses.len()), (1, 1, 8));
    assert_eq!(score_by(Scoring::new(), "1", "1").ventricular.sensitivity_percent, None);
}

#[test]
fn totals_are_pooled_and_averaged_without_paced_records() {
    let records = || {
        [("1 2 3 4", "1"), ("1", "1"), ("1:/ 2:/", "")]
            .map(|(one, other)| Ok((beats(one), beats(other))))
    };
    let score = Scoring::new().compare(records()).unwrap();
    assert_eq!(
        (score.qrs.sensitivity_percent, score.mean_of_records["qrs"].sensitivity_percent),
        (Some(40.0), Some(62.5))
    );
    assert_eq!(
        counts(Scoring::new().with_paced_records().compare(records()).unwrap().qrs),
        [2, 5, 0]
    );
}

struct Files(tempfile::TempDir, Vec<f64>);

impl Files {
    /// A minute of PVCs at 360 Hz as `truth.hea`, and its beats' times.
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let record = Recipe::new(EcgCondition::Pvc)
            .with_rate_hz(360.0)
            .with_duration_s(60.0)
            .generate()
            .unwrap();
        record
            .save_with_events(folder.path().join("truth.hea"), folder.path().join("events.csv"))
            .unwrap();
        let times_s = record
            .annotations()
            .iter()
            .filter(|label| label.is_beat())
            .map(|label| label.time_us() as f64 / 1e6);
        Self(folder, times_s.collect())
    }

    fn table(&self, heading: &str, row: impl Fn(f64) -> String) -> String {
        self.1.iter().fold(heading.to_owned(), |text, &time_s| text + &row(time_s) + "\n")
    }

    fn score(
        &self,
        scoring: Scoring,
        name: &str,
        contents: impl AsRef<[u8]>,
    ) -> biosim::Result<Score> {
        fs::write(self.0.path().join(name), contents).unwrap();
        scoring.compare_files(self.0.path().join("truth.hea"), self.0.path().join(name))
    }

    /// WFDB annotations that count samples at `hz`, after these first words.
    fn annotations(&self, first: &[u8], hz: f64) -> Vec<u8> {
        let samples: Vec<u16> =
            [0.0].iter().chain(&self.1).map(|time_s| (time_s * hz).round() as u16).collect();
        let words =
            samples.windows(2).flat_map(|pair| (1 << 10 | (pair[1] - pair[0])).to_le_bytes());
        first.iter().copied().chain(words).chain([0, 0]).collect()
    }
}

#[test]
fn tables_are_read_as_people_save_them() {
    let files = Files::new();
    let tables = [
        files.table("time_s\n", |time_s| format!("{time_s}")),
        files.table("\u{feff}label,time_s\r\n", |time_s| format!("N,{time_s}\r")),
        files.table("My detector\n\nTime (s);Label\n", |time_s| {
            format!("{time_s};\"N\"").replace('.', ",")
        }),
        files.table(",time_ms\n", |time_s| format!("7,{}", 1e3 * time_s)),
        files.table("sample\tsymbol\n", |time_s| format!("{:.0}\tN", 360.0 * time_s)),
        files.table("", |time_s| format!("{time_s:e}")),
        files.table("0\n", |time_s| format!("{:.0}", 360.0 * time_s)),
        fs::read_to_string(files.0.path().join("events.csv")).unwrap(),
    ];
    for table in tables {
        let score = files.score(Scoring::new().with_window_ms(3.0), "found.csv", &table).unwrap();
        assert_eq!(counts(score.qrs), [files.1.len() as u64, 0, 0], "{table}");
    }
    assert_eq!(
        files.score(Scoring::new(), "found.csv", "time_s\n").unwrap().qrs.predictivity_percent,
        None
    );
    for (table, cause) in [
        ("when,what\n1,2\n", "no column named time_s"),
        ("rr\n810\n790\n", "no column named time_s"),
        ("time_s\n1\nsoon\n", "line 3: 'soon' is not a time"),
        ("time_s\n-1\n", "line 2"),
        ("time_s\n# A comment.\n#DIV/0!\n", "line 3"),
        ("sample;label\n220;N\n1.020;N\n", "'1.020' is not a sample's number"),
        ("time_s,label\n1,PVC\n", "'PVC' is not a WFDB symbol"),
        ("time_s,label\n1,5,N\n", "more cells"),
        ("time_s,II_mV\n0.000,0.1\n0.002,0.1\n", "samples"),
    ] {
        let error = files.score(Scoring::new(), "found.csv", table).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn labels_at_another_rate_are_converted_or_refused() {
    let files = Files::new();
    let at_250_hz = || Scoring::new().with_rate_hz(250.0).unwrap();
    let stated = [b"\x00\x58\x17\xfc".as_slice(), b"## time resolution: 250\0"].concat();
    let samples = files.table("sample\n", |time_s| format!("{:.0}", 250.0 * time_s));
    for outcome in [
        files.score(Scoring::new(), "truth.qrs", files.annotations(&stated, 250.0)),
        files.score(at_250_hz(), "truth.qrs", files.annotations(&[], 250.0)),
        files.score(Scoring::new(), "alone.qrs", files.annotations(&[], 360.0)),
        files.score(at_250_hz(), "found.csv", &samples),
    ] {
        assert_eq!(counts(outcome.unwrap().qrs), [files.1.len() as u64, 0, 0]);
    }
    let in_seconds = |factor: f64| files.table("time_s\n", |time_s| format!("{}", factor * time_s));
    for (outcome, cause) in [
        (
            files.score(Scoring::new(), "truth.qrs", files.annotations(&[], 250.0)),
            "at 250 Hz and not at 360 Hz",
        ),
        (files.score(Scoring::new(), "found.csv", &samples), "at 250 Hz"),
        (
            files.score(
                at_250_hz(),
                "truth.qrs",
                files.annotations(b"\x00\x58\x17\xfc## time resolution: 360\0", 360.0),
            ),
            "states its own",
        ),
        (
            files.score(Scoring::new(), "found.csv", in_seconds(360.0)),
            "numbers of samples at 360 Hz",
        ),
        (files.score(Scoring::new(), "found.csv", in_seconds(1e3)), "would if"),
        (files.score(Scoring::new(), "found.csv", in_seconds(1.77)), "after the record's end"),
    ] {
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_beat_missed_in_a_shutdown_is_still_missed() {
    // `~` with the subtype 0x30 at the start, and a plain one 1000 samples later.
    let score =
        Files::new().score(Scoring::new(), "truth.qrs", b"\x00\x38\x30\xf4\xe8\x3b\0\0").unwrap();
    assert!(
        score.misses.iter().all(|miss| (miss.detected == "X") == (miss.time_s < 1000.0 / 360.0))
    );
    assert!(score.misses[0].detected == "X" && score.qrs.sensitivity_percent == Some(0.0));
}

#[test]
fn the_picture_marks_each_miss_where_it_is() {
    let files = Files::new();
    let lost_s = files.1[30];
    let table = files.table("time_s\n50.1\n", |time_s| {
        if time_s == lost_s { String::new() } else { time_s.to_string() }
    });
    let picture =
        files.score(Scoring::new(), "found.csv", table).unwrap().plot(Picture::Svg).unwrap();
    let picture = String::from_utf8(picture).unwrap();
    assert_eq!(
        [">missed<", ">false<", "truth, II"].map(|text| picture.matches(text).count()),
        [1, 1, 2]
    );
    assert!(picture.contains(&format!(">{:.0} s<", lost_s)) && picture.contains(">50 s<"));
    let without_signal = score_by(Scoring::new(), "1", "2").plot(Picture::Png).unwrap_err();
    assert!(without_signal.to_string().contains("needs the samples"));
}
