//! Combinations at the edge of what is valid, each of which is easy to make impossible. A failure
//! of a property in `possible.rs` is kept here.

use biosim_core::EventKind::*;
use biosim_core::{EcgCondition, Leads, Model, Setting, SignalModel, Subject, TwelveLeadEcg};

use crate::plausible::*;
use crate::sheet::Sheet;
use crate::story::Played;
use crate::support::*;

#[track_caller]
fn possible(condition: &str, subject: Option<u32>, steps: &[(&str, f64)]) -> Played {
    let played = Played::of_steps(condition, subject, 1000.0, steps);
    check_bounds(&played).unwrap();
    if played.channel_names[0] == "I" {
        check_order(&played).unwrap();
    }
    played
}

fn reach_mv(played: &Played) -> f64 {
    played.record.channels[..12].iter().map(|lead| lead.reach()).fold(0.0, f64::max)
}

#[test]
fn an_st_shift_with_no_room_for_it_gives_way() {
    for (condition, subject, words) in [
        ("ecg/st-elevation", None, "hr=180 hyperkalaemia=100"),
        ("ecg/st-elevation", Some(7), "hr=200 lbbb=on"),
        ("ecg/st-depression", None, "hr=250 rbbb=on"),
    ] {
        assert_between(reach_mv(&possible(condition, subject, &[(words, 6.0)])), 0.5, 4.0);
    }
    possible("ecg/st-elevation", Some(0), &[("hyperkalaemia=100 hr=40 t-mv=0.25", 6.0)]);
    possible("ecg/wpw", Some(549_504_953), &[("", 1.3), ("hr=40 t-mv=0.6 st=-0.1", 6.0)]);
}

#[test]
fn a_set_r_wave_does_not_blow_up_the_other_leads() {
    for subject in [147].into_iter().chain(0..40) {
        for (condition, words) in
            [("ecg/lbbb", "r-mv=1"), ("ecg/vt", "r-mv=1"), ("ecg/normal", "lafb r-mv=1")]
        {
            possible(condition, Some(subject), &[(words, 2.0)]);
        }
    }
}

#[test]
fn a_p_wave_has_the_sign_that_was_set() {
    for (subject, p_mv) in [(None, 0.2), (None, -0.2), (Some(3), 0.2)] {
        let words = format!("hr=100 p-mv={p_mv}");
        let record = possible("ecg/atrial-tachycardia", subject, &[(&words, 5.0)]).record;
        assert_near(record.channels[1].at(record.times(PPeak)[4]), p_mv, 0.01);
    }
    let record =
        possible("ecg/long-qt", Some(2_189_516_001), &[("", 1.3), ("hr=50 p-mv=0.05", 8.0)]).record;
    assert_near(record.channels[1].at(record.times(PPeak)[5]), 0.05, 0.01);
}

#[test]
fn fast_beats_do_not_overlap() {
    possible("ecg/vt", None, &[("hr=250 hyperkalaemia=70", 6.0)]);
    possible("ecg/polymorphic-vt", Some(3_863_366_729), &[("hr=271.284", 20.0)]);
    possible("ecg/trigeminy", Some(1_674_099_375), &[("hr=360", 6.0)]);
    possible("bedside/idioventricular", Some(1_359_883_790), &[("pacer-rate=200", 8.0)]);
    possible("ecg/bigeminy", Some(205_629_853), &[("", 4.25), ("hr=360", 4.0)]);
    possible("ecg/paced-non-sense", Some(2_810_824_572), &[("", 4.25), ("hr=238.37", 4.0)]);
}

#[test]
fn a_peaked_t_wave_at_a_high_rate_is_no_spike() {
    let record = possible("ecg/svt", None, &[("hr=250 hyperkalaemia=100", 4.0)]).record;
    let Beat { qrs, t: Some(t), .. } = beats(&record).unwrap()[8] else { panic!("no T wave") };
    assert_between(t[2] - t[0], 0.04, 0.12);
    let height = |wave: [f64; 3]| record.channels[1].between(wave[0], wave[2]).reach();
    assert!(height(t) < height(qrs), "{} mV beside a QRS of {}", height(t), height(qrs));
}

#[test]
fn a_normal_subject_has_normal_intervals() {
    for number in [69_460, 69_114, 84_399].into_iter().chain(0..1500) {
        let record = record(&mut person(number, EcgCondition::Normal, 20.0, &[]), 5.0);
        let (beats, p_on) = (beats(&record).unwrap(), record.times(POn));
        let (before, Beat { qrs, t, .. }) = (&beats[1], &beats[2]);
        let pr = qrs[0] - p_on.into_iter().rfind(|&on| on < qrs[0]).unwrap();
        let qtc = (t.unwrap()[2] - qrs[0]) / (qrs[0] - before.qrs[0]).cbrt();
        let is_normal =
            (0.12..=0.2).contains(&pr) && qrs[2] - qrs[0] < 0.12 && (0.34..0.47).contains(&qtc);
        assert!(is_normal, "subject {number}: PR {pr}, QRS {}, QTc {qtc}", qrs[2] - qrs[0]);
    }
}

#[test]
fn the_textbook_p_wave_has_two_phases_in_v1() {
    let mut model = Model::new(EcgCondition::Normal.into(), None, Leads::Twelve, 2000.0).unwrap();
    let p = Sheet::new(&mut model).p("V1");
    let (up, down) = (p.highest(0.0, p.duration()), p.lowest(0.0, p.duration()));
    assert!(up.time < down.time);
    assert_between(p.max(), 0.03, 0.1);
    assert_between(p.min(), -0.1, -0.02);
}

#[test]
fn the_textbook_t_wave_is_as_wide_as_a_typical_persons() {
    fn width_at_half_height_s(mut model: impl SignalModel) -> f64 {
        let sheet = Sheet::new(&mut model);
        let t = sheet.levelled("II").between(sheet.qrs_off + 0.04, sheet.t_off);
        let half_mv = t.max() / 2.0;
        t.values.iter().filter(|&&mv| mv > half_mv).count() as f64 / t.rate
    }
    let textbook =
        width_at_half_height_s(TwelveLeadEcg::new(EcgCondition::Normal, 2000.0).unwrap());
    let people = (0..100).map(|number| {
        width_at_half_height_s(twelve_leads_of(
            number,
            EcgCondition::Normal,
            2000.0,
            &[(Setting::HeartRateBpm, 75.0)],
        ))
    });
    let narrower = people.filter(|&width| width < textbook).count();
    assert!((40..70).contains(&narrower), "{narrower} of 100 have one narrower than {textbook} s");
}

#[test]
fn pressures_stay_those_of_a_body() {
    let abp = |played: Played| played.record.channels[15].clone();
    let high = abp(possible("bedside/av-block-3", Some(1_729_558_395), &[("diastolic=200", 20.0)]));
    assert_between(high.max(), 220.0, 310.0);
    let words = "damping=under systolic=120 diastolic=20 hr=200";
    assert_between(abp(possible("bedside/normal", None, &[(words, 20.0)])).min(), 0.0, 21.0);
    possible("bedside/normal", None, &[("systolic=300", 3.0), ("diastolic=10", 6.0)]);
}

#[test]
fn light_is_never_negative() {
    possible("bedside/normal", None, &[("pi=30 probe-motion=500", 60.0)]);
    possible("ppg/motion-artifact", Some(361_344_817), &[("motion=500 pi=30", 60.0)]);
}

#[test]
fn a_finding_is_taken_whatever_was_set_before_it() {
    for subject in 0..20 {
        let subject = Subject::drawn(subject);
        for (setting, value) in [(Setting::QtcMs, 200.0), (Setting::StMv, 0.2)] {
            let mut model =
                Model::new(EcgCondition::Normal.into(), Some(&subject), Leads::One, 100.0).unwrap();
            if model.configure(None, &[(Setting::HeartRateBpm, 130.0), (setting, value)]).is_ok() {
                change(&mut model, "hyperkalaemia=100 lbbb=on");
                assert_eq!(model.setting(setting), Some(value));
            }
        }
    }
}
