//! The shapes of ventricular complexes, as lists of kernels with a direction.

use super::leads::Vector;
use crate::names::{BeatKind, Setting};
use crate::numeric::math;

pub(super) const MAX_DEFLECTIONS: usize = 4;

/// What the lead II and lead I parts of a kernel's vector mean. Its V2 part is a plain weight.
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
    /// Whether the T wave slopes straight out of the QRS, with no flat ST segment.
    pub(super) broad_t: bool,
}

impl Complex {
    /// The setting that the rest of the QRS scales with: R, or the Q of a QS complex.
    pub(super) fn main_wave(&self) -> Setting {
        if self.height_mv(Setting::RMv).is_some() { Setting::RMv } else { Setting::QMv }
    }

    /// The default of a setting that is the height of one of its waves.
    #[inline(never)]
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
            vector: Vector { ii: -0.1, i: -0.09, v2: 0.42 },
        },
        Deflection {
            role: R,
            peak: 0.45,
            rise_sigma: 0.105,
            fall_sigma: 0.11,
            vector: Vector { ii: 1.0, i: 0.7, v2: -0.42 },
        },
        Deflection {
            role: S,
            peak: 0.68,
            rise_sigma: 0.115,
            fall_sigma: 0.125,
            vector: Vector { ii: -0.2, i: -0.19, v2: -1.05 },
        },
    ],
    width_ms: 90.0,
    t_wave: Vector { ii: 0.3, i: 0.19, v2: 0.36 },
    broad_t: false,
};

/// Flutter waves hide most of the T wave.
pub(super) const NARROW_WITH_LOW_T: Complex =
    Complex { t_wave: Vector { ii: 0.08, i: 0.12, v2: 0.3 }, ..NARROW };

/// The right ventricle comes late and unopposed: R' in V1, a slurred S in I and V6.
pub(super) const RIGHT_BUNDLE_BLOCK: Complex = Complex {
    pathway: Pathway::RightBundleBlock,
    deflections: &[
        Deflection {
            role: Q,
            peak: 0.11,
            rise_sigma: 0.045,
            fall_sigma: 0.055,
            vector: Vector { ii: -0.08, i: -0.08, v2: 0.45 },
        },
        Deflection {
            role: R,
            peak: 0.27,
            rise_sigma: 0.065,
            fall_sigma: 0.075,
            vector: Vector { ii: 0.9, i: 0.6, v2: -0.05 },
        },
        Deflection {
            role: S,
            peak: 0.45,
            rise_sigma: 0.07,
            fall_sigma: 0.08,
            vector: Vector { ii: -0.1, i: -0.1, v2: -0.55 },
        },
        Deflection {
            role: Role::Peak,
            peak: 0.70,
            rise_sigma: 0.11,
            fall_sigma: 0.12,
            vector: Vector { ii: 0.38, i: -0.42, v2: 0.95 },
        },
    ],
    width_ms: 140.0,
    t_wave: Vector { ii: 0.22, i: 0.22, v2: -0.22 },
    broad_t: false,
};

/// No septal Q, and a slow two-humped spread to the left and back: QS in V1, a notched R in V6.
pub(super) const LEFT_BUNDLE_BLOCK: Complex = Complex {
    pathway: Pathway::LeftBundleBlock,
    deflections: &[
        Deflection {
            role: Role::Peak,
            peak: 0.32,
            rise_sigma: 0.13,
            fall_sigma: 0.12,
            vector: Vector { ii: 0.88, i: 0.75, v2: -1.15 },
        },
        Deflection {
            role: Role::Slur,
            peak: 0.47,
            rise_sigma: 0.13,
            fall_sigma: 0.15,
            vector: Vector { ii: 0.0, i: 0.1, v2: -0.9 },
        },
        Deflection {
            role: R,
            peak: 0.68,
            rise_sigma: 0.12,
            fall_sigma: 0.13,
            vector: Vector { ii: 1.0, i: 0.82, v2: -1.05 },
        },
    ],
    width_ms: 150.0,
    t_wave: Vector { ii: -0.28, i: -0.28, v2: 0.7 },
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
            vector: Vector { ii: 0.36, i: 0.22, v2: 0.3 },
        },
        Deflection {
            role: R,
            peak: 0.62,
            rise_sigma: 0.075,
            fall_sigma: 0.08,
            vector: Vector { ii: 1.15, i: 0.65, v2: 0.3 },
        },
        Deflection {
            role: S,
            peak: 0.81,
            rise_sigma: 0.06,
            fall_sigma: 0.08,
            vector: Vector { ii: -0.15, i: -0.1, v2: -0.6 },
        },
    ],
    width_ms: 130.0,
    t_wave: Vector { ii: 0.18, i: 0.1, v2: -0.15 },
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
                    vector: Vector { v2: (1.0 - SLOW_SHARE) * $spread.v2, ..$spread },
                    ..STEEP_WAVE
                },
                Deflection { vector: $spread.scaled(SLOW_SHARE), ..SLOW_WAVE },
                Deflection { vector: $turn, ..LATE_TURN },
            ],
            width_ms: 160.0,
            t_wave: $t_wave,
            broad_t: true,
        }
    };
}

/// From the right ventricle's outflow tract: down, left and back.
pub(super) const RIGHT_FOCUS: Complex = ventricular! {
    main_wave: R,
    spread: Vector { ii: 1.8, i: 0.45, v2: -1.9 },
    late_turn: Vector { ii: 0.0, i: 0.25, v2: 0.3 },
    t_wave: Vector { ii: -0.65, i: -0.2, v2: 0.8 },
};
/// A circuit that never rests makes a smoother wave, close to a sine.
pub(super) const RE_ENTRANT: Complex = Complex {
    deflections: &[
        Deflection {
            role: R,
            peak: 0.46,
            rise_sigma: 0.19,
            fall_sigma: 0.22,
            vector: Vector { ii: 1.6, i: 0.4, v2: -1.7 },
        },
        Deflection { vector: Vector { ii: 0.0, i: 0.25, v2: 0.3 }, ..LATE_TURN },
    ],
    ..RIGHT_FOCUS
};
/// From the left ventricle's apex: up, right and forward.
pub(super) const LEFT_FOCUS: Complex = ventricular! {
    main_wave: Q,
    spread: Vector { ii: -1.6, i: -0.55, v2: 1.4 },
    late_turn: Vector { ii: 0.0, i: -0.2, v2: 0.3 },
    t_wave: Vector { ii: 0.6, i: 0.25, v2: -0.5 },
};
pub(super) const VENTRICULAR_ESCAPE: Complex = ventricular! {
    main_wave: R,
    spread: Vector { ii: 1.1, i: -0.2, v2: 1.0 },
    late_turn: Vector { ii: 0.0, i: -0.25, v2: 0.3 },
    t_wave: Vector { ii: -0.4, i: 0.1, v2: -0.35 },
};
/// Paced at the right ventricle's apex: up, left and back.
pub(super) const PACED: Complex = Complex {
    pathway: Pathway::Pacemaker,
    ..ventricular! {
        main_wave: Q,
        spread: Vector { ii: -1.1, i: 0.45, v2: -1.5 },
        late_turn: Vector { ii: 0.0, i: 0.25, v2: 0.2 },
        t_wave: Vector { ii: 0.42, i: -0.15, v2: 0.6 },
    }
};

/// Where a premature ventricular beat comes from, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Focus {
    Right,
    Left,
    OnT,
}

impl Focus {
    pub(super) const fn complex(self) -> &'static Complex {
        math::either(matches!(self, Self::Left), &LEFT_FOCUS, &RIGHT_FOCUS)
    }

    pub(super) const fn beat(self) -> BeatKind {
        match self {
            Self::Right | Self::Left => BeatKind::Ventricular,
            Self::OnT => BeatKind::ROnT,
        }
    }
}

/// The sinus P wave, for each millivolt of it in lead II.
pub(super) const SINUS_P: Vector = Vector { ii: 1.0, i: 0.4, v2: 0.2 };
/// A P wave from elsewhere in the atria, in the same terms.
pub(super) const ECTOPIC_P: Vector = Vector { ii: -0.8, i: 0.2, v2: 0.5 };
