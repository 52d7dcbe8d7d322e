//! What the DAC plays.

use biosim_core::{
    AnyModel, Bounds, Condition, EcgCondition, EmgCondition, Interpolation, Metric, Pattern,
    PpgCondition, Resampler, RespCondition, Setting, Signal, SignalModel,
};
use biosim_device::{Command, Config, Thinner};

use crate::rig::{Rig, every_condition, largest_step};

const NORMAL: Condition = Condition::Ecg(EcgCondition::Normal);

fn rising_crossings(codes: &[u16], level: u16) -> Vec<usize> {
    (1..codes.len()).filter(|&index| codes[index - 1] < level && codes[index] >= level).collect()
}

#[test]
fn every_condition_plays_what_its_model_gives_and_clips_nothing_at_its_defaults() {
    for condition in every_condition() {
        let mut rig = Rig::new(12);
        rig.execute(Command::Start(condition));
        // 30 ms of latency and 200 ms of glide, which ends on the model's first sample.
        let codes = rig.run_ms(20_230).split_off(919);
        // At the bedside a pacemaker's spike is drawn at the model's usual rate, like the rest.
        let is_blunt = condition.signal() == Signal::Bedside && condition.has_sharp_edges();
        let model = AnyModel::new(condition, if is_blunt { 500.0 } else { 4000.0 }).unwrap();
        let mut model: Resampler<_, 1> =
            Resampler::new(model, 4000.0, Interpolation::Cubic).unwrap();
        let _ = model.set(Setting::Pattern, Pattern::Cycle.into());
        let (range, rest) =
            (rig.instrument.status().lanes()[0].range, model.channel(0).unwrap().rest_level());
        let errors = codes.iter().map(|&code| {
            let level = (model.next_sample() - rest - range.min()) / (range.max() - range.min());
            (f32::from(code) / 4095.0 - level).abs()
        });
        let worst = errors.fold(0.0, f32::max);
        assert!(worst < 0.005, "{condition:?} is off by {worst} of full scale");
        assert_eq!(rig.instrument.health().clipped, 0, "{condition:?}");
    }
}

#[test]
fn the_standard_ranges_hold_unless_they_would_clip_or_hide() {
    let ranges: [(Condition, f32, f32); 6] = [
        (NORMAL, -0.5, 1.5),
        (EcgCondition::Vfib.into(), -1.5, 1.5),
        (EmgCondition::Moderate.into(), -5.0, 5.0),
        (EmgCondition::High.into(), -10.0, 10.0),
        (PpgCondition::Normal.into(), 0.0, 150.0),
        (PpgCondition::WeakPerfusion.into(), -0.75, 37.5),
    ];
    for (condition, low, high) in ranges {
        let mut rig = Rig::new(8);
        rig.execute(Command::Choose(condition));
        assert_eq!(
            rig.instrument.status().lanes()[0].range,
            Bounds::new(low, high),
            "{condition:?}"
        );
    }
}

#[test]
fn a_change_of_gain_is_whole_at_the_pin_within_50_ms() {
    let conditions = [
        EcgCondition::Vfib.into(),
        EmgCondition::Moderate.into(),
        PpgCondition::Normal.into(),
        RespCondition::Normal.into(),
        Condition::Patient(EcgCondition::Vt),
    ];
    for (condition, start_ms) in
        conditions.into_iter().flat_map(|each| [(each, 2000), (each, 2103)])
    {
        let [kept, halved, always_half] = [None, Some(start_ms), Some(0)].map(|change_ms| {
            let mut rig = Rig::new(16);
            rig.execute(Command::Choose(condition));
            let halve = Command::Set(Setting::AmplitudePercent, 50.0);
            change_ms.filter(|&ms| ms == 0).inspect(|_| rig.execute(halve));
            rig.execute(Command::Play);
            rig.run_ms(start_ms);
            change_ms.inspect(|_| rig.execute(halve));
            rig.run_ms(400)
        });
        let last_unlike =
            |other: &[u16]| (0..1600).rev().find(|&index| halved[index].abs_diff(other[index]) > 1);
        let whole_after_ms = last_unlike(&always_half).unwrap() as f32 / 4.0;
        println!("worst delay of gain, {condition:?}: {whole_after_ms} ms");
        assert!(whole_after_ms < 50.0, "{condition:?}: {whole_after_ms} ms");
        assert!(last_unlike(&kept).unwrap() > 1000, "{condition:?} did not change");
    }
}

#[test]
fn a_stalled_producer_holds_the_pin_counts_it_and_goes_on_where_it_was() {
    let [mut steady, mut stalled] = [(); 2].map(|()| Rig::new(12));
    for rig in [&mut steady, &mut stalled] {
        rig.execute(Command::Start(EcgCondition::Vfib.into()));
        rig.run_ms(1000);
    }
    let expected = steady.run_ms(500);
    let during: Vec<u16> = (0..400).map(|_| stalled.queue.next_code()).collect();
    assert_eq!(during[..120], expected[..120]);
    assert!(during[120..].iter().all(|&code| code == expected[119]));
    assert_eq!(stalled.instrument.health().underruns, 280);

    stalled.instrument.poll();
    assert_eq!(stalled.run_ms(470), expected[120..]);
    assert_eq!(
        (stalled.instrument.health().underruns, steady.instrument.health().underruns),
        (280, 0)
    );
}

#[test]
fn a_longer_lead_rides_out_a_longer_stall_and_loses_no_trace_point() {
    let mut rig = Rig::with(Config::new(8).with_latency_ms(300), 115_200);
    rig.execute(Command::Start(NORMAL));
    rig.run_ms(1000);
    let next = rig.instrument.trace().end();
    for _ in 0..1200 {
        rig.queue.next_code();
    }
    rig.instrument.poll();
    assert_eq!(rig.instrument.health().underruns, 0);
    assert!(rig.instrument.trace().since(next).map(|point| point.number()).eq(next..next + 120));
}

#[test]
fn starting_stopping_and_switching_move_the_pin_a_code_at_a_time() {
    let commands = [
        Command::Stop,
        Command::ShowCover,
        Command::Pause,
        Command::Start(EmgCondition::High.into()),
        Command::Start(PpgCondition::StrongPerfusion.into()),
        Command::Start(EcgCondition::PacedDual.into()),
    ];
    // The times cover a whole beat, its R wave included.
    for (command, after_ms) in
        commands.into_iter().flat_map(|each| (1000..1800).step_by(10).map(move |ms| (each, ms)))
    {
        let mut rig = Rig::new(8);
        rig.execute(Command::Start(NORMAL));
        let beginning = rig.run_ms(after_ms);
        assert_eq!((beginning[0], largest_step(&beginning[..920])), (128, 1));
        rig.execute(command);
        // From the last sample that was already queued to the end of the glide.
        let change = &rig.run_ms(230)[119..];
        assert!(
            largest_step(change) <= 1,
            "{command:?} after {after_ms} ms: {}",
            largest_step(change)
        );
    }
}

#[test]
fn changes_of_output_range_and_rhythm_are_no_steeper_than_the_signal() {
    let changes: [(Condition, Command); 4] = [
        (EmgCondition::Moderate.into(), Command::SetOutput(1)),
        (NORMAL, Command::SetRange(Some(Bounds::new(-2.0, 2.0)))),
        (NORMAL, Command::Choose(EcgCondition::Vfib.into())),
        (PpgCondition::Normal.into(), Command::Reset),
    ];
    for (condition, command) in changes {
        let mut rig = Rig::new(12);
        rig.execute(Command::Start(condition));
        let own_step = largest_step(&rig.run_ms(10_000)[920..]);
        rig.execute(command);
        assert!(largest_step(&rig.run_ms(300)) <= own_step + 1, "{command:?}");
    }
}

#[test]
fn a_pause_holds_the_pin_and_takes_nothing_out_of_the_signal() {
    let [mut steady, mut paused] = [(); 2].map(|()| Rig::new(12));
    for rig in [&mut steady, &mut paused] {
        rig.execute(Command::Start(EcgCondition::Vfib.into()));
        rig.run_ms(1000);
    }
    let expected = steady.run_ms(1000);
    paused.execute(Command::Pause);
    assert!(paused.run_ms(500)[119..].iter().all(|&code| code == expected[119]));
    paused.execute(Command::Play);
    assert_eq!(paused.run_ms(1000)[120..], expected[120..]);
}

#[test]
fn the_trace_and_the_readings_wait_for_the_pin() {
    let mut rig = Rig::with(Config::new(8).with_latency_ms(300), 115_200);
    rig.execute(Command::Start(NORMAL));
    let (mut codes, mut reader) = (Vec::new(), Thinner::starting_at(0));
    let (mut traced_beats_ms, mut first_rr_ms, mut was_high) = (Vec::new(), None, false);
    for ms in 1..=5000 {
        codes.extend(rig.run_ms(1));
        while let Some(point) = reader.next(rig.instrument.trace(), 1) {
            assert_eq!(point.code(), ((point.value(0) + 0.5) * 127.5).round() as u16);
            if !std::mem::replace(&mut was_high, point.code() >= 160) && was_high {
                traced_beats_ms.push(ms);
            }
        }
        first_rr_ms = first_rr_ms.or(rig.instrument.readings().get(Metric::RMv).map(|_| ms));
    }
    let played_beats = rising_crossings(&codes, 160);
    assert_eq!((played_beats.len(), traced_beats_ms.len()), (6, 6));
    for (sample, ms) in played_beats.iter().zip(traced_beats_ms) {
        assert!(
            (0..=4).contains(&(ms - *sample as i32 / 4)),
            "played at {sample}, traced at {ms} ms"
        );
    }
    // The first readings describe the 250th millisecond, after the latency and the glide.
    assert_eq!(first_rr_ms, Some(750));
}

#[test]
fn a_gain_that_leaves_the_range_is_counted_and_a_wider_range_holds_it() {
    let mut rig = Rig::new(8);
    rig.execute(Command::Start(NORMAL));
    rig.execute(Command::Set(Setting::AmplitudePercent, 200.0));
    assert_eq!(rig.run_ms(2000).iter().max(), Some(&255));
    rig.execute(Command::SetRange(Some(Bounds::new(-1.0, 3.0))));
    rig.run_ms(300);
    let clipped = rig.instrument.health().clipped;
    assert_eq!(rig.run_ms(2000).iter().max(), Some(&191));
    assert!(clipped > 0 && rig.instrument.health().clipped == clipped);
}

#[test]
fn the_interrupt_on_another_thread_gets_every_code_in_order() {
    let [mut alone, mut raced] = [(); 2].map(|()| Rig::new(16));
    for rig in [&mut alone, &mut raced] {
        rig.execute(Command::Start(EcgCondition::Vfib.into()));
    }
    let mut expected = alone.run_ms(5000);
    expected.dedup();
    let (queue, count) = (raced.queue, expected.len());
    let interrupt = std::thread::spawn(move || {
        let mut codes = Vec::new();
        while codes.len() < count {
            let code = queue.next_code();
            if codes.last() == Some(&code) { std::thread::yield_now() } else { codes.push(code) }
        }
        codes
    });
    while !interrupt.is_finished() {
        raced.instrument.poll();
        std::thread::yield_now();
    }
    assert_eq!(interrupt.join().unwrap(), expected);
}

#[test]
fn a_command_that_makes_a_model_finds_the_queue_100_ms_fuller() {
    let emg = EmgCondition::High.into();
    for commands in [
        &[Command::Start(emg)][..],
        &[Command::Choose(emg)],
        &[Command::Stop, Command::Play],
        &[Command::Stop, Command::Set(Setting::HeartRateBpm, 90.0)],
    ] {
        let mut rig = Rig::new(8);
        rig.execute(Command::Start(NORMAL));
        rig.run_ms(1000);
        commands.iter().for_each(|&command| rig.execute(command));
        assert_eq!(rig.samples_until_underrun(), 4 * (30 + 100), "{commands:?}");
    }
}

#[test]
fn a_change_refills_the_queue_that_the_one_before_it_drained() {
    let mut rig = Rig::new(8);
    rig.execute(Command::Start(NORMAL));
    rig.run_ms(1000);
    for rate in [80.0, 90.0, 100.0] {
        (0..100).for_each(|_| _ = rig.queue.next_code());
        rig.execute(Command::Set(Setting::HeartRateBpm, rate));
    }
    assert_eq!(rig.samples_until_underrun(), 4 * 30);
}

#[test]
fn starts_in_quick_succession_neither_step_the_pin_nor_pile_up_in_the_queue() {
    for gap_ms in [0, 1, 20, 60, 110, 170] {
        let (mut rig, mut codes) = (Rig::new(8), Vec::new());
        for signal in Signal::ALL.iter().cycle().take(40) {
            rig.execute(Command::Start(signal.default_condition()));
            codes.extend(rig.run_ms(gap_ms));
        }
        rig.execute(Command::Stop);
        codes.extend(rig.run_ms(240));
        assert!(largest_step(&codes) <= 1, "{gap_ms} ms apart");
        assert_eq!(codes.last(), Some(&128));
    }
}
