//! Drivers from crates.io, unmodified.

use std::convert::Infallible;

use ads129xx::ads1292::Ads1292;
use ads129xx::{Ads129xx, Command, GainSetting, SampleRate};
use biosim_sensors::{Ads1292r, Delay, Error, Max30102, OutputPin, SpiBus, Spo2Curve};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin as _;
use embedded_hal::spi::SpiBus as _;
use embedded_hal_02 as old;
use max3010x::{AdcRange, Led, LedPulseWidth, Max3010x, SampleAveraging, SamplingRate};

use crate::measure::*;

/// Twenty seconds of red and infrared, at 100 samples a second.
fn read_with_max3010x(sensor: &Max30102<biosim_core::Ppg>) -> [Vec<f64>; 2] {
    let mut driver = Max3010x::new_max30102(sensor.i2c());
    assert_eq!(driver.get_part_id().unwrap(), 0x15);
    driver.reset().unwrap();
    let mut driver = driver.into_oximeter().unwrap();
    driver.set_pulse_width(LedPulseWidth::Pw411).unwrap();
    driver.set_sampling_rate(SamplingRate::Sps400).unwrap();
    driver.set_sample_averaging(SampleAveraging::Sa4).unwrap();
    driver.set_adc_range(AdcRange::Fs4k).unwrap();
    driver.set_pulse_amplitude(Led::All, 36).unwrap();
    driver.clear_fifo().unwrap();
    let mut counts = Vec::new();
    while counts.len() < 4000 {
        sensor.delay().delay_ms(150);
        let mut block = [0; 64];
        let samples = usize::from(driver.read_fifo(&mut block).unwrap());
        counts.extend(block[..2 * samples].iter().map(|&count| f64::from(count)));
    }
    assert!(sensor.problems().is_empty(), "{}", sensor.problems());
    assert_near(counts.len() as f64 / 2.0 / sensor.now().as_secs_f64(), 100.0, 0.1);
    [0, 1].map(|led| counts.iter().skip(led).step_by(2).copied().collect())
}

#[test]
fn max3010x_reads_the_set_rate_and_saturation_by_either_curve() {
    let maxims = |r: f64| -45.06 * r * r + 30.354 * r + 94.845;
    let textbooks = |r: f64| 110.0 - 25.0 * r;
    for (bpm, percent) in [(48.0, 98.0), (75.0, 90.0), (130.0, 80.0), (60.0, 70.0)] {
        for (curve, percent_of) in
            [(Spo2Curve::Maxim, maxims as fn(f64) -> f64), (Spo2Curve::Textbook, textbooks)]
        {
            let sensor = Max30102::new(finger(bpm, percent)).unwrap().with_curve(curve).unwrap();
            let [red, infrared] = read_with_max3010x(&sensor);
            assert_near(pulses_per_minute(&infrared), bpm.into(), 0.5);
            assert_near(percent_of(ratio_of_ratios(&red, &infrared)), percent.into(), 0.5);
        }
    }
}

#[test]
fn max3010x_reads_a_temperature_after_29_ms() {
    let sensor = Max30102::new(finger(60.0, 97.0)).unwrap();
    let mut driver = Max3010x::new_max30102(sensor.i2c());
    assert_eq!(nb::block!(driver.read_temperature()).unwrap(), 30.25);
    assert_eq!(sensor.now().as_millis(), 29);
}

/// `ads129xx` is written for `embedded-hal` 0.2.
struct Old<T>(T);

impl old::blocking::spi::Transfer<u8> for Old<SpiBus<'_>> {
    type Error = Error;

    fn transfer<'a>(&mut self, bytes: &'a mut [u8]) -> Result<&'a [u8], Error> {
        self.0.transfer_in_place(bytes).map(|()| &*bytes)
    }
}

impl old::blocking::spi::Write<u8> for Old<SpiBus<'_>> {
    type Error = Error;

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.write(bytes)
    }
}

impl old::digital::v2::OutputPin for Old<OutputPin<'_>> {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set_low()
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set_high()
    }
}

/// The driver asks for a timer of 500 kHz.
impl old::timer::CountDown for Old<Delay<'_>> {
    type Time = ();

    fn start<T: Into<()>>(&mut self, _: T) {}

    fn wait(&mut self) -> nb::Result<(), void::Void> {
        self.0.delay_us(2);
        Ok(())
    }
}

#[test]
fn ads129xx_reads_the_set_rate_and_amplitude() {
    for (bpm, r_mv, gain, times) in
        [(50.0, 0.6, GainSetting::G12, 12.0), (140.0, 1.8, GainSetting::G1, 1.0)]
    {
        let sensor = Ads1292r::new(ecg(bpm, r_mv));
        let (bus, select) = sensor.spi_bus();
        let mut driver =
            Ads1292::new(ads129xx::spi::SpiDevice::new(Old(bus), Old(select), Old(sensor.delay())));
        driver.init().unwrap();
        let (mut rate, mut power, mut channel) = (
            driver.read_conf1().unwrap(),
            driver.read_conf2().unwrap(),
            driver.read_chan2().unwrap(),
        );
        rate.set_oversampling(SampleRate::KSps1);
        power.set_pdb_refbuf(true);
        channel.set_gain(gain);
        driver.write_conf1(&rate).unwrap();
        driver.write_conf2(&power).unwrap();
        driver.write_chan2(&channel).unwrap();
        driver.cmd(Command::START).unwrap();

        let mut frames = driver.into_data_stream().unwrap();
        let next = |_| {
            sensor.ready_pin().sleep_until_low().unwrap();
            f64::from(i32::from(frames.next().unwrap().unwrap().channel_2())) * 2420.0
                / 8_388_607.0
                / times
        };
        let mv: Vec<_> = (0..20_000).map(next).collect();
        assert!(sensor.problems().is_empty(), "{}", sensor.problems());
        assert_near(sensor.now().as_secs_f64(), 20.0, 0.01);
        assert_near(per_minute(&mv, 1000.0), bpm.into(), 0.5);
        assert_near(highest(&mv), r_mv.into(), 0.02 * f64::from(r_mv));
    }
}
