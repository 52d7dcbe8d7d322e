//! Random commands and random typing.

use biosim_core::{Bounds, Setting, Signal};
use biosim_device::{Command, Slider, State, Status};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::rig::{Rig, every_condition};

#[derive(Clone, Debug)]
enum Step {
    Do(Command),
    /// One of the chosen condition's sliders, to a fraction of its range.
    Slide {
        which: Index,
        fraction: f32,
        is_draft: bool,
    },
    Wait(usize),
    Stall(usize),
}

fn step() -> impl Strategy<Value = Step> {
    use Command::*;
    let condition = || select(every_condition().collect::<Vec<_>>());
    let plain = vec![
        ShowCover,
        ShowMenu,
        ShowConditions,
        Play,
        Play,
        Pause,
        Stop,
        Apply,
        Cancel,
        Reset,
        SetRange(None),
        SetPreEmphasis(true),
        SetPreEmphasis(false),
    ];
    let command = prop_oneof![
        4 => select(plain),
        1 => select(Signal::ALL).prop_map(ChooseSignal),
        2 => condition().prop_map(Choose),
        2 => condition().prop_map(Start),
        1 => (select(Setting::ALL), prop::num::f32::ANY).prop_map(|(setting, value)| Set(setting, value)),
        1 => (0..6_usize).prop_map(SetOutput),
        1 => (0..5_u8).prop_map(SetFilter),
        1 => (prop::num::f32::ANY, prop::num::f32::ANY).prop_map(|(low, high)| SetRange(Some(Bounds::new(low, high)))),
    ];
    prop_oneof![
        6 => command.prop_map(Step::Do),
        4 => (any::<Index>(), -0.1..1.1_f32, any::<bool>())
            .prop_map(|(which, fraction, is_draft)| Step::Slide { which, fraction, is_draft }),
        4 => (1..400_usize).prop_map(Step::Wait),
        1 => (1..300_usize).prop_map(Step::Stall),
    ]
}

fn assert_is_legal(status: &Status) {
    match (status.state(), status.condition()) {
        (State::Cover | State::Menu, None) => {
            assert!(status.lanes().is_empty() && status.moved().is_empty())
        }
        (State::Cover, Some(_)) | (_, None) => panic!("{status:?}"),
        (_, Some(condition)) => {
            assert!(status.output_lane().is_some_and(|lane| lane.range.min() < lane.range.max()));
            for &(setting, value) in status.moved().iter().chain(status.drafted()) {
                assert!(Slider::new(condition, setting).unwrap().range.contains(value));
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn no_sequence_of_commands_leaves_an_illegal_state(steps in prop::collection::vec(step(), 60)) {
        let mut rig = Rig::new(12);
        for step in steps {
            let before = rig.instrument.status().clone();
            let command = match (step, before.condition()) {
                (Step::Do(command), _) => command,
                (Step::Slide { which, fraction, is_draft }, Some(condition)) => {
                    let Slider { setting, range, .. } = *which.get(&Slider::all(condition).collect::<Vec<_>>());
                    let value = range.min() + fraction * (range.max() - range.min());
                    let value = if setting.is_whole() { value.round() } else { value };
                    if is_draft { Command::Draft(setting, value) } else { Command::Set(setting, value) }
                }
                (Step::Slide { .. }, None) => continue,
                (Step::Wait(ms), _) => {
                    prop_assert!(rig.run_ms(ms).iter().all(|&code| code < 4096));
                    let mut points = rig.instrument.trace().since(0);
                    prop_assert!(points.all(|point| (0..4).all(|lane| point.value(lane).is_finite())));
                    continue;
                }
                (Step::Stall(samples), _) => {
                    (0..samples).for_each(|_| _ = rig.queue.next_code());
                    continue;
                }
            };
            let outcome = rig.instrument.execute(command);
            // Sliders that were accepted once must be accepted when their condition comes back.
            prop_assert!(outcome.is_ok() || !matches!(command, Command::Start(_) | Command::Choose(_)), "{:?}", outcome);
            prop_assert!(outcome.is_ok() || rig.instrument.status() == &before);
            assert_is_legal(rig.instrument.status());
        }
        rig.execute(Command::Stop);
        prop_assert_eq!(rig.run_ms(240).pop(), Some(2048));
    }

    #[test]
    fn any_typing_leaves_the_console_working(bytes in prop::collection::vec(any::<Option<u8>>(), 0..600)) {
        let mut rig = Rig::new(8);
        rig.uart.input.extend(bytes.into_iter().chain([Some(b'\n')]));
        prop_assert!(rig.listen_ms(500).bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\r' | b'\n')));
        prop_assert!(rig.ask("start ppg").ends_with("ok\n"));
    }
}
