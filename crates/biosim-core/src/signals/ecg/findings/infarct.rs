//! An infarct, by its territory and its stage.

use super::layer::Layer::{self, Add, Keep};
use super::layer::{ST_AND_T, T_WAVE, Zone};
use crate::names::{Stage, Territory};
use crate::numeric::math;
use crate::signals::ecg::textbook::injury_direction;
use crate::subjects::weight_of;

const EARLY_QRS: Zone = [-0.2, -0.1, 0.42, 0.68];
const Q_WAVE: Zone = [0.07, 0.33, 0.36, 0.64];
const QS_WAVE: Zone = [0.08, 0.45, 0.48, 0.8];
const LATE_R: Zone = [0.38, 0.58, 0.6, 0.92];
const R_WAVE: Zone = [0.2, 0.4, 0.7, 0.95];
/// The injury current sets in while the QRS is still under way.
const LATE_QRS: Zone = [0.45, 0.75, 1.0, 1.05];
const INJURY: Zone = [0.42, 0.9, 1.5, 1.95];
/// What makes the ST segment convex.
const DOME: Zone = [0.8, 1.35, 1.4, 1.95];
const BROAD_T: Zone = [0.95, 1.62, 1.62, 2.03];

/// The Q waves that dead muscle leaves, and the R waves that it takes away.
#[rustfmt::skip]
const fn scar(territory: Territory) -> &'static [Layer] {
    match territory {
        Territory::Inferior => &[
            Keep(EARLY_QRS, [40,  18, 100, 100, 100,  95,  95,  90]),
            Keep(R_WAVE,   [95,  85, 100, 100,  90,  85,  85,  85]),
            Add(Q_WAVE,    [300, -30,   0,  30,  20,   0,   0,   0]),
            Add(LATE_R,    [170, 200, -60, -120, -150, -80, 0,  50]),
        ],
        Territory::Anterior => &[
            Keep(EARLY_QRS, [100, 90,   0,   0,  45,  75,  90, 100]),
            Keep(R_WAVE,     [90, 80,  85,  75,  75,  80,  85,  90]),
            Add(QS_WAVE,      [0,  0, -450, -700,  -20, 0,   0,   0]),
            Add(LATE_R,     [110, -40,  0,   0,   0,  60, 120, 120]),
        ],
        Territory::Lateral => &[
            Keep(EARLY_QRS, [10,  70, 100, 100, 100,  75,  15,  10]),
            Keep(R_WAVE,    [55,  85, 100, 100, 100,  80,  55,  50]),
            Add(Q_WAVE,   [-270,  30, 100, 120,  50,   0, -260, -300]),
        ],
        Territory::Septal => &[
            Keep(EARLY_QRS, [100, 100,  0,   0,  55,  90, 100, 100]),
            Keep(R_WAVE,    [100, 100, 95,  85,  85, 100, 100, 100]),
            Add(QS_WAVE,     [40,  20, -500, -750, -80, 20, 60, 60]),
        ],
        // Its Q waves point away from the chest leads, which see them as tall R waves.
        Territory::Posterior => &[
            Keep(EARLY_QRS, [90,  85,  20,  60,  90, 100,  85,  70]),
            Keep(R_WAVE,    [90,  85,  25,  35,  60,  90,  85,  70]),
            Add(Q_WAVE,    [-20, -50, 700, 1000, 550, 100, -30, -90]),
        ],
        Territory::Right => &[
            Keep(EARLY_QRS, [50,  15,   0,  70, 100, 100, 100, 100]),
            Keep(R_WAVE,   [60,   45,  85, 100, 100, 100, 100, 100]),
            Add(R_WAVE,    [160,  40, -80,   0,   0,   0,   0,   0]),
            Add(Q_WAVE,    [170, -130, -400, -40, 0,   0,   0,   0]),
        ],
    }
}

/// What a large infarct adds to that.
#[rustfmt::skip]
const fn wider_scar(territory: Territory) -> &'static [Layer] {
    match territory {
        Territory::Inferior => &[
            Keep(EARLY_QRS, [80,  20, 100, 100, 100,  90,  80,  75]),
            Add(Q_WAVE,      [0, -190,  0,  40,  20,   0, -30, -50]),
        ],
        Territory::Anterior => &[
            Keep(EARLY_QRS, [90, 100, 100, 100,   0,  25,  65,  85]),
            Add(QS_WAVE,     [0,   0,   0,   0, -950, -400,  0,   0]),
        ],
        _ => &[],
    }
}

/// The heart that survives an infarct has flat T waves on its left, wherever the scar is.
#[rustfmt::skip]
const WEARINESS: [Layer; 2] = [
    Keep(ST_AND_T,               [0,  15,  60,  65,  45,  10,   0,   0]),
    Add([0.7, 1.1, 1.6, 1.95], [-40, -30,  55,  60,  25, -30, -55, -55]),
];

/// Each with the share of it that the stage has. `extent` and `weariness` are the person's, from 0 to 1.
pub(super) fn layers(
    territory: Territory,
    stage: Stage,
    [extent, weariness]: [f32; 2],
) -> impl Iterator<Item = (Layer, f32)> {
    let direction = injury_direction(territory.into()).leads();
    let along = |uv: f32| direction.map(|share| weight_of(share * uv));
    // The leads that face it lose their own waves, and so do those that face straight away.
    let rest = direction.map(|share| (100.0 - math::min(190.0 * share.abs(), 100.0)) as u8);
    let [scarred, injured, tall_t, own_t_lost, inverted_t] = math::opaque(match stage {
        Stage::Hyperacute => &[0.0, 0.25, 1.0, 0.3, 0.0],
        Stage::Acute => &[0.25, 1.0, 0.0, 0.7, 0.0],
        Stage::Evolved => &[1.0, 0.33, 0.0, 1.0, 1.0],
        Stage::Old => &[1.0, 0.0, 0.0, 0.45, 0.0],
    });
    let repolarisation = [
        (Keep(LATE_QRS, rest), 0.8 * injured),
        (Keep(ST_AND_T, rest), *own_t_lost),
        (Add(INJURY, along(300.0)), *injured),
        (Add(DOME, along(170.0)), *injured),
        (Add(BROAD_T, along(620.0)), *tall_t),
        (Add(T_WAVE, along(-520.0)), *inverted_t),
    ];
    let each = |layers: &'static [Layer], share: f32| {
        layers.iter().map(move |&layer| (layer, share * scarred))
    };
    each(scar(territory), 1.0)
        .chain(each(wider_scar(territory), extent))
        .chain(each(&WEARINESS, weariness))
        .chain(repolarisation)
}
