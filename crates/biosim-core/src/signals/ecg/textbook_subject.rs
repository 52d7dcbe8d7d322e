//! The textbook patient's waves, traced onto a subject's kernels so that findings can change them.

use super::complex::{self, AtrialFocus, Complex};
use super::leads::Vector;
use super::qrs_fit::{Qrs, ST_RISE_SIGMA};
use super::textbook::TWave;
use crate::model::Lookup;
use crate::names::Setting;
use crate::numeric::kernel::{EDGE_SIGMAS, gaussian};
use crate::numeric::math;
use crate::subjects::{BeatShape, Class, Landmarks, Subject};

const RATE_BPM: f32 = 75.0;
const PR_MS: f32 = 160.0;
const P_MS: f32 = 100.0;
const P_MV: f32 = 0.15;
const ST_T_MS: f32 = 268.0;

impl Subject {
    /// The textbook patient as a subject, who can therefore have [`Findings`](crate::Findings). Their ECG
    /// has the same rates and intervals as an [`Ecg`](crate::Ecg), and nearly the same waves. It does
    /// not change from beat to beat, and no table of the population is linked for it.
    pub fn textbook() -> Self {
        Self::of_textbook(|_, class| {
            traced(match class {
                Class::Normal => &complex::NARROW,
                Class::LeftBundleBlock => &complex::LEFT_BUNDLE_BLOCK,
                Class::RightBundleBlock => &complex::RIGHT_BUNDLE_BLOCK,
                Class::Paced => &complex::PACED,
                Class::RightFocus => &complex::RIGHT_FOCUS,
                Class::LeftFocus => &complex::LEFT_FOCUS,
            })
        })
    }
}

fn traced(complex: &'static Complex) -> BeatShape {
    let qrs_ms = complex.width_ms;
    let (ventricles_at, t_peak_ms) = complex_at(complex, ST_T_MS);
    let landmarks = Landmarks {
        p_start_ms: -PR_MS - 5.0,
        p_end_ms: -PR_MS + P_MS + 5.0,
        // As far inside one end of the QRS as the other, which is how its length is known again.
        qrs_start_ms: 0.06 * qrs_ms,
        qrs_middle_ms: 0.46 * qrs_ms,
        qrs_end_ms: 0.94 * qrs_ms,
        t_peak_ms,
        t_end_ms: qrs_ms + ST_T_MS,
    };
    BeatShape::tracing(RATE_BPM, landmarks, &|ms| {
        let p = P_MV * gaussian((ms + PR_MS - 0.5 * P_MS) * EDGE_SIGMAS / (0.5 * P_MS));
        let wave: Vector = ventricles_at(ms).plus(AtrialFocus::Sinus.vector().scaled(p));
        wave.scaled(1e3).leads()
    })
}

/// A complex at its defaults, as a function of the time from its onset, and when its T wave peaks.
fn complex_at(complex: &'static Complex, st_t_ms: f32) -> (impl Fn(f32) -> Vector, f32) {
    let (qrs, qrs_ms) = (Qrs::<8>::fitted(complex, &Defaults(complex), 0.0), complex.width_ms);
    let wave = TWave::new(complex, (1e3 * qrs_ms) as i32, (1e3 * st_t_ms) as i32);
    let t_peak_ms = qrs_ms + wave.peak_us / 1e3;
    let at = move |ms: f32| {
        let bump = |from_peak: f32, rise: f32, fall: f32| {
            gaussian(from_peak / if from_peak < 0.0 { rise } else { fall })
        };
        let (t_us, st) = (1e3 * (ms - t_peak_ms), complex.usual_st());
        let plateau = bump(math::min(ms - qrs_ms, 0.0), ST_RISE_SIGMA * qrs_ms, 1.0)
            * gaussian(math::max(t_us, 0.0) / wave.fall_sigma_us);
        let t = complex.t_wave.plus(st.scaled(-1.0)).scaled(bump(
            t_us,
            wave.rise_sigma_us,
            wave.fall_sigma_us,
        ));
        let time = qrs.onset + qrs.length * ms / qrs_ms;
        complex.deflections.iter().zip(qrs.weights).fold(
            t.plus(st.scaled(plateau)),
            |sum, (kernel, [ii, i, chest @ ..])| {
                sum.plus(Vector { ii, i, chest }.scaled(bump(
                    time - kernel.peak,
                    kernel.rise_sigma,
                    kernel.fall_sigma,
                )))
            },
        )
    };
    (at, t_peak_ms)
}

/// The heights that a complex has in its table.
struct Defaults(&'static Complex);

impl Lookup for Defaults {
    fn chosen(&self, _: Setting) -> Option<f32> {
        None
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.0.height_mv(setting)
    }
}
