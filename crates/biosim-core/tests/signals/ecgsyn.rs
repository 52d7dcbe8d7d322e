use std::f64::consts::{PI, TAU};

use biosim_core::EcgsynCondition::*;
use biosim_core::Setting::*;
use biosim_core::{Error, EventKind, Metric, SignalModel};

use crate::delineate::qrs_peaks;
use crate::measure::*;
use crate::support::*;

/// One settled beat of the paper's z equation from R to R, by small Euler steps, with R scaled to 1.
fn reference_beat(bpm: f64, points: usize) -> Vec<f64> {
    let h = (bpm / 60.0).sqrt();
    let waves = [
        (-70.0 * h.sqrt(), 1.2, 0.25),
        (-15.0 * h, -5.0, 0.1),
        (0.0, 30.0, 0.1),
        (15.0 * h, -7.5, 0.1),
        (100.0 * h.sqrt(), 0.75, 0.4),
    ];
    let (steps, mut z, mut beat) = (20 * points, 0.0, Vec::new());
    for step in 0..40 * steps {
        beat.push(z);
        let phase = TAU * ((step % steps) as f64 + 0.5) / steps as f64;
        let push = waves.map(|(degrees, a, b): (f64, f64, f64)| {
            let d = (phase - degrees.to_radians() + PI).rem_euclid(TAU) - PI;
            -a * d * (-d * d / (2.0 * (b * h).powi(2))).exp()
        });
        z += (push.iter().sum::<f64>() - z) * 60.0 / bpm / steps as f64;
    }
    let last = &beat[39 * steps..];
    let r = last.iter().copied().fold(0.0, f64::max);
    last.iter().step_by(20).map(|z| z / r).collect()
}

#[test]
fn accuracy_against_the_papers_equation_from_the_first_beat() {
    let mut errors = Errors::default();
    for (condition, bpm) in [(Normal, 75.0), (Tachycardia, 120.0), (Bradycardia, 50.0)] {
        let ecg = first_channel(&mut model(condition, 4000.0, &[]), 2.0);
        let (rr, reference) = (60.0 / bpm, reference_beat(bpm, 400));
        let start = (rr / 2.0).min(0.4);
        for (point, expected) in reference.into_iter().enumerate() {
            errors.absolute(
                "ECGSYN sample, µV",
                1e3 * ecg.at(start + rr * point as f64 / 400.0),
                1e3 * expected,
                2.0,
            );
        }
    }
}

#[test]
fn accuracy_of_rate_and_calibration() {
    let mut errors = Errors::default();
    for bpm in [10.0, 30.0, 75.0, 133.3, 360.0] {
        let mut model = model(Normal, 1000.0, &[(HeartRateBpm, bpm)]);
        let record = record(&mut model, 60.0);
        let beats = record.channels[0].peaks(0.9, 0.1);
        errors.percent("ECGSYN rate, %", per_minute(&beats), bpm.into(), 0.01);
        for beat in beats {
            errors.percent("ECGSYN R height, %", beat.value, 1.0, 1.0);
            assert!(record.distance(EventKind::RPeak, beat.time) < 0.001);
        }
        assert_near(metric(&model, Metric::HeartRateBpm), bpm.into(), 1e-4 * f64::from(bpm));
    }
    let beats = qrs_peaks(&first_channel(&mut model(Normal, 500.0, &[(HrvPercent, 8.0)]), 300.0));
    assert_near(per_minute(&beats), 75.0, 0.375);
    assert_near(cv_percent(&intervals(&beats)), 8.0, 0.8);
    beats
        .iter()
        .for_each(|beat| errors.percent("ECGSYN R height with HRV, %", beat.value, 1.0, 2.0));
}

#[test]
fn metrics_and_events_are_the_waveforms_turning_points() {
    let mut model =
        model(Normal, 2000.0, &[(TWeight, 0.4), (PAngleDeg, -80.0), (AmplitudePercent, 150.0)]);
    let record = record(&mut model, 3.0);
    let ecg = &record.channels[0];
    let r = ecg.highest(0.8, 1.6);
    let (p, t) =
        (ecg.highest(r.time - 0.3, r.time - 0.08), ecg.highest(r.time + 0.08, r.time + 0.4));
    let (q, s) = (ecg.lowest(r.time - 0.06, r.time), ecg.lowest(r.time, r.time + 0.06));
    for (wave, name) in
        [(p, Metric::PMv), (q, Metric::QMv), (r, Metric::RMv), (s, Metric::SMv), (t, Metric::TMv)]
    {
        assert_near(metric(&model, name), wave.value, 0.002);
    }
    assert_near(r.value, 1.5, 0.002);
    assert!(
        record.distance(EventKind::PPeak, p.time) < 0.001
            && record.distance(EventKind::TPeak, t.time) < 0.001
    );
}

#[test]
fn waves_that_leave_no_r_peak_are_refused() {
    let swamped = [(RWeight, 0.1), (QWeight, -100.0), (QWidthRad, 0.3)];
    assert!(matches!(
        model(Normal, 500.0, &[]).configure(None, &swamped),
        Err(Error::NoRPeak { .. })
    ));
}
