use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{EventKind, Metric, Setting, SignalModel};

use crate::delineate::{Beat, qrs_peaks};
use crate::measure::*;
use crate::support::*;

/// Every figure of a beat: amplitudes in mV and intervals in ms.
struct Expected {
    waves: [f64; 5],
    pr: f64,
    qrs: f64,
    qt: f64,
}

const USUAL_WAVES: [f64; 5] = [0.15, -0.1, 1.0, -0.2, 0.3];

/// Holds the samples to what was set, and the metrics and events to the samples.
fn check_beat(
    errors: &mut Errors,
    condition: EcgCondition,
    settings: &[(Setting, f32)],
    bpm: f64,
    expected: Expected,
) {
    let mut model = model(condition, 2000.0, settings);
    let record = record(&mut model, 4.0 * 60.0 / bpm);
    let ecg = &record.channels[0];
    let r = ecg.highest(60.0 / bpm, 2.0 * 60.0 / bpm);
    let beat = Beat::around(ecg, r, 60.0 / bpm);

    let waves = [
        (beat.p, Metric::PMv),
        (beat.q, Metric::QMv),
        (beat.r, Metric::RMv),
        (beat.s, Metric::SMv),
        (beat.t, Metric::TMv),
    ];
    for ((wave, name), expected_mv) in waves.into_iter().zip(expected.waves) {
        errors.amplitude("amplitude, µV", wave.value, expected_mv);
        errors.amplitude("amplitude metric, µV", metric(&model, name), wave.value);
    }
    let intervals = [
        (beat.pr_ms(), expected.pr, Metric::PrMs),
        (beat.qrs_ms(), expected.qrs, Metric::QrsMs),
        (beat.qt_ms(), expected.qt, Metric::QtMs),
    ];
    for (measured, expected, name) in intervals {
        errors.absolute("interval, ms", measured, expected, 4.0);
        errors.absolute("interval metric, ms", metric(&model, name), measured, 1.0);
    }
    errors.absolute(
        "interval metric, ms",
        metric(&model, Metric::QtcMs),
        beat.qt_ms() / (60.0 / bpm).sqrt(),
        1.0,
    );
    errors.amplitude(
        "amplitude metric, µV",
        metric(&model, Metric::StMv),
        ecg.at(beat.qrs_off + 0.06),
    );
    assert_near(metric(&model, Metric::HeartRateBpm), bpm, 1e-4 * bpm);

    use EventKind::*;
    let instants = [
        (POn, beat.p_on),
        (PPeak, beat.p.time),
        (POff, beat.p_off),
        (QrsOn, beat.qrs_on),
        (RPeak, beat.r.time),
        (QrsOff, beat.qrs_off),
        (TOn, ecg.edge(beat.t, -1)),
        (TPeak, beat.t.time),
        (TOff, beat.t_off),
    ];
    for (kind, time) in instants {
        errors.absolute("event time, ms", 1e3 * record.distance(kind, time), 0.0, 1.0);
    }
    let (rise, fall) = (beat.t.time - ecg.edge(beat.t, -1), beat.t_off - beat.t.time);
    assert!(rise > 1.1 * fall, "T rises for {rise} s and falls for {fall} s");
}

#[test]
fn accuracy_of_waves_and_intervals() {
    let mut errors = Errors::default();
    let bazett = |qtc: f64, bpm: f64| qtc * (60.0 / bpm).sqrt();
    let usual = |pr, bpm| Expected { waves: USUAL_WAVES, pr, qrs: 90.0, qt: bazett(400.0, bpm) };
    check_beat(&mut errors, Normal, &[], 75.0, usual(160.0, 75.0));
    check_beat(&mut errors, Tachycardia, &[], 120.0, usual(130.0, 120.0));
    check_beat(&mut errors, Bradycardia, &[], 50.0, usual(180.0, 50.0));
    check_beat(&mut errors, AvBlock1, &[], 70.0, usual(280.0, 70.0));
    check_beat(
        &mut errors,
        LongQt,
        &[],
        65.0,
        Expected { qt: bazett(540.0, 65.0), ..usual(166.2, 65.0) },
    );
    check_beat(
        &mut errors,
        Normal,
        &[(QtcMs, 440.0)],
        75.0,
        Expected { qt: bazett(440.0, 75.0), ..usual(160.0, 75.0) },
    );
    check_beat(
        &mut errors,
        Normal,
        &[(AmplitudePercent, 200.0)],
        75.0,
        Expected { waves: USUAL_WAVES.map(|mv| 2.0 * mv), ..usual(160.0, 75.0) },
    );

    let shapes = [
        [0.25, -0.3, 2.5, -0.8, 0.6],
        [-0.1, -0.02, 3.0, -0.03, -0.4],
        [0.05, -0.5, 0.6, -1.0, 0.1],
    ];
    for waves in shapes {
        for [pr, qrs, qt] in [[120.0, 60.0, 300.0], [200.0, 110.0, 420.0], [300.0, 160.0, 520.0]] {
            let names = [HeartRateBpm, PrMs, QrsMs, QtMs, PMv, QMv, RMv, SMv, TMv];
            let settings: Vec<_> = names
                .into_iter()
                .zip([60.0, pr, qrs, qt].into_iter().chain(waves).map(|v| v as f32))
                .collect();
            check_beat(&mut errors, Normal, &settings, 60.0, Expected { waves, pr, qrs, qt });
        }
    }
}

#[test]
fn accuracy_of_the_qrs_over_the_valid_range_of_its_waves() {
    let mut errors = Errors::default();
    let depths = [-0.01, -0.1, -0.7, -3.0];
    for [q_mv, s_mv] in depths.into_iter().flat_map(|q| depths.map(|s| [q, s])) {
        for r_mv in [0.05, 0.3, 1.0, 5.0] {
            let mut model = model(
                Normal,
                8000.0,
                &[(QMv, q_mv), (RMv, r_mv), (SMv, s_mv), (PMv, 0.0), (TMv, 0.0)],
            );
            let ecg = first_channel(&mut model, 0.8);
            let r = ecg.highest(0.0, 0.8);
            let (q, s) = (ecg.lowest(0.0, r.time), ecg.lowest(r.time, 0.8));
            for (wave, set, name) in
                [(q, q_mv, Metric::QMv), (r, r_mv, Metric::RMv), (s, s_mv, Metric::SMv)]
            {
                errors.amplitude("Q, R or S at extremes, µV", wave.value, set.into());
                errors.amplitude("Q, R or S at extremes, µV", metric(&model, name), set.into());
            }
            errors.absolute(
                "QRS at extremes, ms",
                1e3 * (ecg.edge(s, 1) - ecg.edge(q, -1)),
                90.0,
                4.0,
            );
        }
    }
}

#[test]
fn accuracy_of_wide_complexes() {
    let mut errors = Errors::default();
    for (rhythm, wave, sign) in
        [(Idioventricular, RMv, 1.0), (Vt, RMv, 1.0), (PacedVentricular, QMv, -1.0)]
    {
        for (mv, qrs_ms) in [(0.2, 120.0), (2.5, 200.0)] {
            let settings = [(wave, sign * mv), (QrsMs, qrs_ms), (TMv, 0.0), (HeartRateBpm, 60.0)];
            let ecg = first_channel(&mut model(rhythm, 4000.0, &settings), 0.9)
                .map(|v| v * f64::from(sign));
            let peak = ecg.highest(0.1, 0.9);
            errors.amplitude("amplitude, µV", peak.value, mv.into());
            errors.absolute(
                "interval, ms",
                1e3 * crate::delineate::width(&ecg, peak),
                qrs_ms.into(),
                4.0,
            );
        }
    }
}

#[test]
fn accuracy_of_the_st_level() {
    let mut errors = Errors::default();
    let cases = [
        (StElevation, None, 80.0, 0.25),
        (StDepression, None, 90.0, -0.15),
        (StDepression, None, 150.0, -0.15),
        (Normal, Some(0.1), 75.0, 0.1),
        (StElevation, Some(0.6), 110.0, 0.6),
        (Normal, Some(-0.4), 60.0, -0.4),
        (Normal, Some(0.0), 180.0, 0.0),
    ];
    for (condition, set, bpm, expected) in cases {
        // The QRS ends where it would with no shift.
        let flat = first_channel(&mut model(Normal, 2000.0, &[(HeartRateBpm, bpm)]), 4.0);
        let beat = Beat::around(&flat, qrs_peaks(&flat)[0], 60.0 / f64::from(bpm));
        let mut shifted = model(condition, 2000.0, &[(HeartRateBpm, bpm)]);
        if let Some(st_mv) = set {
            shifted.set(StMv, st_mv).unwrap();
        }
        let ecg = first_channel(&mut shifted, 4.0);
        errors.amplitude("ST level, µV", ecg.at(beat.qrs_off + 0.06), expected);
        errors.amplitude("ST level, µV", metric(&shifted, Metric::StMv), expected);
        errors.amplitude(
            "R with an ST shift, µV",
            ecg.highest(beat.qrs_on, beat.qrs_off).value,
            1.0,
        );
        // A raised ST leaves no S wave, unless one is set.
        if condition == StDepression {
            errors.amplitude(
                "S with an ST shift, µV",
                ecg.lowest(beat.r.time, beat.qrs_off).value,
                -0.2,
            );
        }
        // It merges into T: there is no dip on the way up.
        let t_peak = ecg.highest(beat.qrs_off + 0.06, beat.t_off).time;
        let climb = differences(&ecg.between(beat.qrs_off + 0.02, t_peak).values);
        assert!(climb.iter().all(|&step| step > -1e-5), "{condition} at {bpm} bpm");
    }
}

#[test]
fn accuracy_of_a_steady_rate() {
    let mut errors = Errors::default();
    for bpm in [10.0, 30.0, 61.7, 75.0, 140.0, 222.2, 360.0] {
        for rate in [250.0, 300.0, 333.333, 4000.0] {
            let peaks =
                qrs_peaks(&first_channel(&mut model(Normal, rate, &[(HeartRateBpm, bpm)]), 60.0));
            errors.percent("rate at HRV 0, %", per_minute(&peaks), bpm.into(), 0.01);
        }
    }
}

#[test]
fn accuracy_of_variability_over_five_minutes() {
    let mut errors = Errors::default();
    for (bpm, hrv) in [
        (30.0, 8.0),
        (31.0, 8.0),
        (60.0, 1.0),
        (75.0, 5.0),
        (75.0, 10.0),
        (100.0, 10.0),
        (180.0, 8.0),
    ] {
        for seed in 0..12 {
            let mut model =
                seeded(model(Normal, 250.0, &[(HeartRateBpm, bpm), (HrvPercent, hrv)]), seed);
            let peaks = qrs_peaks(&first_channel(&mut model, 300.0));
            errors.percent("rate with HRV, %", per_minute(&peaks), bpm.into(), 0.5);
            errors.percent(
                "HRV, % of its setting",
                cv_percent(&intervals(&peaks)),
                hrv.into(),
                10.0,
            );
        }
    }
}

#[test]
fn variability_holds_when_breaths_are_as_fast_as_beats() {
    let settings =
        [(HeartRateBpm, 30.0), (HrvPercent, 8.0), (BreathingRatePerMin, 30.0), (LfHfRatio, 0.1)];
    let peaks = qrs_peaks(&first_channel(&mut model(Bradycardia, 250.0, &settings), 300.0));
    assert_near(per_minute(&peaks), 30.0, 0.15);
    assert_near(cv_percent(&intervals(&peaks)), 8.0, 0.8);
}

#[test]
fn first_degree_block_stays_one_when_fast() {
    assert!(metric(&model(AvBlock1, 250.0, &[(HeartRateBpm, 150.0)]), Metric::PrMs) > 210.0);
}

#[test]
fn variability_has_the_set_bands_and_follows_the_breath() {
    for (ratio, breaths) in [(1.5, 15.0), (0.5, 12.0), (4.0, 21.0)] {
        let settings = [(HrvPercent, 6.0), (LfHfRatio, ratio), (BreathingRatePerMin, breaths)];
        let spectrum = interval_spectrum(&qrs_peaks(&first_channel(
            &mut model(Normal, 250.0, &settings),
            900.0,
        )));
        let (low, high, breath_hz) =
            (spectrum.share(0.04, 0.15), spectrum.share(0.15, 0.4), f64::from(breaths) / 60.0);
        assert!(low + high > 0.98);
        assert_near(low / high, ratio.into(), 0.1 * f64::from(ratio));
        assert!(spectrum.share(breath_hz - 0.025, breath_hz + 0.025) > 0.9 * high);
    }
}

#[test]
fn pr_and_qt_follow_the_rate_while_qrs_and_r_do_not() {
    let mut last = (f64::MAX, f64::MAX);
    for bpm in [10.0, 30.0, 45.0, 59.0, 75.0, 100.0, 150.0, 200.0, 280.0, 360.0] {
        let mut model = model(Normal, 2000.0, &[(HeartRateBpm, bpm)]);
        let ecg = first_channel(&mut model, 14.0);
        let [pr, qrs, qt] =
            [Metric::PrMs, Metric::QrsMs, Metric::QtMs].map(|name| metric(&model, name));
        assert!(
            pr <= last.0
                && qt <= last.1
                && qt < 600.0
                && pr + qt <= 60_000.0 / f64::from(bpm) + 0.002,
            "{bpm} bpm"
        );
        last = (pr, qt);
        if (30.0..60.0).contains(&bpm) {
            assert_between(pr, 170.0, 200.0);
        }
        let r = qrs_peaks(&ecg)[0];
        let (q, s) = (ecg.lowest(r.time - 0.04, r.time), ecg.lowest(r.time, r.time + 0.04));
        assert_near(r.value, 1.0, 0.01);
        assert_near(1e3 * (ecg.edge(s, 1) - ecg.edge(q, -1)), 90.0, 4.0);
        assert_near(qrs, 90.0, 0.001);
    }
}

#[test]
fn a_wave_set_to_zero_is_gone_from_samples_events_and_metrics() {
    let mut model = model(Normal, 1000.0, &[(PMv, 0.0), (QMv, 0.0), (SMv, 0.0), (TMv, 0.0)]);
    let record = record(&mut model, 4.0);
    let ecg = &record.channels[0];
    assert!(ecg.min() >= 0.0 && ecg.peaks(1e-4, 0.01).len() == 5);
    assert_near(crate::delineate::width(ecg, qrs_peaks(ecg)[0]), 0.09, 0.001);
    assert!(record.times(EventKind::PPeak).is_empty() && record.times(EventKind::TPeak).is_empty());
    for absent in [Metric::PMv, Metric::QMv, Metric::SMv, Metric::TMv, Metric::PrMs, Metric::QtMs] {
        assert_eq!(model.metric(absent), None, "{absent}");
    }
}

#[test]
fn noise_is_white_gaussian_and_of_the_set_size() {
    let [clean, noisy] =
        [0.0, 5.0].map(|noise| record(&mut model(Afib, 1000.0, &[(NoisePercent, noise)]), 200.0));
    assert_eq!(clean.events, noisy.events);
    let noise = noisy.channels[0].minus(&clean.channels[0]);
    assert_near(noise.rms(), 0.05, 0.0005);
    assert_near(mean(&noise.values), 0.0, 0.0005);
    assert_near(mean(&noise.map(|v| (v / 0.05).powi(4)).values), 3.0, 0.06);
    assert_near(noise.spectrum(1.0).share(250.0, 501.0), 0.5, 0.01);
}

#[test]
fn timing_and_shape_hold_across_the_wrap_of_32_bit_microseconds() {
    let mut model = model(Bigeminy, 250.0, &[]);
    record(&mut model, 16.0);
    let early = record(&mut model, 16.0);
    record(&mut model, 4256.0);
    let late = record(&mut model, 16.0);
    assert!(late.channels[0].minus(&early.channels[0]).reach() < 1e-4);
    assert_near(late.times(EventKind::RPeak)[0] - early.times(EventKind::RPeak)[0], 4272.0, 1e-9);
    assert_eq!(model.beat_count(), Some(4304 * 75 / 60));
}
