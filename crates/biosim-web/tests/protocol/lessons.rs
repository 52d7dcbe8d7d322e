//! Students, scenarios and the twelve-lead sheet.

use biosim_core::{EcgCondition, Finding, Signal};
use biosim_device::{Command, Slider};
use biosim_web::Access;
use serde_json::{Value, json};

use crate::rig::*;

fn class() -> (Rig, Client) {
    let (mut rig, mut teacher) = Rig::new(Access::OPEN.with_pin("2468").unwrap());
    rig.ask(&mut teacher, json!({"type": "unlock", "pin": "2468"})).unwrap();
    (rig, teacher)
}

fn with_value(kind: &str, value: &str) -> Value {
    json!({"type": kind, "value": value})
}

#[test]
fn a_student_is_sent_nothing_that_names_or_hints_at_the_rhythm() {
    for signal in ["bedside", "ecg"] {
        let (mut rig, mut teacher) = class();
        let mut students = [rig.monitor.connect_student().unwrap(), rig.monitor.connect().unwrap()];
        rig.ask(&mut students[0], json!({"type": "subscribe", "stream": "batches"})).unwrap();
        rig.ask(&mut teacher, json!({"type": "subject", "number": 777})).unwrap();
        rig.ask(
            &mut teacher,
            json!({"type": "start", "signal": signal, "condition": "wenckebach"}),
        )
        .unwrap();
        rig.ask(&mut teacher, with_value("change", "lvh=50")).unwrap();
        rig.ask(&mut teacher, with_value("scenario", "hyperkalaemia")).unwrap();
        rig.ask(&mut teacher, json!({"type": "start", "signal": signal, "condition": "bigeminy"}))
            .unwrap();
        for student in &mut students {
            let heard = rig.listen_ms(student, 1500);
            let text = json!(heard).to_string();
            for secret in [
                "wenckebach",
                "bigeminy",
                "lvh",
                "kalaemia",
                "potassium",
                "dialysis",
                "subject",
                "qrs",
                "\"rr\"",
                "scenario",
                "record",
                "downtime",
                "\"pulse\"",
            ] {
                assert!(!text.contains(secret), "{secret} in {text:.600}");
            }
            let state = of_type(&heard, "state")[0];
            assert_eq!(
                json!([state["student"], state["settings"], state["lanes"][0]["max"]]),
                json!([true, {}, 2.5])
            );
            assert!(of_type(&heard, "metrics").last().unwrap()["data"]["hr"].is_number());
        }
        // Not even that something has changed.
        rig.ask(&mut teacher, with_value("change", "trigeminy hr=90")).unwrap();
        assert!(of_type(&rig.listen_ms(&mut students[0], 100), "state").is_empty());
    }
}

#[test]
fn a_student_cannot_steer_even_with_the_pin_or_where_there_is_none() {
    for (mut rig, _teacher) in [class(), Rig::new(Access::OPEN)] {
        let mut student = rig.monitor.connect_student().unwrap();
        assert_eq!(rig.ask(&mut student, json!({"type": "wake"})), Ok(()));
        let before = rig.instrument.status().clone();
        assert_eq!(before.condition(), Some(Signal::Bedside.default_condition()));
        for command in [
            json!({"type": "unlock", "pin": "2468"}),
            json!({"type": "stop"}),
            json!({"type": "shock"}),
            json!({"type": "reveal"}),
            json!({"type": "line", "number": 1, "value": "step a"}),
            with_value("change", "vfib"),
            with_value("scenario", "pea"),
            with_value("action", "next"),
            with_value("change", "cuff"),
            with_value("choices", "vt svt"),
        ] {
            assert_eq!(
                rig.ask(&mut student, command),
                Err("a student's view cannot control the instrument".into())
            );
        }
        assert_eq!(*rig.instrument.status(), before);
        rig.instrument.execute(Command::Stop).unwrap();
        rig.ask(&mut student, json!({"type": "wake"})).unwrap();
        assert!(!rig.instrument.status().state().has_started());
    }
}

#[test]
fn a_watcher_of_the_first_signals_is_told_the_condition_until_a_lesson_begins() {
    let (mut rig, mut teacher) = class();
    let mut watcher = rig.monitor.connect().unwrap();
    for (signal, told) in
        [("patient", json!("afib")), ("bedside", Value::Null), ("ecg", Value::Null)]
    {
        rig.ask(&mut teacher, json!({"type": "start", "signal": signal, "condition": "afib"}))
            .unwrap();
        assert_eq!(of_type(&rig.listen_ms(&mut watcher, 10), "state")[0]["condition"], told);
    }
}

#[test]
fn the_answer_is_revealed_until_the_rhythm_changes() {
    let (mut rig, mut teacher) = class();
    let mut student = rig.monitor.connect_student().unwrap();
    rig.ask(&mut teacher, json!({"type": "wake"})).unwrap();
    rig.ask(&mut teacher, with_value("change", "afib rbbb=on")).unwrap();
    let names = json!(["Atrial fibrillation", "Right bundle branch block"]);
    for (command, answer) in [
        (json!({"type": "reveal"}), &names),
        (json!({"type": "conceal"}), &Value::Null),
        (json!({"type": "reveal"}), &names),
        (with_value("findings", "lvh"), &Value::Null),
        (
            json!({"type": "reveal"}),
            &json!(["Atrial fibrillation", "Left ventricular hypertrophy"]),
        ),
        (with_value("change", "vt"), &Value::Null),
    ] {
        rig.ask(&mut teacher, command).unwrap();
        assert_eq!(of_type(&rig.listen_ms(&mut student, 10), "state")[0]["answer"], *answer);
    }
}

#[test]
fn the_answer_is_true_of_the_pulse_the_rate_and_the_pacer() {
    let (mut rig, mut teacher) = Rig::playing("bedside");
    for (words, answer) in [
        ("pulse=none", json!(["Pulseless electrical activity", "Sinus rhythm"])),
        ("vt pulse=none", json!(["No pulse", "Ventricular tachycardia"])),
        ("normal reflexes=on volume=70", json!(["Sinus tachycardia"])),
        ("av-block-3 volume=100 pacer-rate=70", json!(["Complete heart block", "External pacing"])),
    ] {
        rig.ask(&mut teacher, with_value("change", words)).unwrap();
        rig.listen_ms(&mut teacher, 5000);
        rig.ask(&mut teacher, json!({"type": "reveal"})).unwrap();
        let heard = rig.listen_ms(&mut rig.monitor.connect_student().unwrap(), 10);
        assert_eq!(of_type(&heard, "state")[0]["answer"], answer);
    }
}

#[test]
fn students_are_sent_a_quizs_choices_until_the_signal_changes() {
    let (mut rig, mut teacher) = Rig::playing("ecg");
    let mut student = rig.monitor.connect_student().unwrap();
    assert!(rig.ask(&mut teacher, with_value("choices", "vt svx")).unwrap_err().contains("'svx'"));
    assert!(
        rig.ask(&mut teacher, with_value("choices", &"vt ".repeat(7))).unwrap_err().contains("six")
    );
    for (command, choices) in [
        (with_value("choices", "svt VT"), json!(["svt", "vt"])),
        (json!({"type": "start", "signal": "bedside"}), Value::Null),
    ] {
        rig.ask(&mut teacher, command).unwrap();
        assert_eq!(of_type(&rig.listen_ms(&mut student, 10), "state")[0]["choices"], choices);
    }
}

#[test]
fn the_record_has_what_was_done_and_what_came_of_it_and_outlasts_its_lesson() {
    let (mut rig, mut teacher) = Rig::playing("bedside");
    for (command, wait_s) in [
        (with_value("scenario", "vf-arrest"), 40),
        (with_value("change", "cpr=110"), 5),
        (with_value("change", "give=adrenaline"), 5),
        (json!({"type": "shock"}), 5),
        (with_value("change", "cpr=0"), 5),
        (json!({"type": "stop"}), 1),
        (json!({"type": "play"}), 1),
    ] {
        rig.ask(&mut teacher, command).unwrap();
        rig.listen_ms(&mut teacher, 1000 * wait_s - 30);
    }
    let heard = rig.listen_ms(&mut rig.monitor.connect().unwrap(), 10);
    let in_words = |entry: &Value| {
        let seconds = (entry["ms"].as_f64().unwrap() / 1000.0).round();
        format!(
            "{seconds} {} {}",
            entry["event"].as_str().unwrap(),
            entry["value"].as_str().unwrap()
        )
    };
    assert_eq!(
        of_type(&heard, "record").into_iter().map(in_words).collect::<Vec<_>>().join("; "),
        "0 rhythm tachycardia; 0 step chest pain; 30 rhythm vfib; 30 pulse none; 30 step arrest; \
         40 cpr 110; 40 step compressions; 45 action give adrenaline; 50 shock unsynchronised; \
         50 rhythm normal; 50 pulse present; 50 step pulse returns; 55 cpr 0; 60 end "
    );
}

#[test]
fn a_synchronised_defibrillators_marks_are_on_the_r_waves_of_the_trace() {
    let (mut rig, mut client) = Rig::playing("bedside");
    rig.ask(&mut client, json!({"type": "subscribe", "stream": "batches"})).unwrap();
    assert!(!json!(rig.listen_ms(&mut client, 2000)).to_string().contains("marks"));
    rig.ask(&mut client, with_value("change", "sync=on")).unwrap();
    rig.listen_ms(&mut client, 500);
    let heard = rig.listen_ms(&mut client, 4000);
    let marked_mv = of_type(&heard, "batch").into_iter().filter_map(|batch| {
        let place = batch["marks"][0].as_u64()? - batch["first"].as_u64()?;
        batch["values"][0][place as usize].as_f64()
    });
    assert_eq!(marked_mv.map(|mv| mv > 0.98).collect::<Vec<_>>(), [true; 5]);
}

#[test]
fn a_scenario_is_sent_line_by_line_and_its_text_comes_back_as_it_was() {
    let (mut rig, mut client) = Rig::playing("ecg");
    let half = format!("<b>\\ {}", "\"".repeat(190));
    let note = format!("{half} {half}");
    let lines = [
        "title Año \"1\"",
        "step a",
        &format!("\tsay {half}"),
        &format!("say {half}"),
        "on dar O₂ go to b",
        "after 9 s go to b",
        "step b",
    ];
    for (number, line) in (1..).zip(lines) {
        rig.ask(&mut client, json!({"type": "line", "number": number, "value": line})).unwrap();
    }
    let mut watcher = rig.monitor.connect().unwrap();
    rig.ask(&mut client, json!({"type": "scenario"})).unwrap();
    let heard = rig.listen_ms(&mut watcher, 1000);
    let start_ms = of_type(&heard, "signal")[0]["timestamp"].as_u64().unwrap();
    let step = of_type(&heard, "scenario")[0];
    assert_eq!(
        json!([step["title"], step["step"], step["note"], step["actions"]]),
        json!(["Año \"1\"", "a", note, ["dar O₂"]])
    );
    assert!(step["endsMs"].as_u64().unwrap().abs_diff(start_ms + 9000) <= 3);

    let refusal =
        rig.ask(&mut client, json!({"type": "line", "number": 1, "value": "x".repeat(300)}));
    assert_eq!(
        refusal,
        Err("line 1: a line has at most 200 bytes; a note can go on in another line of say".into())
    );
    assert_eq!(rig.ask(&mut client, json!({"type": "scenario"})), refusal);
    rig.ask(&mut client, r#"{"type":"action","value":"dar O\u2082"}"#).unwrap();
    assert_eq!(of_type(&rig.listen_ms(&mut watcher, 10), "scenario")[0]["step"], "b");
    rig.ask(&mut client, with_value("scenario", "off")).unwrap();
    assert_eq!(
        of_type(&rig.listen_ms(&mut watcher, 10), "scenario"),
        [&json!({"type": "scenario"})]
    );
}

#[test]
fn a_state_with_every_slider_and_many_findings_fits() {
    let (mut rig, mut client) = Rig::playing("bedside");
    let condition = biosim_core::Condition::Bedside(EcgCondition::SickSinus);
    rig.instrument.execute(Command::Start(condition)).unwrap();
    rig.instrument.execute(Command::SetSubject(Some(u32::MAX))).unwrap();
    for &finding in Finding::ALL.iter().rev() {
        _ = rig
            .instrument
            .execute(Command::SetFindings(rig.instrument.status().findings().with(finding)));
    }
    for Slider { setting, range, .. } in Slider::all(condition) {
        _ = rig
            .instrument
            .execute(Command::Set(setting, range.min() + 0.876_54 * (range.max() - range.min())));
    }
    rig.run_ms(1);
    let length = client.next_message().unwrap().len();
    // What is left is for the reason that a change was left out.
    assert!((1500..2304 - 250).contains(&length), "{length}");
}

#[test]
fn twelve_leads_are_of_the_patient_who_is_playing() {
    let (mut rig, mut teacher) = Rig::playing("bedside");
    let mut student = rig.monitor.connect_student().unwrap();
    let mut leads_after = |words: &str| {
        rig.ask(&mut teacher, with_value("change", words)).unwrap();
        assert!(student.receive(r#"{"type":"twelve-leads"}"#));
        let heard = rig.listen_ms(&mut student, 30);
        let parts = of_type(&heard, "twelve-leads");
        let lead = |index: usize| {
            let samples = parts.iter().flat_map(|part| part["values"][index].as_array().unwrap());
            samples.map(|mv| mv.as_f64().unwrap()).collect::<Vec<_>>()
        };
        (0..12).map(lead).collect::<Vec<_>>()
    };
    let crossings = |lead: &[f64], mv: f64| {
        lead.windows(2).filter(|pair| pair[0] < mv && pair[1] >= mv).count()
    };
    let plain = leads_after("hr=90");
    assert_eq!((plain[11].len(), crossings(&plain[1], 0.6)), (2500, 15));
    assert!(
        (0..2500).all(|index| (plain[0][index] + plain[2][index] - plain[1][index]).abs() < 0.002)
    );
    let sum = |lead: &[f64]| lead.iter().sum::<f64>() / 2500.0;
    assert!(sum(&leads_after("infarct=60 territory=anterior")[8]) > sum(&plain[8]) + 0.1);
    let paced = leads_after("standstill pacer-rate=60");
    assert_eq!(crossings(&paced[1].iter().map(|mv| -mv).collect::<Vec<_>>(), 0.5), 10);
    let spikes = leads_after("pacer-current=30");
    assert_eq!(crossings(&spikes[1], 0.4), 10);
    let compressed = leads_after("asystole pacer-rate=0 cpr=120");
    assert_eq!(crossings(&compressed[1], -0.5), 20);
    rig.ask(&mut teacher, json!({"type": "start", "signal": "emg"})).unwrap();
    rig.listen_ms(&mut student, 10);
    assert!(
        rig.ask(&mut student, json!({"type": "twelve-leads"}))
            .unwrap_err()
            .contains("need a running ecg")
    );
}
