//! A person's ventricular complex, stretched to the intervals that it must have.

use super::disease::View;
use crate::numeric::math;
use crate::signals::ecg::complex::Pathway;
use crate::subjects::{
    Class, Edges, II, LEADS, PersonalTrait, QRS_KERNELS, Subject, VENTRICULAR_KERNELS, Ventricles,
    keep_apart, weight_of,
};

/// A lobe of lead II that is smaller than this is no wave.
const LEAST_WAVE_UV: f32 = 12.0;
const SHORTEST_T_MS: f32 = 40.0;
/// Most of the records that these classes were fitted to have no scale. The gains bring each lead
/// to its size in those that have one, and lead II nearer to that of MIT-BIH.
static VENTRICULAR_GAINS: [f32; LEADS] = [1.0, 1.9, 1.1, 1.1, 1.15, 1.1, 1.15, 1.4];
static PACED_GAINS: [f32; LEADS] = [1.0, 1.35, 1.35, 1.35, 1.2, 1.35, 1.0, 1.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Complex {
    pub(super) wave: Ventricles,
    pub(super) qrs: Edges,
    pub(super) t: Edges,
    pub(super) peaks: Peaks,
}

/// The parts of a complex that move when it is stretched.
pub(super) struct Times {
    pub(super) knots_ms: [f32; VENTRICULAR_KERNELS + 2],
    pub(super) t: Edges,
    pub(super) peaks: Peaks,
}

/// When lead II peaks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Peaks {
    /// The one that a beat detector would pick.
    pub(super) main_ms: f32,
    /// Those of Q, R and S that there are.
    pub(super) deflections_ms: [Option<f32>; 3],
    pub(super) t_ms: Option<f32>,
}

/// In how many steps a whole wave is searched.
const STEPS: u8 = 32;

/// Where `height` is greatest between two times, and how great.
pub(super) fn highest(height: &dyn Fn(f32) -> f32, from_ms: f32, to_ms: f32) -> (f32, f32) {
    highest_in_steps(height, from_ms, to_ms, STEPS)
}

pub(super) fn highest_in_steps(
    height: &dyn Fn(f32) -> f32,
    from_ms: f32,
    to_ms: f32,
    steps: u8,
) -> (f32, f32) {
    let step_ms = (to_ms - from_ms) / f32::from(steps);
    let point = |ms: f32| {
        let ms = math::clamp(ms, from_ms, to_ms);
        (ms, height(ms))
    };
    let higher = |one: (f32, f32), other: (f32, f32)| if other.1 > one.1 { other } else { one };
    let climbed = |start: (f32, f32)| {
        [0.5, 0.25, 0.125].into_iter().fold(start, |best, steps| {
            higher(higher(best, point(best.0 - steps * step_ms)), point(best.0 + steps * step_ms))
        })
    };
    // Every lobe is climbed, since the steps may straddle the top of the highest.
    let (mut before, mut here) = (f32::MIN, point(from_ms));
    let mut best = here;
    for step in 1..=steps + 1 {
        let next = point(from_ms + f32::from(step) * step_ms);
        // The last two points differ only by rounding, which must not hide a top just before them.
        if here.1 > before && (here.1 >= next.1 || step > steps) {
            best = higher(best, climbed(here));
        }
        (before, here) = (here.1, next);
    }
    best
}

impl Complex {
    /// As the person has it, and the heart rate at which they do.
    pub(super) fn natural(subject: &Subject, pathway: Pathway) -> (Self, f32) {
        math::widen_frame();
        let beat = subject.beat_of(match pathway {
            Pathway::Usual | Pathway::Accessory => Class::Normal,
            Pathway::LeftBundleBlock => Class::LeftBundleBlock,
            Pathway::RightBundleBlock => Class::RightBundleBlock,
            Pathway::Pacemaker => Class::Paced,
            Pathway::Muscle if subject.personal_trait(PersonalTrait::Focus) < 0.3 => {
                Class::RightFocus
            }
            Pathway::Muscle => Class::LeftFocus,
        });
        let mut wave = beat.ventricles();
        match pathway {
            Pathway::Accessory => pre_excite(&mut wave),
            Pathway::Muscle => enlarge(&mut wave, &VENTRICULAR_GAINS, |_, _| true),
            Pathway::Pacemaker => {
                // What grows is what is typical of pacing: a QRS that points down, and a T wave that points up.
                enlarge(&mut wave, &PACED_GAINS, |kernel, uv| (uv < 0) == (kernel < QRS_KERNELS))
            }
            _ => {}
        }
        let (qrs, t) = (wave.qrs_edges(), wave.t_edges());
        (Self { qrs, t, wave, peaks: Peaks::default() }, beat.rate_bpm())
    }

    /// Half of each, both in shape and in time. They must start together.
    pub(super) fn fused_with(&self, other: &Self) -> Self {
        let mut fused = *self;
        let weights = fused.wave.weights.as_flattened_mut().iter_mut();
        weights
            .zip(other.wave.weights.as_flattened())
            .for_each(|(own, other)| *own = own.midpoint(*other));
        fused.retime(0.5 * (self.qrs.off_ms + other.qrs.off_ms), self.t.off_ms - self.qrs.off_ms);
        fused.find_peaks(&|_| 0.0);
        fused
    }

    /// With the right ventricle late: a wide S wave in I, II and V6, a second R wave in V1, and a T
    /// wave that opposes them.
    pub(super) fn aberrant(&self, view: View) -> Self {
        const WIDTH_MS: f32 = 135.0;
        const LATE_UV: [f32; LEADS] = [-260.0, -300.0, 620.0, 380.0, 60.0, -200.0, -280.0, -270.0];
        /// Of each kernel from the middle of the QRS on.
        const SHARES: [f32; 13] =
            [0.1, 0.4, 0.75, 0.8, 0.55, 0.2, 0.0, -0.04, -0.08, -0.13, -0.17, -0.15, -0.06];
        let (mut wide, late_uv) = (*self, view.seen(LATE_UV));
        for (weights, share) in wide.wave.weights.iter_mut().skip(QRS_KERNELS / 2).zip(SHARES) {
            for (uv, late_uv) in weights.iter_mut().zip(late_uv) {
                *uv = weight_of(f32::from(*uv) + share * late_uv);
            }
        }
        wide.retime(WIDTH_MS, self.t.off_ms - self.qrs.off_ms);
        wide.find_peaks(&|_| 0.0);
        wide
    }

    /// As [`highest`], for a part of the QRS, which needs no finer steps than the whole does.
    pub(super) fn highest_in_qrs(
        &self,
        height: &dyn Fn(f32) -> f32,
        from_ms: f32,
        to_ms: f32,
    ) -> (f32, f32) {
        let steps = f32::from(STEPS) * (to_ms - from_ms) / self.qrs.length_ms();
        highest_in_steps(height, from_ms, to_ms, (steps as u8).min(STEPS) + 2)
    }

    pub(super) fn qt_ms(&self) -> f32 {
        self.t.off_ms - self.qrs.on_ms
    }

    /// Stretches it so that its QRS lasts from 0 to `qrs_ms`, and its T wave ends `st_t_ms` later.
    pub(super) fn retime(&mut self, qrs_ms: f32, st_t_ms: f32) {
        Times { knots_ms: self.wave.knots_ms, t: self.t, peaks: self.peaks } =
            self.retimed(qrs_ms, st_t_ms);
        self.qrs = Edges { on_ms: 0.0, off_ms: qrs_ms };
    }

    /// Where a time in its QRS moves to when that is stretched.
    pub(super) fn in_qrs(&self, ms: f32, qrs_ms: f32) -> f32 {
        (ms - self.qrs.on_ms) * qrs_ms / self.qrs.length_ms()
    }

    /// The times that `retime` gives. Each beat needs them, and need not copy the weights.
    pub(super) fn retimed(&self, qrs_ms: f32, st_t_ms: f32) -> Times {
        let (old_end_ms, in_qrs) = (self.t.off_ms, |ms: f32| self.in_qrs(ms, qrs_ms));
        // The kernel at the J point goes with the QRS, so that the QRS ends alike at every rate.
        let old_j_ms = self.wave.kernel_ms(QRS_KERNELS);
        let end_ms = qrs_ms + st_t_ms;
        // In a short beat the ST segment gives way, so that the T wave does not become a spike.
        let latest_t_on_ms = end_ms - math::min(SHORTEST_T_MS, 0.7 * st_t_ms);
        let latest_j_ms = qrs_ms + math::min(0.4 * st_t_ms, 0.7 * (latest_t_on_ms - qrs_ms));
        let j_ms = math::min(in_qrs(old_j_ms), latest_j_ms);
        let stretch = (end_ms - j_ms) / (old_end_ms - old_j_ms);
        let (st_stretch, t_stretch) = if j_ms + (self.t.on_ms - old_j_ms) * stretch > latest_t_on_ms
        {
            let of_st = (latest_t_on_ms - j_ms) / (self.t.on_ms - old_j_ms);
            (of_st, (end_ms - latest_t_on_ms) / self.t.length_ms())
        } else {
            (stretch, stretch)
        };
        let later = |ms: f32| {
            math::max(j_ms + (ms - old_j_ms) * st_stretch, end_ms + (ms - old_end_ms) * t_stretch)
        };
        let moved = |ms: f32| if ms < old_j_ms { math::min(in_qrs(ms), j_ms) } else { later(ms) };
        let mut knots_ms = self.wave.knots_ms.map(moved);
        keep_apart(&mut knots_ms);
        Times {
            knots_ms,
            t: Edges { on_ms: math::max(later(self.t.on_ms), qrs_ms), off_ms: end_ms },
            peaks: Peaks {
                main_ms: in_qrs(self.peaks.main_ms),
                deflections_ms: self.peaks.deflections_ms.map(|ms| ms.map(in_qrs)),
                t_ms: self.peaks.t_ms.map(later),
            },
        }
    }

    /// Finds its boundaries again after a change of shape, and brings them back to where they were.
    pub(super) fn keep_intervals(&mut self) {
        let (qrs_ms, st_t_ms) = (self.qrs.off_ms, self.t.off_ms - self.qrs.off_ms);
        (self.qrs, self.t) = (self.wave.qrs_edges(), self.wave.t_edges());
        self.retime(qrs_ms, st_t_ms);
    }

    /// Where the T wave can peak.
    pub(super) fn t_window(&self) -> Edges {
        let on_ms =
            math::clamp(self.wave.kernel_ms(QRS_KERNELS + 3), self.t.on_ms, self.t.off_ms - 2.0);
        Edges { on_ms: on_ms + 1.0, off_ms: self.t.off_ms - 1.0 }
    }

    /// Where in the T wave lead II is furthest from 0, and its height there.
    pub(super) fn t_peak(&self, lead_ii: &dyn Fn(f32) -> f32) -> (f32, f32) {
        let window = self.t_window();
        let (ms, _) = highest(&|ms| lead_ii(ms).abs(), window.on_ms, window.off_ms);
        (ms, lead_ii(ms))
    }

    /// `under` is what else lead II holds, such as the end of the P wave.
    pub(super) fn find_peaks(&mut self, under: &dyn Fn(f32) -> f32) {
        let lead_ii = |ms: f32| self.wave.lead_at(II, ms) + under(ms);
        let (start_ms, end_ms) = (self.qrs.on_ms + 1.0, self.qrs.off_ms - 1.0);
        let r = highest(&lead_ii, start_ms, end_ms);
        let [q, s] = [(start_ms, r.0), (r.0, end_ms)]
            .map(|(from_ms, to_ms)| highest(&|ms| -lead_ii(ms), from_ms, to_ms));
        let deepest = if q.1 > s.1 { q } else { s };
        let (t_ms, t_uv) = self.t_peak(&lead_ii);
        self.peaks = Peaks {
            // An upright wave wins unless it is less than half the size.
            main_ms: if 2.0 * r.1 > deepest.1 { r.0 } else { deepest.0 },
            deflections_ms: [q, r, s].map(|(ms, uv)| (uv > LEAST_WAVE_UV).then_some(ms)),
            t_ms: (t_uv.abs() > 3.0).then_some(t_ms),
        };
    }
}

fn enlarge(wave: &mut Ventricles, gains: &[f32; LEADS], grows: fn(usize, i16) -> bool) {
    /// A beat with a weight as large as the second stays as it is, so that none grows beyond a real one.
    const LARGE_UV: [f32; 2] = [1300.0, 2300.0];
    let largest = wave.weights.as_flattened().iter().map(|uv| uv.unsigned_abs()).max();
    let [from_uv, to_uv] = LARGE_UV;
    let share =
        math::clamp((to_uv - f32::from(largest.unwrap_or(0))) / (to_uv - from_uv), 0.0, 1.0);
    for (kernel, weights) in wave.weights.iter_mut().enumerate() {
        for (uv, gain) in weights.iter_mut().zip(gains).filter(|(uv, _)| grows(kernel, **uv)) {
            *uv = weight_of((1.0 + share * (gain - 1.0)) * f32::from(*uv));
        }
    }
}

/// An accessory pathway starts the ventricles early and slowly, toward where the QRS is largest.
fn pre_excite(wave: &mut Ventricles) {
    const DELTA_SHARES: [f32; 5] = [0.08, 0.16, 0.24, 0.34, 0.62];
    const EARLIER_MS: f32 = 38.0;
    let main = wave
        .weights
        .iter()
        .take(QRS_KERNELS)
        .copied()
        .max_by_key(|&[i, ii, .., v5, _]| i32::from(i) + i32::from(ii) + i32::from(v5));
    let main = main.unwrap_or_default().map(f32::from);
    for (weights, share) in wave.weights.iter_mut().zip(DELTA_SHARES) {
        *weights = main.map(|uv| weight_of(share * uv));
    }
    for (knot, share) in wave.knots_ms.iter_mut().zip([1.25, 1.0, 0.72, 0.44, 0.2, 0.04]) {
        *knot -= share * EARLIER_MS;
    }
    // What is activated early recovers early, which turns the T wave away from the delta wave.
    for (weights, share) in wave
        .weights
        .iter_mut()
        .skip(QRS_KERNELS + 1)
        .zip([0.025, 0.04, 0.06, 0.1, 0.13, 0.09, 0.02])
    {
        weights
            .iter_mut()
            .zip(main)
            .for_each(|(uv, main)| *uv = weight_of(0.25 * f32::from(*uv) - share * main));
    }
}
