//! The textbook's waves, traced onto a subject's kernels so that findings can change them.

use super::complex::{Complex, Peaks};
use super::kernels::narrowed;
use super::p_wave::PersonalP;
use crate::model::SettingLookup;
use crate::names::Setting;
use crate::numeric::kernel::{EDGE_SIGMAS, gaussian};
use crate::numeric::math;
use crate::signals::ecg::complex::{self, AtrialFocus, Complex as Drawing};
use crate::signals::ecg::qrs_fit::{Qrs, ST_RISE_SIGMA};
use crate::signals::ecg::textbook::{PKernels, Shape, TWave};
use crate::subjects::{BeatShape, Edges, LEADS, Landmarks, Subject};

impl Subject {
    /// The textbook patient as a subject, who can therefore have [`Findings`](crate::Findings).
    /// Without any, their ECG has the very bits of an [`Ecg`](crate::Ecg). No table of the population
    /// is linked for it.
    pub fn textbook() -> Self {
        const RATE_BPM: f32 = 75.0;
        const PR_US: i32 = 160_000;
        const P_MV: f32 = 0.15;
        const ST_T_US: i32 = 268_000;
        let complex = &complex::NARROW;
        let (st, t) = (complex.usual_st(), complex.t_wave.plus(complex.usual_st().scaled(-1.0)));
        let qrs = Qrs::fitted(complex, &Defaults(complex), 0.0);
        let shape = Shape { qrs, st: st.weights(), t: t.weights() };
        let beat = TimedShape::new(shape, complex, (1e3 * complex.width_ms) as i32, ST_T_US);
        let p = PKernels::new(AtrialFocus::Sinus, P_MV, PR_US);
        let [p_start_ms, p_end_ms] = p.landmarks_ms().map(|ms| ms - PR_US as f32 / 1e3);
        let landmarks = Landmarks { p_start_ms, p_end_ms, ..beat.landmarks() };
        let waves = (&p.traced(AtrialFocus::Sinus).wave, &beat.traced().wave);
        Self::of_textbook(BeatShape::of_waves(RATE_BPM, landmarks, waves))
    }
}

/// The heights that a complex has in its table.
struct Defaults(&'static Drawing);

impl SettingLookup for Defaults {
    fn chosen(&self, _: Setting) -> Option<f32> {
        None
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.0.height_mv(setting)
    }
}

fn bump(from_peak: f32, rise: f32, fall: f32) -> f32 {
    gaussian(from_peak / if from_peak < 0.0 { rise } else { fall })
}

/// The sum of kernels, each a height and its millivolts in a trace's order, as a subject's microvolts.
fn summed(kernels: impl Iterator<Item = (f32, [f32; LEADS])>) -> [f32; LEADS] {
    let mut leads = [0.0; LEADS];
    for (height, weights) in kernels {
        leads.iter_mut().zip(weights).for_each(|(uv, mv)| *uv += 1e3 * height * mv);
    }
    narrowed(leads)
}

impl PKernels {
    /// A little outside each end, where the wave has all but gone.
    fn landmarks_ms(&self) -> [f32; 2] {
        [-0.1, 2.1].map(|halves| halves * self.half_us as f32 / 1e3)
    }

    /// It begins at 0.
    pub(super) fn traced(&self, focus: AtrialFocus) -> PersonalP {
        let mut wave = Landmarks::atria_between(self.landmarks_ms(), Default::default());
        let kernels = self.times_us().into_iter().zip([self.main, self.late]);
        wave.trace(&|ms| {
            summed(kernels.clone().map(|((peak_us, sigma_us), vector)| {
                (gaussian((1e3 * ms - peak_us) / sigma_us), vector.weights())
            }))
        });
        PersonalP::new(wave, Edges { on_ms: 0.0, off_ms: 2e-3 * self.half_us as f32 }, focus)
    }
}

impl Shape<LEADS> {
    /// With each kernel changed. `change` is given its phase, as a finding counts that, and its
    /// leads in a subject's order.
    pub(super) fn changed(
        mut self,
        complex: &Drawing,
        change: &dyn Fn(f32, [f32; LEADS]) -> [f32; LEADS],
    ) -> Self {
        const ST_PHASE: f32 = 1.35;
        const T_PHASE: f32 = 1.66;
        let Qrs { onset, length, .. } = self.qrs;
        let phases = complex.deflections.iter().map(|kernel| (kernel.peak - onset) / length);
        let late = [(ST_PHASE, &mut self.st), (T_PHASE, &mut self.t)];
        for (phase, weights) in phases.zip(&mut self.qrs.weights).chain(late) {
            *weights = narrowed(change(phase, narrowed(*weights)));
        }
        self
    }
}

/// A textbook complex with its intervals, whose QRS begins at 0.
pub(super) struct TimedShape {
    pub(super) shape: Shape<LEADS>,
    pub(super) complex: &'static Drawing,
    qrs_ms: f32,
    st_t_ms: f32,
    t: TWave,
}

impl TimedShape {
    pub(super) fn new(
        shape: Shape<LEADS>,
        complex: &'static Drawing,
        qrs_us: i32,
        st_t_us: i32,
    ) -> Self {
        let [qrs_ms, st_t_ms] = [qrs_us, st_t_us].map(|us| us as f32 / 1e3);
        Self { shape, complex, qrs_ms, st_t_ms, t: TWave::new(complex, qrs_us, st_t_us) }
    }

    fn t_peak_ms(&self) -> f32 {
        self.qrs_ms + self.t.peak_us / 1e3
    }

    /// Its leads in microvolts, in a subject's order.
    pub(super) fn at(&self, ms: f32) -> [f32; LEADS] {
        let (Shape { qrs, st, t }, wave) = (&self.shape, &self.t);
        let time = qrs.onset + qrs.length * ms / self.qrs_ms;
        let deflections = self
            .complex
            .deflections
            .iter()
            .map(|kernel| bump(time - kernel.peak, kernel.rise_sigma, kernel.fall_sigma));
        let t_us = 1e3 * (ms - self.t_peak_ms());
        let plateau = gaussian(math::min(ms - self.qrs_ms, 0.0) / (ST_RISE_SIGMA * self.qrs_ms))
            * gaussian(math::max(t_us, 0.0) / wave.fall_sigma_us);
        let late = [(plateau, *st), (bump(t_us, wave.rise_sigma_us, wave.fall_sigma_us), *t)];
        summed(deflections.zip(qrs.weights).chain(late))
    }

    /// Those of the ventricles.
    fn landmarks(&self) -> Landmarks {
        Landmarks {
            p_start_ms: 0.0,
            p_end_ms: 0.0,
            qrs_start_ms: 0.06 * self.qrs_ms,
            qrs_middle_ms: 0.46 * self.qrs_ms,
            qrs_end_ms: 0.94 * self.qrs_ms,
            t_peak_ms: self.t_peak_ms(),
            t_end_ms: self.qrs_ms + self.st_t_ms,
        }
    }

    pub(super) fn traced(&self) -> Complex {
        let mut wave = self.landmarks().ventricles(Default::default());
        wave.trace(&|ms| self.at(ms));
        let t_on_ms = self.t_peak_ms() - EDGE_SIGMAS * self.t.rise_sigma_us / 1e3;
        Complex {
            wave,
            qrs: Edges { on_ms: 0.0, off_ms: self.qrs_ms },
            t: Edges { on_ms: math::max(t_on_ms, self.qrs_ms), off_ms: self.qrs_ms + self.st_t_ms },
            peaks: Peaks::default(),
        }
    }
}
