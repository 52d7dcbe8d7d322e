//! The rhythms: one row each.

use super::complex::{self, Complex, Focus};
use crate::catalogue::{Family, Typical, typical};
use crate::{BeatKind, Bounds, Condition, Limits, Setting};

/// What happens in one cycle of the heart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Usual,
    /// A PR that is longer by this percentage of the longest delay.
    Delayed(u8),
    /// A P wave with no QRS.
    Blocked,
    /// An early P and QRS that reset the sinus node.
    AtrialPremature,
    /// An early wide beat that leaves the sinus node undisturbed, hence the compensatory pause.
    Ectopic(Focus),
    /// A beat that comes only after a pause.
    Late,
    /// A pacemaker spike with no QRS.
    NotCaptured,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Script {
    /// These steps, over and over.
    Repeat(&'static [Step]),
    /// Usual beats, broken this many times a minute by each of these episodes in turn.
    Episodes(u8, &'static [&'static [Step]]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Atria {
    Sinus,
    Paced,
    /// Still, or hidden in the QRS.
    Unseen,
    Dissociated,
    Flutter,
    Fibrillating,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ventricles {
    Beating,
    /// Beating, with a vector that turns from beat to beat.
    Twisting,
    Fibrillating,
    Still,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(super) rate: Typical,
    hrv: Typical,
    lf_hf: f32,
    pub(super) atria: Atria,
    pub(super) ventricles: Ventricles,
    pub(super) script: Script,
    pub(super) complex: &'static Complex,
    pub(super) beat: BeatKind,
    /// 0 where PR follows the rate.
    pr_ms: f32,
    qtc_ms: f32,
    st_mv: f32,
    /// Holds lead II at the defaults.
    pub(crate) range_mv: Bounds,
    /// Whether the beats are too fast and uncoordinated to move much blood.
    pub(crate) pumps_poorly: bool,
    wfdb: &'static str,
}

pub(crate) const STANDARD_RANGE_MV: Bounds = Bounds::new(-0.5, 1.5);
const WIDE_RANGE_MV: Bounds = Bounds::new(-1.0, 2.2);
const TWO_SIDED_RANGE_MV: Bounds = Bounds::new(-2.2, 2.2);
const STEADY: Typical = typical(0.0, 0.0, 0.0);
const UP_TO_8: Typical = typical(0.0, 0.0, 8.0);

const SINUS: Row = Row {
    rate: typical(75.0, 60.0, 100.0),
    hrv: typical(0.0, 0.0, 10.0),
    lf_hf: 1.5,
    atria: Atria::Sinus,
    ventricles: Ventricles::Beating,
    script: Script::Repeat(&[Step::Usual]),
    complex: &complex::NARROW,
    beat: BeatKind::Normal,
    pr_ms: 0.0,
    qtc_ms: 400.0,
    st_mv: 0.0,
    range_mv: STANDARD_RANGE_MV,
    pumps_poorly: false,
    wfdb: "(N",
};
const NO_P: Row = Row { atria: Atria::Unseen, hrv: typical(0.0, 0.0, 5.0), ..SINUS };
const WITH_PVCS: Row = Row { rate: typical(75.0, 50.0, 120.0), range_mv: WIDE_RANGE_MV, ..SINUS };
const ESCAPE: Row = Row {
    complex: &complex::VENTRICULAR_ESCAPE,
    beat: BeatKind::VentricularEscape,
    qtc_ms: 440.0,
    ..NO_P
};
const VENTRICULAR_TACHYCARDIA: Row = Row {
    complex: &complex::RIGHT_FOCUS,
    beat: BeatKind::Ventricular,
    qtc_ms: 570.0,
    range_mv: WIDE_RANGE_MV,
    pumps_poorly: true,
    wfdb: "(VT",
    ..NO_P
};
const PACED: Row = Row {
    rate: typical(70.0, 50.0, 120.0),
    hrv: STEADY,
    complex: &complex::PACED,
    beat: BeatKind::Paced,
    qtc_ms: 460.0,
    range_mv: Bounds::new(-1.4, 2.2),
    wfdb: "(P",
    ..NO_P
};

const PVC: Step = Step::Ectopic(Focus::Right);

conditions! {
    /// A rhythm of the clinical ECG model.
    EcgCondition: Row in Condition::Ecg {
        Normal = "normal", "Sinus rhythm: a P wave before each narrow QRS", SINUS;
        Tachycardia = "tachycardia", "Fast sinus rhythm, with a shorter QT",
            Row { rate: typical(120.0, 100.0, 180.0), hrv: UP_TO_8, ..SINUS };
        Bradycardia = "bradycardia", "Slow sinus rhythm, with a longer PR and QT",
            Row { rate: typical(50.0, 30.0, 59.0), hrv: UP_TO_8, wfdb: "(SBR", ..SINUS };
        Afib = "afib", "Atrial fibrillation: no P waves, a quivering baseline, beats at random intervals",
            Row { rate: typical(100.0, 60.0, 180.0), hrv: typical(25.0, 15.0, 40.0), atria: Atria::Fibrillating, wfdb: "(AFIB", ..SINUS };
        Vfib = "vfib", "Ventricular fibrillation: no complexes, only a wave that waxes and wanes",
            Row { rate: typical(300.0, 240.0, 600.0), ventricles: Ventricles::Fibrillating, range_mv: Bounds::new(-1.5, 1.5), wfdb: "(VF", ..NO_P };
        AvBlock1 = "av-block-1", "First-degree AV block: every P conducts, with a long PR",
            Row { rate: typical(70.0, 60.0, 100.0), pr_ms: 280.0, wfdb: "(BI", ..SINUS };
        StElevation = "st-elevation", "A raised ST segment that merges into the T wave",
            Row { rate: typical(80.0, 50.0, 110.0), st_mv: 0.25, ..SINUS };
        StDepression = "st-depression", "A flat ST segment below the baseline",
            Row { rate: typical(90.0, 50.0, 150.0), st_mv: -0.15, ..SINUS };
        Pvc = "pvc", "Premature ventricular beats: early, wide and without a P, then a compensatory pause",
            Row { script: Script::Episodes(6, &[&[PVC]]), ..WITH_PVCS };
        Rbbb = "rbbb", "Right bundle branch block: a wide M-shaped QRS, rSR' in V1 and a slurred S in V6",
            Row { complex: &complex::RIGHT_BUNDLE_BLOCK, beat: BeatKind::RightBundleBranchBlock, qtc_ms: 440.0, ..SINUS };
        Lbbb = "lbbb", "Left bundle branch block: a wide notched R, QS in V1 and a T wave opposite to the QRS",
            Row { complex: &complex::LEFT_BUNDLE_BLOCK, beat: BeatKind::LeftBundleBranchBlock, qtc_ms: 450.0, ..SINUS };
        SinusArrhythmia = "sinus-arrhythmia", "Sinus rhythm that quickens on breathing in and slows on breathing out",
            Row { rate: typical(70.0, 50.0, 100.0), hrv: typical(12.0, 8.0, 20.0), lf_hf: 0.1, ..SINUS };
        SinusPause = "sinus-pause", "Sinus rhythm that stops for seconds, with no P wave in the gap",
            Row { rate: typical(70.0, 50.0, 100.0), script: Script::Episodes(4, &[&[Step::Late]]), ..SINUS };
        Pac = "pac", "Premature atrial beats: an early, odd P and a narrow QRS, with no full compensatory pause",
            Row { rate: typical(75.0, 50.0, 120.0), script: Script::Episodes(6, &[&[Step::AtrialPremature]]), ..SINUS };
        AtrialFlutter = "atrial-flutter", "Sawtooth waves near 300 a minute, with every second to fourth conducted",
            Row { rate: typical(75.0, 60.0, 175.0), hrv: STEADY, atria: Atria::Flutter, complex: &complex::NARROW_WITH_LOW_T, range_mv: Bounds::new(-0.6, 1.4), wfdb: "(AFL", ..SINUS };
        Svt = "svt", "Supraventricular tachycardia: fast, regular and narrow, with no visible P",
            Row { rate: typical(180.0, 150.0, 250.0), beat: BeatKind::Supraventricular, qtc_ms: 450.0, wfdb: "(SVTA", ..NO_P };
        Junctional = "junctional", "Junctional escape rhythm: slow, regular and narrow, with no visible P",
            Row { rate: typical(50.0, 40.0, 60.0), beat: BeatKind::JunctionalEscape, wfdb: "(NOD", ..NO_P };
        Bigeminy = "bigeminy", "Every second beat is a premature ventricular one",
            Row { script: Script::Repeat(&[Step::Usual, PVC]), wfdb: "(B", ..WITH_PVCS };
        Trigeminy = "trigeminy", "Every third beat is a premature ventricular one",
            Row { script: Script::Repeat(&[Step::Usual, Step::Usual, PVC]), wfdb: "(T", ..WITH_PVCS };
        Couplet = "couplet", "Premature ventricular beats in pairs",
            Row { script: Script::Episodes(6, &[&[PVC, PVC]]), ..WITH_PVCS };
        ROnT = "r-on-t", "Premature ventricular beats that start just past the peak of the T wave before",
            Row { script: Script::Episodes(6, &[&[Step::Ectopic(Focus::OnT)]]), ..WITH_PVCS };
        MultifocalPvc = "multifocal-pvc", "Premature ventricular beats of two shapes and two coupling intervals",
            Row { script: Script::Episodes(12, &[&[PVC], &[Step::Ectopic(Focus::Left)]]), range_mv: TWO_SIDED_RANGE_MV, ..WITH_PVCS };
        Idioventricular = "idioventricular", "Ventricular escape rhythm: very slow and wide, with no P",
            Row { rate: typical(35.0, 20.0, 40.0), wfdb: "(IVR", ..ESCAPE };
        Vt = "vt", "Ventricular tachycardia: fast, regular and wide, all of one shape",
            Row { rate: typical(180.0, 120.0, 250.0), ..VENTRICULAR_TACHYCARDIA };
        Torsades = "torsades", "Torsades de pointes: very fast wide complexes that twist around the baseline",
            Row { rate: typical(230.0, 200.0, 280.0), hrv: typical(4.0, 0.0, 10.0), ventricles: Ventricles::Twisting, range_mv: TWO_SIDED_RANGE_MV, ..VENTRICULAR_TACHYCARDIA };
        Asystole = "asystole", "No electrical activity",
            Row { ventricles: Ventricles::Still, wfdb: "(ASYS", ..NO_P };
        Wenckebach = "wenckebach", "Second-degree AV block, Mobitz I: PR lengthens until a QRS is dropped",
            Row { script: Script::Repeat(&[Step::Usual, Step::Delayed(70), Step::Delayed(100), Step::Blocked]), wfdb: "(BII", ..SINUS };
        Mobitz2 = "mobitz-2", "Second-degree AV block, Mobitz II: a QRS is dropped with no change in PR",
            Row { script: Script::Repeat(&[Step::Usual, Step::Usual, Step::Usual, Step::Blocked]), wfdb: "(BII", ..SINUS };
        AvBlock3 = "av-block-3", "Complete heart block: P waves and a slow wide escape rhythm, each at its own rate",
            Row { rate: typical(35.0, 20.0, 50.0), atria: Atria::Dissociated, range_mv: Bounds::new(-0.6, 1.4), wfdb: "(B3", ..ESCAPE };
        Wpw = "wpw", "Wolff-Parkinson-White pattern: a short PR and a delta wave that widens the QRS",
            Row { complex: &complex::PRE_EXCITED, pr_ms: 100.0, qtc_ms: 430.0, wfdb: "(PREX", ..SINUS };
        LongQt = "long-qt", "Sinus rhythm with a late, broad T wave",
            Row { rate: typical(65.0, 50.0, 90.0), qtc_ms: 540.0, ..SINUS };
        PacedAtrial = "paced-atrial", "A pacemaker spike before each P wave, and a narrow QRS",
            Row { atria: Atria::Paced, complex: &complex::NARROW, beat: BeatKind::Normal, qtc_ms: 400.0, range_mv: Bounds::new(-0.5, 2.2), ..PACED };
        PacedVentricular = "paced-ventricular", "A pacemaker spike before each wide QRS", PACED;
        PacedDual = "paced-dual", "One pacemaker spike before each P wave and another before each wide QRS",
            Row { atria: Atria::Paced, ..PACED };
        PacedNonCapture = "paced-non-capture", "Ventricular pacing in which some spikes bring no QRS",
            Row { script: Script::Episodes(12, &[&[Step::NotCaptured]]), ..PACED };
    }
}

impl EcgCondition {
    /// The text of its rhythm annotation in a WFDB record, such as `(AFIB`.
    pub const fn wfdb_rhythm(self) -> &'static str {
        self.row().wfdb
    }
}

impl Row {
    pub(crate) const fn has_complexes(&self) -> bool {
        matches!(self.ventricles, Ventricles::Beating | Ventricles::Twisting)
    }

    /// Whether each usual beat starts with a P wave.
    pub(super) const fn conducts_p(&self) -> bool {
        matches!(self.atria, Atria::Sinus | Atria::Paced)
    }

    pub(super) const fn has_p(&self) -> bool {
        self.conducts_p() || matches!(self.atria, Atria::Dissociated)
    }

    pub(super) fn pauses(&self) -> bool {
        matches!(self.script, Script::Episodes(_, [[Step::Late]]))
    }

    /// The limits of the settings that shape a QRS and its T wave.
    fn complex_limits(&self, setting: Setting) -> Option<Limits> {
        let complex = self.complex;
        let around = |default: f32, low: f32, high: f32| {
            let (a, b) = (default * low, default * high);
            setting.limited(if a < b { typical(default, a, b) } else { typical(default, b, a) })
        };
        Some(match setting {
            Setting::QrsMs => around(complex.width_ms, 0.875, 1.25),
            Setting::QtMs => setting.limited(typical(0.0, 200.0, 600.0)).following(),
            Setting::QtcMs => around(self.qtc_ms, 0.875, 1.125),
            Setting::QMv | Setting::RMv | Setting::SMv => {
                around(complex.height_mv(setting)?, 0.5, 1.5)
            }
            Setting::TMv if self.st_mv > 0.0 => around(2.0 * self.st_mv, 0.5, 2.0),
            Setting::TMv => around(complex.t_wave[0], 0.5, 2.0),
            Setting::StMv if self.st_mv == 0.0 => setting.limited(typical(0.0, -0.1, 0.1)),
            Setting::StMv => around(self.st_mv, 0.4, 2.0),
            Setting::StTerritory => setting.usual_limits(),
            Setting::AxisDeg if self.ventricles == Ventricles::Beating => {
                setting.limited(typical(0.0, -90.0, 180.0)).following()
            }
            _ => return None,
        })
    }
}

impl Family for EcgCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::HeartRateBpm,
        Setting::HrvPercent,
        Setting::LfHfRatio,
        Setting::BreathingRatePerMin,
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::PrMs,
        Setting::QrsMs,
        Setting::QtMs,
        Setting::QtcMs,
        Setting::PMv,
        Setting::QMv,
        Setting::RMv,
        Setting::SMv,
        Setting::TMv,
        Setting::StMv,
        Setting::StTerritory,
        Setting::AxisDeg,
        Setting::EpisodesPerMin,
        Setting::PauseS,
        Setting::AtrialRateBpm,
        Setting::ConductionRatio,
        Setting::FibrillationWaves,
    ];

    fn from_any(condition: Condition) -> Option<Self> {
        if let Condition::Ecg(condition) = condition { Some(condition) } else { None }
    }

    fn limits_of_own(self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        let fibrillating = row.ventricles == Ventricles::Fibrillating;
        let afib = row.atria == Atria::Fibrillating;
        Some(match setting {
            Setting::AmplitudePercent | Setting::NoisePercent => setting.usual_limits(),
            Setting::HeartRateBpm if fibrillating => {
                setting.limited(row.rate).valid_within(Bounds::new(150.0, 600.0))
            }
            Setting::FibrillationWaves if fibrillating || afib => setting.usual_limits(),
            _ if !row.has_complexes() => return None,
            Setting::HeartRateBpm => setting.limited(row.rate),
            Setting::HrvPercent => setting.limited(row.hrv),
            Setting::LfHfRatio if !afib => setting.limited(typical(row.lf_hf, 0.1, 10.0)),
            Setting::BreathingRatePerMin if !afib => setting.usual_limits(),
            Setting::PrMs if row.pr_ms > 0.0 => {
                setting.limited(typical(row.pr_ms, 0.75 * row.pr_ms, 1.125 * row.pr_ms))
            }
            Setting::PrMs if row.conducts_p() => {
                setting.limited(typical(0.0, 120.0, 200.0)).following()
            }
            Setting::PMv if row.has_p() => setting.limited(typical(0.15, 0.05, 0.25)),
            Setting::EpisodesPerMin => match row.script {
                Script::Episodes(per_minute, _) => setting.limited(typical(
                    f32::from(per_minute),
                    1.0,
                    2.0 * f32::from(per_minute),
                )),
                Script::Repeat(_) => return None,
            },
            Setting::PauseS if row.pauses() => setting.limited(typical(3.0, 2.0, 6.0)),
            Setting::AtrialRateBpm if afib => setting
                .limited(typical(390.0, 300.0, 540.0))
                .valid_within(Bounds::new(240.0, 540.0)),
            Setting::AtrialRateBpm if row.atria == Atria::Dissociated => {
                setting.limited(typical(82.0, 60.0, 100.0))
            }
            Setting::ConductionRatio if row.atria == Atria::Flutter => {
                setting.defaulting_to(0.0).following()
            }
            _ => return row.complex_limits(setting),
        })
    }
}
