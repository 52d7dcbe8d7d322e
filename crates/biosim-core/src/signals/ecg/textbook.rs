//! The waves of the textbook patient: a few kernels, the same in every beat.

use super::complex::Complex;
use super::conditions::Row;
use super::leads::Vector;
use super::marks::Mark;
use super::plan::HeartPlan;
use super::qrs_fit::{Qrs, ST_RISE_SIGMA};
use super::shapes::{Beat, Origin, PWave, Shapes};
use super::timing::{Natural, Timing};
use super::trace::{ST_POINT_US, Trace, Twist};
use crate::model::{Error, Lookup};
use crate::names::{EcgCondition, Setting, Territory};
use crate::numeric::kernel::{EDGE_SIGMAS, HOLD_STEP_US, Kernel, REACH_SIGMAS, gaussian};
use crate::numeric::{Stamp, math};
use crate::physiology::Breath;

/// The most kernels that are waiting or under way at once: two whole beats and part of a third.
pub(crate) const KERNELS: usize = 20;
const LONGEST_P_US: i32 = 100_000;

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
        // The peak is where an ST plateau can end.
        let steps = length * math::either(complex.broad_t, 0.58, 0.72) / HOLD_STEP_US as f32;
        let peak_us = (math::round_small(steps) as i32 * HOLD_STEP_US) as f32;
        let fall_sigma_us = (length - peak_us) / EDGE_SIGMAS;
        let rise_sigma_us = if complex.broad_t {
            // It may reach back under the QRS, but not to before it.
            math::min(0.21 * length, (peak_us + qrs_us as f32) / REACH_SIGMAS)
        } else {
            // Clear of the ST point, where the rate leaves room.
            math::clamp((peak_us - ST_POINT_US as f32) / 3.2, 1.15 * fall_sigma_us, 0.16 * length)
        };
        Self { peak_us, rise_sigma_us, fall_sigma_us }
    }
}

/// The weights of a beat's ventricular kernels in `N` leads.
#[derive(Clone, Copy, Debug)]
struct Shape<const N: usize> {
    qrs: Qrs<N>,
    /// A plateau from the end of the QRS to the peak of the T wave.
    st: [f32; N],
    /// What the T wave adds to that.
    t: [f32; N],
}

impl<const N: usize> Shape<N> {
    fn as_drawn(complex: &Complex) -> Self {
        Self { qrs: Qrs::as_drawn(complex), st: [0.0; N], t: complex.t_wave.weights() }
    }

    fn fitted(
        complex: &Complex,
        values: &dyn Lookup,
        timing: &Timing,
        alike: Option<&Self>,
    ) -> Result<Self, Error> {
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
            (Some(t_mv), _) => own_t.map(|mv| mv * (t_mv / complex.t_wave.ii)),
            // A raised ST carries the T wave up with it.
            (None, Some((_, usual_mv))) if st_mv > 0.0 && usual_mv > 0.0 => {
                plus(own_t, direction, math::max(2.0 * st_mv - usual_mv, 0.0))
            }
            _ => own_t,
        };
        // The foot of the T wave adds to the ST level, so solve for both weights.
        check_st_segment(complex, values, timing)?;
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
        Ok(Self { qrs, st, t: plus(t_peak, st, -1.0) })
    }

    fn has_t_wave(&self) -> bool {
        (lead_ii(self.t) + lead_ii(self.st)).abs() > 1e-6
    }

    fn twisted(mut self, Twist { along, across }: Twist) -> Self {
        for weights in self.qrs.weights.iter_mut().chain([&mut self.st, &mut self.t]) {
            let along_lead_ii = lead_ii(*weights);
            for (weight, across) in weights.iter_mut().zip(across.weights::<N>()) {
                *weight = along * *weight + across * along_lead_ii;
            }
        }
        self
    }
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

pub(super) fn check_st_segment(
    complex: &Complex,
    values: &dyn Lookup,
    timing: &Timing,
) -> Result<(), Error> {
    let is_covered = values.chosen(Setting::StMv).is_some()
        && t_at_st_point(complex, timing) > MOST_T_AT_ST_POINT;
    if is_covered { Err(Error::NoStSegment) } else { Ok(()) }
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
    p_mv: f32,
    usual: Shape<N>,
}

impl<const N: usize> HeartPlan<TextbookShapes<N>> {
    /// Its shapes, if new values ask for the same QRS as the `old` ones, which is slow to fit.
    pub(super) fn shapes_if_alike(
        &self,
        condition: EcgCondition,
        values: &dyn Lookup,
        old: &dyn Lookup,
    ) -> Option<&TextbookShapes<N>> {
        let is_same = |&setting: &Setting| values.chosen(setting) == old.chosen(setting);
        let of_the_qrs = &[Setting::QMv, Setting::RMv, Setting::SMv, Setting::AxisDeg];
        (condition == self.condition && of_the_qrs.iter().all(is_same)).then_some(&self.shapes)
    }

    pub(super) fn textbook(
        condition: EcgCondition,
        values: &dyn Lookup,
        alike: Option<&TextbookShapes<N>>,
    ) -> Result<Self, Error> {
        let row = condition.row();
        let timing = Timing::new(row, values, Natural::textbook(values))?;
        let usual = Shape::fitted(row.complex, values, &timing, alike.map(|shapes| &shapes.usual))?;
        Ok(Self::new(
            condition,
            values,
            timing,
            TextbookShapes {
                p_mv: if row.shows_p(values) { values.number(Setting::PMv) } else { 0.0 },
                usual,
            },
        ))
    }
}

fn complex_of(beat: &Beat, row: &Row) -> &'static Complex {
    beat.focus.map_or(row.complex, |focus| focus.complex())
}

impl<const N: usize> Shapes<N, KERNELS> for TextbookShapes<N> {
    type Life = ();

    fn life(_: u64, _: &Timing) {}

    fn has_p_wave(&self) -> bool {
        self.p_mv != 0.0
    }

    fn add_p(&self, (): &mut (), trace: &mut Trace<N, KERNELS>, p: PWave) {
        let half_us = (p.room_us / 5 * 4).min(LONGEST_P_US) / 2;
        let (peak, sigma_us) = (p.onset.plus(half_us), half_us as f32 / EDGE_SIGMAS);
        let vector = p.focus.vector().scaled(self.p_mv);
        trace.renderer.add(Kernel::new(peak, sigma_us, sigma_us, vector.weights()));
        trace.mark_p(&p, [peak, peak.plus(half_us)]);
    }

    fn time_beat(&self, (): &mut (), beat: &mut Beat, row: &Row, _: &Timing, _: i32) -> i32 {
        let complex = complex_of(beat, row);
        if beat.focus.is_some() {
            beat.qrs_us = (complex.width_ms * 1e3) as i32;
        }
        beat.qrs_us + TWave::new(complex, beat.qrs_us, beat.st_t_us).peak_us as i32
    }

    fn add_beat(
        &self,
        (): &mut (),
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        row: &Row,
        _: &Breath,
    ) -> bool {
        let (complex, onset) = (complex_of(beat, row), Stamp::of(beat.onset_us));
        let shape = match (beat.focus, beat.twist) {
            (Some(_), _) => &Shape::as_drawn(complex),
            (None, Some(phase)) => &self.usual.twisted(Twist::new(phase)),
            (None, None) => &self.usual,
        };
        let qrs = &shape.qrs;
        let us_per_unit = beat.qrs_us as f32 / qrs.length;
        let at = |time: f32| onset.plus(((time - qrs.onset) * us_per_unit) as i32);
        let (end, wave) = (onset.plus(beat.qrs_us), TWave::new(complex, beat.qrs_us, beat.st_t_us));
        let t_peak = end.plus(wave.peak_us as i32);
        if shape.has_t_wave() {
            trace.mark_t(beat, [t_peak.plus((-EDGE_SIGMAS * wave.rise_sigma_us) as i32), t_peak]);
        }
        trace.mark_qrs(beat, at(qrs.main_peak.time()));

        for ((kernel, weights), peak) in complex.deflections.iter().zip(qrs.weights).zip(qrs.peaks)
        {
            let (rise, fall) = (kernel.rise_sigma * us_per_unit, kernel.fall_sigma * us_per_unit);
            trace.renderer.add(Kernel::new(at(kernel.peak), rise, fall, weights));
            if let Some(peak) = peak.filter(|&peak| peak != qrs.main_peak) {
                trace.marks.add(at(peak.time()), Mark::Deflection);
            }
        }
        // Whatever the leads, so that lead II has the same bits alone as among twelve.
        if lead_ii(shape.st) != 0.0 || complex.chest_st.is_some() {
            let rise = ST_RISE_SIGMA * beat.qrs_us as f32;
            trace
                .renderer
                .add(Kernel::new(end, rise, wave.fall_sigma_us, shape.st).held_for(wave.peak_us));
        }
        trace.renderer.add(Kernel::new(t_peak, wave.rise_sigma_us, wave.fall_sigma_us, shape.t));
        shape.has_t_wave()
    }

    fn weights(&self, vector: Vector, _: Origin) -> [f32; N] {
        vector.weights()
    }
}
