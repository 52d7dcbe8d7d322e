//! The rhythms: one row each.

use super::complex::{self, Complex, Focus};
use crate::names::{BeatKind, EcgCondition};
use crate::numeric::Bounds;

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

impl EcgCondition {
    pub(crate) const fn row(self) -> &'static Row {
        match self {
            Self::Normal => &SINUS,
            Self::Tachycardia => &Row { rate: [120, 100, 180], hrv: UP_TO_8, ..SINUS },
            Self::Bradycardia => &Row { rate: [50, 30, 59], hrv: UP_TO_8, ..SINUS },
            Self::Afib => &Row {
                rate: [100, 60, 180],
                hrv: [25, 15, 40],
                atria: Atria::Fibrillating,
                ..SINUS
            },
            Self::Vfib => &Row {
                rate: [300, 240, 600],
                ventricles: Ventricles::Fibrillating,
                range_uv: [-1500, 1500],
                ..NO_P
            },
            Self::AvBlock1 => &Row { rate: [70, 60, 100], pr_ms: 280, ..SINUS },
            Self::StElevation => &Row { rate: [80, 50, 110], st_uv: 250, ..SINUS },
            Self::StDepression => &Row { rate: [90, 50, 150], st_uv: -150, ..SINUS },
            Self::Pvc => &const { Row { script: &Script::Episodes(6, &[&[PVC]]), ..WITH_PVCS } },
            Self::Rbbb => &Row {
                complex: &complex::RIGHT_BUNDLE_BLOCK,
                beat: BeatKind::RightBundleBranchBlock,
                qtc_ms: 440,
                ..SINUS
            },
            Self::Lbbb => &Row {
                complex: &complex::LEFT_BUNDLE_BLOCK,
                beat: BeatKind::LeftBundleBranchBlock,
                qtc_ms: 450,
                ..SINUS
            },
            Self::SinusArrhythmia => {
                &Row { rate: [70, 50, 100], hrv: [12, 8, 20], lf_percent_of_hf: 10, ..SINUS }
            }
            Self::SinusPause => {
                &const {
                    Row {
                        rate: [70, 50, 100],
                        script: &Script::Episodes(4, &[&[Step::Late]]),
                        ..SINUS
                    }
                }
            }
            Self::Pac => {
                &const {
                    Row {
                        rate: [75, 50, 120],
                        script: &Script::Episodes(6, &[&[Step::AtrialPremature]]),
                        ..SINUS
                    }
                }
            }
            Self::AtrialFlutter => &Row {
                rate: [75, 60, 175],
                hrv: STEADY,
                atria: Atria::Flutter,
                complex: &complex::NARROW_WITH_LOW_T,
                range_uv: [-600, 1400],
                ..SINUS
            },
            Self::Svt => &Row {
                rate: [180, 150, 250],
                beat: BeatKind::Supraventricular,
                qtc_ms: 450,
                ..NO_P
            },
            Self::Junctional => {
                &Row { rate: [50, 40, 60], beat: BeatKind::JunctionalEscape, ..NO_P }
            }
            Self::Bigeminy => {
                &const { Row { script: &Script::Repeat(&[Step::Usual, PVC]), ..WITH_PVCS } }
            }
            Self::Trigeminy => {
                &const { Row { script: &Script::Repeat(&[Step::Usual, Step::Usual, PVC]), ..WITH_PVCS } }
            }
            Self::Couplet => {
                &const { Row { script: &Script::Episodes(6, &[&[PVC, PVC]]), ..WITH_PVCS } }
            }
            Self::ROnT => {
                &const {
                    Row {
                        script: &Script::Episodes(6, &[&[Step::Ectopic(Focus::OnT)]]),
                        ..WITH_PVCS
                    }
                }
            }
            Self::MultifocalPvc => {
                &const {
                    Row {
                        script: &Script::Episodes(12, &[&[PVC], &[Step::Ectopic(Focus::Left)]]),
                        range_uv: TWO_SIDED_RANGE_UV,
                        ..WITH_PVCS
                    }
                }
            }
            Self::Idioventricular => &Row { rate: [35, 20, 40], ..ESCAPE },
            Self::Vt => &Row { rate: [180, 120, 250], ..VENTRICULAR_TACHYCARDIA },
            Self::Torsades => &Row {
                rate: [230, 200, 280],
                hrv: [4, 0, 10],
                ventricles: Ventricles::Twisting,
                range_uv: TWO_SIDED_RANGE_UV,
                ..VENTRICULAR_TACHYCARDIA
            },
            Self::Asystole => &Row { ventricles: Ventricles::Still, ..NO_P },
            Self::Wenckebach => {
                &const {
                    Row {
                        script: &Script::Repeat(&[
                            Step::Usual,
                            Step::Delayed(70),
                            Step::Delayed(100),
                            Step::Blocked,
                        ]),
                        ..SINUS
                    }
                }
            }
            Self::Mobitz2 => {
                &const {
                    Row {
                        script: &Script::Repeat(&[
                            Step::Usual,
                            Step::Usual,
                            Step::Usual,
                            Step::Blocked,
                        ]),
                        ..SINUS
                    }
                }
            }
            Self::AvBlock3 => &Row {
                rate: [35, 20, 50],
                atria: Atria::Dissociated,
                range_uv: [-600, 1400],
                ..ESCAPE
            },
            Self::Wpw => &Row { complex: &complex::PRE_EXCITED, pr_ms: 100, qtc_ms: 430, ..SINUS },
            Self::LongQt => &Row { rate: [65, 50, 90], qtc_ms: 540, ..SINUS },
            Self::PacedAtrial => &Row {
                atria: Atria::Paced,
                complex: &complex::NARROW,
                beat: BeatKind::Normal,
                qtc_ms: 400,
                range_uv: [-500, 2200],
                ..PACED
            },
            Self::PacedVentricular => &PACED,
            Self::PacedDual => &Row { atria: Atria::Paced, ..PACED },
            Self::PacedNonCapture => {
                &const { Row { script: &Script::Episodes(12, &[&[Step::NotCaptured]]), ..PACED } }
            }
        }
    }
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
