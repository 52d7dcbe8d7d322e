//! The CO2 at the airway, which follows the lungs' timetable.

use crate::names::Capnogram;
use crate::numeric::{SampleRate, math};
use crate::physiology::Breath;

/// Breathing in washes the airway out with this time constant.
const WASH_OUT_S: f32 = 0.05;
/// With no breath for this long, the end-tidal figure is 0.
const PATIENCE_S: f32 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// The time constant of the rise.
    rise_s: f32,
    /// How much of the end-tidal value the plateau's slope makes up.
    slope: f32,
    /// What is breathed in, as a share of the end-tidal value.
    baseline: f32,
    /// Where in the breath out the plateau dips, the dip's half width, and its depth.
    dip_at: f32,
    dip_half_width: f32,
    dip: f32,
}

const NORMAL: Row =
    Row { rise_s: 0.045, slope: 0.09, baseline: 0.0, dip_at: 0.0, dip_half_width: 1.0, dip: 0.0 };

rows! {
    Capnogram => Row:
    Normal => NORMAL,
    Obstruction => Row { rise_s: 0.2, slope: 0.55, ..NORMAL },
    Rebreathing => Row { rise_s: 0.06, baseline: 0.22, ..NORMAL },
    Cleft => Row { dip_at: 0.68, dip_half_width: 0.13, dip: 0.35, ..NORMAL },
    Leak => Row { slope: 0.0, dip_at: 1.0, dip_half_width: 0.65, dip: 0.85, ..NORMAL },
    Oesophageal => Row { rise_s: 0.12, slope: 0.0, dip_at: 1.0, dip_half_width: 0.7, dip: 0.6, ..NORMAL },
}

/// One breath out, which keeps its shape whatever is set meanwhile.
#[derive(Clone, Copy, Debug)]
struct Exhalation {
    row: &'static Row,
    from_mmhg: f32,
    rise_mmhg: f32,
    /// Its length in time constants of the rise, and the share of it that dead space fills.
    steepness: f32,
    dead_space: f32,
}

impl Exhalation {
    fn new(row: &'static Row, from_mmhg: f32, to_mmhg: f32, length_s: f32) -> Self {
        // A quick breath is not a shallow one: it still gets to its plateau, before any dip.
        let steepness = math::max(length_s / row.rise_s, math::either(row.dip > 0.0, 28.0, 9.0));
        let dead_space = math::min(0.12 / length_s, 0.06);
        Self { row, from_mmhg, rise_mmhg: to_mmhg - from_mmhg, steepness, dead_space }
    }

    /// `share` runs from 0 to 1.
    fn at(&self, share: f32) -> f32 {
        let (row, x) = (self.row, self.steepness * math::max(share - self.dead_space, 0.0));
        let risen = if x < 10.0 { 1.0 - (1.0 + x) * math::exp(-x) } else { 1.0 };
        let nearness = math::max(1.0 - (share - row.dip_at).abs() / row.dip_half_width, 0.0);
        let plateau =
            (1.0 - row.slope * (1.0 - share)) * (1.0 - row.dip * math::smoothstep(nearness));
        self.from_mmhg + self.rise_mmhg * math::max(risen, 0.0) * plateau
    }
}

#[derive(Clone, Debug)]
pub(super) struct Capnograph {
    exhalation: Option<Exhalation>,
    mmhg: f32,
    /// How far it moves toward the baseline in one sample.
    wash_out: f32,
    /// What the stomach still holds, against the lungs.
    stomach: f32,
    peak_mmhg: f32,
    end_tidal_mmhg: f32,
    samples_without_breath: u32,
}

impl Capnograph {
    const FULL_STOMACH: f32 = 0.4;

    /// After a breath that reached `end_tidal_mmhg`.
    pub(super) fn new(shape: Capnogram, end_tidal_mmhg: f32, rate: SampleRate) -> Self {
        Self {
            exhalation: None,
            mmhg: shape.row().baseline * end_tidal_mmhg,
            wash_out: 1.0 / (1.0 + WASH_OUT_S * rate.hz()),
            stomach: Self::FULL_STOMACH,
            peak_mmhg: 0.0,
            end_tidal_mmhg: if shape == Capnogram::Oesophageal { 0.0 } else { end_tidal_mmhg },
            samples_without_breath: 0,
        }
    }

    /// `progress` is through `breath`, unless breathing has stopped.
    pub(super) fn next_sample(
        &mut self,
        progress: Option<f32>,
        breath: &Breath,
        shape: Capnogram,
        in_the_lungs_mmhg: f32,
    ) -> f32 {
        self.samples_without_breath =
            if progress.is_some() { 0 } else { self.samples_without_breath.saturating_add(1) };
        let share =
            progress.map(|progress| (progress - Breath::INSPIRATION) / (1.0 - Breath::INSPIRATION));
        if let Some(share) = share.filter(|&share| share >= 0.0) {
            // Breathing that resumes in the middle of a breath out has nothing to bring up.
            if self.exhalation.is_none() && (share < 0.2 || self.peak_mmhg == 0.0) {
                self.exhale(breath, shape, in_the_lungs_mmhg);
            }
            self.mmhg = self.exhalation.map_or(self.mmhg, |exhalation| exhalation.at(share));
            self.peak_mmhg = math::max(self.peak_mmhg, self.mmhg);
            return self.mmhg;
        }
        if self.exhalation.take().is_some() {
            self.end_tidal_mmhg = self.peak_mmhg;
        }
        let baseline = shape.row().baseline * in_the_lungs_mmhg;
        let excess = (self.mmhg - baseline) * (1.0 - self.wash_out);
        self.mmhg = if excess.abs() < 0.01 { baseline } else { baseline + excess };
        self.mmhg
    }

    fn exhale(&mut self, breath: &Breath, shape: Capnogram, mut mmhg: f32) {
        if shape == Capnogram::Oesophageal {
            mmhg *= self.stomach;
            self.stomach = math::max(0.45 * self.stomach - 0.01, 0.0);
        } else {
            self.stomach = Self::FULL_STOMACH;
        }
        let length_s = (1.0 - Breath::INSPIRATION) * breath.period_us() as f32 / 1e6;
        self.exhalation = Some(Exhalation::new(shape.row(), self.mmhg, mmhg, length_s));
        self.peak_mmhg = self.mmhg;
    }

    pub(super) fn end_tidal_mmhg(&self, rate: SampleRate) -> f32 {
        let is_stale = self.samples_without_breath > rate.samples_in(PATIENCE_S);
        if is_stale { 0.0 } else { self.end_tidal_mmhg }
    }
}
