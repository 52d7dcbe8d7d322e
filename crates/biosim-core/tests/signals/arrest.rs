//! An arrest at the bedside, and what rescuers do about it.

use biosim_core::EcgCondition::*;
use biosim_core::Setting::*;
use biosim_core::{Choice, Condition, EventKind, Metric, SignalModel};

use crate::bedside::*;
use crate::measure::{Trace, mean};
use crate::support::*;

const NO_PULSE: biosim_core::PulsePresence = biosim_core::PulsePresence::None;

fn swing(trace: &Trace) -> f64 {
    trace.max() - trace.min()
}

/// As an oximeter works it out, over a stretch of the two colours.
fn saturation(record: &Record, from: f64, to: f64) -> f64 {
    let [infrared, red] = [PLETH, RED].map(|index| record.channels[index].between(from, to));
    110.0 - 25.0 * (swing(&red) / red.min()) / (swing(&infrared) / infrared.min())
}

#[test]
fn without_a_pulse_the_pressure_drains_breathing_stops_and_the_figures_go() {
    let pulseless = [NO_PULSE.as_setting()];
    for (rhythm, settings) in
        [(Vfib, &[][..]), (Asystole, &[]), (Agonal, &[]), (Normal, &pulseless), (Vt, &pulseless)]
    {
        let mut model = bedside(Normal, &[]);
        record(&mut model, 10.0);
        model.configure(Some(rhythm.into()), settings).unwrap();
        let arrest = record(&mut model, 40.0);
        let [artery, vein] = [ARTERY, VEIN].map(|index| &arrest.channels[index]);
        assert_between(artery.at(2.0), 45.0, 70.0);
        assert_between(artery.at(10.0), 15.0, 30.0);
        assert!(artery.between(1.0, 40.0).values.is_sorted_by(|a, b| a >= b), "{rhythm}");
        assert_near(artery.at(39.0), vein.at(39.0), 1.0);
        assert!(swing(&arrest.channels[BREATH].between(1.0, 7.0)) > 0.9);
        for index in [PLETH, BREATH, CO2] {
            assert_eq!(swing(&arrest.channels[index].between(12.0, 40.0)), 0.0, "{rhythm} {index}");
        }
        let shown = |metric| model.metric(metric);
        assert_eq!(
            [Metric::Spo2Percent, Metric::SystolicMmHg, Metric::PulseRateBpm].map(shown),
            [None; 3]
        );
        assert_eq!([Metric::EtCo2MmHg, Metric::BreathingRatePerMin].map(shown), [Some(0.0); 2]);
        let beats = arrest.times(EventKind::RPeak).len();
        match rhythm {
            Vfib => assert_eq!(shown(Metric::HeartRateBpm), None),
            Asystole => assert_eq!(shown(Metric::HeartRateBpm), Some(0.0)),
            _ => assert!(beats >= 8 && swing(&arrest.channels[ECG].between(30.0, 40.0)) > 0.2),
        }
    }
}

#[test]
fn the_pulse_returns_weak_and_blue_and_the_person_is_as_before_within_two_minutes() {
    let vitals =
        [(Spo2Percent, 94.0), (SystolicMmHg, 140.0), (DiastolicMmHg, 90.0), (EtCo2MmHg, 36.0)];
    let mut model = bedside(Normal, &vitals);
    record(&mut model, 5.0);
    model.configure(Some(Vfib.into()), &[(CprPerMin, 110.0)]).unwrap();
    record(&mut model, 90.0);
    model.configure(Some(Normal.into()), &[(CprPerMin, 0.0)]).unwrap();
    let first = record(&mut model, 20.0);
    assert!(first.channels[ARTERY].between(0.5, 2.5).max() < 100.0);
    assert_between(saturation(&first, 3.0, 4.0), 65.0, 85.0);
    assert_near(metric(&model, Metric::Spo2Percent), saturation(&first, 19.0, 20.0), 1.0);
    assert!(first.channels[CO2].max() > 40.0, "the CO2 overshoots");
    let later = record(&mut model, 100.0);
    assert_near(saturation(&later, 98.0, 100.0), 94.0, 0.5);
    assert_near(metric(&model, Metric::SystolicMmHg), 140.0, 2.0);
    assert_near(later.channels[CO2].between(90.0, 100.0).max(), 36.0, 1.0);
    assert_eq!(model.metric(Metric::BreathingRatePerMin), Some(15.0));
}

#[test]
fn apnoea_takes_most_of_a_minute_to_bring_the_saturation_under_90() {
    let mut model = bedside(Normal, &[]);
    model.set(DepthPercent, 0.0).unwrap();
    let apnoea = record(&mut model, 90.0);
    assert!(saturation(&apnoea, 15.0, 16.0) > 96.0 && saturation(&apnoea, 35.0, 36.0) > 90.0);
    assert_between(saturation(&apnoea, 88.0, 89.0), 65.0, 80.0);
    model.set(VentilationPerMin, 12.0).unwrap();
    let bagged = record(&mut model, 60.0);
    assert!(saturation(&bagged, 58.0, 59.0) > 97.0);
    assert_eq!(bagged.channels[BREATH].peaks(0.9, 1.0).len(), 12);
}

#[test]
fn compressions_show_in_the_ecg_the_pressure_and_the_co2_at_their_rate() {
    for (per_minute, etco2, expected) in
        [(80.0, None, 15.0), (120.0, Some(9.0), 9.0), (100.0, Some(40.0), 20.0)]
    {
        let settings: Vec<_> = [(CprPerMin, per_minute)]
            .into_iter()
            .chain(etco2.map(|own| (EtCo2MmHg, own)))
            .collect();
        let mut model = bedside(Asystole, &settings);
        let record = record(&mut model, 60.0);
        let [ecg, artery, co2] = [ECG, ARTERY, CO2].map(|index| &record.channels[index]);
        let pushes = artery.peaks(50.0, 0.2);
        assert_eq!(
            [pushes.len(), record.times(EventKind::Compression).len()],
            [per_minute as usize; 2]
        );
        assert!(pushes.iter().all(|push| (60.0..90.0).contains(&push.value)));
        assert_between(artery.min(), 18.0, 26.0);
        assert_between(ecg.tone(f64::from(per_minute) / 60.0), 0.5, 1.5);
        assert_eq!(end_tidal(co2).len(), 9);
        assert_near(co2.max(), expected, 1.0);
        assert_near(
            metric(&model, Metric::SystolicMmHg),
            mean(&pushes.iter().map(|own| own.value).collect::<Vec<_>>()),
            8.0,
        );
    }
}

#[test]
fn a_shock_saturates_the_ecg_which_is_back_within_four_seconds() {
    let (mut shocked, mut spared) = (bedside(Vfib, &[]), bedside(Vfib, &[]));
    for model in [&mut shocked, &mut spared] {
        record(model, 2.0);
    }
    shocked.shock().unwrap();
    let (shocked, spared) = (record(&mut shocked, 8.0), record(&mut spared, 8.0));
    let ecg = &shocked.channels[ECG];
    assert_eq!(shocked.times(EventKind::Shock), [2.0]);
    assert_eq!([ecg.between(0.0, 0.14).min(), ecg.between(0.2, 0.7).max()], [5.0, -5.0]);
    let left = ecg.minus(&spared.channels[ECG]);
    assert!(left.at(1.5) < -1.0 && left.between(4.0, 8.0).reach() < 0.01);
    let refusal = model(Condition::Patient(Vfib), 250.0, &[]).shock().unwrap_err();
    assert_eq!(refusal.to_string(), "only the signal bedside can be shocked");
}

#[test]
fn a_pacer_captures_from_its_threshold_and_gives_a_pulse_at_its_rate() {
    for (rhythm, own_beats) in [(AvBlock3, 35), (Bradycardia, 50), (VentricularStandstill, 0)] {
        let mut model = bedside(
            rhythm,
            &[(PacerRateBpm, 80.0), (CaptureThresholdMa, 70.0), (PacerCurrentMa, 69.0)],
        );
        let beats = |record: &Record| record.channels[ARTERY].peaks(70.0, 0.35).len() as f64;
        let weak = record(&mut model, 60.0);
        assert_near(beats(&weak), own_beats.into(), 1.0);
        assert!(weak.times(EventKind::Pace).len() >= 49);
        assert_eq!(weak.label_near(EventKind::Pace, 30.0), "non-capture");

        model.set(PacerCurrentMa, 70.0).unwrap();
        record(&mut model, 20.0);
        let paced = record(&mut model, 60.0);
        let complexes = paced.channels[ECG].map(|mv| -mv).peaks(0.9, 0.3);
        assert_near(beats(&paced), 80.0, 1.0);
        assert!(complexes.windows(2).all(|pair| (pair[1].time - pair[0].time - 0.75).abs() < 0.01));
        assert_eq!(paced.label_near(EventKind::RPeak, 30.0), "/");
        assert_near(metric(&model, Metric::HeartRateBpm), 80.0, 0.1);

        model.set(PacerRateBpm, 0.0).unwrap();
        record(&mut model, 20.0);
        assert_near(metric(&model, Metric::HeartRateBpm), own_beats.into(), 0.5);
    }
}

#[test]
fn a_pacer_waits_for_a_faster_heart_fills_its_pauses_and_cannot_capture_fibrillation() {
    let pacer = [(PacerRateBpm, 50.0)];
    assert!(record(&mut bedside(Normal, &pacer), 20.0).times(EventKind::Pace).is_empty());
    let pauses = record(&mut bedside(SinusPause, &pacer), 60.0);
    assert_between(pauses.times(EventKind::Pace).len() as f64, 3.0, 5.0);
    assert!(pauses.times(EventKind::RPeak).windows(2).all(|pair| pair[1] - pair[0] < 1.3));
    let fibrillation = record(&mut bedside(Vfib, &pacer), 20.0);
    assert!(
        fibrillation.times(EventKind::RPeak).is_empty()
            && fibrillation.channels[ARTERY].max() < 15.0
    );
    // In asystole there is capture, and no pulse unless one is asked for.
    let asystole = record(&mut bedside(Asystole, &pacer), 20.0);
    assert!(asystole.times(EventKind::RPeak).len() >= 16 && asystole.channels[ARTERY].max() < 15.0);
}
