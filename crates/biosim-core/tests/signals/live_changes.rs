use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{
    Condition, EcgsynCondition, EmgCondition, EventKind, Metric, PpgCondition, RespCondition,
    SignalModel,
};

use crate::delineate::qrs_peaks;
use crate::measure::*;
use crate::support::*;

#[test]
fn gain_changes_within_five_milliseconds_and_moves_no_beat() {
    let conditions: [Condition; 4] = [
        Afib.into(),
        EcgsynCondition::Normal.into(),
        EmgCondition::High.into(),
        PpgCondition::Normal.into(),
    ];
    for condition in conditions {
        let (mut changed, mut twin) =
            (model(condition, 4000.0, &[]), model(condition, 4000.0, &[(AmplitudePercent, 200.0)]));
        record(&mut changed, 0.43);
        record(&mut twin, 0.43);
        changed.set(AmplitudePercent, 200.0).unwrap();
        let (after, expected) = (record(&mut changed, 5.0), record(&mut twin, 5.0));
        assert_eq!(after.events, expected.events);
        assert_eq!(after.channels[0].minus(&expected.channels[0]).between(0.005, 5.0).reach(), 0.0);
    }
}

#[test]
fn a_new_rate_holds_from_the_next_beat() {
    let kinds: [(Condition, EventKind); 3] = [
        (Normal.into(), EventKind::RPeak),
        (EcgsynCondition::Normal.into(), EventKind::RPeak),
        (PpgCondition::Normal.into(), EventKind::PulseOn),
    ];
    for (condition, kind) in kinds {
        for (from, to) in [(60.0, 150.0), (150.0, 40.0), (10.0, 100.0)] {
            for tenths in 10..20 {
                let (mut model, now) = (
                    model(condition, 500.0, &[(HeartRateBpm, from), (HrvPercent, 0.0)]),
                    f64::from(tenths) / 10.0,
                );
                let mut whole = record(&mut model, now);
                model.set(HeartRateBpm, to).unwrap();
                whole.append(record(&mut model, 25.0));
                // A beat that was already under way may still be followed by a stretched interval.
                let beats: Vec<f64> =
                    whole.times(kind).into_iter().filter(|&time| time > now).collect();
                assert!(
                    beats[0] - now < (60.0 / f64::from(to)).max(1.0) + 0.01,
                    "{condition:?} from {from} at {now}"
                );
                differences(&beats[1..])
                    .iter()
                    .for_each(|&rr| assert_near(rr, 60.0 / f64::from(to), 0.003));
                assert_near(metric(&model, Metric::HeartRateBpm), to.into(), 0.001 * f64::from(to));
                let trace = &whole.channels[0];
                assert!(trace.largest_step() < 0.2 * (trace.max() - trace.min()));
            }
        }
    }
}

/// Such a change keeps the QRS that was fitted before.
#[test]
fn a_new_rate_gives_the_beat_that_it_would_have_given_from_the_start() {
    use biosim_core::EcgCondition::{Lbbb, Normal, Rbbb, StElevation, Wpw};
    for (rhythm, bpm) in [
        (Normal, 50.0),
        (Normal, 150.0),
        (Lbbb, 120.0),
        (Wpw, 60.0),
        (Rbbb, 90.0),
        (StElevation, 120.0),
    ] {
        let mut changed = model(rhythm, 4000.0, &[(HrvPercent, 0.0)]);
        record(&mut changed, 2.0);
        changed.set(HeartRateBpm, bpm).unwrap();
        let fresh = model(rhythm, 4000.0, &[(HrvPercent, 0.0), (HeartRateBpm, bpm)]);
        let [changed, fresh] = [changed, fresh].map(|mut model| {
            let start_s = model.elapsed_us().unwrap() as f64 / 1e6;
            let record = record(&mut model, 8.0);
            let r_peak_s = record.times(EventKind::RPeak)[4] - start_s;
            (-300..500)
                .map(|ms| record.channels[0].at(r_peak_s + f64::from(ms) / 1e3))
                .collect::<Vec<_>>()
        });
        let worst_mv =
            changed.iter().zip(&fresh).map(|(one, other)| (one - other).abs()).fold(0.0, f64::max);
        assert!(worst_mv < 0.002, "{rhythm} at {bpm}: {worst_mv}");
    }
}

#[test]
fn a_new_shape_holds_from_the_next_beat_and_moves_none() {
    for hundredths in (100..180).step_by(3) {
        let now = f64::from(hundredths) / 100.0;
        let mut changed = model(Normal, 1000.0, &[(HrvPercent, 8.0)]);
        let mut whole = record(&mut changed, now);
        changed.set(RMv, 2.0).unwrap();
        whole.append(record(&mut changed, 6.0 - now));
        let twin = record(&mut model(Normal, 1000.0, &[(HrvPercent, 8.0)]), 6.0);
        assert_eq!(whole.times(EventKind::QrsOn), twin.times(EventKind::QrsOn));
        for beat in qrs_peaks(&whole.channels[0]) {
            let is_new = beat.value > 1.5;
            assert_near(beat.value, if is_new { 2.0 } else { 1.0 }, 0.01);
            assert!(if is_new { beat.time > now } else { beat.time < now + 0.12 });
        }
    }
}

#[test]
fn every_change_of_rhythm_is_seamless_and_marked_within_a_second() {
    let unpaced = |rhythm: EcgCondition| !rhythm.name().starts_with("paced");
    // Each run is marked too.
    let has_runs = |rhythm| [ParoxysmalSvt, ParoxysmalAfib, SickSinus, VtRuns].contains(&rhythm);
    for (row, &from) in EcgCondition::ALL.iter().enumerate() {
        for (column, &to) in EcgCondition::ALL.iter().enumerate().filter(|&(_, &to)| to != from) {
            let now = 1.0 + ((row * 37 + column * 101) % 1000) as f64 / 1000.0;
            let mut model = model(from, 2000.0, &[]);
            let mut whole = record(&mut model, now);
            model.set_condition(to.into()).unwrap();
            whole.append(record(&mut model, 4.0));
            let marks = whole.times(EventKind::Rhythm);
            assert!(
                (marks.len() == 2 || has_runs(to)) && (now - 1e-9..now + 1.0).contains(&marks[1]),
                "{from} to {to}: {marks:?}"
            );
            assert_eq!(whole.label_near(EventKind::Rhythm, marks[1]), first_label(to));
            if unpaced(from) && unpaced(to) {
                // A jump of 15 µV would bend the trace more than any wave does.
                let slope = Trace { rate: 2000.0, values: differences(&whole.channels[0].values) };
                assert!(slope.largest_step() < 0.015, "{from} to {to}: {}", slope.largest_step());
            }
            // The atria never fire twice in a row, and no QRS begins inside the last one.
            let least_pp = if [from, to]
                .iter()
                .any(|rhythm| [AtrialTachycardia, MultifocalAtrialTachycardia].contains(rhythm))
            {
                0.25
            } else {
                0.4
            };
            assert!(
                differences(&whole.times(EventKind::PPeak)).iter().all(|&pp| pp > least_pp),
                "{from} to {to}"
            );
            assert!(
                differences(&whole.times(EventKind::RPeak)).iter().all(|&rr| rr > 0.22),
                "{from} to {to}"
            );
            let has_p = model.condition().unwrap().limits(PMv).is_some();
            let last_p = whole.times(EventKind::POn).last().copied().unwrap_or(0.0);
            assert!(
                has_p || Condition::from(from).limits(AtrialRateBpm).is_some() || last_p < marks[1],
                "{from} to {to}"
            );
            let beats_after =
                whole.times(EventKind::RPeak).into_iter().filter(|&time| time > marks[1]).count();
            assert_eq!(
                beats_after == 0,
                [Vfib, Asystole, VentricularStandstill].contains(&to),
                "{from} to {to}"
            );
        }
    }
}

#[test]
fn ecgsyn_keeps_its_r_at_a_millivolt_through_a_change() {
    for settings in
        [&[(TWeight, 3.0)][..], &[(HeartRateBpm, 180.0)], &[(HeartRateBpm, 200.0), (TWeight, 2.0)]]
    {
        let mut model = model(EcgsynCondition::Normal, 4000.0, &[]);
        let mut whole = record(&mut model, 3.0);
        model.configure(None, settings).unwrap();
        whole.append(record(&mut model, 4.0));
        whole
            .times(EventKind::RPeak)
            .into_iter()
            .for_each(|time| assert_near(whole.channels[0].at(time), 1.0, 0.06));
        assert!(whole.channels[0].largest_step() < 0.05);
    }
}

#[test]
fn an_arrest_can_be_scripted() {
    let mut model = model(Normal, 500.0, &[(HeartRateBpm, 90.0), (AmplitudePercent, 120.0)]);
    let mut stage = |rhythm: EcgCondition| {
        model.set_condition(rhythm.into()).unwrap();
        (first_channel(&mut model, 12.0).between(1.0, 12.0), model.metric(Metric::HeartRateBpm))
    };
    let (sinus, _) = stage(Normal);
    assert_near(per_minute(&sinus.peaks(1.0, 0.1)), 75.0, 0.01);
    let (vt, rate) = stage(Vt);
    assert_eq!(vt.peaks(1.0, 0.1).len(), 33);
    assert_near(rate.unwrap().into(), 180.0, 0.02);
    // Now and then a P wave rides on a peak.
    assert_near(vt.max(), 1.2 * (1.6 + 0.15), 0.02);
    let (vf, rate) = stage(Vfib);
    assert!((vf.spectrum(4.0).dominant_hz() - 5.0).abs() < 0.3 && rate.is_none());
    assert_eq!(stage(Asystole).0.reach(), 0.0);
    assert_near(stage(Bradycardia).1.unwrap().into(), 50.0, 0.01);
}

#[test]
fn changes_to_a_pulse_or_a_breath_make_no_step() {
    let changes: [(Condition, &[_]); 5] = [
        (
            PpgCondition::Normal.into(),
            &[(DcMv, 1600.0), (Spo2Percent, 70.0), (PerfusionIndexPercent, 8.0)],
        ),
        (PpgCondition::MotionArtifact.into(), &[(PerfusionIndexPercent, 6.0)]),
        (Condition::Patient(Tachycardia), &[(TransitTimeMs, 50.0), (DepthPercent, 200.0)]),
        (RespCondition::Normal.into(), &[(BreathingRatePerMin, 40.0), (DepthPercent, 20.0)]),
        (RespCondition::Apnoea.into(), &[(ApnoeaS, 0.0)]),
    ];
    for (condition, settings) in changes {
        for now in [0.3, 1.7, 3.1, 22.0] {
            let mut model = model(condition, 4000.0, &[]);
            let mut whole = record(&mut model, now);
            model.configure(None, settings).unwrap();
            whole.append(record(&mut model, 5.0));
            for trace in
                whole.channels.iter().skip(usize::from(matches!(condition, Condition::Patient(_))))
            {
                assert!(
                    trace.largest_step() < 0.006 * (trace.max() - trace.min()),
                    "{condition:?} at {now}"
                );
            }
        }
    }
}

#[test]
fn a_muscle_takes_on_a_new_condition() {
    let mut model = model(EmgCondition::Neuropathy, 2000.0, &[]);
    for &condition in
        EmgCondition::ALL.iter().chain(&[EmgCondition::Neuropathy, EmgCondition::High])
    {
        record(&mut model, 0.37);
        model.set_condition(condition.into()).unwrap();
        let changed = first_channel(&mut model, 21.0).between(1.0, 21.0);
        let fresh = first_channel(&mut crate::support::model(condition, 2000.0, &[]), 21.0)
            .between(1.0, 21.0);
        assert_near(
            changed.rms() / fresh.rms(),
            1.0,
            if condition == EmgCondition::Fasciculation { 0.3 } else { 0.05 },
        );
        assert_near(changed.spectrum(0.5).median_hz() / fresh.spectrum(0.5).median_hz(), 1.0, 0.05);
    }
}

#[test]
fn a_faster_rate_cuts_a_compensatory_pause_short() {
    let mut model = model(Bigeminy, 500.0, &[(HeartRateBpm, 10.0)]);
    let before = record(&mut model, 4.2);
    assert_eq!(before.label_near(EventKind::RPeak, 4.2), "V");
    model.set(HeartRateBpm, 100.0).unwrap();
    assert!(first_channel(&mut model, 1.2).between(0.5, 1.2).max() > 0.9);
}

#[test]
fn an_arrest_is_no_diastole() {
    for minutes in [2.0, 40.0] {
        let mut patient = model(Condition::Patient(Normal), 20.0, &[]);
        record(&mut patient, 2.0);
        patient.set_condition(Asystole.into()).unwrap();
        record(&mut patient, 60.0 * minutes);
        patient.set_condition(Normal.into()).unwrap();
        let diastoles = (0..80).filter_map(|_| {
            patient.next_sample();
            patient.metric(Metric::DiastoleMs)
        });
        let diastoles: Vec<f32> = diastoles.collect();
        assert!(diastoles.len() > 20 && diastoles.iter().all(|ms| (400.0..1000.0).contains(ms)));
    }
}
