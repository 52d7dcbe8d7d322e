use biosim_core::PpgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{EventKind, Metric, Setting, SignalModel};

use crate::delineate::{Pulse, pulses};
use crate::measure::*;
use crate::support::*;

const STEADY: [(Setting, f32); 3] =
    [(HrvPercent, 0.0), (PerfusionCvPercent, 0.0), (BreathingModulationPercent, 0.0)];

/// Upstrokes are steeper than this share of the steepest; diastolic waves are not.
fn found(ppg: &Trace) -> Vec<Pulse> {
    let all = pulses(ppg, 0.1);
    all.into_iter().filter(|pulse| pulse.foot.value - ppg.min() < 0.1 * pulse.height()).collect()
}

fn feet(pulses: &[Pulse]) -> Vec<Peak> {
    pulses.iter().map(|pulse| pulse.foot).collect()
}

fn perfusions(pulses: &[Pulse]) -> Vec<f64> {
    pulses.iter().map(Pulse::perfusion_percent).collect()
}

fn spo2(record: &Record) -> f64 {
    let [infrared, red] =
        [0, 1].map(|channel| mean(&perfusions(&found(&record.channels[channel]))));
    110.0 - 25.0 * red / infrared
}

#[test]
fn accuracy_of_each_condition_over_five_minutes() {
    let mut errors = Errors::default();
    let conditions = [
        (Normal, 75.0, 4.0, 5.0, 10.0, 98.0),
        (Arrhythmia, 85.0, 3.0, 20.0, 15.0, 98.0),
        (WeakPerfusion, 110.0, 0.5, 8.0, 20.0, 98.0),
        (Vasoconstriction, 85.0, 0.5, 7.0, 15.0, 98.0),
        (StrongPerfusion, 70.0, 14.0, 5.0, 10.0, 98.0),
        (Vasodilation, 70.0, 7.0, 5.0, 12.0, 98.0),
        (LowSpo2, 95.0, 2.5, 5.0, 10.0, 85.0),
    ];
    for (condition, bpm, pi, rate_cv, pi_cv, saturation) in conditions {
        for seed in 0..4 {
            let record = record(&mut seeded(model(condition, 250.0, &[]), seed), 300.0);
            let pulses = found(&record.channels[0]);
            errors.percent("pulse rate, %", per_minute(&feet(&pulses)), bpm, 1.0);
            errors.percent("mean PI, %", mean(&perfusions(&pulses)), pi, 3.0);
            errors.absolute("SpO2, points", spo2(&record), saturation, 0.5);
            errors.percent(
                "CV of the rate, % of its setting",
                cv_percent(&intervals(&feet(&pulses))),
                rate_cv,
                10.0,
            );
            errors.percent(
                "CV of PI, % of its setting",
                cv_percent(&perfusions(&pulses)),
                pi_cv,
                15.0,
            );
        }
    }
}

#[test]
fn accuracy_of_a_steady_pulse() {
    let mut errors = Errors::default();
    for (bpm, pi, dc, saturation) in [
        (10.0, 1.0, 1500.0, 70.0),
        (61.3, 0.1, 800.0, 100.0),
        (75.0, 4.0, 1500.0, 98.0),
        (360.0, 20.0, 3000.0, 90.0),
    ] {
        let settings = [
            (HeartRateBpm, bpm),
            (PerfusionIndexPercent, pi),
            (DcMv, dc),
            (Spo2Percent, saturation),
        ];
        let mut model = with(model(Normal, 500.0, &STEADY), &settings);
        let record = record(&mut model, 120.0);
        let (ppg, pulses) = (&record.channels[0], found(&record.channels[0]));
        errors.percent("pulse rate at HRV 0, %", per_minute(&feet(&pulses)), bpm.into(), 0.01);
        errors.percent("steady PI, %", 100.0 * (ppg.max() - ppg.min()) / ppg.min(), pi.into(), 0.5);
        assert_near(ppg.min(), dc.into(), 1e-4 * f64::from(dc));
        assert_near(spo2(&record), saturation.into(), 0.1);

        let (pulse, next) = (pulses[1], pulses[2]);
        assert!(
            record.distance(EventKind::PulseOn, pulse.foot.time) < 0.004
                && record.distance(EventKind::PulsePeak, pulse.peak.time) < 0.004
        );
        let metrics = [
            (Metric::HeartRateBpm, bpm),
            (Metric::RrMs, 60e3 / bpm),
            (Metric::PerfusionIndexPercent, pi),
            (Metric::DcMv, dc),
            (Metric::AcMv, dc * pi / 100.0),
            (Metric::Spo2Percent, saturation),
        ];
        metrics.iter().for_each(|&(name, value)| {
            assert_near(metric(&model, name), value.into(), 1e-4 * f64::from(value))
        });
        assert_near(
            metric(&model, Metric::SystoleMs),
            1e3 * (pulse.peak.time - pulse.foot.time),
            4.0,
        );
        assert_near(
            metric(&model, Metric::DiastoleMs),
            1e3 * (next.foot.time - pulse.peak.time),
            4.0,
        );
        assert_eq!(model.beat_count(), Some(record.times(EventKind::PulseOn).len() as u64));
    }
}

/// One steady pulse from foot to foot, scaled from 0 to 1.
fn one_pulse(condition: PpgCondition, settings: &[(Setting, f32)]) -> Trace {
    let ppg = first_channel(&mut with(model(condition, 250.0, &STEADY), settings), 6.0);
    let pulses = found(&ppg);
    ppg.between(pulses[0].foot.time, pulses[1].foot.time)
        .map(|v| (v - pulses[0].foot.value) / pulses[0].height())
}

/// The notch and the diastolic peak after it, if there are any.
fn notch(pulse: &Trace) -> Option<(Peak, Peak)> {
    let peaks = pulse.peaks(0.05, 0.02);
    peaks.get(1).map(|diastolic| (pulse.lowest(peaks[0].time, diastolic.time), *diastolic))
}

#[test]
fn shapes_have_the_notch_of_their_condition() {
    let normal = one_pulse(Normal, &[]);
    let (dip, diastolic) = notch(&normal).unwrap();
    assert!(dip.value >= 0.2);
    for (time, phase) in
        [(normal.highest(0.0, 0.8).time, 0.15), (dip.time, 0.3), (diastolic.time, 0.4)]
    {
        assert_near(time / 0.8, phase, 0.025);
    }
    assert!(
        differences(&normal.between(diastolic.time + 0.02, 0.8).values)
            .iter()
            .all(|&step| step < -1e-3)
    );

    let depth = |condition| {
        notch(&one_pulse(condition, &[])).map(|(dip, diastolic)| diastolic.value - dip.value)
    };
    assert!(
        depth(Normal) > Some(0.04)
            && depth(StrongPerfusion) > depth(Normal)
            && depth(Vasodilation) > depth(StrongPerfusion)
    );
    assert!(depth(WeakPerfusion).is_none() && depth(Vasoconstriction).is_none());
    let half_width = |condition| {
        one_pulse(condition, &[(HeartRateBpm, 90.0)]).values.iter().filter(|&&v| v > 0.5).count()
    };
    assert!(
        half_width(Vasoconstriction) < half_width(Normal)
            && half_width(Normal) < half_width(WeakPerfusion)
    );
}

#[test]
fn diastole_shortens_with_rate_more_than_systole() {
    let [slow, fast] = [60.0, 120.0].map(|bpm| {
        let pulse = one_pulse(Normal, &[(HeartRateBpm, bpm)]);
        let systole = notch(&pulse).unwrap().0.time;
        (systole, pulse.duration() - systole)
    });
    assert!(fast.0 / slow.0 > 0.65 && fast.0 < slow.0 && fast.1 / slow.1 < 0.45);
}

#[test]
fn no_condition_jumps() {
    for &condition in PpgCondition::ALL {
        let ppg = first_channel(&mut model(condition, 4000.0, &[]), 30.0);
        assert!(ppg.largest_step() < 0.005 * (ppg.max() - ppg.min()), "{condition}");
    }
}

#[test]
fn a_short_beat_gives_a_small_pulse() {
    let pulses = found(&first_channel(&mut model(Arrhythmia, 250.0, &[]), 120.0));
    assert!(correlation(&intervals(&feet(&pulses)), &perfusions(&pulses)[1..]) > 0.9);
}

#[test]
fn breathing_modulates_the_height_by_the_set_share() {
    for (depth, breaths) in [(10.0, 15.0), (3.0, 22.0)] {
        let settings = [(BreathingModulationPercent, depth), (BreathingRatePerMin, breaths)];
        let pulses =
            found(&first_channel(&mut with(model(Normal, 250.0, &STEADY), &settings), 120.0));
        let swing = tone(&times(&feet(&pulses)), &perfusions(&pulses), f64::from(breaths) / 60.0);
        assert_near(100.0 * swing / 4.0, depth.into(), 0.2);
    }
}

#[test]
fn motion_swamps_the_pulse_only_in_its_marked_episodes() {
    let moving = record(&mut model(MotionArtifact, 250.0, &[]), 300.0);
    let still = first_channel(
        &mut model(Normal, 250.0, &[(HeartRateBpm, 80.0), (PerfusionIndexPercent, 3.0)]),
        300.0,
    );
    let movement = moving.channels[0].minus(&still);
    let (starts, ends) =
        (moving.times(EventKind::ArtifactOn), moving.times(EventKind::ArtifactOff));
    assert!(starts.len() > 20 && movement.between(0.0, starts[0]).reach() == 0.0);
    for (index, &end) in ends.iter().enumerate() {
        assert!(movement.between(starts[index], end).reach() > 1.5 * 45.0);
        assert_eq!(
            movement.between(end + 0.004, starts.get(index + 1).copied().unwrap_or(300.0)).reach(),
            0.0
        );
    }
}

#[test]
fn noise_and_amplitude_are_shares_of_the_pulse_height() {
    let [clean, noisy] =
        [0.0, 5.0].map(|noise| record(&mut model(Normal, 500.0, &[(NoisePercent, noise)]), 60.0));
    assert_eq!(clean.events, noisy.events);
    assert_near(noisy.channels[0].minus(&clean.channels[0]).rms(), 0.05 * 60.0, 0.05);
    let doubled =
        first_channel(&mut with(model(Normal, 500.0, &STEADY), &[(AmplitudePercent, 200.0)]), 3.0);
    assert_near(doubled.min(), 1500.0, 0.2);
    assert_near(doubled.max(), 1620.0, 0.2);
}
