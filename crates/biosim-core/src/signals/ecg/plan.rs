//! Checked ECG settings, in the form that placing a beat needs.

use super::EcgCondition;
use super::complex::Complex;
use super::conditions::Row;
use super::leads::Vector;
use super::qrs_fit::Qrs;
use super::timing::Timing;
use crate::model::{Error, Lookup};
use crate::names::{FibrillationWaves, Setting, Territory};
use crate::numeric::kernel::{EDGE_SIGMAS, HOLD_STEP_US, REACH_SIGMAS, gaussian};
use crate::numeric::math;

/// The ST level is read this long after the QRS ends.
pub(super) const ST_POINT_US: i32 = 60_000;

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

    fn fitted(complex: &Complex, values: &dyn Lookup, timing: &Timing) -> Result<Self, Error> {
        let st_mv = values.number(Setting::StMv);
        let (direction, usual_t_mv) =
            territory(values.number(Setting::StTerritory), complex.t_wave);
        let t_peak = match values.chosen(Setting::TMv) {
            Some(t_mv) => complex.t_wave.scaled(t_mv / complex.t_wave.ii),
            // A raised ST carries the T wave up with it.
            None if st_mv > 0.0 && usual_t_mv > 0.0 => {
                let lift_mv = math::max(2.0 * st_mv - usual_t_mv, 0.0);
                complex.t_wave.plus(direction.scaled(lift_mv))
            }
            None => complex.t_wave,
        };
        // The foot of the T wave adds to the ST level, so solve for both weights.
        let wave = TWave::new(complex, timing.qrs_us, timing.st_t_us);
        let foot = gaussian(math::max(wave.peak_us - ST_POINT_US as f32, 0.0) / wave.rise_sigma_us);
        let was_set = values.chosen(Setting::StMv).is_some();
        if was_set && foot > MOST_T_AT_ST_POINT {
            return Err(Error::NoStSegment);
        }
        let (mut st, mut t) = (Vector::ZERO, t_peak);
        if was_set || st_mv != 0.0 {
            let above_st = t_peak.plus(direction.scaled(-st_mv));
            t = above_st.scaled(1.0 / (1.0 - math::min(foot, MOST_T_AT_ST_POINT)));
            st = t_peak.plus(t.scaled(-1.0));
        }
        Ok(Self { qrs: Qrs::fitted(complex, values, st.ii), st: st.weights(), t: t.weights() })
    }
}

/// The injury vector for 1 mV in the territory's own lead, and the T wave in that lead.
fn territory(choice: f32, t_wave: Vector) -> (Vector, f32) {
    if choice == f32::from(Territory::Anterior) {
        (Vector { ii: -0.3, i: 0.14, v2: 1.0 }, t_wave.v2)
    } else if choice == f32::from(Territory::Lateral) {
        (Vector { ii: -0.25, i: 1.0, v2: -0.5 }, t_wave.i)
    } else {
        (Vector { ii: 1.0, i: -0.25, v2: -0.4 }, t_wave.ii)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct HeartPlan<const N: usize> {
    pub(super) condition: EcgCondition,
    pub(super) fine_waves: bool,
    pub(super) timing: Timing,
    pub(super) p_mv: f32,
    pub(super) shape: Shape<N>,
}

impl<const N: usize> HeartPlan<N> {
    pub(crate) fn new(condition: EcgCondition, values: &dyn Lookup) -> Result<Self, Error> {
        let row = condition.row();
        let timing = Timing::new(row, values)?;
        Ok(Self {
            condition,
            fine_waves: values.number(Setting::FibrillationWaves)
                == f32::from(FibrillationWaves::Fine),
            timing,
            p_mv: values.number(Setting::PMv),
            shape: Shape::fitted(row.complex, values, &timing)?,
        })
    }

    pub(super) const fn row(&self) -> &'static Row {
        self.condition.row()
    }

    pub(crate) const fn mean_interval_us(&self) -> u32 {
        self.timing.rate.mean_us
    }
}
