//! The kernels and marks of each firing. They are added together, so that events cannot disagree
//! with the waveform.

use super::leads::Vector;
use super::marks::{Mark, Marks, Spike};
use super::shapes::{Beat, PWave};
use crate::numeric::kernel::Kernel;
use crate::numeric::renderer::Renderer;
use crate::numeric::{WrappingTime, math};

/// The ST level is read this long after the QRS ends.
pub(super) const ST_POINT_US: i32 = 60_000;
/// How long before the wave it starts a pacemaker spike comes.
const SPIKE_AHEAD_US: i32 = 6_000;
/// In mV·µs: the area of a pulse of 2 mV and 1.5 ms.
pub(super) const SPIKE_AREA: Vector = Vector::dipole(3000.0, 1200.0, -2000.0);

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

/// How a torsades beat is turned, about an axis across lead II.
#[derive(Clone, Copy)]
pub(super) struct Twist {
    /// What is left of each lead.
    along: f32,
    /// What is added for each millivolt of lead II.
    across: Vector,
}

impl Twist {
    pub(super) fn new(phase: u32) -> Self {
        const ACROSS_LEAD_II: Vector = Vector::dipole(0.0, 0.7, -0.9);
        // The complexes shrink at each node but never vanish.
        let cos = math::cos(phase);
        Self {
            along: 0.15 * math::sign(cos) + 0.85 * cos,
            across: ACROSS_LEAD_II.scaled(math::sin(phase)),
        }
    }

    /// Turns a kernel's weights, of which the first is lead II's.
    pub(super) fn applied_to<const N: usize>(&self, mut weights: [f32; N]) -> [f32; N] {
        let ii = weights.first().copied().unwrap_or(0.0);
        for (weight, across) in weights.iter_mut().zip(self.across.weights::<N>()) {
            *weight = self.along * *weight + across * ii;
        }
        weights
    }
}

/// The waves and marks that lie ahead or are under way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace<const N: usize, const KERNELS: usize> {
    pub(super) renderer: Renderer<N, KERNELS>,
    pub(super) marks: Marks,
    pub(super) last_p_length_us: i32,
}

impl<const N: usize, const KERNELS: usize> Trace<N, KERNELS> {
    pub(super) fn clear(&mut self) {
        self.renderer.clear();
        (self.marks, self.last_p_length_us) = (Marks::default(), 0);
    }

    /// Adds a wave of fibrillation or flutter, unless beats come so fast that they need the room.
    pub(super) fn add_background_wave(&mut self, wave: Kernel<N>, crowded_at: usize) {
        if KERNELS - self.renderer.room() < crowded_at {
            self.renderer.add(wave);
        }
    }

    pub(super) fn add_spike(
        &mut self,
        wave_onset: WrappingTime,
        spike: Spike,
        area: [f32; N],
        sample_period_us: f32,
    ) {
        let at = wave_onset.plus(-SPIKE_AHEAD_US);
        self.renderer.add(Kernel::of_area(at, spike_sigma_us(sample_period_us), area));
        self.marks.add(at, Mark::Pace(spike));
    }

    pub(super) fn mark_p(&mut self, p: &PWave, [peak, end]: [WrappingTime; 2]) {
        self.last_p_length_us = end.since(p.onset);
        self.marks.add(end, Mark::POff(p.conduction));
        self.marks.add(peak, Mark::PPeak(p.conduction));
        self.marks.add(p.onset, Mark::POn(p.conduction));
    }

    pub(super) fn mark_qrs(&mut self, beat: &Beat, main_peak: WrappingTime) {
        let onset = WrappingTime::of(beat.onset_us);
        self.marks.add(onset.plus(beat.qrs_us + ST_POINT_US), Mark::StPoint);
        self.marks.add(onset.plus(beat.qrs_us), Mark::QrsOff);
        self.marks.add(main_peak, Mark::RPeak(beat.kind));
        self.marks.add(onset, Mark::QrsOn { is_usual: beat.is_usual });
    }

    /// A T wave that slopes out of the QRS begins where that ends.
    pub(super) fn mark_t(&mut self, beat: &Beat, [start, peak]: [WrappingTime; 2]) {
        let qrs_end = WrappingTime::of(beat.onset_us).plus(beat.qrs_us);
        self.marks.add(qrs_end.plus(beat.st_t_us), Mark::TOff);
        self.marks.add(peak, Mark::TPeak);
        self.marks.add(qrs_end.plus(start.since(qrs_end).max(0)), Mark::TOn);
    }
}

placeholder!(where [const N: usize, const K: usize] Trace<N, K> { renderer marks last_p_length_us });
