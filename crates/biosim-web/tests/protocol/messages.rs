use biosim_core::{EmgCondition, Setting, Signal};
use biosim_device::{Command, Slider};
use biosim_web::Access;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::rig::*;

#[test]
fn a_plain_client_gets_100_samples_and_4_sets_of_metrics_a_second() {
    let (mut rig, mut client) = Rig::playing("ecg");
    let heard = rig.listen_ms(&mut client, 8000);
    let (samples, metrics) = (of_type(&heard, "signal"), of_type(&heard, "metrics"));
    assert_eq!((samples.len(), metrics.len(), heard.len()), (800, 32, 832));
    let first_ms = samples[0]["timestamp"].as_u64().unwrap();
    for (ms, sample) in (first_ms..).step_by(10).zip(&samples) {
        let dac = sample["dac"].as_f64().unwrap();
        assert_eq!(
            **sample,
            json!({"type": "signal", "signal": "ECG", "value": sample["value"], "dac": dac as u8, "timestamp": ms})
        );
        assert!(((sample["value"].as_f64().unwrap() + 0.5) * 127.5 - dac).abs() < 0.51);
    }
    assert_eq!(
        samples.windows(2).filter(|pair| pair[0]["dac"] != 191 && pair[1]["dac"] == 191).count(),
        10
    );
    let data = &metrics[0]["data"];
    assert_eq!(json!([data["hr"], data["rr"], data["qrsAmplitude"]]), json!([75, 800, 1]));
    assert!(data["stDeviation"].as_f64().unwrap().abs() < 0.005);
}

#[test]
fn batches_hold_every_point_of_every_lane_in_order() {
    let (mut rig, mut client) = Rig::playing("patient");
    assert_eq!(rig.ask(&mut client, json!({"type": "subscribe", "stream": "batches"})), Ok(()));
    let heard = rig.listen_ms(&mut client, 4000);
    let batches = of_type(&heard, "batch");
    assert_eq!(
        (batches.len(), of_type(&heard, "status").len(), of_type(&heard, "signal").len()),
        (80, 4, 0)
    );
    let first = batches[0]["first"].as_u64().unwrap();
    assert!(
        batches.iter().zip((first..).step_by(20)).all(|(batch, first)| batch["first"] == first)
    );
    let highest = |lane: usize| {
        let values = batches.iter().flat_map(|batch| batch["values"][lane].as_array().unwrap());
        values.map(|value| value.as_f64().unwrap()).fold(0.0, f64::max)
    };
    assert!(
        (highest(0) - 1.0).abs() < 0.002
            && (55.0..66.0).contains(&highest(1))
            && (highest(3) - 1.0).abs() < 0.01
    );

    assert_eq!(rig.ask(&mut client, json!({"type": "subscribe", "stream": "none"})), Ok(()));
    assert_eq!(rig.listen_ms(&mut client, 2000).len(), 8);
}

#[test]
fn a_subject_is_chosen_by_number_and_named_in_the_state() {
    let (mut rig, mut steering) = Rig::playing("ecg");
    let mut watching = rig.monitor.connect().unwrap();
    let mut state_after = |command: Value| {
        assert_eq!(rig.ask(&mut steering, command), Ok(()));
        (*of_type(&rig.listen_ms(&mut watching, 10), "state").last().unwrap()).clone()
    };
    let state = state_after(json!({"type": "subject", "number": 4_294_967_295u32}));
    assert_eq!(json!([state["subject"], state["settings"]["hr"]]), json!([4_294_967_295u32, null]));
    let state = state_after(json!({"type": "subject"}));
    assert_eq!((state.get("subject"), &state["settings"]["hr"]), (None, &json!(75)));
    let refusal = rig.ask(&mut steering, json!({"type": "subject", "number": -1})).unwrap_err();
    assert!(refusal.contains("a whole number"), "{refusal}");
}

#[test]
fn the_state_holds_as_many_findings_as_can_coexist() {
    let (mut rig, mut steering) = Rig::playing("patient");
    let mut watching = rig.monitor.connect().unwrap();
    let most = "incomplete-rbbb lpfb lvh=100 rvh=100 left-atrial=100 right-atrial=100 infarct=100 territory=posterior \
        stage=hyperacute early-repolarisation=100 brugada=100 hyperkalaemia=100 digoxin=100 hypothermia=100 \
        pulmonary-embolism=100 alternans=100 dextrocardia";
    for slider in Slider::all(Signal::Patient.default_condition()) {
        let value = slider.range.min() + if slider.setting.is_whole() { 0.0 } else { 0.1234 };
        rig.instrument.execute(Command::Set(slider.setting, value)).ok();
    }
    rig.instrument.execute(Command::SetSubject(Some(u32::MAX))).unwrap();
    assert_eq!(rig.ask(&mut steering, json!({"type": "findings", "value": most})), Ok(()));
    assert_eq!(
        of_type(&rig.listen_ms(&mut watching, 10), "state").last().unwrap()["findings"],
        most
    );
    let refusal =
        rig.ask(&mut steering, json!({"type": "findings", "value": "lbbb rbbb"})).unwrap_err();
    assert!(refusal.contains("cannot coexist"), "{refusal}");
}

#[test]
fn every_client_hears_each_change_whoever_made_it() {
    let (mut rig, mut steering) = Rig::new(Access::OPEN);
    let mut watching = rig.monitor.connect().unwrap();
    let mut last_state = |rig: &mut Rig| {
        (*of_type(&rig.listen_ms(&mut watching, 10), "state").last().unwrap()).clone()
    };
    assert_eq!(
        last_state(&mut rig),
        json!({
            "type": "state", "analogue": true, "twelveLeads": true, "state": "cover", "signal": null, "condition": null, "output": null,
            "locked": false, "dacBits": 8, "firstPoint": 0, "lanes": [], "settings": {},
        })
    );
    rig.instrument.execute(Command::Start(EmgCondition::Tremor.into())).unwrap();
    assert_eq!(
        last_state(&mut rig)["lanes"][1],
        json!({"name": "envelope", "unit": "mV", "min": 0, "max": 2})
    );
    rig.listen_ms(&mut steering, 10);
    for (command, pointer, expected) in [
        (
            json!({"type": "set", "setting": "tremor-hz", "value": 7.5}),
            "/settings/tremor-hz",
            json!(7.5),
        ),
        (
            json!({"type": "set", "setting": "pattern", "value": "sustained"}),
            "/settings/pattern",
            json!("sustained"),
        ),
        (json!({"type": "reset"}), "/settings/pattern", json!("cycle")),
        (json!({"type": "output", "lane": "envelope"}), "/output", json!("envelope")),
        (json!({"type": "range", "min": -1, "max": 3}), "/lanes/1/max", json!(3)),
        (json!({"type": "range"}), "/lanes/1/max", json!(2)),
        (json!({"type": "pause"}), "/state", json!("paused")),
        (json!({"type": "stop"}), "/state", json!("stopped")),
        (
            json!({"type": "choose", "signal": "ECG", "condition": "afib"}),
            "/settings/qt",
            json!(null),
        ),
        (json!({"type": "play"}), "/state", json!("running")),
    ] {
        assert_eq!(rig.ask(&mut steering, &command), Ok(()));
        assert_eq!(last_state(&mut rig).pointer(pointer), Some(&expected), "{command}");
    }
}

#[test]
fn the_longest_messages_of_every_condition_fit() {
    let (mut rig, mut client) = Rig::new(Access::OPEN);
    rig.ask(&mut client, json!({"type": "subscribe", "stream": "batches"})).unwrap();
    for condition in Signal::ALL.iter().flat_map(|signal| signal.conditions()) {
        rig.instrument.execute(Command::Start(condition)).unwrap();
        for Slider { setting, range, .. } in
            Slider::all(condition).filter(|slider| slider.setting != Setting::LeadOffPercent)
        {
            let _ = rig.instrument.execute(Command::Set(
                setting,
                range.min() + 0.876_54 * (range.max() - range.min()),
            ));
        }
        let heard = rig.listen_ms(&mut client, 1000);
        let settings = of_type(&heard, "state")[0]["settings"].as_object().unwrap().len();
        assert_eq!(settings, Slider::all(condition).count());
        let batches = of_type(&heard, "batch");
        assert!(
            batches.len() >= 14
                && of_type(&heard, "metrics").len() >= 3
                && of_type(&heard, "gap").is_empty()
        );
        assert!(
            batches
                .windows(2)
                .all(|pair| pair[1]["first"] == pair[0]["first"].as_u64().unwrap() + 20)
        );
    }
}

#[test]
fn a_bad_command_gets_its_reason_and_the_signal_goes_on() {
    let (mut rig, mut client) = Rig::playing("ecg");
    let status = rig.instrument.status().clone();
    for (text, reason) in [
        ("", "that is not one JSON object"),
        (r#"{"type":"stop""#, "that is not one JSON object"),
        (r#"{"type":"stop"} {}"#, "that is not one JSON object"),
        (r#"{"signal":"ecg"}"#, "a command needs a type"),
        (r#"{"type":"start","signal":"ecg","hr":80}"#, "there is no field 'hr'"),
        (r#"{"type":"stop","type":"play"}"#, "type is given twice"),
        (r#"{"type":"unlock","pin":1234}"#, "pin must be a string"),
        (r#"{"type":"stop","id":-1}"#, "id must be a whole number"),
        (
            r#"{"type":"set","setting":"hr","value":[[[[80]]]]}"#,
            "value must be a number or a string",
        ),
        (r#"{"type":"begin"}"#, "there is no command 'begin'; the types are start choose"),
        (r#"{"type":"start"}"#, "start takes a signal, and perhaps a condition"),
        (r#"{"type":"stop","signal":"ecg"}"#, "stop takes no fields"),
        (r#"{"type":"set","setting":"hr"}"#, "set takes a setting and a value"),
        (r#"{"type":"set","setting":"hr","value":1e99}"#, "hr is inf, outside 60 to 100 bpm"),
        (r#"{"type":"set","setting":"hr","value":"fast"}"#, "hr takes a number, not 'fast'"),
        (r#"{"type":"start","signal":"eeg"}"#, "there is no signal 'eeg'; choose ecg, ecgsyn, emg"),
        (
            r#"{"type":"start","signal":"ecg","condition":"<b>\"\\"}"#,
            r#"ecg has no condition '<b>\"\\'"#,
        ),
        (&format!(r#"{{"type":"{}"}}"#, "\u{1}".repeat(490)), "there is no command"),
        (r#"{"type":"subscribe","stream":"all"}"#, "stream is samples, batches or none, not 'all'"),
    ] {
        let refusal = rig.ask(&mut client, text).unwrap_err();
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
    assert_eq!(rig.instrument.status(), &status);
    assert_eq!(of_type(&rig.listen_ms(&mut client, 1000), "signal").len(), 100);
}

#[test]
fn an_answer_carries_its_id_and_a_second_command_waits_for_it() {
    let (mut rig, mut client) = Rig::playing("ecg");
    assert!(client.receive(r#"{"id":7,"type":"pause"}"#) && !client.receive(r#"{"type":"stop"}"#));
    assert_eq!(
        of_type(&rig.listen_ms(&mut client, 10), "result"),
        [&json!({"type": "result", "id": 7, "ok": true})]
    );
}

#[test]
fn a_slow_client_is_told_exactly_what_it_lost_and_holds_nobody_up() {
    let (mut rig, mut quick) = Rig::playing("ecg");
    let mut slow = rig.monitor.connect().unwrap();
    let before = rig.listen_ms(&mut slow, 100);
    rig.listen_ms(&mut quick, 10);
    assert_eq!(of_type(&rig.listen_ms(&mut quick, 6000), "signal").len(), 600);
    let after = rig.listen_ms(&mut slow, 1000);
    let [gap] = of_type(&after, "gap")[..] else { panic!() };
    let ms = |message: &Value| message["timestamp"].as_u64().unwrap();
    let skipped_ms =
        ms(of_type(&after, "signal")[0]) - ms(of_type(&before, "signal").pop().unwrap()) - 10;
    assert!(skipped_ms > 6000 && gap["lostMs"] == skipped_ms, "{gap} for {skipped_ms} ms");
    assert_eq!(rig.instrument.health().underruns, 0);
}

#[test]
fn a_fifth_client_waits_for_a_place_and_gets_no_one_elses_answer() {
    let (mut rig, mut leaving) = Rig::playing("ecg");
    let _others = [(); 3].map(|()| rig.monitor.connect().unwrap());
    assert!(rig.monitor.connect().is_none());
    assert!(leaving.receive(r#"{"type":"pause"}"#));
    rig.run_ms(100);
    drop(leaving);
    let heard = rig.listen_ms(&mut rig.monitor.connect().unwrap(), 100);
    assert!(heard.iter().map(|message| &message["type"]).eq(["state", "metrics"]));
}

#[test]
fn a_pin_locks_steering_and_wrong_tries_slow_every_client() {
    for pin in ["123", "12a4", "12345678901234567", "１２３４"] {
        assert!(Access::OPEN.with_pin(pin).is_err());
    }
    let (mut rig, mut teacher) = Rig::new(Access::OPEN.with_pin("2468").unwrap());
    let start = json!({"type": "start", "signal": "ecg"});
    let unlock = |pin| json!({"type": "unlock", "pin": pin});
    assert!(rig.ask(&mut teacher, &start).unwrap_err().contains("locked"));

    let mut checked_guesses = 0;
    for _ in 0..2000 {
        let mut guesser = rig.monitor.connect().unwrap();
        checked_guesses += usize::from(
            rig.ask(&mut guesser, unlock("1111")).unwrap_err() == "that is not the PIN",
        );
    }
    assert_eq!(checked_guesses, 6, "in a minute");
    assert_eq!(
        rig.ask(&mut teacher, unlock("2468")),
        Err("after a wrong PIN, wait 2 s more".to_owned())
    );
    rig.run_ms(2000);
    assert_eq!(
        (rig.ask(&mut teacher, unlock("2468")), rig.ask(&mut teacher, &start)),
        (Ok(()), Ok(()))
    );

    let mut pupil = rig.monitor.connect().unwrap();
    let heard = rig.listen_ms(&mut pupil, 1000);
    assert!(heard[0]["locked"] == true && of_type(&heard, "signal").len() > 70);
    assert!(rig.ask(&mut pupil, json!({"type": "stop"})).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gets_one_answer_in_valid_json(
        text in r#"\{"type":"(set|start|output|range|\PC{0,9})"(,"(signal|setting|value|lane|min|id|\PC{0,3})":("(ecg|hr|(?s:.){0,9})"|-?[0-9.e]{1,12}|\PC{0,3})){0,3}\}?"#
    ) {
        let (mut rig, mut client) = Rig::new(Access::OPEN);
        let _ = rig.ask(&mut client, text);
        prop_assert!(client.is_ready());
    }
}

/// Clients send these, so none may go.
#[test]
fn no_released_command_has_gone() {
    const RELEASED: &str = "start choose play pause stop set reset subject findings output range subscribe \
        unlock change shock scenario line action reveal conceal twelve-leads wake choices";
    let (mut rig, mut client) = Rig::playing("bedside");
    // Every command refuses such a mix of fields, and a known one says what it takes instead.
    let mut refusal = |kind: &str| {
        rig.ask(&mut client, json!({"type": kind, "lane": "II", "min": 0})).unwrap_err()
    };
    assert!(!refusal("defibrillate").contains(" takes "));
    for kind in RELEASED.split(' ') {
        assert!(refusal(kind).contains(" takes "), "{kind}: {}", refusal(kind));
    }
}
