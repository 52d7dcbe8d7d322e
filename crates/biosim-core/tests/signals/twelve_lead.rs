use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{Artifacts, Ecg, EventKind, Setting, Territory, TwelveLeadEcg};

use crate::measure::*;
use crate::support::*;

const NAMES: [&str; 12] =
    ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

/// One beat of each lead.
struct Sheet {
    record: Record,
    qrs_on: f64,
    qrs_off: f64,
}

impl Sheet {
    fn of(rhythm: EcgCondition, settings: &[(Setting, f32)]) -> Self {
        let record = record(&mut with(TwelveLeadEcg::new(rhythm, 1000.0).unwrap(), settings), 1.0);
        Self {
            qrs_on: record.times(EventKind::QrsOn)[0],
            qrs_off: record.times(EventKind::QrsOff)[0],
            record,
        }
    }

    fn lead(&self, name: &str) -> &Trace {
        &self.record.channels[NAMES.iter().position(|&each| each == name).unwrap()]
    }

    fn qrs(&self, name: &str) -> Trace {
        self.lead(name).between(self.qrs_on, self.qrs_off)
    }

    /// The deflections of a QRS in order: `r` or `R` upward and `s` or `S` downward, by size.
    fn pattern(&self, name: &str) -> String {
        let qrs = self.qrs(name);
        let letter = |run: &[f64]| {
            let size = run.iter().fold(0.0, |size: f64, v| size.max(v.abs()));
            let letter = if run[0] > 0.0 { 'r' } else { 's' };
            (size > 0.04).then(|| if size > 0.5 { letter.to_ascii_uppercase() } else { letter })
        };
        qrs.values.chunk_by(|a, b| a * b > 0.0).filter_map(letter).collect()
    }

    fn st(&self, name: &str) -> f64 {
        self.lead(name).at(self.qrs_off + 0.06)
    }

    fn t(&self, name: &str) -> f64 {
        self.lead(name).largest(self.qrs_off + 0.08, self.qrs_off + 0.3).value
    }

    fn axis_deg(&self, size: impl Fn(&Trace) -> f64) -> f64 {
        (2.0 / 3f64.sqrt() * size(&self.qrs("aVF"))).atan2(size(&self.qrs("I"))).to_degrees()
    }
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
fn chest_leads_are_dowers_projections_of_one_vector() {
    let sheet = Sheet::of(Rbbb, &[]);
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
    let sheet = Sheet::of(Normal, &[]);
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
                Sheet::of(rhythm, &[(AxisDeg, axis)]).axis_deg(Trace::area),
                axis.into(),
                2.0,
            );
        }
    }
}

#[test]
fn bundle_branch_blocks_show_in_v1_and_v6() {
    let right = Sheet::of(Rbbb, &[]);
    assert!(["rSR", "rsR"].contains(&right.pattern("V1").as_str()) && right.t("V1") < -0.1);
    for name in ["I", "V6"] {
        let slurred_ms =
            right.qrs(name).values.iter().rev().skip(8).take_while(|&&v| v < 0.0).count();
        assert!(slurred_ms > 60 && right.qrs(name).min() < -0.3);
    }

    let left = Sheet::of(Lbbb, &[]);
    assert!(left.pattern("V1") == "S" && left.t("V1") > 0.2);
    for name in ["I", "V6"] {
        assert!(
            left.pattern(name) == "R"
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
            let sheet = Sheet::of(rhythm, &[(StTerritory, territory.into())]);
            assert_near(sheet.st(facing[0]), level, 0.005);
            assert!(facing.iter().all(|name| sheet.st(name) / level > 0.4), "{territory:?}");
            assert!(opposite.iter().all(|name| sheet.st(name) / level < -0.2), "{territory:?}");
        }
    }
}
