use biosim_core::Setting::*;
use biosim_core::{
    Artifacts, Condition, EcgCondition, EmgCondition, EventKind, PpgCondition, Setting,
    SignalModel, TwelveLeadEcg,
};

use crate::measure::*;
use crate::support::*;

/// What the artifacts add to the first channel, and the record with them.
fn added(
    condition: impl Into<Condition> + Copy,
    rate: f32,
    settings: &[(Setting, f32)],
    seconds: f64,
) -> (Trace, Record) {
    let clean = record(&mut model(condition, rate, &[]), seconds);
    let dirty = record(&mut with(Artifacts::new(model(condition, rate, &[])), settings), seconds);
    let own_events = dirty
        .events
        .iter()
        .filter(|event| !matches!(event.kind(), EventKind::ArtifactOn | EventKind::ArtifactOff));
    assert!(own_events.eq(&clean.events));
    (dirty.channels[0].minus(&clean.channels[0]), dirty)
}

#[test]
fn mains_has_its_frequency_and_its_level_on_every_signal() {
    let signals: [(Condition, f64); 4] = [
        (EcgCondition::Afib.into(), 1.0),
        (EmgCondition::Low.into(), 1.0),
        (PpgCondition::Normal.into(), 60.0),
        (biosim_core::RespCondition::Normal.into(), 1.0),
    ];
    for (condition, scale) in signals {
        for hz in [50.0, 60.0, 16.7] {
            let (hum, _) =
                added(condition, 333.333, &[(MainsPercent, 20.0), (MainsHz, hz as f32)], 60.0);
            assert_near(hum.tone(hz), 0.2 * scale, 0.001 * scale);
            assert_near(hum.rms(), 0.2 * scale / 2f64.sqrt(), 0.001 * scale);
        }
    }
}

#[test]
fn wander_is_slow_and_reaches_its_level() {
    let (wander, _) = added(EcgCondition::Normal, 100.0, &[(WanderPercent, 40.0)], 600.0);
    assert_between(wander.reach(), 0.38, 0.4001);
    assert!(wander.spectrum(50.0).share(0.05, 0.5) > 0.93);
}

#[test]
fn muscle_noise_has_its_rms_at_every_rate_and_an_emgs_band() {
    for rate in [20.0, 250.0, 1000.0, 8000.0] {
        let (noise, _) = added(EcgCondition::Normal, rate, &[(MusclePercent, 10.0)], 200.0);
        assert_near(noise.rms(), 0.1, 0.003);
        assert!(rate < 1000.0 || noise.spectrum(1.0).share(20.0, 300.0) > 0.8);
    }
}

/// The figures are those of the MIT-BIH Noise Stress Test: a kurtosis of 10, and 55, 36 and 8 %.
#[test]
fn muscle_noise_and_motion_have_the_tails_and_spectra_of_recorded_ones() {
    let (muscle, _) = added(EcgCondition::Normal, 360.0, &[(MusclePercent, 10.0)], 600.0);
    assert_between(muscle.map(|mv| mv * mv).rms().powi(2) / muscle.rms().powi(4), 8.0, 12.0);
    let spectrum = muscle.spectrum(1.0);
    assert_between(spectrum.share(15.0, 40.0) / spectrum.share(40.0, 180.0), 3.5, 6.0);

    let (motion, _) = added(EcgCondition::Normal, 100.0, &[(MotionPercent, 100.0)], 1200.0);
    let spectrum = motion.spectrum(20.0);
    assert_between(spectrum.share(1.0, 5.0), 0.28, 0.44);
    assert_between(spectrum.share(5.0, 15.0), 0.05, 0.11);
}

#[test]
fn motion_comes_in_marked_episodes() {
    let (motion, record) = added(EcgCondition::Pvc, 250.0, &[(MotionPercent, 150.0)], 120.0);
    let (starts, ends) =
        (record.times(EventKind::ArtifactOn), record.times(EventKind::ArtifactOff));
    assert!(ends.len() >= 8 && record.label_near(EventKind::ArtifactOn, 0.0) == "motion");
    assert_between(motion.reach(), 1.4, 1.5001);
    for (index, &end) in ends.iter().enumerate() {
        assert!(motion.between(starts[index], end).reach() > 0.75);
        assert_eq!(
            motion.between(end + 0.004, starts.get(index + 1).copied().unwrap_or(120.0)).reach(),
            0.0
        );
    }
}

#[test]
fn a_lead_is_off_for_its_share_of_the_time_and_as_marked() {
    for (condition, rest) in
        [(Condition::from(EcgCondition::Afib), 0.0), (PpgCondition::Normal.into(), 1500.0)]
    {
        let (lost, record) = added(condition, 250.0, &[(LeadOffPercent, 25.0)], 600.0);
        let flat = record.channels[0].values.iter().filter(|&&v| v == rest).count();
        assert_near(flat as f64 / 1500.0, 25.0, 1.0);
        let starts = record.times(EventKind::ArtifactOn);
        for (index, end) in record.times(EventKind::ArtifactOff).into_iter().enumerate() {
            assert_eq!(
                record.channels[0]
                    .between(starts[index] + 0.024, end - 0.024)
                    .map(|v| v - rest)
                    .reach(),
                0.0
            );
            assert_eq!(
                lost.between(end + 0.004, starts.get(index + 1).copied().unwrap_or(600.0)).reach(),
                0.0
            );
        }
    }
    assert_eq!(
        added(
            EcgCondition::Vt,
            250.0,
            &[(LeadOffPercent, 100.0), (MusclePercent, 20.0), (WanderPercent, 50.0)],
            20.0
        )
        .1
        .channels[0]
            .reach(),
        0.0
    );
}

#[test]
fn each_electrode_has_its_own_artifacts() {
    for setting in [MusclePercent, WanderPercent, NoisePercent] {
        let mut model = Artifacts::new(TwelveLeadEcg::new(EcgCondition::Asystole, 250.0).unwrap());
        model.set(setting, 10.0).unwrap();
        let leads = record(&mut model, 300.0).channels;
        assert!(leads.iter().all(|lead| lead.rms() > 0.01), "{setting}");
        assert!(correlation(&leads[6].values, &leads[7].values).abs() < 0.97, "{setting}");
    }
}

#[test]
fn artifacts_switch_on_and_off_while_running() {
    let all = [MainsPercent, WanderPercent, MusclePercent, MotionPercent, LeadOffPercent];
    for setting in all {
        let (mut dirty, mut clean) = (
            Artifacts::new(model(EcgCondition::Vt, 500.0, &[])),
            model(EcgCondition::Vt, 500.0, &[]),
        );
        let mut difference = |dirty: &mut Artifacts<_>| {
            first_channel(dirty, 1.5).minus(&first_channel(&mut clean, 1.5))
        };
        assert_eq!(difference(&mut dirty).reach(), 0.0);
        dirty.set(setting, 50.0).unwrap();
        assert!(difference(&mut dirty).between(0.0, 1.0).reach() > 0.01, "{setting}");
        dirty.set(setting, 0.0).unwrap();
        assert_eq!(difference(&mut dirty).between(1.0, 1.5).reach(), 0.0, "{setting}");
    }
}

#[test]
fn artifacts_follow_a_changing_pulse_without_a_step() {
    for (artifact, change) in
        [(WanderPercent, (PerfusionIndexPercent, 10.0)), (LeadOffPercent, (DcMv, 2000.0))]
    {
        let ppg = || Artifacts::new(model(PpgCondition::Normal, 1000.0, &[]));
        let mut changed = with(ppg(), &[(artifact, 100.0)]);
        let mut whole = record(&mut changed, 3.0);
        changed.configure(None, &[change]).unwrap();
        whole.append(record(&mut changed, 4.0));
        let after = whole.channels[0].between(1.0, 7.0);
        assert!(after.largest_step() < 4.0, "{artifact}: {}", after.largest_step());
        let twin = first_channel(&mut with(ppg(), &[(artifact, 100.0), change]), 7.0);
        assert!(whole.channels[0].minus(&twin).between(5.0, 7.0).reach() < 0.01, "{artifact}");
    }
}
