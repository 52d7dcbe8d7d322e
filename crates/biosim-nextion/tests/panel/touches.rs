//! Buttons and sliders, and changes that come from elsewhere.

use biosim_core::{Condition, EcgCondition, EmgCondition, Setting, Signal};
use biosim_device::{Command, State};

use crate::rig::Rig;

#[test]
fn the_buttons_lead_through_the_pages_and_show_what_is_chosen() {
    let mut rig = Rig::new();
    let values = |rig: &Rig, names: &[&str]| {
        names.iter().map(|name| rig.display.get(name).val).collect::<Vec<_>>()
    };
    rig.tap(&["bt_comenzar", "bt_ir"]);
    assert_eq!(rig.display.page, 1, "there is no signal to go on with");
    rig.tap(&["bt_ppg", "bt_ecg", "bt_ecg"]);
    assert_eq!(values(&rig, &["bt_ecg", "bt_emg", "bt_ppg"]), [1, 0, 0]);
    rig.tap(&["bt_ir"]);
    assert_eq!(values(&rig, &["bt_norm", "bt_fa", "sel_ecg"]), [1, 0, 0]);
    rig.tap(&["bt_fa"]);
    for (button, page, state) in [
        ("bt_ir", 5, State::Stopped),
        ("pause", 5, State::Stopped),
        ("stop", 2, State::Stopped),
        ("bt_ir", 5, State::Stopped),
        ("play", 5, State::Running),
        ("parametros", 6, State::Running),
        ("bt_ex", 5, State::Running),
        ("pause", 5, State::Paused),
        ("play", 5, State::Running),
        ("stop", 2, State::Stopped),
    ] {
        rig.tap(&[button]);
        assert_eq!((rig.display.page, rig.instrument.status().state()), (page, state), "{button}");
    }
    assert_eq!(values(&rig, &["bt_norm", "bt_fa", "sel_ecg"]), [0, 1, 4]);
    rig.tap(&["bt_atras", "bt_atras"]);
    assert_eq!((rig.display.page, rig.instrument.status().signal()), (0, None));
    rig.assert_drew_only_what_the_page_has();
}

#[test]
fn every_slider_of_every_condition_changes_the_pin_or_is_hidden() {
    let families: [(&str, &str, &[&str]); 3] = [
        (
            "bt_ecg",
            "bt_norm bt_taq bt_bra bt_blk bt_fa bt_fv bt_stup bt_stdn",
            &["h_hr", "h_amp", "h_noise", "h_hrv"],
        ),
        (
            "bt_emg",
            "bt_reposo bt_leve bt_moderada bt_maxima bt_temblor bt_fatiga",
            &["h_exc", "h_amp", "h_noise"],
        ),
        (
            "bt_ppg",
            "bt_norm bt_arr bt_lowp bt_vascon bt_highp bt_vasod",
            &["h_hr", "h_pi", "h_noise", "h_amp"],
        ),
    ];
    for (signal, buttons, sliders) in families {
        for (button, slider) in buttons
            .split(' ')
            .flat_map(|button| sliders.iter().map(move |slider| (button, *slider)))
        {
            let played = [false, true].map(|is_at_top| {
                let mut rig = Rig::at_waveform(signal, button);
                rig.tap(&["parametros"]);
                let shown = rig.display.get(slider).clone();
                if shown.is_hidden {
                    return None;
                }
                assert_eq!(rig.display.number(&slider.replace("h_", "n_")), Some(shown.val));
                rig.drag(slider, if is_at_top { shown.maxval } else { shown.minval });
                rig.tap(&["bt_act", "play"]);
                rig.run_ms(3000);
                rig.assert_drew_only_what_the_page_has();
                Some(rig.codes)
            });
            match played {
                [None, None] => assert_eq!((button, slider), ("bt_fv", "h_hrv")),
                [low, high] => assert!(low != high, "{slider} does nothing under {button}"),
            }
        }
    }
}

#[test]
fn sliders_are_applied_cancelled_and_reset() {
    let mut rig = Rig::playing("bt_ecg", "bt_taq");
    let rate_after = |rig: &mut Rig, buttons| {
        rig.tap(buttons);
        // The rate is a mean of twelve beats.
        rig.run_ms(8000);
        rig.display.number("nhr").unwrap()
    };
    rig.tap(&["parametros"]);
    let slider = rig.display.get("h_hr");
    assert_eq!((slider.minval, slider.val, slider.maxval), (100, 120, 180));
    rig.drag("h_hr", 150);
    assert_eq!(rig.display.number("n_hr"), Some(150));
    assert_eq!(rate_after(&mut rig, &["bt_ex"]), 120);

    rig.tap(&["parametros"]);
    assert_eq!(rig.display.get("h_hr").val, 120);
    rig.drag("h_hr", 150);
    assert_eq!(rate_after(&mut rig, &["bt_act"]), 150);
    assert_eq!(rig.instrument.status().moved(), [(Setting::HeartRateBpm, 150.0)]);
    assert_eq!(rate_after(&mut rig, &["stop", "bt_ir", "play"]), 150);

    rig.tap(&["parametros", "bt_rst"]);
    assert_eq!((rig.display.page, rig.display.get("h_hr").val), (6, 120));
    assert_eq!(rate_after(&mut rig, &["bt_ex"]), 120);
    rig.assert_drew_only_what_the_page_has();
}

#[test]
fn a_value_of_minus_one_or_255_is_read_as_such_and_clamped() {
    let mut rig = Rig::playing("bt_ecg", "bt_norm");
    rig.tap(&["parametros"]);
    for (dragged, kept) in [(-1, 50), (255, 200)] {
        rig.drag("h_amp", dragged);
        assert_eq!((rig.display.get("h_amp").val, rig.display.get("n_amp").val), (kept, kept));
    }
    let mut rig = Rig::playing("bt_ecg", "bt_fv");
    rig.tap(&["parametros"]);
    rig.drag("h_hr", 255);
    assert_eq!(rig.instrument.status().drafted(), [(Setting::HeartRateBpm, 255.0)]);
}

#[test]
fn a_display_that_reports_only_presses_works_too() {
    let mut rig = Rig::playing("bt_ppg", "bt_norm");
    rig.display.reports_releases = false;
    rig.tap(&["parametros"]);
    rig.drag("h_pi", 55);
    rig.tap(&["bt_act"]);
    assert_eq!(
        (rig.display.page, rig.instrument.status().moved()),
        (9, &[(Setting::PerfusionIndexPercent, 5.5)][..])
    );
}

#[test]
fn sliders_that_do_not_fit_spring_back_and_one_not_touched_keeps_its_fraction() {
    let mut rig = Rig::playing("bt_ecg", "bt_taq");
    rig.command(Command::Set(Setting::NoisePercent, 0.4));
    rig.command(Command::Set(Setting::QtMs, 340.0));
    rig.tap(&["parametros"]);
    rig.drag("h_hr", 180);
    rig.tap(&["bt_act"]);
    assert_eq!((rig.display.page, rig.display.get("h_hr").val), (6, 120));
    rig.drag("h_hr", 100);
    rig.tap(&["bt_act"]);
    assert_eq!(
        (rig.display.page, rig.instrument.status().setting(Setting::NoisePercent)),
        (5, Some(0.4))
    );
}

#[test]
fn the_envelope_button_changes_the_pin_and_outlasts_a_stop() {
    let mut rig = Rig::playing("bt_emg", "bt_moderada");
    let buttons = |rig: &Rig| ["bt0", "bt1"].map(|name| rig.display.get(name).val);
    assert_eq!(buttons(&rig), [0, 1]);
    rig.tap(&["bt0", "stop", "bt_ir", "play"]);
    rig.run_ms(2000);
    assert_eq!(buttons(&rig), [1, 0]);
    let envelope = &rig.codes[rig.codes.len() - 2000..];
    let mean_mv = envelope.iter().map(|&code| f32::from(code)).sum::<f32>() / 2000.0 * 2.0 / 255.0;
    assert!(
        envelope.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 1)
            && (0.3..0.8).contains(&mean_mv)
    );
}

#[test]
fn changes_from_elsewhere_show_on_the_display() {
    let mut rig = Rig::new();
    rig.command(Command::Start(EmgCondition::Myopathy.into()));
    assert_eq!((rig.display.page, rig.display.get("t_patol").txt.as_str()), (7, "myopathy"));
    rig.command(Command::Start(Condition::Patient(EcgCondition::Bradycardia)));
    assert_eq!(
        (rig.display.page, rig.display.get("t_patol").txt.as_str()),
        (5, "patient bradycardia")
    );
    rig.tap(&["parametros"]);
    rig.command(Command::Set(Setting::HeartRateBpm, 44.0));
    assert_eq!((rig.display.get("h_hr").val, rig.display.get("n_hr").val), (44, 44));
    rig.command(Command::Choose(EcgCondition::Vt.into()));
    assert!(rig.display.get("h_hr").minval >= 100);
    rig.command(Command::Stop);
    assert_eq!((rig.display.page, rig.display.get("sel_ecg").val), (2, 255));

    for condition in Signal::ALL.iter().flat_map(|signal| signal.conditions()) {
        rig.command(Command::Start(condition));
        rig.tap(&["parametros", "bt_act"]);
    }
    rig.assert_drew_only_what_the_page_has();
}
