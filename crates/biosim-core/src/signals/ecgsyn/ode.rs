//! The three equations of McSharry et al. (2003), with the cardiac phase as the independent variable.
//!
//! x and y only carry that phase round the unit circle. They start on it, so their solution is
//! known exactly, and only z, the ECG, has to be integrated.

use core::f32::consts::{PI, TAU};

use super::conditions::WAVE_SETTINGS;
use crate::model::{Error, SettingLookup};
use crate::numeric::{Cubic, math};

pub(super) const R_WAVE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wave {
    /// From the R wave.
    pub(super) angle: f32,
    pub(super) weight: f32,
    pub(super) width: f32,
}

/// The equations for one set of waves and one mean rate, scaled so that R peaks at 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Equations {
    pub(super) waves: [Wave; 5],
    pub(super) steps_per_half_turn: u16,
    /// z half a turn before an R wave, once the solution repeats.
    pub(super) settled_z: f32,
    pub(super) beat_s: f32,
}

/// A turning point of z that belongs to a wave.
pub(super) struct Peak {
    pub(super) wave: usize,
    /// How far through its step it is.
    pub(super) fraction: f32,
    pub(super) height: f32,
}

/// A solution under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solver {
    z: f32,
    /// The phase, in steps from the R wave.
    steps: i16,
    /// The waves' push there and z's derivative, which the last step has already worked out.
    push: f32,
    slope: f32,
    /// How far z still has to move to be on the repeating solution of new equations.
    offset: f32,
}

impl Equations {
    pub(super) fn new(values: &dyn SettingLookup, rate_bpm: f32) -> Result<Self, Error> {
        let stretch = math::sqrt(rate_bpm / 60.0);
        let angle_stretches = [math::sqrt(stretch), stretch, 1.0, stretch, math::sqrt(stretch)];
        let mut waves = WAVE_SETTINGS.map(|settings| {
            let [angle, weight, width] = settings.map(|(setting, _)| values.number(setting));
            Wave { angle: angle.to_radians(), weight, width: width * stretch }
        });
        let r_angle = waves[R_WAVE].angle;
        for (wave, stretch) in waves.iter_mut().zip(angle_stretches) {
            wave.angle = wrapped(wave.angle * stretch - r_angle);
        }
        // Two steps to the narrowest standard deviation keep the error under 0.1 % of R.
        let narrowest = waves.iter().fold(0.15, |narrowest, wave| math::min(narrowest, wave.width));
        let steps_per_half_turn = (2.0 * PI / narrowest) as u16 + 1;
        Self { waves, steps_per_half_turn, settled_z: 0.0, beat_s: 60.0 / rate_bpm }.calibrated()
    }

    /// z is linear in its start and in the weights, so two beats settle and scale it.
    fn calibrated(mut self) -> Result<Self, Error> {
        self.settled_z = self.one_beat().0 / (1.0 - libm::expf(-self.beat_s));
        // A Gaussian's height is its weight times its variance.
        let tallest = self.waves.iter().fold(0.0, |tallest, wave| {
            math::max(tallest, wave.weight.abs() * wave.width * wave.width)
        });
        let r_height =
            self.one_beat().1.filter(|&height| height > 0.02 * tallest).ok_or(Error::NoRPeak)?;
        self.waves.iter_mut().for_each(|wave| wave.weight /= r_height);
        self.settled_z /= r_height;
        Ok(self)
    }

    /// z after one beat from `settled_z`, and the height of R on the way.
    fn one_beat(&self) -> (f32, Option<f32>) {
        let mut solver = Solver::new(self);
        let mut r_height = None;
        for _ in 0..2 * self.steps_per_half_turn {
            if let (_, Some(Peak { wave: R_WAVE, height, .. })) =
                solver.step(self, self.beat_s / TAU)
            {
                r_height = Some(height);
            }
        }
        (solver.z, r_height)
    }

    /// What the waves add to z's derivative at a phase, per radian.
    ///
    /// The paper's z equation is per second, which makes each wave's height fall as its beat
    /// quickens. Per radian the heights hold while the rate varies; at a steady rate the two agree.
    pub(super) fn push_at(&self, phase: f32) -> f32 {
        self.waves.iter().fold(0.0, |push, wave| {
            // Most waves are far away, whichever way round the circle.
            let (distance, reach) = ((phase - wave.angle).abs(), 5.5 * wave.width);
            if (distance - PI).abs() < PI - reach {
                return push;
            }
            let offset = wrapped(phase - wave.angle);
            let sigmas = offset / wave.width;
            push - wave.weight * offset * math::exp(-0.5 * sigmas * sigmas)
        })
    }

    /// The wave, if any, that makes a turning point at `phase`.
    fn wave_at(&self, phase: f32, is_maximum: bool) -> Option<usize> {
        let distance = |wave: &Wave| wrapped(phase - wave.angle).abs() / wave.width;
        let candidates = self.waves.iter().enumerate().filter(|(_, wave)| {
            wave.weight != 0.0 && (wave.weight > 0.0) == is_maximum && distance(wave) < 1.5
        });
        candidates.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))).map(|(number, _)| number)
    }
}

/// An angle of up to one and a half turns either way, brought within half a turn.
fn wrapped(angle: f32) -> f32 {
    if angle > PI {
        angle - TAU
    } else if angle < -PI {
        angle + TAU
    } else {
        angle
    }
}

/// One classical Runge-Kutta step of dz = push - `leak` z, given the push at its start, middle and end.
pub(super) fn rk4(z: f32, [start, middle, end]: [f32; 3], leak: f32, step: f32) -> f32 {
    let k1 = start - leak * z;
    let k2 = middle - leak * (z + 0.5 * step * k1);
    let k3 = middle - leak * (z + 0.5 * step * k2);
    let k4 = end - leak * (z + step * k3);
    z + step / 6.0 * (k1 + k4 + 2.0 * (k2 + k3))
}

impl Solver {
    /// Starts half a turn before an R wave.
    pub(super) fn new(equations: &Equations) -> Self {
        let mut solver =
            Self { z: equations.settled_z, steps: 0, push: 0.0, slope: 0.0, offset: 0.0 };
        solver.begin_turn(equations);
        solver.slope = solver.push - solver.z * equations.beat_s / TAU;
        solver
    }

    pub(super) fn begin_turn(&mut self, equations: &Equations) {
        (self.steps, self.push) = (-(equations.steps_per_half_turn as i16), equations.push_at(-PI));
    }

    /// Half a turn before R, heads for the level of new equations. Left to itself z takes seconds.
    pub(super) fn settle_on(&mut self, equations: &Equations) {
        self.offset = equations.settled_z - self.z;
    }

    /// Takes one step, in which a radian takes `radian_s` seconds, and returns z over it and any
    /// wave that peaks in it.
    #[inline(always)]
    pub(super) fn step(&mut self, equations: &Equations, radian_s: f32) -> (Cubic, Option<Peak>) {
        let step = PI / f32::from(equations.steps_per_half_turn);
        let (from, from_slope, steps) = (self.z, self.slope, f32::from(self.steps));
        let middle = equations.push_at((steps + 0.5) * step);
        let end = equations.push_at((steps + 1.0) * step);
        self.z = rk4(from, [self.push, middle, end], radian_s, step);
        if self.offset != 0.0 {
            // Done but for half a percent by the R wave.
            self.offset *= 1.0 - step * radian_s;
            let share = if self.offset.abs() < 1e-6 { 1.0 } else { 1.7 * step };
            self.z += share * self.offset;
            self.offset -= share * self.offset;
        }
        (self.steps, self.push, self.slope) = (self.steps + 1, end, end - radian_s * self.z);
        let z = Cubic::hermite((from, from_slope * step), (self.z, self.slope * step));

        let mut peak = None;
        if (from_slope > 0.0) != (self.slope > 0.0) {
            let fraction = from_slope / (from_slope - self.slope);
            let wave = equations.wave_at((steps + fraction) * step, from_slope > 0.0);
            peak = wave.map(|wave| Peak { wave, fraction, height: z.at(fraction) });
        }
        (z, peak)
    }
}
