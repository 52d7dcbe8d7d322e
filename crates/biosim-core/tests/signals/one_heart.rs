//! The heart that takes findings is the plain textbook heart until it has one, and then changes only
//! in what the finding names.

use biosim_core::EventKind::*;
use biosim_core::Setting::*;
use biosim_core::{
    Condition, Ecg, EcgCondition, Leads, Model, Patient, Signal, SignalModel, Subject,
    TwelveLeadEcg,
};

use crate::plausible::check_order;
use crate::sheet::Sheet;
use crate::story::Played;
use crate::support::*;

fn textbook(condition: impl Into<Condition>, leads: Leads, rate_hz: f32) -> Model {
    Model::new(condition.into(), None, leads, rate_hz).unwrap()
}

/// Through changes of rate, heights and rhythm.
fn life(mut model: impl SignalModel) -> Record {
    let mut life = record(&mut model, 8.0);
    for settings in [&[(HeartRateBpm, 95.0)][..], &[(RMv, 1.5), (TMv, -0.2), (QrsMs, 110.0)]] {
        settings.iter().for_each(|&(setting, value)| _ = model.set(setting, value));
        life.append(record(&mut model, 2.3));
    }
    change(&mut model, "bigeminy");
    life.append(record(&mut model, 3.0));
    life
}

#[track_caller]
fn assert_same(a: &Record, b: &Record, what: impl std::fmt::Display) {
    assert_eq!(a.channels.len(), b.channels.len());
    for (a, b) in a.channels.iter().zip(&b.channels) {
        assert!(a.values == b.values, "{what} differs by {}", a.minus(b).reach());
    }
    assert!(a.events == b.events, "{what} has other events");
}

#[test]
fn with_no_finding_it_gives_the_plain_models_bits() {
    for &rhythm in EcgCondition::ALL {
        let (one, twelve) = (Leads::One, Leads::Twelve);
        let plain = life(Ecg::new(rhythm, 250.0).unwrap());
        assert_same(&life(textbook(rhythm, one, 250.0)), &plain, rhythm);
        let plain = life(TwelveLeadEcg::new(rhythm, 250.0).unwrap());
        assert_same(&life(textbook(rhythm, twelve, 250.0)), &plain, rhythm);
        let plain = life(Patient::new(rhythm, 250.0).unwrap());
        assert_same(&life(textbook(Condition::Patient(rhythm), one, 250.0)), &plain, rhythm);
    }
}

#[test]
fn an_atrial_finding_leaves_the_ventricles_alone() {
    for condition in ["ecg/st-elevation", "ecg/normal", "ecg/lbbb"] {
        let [plain, enlarged] = ["hr=60", "hr=60 left-atrial"]
            .map(|words| Played::of_steps(condition, None, 1000.0, &[(words, 4.0)]).record);
        let (on, off) = (plain.times(QrsOn)[1], plain.times(TOff)[1]);
        let later = enlarged.times(QrsOn)[1] - on;
        for (a, b) in plain.channels.iter().zip(&enlarged.channels) {
            let (a, b) = (a.between(on + 0.01, off), b.between(on + 0.01 + later, off + later));
            assert_between(a.minus(&b).reach(), 0.0, 0.005);
        }
        assert!(plain.channels[6].minus(&enlarged.channels[6]).reach() > 0.05);
    }
}

#[test]
fn dextrocardia_only_exchanges_the_limb_leads() {
    for rhythm in [EcgCondition::StElevation, EcgCondition::Pvc, EcgCondition::Vt] {
        let (mut plain, mut mirrored) =
            (textbook(rhythm, Leads::Twelve, 500.0), textbook(rhythm, Leads::Twelve, 500.0));
        change(&mut mirrored, "dextrocardia");
        let (plain, mirrored) = (record(&mut plain, 6.0), record(&mut mirrored, 6.0));
        assert_between(plain.channels[2].minus(&mirrored.channels[1]).reach(), 0.0, 0.001);
    }
}

#[test]
fn a_finding_that_comes_live_makes_no_jump_and_no_second_peak() {
    for (condition, frames) in [("ecg/wpw", 7370), ("ecg/st-elevation", 6822)] {
        for later in (0..1600).step_by(67) {
            let steps = [("", f64::from(frames + later) / 2000.0), ("hypokalaemia", 3.0)];
            let played = Played::of_steps(condition, None, 2000.0, &steps);
            check_order(&played).unwrap();
            let peaks = played.record.times(RPeak);
            assert!(peaks.windows(2).all(|pair| pair[1] - pair[0] > 0.5), "{peaks:?}");
            let lead_ii = &played.record.channels[1];
            assert!(lead_ii.largest_step() <= 1.1 * lead_ii.between(0.0, 3.0).largest_step());
        }
    }
}

#[test]
fn a_finding_that_goes_leaves_the_textbook_beat() {
    let mut model = textbook(EcgCondition::Normal, Leads::Twelve, 2000.0);
    change(&mut model, "lvh hyperkalaemia=60");
    record(&mut model, 3.0);
    change(&mut model, "lvh=off hyperkalaemia=off");
    model.reset();
    let (after, plain) = (
        Sheet::new(&mut model),
        Sheet::new(&mut TwelveLeadEcg::new(EcgCondition::Normal, 2000.0).unwrap()),
    );
    assert!(after.lead("V5").values == plain.lead("V5").values);
}

#[test]
fn twelve_leads_stand_in_the_place_of_a_patients_lead_ii() {
    for signal in [Signal::Patient, Signal::Bedside] {
        for subject in [None, Some(Subject::drawn(4))] {
            let [one, twelve] = [Leads::One, Leads::Twelve].map(|leads| {
                let condition = signal.condition("pvc").unwrap();
                record(&mut Model::new(condition, subject.as_ref(), leads, 250.0).unwrap(), 20.0)
            });
            assert_eq!(twelve.channels.len(), one.channels.len() + 11);
            assert_between(one.channels[0].minus(&twelve.channels[1]).reach(), 0.0, 0.001);
            for (a, b) in one.channels[1..].iter().zip(&twelve.channels[12..]) {
                assert!(a.values == b.values);
            }
            let [i, ii, iii] = [0, 1, 2].map(|lead| &twelve.channels[lead]);
            assert!(i.reach() > 0.2 && ii.minus(i).minus(iii).reach() < 1e-5);
        }
    }
}
