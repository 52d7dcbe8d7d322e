//! Rarer rhythms, whose criteria are found alike in the textbook patient and in drawn subjects.

use biosim_core::EcgCondition::*;
use biosim_core::Setting::*;
use biosim_core::{EventKind, Metric, SignalModel};

use crate::measure::*;
use crate::strip::*;
use crate::support::*;

#[test]
fn a_junctional_beat_is_early_and_narrow_with_an_inverted_p_close_before_it() {
    assert_found(Pjc, 25.0, |it| {
        some_and_all(it.each("J"), |(beat, before, _)| {
            before < 0.9 * it.median_rr()
                && beat.likeness > 0.95
                && it.p_before(beat).is_some_and(|(mv, ahead)| mv < 0.0 && ahead < 0.07)
        })
    });
}

#[test]
fn an_interpolated_beat_leaves_the_sinus_beats_where_they_were() {
    assert_found(InterpolatedPvc, 25.0, |it| {
        some_and_all(it.each("V"), |(beat, before, after)| {
            beat.likeness < 0.8 && before + after < 1.25 * it.median_rr()
        })
    });
}

#[test]
fn a_fusion_beat_has_a_short_pr_and_a_shape_between_the_other_two() {
    assert_found(FusionBeats, 25.0, |it| {
        some_and_all(it.each("F"), |(beat, ..)| {
            let ahead = |beat: &Beat| it.p_before(beat).map(|(_, ahead)| ahead);
            ahead(beat).is_some()
                && ahead(beat) < ahead(it.each("N")[0].0)
                && (it.each("V")[0].0.likeness..0.97).contains(&beat.likeness)
        })
    });
}

#[test]
fn atrial_tachycardia_is_fast_and_regular_after_inverted_p_waves() {
    assert_found(AtrialTachycardia, 8.0, |it| {
        mean(&it.rr) < 0.6
            && cv_percent(&it.rr) < 5.0
            && it.beats.iter().all(|beat| it.p_before(beat).is_some_and(|(mv, _)| mv < 0.0))
    });
}

#[test]
fn multifocal_atrial_tachycardia_is_irregular_with_three_or_more_shapes_of_p() {
    assert_found(MultifocalAtrialTachycardia, 15.0, |it| {
        let mut heights: Vec<f64> =
            it.beats.iter().filter_map(|beat| it.p_before(beat)).map(|(mv, _)| mv).collect();
        heights.sort_by(f64::total_cmp);
        let shapes = 1 + differences(&heights).iter().filter(|&&step| step > 0.04).count();
        mean(&it.rr) < 0.62 && cv_percent(&it.rr) > 7.0 && shapes >= 3
    });
}

#[test]
fn paroxysms_start_and_stop_abruptly_and_have_no_p_waves() {
    let lacks_p = |it: &Strip, run: &[f64]| {
        it.beats.iter().filter(|beat| it.p_before(beat).is_none()).count() >= run.len()
    };
    assert_found(ParoxysmalSvt, 40.0, |it| {
        some_and_all(it.runs("svt"), |run| {
            mean(&run) < 0.4 && cv_percent(&run) < 3.0 && lacks_p(it, &run)
        }) && it.beats.iter().all(|beat| beat.likeness > 0.9)
    });
    assert_found(ParoxysmalAfib, 55.0, |it| {
        some_and_all(it.runs("afib"), |run| {
            run.len() > 20 && cv_percent(&run) > 12.0 && lacks_p(it, &run)
        })
    });
}

#[test]
fn a_sick_sinus_is_slow_and_pauses_after_its_fast_spells() {
    assert_found(SickSinus, 50.0, |it| {
        let pauses_after_a_spell = it.rr.windows(2).any(|pair| pair[0] < 0.7 && pair[1] > 2.9);
        pauses_after_a_spell && it.rr.iter().filter(|rr| (1.05..2.0).contains(*rr)).count() > 10
    });
}

#[test]
fn variable_flutter_has_intervals_of_two_three_and_four_waves() {
    assert_found(VariableFlutter, 15.0, |it| {
        let wave = it.rr.iter().copied().fold(f64::MAX, f64::min) / 2.0;
        let has = |waves: f64| it.rr.iter().filter(|&rr| (rr / wave - waves).abs() < 0.02).count();
        let sawtooth_mv = it.record.channels[6].tone(1.0 / wave);
        (0.17..0.24).contains(&wave)
            && [2.0, 3.0, 4.0].map(has).iter().all(|&count| count > 0)
            && has(2.0) + has(3.0) + has(4.0) == it.rr.len()
            && sawtooth_mv > 0.01
    });
}

#[test]
fn every_other_p_wave_is_blocked_in_two_to_one_block() {
    assert_found(AvBlock2To1, 20.0, |it| {
        it.atria_are_regular()
            && (mean(&it.rr) / mean(&intervals(&it.p_waves())) - 2.0).abs() < 0.03
            && it.beats.iter().all(|beat| it.p_before(beat).is_some())
    });
}

#[test]
fn runs_of_vt_are_fast_and_wide_and_end_by_themselves() {
    assert_found(VtRuns, 35.0, |it| {
        some_and_all(it.runs("vt"), |run| run.len() >= 3 && mean(&run) < 0.5)
            && it.each("V").iter().all(|(beat, ..)| beat.likeness < 0.8)
            && it.symbols().contains("VVVN")
    });
}

#[test]
fn polymorphic_vt_changes_its_shape_from_beat_to_beat() {
    assert_found(PolymorphicVt, 10.0, |it| {
        let likenesses: Vec<f64> = it.beats.iter().map(|beat| beat.likeness).collect();
        mean(&it.rr) < 0.38
            && differences(&likenesses).iter().filter(|step| step.abs() > 0.4).count()
                > it.rr.len() / 3
    });
}

#[test]
fn slow_ventricular_rhythms_are_wide_and_have_no_p() {
    assert_found(AcceleratedIdioventricular, 10.0, |it| {
        (0.54..1.2).contains(&mean(&it.rr)) && it.qrs_s() > 0.12 && it.p_waves().is_empty()
    });
    assert_found(Agonal, 60.0, |it| {
        mean(&it.rr) > 2.8
            && cv_percent(&it.rr) > 8.0
            && it.qrs_s() > 0.195
            && it.record.channels[1].reach() < 1.0
    });
}

#[test]
fn ventricular_standstill_has_only_p_waves() {
    assert_found(VentricularStandstill, 12.0, |it| {
        it.atria_are_regular() && it.record.channels.iter().all(|lead| lead.reach() < 0.3)
    });
}

#[test]
fn a_demand_pacemaker_fires_only_after_its_escape_interval() {
    assert_found(PacedDemand, 25.0, |it| {
        let paced = it.each("/");
        let escape = paced.first().map_or(0.0, |(_, before, _)| *before);
        it.each("N").iter().all(|(beat, ..)| !it.follows_a_spike(beat))
            && some_and_all(paced, |(beat, before, _)| {
                it.follows_a_spike(beat)
                    && (before - escape).abs() < 0.002
                    && before > 1.1 * it.median_rr()
            })
    });
}

#[test]
fn a_pacemaker_that_fails_to_sense_keeps_its_rate_whatever_the_heart_does() {
    assert_found(PacedNonSense, 15.0, |it| {
        let is_in_a_beat =
            |spike: &&f64| it.beats.iter().any(|beat| (0.1..0.3).contains(&(**spike - beat.time)));
        it.spikes.len() > 8
            && cv_percent(&differences(&it.spikes)) < 1.0
            && it.spikes.iter().filter(is_in_a_beat).count() >= 4
            && it.symbols().contains("NN/NN/")
    });
}

#[test]
fn the_atria_beat_on_through_ventricular_beats() {
    for rhythm in [Vt, Torsades, PacedVentricular, Pvc, Couplet, Bigeminy, VtRuns] {
        assert_found(rhythm, 24.0, |it| {
            it.atria_are_regular() && it.symbols().contains(['V', '/'])
        });
    }
}

#[test]
fn metrics_describe_one_usual_beat_at_every_moment() {
    let names = [
        Metric::PrMs,
        Metric::QrsMs,
        Metric::QtMs,
        Metric::QtcMs,
        Metric::PMv,
        Metric::RMv,
        Metric::TMv,
    ];
    let usual = model(Normal, 250.0, &[]);
    for rhythm in [Bigeminy, Trigeminy, Couplet, MultifocalPvc, VtRuns, Pjc] {
        let mut model = model(rhythm, 250.0, &[]);
        for _ in 0..400 {
            record(&mut model, 0.052);
            for name in names {
                assert_near(
                    metric(&model, name),
                    metric(&usual, name),
                    0.01 * metric(&usual, name),
                );
            }
        }
    }
    for rhythm in [Afib, AvBlock2To1, Wenckebach] {
        let mut model = model(rhythm, 250.0, &[(QtcMs, 410.0)]);
        let onsets = record(&mut model, 240.0).times(EventKind::QrsOn);
        assert_near(metric(&model, Metric::QtcMs), 410.0, 0.1);
        assert_near(metric(&model, Metric::QtMs) / mean(&differences(&onsets)).sqrt(), 410.0, 3.0);
    }
    assert!(
        [Vt, Torsades, PolymorphicVt]
            .iter()
            .all(|&rhythm| model(rhythm, 250.0, &[]).metric(Metric::QtcMs).is_none())
    );
}
