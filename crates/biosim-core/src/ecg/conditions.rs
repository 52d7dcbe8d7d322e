//! The rhythms: one row each.

use super::complex::{self, Complex, Focus};
use crate::{BeatKind, Bounds};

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

/// The figures are small integers because every firmware with an ECG carries every row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// The default in bpm, then the ends of the clinical range.
    pub(super) rate: [u16; 3],
    /// The same, in percent.
    pub(super) hrv: [u8; 3],
    pub(super) lf_percent_of_hf: u8,
    pub(super) atria: Atria,
    pub(super) ventricles: Ventricles,
    pub(super) script: &'static Script,
    pub(super) complex: &'static Complex,
    pub(super) beat: BeatKind,
    /// 0 where PR follows the rate.
    pub(super) pr_ms: u16,
    pub(super) qtc_ms: u16,
    pub(super) st_uv: i16,
    /// Holds lead II at the defaults.
    range_uv: [i16; 2],
    /// Whether the beats are too fast and uncoordinated to move much blood.
    pub(crate) pumps_poorly: bool,
}

pub(super) const STANDARD_RANGE_MV: Bounds = millivolts(STANDARD_RANGE_UV);
const STANDARD_RANGE_UV: [i16; 2] = [-500, 1500];
const WIDE_RANGE_UV: [i16; 2] = [-1000, 2200];
const TWO_SIDED_RANGE_UV: [i16; 2] = [-2200, 2200];
const STEADY: [u8; 3] = [0, 0, 0];
const UP_TO_8: [u8; 3] = [0, 0, 8];

const SINUS: Row = Row {
    rate: [75, 60, 100],
    hrv: [0, 0, 10],
    lf_percent_of_hf: 150,
    atria: Atria::Sinus,
    ventricles: Ventricles::Beating,
    script: &Script::Repeat(&[Step::Usual]),
    complex: &complex::NARROW,
    beat: BeatKind::Normal,
    pr_ms: 0,
    qtc_ms: 400,
    st_uv: 0,
    range_uv: STANDARD_RANGE_UV,
    pumps_poorly: false,
};
const NO_P: Row = Row { atria: Atria::Unseen, hrv: [0, 0, 5], ..SINUS };
const WITH_PVCS: Row = Row { rate: [75, 50, 120], range_uv: WIDE_RANGE_UV, ..SINUS };
const ESCAPE: Row = Row {
    complex: &complex::VENTRICULAR_ESCAPE,
    beat: BeatKind::VentricularEscape,
    qtc_ms: 440,
    ..NO_P
};
const VENTRICULAR_TACHYCARDIA: Row = Row {
    complex: &complex::RE_ENTRANT,
    beat: BeatKind::Ventricular,
    qtc_ms: 570,
    range_uv: WIDE_RANGE_UV,
    pumps_poorly: true,
    ..NO_P
};
const PACED: Row = Row {
    rate: [70, 50, 120],
    hrv: STEADY,
    complex: &complex::PACED,
    beat: BeatKind::Paced,
    qtc_ms: 460,
    range_uv: [-1400, 2200],
    ..NO_P
};

const PVC: Step = Step::Ectopic(Focus::Right);

/// Each rhythm has a name, a WFDB annotation, a line on what to look for, and a row.
macro_rules! rhythms {
    ($($variant:ident = $name:literal, $wfdb:literal, $summary:literal, $row:expr;)*) => {
        conditions! {
            /// A rhythm of the clinical ECG model.
            EcgCondition: Row in Condition::Ecg { $($variant = $name, $summary, $row;)* }
        }

        impl EcgCondition {
            /// The text of its rhythm annotation in a WFDB record, such as `(AFIB`.
            pub const fn wfdb_rhythm(self) -> &'static str {
                match self { $(Self::$variant => $wfdb,)* }
            }
        }
    };
}

rhythms! {
    Normal = "normal", "(N",
        "Sinus rhythm: a P wave before each narrow QRS",
        SINUS;
    Tachycardia = "tachycardia", "(N",
        "Fast sinus rhythm, with a shorter QT",
        Row { rate: [120, 100, 180], hrv: UP_TO_8, ..SINUS };
    Bradycardia = "bradycardia", "(SBR",
        "Slow sinus rhythm, with a longer PR and QT",
        Row { rate: [50, 30, 59], hrv: UP_TO_8, ..SINUS };
    Afib = "afib", "(AFIB",
        "Atrial fibrillation: no P waves, a quivering baseline, beats at random intervals",
        Row { rate: [100, 60, 180], hrv: [25, 15, 40], atria: Atria::Fibrillating, ..SINUS };
    Vfib = "vfib", "(VF",
        "Ventricular fibrillation: no complexes, only a wave that waxes and wanes",
        Row {
            rate: [300, 240, 600], ventricles: Ventricles::Fibrillating, range_uv: [-1500, 1500],
            ..NO_P
        };
    AvBlock1 = "av-block-1", "(BI",
        "First-degree AV block: every P conducts, with a long PR",
        Row { rate: [70, 60, 100], pr_ms: 280, ..SINUS };
    StElevation = "st-elevation", "(N",
        "A raised ST segment that merges into the T wave",
        Row { rate: [80, 50, 110], st_uv: 250, ..SINUS };
    StDepression = "st-depression", "(N",
        "A flat ST segment below the baseline",
        Row { rate: [90, 50, 150], st_uv: -150, ..SINUS };
    Pvc = "pvc", "(N",
        "Premature ventricular beats: early, wide and without a P, then a compensatory pause",
        Row { script: &Script::Episodes(6, &[&[PVC]]), ..WITH_PVCS };
    Rbbb = "rbbb", "(N",
        "Right bundle branch block: a wide M-shaped QRS, rSR' in V1 and a slurred S in V6",
        Row {
            complex: &complex::RIGHT_BUNDLE_BLOCK, beat: BeatKind::RightBundleBranchBlock,
            qtc_ms: 440, ..SINUS
        };
    Lbbb = "lbbb", "(N",
        "Left bundle branch block: a wide notched R, QS in V1 and a T wave opposite to the QRS",
        Row {
            complex: &complex::LEFT_BUNDLE_BLOCK, beat: BeatKind::LeftBundleBranchBlock,
            qtc_ms: 450, ..SINUS
        };
    SinusArrhythmia = "sinus-arrhythmia", "(N",
        "Sinus rhythm that quickens on breathing in and slows on breathing out",
        Row { rate: [70, 50, 100], hrv: [12, 8, 20], lf_percent_of_hf: 10, ..SINUS };
    SinusPause = "sinus-pause", "(N",
        "Sinus rhythm that stops for seconds, with no P wave in the gap",
        Row { rate: [70, 50, 100], script: &Script::Episodes(4, &[&[Step::Late]]), ..SINUS };
    Pac = "pac", "(N",
        "Premature atrial beats: an early, odd P and a narrow QRS, with no full compensatory pause",
        Row {
            rate: [75, 50, 120], script: &Script::Episodes(6, &[&[Step::AtrialPremature]]),
            ..SINUS
        };
    AtrialFlutter = "atrial-flutter", "(AFL",
        "Sawtooth waves near 300 a minute, with every second to fourth conducted",
        Row {
            rate: [75, 60, 175], hrv: STEADY, atria: Atria::Flutter,
            complex: &complex::NARROW_WITH_LOW_T, range_uv: [-600, 1400], ..SINUS
        };
    Svt = "svt", "(SVTA",
        "Supraventricular tachycardia: fast, regular and narrow, with no visible P",
        Row { rate: [180, 150, 250], beat: BeatKind::Supraventricular, qtc_ms: 450, ..NO_P };
    Junctional = "junctional", "(NOD",
        "Junctional escape rhythm: slow, regular and narrow, with no visible P",
        Row { rate: [50, 40, 60], beat: BeatKind::JunctionalEscape, ..NO_P };
    Bigeminy = "bigeminy", "(B",
        "Every second beat is a premature ventricular one",
        Row { script: &Script::Repeat(&[Step::Usual, PVC]), ..WITH_PVCS };
    Trigeminy = "trigeminy", "(T",
        "Every third beat is a premature ventricular one",
        Row { script: &Script::Repeat(&[Step::Usual, Step::Usual, PVC]), ..WITH_PVCS };
    Couplet = "couplet", "(N",
        "Premature ventricular beats in pairs",
        Row { script: &Script::Episodes(6, &[&[PVC, PVC]]), ..WITH_PVCS };
    ROnT = "r-on-t", "(N",
        "Premature ventricular beats that start just past the peak of the T wave before",
        Row { script: &Script::Episodes(6, &[&[Step::Ectopic(Focus::OnT)]]), ..WITH_PVCS };
    MultifocalPvc = "multifocal-pvc", "(N",
        "Premature ventricular beats of two shapes and two coupling intervals",
        Row {
            script: &Script::Episodes(12, &[&[PVC], &[Step::Ectopic(Focus::Left)]]),
            range_uv: TWO_SIDED_RANGE_UV, ..WITH_PVCS
        };
    Idioventricular = "idioventricular", "(IVR",
        "Ventricular escape rhythm: very slow and wide, with no P",
        Row { rate: [35, 20, 40], ..ESCAPE };
    Vt = "vt", "(VT",
        "Ventricular tachycardia: fast, regular and wide, all of one shape",
        Row { rate: [180, 120, 250], ..VENTRICULAR_TACHYCARDIA };
    Torsades = "torsades", "(VT",
        "Torsades de pointes: very fast wide complexes that twist around the baseline",
        Row {
            rate: [230, 200, 280], hrv: [4, 0, 10], ventricles: Ventricles::Twisting,
            range_uv: TWO_SIDED_RANGE_UV, ..VENTRICULAR_TACHYCARDIA
        };
    Asystole = "asystole", "(ASYS",
        "No electrical activity",
        Row { ventricles: Ventricles::Still, ..NO_P };
    Wenckebach = "wenckebach", "(BII",
        "Second-degree AV block, Mobitz I: PR lengthens until a QRS is dropped",
        Row {

            script: &Script::Repeat(&[Step::Usual, Step::Delayed(70), Step::Delayed(100), Step::Blocked]),
            ..SINUS
        };
    Mobitz2 = "mobitz-2", "(BII",
        "Second-degree AV block, Mobitz II: a QRS is dropped with no change in PR",
        Row {
            script: &Script::Repeat(&[Step::Usual, Step::Usual, Step::Usual, Step::Blocked]),
            ..SINUS
        };
    AvBlock3 = "av-block-3", "(B3",
        "Complete heart block: P waves and a slow wide escape rhythm, each at its own rate",
        Row { rate: [35, 20, 50], atria: Atria::Dissociated, range_uv: [-600, 1400], ..ESCAPE };
    Wpw = "wpw", "(PREX",
        "Wolff-Parkinson-White pattern: a short PR and a delta wave that widens the QRS",
        Row { complex: &complex::PRE_EXCITED, pr_ms: 100, qtc_ms: 430, ..SINUS };
    LongQt = "long-qt", "(N",
        "Sinus rhythm with a late, broad T wave",
        Row { rate: [65, 50, 90], qtc_ms: 540, ..SINUS };
    PacedAtrial = "paced-atrial", "(P",
        "A pacemaker spike before each P wave, and a narrow QRS",
        Row {
            atria: Atria::Paced, complex: &complex::NARROW, beat: BeatKind::Normal, qtc_ms: 400,
            range_uv: [-500, 2200], ..PACED
        };
    PacedVentricular = "paced-ventricular", "(P",
        "A pacemaker spike before each wide QRS",
        PACED;
    PacedDual = "paced-dual", "(P",
        "One pacemaker spike before each P wave and another before each wide QRS",
        Row { atria: Atria::Paced, ..PACED };
    PacedNonCapture = "paced-non-capture", "(P",
        "Ventricular pacing in which some spikes bring no QRS",
        Row { script: &Script::Episodes(12, &[&[Step::NotCaptured]]), ..PACED };
}

const fn millivolts([min_uv, max_uv]: [i16; 2]) -> Bounds {
    Bounds::new(min_uv as f32 / 1e3, max_uv as f32 / 1e3)
}

impl Row {
    pub(crate) fn is_paced(&self) -> bool {
        self.atria == Atria::Paced || self.beat == BeatKind::Paced
    }

    pub(crate) const fn range_mv(&self) -> Bounds {
        millivolts(self.range_uv)
    }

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
        matches!(*self.script, Script::Episodes(_, [[Step::Late]]))
    }
}
