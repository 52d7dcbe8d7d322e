//! The measurements, on sums of sines and on the models, with which they share no code.

use std::f64::consts::TAU;

use biosim_core::{
    AnyModel, Artifacts, Condition, EcgCondition, EmgCondition, EventKind, PpgCondition, Setting,
    SignalModel,
};
use biosim_records::measure::{EcgFigures, EmgFigures, Levels, PpgFigures, Spectrum};

/// Samples of the first channel, and the times of R peaks.
fn played(
    condition: impl Into<Condition>,
    hz: f64,
    settings: &[(Setting, f32)],
) -> (Vec<f32>, Vec<f64>) {
    let mut model = Artifacts::new(AnyModel::new(condition.into(), hz as f32).unwrap());
    model.configure(None, settings).unwrap();
    let (mut frames, mut beats) = (vec![0.0; 40 * hz as usize * model.channel_count()], Vec::new());
    model.fill_with_events(&mut frames, &mut |event: biosim_core::Event| {
        beats.extend((event.kind() == EventKind::RPeak).then(|| event.time_us() as f64 / 1e6));
    });
    (frames.into_iter().step_by(model.channel_count()).collect(), beats)
}

#[track_caller]
fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!(
        (measured - expected).abs() <= tolerance,
        "{measured} is not within {tolerance} of {expected}"
    );
}

#[test]
fn a_spectrum_finds_each_sine_and_its_power() {
    let sines = [(7.3, 1.0), (21.0, 0.5), (50.0, 0.2), (3990.0, 0.02)];
    let sample = |index: u32| {
        5.0 + sines
            .iter()
            .map(|(hz, size)| size * (TAU * hz * f64::from(index) / 10_000.0).sin())
            .sum::<f64>()
    };
    let samples: Vec<f32> = (0..200_000).map(|index| sample(index) as f32).collect();
    let (spectrum, total) =
        (Spectrum::measure(&samples, rate(10_000.0)).unwrap(), 1.0 + 0.25 + 0.04 + 0.0004);
    assert_near(spectrum.dominant_hz(), 7.3, 0.002);
    assert_near(spectrum.edge_hz(0.5), 7.3, 0.03);
    assert_near(spectrum.edge_hz(0.99), 50.0, 0.05);
    assert_near(spectrum.share_within(10.0..=100.0), 0.29 / total, 1e-4);
    assert_near(*spectrum.band_within_db(3.0).end(), 7.3, 0.1);
    assert_near(*spectrum.band_within_db(20.0).end(), 50.0, 0.1);
    for (hz, reach_hz, size) in [(50.0, 0.25, 0.2), (60.0, 0.25, 0.0), (4000.0, 200.0, 0.02)] {
        assert_near(spectrum.line_rms(hz, reach_hz).unwrap(), size / 2_f64.sqrt(), 1e-4);
    }
    assert_eq!(spectrum.line_rms(6000.0, 1.0), None);
    let levels = Levels::measure(&samples).unwrap();
    assert_near(levels.ac_rms, (total / 2.0).sqrt(), 1e-4);
    assert_near(levels.rms, (25.0 + total / 2.0).sqrt(), 1e-4);
}

#[test]
fn three_cycles_of_a_slow_wave_give_its_frequency() {
    for (hz, seconds) in [(0.05, 60), (0.05, 120), (0.1, 30), (0.15, 20), (0.01, 600)] {
        for phase in [0.0, 1.0, 2.0] {
            let sine = |index| (TAU * hz * f64::from(index) / 250.0 + phase).sin();
            let square = |index| sine(index).signum();
            for wave in [&sine as &dyn Fn(u32) -> f64, &square] {
                let samples: Vec<f32> =
                    (0..250 * seconds).map(|at| wave(at) as f32 + 3.0).collect();
                let spectrum = Spectrum::measure(&samples, rate(250.0)).unwrap();
                assert_near(spectrum.dominant_hz(), hz, 0.005 * hz);
            }
        }
    }
}

#[test]
fn every_beat_of_every_rhythm_is_found_either_way_up() {
    // With no scale to go by, lone P waves pass for beats, and agonal beats for noise.
    let beyond_it = ["vfib", "torsades", "polymorphic-vt", "standstill", "agonal"];
    for &rhythm in EcgCondition::ALL.iter().filter(|rhythm| !beyond_it.contains(&rhythm.name())) {
        let (samples, truth) = played(
            rhythm,
            360.0,
            &[
                (Setting::NoisePercent, 1.0),
                (Setting::MainsPercent, 10.0),
                (Setting::WanderPercent, 30.0),
            ],
        );
        for gain in [1.0, -1e-3] {
            let found = EcgFigures::measure(
                &samples.iter().map(|mv| gain * mv).collect::<Vec<_>>(),
                rate(360.0),
            )
            .beats_s;
            let unmatched = |these: &[f64], those: &[f64]| {
                these
                    .iter()
                    .filter(|&time| {
                        (0.3..39.7).contains(time)
                            && those.iter().all(|other| (other - time).abs() > 0.08)
                    })
                    .count()
            };
            // A spike that fails to capture can pass for a beat when it falls on a P wave.
            let most_false = usize::from(rhythm == EcgCondition::PacedNonCapture);
            assert!(
                unmatched(&truth, &found) == 0 && unmatched(&found, &truth) <= most_false,
                "{rhythm}"
            );
        }
    }
}

#[test]
fn early_beats_are_not_taken_for_t_waves_or_for_dicrotic_waves() {
    use EcgCondition::{Afib, Bigeminy, Trigeminy, Vt};
    let count =
        |times_s: &[f64]| times_s.iter().filter(|&time_s| (0.3..39.7).contains(time_s)).count();
    for (rhythm, bpm) in [(Bigeminy, 120.0), (Trigeminy, 120.0), (Afib, 180.0), (Vt, 250.0)] {
        // At this rate, P waves on top of a VT make it pass for fibrillation.
        let settings = [(Setting::HeartRateBpm, bpm), (Setting::PMv, 0.0)];
        let (samples, truth) = played(rhythm, 500.0, &settings[..1 + usize::from(rhythm == Vt)]);
        let found = EcgFigures::measure(&samples, rate(500.0));
        assert_eq!((count(&found.beats_s), found.doubts), (count(&truth), vec![]), "{rhythm}");
    }
    let mut patient = AnyModel::new(Condition::Patient(Bigeminy), 125.0).unwrap();
    let mut frames = vec![0.0; 5000 * patient.channel_count()];
    patient.fill(&mut frames);
    let pulse: Vec<f32> = frames.into_iter().skip(1).step_by(patient.channel_count()).collect();
    assert_near(PpgFigures::measure(&pulse, rate(125.0)).rhythm.unwrap().rate_bpm, 75.0, 1.0);
}

#[test]
fn an_ecgs_rate_variability_and_waves_are_those_that_were_set() {
    for (bpm, hz) in [(10.0, 250.0), (30.0, 100.0), (105.0, 360.0), (180.0, 4000.0), (300.0, 500.0)]
    {
        let rhythm = EcgFigures::measure(
            &played(EcgCondition::Normal, hz, &[(Setting::HeartRateBpm, bpm)]).0,
            rate(hz),
        )
        .rhythm
        .unwrap();
        assert_near(rhythm.rate_bpm / f64::from(bpm), 1.0, 1e-4);
    }
    let (mut samples, beats) = played(
        EcgCondition::StDepression,
        1000.0,
        &[(Setting::HrvPercent, 6.0), (Setting::RMv, 1.4)],
    );
    let intervals: Vec<f64> = beats.windows(2).map(|pair| 1000.0 * (pair[1] - pair[0])).collect();
    let mean = intervals.iter().sum::<f64>() / intervals.len() as f64;
    let sdnn_ms = (intervals.iter().map(|ms| (ms - mean).powi(2)).sum::<f64>()
        / (intervals.len() - 1) as f64)
        .sqrt();
    let figures = EcgFigures::measure(&samples, rate(1000.0));
    assert_near(figures.rhythm.unwrap().sdnn_ms, sdnn_ms, 0.2);
    let waves = figures.waves.unwrap();
    for (measured, set) in
        [waves.p.unwrap(), waves.q, waves.r, waves.s, waves.st.unwrap(), waves.t.unwrap()]
            .into_iter()
            .zip([0.15, -0.1, 1.4, -0.2, -0.15, 0.3])
    {
        assert_near(measured, set, 0.01);
    }
    samples[10_000..20_000].fill(f32::NAN);
    assert_near(EcgFigures::measure(&samples, rate(1000.0)).rhythm.unwrap().rate_bpm, 90.0, 1.0);
}

#[test]
fn a_pulses_rate_and_perfusion_are_those_that_were_set() {
    for &condition in
        PpgCondition::ALL.iter().filter(|&&condition| condition != PpgCondition::MotionArtifact)
    {
        let steady = [
            (Setting::HeartRateBpm, 66.0),
            (Setting::HrvPercent, 0.0),
            (Setting::PerfusionIndexPercent, 2.5),
            (Setting::PerfusionCvPercent, 0.0),
        ];
        let samples = played(condition, 125.0, &steady).0;
        let figures = PpgFigures::measure(&samples, rate(125.0));
        assert_near(figures.rhythm.unwrap().rate_bpm, 66.0, 0.01);
        assert_near(figures.perfusion_index_percent.unwrap(), 2.5, 0.05);
        let without_dc: Vec<f32> = samples.iter().map(|mv| mv - 1500.0).collect();
        assert_eq!(PpgFigures::measure(&without_dc, rate(125.0)).perfusion_index_percent, None);
    }
}

#[test]
fn a_muscle_that_rests_a_quarter_of_the_time_is_as_strong_while_active() {
    let [held, cycled] = [0.0, 1.0].map(|pattern| {
        EmgFigures::measure(
            &played(EmgCondition::High, 2000.0, &[(Setting::Pattern, pattern)]).0,
            rate(2000.0),
        )
        .unwrap()
    });
    assert_near(cycled.active_percent, 76.0, 3.0);
    assert_near(cycled.active_rms / held.ac_rms, 1.0, 0.04);
    assert_near(cycled.ac_rms / held.ac_rms, 0.75_f64.sqrt(), 0.03);
}

#[test]
fn noise_has_no_beats_and_nothing_odd_panics() {
    let noise = played(
        EcgCondition::Asystole,
        500.0,
        &[(Setting::NoisePercent, 5.0), (Setting::MainsPercent, 20.0)],
    )
    .0;
    assert_eq!(
        (
            EcgFigures::measure(&noise, rate(500.0)).beats_s,
            PpgFigures::measure(&noise, rate(500.0)).beats_s
        ),
        (vec![], vec![])
    );
    let extremes: Vec<f32> = (0..3000)
        .map(|index| [f32::MAX, f32::MIN, 0.0, f32::NAN][index * index / 77 % 4])
        .collect();
    for samples in
        [&[][..], &[1.0], &[f32::NAN; 9], &[2.0; 900], &noise[..5], &noise[..300], &extremes]
    {
        for hz in [0.001, 1.0, 37.0, 500.0, 1e12] {
            assert!(
                EcgFigures::measure(samples, rate(hz)).beats_s.is_sorted()
                    && PpgFigures::measure(samples, rate(hz)).beats_s.is_sorted()
            );
            assert!(
                Spectrum::measure(samples, rate(hz)).is_none_or(|spectrum| spectrum.dominant_hz()
                    <= hz
                    && spectrum.edge_hz(0.5) <= hz)
            );
            assert!(
                EmgFigures::measure(samples, rate(hz))
                    .is_none_or(|emg| emg.active_percent <= 100.0)
            );
        }
    }
}

fn rate(hz: f64) -> biosim_records::Rate {
    biosim_records::Rate::from_hz(hz).unwrap()
}

#[test]
fn hum_in_step_with_the_beats_is_not_taken_for_waves() {
    let settings = [(Setting::HeartRateBpm, 75.0), (Setting::MainsPercent, 20.0)];
    let samples = played(EcgCondition::Normal, 500.0, &settings).0;
    let waves = EcgFigures::measure(&samples, rate(500.0)).waves.unwrap();
    let measured =
        [waves.p.unwrap(), waves.q, waves.r, waves.s, waves.st.unwrap(), waves.t.unwrap()];
    for (measured, set) in measured.into_iter().zip([0.15, -0.1, 1.0, -0.2, 0.0, 0.3]) {
        assert_near(measured, set, 0.015);
    }
}
