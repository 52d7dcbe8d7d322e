//! From a model to a pin or a display: resampling, filters, DAC scaling and decimation.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use biosim_core::{
    Bounds, DacScale, EcgCondition, EmgCondition, Filter, Interpolation, PeakDecimator,
    PpgCondition, Resampler, SampleRate, Setting, SignalModel,
};

use crate::delineate::qrs_peaks;
use crate::measure::*;
use crate::support::*;

#[test]
fn accuracy_of_resampling_from_the_default_rates() {
    let mut errors = Errors::default();
    for condition in every_condition().filter(|condition| !condition.has_sharp_edges()) {
        let slow = model(condition, condition.signal().default_rate_hz(), &[]);
        let range = slow.channel(0).unwrap().standard_range();
        let mut resampled: Resampler<_, 1> =
            Resampler::new(slow, 4000.0, Interpolation::Cubic).unwrap();
        let error = first_channel(&mut resampled, 10.0)
            .minus(&first_channel(&mut model(condition, 4000.0, &[]), 10.0));
        errors.absolute(
            "resampled against direct, % of full scale",
            100.0 * error.reach() / f64::from(range.max() - range.min()),
            0.0,
            0.5,
        );
    }
}

#[test]
fn slow_model_rates_resample_to_4_khz_at_the_set_rate() {
    for interpolation in [Interpolation::Linear, Interpolation::Cubic] {
        let to_pin = |model| Resampler::<_, 2>::new(model, 4000.0, interpolation).unwrap();
        for rate in [300.0, 750.0] {
            let record = record(&mut to_pin(model(EcgCondition::Normal, rate, &[])), 60.0);
            let beats = qrs_peaks(&record.channels[0]);
            assert_near(per_minute(&beats), 75.0, 0.0075);
            assert!(
                beats
                    .iter()
                    .all(|beat| record.distance(biosim_core::EventKind::RPeak, beat.time) < 0.002)
            );
        }
        for rate in [20.0, 100.0] {
            let ppg = first_channel(
                &mut to_pin(model(PpgCondition::Normal, rate, &[(Setting::HrvPercent, 0.0)])),
                60.0,
            );
            assert_near(per_minute(&ppg.peaks(1540.0, 0.3)), 75.0, 0.02);
        }
        for rate in [1000.0, 2000.0] {
            let record = record(&mut to_pin(model(EmgCondition::High, rate, &[])), 10.0);
            assert_near(record.channels[0].rms(), mean(&record.channels[1].values), 0.08);
        }
    }
}

fn gain(filter: &Filter, rate: f64, hz: f64) -> f64 {
    let (mut filter, count) = (filter.clone(), (rate * 8.0) as usize);
    let values = (0..count)
        .map(|n| filter.process((TAU * hz * n as f64 / rate).sin() as f32).into())
        .collect();
    Trace { rate, values }.between(6.0, 8.0).tone(hz)
}

#[test]
fn butterworth_filters_have_the_textbook_response_at_every_rate() {
    for hz in [100.0, 1000.0, 48_000.0] {
        let (rate, fs) = (SampleRate::from_hz(hz).unwrap(), f64::from(hz));
        let low = |f: f64, corner: f64, order: u8| {
            (1.0 + ((PI * f / fs).tan() / (PI * corner / fs).tan()).powi(2 * i32::from(order)))
                .powf(-0.5)
        };
        for f in [2.0, 6.0, 9.0, 30.0] {
            for order in [2, 4, 6, 8] {
                assert_near(
                    gain(&Filter::low_pass(rate, 6.0, order).unwrap(), fs, f),
                    low(f, 6.0, order),
                    0.001,
                );
                assert_near(
                    gain(&Filter::high_pass(rate, 6.0, order).unwrap(), fs, f),
                    low(6.0, f, order),
                    0.001,
                );
            }
            let band = Filter::band_pass(rate, Bounds::new(5.0, 25.0), 4).unwrap();
            assert_near(gain(&band, fs, f), low(5.0, f, 4) * low(f, 25.0, 4), 0.001);
        }
    }
}

#[test]
fn a_notch_removes_the_mains_and_little_else() {
    for (hz, mains) in [(250.0, 60.0), (500.0, 50.0), (48_000.0, 50.0)] {
        let notch = Filter::notch(SampleRate::from_hz(hz).unwrap(), mains, 2.0).unwrap();
        let gain = |f: f32| gain(&notch, hz.into(), f.into());
        assert!(gain(mains) < 0.001 && gain(10.0) > 0.999 && gain(110.0) > 0.999);
        assert_near(gain(mains - 1.0), 0.5f64.sqrt(), 0.01);
    }
}

#[test]
fn a_slow_filter_follows_a_small_step_on_a_large_level() {
    let rate = SampleRate::from_hz(4000.0).unwrap();
    for (filter, settled) in
        [(Filter::low_pass(rate, 0.1, 4), 1502.0), (Filter::high_pass(rate, 0.1, 2), 0.0)]
    {
        let mut filter = filter.unwrap();
        filter.process(1500.0);
        let last = (0..60 * 4000).fold(0.0, |_, _| filter.process(1502.0));
        assert_near(last.into(), settled, 0.001);
    }
}

#[test]
fn a_filter_starts_settled_and_refuses_impossible_designs() {
    let rate = SampleRate::from_hz(100.0).unwrap();
    let (mut low, mut high) =
        (Filter::low_pass(rate, 1.0, 4).unwrap(), Filter::high_pass(rate, 1.0, 4).unwrap());
    assert_eq!((low.process(1500.0), high.process(1500.0)), (1500.0, 0.0));
    low.reset();
    assert_eq!(low.process(7.0), 7.0);
    let refused = [
        Filter::low_pass(rate, 50.0, 2),
        Filter::low_pass(rate, 5.0, 3),
        Filter::high_pass(rate, f32::NAN, 2),
        Filter::band_pass(rate, Bounds::new(9.0, 3.0), 2),
        Filter::band_pass(rate, Bounds::new(3.0, 9.0), 6),
        Filter::notch(rate, 60.0, 2.0),
    ];
    assert!(refused.iter().all(Result::is_err));
}

#[test]
fn standard_ranges_give_the_expected_codes() {
    let code = |condition: biosim_core::Condition, channel: usize, bits: u8, value: f32| {
        DacScale::new(bits, model(condition, 500.0, &[]).channel(channel).unwrap().standard_range())
            .unwrap()
            .code(value)
    };
    assert_eq!([0.0, 1.0].map(|mv| code(EcgCondition::Normal.into(), 0, 8, mv)), [64, 191]);
    assert_eq!(
        [-5.0, 0.0, 5.0].map(|mv| code(EmgCondition::Low.into(), 0, 16, mv)),
        [0, 32_768, 65_535]
    );
    assert_eq!(code(EmgCondition::Low.into(), 1, 12, 0.5), 1024);
    assert_eq!([1500.0, 1560.0].map(|mv| code(PpgCondition::Normal.into(), 0, 8, mv)), [0, 102]);

    let mut dac = DacScale::new(12, Bounds::new(-1.0, 1.0)).unwrap();
    assert_eq!(
        [f32::NAN, f32::NEG_INFINITY, f32::INFINITY, 1.0].map(|value| dac.code(value)),
        [0, 0, 4095, 4095]
    );
    assert_eq!(dac.clipped(), 3);
    assert_relative_eq!(dac.value(dac.max_code()), 1.0);
    assert!(
        [(7, 1.0), (17, 1.0), (8, 0.0), (8, f32::NAN)].iter().all(|&(bits, max)| DacScale::new(
            bits,
            Bounds::new(0.0, max)
        )
        .is_err())
    );
}

#[test]
fn decimation_keeps_every_r_peak_whole_and_its_rate_exact() {
    for (rate, points_per_s) in [(4000.0, 200.0), (4000.0, 100.0), (1000.0, 75.0)] {
        let mut ecg = model(EcgCondition::Normal, rate, &[(Setting::HeartRateBpm, 77.0)]);
        let mut decimator = PeakDecimator::new(ecg.sample_rate(), points_per_s).unwrap();
        let points = (0..60 * rate as usize).filter_map(|_| decimator.push(ecg.next_sample()));
        let shown = Trace {
            rate: points_per_s.into(),
            values: points.map(|point| point.peak(0.0).into()).collect(),
        };
        assert_eq!(shown.duration(), 60.0);
        let beats = shown.peaks(0.7, 0.2);
        assert_eq!(beats.len(), 77);
        assert!(
            beats
                .iter()
                .all(|beat| shown.between(beat.time - 0.05, beat.time + 0.05).max() > 0.998)
        );
    }
}

#[test]
fn wrappers_can_borrow_a_model() {
    use biosim_core::{Artifacts, Ecg, EcgCondition, Setting, SignalModel};

    let mut owned = Artifacts::new(Ecg::new(EcgCondition::Afib, 250.0).unwrap());
    let mut ecg = owned.model().clone();
    let mut borrowing = Artifacts::new(&mut ecg as &mut dyn SignalModel);
    let settings = [(Setting::HeartRateBpm, 130.0), (Setting::MainsPercent, 10.0)];
    owned.configure(None, &settings).unwrap();
    borrowing.configure(None, &settings).unwrap();
    assert!((0..1000).all(|_| owned.next_sample() == borrowing.next_sample()));
    assert_eq!(ecg.setting(Setting::HeartRateBpm), Some(130.0));
}
