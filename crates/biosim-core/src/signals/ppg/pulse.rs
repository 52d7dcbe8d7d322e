//! The textbook's pulse: monotone cubics through its foot, peak, notch and diastolic wave.
//!
//! Unlike a sum of Gaussians, this is exactly 0 at the foot and 1 at the peak at every rate.

use super::finger::ArrivingBeat;
use super::vessels::{Joint, Landmark, Waveform};
use crate::numeric::{Cubic, math};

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
enum Part {
    Upstroke,
    Downstroke,
    DiastolicRise,
    EarlyDecay,
    LateDecay,
    Rest,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pulse {
    shape: &'static PulseShape,
    next_part: Part,
    unit_us: f32,
    length_us: i32,
    height: f32,
    /// What is left of the pulse before, if this one cuts it short. It fades as this one plays.
    foot: f32,
}

impl Pulse {
    pub(super) const fn at_rest(shape: &'static PulseShape) -> Self {
        Self { shape, next_part: Part::Rest, unit_us: 1.0, length_us: 1, height: 0.0, foot: 0.0 }
    }

    pub(super) fn new(
        shape: &'static PulseShape,
        stroke: &ArrivingBeat,
        height: f32,
        foot: f32,
    ) -> Self {
        let &ArrivingBeat { usual_us, length_us, .. } = stroke;
        // 245 ms at 75 bpm. Systole goes with the root of the cycle, so diastole takes most of a change.
        let unit_us = math::min(274.0 * math::sqrt(usual_us as f32), 340e3);
        Self {
            shape,
            next_part: Part::Upstroke,
            unit_us: math::min(unit_us, 0.46 * length_us as f32),
            length_us: length_us as i32,
            height,
            foot,
        }
    }

    /// The time from the foot, the value and the slope per microsecond where a part starts.
    #[inline(always)]
    fn start_of(&self, part: Part) -> (i32, f32, f32) {
        let shape = self.shape;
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
}

impl Waveform for Pulse {
    fn height(&self) -> f32 {
        self.height
    }

    fn landmark(&self, _: bool) -> Landmark {
        match self.next_part {
            Part::Downstroke => Landmark::Peak,
            Part::Rest => Landmark::Rest,
            _ => Landmark::Other,
        }
    }

    fn next_piece(&mut self, _: &Joint<'_>) -> (Cubic, i32) {
        let part = self.next_part;
        self.next_part = match part {
            Part::Upstroke => Part::Downstroke,
            Part::Downstroke => Part::DiastolicRise,
            Part::DiastolicRise => Part::EarlyDecay,
            Part::EarlyDecay => Part::LateDecay,
            Part::LateDecay => Part::Rest,
            Part::Rest => return (Cubic::default(), 1_000_000),
        };
        let ((start_us, from, from_slope), (end_us, to, to_slope)) =
            (self.start_of(part), self.start_of(self.next_part));
        let length_us = end_us - start_us;
        // Slopes are never upward. One steeper than three times the chord's would overshoot.
        let limited =
            |slope: f32| math::max(slope * length_us as f32, math::min(3.0 * (to - from), 0.0));
        (Cubic::hermite((from, limited(from_slope)), (to, limited(to_slope))), length_us)
    }
}

placeholder!(Pulse { shape next_part unit_us length_us height foot });
placeholder!(Part = Self::Upstroke);
placeholder!(&'static PulseShape = &PulseShape::PLACEHOLDER);
placeholder!(PulseShape { peak_time notch diastolic });
placeholder!(Knot { time height slope });
