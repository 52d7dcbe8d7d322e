//! `convert`, `beat` and `analyze`.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, Table, highest};

fn analysis(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("analyze {arguments} --json")).stdout).unwrap()
}

#[test]
fn a_record_goes_through_every_format_and_back() {
    let folder = Folder::new();
    folder.run("generate patient --condition pvc --rate 360 --duration 12.3 -o a.hea");
    folder.run("convert a.hea -o b.edf");
    assert_eq!(folder.run("convert b.edf -o c.hea").stderr, "");
    assert_eq!(
        [folder.bytes("a.dat").len(), folder.bytes("a.atr").len()],
        [folder.bytes("c.dat").len(), folder.bytes("c.atr").len()]
    );
    assert!(
        folder.run("convert c.hea -o d.wav").stderr.contains("no place for the 17 annotations")
    );
    folder.run("convert d.wav -o e.csv");
    let (made, back) = (
        Table::generated("patient --condition pvc --rate 360 --duration 12.3"),
        Table::parse(&folder.run("convert e.csv").stdout),
    );
    assert_eq!((&made.header, made.rows.len()), (&back.header, back.rows.len()));
    for (made, back) in made.rows.iter().zip(&back.rows) {
        assert!(
            made.iter()
                .zip(back)
                .zip([1e-8, 1e-4, 5e-3, 1e-4])
                .all(|((made, back), tolerance)| (made - back).abs() < tolerance)
        );
    }
    let events =
        folder.run("convert b.edf --channel ii --from 1 --to 3 -o strip.svg --events -").stdout;
    assert!(
        events.starts_with("time_s,event,label\n0.24") && events.matches(",r_peak,").count() == 3,
        "{events}"
    );
    assert_eq!(folder.text("strip.svg").matches(">N</text>").count(), 2);
}

#[test]
fn a_cut_complex_plays_at_any_rate_and_through_an_attenuator() {
    let folder = Folder::new();
    folder.run("generate ecg --hr 60 --rate 360 --wander 40 --noise 0.5 -o source.edf");
    folder.run("beat source.edf --from 2.2 --to 2.85 -o beat.csv");
    let beat = Table::parse(&folder.text("beat.csv")).column("II_mV");
    assert_eq!((beat.len(), beat[0], beat[234]), (235, 0.0, 0.0));
    for bpm in [30.0, 60.0, 105.0, 180.0] {
        folder.run(&format!(
            "generate playback --input beat.csv --hr {bpm} --r-mv 1.5 --duration 30 -o played.wav"
        ));
        let measured = analysis(&folder, "played.wav");
        assert!(
            (measured["heart_rate_bpm"].as_f64().unwrap() / bpm - 1.0).abs() < 1e-4,
            "{}",
            measured["heart_rate_bpm"]
        );
        assert!((measured["max"].as_f64().unwrap() - 1.5).abs() < 0.01);
    }
    let codes =
        Table::generated("playback --r-mv 1 --dac 12 --attenuator 5:20000:10").column("code");
    let electrode_mv = |code: f64| 5000.0 * code / 4096.0 * 10.0 / 20_010.0;
    assert!((electrode_mv(highest(&codes)) - electrode_mv(codes[900]) - 1.0).abs() < 0.002);
    let looped = Table::parse(
        &folder.run("generate playback --input source.edf --loop --rate 360 --duration 25").stdout,
    )
    .column("II_mV");
    assert_eq!(looped[..1800], looped[7200..]);
}

#[test]
fn text_from_a_file_stays_text_in_code_a_picture_and_a_table() {
    let folder = Folder::new();
    let rows: String =
        (0..100).map(|row| format!("{},{}\n", 10 * row, 1000 - 20 * i32::abs(row - 50))).collect();
    fs::write(folder.path("in.csv"), format!("t_ms,\"=1+1 */ <b>&\\ (uV)\"\n{rows}")).unwrap();
    for name in ["b.rs", "b.h", "b.svg", "b.csv"] {
        folder.run(&format!("beat in.csv --from 0.1 --to 0.9 --name my_beat -o {name}"));
    }
    assert!(folder.text("b.csv").starts_with("time_s,'=1+1 */ <b>&\\_mV\n0.00,0\n"));
    assert!(
        roxmltree::Document::parse(&folder.text("b.svg"))
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some("=1+1 */ <b>&\\, mV"))
    );
    assert_eq!(folder.text("b.h").matches("*/").count(), 2);

    let program = "include!(\"b.rs\"); const _: () = assert!(MY_BEAT.len() == 81 && MY_BEAT[40] == 0.8 && MY_BEAT_RATE_HZ == 100.0);";
    fs::write(folder.path("lib.rs"), program).unwrap();
    let mut compiler = Command::new("rustc");
    compiler
        .args(["--crate-type=lib", "--emit=metadata", "-Dwarnings", "--out-dir"])
        .arg(folder.path(""))
        .arg(folder.path("lib.rs"));
    assert!(compiler.status().unwrap().success());
}

fn assert_each_passes_as_itself_and_fails_as_the_others(signal: &str, played: &str, others: &str) {
    let folder = Folder::new();
    for played in played.split(' ') {
        folder.run(&format!(
            "generate {signal} --condition {played} --duration 30 --seed 9 -o capture.edf"
        ));
        for expected in others.split(' ') {
            let output =
                folder.command(&format!("analyze capture.edf --expect {expected}")).output();
            let wanted = if expected == played { 0 } else { 3 };
            assert_eq!(output.unwrap().status.code(), Some(wanted), "{played} as {expected}");
        }
    }
}

const RHYTHMS: &str =
    "normal tachycardia afib vfib asystole trigeminy av-block-1 st-elevation st-depression lbbb";

#[test]
fn a_capture_of_a_rhythm_passes_as_what_it_is_and_fails_as_anything_else() {
    let played = "normal tachycardia afib vfib asystole trigeminy";
    assert_each_passes_as_itself_and_fails_as_the_others("ecg", played, RHYTHMS);
}

#[test]
fn a_capture_of_an_unusual_beat_passes_as_what_it_is_and_fails_as_anything_else() {
    let played = "av-block-1 st-elevation st-depression lbbb";
    assert_each_passes_as_itself_and_fails_as_the_others("ecg", played, RHYTHMS);
}

#[test]
fn a_capture_of_a_muscle_or_a_pulse_passes_as_what_it_is_and_fails_as_anything_else() {
    for (signal, conditions) in
        [("emg", "rest moderate high myopathy"), ("ppg", "normal weak-perfusion strong-perfusion")]
    {
        assert_each_passes_as_itself_and_fails_as_the_others(signal, conditions, conditions);
    }
}

#[test]
fn a_scopes_capture_of_the_pin_is_measured_in_volts() {
    let folder = Folder::new();
    let (mut volts, mut text) = (0.82, "TIME,CH1\ns,V\n".to_owned());
    // The 4 kHz codes of an 8-bit DAC, through the ECG's filter, at 20 kHz.
    for (index, code) in Table::generated("ecg --rate 4000 --dac 8 --duration 8")
        .column("code")
        .into_iter()
        .flat_map(|code| [code; 5])
        .enumerate()
    {
        volts += (code * 3.3 / 255.0 - volts) * 50e-6 / 7.07e-3;
        text += &format!("{:.5},{volts:.5}\n", index as f64 / 20e3 - 4.0);
    }
    fs::write(folder.path("scope.csv"), text).unwrap();
    let report = analysis(
        &folder,
        "scope.csv --signal ecg --expect normal --expect-hr 75 --tolerance 0.01 --plot scope.svg",
    );
    assert_eq!(
        (&report["passed"], &report["unit"], &report["beats"]),
        (&true.into(), &"V".into(), &10.into())
    );
    assert_eq!(report["checks"][0]["name"], "heart_rate_bpm");
    assert!((report["r_amplitude"].as_f64().unwrap() - 0.83 * 1.65).abs() < 0.03);
    assert!((1e-6..1e-3).contains(&report["residue_4khz_rms"].as_f64().unwrap()));
    assert_eq!(folder.text("scope.svg").matches(">|</text>").count(), 10);
    let failed = folder.attempt("analyze scope.csv --signal ecg --expect-hr 80");
    assert!(
        !failed.succeeded
            && failed.stdout.contains("FAIL  heart rate in bpm: 75, expected 79.2 to 80.8"),
        "{}",
        failed.stdout
    );
}

#[test]
fn a_bad_request_is_named_and_leaves_no_file() {
    let folder = Folder::new();
    folder.run("generate ecg --rate 333.333 -o a.csv");
    fs::write(folder.path("gap.csv"), "t_s,x_mV\n0,1\n0.1,\n0.2,3\n0.3,1\n").unwrap();
    for (arguments, message) in [
        ("convert none.csv -o b.edf", "cannot read none.csv"),
        ("convert . -o b.edf", "it is not a plain file"),
        ("convert a.csv -o b.xlsx", "cannot tell the format of b.xlsx"),
        ("convert a.csv -o b.wav", "WAV needs a whole number of hertz"),
        ("convert a.csv --channel V9 -o b.edf", "a.csv: it has no signal 'V9', only II"),
        ("convert a.csv --rate -5 -o b.edf", "a sample rate of -5 Hz is outside"),
        ("beat a.csv --from 9 --to 11 -o b.rs", "9 to 11 s is not within"),
        ("beat a.csv --from 2 --to 1 -o b.rs", "--to must be later than --from"),
        ("convert a.csv --from 0:01 -o b.edf", "give a plain number of seconds"),
        ("beat a.csv --from nan --to 1 -o b.rs", "is not within"),
        ("beat a.csv --from 0 --to 9 -o b.rs", "a complex lasts at most 6 s"),
        ("beat a.csv --from 0 --to 1 --name 1x -o b.rs", "a name is a letter"),
        ("beat gap.csv --from 0 --to 0.3 -o b.rs", "x has a missing sample"),
        ("analyze gap.csv --expect normal", "add --signal"),
        ("analyze gap.csv --expect sine", "a test wave has no check"),
        ("analyze a.csv --expect nromal", "did you mean 'normal'?"),
        ("analyze a.csv --plot b.edf", "--plot takes a name that ends in .svg or .png"),
        (
            "generate playback --input a.csv -o b.edf",
            "'biosim beat' cuts one complex, and --loop plays",
        ),
        ("generate ecg --input a.csv -o b.edf", "only for playback"),
        (
            "generate ecg --dac 12 --attenuator 5:10 -o b.csv",
            "--attenuator takes VOLTS:SERIES_OHMS:OUTPUT_OHMS",
        ),
    ] {
        let outcome = folder.attempt(arguments);
        assert!(
            !outcome.succeeded && outcome.stderr.contains(message),
            "{arguments}: {}",
            outcome.stderr
        );
        assert_eq!(folder.files(), ["a.csv", "gap.csv"]);
    }
}

#[test]
fn a_fast_capture_in_volts_reaches_the_electrodes_at_the_set_height() {
    let folder = Folder::new();
    let ecg = Table::generated("ecg normal --hr 60 --rate 25000 --duration 1").column("II_mV");
    let rows = ecg.iter().flat_map(|mv| [1.0 + 1.65 * mv; 4]).map(|volts| format!("{volts:.5}\n"));
    fs::write(folder.path("scope.csv"), "CH1 (V)\n".to_owned() + &rows.collect::<String>())
        .unwrap();
    let cut = folder.run("beat scope.csv --rate 100000 --from 0.2 --to 0.9 -o beat.csv");
    assert_eq!(
        cut.stderr,
        "note: 100000 Hz is too fast to play, so it is averaged down to 10000 Hz\n"
    );
    let played =
        folder.run("generate playback --input beat.csv --r-mv 1 --dac 12 --attenuator 5:20000:10");
    let codes = Table::parse(&played.stdout).column("code");
    assert_eq!(played.stderr, "");
    assert!((highest(&codes) - codes[900] - 1639.0).abs() < 4.0);
}

#[test]
fn a_poor_cut_gets_a_note_and_no_input_is_overwritten() {
    let folder = Folder::new();
    folder.run("generate ecg --hr 60 -o r.hea");
    folder.run("convert r.hea -o r.csv");
    assert!(folder.run("beat r.csv --from 0.44 --to 0.9").stderr.contains("cut on the baseline"));
    assert!(folder.run("beat r.csv --from 0.1 --to 3.1").stderr.contains("hold 3 beats"));
    for (from, to) in [("r.hea", "copy.hea"), ("r.csv", "table.dat")] {
        fs::copy(folder.path(from), folder.path(to)).unwrap();
    }
    let contents = || folder.files().iter().map(|name| folder.bytes(name)).collect::<Vec<_>>();
    let before = contents();
    for command in [
        "convert r.csv --to 1 -o ./r.csv",
        "convert r.csv -o x.edf --events r.csv",
        "convert r --to 1 -o r.hea",
        "convert r.hea --to 1 -o r.HEA",
        "convert r.hea -o x.csv --events r.dat",
        "convert copy.hea --to 1 -o r.hea",
        "convert table.dat -o table.hea",
        "beat r.dat --from 0.2 --to 0.9 -o r.hea",
        "generate playback --input r.csv --loop -o r.csv",
    ] {
        assert!(folder.attempt(command).stderr.contains("it is being read"), "{command}");
    }
    assert!(contents() == before);
}

#[test]
fn a_name_stays_one_word_in_a_headers_command_and_a_changed_one_is_noted() {
    let folder = Folder::new();
    fs::write(folder.path("a;b.csv"), "t_s,Señal (mV)\n0,0\n0.01,1\n0.02,0\n").unwrap();
    let outcome = folder.run("generate playback --input a;b.csv -o out.hea");
    assert!(folder.text("out.hea").contains(" --input 'a;b.csv' "));
    assert!(outcome.stderr.contains("the name or unit of 'Señal' was changed"));
}
