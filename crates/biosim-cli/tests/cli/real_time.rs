use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::Folder;

#[test]
fn the_rows_and_events_are_those_of_the_record() {
    let (folder, flags) =
        (Folder::new(), "patient pvc --subject 2 --duration 1.5 --at 0.7:afib --dac 8");
    let record = folder.run(&format!("generate {flags} --events record.csv")).stdout;
    assert_eq!(
        folder.run(&format!("generate {flags} --events live.csv --realtime")).stdout,
        record
    );
    assert_eq!(folder.text("live.csv"), folder.text("record.csv"));
    let events = folder.run(&format!("generate {flags} --events - --realtime -o rows.csv")).stdout;
    assert_eq!([events, folder.text("rows.csv")], [folder.text("record.csv"), record]);
}

#[test]
fn with_no_duration_it_runs_until_its_reader_leaves() {
    let folder = Folder::new();
    let mut command = folder.command("generate ecg --realtime --at 100000:vt");
    let mut running = command.stdout(Stdio::piped()).spawn().unwrap();
    let rows = BufReader::new(running.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(rows.take(101).last().unwrap().starts_with("0.198,"));
    assert!(running.wait().unwrap().success());
}

#[test]
fn what_cannot_be_paced_is_refused_before_any_file_is_touched() {
    let folder = Folder::new();
    folder.run("generate ecg -d 1 -o kept.csv");
    let kept = folder.text("kept.csv");
    for (flags, cause) in [
        ("ecg -o a.edf --events kept.csv", "--realtime writes CSV"),
        ("ecg -o kept.csv --events a.png", "--realtime writes CSV"),
        ("ecg -o kept.csv --hr 900", "outside its valid range"),
        ("ecg -o kept.csv --events ./kept.csv", "cannot both go"),
        ("ecg -o new.csv --events ./new.csv", "cannot both go"),
        ("ecg -o kept.csv --events absent/a.csv", "cannot write absent/a.csv"),
        ("ecg --events -", "cannot both go"),
        ("ecg -o absent --baud 115200", "cannot open the serial port absent"),
        ("ecg --leads 12 -o absent --baud 115200", "need about 645000 baud"),
        ("playback --input kept.csv -o kept.csv", "is being read"),
    ] {
        let outcome = folder.attempt(&format!("generate {flags} --realtime"));
        assert!(
            !outcome.succeeded && outcome.stderr.contains(cause),
            "{flags}: {}",
            outcome.stderr
        );
    }
    assert_eq!((folder.files(), folder.text("kept.csv")), (vec!["kept.csv".into()], kept));
}
