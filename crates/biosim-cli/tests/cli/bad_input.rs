use crate::support::*;

#[test]
fn each_mistake_gets_one_message_and_leaves_no_file() {
    let cases = [
        ("ecg --hr 500", "hr is 500, outside its valid range of 10 to 360 bpm"),
        ("ecg --hr NaN", "hr is NaN"),
        ("ecg --hr -inf", "hr is -inf"),
        ("ecg --hr fast", "hr takes a number, not 'fast'"),
        ("ecg --condition vfib --hr 100", "150 to 600 bpm"),
        ("ecg --condition afbi", "did you mean 'afib'?"),
        ("ecg --condition tremor", "it is a condition of emg"),
        ("ecg --spo2 95", "spo2 is not a setting of ecg"),
        ("emg --hr 60", "hr is not a setting of emg"),
        ("ecg --condition afib --pr 160", "pr does not apply to the ecg condition afib"),
        ("ecg --hr 200 --pr 300 --qt 400", "qt of 400 ms does not fit"),
        ("ecg --territory left", "inferior, anterior, lateral"),
        ("ecg --rate 5", "sample rate is 5, outside its valid range of 20 to 48000 Hz"),
        ("ecg --duration -1", "duration is -1"),
        ("ecg --duration NaN", "duration is NaN"),
        ("ecg --duration 1e300", "outside its valid range"),
        ("ecg --seed -1", "--seed"),
        ("ecg --leads 3", "must be 1 or 12"),
        ("ppg --leads 12", "leads is not a setting of ppg"),
        ("ecg --dac 7", "8 to 16 bits"),
        ("ecg --dac 8 --dac-range 2..1", "a rising MIN..MAX"),
        ("ecg --dac 8 --dac-range whole", "is for a PPG"),
        ("ecg --dac 8 --dac-channel V1", "this signal has II"),
        ("ecg --at vt", "SECONDS:CHANGES"),
        ("ecg --at 5:hr", "hr needs a value"),
        ("ecg --condition vt --st 0.1", "st cannot be set"),
        ("ecg --at 12:vt", "outside the record's 10 s"),
        ("ecg --at 5:rate=3", "there is no setting 'rate'"),
        ("ecg --at 5:hr=80 --at 2:asystole", "--at 5:hr=80: hr does not apply"),
        ("ecg --findings lvh=0.5", "severity is 0.5, outside its valid range of 1 to 100"),
        ("ecg --steps 1:1", "steps is not a setting of ecg"),
        ("emg --steps 1:120", "excitation of a step is 120"),
        ("eeg", "possible values"),
        ("ecg -o out.xlsx", "cannot tell the format of out.xlsx"),
        ("ecg -o out", "cannot tell the format"),
        ("ecg -o new/out.v2.hea", "only letters, digits"),
        ("ecg -o out.v2.hea", "only letters, digits"),
        ("ecg -o out.wav --rate 250.5", "whole number of hertz"),
        ("ecg -o out.wav --rate 48000 --duration 86400", "at most 4 GB"),
        ("ecg -o out.edf --rate 47001.1 --leads 12", "EDF cannot hold a rate"),
        ("ecg -o out.edf --dac 8", "--dac needs CSV"),
        ("ecg -o ./events.csv", "two outputs have this name"),
    ];
    for (arguments, message) in cases {
        let folder = Folder::new();
        let output = if arguments.contains(" -o ") { "" } else { " -o out.csv" };
        let outcome = folder.attempt(&format!("generate {arguments}{output} --events events.csv"));
        assert!(
            !outcome.succeeded && outcome.stderr.contains(message),
            "{arguments}: {}",
            outcome.stderr
        );
        assert!(
            outcome.stderr.starts_with("error: ") && outcome.stderr.matches("error:").count() == 1,
            "{}",
            outcome.stderr
        );
        assert_eq!((folder.files(), outcome.stdout), (vec![], String::new()), "{arguments}");
    }
}

#[test]
fn events_go_only_where_csv_is_expected() {
    let folder = Folder::new();
    assert!(
        folder
            .attempt("generate ecg --events -")
            .stderr
            .contains("cannot both go to standard output")
    );
    assert!(folder.attempt("generate ecg --events e.png").stderr.contains("--events writes CSV"));
    assert!(
        folder.run("generate ecg --events - -o out.csv").stdout.starts_with("time_s,event,label")
    );
    assert_eq!(folder.files(), ["out.csv"]);
}

#[test]
fn names_are_taken_in_any_case() {
    assert_eq!(
        Table::generated("ECG --condition AV_Block_1").rows,
        Table::generated("ecg --condition av-block-1").rows
    );
    let folder = Folder::new();
    folder.run("generate ecg -o A.CSV");
    assert!(folder.text("A.CSV").starts_with("time_s,"));
}
