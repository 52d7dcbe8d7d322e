//! What a subject's muscle has beyond the textbook's, which pays nothing for it.

use core::fmt::Debug;

use super::anatomy::{self, OFFSET_STEPS, Part, Shape, WEIGHT_STEPS};
use super::plan::Plan;
use super::pool::{Demand, UNITS};
use super::swell::{SLOW_TICK_S, Swell};
use crate::numeric::{Placeholder, Purpose, Random};

/// A twitch peaks after this long.
const TWITCH_S: f32 = 0.06;
/// The furthest that the line has room for a part to lie after its firing.
const LATEST_PART_US: i32 = 10_000;

/// What is not implemented leaves the textbook's muscle as it is.
pub(super) trait Individuality: Clone + Debug + Placeholder {
    const IS_OF_A_SUBJECT: bool = false;

    /// Starts over, at this excitation.
    fn begin(&mut self, _excitation: f32, _seed: u64) {}

    /// Gives the units the shapes that go with a plan.
    fn reshape(&mut self, _plan: &Plan) {}

    fn slow_tick(&mut self, _wanted: f32) {}

    /// What the pool is asked for, without any tremor, unless that is the textbook's.
    fn demand(&self) -> Option<Demand> {
        None
    }

    /// The same without its unsteadiness.
    fn level(&self) -> Option<f32> {
        None
    }

    /// The parts of a unit's potential, each an offset in microseconds and a size, unless its shape
    /// is the textbook's.
    fn parts(&self, _unit: u8, _size: u16, _sigma_us: f32) -> Option<[(i32, i32); 4]> {
        None
    }

    /// Is told of a firing.
    fn twitch(&mut self, _size: u16) {}

    /// The sizes that fire in a second, as slowly as a muscle follows them.
    fn pull(&self) -> Option<f32> {
        None
    }

    /// `units` gives each one that fires, and its power.
    fn median_hz(&self, _: [f32; 2], _units: &mut dyn Iterator<Item = (u8, f32)>) -> Option<f32> {
        None
    }
}

impl Individuality for () {}

#[derive(Clone, Debug)]
pub(super) struct SubjectMuscle {
    shapes: [Shape; UNITS],
    has_shapes: bool,
    swell: Swell,
    random: Random,
    /// The sizes that have fired in this slow tick, and two stages of smoothing for them.
    fired: u32,
    pull: [f32; 2],
}

impl Individuality for SubjectMuscle {
    const IS_OF_A_SUBJECT: bool = true;

    fn begin(&mut self, excitation: f32, seed: u64) {
        (self.swell, self.random) =
            (Swell::at(excitation), Random::new(seed, Purpose::CommonDrive));
        (self.fired, self.pull) = (0, [0.0; 2]);
    }

    fn reshape(&mut self, plan: &Plan) {
        self.has_shapes = plan.core().is_some();
        anatomy::draw_shapes(
            &mut self.shapes,
            plan.anatomy.map_or(0, |own| own.layout_seed),
            plan.disorder,
        );
    }

    fn slow_tick(&mut self, wanted: f32) {
        const SHARE: f32 = SLOW_TICK_S / (TWITCH_S + 0.5 * SLOW_TICK_S);
        self.swell.follow(wanted, &mut self.random);
        let [first, second] = &mut self.pull;
        *first += SHARE * (core::mem::take(&mut self.fired) as f32 / SLOW_TICK_S - *first);
        *second += SHARE * (*first - *second);
        // Or it would fade into numbers so small that a PC is slow with them.
        if *first + *second < 1e-3 {
            self.pull = [0.0; 2];
        }
    }

    fn demand(&self) -> Option<Demand> {
        Some(self.swell.demand())
    }

    fn level(&self) -> Option<f32> {
        Some(self.swell.level())
    }

    fn parts(&self, unit: u8, size: u16, sigma_us: f32) -> Option<[(i32, i32); 4]> {
        let shape = self.shapes.get(usize::from(unit)).filter(|_| self.has_shapes)?;
        let sigma_us = sigma_us as i32;
        Some(shape.map(|Part { offset, weight }| {
            let offset_us = (i32::from(offset) * sigma_us / OFFSET_STEPS).min(LATEST_PART_US);
            (offset_us, i32::from(weight) * i32::from(size) / WEIGHT_STEPS)
        }))
    }

    fn twitch(&mut self, size: u16) {
        self.fired += u32::from(size);
    }

    fn pull(&self) -> Option<f32> {
        Some(self.pull[1])
    }

    fn median_hz(
        &self,
        [sigma_us, core]: [f32; 2],
        units: &mut dyn Iterator<Item = (u8, f32)>,
    ) -> Option<f32> {
        let shaped = |(unit, power): (u8, f32)| Some((self.shapes.get(usize::from(unit))?, power));
        anatomy::median_hz(sigma_us, core, units.filter_map(shaped))
    }
}

placeholder!(SubjectMuscle { shapes has_shapes swell random fired pull });
placeholder!(Part { offset weight });
