//! Hands the kernels of a subject's waves to the trace.

use super::complex::{Complex, Times};
use crate::numeric::WrappingTime;
use crate::numeric::kernel::Kernel;
use crate::signals::ecg::marks::Mark;
use crate::signals::ecg::shapes::Beat;
use crate::signals::ecg::trace::{Trace, Twist};
use crate::subjects::{LEADS, Sway, Weights, bumps};

/// The most kernels that are waiting or under way at once: two whole beats and the end of a third.
pub(crate) const KERNELS: usize = 72;
/// Should beats ever be more crowded than the tests can make them, the last kernels of a wave give
/// way to two spikes, or to the textbook's next complex.
const SPARE_KERNELS: usize = 6;

/// The first `N` of II, I and V1 to V6, which is the order of a trace.
pub(super) fn narrowed<const N: usize>([i, ii, v1, v2, v3, v4, v5, v6]: [f32; LEADS]) -> [f32; N] {
    [ii, i, v1, v2, v3, v4, v5, v6].first_chunk().copied().unwrap_or([0.0; N])
}

pub(super) fn swayed<const N: usize>(sway: &Sway, weights: &Weights) -> [f32; N] {
    if N == 1 { [sway.lead_ii_of(weights); N] } else { narrowed(sway.applied_to(weights)) }
}

pub(super) fn after(start: WrappingTime, ms: f32) -> WrappingTime {
    start.plus((1e3 * ms) as i32)
}

pub(super) fn add_kernels<const N: usize>(
    trace: &mut Trace<N, KERNELS>,
    start: WrappingTime,
    (knots_ms, weights): (&[f32], &[Weights]),
    leads_of: impl Fn(usize, &Weights) -> [f32; N],
) {
    let room = trace.renderer.room().saturating_sub(SPARE_KERNELS);
    for (kernel, (bump, weights)) in bumps(knots_ms).zip(weights).enumerate().take(room) {
        if weights.iter().any(|&uv| uv != 0) {
            let (peak, leads) = (after(start, bump.peak_ms), leads_of(kernel, weights));
            trace.renderer.add(Kernel::new(peak, 1e3 * bump.rise_ms, 1e3 * bump.fall_ms, leads));
        }
    }
}

impl Complex {
    /// Where `add_to` marks the main peak.
    pub(super) fn r_peak(&self, beat: &Beat) -> WrappingTime {
        after(
            WrappingTime::of(beat.onset_us),
            self.in_qrs(self.peaks.main_ms, beat.qrs_us as f32 / 1e3),
        )
    }

    /// Adds it as this beat, with its events, and returns whether it has a T wave. `leads_of` gives
    /// the millivolts of each kernel, from its number and its weights.
    pub(super) fn add_to<const N: usize>(
        &self,
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        leads_of: impl Fn(usize, &Weights) -> [f32; N],
    ) -> bool {
        let (onset, twist) = (WrappingTime::of(beat.onset_us), beat.twist.map(Twist::new));
        let Times { knots_ms, t, peaks } =
            self.retimed(beat.qrs_us as f32 / 1e3, beat.st_t_us as f32 / 1e3);
        add_kernels(trace, onset, (&knots_ms, &self.wave.weights), |kernel, weights| {
            let leads = leads_of(kernel, weights);
            twist.map_or(leads, |twist| twist.applied_to(leads))
        });

        if let Some(peak_ms) = peaks.t_ms {
            trace.mark_t(beat, [t.on_ms, peak_ms].map(|ms| after(onset, ms)));
        }
        trace.mark_qrs(beat, after(onset, peaks.main_ms));
        for ms in peaks.deflections_ms.into_iter().flatten().filter(|&ms| ms != peaks.main_ms) {
            trace.marks.add(after(onset, ms), Mark::Deflection);
        }
        peaks.t_ms.is_some()
    }
}
