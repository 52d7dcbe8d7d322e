use heapless::Vec;

use crate::model::Error;
use crate::numeric::{Bounds, SampleRate, Section, math};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Response {
    Low,
    High,
    Notch,
}

#[derive(Clone, Copy, Debug)]
struct Stage {
    section: Section,
    damping: f32,
    response: Response,
    /// The bulk of the section's low-pass state. Apart from it, the small steps of a slow filter
    /// are not rounded away on a DC level.
    level: f32,
}

impl Stage {
    fn process(&mut self, input: f32) -> f32 {
        let (level, excess) = (self.level, input - self.level);
        let output = match self.response {
            Response::Low => level + self.section.low_pass(excess),
            Response::High => self.section.high_pass(excess, self.damping),
            Response::Notch => input - self.damping * self.section.step(excess).0,
        };
        self.level += self.section.low_state;
        self.section.low_state -= self.level - level;
        output
    }
}

/// A Butterworth or notch filter. It starts as if its first input had always been there, so a DC
/// level causes no transient.
///
/// ```
/// use biosim_core::{Filter, SampleRate};
///
/// let mut notch = Filter::notch(SampleRate::from_hz(500.0)?, 50.0, 2.0)?;
/// let hum = (0..1000).map(|n| (n as f32 * core::f32::consts::TAU / 10.0).sin());
/// let left = hum.map(|sample| notch.process(sample)).last();
/// assert!(left.is_some_and(|sample| sample.abs() < 0.001));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Filter {
    stages: Vec<Stage, 4, u8>,
    has_started: bool,
}

impl Filter {
    const EMPTY: Self = Self { stages: Vec::new(), has_started: false };

    /// A Butterworth low-pass with 2 to 8 poles, an even number.
    ///
    /// # Errors
    ///
    /// If the order is not one of those, or the corner is not between 0.01 Hz and 0.49 of the rate.
    pub fn low_pass(rate: SampleRate, corner_hz: f32, order: u8) -> Result<Self, Error> {
        Self::EMPTY.with_butterworth(Response::Low, rate, corner_hz, order, 4.0)
    }

    /// A Butterworth high-pass with 2 to 8 poles, an even number.
    ///
    /// # Errors
    ///
    /// As [`Filter::low_pass`].
    pub fn high_pass(rate: SampleRate, corner_hz: f32, order: u8) -> Result<Self, Error> {
        Self::EMPTY.with_butterworth(Response::High, rate, corner_hz, order, 4.0)
    }

    /// A Butterworth high-pass followed by a low-pass, with 2 or 4 poles each.
    ///
    /// # Errors
    ///
    /// As [`Filter::low_pass`], and if the corners are the wrong way round.
    pub fn band_pass(rate: SampleRate, band_hz: Bounds, order: u8) -> Result<Self, Error> {
        Bounds::new(0.01, band_hz.max()).check("lower corner", "Hz", band_hz.min())?;
        Self::EMPTY
            .with_butterworth(Response::High, rate, band_hz.min(), order, 2.0)?
            .with_butterworth(Response::Low, rate, band_hz.max(), order, 2.0)
    }

    /// A notch for mains hum, `width_hz` wide at -3 dB.
    ///
    /// # Errors
    ///
    /// If the centre is not between 0.01 Hz and 0.49 of the rate, or the width not between 0.01 Hz
    /// and the centre.
    pub fn notch(rate: SampleRate, centre_hz: f32, width_hz: f32) -> Result<Self, Error> {
        check_corner(rate, centre_hz)?;
        Bounds::new(0.01, centre_hz).check("notch width", "Hz", width_hz)?;
        let turn = |hz: f32| math::phase_of_turns(hz / rate.hz());
        let half_width = turn(0.5 * width_hz);
        let damping =
            2.0 * math::sin(half_width) / (math::cos(half_width) * math::sin(turn(centre_hz)));
        Ok(Self::EMPTY.with_stage(Response::Notch, rate, centre_hz, damping))
    }

    fn with_butterworth(
        self,
        response: Response,
        rate: SampleRate,
        corner_hz: f32,
        order: u8,
        most_pairs: f32,
    ) -> Result<Self, Error> {
        check_corner(rate, corner_hz)?;
        let (value, valid) = (f32::from(order), Bounds::new(2.0, 2.0 * most_pairs));
        if !valid.contains(value) || !order.is_multiple_of(2) {
            return Err(Error::BadArgument {
                name: "filter order",
                unit: "in steps of 2",
                value,
                valid,
            });
        }
        Ok((0..order / 2).fold(self, |filter, pair| {
            let pole_turns = f32::from(2 * pair + 1) / (4.0 * value);
            filter.with_stage(
                response,
                rate,
                corner_hz,
                2.0 * math::cos(math::phase_of_turns(pole_turns)),
            )
        }))
    }

    fn with_stage(
        mut self,
        response: Response,
        rate: SampleRate,
        corner_hz: f32,
        damping: f32,
    ) -> Self {
        let section = Section::new(rate, corner_hz, damping);
        self.stages.push(Stage { section, damping, response, level: 0.0 }).ok();
        self
    }

    /// Filters one sample.
    pub fn process(&mut self, input: f32) -> f32 {
        let is_first = !core::mem::replace(&mut self.has_started, true);
        self.stages.iter_mut().fold(input, |input, stage| {
            if is_first {
                (stage.section.band_state, stage.section.low_state) = (0.0, 0.0);
                stage.level = input;
            }
            stage.process(input)
        })
    }

    /// Forgets all earlier input.
    pub fn reset(&mut self) {
        self.has_started = false;
    }
}

fn check_corner(rate: SampleRate, hz: f32) -> Result<f32, Error> {
    Bounds::new(0.01, 0.49 * rate.hz()).check("filter frequency", "Hz", hz)
}
