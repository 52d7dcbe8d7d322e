//! The waves of a subject.

mod complex;
mod disease;
mod heights;
mod life;
mod plan;

use complex::{Complex, Times};
use life::Life;

use super::complex::{AtrialFocus, Focus};
use super::conditions::Row;
use super::findings::mirrored;
use super::leads::Vector;
use super::marks::Mark;
use super::shapes::{Beat, Origin, PWave, Shapes};
use super::timing::Timing;
use super::trace::{Trace, Twist};
use crate::names::BeatKind;
use crate::numeric::kernel::Kernel;
use crate::numeric::{Bounds, Stamp, math};
use crate::physiology::Breath;
use crate::subjects::{Atria, Edges, LEADS, QRS_KERNELS, Sway, Weights, bumps};

/// The most kernels that are waiting or under way at once: two whole beats and the end of a third.
pub(crate) const KERNELS: usize = 72;

/// The S wave begins about here.
const FIRST_LATE_KERNEL: usize = 7;

#[derive(Clone, Copy, Debug)]
struct PersonalP {
    wave: Atria,
    edges: Edges,
    peak_ms: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PersonalShapes {
    p: Option<PersonalP>,
    usual: Complex,
    premature: Option<Complex>,
    /// `None` if a height or the axis was set, which every beat must then have.
    sway: Option<Sway>,
    /// How much more than most people's their beats differ by chance.
    restlessness: f32,
    fibrillation_size: f32,
    fibrillation_wanders: bool,
    range_mv: Bounds,
    beat: BeatKind,
    /// How much smaller every other beat is, as a share.
    alternans: f32,
    is_mirrored: bool,
    is_textbook: bool,
}

/// The first `N` of II, I and V1 to V6.
fn narrowed<const N: usize>([i, ii, v1, v2, v3, v4, v5, v6]: [f32; LEADS]) -> [f32; N] {
    [ii, i, v1, v2, v3, v4, v5, v6].first_chunk().copied().unwrap_or([0.0; N])
}

#[inline(always)]
fn swayed<const N: usize>(sway: &Sway, weights: &Weights) -> [f32; N] {
    if N == 1 { [sway.lead_ii_of(weights); N] } else { narrowed(sway.applied_to(weights)) }
}

fn after(start: Stamp, ms: f32) -> Stamp {
    start.plus((1e3 * ms) as i32)
}

fn add_kernels<const N: usize>(
    trace: &mut Trace<N, KERNELS>,
    start: Stamp,
    (knots_ms, weights): (&[f32], &[Weights]),
    leads_of: impl Fn(usize, &Weights) -> [f32; N],
) {
    // Should beats ever be more crowded than the tests can make them, the last kernels give way to the spikes.
    let room = trace.renderer.room().saturating_sub(2);
    for (kernel, (bump, weights)) in bumps(knots_ms).zip(weights).enumerate().take(room) {
        let leads = leads_of(kernel, weights);
        trace.renderer.add(Kernel::new(
            after(start, bump.peak_ms),
            1e3 * bump.rise_ms,
            1e3 * bump.fall_ms,
            leads,
        ));
    }
}

impl PersonalShapes {
    fn seen(&self, vector: Vector) -> [f32; LEADS] {
        if self.is_mirrored { mirrored(vector.leads()) } else { vector.leads() }
    }

    /// The beat's complex. That of a fusion beat is made in `room`.
    fn complex_of<'a>(&'a self, beat: &Beat, room: &'a mut Option<Complex>) -> &'a Complex {
        match (beat.focus, &self.premature) {
            (Some(Focus::Fusion), Some(premature)) => room.insert(self.usual.fused_with(premature)),
            (Some(_), Some(premature)) => premature,
            _ => &self.usual,
        }
    }
}

impl<const N: usize> Shapes<N, KERNELS> for PersonalShapes {
    type Life = Life;

    fn starts_anywhere(&self) -> bool {
        !self.is_textbook
    }

    fn conducted_beat(&self, _: &Row) -> BeatKind {
        self.beat
    }

    fn life(seed: u64, timing: &Timing) -> Life {
        Life::new(seed, timing.rate.mean_us)
    }

    fn adapt_at_once(life: &mut Life, timing: &Timing) {
        life.adapt_at_once(timing.rate.mean_us);
    }

    fn range_mv(&self, _: &Row) -> Bounds {
        self.range_mv
    }

    fn has_p_wave(&self) -> bool {
        self.p.is_some()
    }

    fn add_p(&self, life: &mut Life, trace: &mut Trace<N, KERNELS>, due: PWave) {
        let Some(PersonalP { wave, edges, peak_ms }) = &self.p else { return };
        let squeeze = math::min(due.room_us as f32 / 1e3 / edges.length_ms(), 1.0);
        let from_onset = |ms: f32| (ms - edges.on_ms) * squeeze;
        let sway = self.sway.map_or(Sway::default(), |_| life.sway);
        add_kernels(
            trace,
            due.onset,
            (&wave.knots_ms.map(from_onset), &wave.weights),
            |_, weights| match due.focus {
                AtrialFocus::Sinus => swayed(&sway, weights),
                elsewhere => {
                    let [i, ii, ..] = sway.applied_to(weights);
                    let size = if self.is_mirrored { ii - i } else { ii };
                    narrowed(self.seen(elsewhere.vector().scaled(size)))
                }
            },
        );
        trace.mark_p(&due, [*peak_ms, edges.off_ms].map(|ms| after(due.onset, from_onset(ms))));
    }

    fn time_beat(
        &self,
        life: &mut Life,
        beat: &mut Beat,
        _: &Row,
        timing: &Timing,
        interval_us: i32,
    ) -> i32 {
        let room = &mut None;
        let complex = self.complex_of(beat, room);
        let qt_ratio = life.qt_ratio(interval_us, timing.rate.mean_us);
        if beat.focus.is_some() {
            beat.qrs_us = (1e3 * complex.qrs.off_ms) as i32;
        }
        if !timing.qt_was_set && !self.is_textbook {
            let change_us = ((timing.qrs_us + timing.st_t_us) as f32 * (qt_ratio - 1.0)) as i32;
            // However far it lags, it ends before the next P wave is half over.
            let longest_us = timing.rate.mean_us as i32 - beat.qrs_us - timing.pr_us * 3 / 4;
            beat.st_t_us =
                (beat.st_t_us + change_us).min(longest_us.max(beat.st_t_us)).max(beat.st_t_us / 3);
        }
        let share = (complex.wave.kernel_ms(QRS_KERNELS + 5) - complex.qrs.off_ms)
            / (complex.t.off_ms - complex.qrs.off_ms);
        beat.qrs_us + (math::clamp(share, 0.0, 1.0) * beat.st_t_us as f32) as i32
    }

    fn add_beat(
        &self,
        life: &mut Life,
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        _: &Row,
        breath: &Breath,
    ) -> bool {
        let room = &mut None;
        let (complex, onset) = (self.complex_of(beat, room), Stamp::of(beat.onset_us));
        let Times { knots_ms, t, peaks } =
            complex.retimed(beat.qrs_us as f32 / 1e3, beat.st_t_us as f32 / 1e3);
        let swing = breath.swing_at(beat.onset_us).unwrap_or(-1.0);
        let [late_factor, t_factor] =
            self.sway.map_or([1.0; 2], |full| life.breathe(&full, swing, self.restlessness));
        let sway = self.sway.map_or(Sway::default(), |_| life.sway);
        // A second focus lies across the heart from the first.
        let sign = math::either(beat.focus == Some(Focus::Left), -0.85, 1.0);
        life.is_odd = !life.is_odd;
        let sign = if life.is_odd { sign } else { sign * (1.0 - self.alternans) };
        let twist = beat.twist.map(Twist::new);
        add_kernels(trace, onset, (&knots_ms, &complex.wave.weights), |kernel, weights| {
            let factor = sign
                * match kernel {
                    0..FIRST_LATE_KERNEL => 1.0,
                    FIRST_LATE_KERNEL..=QRS_KERNELS => late_factor,
                    _ => t_factor,
                };
            let mut leads = swayed::<N>(&sway, weights).map(|mv| factor * mv);
            if let Some(Twist { along, across }) = twist {
                let ii = leads.first().copied().unwrap_or(0.0);
                leads
                    .iter_mut()
                    .zip(across.weights::<N>())
                    .for_each(|(lead, across)| *lead = along * *lead + across * ii);
            }
            leads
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

    fn weights(&self, vector: Vector, origin: Origin) -> [f32; N] {
        narrowed(self.seen(vector.scaled(if origin == Origin::Pacemaker {
            1.0
        } else {
            self.fibrillation_size
        })))
    }

    fn fibrillation_cycle_us(&self, life: &mut Life, planned_us: i32, origin: Origin) -> i32 {
        if self.fibrillation_wanders {
            life.wandering_cycle_us(planned_us, origin)
        } else {
            planned_us
        }
    }
}
