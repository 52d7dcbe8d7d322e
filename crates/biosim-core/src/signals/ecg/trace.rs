//! Turns each firing into kernels and marks together, so that events cannot disagree with the waveform.

use super::complex::Complex;
use super::leads::Vector;
use super::marks::{Conduction, Mark, Marks, Spike};
use super::plan::{ST_POINT_US, Shape, TWave};
use super::qrs_fit::ST_RISE_SIGMA;
use crate::names::BeatKind;
use crate::numeric::kernel::{EDGE_SIGMAS, Kernel, Renderer};
use crate::numeric::{Stamp, math};

const LONGEST_P_US: i32 = 100_000;
/// How long before the wave it starts a pacemaker spike comes.
const SPIKE_AHEAD_US: i32 = 6_000;
/// In mV·µs: the area of a pulse of 2 mV and 1.5 ms.
const SPIKE_AREA: Vector = Vector { ii: 3000.0, i: 1200.0, v2: -2000.0 };

/// A spike is as narrow as the sample rate can carry without its area depending on where the
/// samples fall.
fn spike_sigma_us(sample_period_us: f32) -> f32 {
    math::max(600.0, 0.6 * sample_period_us)
}

/// How long before a wave's onset its kernels must be in place.
pub(super) fn lead_time_us(qrs_us: i32, sample_period_us: f32) -> i32 {
    // What a spike has beyond this is under 0.1 % of its area.
    const SPIKE_SIGMAS: f32 = 3.5;
    let spike_us = SPIKE_AHEAD_US + (SPIKE_SIGMAS * spike_sigma_us(sample_period_us)) as i32;
    spike_us.max(qrs_us.max(160_000) / 16 * 7)
}

/// One ventricular beat, ready to be drawn.
pub(super) struct Beat<'a, const N: usize> {
    pub(super) complex: &'a Complex,
    pub(super) shape: &'a Shape<N>,
    pub(super) kind: BeatKind,
    pub(super) qrs_us: i32,
    pub(super) st_t_us: i32,
}

/// The waves and marks that lie ahead or are under way.
#[derive(Clone, Debug, Default)]
pub(super) struct Trace<const N: usize> {
    pub(super) renderer: Renderer<N>,
    pub(super) marks: Marks,
}

impl<const N: usize> Trace<N> {
    /// Adds a wave of fibrillation or flutter, unless beats come so fast that they need the room.
    pub(super) fn add_background_wave(
        &mut self,
        peak: Stamp,
        rise_sigma_us: f32,
        fall_sigma_us: f32,
        vector: Vector,
    ) {
        const KERNELS_OF_A_BEAT: usize = 5;
        if self.renderer.room() > KERNELS_OF_A_BEAT {
            self.add_wave(peak, rise_sigma_us, fall_sigma_us, vector);
        }
    }

    fn add_wave(&mut self, peak: Stamp, rise_sigma_us: f32, fall_sigma_us: f32, vector: Vector) {
        self.renderer.add(Kernel::new(peak, rise_sigma_us, fall_sigma_us, vector.weights()));
    }

    /// `room_us` is the time until the QRS, which a P wave shrinks to fit.
    pub(super) fn add_p(
        &mut self,
        onset: Stamp,
        room_us: i32,
        vector: Vector,
        conduction: Conduction,
    ) {
        let half_us = (room_us / 5 * 4).min(LONGEST_P_US) / 2;
        let sigma_us = half_us as f32 / EDGE_SIGMAS;
        self.add_wave(onset.plus(half_us), sigma_us, sigma_us, vector);
        self.marks.add(onset, Mark::POn(conduction));
        self.marks.add(onset.plus(half_us), Mark::PPeak(conduction));
        self.marks.add(onset.plus(2 * half_us), Mark::POff(conduction));
    }

    pub(super) fn add_spike(&mut self, wave_onset: Stamp, spike: Spike, sample_period_us: f32) {
        let at = wave_onset.plus(-SPIKE_AHEAD_US);
        self.renderer.add(Kernel::of_area(
            at,
            spike_sigma_us(sample_period_us),
            SPIKE_AREA.weights(),
        ));
        self.marks.add(at, Mark::Pace(spike));
    }

    pub(super) fn add_beat(&mut self, onset: Stamp, beat: &Beat<'_, N>) {
        let qrs = &beat.shape.qrs;
        let us_per_unit = beat.qrs_us as f32 / qrs.length;
        let at = |time: f32| onset.plus(((time - qrs.onset) * us_per_unit) as i32);
        let end = onset.plus(beat.qrs_us);

        self.marks.add(onset, Mark::QrsOn);
        for ((kernel, weights), peak) in
            beat.complex.deflections.iter().zip(qrs.weights).zip(qrs.peaks)
        {
            let (rise, fall) = (kernel.rise_sigma * us_per_unit, kernel.fall_sigma * us_per_unit);
            self.renderer.add(Kernel::new(at(kernel.peak), rise, fall, weights));
            if let Some(peak) = peak.filter(|&peak| peak != qrs.main_peak) {
                self.marks.add(at(peak.time()), Mark::Deflection);
            }
        }
        self.marks.add(at(qrs.main_peak.time()), Mark::RPeak(beat.kind));
        self.marks.add(end, Mark::QrsOff);
        self.marks.add(end.plus(ST_POINT_US), Mark::StPoint);

        let wave = TWave::new(beat.complex, beat.qrs_us, beat.st_t_us);
        let t_peak = end.plus(wave.peak_us as i32);
        if lead_ii(beat.shape.st) != 0.0 {
            let rise = ST_RISE_SIGMA * beat.qrs_us as f32;
            self.renderer.add(
                Kernel::new(end, rise, wave.fall_sigma_us, beat.shape.st).held_for(wave.peak_us),
            );
        }
        self.renderer.add(Kernel::new(
            t_peak,
            wave.rise_sigma_us,
            wave.fall_sigma_us,
            beat.shape.t,
        ));
        if beat.shape.has_t_wave() {
            self.marks.add(t_peak, Mark::TPeak);
            self.marks.add(end.plus(beat.st_t_us), Mark::TOff);
        }
    }
}

fn lead_ii<const N: usize>(weights: [f32; N]) -> f32 {
    weights.first().copied().unwrap_or(0.0)
}

impl<const N: usize> Shape<N> {
    pub(super) fn has_t_wave(&self) -> bool {
        (lead_ii(self.t) + lead_ii(self.st)).abs() > 1e-6
    }

    /// The shape with its vector turned by `phase`, about an axis across lead II.
    pub(super) fn twisted(mut self, phase: u32) -> Self {
        const ACROSS_LEAD_II: Vector = Vector { ii: 0.0, i: 0.7, v2: -0.9 };
        // The complexes shrink at each node but never vanish.
        let cos = math::cos(phase);
        let along = 0.15 * math::sign(cos) + 0.85 * cos;
        let across = ACROSS_LEAD_II.scaled(math::sin(phase)).weights::<N>();
        for weights in self.qrs.weights.iter_mut().chain([&mut self.st, &mut self.t]) {
            let along_lead_ii = lead_ii(*weights);
            for (weight, across) in weights.iter_mut().zip(across) {
                *weight = along * *weight + across * along_lead_ii;
            }
        }
        self
    }
}
