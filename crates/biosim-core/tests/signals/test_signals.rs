//! Test waves and playback.

use biosim_core::Setting::*;
use biosim_core::WaveCondition::*;
use biosim_core::{Clip, EventKind, Metric, Playback, PlaybackCondition, SignalModel};

use crate::measure::*;
use crate::support::*;

/// The length in ms of each run of samples that pass a test.
fn runs_ms(trace: &Trace, passes: impl Fn(f64) -> bool) -> Vec<f64> {
    let runs = trace.values.chunk_by(|&a, &b| passes(a) == passes(b)).filter(|run| passes(run[0]));
    runs.map(|run| 1000.0 * run.len() as f64 / trace.rate).collect()
}

#[test]
fn periodic_waves_have_their_frequency_height_and_form() {
    for (condition, rms_over_height) in
        [(Sine, 0.125_f64.sqrt()), (Square, 0.5), (Triangle, (1.0_f64 / 12.0).sqrt())]
    {
        for hz in [0.05, 1.1, 12.5] {
            let mut wave = model(condition, 1000.0, &[(FrequencyHz, hz), (HeightMv, 3.0)]);
            let trace = first_channel(&mut wave, 200.0);
            let rises: Vec<usize> = (1..trace.values.len())
                .filter(|&index| trace.values[index - 1] < 0.0 && trace.values[index] >= 0.0)
                .collect();
            let measured_hz =
                1000.0 * (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]) as f64;
            assert_near(measured_hz / f64::from(hz), 1.0, 1e-5);
            assert_near(trace.max() - trace.min(), 3.0, 1e-3);
            assert_near(trace.rms(), 3.0 * rms_over_height, 1e-3);
            assert_near(metric(&wave, Metric::FrequencyHz), measured_hz, 1e-3);
        }
    }
}

#[test]
fn pulses_are_whole_samples_where_they_can_be_and_keep_their_area_where_not() {
    let step = first_channel(&mut model(Calibration, 500.0, &[]), 100.0);
    assert!(step.values.iter().all(|&mv| mv == 0.0 || mv == 1.0));
    assert_eq!(runs_ms(&step, |mv| mv == 1.0), [200.0; 100]);
    let slow = first_channel(
        &mut model(Pulse, 4000.0, &[(FrequencyHz, 0.05), (WidthMs, 10.0), (HeightMv, -2.0)]),
        60.0,
    );
    assert_eq!((runs_ms(&slow, |mv| mv != 0.0), slow.min()), (vec![10.0; 3], -2.0));

    for (rate, width_ms) in [(4000.0, 2.0), (4000.0, 0.1), (360.0, 0.5), (48_000.0, 0.1)] {
        let record = record(
            &mut model(
                Pacer,
                rate,
                &[(HeartRateBpm, 77.0), (WidthMs, width_ms), (HeightMv, 700.0)],
            ),
            60.0,
        );
        let area_mv_ms = record.channels[0].values.iter().sum::<f64>() * 1000.0 / f64::from(rate);
        assert_near(area_mv_ms / (77.0 * 700.0 * f64::from(width_ms)), 1.0, 2e-3);
        assert_eq!(record.times(EventKind::Pace).len(), 77);
    }
}

#[test]
fn a_pacer_can_overshoot_pulse_twice_and_capture() {
    let settings =
        [(OvershootMv, 0.5), (OvershootDecayMs, 20.0), (SecondPulseMs, 150.0), (RMv, 1.0)];
    let record = record(&mut model(Pacer, 4000.0, &settings), 1.0);
    let (trace, pulses) = (&record.channels[0], record.times(EventKind::Pace));
    assert_eq!((pulses.len(), runs_ms(trace, |mv| mv > 1.5)), (2, vec![2.0; 2]));
    assert_near(pulses[1] - pulses[0], 0.15, 1e-6);
    assert_near(trace.at(pulses[0] + 0.022), -0.5 / std::f64::consts::E, 1e-3);
    assert_near(trace.at(record.times(EventKind::RPeak)[0]), 1.0, 0.01);
}

#[test]
fn test_complexes_have_their_published_figures() {
    let mut tall = model(TallT, 1000.0, &[]);
    let record = record(&mut tall, 60.0);
    let trace = &record.channels[0];
    assert_eq!(runs_ms(trace, |mv| mv > 1e-4), [99.0, 179.0].repeat(80));
    for (onset, peak) in
        record.times(EventKind::QrsOn).into_iter().zip(record.times(EventKind::RPeak))
    {
        for (time, mv) in
            [(peak, 1.0), (onset + 0.025, 0.5), (onset + 0.26, 1.2), (onset + 0.35, 0.0)]
        {
            assert_near(trace.at(time), mv, 1e-3);
        }
    }
    assert_eq!(tall.beat_count(), Some(80));
    let narrow = first_channel(&mut model(Qrs, 4000.0, &[(QrsMs, 10.0), (RMv, -0.15)]), 3.0);
    assert_eq!(runs_ms(&narrow, |mv| mv < -1e-4), [9.75; 3]);
    assert_near(narrow.min(), -0.15, 1e-5);
    let error = tall.set(HeartRateBpm, 200.0).unwrap_err().to_string();
    assert!(
        error.starts_with("hr of 200 bpm does not fit") && error.contains("at most 162.8"),
        "{error}"
    );
}

#[test]
fn a_change_cuts_no_complex_and_makes_no_step() {
    for tenths in 0..20 {
        let now = 1.0 + f64::from(tenths) / 17.0;
        for (condition, settings, steepest) in [
            (Sine.into(), [(FrequencyHz, 3.0), (HeightMv, 2.0)], 0.008),
            (Qrs.into(), [(HeartRateBpm, 150.0), (QrsMs, 120.0)], 0.0051),
            (
                biosim_core::Condition::Playback(PlaybackCondition::Normal),
                [(HeartRateBpm, 150.0), (RMv, 0.9)],
                0.025,
            ),
        ] {
            let mut model = model(condition, 4000.0, &[]);
            let mut whole = record(&mut model, now);
            model.configure(None, &settings).unwrap();
            whole.append(record(&mut model, 4.0));
            assert!(
                whole.channels[0].largest_step() < steepest,
                "{condition:?} at {now}: {}",
                whole.channels[0].largest_step()
            );
            let (found, reported) =
                (whole.channels[0].peaks(0.8, 0.1), whole.times(EventKind::RPeak));
            if let [.., earlier, later] = reported[..] {
                assert!(
                    found.len().abs_diff(reported.len()) <= 1
                        && found
                            .iter()
                            .all(|peak| whole.distance(EventKind::RPeak, peak.time) < 0.002)
                );
                assert_near(later - earlier, 0.4, 1e-5);
            }
        }
    }
}

#[test]
fn a_complex_repeats_at_its_rate_and_height_and_keeps_its_qrs_when_squeezed() {
    let mut widths = Vec::new();
    for bpm in [30.0, 60.0, 105.0, 180.0, 77.777, 360.0] {
        let mut playback =
            model(PlaybackCondition::Normal, 1000.0, &[(HeartRateBpm, bpm), (RMv, 2.0)]);
        let record = record(&mut playback, 600.0);
        let (trace, beats) = (&record.channels[0], record.channels[0].peaks(1.5, 0.1));
        assert_near(per_minute(&beats) / f64::from(bpm), 1.0, 1e-6);
        assert!(beats.iter().all(|beat| (beat.value - 2.0).abs() < 0.01
            && record.distance(EventKind::RPeak, beat.time) < 0.001));
        assert_near(metric(&playback, Metric::RMv), 2.0, 1e-6);
        widths.push(runs_ms(trace, |mv| mv > 1.0)[0]);
        if bpm == 30.0 {
            // The complex's own ends are 0 too.
            assert_eq!(
                runs_ms(trace, |mv| mv.abs() < 1e-7).into_iter().fold(0.0, f64::max),
                1431.0
            );
        }
    }
    assert!(widths.iter().all(|width| (width - widths[0]).abs() <= 1.0), "{widths:?}");
}

#[test]
fn a_borrowed_complex_is_levelled_and_a_recording_loops_without_a_step() {
    let tilted = [5.0, 5.1, 4.2, 5.3, 5.4];
    let mut repeated = Playback::repeating(Clip::new(&tilted, 100.0).unwrap(), 100.0).unwrap();
    let trace = first_channel(&mut repeated, 2.0);
    assert_eq!(
        (runs_ms(&trace, |mv| mv.abs() > 1e-5), repeated.condition()),
        (vec![10.0; 2], None)
    );
    assert_near(trace.min(), -1.0, 1e-5);

    let ramp: Vec<f32> = (0..720).map(|index| index as f32 / 720.0).collect();
    let mut looped = Playback::looping(Clip::new(&ramp, 360.0).unwrap(), 1000.0).unwrap();
    looped.set(AmplitudePercent, 200.0).unwrap();
    let trace = first_channel(&mut looped, 600.0);
    assert_near(trace.at(599.0), 1.0, 1e-5);
    assert!(trace.largest_step() < 0.012 && trace.values[..2000] == trace.values[598_000..]);
    assert_eq!(
        looped.set(HeartRateBpm, 60.0).unwrap_err().to_string(),
        "hr is not a setting of this signal"
    );

    assert!(
        Clip::new(&[0.0, f32::NAN, 0.0], 100.0).is_err() && Clip::new(&[0.0, 1.0], 100.0).is_err()
    );
    assert!(
        Playback::repeating(Clip::new(&[1.0; 9], 100.0).unwrap(), 100.0)
            .unwrap_err()
            .to_string()
            .starts_with("height of the complex is 0")
    );
}

#[test]
fn a_pulse_that_is_too_narrow_for_the_rate_reports_no_height() {
    for (rate, is_whole) in [(4000.0, false), (24_000.0, true)] {
        let mut pacer = model(Pacer, rate, &[(WidthMs, 0.1), (HeightMv, 3.0)]);
        assert_eq!(first_channel(&mut pacer, 2.0).max() == 3.0, is_whole);
        assert_eq!(pacer.metric(Metric::HeightMv), is_whole.then_some(3.0));
    }
}
