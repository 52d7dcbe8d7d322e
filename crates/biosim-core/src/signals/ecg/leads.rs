//! The direction of a wave, and the twelve leads that see it.

use crate::model::with_limb_leads;
use crate::numeric::math;

/// What each independent lead sees of a wave, in millivolts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vector {
    pub(super) ii: f32,
    pub(super) i: f32,
    /// V1 to V6.
    pub(super) chest: [f32; 6],
}

const SIN_60: f32 = 0.866_025_4;

impl Vector {
    pub(super) const ZERO: Self = Self::in_limb_leads(0.0, 0.0);

    pub(super) const fn in_limb_leads(ii: f32, i: f32) -> Self {
        Self { ii, i, chest: [0.0; 6] }
    }

    /// A single dipole in an average torso, given by what II, I and V2 see of it.
    pub(super) const fn dipole(ii: f32, i: f32, v2: f32) -> Self {
        const fn mixed(mix: [f32; 3], [ii, i, v2]: [f32; 3]) -> f32 {
            mix[0] * ii + mix[1] * i + mix[2] * v2
        }
        let ([to_v1, _, to_v3, to_v4, to_v5, to_v6], seen) = (CHEST_MIXES, [ii, i, v2]);
        let (v1, v3, v4) = (mixed(to_v1, seen), mixed(to_v3, seen), mixed(to_v4, seen));
        Self { ii, i, chest: [v1, v2, v3, v4, mixed(to_v5, seen), mixed(to_v6, seen)] }
    }

    /// A kernel's weights in the first `N` of II, I and V1 to V6. A single-lead model keeps only II.
    pub(super) fn weights<const N: usize>(self) -> [f32; N] {
        let [v1, v2, v3, v4, v5, v6] = self.chest;
        [self.ii, self.i, v1, v2, v3, v4, v5, v6].first_chunk().copied().unwrap_or([0.0; N])
    }

    /// In a subject's order: I, II and V1 to V6.
    pub(super) const fn leads(self) -> [f32; 8] {
        let [v1, v2, v3, v4, v5, v6] = self.chest;
        [self.i, self.ii, v1, v2, v3, v4, v5, v6]
    }

    /// From a subject's order.
    pub(super) const fn of_leads([i, ii, chest @ ..]: [f32; 8]) -> Self {
        Self { ii, i, chest }
    }

    pub(super) const fn scaled(self, by: f32) -> Self {
        let [v1, v2, v3, v4, v5, v6] = self.chest;
        let chest = [v1 * by, v2 * by, v3 * by, v4 * by, v5 * by, v6 * by];
        Self { ii: self.ii * by, i: self.i * by, chest }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.chest.iter_mut().zip(other.chest).for_each(|(own, other)| *own += other);
        Self { ii: self.ii + other.ii, i: self.i + other.i, ..self }
    }

    /// The most that any lead sees of it, either way.
    pub(super) fn tallest_mv(&self) -> f32 {
        let tallest = |tallest: f32, mv: &f32| math::max(tallest, mv.abs());
        self.chest.iter().fold(math::max(self.ii.abs(), self.i.abs()), tallest)
    }

    /// In Einthoven's frontal plane: toward the left arm (0°) and toward the feet (90°).
    pub(super) const fn frontal(self) -> (f32, f32) {
        (self.i, (self.ii - 0.5 * self.i) / SIN_60)
    }

    pub(super) const fn of_frontal(left: f32, down: f32) -> Self {
        Self::in_limb_leads(0.5 * left + SIN_60 * down, left)
    }

    /// Turns it in the frontal plane by the angle with this cosine and sine.
    pub(super) const fn turned(self, cos: f32, sin: f32) -> Self {
        let (left, down) = self.frontal();
        Self {
            chest: self.chest,
            ..Self::of_frontal(left * cos - down * sin, left * sin + down * cos)
        }
    }
}

/// Lead II is to become `ratio` times as tall, and so reach `target_mv`. The other leads follow it
/// only until their tallest, now `tallest_mv`, is past both the target and `usual_mv`: where a wave
/// points across lead II, the ratio is large and says nothing of the heart's size.
pub(super) fn growth_of_other_leads(
    ratio: f32,
    target_mv: f32,
    [tallest_mv, usual_mv]: [f32; 2],
) -> f32 {
    let ceiling_mv = math::max(1.2 * target_mv.abs(), usual_mv);
    let most = math::max(ceiling_mv / math::max(tallest_mv, 1e-3), 1.0);
    math::clamp(ratio, -most, most)
}

/// As tall as a QRS, a T wave and a P wave commonly get in any lead.
pub(super) const TALL_QRS_MV: f32 = 3.5;
pub(super) const TALL_T_MV: f32 = 1.3;
pub(super) const TALL_P_MV: f32 = 0.3;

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

/// All twelve leads, from II, I and V1 to V6.
pub(super) fn twelve([ii, i, chest @ ..]: [f32; 8]) -> [f32; 12] {
    with_limb_leads(i, ii, chest)
}

/// With equal, independent noise at each electrode. Leads I and II share the right arm's.
pub(super) fn noisy(clean: [f32; 8], noise_ii: f32, [own_i, of_chest @ ..]: [f32; 7]) -> [f32; 8] {
    let [ii, i, mut chest @ ..] = clean;
    chest.iter_mut().zip(of_chest).for_each(|(lead, noise)| *lead += noise);
    Vector { ii: ii + noise_ii, i: i + (0.5 * noise_ii + SIN_60 * own_i), chest }.weights()
}
