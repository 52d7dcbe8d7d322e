use biosim_core::SignalModel;
use biosim_sensors::{Electrode, Fault, Max30003, Problem};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;
use embedded_hal::spi::SpiDevice;

use crate::measure::*;

fn write(chip: &Max30003<impl SignalModel>, register: u8, value: u32) {
    chip.spi().write(&(u32::from(register) << 25 | value).to_be_bytes()).unwrap();
}

fn read(chip: &Max30003<impl SignalModel>, register: u8) -> u32 {
    let mut bytes = [register << 1 | 1, 0, 0, 0];
    chip.spi().transfer_in_place(&mut bytes).unwrap();
    u32::from_be_bytes(bytes) & 0xff_ffff
}

/// On its electrodes, with an interrupt when the FIFO has 16 samples.
fn running<M: SignalModel>(model: M, registers: &[(u8, u32)]) -> Max30003<M> {
    let chip = Max30003::new(model);
    let usual = [(0x10, 0x08_0004), (0x14, 0), (0x02, 0x80_0003)];
    for &(register, value) in usual.iter().chain(registers).chain(&[(0x09, 0)]) {
        write(&chip, register, value);
    }
    chip
}

/// Reads bursts of 16, in millivolts at a gain of 20.
fn take(chip: &Max30003<impl SignalModel>, count: usize) -> Vec<f64> {
    let mut mv = Vec::new();
    while mv.len() < count {
        let mut burst = [0x41; 1 + 3 * 16];
        chip.interrupt_pin().sleep_until_low().unwrap();
        chip.spi().transfer_in_place(&mut burst).unwrap();
        let tags: Vec<_> = burst[1..].chunks(3).map(|word| word[2] >> 3 & 7).collect();
        assert_eq!(tags, [[0; 15].as_slice(), &[2]].concat());
        let code = |word: &[u8]| i32::from_be_bytes([word[0], word[1], word[2], 0]) >> 14;
        mv.extend(
            burst[1..].chunks(3).map(|word| f64::from(code(word)) * 1000.0 / 131_072.0 / 20.0),
        );
    }
    mv
}

#[test]
fn it_wakes_with_its_inputs_open_and_no_identity_at_the_first_command() {
    let chip = Max30003::new(ecg(60.0, 1.0));
    assert_eq!([read(&chip, 0x0f), read(&chip, 0x0f) & 0xf0_3000], [0, 0x50_3000]);
    let values = [0x02, 0x04, 0x05, 0x10, 0x12, 0x14, 0x15, 0x1d, 0x1e].map(|own| read(&chip, own));
    assert_eq!(
        values,
        [3, 0x78_0004, 0x3f_0000, 4, 0x4800, 0x30_0000, 0x80_5000, 0x3f_2300, 0x20_2400]
    );
    assert_eq!(read(&chip, 0x21) >> 3, 6, "the FIFO is empty");
    let problems: Vec<_> = chip.problems().iter().collect();
    assert_eq!(
        problems,
        [Problem::NotStarted, Problem::InputsNotConnected, Problem::InfoReadFirst]
    );
    write(&chip, 0x10, 0x08_0004);
    assert_eq!([read(&chip, 0x01), read(&chip, 0x01)], [0x100, 0], "the PLL has locked");
}

#[test]
fn each_clock_rate_and_gain_gives_the_set_ecg() {
    for (clock, rate, gain, rate_hz) in
        [(0, 0, 0, 512.0), (1, 0, 1, 500.0), (0, 1, 2, 256.0), (2, 2, 3, 200.0)]
    {
        let chip = running(
            ecg(72.0, 1.2),
            &[(0x10, clock << 20 | 0x08_0004), (0x15, rate << 22 | gain << 16)],
        );
        let mv = take(&chip, 8000);
        assert_near(mv.len() as f64 / chip.now().as_secs_f64(), rate_hz, 0.1);
        assert_near(per_minute(&mv, rate_hz), 72.0, 0.5);
        assert_near(highest(&mv) / f64::from(1 << gain), 1.2, 0.07);
        assert!(chip.problems().iter().all(Problem::is_not_modelled), "{}", chip.problems());
    }
}

#[test]
fn its_filters_are_3_db_down_at_their_corners() {
    for (filters, hz) in [(0x1000, 40.96), (0x2000, 102.4), (0x4000, 0.5)] {
        let mv = take(&running(sine(hz), &[(0x15, filters)]), 6144);
        let decimators = (std::f64::consts::PI * f64::from(hz) / 512.0).sin()
            / (std::f64::consts::PI * f64::from(hz) / 512.0);
        assert_near(deviation(&mv[2048..]) * 8_f64.sqrt() / decimators.powi(3), 0.707, 0.015);
    }
    let slow = running(sine(1.0), &[(0x15, 0x80_3000)]);
    assert_eq!(read(&slow, 0x15), 0x80_1000, "128 Hz has no filter of 150 Hz");
}

#[test]
fn the_calibration_source_has_its_height_and_a_short_pulse_its_area() {
    let with = |source| {
        take(&running(ecg(60.0, 1.0), &[(0x14, 0x39_0000), (0x15, 0), (0x12, source)]), 2560)
    };
    let square = with(0x70_4800);
    assert_near(highest(&square), 0.5, 0.005);
    assert_near(lowest(&square), -0.5, 0.005);
    assert_near(per_minute(&square, 512.0), 60.0, 0.1);
    assert_near(mean(&with(0x50_0008)[512..]), 0.5 * 8.0 / 128.0, 0.001);
}

#[test]
fn an_overflow_spoils_the_fifo_until_it_is_reset() {
    let chip = running(ecg(60.0, 1.0), &[]);
    chip.delay().delay_ms(255);
    assert_eq!(read(&chip, 0x01) >> 22, 0b10);
    chip.delay().delay_ms(8);
    assert_eq!(
        [read(&chip, 0x01) >> 22 & 1, read(&chip, 0x21) >> 3 & 7, read(&chip, 0x21) >> 3 & 7],
        [1, 7, 7]
    );
    assert!(chip.problems().contains(Problem::FifoOverflowed));
    write(&chip, 0x0a, 0);
    take(&chip, 16);
}

#[test]
fn the_beat_detector_gives_intervals_and_none_from_before_it_ran() {
    let chip = Max30003::new(ecg(80.0, 1.0));
    chip.delay().delay_ms(5000);
    chip.catch_up();
    for (register, value) in [(0x14, 0), (0x1d, 0x3f_a300), (0x03, 0x403), (0x10, 0x08_0004)] {
        write(&chip, register, value);
    }
    let next = |_| {
        chip.second_interrupt_pin().sleep_until_low().unwrap();
        read(&chip, 0x01);
        (chip.now().as_secs_f64(), f64::from(read(&chip, 0x25) >> 10) * 7.8125)
    };
    let (times_s, intervals_ms): (Vec<_>, Vec<_>) = (0..60).map(next).unzip();
    assert!(times_s[0] > 5.25 && times_s[1] - times_s[0] > 0.6);
    assert_near(mean(&intervals_ms[1..]), 750.0, 3.0);
    assert!(chip.problems().is_empty(), "the FIFO is not in use");
}

#[test]
fn lead_off_is_flagged_after_115_ms_and_held_until_it_is_read() {
    let chip = running(ecg(60.0, 1.0), &[(0x10, 0x08_1204), (0x02, 0x10_0003)]);
    chip.inject(Fault::LooseElectrode(Electrode::Positive(1))).unwrap();
    chip.interrupt_pin().sleep_until_low().unwrap();
    assert_near(chip.now().as_secs_f64(), 0.123, 0.009);
    write(&chip, 0x10, 0x00_1204);
    assert_eq!(read(&chip, 0x01) & 0x10_000f, 0x10_0008);
    assert!(chip.interrupt_pin().is_high().unwrap());
}

#[test]
fn an_overload_of_either_sign_starts_fast_recovery() {
    let chip = running(sine(10.0), &[(0x05, 0x81_0000), (0x15, 0x03_4000), (0x02, 0x20_0003)]);
    chip.interrupt_pin().sleep_until_low().unwrap();
    assert_near(chip.now().as_secs_f64(), 0.15, 0.025);
    assert!(!chip.problems().contains(Problem::Clipping));
}
