use biosim_core::{Condition, EcgCondition, EmgCondition, Setting, Signal};
use biosim_device::{Command, Slider, State};
use simulated_nextion::Display;

use crate::rig::{Rig, large, small};

/// Turns pages until the text shows.
#[track_caller]
fn turn_to(rig: &mut Rig, text: &str) {
    for _ in 0..8 {
        if rig.shows(text) {
            return;
        }
        rig.tap(&[">"]);
    }
    panic!("no page has '{text}'");
}

/// The middle of the `-` and of the `+` beside a setting's name.
fn buttons_of(rig: &Rig, name: &str) -> [[usize; 2]; 2] {
    let [_, row] = rig.display.canvas.places_of(name)[0];
    ["-", "+"].map(|sign| {
        rig.display
            .canvas
            .places_of(sign)
            .into_iter()
            .min_by_key(|&[_, y]| y.abs_diff(row))
            .unwrap()
    })
}

#[test]
fn every_condition_is_started_by_touch_and_drawn_within_the_line_and_the_screen() {
    for display in [large(), small()] {
        let mut rig = Rig::new(display);
        rig.photograph("cover");
        rig.tap(&["Start"]);
        rig.photograph("chooser");
        for condition in Signal::ALL.iter().flat_map(|signal| signal.conditions()) {
            rig.tap(&[condition.signal().name()]);
            turn_to(&mut rig, condition.name());
            rig.tap(&[condition.name()]);
            assert_eq!(rig.instrument.status().condition(), Some(condition));
            rig.assert_shows(&[&format!("{} {condition}, running", condition.signal()), "Stop"]);
            if condition == condition.signal().default_condition()
                || condition == EcgCondition::Bigeminy.into()
            {
                rig.run_ms(8500);
                rig.photograph(&format!("{}-{condition}", condition.signal()));
            }
            rig.tap(&["Signals"]);
        }
        println!("the busiest second took {} % of the line", rig.busiest_second());
        rig.assert_kept_to_the_limits();
    }
}

#[test]
fn every_slider_of_every_signal_is_shown_and_moved_by_its_buttons() {
    for display in [large(), small()] {
        let mut rig = Rig::new(display);
        for condition in Signal::ALL.iter().map(|signal| signal.default_condition()) {
            rig.command(Command::Start(condition));
            if rig.shows("Adjust") {
                rig.tap(&["Adjust"]);
                rig.photograph("sliders");
            }
            for Slider { setting, range, .. } in Slider::all(condition) {
                turn_to(&mut rig, setting.name());
                let default = rig.instrument.status().setting(setting);
                let goes_up = default.is_none_or(|value| value < range.max());
                let button = buttons_of(&rig, setting.name())[usize::from(goes_up)];
                rig.drag(button, button);
                let &[(moved, value)] = rig.instrument.status().moved() else {
                    panic!("{setting} of {condition} did not move")
                };
                assert_eq!(moved, setting);
                assert!(
                    default.is_none_or(|default| value != default && (value > default) == goes_up)
                );
                rig.tap(&["Reset"]);
            }
        }
        rig.assert_kept_to_the_limits();
    }
}

#[test]
fn a_bar_takes_the_round_value_where_the_finger_left_it() {
    let mut rig = Rig::playing(large(), EcgCondition::Normal);
    rig.tap(&["Adjust"]);
    let [[less, y], [more, _]] = buttons_of(&rig, "hr");
    rig.drag([less + 60, y], [(less + more) / 2, y]);
    assert_eq!(rig.instrument.status().moved(), [(Setting::HeartRateBpm, 80.0)]);
    rig.assert_shows(&["80 bpm"]);
    rig.tap(&["Back"]);
    rig.run_ms(3000);
    rig.assert_shows(&["HR bpm", "80", "RR 750 ms", "QRS 90 ms", "R 1 mV"]);
}

#[test]
fn a_change_that_does_not_fit_is_explained_until_the_next_touch() {
    let mut rig = Rig::playing(small(), EcgCondition::Tachycardia);
    rig.command(Command::Set(Setting::HeartRateBpm, 180.0));
    rig.tap(&["Adjust"]);
    turn_to(&mut rig, "qt");
    let [_, [more, y]] = buttons_of(&rig, "qt");
    rig.drag([more - 35, y], [more - 35, y]);
    rig.photograph("refusal");
    let longest = Slider::new(EcgCondition::Tachycardia.into(), Setting::QtMs).unwrap().range.max();
    let reason =
        rig.instrument.execute(Command::Set(Setting::QtMs, longest)).unwrap_err().to_string();
    let ending = reason.rsplit(' ').take(3).last().unwrap();
    assert!(
        rig.display.canvas.texts.iter().any(|(area, text)| area[1] < 32 && text.contains(ending)),
        "{reason}"
    );
    rig.tap(&["<"]);
    rig.assert_shows(&["ecg tachycardia, running"]);
}

#[test]
fn the_buttons_steer_and_the_screen_follows_a_change_from_elsewhere() {
    let mut rig = Rig::playing(small(), EmgCondition::High);
    for (button, state) in [
        ("Pause", State::Paused),
        ("Play", State::Running),
        ("Stop", State::Stopped),
        ("Play", State::Running),
    ] {
        rig.tap(&[button]);
        assert_eq!(rig.instrument.status().state(), state);
    }
    rig.tap(&["Channel"]);
    assert_eq!(rig.instrument.status().output(), 1);
    rig.tap(&["Signals", "Back"]);
    rig.assert_shows(&["emg high, running"]);
    rig.command(Command::ChooseSignal(Signal::Ppg));
    rig.assert_shows(&["low-spo2"]);
    rig.tap(&["Back"]);
    rig.assert_shows(&["Start", "network: biosim-1a2b"]);
}

#[test]
fn numbers_that_do_not_fit_are_a_touch_away() {
    let mut rig = Rig::playing(small(), Condition::Patient(EcgCondition::Normal));
    rig.run_ms(3000);
    assert!(!rig.shows("SpO2 98 %"));
    rig.tap(&["more..."]);
    rig.assert_shows(&["SpO2 98 %", "75"]);
}

#[test]
fn a_scenarios_text_stays_text() {
    let mut rig = Rig::new(large());
    rig.instrument.keep_scenarios_in(Box::leak(Box::default()));
    for (number, line) in (1..).zip(["step \"x\"", "say ÿÿÿ\",0 \\ cls 63488"]) {
        rig.instrument.read_scenario_line(number, line).unwrap();
    }
    rig.instrument.start_scenario(None).unwrap();
    rig.command(Command::Play);
    assert!(rig.shows("bedside normal, running: \"x\"") && rig.shows("???\",0 \\ cls 63488"));
    rig.assert_kept_to_the_limits();
}

#[test]
fn the_other_sizes_of_display_get_whole_screens_too() {
    for (width, height, font) in [(320, 240, 16), (400, 240, 16), (480, 272, 16), (1024, 600, 24)] {
        let mut rig =
            Rig::playing(Display::empty(width, height, &[font, 2 * font]), EcgCondition::Normal);
        rig.run_ms(3000);
        rig.photograph(&format!("by-{height}"));
        rig.tap(&["Adjust", "Back", "Signals", "emg", "high"]);
        rig.assert_kept_to_the_limits();
    }
}
