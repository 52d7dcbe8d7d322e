use crate::model::Error;
use crate::numeric::{Bounds, SampleRate, math};

/// The samples that one point of a display stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct DisplayPoint {
    min: f32,
    max: f32,
}

impl DisplayPoint {
    /// The lowest of them.
    pub const fn min(self) -> f32 {
        self.min
    }

    /// The highest of them.
    pub const fn max(self) -> f32 {
        self.max
    }

    /// Whichever of those is further from `rest_level`, for a display that takes one value a point.
    pub fn peak(self, rest_level: f32) -> f32 {
        if self.max - rest_level >= rest_level - self.min { self.max } else { self.min }
    }
}

/// Thins a signal for a display without losing its peaks, at any ratio and with no drift.
///
/// ```
/// use biosim_core::{Ecg, EcgCondition, PeakDecimator, SignalModel};
///
/// let mut ecg = Ecg::new(EcgCondition::Normal, 4000.0)?;
/// let mut display = PeakDecimator::new(ecg.sample_rate(), 200.0)?;
/// let points = (0..4000).filter_map(|_| display.push(ecg.next_sample()));
/// assert!(points.map(|point| point.peak(0.0)).fold(0.0, f32::max) > 0.999);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PeakDecimator {
    input_millihertz: u32,
    output_millihertz: u32,
    phase: u32,
    point: DisplayPoint,
}

impl PeakDecimator {
    const EMPTY: DisplayPoint = DisplayPoint { min: f32::INFINITY, max: f32::NEG_INFINITY };

    /// A decimator from `rate` to `points_per_s`.
    ///
    /// # Errors
    ///
    /// If `points_per_s` is below 1 or above the sample rate.
    pub fn new(rate: SampleRate, points_per_s: f32) -> Result<Self, Error> {
        Bounds::new(1.0, rate.hz()).check("display rate", "points/s", points_per_s)?;
        let output_millihertz =
            SampleRate::nearest(points_per_s).millihertz().min(rate.millihertz());
        Ok(Self {
            input_millihertz: rate.millihertz(),
            output_millihertz,
            phase: 0,
            point: Self::EMPTY,
        })
    }

    /// Takes one sample, and gives a point when one is complete.
    pub fn push(&mut self, sample: f32) -> Option<DisplayPoint> {
        self.point.min = math::min(sample, self.point.min);
        self.point.max = math::max(sample, self.point.max);
        self.phase += self.output_millihertz;
        self.phase = self.phase.checked_sub(self.input_millihertz)?;
        Some(core::mem::replace(&mut self.point, Self::EMPTY))
    }
}
