//! The waves of the textbook patient: a few kernels, the same in every beat.

use super::complex::{AtrialFocus, Complex, LEFT_ATRIUM};
use super::conditions::Row;
use super::leads::{TALL_T_MV, Vector, growth_of_other_leads};
use super::marks::Mark;
use super::plan::HeartPlan;
use super::qrs_fit::{Qrs, ST_RISE_SIGMA};
use super::shapes::{Beat, Origin, PWave, Shapes};
use super::timing::{DefaultIntervals, Timing};
use super::trace::{ST_POINT_US, Trace, Twist};
use crate::model::{Error, SettingLookup};
use crate::names::{EcgCondition, Setting, Territory};
use crate::numeric::kernel::{EDGE_SIGMAS, HOLD_STEP_US, Kernel, REACH_SIGMAS, gaussian};
use crate::numeric::{WrappingTime, math};
use crate::physiology::Breath;

/// The most kernels that are waiting or under way at once: two whole beats and part of a third.
pub(crate) const KERNELS: usize = 20;
const LONGEST_P_US: i32 = 100_000;
/// Where in a P wave the left atrium's part peaks, as a share of the whole.
const LEFT_ATRIUM_AT: f32 = 0.72;

/// Where the T wave is already past this share of its height there, the beat has no ST segment.
const MOST_T_AT_ST_POINT: f32 = 0.5;

/// A T wave's place after the end of the QRS. It rises more slowly than it falls.
pub(super) struct TWave {
    pub(super) peak_us: f32,
    pub(super) rise_sigma_us: f32,
    pub(super) fall_sigma_us: f32,
}

impl TWave {
    pub(super) fn new(complex: &Complex, qrs_us: i32, st_t_us: i32) -> Self {
        let length = st_t_us as f32;
        // In a short beat it peaks later, which leaves an ST segment.
        let usual_share = 0.72 - 0.045 * math::clamp((length - 200e3) / 65e3, 0.0, 1.0);
        // The peak is where an ST plateau can end.
        let steps = length * math::either(complex.broad_t, 0.58, usual_share) / HOLD_STEP_US as f32;
        let peak_us = (math::round_small(steps) as i32 * HOLD_STEP_US) as f32;
        let fall_sigma_us = (length - peak_us) / EDGE_SIGMAS;
        let rise_sigma_us = if complex.broad_t {
            // It may reach back under the QRS, but not to before it.
            math::min(0.21 * length, (peak_us + qrs_us as f32) / REACH_SIGMAS)
        } else {
            // Clear of the ST point, where the rate leaves room.
            math::clamp((peak_us - ST_POINT_US as f32) / 2.92, 1.15 * fall_sigma_us, 0.166 * length)
        };
        Self { peak_us, rise_sigma_us, fall_sigma_us }
    }
}

/// The weights of a beat's ventricular kernels in `N` leads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape<const N: usize> {
    pub(super) qrs: Qrs<N>,
    /// A plateau from the end of the QRS to the peak of the T wave.
    pub(super) st: [f32; N],
    /// What the T wave adds to that.
    pub(super) t: [f32; N],
}

impl<const N: usize> Shape<N> {
    pub(super) fn as_drawn(complex: &Complex) -> Self {
        Self { qrs: Qrs::as_drawn(complex), st: [0.0; N], t: complex.t_wave.weights() }
    }

    pub(super) fn fitted(
        complex: &Complex,
        values: &dyn SettingLookup,
        timing: &Timing,
        alike: Option<&Self>,
    ) -> Self {
        let st_mv = values.number(Setting::StMv);
        let territory = values.number(Setting::StTerritory);
        let (direction, own_t) = (injury_direction(territory), complex.t_wave.weights::<N>());
        // The territory's own lead is the one that sees all of its injury.
        let own_lead = direction
            .leads()
            .into_iter()
            .zip(complex.t_wave.leads())
            .find(|&(share, _)| share == 1.0);
        let direction = direction.weights::<N>();
        let t_peak = match (values.chosen(Setting::TMv), own_lead) {
            (Some(t_mv), _) => {
                let (ratio, tallest_mv) = (t_mv / complex.t_wave.ii, complex.t_wave.tallest_mv());
                let growth = if N > 1 {
                    growth_of_other_leads(ratio, t_mv, [tallest_mv, TALL_T_MV])
                } else {
                    0.0
                };
                Vector { ii: t_mv, ..complex.t_wave.scaled(growth) }.weights()
            }
            // A raised ST carries the T wave up with it.
            (None, Some((_, usual_mv))) if st_mv > 0.0 && usual_mv > 0.0 => {
                plus(own_t, direction, math::max(2.0 * st_mv - usual_mv, 0.0))
            }
            _ => own_t,
        };
        // The foot of the T wave adds to the ST level, so solve for both weights.
        let st = if values.chosen(Setting::StMv).is_some() || st_mv != 0.0 {
            let foot = math::min(t_at_st_point(complex, timing), MOST_T_AT_ST_POINT);
            plus(t_peak, plus(t_peak, direction, -st_mv), -1.0 / (1.0 - foot))
        } else {
            complex.usual_st().weights()
        };
        let qrs = match alike {
            Some(alike) if lead_ii(alike.st) == lead_ii(st) => alike.qrs,
            _ => Qrs::fitted(complex, values, lead_ii(st)),
        };
        Self { qrs, st, t: plus(t_peak, st, -1.0) }
    }

    fn has_t_wave(&self) -> bool {
        (lead_ii(self.t) + lead_ii(self.st)).abs() > 1e-6
    }

    pub(super) fn twisted(mut self, twist: Twist) -> Self {
        for weights in self.qrs.weights.iter_mut().chain([&mut self.st, &mut self.t]) {
            *weights = twist.applied_to(*weights);
        }
        self
    }

    pub(super) fn r_peak(&self, beat: &Beat) -> WrappingTime {
        self.qrs.time_in(beat, self.qrs.main_peak.time())
    }

    /// Adds a beat's events, and returns whether it has a T wave.
    pub(super) fn add_marks<const M: usize, const K: usize>(
        &self,
        trace: &mut Trace<M, K>,
        beat: &Beat,
        wave: &TWave,
    ) -> bool {
        let t_peak = WrappingTime::of(beat.onset_us).plus(beat.qrs_us + wave.peak_us as i32);
        if self.has_t_wave() {
            trace.mark_t(beat, [t_peak.plus((-EDGE_SIGMAS * wave.rise_sigma_us) as i32), t_peak]);
        }
        let Qrs { peaks, main_peak, .. } = self.qrs;
        trace.mark_qrs(beat, self.r_peak(beat));
        for peak in peaks.into_iter().flatten().filter(|&peak| peak != main_peak) {
            trace.marks.add(self.qrs.time_in(beat, peak.time()), Mark::Deflection);
        }
        self.has_t_wave()
    }

    /// Adds a beat's kernels to the first `M` leads.
    pub(super) fn add_kernels<const M: usize, const K: usize>(
        &self,
        trace: &mut Trace<M, K>,
        beat: &Beat,
        complex: &Complex,
        wave: &TWave,
    ) {
        let us_per_unit = beat.qrs_us as f32 / self.qrs.length;
        for (kernel, weights) in complex.deflections.iter().zip(self.qrs.weights) {
            let (rise, fall) = (kernel.rise_sigma * us_per_unit, kernel.fall_sigma * us_per_unit);
            let peak = self.qrs.time_in(beat, kernel.peak);
            trace.renderer.add(Kernel::new(peak, rise, fall, first_leads(weights)));
        }
        let end = WrappingTime::of(beat.onset_us).plus(beat.qrs_us);
        // Whatever the leads, so that lead II has the same bits alone as among twelve.
        if lead_ii(self.st) != 0.0 || complex.chest_st.is_some() {
            let rise = ST_RISE_SIGMA * beat.qrs_us as f32;
            let plateau = Kernel::new(end, rise, wave.fall_sigma_us, first_leads(self.st));
            trace.renderer.add(plateau.held_for(wave.peak_us));
        }
        let (t_peak, t) = (end.plus(wave.peak_us as i32), first_leads(self.t));
        trace.renderer.add(Kernel::new(t_peak, wave.rise_sigma_us, wave.fall_sigma_us, t));
    }
}

impl<const N: usize> Qrs<N> {
    /// When a beat reaches a time of the complex's own scale.
    fn time_in(&self, beat: &Beat, time: f32) -> WrappingTime {
        let us_per_unit = beat.qrs_us as f32 / self.length;
        WrappingTime::of(beat.onset_us).plus(((time - self.onset) * us_per_unit) as i32)
    }
}

/// The two kernels of a P wave that has `mv` in lead II if it is the sinus node's.
#[derive(Clone, Copy)]
pub(super) struct PKernels {
    pub(super) half_us: i32,
    pub(super) main: Vector,
    pub(super) late: Vector,
}

impl PKernels {
    #[inline(always)]
    pub(super) fn new(focus: AtrialFocus, mv: f32, room_us: i32) -> Self {
        Self {
            half_us: (room_us / 5 * 4).min(LONGEST_P_US) / 2,
            main: focus.vector().scaled(mv),
            late: LEFT_ATRIUM.scaled(if focus == AtrialFocus::Sinus { mv } else { 0.0 }),
        }
    }

    /// The time from the onset to the peak of each, and its width.
    pub(super) fn times_us(&self) -> [(f32, f32); 2] {
        let (half_us, late_us) = (self.half_us as f32, 2.0 * LEFT_ATRIUM_AT * self.half_us as f32);
        [(half_us, half_us / EDGE_SIGMAS), (late_us, (2.0 * half_us - late_us) / EDGE_SIGMAS)]
    }

    pub(super) fn add_to<const N: usize, const K: usize>(
        &self,
        trace: &mut Trace<N, K>,
        p: &PWave,
    ) {
        let [(_, sigma_us), (late_us, late_sigma_us)] = self.times_us();
        let (peak, late) = (p.onset.plus(self.half_us), p.onset.plus(late_us as i32));
        trace.renderer.add(Kernel::new(peak, sigma_us, sigma_us, self.main.weights()));
        // As the ST plateau, it is there whatever the leads.
        let late = Kernel::new(late, late_sigma_us, late_sigma_us, self.late.weights());
        trace.renderer.add(late.held_for(0.0));
        trace.mark_p(p, [peak, peak.plus(self.half_us)]);
    }
}

fn first_leads<const N: usize, const M: usize>(weights: [f32; N]) -> [f32; M] {
    weights.first_chunk().copied().unwrap_or([0.0; M])
}

fn plus<const N: usize>(mut weights: [f32; N], others: [f32; N], share: f32) -> [f32; N] {
    weights.iter_mut().zip(others).for_each(|(weight, other)| *weight += share * other);
    weights
}

fn lead_ii<const N: usize>(weights: [f32; N]) -> f32 {
    weights.first().copied().unwrap_or(0.0)
}

/// The share of its height that the T wave has reached where the ST level is read.
fn t_at_st_point(complex: &Complex, timing: &Timing) -> f32 {
    let wave = TWave::new(complex, timing.qrs_us, timing.st_t_us);
    gaussian(math::max(wave.peak_us - ST_POINT_US as f32, 0.0) / wave.rise_sigma_us)
}

pub(super) fn has_st_segment(complex: &Complex, timing: &Timing) -> bool {
    t_at_st_point(complex, timing) <= MOST_T_AT_ST_POINT
}

pub(super) fn check_st_segment(
    complex: &Complex,
    values: &dyn SettingLookup,
    timing: &Timing,
) -> Result<(), Error> {
    let is_covered = values.chosen(Setting::StMv).is_some() && !has_st_segment(complex, timing);
    if is_covered { Err(Error::NoStSegment) } else { Ok(()) }
}

/// The textbook's intervals, if those that were set fit.
pub(super) fn timing(row: &Row, values: &dyn SettingLookup) -> Result<Timing, Error> {
    let timing = Timing::new(row, values, DefaultIntervals::textbook(values))?;
    check_st_segment(row.complex, values, &timing).map(|()| timing)
}

/// The injury vector for 1 mV in the territory's own lead.
pub(super) fn injury_direction(territory: f32) -> &'static Vector {
    // In the order of `Territory`.
    static DIRECTIONS: [Vector; Territory::ALL.len()] = [
        Vector { ii: 1.0, i: -0.25, chest: [-0.15, -0.4, -0.25, -0.05, 0.1, 0.15] },
        Vector { ii: -0.3, i: 0.14, chest: [0.55, 1.0, 1.1, 0.8, 0.35, 0.1] },
        Vector { ii: -0.25, i: 1.0, chest: [-0.45, -0.3, 0.0, 0.45, 0.9, 0.95] },
        Vector { ii: -0.15, i: 0.0, chest: [0.9, 1.0, 0.35, 0.05, -0.15, -0.2] },
        Vector { ii: 0.15, i: 0.05, chest: [-0.7, -1.0, -0.85, -0.4, 0.05, 0.25] },
        Vector { ii: 0.5, i: -0.4, chest: [1.0, 0.25, -0.05, -0.15, -0.25, -0.25] },
    ];
    DIRECTIONS.get(territory as usize).unwrap_or(&Vector::ZERO)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TextbookShapes<const N: usize> {
    /// What a P wave from the sinus node would have in lead II.
    pub(super) p_mv: f32,
    pub(super) usual: Shape<N>,
}

impl<const N: usize> TextbookShapes<N> {
    pub(super) fn new(row: &Row, values: &dyn SettingLookup, usual: Shape<N>) -> Self {
        let p_mv = if row.shows_p(values) { values.number(Setting::PMv) } else { 0.0 };
        Self { p_mv: p_mv / row.atrial_focus().vector().ii, usual }
    }
}

impl<const N: usize> HeartPlan<TextbookShapes<N>> {
    pub(super) fn textbook(
        condition: EcgCondition,
        values: &dyn SettingLookup,
        alike: Option<&Shape<N>>,
    ) -> Result<Self, Error> {
        let row = condition.row();
        let timing = timing(row, values)?;
        let usual = Shape::fitted(row.complex, values, &timing, alike);
        Ok(Self::new(condition, values, timing, TextbookShapes::new(row, values, usual)))
    }
}

/// A beat's complex, in a heart whose usual one is `usual`.
pub(super) fn complex_of(beat: &Beat, usual: &'static Complex) -> &'static Complex {
    beat.focus.map_or(usual, |focus| focus.complex())
}

/// As [`Shapes::time_beat`].
pub(super) fn time_beat(beat: &mut Beat, usual: &'static Complex) -> i32 {
    let complex = complex_of(beat, usual);
    if beat.focus.is_some() {
        beat.qrs_us = (complex.width_ms * 1e3) as i32;
    }
    beat.qrs_us + TWave::new(complex, beat.qrs_us, beat.st_t_us).peak_us as i32
}

impl<const N: usize> Shapes<N, KERNELS> for TextbookShapes<N> {
    type BeatToBeat = ();

    fn beat_to_beat(&self, _: u64) {}

    fn has_p_wave(&self) -> bool {
        self.p_mv != 0.0
    }

    fn add_p(&self, (): &mut (), trace: &mut Trace<N, KERNELS>, p: PWave) {
        PKernels::new(p.focus, self.p_mv, p.room_us).add_to(trace, &p);
    }

    fn time_beat(&self, (): &mut (), beat: &mut Beat, row: &Row, _: &Timing, _: i32) -> i32 {
        time_beat(beat, row.complex)
    }

    fn add_beat(
        &self,
        (): &mut (),
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        row: &Row,
        _: &Breath,
    ) -> bool {
        let complex = complex_of(beat, row.complex);
        let shape = match (beat.focus, beat.twist) {
            (Some(_), _) => &Shape::as_drawn(complex),
            (None, Some(phase)) => &self.usual.twisted(Twist::new(phase)),
            (None, None) => &self.usual,
        };
        let wave = TWave::new(complex, beat.qrs_us, beat.st_t_us);
        shape.add_kernels(trace, beat, complex, &wave);
        shape.add_marks(trace, beat, &wave)
    }

    fn weights(&self, vector: Vector, _: Origin) -> [f32; N] {
        vector.weights()
    }
}

placeholder!(where [const N: usize] TextbookShapes<N> { p_mv usual });
placeholder!(where [const N: usize] Shape<N> { qrs st t });
