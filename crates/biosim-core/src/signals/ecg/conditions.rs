//! The rhythms: one row each.

use super::complex::{self, Complex, Focus};
use crate::model::{Typical, usually};
use crate::names::{BeatKind, EcgCondition};
use crate::numeric::Bounds;

/// What happens in one cycle of the heart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Usual,
    /// A PR that is longer than usual.
    Delayed {
        percent_of_longest_delay: u8,
    },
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
    /// Usual beats, broken by each of these episodes in turn.
    Episodes { per_minute: f32, episodes: &'static [&'static [Step]] },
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

/// A rhythm, and the defaults of its settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(super) rate_bpm: Typical,
    pub(super) hrv_percent: Typical,
    pub(super) lf_hf_ratio: f32,
    pub(super) atria: Atria,
    pub(super) ventricles: Ventricles,
    pub(super) script: Script,
    pub(super) complex: &'static Complex,
    pub(super) beat: BeatKind,
    /// `None` where PR follows the rate.
    pub(super) pr_ms: Option<f32>,
    pub(super) qtc_ms: f32,
    pub(super) st_mv: f32,
    /// Holds lead II at the defaults.
    pub(crate) range_mv: Bounds,
    /// Whether the beats are too fast and uncoordinated to move much blood.
    pub(crate) pumps_poorly: bool,
}

pub(super) const STANDARD_RANGE_MV: Bounds = Bounds::new(-0.5, 1.5);
const WIDE_RANGE_MV: Bounds = Bounds::new(-1.0, 2.2);
const TWO_SIDED_RANGE_MV: Bounds = Bounds::new(-2.2, 2.2);
const STEADY: Typical = usually(0.0);

const SINUS: Row = Row {
    rate_bpm: usually(75.0).within(60.0, 100.0),
    hrv_percent: STEADY.within(0.0, 10.0),
    lf_hf_ratio: 1.5,
    atria: Atria::Sinus,
    ventricles: Ventricles::Beating,
    script: Script::Repeat(&[Step::Usual]),
    complex: &complex::NARROW,
    beat: BeatKind::Normal,
    pr_ms: None,
    qtc_ms: 400.0,
    st_mv: 0.0,
    range_mv: STANDARD_RANGE_MV,
    pumps_poorly: false,
};
const NO_P: Row = Row { atria: Atria::Unseen, hrv_percent: STEADY.within(0.0, 5.0), ..SINUS };
const WITH_PVCS: Row =
    Row { rate_bpm: usually(75.0).within(50.0, 120.0), range_mv: WIDE_RANGE_MV, ..SINUS };
const ESCAPE: Row = Row {
    complex: &complex::VENTRICULAR_ESCAPE,
    beat: BeatKind::VentricularEscape,
    qtc_ms: 440.0,
    ..NO_P
};
const VENTRICULAR_TACHYCARDIA: Row = Row {
    complex: &complex::RE_ENTRANT,
    beat: BeatKind::Ventricular,
    qtc_ms: 570.0,
    range_mv: WIDE_RANGE_MV,
    pumps_poorly: true,
    ..NO_P
};
const PACED: Row = Row {
    rate_bpm: usually(70.0).within(50.0, 120.0),
    hrv_percent: STEADY,
    complex: &complex::PACED,
    beat: BeatKind::Paced,
    qtc_ms: 460.0,
    range_mv: Bounds::new(-1.4, 2.2),
    ..NO_P
};

const PVC: Step = Step::Ectopic(Focus::Right);

rows! {
    EcgCondition => Row:
    Normal => SINUS,
    Tachycardia => Row {
        rate_bpm: usually(120.0).within(100.0, 180.0),
        hrv_percent: STEADY.within(0.0, 8.0),
        ..SINUS
    },
    Bradycardia => Row {
        rate_bpm: usually(50.0).within(30.0, 59.0),
        hrv_percent: STEADY.within(0.0, 8.0),
        ..SINUS
    },
    Afib => Row {
        rate_bpm: usually(100.0).within(60.0, 180.0),
        hrv_percent: usually(25.0).within(15.0, 40.0),
        atria: Atria::Fibrillating,
        ..SINUS
    },
    Vfib => Row {
        rate_bpm: usually(300.0).within(240.0, 600.0),
        ventricles: Ventricles::Fibrillating,
        range_mv: Bounds::new(-1.5, 1.5),
        ..NO_P
    },
    AvBlock1 => Row { rate_bpm: usually(70.0).within(60.0, 100.0), pr_ms: Some(280.0), ..SINUS },
    StElevation => Row { rate_bpm: usually(80.0).within(50.0, 110.0), st_mv: 0.25, ..SINUS },
    StDepression => Row { rate_bpm: usually(90.0).within(50.0, 150.0), st_mv: -0.15, ..SINUS },
    Pvc => Row { script: Script::Episodes { per_minute: 6.0, episodes: &[&[PVC]] }, ..WITH_PVCS },
    Rbbb => Row {
        complex: &complex::RIGHT_BUNDLE_BLOCK,
        beat: BeatKind::RightBundleBranchBlock,
        qtc_ms: 440.0,
        ..SINUS
    },
    Lbbb => Row {
        complex: &complex::LEFT_BUNDLE_BLOCK,
        beat: BeatKind::LeftBundleBranchBlock,
        qtc_ms: 450.0,
        ..SINUS
    },
    SinusArrhythmia => Row {
        rate_bpm: usually(70.0).within(50.0, 100.0),
        hrv_percent: usually(12.0).within(8.0, 20.0),
        lf_hf_ratio: 0.1,
        ..SINUS
    },
    SinusPause => Row {
        rate_bpm: usually(70.0).within(50.0, 100.0),
        script: Script::Episodes { per_minute: 4.0, episodes: &[&[Step::Late]] },
        ..SINUS
    },
    Pac => Row {
        rate_bpm: usually(75.0).within(50.0, 120.0),
        script: Script::Episodes { per_minute: 6.0, episodes: &[&[Step::AtrialPremature]] },
        ..SINUS
    },
    AtrialFlutter => Row {
        rate_bpm: usually(75.0).within(60.0, 175.0),
        hrv_percent: STEADY,
        atria: Atria::Flutter,
        complex: &complex::NARROW_WITH_LOW_T,
        range_mv: Bounds::new(-0.6, 1.4),
        ..SINUS
    },
    Svt => Row {
        rate_bpm: usually(180.0).within(150.0, 250.0),
        beat: BeatKind::Supraventricular,
        qtc_ms: 450.0,
        ..NO_P
    },
    Junctional => Row {
        rate_bpm: usually(50.0).within(40.0, 60.0),
        beat: BeatKind::JunctionalEscape,
        ..NO_P
    },
    Bigeminy => Row { script: Script::Repeat(&[Step::Usual, PVC]), ..WITH_PVCS },
    Trigeminy => Row { script: Script::Repeat(&[Step::Usual, Step::Usual, PVC]), ..WITH_PVCS },
    Couplet => Row {
        script: Script::Episodes { per_minute: 6.0, episodes: &[&[PVC, PVC]] },
        ..WITH_PVCS
    },
    ROnT => Row {
        script: Script::Episodes { per_minute: 6.0, episodes: &[&[Step::Ectopic(Focus::OnT)]] },
        ..WITH_PVCS
    },
    MultifocalPvc => Row {
        script: Script::Episodes { per_minute: 12.0, episodes: &[&[PVC], &[Step::Ectopic(Focus::Left)]] },
        range_mv: TWO_SIDED_RANGE_MV,
        ..WITH_PVCS
    },
    Idioventricular => Row { rate_bpm: usually(35.0).within(20.0, 40.0), ..ESCAPE },
    Vt => Row { rate_bpm: usually(180.0).within(120.0, 250.0), ..VENTRICULAR_TACHYCARDIA },
    Torsades => Row {
        rate_bpm: usually(230.0).within(200.0, 280.0),
        hrv_percent: usually(4.0).within(0.0, 10.0),
        ventricles: Ventricles::Twisting,
        range_mv: TWO_SIDED_RANGE_MV,
        ..VENTRICULAR_TACHYCARDIA
    },
    Asystole => Row { ventricles: Ventricles::Still, ..NO_P },
    Wenckebach => Row {
        script: Script::Repeat(&[
            Step::Usual,
            Step::Delayed { percent_of_longest_delay: 70 },
            Step::Delayed { percent_of_longest_delay: 100 },
            Step::Blocked,
        ]),
        ..SINUS
    },
    Mobitz2 => Row {
        script: Script::Repeat(&[Step::Usual, Step::Usual, Step::Usual, Step::Blocked]),
        ..SINUS
    },
    AvBlock3 => Row {
        rate_bpm: usually(35.0).within(20.0, 50.0),
        atria: Atria::Dissociated,
        range_mv: Bounds::new(-0.6, 1.4),
        ..ESCAPE
    },
    Wpw => Row { complex: &complex::PRE_EXCITED, pr_ms: Some(100.0), qtc_ms: 430.0, ..SINUS },
    LongQt => Row { rate_bpm: usually(65.0).within(50.0, 90.0), qtc_ms: 540.0, ..SINUS },
    PacedAtrial => Row {
        atria: Atria::Paced,
        complex: &complex::NARROW,
        beat: BeatKind::Normal,
        qtc_ms: 400.0,
        range_mv: Bounds::new(-0.5, 2.2),
        ..PACED
    },
    PacedVentricular => PACED,
    PacedDual => Row { atria: Atria::Paced, ..PACED },
    PacedNonCapture => Row {
        script: Script::Episodes { per_minute: 12.0, episodes: &[&[Step::NotCaptured]] },
        ..PACED
    },
}

impl Row {
    pub(crate) fn is_paced(&self) -> bool {
        self.atria == Atria::Paced || self.beat == BeatKind::Paced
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

    pub(super) fn has_premature_complexes(&self) -> bool {
        let is_ectopic = |step: &Step| matches!(step, Step::Ectopic(_));
        match self.script {
            Script::Repeat(steps) => steps.iter().any(is_ectopic),
            Script::Episodes { episodes, .. } => episodes.iter().copied().flatten().any(is_ectopic),
        }
    }

    pub(super) fn pauses(&self) -> bool {
        matches!(self.script, Script::Episodes { episodes: [[Step::Late]], .. })
    }
}
