//! The shapes of ventricular complexes, as lists of kernels with a direction.

use super::leads::{Vector, scaled};
use crate::names::{BeatKind, Setting};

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

const fn kernel(
    role: Role,
    [peak, rise_sigma, fall_sigma]: [f32; 3],
    vector: Vector,
) -> Deflection {
    Deflection { role, peak, rise_sigma, fall_sigma, vector }
}

#[derive(Debug)]
pub(super) struct Complex {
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
        Some(wave.vector[0])
    }
}

const Q: Role = Role::Wave(Setting::QMv);
const R: Role = Role::Wave(Setting::RMv);
const S: Role = Role::Wave(Setting::SMv);

/// Septum (to the right and front), free wall (left and down), base (back and up).
pub(super) const NARROW: Complex = Complex {
    deflections: &[
        kernel(Q, [0.18, 0.075, 0.085], [-0.1, -0.09, 0.42]),
        kernel(R, [0.45, 0.105, 0.11], [1.0, 0.7, -0.42]),
        kernel(S, [0.68, 0.115, 0.125], [-0.2, -0.19, -1.05]),
    ],
    width_ms: 90.0,
    t_wave: [0.3, 0.19, 0.36],
    broad_t: false,
};

/// Flutter waves hide most of the T wave.
pub(super) const NARROW_WITH_LOW_T: Complex = Complex { t_wave: [0.08, 0.12, 0.3], ..NARROW };

/// The right ventricle comes late and unopposed: R' in V1, a slurred S in I and V6.
pub(super) const RIGHT_BUNDLE_BLOCK: Complex = Complex {
    deflections: &[
        kernel(Q, [0.11, 0.045, 0.055], [-0.08, -0.08, 0.45]),
        kernel(R, [0.27, 0.065, 0.075], [0.9, 0.6, -0.05]),
        kernel(S, [0.45, 0.07, 0.08], [-0.1, -0.1, -0.55]),
        kernel(Role::Peak, [0.70, 0.11, 0.12], [0.38, -0.42, 0.95]),
    ],
    width_ms: 140.0,
    t_wave: [0.22, 0.22, -0.22],
    broad_t: false,
};

/// No septal Q, and a slow two-humped spread to the left and back: QS in V1, a notched R in V6.
pub(super) const LEFT_BUNDLE_BLOCK: Complex = Complex {
    deflections: &[
        kernel(Role::Peak, [0.32, 0.13, 0.12], [0.88, 0.75, -1.15]),
        kernel(Role::Slur, [0.47, 0.13, 0.15], [0.0, 0.1, -0.9]),
        kernel(R, [0.68, 0.12, 0.13], [1.0, 0.82, -1.05]),
    ],
    width_ms: 150.0,
    t_wave: [-0.28, -0.28, 0.7],
    broad_t: true,
};

/// An accessory pathway starts the ventricles early and slowly: the delta wave.
pub(super) const PRE_EXCITED: Complex = Complex {
    deflections: &[
        kernel(Role::Slur, [0.38, 0.19, 0.16], [0.36, 0.22, 0.3]),
        kernel(R, [0.62, 0.075, 0.08], [1.15, 0.65, 0.3]),
        kernel(S, [0.81, 0.06, 0.08], [-0.15, -0.1, -0.6]),
    ],
    width_ms: 130.0,
    t_wave: [0.18, 0.1, -0.15],
    broad_t: false,
};

/// The share of a ventricular complex's height that is a slow wave through muscle. The rest
/// ends in a steep edge, as a real one does; QRS detectors miss a beat that has none.
pub(super) const SLOW_SHARE: f32 = 0.5;
/// Together they are at 5 % of the whole height exactly at each end of the QRS.
const SLOW_WAVE: [f32; 3] = [0.5, 0.2043, 0.233];
const STEEP_WAVE: [f32; 3] = [0.5, 0.2043, 0.055];
/// A late change of direction that lead II does not see.
const LATE_TURN: [f32; 3] = [0.74, 0.1, 0.1];

/// A ventricular complex: `main` spreads from the focus, and the T wave points back at it.
macro_rules! ventricular {
    ($role:expr, $main:expr, $turn:expr, $t_wave:expr) => {
        Complex {
            deflections: &[
                kernel($role, STEEP_WAVE, [$main[0], $main[1], (1.0 - SLOW_SHARE) * $main[2]]),
                kernel(Role::Slur, SLOW_WAVE, scaled($main, SLOW_SHARE)),
                kernel(Role::Slur, LATE_TURN, $turn),
            ],
            width_ms: 160.0,
            t_wave: $t_wave,
            broad_t: true,
        }
    };
}

/// From the right ventricle's outflow tract: down, left and back.
pub(super) const RIGHT_FOCUS: Complex =
    ventricular!(R, [1.8, 0.45, -1.9], [0.0, 0.25, 0.3], [-0.65, -0.2, 0.8]);
/// A circuit that never rests makes a smoother wave, close to a sine.
pub(super) const RE_ENTRANT: Complex = Complex {
    deflections: &[
        kernel(R, [0.46, 0.19, 0.22], [1.6, 0.4, -1.7]),
        kernel(Role::Slur, LATE_TURN, [0.0, 0.25, 0.3]),
    ],
    ..RIGHT_FOCUS
};
/// From the left ventricle's apex: up, right and forward.
pub(super) const LEFT_FOCUS: Complex =
    ventricular!(Q, [-1.6, -0.55, 1.4], [0.0, -0.2, 0.3], [0.6, 0.25, -0.5]);
pub(super) const VENTRICULAR_ESCAPE: Complex =
    ventricular!(R, [1.1, -0.2, 1.0], [0.0, -0.25, 0.3], [-0.4, 0.1, -0.35]);
/// Paced at the right ventricle's apex: up, left and back.
pub(super) const PACED: Complex =
    ventricular!(Q, [-1.1, 0.45, -1.5], [0.0, 0.25, 0.2], [0.42, -0.15, 0.6]);

/// Where a premature ventricular beat comes from, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Focus {
    Right,
    Left,
    OnT,
}

impl Focus {
    pub(super) const fn complex(self) -> &'static Complex {
        match self {
            Self::Right | Self::OnT => &RIGHT_FOCUS,
            Self::Left => &LEFT_FOCUS,
        }
    }

    pub(super) const fn beat(self) -> BeatKind {
        match self {
            Self::Right | Self::Left => BeatKind::Ventricular,
            Self::OnT => BeatKind::ROnT,
        }
    }
}

/// The sinus P wave, for each millivolt of it in lead II.
pub(super) const SINUS_P: Vector = [1.0, 0.4, 0.2];
/// A P wave from elsewhere in the atria, in the same terms.
pub(super) const ECTOPIC_P: Vector = [-0.8, 0.2, 0.5];
