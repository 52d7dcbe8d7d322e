//! Finds where a person's waves begin and end.
//!
//! A real wave seldom returns to the baseline, so its boundaries go by speed: the length of the
//! eight leads' change over time. The shares are those that agree best with the labels of LUDB.

use super::grid::{Atria, LEADS, QRS_KERNELS, Ventricles};
use crate::numeric::math;

/// A wave is under way while it moves faster than this share of its top speed: one at its
/// start, and one at its end.
const P_SHARES: [f32; 2] = [0.22, 0.42];
const QRS_SHARES: [f32; 2] = [0.03, 0.055];
const T_SHARES: [f32; 2] = [0.32, 0.21];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edges {
    pub(crate) on_ms: f32,
    pub(crate) off_ms: f32,
}

impl Edges {
    pub(crate) fn length_ms(self) -> f32 {
        self.off_ms - self.on_ms
    }
}

/// The speed in `N` equal steps of a stretch of time.
struct Speeds<const N: usize> {
    first_ms: f32,
    step_ms: f32,
    speeds: [f32; N],
}

impl<const N: usize> Speeds<N> {
    fn new(leads_at: &dyn Fn(f32) -> [f32; LEADS], from_ms: f32, to_ms: f32) -> Self {
        let step_ms = (to_ms - from_ms) / N as f32;
        let (mut ms, mut last) = (from_ms, leads_at(from_ms));
        let speeds = core::array::from_fn(|_| {
            ms += step_ms;
            let now = leads_at(ms);
            let squares = now.iter().zip(last).map(|(now, last)| (now - last) * (now - last)).sum();
            last = now;
            math::sqrt(squares)
        });
        Self { first_ms: from_ms + 0.5 * step_ms, step_ms, speeds }
    }

    /// The step with the top speed, and that speed.
    fn top(&self) -> (usize, f32) {
        let steps = self.speeds.iter().copied().enumerate();
        steps.fold((0, 0.0), |top, step| if step.1 > top.1 { step } else { top })
    }

    /// Where the speed first crosses `level`, going through `steps` in their order; or else the last of them.
    fn crossing_ms(&self, steps: impl Iterator<Item = usize>, level: f32, is_rising: bool) -> f32 {
        let mut last: Option<(f32, f32)> = None;
        for step in steps {
            let (ms, speed) = (
                self.first_ms + step as f32 * self.step_ms,
                self.speeds.get(step).copied().unwrap_or(0.0),
            );
            if (speed > level) == is_rising {
                return last.map_or(ms, |(last_ms, before)| {
                    last_ms + (ms - last_ms) * (level - before) / (speed - before)
                });
            }
            last = Some((ms, speed));
        }
        last.map_or(self.first_ms, |(ms, _)| ms)
    }

    /// The first and the last moment that are faster than a share of the top speed.
    fn outermost(&self, [on_share, off_share]: [f32; 2]) -> Edges {
        let (top, speed) = self.top();
        let on_ms = self.crossing_ms(0..=top, on_share * speed, true);
        let off_ms = self.crossing_ms((top..N).rev(), off_share * speed, true);
        Edges { on_ms, off_ms: math::max(off_ms, on_ms + self.step_ms) }
    }
}

impl Atria {
    pub(crate) fn p_edges(&self) -> Edges {
        let gap_ms = self.kernel_ms(1) - self.kernel_ms(0);
        let (from_ms, to_ms) = (self.kernel_ms(0) - 1.5 * gap_ms, self.kernel_ms(4) + 1.5 * gap_ms);
        Speeds::<40>::new(&|ms| self.at(ms), from_ms, to_ms).outermost(P_SHARES)
    }
}

impl Ventricles {
    pub(crate) fn qrs_edges(&self) -> Edges {
        let [first, second, last, j] =
            [0, 1, QRS_KERNELS - 1, QRS_KERNELS].map(|kernel| self.kernel_ms(kernel));
        Speeds::<64>::new(
            &|ms| self.at(ms),
            first - 2.0 * (second - first),
            last + 0.7 * (j - last),
        )
        .outermost(QRS_SHARES)
    }

    /// From the steepest point on each side of the peak, outward.
    pub(crate) fn t_edges(&self) -> Edges {
        let [st_ms, peak_ms, u_ms] = [1, 5, 8].map(|kernel| self.kernel_ms(QRS_KERNELS + kernel));
        let rise = Speeds::<16>::new(&|ms| self.at(ms), st_ms, peak_ms);
        let fall = Speeds::<24>::new(&|ms| self.at(ms), peak_ms, u_ms);
        let ((steepest_up, up), (steepest_down, down)) = (rise.top(), fall.top());
        Edges {
            on_ms: rise.crossing_ms((0..=steepest_up).rev(), T_SHARES[0] * up, false),
            off_ms: fall.crossing_ms(steepest_down..24, T_SHARES[1] * down, false),
        }
    }
}
