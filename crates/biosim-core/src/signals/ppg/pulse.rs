//! The shape of one pulse: monotone cubics through its foot, peak, notch and diastolic wave.
//!
//! Unlike a sum of Gaussians, this is exactly 0 at the foot and 1 at the peak at every rate.

use super::vessels::Vessels;
use crate::numeric::{Blank, Cubic, math};

/// A point that the pulse passes through. Time is in units of the time from foot to notch.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Knot {
    time: f32,
    height: f32,
    slope: f32,
}

const fn knot(time: f32, height: f32, slope: f32) -> Knot {
    Knot { time, height, slope }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PulseShape {
    peak_time: f32,
    notch: Knot,
    diastolic: Knot,
}

impl PulseShape {
    pub(super) const ROUNDED: Self =
        Self { peak_time: 0.66, notch: knot(1.1, 0.74, -0.8), diastolic: knot(1.4, 0.52, -0.62) };
    pub(super) const SHARP: Self =
        Self { peak_time: 0.42, notch: knot(0.73, 0.55, -1.3), diastolic: knot(1.3, 0.24, -0.22) };

    pub(super) const NOTCHED: Self = Self::notched(0.40, 0.46);
    pub(super) const MARKED_NOTCH: Self = Self::notched(0.33, 0.45);
    pub(super) const DEEP_NOTCH: Self = Self::notched(0.3, 0.54);

    /// The ends of the subjects' range. Between them lie the median pulses of the BIDMC patients.
    pub(super) const YOUNG: Self =
        Self { peak_time: 0.48, notch: knot(1.2, 0.4, 0.0), diastolic: knot(1.52, 0.47, 0.0) };
    pub(super) const OLD: Self =
        Self { peak_time: 0.82, notch: knot(1.6, 0.63, -0.62), diastolic: knot(1.98, 0.44, -0.4) };

    pub(super) fn toward(&self, other: &Self, share: f32) -> Self {
        let mix = |from: f32, to: f32| from + (to - from) * share;
        let knot = |from: Knot, to: Knot| {
            knot(mix(from.time, to.time), mix(from.height, to.height), mix(from.slope, to.slope))
        };
        Self {
            peak_time: mix(self.peak_time, other.peak_time),
            notch: knot(self.notch, other.notch),
            diastolic: knot(self.diastolic, other.diastolic),
        }
    }

    pub(super) fn with_rise_times(self, factor: f32) -> Self {
        Self { peak_time: factor * self.peak_time, ..self }
    }

    /// With the notch and the diastolic wave at these shares of the pulse's height.
    const fn notched(notch: f32, diastolic: f32) -> Self {
        Self {
            peak_time: 0.5,
            notch: knot(1.04, notch, 0.0),
            diastolic: knot(1.36, diastolic, 0.0),
        }
    }
}

/// The part of a pulse that starts at each knot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Upstroke,
    Downstroke,
    DiastolicRise,
    EarlyDecay,
    LateDecay,
    Rest,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pulse<V> {
    vessels: V,
    unit_us: f32,
    length_us: i32,
    pub(super) height: f32,
    /// What is left of the pulse before, if this one cuts it short. It fades as this one plays.
    foot: f32,
}

impl<V: Vessels> Pulse<V> {
    pub(super) fn new(vessels: V, usual_us: u32, length_us: u32, height: f32, foot: f32) -> Self {
        // 245 ms at 75 bpm. Systole goes with the root of the cycle, so diastole takes most of a change.
        let unit_us = math::min(274.0 * math::sqrt(usual_us as f32), 340e3);
        Self {
            vessels,
            unit_us: math::min(unit_us, 0.46 * length_us as f32),
            length_us: length_us as i32,
            height,
            foot,
        }
    }

    /// The time from the foot, the value and the slope per microsecond where a part starts.
    #[inline(always)]
    fn start_of(&self, part: Part) -> (i32, f32, f32) {
        let shape = self.vessels.shape();
        let tail = self.length_us as f32 / self.unit_us - shape.diastolic.time;
        let decay = |share: f32, left: f32, steepness: f32| {
            let height = shape.diastolic.height;
            knot(shape.diastolic.time + share * tail, left * height, -steepness * height / tail)
        };
        let (knot, foot_left) = match part {
            Part::Upstroke => return (0, self.foot, 0.0),
            Part::Downstroke => (knot(shape.peak_time, 1.0, 0.0), 1.0),
            Part::DiastolicRise => (shape.notch, 0.6),
            Part::EarlyDecay => (shape.diastolic, 0.6),
            Part::LateDecay => (decay(0.42, 0.5, 1.3), 0.3),
            Part::Rest => {
                return (
                    self.length_us,
                    0.0,
                    self.height * decay(1.0, 0.0, 0.55).slope / self.unit_us,
                );
            }
        };
        let value = self.height * knot.height + self.foot * foot_left;
        ((knot.time * self.unit_us) as i32, value, self.height * knot.slope / self.unit_us)
    }

    /// A part's curve and length, and the part that follows it.
    #[inline(always)]
    pub(super) fn curve_of(&self, part: Part) -> (Cubic, i32, Part) {
        let next = match part {
            Part::Upstroke => Part::Downstroke,
            Part::Downstroke => Part::DiastolicRise,
            Part::DiastolicRise => Part::EarlyDecay,
            Part::EarlyDecay => Part::LateDecay,
            Part::LateDecay => Part::Rest,
            Part::Rest => return (Cubic::default(), 1_000_000, Part::Rest),
        };
        let ((start_us, from, from_slope), (end_us, to, to_slope)) =
            (self.start_of(part), self.start_of(next));
        let length_us = end_us - start_us;
        // Slopes are never upward. One steeper than three times the chord's would overshoot.
        let limited =
            |slope: f32| math::max(slope * length_us as f32, math::min(3.0 * (to - from), 0.0));
        (Cubic::hermite((from, limited(from_slope)), (to, limited(to_slope))), length_us, next)
    }
}

blank!(where [V: Blank] Pulse<V> { vessels unit_us length_us height foot });
blank!(Part = Self::Upstroke);
blank!(&'static PulseShape = &PulseShape::BLANK);
blank!(PulseShape { peak_time notch diastolic });
blank!(Knot { time height slope });
