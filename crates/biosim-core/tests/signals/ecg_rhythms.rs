//! Each rhythm's textbook criteria, found in its samples.

use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{EventKind, FibrillationWaves as Waves, Metric, Setting, SignalModel};

use crate::delineate::*;
use crate::measure::*;
use crate::support::*;

struct Strip {
    record: Record,
    ecg: Trace,
    beats: Vec<Peak>,
    rr: Vec<f64>,
}

impl Strip {
    fn of(rhythm: EcgCondition, settings: &[(Setting, f32)], seconds: f64) -> Self {
        let record = record(&mut model(rhythm, 1000.0, settings), seconds);
        let ecg = record.channels[0].clone();
        let beats = qrs_peaks(&without_spikes(&ecg));
        Self { rr: intervals(&beats), record, ecg, beats }
    }

    fn symbols(&self) -> String {
        self.beats.iter().map(|beat| self.record.label_near(EventKind::RPeak, beat.time)).collect()
    }

    /// `V` for each wide beat and `N` for each narrow one, as measured.
    fn widths(&self) -> String {
        self.beats
            .iter()
            .map(|&beat| if width(&self.ecg, beat) > 0.12 { 'V' } else { 'N' })
            .collect()
    }

    fn assert_regular(&self, bpm: f64, width: char) {
        assert_near(per_minute(&self.beats), bpm, 1e-4 * bpm);
        assert!(deviation(&self.rr) < 0.002);
        assert!(self.widths().chars().all(|each| each == width), "{}", self.widths());
    }

    fn assert_no_p(&self) {
        assert!(p_peaks(&self.ecg).is_empty() && self.record.times(EventKind::PPeak).is_empty());
    }

    /// The time from each P peak to an R peak that follows before the next P.
    fn conduction(&self) -> Vec<Option<f64>> {
        let (first, last) = (self.beats[0].time, self.beats[self.beats.len() - 1].time);
        let p_times =
            times(&p_peaks(&self.ecg)).into_iter().filter(|time| (first..last).contains(time));
        p_times
            .map(|p| {
                self.beats
                    .iter()
                    .map(|beat| beat.time - p)
                    .find(|delay| (0.0..0.45).contains(delay))
            })
            .collect()
    }
}

/// A running median of 11 ms, which removes pacer spikes and leaves waves.
fn without_spikes(ecg: &Trace) -> Trace {
    let mut values = ecg.values.clone();
    for (index, window) in ecg.values.windows(11).enumerate() {
        if differences(window).iter().any(|step| step.abs() > 0.2) {
            let mut sorted = window.to_vec();
            sorted.sort_by(f64::total_cmp);
            values[index + 5] = sorted[5];
        }
    }
    Trace { rate: ecg.rate, values }
}

fn spikes(ecg: &Trace) -> Vec<Peak> {
    ecg.minus(&without_spikes(ecg)).peaks(0.5, 0.02)
}

#[test]
fn every_labelled_beat_is_in_the_samples_and_the_rate_metric_counts_them() {
    for &rhythm in EcgCondition::ALL.iter().filter(|rhythm| {
        ![Vfib, Asystole, VentricularStandstill, Torsades, PolymorphicVt].contains(rhythm)
    }) {
        // A P wave that falls on a QRS would move its peak.
        let mut model = model(rhythm, 1000.0, &[]);
        if model.setting(PMv).is_some() {
            model.set(PMv, 0.0).unwrap();
        }
        // Low complexes are made tall enough to be found.
        if [Lbbb, Agonal].contains(&rhythm) {
            model.set(RMv, 1.0).unwrap();
        }
        let record = record(&mut model, 70.0);
        let (found, labelled) =
            (qrs_peaks(&without_spikes(&record.channels[0])), record.times(EventKind::RPeak));
        assert_eq!(
            found.len(),
            labelled.iter().filter(|&&time| time > 0.7 && time < 69.3).count(),
            "{rhythm}"
        );
        assert!(
            found.iter().all(|beat| record.distance(EventKind::RPeak, beat.time) < 0.003),
            "{rhythm}"
        );
        assert_eq!(model.beat_count(), Some(labelled.len() as u64));
        let recent = differences(&labelled[labelled.len() - 13..]);
        assert_near(metric(&model, Metric::HeartRateBpm), 60.0 / mean(&recent), 0.001);
        assert_near(metric(&model, Metric::RrMs), 1e3 * recent[11], 0.001);
        assert_eq!(record.times(EventKind::Rhythm)[0], 0.0);
        assert_eq!(record.label_near(EventKind::Rhythm, 0.0), first_label(rhythm));
    }
}

#[test]
fn sinus_rhythms_have_one_p_for_each_qrs() {
    for (rhythm, bpm) in [
        (Normal, 75.0),
        (Tachycardia, 120.0),
        (Bradycardia, 50.0),
        (AvBlock1, 70.0),
        (LongQt, 65.0),
        (StDepression, 90.0),
    ] {
        let strip = Strip::of(rhythm, &[], 20.0);
        strip.assert_regular(bpm, 'N');
        assert_eq!(strip.conduction().into_iter().flatten().count(), strip.beats.len() - 1);
    }
    assert_near(per_minute(&Strip::of(StElevation, &[], 20.0).beats), 80.0, 0.008);
}

#[test]
fn afib_has_f_waves_no_p_and_uncorrelated_intervals() {
    let strip = Strip::of(Afib, &[], 600.0);
    assert_near(per_minute(&strip.beats), 100.0, 1.0);
    assert_near(cv_percent(&strip.rr), 25.0, 2.5);
    assert!(correlation(&strip.rr, &strip.rr[1..]).abs() < 0.1);
    // Averaging the beats removes the f-waves and would leave a P wave standing.
    let late: Vec<_> =
        strip.beats[1..].iter().zip(&strip.rr).filter(|(_, rr)| **rr > 0.62).collect();
    for before in [0.08, 0.12, 0.16, 0.2] {
        assert!(
            mean(
                &late.iter().map(|(beat, _)| strip.ecg.at(beat.time - before)).collect::<Vec<_>>()
            )
            .abs()
                < 0.01
        );
    }
    let mut model = model(Afib, 250.0, &[(HeartRateBpm, 10.0), (HrvPercent, 0.0)]);
    assert!(model.metric(Metric::PrMs).is_none() && model.metric(Metric::PMv).is_none());
    let between_beats = first_channel(&mut model, 6.0).between(1.2, 6.0);
    assert!(between_beats.spectrum(2.0).share(4.0, 9.0) > 0.7);
    assert_between(between_beats.rms(), 0.015, 0.06);
}

#[test]
fn afib_holds_its_rate_and_spread_across_its_clinical_range() {
    for (bpm, hrv) in [(60.0, 15.0), (60.0, 40.0), (100.0, 40.0), (180.0, 15.0), (180.0, 40.0)] {
        let strip = Strip::of(Afib, &[(HeartRateBpm, bpm), (HrvPercent, hrv)], 300.0);
        assert_near(per_minute(&strip.beats), bpm.into(), 0.02 * f64::from(bpm));
        assert_near(cv_percent(&strip.rr), hrv.into(), 0.1 * f64::from(hrv));
    }
}

#[test]
fn vfib_waxes_and_wanes_at_its_set_rate() {
    for bpm in [150.0, 240.0, 300.0, 450.0, 600.0] {
        for seed in 0..4 {
            let mut model = seeded(model(Vfib, 250.0, &[(HeartRateBpm, bpm)]), seed);
            let record = record(&mut model, 60.0);
            let ecg = &record.channels[0];
            assert_near(60.0 * ecg.spectrum(20.0).dominant_hz(), bpm.into(), 0.01 * f64::from(bpm));
            let sizes: Vec<f64> = (0..60)
                .map(|second| ecg.between(second.into(), f64::from(second) + 1.0).rms())
                .collect();
            assert!(cv_percent(&sizes) > 15.0);
            assert!(record.times(EventKind::RPeak).is_empty());
            assert!(Metric::ALL.iter().all(|&name| model.metric(name).is_none()));
        }
    }
    let size = |waves: Waves| {
        first_channel(&mut model(Vfib, 250.0, &[(FibrillationWaves, waves.into())]), 60.0).rms()
    };
    assert!(size(Waves::Coarse) > 0.2 && size(Waves::Fine) < 0.07);
}

#[test]
fn asystole_is_flat() {
    let mut model = model(Asystole, 250.0, &[]);
    let record = record(&mut model, 30.0);
    assert_eq!((record.channels[0].reach(), record.events.len()), (0.0, 1));
    assert_eq!((model.metric(Metric::HeartRateBpm), model.beat_count()), (None, Some(0)));
}

#[test]
fn a_pvc_is_early_wide_tall_and_compensated() {
    for (settings, each_minute) in [(&[][..], 6.0), (&[(EpisodesPerMin, 20.0)], 20.0)] {
        let strip = Strip::of(Pvc, settings, 300.0);
        assert_eq!(strip.widths(), strip.symbols());
        assert_near(strip.widths().matches('V').count() as f64, 5.0 * each_minute, 1.0);
        for three in strip.beats.windows(3).filter(|three| width(&strip.ecg, three[1]) > 0.12) {
            let [before, pvc, after] = [three[0], three[1], three[2]];
            assert!(pvc.time - before.time < 0.75 * 0.8 && pvc.value > 1.5);
            assert_near(width(&strip.ecg, pvc), 0.16, 0.004);
            assert_near(after.time - before.time, 1.6, 0.001);
            assert!(strip.ecg.largest(pvc.time + 0.1, pvc.time + 0.4).value < -0.3);
            assert!(p_peaks(&strip.ecg.between(before.time, pvc.time + 0.5)).is_empty());
        }
    }
}

#[test]
fn ectopic_beats_come_in_their_patterns() {
    assert!(Strip::of(Bigeminy, &[], 20.0).widths().starts_with(&"VN".repeat(10)));
    assert!(Strip::of(Trigeminy, &[], 20.0).widths().starts_with(&"NVN".repeat(7)));
    let couplets = Strip::of(Couplet, &[], 60.0).widths();
    assert_eq!((couplets.matches("NVVN").count(), couplets.matches('V').count()), (6, 12));

    let multifocal = Strip::of(MultifocalPvc, &[], 60.0);
    let wide: Vec<_> = multifocal.beats[1..]
        .iter()
        .zip(&multifocal.rr)
        .filter(|(beat, _)| beat.value.abs() > 1.5)
        .collect();
    assert!(wide.len() >= 11);
    for pair in wide.windows(2) {
        assert!(pair[0].0.value * pair[1].0.value < 0.0 && (pair[0].1 - pair[1].1).abs() > 0.05);
    }
}

#[test]
fn r_on_t_starts_before_the_t_wave_ends() {
    let strip = Strip::of(ROnT, &[], 60.0);
    let usual =
        Beat::around(&strip.ecg, strip.beats[strip.symbols().find("NNN").unwrap() + 1], 0.8);
    assert_eq!(strip.symbols().matches('r').count(), 6);
    for pair in strip.beats.windows(2).filter(|pair| pair[1].value > 1.5) {
        let t_peak = pair[0].time + usual.t.time - usual.r.time;
        assert!(strip.ecg.between(t_peak, pair[1].time).min() > 0.25);
        assert!(pair[1].time - t_peak < 0.11);
    }
}

#[test]
fn a_pac_is_early_and_narrow_with_an_odd_p_and_no_full_pause() {
    let strip = Strip::of(Pac, &[], 60.0);
    assert!(!strip.widths().contains('V'));
    let early: Vec<usize> =
        (0..strip.rr.len() - 1).filter(|&index| strip.rr[index] < 0.7).collect();
    assert_eq!(early.len(), 6);
    for index in early {
        let beat = strip.beats[index + 1];
        assert_between(strip.rr[index] + strip.rr[index + 1], 1.2, 1.5);
        assert!(strip.ecg.lowest(beat.time - 0.2, beat.time - 0.07).value < -0.1);
        assert_eq!(strip.record.label_near(EventKind::RPeak, beat.time), "A");
    }
}

#[test]
fn bundle_branch_blocks_are_wide_and_the_left_one_is_notched() {
    for (rhythm, symbol, expected_s) in [(Rbbb, 'R', 0.14), (Lbbb, 'L', 0.15)] {
        let strip = Strip::of(rhythm, &[(RMv, 1.0)], 10.0);
        assert_near(per_minute(&strip.beats), 75.0, 0.0075);
        assert!(strip.symbols().chars().all(|each| each == symbol));
        let centre = strip.beats[0].time;
        let waves = strip
            .ecg
            .map(f64::abs)
            .peaks(0.05, 0.005)
            .into_iter()
            .filter(|wave| (wave.time - centre).abs() < 0.1);
        let waves: Vec<Peak> =
            waves.map(|wave| strip.ecg.largest(wave.time - 0.002, wave.time + 0.002)).collect();
        let humps: Vec<&Peak> = waves.iter().filter(|wave| wave.value > 0.3).collect();
        assert_eq!(humps.len(), if rhythm == Lbbb { 2 } else { 1 });
        if let [first, second] = humps[..] {
            assert!(
                strip.ecg.lowest(first.time, second.time).value
                    < 0.85 * first.value.min(second.value)
            );
        }
        assert_near(
            strip.ecg.edge(waves[waves.len() - 1], 1) - strip.ecg.edge(waves[0], -1),
            expected_s,
            0.004,
        );
    }
}

#[test]
fn sinus_arrhythmia_follows_the_breath() {
    let strip = Strip::of(SinusArrhythmia, &[], 300.0);
    assert!(strip.conduction().iter().all(Option::is_some));
    assert_near(interval_spectrum(&strip.beats).dominant_hz(), 0.25, 0.01);
    assert!(
        strip
            .rr
            .chunks_exact(6)
            .all(|six| Trace { rate: 1.0, values: six.to_vec() }.largest_step() > 0.12)
    );
}

#[test]
fn a_sinus_pause_is_silent_and_as_long_as_set() {
    for (settings, pause) in [(&[][..], 3.0), (&[(PauseS, 5.5)], 5.5)] {
        let strip = Strip::of(SinusPause, settings, 300.0);
        let pauses: Vec<_> =
            strip.beats.iter().zip(&strip.rr).filter(|(_, rr)| **rr > 0.9).collect();
        assert_near(pauses.len() as f64, 20.0, 1.0);
        for (before, rr) in pauses {
            assert_near(*rr, pause, 0.001);
            assert!(strip.ecg.between(before.time + 0.45, before.time + rr - 0.3).reach() < 0.001);
        }
    }
}

#[test]
fn flutter_is_a_sawtooth_conducted_two_three_or_four_to_one() {
    for ratio in [2.0, 3.0, 4.0] {
        for settings in [[(ConductionRatio, ratio)], [(HeartRateBpm, 300.0 / ratio)]] {
            let strip = Strip::of(AtrialFlutter, &settings, 20.0);
            strip.assert_regular(300.0 / f64::from(ratio), 'N');
            // What is left when the same beats with no atrial waves are taken away.
            let ventricles =
                Strip::of(Junctional, &[(HeartRateBpm, 300.0 / ratio), (TMv, 0.08)], 20.0);
            let atria = strip.ecg.minus(&ventricles.ecg);
            assert_near(per_minute(&atria.map(|v| -v).peaks(0.1, 0.1)), 300.0, 0.03);
            let falling = differences(&atria.values).iter().filter(|&&step| step < 0.0).count();
            assert!(falling as f64 > 0.6 * atria.values.len() as f64);
        }
    }
}

#[test]
fn rhythms_from_below_the_sinus_node_are_regular_with_no_p() {
    for (rhythm, bpm, width, symbol) in [
        (Svt, 180.0, 'N', 'S'),
        (Junctional, 50.0, 'N', 'j'),
        (Idioventricular, 35.0, 'V', 'E'),
        (AcceleratedIdioventricular, 75.0, 'V', 'E'),
        (Vt, 180.0, 'V', 'V'),
    ] {
        // The atria of a VT have a test of their own.
        let strip = Strip::of(rhythm, if rhythm == Vt { &[(PMv, 0.0)] } else { &[] }, 30.0);
        strip.assert_regular(bpm, width);
        strip.assert_no_p();
        assert!(strip.symbols().chars().all(|each| each == symbol));
        assert!(cv_percent(&strip.beats.iter().map(|beat| beat.value).collect::<Vec<_>>()) < 0.1);
    }
}

#[test]
fn torsades_twists_around_the_baseline() {
    let strip = Strip::of(Torsades, &[(PMv, 0.0)], 30.0);
    let labelled = strip.record.times(EventKind::RPeak);
    assert_near(60.0 / mean(&differences(&labelled)), 230.0, 2.3);
    assert!(
        strip.beats.iter().all(|beat| strip.record.distance(EventKind::RPeak, beat.time) < 0.003)
    );
    let runs: Vec<&[Peak]> = strip.beats.chunk_by(|a, b| a.value * b.value > 0.0).collect();
    assert!(runs.len() >= 9);
    for run in &runs[1..runs.len() - 1] {
        assert_between(run.len() as f64, 5.0, 20.0);
        let middle = run[run.len() / 2].value.abs();
        assert!(middle > 1.4 * run[0].value.abs() && middle > 1.4 * run[run.len() - 1].value.abs());
    }
}

#[test]
fn second_degree_blocks_drop_a_qrs_under_regular_p_waves() {
    for rhythm in [Wenckebach, Mobitz2] {
        let strip = Strip::of(rhythm, &[], 40.0);
        let p_waves = p_peaks(&strip.ecg);
        assert!(intervals(&p_waves).iter().all(|pp| (pp - 0.8).abs() < 0.004));
        let blocked = p_waves
            .iter()
            .filter(|p| strip.record.label_near(EventKind::PPeak, p.time) == "blocked");
        assert_eq!(blocked.count(), 12);
        let conduction = strip.conduction();
        let groups: Vec<_> = conduction.split(Option::is_none).collect();
        assert!(groups.len() > 10);
        for group in &groups[1..groups.len() - 1] {
            let growth = differences(&group.iter().flatten().copied().collect::<Vec<_>>());
            match (rhythm, growth.as_slice()) {
                (Wenckebach, &[first, second]) => assert!(first > second && second > 0.03),
                (Mobitz2, &[first, second]) => assert!(first.abs() < 0.001 && second.abs() < 0.001),
                _ => panic!("{rhythm}: {growth:?}"),
            }
        }
    }
}

#[test]
fn complete_block_has_atria_and_ventricles_at_their_own_rates() {
    for (settings, atrial_bpm) in [(&[][..], 82.0), (&[(AtrialRateBpm, 97.0)], 97.0)] {
        let strip = Strip::of(AvBlock3, settings, 60.0);
        assert_near(per_minute(&strip.beats), 35.0, 0.01);
        let atria = strip.ecg.minus(&Strip::of(Idioventricular, &[], 60.0).ecg);
        let p_waves = p_peaks(&atria);
        assert_near(per_minute(&p_waves), atrial_bpm, 0.01);
        assert!(p_waves.iter().all(|p| strip.record.distance(EventKind::PPeak, p.time) < 0.001));
        let since_p = |beat: &Peak| {
            p_waves.iter().map(|p| beat.time - p.time).rfind(|delay| *delay > 0.0).unwrap()
        };
        assert!(deviation(&strip.beats.iter().map(since_p).collect::<Vec<_>>()) > 0.15);
    }
    assert_eq!(model(AvBlock3, 250.0, &[]).metric(Metric::PrMs), None);
}

#[test]
fn wpw_has_a_short_pr_and_a_delta_wave() {
    let strip = Strip::of(Wpw, &[], 10.0);
    let (ecg, r) = (&strip.ecg, strip.beats[0]);
    let (onset, p) = (ecg.edge(r, -1), ecg.highest(r.time - 0.25, r.time - 0.11));
    assert_near(onset - ecg.edge(p, -1), 0.1, 0.004);
    assert_near(ecg.edge(ecg.lowest(r.time, r.time + 0.06), 1) - onset, 0.13, 0.004);
    let (delta, upstroke) = (ecg.between(onset, onset + 0.04), ecg.between(onset + 0.04, r.time));
    assert!(delta.max() > 0.25 && delta.largest_step() < 0.3 * upstroke.largest_step());
}

#[test]
fn paced_beats_follow_their_spikes() {
    let after_spike = |strip: &Strip, wave: &Peak, within: f64| {
        spikes(&strip.ecg).iter().any(|spike| (0.0..within).contains(&(wave.time - spike.time)))
    };
    for (rhythm, paces_atria, paces_ventricles) in
        [(PacedAtrial, true, false), (PacedVentricular, false, true), (PacedDual, true, true)]
    {
        let strip = Strip::of(rhythm, if paces_atria { &[] } else { &[(PMv, 0.0)] }, 6.0);
        strip.assert_regular(70.0, if paces_ventricles { 'V' } else { 'N' });
        let p_waves: Vec<Peak> = p_peaks(&without_spikes(&strip.ecg))
            .into_iter()
            .filter(|p| strip.ecg.at(p.time + 0.01) > 0.1)
            .collect();
        assert_eq!(p_waves.len(), if paces_atria { 7 } else { 0 }, "{rhythm}");
        assert!(p_waves.iter().all(|p| after_spike(&strip, p, 0.07)));
        assert!(strip.beats.iter().all(|beat| after_spike(&strip, beat, 0.09) == paces_ventricles));
        assert_eq!(spikes(&strip.ecg).len(), strip.record.times(EventKind::Pace).len());
    }

    let strip = Strip::of(PacedNonCapture, &[(PMv, 0.0)], 60.0);
    let spikes = spikes(&strip.ecg);
    assert_near(per_minute(&spikes), 70.0, 0.007);
    let unanswered: Vec<_> = spikes
        .iter()
        .filter(|spike| strip.ecg.between(spike.time + 0.01, spike.time + 0.3).reach() < 0.01)
        .collect();
    assert_eq!(unanswered.len(), 12);
    assert!(
        unanswered
            .iter()
            .all(|spike| strip.record.label_near(EventKind::Pace, spike.time) == "non-capture")
    );
}

#[test]
fn accuracy_of_a_pacer_spikes_area_at_any_sample_rate() {
    let mut errors = Errors::default();
    for rate in [20.0, 50.0, 128.0, 250.0, 360.0, 1000.0, 4000.0, 48_000.0] {
        let [paced, unpaced] = [PacedAtrial, Normal]
            .map(|rhythm| record(&mut model(rhythm, rate, &[(HeartRateBpm, 71.0)]), 12.0));
        let spikes = paced.channels[0].minus(&unpaced.channels[0]);
        for time in &paced.times(EventKind::Pace)[1..12] {
            errors.percent(
                "spike area, %",
                1e3 * spikes.between(time - 0.3, time + 0.3).area(),
                3.0,
                0.5,
            );
        }
    }
}

#[test]
fn an_r_peak_is_never_the_shoulder_of_an_st_shift() {
    for (st_mv, axis) in [(0.25, -30.0), (0.5, -60.0), (-0.5, 150.0)] {
        let record = record(&mut model(Normal, 2000.0, &[(StMv, st_mv), (AxisDeg, axis)]), 3.0);
        let (peak, end) = (record.times(EventKind::RPeak)[1], record.times(EventKind::QrsOff)[1]);
        let [before, at, after] = [-0.003, 0.0, 0.003].map(|s| record.channels[0].at(peak + s));
        assert!(end - peak > 0.01 && (at - before) * (at - after) > 0.0, "{st_mv} mV at {axis}");
    }
}
