use super::grid::{II, LEADS, Weights};
use crate::numeric::math;

const TAN_30: f32 = 0.577_350_26;

/// How a beat differs from its usual shape when the lungs are full. With them empty it differs as
/// much the other way.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Sway {
    /// How much each of I, II and V1 to V6 grows, as a share of itself.
    pub growth: [f32; 8],
    /// How far the frontal axis turns toward the feet, in radians.
    pub frontal_turn: f32,
    /// How far each chest lead becomes like the next to the patient's left, in leads.
    pub chest_turn: f32,
}

impl Sway {
    /// What it adds to a beat's I, II and V1 to V6 at any moment, given their usual values.
    pub fn change_of(&self, leads: [f32; 8]) -> [f32; 8] {
        let [i, ii, v1, v2, v3, v4, v5, v6] = leads;
        let (frontal, chest) = (TAN_30 * self.frontal_turn, 0.5 * self.chest_turn);
        let mut change = [
            frontal * (i - 2.0 * ii),
            frontal * (2.0 * i - ii),
            chest * (v2 - v1),
            chest * (v3 - v1),
            chest * (v4 - v2),
            chest * (v5 - v3),
            chest * (v6 - v4),
            chest * (v6 - v5),
        ];
        change
            .iter_mut()
            .zip(leads)
            .zip(self.growth)
            .for_each(|((change, lead), growth)| *change += growth * lead);
        change
    }

    /// Takes `growth` for all that each lead of this QRS grows, the turns' part included. That varies
    /// less among people than the rest of it, which depends on where their heart points.
    pub(super) fn with_net_growth(mut self, qrs: &[Weights]) -> Self {
        let turns = Self { growth: math::opaque([0.0; LEADS]), ..self };
        let mut sums = [(0.0, 1.0); LEADS];
        for leads in qrs.iter().map(|weights| weights.map(f32::from)) {
            for ((sum, lead), change) in sums.iter_mut().zip(leads).zip(turns.change_of(leads)) {
                *sum = (sum.0 + lead * change, sum.1 + lead * lead);
            }
        }
        self.growth
            .iter_mut()
            .zip(sums)
            .for_each(|(growth, (along, squares))| *growth -= along / squares);
        self
    }

    /// A kernel's weights once swayed, in millivolts.
    pub(crate) fn applied_to(&self, weights: &Weights) -> [f32; LEADS] {
        let mut leads = weights.map(|uv| 1e-3 * f32::from(uv));
        let change = self.change_of(leads);
        leads.iter_mut().zip(change).for_each(|(lead, change)| *lead += change);
        leads
    }

    /// The same bits as lead II of [`applied_to`](Self::applied_to), for an eighth of the work.
    pub(crate) fn lead_ii_of(&self, &[i, ii, ..]: &Weights) -> f32 {
        let (i, ii) = (1e-3 * f32::from(i), 1e-3 * f32::from(ii));
        ii + (TAN_30 * self.frontal_turn * (2.0 * i - ii) + self.growth[II] * ii)
    }
}
