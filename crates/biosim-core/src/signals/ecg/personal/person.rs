//! The waves of a person, who was drawn or fitted.

use super::beat_to_beat::BeatToBeat;
use super::complex::Complex;
use super::disease::View;
use super::kernels::{KERNELS, narrowed, swayed};
use super::p_wave::PersonalP;
use super::plan::FitInputs;
use crate::names::BeatKind;
use crate::numeric::{WrappingTime, math};
use crate::physiology::Breath;
use crate::signals::ecg::complex::Focus;
use crate::signals::ecg::leads::Vector;
use crate::signals::ecg::shapes::{Beat, Origin, PWave};
use crate::signals::ecg::timing::{DefaultIntervals, Timing};
use crate::signals::ecg::trace::Trace;
use crate::subjects::{QRS_KERNELS, Sway};

/// The S wave begins about here.
const FIRST_LATE_KERNEL: usize = 7;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PersonalShapes {
    pub(super) p: Option<PersonalP>,
    pub(super) usual: Complex,
    pub(super) premature: Option<Complex>,
    /// `None` if a height or the axis was set, which every beat must then have.
    pub(super) sway: Option<Sway>,
    /// How much more than most people's their beats differ by chance.
    pub(super) restlessness: f32,
    pub(super) fibrillation_size: f32,
    pub(super) fibrillation_wanders: bool,
    /// Whether QT lags behind the rate. It does not under a height that was set, since that would
    /// move the T wave's foot or its tail across that wave.
    pub(super) qt_lags: bool,
    pub(super) view: View,
    pub(super) shows_p: bool,
    /// Those of the beat that they were drawn with.
    pub(super) intervals: DefaultIntervals,
    /// `None` if the waves suit only the rate in force.
    pub(super) fit: Option<FitInputs>,
}

impl PersonalShapes {
    /// The beat's complex. That of a fusion beat or an aberrant one is made in `room`.
    fn complex_of<'a>(&'a self, beat: &Beat, room: &'a mut Option<Complex>) -> &'a Complex {
        match (beat.focus, &self.premature) {
            (Some(Focus::Aberrant), _) => room.insert(self.usual.aberrant(self.view)),
            (Some(Focus::Fusion), Some(premature)) => room.insert(self.usual.fused_with(premature)),
            (Some(_), Some(premature)) => premature,
            _ => &self.usual,
        }
    }

    pub(super) fn add_p<const N: usize>(
        &self,
        beat_to_beat: &BeatToBeat,
        trace: &mut Trace<N, KERNELS>,
        due: &PWave,
    ) {
        if let Some(p) = &self.p {
            p.add_to(
                trace,
                due,
                &self.sway.map_or(Sway::default(), |_| beat_to_beat.sway),
                self.view,
            );
        }
    }

    pub(super) fn time_beat(
        &self,
        beat_to_beat: &mut BeatToBeat,
        (beat, usual_kind): (&mut Beat, BeatKind),
        timing: &Timing,
        interval_us: i32,
    ) -> i32 {
        if self.premature.is_none() && beat.focus.is_some_and(|focus| focus != Focus::Aberrant) {
            // Its burden was taken away while it was on its way.
            (beat.focus, beat.kind) = (None, usual_kind);
        }
        let room = &mut None;
        let complex = self.complex_of(beat, room);
        let qt_ratio = beat_to_beat.qt_ratio(interval_us, timing.rate.mean_us);
        if beat.focus.is_some() {
            beat.qrs_us = (1e3 * complex.qrs.off_ms) as i32;
        }
        if self.qt_lags {
            let change_us = ((timing.qrs_us + timing.st_t_us) as f32 * (qt_ratio - 1.0)) as i32;
            // However far it lags, it ends before the next P wave is half over.
            let longest_us = timing.rate.mean_us as i32 - beat.qrs_us - timing.pr_us * 3 / 4;
            let shortest_us = (beat.st_t_us / 3).max(timing.least_st_t_us());
            beat.st_t_us =
                (beat.st_t_us + change_us).min(longest_us.max(beat.st_t_us)).max(shortest_us);
        }
        let share = (complex.wave.kernel_ms(QRS_KERNELS + 5) - complex.qrs.off_ms)
            / (complex.t.off_ms - complex.qrs.off_ms);
        beat.qrs_us + (math::clamp(share, 0.0, 1.0) * beat.st_t_us as f32) as i32
    }

    pub(super) fn r_peak(&self, beat: &Beat) -> WrappingTime {
        self.complex_of(beat, &mut None).r_peak(beat)
    }

    /// `size` is a factor on the whole beat.
    pub(super) fn add_beat<const N: usize>(
        &self,
        beat_to_beat: &mut BeatToBeat,
        trace: &mut Trace<N, KERNELS>,
        (beat, size): (&Beat, f32),
        breath: &Breath,
    ) -> bool {
        let swing = breath.swing_at(beat.onset_us).unwrap_or(-1.0);
        let [late_factor, t_factor] = self
            .sway
            .map_or([1.0; 2], |full| beat_to_beat.breathe(&full, swing, self.restlessness));
        let sway = self.sway.map_or(Sway::default(), |_| beat_to_beat.sway);
        // A second focus lies across the heart from the first.
        let size = size * math::either(beat.focus == Some(Focus::Left), -0.85, 1.0);
        self.complex_of(beat, &mut None).add_to(trace, beat, |kernel, weights| {
            let factor = match kernel {
                0..FIRST_LATE_KERNEL => size,
                FIRST_LATE_KERNEL..=QRS_KERNELS => size * late_factor,
                _ => size * t_factor,
            };
            swayed::<N>(&sway, weights).map(|mv| factor * mv)
        })
    }

    pub(super) fn weights<const N: usize>(&self, vector: Vector, origin: Origin) -> [f32; N] {
        let size = if origin == Origin::Pacemaker { 1.0 } else { self.fibrillation_size };
        narrowed(self.view.turned(vector.scaled(size).leads()))
    }
}
