//! The heart vector and the twelve leads that see it.

use crate::model::with_limb_leads;

/// A heart vector, given by what leads II, I and V2 see of it, in millivolts. Those three span the
/// same space as X, Y and Z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vector {
    pub(super) ii: f32,
    pub(super) i: f32,
    pub(super) v2: f32,
}

const SIN_60: f32 = 0.866_025_4;

impl Vector {
    pub(super) const ZERO: Self = Self { ii: 0.0, i: 0.0, v2: 0.0 };

    /// A kernel's weights in the first `N` of II, I and V2. A single-lead model keeps only II.
    pub(super) fn weights<const N: usize>(self) -> [f32; N] {
        [self.ii, self.i, self.v2].first_chunk().copied().unwrap_or([0.0; N])
    }

    pub(super) const fn scaled(self, by: f32) -> Self {
        Self { ii: self.ii * by, i: self.i * by, v2: self.v2 * by }
    }

    pub(super) const fn plus(self, other: Self) -> Self {
        Self { ii: self.ii + other.ii, i: self.i + other.i, v2: self.v2 + other.v2 }
    }

    /// In Einthoven's frontal plane: toward the left arm (0°) and toward the feet (90°).
    pub(super) const fn frontal(self) -> (f32, f32) {
        (self.i, (self.ii - 0.5 * self.i) / SIN_60)
    }

    pub(super) const fn of_frontal(left: f32, down: f32) -> Self {
        Self { ii: 0.5 * left + SIN_60 * down, i: left, v2: 0.0 }
    }

    /// Turns it in the frontal plane by the angle with this cosine and sine.
    pub(super) const fn turned(self, cos: f32, sin: f32) -> Self {
        let (left, down) = self.frontal();
        Self { v2: self.v2, ..Self::of_frontal(left * cos - down * sin, left * sin + down * cos) }
    }
}

// Dower's (1980) lead vectors, with X to the patient's left, Y to the feet and Z to the back.
const DOWER_I: [f32; 3] = [0.632, -0.235, 0.059];
const DOWER_II: [f32; 3] = [0.235, 1.066, -0.132];
const DOWER_CHEST: [[f32; 3]; 6] = [
    [-0.515, 0.157, -0.917],
    [0.044, 0.164, -1.387],
    [0.882, 0.098, -1.277],
    [1.213, 0.127, -0.601],
    [1.125, 0.127, -0.086],
    [0.831, 0.076, 0.230],
];

const fn determinant(a: [f32; 3], b: [f32; 3], c: [f32; 3]) -> f32 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
}

/// A lead as a mix of II, I and V2, by Cramer's rule.
const fn mix_for(lead: [f32; 3]) -> [f32; 3] {
    let (ii, i, v2) = (DOWER_II, DOWER_I, DOWER_CHEST[1]);
    let whole = determinant(ii, i, v2);
    [
        determinant(lead, i, v2) / whole,
        determinant(ii, lead, v2) / whole,
        determinant(ii, i, lead) / whole,
    ]
}

const CHEST_MIXES: [[f32; 3]; 6] = {
    let [v1, _, v3, v4, v5, v6] = DOWER_CHEST;
    [mix_for(v1), [0.0, 0.0, 1.0], mix_for(v3), mix_for(v4), mix_for(v5), mix_for(v6)]
};

/// Each lead as a mix of II, I and V2, laid out so that a frame is three multiply-adds of rows.
const LEAD_ROWS: [[f32; 12]; 3] = {
    let [a, b, c, d, e, f] = CHEST_MIXES;
    [
        with_limb_leads(0.0, 1.0, [a[0], b[0], c[0], d[0], e[0], f[0]]),
        with_limb_leads(1.0, 0.0, [a[1], b[1], c[1], d[1], e[1], f[1]]),
        with_limb_leads(0.0, 0.0, [a[2], b[2], c[2], d[2], e[2], f[2]]),
    ]
};

#[inline(always)]
fn project([ii, i, v2]: [f32; 3]) -> [f32; 12] {
    let [from_ii, from_i, from_v2] = LEAD_ROWS;
    let mut leads = [0.0; 12];
    for (((lead, a), b), c) in leads.iter_mut().zip(from_ii).zip(from_i).zip(from_v2) {
        *lead = a * ii + b * i + c * v2;
    }
    leads
}

/// What I, II and V1 to V6 see of a vector.
pub(super) fn independent(vector: Vector) -> [f32; 8] {
    let [i, ii, _, _, _, _, v1, v2, v3, v4, v5, v6] = project(vector.weights());
    [i, ii, v1, v2, v3, v4, v5, v6]
}

/// The leads that a heart is worked out in, from which all twelve follow.
pub(crate) trait Independent {
    fn twelve(self) -> [f32; 12];
}

/// II, I and V2 of one vector.
impl Independent for [f32; 3] {
    #[inline(always)]
    fn twelve(self) -> [f32; 12] {
        project(self)
    }
}

/// II, I and V1 to V6.
impl Independent for [f32; 8] {
    #[inline(always)]
    fn twelve(self) -> [f32; 12] {
        let [ii, i, chest @ ..] = self;
        with_limb_leads(i, ii, chest)
    }
}
