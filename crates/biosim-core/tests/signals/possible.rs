//! No valid settings give a signal that a body could not, over subjects, rhythms, findings, sample
//! rates and live changes. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make the search longer.

use biosim_core::EventKind::*;
use biosim_core::Setting::{self, *};
use biosim_core::{EcgCondition, Finding, Signal, SignalModel, Stage, Territory};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::plausible::*;
use crate::story::*;
use crate::support::*;

/// Rhythms whose beats are all alike, with a P wave before each and nothing under them.
const STEADY: [EcgCondition; 11] = {
    use EcgCondition::*;
    [
        Normal,
        Tachycardia,
        Bradycardia,
        AvBlock1,
        StElevation,
        StDepression,
        Rbbb,
        Lbbb,
        Wpw,
        LongQt,
        AtrialTachycardia,
    ]
};

#[derive(Clone, Debug)]
struct Order {
    rhythm: EcgCondition,
    subject: Option<u32>,
    findings: Vec<(Finding, f32)>,
    bpm: f32,
    settings: Vec<(Setting, f32)>,
    /// Whether it is given to a heart that is already beating.
    is_live: bool,
}

fn order() -> impl Strategy<Value = Order> {
    let setting = (select(&[PrMs, QrsMs, QtMs, PMv, RMv, TMv, StMv][..]), place_in_range());
    let subject = proptest::option::weighted(0.7, any::<u32>());
    (select(&STEADY[..]), subject, findings(), 40.0..100.0f32, vec(setting, 1..4), any::<bool>())
        .prop_map(|(rhythm, subject, findings, bpm, settings, is_live)| Order {
            rhythm,
            subject,
            findings,
            bpm,
            settings,
            is_live,
        })
}

fn check_what_was_set(order: &Order) -> Result<(), TestCaseError> {
    let condition = order.rhythm.into();
    let mut model = model_of(condition, order.subject, 2000.0);
    record(&mut model, if order.is_live { 1.3 } else { 0.0 });
    model.configure(None, &[(HeartRateBpm, order.bpm), (HrvPercent, 0.0)]).unwrap();
    // Alternans makes every other beat smaller than what was set.
    let findings: Vec<_> =
        order.findings.iter().copied().filter(|(own, _)| *own != Finding::Alternans).collect();
    add_findings(&mut model, &findings, (Territory::Inferior, Stage::Acute));
    let mut set = Vec::new();
    for &(setting, place) in &order.settings {
        let value = value_at(condition, setting, place, true).unwrap();
        if try_to_set(&mut model, setting, value) {
            set.retain(|&(own, _)| own != setting);
            set.push((setting, f64::from(value)));
        }
    }
    let start_s = model.elapsed_us().unwrap() as f64 / 1e6;
    let record = record(&mut model, 8.0);
    let words = format!("{order:?}: {set:?} with {}", model.findings());
    let beats = beats(&record).map_err(|fault| TestCaseError::fail(fault + &words))?;
    let [.., before, beat, _] = &beats[..] else { return Err(TestCaseError::fail(words)) };
    let [on, peak, off] = beat.qrs.map(|time| time - start_s);
    let lead_ii = &record.channels[1];
    let bpm = 60.0 / (beat.qrs[0] - before.qrs[0]);
    prop_assert!((bpm / f64::from(order.bpm) - 1.0).abs() < 1e-4, "{bpm} bpm: {words}");

    let last_before = |kind| {
        record
            .times(kind)
            .into_iter()
            .map(|time| time - start_s)
            .rfind(|time| (peak - 0.5..peak).contains(time))
    };
    let t = beat.t.map(|t| t.map(|time| time - start_s));
    let extreme =
        |from: f64, to: f64, sign: f64| sign * lead_ii.between(from, to).map(|mv| sign * mv).max();
    // Where waves overlap, each is read with the other. A U wave comes after the T wave.
    let tail_s = if model.findings().has(Finding::Hypokalaemia) { 0.25 } else { 0.04 };
    let overlap =
        last_before(POn).zip(before.t).is_some_and(|(p_on, t)| p_on < t[2] - start_s + tail_s);
    for &(setting, value) in &set {
        let measured = match setting {
            PrMs => last_before(POn).map(|p_on| 1e3 * (on - p_on)),
            QrsMs => Some(1e3 * (off - on)),
            QtMs => t.map(|t| 1e3 * (t[2] - on)),
            PMv if overlap => None,
            PMv => last_before(POn).zip(last_before(POff)).map(|(p_on, p_off)| {
                // Its ends may lie on the tail of a T wave, or on a delta wave.
                let (margin, p_peak) = (0.2 * (p_off - p_on), last_before(PPeak).unwrap());
                extreme(
                    (p_on + margin).min(p_peak),
                    (p_off - margin).max(p_peak + 0.001),
                    value.signum(),
                )
            }),
            // A sine wave has no R wave apart from its T wave.
            RMv if overlap || model.findings().severity_percent(Finding::Hyperkalaemia) > 70 => {
                None
            }
            // An infarct can lift the J point to the top of the QRS, on a slope that samples would miss.
            RMv => Some(extreme(on, off - 0.0005, 1.0).max(lead_ii.at(off))),
            TMv if overlap => None,
            TMv => t.map(|t| lead_ii.at(t[1])),
            _ => Some(lead_ii.at(off + 0.06)),
        };
        let tolerance = if setting.unit() == "ms" { 0.1 } else { (0.02 * value.abs()).max(0.01) };
        if let Some(measured) = measured {
            prop_assert!((measured - value).abs() <= tolerance, "{setting} is {measured}: {words}");
        }
    }
    Ok(())
}

fn seeded_unless_asked() -> ProptestConfig {
    let asked = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    let rng_seed =
        if asked.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { asked.rng_seed };
    ProptestConfig { rng_seed, ..asked }
}

proptest! {
    #![proptest_config(seeded_unless_asked())]

    #[test]
    fn leads_keep_to_what_a_heart_can_make(story in story(&[Signal::Ecg], any_rate_hz())) {
        check_bounds(&play(&story))?;
    }

    #[test]
    fn pressures_and_light_keep_to_what_a_body_can_make(
        story in story(&[Signal::Patient, Signal::Bedside, Signal::Bedside], any_rate_hz()),
    ) {
        check_bounds(&play(&story))?;
    }

    #[test]
    fn a_moving_finger_lets_some_light_through(story in story(&[Signal::Ppg], 20.0..300.0f32)) {
        check_bounds(&play(&story))?;
    }

    #[test]
    fn waves_keep_their_order_and_a_sane_width(
        story in story(&[Signal::Ecg, Signal::Bedside], 20.0..100.0f32),
    ) {
        check_order(&play(&story))?;
    }

    #[test]
    fn each_complex_is_where_its_events_say(story in story(&[Signal::Ecg], 900.0..1500.0f32)) {
        check_events_against_waves(&play(&story))?;
    }

    #[test]
    fn what_was_set_is_what_is_measured(order in order()) {
        check_what_was_set(&order)?;
    }
}

#[test]
fn orders_that_a_long_search_found_are_met() {
    use biosim_core::EcgCondition::*;
    use biosim_core::Finding::{Digoxin, Hyperkalaemia, Infarct};

    #[rustfmt::skip]
    let orders: [(_, _, &[_], _, &[_], _); _] = [
        (Normal, 2280621710, &[(Infarct, 1.0)], 40.0, &[(RMv, 0.0), (QrsMs, 0.0)], false),
        (Normal, 646642605, &[(Infarct, 0.81544745)], 61.87009, &[(RMv, 0.0)], true),
        (Lbbb, 58727695, &[(Infarct, 1.0)], 40.0, &[(TMv, 0.0), (QtMs, 0.0)], false),
        (Rbbb, 51414655, &[(Infarct, 1.0)], 40.0, &[(TMv, 0.0), (QtMs, 0.0)], false),
        (Rbbb, 1600640481, &[(Infarct, 1.0)], 40.0, &[(TMv, 0.0), (QtMs, 0.0)], false),
        (Lbbb, 833717613, &[(Hyperkalaemia, 1.0)], 40.0, &[(TMv, 0.0), (QtMs, 0.0)], false),
        (Rbbb, 2639975149, &[(Hyperkalaemia, 0.44935605), (Infarct, 1.0)], 40.0, &[(QtMs, 0.0), (TMv, 0.0)], false),
        (Lbbb, 636618910, &[(Hyperkalaemia, 1.0)], 40.0, &[(TMv, 0.0), (RMv, 1.0), (QtMs, 0.22603805)], false),
        (Lbbb, 729590101, &[(Hyperkalaemia, 1.0)], 40.0, &[(QtMs, 0.3281277), (TMv, 1.0)], false),
        (Bradycardia, 1510419348, &[(Hyperkalaemia, 0.33668995), (Infarct, 1.0)], 70.97034, &[(RMv, 0.0)], true),
        (AvBlock1, 1362379469, &[(Infarct, 1.0), (Digoxin, 1.0)], 40.0, &[(QtMs, 0.0), (RMv, 0.0)], false),
        (Lbbb, 619452573, &[(Infarct, 0.83302724)], 60.42856, &[(RMv, 0.0), (QrsMs, 0.0)], true),
        (Normal, 3120616498, &[(Infarct, 1.0), (Digoxin, 1.0)], 74.34253, &[(PrMs, 0.0), (RMv, 0.0), (QtMs, 1.0)], false),
        (Lbbb, 539212542, &[(Infarct, 1.0)], 40.0, &[(RMv, 0.023314407), (PrMs, 0.84316325)], false),
    ];
    for (rhythm, subject, findings, bpm, settings, is_live) in orders {
        let (subject, findings, settings) = (Some(subject), findings.to_vec(), settings.to_vec());
        check_what_was_set(&Order { rhythm, subject, findings, bpm, settings, is_live }).unwrap();
    }
}

#[test]
fn stories_that_a_long_search_found_are_possible() {
    let wide = "st=0.13993359 q-mv=-1.4384912 lafb infarct=68 territory=posterior stage=evolved";
    let stories: [(_, _, &[_]); _] = [
        ("ecg/rbbb", Some(242_543_007), &[(wide, 3.0)]),
        ("ecg/torsades", Some(3_403_271_893), &[("hrv=2", 10.0)]),
        ("ecg/torsades", Some(4_223_164_114), &[("hrv=2", 10.0)]),
        ("ecg/r-on-t", None, &[("hr=10", 0.3556), ("hr=360", 3.0)]),
        (
            "ecg/r-on-t",
            Some(2_797_976_573),
            &[("hr=10 finding=lbbb", 6.0), ("episodes=60 hr=360 hyperkalaemia=52", 3.0)],
        ),
    ];
    for (condition, subject, steps) in stories {
        let played = Played::of_steps(condition, subject, 900.0, steps);
        check_order(&played).unwrap();
        let tallest_mv = played
            .record
            .channels
            .iter()
            .map(|lead| lead.max().max(-lead.min()))
            .fold(0.0, f64::max);
        assert!(
            tallest_mv < if condition == "ecg/rbbb" { 2.0 } else { 6.5 },
            "{tallest_mv} mV:{}",
            played.words
        );
    }
}
