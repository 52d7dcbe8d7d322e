//! The shapes of ventricular complexes, as lists of kernels with a direction.

use super::leads::Vector;
use crate::names::{BeatKind, Setting};
use crate::numeric::{Bounds, math};

pub(super) const MAX_DEFLECTIONS: usize = 4;

/// What the lead II and lead I parts of a kernel's vector mean. Its chest leads are plain weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// The height of a peak, which this setting replaces.
    Wave(Setting),
    /// The height of a peak that scales with the main wave.
    Peak,
    /// A plain weight that scales with the main wave.
    Slur,
}

/// One kernel of a QRS. Times are fractions of the QRS duration.
#[derive(Clone, Copy, Debug)]
pub(super) struct Deflection {
    pub(super) role: Role,
    pub(super) peak: f32,
    pub(super) rise_sigma: f32,
    pub(super) fall_sigma: f32,
    pub(super) vector: Vector,
}

/// How the ventricles are reached, which says what kind of complex a subject has in its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pathway {
    Usual,
    Accessory,
    LeftBundleBlock,
    RightBundleBlock,
    Pacemaker,
    /// From a focus in a ventricle, through muscle alone.
    Muscle,
}

#[derive(Debug)]
pub(super) struct Complex {
    pub(super) pathway: Pathway,
    pub(super) deflections: &'static [Deflection],
    pub(super) width_ms: f32,
    pub(super) t_wave: Vector,
    /// The level of its ST segment in the chest leads, if that is not 0.
    pub(super) chest_st: Option<&'static [f32; 6]>,
    /// The heights whose clinical range is wider than the usual multiples of their default.
    pub(super) wide_ranges: &'static [(Setting, Bounds)],
    /// Whether the T wave slopes straight out of the QRS, with no flat ST segment.
    pub(super) broad_t: bool,
}

impl Complex {
    pub(super) fn usual_st(&self) -> Vector {
        Vector { chest: self.chest_st.copied().unwrap_or_default(), ..Vector::ZERO }
    }

    /// The setting that the rest of the QRS scales with: R, or the Q of a QS complex.
    pub(super) fn main_wave(&self) -> Setting {
        if self.height_mv(Setting::RMv).is_some() { Setting::RMv } else { Setting::QMv }
    }

    /// The default of a setting that is the height of one of its waves.
    pub(super) fn height_mv(&self, setting: Setting) -> Option<f32> {
        let wave = self.deflections.iter().find(|wave| wave.role == Role::Wave(setting))?;
        Some(wave.vector.ii)
    }
}

const Q: Role = Role::Wave(Setting::QMv);
const R: Role = Role::Wave(Setting::RMv);
const S: Role = Role::Wave(Setting::SMv);

/// Septum (to the right and front), free wall (left and down), base (back and up).
pub(super) const NARROW: Complex = Complex {
    pathway: Pathway::Usual,
    deflections: &[
        Deflection {
            role: Q,
            peak: 0.18,
            rise_sigma: 0.075,
            fall_sigma: 0.085,
            vector: Vector::dipole(-0.1, -0.09, 0.42),
        },
        Deflection {
            role: R,
            peak: 0.45,
            rise_sigma: 0.105,
            fall_sigma: 0.11,
            vector: Vector::dipole(1.0, 0.7, -0.42),
        },
        Deflection {
            role: S,
            peak: 0.68,
            rise_sigma: 0.115,
            fall_sigma: 0.125,
            vector: Vector::dipole(-0.2, -0.19, -1.05),
        },
    ],
    width_ms: 90.0,
    t_wave: Vector { ii: 0.3, i: 0.19, chest: [0.03, 0.5, 0.52, 0.46, 0.37, 0.26] },
    wide_ranges: &[],
    chest_st: Some(&[0.04, 0.11, 0.1, 0.06, 0.03, 0.01]),
    broad_t: false,
};

/// Flutter waves hide most of the T wave.
pub(super) const NARROW_WITH_LOW_T: Complex =
    Complex { t_wave: Vector::dipole(0.08, 0.12, 0.3), ..NARROW };

/// An injury current sets in before the R wave has fallen, so that no S wave is left.
pub(super) const INJURED: Complex = Complex {
    deflections: &[
        Deflection {
            role: Q,
            peak: 0.2,
            rise_sigma: 0.08,
            fall_sigma: 0.1,
            vector: Vector::dipole(-0.1, -0.09, 0.42),
        },
        Deflection {
            role: R,
            peak: 0.5,
            rise_sigma: 0.12,
            fall_sigma: 0.2,
            vector: Vector::dipole(1.0, 0.7, -0.42),
        },
        Deflection {
            role: S,
            peak: 0.72,
            rise_sigma: 0.115,
            fall_sigma: 0.11,
            vector: Vector::dipole(0.0, -0.15, -0.8),
        },
    ],
    chest_st: None,
    wide_ranges: &[(Setting::SMv, Bounds::new(-0.3, 0.0))],
    broad_t: true,
    ..NARROW
};

/// The right ventricle comes late and unopposed: R' in V1 and aVR, a slurred S in I, II and V6.
pub(super) const RIGHT_BUNDLE_BLOCK: Complex = Complex {
    pathway: Pathway::RightBundleBlock,
    deflections: &[
        Deflection {
            role: Q,
            peak: 0.11,
            rise_sigma: 0.045,
            fall_sigma: 0.055,
            vector: Vector::dipole(-0.08, -0.08, 0.4),
        },
        Deflection {
            role: R,
            peak: 0.27,
            rise_sigma: 0.065,
            fall_sigma: 0.075,
            vector: Vector { ii: 0.9, i: 0.6, chest: [-0.15, 0.3, 0.7, 1.1, 1.2, 0.95] },
        },
        Deflection {
            role: Role::Slur,
            peak: 0.43,
            rise_sigma: 0.07,
            fall_sigma: 0.07,
            vector: Vector { ii: -0.05, i: -0.08, chest: [-0.45, -0.7, -0.65, -0.4, -0.2, -0.08] },
        },
        Deflection {
            role: S,
            peak: 0.66,
            rise_sigma: 0.14,
            fall_sigma: 0.14,
            vector: Vector { ii: -0.27, i: -0.38, chest: [1.05, 0.7, 0.1, -0.3, -0.38, -0.35] },
        },
    ],
    width_ms: 140.0,
    t_wave: Vector { ii: 0.22, i: 0.22, chest: [-0.25, -0.12, 0.12, 0.26, 0.28, 0.24] },
    wide_ranges: &[(Setting::SMv, Bounds::new(-0.4, -0.05))],
    chest_st: Some(&[-0.05, -0.03, 0.0, 0.0, 0.0, 0.0]),
    broad_t: false,
};

/// No septal Q, and a slow two-humped spread to the left, up and back: QS from V1 to V4, a notched R in V6.
pub(super) const LEFT_BUNDLE_BLOCK: Complex = Complex {
    pathway: Pathway::LeftBundleBlock,
    deflections: &[
        Deflection {
            role: Role::Peak,
            peak: 0.32,
            rise_sigma: 0.13,
            fall_sigma: 0.12,
            vector: Vector { ii: 0.36, i: 0.85, chest: [-0.95, -1.3, -1.1, -0.4, 0.45, 0.8] },
        },
        Deflection {
            role: Role::Slur,
            peak: 0.47,
            rise_sigma: 0.13,
            fall_sigma: 0.15,
            vector: Vector { ii: 0.0, i: 0.12, chest: [-0.85, -1.4, -1.4, -0.8, 0.0, 0.1] },
        },
        Deflection {
            role: R,
            peak: 0.68,
            rise_sigma: 0.12,
            fall_sigma: 0.13,
            vector: Vector { ii: 0.4, i: 0.98, chest: [-0.6, -0.9, -0.85, -0.3, 0.6, 0.95] },
        },
    ],
    width_ms: 150.0,
    t_wave: Vector { ii: -0.12, i: -0.28, chest: [0.6, 0.9, 0.8, 0.4, -0.15, -0.3] },
    wide_ranges: &[
        (Setting::RMv, Bounds::new(0.2, 1.5)),
        (Setting::TMv, Bounds::new(-0.56, -0.06)),
    ],
    chest_st: Some(&[0.2, 0.26, 0.22, 0.1, -0.04, -0.08]),
    broad_t: true,
};

/// An accessory pathway starts the ventricles early and slowly: the delta wave.
pub(super) const PRE_EXCITED: Complex = Complex {
    pathway: Pathway::Accessory,
    deflections: &[
        Deflection {
            role: Role::Slur,
            peak: 0.38,
            rise_sigma: 0.19,
            fall_sigma: 0.16,
            vector: Vector::dipole(0.36, 0.22, 0.3),
        },
        Deflection {
            role: R,
            peak: 0.62,
            rise_sigma: 0.075,
            fall_sigma: 0.08,
            vector: Vector::dipole(1.15, 0.65, 0.3),
        },
        Deflection {
            role: S,
            peak: 0.81,
            rise_sigma: 0.06,
            fall_sigma: 0.08,
            vector: Vector::dipole(-0.15, -0.1, -0.6),
        },
    ],
    width_ms: 130.0,
    t_wave: Vector::dipole(-0.16, -0.1, -0.15),
    wide_ranges: &[(Setting::TMv, Bounds::new(-0.32, 0.36))],
    chest_st: None,
    broad_t: false,
};

/// The share of a ventricular complex's height that is a slow wave through muscle. The rest
/// ends in a steep edge, as a real one does; QRS detectors miss a beat that has none.
pub(super) const SLOW_SHARE: f32 = 0.5;
/// This and the steep wave together are at 5 % of the whole height exactly at each end of the QRS.
const SLOW_WAVE: Deflection = Deflection {
    role: Role::Slur,
    peak: 0.5,
    rise_sigma: 0.2043,
    fall_sigma: 0.233,
    vector: Vector::ZERO,
};
const STEEP_WAVE: Deflection = Deflection { fall_sigma: 0.055, ..SLOW_WAVE };
/// A late change of direction that lead II does not see.
const LATE_TURN: Deflection =
    Deflection { peak: 0.74, rise_sigma: 0.1, fall_sigma: 0.1, ..SLOW_WAVE };

/// A ventricular complex: `spread` leads away from the focus, and the T wave points back at it.
macro_rules! ventricular {
    (main_wave: $role:expr, spread: $spread:expr, late_turn: $turn:expr, t_wave: $t_wave:expr,) => {
        Complex {
            pathway: Pathway::Muscle,
            deflections: &[
                Deflection {
                    role: $role,
                    vector: Vector { chest: $spread.scaled(1.0 - SLOW_SHARE).chest, ..$spread },
                    ..STEEP_WAVE
                },
                Deflection { vector: $spread.scaled(SLOW_SHARE), ..SLOW_WAVE },
                Deflection { vector: $turn, ..LATE_TURN },
            ],
            width_ms: 160.0,
            t_wave: $t_wave,
            chest_st: None,
            wide_ranges: &[],
            broad_t: true,
        }
    };
}

/// From the right ventricle's outflow tract: down, left and back.
pub(super) const RIGHT_FOCUS: Complex = ventricular! {
    main_wave: R,
    spread: Vector::dipole(1.8, 0.45, -1.9),
    late_turn: Vector::dipole(0.0, 0.25, 0.3),
    t_wave: Vector::dipole(-0.65, -0.2, 0.8),
};
/// A circuit that never rests makes a smoother wave, close to a sine.
pub(super) const RE_ENTRANT: Complex = Complex {
    deflections: &[
        Deflection {
            role: R,
            peak: 0.46,
            rise_sigma: 0.19,
            fall_sigma: 0.22,
            vector: Vector::dipole(1.6, 0.4, -1.7),
        },
        Deflection { vector: Vector::dipole(0.0, 0.25, 0.3), ..LATE_TURN },
    ],
    ..RIGHT_FOCUS
};
/// From the left ventricle's apex: up, right and forward.
pub(super) const LEFT_FOCUS: Complex = ventricular! {
    main_wave: Q,
    spread: Vector::dipole(-1.6, -0.55, 1.4),
    late_turn: Vector::dipole(0.0, -0.2, 0.3),
    t_wave: Vector::dipole(0.6, 0.25, -0.5),
};
pub(super) const VENTRICULAR_ESCAPE: Complex = ventricular! {
    main_wave: R,
    spread: Vector::dipole(1.1, -0.2, 1.0),
    late_turn: Vector::dipole(0.0, -0.25, 0.3),
    t_wave: Vector::dipole(-0.4, 0.1, -0.35),
};
/// A dying heart's: low, slow and smooth.
pub(super) const AGONAL: Complex = Complex {
    deflections: &[Deflection {
        role: R,
        peak: 0.46,
        rise_sigma: 0.19,
        fall_sigma: 0.22,
        vector: Vector::dipole(0.5, -0.1, 0.45),
    }],
    width_ms: 220.0,
    t_wave: Vector::dipole(-0.15, 0.04, -0.14),
    ..VENTRICULAR_ESCAPE
};
/// Half of a usual beat and half of one from the right ventricle.
pub(super) const FUSED: Complex = Complex {
    width_ms: 115.0,
    ..ventricular! {
        main_wave: R,
        spread: Vector::dipole(1.35, 0.55, -1.4),
        late_turn: Vector::dipole(0.0, 0.0, -0.2),
        t_wave: Vector::dipole(-0.15, 0.0, 0.55),
    }
};
/// Paced at the right ventricle's apex: up, left and back.
pub(super) const PACED: Complex = Complex {
    pathway: Pathway::Pacemaker,
    ..ventricular! {
        main_wave: Q,
        spread: Vector { ii: -1.1, i: 0.45, chest: [-0.9, -1.5, -1.6, -1.4, -0.9, -0.4] },
        late_turn: Vector { ii: 0.0, i: 0.25, chest: [0.0, 0.1, 0.1, 0.1, 0.15, 0.2] },
        t_wave: Vector { ii: 0.42, i: -0.15, chest: [0.35, 0.6, 0.65, 0.55, 0.35, 0.15] },
    }
};

/// Where a complex comes from, if it is not the rhythm's usual one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Focus {
    Right,
    Left,
    OnT,
    /// The right focus and the sinus beat at once.
    Fusion,
    Pacemaker,
    /// An early beat from the atria, which finds the right bundle branch still recovering.
    Aberrant,
}

impl Focus {
    pub(super) const fn complex(self) -> &'static Complex {
        math::opaque(match self {
            Self::Right | Self::OnT => &RIGHT_FOCUS,
            Self::Left => &LEFT_FOCUS,
            Self::Fusion => &FUSED,
            Self::Pacemaker => &PACED,
            Self::Aberrant => &RIGHT_BUNDLE_BLOCK,
        })
    }

    pub(super) const fn beat(self) -> BeatKind {
        match self {
            Self::Right | Self::Left => BeatKind::Ventricular,
            Self::OnT => BeatKind::ROnT,
            Self::Fusion => BeatKind::Fusion,
            Self::Pacemaker => BeatKind::Paced,
            Self::Aberrant => BeatKind::AberrantAtrialPremature,
        }
    }
}

/// Where in the atria a P wave starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AtrialFocus {
    Sinus,
    /// Near the AV node, so that it runs upward.
    Low,
    HighRight,
    Left,
}

/// What the left atrium adds late in a sinus P wave. It lies behind, so V1 ends below the baseline.
pub(super) const LEFT_ATRIUM: Vector =
    Vector { ii: 0.0, i: 0.0, chest: [-0.62, -0.2, 0.0, 0.0, 0.0, 0.0] };

impl AtrialFocus {
    /// For each millivolt that the sinus P wave has in lead II.
    pub(super) const fn vector(self) -> &'static Vector {
        math::opaque(match self {
            Self::Sinus => &Vector { ii: 1.0, i: 0.55, chest: [0.5, 0.48, 0.45, 0.42, 0.4, 0.37] },
            Self::Low => &Vector { ii: -0.8, i: 0.2, chest: [0.5, 0.3, 0.0, -0.2, -0.3, -0.3] },
            Self::HighRight => &Vector { ii: 1.6, i: 0.3, chest: [-0.4, 0.2, 0.5, 0.6, 0.6, 0.5] },
            Self::Left => &Vector { ii: 0.4, i: -0.4, chest: [0.9, 0.7, 0.4, 0.1, -0.2, -0.3] },
        })
    }
}
