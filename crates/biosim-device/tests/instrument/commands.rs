//! States and sliders.

use biosim_core::{Condition, EcgCondition, EmgCondition, Metric, Setting, Signal};
use biosim_device::{Command, Config, Instrument, NoFilters, SampleQueue, Slider, State};

use crate::rig::{Rig, every_condition};

const NORMAL: Condition = Condition::Ecg(EcgCondition::Normal);
const FAST: Condition = Condition::Ecg(EcgCondition::Tachycardia);
const RATE: Setting = Setting::HeartRateBpm;
const GAIN: Setting = Setting::AmplitudePercent;

fn rate_and_r_after_a_while(rig: &mut Rig) -> [f32; 2] {
    rig.run_ms(15_000);
    let read = |metric| rig.instrument.readings().get(metric).unwrap();
    [read(Metric::HeartRateBpm).round(), (read(Metric::RMv) * 100.0).round() / 100.0]
}

#[test]
fn the_states_follow_the_buttons_and_the_led_follows_the_states() {
    let [amber, green, red] = [[255, 50, 0], [0, 255, 0], [255, 0, 0]];
    let mut rig = Rig::new(8);
    assert_eq!(rig.instrument.status().state(), State::Cover);
    for (command, state, colour, signal) in [
        (Command::ShowMenu, State::Menu, amber, None),
        (Command::ChooseSignal(Signal::Ecg), State::Menu, amber, Some(Signal::Ecg)),
        (Command::ShowConditions, State::Stopped, amber, Some(Signal::Ecg)),
        (Command::Choose(FAST), State::Stopped, amber, Some(Signal::Ecg)),
        (Command::Play, State::Running, green, Some(Signal::Ecg)),
        (Command::Pause, State::Paused, red, Some(Signal::Ecg)),
        (Command::Choose(EmgCondition::Low.into()), State::Paused, red, Some(Signal::Emg)),
        (Command::Play, State::Running, green, Some(Signal::Emg)),
        (Command::Stop, State::Stopped, amber, Some(Signal::Emg)),
        (Command::ShowCover, State::Cover, amber, None),
    ] {
        rig.execute(command);
        let status = rig.instrument.status();
        assert_eq!(
            (status.state(), status.state().led_colour(), status.signal()),
            (state, colour, signal)
        );
    }
}

#[test]
fn drafts_do_nothing_until_applied_and_can_be_cancelled_or_reset() {
    let mut rig = Rig::new(8);
    rig.execute(Command::Start(NORMAL));
    let draft = |rig: &mut Rig, rate| {
        rig.execute(Command::Draft(RATE, rate));
        rig.execute(Command::Draft(GAIN, 120.0));
    };
    draft(&mut rig, 90.0);
    assert_eq!(rate_and_r_after_a_while(&mut rig), [75.0, 1.0]);
    rig.execute(Command::Apply);
    assert_eq!(rate_and_r_after_a_while(&mut rig), [90.0, 1.2]);
    draft(&mut rig, 60.0);
    rig.execute(Command::Cancel);
    rig.execute(Command::Apply);
    assert_eq!(rate_and_r_after_a_while(&mut rig), [90.0, 1.2]);
    rig.execute(Command::Reset);
    assert_eq!(rate_and_r_after_a_while(&mut rig), [75.0, 1.0]);
    assert_eq!(rig.instrument.status().moved(), []);
}

#[test]
fn each_condition_keeps_its_own_sliders_and_each_signal_its_output() {
    let mut rig = Rig::new(8);
    rig.execute(Command::Start(EmgCondition::Low.into()));
    rig.execute(Command::SetOutput(1));
    rig.execute(Command::Start(NORMAL));
    rig.execute(Command::Set(RATE, 64.0));
    rig.execute(Command::Set(GAIN, 50.0));
    rig.execute(Command::Choose(FAST));
    assert_eq!(rate_and_r_after_a_while(&mut rig), [120.0, 1.0]);
    rig.execute(Command::Choose(NORMAL));
    assert_eq!(rate_and_r_after_a_while(&mut rig), [64.0, 0.5]);
    rig.execute(Command::ShowCover);
    rig.execute(Command::Start(NORMAL));
    assert_eq!(rate_and_r_after_a_while(&mut rig), [64.0, 0.5]);
    assert_eq!(rig.instrument.status().output(), 0);
    rig.execute(Command::Start(EmgCondition::High.into()));
    assert_eq!(rig.instrument.status().output_lane().unwrap().name, "envelope");
}

#[test]
fn a_full_memory_forgets_the_condition_that_was_used_longest_ago() {
    let mut rig = Rig::new(8);
    let conditions: Vec<Condition> =
        Signal::Ecg.conditions().chain(Signal::Patient.conditions()).take(70).collect();
    for &condition in &conditions {
        rig.execute(Command::Choose(condition));
        for setting in [
            Setting::NoisePercent,
            Setting::MainsPercent,
            Setting::WanderPercent,
            Setting::MusclePercent,
        ] {
            rig.execute(Command::Set(setting, 1.0));
        }
    }
    let mut moved_sliders = |index: usize| {
        rig.execute(Command::Choose(conditions[index]));
        rig.instrument.status().moved().len()
    };
    assert_eq!([moved_sliders(10), moved_sliders(68), moved_sliders(0)], [4, 4, 0]);
}

#[test]
fn every_slider_holds_a_draft_and_refuses_what_lies_outside_its_range() {
    for condition in every_condition() {
        let mut rig = Rig::new(8);
        rig.execute(Command::Choose(condition));
        for Slider { setting, range, default, .. } in Slider::all(condition) {
            assert!(default.is_none_or(|value| range.contains(value)), "{condition:?} {setting}");
            for value in [range.min() - 0.01, range.max() + 0.01, f32::NAN] {
                assert!(
                    rig.instrument.execute(Command::Set(setting, value)).is_err(),
                    "{condition:?} {setting}"
                );
            }
            rig.execute(Command::Draft(setting, range.max()));
            assert_eq!(rig.instrument.status().slider_position(setting), Some(range.max()));
        }
    }
}

#[test]
fn a_refusal_names_its_cause_and_changes_nothing() {
    let mut rig = Rig::new(8);
    let mut refusal = |before: &[Command], command| {
        before.iter().for_each(|&command| rig.execute(command));
        let status = rig.instrument.status().clone();
        let error = rig.instrument.execute(command).unwrap_err();
        assert_eq!(rig.instrument.status(), &status);
        error.to_string()
    };
    assert_eq!(refusal(&[], Command::Play), "no signal is chosen; start one first");
    assert_eq!(refusal(&[Command::Choose(FAST)], Command::Pause), "nothing is playing");
    assert_eq!(
        refusal(&[Command::Play], Command::Set(RATE, 75.0)),
        "hr is 75, outside 100 to 180 bpm, the range for ecg tachycardia"
    );
    assert_eq!(
        refusal(&[], Command::Set(Setting::Spo2Percent, 90.0)),
        "the instrument has no setting spo2 for ecg tachycardia"
    );
    assert_eq!(refusal(&[], Command::SetOutput(1)), "this signal has no output 1");
    assert_eq!(refusal(&[], Command::SetFilter(3)), "no filter is fitted on channel 3");
    let too_long = [Command::Draft(RATE, 180.0), Command::Draft(Setting::QtMs, 600.0)];
    assert!(refusal(&too_long, Command::Apply).starts_with("qt of 600 ms does not fit"));
}

#[test]
fn a_bad_configuration_is_refused() {
    let queue = SampleQueue::new();
    let refusal = |config| Instrument::new(&queue, config, NoFilters).unwrap_err().to_string();
    assert!(refusal(Config::new(7)).starts_with("DAC resolution is 7"));
    assert!(
        refusal(Config::new(8).with_latency_ms(301)).starts_with("the queue's latency is 301 ms")
    );
    assert!(
        refusal(Config::new(8).with_attenuator(2e4, 0.0)).starts_with("output resistance is 0")
    );
    assert!(refusal(Config::new(8).with_pre_emphasis(true)).contains("no output filter"));
}

#[test]
fn a_slider_that_another_decides_shows_no_value() {
    let mut rig = Rig::new(8);
    let shown = |rig: &Rig| {
        [Setting::QtMs, Setting::QtcMs].map(|setting| rig.instrument.status().setting(setting))
    };
    rig.execute(Command::Start(NORMAL));
    assert_eq!(shown(&rig), [None, Some(400.0)]);
    rig.execute(Command::Set(Setting::QtMs, 380.0));
    assert_eq!(shown(&rig), [Some(380.0), None]);
}
