use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{Condition, EventKind, Metric, RespCondition, Setting, SignalModel};

use crate::delineate::{Pulse, pulses, qrs_peaks};
use crate::measure::*;
use crate::support::*;

const ECG: usize = 0;
const PPG: usize = 1;
const RESP: usize = 3;

fn patient(rhythm: EcgCondition, settings: &[(Setting, f32)], seconds: f64) -> Record {
    record(&mut model(Condition::Patient(rhythm), 500.0, settings), seconds)
}

/// Each QRS with the pulse whose foot is nearest to one transit time after it.
fn paired(record: &Record, transit_s: f64) -> Vec<(Peak, Pulse)> {
    let pulses = pulses(&record.channels[PPG], 0.08);
    let nearest = |beat: Peak| {
        let distance = |pulse: &&Pulse| (pulse.foot.time - beat.time - transit_s).abs();
        (beat, *pulses.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap())
    };
    let beats = qrs_peaks(&record.channels[ECG]).into_iter();
    beats.filter(|beat| beat.time < record.channels[ECG].duration() - 1.2).map(nearest).collect()
}

#[test]
fn its_ecg_is_the_ecg_models() {
    for &rhythm in EcgCondition::ALL {
        assert!(
            patient(rhythm, &[], 10.0).channels[ECG]
                == first_channel(&mut model(rhythm, 500.0, &[]), 10.0),
            "{rhythm}"
        );
    }
}

#[test]
fn accuracy_of_the_transit_time() {
    let mut errors = Errors::default();
    for rhythm in [Normal, SinusArrhythmia, Afib, Pvc, Wenckebach, Svt, Vt, AvBlock3] {
        for (settings, transit_s) in
            [(&[][..], 0.2), (&[(TransitTimeMs, 50.0)], 0.05), (&[(TransitTimeMs, 600.0)], 0.6)]
        {
            let record = patient(rhythm, settings, 30.0);
            for (beat, pulse) in paired(&record, transit_s) {
                errors.absolute(
                    "transit time, ms",
                    1e3 * (pulse.foot.time - beat.time),
                    1e3 * transit_s,
                    4.0,
                );
                assert!(record.distance(EventKind::PulseOn, pulse.foot.time) < 0.004);
            }
        }
    }
}

#[test]
fn a_regular_rhythm_gives_the_set_perfusion() {
    let mut model = model(
        Condition::Patient(Normal),
        500.0,
        &[(PerfusionIndexPercent, 2.5), (Spo2Percent, 90.0)],
    );
    let record = record(&mut model, 41.0);
    let perfusions: Vec<f64> =
        paired(&record, 0.2).iter().map(|(_, pulse)| pulse.perfusion_percent()).collect();
    assert_near(mean(&perfusions), 2.5, 0.025);
    let [infrared, red] =
        [1, 2].map(|channel| record.channels[channel].max() / record.channels[channel].min() - 1.0);
    assert_near(110.0 - 25.0 * red / infrared, 90.0, 0.1);
    assert_eq!(model.metric(Metric::Spo2Percent), Some(90.0));
    assert_eq!(model.metric(Metric::BreathingRatePerMin), Some(15.0));
}

#[test]
fn a_premature_beat_gives_a_weak_pulse() {
    for (rhythm, most) in [(Pvc, 0.45), (Pac, 0.75)] {
        let pairs = paired(&patient(rhythm, &[], 60.0), 0.2);
        let early: Vec<_> =
            pairs.windows(2).filter(|two| two[1].0.time - two[0].0.time < 0.7).collect();
        assert_eq!(early.len(), 6);
        assert!(early.iter().all(|two| two[1].1.height() < most * two[0].1.height()));
    }
}

#[test]
fn fibrillation_and_asystole_give_no_pulse() {
    for rhythm in [Vfib, Asystole] {
        assert_eq!(patient(rhythm, &[], 10.0).channels[PPG].map(|v| v - 1500.0).reach(), 0.0);
        let mut model = model(Condition::Patient(Normal), 500.0, &[]);
        record(&mut model, 2.9);
        model.set_condition(rhythm.into()).unwrap();
        let after = record(&mut model, 5.0);
        assert_eq!(after.channels[PPG].between(1.2, 5.0).map(|v| v - 1500.0).reach(), 0.0);
        assert!(after.channels[RESP].max() > 0.99);
        assert_eq!(model.metric(Metric::PerfusionIndexPercent), None);
    }
}

#[test]
fn one_breath_drives_the_rate_and_the_pulse_height() {
    let settings = [(BreathingRatePerMin, 10.0)];
    let record = patient(SinusArrhythmia, &settings, 120.0);
    let beats = qrs_peaks(&record.channels[ECG]);
    let volumes: Vec<f64> = beats
        .windows(2)
        .map(|two| record.channels[RESP].at((two[0].time + two[1].time) / 2.0))
        .collect();
    assert!(correlation(&volumes, &intervals(&beats)) < -0.85);

    let record = patient(Normal, &settings, 120.0);
    let (volumes, heights): (Vec<f64>, Vec<f64>) = paired(&record, 0.2)
        .iter()
        .map(|(_, pulse)| (record.channels[RESP].at(pulse.foot.time), pulse.height()))
        .unzip();
    assert!(correlation(&volumes, &heights) < -0.9);
}

#[test]
fn apnoea_stills_the_breathing_and_its_effects() {
    let record = patient(
        SinusArrhythmia,
        &[(ApnoeaS, 30.0), (BreathsBetweenApnoeas, 6.0), (LfHfRatio, 0.0)],
        60.0,
    );
    assert_eq!(
        (record.times(EventKind::ApnoeaOn), record.times(EventKind::ApnoeaOff)),
        (vec![24.0], vec![54.0])
    );
    assert_eq!(record.channels[RESP].between(24.0, 54.0).reach(), 0.0);
    let variation = |from: f64, to: f64| {
        cv_percent(&intervals(&qrs_peaks(&record.channels[ECG].between(from, to))))
    };
    assert!(variation(2.0, 24.0) > 10.0 && variation(26.0, 53.0) < 0.5);
}

#[test]
fn breathing_has_its_rate_depth_and_apnoeas() {
    use RespCondition as Resp;
    let cases = [
        (Resp::Normal, &[][..], 15.0, 1.0),
        (Resp::Tachypnoea, &[], 30.0, 0.6),
        (Resp::Bradypnoea, &[], 8.0, 1.0),
        (Resp::Normal, &[(BreathingRatePerMin, 47.3), (DepthPercent, 170.0)], 47.3, 1.7),
    ];
    for (condition, settings, each_minute, depth) in cases {
        let record = record(&mut model(condition, 200.0, settings), 120.0);
        let resp = &record.channels[0];
        let breaths = resp.peaks(0.3, 0.3);
        assert_near(per_minute(&breaths), each_minute, 1e-4 * each_minute);
        assert_near(resp.max(), depth, 0.001);
        assert_near(resp.min(), 0.0, 0.001);
        assert_eq!(breaths.len(), record.times(EventKind::BreathPeak).len());
        assert!(
            breaths.iter().all(|breath| record.distance(EventKind::BreathPeak, breath.time) < 0.01)
        );
        assert!(record.times(EventKind::BreathOn).iter().all(|&time| resp.at(time) < 0.001));
        let rising = differences(&resp.values).iter().filter(|&&step| step > 0.0).count();
        assert_near(rising as f64 / resp.values.len() as f64, 0.4, 0.01);
    }
    let apnoea = first_channel(&mut model(Resp::Apnoea, 50.0, &[]), 80.0);
    assert_eq!(apnoea.peaks(0.5, 1.0).len(), 10);
    assert_eq!(
        (apnoea.between(20.0, 40.0).reach(), apnoea.between(60.0, 80.0).reach()),
        (0.0, 0.0)
    );
}
