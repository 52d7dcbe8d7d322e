use std::time::Duration;

use biosim_sensors::{Ads1292r, Electrode, Error, Fault, Max30003, Problem};
use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;

use crate::ads129x;
use crate::max30102::{read, running, take};
use crate::measure::*;

#[test]
fn a_stalled_host_loses_what_the_fifo_cannot_hold() {
    let chip = running();
    chip.inject_at(Duration::from_secs(1), Fault::StalledHost { ms: 500 }).unwrap();
    take(&chip, 99);
    assert!(chip.problems().is_empty());
    take(&chip, 1);
    assert_eq!((chip.now().as_millis(), chip.samples_lost()), (1500, 18));
    assert!(chip.problems().contains(Problem::SamplesLost));
}

#[test]
fn one_transfer_is_lost_or_has_one_bit_flipped() {
    let chip = running();
    chip.inject(Fault::LostTransfer).unwrap();
    assert_eq!(chip.i2c().write(0x57, &[0x0c, 0]), Err(Error::NoAcknowledge(0x57)));
    chip.inject(Fault::CorruptTransfer).unwrap();
    assert_eq!((read::<1>(&chip, 0x0c)[0] ^ 36).count_ones(), 1);
    assert_eq!(read(&chip, 0x0c), [36]);
    chip.inject(Fault::CorruptTransfer).unwrap();
    chip.i2c().write(0x57, &[0x0c, 0]).unwrap();
    assert_eq!(read::<1>(&chip, 0x0c)[0].count_ones(), 1);
}

#[test]
fn a_fast_clock_makes_the_heart_seem_slow() {
    let chip = Ads1292r::new(ecg(100.0, 1.0));
    chip.inject(Fault::ClockError { percent: 1.5 }).unwrap();
    ads129x::start(chip.spi(), &[ads129x::REFERENCE_ON]);
    let codes = &ads129x::take(chip.spi(), chip.ready_pin(), 2, 30_450)[2];
    assert_near(chip.now().as_secs_f64(), 60.0, 0.01);
    assert_near(per_minute(codes, 500.0), 100.0 / 1.015, 0.2);
}

#[test]
fn with_no_finger_there_is_little_light_and_no_pulse_until_it_is_back() {
    let chip = running();
    chip.inject_during(Duration::ZERO..Duration::from_secs(3), Fault::NoFinger).unwrap();
    let [_, infrared] = take(&chip, 600);
    assert!(highest(&infrared[..295]) < 5000.0 && deviation(&infrared[..295]) < 10.0);
    assert!(lowest(&infrared[305..]) > 100_000.0 && deviation(&infrared[305..]) > 300.0);
}

#[test]
fn swapped_leds_turn_the_ratio_over() {
    let chip = running();
    let ratio = || {
        let [red, infrared] = take(&chip, 500);
        ratio_of_ratios(&red, &infrared)
    };
    chip.inject(Fault::SwappedLeds).unwrap();
    let swapped = ratio();
    chip.mend();
    assert_near(swapped * ratio(), 1.0, 0.01);
    assert!(swapped > 1.2);
}

#[test]
fn a_fault_that_a_chip_cannot_have_is_refused() {
    let chip = Max30003::new(ecg(60.0, 1.0));
    let loose = Fault::LooseElectrode;
    let clock = |percent| Fault::ClockError { percent };
    for fault in
        [Fault::NoFinger, loose(Electrode::Positive(2)), loose(Electrode::Negative(0)), clock(50.0)]
    {
        assert_eq!(chip.inject(fault), Err(Error::ImpossibleFault(fault)));
    }
    assert!(chip.inject(clock(f32::NAN)).is_err());
    let later = |_| chip.inject_at(Duration::from_secs(9), Fault::LostTransfer);
    assert_eq!((0..7).map(later).position(|outcome| outcome == Err(Error::TooManyFaults)), Some(6));
}

#[test]
fn one_delay_keeps_two_chips_to_the_same_time() {
    let (pulse, heart) = (running(), Max30003::new(ecg(60.0, 1.0)));
    let mut delay = pulse.delay().and(heart.delay()).unwrap();
    heart.inject(Fault::StalledHost { ms: 200 }).unwrap();
    delay.delay_ms(100);
    assert_eq!((pulse.now(), pulse.samples_made()), (heart.now(), 30));
}
