//! The arterial line: what its tubing does to the pressure, and the figures that a monitor reads.

use super::arrivals::Ejection;
use super::artery::PressurePlan;
use crate::names::{Damping, Metric};
use crate::numeric::{Ramp, SampleRate, Section, math};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tubing {
    natural_hz: f32,
    damping_ratio: f32,
}

rows! {
    Damping => Tubing:
    Optimal => Tubing { natural_hz: 25.0, damping_ratio: 0.65 },
    Under => Tubing { natural_hz: 7.0, damping_ratio: 0.18 },
    Over => Tubing { natural_hz: 4.0, damping_ratio: 1.9 },
}

/// How a line is damped, and how much of that shows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    damping: Damping,
    share: f32,
}

impl Line {
    pub(super) fn new(damping: Damping, pressure: &PressurePlan) -> Self {
        /// The furthest that a line rings past a pulse's foot or peak, in pulse pressures.
        const RINGING: f32 = 1.0;
        const HIGHEST_MMHG: f32 = 330.0;
        let &PressurePlan { systolic_mmhg, diastolic_mmhg, .. } = pressure;
        let share = match damping {
            Damping::Optimal => 0.0,
            Damping::Over => 1.0,
            // A bubble rings only as far as the pressure on it allows.
            Damping::Under => {
                let room_mmhg = math::min(diastolic_mmhg, HIGHEST_MMHG - systolic_mmhg);
                math::min(room_mmhg / (RINGING * (systolic_mmhg - diastolic_mmhg)), 1.0)
            }
        };
        Self { damping, share: math::opaque(share) }
    }
}

/// A second-order low-pass filter, which an optimal line leaves out.
#[derive(Clone, Debug)]
pub(super) struct Catheter {
    damping: Damping,
    section: Section,
    share: Ramp,
}

impl Catheter {
    pub(super) fn new(Line { damping, share }: Line, mmhg: f32, rate: SampleRate) -> Self {
        let Tubing { natural_hz, damping_ratio } = *math::opaque(damping.row());
        let mut section =
            Section::new(rate, math::min(natural_hz, 0.4 * rate.hz()), 2.0 * damping_ratio);
        section.low_state = mmhg;
        Self { damping, section, share: Ramp::new(share) }
    }

    /// `mmhg` is the last pressure that it gave.
    pub(super) fn change(&mut self, line: Line, mmhg: f32, rate: SampleRate) {
        if line.damping == Damping::Optimal || line.damping == self.damping {
            self.damping = line.damping;
            self.share.move_to(line.share, rate.samples_in(0.5));
        } else {
            *self = Self::new(line, mmhg, rate);
        }
    }

    pub(super) fn pass(&mut self, mmhg: f32) -> f32 {
        if self.share.is_off() {
            return mmhg;
        }
        let swing = self.share.step() * (self.section.low_pass(mmhg) - mmhg);
        if self.damping == Damping::Under && swing < 0.0 {
            // The bubble stiffens as it swells, which tells where the pressure is far below the plan's.
            mmhg + swing * mmhg / math::sqrt(mmhg * mmhg + swing * swing + 1.0)
        } else {
            mmhg + swing
        }
    }
}

/// With no pulse for this long, or for two of the rhythm's intervals, only the mean is shown.
const PATIENCE_US: u32 = 3_000_000;
/// The weight of the latest pulse in each figure.
const LATEST_WEIGHT: f32 = 0.25;

/// Reads the samples, from one pulse's start to the next.
#[derive(Clone, Debug)]
pub(super) struct PressureMeter {
    /// Systolic and diastolic.
    shown_mmhg: Option<[f32; 2]>,
    /// Whether the pulse under way counts toward them, its peak so far, and its foot.
    is_counted: bool,
    peak_mmhg: f32,
    foot_mmhg: f32,
    /// The lowest since that peak.
    lowest_mmhg: f32,
    /// The sum of this pulse's samples and their number, and the same for the earlier ones, weighted.
    sums: [f32; 2],
    earlier_sums: [f32; 2],
    patience_samples: f32,
    pub(super) last_mmhg: f32,
}

impl PressureMeter {
    /// It begins with the figures of `plan`, or else with a flat line at `mmhg`.
    pub(super) fn new(plan: Option<&PressurePlan>, mmhg: f32, rate: SampleRate) -> Self {
        let shown_mmhg = plan.map(|plan| [plan.systolic_mmhg, plan.diastolic_mmhg]);
        let mean = shown_mmhg.map_or(mmhg, |[high, low]| low + 0.38 * (high - low));
        Self {
            shown_mmhg,
            is_counted: false,
            peak_mmhg: mmhg,
            foot_mmhg: mmhg,
            lowest_mmhg: mmhg,
            sums: [0.0; 2],
            earlier_sums: [mean * rate.hz(), rate.hz()],
            patience_samples: rate.hz() * (PATIENCE_US as f32 / 1e6),
            last_mmhg: mmhg,
        }
    }

    pub(super) fn begin_pulse(&mut self, ejection: Ejection, rate: SampleRate) {
        self.end_pulse(1.0 - LATEST_WEIGHT);
        self.is_counted = !ejection.is_premature;
        let patience_us = PATIENCE_US.max(2 * ejection.usual_us);
        self.patience_samples = rate.hz() * (patience_us as f32 / 1e6);
    }

    pub(super) fn take(&mut self, mmhg: f32, rate: SampleRate) {
        if mmhg > self.peak_mmhg {
            // A slow line is still falling when the pulse begins.
            self.foot_mmhg = math::min(self.foot_mmhg, self.lowest_mmhg);
            (self.peak_mmhg, self.lowest_mmhg) = (mmhg, mmhg);
        }
        self.lowest_mmhg = math::min(self.lowest_mmhg, mmhg);
        self.sums = [self.sums[0] + mmhg, self.sums[1] + 1.0];
        self.last_mmhg = mmhg;
        if self.sums[1] > self.patience_samples {
            self.end_pulse(0.0);
            (self.shown_mmhg, self.is_counted, self.patience_samples) = (None, false, rate.hz());
        }
    }

    fn end_pulse(&mut self, weight_of_earlier: f32) {
        if self.is_counted {
            let [high, low] = self.shown_mmhg.unwrap_or([self.peak_mmhg, self.foot_mmhg]);
            self.shown_mmhg = Some([
                high + LATEST_WEIGHT * (self.peak_mmhg - high),
                low + LATEST_WEIGHT * (self.foot_mmhg - low),
            ]);
        }
        for (earlier, own) in self.earlier_sums.iter_mut().zip(core::mem::take(&mut self.sums)) {
            *earlier = weight_of_earlier * *earlier + own;
        }
        [self.peak_mmhg, self.foot_mmhg, self.lowest_mmhg] = [self.last_mmhg; 3];
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::SystolicMmHg => self.shown_mmhg.map(|[high, _]| high),
            Metric::DiastolicMmHg => self.shown_mmhg.map(|[_, low]| low),
            _ => Some(self.earlier_sums[0] / self.earlier_sums[1]),
        }
    }
}
