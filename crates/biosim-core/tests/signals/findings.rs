//! Each finding's criteria, found in the samples of the textbook patient and of drawn subjects.

use biosim_core::EcgCondition::{self, Normal};
use biosim_core::Finding::{self, *};
use biosim_core::{
    Artifacts, Ecg, Error, Findings, Metric, Setting, SignalModel, Stage, Subject, SubjectEcg,
    SubjectTwelveLeadEcg, Swap, Territory,
};

use crate::measure::*;
use crate::sheet::{LEADS, Sheet};
use crate::support::*;

const PEOPLE: u32 = 60;

fn heart(subject: &Subject, rhythm: EcgCondition, findings: Findings) -> SubjectTwelveLeadEcg {
    let mut heart = SubjectTwelveLeadEcg::new(subject, rhythm, 500.0).unwrap();
    heart.set_findings(findings).unwrap();
    heart
}

/// Each criterion by name, given a sheet with the findings and the same person's without.
type Criteria = Vec<(&'static str, bool)>;

macro_rules! criteria {
    ($($holds:expr),* $(,)?) => { vec![$((stringify!($holds), $holds)),*] };
}

#[track_caller]
fn assert_found(findings: Findings, criteria: impl Fn(&Sheet, &Sheet) -> Criteria) {
    assert_found_by(findings, &criteria);
}

/// Compiled once, and not for each finding.
#[track_caller]
#[inline(never)]
fn assert_found_by(findings: Findings, criteria: &dyn Fn(&Sheet, &Sheet) -> Criteria) {
    let missed_by = |subject: Subject| {
        let [sick, well] = [findings, Findings::NONE].map(|findings| {
            Sheet::new(&mut with(
                heart(&subject, Normal, findings),
                &[(Setting::HeartRateBpm, 64.0), (Setting::HrvPercent, 0.0)],
            ))
        });
        let missed = |sheet| {
            criteria(sheet, &well)
                .into_iter()
                .filter(|(_, holds)| !holds)
                .map(|(name, _)| name)
                .collect::<Vec<_>>()
        };
        (missed(&sick), missed(&well).is_empty())
    };
    assert_eq!(
        missed_by(Subject::textbook()),
        (Vec::new(), false),
        "the textbook patient with {findings}"
    );
    let (missed, in_health): (Vec<_>, Vec<_>) =
        (0..PEOPLE).map(|number| missed_by(Subject::drawn(number))).unzip();
    let missed: Vec<_> = missed.into_iter().filter(|missed| !missed.is_empty()).collect();
    println!("{findings}: in {} of {PEOPLE}", PEOPLE - missed.len() as u32);
    assert!(missed.len() as u32 <= PEOPLE / 10, "{findings}: {} missed {missed:?}", missed.len());
    assert!(
        in_health.iter().filter(|&&is_found| is_found).count() as u32 <= PEOPLE / 10,
        "{findings} is found in health"
    );
}

fn only(finding: Finding) -> Findings {
    Findings::NONE.with(finding)
}

fn all(leads: &str, holds: impl Fn(&str) -> bool) -> bool {
    leads.split(' ').all(holds)
}

fn count(leads: &str, holds: impl Fn(&str) -> bool) -> usize {
    leads.split(' ').filter(|lead| holds(lead)).count()
}

fn axis(sheet: &Sheet) -> f64 {
    sheet.axis_deg(Trace::area)
}

fn late(sheet: &Sheet, lead: &str) -> Trace {
    sheet.levelled(lead).between(sheet.qrs_on + 0.06, sheet.qrs_off)
}

#[test]
fn left_bundle_branch_block() {
    assert_found(only(Lbbb), |it, _| {
        criteria![
            it.qrs_ms() >= 120.0,
            it.s("V1") > 3.0 * it.r("V1") && it.t("V1") > 0.0 && it.j("V2") > 0.0,
            all("I V6", |lead| it.q(lead).1 < 0.07),
            count("I aVL V5 V6", |lead| late(it, lead).max() > 0.3) >= 2,
        ]
    });
}

#[test]
fn right_bundle_branch_block() {
    assert_found(only(Rbbb), |it, _| {
        criteria![
            it.qrs_ms() >= 120.0,
            late(it, "V1").max().max(late(it, "V2").max()) > 0.25,
            count("I V6", |lead| it.last_s_ms(lead) > 40.0) >= 1,
            late(it, "aVR").max() > 0.05,
        ]
    });
}

#[test]
fn incomplete_right_bundle_branch_block() {
    assert_found(only(IncompleteRbbb), |it, _| {
        criteria![
            (110.0..120.0).contains(&(1e3 * (it.qrs_off - it.qrs_on))) && it.qrs_ms() > 100.0,
            it.pattern("V1").to_lowercase().ends_with("sr") && late(it, "V1").max() > 0.2,
            all("I V6", |lead| late(it, lead).min() < -0.1),
        ]
    });
}

#[test]
fn left_anterior_fascicular_block() {
    assert_found(only(Lafb), |it, _| {
        criteria![
            (-90.0..-45.0).contains(&axis(it)),
            all("II III aVF", |lead| it.pattern(lead).starts_with('r') && it.s(lead) > it.r(lead)),
            it.pattern("aVL").to_lowercase().starts_with("sr") && it.r("aVL") > 3.0 * it.q("aVL").1,
            it.qrs_ms() < 120.0,
        ]
    });
}

#[test]
fn left_posterior_fascicular_block() {
    assert_found(only(Lpfb), |it, _| {
        criteria![
            (90.0..180.0).contains(&axis(it)),
            all("I aVL", |lead| it.pattern(lead).starts_with('r') && it.s(lead) > it.r(lead)),
            all("III aVF", |lead| it.pattern(lead).starts_with("sR")),
            it.qrs_ms() < 120.0,
        ]
    });
}

#[test]
fn pre_excitation() {
    assert_found(only(Wpw), |it, _| {
        let (qrs, delta) = (it.qrs("V5"), it.qrs("V5").between(0.0, 0.035));
        criteria![
            it.pr_ms() < 120.0,
            it.qrs_ms() > 110.0,
            delta.max() > 0.08 && delta.largest_step() < 0.35 * qrs.largest_step(),
            count("I II V5 V6", |lead| it.t(lead) < 0.0) >= 2,
        ]
    });
}

#[test]
fn left_ventricular_hypertrophy() {
    assert_found(only(Lvh), |it, _| {
        criteria![
            it.s("V1") + it.r("V5").max(it.r("V6")) >= 3.5,
            all("V5 V6", |lead| it.st(lead) < -0.05 && it.t(lead) < -0.1),
        ]
    });
}

#[test]
fn right_ventricular_hypertrophy() {
    assert_found(only(Rvh), |it, _| {
        criteria![
            axis(it) >= 110.0,
            it.r("V1") > 0.7 || it.r("V1") > it.s("V1"),
            it.s("V5") > 0.7 || it.s("V6") > it.r("V6"),
            all("V1 V2 V3", |lead| it.t(lead) < -0.1),
            it.qrs_ms() < 120.0,
        ]
    });
}

#[test]
fn left_atrial_enlargement() {
    assert_found(only(LeftAtrial), |it, _| {
        let lasting_ms = |wave: Trace, mv: f64| {
            2.0 * wave.values.iter().filter(|&&value| value > mv).count() as f64
        };
        criteria![
            lasting_ms(it.p("II"), 0.01) > 120.0,
            it.p("II").peaks(0.06, 0.03).len() == 2,
            it.p("V1").min() < -0.1 && lasting_ms(it.p("V1").map(|mv| -mv), 0.02) > 40.0,
        ]
    });
}

#[test]
fn right_atrial_enlargement() {
    assert_found(only(RightAtrial), |it, _| {
        criteria![it.p("II").max() > 0.25, it.p("V1").max() > 0.1]
    });
}

/// The leads that face each territory, and those that face away.
const TERRITORIES: [(Territory, &str, &str); 5] = [
    (Territory::Inferior, "II III aVF", "aVL"),
    (Territory::Anterior, "V1 V2 V3", "III aVF"),
    (Territory::Lateral, "I aVL V6", "III aVF"),
    (Territory::Septal, "V1 V2", "V6"),
    (Territory::Right, "V1 III", "I aVL"),
];

fn infarct(territory: Territory, stage: Stage) -> Findings {
    only(Infarct).with_territory(territory).with_stage(stage)
}

#[test]
fn a_fresh_infarct_has_tall_t_waves_and_then_a_convex_st_from_inside_the_qrs() {
    for (territory, facing, opposite) in TERRITORIES {
        assert_found(infarct(territory, Stage::Hyperacute), |it, well| {
            criteria![count(facing, |lead| it.t(lead) > well.t(lead).max(0.15) + 0.2) >= 2]
        });
        assert_found(infarct(territory, Stage::Acute), |it, well| {
            criteria![
                count(facing, |lead| it.j(lead)
                    >= if ["V2", "V3"].contains(&lead) { 0.2 } else { 0.1 })
                    >= 2,
                all(facing, |lead| it.convexity(lead) > 0.0),
                all(facing, |lead| it.levelled(lead).at(it.qrs_off - 0.015)
                    > well.levelled(lead).at(well.qrs_off - 0.015)),
                all(opposite, |lead| it.st(lead) < -0.04),
            ]
        });
    }
}

#[test]
fn an_older_infarct_has_q_waves_and_less_r_with_inverted_and_then_flat_t_waves() {
    for (territory, facing, _) in TERRITORIES {
        let scarred = |it: &Sheet, well: &Sheet| {
            criteria![
                count(facing, |lead| it.q(lead).0 >= 30.0 && it.q(lead).1 >= 0.1) >= 2,
                facing.split(' ').map(|lead| it.r(lead) - well.r(lead)).sum::<f64>() < 0.0,
            ]
        };
        assert_found(infarct(territory, Stage::Evolved), |it, well| {
            [scarred(it, well), criteria![all(facing, |lead| it.t(lead) < -0.15)]].concat()
        });
        assert_found(infarct(territory, Stage::Old), |it, well| {
            [
                scarred(it, well),
                criteria![
                    all(facing, |lead| it.j(lead) < 0.15 && it.t(lead) < well.t(lead).max(0.15))
                ],
            ]
            .concat()
        });
    }
}

#[test]
fn a_posterior_infarct_shows_upside_down() {
    assert_found(infarct(Territory::Posterior, Stage::Acute), |it, _| {
        criteria![all("V1 V2 V3", |lead| it.st(lead) < -0.1)]
    });
    assert_found(infarct(Territory::Posterior, Stage::Evolved), |it, _| {
        criteria![all("V1 V2", |lead| it.r(lead) > it.s(lead) && it.t(lead) > 0.2)]
    });
}

#[test]
fn pericarditis() {
    assert_found(only(Pericarditis), |it, _| {
        criteria![
            count("I II aVF V3 V4 V5 V6", |lead| it.j(lead) > 0.1 && it.convexity(lead) < 0.0) >= 6,
            *it.p("II").values.last().unwrap() < -0.05
                && *it.p("aVR").values.last().unwrap() > 0.03,
            it.j("aVR") < -0.1,
            it.j("V6") > 0.25 * it.t("V6"),
        ]
    });
}

#[test]
fn early_repolarisation() {
    assert_found(only(EarlyRepolarisation), |it, _| {
        let notch =
            |lead: &str| it.levelled(lead).between(it.qrs_off - 0.015, it.qrs_off + 0.01).max();
        criteria![
            count("V3 V4 V5", |lead| notch(lead) >= 0.1
                && notch(lead) > it.levelled(lead).at(it.qrs_off + 0.03))
                >= 2,
            all("V3 V4", |lead| (0.05..0.5).contains(&it.st(lead))
                && it.convexity(lead) < 0.0
                && it.t(lead) > 0.5),
            it.j("V6") < 0.25 * it.t("V6"),
        ]
    });
}

#[test]
fn brugada() {
    assert_found(only(Brugada), |it, _| {
        criteria![all("V1 V2", |lead| it.j(lead) > 0.2
            && it.st(lead) < it.j(lead)
            && it.t(lead) < -0.1)]
    });
}

#[test]
fn potassium_climbs_from_peaked_t_waves_to_a_sine_wave() {
    let half_width = |sheet: &Sheet| {
        let wave = sheet.levelled("V4").between(sheet.qrs_off + 0.03, sheet.t_off);
        wave.values.iter().filter(|&&mv| mv > 0.5 * wave.max()).count()
    };
    assert_found(only(Hyperkalaemia), |it, well| {
        criteria![
            all("V3 V4", |lead| it.t(lead) > 0.9),
            half_width(it) <= half_width(well),
            it.qrs_ms() < 120.0,
        ]
    });
    let at = |percent| Findings::NONE.with_severity(Hyperkalaemia, percent).unwrap();
    assert_found(at(65.0), |it, well| {
        criteria![
            it.qrs_ms() > 1.25 * well.qrs_ms(),
            it.pr_ms() > 1.15 * well.pr_ms(),
            it.p("II").reach() < 0.4 * well.p("II").reach(),
        ]
    });
    assert_found(at(100.0), |it, _| {
        let lead = it.lead("V3");
        criteria![
            lead.between(it.qrs_on - 0.2, it.qrs_on - 0.04).largest_step() < 0.004,
            it.qrs_off - it.qrs_on > 0.17,
            lead.largest_step() < 0.05,
            lead.between(it.qrs_on, it.t_off).values.chunk_by(|a, b| a * b > 0.0).count() == 2,
            it.s("V3") > 0.5 && (0.6..1.6).contains(&(it.t("V3") / it.s("V3"))),
        ]
    });
}

#[test]
fn hypokalaemia() {
    assert_found(only(Hypokalaemia), |it, well| {
        let part = |lead: &str, from: f64, to: f64| {
            it.levelled(lead).between(it.t_off + from, it.t_off + to).max()
        };
        criteria![
            all("V2 V3", |lead| part(lead, 0.0, 0.15) > part(lead, -0.15, -0.06).max(0.15)),
            all("II V5", |lead| it.st(lead) < 0.0
                && part(lead, -0.15, -0.06) < 0.4 * well.t(lead).max(0.2)),
        ]
    });
}

#[test]
fn digoxin() {
    assert_found(only(Digoxin), |it, well| {
        criteria![
            all("V5 V6", |lead| it.st(lead) < -0.08 && it.convexity(lead) < -0.03),
            it.qt_ms() < 0.92 * well.qt_ms() && it.pr_ms() > 1.1 * well.pr_ms(),
        ]
    });
}

#[test]
fn hypothermia() {
    assert_found(only(Hypothermia), |it, well| {
        criteria![
            all("II V4 V5", |lead| it.j(lead) > it.st(lead).max(0.0) + 0.15),
            it.pr_ms() > 1.1 * well.pr_ms()
                && it.qt_ms() > 1.1 * well.qt_ms()
                && it.qrs_ms() > 1.1 * well.qrs_ms(),
        ]
    });
}

#[test]
fn pulmonary_embolism() {
    assert_found(only(PulmonaryEmbolism), |it, _| {
        criteria![
            it.s("I") > 0.15 && it.q("III").1 > 0.15 && it.t("III") < -0.1,
            all("V1 V2 V3 V4", |lead| it.t(lead) < -0.08),
        ]
    });
}

#[test]
fn low_voltage() {
    let span = |sheet: &Sheet, lead: &str| sheet.r(lead) + sheet.s(lead);
    assert_found(only(LowVoltage), |it, _| {
        criteria![
            LEADS[..6].iter().all(|lead| span(it, lead) <= 0.5),
            LEADS[6..].iter().all(|lead| span(it, lead) <= 1.0),
        ]
    });
}

#[test]
fn alternans() {
    assert_found(only(Alternans), |it, _| {
        let next = it.lead("V5").between(it.qrs_on + 0.9, it.qrs_on + 1.06);
        let ratio = (next.max() - next.min()) / (it.r("V5") + it.s("V5"));
        criteria![!(0.8..1.25).contains(&ratio)]
    });
}

#[test]
fn dextrocardia() {
    assert_found(only(Dextrocardia), |it, _| {
        criteria![
            it.qrs("I").area() < 0.0 && it.p("I").area() < 0.0 && it.t("I") < 0.0,
            it.qrs("aVL").area() < it.qrs("aVR").area(),
            all("V3 V4 V5 V6", |lead| it.s(lead) > it.r(lead)) && it.s("V6") < 0.6 * it.s("V2"),
        ]
    });
}

#[test]
fn two_blocks_show_together() {
    assert_found(only(Rbbb).with(Lafb), |it, _| {
        criteria![
            it.qrs_ms() >= 120.0 && late(it, "V1").max().max(late(it, "V2").max()) > 0.25,
            (-135.0..-45.0).contains(&axis(it)),
        ]
    });
}

#[test]
fn a_finding_changes_the_samples_of_every_rhythm_that_takes_it_and_the_others_refuse_it() {
    for (number, &rhythm) in (0..).zip(EcgCondition::ALL) {
        let subject = Subject::drawn(number);
        let play = |heart: &mut SubjectTwelveLeadEcg| record(heart, 9.0).channels;
        let new = || SubjectTwelveLeadEcg::new(&subject, rhythm, 100.0).unwrap();
        let well = play(&mut new());
        for &finding in Finding::ALL {
            let mut heart = new();
            let outcome = heart.set_findings(only(finding));
            assert_eq!(outcome.is_ok(), finding.shows_in(rhythm));
            let is_named_for_it = finding.name() == rhythm.name();
            assert_eq!(
                play(&mut heart) != well,
                outcome.is_ok() && !is_named_for_it,
                "{finding} in {rhythm}"
            );
            assert!(outcome.err().is_none_or(|error| error.to_string().contains(finding.name())));
        }
    }
}

#[test]
fn a_subjects_block_is_the_same_as_a_finding_and_as_a_rhythm() {
    for (finding, rhythm) in [(Lbbb, EcgCondition::Lbbb), (Rbbb, EcgCondition::Rbbb)] {
        let settings =
            [(Setting::HeartRateBpm, 70.0), (Setting::HrvPercent, 2.0), (Setting::QtcMs, 450.0)];
        let [one, other] =
            [(Normal, only(finding)), (rhythm, Findings::NONE)].map(|(rhythm, findings)| {
                record(&mut with(heart(&Subject::drawn(3), rhythm, findings), &settings), 3.0)
            });
        assert!(one.channels == other.channels && one.events[1..] == other.events[1..]);
    }
}

#[test]
fn findings_that_cannot_be_are_refused_by_name_and_change_nothing() {
    let mut heart = heart(&Subject::textbook(), EcgCondition::Afib, only(Lbbb));
    for (findings, words) in [
        (only(Lbbb).with(Rbbb), "lbbb and rbbb cannot coexist"),
        (only(Hyperkalaemia).with(Hypokalaemia), "hyperkalaemia and hypokalaemia"),
        (only(LeftAtrial), "left-atrial would not show in afib: it needs sinus P waves"),
    ] {
        let message = heart.set_findings(findings).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
        assert_eq!(heart.findings(), only(Lbbb));
    }
    assert!(matches!(Findings::NONE.with_severity(Lbbb, 50.0), Err(Error::NotGraded { .. })));
    assert!(
        [-1.0, 101.0, f32::NAN]
            .iter()
            .all(|&percent| Findings::NONE.with_severity(Lvh, percent).is_err())
    );
    assert!(matches!(
        Ecg::new(Normal, 500.0).unwrap().set_findings(only(Lvh)),
        Err(Error::NoFindings { .. })
    ));
}

#[test]
fn severity_changes_while_running_and_findings_outlast_an_arrest() {
    let mut ecg = SubjectEcg::new(&Subject::drawn(2), Normal, 500.0).unwrap();
    let (mut whole, mut widths) = (record(&mut ecg, 0.0), Vec::new());
    for percent in [0.0, 50.0, 60.0, 70.0, 85.0, 100.0] {
        ecg.set_findings(Findings::NONE.with_severity(Hyperkalaemia, percent).unwrap()).unwrap();
        whole.append(record(&mut ecg, 3.0));
        widths.push(metric(&ecg, Metric::QrsMs));
    }
    assert!(widths.is_sorted_by(|one, next| one < next), "{widths:?}");
    let steepest = whole.channels[0].between(0.0, 3.0).largest_step();
    assert!(whole.channels[0].largest_step() < 1.2 * steepest);
    for rhythm in [EcgCondition::Vfib, Normal] {
        ecg.set_condition(rhythm.into()).unwrap();
        record(&mut ecg, 4.0);
    }
    assert_near(metric(&ecg, Metric::QrsMs), widths[5], 0.01);
}

#[test]
fn what_is_set_holds_under_a_finding() {
    for (number, finding) in (0..).zip([
        Lvh,
        Hypothermia,
        Digoxin,
        LowVoltage,
        Dextrocardia,
        Pericarditis,
        Lpfb,
        RightAtrial,
    ]) {
        let settings = [
            (Setting::HeartRateBpm, 60.0),
            (Setting::HrvPercent, 0.0),
            (Setting::RMv, 1.3),
            (Setting::PrMs, 170.0),
            (Setting::QtMs, 420.0),
        ];
        let sheet =
            Sheet::new(&mut with(heart(&Subject::drawn(number), Normal, only(finding)), &settings));
        assert_near(sheet.lead("II").highest(sheet.qrs_on, sheet.qrs_off).value, 1.3, 0.013);
        assert_near(sheet.pr_ms(), 170.0, 0.01);
        assert_near(sheet.qt_ms(), 420.0, 0.01);
    }
}

#[test]
fn st_can_be_read_in_any_lead_at_j_and_60_ms_later() {
    let mut heart = Artifacts::new(heart(
        &Subject::textbook(),
        Normal,
        infarct(Territory::Anterior, Stage::Acute),
    ));
    let sheet = Sheet::new(&mut heart);
    for (index, lead) in LEADS.into_iter().enumerate() {
        for (metric, after) in [(Metric::JMv, 0.0), (Metric::StMv, 0.06)] {
            assert_near(
                heart.channel_metric(index, metric).unwrap().into(),
                sheet.lead(lead).at(sheet.qrs_off + after),
                0.005,
            );
        }
    }
    assert_eq!(heart.channel_metric(1, Metric::StMv), heart.metric(Metric::StMv));
    assert_eq!(
        (heart.channel_metric(12, Metric::StMv), heart.channel_metric(0, Metric::RMv)),
        (None, None)
    );
}

#[test]
fn swapped_electrodes_mix_the_limb_leads_as_their_definitions_say() {
    let leads = |swap| {
        let mut heart = Artifacts::new(heart(&Subject::drawn(1), Normal, Findings::NONE));
        heart.swap_electrodes(swap).unwrap();
        record(&mut heart, 1.0).channels
    };
    let true_leads = leads(None);
    // What I, II and III show, as shares of the true I and II.
    for (swap, mixes, keeps_the_chest) in [
        (Swap::Arms, [[-1.0, 0.0], [-1.0, 1.0], [0.0, 1.0]], true),
        (Swap::LeftArmAndLeftLeg, [[0.0, 1.0], [1.0, 0.0], [1.0, -1.0]], true),
        (Swap::RightArmAndLeftLeg, [[1.0, -1.0], [0.0, -1.0], [-1.0, 0.0]], true),
        (Swap::RightArmAndRightLeg, [[1.0, -1.0], [0.0, 0.0], [-1.0, 1.0]], false),
        (Swap::LeftArmAndRightLeg, [[0.0, 1.0], [0.0, 1.0], [0.0, 0.0]], false),
    ] {
        let shown = leads(Some(swap));
        for (lead, [of_i, of_ii]) in shown.iter().zip(mixes) {
            assert!(
                lead.minus(&true_leads[0].map(|mv| of_i * mv))
                    .minus(&true_leads[1].map(|mv| of_ii * mv))
                    .reach()
                    < 1e-5,
                "{swap}"
            );
        }
        assert_eq!(shown[9].minus(&true_leads[9]).reach() < 1e-5, keeps_the_chest, "{swap}");
    }
    assert!(
        Artifacts::new(Ecg::new(Normal, 500.0).unwrap()).swap_electrodes(Some(Swap::Arms)).is_err()
    );
}
