//! What a patient monitor gets through the divider of `docs/guides/building-the-board.md`.

use biosim_core::{Bounds, Condition, EcgCondition, Setting, Signal, WaveCondition};
use biosim_device::{Command, Config};

use crate::rig::{Rig, every_condition};

const MV_PER_CODE: f32 = 3300.0 / 4095.0 * 33.0 / 20_033.0;

fn rig() -> Rig {
    Rig::with(Config::new(12).with_attenuator(20_000.0, 33.0), 115_200)
}

/// From trough to peak at the electrodes, once any fade is over.
fn height_mv(rig: &mut Rig) -> f32 {
    let codes = &rig.run_ms(4000)[2000..];
    f32::from(codes.iter().max().unwrap() - codes.iter().min().unwrap()) * MV_PER_CODE
}

#[test]
fn a_set_height_reaches_the_electrodes_after_any_change_of_signal() {
    let mut rig = rig();
    for wave in [WaveCondition::Sine, WaveCondition::Square, WaveCondition::Triangle] {
        for mv in [0.5, 2.0] {
            rig.execute(Command::Start(Signal::Ppg.default_condition()));
            rig.execute(Command::Start(wave.into()));
            rig.execute(Command::Set(Setting::HeightMv, mv));
            let measured = height_mv(&mut rig);
            assert!((measured - mv).abs() < 0.002, "{wave} of {mv} mV gives {measured}");
        }
    }
}

#[test]
fn every_rhythm_and_test_wave_fits_at_its_true_size_and_a_pulse_is_left_alone() {
    for condition in every_condition() {
        let [mut rig, mut plain] = [rig(), Rig::new(12)];
        rig.execute(Command::Start(condition));
        plain.execute(Command::Start(condition));
        let [range, plain_range] =
            [&rig, &plain].map(|rig| rig.instrument.status().lanes()[0].range);
        if matches!(condition.signal(), Signal::Ppg | Signal::Resp | Signal::Wrist) {
            assert_eq!(range, plain_range, "{condition:?}");
            continue;
        }
        assert!((range.max() - range.min() - 4095.0 * MV_PER_CODE).abs() < 1e-4, "{condition:?}");
        if !matches!(condition, Condition::Emg(_)) {
            rig.run_ms(6000);
            assert_eq!(rig.instrument.health().clipped, 0, "{condition:?}");
        }
    }
}

#[test]
fn a_set_range_overrules_it_until_it_is_auto_again() {
    let mut rig = rig();
    rig.execute(Command::Start(EcgCondition::Normal.into()));
    // From an S wave of -0.2 mV to an R wave of 1 mV.
    assert!((height_mv(&mut rig) - 1.2).abs() < 0.01);
    rig.execute(Command::SetRange(Some(Bounds::new(-0.5, 1.5))));
    assert!(height_mv(&mut rig) > 3.0);
    rig.execute(Command::SetRange(None));
    assert!((height_mv(&mut rig) - 1.2).abs() < 0.01);
}

#[test]
fn a_narrower_span_is_moved_to_hold_a_deep_rhythm() {
    // This spans 3.3 mV, which about the usual middle would end at -1.15 mV. Fibrillation dips lower.
    let mut rig = Rig::with(Config::new(12).with_attenuator(20_000.0, 20.0), 115_200);
    rig.execute(Command::Start(EcgCondition::Vfib.into()));
    rig.run_ms(60_000);
    assert_eq!(rig.instrument.health().clipped, 0);
}

#[test]
fn a_span_that_is_narrower_than_a_rhythms_range_is_centred_on_it() {
    // This spans 3.6 mV. Torsades swings equally both ways, and its range has a margin beyond that.
    let mut rig = Rig::with(Config::new(12).with_attenuator(20_000.0, 22.0), 115_200);
    rig.execute(Command::Start(EcgCondition::Torsades.into()));
    rig.run_ms(20_000);
    let range = rig.instrument.status().lanes()[0].range;
    assert!((range.min() + range.max()).abs() < 1e-5, "{range}");
    assert_eq!(rig.instrument.health().clipped, 0);
}
