//! The findings: one row each. The leads of a layer are I, II and V1 to V6.

use super::layer::Layer::{self, Add, Keep};
use super::layer::{P_WAVE, QRS, ST_AND_T, T_WAVE, WHOLE_BEAT, Zone};
use crate::names::Finding::{self, *};
use crate::signals::ecg::complex::Pathway;

/// What a rhythm must have for a finding to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Needs {
    PWaves,
    Complexes,
    /// Beats that come down the ventricles' own conducting system.
    ConductedBeats,
    /// Beats that come from the atria without delay.
    AtrialBeats,
}

/// What happens to a heart between two severities.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grade {
    /// Where it begins and where it is whole, in percent.
    pub(super) severities: [f32; 2],
    /// What each interval gains, as a share of itself.
    pub(super) longer_p: f32,
    pub(super) longer_pr: f32,
    pub(super) longer_qrs: f32,
    pub(super) longer_qt: f32,
    pub(super) layers: &'static [Layer],
    /// What some people have besides, each to their own extent.
    pub(super) in_some: &'static [Layer],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(super) needs: Needs,
    /// Each pair is listed once, under either.
    pub(super) excludes: &'static [Finding],
    /// The kind of complex that takes the place of the usual one.
    pub(super) pathway: Option<Pathway>,
    /// The least and the most that its QRS lasts by definition, unless that is set.
    pub(super) qrs_ms: Option<[f32; 2]>,
    /// The same for its frontal axis.
    pub(super) axis_deg: Option<[f32; 2]>,
    pub(super) grades: &'static [Grade],
}

const PLAIN: Row = Row {
    needs: Needs::ConductedBeats,
    excludes: &[],
    pathway: None,
    qrs_ms: None,
    axis_deg: None,
    grades: &[],
};
/// Whole in a typical case of a graded finding.
const TYPICAL: Grade = Grade {
    severities: [0.0, 50.0],
    longer_p: 0.0,
    longer_pr: 0.0,
    longer_qrs: 0.0,
    longer_qt: 0.0,
    layers: &[],
    in_some: &[],
};
const UNGRADED: Grade = Grade { severities: [0.0, 100.0], ..TYPICAL };

const SEPTAL_WAVE: Zone = [-0.05, 0.22, 0.22, 0.48];
const MAIN_WAVE: Zone = [0.15, 0.46, 0.46, 0.8];
const LATER_WAVE: Zone = [0.28, 0.58, 0.58, 0.98];
const LAST_WAVE: Zone = [0.52, 0.78, 0.78, 1.02];
const J_WAVE: Zone = [0.78, 1.0, 1.0, 1.12];
/// A low ST that slopes down into an inverted T.
const STRAIN: Zone = [0.6, 1.68, 1.68, 2.0];
const RAISED_ST: Zone = [0.7, 1.0, 1.6, 2.0];

rows! {
    Finding => Row:
    Lbbb => Row {
        pathway: Some(Pathway::LeftBundleBlock),
        excludes: &[Rbbb, IncompleteRbbb, Lafb, Lpfb, Wpw, Rvh, Brugada, EarlyRepolarisation, PulmonaryEmbolism],
        ..PLAIN
    },
    Rbbb => Row { pathway: Some(Pathway::RightBundleBlock), excludes: &[IncompleteRbbb, Wpw], ..PLAIN },
    IncompleteRbbb => Row {
        excludes: &[Wpw],
        qrs_ms: Some([112.0, 118.0]),
        grades: &[Grade {
            layers: &[
                Keep([0.5, 0.68, 1.0, 1.05], [15, 70,   0,  25,  70,  90,  50,  15]),
                Keep(ST_AND_T,             [100, 100,  30,  60,  90, 100, 100, 100]),
                Add(LAST_WAVE,           [-230, -120, 430, 220, -30, -150, -210, -230]),
                Add(T_WAVE,                  [0,   0, -110, -30,  0,   0,   0,   0]),
            ],
            ..UNGRADED
        }],
        ..PLAIN
    },
    Lafb => Row {
        excludes: &[Lpfb, Wpw, Rvh],
        qrs_ms: Some([40.0, 112.0]),
axis_deg: Some([-85.0, -52.0]),
        grades: &[Grade {
            longer_qrs: 0.06,
            layers: &[
                Keep(QRS,                     [60,  50,  85,  85,  80,  80,  80,  80]),
                Keep([-0.2, -0.1, 0.15, 0.32], [0,  30, 100, 100, 100, 100, 100, 100]),
                Keep(ST_AND_T,                [80,  75,  80,  75,  65,  60,  60,  60]),
                Add([-0.05, 0.16, 0.16, 0.36], [-95, 70,  0,   0,   0,   0,   0,   0]),
                Add([0.08, 0.32, 0.32, 0.55], [60, 170,   0,   0,   0,  80, 120, 120]),
                Add(MAIN_WAVE,               [330,   0,   0,   0,   0,   0,   0,   0]),
                Add([0.25, 0.55, 0.6, 1.0],    [0, -760,  0, -80, -300, -380, -300, -200]),
            ],
            in_some: &[
                Keep(QRS,                     [70,  80, 100,  90,  75,  65,  65,  65]),
                Keep(ST_AND_T,                [30,  70, 100,  80,  60,  50,  40,  40]),
                Add([0.25, 0.55, 0.6, 1.0],    [0, -380,  0, -200, -500, -550, -450, -300]),
            ],
            ..UNGRADED
        }],
        ..PLAIN
    },
    Lpfb => Row {
        excludes: &[Wpw],
        qrs_ms: Some([40.0, 116.0]),
        grades: &[Grade {
            longer_qrs: 0.1,
            layers: &[
                Keep(QRS,          [12,  25,  90,  90,  90,  85,  80,  75]),
                Add(SEPTAL_WAVE,  [190, -90,   0,   0,   0,   0,  30,  40]),
                Add(LATER_WAVE,  [-600, 720,   0,   0, -100, -200, -250, -250]),
            ],
            ..UNGRADED
        }],
        ..PLAIN
    },
    Wpw => Row { needs: Needs::AtrialBeats, pathway: Some(Pathway::Accessory), ..PLAIN },
    Lvh => Row {
        excludes: &[LowVoltage],
        grades: &[Grade {
            longer_qrs: 0.08,
            layers: &[
                Keep(ST_AND_T,   [10,  40, 100, 100,  80,  25,   0,   0]),
                Add(MAIN_WAVE,  [720, 250, -350, -400, 0, 700, 1500, 1250]),
                Add(LATER_WAVE, [150, -60, -1000, -1300, -1200, -200, 200, 200]),
                Add(STRAIN,    [-190, -60, 260, 280, 150, -190, -390, -330]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    Rvh => Row {
        excludes: &[LowVoltage],
        qrs_ms: Some([40.0, 116.0]),
        grades: &[Grade {
            layers: &[
                Keep(QRS,        [22,  35,  10,  30,  55,  55,  45,  38]),
                Keep(ST_AND_T,   [80,  15,   0,   0,  10,  35,  70,  90]),
                Add(MAIN_WAVE,    [0, 330, 850, 750, 300,   0,   0,   0]),
                Add(LATER_WAVE, [-800, -80, 350,  0, -350, -750, -950, -850]),
                Add(STRAIN,       [0, -130, -290, -340, -270, -130, 0, 0]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    LeftAtrial => Row {
        needs: Needs::PWaves,
        grades: &[Grade {
            longer_p: 0.36,
            longer_pr: 0.12,
            layers: &[
                Keep(P_WAVE, [25, 20, 25, 40, 40, 40, 40, 40]),
                Add([-2.1, -1.76, -1.76, -1.45], [50, 130, 70, 50, 50, 50, 45, 40]),
                Add([-1.55, -1.25, -1.25, -0.85], [120, 140, -190, -70, 20, 70, 85, 85]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    RightAtrial => Row {
        needs: Needs::PWaves,
        grades: &[Grade {
            layers: &[
                Keep(P_WAVE, [70, 60, 80, 80, 80, 80, 80, 80]),
                Add([-2.0, -1.55, -1.55, -1.1], [20, 340, 180, 170, 110, 90, 80, 70]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    // Its layers are in `infarct.rs`.
    Infarct => Row { excludes: &[Wpw], grades: &[Grade { longer_qrs: 0.05, ..TYPICAL }], ..PLAIN },
    Pericarditis => Row {
        excludes: &[EarlyRepolarisation],
        grades: &[Grade {
            layers: &[
                Keep([0.7, 0.9, 1.1, 1.6],      [25; 8]),
                Keep(ST_AND_T,                  [85, 85, 85, 85, 85, 85, 75, 70]),
                Add(RAISED_ST,                 [150, 230, -50, 140, 220, 230, 220, 190]),
                Add([-1.2, -0.8, -0.5, -0.2], [-45, -85, 20, -30, -55, -65, -65, -60]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    EarlyRepolarisation => Row {
        grades: &[Grade {
            layers: &[
                Keep([0.62, 0.8, 1.0, 1.05], [100, 20, 100, 100, 60, 10, 10, 10]),
                Add([0.7, 0.9, 0.9, 1.04],    [40, 130, 0, 0, 110, 210, 200, 130]),
                Add(RAISED_ST,                [15,  50, 20, 110, 140, 120, 80, 35]),
                Add(T_WAVE,                   [70, 130, 0, 250, 350, 380, 320, 230]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    Brugada => Row {
        grades: &[Grade {
            longer_qrs: 0.1,
            layers: &[
                Keep([0.55, 0.78, 2.0, 2.1], [100, 100, 0, 0, 55, 100, 100, 100]),
                Add([0.55, 0.88, 0.95, 1.6], [-30, -20, 340, 430, 140, 0, -30, -30]),
                Add([1.3, 1.7, 1.7, 2.03],     [0, 0, -260, -270, -30, 0, 0, 0]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    Hyperkalaemia => Row {
        needs: Needs::Complexes,
        excludes: &[Hypokalaemia],
        grades: &[
            Grade {
                severities: [0.0, 35.0],
                longer_qt: -0.06,
                layers: &[
                    Keep([1.1, 1.3, 3.0, 4.0], [35; 8]),
                    Add([1.45, 1.72, 1.72, 1.98], [330, 600, 250, 1100, 1300, 1200, 850, 520]),
                ],
                ..TYPICAL
            },
            Grade {
                severities: [38.0, 72.0],
                longer_p: 0.25,
                longer_pr: 0.35,
                longer_qrs: 0.6,
                longer_qt: 0.14,
                layers: &[
                    Keep(P_WAVE, [0; 8]),
                    Keep(QRS, [65; 8]),
                    Add([0.4, 0.72, 0.72, 1.1], [-160, -220, 0, -250, -320, -320, -260, -200]),
                ],
                ..TYPICAL
            },
            Grade {
                severities: [70.0, 100.0],
 longer_qrs: 1.0,
                longer_qt: 0.3,
                layers: &[
                    Keep(WHOLE_BEAT, [1; 8]),
                    Add([-0.08, 0.6, 0.6, 1.25], [-400, -700, -420, -950, -1050, -950, -780, -560]),
                    Add([0.9, 1.5, 1.5, 2.15],    [370, 650, 390, 900, 1000, 900, 730, 520]),
                ],
                ..TYPICAL
            },
        ],
        ..PLAIN
    },
    Hypokalaemia => Row {
        grades: &[Grade {
            longer_pr: 0.08,
            layers: &[
                Keep([0.9, 1.05, 3.0, 4.0], [18; 8]),
                Keep(P_WAVE, [120; 8]),
                Add([0.85, 1.15, 1.4, 1.8], [-40, -70, 10, -60, -80, -90, -80, -60]),
                Add([1.75, 2.1, 2.25, 2.6],  [70, 130, 70, 260, 270, 210, 150, 110]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    Digoxin => Row {
        grades: &[Grade {
            longer_pr: 0.18,
            longer_qt: -0.13,
            layers: &[
                Keep(ST_AND_T, [25, 25, 50, 45, 30, 20, 20, 20]),
                Add([0.6, 1.38, 1.42, 1.85], [-110, -160, 60, 20, -100, -210, -220, -180]),
                Add([1.6, 1.85, 1.85, 2.1],    [30, 50, 0, 30, 60, 70, 60, 50]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    Hypothermia => Row {
        grades: &[Grade {
            longer_pr: 0.22,
            longer_qrs: 0.2,
            longer_qt: 0.2,
            layers: &[
                Keep([0.65, 0.85, 2.0, 2.1], [60; 8]),
                Add(J_WAVE, [170, 380, -40, 300, 560, 680, 560, 400]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    PulmonaryEmbolism => Row {
        grades: &[Grade {
            layers: &[
                Keep([-0.2, -0.1, 0.3, 0.48], [15, 15, 100, 100, 100, 100, 100, 100]),
                Keep([0.3, 0.5, 1.0, 1.05],   [55, 80, 80, 90, 90, 85, 80, 75]),
                Keep(ST_AND_T,                [25, 10, 0, 0, 0, 5, 50, 70]),
                Add(SEPTAL_WAVE,             [230, -90, 0, 0, 0, 0, 0, 0]),
                Add([0.45, 0.72, 0.72, 1.0], [-480, -60, 170, 0, -150, -250, -280, -260]),
                Add(T_WAVE,                  [120, -70, -230, -330, -300, -230, -30, 0]),
            ],
            ..TYPICAL
        }],
        ..PLAIN
    },
    // These three change every wave alike; see `Disease`.
    LowVoltage => Row { needs: Needs::Complexes, ..PLAIN },
    Alternans => Row { needs: Needs::Complexes, ..PLAIN },
    Dextrocardia => Row { needs: Needs::Complexes, ..PLAIN },
}
