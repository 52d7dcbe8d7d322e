use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{Artifacts, Ecg, Setting, Territory, TwelveLeadEcg};

use crate::measure::*;
use crate::sheet::Sheet;
use crate::support::*;

fn sheet_of(rhythm: EcgCondition, settings: &[(Setting, f32)]) -> Sheet {
    Sheet::new(&mut with(TwelveLeadEcg::new(rhythm, 1000.0).unwrap(), settings))
}

#[test]
fn limb_leads_obey_their_identities_and_lead_ii_is_the_single_lead() {
    let dirty = [
        (NoisePercent, 3.0),
        (AmplitudePercent, 130.0),
        (MainsPercent, 10.0),
        (WanderPercent, 30.0),
        (MusclePercent, 5.0),
        (MotionPercent, 80.0),
        (LeadOffPercent, 20.0),
    ];
    for &rhythm in EcgCondition::ALL {
        for settings in [&[][..], &dirty] {
            let twelve = record(
                &mut with(Artifacts::new(TwelveLeadEcg::new(rhythm, 250.0).unwrap()), settings),
                12.0,
            );
            let single =
                record(&mut with(Artifacts::new(Ecg::new(rhythm, 250.0).unwrap()), settings), 12.0);
            assert_eq!(twelve.events, single.events);
            assert!(twelve.channels[1] == single.channels[0], "{rhythm}");
            for index in 0..3000 {
                let [i, ii, iii, avr, avl, avf] =
                    std::array::from_fn(|lead| twelve.channels[lead].values[index]);
                for error in [
                    ii - i - iii,
                    avr + (i + ii) / 2.0,
                    avl - (i - iii) / 2.0,
                    avf - (ii + iii) / 2.0,
                ] {
                    assert!(error.abs() < 1e-6, "{rhythm}: {error}");
                }
            }
        }
    }
}

#[test]
fn the_chest_leads_of_a_ventricular_beat_are_dowers_projections_of_one_vector() {
    let sheet = sheet_of(Idioventricular, &[]);
    let inverse_dower = [
        [0.156, -0.010, -0.172, -0.074, 0.122, 0.231, 0.239, 0.194],
        [-0.227, 0.887, 0.057, -0.019, -0.106, -0.022, 0.041, 0.048],
        [0.022, 0.102, -0.229, -0.310, -0.246, -0.063, 0.055, 0.108],
    ];
    let dower = [
        ("V1", [-0.515, 0.157, -0.917]),
        ("V3", [0.882, 0.098, -1.277]),
        ("V4", [1.213, 0.127, -0.601]),
        ("V5", [1.125, 0.127, -0.086]),
        ("V6", [0.831, 0.076, 0.230]),
    ];
    for index in 0..1000 {
        let leads =
            [0, 1, 6, 7, 8, 9, 10, 11].map(|lead| sheet.record.channels[lead].values[index]);
        let vector =
            inverse_dower.map(|row| row.iter().zip(leads).map(|(a, b)| a * b).sum::<f64>());
        for (name, row) in dower {
            assert_near(
                row.iter().zip(vector).map(|(a, b)| a * b).sum(),
                sheet.lead(name).values[index],
                0.005,
            );
        }
    }
}

#[test]
fn normal_sinus_has_a_normal_axis_progression_and_t_waves() {
    let sheet = sheet_of(Normal, &[]);
    assert_near(sheet.axis_deg(Trace::area), 60.0, 8.0);
    assert_near(sheet.axis_deg(|qrs| qrs.max() + qrs.min()), 60.0, 10.0);
    assert!(sheet.qrs("aVR").min() < -0.6 && sheet.t("aVR") < -0.1);
    assert_eq!(sheet.pattern("V1"), "rS");
    assert!(sheet.pattern("V5").starts_with("sR") && sheet.pattern("V6").starts_with("sR"));
    let r_over_s = ["V1", "V2", "V3", "V4", "V5", "V6"]
        .map(|name| -sheet.qrs(name).max() / sheet.qrs(name).min());
    assert!(r_over_s.is_sorted() && r_over_s[2] < 1.0 && r_over_s[3] > 1.0, "{r_over_s:?}");
    for name in ["I", "II", "V2", "V3", "V4", "V5", "V6"] {
        assert_between(sheet.t(name), 0.1, if name.starts_with('V') { 0.7 } else { 0.5 });
    }
}

#[test]
fn accuracy_of_the_axis() {
    let mut errors = Errors::default();
    for rhythm in [Normal, Rbbb, Lbbb, Wpw] {
        for axis in [-150.0, -90.0, -30.0, 0.0, 45.0, 60.0, 90.0, 150.0] {
            errors.absolute(
                "axis, degrees",
                sheet_of(rhythm, &[(AxisDeg, axis)]).axis_deg(Trace::area),
                axis.into(),
                2.0,
            );
        }
    }
}

#[test]
fn bundle_branch_blocks_show_in_v1_and_v6() {
    let right = sheet_of(Rbbb, &[]);
    assert!(["rSR", "rsR"].contains(&right.pattern("V1").as_str()) && right.t("V1") < -0.1);
    for name in ["I", "V6"] {
        let slurred_ms =
            right.qrs(name).values.iter().rev().skip(8).take_while(|&&v| v < 0.0).count();
        assert!(slurred_ms > 60 && right.qrs(name).min() < -0.3);
    }

    let left = sheet_of(Lbbb, &[]);
    assert!(left.r("V1") < 0.25 && left.pattern("V1").starts_with('S') && left.t("V1") > 0.2);
    for name in ["I", "V6"] {
        assert!(
            left.pattern(name).starts_with('R')
                && left.qrs(name).peaks(0.5, 0.01).len() == 2
                && left.t(name) < -0.1
        );
    }
}

#[test]
fn st_changes_take_a_territory_and_have_reciprocals() {
    let territories = [
        (Territory::Inferior, &["II", "III", "aVF"][..], &["I", "aVL"][..]),
        (Territory::Anterior, &["V2", "V1", "V3", "V4"], &["II", "III", "aVF"]),
        (Territory::Lateral, &["I", "aVL", "V5", "V6"], &["III", "aVF"]),
    ];
    for (territory, facing, opposite) in territories {
        for (rhythm, level) in [(StElevation, 0.25), (StDepression, -0.15)] {
            let sheet = sheet_of(rhythm, &[(StTerritory, territory.into())]);
            assert_near(sheet.st(facing[0]), level, 0.005);
            assert!(facing.iter().all(|name| sheet.st(name) / level > 0.4), "{territory:?}");
            assert!(opposite.iter().all(|name| sheet.st(name) / level < -0.2), "{territory:?}");
        }
    }
}

/// The figures of real records are in the comments.
#[test]
fn the_textbooks_sheets_have_what_real_ones_do() {
    let normal = sheet_of(Normal, &[]);
    // 0.06 mV, and never 0.18.
    assert_between(normal.p("V4").max(), 0.04, 0.09);
    assert!(normal.p("V1").max() > 0.03);
    // 0.12 mV, and 108 ms.
    assert_between(normal.st("V2"), 0.09, 0.15);
    let t_wave = normal.lead("V2").between(normal.qrs_off, normal.t_off);
    assert_between(
        t_wave.values.iter().filter(|&&mv| mv > 0.5 * t_wave.max()).count() as f64,
        95.0,
        120.0,
    );

    let left = sheet_of(Lbbb, &[]);
    assert!(
        ["V3", "V4", "aVF"].iter().all(|lead| left.qrs(lead).area() < 0.0) && left.s("V3") > 2.0
    );
    assert!(["V1", "V2"].iter().all(|lead| left.j(lead) > 0.1));
    let right = sheet_of(Rbbb, &[]);
    assert!(right.qrs("aVR").values.iter().rev().skip(8).take(55).all(|&mv| mv > 0.0));
    assert_eq!(right.pattern("II"), "sRs");
    assert!(sheet_of(PacedVentricular, &[]).qrs("V4").area() < 0.0);
    let pre_excited = sheet_of(Wpw, &[]);
    assert!(
        ["I", "II", "V5"]
            .iter()
            .all(|lead| pre_excited.qrs(lead).area() > 0.0 && pre_excited.t(lead) < -0.08)
    );

    let injured = sheet_of(StElevation, &[]);
    let r_peak = injured.lead("II").highest(injured.qrs_on, injured.qrs_off);
    assert!(injured.lead("II").lowest(r_peak.time, injured.qrs_off + 0.1).value > 0.15);

    let mut fibrillating =
        with(TwelveLeadEcg::new(Afib, 250.0).unwrap(), &[(HeartRateBpm, 10.0), (HrvPercent, 0.0)]);
    let sizes: Vec<f64> = record(&mut fibrillating, 6.0)
        .channels
        .iter()
        .map(|lead| lead.between(1.2, 6.0).rms())
        .collect();
    assert!(sizes.iter().all(|&size| size <= sizes[6]) && sizes[1] < 0.025, "{sizes:?}");
}
