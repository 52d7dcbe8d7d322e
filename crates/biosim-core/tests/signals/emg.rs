use std::f64::consts::TAU;

use biosim_core::EmgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{Emg, EventKind, Label, Metric, PatternStep, Setting, SignalModel, Switch};

use crate::measure::*;
use crate::support::*;

fn raw(condition: EmgCondition, settings: &[(Setting, f32)], seconds: f64) -> Trace {
    first_channel(&mut model(condition, 2000.0, settings), seconds)
}

fn with_firings(
    condition: EmgCondition,
    rate: f32,
    settings: &[(Setting, f32)],
    seconds: f64,
) -> Record {
    record(
        &mut with(model(condition, rate, settings), &[(FiringEvents, Switch::On.into())]),
        seconds,
    )
}

/// The firing times of each unit; unit 1 is at index 0.
fn trains(record: &Record) -> Vec<Vec<f64>> {
    let mut trains = vec![Vec::new(); 100];
    for event in &record.events {
        if let Label::MotorUnit(unit) = event.label() {
            trains[usize::from(unit) - 1].push(seconds(event));
        }
    }
    trains
}

fn threshold(unit: usize) -> f64 {
    0.6 * (60f64.powf(unit as f64 / 100.0) - 1.0) / 59.0
}

fn amplitude(unit: usize) -> f64 {
    0.05 * 30f64.powf(unit as f64 / 100.0)
}

#[test]
fn each_condition_has_its_rms_and_its_units() {
    let conditions = [
        (Rest, 0.004, 0.006, Some(0.0)),
        (Low, 0.1, 0.35, Some(62.0)),
        (Moderate, 0.3, 0.8, Some(87.0)),
        (High, 1.0, 2.0, Some(100.0)),
        (Tremor, 0.1, 0.5, None),
        (Myopathy, 0.05, 0.15, Some(79.0)),
        (Neuropathy, 0.3, 1.5, None),
    ];
    for (condition, least, most, units) in conditions {
        for seed in 0..8 {
            let mut model = seeded(model(condition, 1000.0, &[]), seed);
            assert_between(first_channel(&mut model, 10.0).rms(), least, most);
            units.inspect(|&units| assert_near(metric(&model, Metric::ActiveUnits), units, 1.0));
        }
    }
}

#[test]
fn accuracy_of_the_waveform_against_ricker_wavelets_at_the_reported_firings() {
    let mut errors = Errors::default();
    for (rate, sigma_ms) in [
        (100.0, 2.5),
        (1000.0, 2.5),
        (1000.0, 5.0),
        (1500.0, 2.5),
        (2000.0, 1.5),
        (4000.0, 2.5),
        (44_100.0, 2.5),
    ] {
        let record = with_firings(High, rate, &[(MuapSigmaMs, sigma_ms)], 0.6);
        let (raw, trains) = (record.channels[0].between(0.03, 0.55), trains(&record));
        let expected = (0..raw.values.len()).map(|index| {
            let time = ((0.03 * raw.rate).round() + index as f64) / raw.rate;
            let wavelet = |firing: &f64| {
                let x = (time - firing) * 1e3 / f64::from(sigma_ms);
                if x.abs() < 8.0 { (x * x - 1.0) * (-x * x / 2.0).exp() } else { 0.0 }
            };
            trains
                .iter()
                .enumerate()
                .map(|(index, train)| amplitude(index + 1) * train.iter().map(wavelet).sum::<f64>())
                .sum()
        });
        let residue = raw.minus(&Trace { rate: raw.rate, values: expected.collect() });
        errors.absolute(
            "EMG waveform, % of RMS, floor included",
            100.0 * residue.rms() / raw.rms(),
            0.0,
            1.0,
        );
    }
}

#[test]
fn units_fire_at_fuglevands_rates_with_gaussian_intervals() {
    let mut model = model(Moderate, 1000.0, &[(FiringEvents, Switch::On.into())]);
    let trains = trains(&record(&mut model, 120.0));
    let mut rates = Vec::new();
    for (index, train) in trains.iter().enumerate() {
        let excess = 0.35 - threshold(index + 1);
        if excess < -0.04 * 0.35 {
            assert!(train.is_empty());
        } else if excess > 0.04 * 0.35 {
            let intervals = differences(train);
            assert_near(1.0 / mean(&intervals), 6.0 + 40.0 * excess, 0.03 * (6.0 + 40.0 * excess));
            assert_near(cv_percent(&intervals), 20.0, 2.0);
            assert!(intervals.iter().all(|&interval| interval > 0.4 / (6.0 + 40.0 * excess + 0.6)));
        }
        rates.extend((train.len() > 300).then(|| train.len() as f64 / 120.0));
    }
    assert_near(metric(&model, Metric::FiringRateHz), mean(&rates), 0.7);
    let between_samples =
        trains.iter().flatten().filter(|&&time| (time * 1e3 - (time * 1e3).round()).abs() > 0.1);
    assert_near(between_samples.count() as f64 / trains.iter().flatten().count() as f64, 0.8, 0.02);
}

#[test]
fn firings_owe_nothing_to_the_sample_rate_or_the_noise() {
    let reference = trains(&with_firings(Tremor, 1000.0, &[], 2.0));
    let before = |trains: &[Vec<f64>]| {
        trains
            .iter()
            .map(|train| train.iter().copied().filter(|&time| time < 1.9).collect())
            .collect::<Vec<Vec<_>>>()
    };
    for (rate, noise) in [(20.0, 0.0), (333.333, 0.0), (1000.0, 10.0), (48_000.0, 0.0)] {
        assert_eq!(
            before(&trains(&with_firings(Tremor, rate, &[(NoisePercent, noise)], 2.0))),
            before(&reference)
        );
    }
    assert_eq!(
        with_firings(Tremor, 4000.0, &[], 1.0).channels,
        record(&mut model(Tremor, 4000.0, &[]), 1.0).channels
    );
}

#[test]
fn accuracy_of_rms_and_envelope_at_every_sample_rate() {
    let mut errors = Errors::default();
    let rms = raw(High, &[], 30.0).rms();
    for rate in
        [20.0, 100.0, 250.0, 999.0, 1000.0, 1001.0, 2000.0, 2001.0, 4000.0, 11_025.0, 48_000.0]
    {
        let record = record(&mut model(High, rate, &[]), 30.0);
        let (raw, envelope) = (&record.channels[0], &record.channels[1]);
        assert_near(raw.rms(), rms, rms * if rate < 200.0 { 0.08 } else { 0.02 });
        errors.percent("mean envelope against RMS, %", mean(&envelope.values), rms, 3.0);
        assert_between(envelope.values[0], 0.6 * rms, 1.5 * rms);
    }
}

/// The model works in whole numbers. If one wrapped, the signal would jump by tens of millivolts.
#[test]
fn the_largest_potentials_of_any_subject_stay_far_from_overflow() {
    for number in 0..40 {
        for width in [&[][..], &[(MuapSigmaMs, 1.0)], &[(MuapSigmaMs, 5.0)]] {
            let settings = [&[(ExcitationPercent, 100.0)], width].concat();
            let reach_mv =
                first_channel(&mut person(number, Neuropathy, 1000.0, &settings), 20.0).reach();
            assert_between(reach_mv, 4.0, 50.0);
        }
    }
}

/// The bilinear second-order Butterworth, in direct form and `f64`.
fn butterworth(input: &Trace, corner_hz: f64, is_high_pass: bool) -> Trace {
    let (sin, cos) = (TAU * corner_hz / input.rate).sin_cos();
    let alpha = sin / 2f64.sqrt();
    let middle = if is_high_pass { -(1.0 + cos) } else { 1.0 - cos };
    let (mut x, mut y) = ([0.0; 2], [0.0; 2]);
    let values = input.values.iter().map(|&v| {
        let out = (middle.abs() / 2.0 * (v + x[1]) + middle * x[0] + 2.0 * cos * y[0]
            - (1.0 - alpha) * y[1])
            / (1.0 + alpha);
        (x, y) = ([v, x[0]], [out, y[0]]);
        out
    });
    Trace { rate: input.rate, values: values.collect() }
}

#[test]
fn the_envelope_and_the_rms_metric_come_from_the_raw_channel() {
    for rate in [1000.0, 4000.0, 48_000.0] {
        let mut model = model(Tremor, rate, &[(NoisePercent, 5.0), (AmplitudePercent, 150.0)]);
        let record = record(&mut model, 2.0);
        let raw = &record.channels[0];
        let band = butterworth(&butterworth(raw, 20.0, true), 450.0, false);
        let expected = butterworth(&band.map(f64::abs), 6.0, false).map(|v| v * (TAU / 4.0).sqrt());
        assert!(record.channels[1].minus(&expected).between(0.5, 2.0).reach() < 0.001);
        assert_near(metric(&model, Metric::RmsMv), raw.between(1.9, 2.0).rms(), 0.001);
        assert_eq!(metric(&model, Metric::EnvelopeMv), *record.channels[1].values.last().unwrap());
    }
}

#[test]
fn accuracy_of_the_median_frequency() {
    let mut errors = Errors::default();
    assert_near(raw(High, &[], 60.0).spectrum(0.5).median_hz(), 95.0, 2.0);
    assert_near(raw(High, &[(MuapSigmaMs, 2.0)], 60.0).spectrum(0.5).median_hz(), 117.0, 2.5);
    for condition in [Low, Moderate, High, Tremor, Myopathy, Neuropathy] {
        let mut model = model(condition, 2000.0, &[]);
        let measured = first_channel(&mut model, 60.0).spectrum(0.5).median_hz();
        errors.percent(
            "median frequency metric, %",
            metric(&model, Metric::MedianFrequencyHz),
            measured,
            3.0,
        );
    }
    assert_eq!(model(Rest, 1000.0, &[]).metric(Metric::MedianFrequencyHz), None);
}

#[test]
fn fatigue_lowers_the_frequency_the_rate_and_the_rms() {
    let mut model = model(Fatigue, 1000.0, &[(FiringEvents, Switch::On.into())]);
    let mut record = record(&mut model, 7.5);
    assert_near(metric(&model, Metric::FatigueLevel), 0.5, 0.01);
    record.append(crate::support::record(&mut model, 92.5));
    assert_eq!(model.metric(Metric::FatigueLevel), Some(1.0));
    let (raw, firings) = (&record.channels[0], record.times(EventKind::Firing));
    let fresh = self::raw(Moderate, &[(ExcitationPercent, 50.0)], 60.0).rms();
    assert_between(raw.between(0.0, 1.0).rms(), 0.9, 1.5);
    assert_near(raw.between(8.0, 12.0).rms() / fresh, 0.4 + 0.6 / 1f64.exp(), 0.05);
    assert_near(raw.between(60.0, 100.0).rms() / fresh, 0.4, 0.02);
    assert_near(raw.between(0.0, 2.0).spectrum(0.25).median_hz(), 92.0, 5.0);
    assert_near(raw.between(60.0, 100.0).spectrum(0.5).median_hz(), 60.0, 2.0);
    assert_near(metric(&model, Metric::MedianFrequencyHz), 60.0, 1.0);
    let count = |from: f64| {
        firings.iter().filter(|&&time| (from..from + 1.0).contains(&time)).count() as f64
    };
    assert!(count(90.0) < 0.65 * count(0.0));

    let rising = self::raw(Fatigue, &[(FatigueRms, biosim_core::FatigueRms::Rises.into())], 100.0);
    assert_near(rising.between(60.0, 100.0).rms() / fresh, 1.4, 0.07);
}

#[test]
fn tremor_and_sway_modulate_the_power() {
    for (settings, hz) in [(&[][..], 5.0), (&[(TremorHz, 3.0)], 3.0), (&[(TremorHz, 12.0)], 12.0)] {
        assert_near(
            raw(Tremor, settings, 20.0).map(f64::abs).spectrum(10.0).dominant_hz(),
            hz,
            0.05,
        );
    }
    let steady = raw(Low, &[], 300.0).map(f64::abs);
    assert_between(steady.tone(2.0) / mean(&steady.values), 0.02, 0.07);
}

#[test]
fn myopathic_potentials_are_small_brief_and_polyphasic() {
    // At 0.3 % only the first ten units fire, so their potentials can be averaged apart.
    let record = with_firings(
        Myopathy,
        8000.0,
        &[(ExcitationPercent, 0.3), (AmplitudePercent, 1000.0)],
        200.0,
    );
    let mut phase_counts = Vec::new();
    for (index, train) in trains(&record).iter().enumerate().take(6) {
        let inside: Vec<f64> =
            train.iter().copied().filter(|time| (0.1..199.9).contains(time)).collect();
        let at = |offset: i32| {
            mean(
                &inside
                    .iter()
                    .map(|time| record.channels[0].at(time + f64::from(offset) / 8000.0))
                    .collect::<Vec<_>>(),
            )
        };
        let potential = Trace { rate: 8000.0, values: (-80..80).map(at).collect() };
        let size = potential.reach();
        assert_between(size / (10.0 * amplitude(index + 1)), 0.24, 0.46);
        let visible: Vec<usize> =
            (0..160).filter(|&i| potential.values[i].abs() > 0.1 * size).collect();
        assert_between((visible[visible.len() - 1] - visible[0]) as f64 / 8.0, 5.5, 10.0);
        let signs: Vec<bool> = visible.iter().map(|&i| potential.values[i] > 0.0).collect();
        phase_counts.push(signs.chunk_by(|a, b| a == b).count());
    }
    phase_counts.sort_unstable();
    assert_eq!(phase_counts, [3, 3, 4, 4, 5, 5]);
}

#[test]
fn neuropathy_loses_seven_units_in_ten_and_enlarges_the_rest() {
    let survivors = |seed: u64| {
        let settings = [(ExcitationPercent, 100.0), (FiringEvents, Switch::On.into())];
        let trains = trains(&record(&mut seeded(model(Neuropathy, 1000.0, &settings), seed), 1.0));
        (0..100).filter(|&index| !trains[index].is_empty()).collect::<Vec<_>>()
    };
    assert!(survivors(0).len() == 30 && survivors(1).len() == 30 && survivors(0) != survivors(1));

    let record = with_firings(Neuropathy, 2000.0, &[(ExcitationPercent, 1.0)], 200.0);
    let trains = trains(&record);
    assert!(trains.iter().filter(|train| train.len() > 1000).count() >= 3);
    for (index, train) in trains.iter().enumerate().filter(|(_, train)| train.len() > 1000) {
        let at = |offset: f64| {
            mean(
                &train[1..1000]
                    .iter()
                    .map(|time| record.channels[0].at(time + offset))
                    .collect::<Vec<_>>(),
            )
        };
        assert_between(-at(0.0) / amplitude(index + 1), 2.9, 5.1);
        // A Ricker wavelet crosses zero one σ from its centre.
        assert!(at(0.0036) < 0.0 && at(0.0044) > 0.0);
    }
}

#[test]
fn fasciculations_are_isolated_and_at_most_a_millivolt() {
    for (settings, per_s) in
        [(&[][..], 1.5), (&[(FasciculationsPerS, 0.5)], 0.5), (&[(FasciculationsPerS, 3.0)], 3.0)]
    {
        let raw = raw(Fasciculation, settings, 600.0);
        let discharges = raw.map(|v| -v).peaks(0.2, 0.02);
        assert_near(discharges.len() as f64 / 600.0, per_s, 0.08 * per_s);
        assert!(
            raw.reach() <= 1.0 && intervals(&discharges).iter().all(|&interval| interval > 0.05)
        );
    }
}

#[test]
fn patterns_contract_when_their_events_say_and_ramp_over_100_ms() {
    let record =
        record(&mut model(High, 1000.0, &[(Pattern, biosim_core::Pattern::Cycle.into())]), 400.0);
    assert_eq!(record.times(EventKind::ContractionOn)[..3], [1.0, 5.0, 9.0]);
    assert_eq!(record.times(EventKind::ContractionOff)[..3], [4.0, 8.0, 12.0]);
    let rms = |from: f64, to: f64| {
        let cycles = (0..99).map(|cycle| {
            record.channels[0]
                .between(4.0 * f64::from(cycle) + from, 4.0 * f64::from(cycle) + to)
                .rms()
                .powi(2)
        });
        mean(&cycles.collect::<Vec<_>>()).sqrt()
    };
    let full = rms(2.0, 4.0);
    assert!(rms(0.12, 0.98) < 0.006);
    assert_between(rms(1.02, 1.04) / full, 0.1, 0.6);
    assert_near(rms(1.12, 1.2) / full, 1.0, 0.1);
    assert_between(rms(4.05, 4.07) / full, 0.2, 0.8);

    let mut emg = Emg::new(Rest, 1000.0).unwrap();
    emg.set_steps(&[PatternStep::new(3.0, 12.0).unwrap(), PatternStep::new(2.0, 80.0).unwrap()])
        .unwrap();
    let raw = first_channel(&mut emg, 9.0);
    assert_between(raw.between(5.3, 8.0).rms(), 0.2, 0.35);
    assert_between(raw.between(3.2, 5.0).rms(), 1.3, 2.0);
    assert_eq!(emg.metric(Metric::ExcitationPercent), Some(80.0));
    assert!(emg.set_steps(&[]).is_err() && PatternStep::new(f32::NAN, 1.0).is_err());
    emg.set(ExcitationPercent, 0.0).unwrap();
    assert!(first_channel(&mut emg, 6.0).between(0.3, 6.0).rms() < 0.006);
}
