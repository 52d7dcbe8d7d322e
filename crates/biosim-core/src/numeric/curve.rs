//! Smooth curves through knots, sampled one cubic at a time.

use super::{SampleRate, Span, WrappingTime};

/// A cubic in `u`, which runs from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cubic(pub(crate) [f32; 4]);

impl Cubic {
    /// From one value and slope to another. Slopes are per unit of `u`.
    pub(crate) fn hermite((from, from_slope): (f32, f32), (to, to_slope): (f32, f32)) -> Self {
        let rise = to - from;
        Self([
            from,
            from_slope,
            3.0 * rise - 2.0 * from_slope - to_slope,
            from_slope + to_slope - 2.0 * rise,
        ])
    }

    /// The piece of a uniform B-spline that runs from near the second point to near the third.
    pub(crate) fn b_spline(&[first, second, third, fourth]: &[f32; 4]) -> Self {
        let half_bend = 0.5 * (first + third) - second;
        Self([
            second + half_bend * (1.0 / 3.0),
            0.5 * (third - first),
            half_bend,
            (fourth - first) * (1.0 / 6.0) + 0.5 * (second - third),
        ])
    }

    pub(crate) fn at(&self, u: f32) -> f32 {
        let [c0, c1, c2, c3] = self.0;
        c0 + u * (c1 + u * (c2 + u * c3))
    }

    /// The cubic whose value at `index` is this one's at `first + index * step`.
    fn counted_from(&self, first: f32, step: f32) -> Self {
        let [c0, c1, c2, c3] = self.0;
        let lift = first * c3;
        let inner = c2 + lift;
        let outer = c1 + first * inner;
        Self([
            c0 + first * outer,
            step * (outer + first * (inner + lift)),
            step * step * (inner + lift + lift),
            step * step * step * c3,
        ])
    }

    /// `offset` plus `scale` times this.
    pub(crate) fn scaled(&self, scale: f32, offset: f32) -> Self {
        let [c0, c1, c2, c3] = self.0;
        Self([offset + scale * c0, scale * c1, scale * c2, scale * c3])
    }
}

/// A curve's value at an instant, with its first and second derivatives by the microsecond.
#[derive(Clone, Copy)]
pub(crate) struct Course {
    pub(crate) value: f32,
    pub(crate) slope: f32,
    pub(crate) bend: f32,
}

impl Course {
    /// The next piece of a uniform B-spline, whose control point two steps on is `point`. After
    /// three such steps the spline has forgotten this course.
    pub(crate) fn toward(self, point: f32, step_us: i32) -> Cubic {
        let Cubic([c0, c1, c2, _]) = self.kept_for(step_us as f32);
        Cubic([c0, c1, c2, (point - c0 - 2.0 * c1 - 11.0 / 3.0 * c2) * (1.0 / 6.0)])
    }

    /// That spline's control point one step on.
    pub(crate) fn ahead(self, step_us: f32) -> f32 {
        let Cubic([c0, c1, c2, _]) = self.kept_for(step_us);
        c0 + c1 + 2.0 / 3.0 * c2
    }

    /// The piece that goes on from it, and ends with this bend.
    pub(crate) fn bending_to(self, bend: f32, length_us: i32) -> Cubic {
        let length = length_us as f32;
        let Cubic([c0, c1, c2, _]) = self.kept_for(length);
        Cubic([c0, c1, c2, (bend - self.bend) * length * length * (1.0 / 6.0)])
    }

    fn kept_for(self, us: f32) -> Cubic {
        Cubic([self.value, self.slope * us, 0.5 * self.bend * us * us, 0.0])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) span: Span,
    cubic: Cubic,
    /// When the cubic ends.
    pub(crate) end_us: i64,
    per_us: f32,
    /// The samples of the open span, by their index in it.
    pub(crate) samples: Cubic,
}

impl Curve {
    /// A curve that is 0 until `start_us`.
    pub(crate) fn new(rate: SampleRate, start_us: i64) -> Self {
        Self {
            span: Span::new(rate),
            cubic: Cubic::default(),
            end_us: start_us,
            per_us: 0.0,
            samples: Cubic::default(),
        }
    }

    /// Follows `cubic` from `start_us` on.
    pub(crate) fn follow(&mut self, cubic: Cubic, start_us: i64, length_us: i32) {
        let length_us = length_us.max(1);
        (self.cubic, self.end_us) = (cubic, start_us + i64::from(length_us));
        self.per_us = 1.0 / length_us as f32;
    }

    /// How far through the current cubic an instant is, from 0 to 1.
    pub(crate) fn position(&self, time_us: i64) -> f32 {
        1.0 - WrappingTime::of(self.end_us).since(WrappingTime::of(time_us)) as f32 * self.per_us
    }

    /// The value at an instant of the current cubic.
    pub(crate) fn at(&self, time_us: i64) -> f32 {
        self.cubic.at(self.position(time_us))
    }

    pub(crate) fn course_at(&self, time_us: i64) -> Course {
        let Cubic([value, slope, half_bend, _]) =
            self.cubic.counted_from(self.position(time_us), self.per_us);
        Course { value, slope, bend: 2.0 * half_bend }
    }

    /// Opens a span, after closing the last, that lasts to the cubic's end but not past `until_us`.
    pub(crate) fn open(&mut self, until_us: i64) {
        self.find_samples();
        self.span.open((until_us.min(self.end_us) - self.span.start().now_us()) as i32);
    }

    /// Works out `samples` from the current cubic.
    pub(crate) fn find_samples(&mut self) {
        let start = self.span.start();
        let first = self.position(start.now_us()) + start.fraction_us() * self.per_us;
        self.samples = self.cubic.counted_from(first, start.period_us() * self.per_us);
    }

    pub(crate) fn take_one(&mut self) -> f32 {
        self.samples.at(self.span.take_one())
    }
}

placeholder!(Curve { span cubic end_us per_us samples });
placeholder!(Cubic { 0 });
