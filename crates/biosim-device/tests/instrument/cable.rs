//! What a monitor gets through the dividers of `docs/guides/twelve-lead-cable.md`.

use biosim_core::{Cable, Condition, Leads, Metric, Model, SignalModel, Subject};
use biosim_device::{
    CableOutputs, CableQueue, Config, Console, Instrument, NoFilters, SelfTestHashes,
};

use crate::rig::{Rig, Uart, every_condition};

const CONFIG: Config = Config::new(16).with_full_scale_v(2.5).with_attenuator(12_400.0, 100.0);
const MV_PER_CODE: f32 = 2500.0 / 65_536.0 * 100.0 / 12_500.0;

struct CableRig {
    queue: &'static CableQueue,
    instrument: Instrument<'static, NoFilters, CableOutputs>,
    console: Console<'static>,
    uart: Uart,
    /// The millivolts at LA, LL and V1 to V6, for each millisecond so far.
    played: Vec<[f32; 8]>,
}

impl CableRig {
    fn new(cable: Cable) -> Self {
        let queue = Box::leak(Box::default());
        let mut instrument = Instrument::for_cable(queue, CONFIG, cable).unwrap();
        instrument.keep_scenarios_in(Box::leak(Box::default()));
        let console = Console::new(115_200);
        Self { queue, instrument, console, uart: Uart::default(), played: Vec::new() }
    }

    fn run_ms(&mut self, ms: usize) {
        for _ in 0..ms {
            self.played.push(
                self.queue.next_codes().map(|code| (f32::from(code) - 32_768.0) * MV_PER_CODE),
            );
            self.instrument.poll();
            self.console.poll(&mut self.instrument, &mut self.uart).unwrap();
            self.uart.pass_a_millisecond(115_200);
        }
    }

    fn ask(&mut self, commands: &str) -> String {
        self.run_ms(20);
        self.uart.sent.clear();
        self.uart.input.extend(commands.replace("; ", "\n").bytes().chain([b'\n']).map(Some));
        self.run_ms(400);
        String::from_utf8(self.uart.sent.clone()).unwrap().replace("\r\n", "\n")
    }
}

#[test]
fn every_heart_reaches_the_electrodes_sample_for_sample() {
    let hearts = every_condition().filter(|condition| condition.signal().has_heart());
    for (number, condition) in (0..).zip(hearts) {
        let mut rig = CableRig::new(Cable::TenWire);
        rig.ask(&format!("subject {number}; start {} {condition}", condition.signal()));
        rig.run_ms(1500);
        let mut model =
            Model::new(condition, Some(&Subject::drawn(number)), Leads::Twelve, 1000.0).unwrap();
        let width = model.channel_count();
        let mut wanted = vec![0.0; 1500 * width];
        model.fill(&mut wanted);
        let plays_from = |start: usize| {
            rig.played[start..].iter().zip(wanted.chunks(width)).all(
                |(&[la, ll, ref chest @ ..], leads)| {
                    let rebuilt =
                        [la, ll].into_iter().chain(chest.iter().map(|mv| mv - (la + ll) / 3.0));
                    rebuilt
                        .zip(leads[..2].iter().chain(&leads[6..]))
                        .all(|(got, mv)| (got - mv).abs() < 6e-4)
                },
            )
        };
        assert!((0..400).any(plays_from), "{condition:?}");
        let health = rig.instrument.health();
        assert_eq!((health.underruns, health.clipped, health.uptime_ms()), (0, 0, 1920));
    }
}

#[test]
fn a_pacemakers_pulse_keeps_its_area_however_narrow_it_is() {
    for width_ms in [0.1, 0.5, 2.0] {
        let mut rig = CableRig::new(Cable::ThreeWire);
        rig.ask(&format!("choose wave pacer; set hr 77; set height 5; set width {width_ms}; play"));
        let first = rig.played.len() + 200;
        rig.run_ms(200 + 60_000);
        let area: f32 = rig.played[first..].iter().map(|electrodes| electrodes[1]).sum();
        assert!((area / (77.0 * 5.0 * width_ms) - 1.0).abs() < 0.005, "{area} for {width_ms} ms");
    }
}

#[test]
fn a_stop_and_a_change_of_signal_put_no_step_on_any_electrode() {
    let mut rig = CableRig::new(Cable::TenWire);
    rig.ask("choose wave square; set frequency 0.1; set height 4; play");
    let first = rig.played.len();
    assert!(rig.played[first - 1].iter().all(|mv| mv.abs() > 1.0));
    for command in ["stop", "play", "pause", "start ecg asystole", "start wave square", "stop"] {
        rig.ask(command);
    }
    let steps = rig.played[first..]
        .windows(2)
        .flat_map(|pair| (0..8).map(|at| (pair[0][at] - pair[1][at]).abs()));
    assert!(steps.fold(0.0, f32::max) < 0.05);
    assert_eq!(rig.played.last(), Some(&[0.0; 8]));
}

#[test]
fn the_lanes_and_metrics_are_those_of_an_instrument_with_one_pin() {
    let (mut rig, mut plain) = (CableRig::new(Cable::FiveWire), Rig::new(12));
    rig.ask("start bedside");
    plain.ask("start bedside");
    rig.run_ms(3000);
    plain.run_ms(3000);
    assert_eq!(rig.instrument.status().lanes(), plain.instrument.status().lanes());
    assert_eq!(rig.instrument.readings().get(Metric::HeartRateBpm), Some(75.0));
    let points = rig.instrument.trace().since(0).zip(plain.instrument.trace().since(0));
    for (own, of_plain) in points {
        assert_eq!(own.number(), of_plain.number());
        for (lane, about) in rig.instrument.status().lanes().iter().enumerate() {
            let span = about.range.max() - about.range.min();
            assert!((own.value(lane) - of_plain.value(lane)).abs() < 0.02 * span, "{}", about.name);
        }
    }
    assert!(rig.played.iter().all(|electrodes| electrodes[3..] == [0.0; 5]));
}

#[test]
fn what_a_cable_cannot_do_is_refused_by_name_and_the_signal_goes_on() {
    let mut rig = CableRig::new(Cable::FiveWire);
    assert_eq!(rig.ask("start ecg afib"), "status: running ecg afib cable=5\nok\n");
    for (command, reason) in [
        (
            "start ppg",
            "ppg cannot drive a five-wire cable, which needs twelve leads or a test wave",
        ),
        ("signal emg", "emg cannot drive a five-wire cable"),
        ("paste; signal resp; step a; end", "resp cannot drive a five-wire cable"),
        ("cable 10", "wired for a five-wire cable, so it cannot drive a ten-wire one"),
        ("cable 4", "write it as 'cable 3 | 5 | 10'"),
        ("range -1 1", "a cable always has the true size"),
    ] {
        let answer = rig.ask(command);
        assert!(answer.contains(reason), "{answer}");
        assert_eq!(rig.ask("status"), "status: running ecg afib cable=5\nok\n");
    }
    assert!(rig.ask("cable three-wire; start playback").ends_with("playback normal cable=3\nok\n"));
    assert!(rig.ask("cable 5").contains("playback cannot drive a five-wire cable"));
    assert!(rig.ask("cover; cable 5; start patient").ends_with("patient normal cable=5\nok\n"));

    assert!(
        Rig::new(12).ask("cable 3").contains("has one output, so it cannot drive a three-wire")
    );
    let without = Instrument::for_cable(rig.queue, Config::new(16), Cable::TenWire).map(drop);
    assert_eq!(without, Err(biosim_device::Error::NoAttenuator));
}

#[test]
fn a_shock_fits_and_a_taller_pulse_is_clipped_and_counted() {
    let mut rig = CableRig::new(Cable::TenWire);
    rig.ask("start bedside vfib");
    rig.ask("shock");
    let highest =
        |rig: &CableRig, at: usize| rig.played.iter().map(|own| own[at]).fold(0.0, f32::max);
    assert!((highest(&rig, 1) - 5.0).abs() < 1e-3 && rig.instrument.health().clipped == 0);

    rig.ask("choose wave pacer; set height 10; set amplitude 200");
    rig.played.clear();
    rig.run_ms(3000);
    assert!((0..8).all(|at| highest(&rig, at) > 9.99));
    assert!(rig.played.as_flattened().iter().all(|&mv| mv >= 0.0));
    assert!(!rig.ask("info").contains("clipped=0"));
}

#[test]
fn the_self_test_of_a_cable_passes_and_leaves_the_cable_as_it_was() {
    let mut rig = CableRig::new(Cable::TenWire);
    let hashes = Box::leak(Box::new(SelfTestHashes::of_cable().unwrap()));
    rig.console = Console::new(115_200).with_self_test(hashes.as_slice(), |_| Ok(()));
    rig.ask("start ecg lbbb; cable 5; selftest");
    rig.run_ms(2000);
    assert!(String::from_utf8_lossy(&rig.uart.sent).contains("result: pass"));
    rig.ask("play");
    rig.run_ms(1000);
    let moves = |at: usize| rig.played.iter().rev().take(1000).any(|own| own[at] != 0.0);
    assert!(moves(2) && !moves(3));
    assert_eq!(rig.instrument.status().condition(), "ecg/lbbb".parse::<Condition>().ok());
}
