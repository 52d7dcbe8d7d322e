//! Puts a disease into a person's waves.

use super::PersonalP;
use super::complex::Complex;
use super::heights::keep_axis_within;
use crate::names::Finding;
use crate::numeric::math;
use crate::signals::ecg::complex::Pathway;
use crate::signals::ecg::findings::{Disease, mirrored};
use crate::subjects::{LEADS, QRS_KERNELS, Weights, weight_of};

/// Under a right bundle branch block the left ventricle is done after about this long, and what
/// findings do to the QRS is done to that part.
const LEFT_VENTRICLE_MS: f32 = 100.0;
/// What low voltage leaves of the largest QRS among the limb leads and among the chest's.
const LOW_UV: [f32; 2] = [390.0, 780.0];

fn mirror(disease: &Disease, weights: &mut [Weights]) {
    if disease.findings.has(Finding::Dextrocardia) {
        weights
            .iter_mut()
            .for_each(|weights| *weights = mirrored(weights.map(f32::from)).map(weight_of));
    }
}

/// By one factor for the limb leads and one for the chest's.
pub(super) fn shrink(weights: &mut [Weights], [limbs, chest]: [f32; 2]) {
    for (lead, weight) in weights.iter_mut().flat_map(|weights| weights.iter_mut().enumerate()) {
        *weight = weight_of(f32::from(*weight) * if lead < 2 { limbs } else { chest });
    }
}

impl PersonalP {
    pub(super) fn suffer(&mut self, disease: &Disease) {
        let phases = self
            .wave
            .knots_ms
            .map(|ms| math::min((ms - self.edges.on_ms) / self.edges.length_ms() - 2.0, -0.6));
        disease.reshape(&mut self.wave.weights, phases.get(1..).unwrap_or_default());
        mirror(disease, &mut self.wave.weights);
    }
}

impl Complex {
    /// Its QRS must begin at 0.
    pub(super) fn suffer(&mut self, disease: &Disease) {
        let (qrs_ms, st_t_ms) = (self.qrs.off_ms, self.t.off_ms - self.qrs.off_ms);
        let is_right_block = disease.pathway == Pathway::RightBundleBlock;
        let phases = self.wave.knots_ms.map(|ms| match ms - qrs_ms {
            after @ 0.0.. => 1.0 + after / st_t_ms,
            _ if is_right_block => math::min(ms / math::min(qrs_ms, LEFT_VENTRICLE_MS), 1.0),
            _ => ms / qrs_ms,
        });
        disease.reshape(&mut self.wave.weights, phases.get(1..).unwrap_or_default());
        if let Some(axis_deg) = disease.axis_deg() {
            keep_axis_within(self, axis_deg);
        }
        mirror(disease, &mut self.wave.weights);
    }

    /// The factors by which its limb leads and its chest leads are too tall for low voltage.
    pub(super) fn shares_for_low_voltage(&self) -> [f32; 2] {
        let mut spans = [(0.0, 0.0); LEADS + 1];
        for kernel in 0..QRS_KERNELS {
            let [i, ii, v1, v2, v3, v4, v5, v6] = self.wave.at(self.wave.kernel_ms(kernel));
            for (span, uv) in spans.iter_mut().zip([i, ii, ii - i, v1, v2, v3, v4, v5, v6]) {
                *span = (math::min(span.0, uv), math::max(span.1, uv));
            }
        }
        let (limbs, chest) = spans.split_at(3);
        let share = |spans: &[(f32, f32)], most_uv: f32| {
            most_uv
                / spans.iter().fold(most_uv, |largest, (low, high)| math::max(largest, high - low))
        };
        [share(limbs, LOW_UV[0]), share(chest, LOW_UV[1])]
    }
}
