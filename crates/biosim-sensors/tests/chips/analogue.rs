use biosim_core::{Artifacts, Emg, EmgCondition, Setting, SignalModel};
use biosim_sensors::{Adc, Amplifier, Error, Photodiode};

use crate::measure::*;

#[test]
fn codes_are_the_voltage_times_the_gain_in_any_type() {
    let plain = Amplifier::new("II", 1000.0);
    let wide: Vec<_> = Adc::<_, i32>::new(ecg(66.0, 1.0), plain, 16, 4.0)
        .unwrap()
        .take(20_000)
        .map(f64::from)
        .collect();
    assert_near((highest(&wide) - 32_768.0) / 16_384.0, 1.0, 0.02);
    assert_near(per_minute(&wide, 1000.0), 66.0, 0.5);
    let narrow = Adc::<_, u8>::new(ecg(66.0, 1.0), plain, 8, 4.0).unwrap();
    assert!(narrow.zip(&wide).all(|(narrow, &wide)| u32::from(narrow) == wide as u32 >> 8));
    let clipped = Adc::<_, u16>::new(ecg(66.0, 1.0), plain.with_gain(50_000.0), 10, 3.3).unwrap();
    let clipped: Vec<_> = clipped.take(2000).map(f64::from).collect();
    assert_eq!((lowest(&clipped), highest(&clipped)), (0.0, 1023.0));
}

#[test]
fn an_ad8232_passes_its_band_and_shows_a_lead_off() {
    for (hz, gain) in [(0.5, 0.707), (5.0, 1.0), (40.0, 0.707)] {
        let wave = sine(hz);
        let on_it = Amplifier::new(wave.channel(0).unwrap().name(), 1100.0).with_band_hz(0.5, 40.0);
        let codes = Adc::<_, u16>::new(wave, on_it, 12, 3.3).unwrap();
        let codes: Vec<_> = codes.skip(24_000).take(16_000).map(f64::from).collect();
        assert_near(deviation(&codes) * 8_f64.sqrt() * 3.3 / 4096.0 / 1.1, gain, 0.01);
    }
    let mut loose = Artifacts::new(ecg(60.0, 1.0));
    loose.set(Setting::LeadOffPercent, 30.0).unwrap();
    let mut adc = Adc::<_, u16>::new(loose, Amplifier::AD8232, 12, 3.3).unwrap();
    let off: Vec<_> =
        (0..120_000).map(|_| (adc.next_code(), adc.is_lead_off())).filter(|own| own.1).collect();
    assert!((10_000..70_000).contains(&off.len()) && off.iter().all(|own| own.0 == 4095));
}

#[test]
fn a_myoware_swings_about_half_its_supply_and_its_envelope_is_its_size() {
    let codes = |amplifier| {
        let muscle = Emg::new(EmgCondition::Moderate, 2000.0).unwrap();
        Adc::<_, u16>::new(muscle, amplifier, 10, 5.0)
            .unwrap()
            .take(20_000)
            .map(f64::from)
            .collect::<Vec<_>>()
    };
    let (raw, envelope) = (codes(Amplifier::MYOWARE_RAW), codes(Amplifier::MYOWARE_ENVELOPE));
    assert_near(mean(&raw), 511.5, 0.5);
    // The envelope of noise is near its size, and has five times the gain.
    let (raw_mv, envelope_mv) =
        (deviation(&raw) * 5000.0 / 1024.0 / 200.0, mean(&envelope) * 5.0 / 1024.0);
    assert!(
        raw_mv > 0.05 && (0.6..1.1).contains(&(envelope_mv / raw_mv)),
        "{raw_mv} {envelope_mv}"
    );
}

#[test]
fn an_impossible_converter_is_refused() {
    let with =
        |amplifier, bits, volts| Adc::<_, i8>::new(ecg(60.0, 1.0), amplifier, bits, volts).err();
    assert_eq!(with(Amplifier::MYOWARE_RAW, 7, 3.3), Some(Error::NoChannel("raw")));
    assert_eq!(with(Amplifier::AD8232, 7, 3.3), None);
    for (bits, volts) in [(8, 3.3), (0, 3.3), (7, 0.0), (7, f32::NAN)] {
        assert!(matches!(with(Amplifier::AD8232, bits, volts), Some(Error::OutOfRange(_))));
    }
}

#[test]
fn a_photodiode_gives_the_set_saturation_by_maxims_curve() {
    let mut diode = Photodiode::new(finger(70.0, 80.0)).unwrap();
    let currents = (0..2000).map(|_| diode.next_currents_na([5.0, 20.0]).map(f64::from).into());
    let (red, infrared): (Vec<_>, Vec<_>) = currents.unzip();
    let ratio = ratio_of_ratios(&red, &infrared);
    assert_near(-45.06 * ratio * ratio + 30.354 * ratio + 94.845, 80.0, 0.3);
}
