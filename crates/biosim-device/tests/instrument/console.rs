//! Typing at the console.

use biosim_core::{Condition, EcgCondition, Setting};
use biosim_device::Number;
use biosim_device::{Command, Config, Console, Slider};

use crate::rig::Rig;

/// Scripts type these, so none may go.
#[test]
fn no_released_command_has_gone() {
    const RELEASED: &str = "start choose play pause stop list subject finding settings set draft apply cancel \
        ramp change shock scenario paste action reset output range filter emphasis plot metrics status \
        signal menu cover info help cable selftest cuff give";
    let mut rig = Rig::new(8);
    let help = rig.ask("help");
    for command in RELEASED.split(' ') {
        assert!(help.lines().any(|line| line.split(' ').next() == Some(command)), "{command}");
    }
}

#[test]
fn it_greets_and_then_does_all_that_the_display_can() {
    let mut rig = Rig::new(8);
    assert!(
        rig.listen_ms(20)
            .ends_with("type 'help' for the commands\r\nboard: a test\r\nclock: by hand\r\n")
    );
    let ecg = |state, rest| {
        format!("{state} ecg afib output=II range=-0.5..1.5 filter=0 emphasis=off{rest}")
    };
    let emg = |output, rest| format!("running emg moderate output={output} filter={rest}");
    for (typed, status) in [
        ("menu", "menu filter=0 emphasis=off".to_owned()),
        ("signal ECG", ecg("menu", "").replace("afib", "normal")),
        ("choose afib", ecg("stopped", "")),
        ("  Play ", ecg("running", "")),
        ("draft hr 110", ecg("running", " draft: hr=110")),
        ("cancel", ecg("running", "")),
        ("draft\tfibrillation FINE", ecg("running", " draft: fibrillation=fine")),
        ("apply", ecg("running", " fibrillation=fine")),
        ("set noise 2.5", ecg("running", " fibrillation=fine noise=2.5")),
        ("pause", ecg("paused", " fibrillation=fine noise=2.5")),
        ("reset", ecg("paused", "")),
        ("stop", ecg("stopped", "")),
        ("start emg", emg("raw range=-5..5", "1 emphasis=off")),
        ("output envelope", emg("envelope range=0..2", "1 emphasis=off")),
        ("range -1 4", emg("envelope range=-1..4", "1 emphasis=off")),
        ("range auto", emg("envelope range=0..2", "1 emphasis=off")),
        ("2", emg("envelope range=0..2", "2 emphasis=off")),
        ("emphasis on", emg("envelope range=0..2", "2 emphasis=on")),
        ("cover", "cover filter=2 emphasis=on".to_owned()),
    ] {
        assert_eq!(rig.ask(typed), format!("status: {status}\nok\n"), "{typed}");
    }
}

#[test]
fn it_answers_questions() {
    let mut rig = Rig::new(8);
    rig.ask("start ecg");
    rig.run_ms(2000);
    assert_eq!(rig.ask("m"), "filter 0, corner at 22.5 Hz\nok\n");
    assert_eq!(rig.ask("h"), rig.ask("help"));
    for (typed, line) in [
        ("h", "set SETTING VALUE          change a setting, as in 'set hr 90'"),
        ("I", "queue: 2048 samples, filled 30 ms ahead"),
        ("info", "clock: by hand"),
        ("list", "resp      Breathing"),
        (
            "list ecg",
            "paced-dual          One pacemaker spike before each P wave and another before each wide QRS",
        ),
        ("settings", "hr                    75 (60 to 100 bpm)"),
        ("settings", "qt                    auto (200 to 600 ms)"),
        ("settings", "mains-hz              50 (50 to 60 Hz)"),
        ("output", "II        -0.5 to 1.5 mV (on the pin)"),
        ("metrics", "rr                800 ms"),
    ] {
        let answer = rig.ask(typed);
        assert!(
            answer.lines().any(|each| each == line) && answer.ends_with("\nok\n"),
            "{typed}: {answer}"
        );
    }
}

#[test]
fn a_mistake_gets_its_cause_and_the_signal_goes_on() {
    let mut rig = Rig::new(8);
    assert!(rig.ask("start afib").ends_with("; type 'start ecg afib'\n"));
    rig.ask("start ecg");
    let status = rig.instrument.status().clone();
    for (typed, reason) in [
        ("begin", "there is no command 'begin'; type 'help'"),
        ("start ecg regular", "ecg has no condition 'regular'; type 'list ecg'"),
        ("set hr", "write it as 'set SETTING VALUE'"),
        ("set hr 70 bpm", "write it as 'set SETTING VALUE'"),
        ("stop now", "write it as 'stop'"),
        ("set tempo 70", "there is no setting 'tempo'; type 'settings'"),
        ("set qt auto", "qt takes a number, not 'auto'; type 'reset'"),
        ("set hr fast", "hr takes a number, not 'fast'"),
        ("set hr nan", "hr is NaN, outside 60 to 100 bpm, the range for ecg normal"),
        (
            "set territory left",
            "territory takes inferior, anterior, lateral, septal, posterior or right, not 'left'",
        ),
        ("output envelope", "ecg has no output 'envelope'; type 'output'"),
        ("range 2..1", "a range's low end must be below its high end"),
        ("7", "no filter is fitted on channel 7"),
        ("stop\u{1b}[A", "that line lost bytes or was not plain ASCII; type it again"),
        (&format!("stop{}", " ".repeat(300)), "a command has at most 80 characters"),
    ] {
        assert_eq!(rig.ask(typed), format!("error: {reason}\n"));
    }
    rig.uart.input.extend(b"set hr 6".map(Some).into_iter().chain([None]));
    assert!(rig.ask("5").starts_with("error: that line lost bytes"));
    assert_eq!(rig.instrument.status(), &status);
}

#[test]
fn a_pasted_script_is_carried_out_in_order_with_any_line_ending() {
    let mut rig = Rig::new(8);
    let answer = rig.ask("start ecg\r\nsettings\rset hr 61\n\nset hr 62\r\nstatus");
    assert_eq!(answer.matches("ok\n").count(), 5, "{answer}");
    assert!(answer.ends_with(" hr=62\nok\n"));
}

#[test]
fn echo_shows_typing_and_rubs_out() {
    let mut rig = Rig::new(8);
    rig.console = Console::new(115_200).with_echo(true);
    assert_eq!(rig.ask("stpo\x7f\x08op"), "stpo\x08 \x08\x08 \x08op\nok\n");
}

#[test]
fn a_change_from_elsewhere_shows_once_however_long_its_status() {
    let mut rig = Rig::new(8);
    let patient = Condition::Patient(EcgCondition::Pvc);
    rig.execute(Command::Start(patient));
    for Slider { setting, range, .. } in Slider::all(patient) {
        let odd = range.min() + 0.432_19 * (range.max() - range.min());
        let value = if setting.is_whole() { range.min() } else { odd };
        let _ = rig.instrument.execute(Command::Set(setting, value));
        rig.execute(Command::Draft(setting, value));
    }
    let printed = rig.listen_ms(500);
    assert_eq!(printed.matches("status: running patient pvc").count(), 1);
    assert!(printed.ends_with(" af-burden=43.219\r\n") && printed.len() > 900, "{printed}");
}

/// Each line's fields, for ten seconds.
fn plotted(rig: &mut Rig) -> Vec<Vec<(String, f64)>> {
    rig.listen_ms(2000);
    let printed = rig.listen_ms(10_000);
    let lines: Vec<&str> = printed.split("\r\n").collect();
    let field = |text: &str| {
        text.split_once(':').map(|(name, value)| (name.to_owned(), value.parse().unwrap()))
    };
    let fields = |line: &&str| {
        line.strip_prefix('>').unwrap().split(',').map(|text| field(text).unwrap()).collect()
    };
    lines[1..lines.len() - 1].iter().map(fields).collect()
}

#[test]
fn the_plotter_keeps_its_pace_and_its_peaks_within_any_baud_rate() {
    for (signal, baud, lines_per_s, names) in [
        ("ecg", 115_200, 200.0, "ecg hr"),
        ("emg", 115_200, 100.0, "emg envelope rms"),
        ("ppg", 115_200, 100.0, "ppg red hr"),
        ("resp", 115_200, 100.0, "resp breaths"),
        ("patient", 115_200, 100.0, "ecg ppg red resp hr"),
        ("ecg", 9600, 400.0 / 18.0, "ecg hr"),
    ] {
        let mut rig = Rig::with(Config::new(8), baud);
        rig.ask(&format!("start {signal}\nplot on"));
        let lines = plotted(&mut rig);
        assert!(
            (lines.len() as f64 - 10.0 * lines_per_s).abs() <= 2.0,
            "{signal}: {}",
            lines.len()
        );
        assert!(
            lines
                .iter()
                .all(|line| line.iter().map(|(name, _)| name.as_str()).eq(names.split(' ')))
        );
        if names.starts_with("ecg") {
            let beats = lines
                .windows(2)
                .filter(|pair| pair[0][0].1 < 0.995 && pair[1][0].1 >= 0.995)
                .count();
            assert!(
                (12..=13).contains(&beats) && lines[0].last().unwrap().1 == 75.0,
                "{signal}: {beats}"
            );
        }
        assert!(rig.ask("plot off").ends_with("ok\n"));
        assert_eq!(rig.listen_ms(500), "");
    }
}

#[test]
fn the_loopback_plot_shows_volts_and_leaves_out_an_adc_that_is_not_there() {
    let mut rig = Rig::new(8);
    rig.execute(Command::Start(EcgCondition::Normal.into()));
    rig.execute(Command::Set(Setting::HeartRateBpm, 60.0));
    rig.ask("plot dac");
    let lines = plotted(&mut rig);
    assert!(rig.console.wants_loopback() && lines.iter().all(|line| line.len() == 1));
    assert_eq!(lines.iter().map(|line| line[0].1).fold(0.0, f64::max), 2.472);
    rig.console.loopback(1.0);
    rig.console.loopback(1.5);
    assert!(rig.listen_ms(10).contains(",adc:1.25\r\n"));
}

#[test]
fn numbers_are_rounded_and_trimmed() {
    let texts = [0.0, -0.000_04, -0.05, 1.999_96, 1500.25, 0.100_000_01, f32::NAN]
        .map(|value| Number(value).to_string());
    assert_eq!(texts, ["0", "0", "-0.05", "2", "1500.25", "0.1", "0"]);
    assert_eq!(format!("{:.0} {:.1}", Number(74.5), Number(-0.26)), "75 -0.3");
}

#[test]
fn lost_input_is_noted_at_once_and_only_once_a_line() {
    let mut rig = Rig::new(8);
    rig.listen_ms(20);
    rig.uart.input.extend([Some(0x80), None, Some(0x80), None]);
    assert_eq!(rig.listen_ms(20), "note: input was lost here, to noise or a full buffer\r\n");
}

#[test]
fn a_note_waits_for_an_answer_to_end_and_has_a_line_of_its_own() {
    let mut rig = Rig::new(8);
    rig.console = Console::new(115_200).with_echo(true);
    rig.listen_ms(20);
    rig.uart.input.extend(b"help\nst".map(Some));
    rig.run_ms(1);
    assert!(!rig.console.note("too soon"));
    assert!(rig.listen_ms(400).ends_with("ok\r\nst"));
    assert!(rig.console.note("in time"));
    assert_eq!(rig.listen_ms(20), "\r\nnote: in time\r\n");
}

#[test]
fn a_number_of_any_size_is_the_nearest_with_its_decimals() {
    for bits in (0..0x4f80_0000_u32).step_by(40_009) {
        for (decimals, sign) in [(0, 1.0), (3, -1.0), (6, 1.0)] {
            let value = sign * f32::from_bits(bits);
            let text = format!("{:.decimals$}", Number(value));
            // In units of the last decimal, where an f64 holds both exactly.
            let scale = 10_f64.powi(decimals as i32);
            let written = (text.parse::<f64>().unwrap() * scale).round();
            assert!((written - f64::from(value) * scale).abs() <= 0.5, "{value} is {text}");
            assert!(text != "-0" && !(text.contains('.') && text.ends_with('0')), "{text}");
        }
    }
}
